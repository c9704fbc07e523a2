//! A problem as the full model sees it: the vehicle's terms, and a link for each step.

use super::link::{Link, Terms, resistance_range};
use crate::planner::model::force_curve::ForceCurve;
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::{max, min};
use crate::vehicle::LoadLoss;

/// Those of a [`Link`].
pub const FIELDS: usize = 8;

/// The links of `N` steps, laid out for vector lanes.
#[derive(Debug, Clone)]
pub struct Links<const N: usize>([[f64; N]; FIELDS]);

impl<const N: usize> Default for Links<N> {
    fn default() -> Self {
        Self([[0.0; N]; FIELDS])
    }
}

/// Each field of a [`Link`] along the road, with its value where that has none.
#[inline(always)]
pub fn sources(problem: &Problem) -> [(&[f64], f64); FIELDS] {
    let extras = &problem.extras;
    [
        (&problem.drop, 0.0),
        (&problem.grip, 1.0),
        (&extras.air, extras.standard_air),
        (&extras.wind, 0.0),
        (&extras.bend, 0.0),
        (&extras.traction_cap, problem.dynamics.traction_cap),
        (&extras.length, 1.0),
        (&extras.per_length, 1.0),
    ]
}

impl Link {
    /// From its fields, in the order of [`sources`].
    #[inline(always)]
    pub fn of(field: impl Fn(usize) -> f64) -> Self {
        Self {
            drop: field(0),
            grip: field(1),
            air: field(2),
            wind: field(3),
            bend: field(4),
            traction_cap: field(5),
            length: field(6),
            per_length: field(7),
        }
    }
}

impl<const N: usize> Links<N> {
    /// Takes the steps from `first`, and fills up past the road's end with harmless ones.
    #[inline(always)]
    pub fn load(&mut self, problem: &Problem, first: usize) {
        for (lanes, (source, usual)) in self.0.iter_mut().zip(sources(problem)) {
            let rest = source.get(first..).unwrap_or_default();
            if let Some(values) = rest.first_chunk() {
                *lanes = *values;
            } else {
                *lanes = [usual; N];
                lanes[..rest.len()].copy_from_slice(rest);
            }
        }
    }

    #[inline(always)]
    pub fn get(&self, i: usize) -> Link {
        Link::of(|field| self.0[field][i])
    }
}

impl Problem {
    pub(crate) fn has_overrun(&self) -> bool {
        self.extras.is_overrun
    }

    pub(crate) fn shares_grip(&self) -> bool {
        !self.extras.bend.is_empty()
    }

    pub(crate) fn has_jerk(&self) -> bool {
        self.extras.jerk < f64::INFINITY
    }

    pub(crate) fn has_least_speed(&self) -> bool {
        self.extras.least_w_share > 0.0
    }

    /// Whether one profile is the highest at every node, and so the fastest.
    pub(crate) fn has_highest_profile(&self) -> bool {
        !self.may_gain_by_slowing() && !self.has_jerk()
    }

    /// Whether a slower start to a step can give a faster end.
    pub(crate) fn may_gain_by_slowing(&self) -> bool {
        self.shares_grip() || self.extras.eased_curve.is_some()
    }

    pub(crate) fn force_curve(&self) -> Option<&ForceCurve> {
        self.extras.force_curve.as_deref()
    }

    /// Whether coasting from `w` gains speed on `step`.
    pub(crate) fn rolls_faster(&self, step: usize, w: f64) -> bool {
        let terms = self.terms();
        self.drop[step] < 0.0 && terms.gliding_loss(&terms.at::<false>(self.link(step), w)) < 0.0
    }

    pub(crate) fn terms(&self) -> Terms {
        let (dynamics, extras) = (&self.dynamics, &self.extras);
        Terms {
            linear: extras.linear,
            power: dynamics.power,
            // At rest there is only one start to a step, so the cap holds there only to agree with the reference solvers.
            cap_at_rest: if extras.suits_references() { dynamics.traction_cap } else { f64::INFINITY },
            comfort_gain: dynamics.comfort_gain,
            comfort_loss: dynamics.comfort_loss,
            braking_power: extras.braking_power,
            regen: self.regen,
            regen_power: extras.regen_power,
            regen_work: extras.regen_work,
            is_overrun: extras.is_overrun,
            regen_drag: extras.regen_drag,
            loss: extras.loss,
            // An engine that is driven burns nothing, and so loses nothing.
            regen_loss: if extras.is_overrun { LoadLoss::default() } else { extras.loss },
            speed_loss: extras.speed_loss,
            spin: extras.spin,
        }
    }

    #[inline(always)]
    pub(crate) fn link(&self, step: usize) -> Link {
        let extras = &self.extras;
        Link {
            drop: self.drop[step],
            grip: self.grip[step],
            air: extras.air.get(step).copied().unwrap_or(extras.standard_air),
            wind: extras.wind.get(step).copied().unwrap_or(0.0),
            bend: extras.bend.get(step).copied().unwrap_or(0.0),
            traction_cap: extras.traction_cap.get(step).copied().unwrap_or(self.dynamics.traction_cap),
            length: self.length(step),
            per_length: self.per_length(step),
        }
    }

    /// In mean steps.
    #[inline(always)]
    pub(crate) fn length(&self, step: usize) -> f64 {
        self.extras.length.get(step).copied().unwrap_or(1.0)
    }

    #[inline(always)]
    pub(crate) fn per_length(&self, step: usize) -> f64 {
        self.extras.per_length.get(step).copied().unwrap_or(1.0)
    }

    /// Keeps only the bends where comfort does not already leave the tyres enough, which on a dry road is none.
    pub(crate) fn share_grip(&mut self, curvature_per_m: &[f64]) {
        let (terms, steps) = (self.terms(), self.nodes() - 1);
        let top_speed = (2.0 * self.w_max.iter().copied().fold(0.0, max)).sqrt();
        let mut bends = Vec::new();
        for (step, curvature) in curvature_per_m[..steps].iter().enumerate() {
            let (link, bend) = (self.link(step), self.extras.cornering * curvature.abs());
            let [least, most] = resistance_range(&terms, link, [0.0, top_speed]);
            let work = max(max(terms.comfort_gain + most, terms.comfort_loss - least), 0.0);
            if bend > 0.0 && work * work + (bend * self.w_max[step]).powi(2) > link.grip * link.grip {
                bends.resize(steps, 0.0);
                bends[step] = bend;
                self.w_max[step] = min(self.w_max[step], link.grip / bend);
            }
        }
        self.extras.bend = bends;
    }
}
