//! The radius of a finely sampled road, and radii for nodes that keep a plan within it all the way between them.
//!
//! A bend limits w to a multiple of its radius, and w is a straight line within a step. So it is enough that the line
//! between the radii of two nodes stays under the road's own.

use super::series::Interpolator;
use crate::planner::Spacing;

/// What stands for the radius of a straight road.
pub const STRAIGHT_RADIUS_M: f64 = 1e5;
/// Into a bend and out of it, a calm driver's w follows a radius that changes by about this much in a metre.
const EASING: f64 = 1.0;
/// From that, each node's radius is raised by these factors in turn as far as the road allows, for those who brake later.
const RAISES: [f64; 4] = [1.5, 2.0, 4.0, f64::INFINITY];

/// The radius is a straight line between the samples.
pub struct Bends {
    pub at_m: Vec<f64>,
    pub radius_m: Vec<f64>,
}

impl Bends {
    /// From the curvature at each place. Between them the radius is a straight line, as it is on a road's own grid.
    pub fn of_nodes(at_m: Vec<f64>, curvature_per_m: impl Iterator<Item = f64>) -> Self {
        Self { at_m, radius_m: curvature_per_m.map(|curvature| (1.0 / curvature).min(STRAIGHT_RADIUS_M)).collect() }
    }

    /// The same where the curvature is a straight line. The radius then sags, so it follows the tangent at the tighter end.
    pub fn of_samples(at_m: Vec<f64>, curvature_per_m: &[f64]) -> Self {
        let mut bends = Self::of_nodes(at_m, curvature_per_m.iter().copied());
        for (index, &[first, second]) in curvature_per_m.array_windows().enumerate().filter(|(_, [a, b])| a != b) {
            let (tight, wide) = (first.max(second), first.min(second));
            let radius_m = &mut bends.radius_m[index + usize::from(second < first)];
            *radius_m = radius_m.min((2.0 * tight - wide) / (tight * tight));
        }
        bends
    }

    /// The radius that a calm driver's w follows at each sample, where that of `most_m` is the most that they use.
    pub fn eased_m(&self, mut most_m: Vec<f64>) -> Vec<f64> {
        most_m[0] = most_m[0].min(self.radius_m[0]);
        let rise_m = |index: usize| EASING * (self.at_m[index] - self.at_m[index - 1]);
        for index in 1..most_m.len() {
            most_m[index] = most_m[index].min(self.radius_m[index]).min(most_m[index - 1] + rise_m(index));
        }
        for index in (1..most_m.len()).rev() {
            most_m[index - 1] = most_m[index - 1].min(most_m[index] + rise_m(index));
        }
        most_m
    }

    /// The curvature for each node. `eased_m` is what [`Self::eased_m`] gave.
    pub fn at_nodes(&self, spacing: &Spacing, eased_m: &[f64]) -> Vec<f64> {
        let mut samples = Interpolator::new(&self.at_m);
        let both = |at_m: f64| (samples.value(eased_m, at_m), samples.value(&self.radius_m, at_m));
        let (eased_m, own_m): (Vec<f64>, Vec<f64>) = spacing.places_m().map(both).unzip();
        let mut radii_m = vec![0.0; own_m.len()];
        self.raise(spacing, &mut radii_m, &eased_m);
        // The tightest of its two steps comes first, or a neighbour could take the room that a node needs for that.
        let tightest_m = self.tightest_m(spacing, own_m.clone());
        let wanted_m =
            Vec::from_iter(radii_m.iter().zip(tightest_m).map(|(radius_m, tightest_m)| radius_m.max(tightest_m)));
        self.raise(spacing, &mut radii_m, &wanted_m);
        for factor in RAISES {
            let wanted_m =
                Vec::from_iter(radii_m.iter().zip(&own_m).map(|(radius_m, own_m)| own_m.min(factor * radius_m)));
            self.raise(spacing, &mut radii_m, &wanted_m);
        }
        radii_m
            .into_iter()
            .map(|radius_m| if radius_m < 0.999 * STRAIGHT_RADIUS_M { 1.0 / radius_m } else { 0.0 })
            .collect()
    }

    /// Lowers the radius of each node to the least on its two steps.
    fn tightest_m(&self, spacing: &Spacing, mut radii_m: Vec<f64>) -> Vec<f64> {
        let mut step = 0;
        for (&at_m, &radius_m) in self.at_m.iter().zip(&self.radius_m) {
            while step + 2 < radii_m.len() && spacing.at_m(step + 1) <= at_m {
                step += 1;
            }
            radii_m[step..=step + 1].iter_mut().for_each(|least_m| *least_m = least_m.min(radius_m));
        }
        radii_m
    }

    /// Moves each of `radii_m` as far towards `wanted_m` as both of its steps allow.
    fn raise(&self, spacing: &Spacing, radii_m: &mut [f64], wanted_m: &[f64]) {
        let (mut sample, mut share_before) = (0, 1.0_f64);
        let last = radii_m.len() - 1;
        for node in 0..=last {
            let (next, from_m) = (last.min(node + 1), spacing.at_m(node));
            let (to_m, mut share) = (spacing.at_m(next), 1.0);
            let per_m = 1.0 / (to_m - from_m);
            while sample < self.at_m.len() && self.at_m[sample] < to_m {
                let along = (self.at_m[sample] - from_m) * per_m;
                let [now_m, wanted_m] =
                    [&*radii_m, wanted_m].map(|ends_m| ends_m[node] + along * (ends_m[next] - ends_m[node]));
                // A sample that is a node, but for rounding, is the node's own radius.
                if (1e-6..1.0 - 1e-6).contains(&along) && now_m + share * (wanted_m - now_m) > self.radius_m[sample] {
                    share = ((self.radius_m[sample] - now_m) / (wanted_m - now_m)).max(0.0).min(share);
                }
                sample += 1;
            }
            radii_m[node] += share.min(share_before) * (wanted_m[node] - radii_m[node]);
            share_before = share;
        }
    }
}
