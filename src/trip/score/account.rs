//! The time and the energy of given speeds, by the account that a plan has, and the best plan for that time.

use std::ops::Range;

use super::breach::{Breach, Breaches};
use super::given::{GivenSpeeds, Point};
use crate::message::{Notice, Result};
use crate::options::{Goal, Options};
use crate::planner::Pack;
use crate::route::Road;
use crate::route::timing::PARKED_S;
use crate::trip::battery::pack::Site;
use crate::trip::drive::{ChargingStop, Drive};
use crate::trip::journey::{Journey, Leeway};
use crate::trip::setup::Trip;
use crate::units::{JOULES_PER_KWH, speed_kmh, speed_mps};
use crate::vehicle::{Breakdown, Leg, Slope};

/// A halt this near to a stop or a charger is made there.
const NEAR_M: f64 = 5.0;
/// The best plan may take this share longer, for the rounding of a table.
const ROUNDING_SHARE: f64 = 2e-8;
/// An end speed this near to the trip's own is that.
const SAME_SPEED_KMH: f64 = 0.5;

/// Given speeds on a road. Each list has one value for each point.
#[derive(Debug, Clone)]
pub struct Score {
    pub points: Vec<Point>,
    /// On arrival. The last includes any wait there, as does the energy.
    pub time_s: Vec<f64>,
    pub energy_kwh: Vec<f64>,
    /// Empty if no battery bounds the trip.
    pub charge_j: Vec<f64>,
    pub breakdown: Breakdown,
    pub breaches: Vec<Breach>,
    pub notices: Vec<Notice>,
}

/// The indices of the points within [`NEAR_M`] of a place.
fn near(points: &[Point], at_m: f64) -> Range<usize> {
    points.partition_point(|point| point.at_m < at_m - NEAR_M)
        ..points.partition_point(|point| point.at_m <= at_m + NEAR_M)
}

impl Trip {
    pub(crate) fn score(&self, given: GivenSpeeds) -> Result<Score> {
        let mut notices = self.noticed(self.options.solver());
        let in_full = given.fitted_to(&self.road, &mut notices)?;
        let given = in_full.thinned(&self.road);
        let mut points = given.points(&self.road);
        let stops = Vec::from_iter(self.stops.iter().map(|&(node, _)| near(&points, self.road.distance_at_m(node))));
        for (around, &(_, wait_s)) in stops.iter().zip(self.stops.iter()).filter(|_| !given.has_waits) {
            points[around.clone()].iter_mut().filter(|point| point.w == 0.0).take(1).for_each(|it| it.wait_s += wait_s);
        }
        let mut score = Score { notices, ..self.account(points) };
        let arrival_s = |node: usize| score.time_s[score.points.partition_point(|point| point.step < node)];
        let (trip, mut found) = (self.as_late_as(&arrival_s), Breaches::default());
        trip.check_speeds(&in_full.points(&self.road), &mut found);
        trip.check_stops(stops.into_iter().map(|around| &score.points[around]), &mut found);
        trip.check_crossings(&score.points, &score.time_s, &mut found);
        trip.check_charge(&score.points, &score.charge_j, &mut found);
        trip.check_forces(&score.points, &mut found);
        trip.check_jerk(&given.samples, &mut found);
        score.breaches = found.in_order();
        Ok(score)
    }

    fn account(&self, points: Vec<Point>) -> Score {
        let (vehicle, pack, last) = (&self.vehicle, self.pack(), points.len() - 1);
        let sites = pack.map_or(Vec::new(), |pack| self.sites(pack));
        let (mut time_s, mut energy_kwh, mut breakdown) = (vec![0.0], vec![0.0], Breakdown::default());
        let mut charge_j = Vec::from_iter(pack.map(|pack| pack.start_j));
        for (index, [from, to]) in points.array_windows().enumerate() {
            let (length_m, from_mps) = (to.at_m - from.at_m, speed_mps(from.w));
            let leg = Leg {
                length_m,
                duration_s: 2.0 * length_m / (from_mps + speed_mps(to.w)),
                parked_s: 0.0,
                from_w: from.w,
                to_w: to.w,
                speed_mps: from_mps,
                slope: Slope::from_grade(self.road.grade(from.step)),
                air: self.problem.air(from.step),
            };
            let mut left_j = charge_j.last().copied().unwrap_or(0.0);
            let before = self.stand(from, &sites, &mut left_j);
            let driving = self.drawn(vehicle.spend(leg), &mut left_j);
            // The wait at the end of the road counts with the last leg.
            let end = (index + 1 == last).then_some(to);
            let after = end.map(|end| self.stand(end, &sites, &mut left_j));
            let spent: Breakdown = [before, driving].into_iter().chain(after).sum();
            time_s.push(time_s[index] + from.wait_s + leg.duration_s + end.map_or(0.0, |end| end.wait_s));
            energy_kwh.push(energy_kwh[index] + spent.total_kwh());
            charge_j.extend(pack.map(|_| left_j));
            breakdown = [breakdown, spent].into_iter().sum();
        }
        Score { points, time_s, energy_kwh, charge_j, breakdown, breaches: Vec::new(), notices: Vec::new() }
    }

