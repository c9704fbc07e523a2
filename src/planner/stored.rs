//! The plan when the stored energy must stay between two bounds at every node.
//!
//! ```text
//! minimise   Σ h/v_j + λ·(s_first − s_last)
//! such that  s_j − s_{j+1} ≥ energy_j(w_j, w_{j+1}) + auxiliaries,    least ≤ s_j ≤ most
//! ```
//!
//! with the limits on speed and force as well. s is the charge. What a full battery cannot take is the slack of the
//! inequality. The energy is the greatest of three smooth pieces, so each is a constraint of its own.
//!
//! It is a primal-dual interior-point method. A step couples (w, s) at two nodes, so Newton's equations are one
//! Riccati sweep back and one forward. The drain s_j − s_{j+1} is eliminated by hand, which loses no precision.

use super::audit::audit;
use super::full::link::Terms;
use super::solve::Planner;

/// Three pieces of the energy, traction and braking, and then the two bounds each on the next node's w and s.
const RULES: usize = 9;
const PIECES: usize = 3;
/// The barrier, as a share of a step's time.
const FIRST_BARRIER: f64 = 3e-3;
const LAST_BARRIER: f64 = 5e-7;
/// Up to this round each value is cut off by itself at its bound. After it, the whole step is shortened.
const BOLD_ROUNDS: usize = 45;
const MOST_ROUNDS: usize = 250;

/// A store of energy, in joules.
#[derive(Debug, Clone)]
pub struct Store {
    pub first_j: f64,
    pub least_j: f64,
    pub least_last_j: f64,
    pub most_j: f64,
    pub auxiliary_w: f64,
    /// What is drawn on each step while standing.
    pub standing_j: Vec<f64>,
    /// With it, `first_j` is only a guess.
    pub supply: Option<Supply>,
}

/// The first charge is bought, at a price in s/J that rises by `rise` for each joule above the guess.
#[derive(Debug, Clone, Copy)]
pub struct Supply {
    pub price: f64,
    pub rise: f64,
    pub most_j: f64,
}

/// A constraint, value ≤ 0, and its slopes by w at the two ends of its step.
#[derive(Clone, Copy, Default)]
struct Rule {
    value: f64,
    here: f64,
    next: f64,
}

#[derive(Clone, Copy, Default)]
struct Step {
    /// w and s at its end.
    w: f64,
    stored: f64,
    slacks: [f64; RULES],
    prices: [f64; RULES],
    rules: [Rule; RULES],
    /// The weighted mean of the pieces' slopes.
    mean: [f64; 2],
    /// The change of the next w, and the extra drain, as linear in what comes before.
    speed_gain: [f64; 3],
    drain_gain: [f64; 3],
    /// The changes of w, s and the drain.
    change: [f64; 3],
}

/// The cost to go, as a quadratic in the changes of w and s.
#[derive(Clone, Copy, Default)]
struct Value {
    ww: f64,
    ws: f64,
    ss: f64,
    w: f64,
    s: f64,
}

/// Energies are in J/kg of traction, as the planner's are.
struct Task<'a> {
    planner: &'a Planner<'a>,
    terms: Terms,
    store: &'a Store,
    per_joule: f64,
    end_price: f64,
    first: f64,
}

impl Planner<'_> {
    /// The best profile within `store`, starting from `guess`, with `price` about what a joule is worth in it.
    /// It keeps every limit of speed and force, but the caller must check the charge.
    pub(crate) fn solve_stored(&self, store: &Store, lambda: f64, price: f64, guess: &[f64]) -> Option<Vec<f64>> {
        let problem = self.problem;
        let mut task = Task {
            first: store.first_j / problem.drawn_kg,
            planner: self,
            terms: problem.terms(),
            store,
            per_joule: 1.0 / problem.drawn_kg,
            end_price: lambda * problem.drawn_kg,
        };
        let moving = guess.iter().filter(|&&w| w > 0.0);
        let step_s =
            problem.step_m * moving.clone().map(|w| (2.0 * w).powf(-0.5)).sum::<f64>() / moving.count().max(1) as f64;
        let mut barrier = FIRST_BARRIER * step_s;
        let mut steps = task.start(guess, barrier, price * problem.drawn_kg);
        for round in 0..MOST_ROUNDS {
            let (breach, mean_product, to_go) = task.sweep_back(&mut steps, barrier);
            if mean_product < 1.5 * LAST_BARRIER * step_s && breach < 2e-7 * store.most_j * task.per_joule {
                break;
            }
            let taken = task.advance(&mut steps, to_go, barrier, round < BOLD_ROUNDS);
            barrier = (if taken > 0.5 { 0.45 * mean_product.min(2.0 * barrier) } else { 0.85 * mean_product })
                .max(LAST_BARRIER * step_s);
        }
        let mut w = Vec::from_iter([problem.w_start].into_iter().chain(steps.iter().map(|step| step.w)));
        w.iter().all(|w| w.is_finite()).then_some(())?;
        self.envelope.repair(problem, 0, &mut w);
        audit(problem, &w, 0.0).map(|_| w)
    }
}

