//! The manners of driving that advice may ask for, and what each costs on a stretch.

use std::ops::Range;

use crate::planner::{Cost, Planner, Rule, Slowing, Trial};
use crate::trip::{Drive, Mode, Profile};
use crate::units::{KMH_PER_MPS, speed_kmh, w_from_kmh};

/// Set speeds are multiples of this, but for those within 1 km/h of the plan's own cruising speed.
const ROUND_KMH: f64 = 5.0;
/// How far ahead a driver may be told to lift off. Driving schools teach looking up to 15 s ahead.
pub const LOOK_AHEADS_S: [f64; 5] = [0.0, 3.0, 6.0, 10.0, 15.0];

/// What a line asks for, until the next one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Manner {
    pub set_kmh: f64,
    /// What it may roll up to. That is the set speed if the driver is to hold it downhill.
    pub most_kmh: f64,
    pub look_ahead_s: f64,
}

impl Manner {
    pub fn rule(self, slowing: Slowing) -> Rule {
        let (set_w, most_w) = (w_from_kmh(self.set_kmh), w_from_kmh(self.most_kmh));
        Rule { set_w, most_w, look_ahead_s: self.look_ahead_s, slowing }
    }

    pub fn at_most(self, limit_kmh: f64) -> Self {
        Self { set_kmh: self.set_kmh.min(limit_kmh), most_kmh: self.most_kmh.min(limit_kmh), ..self }
    }
}

/// The manners on offer between two charging stops, in the order of [`Self::manner`].
pub struct Menu {
    speeds_kmh: Vec<f64>,
    /// What the plan rolls up to, anywhere on the road.
    top_kmh: f64,
}

impl Menu {
    pub fn new(steps: Range<usize>, drive: &Drive, profile: &Profile) -> Self {
        let top_kmh = speed_kmh(drive.w.iter().copied().fold(0.0, f64::max));
        let count = (top_kmh / ROUND_KMH - 0.1).ceil().max(1.0) as usize;
        let mut speeds_kmh = Vec::from_iter((1..=count + 1).map(|multiple| ROUND_KMH * multiple as f64));
        let top_kmh = speeds_kmh[count - 1];
        // The speed at which the plan cruises farthest, to the km/h.
        let mut cruised = vec![0.0; top_kmh as usize + 2];
        for step in steps.filter(|&step| profile.mode[step] == Mode::Cruise) {
            cruised[(KMH_PER_MPS * profile.speed_mps[step] + 0.5) as usize] +=
                profile.speed_mps[step] * (profile.time_s[step + 1] - profile.time_s[step]);
        }
        let cruise_kmh =
            (2..cruised.len()).filter(|&kmh| cruised[kmh] > 0.0).max_by(|&a, &b| cruised[a].total_cmp(&cruised[b]));
        speeds_kmh.extend(cruise_kmh.into_iter().flat_map(|kmh| [kmh - 1, kmh, kmh + 1]).map(|kmh| kmh as f64));
        speeds_kmh.sort_by(f64::total_cmp);
        speeds_kmh.dedup();
        Self { speeds_kmh, top_kmh }
    }

    /// The set speed changes fastest, then whether it holds downhill, and then the look-ahead.
    pub fn manner(&self, index: usize) -> Manner {
        let (group, set_kmh) = (index / self.speeds_kmh.len(), self.speeds_kmh[index % self.speeds_kmh.len()]);
        let most_kmh = if group % 2 == 0 { self.top_kmh.max(set_kmh) } else { set_kmh };
        Manner { set_kmh, most_kmh, look_ahead_s: LOOK_AHEADS_S[group / 2] }
    }

    /// Those with this look-ahead.
    pub fn looking(&self, look_ahead_s: f64) -> Range<usize> {
        let (index, count) = (LOOK_AHEADS_S.partition_point(|&own_s| own_s < look_ahead_s), 2 * self.speeds_kmh.len());
        index * count..(index + 1) * count
    }

    /// What the stretch of `trial` costs in each manner that is worth a try, and has one of `look_aheads_s`.
    pub fn costs(
        &self,
        planner: &Planner,
        trial: &Trial,
        slowing: Slowing,
        look_aheads_s: &[f64],
    ) -> Vec<Option<Cost>> {
        let [planned, unreached] =
            trial.top_w.map(|top_w| self.speeds_kmh.partition_point(|&kmh| kmh < speed_kmh(top_w) - 0.01));
        // From the first speed that the road does not allow on, all drive alike.
        let count = self.speeds_kmh.len();
        let highest = (planned + 1).min(unreached).min(count - 1);
        let mut all = vec![None; 2 * count * LOOK_AHEADS_S.len()];
        for &look_ahead_s in look_aheads_s {
            let (sights, first) = (trial.sights(planner, look_ahead_s), self.looking(look_ahead_s).start);
            let from = |first: usize| {
                let rule = |lane: usize| self.manner(first + highest.saturating_sub(lane)).rule(slowing);
                trial.costs(&std::array::from_fn(rule), &sights)
            };
            let rolling = from(first);
            let both = [rolling, if trial.has_descent { from(first + count) } else { rolling }];
            for (costs, of_speeds) in both.iter().zip(all[first..].chunks_mut(count)) {
                for (speed, cost) in of_speeds.iter_mut().enumerate() {
                    *cost = highest.checked_sub(speed.min(unreached)).and_then(|lane| costs.get(lane)).copied();
                }
            }
        }
        all
    }
}
