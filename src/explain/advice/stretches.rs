//! Where a line of advice may begin.

use std::collections::BTreeMap;
use std::ops::Range;

use super::entry::Glide;
use crate::explain::reason::allowed_kmh;
use crate::route::Road;
use crate::trip::{Drive, Mode, Profile, Trip};
use crate::units::speed_kmh;

/// No two lines are closer in time than this.
const APART_S: f64 = 60.0;
/// A glide that is shorter than this can be judged from the seat, and needs no line of its own.
const SHORTEST_GLIDE_S: f64 = 12.0;
/// Nor does one that takes less than this share off w, or 4 % off the speed.
const LEAST_GLIDE_SHARE: f64 = 0.08;

/// An easing begins where the plan has made this share of its loss of w, since it hardly slows before that.
const EASING_SHARE: f64 = 0.1;
/// The power falls below this share in an easing. If it does not, the climb slows the vehicle unasked.
const EASED_POWER_SHARE: f64 = 0.7;

/// Some steps, which take a minute or more.
#[derive(Debug, Clone)]
pub struct Stretch {
    pub steps: Range<usize>,
    /// If the plan starts it by slowing for long.
    pub slowdown: Option<Slowdown>,
}

/// A plan's long glide, or its easing off.
#[derive(Debug, Clone, Copy)]
pub struct Slowdown {
    pub first: usize,
    pub end: usize,
    pub slowest: usize,
    pub is_eased: bool,
}

impl Slowdown {
    /// As advice gives it, where the plan is `w`.
    pub fn glide(self, road: &Road, w: &[f64]) -> Glide {
        Glide {
            length_m: road.between_m(self.first, self.end),
            least_kmh: speed_kmh(w[self.slowest]),
            eased_from_kmh: self.is_eased.then(|| speed_kmh(w[self.first])),
        }
    }

    fn is_worth_a_line(self, w: &[f64], profile: &Profile) -> bool {
        profile.time_s[self.end] - profile.time_s[self.first] >= SHORTEST_GLIDE_S
            && w[self.slowest] < (1.0 - LEAST_GLIDE_SHARE) * w[self.first]
    }
}

/// The places that have been chosen, each with its glide.
struct Cuts<'a> {
    profile: &'a Profile,
    chosen: BTreeMap<usize, Option<Slowdown>>,
}

impl Cuts<'_> {
    /// Takes the place unless it is too near another, or in a glide.
    fn offer(&mut self, node: usize, glide: Option<Slowdown>) {
        let time_s = |node: usize| self.profile.time_s[node];
        let is_clear_of_last = self.chosen.range(..=node).next_back().is_some_and(|(&before, glide)| {
            time_s(node) - time_s(before) - self.profile.wait_s(before) >= APART_S
                && glide.is_none_or(|glide| glide.end <= node)
        });
        let is_clear_of_next = self.chosen.range(node..).next().is_some_and(|(&after, _)| {
            time_s(after) - time_s(node) >= APART_S && glide.is_none_or(|glide| glide.end <= after)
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

    let mut slowdowns = [glides(w, profile), easings(w, profile)].concat();
    slowdowns.retain(|slowdown| slowdown.is_worth_a_line(w, profile));
    slowdowns.sort_by(|a, b| (w[b.first] - w[b.slowest]).total_cmp(&(w[a.first] - w[a.slowest])));
    slowdowns.into_iter().for_each(|slowdown| cuts.offer(slowdown.first, Some(slowdown)));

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
    cuts.chosen.iter().zip(ends).map(|((&first, &slowdown), &end)| Stretch { steps: first..end, slowdown }).collect()
}

/// Each glide that follows some power.
fn glides(w: &[f64], profile: &Profile) -> Vec<Slowdown> {
    let (mut glides, mut first) = (Vec::new(), 0);
    let is_powered = |mode: &Mode| matches!(mode, Mode::Drive | Mode::Cruise);
    for run in profile.mode[..w.len() - 1].chunk_by(|a, b| is_powered(a) == is_powered(b)) {
        let end = first + run.iter().take_while(|&&mode| mode == Mode::Coast).count();
        let slowest = (first..=end).min_by(|&a, &b| w[a].total_cmp(&w[b])).unwrap_or(first);
        glides.push(Slowdown { first, end, slowest, is_eased: false });
        first += run.len();
    }
    glides
}

/// Each loss of speed that is mostly made under a falling power, and with no brakes. An engine crests a hill so.
fn easings(w: &[f64], profile: &Profile) -> Vec<Slowdown> {
    let (mut easings, mut top) = (Vec::new(), 0);
    for run in w.chunk_by(|a, b| b < a) {
        let end = top + run.len() - 1;
        let first = top + run.partition_point(|&own| own > w[top] - EASING_SHARE * (w[top] - w[end])).min(end - top);
        let powered = profile.mode[first..end].iter().take_while(|&&mode| mode == Mode::Drive).count();
        let is_eased = 2 * powered > end - first
            && profile.power_kw(end - 1) < EASED_POWER_SHARE * profile.power_kw(first)
            && !profile.mode[first..end].contains(&Mode::Brake);
        easings.extend(is_eased.then_some(Slowdown { first, end, slowest: end, is_eased }));
        top = end + 1;
    }
    easings
}
