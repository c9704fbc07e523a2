//! Chooses the nodes of a road that is given no step. `docs/method.md` has the rules, and what they cost in accuracy.

use std::collections::BTreeSet;

use super::bends::Bends;
use super::furniture::Furniture;
use crate::planner::Spacing;
use crate::units::KMH_PER_MPS;

const LONGEST_STEP_M: f64 = 24.0;
/// A calm driver takes no longer for a step, since its forces are those at its start.
const LONGEST_STEP_S: f64 = 0.9;
/// Nor does their w change by more than about this share in it, which is a step of this share of the eased radius.
const LONGEST_STEP_RADII: f64 = 0.08;
/// That driver's most sideways acceleration, and the speed that they are taken to keep where no limit is known.
const SIDEWAYS_MPS2: f64 = 2.0;
const USUAL_KMH: f64 = 110.0;
/// A lorry's speed on a climb is about this over the grade.
const CLIMBING_MPS: f64 = 1.5;
/// The share of w that a straight line may cost in a bend.
const BEND_SHARE: f64 = 3e-3;
/// How far a step may pass above or below the road.
const HEIGHT_M: f64 = 0.1;
/// Places that are closer than this share a node.
pub const SAME_PLACE_M: f64 = 0.5;

/// How steps grow with the distance from a place where the vehicle may be at rest.
#[derive(Debug, Clone, Copy)]
pub struct Growth {
    first_m: f64,
    share: f64,
}

/// The speed changes by a large share of itself in the first metres, and so do the motor's losses.
pub const FROM_HALT: Growth = Growth { first_m: 0.25, share: 0.12 };
/// For a low limit, and where a halt is only possible. Few of a road's chargers and lights are stopped at.
const FROM_CRAWL: Growth = Growth { first_m: 3.0, share: 0.7 };

/// The places that have to be nodes. Numbers that are not negative have the order of their bits.
struct Fixed(BTreeSet<u64>);

impl Fixed {
    /// Gives those of `places_m` that are on the road, and not near to one that it has.
    fn add(&mut self, places_m: impl Iterator<Item = f64>) -> Vec<f64> {
        let length_m = self.0.last().map_or(0.0, |&bits| f64::from_bits(bits));
        let is_new = |&at_m: &f64| {
            let near = (at_m - SAME_PLACE_M).max(0.0).to_bits()..(at_m + SAME_PLACE_M).to_bits();
            (0.0..length_m).contains(&at_m) && self.0.range(near).next().is_none() && self.0.insert(at_m.to_bits())
        };
        let mut added_m = Vec::from_iter(places_m.filter(is_new));
        added_m.sort_by(f64::total_cmp);
        added_m
    }
}

/// `known_m`, which has both ends of the road, with the places of `furniture`. Then its new halts, and its new crawls.
fn fixed_m(known_m: &[f64], furniture: &Furniture) -> [Vec<f64>; 3] {
    let mut fixed = Fixed(known_m.iter().map(|at_m| at_m.abs().to_bits()).collect());
    let (halts_m, crawls_m) = (fixed.add(furniture.halts_m()), fixed.add(furniture.crawls_m()));
    fixed.add(furniture.speeds_kmh().flat_map(|((from_m, to_m), _)| [from_m, to_m]).chain(furniture.controls_m()));
    [fixed.0.into_iter().map(f64::from_bits).collect(), halts_m, crawls_m]
}

/// The nodes of a road that was laid out before, and those that `furniture` adds.
pub fn kept(known_m: &[f64], furniture: &Furniture) -> Spacing {
    let [places_m, halts_m, crawls_m] = fixed_m(known_m, furniture);
    Spacing::of(refined(&refined(&places_m, &halts_m, FROM_HALT), &crawls_m, FROM_CRAWL))
}

/// The nodes of a road, and the curvature at each. `heights_m` has one for each sample of `bends`.
pub fn graded(bends: &Bends, heights_m: &[f64], furniture: &Furniture) -> (Spacing, Vec<f64>) {
    let length_m = bends.at_m[bends.at_m.len() - 1];
    let [fixed_m, mut halts_m, crawls_m] = fixed_m(&[0.0, length_m], furniture);
    let eased_m = bends.eased_m(useful_radii_m(bends, furniture));
    let samples = Samples { bends, eased_m: &eased_m, heights_m };
    let (mut places_m, mut sample) = (vec![0.0], 0);
    for &end_m in &fixed_m[1..] {
        while places_m[places_m.len() - 1] < end_m {
            places_m.push(samples.next_node_m(places_m[places_m.len() - 1], end_m, &mut sample));
        }
    }
    halts_m.insert(0, 0.0);
    halts_m.push(length_m);
    let mut places_m = refined(&refined(&places_m, &halts_m, FROM_HALT), &crawls_m, FROM_CRAWL);
    if places_m.len() == 2 {
        places_m.insert(1, 0.5 * length_m);
    }
    let spacing = Spacing::of(places_m);
    let curvature_per_m = bends.at_nodes(&spacing, &eased_m);
    (spacing, curvature_per_m)
}

