//! How long a battery takes to fill at one charger. Charges are in joules.
//!
//! The power that goes in is piecewise linear in the charge, so the time G from empty has a closed form.

use super::model::Vehicle;

/// Where the auxiliaries take all that the charger gives, this much is taken to go in, so that times stay finite.
const LEAST_POWER_W: f64 = 1.0;

/// One battery at one charger.
#[derive(Debug, Clone, PartialEq)]
pub struct Outlet {
    /// The time lost besides charging.
    pub wait_s: f64,
    /// How long the vehicle rests there anyway. So much of a stop costs no time.
    pub break_s: f64,
    /// What the way there and back takes. All of it is drawn in the step before the stop.
    pub detour_j: f64,
    /// The most that the battery can be charged to.
    pub top_j: f64,
    /// What the auxiliaries take during the wait.
    waiting_j: f64,
    /// In order. The first also holds below empty.
    pieces: Vec<CurvePiece>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct CurvePiece {
    from_j: f64,
    /// G, and the power, at its start.
    from_s: f64,
    power_w: f64,
    /// The power's slope by the charge.
    rise_per_s: f64,
}

/// G at some charge, and its derivatives by the charge.
#[derive(Debug, Clone, Copy)]
pub struct Filling {
    pub time_s: f64,
    pub s_per_j: f64,
    pub curvature: f64,
}

impl CurvePiece {
    fn at(&self, charge_j: f64) -> Filling {
        let added_j = charge_j - self.from_j;
        let rise_per_s = if added_j < 0.0 { 0.0 } else { self.rise_per_s };
        let growth = rise_per_s * added_j / self.power_w;
        let slowing = if growth == 0.0 { 1.0 } else { growth.ln_1p() / growth };
        let s_per_j = 1.0 / (self.power_w * (1.0 + growth));
        Filling {
            time_s: self.from_s + slowing * added_j / self.power_w,
            s_per_j,
            curvature: -rise_per_s * s_per_j * s_per_j,
        }
    }
}

impl Vehicle {
    pub(crate) fn outlet(&self, full_j: f64, power_kw: f64, wait_s: f64) -> Outlet {
        let most_w = (1000.0 * power_kw - self.auxiliary_power_w).max(LEAST_POWER_W);
        let corner = |&[percent, kw]: &[f64; 2]| [full_j * percent / 100.0, 1000.0 * kw - self.auxiliary_power_w];
        let mut curve = Vec::from_iter(self.charging_curve.iter().map(corner));
        curve.insert(0, [0.0, curve.first().map_or(most_w, |&[_, power_w]| power_w)]);
        curve.push([full_j, curve[curve.len() - 1][1]]);
        // Each point at which the curve bends, or crosses the charger's power or the least.
        let mut corners = vec![curve[0]];
        for &[[from_j, from_w], [to_j, to_w]] in curve.array_windows() {
            let levels = if to_w > from_w { [LEAST_POWER_W, most_w] } else { [most_w, LEAST_POWER_W] };
            let crossed = levels.into_iter().filter(|level_w| (level_w - from_w) * (level_w - to_w) < 0.0);
            corners.extend(
                crossed.map(|level_w| [from_j + (to_j - from_j) * (level_w - from_w) / (to_w - from_w), level_w]),
            );
            corners.push([to_j, to_w]);
        }
        corners.iter_mut().for_each(|[_, power_w]| *power_w = power_w.clamp(LEAST_POWER_W, most_w));
        let mut outlet = Outlet {
            wait_s,
            break_s: 0.0,
            detour_j: 0.0,
            top_j: 0.0,
            waiting_j: self.auxiliary_power_w * wait_s,
            pieces: Vec::new(),
        };
        for &[[from_j, power_w], [to_j, to_w]] in corners.array_windows().filter(|[from, to]| to[0] > from[0]) {
            let from_s = outlet.pieces.last().map_or(0.0, |before| before.at(from_j).time_s);
            outlet.pieces.push(CurvePiece { from_j, from_s, power_w, rise_per_s: (to_w - power_w) / (to_j - from_j) });
            if power_w.max(to_w) > LEAST_POWER_W {
                outlet.top_j = to_j;
            }
        }
        outlet
    }
}

impl Outlet {
    /// The way back is counted before the stop, and yet needs room in the battery.
    pub fn with_detour(self, detour_j: f64) -> Self {
        Self { detour_j, top_j: self.top_j - 0.5 * detour_j, ..self }
    }

