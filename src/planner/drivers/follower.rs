//! A driver who keeps to a few simple rules, and takes bends and signs on sight.

use std::ops::Range;

use multiversion::multiversion;

use crate::planner::envelope;
use crate::planner::full::link::{Link, Speed, StepState, Terms};
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::{clamp, max, min};
use crate::planner::solve::Planner;
use crate::units::speed_mps;

/// How many set speeds a [`Trial`] tries side by side.
const SET_SPEEDS: usize = 12;
/// A trial looks at the road no more often than either of these.
const TRIAL_STEP_M: f64 = 10.0;
const TRIAL_STEP_S: f64 = 1.0;
/// A glide takes a driver no lower than this share of the w that they would else have, or 70 % of that speed.
const LEAST_SHARE: f64 = 0.5;

/// Under power a driver closes the gap to their set speed with this time constant, as one does who means to hold it.
const SETTLING_S: f64 = 5.0;
/// The driver is not told the least speed. A rule that takes w below this share of it is charged for the lack on each
/// stride, as if that were braked away.
const LEAST_SPEED_SLACK: f64 = 0.9;

/// A loss of speed that has no limit for its cause, or that begins long before one.
#[derive(Debug, Clone, Copy, Default)]
pub struct Slowing {
    pub end: usize,
    /// Until the end, no power is used above this w, plus `w_per_m` for each metre that is left.
    pub least_w: f64,
    pub w_per_m: f64,
}

/// How to drive a stretch.
#[derive(Debug, Clone, Copy)]
pub struct Rule {
    /// No power is used above this, nor above the lowest limit that is `look_ahead_s` away or less.
    pub set_w: f64,
    pub look_ahead_s: f64,
    /// The brakes are used above this.
    pub most_w: f64,
    pub slowing: Slowing,
}

/// What lies ahead of a driver on one step.
#[derive(Debug, Clone, Copy)]
struct Ahead {
    /// In mean steps, and in metres.
    steps: f64,
    length_m: f64,
    /// The lowest limit in sight.
    lowest_w: f64,
    /// The most that a slowing allows under power.
    slowing_w: f64,
    bounds: [f64; 2],
}

impl Slowing {
    /// At the end of the step to `node`.
    fn most_w(self, problem: &Problem, node: usize) -> f64 {
        if node > self.end {
            return f64::INFINITY;
        }
        self.least_w + self.w_per_m * problem.spacing.between_m(node, self.end)
    }
}

impl Rule {
    /// The driver's w after one more step.
    #[inline(always)]
    fn next_w(&self, terms: &Terms, state: &StepState, w: f64, ahead: Ahead) -> f64 {
        let Ahead { steps, length_m, lowest_w, slowing_w, bounds: [lower, upper] } = ahead;
        let share = min(length_m / (SETTLING_S * max(state.speed, 1.0)), 1.0);
        // Where the road allows no more than the set speed, that is not what the driver aims for.
        let share = if self.set_w < upper { share } else { 1.0 };
        let settling_w = min(w + share * (self.set_w - w), self.set_w);
        let powered_w = min(min(settling_w, slowing_w), max(lowest_w, LEAST_SHARE * min(self.set_w, upper)));
        let wanted_w = clamp(min(max(w - steps * terms.gliding_loss(state), powered_w), self.most_w), lower, upper);
        clamp(w + possible_change(state, steps, wanted_w - w), lower, upper)
    }
}

/// The change of w over `steps` mean steps that is nearest to `wanted`.
#[inline(always)]
fn possible_change(state: &StepState, steps: f64, wanted: f64) -> f64 {
    let [least, most] = [-state.braking.value, state.traction.value].map(|work| steps * (work - state.resistance));
    clamp(wanted, least, most)
}

/// Seconds, and joules without the auxiliaries.
pub type Cost = [f64; 2];

/// A node of a trial's grid, and the stride that leads to it.
#[derive(Debug, Clone, Copy)]
struct Stride {
    node: usize,
    steps: f64,
    link: Link,
    plan_w: f64,
    bounds: [f64; 2],
    least_w: f64,
    gliding_w: f64,
}

