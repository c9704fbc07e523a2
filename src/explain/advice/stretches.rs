//! Where a line of advice may begin.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::explain::reason::allowed_kmh;
use crate::trip::{Drive, Mode, Profile, Trip};

/// No two lines are closer in time than this.
const APART_S: f64 = 60.0;
/// A glide that is shorter than this can be judged from the seat, and needs no line of its own.
const SHORTEST_GLIDE_S: f64 = 12.0;
/// Nor does one that takes less than this share off w, or 4 % off the speed.
const LEAST_GLIDE_SHARE: f64 = 0.08;

/// Some steps, which take a minute or more.
#[derive(Debug, Clone)]
pub struct Stretch {
    pub steps: Range<usize>,
    /// If the plan starts it with a long glide: the node where that ends, and the one where it is slowest.
    pub glide: Option<[usize; 2]>,
}

impl Stretch {
    /// The node where its glide ends, and the w that the plan `w` goes down to in it.
    pub fn glide_to(&self, w: &[f64]) -> Option<(usize, f64)> {
        self.glide.map(|[end, slowest]| (end, w[slowest]))
    }
}

/// The places that have been chosen, each with its glide.
struct Cuts<'a> {
    profile: &'a Profile,
    chosen: BTreeMap<usize, Option<[usize; 2]>>,
}

impl Cuts<'_> {
    /// Takes the place unless it is too near another, or in a glide.
    fn offer(&mut self, node: usize, glide: Option<[usize; 2]>) {
        let time_s = |node: usize| self.profile.time_s[node];
        let is_clear_of_last = self.chosen.range(..=node).next_back().is_some_and(|(&before, glide)| {
            time_s(node) - time_s(before) - self.profile.wait_s(before) >= APART_S
                && glide.is_none_or(|[end, _]| end <= node)
        });
        let is_clear_of_next = self.chosen.range(node..).next().is_some_and(|(&after, _)| {
            time_s(after) - time_s(node) >= APART_S && glide.is_none_or(|[end, _]| end <= after)
        });
        if is_clear_of_last && is_clear_of_next {
            self.chosen.insert(node, glide);
        }
    }
}

/// A stretch begins at each charging stop. Then come the glides that shed most, and the greatest changes of the limit.
/// What is left is cut where the plan is slowest, since there every driver has the same speed.
pub fn stretches(trip: &Trip, drive: &Drive, profile: &Profile) -> Vec<Stretch> {
    let (w, last) = (&drive.w, drive.w.len() - 1);
    let stops = drive.charging_stops.iter().map(|stop| stop.node.min(last));
    let mut cuts = Cuts { profile, chosen: stops.chain([0, last]).map(|node| (node, None)).collect() };

    let mut glides = glides(w, profile);
    glides.sort_by(|&(a, [_, a_low]), &(b, [_, b_low])| (w[b] - w[b_low]).total_cmp(&(w[a] - w[a_low])));
    glides.into_iter().for_each(|(node, glide)| cuts.offer(node, Some(glide)));

    let limits_kmh = &trip.limits.kmh;
    let change_kmh = |node: usize| (allowed_kmh(trip, node) - allowed_kmh(trip, node - 1)).abs();
    let mut changes = Vec::from_iter((1..last).filter(|&node| limits_kmh[node] != limits_kmh[node - 1]));
    changes.sort_by(|&a, &b| change_kmh(b).total_cmp(&change_kmh(a)));
    changes.into_iter().for_each(|node| cuts.offer(node, None));

    let is_dip = |&node: &usize| w[node] < w[node - 1] && w[node] <= w[node + 1] && w[node] > 0.0;
    let mut dips = Vec::from_iter((1..last).filter(is_dip));
    dips.sort_by(|&a, &b| w[a].total_cmp(&w[b]));
    dips.into_iter().for_each(|node| cuts.offer(node, None));
    for minute in 1..(drive.time_s / APART_S).min(last as f64) as usize {
        cuts.offer(profile.time_s.partition_point(|&time_s| time_s < minute as f64 * APART_S).min(last), None);
    }
    let ends = cuts.chosen.keys().skip(1);
    cuts.chosen.iter().zip(ends).map(|((&first, &glide), &end)| Stretch { steps: first..end, glide }).collect()
}

/// The first node of each long glide that follows some power, with its end and its slowest node.
fn glides(w: &[f64], profile: &Profile) -> Vec<(usize, [usize; 2])> {
    let (mut glides, mut first) = (Vec::new(), 0);
    let is_powered = |mode: &Mode| matches!(mode, Mode::Drive | Mode::Cruise);
    for run in profile.mode[..w.len() - 1].chunk_by(|a, b| is_powered(a) == is_powered(b)) {
        let coasting = run.iter().take_while(|&&mode| mode == Mode::Coast).count();
        let end = first + coasting;
        let slowest = (first..=end).min_by(|&a, &b| w[a].total_cmp(&w[b])).unwrap_or(first);
        let is_long = profile.time_s[end] - profile.time_s[first] >= SHORTEST_GLIDE_S;
        if is_long && w[slowest] < (1.0 - LEAST_GLIDE_SHARE) * w[first] {
            glides.push((first, [end, slowest]));
        }
        first += run.len();
    }
    glides
}