    pub fn with_break(self, break_s: f64) -> Self {
        Self { break_s, ..self }
    }

    /// G at the charge that the vehicle leaves with.
    pub fn departure(&self, charge_j: f64) -> Filling {
        self.pieces[self.pieces.partition_point(|piece| piece.from_j <= charge_j).max(1) - 1].at(charge_j)
    }

    /// G at the charge that it arrives with, less what it draws during the wait.
    pub fn arrival(&self, charge_j: f64) -> Filling {
        self.departure(charge_j - self.waiting_j)
    }

    pub fn charging_s(&self, arrival_j: f64, departure_j: f64) -> f64 {
        self.departure(departure_j).time_s - self.arrival(arrival_j).time_s
    }

    /// The wait, and a whole charge.
    pub fn longest_stay_s(&self) -> f64 {
        self.wait_s + self.charging_s(0.0, self.top_j)
    }

    /// By how much a stop lengthens the trip.
    pub fn delay_s(&self, arrival_j: f64, departure_j: f64) -> f64 {
        let stay_s = self.wait_s + self.charging_s(arrival_j, departure_j);
        stay_s - stay_s.min(self.break_s)
    }

    /// The seconds that a joule takes at each corner of the curve.
    pub fn paces(&self) -> impl Iterator<Item = f64> {
        self.pieces.iter().map(|piece| 1.0 / piece.power_w)
    }

    /// The charges from `least_j` up at which G − `s_per_j`·charge may be least or greatest, with that value, in order.
    pub fn extremes(&self, least_j: f64, s_per_j: f64) -> Extremes {
        let least_j = least_j - self.waiting_j;
        let ends = self.pieces.iter().skip(1).map(|piece| piece.from_j).chain([self.top_j]);
        let inside = self.pieces.iter().zip(ends).flat_map(|(piece, to_j)| {
            let level_j = piece.from_j + (1.0 / s_per_j - piece.power_w) / piece.rise_per_s;
            [Some(piece.from_j), (piece.from_j < level_j && level_j < to_j).then_some(level_j)]
        });
        let inside = inside.flatten().filter(|&charge_j| least_j < charge_j && charge_j < self.top_j);
        let charges = [least_j].into_iter().chain(inside).chain([self.top_j]);
        let points = charges.map(|charge_j| (charge_j, self.departure(charge_j).time_s - s_per_j * charge_j)).collect();
        Extremes { points, s_per_j, waiting_j: self.waiting_j }
    }

    /// A bound on the time of a stop, less the worth of the charge that it leaves with, plus that of the charge that
    /// it arrives with. It holds for all charges, though G is not convex.
    pub fn least_stop_s(&self, arrival: &Extremes, departure: &Extremes) -> f64 {
        let (mut least_s, mut most_spared_s) = (f64::INFINITY, f64::NEG_INFINITY);
        let mut arrivals = arrival.points.iter().peekable();
        for &(departure_j, leaving_s) in &departure.points {
            while let Some((_, spared_s)) = arrivals.next_if(|&&(arrival_j, _)| arrival_j <= departure_j) {
                most_spared_s = most_spared_s.max(*spared_s);
            }
            least_s = least_s.min(leaving_s - most_spared_s);
        }
        least_s + self.wait_s + arrival.s_per_j * self.waiting_j
    }
}

/// See [`Outlet::extremes`].
#[derive(Debug, Clone)]
pub struct Extremes {
    points: Vec<(f64, f64)>,
    s_per_j: f64,
    waiting_j: f64,
}

impl Extremes {
    /// The points that are no higher than their neighbours, or with a `sign` of −1 no lower.
    fn lows(&self, sign: f64) -> impl Iterator<Item = (f64, f64)> {
        let is_low = move |index: usize| {
            let mut near = self.points[index.saturating_sub(1)..].iter().take(if index == 0 { 2 } else { 3 });
            near.all(|(_, other_s)| sign * self.points[index].1 <= sign * other_s)
        };
        (0..self.points.len()).filter(move |&index| is_low(index)).map(|index| self.points[index])
    }