/// Prices rules quickly on one stretch, on a coarser grid. It starts from a plan's speed, and the end speed counts as energy.
pub struct Trial<'a> {
    problem: &'a Problem,
    /// The first is only where it starts.
    strides: Vec<Stride>,
    /// What a unit of w at its end is worth: what the plan pays for one more there, and no less than it takes with no loss.
    end_price: f64,
    /// The plan's greatest w on the stretch, and the road's.
    pub top_w: [f64; 2],
    /// Whether a driver who is told to hold a speed downhill ever has to brake for that.
    pub has_descent: bool,
}

impl<'a> Trial<'a> {
    /// The grid has every dip of the fastest profile, since those are what a driver slows for.
    pub fn new(planner: &'a Planner<'a>, plan_w: &[f64], steps: Range<usize>) -> Self {
        let (problem, upper, gliding_w) = (planner.problem, planner.upper(), planner.gliding_w());
        let stride = |from: usize, node: usize| Stride {
            node,
            steps: problem.spacing.between_m(from, node) / problem.step_m,
            link: problem.link((from + node) / 2),
            plan_w: plan_w[node],
            bounds: planner.bounds_on_sight(node),
            least_w: LEAST_SPEED_SLACK * planner.envelope.lower[node],
            gliding_w: gliding_w[node],
        };
        let (mut strides, mut from) = (vec![stride(steps.start, steps.start)], steps.start);
        for node in steps.start + 1..=steps.end {
            let stride_m = problem.spacing.between_m(from, node);
            let is_far = stride_m >= TRIAL_STEP_M && 0.5 * (stride_m / TRIAL_STEP_S).powi(2) >= plan_w[from];
            if node == steps.end || is_far || (upper[node] < upper[node - 1] && upper[node] <= upper[node + 1]) {
                strides.push(stride(std::mem::replace(&mut from, node), node));
            }
        }
        let end_price = max(price_of_work(problem, plan_w, steps.end.min(plan_w.len() - 2)), 1.0);
        let top_w = [plan_w, upper].map(|w| w[steps.start..=steps.end].iter().copied().fold(0.0, max));
        Self { problem, has_descent: strides.iter().any(|stride| stride.link.drop < 0.0), strides, top_w, end_price }
    }

    /// The plan's own time on this grid.
    pub fn planned_s(&self) -> f64 {
        let time_s = |[from, to]: &[Stride; 2]| self.duration_s(to, speed_mps(from.plan_w), speed_mps(to.plan_w));
        self.strides.array_windows().map(time_s).sum()
    }

    /// A stride may begin and end at rest.
    #[inline(always)]
    fn duration_s(&self, to: &Stride, from_mps: f64, to_mps: f64) -> f64 {
        2.0 * to.steps * self.problem.step_m / max(from_mps + to_mps, 0.1)
    }

    /// The lowest limit in sight on each stride. A rule that is worth taking drives at much the same speed as the plan.
    pub fn sights(&self, planner: &Planner, look_ahead_s: f64) -> Vec<f64> {
        let mut sight = planner.outlook().seen_from(self.strides[0].node);
        let lowest_w =
            |[_, to]: &[Stride; 2]| max(sight.lowest_w(to.node - 1, look_ahead_s * speed_mps(to.plan_w)), to.gliding_w);
        self.strides.array_windows().map(lowest_w).collect()
    }

    /// What the stretch costs under each of `rules`, which differ only in their speeds and have these `sights`.
    pub fn costs(&self, rules: &[Rule; SET_SPEEDS], sights: &[f64]) -> [Cost; SET_SPEEDS] {
        costs(self, rules, sights)
    }
}

/// The energy that one more unit of work takes on a `step` of the profile `w`.
fn price_of_work(problem: &Problem, w: &[f64], step: usize) -> f64 {
    let (terms, nudge) = (problem.terms(), 1e-3 * problem.step_m);
    let state = terms.at::<false>(problem.link(step), w[step]);
    let work = (w[step + 1] - w[step]) / problem.length(step) + state.resistance;
    let [less, more] = [-nudge, nudge].map(|change| terms.energy(&state, w[step], work + change));
    (more - less) / (2.0 * nudge)
}

