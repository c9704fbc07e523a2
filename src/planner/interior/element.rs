//! One step of the road in Newton's system: its shares and its price are eliminated, which leaves its two speeds.

use super::limits::{Features, Taylor, With, limits};
use super::share::{Damping, KEPT, NewtonStep, Progress, Share, clearance};
use crate::planner::full::link::{Link, State, Terms};
use crate::planner::lanes::{clamp, max, min};
use crate::vehicle::{Loss, Motor};

/// The problem is not convex, so a step's curvature is kept above this share of its time's.
const LEAST_CURVATURE: f64 = 0.02;
/// A negative curvature is replaced by this share of its size, so that steps stay where the expansion holds.
const MIRRORED: f64 = 0.5;
/// Added to a step's compliance, in units of w²/scale. Elimination loses about ε over this of a node's curvature.
const REGULARISATION: f64 = 1e-13;
/// One iteration takes w no lower than this share of itself, since 1/v is far from its parabola beyond that.
const LEAST_W_SHARE: f64 = 0.3;
/// The curvature that keeps a node in place.
pub const RIGID: f64 = 1e60;

/// The kinds of work, as indices of [`Step::shares`].
pub const TRACTION: usize = 0;
pub const MOTOR_BRAKE: usize = 1;
pub const FRICTION_BRAKE: usize = 2;
/// σ: how each counts in the balance of work.
const SIGNS: [f64; 3] = [1.0, -1.0, -1.0];

/// The variables of a step, which include those of its first node.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub w: f64,
    /// The bound U on w. A node that cannot move has w = U.
    pub ceiling: f64,
    pub ceiling_dual: f64,
    pub price: f64,
    pub shares: [Share; 3],
}

/// All that is given for a step. Costs are in J/h, and work in J/kg.
#[derive(Debug, Clone, Copy)]
pub struct Context<'a> {
    pub terms: &'a Terms,
    pub link: Link,
    pub next_w: f64,
    /// α, τ and p.
    pub node_time: f64,
    pub step_time: f64,
    pub energy: f64,
    /// 0 where the price is given and the balance of work need not hold, and else 1.
    pub tie: f64,
    pub barrier: f64,
    /// One over a typical cost of a step.
    pub inverse_scale: f64,
    /// The width of a rounded corner between two limits, as a share of them.
    pub rounding: f64,
}

/// A value for each unknown that a step couples: w, the next w, and the weights p and τ.
#[derive(Debug, Clone, Copy, Default)]
pub struct Coupled {
    pub here: f64,
    pub next: f64,
    pub energy: f64,
    pub time: f64,
}

/// The step's share of Newton's system. The Hessian is symmetric, so its first two rows and one more entry give it all.
#[derive(Debug, Clone, Copy, Default)]
pub struct Element {
    pub gradient: Coupled,
    pub by_here: Coupled,
    pub by_next: Coupled,
    pub energy_energy: f64,
    /// e, as the shares are now.
    pub energy: f64,
}

/// One kind of work x = θ·L(w), with its share eliminated:
/// dθ = −offset − compliance·L·(coupling·dw − σ·dy + marginal_energy·dp).
#[derive(Debug, Clone, Copy, Default)]
struct Work {
    newton: NewtonStep,
    limit: f64,
    coupling: f64,
    marginal_energy: f64,
}

/// A step to second order. Its balance of work reads
/// compliance·dy = dw' − keep·dw + by_energy·dp + residual.
pub struct Expansion {
    works: [Work; 3],
    keep: f64,
    by_energy: f64,
    residual: f64,
    inverse_compliance: f64,
    /// The curvature of the friction circle, relative to the grip. It grows without end where cornering takes all.
    circle_curvature: f64,
    /// Of the terms other than that balance.
    own: Element,
}

