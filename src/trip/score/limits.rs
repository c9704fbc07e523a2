//! Holds given speeds against the road's limits, stops and lights, and against the battery.
//!
//! Each check lets as much pass as a table with one row a second cannot tell.

use super::breach::{Breaches, Limit};
use super::given::Point;
use crate::trip::setup::Trip;
use crate::units::{speed_kmh, speed_mps, w_from_kmh};

const SPEED_KMH: f64 = 0.5;
/// A vehicle that halts between two rows is no faster in either.
const RESTING_KMH: f64 = 4.0;
const WAIT_S: f64 = 2.0;
/// It may stand this far past the line of a light.
const PAST_LINE_M: f64 = 2.0;
const GREEN_S: f64 = 0.1;
const CHARGE_PERCENT: f64 = 0.1;

impl Trip {
    pub(super) fn check_speeds(&self, points: &[Point], found: &mut Breaches) {
        let (w_max, last) = (&self.problem.w_max, self.road.nodes() - 1);
        for point in points {
            // Between two nodes the higher limit counts. A stop has its own check.
            let next = (point.step + usize::from(!point.is_node)).min(last);
            let node = if w_max[next] > w_max[point.step] { next } else { point.step };
            let (kmh, allowed_kmh) = (speed_kmh(point.w), speed_kmh(w_max[node]));
            if allowed_kmh > 0.0 && kmh > allowed_kmh + SPEED_KMH {
                let causes = [
                    (self.limits.kmh[node], Limit::SpeedLimit),
                    (self.vehicle.top_speed_kmh, Limit::TopSpeed),
                    (self.road.slowest_kmh(node), Limit::Control),
                ];
                let cause = causes.into_iter().find(|&(kmh, _)| w_from_kmh(kmh) == w_max[node]);
                found.add(cause.map_or(Limit::Bend, |(_, limit)| limit), point.at_m, kmh, allowed_kmh);
            }
        }
        // The least speed gives way around a halt at a charger.
        let is_halt =
            |&node: &usize| points[points.partition_point(|point| point.step < node)].w < w_from_kmh(RESTING_KMH);
        let trip = self.halting_at(self.chargers.iter().map(|offer| offer.node).filter(is_halt));
        let Some(planner) = trip.known_planner().ok().filter(|_| self.problem.has_least_speed()) else { return };
        let envelope = planner.envelope();
        for point in points.iter().filter(|point| point.is_node) {
            let (kmh, least_kmh) = (speed_kmh(point.w), speed_kmh(envelope.lower[point.step]));
            if kmh < least_kmh - RESTING_KMH {
                found.add(Limit::MinSpeed, point.at_m, kmh, least_kmh);
            }
        }
    }

    /// `around` has the points near each stop.
    pub(super) fn check_stops<'a>(&self, around: impl Iterator<Item = &'a [Point]>, found: &mut Breaches) {
        for (&(node, wait_s), points) in self.stops.iter().zip(around) {
            let at_m = self.road.distance_at_m(node);
            let lowest_kmh = points.iter().map(|point| speed_kmh(point.w)).fold(f64::INFINITY, f64::min);
            let waited_s = points.iter().fold(0.0, |sum, point| sum + point.wait_s);
            if lowest_kmh > RESTING_KMH {
                found.add(Limit::Stop, at_m, lowest_kmh, 0.0);
            } else if waited_s < wait_s - WAIT_S {
                found.add(Limit::Wait, at_m, waited_s, wait_s);
            }
        }
    }

    pub(super) fn check_crossings(&self, points: &[Point], time_s: &[f64], found: &mut Breaches) {
        for light in self.lights.iter() {
            let line_m = self.road.distance_at_m(light.node);
            let [at_line_s, past_s] = [line_m, line_m + PAST_LINE_M].map(|at_m| {
                let index = points.partition_point(|point| point.at_m <= at_m) - 1;
                time_s[index] + points[index].wait_s
            });
            let green = light.timing.green_from(at_line_s - GREEN_S);
            let early_s = green.map_or(time_s[time_s.len() - 1], |green| green[0]) - past_s;
            if early_s > GREEN_S {
                found.add(Limit::RedLight, line_m, early_s, 0.0);
            }
        }
    }

    pub(super) fn check_charge(&self, points: &[Point], charge_j: &[f64], found: &mut Breaches) {
        let Some(pack) = self.pack() else { return };
        for (point, &charge_j) in points.iter().zip(charge_j) {
            let least_j = if point.step + 1 == self.road.nodes() { pack.arrival_j } else { pack.least_j(point.step) };
            let [percent, least_percent] = [charge_j, least_j].map(|joules| 100.0 * joules / pack.full_j);
            if percent < least_percent - CHARGE_PERCENT {
                found.add(Limit::Charge, point.at_m, percent, least_percent);
            }
        }
    }

    /// The greatest speed at a point, in m/s.
    pub(crate) fn allowed_mps(&self, point: &Point) -> f64 {
        let next = point.step + usize::from(!point.is_node);
        speed_mps(self.problem.w_max[point.step].max(self.problem.w_max[next]))
    }
}