    /// Each charge that is better to leave with than those near it, and G there less the charge's worth.
    pub fn best_departures(&self) -> impl Iterator<Item = (f64, f64)> {
        self.lows(1.0)
    }

    /// Each charge that is better to arrive with than those near it.
    pub fn best_arrivals_j(&self) -> impl Iterator<Item = f64> {
        self.lows(-1.0).map(|(charge_j, _)| charge_j + self.waiting_j)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FULL_J: f64 = 2e8;

    fn tapering() -> Outlet {
        let charging_curve = vec![[5.0, 60.0], [20.0, 200.0], [60.0, 90.0], [70.0, 110.0], [100.0, 10.0]];
        Vehicle { charging_curve, auxiliary_power_w: 2000.0, ..Vehicle::default() }.outlet(FULL_J, 150.0, 120.0)
    }

    #[test]
    fn its_derivatives_match_finite_differences_and_the_power_is_the_lesser() {
        let outlet = tapering();
        for (percent, power_kw) in [(2.0, 60.0), (12.5, 130.0), (25.0, 150.0), (65.0, 100.0), (85.0, 60.0)] {
            let [below, at, above] =
                [-1e3, 0.0, 1e3].map(|nudge_j| outlet.departure(FULL_J * percent / 100.0 + nudge_j));
            assert!((at.s_per_j * (1000.0 * power_kw - 2000.0) - 1.0).abs() < 1e-12, "{percent}");
            assert!(((above.time_s - below.time_s) / 2e3 / at.s_per_j - 1.0).abs() < 1e-8, "{percent}");
            assert!(((above.s_per_j - below.s_per_j) / 2e3 - at.curvature).abs() <= 1e-6 * at.curvature.abs());
        }
    }

    #[test]
    fn the_bound_on_a_stop_is_just_below_the_best_on_a_grid() {
        let (outlet, least_j) = (tapering(), 0.1 * FULL_J);
        let charge_j = |level: usize| least_j + (FULL_J - least_j) * level as f64 / 300.0;
        for (arriving, leaving) in [(1e-5, 1e-5), (7e-6, 3e-5), (3e-5, 9e-6), (0.0, 1.05e-5), (2e-4, 2e-4)] {
            let cost_s =
                |from_j: f64, to_j: f64| 120.0 + outlet.charging_s(from_j, to_j) + arriving * from_j - leaving * to_j;
            let pairs = (0..=300).flat_map(|from| (from..=300).map(move |to| (charge_j(from), charge_j(to))));
            // The bound also counts a stop that charges nothing, and so loses what the wait takes.
            let waits = (0..=300).flat_map(|level| [0.0, 240e3].map(|more_j| charge_j(level) + more_j));
            let pairs = pairs.chain(waits.map(|from_j| (from_j, from_j - 240e3)));
            let best_s = pairs.map(|(from_j, to_j)| cost_s(from_j, to_j)).fold(f64::INFINITY, f64::min);
            let bound_s = outlet.least_stop_s(&outlet.extremes(least_j, arriving), &outlet.extremes(least_j, leaving));
            assert!((best_s - 3.0..=best_s + 1e-9).contains(&bound_s), "{bound_s} against {best_s}");
        }
    }
}
