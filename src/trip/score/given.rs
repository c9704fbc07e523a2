//! Speeds that somebody gives, and their place on the road.

use crate::message::{Error, Notice, Result, Setting, place, say};
use crate::route::Road;
use crate::units::speed_mps;

/// By these shares, or 5 m, a profile may be longer or shorter than the road. Speeds over time add up less exactly.
const LENGTH_SHARES: [f64; 2] = [0.01, 0.02];
/// A stretch by less than this share is not worth a notice.
const QUIET_SHARE: f64 = 1e-3;
/// Between samples that are nearer in time than this, a change of speed is mostly the rounding of their table.
const LEAST_APART_S: f64 = 0.45;
/// A sample this near to a node is at that node.
const ON_NODE_M: f64 = 1e-4;

/// w is a straight line from one to the next, as it is under a steady acceleration.
#[derive(Debug, Clone, Copy)]
pub struct Sample {
    pub at_m: f64,
    pub w: f64,
    /// Before it leaves.
    pub wait_s: f64,
}

impl Sample {
    pub(super) fn time_to_s(self, to: Self) -> f64 {
        2.0 * (to.at_m - self.at_m) / (speed_mps(self.w) + speed_mps(to.w))
    }
}

#[derive(Debug, Clone)]
pub struct GivenSpeeds {
    /// Two or more, by rising distance from 0. No two neighbours are at rest.
    pub samples: Vec<Sample>,
    /// Whether their distances were added up from speeds and times.
    pub is_by_time: bool,
    /// If not, it waits at each stop as long as the road asks.
    pub has_waits: bool,
}

/// A sample, or a node of the road between two.
#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub at_m: f64,
    pub w: f64,
    pub wait_s: f64,
    /// The road's step that leaves it. For the last point, the last node.
    pub step: usize,
    pub is_node: bool,
}

impl GivenSpeeds {
    /// With the length of `road`. By time, speeds stretch with the distances, so that the drive takes as long.
    pub(super) fn fitted_to(mut self, road: &Road, notices: &mut Vec<Notice>) -> Result<Self> {
        let (last, road_m) = (self.samples.len() - 1, road.distance_m());
        let length_m = self.samples[last].at_m;
        if (length_m - road_m).abs() > (LENGTH_SHARES[usize::from(self.is_by_time)] * road_m).max(5.0) {
            return Err(Error::input(say!(
                "the profile covers {} and the road {}: give speeds for all of it, or cut the road with {} and {}",
                place(length_m),
                place(road_m),
                Setting("from_km"),
                Setting("to_km")
            )));
        }
        let factor = road_m / length_m;
        notices.extend(((factor - 1.0).abs() > QUIET_SHARE).then_some(Notice::ProfileStretched { length_m, road_m }));
        for sample in self.samples.iter_mut().filter(|_| self.is_by_time || factor < 1.0) {
            sample.at_m *= factor;
            sample.w *= if self.is_by_time { factor * factor } else { 1.0 };
        }
        self.samples[last].at_m = road_m;
        Ok(self)
    }

    /// Without the samples that are too near to the one before, unless they are the road's nodes, as a solver's are.
    pub(super) fn thinned(&self, road: &Road) -> Self {
        let is_at_node = |(sample, at_m): (&Sample, f64)| (sample.at_m - at_m).abs() <= ON_NODE_M;
        if self.samples.len() == road.nodes() && self.samples.iter().zip(road.spacing.places_m()).all(is_at_node) {
            return self.clone();
        }
        let (mut samples, mut since_s) = (vec![self.samples[0]], 0.0);
        for (index, &[from, to]) in self.samples.array_windows().enumerate() {
            since_s += from.time_to_s(to);
            let next = self.samples.get(index + 2);
            // Between two halts, one sample has to keep the vehicle moving.
            let is_needed = next.is_none_or(|next| next.w == 0.0 && samples[samples.len() - 1].w == 0.0);
            if since_s >= LEAST_APART_S || to.w == 0.0 || to.wait_s > 0.0 || is_needed {
                // A creep from or to a halt takes longer at a steady acceleration. The wait there gives that time back.
                let last = samples.len() - 1;
                let added_s = samples[last].time_to_s(to) - std::mem::take(&mut since_s);
                samples.push(to);
                if let Some(halt) = samples[last..].iter_mut().find(|sample| sample.w == 0.0 && sample.wait_s > 0.0) {
                    halt.wait_s = (halt.wait_s - added_s).max(0.0);
                }
            }
        }
        Self { samples, ..*self }
    }

    /// Its samples and the road's nodes together, so that neither the speeds nor the road lose any detail.
    pub(super) fn points(&self, road: &Road) -> Vec<Point> {
        let (mut points, mut node) = (Vec::<Point>::new(), 0);
        for (index, &Sample { at_m, w, wait_s }) in self.samples.iter().enumerate() {
            while road.distance_at_m(node) < at_m - ON_NODE_M {
                let (before, node_m) = (self.samples[index - 1], road.distance_at_m(node));
                let w = before.w + (w - before.w) * (node_m - before.at_m) / (at_m - before.at_m);
                points.push(Point { at_m: node_m, w, wait_s: 0.0, step: node, is_node: true });
                node += 1;
            }
            let is_last = index + 1 == self.samples.len();
            let is_node = road.distance_at_m(node) <= at_m + ON_NODE_M && (is_last || node + 1 < road.nodes());
            let at_m = if is_node { road.distance_at_m(node) } else { at_m };
            node += usize::from(is_node);
            if points.last().is_none_or(|last| last.at_m < at_m) {
                points.push(Point { at_m, w, wait_s, step: node - 1, is_node });
            }
        }
        points
    }
}