impl Task<'_> {
    fn is_fixed(&self, node: usize) -> bool {
        let envelope = &self.planner.envelope;
        node == 0 || node + 1 == envelope.lower.len() || envelope.ceiling()[node] - envelope.lower[node] < 1e-7
    }

    /// Whether a rule can be met with room to spare, which it cannot if it binds only what is fixed.
    fn is_live(&self, index: usize, rule: usize) -> bool {
        match rule {
            3 | 4 => !self.is_fixed(index) || !self.is_fixed(index + 1),
            5 | 6 => !self.is_fixed(index + 1),
            _ => true,
        }
    }

    fn before(&self, steps: &[Step], index: usize) -> [f64; 2] {
        let start = [self.planner.problem.w_start, self.first];
        index.checked_sub(1).map_or(start, |before| [steps[before].w, steps[before].stored])
    }

    fn start(&self, guess: &[f64], barrier: f64, price: f64) -> Vec<Step> {
        let mut steps = vec![Step::default(); guess.len() - 1];
        for index in 0..steps.len() {
            let [w, stored] = self.before(&steps, index);
            let step = &mut steps[index];
            (step.w, step.stored) = (guess[index + 1], stored);
            self.linearise(index, w, stored, step);
            let drain = step.rules[..PIECES].iter().map(|rule| rule.value).fold(f64::MIN, f64::max);
            step.stored = (stored - drain).min(self.store.most_j * self.per_joule);
            self.linearise(index, w, stored, step);
            let least_slacks = [
                (barrier / price.max(1e-9)).min(1.0),
                0.05 * self.planner.problem.step_m,
                0.01 * step.w + 1e-3,
                1e-3 * self.store.most_j * self.per_joule,
            ];
            for rule in 0..RULES {
                step.slacks[rule] = (-step.rules[rule].value).max(least_slacks[rule.saturating_sub(1) / 2]);
                step.prices[rule] = barrier / step.slacks[rule];
            }
        }
        steps
    }

    /// Sets the step's rules. Gives the curvature of the Lagrangian, by w here, by both, and by the next w.
    fn linearise(&self, index: usize, w: f64, stored: f64, step: &mut Step) -> [f64; 3] {
        let (Planner { problem, envelope, .. }, terms, store) = (self.planner, &self.terms, self.store);
        let state = terms.at::<true>(problem.link(index), w);
        let (work, work_slope) = (step.w - w + state.resistance, state.resistance_slope - 1.0);
        let (root, next_speed) = ((2.0 * w + 1.0).sqrt(), (2.0 * step.w).sqrt());
        let (loss, next_slowness) = (terms.loss / root, if step.w > 0.0 { 1.0 / next_speed } else { 0.0 });
        let pace = 1.0 / (state.speed + next_speed);
        let auxiliaries = 2.0 * problem.step_m * store.auxiliary_w * self.per_joule * pace;
        let rest = auxiliaries + store.standing_j[index] * self.per_joule - (stored - step.stored);
        let piece = |share: f64, motor: f64, squared: f64, [here, next]: [f64; 2]| {
            let by_motor = share + 2.0 * loss * squared;
            Rule {
                value: share * motor + loss * squared * squared + rest,
                here: by_motor * here - loss * squared * squared / (root * root) - auxiliaries * pace * state.slowness,
                next: by_motor * next - auxiliaries * pace * next_slowness,
            }
        };
        let worthwhile =
            crate::vehicle::Motor::at(terms.loss, w).worthwhile_work(terms.regen).min(4.0 * problem.grip[index]);
        let by_power = if w > 0.0 { terms.regen_power * state.slowness } else { f64::INFINITY };
        let (regenerated, most) = (work.max(-worthwhile), by_power.min(worthwhile));
        let most_slope = if by_power < worthwhile { by_power * state.slowness * state.slowness } else { 0.0 };
        let follows = f64::from(u8::from(work > -worthwhile));
        let least_j = if index + 2 == problem.nodes() { store.least_last_j } else { store.least_j };
        step.rules = [
            piece(1.0, work, work.max(0.0), [work_slope, 1.0]),
            piece(terms.regen, regenerated, regenerated, [follows * work_slope, follows]),
            piece(terms.regen, -most, -most, [most_slope, 0.0]),
            Rule { value: work - state.traction.value, here: work_slope - state.slope(state.traction), next: 1.0 },
            Rule { value: -work - state.braking.value, here: -work_slope - state.slope(state.braking), next: -1.0 },
            Rule { value: step.w - envelope.ceiling()[index + 1], here: 0.0, next: 1.0 },
            Rule { value: envelope.lower[index + 1] - step.w, here: 0.0, next: -1.0 },
            Rule { value: step.stored - store.most_j * self.per_joule, ..Rule::default() },
            Rule { value: least_j * self.per_joule - step.stored, ..Rule::default() },
        ];
        // What is concave is left out, so that the equations stay positive definite.
        let prices = &step.prices;
        let by_work = 2.0 * loss * (prices[0] * f64::from(u8::from(work > 0.0)) + prices[1] * follows);
        let by_grip = prices[3] * (-state.curvature(state.traction)).max(0.0)
            + prices[4] * (-state.curvature(state.braking)).max(0.0);
        let by_time = (prices[0] + prices[1] + prices[2]) * auxiliaries * pace;
        let of_time = |slowness: f64| by_time * slowness * slowness * (slowness + 4.0 * pace);
        [
            by_work * work_slope * work_slope + by_grip + of_time(state.slowness),
            by_work * work_slope,
            by_work + of_time(next_slowness),
        ]
    }

    /// Linearises each step and eliminates it. Gives how far the rules are broken in all, the mean of slack × price,
    /// and the cost to go from the start.
    fn sweep_back(&self, steps: &mut [Step], barrier: f64) -> (f64, f64, Value) {
        let problem = self.planner.problem;
        let (mut to_go, mut breach, mut products) = (Value { s: -self.end_price, ..Value::default() }, 0.0, 0.0);
        for index in (0..steps.len()).rev() {
            let [w, stored] = self.before(steps, index);
            let step = &mut steps[index];
            let [mut xx, mut xy, mut yy] = self.linearise(index, w, stored, step);
            let (mut stiffness, mut pull, mut x, mut y) = ([0.0; RULES], [0.0; RULES], 0.0, 0.0);
            for rule in (0..RULES).filter(|&rule| self.is_live(index, rule)) {
                let (slack, value, inverse) = (step.slacks[rule], step.rules[rule].value, 1.0 / step.slacks[rule]);
                stiffness[rule] = step.prices[rule] * inverse;
                pull[rule] = barrier * inverse + stiffness[rule] * (value + slack);
                (breach, products) = (breach + value.max(0.0), products + slack * step.prices[rule]);
            }
            let (total, drain_pull): (f64, f64) =
                (stiffness[..PIECES].iter().sum(), -pull[..PIECES].iter().sum::<f64>());
            let weighted = |slope: fn(&Rule) -> f64| {
                (0..PIECES).map(|rule| stiffness[rule] * slope(&step.rules[rule])).sum::<f64>() / total
            };
            let [a, b] = [weighted(|rule| rule.here), weighted(|rule| rule.next)];
            for (rule, &Rule { here, next, .. }) in step.rules.iter().enumerate().take(7) {
                let (here, next) = if rule < PIECES { (here - a, next - b) } else { (here, next) };
                (xx, xy, yy) = (
                    xx + stiffness[rule] * here * here,
                    xy + stiffness[rule] * here * next,
                    yy + stiffness[rule] * next * next,
                );
                (x, y) = (x + pull[rule] * here, y + pull[rule] * next);
            }
            if problem.is_timed(index + 1) {
                let slope = problem.step_m / (2.0 * step.w * (2.0 * step.w).sqrt());
                (y, yy) = (y - slope, yy + 1.5 * slope / step.w);
            }
            (to_go.ss, to_go.s) = (to_go.ss + stiffness[7] + stiffness[8], to_go.s + pull[7] - pull[8]);

            let give = 1.0 / (total + to_go.ss);
            let [by_s, by_w, offset] = [to_go.ss, to_go.ws, to_go.s - drain_pull].map(|term| term * give);
            let (ss, ws, s) = (by_s * total, by_w * total, to_go.s - to_go.ss * offset);
            yy += to_go.ww - to_go.ws * by_w - 2.0 * b * ws + b * b * ss;
            y += to_go.w - to_go.ws * offset - b * s;
            let (xy, sy) = (xy - a * ws + a * b * ss, ws - b * ss);
            let speed_gain =
                if self.is_fixed(index + 1) { [0.0; 3] } else { [xy, sy, y].map(|term| -term / yy.max(1e-300)) };
            (step.mean, step.speed_gain, step.drain_gain) = ([a, b], speed_gain, [by_s, by_w, offset]);
            to_go = Value {
                ww: (xx + a * a * ss + xy * speed_gain[0]).max(0.0),
                ws: -a * ss + xy * speed_gain[1],
                ss: (ss + sy * speed_gain[1]).max(0.0),
                w: x - a * s + xy * speed_gain[2],
                s: s + sy * speed_gain[2],
            };
        }
        (breach, products / (RULES * steps.len()) as f64, to_go)
    }

    /// Takes Newton's step, or as much of it as the bounds allow, and says how much that was.
    fn advance(&mut self, steps: &mut [Step], to_go: Value, barrier: f64, is_bold: bool) -> f64 {
        // The changes of each slack and its price.
        let moves = |step: &Step, here: f64, rule: usize| {
            let ([next, stored, drain], Rule { value, here: by_here, next: by_next }) = (step.change, step.rules[rule]);
            let change =
                by_here * here + by_next * next + [-drain, -drain, -drain, 0.0, 0.0, 0.0, 0.0, stored, -stored][rule];
            let slack = -value - step.slacks[rule] - change;
            [slack, (barrier - step.prices[rule] * slack) / step.slacks[rule] - step.prices[rule]]
        };
        let bought = self.store.supply.map_or(0.0, |Supply { price, rise, most_j }| {
            let rise = rise / (self.per_joule * self.per_joule);
            let slope = to_go.s + price / self.per_joule + rise * (self.first - self.store.first_j * self.per_joule);
            (-slope / (to_go.ss + rise).max(1e-300))
                .max(self.store.least_j * self.per_joule - self.first)
                .min(most_j * self.per_joule - self.first)
        });
        let (mut here, mut stored, mut shares) = (0.0, bought, [1.0_f64; 2]);
        for (index, step) in steps.iter_mut().enumerate() {
            let next = step.speed_gain[0] * here + step.speed_gain[1] * stored + step.speed_gain[2];
            let usual = step.mean[0] * here + step.mean[1] * next;
            let drain = usual + step.drain_gain[0] * (stored - usual) + step.drain_gain[1] * next + step.drain_gain[2];
            step.change = [next, stored - drain, drain];
            for rule in (0..RULES).filter(|&rule| !is_bold && self.is_live(index, rule)) {
                let changes = moves(step, here, rule).into_iter().zip([step.slacks[rule], step.prices[rule]]);
                for (share, (change, value)) in shares.iter_mut().zip(changes).filter(|(_, (change, _))| *change < 0.0)
                {
                    *share = share.min(-0.99 * value / change);
                }
            }
            (here, stored) = (next, stored - drain);
        }
        (here, self.first) = (0.0, self.first + shares[0] * bought);
        for (index, step) in steps.iter_mut().enumerate() {
            for rule in (0..RULES).filter(|&rule| self.is_live(index, rule)) {
                let [slack, price] = moves(step, here, rule);
                let least = if is_bold { 0.1 } else { 0.01 };
                step.slacks[rule] = (step.slacks[rule] + shares[0] * slack).max(least * step.slacks[rule]);
                step.prices[rule] = (step.prices[rule] + shares[1] * price).max(least * step.prices[rule]);
            }
            here = step.change[0];
            step.w = (step.w + shares[0] * here).max(0.3 * step.w).min(self.planner.envelope.ceiling()[index + 1]);
            step.stored += shares[0] * step.change[1];
        }
        shares[0].min(shares[1])
    }
}