#[multiversion(targets("x86_64+avx2"))]
fn costs(trial: &Trial, rules: &[Rule; SET_SPEEDS], sights: &[f64]) -> [Cost; SET_SPEEDS] {
    let (terms, first) = (trial.problem.terms(), rules[0]);
    let (set_w, most_w) = (rules.map(|rule| rule.set_w), rules.map(|rule| rule.most_w));
    let mut w = [trial.strides[0].plan_w; SET_SPEEDS];
    let mut speeds = [speed_mps(trial.strides[0].plan_w); SET_SPEEDS];
    let [mut time_s, mut energy] = [[0.0; SET_SPEEDS]; 2];
    for (&stride, &lowest_w) in trial.strides[1..].iter().zip(sights) {
        let (Stride { steps, bounds, .. }, per_step) = (stride, 1.0 / stride.steps);
        let (length_m, slowing_w) = (steps * trial.problem.step_m, first.slowing.most_w(trial.problem, stride.node));
        let ahead = Ahead { steps, length_m, lowest_w, slowing_w, bounds };
        for i in 0..SET_SPEEDS {
            let speed = Speed { speed: speeds[i], slowness: if w[i] > 0.0 { 1.0 / speeds[i] } else { 0.0 } };
            let state = terms.at_speed::<false>(stride.link, w[i], speed);
            let next_w = Rule { set_w: set_w[i], most_w: most_w[i], ..first }.next_w(&terms, &state, w[i], ahead);
            let work = (next_w - w[i]) * per_step + state.resistance;
            energy[i] += steps * terms.energy(&state, w[i], work) + max(stride.least_w - next_w, 0.0);
            (w[i], speeds[i]) = (next_w, speed_mps(next_w));
            time_s[i] += trial.duration_s(&stride, state.speed, speeds[i]);
        }
    }
    std::array::from_fn(|i| [time_s[i], trial.problem.drawn_kg * (energy[i] - trial.end_price * w[i])])
}

impl Planner<'_> {
    /// The w that a driver keeps within unasked: braking for what lies ahead, and any run-up that a climb takes.
    #[inline(always)]
    fn bounds_on_sight(&self, node: usize) -> [f64; 2] {
        let is_free = self.problem.has_least_speed() && node + 1 < self.problem.nodes();
        [if is_free { 0.0 } else { self.envelope.admit(node, 0.0) }, self.envelope.upper[node]]
    }

    /// At each node, about the most w from which a glide keeps every limit ahead. Nobody lifts off below it.
    fn gliding_w(&self) -> &[f64] {
        self.gliding_w.get_or_init(|| {
            let (problem, terms, mut w) = (self.problem, self.problem.terms(), self.envelope.upper.clone());
            for node in (0..w.len() - 1).rev() {
                // At the fastest profile's speed the air takes a little more, but no step has to wait for the one after it.
                let loss = terms.gliding_loss(&terms.at::<false>(problem.link(node), w[node]));
                w[node] = clamp(w[node + 1] + problem.length(node) * loss, 0.0, w[node]);
            }
            w
        })
    }

    /// The profile of a driver who keeps to each rule from its node on. It keeps every limit of a plan but the least speed.
    pub(crate) fn following(&self, rules: &[(usize, Rule)]) -> Option<Vec<f64>> {
        let (problem, terms) = (self.problem, self.problem.terms());
        let (mut sight, mut w) = (self.outlook().seen_from(0), vec![problem.w_start; problem.nodes()]);
        let gliding_w = self.gliding_w();
        let ends = rules.iter().skip(1).map(|&(node, _)| node).chain([problem.nodes() - 1]);
        for (&(first, rule), end) in rules.iter().zip(ends) {
            for node in first..end {
                let state = terms.at::<false>(problem.link(node), w[node]).under(problem.force_curve());
                let ahead = Ahead {
                    steps: problem.length(node),
                    length_m: problem.spacing.step_m(node),
                    lowest_w: max(sight.lowest_w(node, rule.look_ahead_s * state.speed), gliding_w[node + 1]),
                    slowing_w: rule.slowing.most_w(problem, node + 1),
                    bounds: self.bounds_on_sight(node + 1),
                };
                w[node + 1] = rule.next_w(&terms, &state, w[node], ahead);
            }
        }
        envelope::fastest_under(problem, w).ok()
    }
}