impl Context<'_> {
    /// The energy of one kind of work.
    #[inline(always)]
    fn energy_of(&self, kind: usize, motor: Motor, work: f64) -> Loss {
        let (rate, loss) = (if kind == TRACTION { 1.0 } else { -self.terms.regen }, motor.loss(work));
        Loss { value: rate * work + loss.value, by_work: rate + loss.by_work, ..loss }
    }

    /// The terms of time alone.
    #[inline(always)]
    fn time<F: Features>(&self, state: &State) -> Element {
        let mut time = Element::default();
        let cube = state.slowness * state.slowness * state.slowness;
        time.gradient.here = -self.node_time * cube;
        time.by_here.here = 3.0 * self.node_time * cube * state.slowness * state.slowness;
        if F::TOTALS {
            // t = 2/(v + v'), and dv/dw = 1/v.
            let next_speed = (2.0 * self.next_w).sqrt();
            let next_slowness = if self.next_w > 0.0 { 1.0 / next_speed } else { 0.0 };
            let inverse_sum = 1.0 / (state.speed + next_speed);
            let by_speed = -2.0 * inverse_sum * inverse_sum;
            let (slope, next_slope) = (by_speed * state.slowness, by_speed * next_slowness);
            time.gradient.time = 2.0 * inverse_sum;
            time.gradient.here += self.step_time * slope;
            time.gradient.next = self.step_time * next_slope;
            time.by_here.time = slope;
            time.by_next.time = next_slope;
            time.by_here.here -= self.step_time * slope * state.slowness * (2.0 * inverse_sum + state.slowness);
            time.by_here.next = -self.step_time * slope * next_slowness * 2.0 * inverse_sum;
            time.by_next.next = -self.step_time * next_slope * next_slowness * (2.0 * inverse_sum + next_slowness);
        }
        time
    }

    #[inline(always)]
    pub fn expand<F: Features>(&self, step: &Step) -> Expansion {
        let (w, price) = (step.w, step.price);
        let state = if F::BENDS { self.terms.at::<true>(self.link, w) } else { self.terms.at::<false>(self.link, w) };
        let motor = Motor::at(self.terms.loss, w);
        let limits = limits::<F>(self.terms, self.link, &state, motor, self.rounding);
        let time = self.time::<F>(&state);
        let mut sum = Expansion {
            works: [Work::default(); 3],
            keep: 1.0 - state.resistance_slope,
            by_energy: 0.0,
            residual: self.next_w - w + state.resistance,
            inverse_compliance: 0.0,
            circle_curvature: if F::BENDS { -state.grip_curvature / self.link.grip } else { 0.0 },
            own: Element { by_here: Coupled { here: 0.0, ..time.by_here }, ..time },
        };
        sum.own.gradient.here -= price * sum.keep;
        sum.own.gradient.next += price;
        let mut compliance = REGULARISATION * (w + self.next_w) * (w + self.next_w) * self.inverse_scale;
        // The curvature of the resistance and the limits, which unlike the rest may be negative.
        let mut curvature = price * state.resistance_curvature;

        // Written out, since the compiler makes vector code only of a loop with no loop inside.
        let mut add = |[more_compliance, more_curvature]: [f64; 2]| {
            compliance += more_compliance;
            curvature += more_curvature;
        };
        add(self.eliminate::<TRACTION>(step, limits[TRACTION], motor, &mut sum));
        if F::MOTOR_BRAKE {
            add(self.eliminate::<MOTOR_BRAKE>(step, limits[MOTOR_BRAKE], motor, &mut sum));
        }
        add(self.eliminate::<FRICTION_BRAKE>(step, limits[FRICTION_BRAKE], motor, &mut sum));
        sum.inverse_compliance = self.tie / compliance;

        if F::TOTALS {
            // Negative curvature shrinks the time's whole 2 × 2 block, which so stays positive definite.
            let total = time.by_here.here + 2.0 * time.by_here.next + time.by_next.next;
            let shrink = if curvature < 0.0 && total > 0.0 { positive(1.0 + curvature / total, 1.0) } else { 1.0 };
            sum.own.by_here.here += shrink * time.by_here.here + max(curvature, 0.0);
            sum.own.by_here.next *= shrink;
            sum.own.by_next.next *= shrink;
        } else {
            sum.own.by_here.here += positive(time.by_here.here + curvature, time.by_here.here);
        }
        let is_free = step.ceiling > w;
        let inverse_headroom = if is_free { 1.0 / (step.ceiling - w) } else { 0.0 };
        sum.own.gradient.here += self.barrier * inverse_headroom;
        sum.own.by_here.here += if is_free { step.ceiling_dual * inverse_headroom } else { RIGID };
        sum
    }

    /// Adds one kind of work to `sum`, and returns what it adds to the compliance and to the curvature of the limits.
    ///
    /// The Hessian leaves out margin·L' between θ and w. At the optimum either the margin is 0 or θ is on a
    /// bound, so it does not slow the convergence, and without it the rest is convex.
    #[inline(always)]
    fn eliminate<const KIND: usize>(&self, step: &Step, limit: Taylor, motor: Motor, sum: &mut Expansion) -> [f64; 2] {
        let (sign, share, has_energy) = (SIGNS[KIND], step.shares[KIND], KIND != FRICTION_BRAKE);
        let work = share.value * limit.value;
        let energy = self.energy_of(KIND, motor, work);
        // What one more unit of this work costs, less what it is worth.
        let margin = if has_energy { self.energy * energy.by_work - sign * step.price } else { step.price };
        // Work that is unwanted does not follow its limit. If it did, its barrier would draw w to where the
        // limit is 0, which makes false minima.
        let following = if margin > 0.0 { 0.0 } else { share.value };
        let work_slope = following * limit.slope;
        let stiffness = if has_energy { self.energy * energy.by_work_work } else { 0.0 };
        let newton = share.newton(margin * limit.value, stiffness * limit.value * limit.value, self.barrier);
        let (offset, compliance) = (newton.offset * limit.value, newton.compliance * limit.value * limit.value);
        sum.works[KIND] = Work { newton, limit: limit.value, coupling: 0.0, marginal_energy: 0.0 };
        sum.keep += sign * work_slope;
        sum.residual += sign * (offset - work);
        sum.own.gradient.here += margin * work_slope;
        if has_energy {
            let (own, by_work_w) = (&mut sum.own, self.energy * energy.by_work_w);
            let coupling = stiffness * work_slope + by_work_w;
            let (dragged, by_weight) = (compliance * coupling, compliance * energy.by_work);
            (sum.works[KIND].coupling, sum.works[KIND].marginal_energy) = (coupling, energy.by_work);
            sum.keep -= sign * dragged;
            sum.by_energy += sign * by_weight;
            own.energy += energy.value;
            own.gradient.here += self.energy * energy.by_w - coupling * offset;
            own.gradient.energy += energy.value - energy.by_work * offset;
            own.by_here.here += (coupling + by_work_w) * work_slope + self.energy * energy.by_w_w - dragged * coupling;
            own.by_here.energy += energy.by_w + energy.by_work * (work_slope - dragged);
            own.energy_energy -= by_weight * energy.by_work;
        }
        [compliance, margin * following * limit.curvature]
    }

    /// Sets the shares and the multipliers of `step` to suit its speeds and prices, near the central path.
    #[inline(always)]
    pub fn centred(&self, step: &Step, price_before: f64) -> Step {
        let (state, motor) = (self.terms.at::<true>(self.link, step.w), Motor::at(self.terms.loss, step.w));
        let [traction, by_motor, by_friction] =
            limits::<With<true, true, true>>(self.terms, self.link, &state, motor, 0.0);
        // With no force, a slack starts at √μ in units of the scale, and never beyond a half.
        let softness = (self.barrier / self.inverse_scale).sqrt() + 2.0 * self.barrier;
        let work = self.next_w - step.w + state.resistance;
        let (driving, recovered) = (max(work, 0.0), clamp(-work, 0.0, by_motor.value));
        let (driven, braked) =
            (self.energy_of(TRACTION, motor, driving), self.energy_of(MOTOR_BRAKE, motor, recovered));
        let margins =
            [self.energy * driven.by_work - step.price, self.energy * braked.by_work + step.price, step.price];
        let share = |work: f64, limit: Taylor, margin: f64| {
            Share::centred(work / max(limit.value, f64::MIN_POSITIVE), margin * limit.value, self.barrier, softness)
        };
        let shares = [
            share(driving, traction, margins[TRACTION]),
            share(recovered, by_motor, margins[MOTOR_BRAKE]),
            share(-work - recovered, by_friction, margins[FRICTION_BRAKE]),
        ];
        let slope = price_before
            - step.price * (1.0 - state.resistance_slope)
            - (self.node_time + self.step_time) * state.slowness.powi(3)
            + self.energy * (driven.by_w + braked.by_w)
            + min(margins[TRACTION], 0.0) * traction.slope
            + min(margins[MOTOR_BRAKE], 0.0) * by_motor.slope
            + min(margins[FRICTION_BRAKE], 0.0) * by_friction.slope;
        let headroom = step.w * max(clearance(self.barrier, -slope * step.w, softness), 4.0 * f64::EPSILON);
        let is_free = step.ceiling > step.w;
        let w = if is_free { min(step.w, step.ceiling - headroom) } else { step.w };
        Step { w, ceiling_dual: if is_free { self.barrier / (step.ceiling - w) } else { 0.0 }, shares, ..*step }
    }
}

