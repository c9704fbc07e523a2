//! What a stop at one kind of outlet does to the bounds of a lattice.
//!
//! Each bound is a straight line below the cost so far, as a function of the charge. The time of a stop is not convex
//! in the two charges, so prices alone would bound it loosely. It is minimised over the charges themselves.

use crate::vehicle::Outlet;

/// Corners that cost the same but for this are passed over, so that rounding error cannot stop the search among them.
const ROUNDING_S: f64 = 1e-7;

pub struct Sale<'a> {
    outlet: &'a Outlet,
    /// What a second at the stop costs.
    standing: f64,
    least_j: f64,
    /// The slope of each line, in rising order, in s/J.
    slopes: Vec<f64>,
    /// For each slope: the charges at which it may pay best to arrive, and to leave, with what leaving there costs.
    arrivals_j: Vec<Vec<f64>>,
    departures: Vec<Vec<SalePoint>>,
}

#[derive(Debug, Clone, Copy)]
struct SalePoint {
    charge_j: f64,
    cost_s: f64,
}

impl<'a> Sale<'a> {
    pub fn new(outlet: &'a Outlet, standing: f64, least_j: f64, slopes: Vec<f64>) -> Self {
        let extremes = Vec::from_iter(slopes.iter().map(|slope| outlet.extremes(least_j, slope / standing)));
        let point = |(charge_j, time_s): (f64, f64)| SalePoint { charge_j, cost_s: standing * time_s };
        let arrivals_j = extremes.iter().map(|extremes| extremes.best_arrivals_j().collect()).collect();
        let departures = extremes.iter().map(|extremes| extremes.best_departures().map(point).collect()).collect();
        Self { outlet, standing, least_j, slopes, arrivals_j, departures }
    }

    /// The bounds on leaving, from those on arriving.
    pub fn after(&self, bounds_s: &[f64]) -> Vec<f64> {
        let corners = self.corners(bounds_s);
        // For each charge, the least cost of arriving with no more, less the time that its charge spares.
        let mut least_s = f64::INFINITY;
        let arrive = |&SalePoint { charge_j, cost_s }: &SalePoint| {
            least_s = least_s.min(cost_s - self.standing * self.outlet.arrival(charge_j).time_s);
            least_s
        };
        let arriving_s = Vec::from_iter(corners.iter().map(arrive));
        let mut touching = 0;
        let leave = |(slope, departures): (&f64, &Vec<SalePoint>)| {
            let uncharged_s = |corner: usize| corners[corner].cost_s - slope * corners[corner].charge_j;
            let rest = touching + 1..corners.len();
            touching += rest.take_while(|&corner| uncharged_s(corner) <= uncharged_s(corner - 1) + ROUNDING_S).count();
            let charged_s = departures.iter().filter_map(|departure| {
                let below = corners.partition_point(|corner| corner.charge_j <= departure.charge_j);
                Some(arriving_s[below.checked_sub(1)?] + departure.cost_s)
            });
            charged_s.fold(uncharged_s(touching), f64::min) + self.standing * (self.outlet.wait_s - self.outlet.break_s)
        };
        self.slopes.iter().zip(&self.departures).map(leave).collect()
    }

    /// The highest of the lines, from the least charge to the most: its corners, and any other good arrivals.
    fn corners(&self, bounds_s: &[f64]) -> Vec<SalePoint> {
        // Each line that is the highest somewhere, with the charge from which it is.
        let mut highest: Vec<(usize, f64)> = Vec::with_capacity(bounds_s.len());
        for line in 0..bounds_s.len() {
            let mut from_j = self.least_j;
            while let Some(&(last, last_from_j)) = highest.last() {
                let crossing_j = (bounds_s[last] - bounds_s[line]) / (self.slopes[line] - self.slopes[last]);
                if crossing_j > last_from_j {
                    from_j = crossing_j;
                    break;
                }
                highest.pop();
            }
            highest.extend((from_j < self.outlet.top_j).then_some((line, from_j)));
        }
        let mut corners = Vec::with_capacity(highest.len() + 4);
        for (index, &(line, from_j)) in highest.iter().enumerate() {
            let next = highest.get(index + 1);
            let to_j = next.map_or(self.outlet.top_j, |&(_, to_j)| to_j);
            let inside = self.arrivals_j[line].iter().copied().filter(|&charge_j| from_j < charge_j && charge_j < to_j);
            let charges_j = [from_j].into_iter().chain(inside).chain(next.is_none().then_some(to_j));
            corners.extend(
                charges_j.map(|charge_j| SalePoint { charge_j, cost_s: bounds_s[line] + self.slopes[line] * charge_j }),
            );
        }
        corners
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vehicle::Vehicle;

    #[test]
    fn it_is_just_below_the_best_pair_of_charges_on_a_grid() {
        let (full_j, least_j) = (2e8, 2e7);
        let charging_curve = vec![[5.0, 60.0], [20.0, 200.0], [60.0, 90.0], [70.0, 110.0], [100.0, 10.0]];
        let outlet = Vehicle { charging_curve, ..Vehicle::default() }.outlet(full_j, 150.0, 120.0);
        let slopes = Vec::from_iter((0..40).map(|step| 2e-6 * 1.15f64.powi(step) - 3e-6));
        let sale = Sale::new(&outlet, 1.1, least_j, slopes.clone());
        let charge_j = |level: usize| least_j + (full_j - least_j) * level as f64 / 400.0;
        // The tangents of a parabola, whose least cost is at an empty battery.
        for steepness in [2e-14, 1e-13, 3e-12] {
            let bounds_s = Vec::from_iter(slopes.iter().map(|slope| -slope * slope / (4.0 * steepness)));
            let cost_s = |at_j: f64| {
                bounds_s.iter().zip(&slopes).map(|(bound_s, slope)| bound_s + slope * at_j).fold(f64::MIN, f64::max)
            };
            let leaving_s = |to: usize| {
                let by = |from: usize| {
                    cost_s(charge_j(from)) + 1.1 * (120.0 + outlet.charging_s(charge_j(from), charge_j(to)))
                };
                (0..=to).map(by).fold(f64::INFINITY, f64::min)
            };
            let leaving_s = Vec::from_iter((0..=400).map(leaving_s));
            for (slope, bound_s) in slopes.iter().zip(sale.after(&bounds_s)) {
                let best_s = (0..=400).map(|to| leaving_s[to] - slope * charge_j(to)).fold(f64::INFINITY, f64::min);
                assert!((best_s - 8.0..=best_s + 1e-6).contains(&bound_s), "{bound_s} against {best_s} at {slope}");
            }
        }
    }
}