    /// Takes `spent` from `charge_j`. What a full battery cannot take counts as lost in braking.
    fn drawn(&self, mut spent: Breakdown, charge_j: &mut f64) -> Breakdown {
        if let Some(pack) = self.pack() {
            let [left_j, spilt_j] = pack.after_step(*charge_j, JOULES_PER_KWH * spent.total_kwh());
            (*charge_j, spent.braking_loss_kwh) = (left_j, spent.braking_loss_kwh + spilt_j / JOULES_PER_KWH);
        }
        spent
    }

    /// What any wait at `halt` takes. It leaves `charge_j` as it is after that.
    fn stand(&self, halt: &Point, sites: &[Site], charge_j: &mut f64) -> Breakdown {
        let stop = self.pack().and_then(|pack| self.charging_at(halt, sites, pack, *charge_j));
        let parked_s = match stop {
            Some(stop) => self.parked_s(stop.node),
            None if halt.wait_s > PARKED_S => halt.wait_s,
            None => 0.0,
        };
        let auxiliaries_kwh = self.vehicle.auxiliary_power_w * (halt.wait_s - parked_s) / JOULES_PER_KWH;
        let standing = Breakdown { auxiliaries_kwh, ..Breakdown::default() };
        let Some(stop) = stop else { return self.drawn(standing, charge_j) };
        *charge_j += JOULES_PER_KWH * (stop.charged_kwh - stop.detour_kwh);
        [standing, self.detour_of(&stop)].into_iter().sum()
    }

    /// A vehicle that waits at a charger takes all the charge that it has time for.
    fn charging_at(&self, halt: &Point, sites: &[Site], pack: Pack, charge_j: f64) -> Option<ChargingStop> {
        let here = |site: &&Site| (self.road.distance_at_m(site.node) - halt.at_m).abs() <= NEAR_M;
        let longest = |site: &Site| {
            let (arrival_j, spare_s) = (charge_j - site.outlet.detour_j, halt.wait_s - self.road.wait_at_s(site.node));
            let stop = |departure_j: f64| self.stop_at(pack, site, [arrival_j, departure_j]);
            let [mut low_j, mut high_j] = [arrival_j, site.outlet.top_j.max(arrival_j)];
            while high_j - low_j > 1.0 {
                let middle_j = 0.5 * (low_j + high_j);
                *(if stop(middle_j).delay_s() <= spare_s + 1e-3 { &mut low_j } else { &mut high_j }) = middle_j;
            }
            (low_j > arrival_j && (spare_s > 1e-3 || site.outlet.detour_j == 0.0)).then(|| stop(low_j))
        };
        let sites = if halt.wait_s > 0.0 { sites } else { &[] };
        sites.iter().filter(here).filter_map(longest).max_by(|a, b| a.charged_kwh.total_cmp(&b.charged_kwh))
    }

    /// The thriftiest plan that takes no longer than `score`, between the same speeds as far as the limits allow.
    pub(crate) fn rival_of(&self, score: &Score) -> Result<(Self, Drive)> {
        let (last, own) = (score.points.len() - 1, &self.options);
        let end_w = score.points[last].w.min(self.problem.w_max[self.road.nodes() - 1]);
        let [start_speed_kmh, end_speed_kmh] =
            [(score.points[0].w, own.start_speed_kmh()), (end_w, own.end_speed_kmh())].map(|(w, own_kmh)| {
                Some(if (speed_kmh(w) - own_kmh).abs() < SAME_SPEED_KMH { own_kmh } else { speed_kmh(w) })
            });
        let trip = Self::of(Journey {
            road: Road::clone(&self.road),
            vehicle: self.given_vehicle.clone(),
            options: Options { start_speed_kmh, end_speed_kmh, ..Options::clone(own) },
            leeway: Leeway { sheds_speed: true, ..self.leeway },
        })?;
        let drive = trip.plan(Goal::ArriveInSeconds(score.time_s[last] * (1.0 + ROUNDING_SHARE)), own.solver())?;
        Ok((trip, drive))
    }
}