/// At each sample, the radius beyond which the speed limit holds a driver back first.
fn useful_radii_m(bends: &Bends, furniture: &Furniture) -> Vec<f64> {
    let radius_m = |kmh: f64| (kmh / KMH_PER_MPS).powi(2) / SIDEWAYS_MPS2;
    let mut radii_m = vec![radius_m(furniture.everywhere_kmh.unwrap_or(f64::INFINITY)); bends.at_m.len()];
    for ((from_m, to_m), kmh) in furniture.speeds_kmh() {
        let [first, end] = [from_m, to_m].map(|end_m| bends.at_m.partition_point(|&at_m| at_m < end_m));
        radii_m.iter_mut().take(end + 1).skip(first).for_each(|most_m| *most_m = most_m.min(radius_m(kmh)));
    }
    radii_m.iter_mut().filter(|most_m| most_m.is_infinite()).for_each(|most_m| *most_m = radius_m(USUAL_KMH));
    radii_m
}

struct Samples<'a> {
    bends: &'a Bends,
    eased_m: &'a [f64],
    heights_m: &'a [f64],
}

impl Samples<'_> {
    /// The eased radius and the height at a place, which is after the sample before `next`.
    fn at(&self, at_m: f64, next: usize) -> [f64; 2] {
        let share = (at_m - self.bends.at_m[next - 1]) / (self.bends.at_m[next] - self.bends.at_m[next - 1]);
        [self.eased_m, self.heights_m].map(|values| values[next - 1] + share * (values[next] - values[next - 1]))
    }

    /// The farthest sample, or else `end_m`, that one step from `from_m` may reach. `first` follows the first sample ahead.
    fn next_node_m(&self, from_m: f64, end_m: f64, first: &mut usize) -> f64 {
        let Bends { at_m: samples_m, radius_m } = self.bends;
        while samples_m[*first] <= from_m {
            *first += 1;
        }
        let [from_radius_m, from_height_m] = self.at(from_m, *first);
        // What the samples that a step passes allow of its slopes, and of its length.
        let (mut most_widening, mut grades) = (f64::INFINITY, [f64::NEG_INFINITY, f64::INFINITY]);
        let (mut least_radius_m, mut reached_m) = (from_radius_m, None);
        for sample in *first..samples_m.len() {
            let at_m = samples_m[sample].min(end_m);
            let ([eased_m, height_m], length_m) = (self.at(at_m, sample), at_m - from_m);
            let per_m = 1.0 / length_m;
            let grade = (height_m - from_height_m) * per_m;
            least_radius_m = least_radius_m.min(eased_m);
            let speed_mps = length_m / LONGEST_STEP_S;
            let is_short = length_m <= LONGEST_STEP_M
                && speed_mps * speed_mps <= SIDEWAYS_MPS2 * least_radius_m
                && length_m <= LONGEST_STEP_RADII * least_radius_m
                && speed_mps * grade.abs() <= CLIMBING_MPS;
            if let Some(reached_m) = reached_m.filter(|_| !is_short) {
                return reached_m;
            }
            let is_true =
                (eased_m - from_radius_m) * per_m <= most_widening && (grades[0]..=grades[1]).contains(&grade);
            if at_m == end_m {
                return reached_m.filter(|_| !is_true).unwrap_or(end_m);
            }
            if (is_true || reached_m.is_none()) && length_m.min(end_m - at_m) >= 2.0 * SAME_PLACE_M {
                reached_m = Some(at_m);
            }
            most_widening = most_widening.min(((1.0 + BEND_SHARE) * radius_m[sample] - from_radius_m) * per_m);
            grades = [grades[0].max(grade - HEIGHT_M * per_m), grades[1].min(grade + HEIGHT_M * per_m)];
        }
        end_m
    }
}

/// `places_m`, with each step halved until it is short enough for its distance from the nearest of the sorted `halts_m`.
pub fn refined(places_m: &[f64], halts_m: &[f64], growth: Growth) -> Vec<f64> {
    let (mut all_m, mut ends_m, mut halts_m) = (vec![places_m[0]], Vec::new(), halts_m);
    for &end_m in &places_m[1..] {
        ends_m.push(end_m);
        while let Some(&to_m) = ends_m.last() {
            let from_m = all_m[all_m.len() - 1];
            while halts_m.get(1).is_some_and(|&halt_m| halt_m <= from_m) {
                halts_m = &halts_m[1..];
            }
            let away_m = |&halt_m: &f64| (from_m - halt_m).max(halt_m - to_m).max(0.0);
            let away_m = halts_m.iter().take(2).map(away_m).fold(f64::INFINITY, f64::min);
            if to_m - from_m > growth.first_m.max(growth.share * away_m) {
                ends_m.push(0.5 * (from_m + to_m));
            } else {
                all_m.extend(ends_m.pop());
            }
        }
    }
    all_m
}