impl Expansion {
    /// Eliminates the price too.
    #[inline(always)]
    pub fn element(&self) -> Element {
        let mut element = self.own;
        let stiffness = self.inverse_compliance;
        let (by_here, by_energy) = (-self.keep * stiffness, self.by_energy * stiffness);
        element.gradient.here += by_here * self.residual;
        element.gradient.next += stiffness * self.residual;
        element.gradient.energy += by_energy * self.residual;
        element.by_here.here -= by_here * self.keep;
        element.by_here.next += by_here;
        element.by_here.energy += by_here * self.by_energy;
        element.by_next.next += stiffness;
        element.by_next.energy = by_energy;
        element.energy_energy += by_energy * self.by_energy;
        element
    }

    /// `step` after Newton's step, given the `change` of what it couples.
    #[inline(always)]
    pub fn advanced<F: Features>(&self, step: &Step, change: Coupled, damping: Damping) -> (Step, Progress) {
        let by_weight = if F::TOTALS { self.by_energy * change.energy } else { 0.0 };
        let price_change =
            (change.next - self.keep * change.here + by_weight + self.residual) * self.inverse_compliance;
        let mut next = Step { price: step.price + damping.length * price_change, ..*step };

        let is_free = step.ceiling > step.w;
        let inverse = if is_free { 1.0 / ((step.ceiling - step.w) * step.w) } else { 0.0 };
        let (inverse_headroom, inverse_w) = (inverse * step.w, inverse * (step.ceiling - step.w));
        next.w = advanced_w(step.w, step.ceiling, damping.length * change.here);
        let rise = min(-change.here, (1.0 - LEAST_W_SHARE) * step.w) * inverse_headroom;
        next.ceiling_dual = damping.next_dual(step.ceiling_dual, inverse_headroom, rise);
        let mut progress = Progress {
            complementarity: (next.ceiling - next.w) * next.ceiling_dual,
            moved: change.here.abs() * inverse_w,
            circle_error: if F::BENDS { change.here * change.here * self.circle_curvature } else { 0.0 },
            fall: -rise,
            clipped: 0.0,
        };
        macro_rules! advance {
            ($kind:expr) => {
                let work = self.works[$kind];
                let by_weight = if F::TOTALS { work.marginal_energy * change.energy } else { 0.0 };
                let slope_change = work.limit * (work.coupling * change.here - SIGNS[$kind] * price_change + by_weight);
                let share_step = -work.newton.offset - work.newton.compliance * slope_change;
                let (share, own) = step.shares[$kind].advanced(share_step, damping);
                (next.shares[$kind], progress) = (share, progress.and(own));
            };
        }
        advance!(TRACTION);
        if F::MOTOR_BRAKE {
            advance!(MOTOR_BRAKE);
        }
        advance!(FRICTION_BRAKE);
        (next, progress)
    }
}

/// The curvature to use in place of the true one, where the time alone has `of_time`.
#[inline(always)]
fn positive(curvature: f64, of_time: f64) -> f64 {
    max(max(curvature, LEAST_CURVATURE * of_time), -MIRRORED * curvature)
}

/// `w` after `change`, kept clear of 0 and of its ceiling.
#[inline(always)]
pub fn advanced_w(w: f64, ceiling: f64, change: f64) -> f64 {
    let moved = w + clamp(change, (LEAST_W_SHARE - 1.0) * w, (1.0 - KEPT) * (ceiling - w));
    if ceiling > w { min(moved, ceiling * (1.0 - 2.0 * f64::EPSILON)) } else { w }
}
