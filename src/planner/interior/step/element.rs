//! One step of the road in Newton's system: its shares and its price are eliminated, which leaves its two speeds.

use super::limits::Taylor;
use crate::planner::full::link::{Link, Speed, Terms};
use crate::planner::interior::barrier::{Damping, Progress};
use crate::planner::interior::constants::{
    KEPT, LEAST_CURVATURE, LEAST_W_SHARE, MIRRORED, PINNING_CURVATURE, REGULARISATION,
};
use crate::planner::parallel::lanes::{clamp, max, min};
use crate::planner::parallel::lanewise::lanewise;

lanewise! {
    /// The variables of a step, which include those of its first node.
    pub struct StepVariables in StepVariablesLanes {
        pub w: f64,
        /// The bound U on w. A node that cannot move has w = U.
        pub ceiling: f64,
        pub ceiling_dual: f64,
        pub price: f64,
        pub shares: [f64; 3],
    }
}

/// All that is given for a step. Costs are in J/h, and work in J/kg.
#[derive(Debug, Clone, Copy)]
pub struct StepContext<'a> {
    pub terms: &'a Terms,
    pub link: Link,
    pub next_w: f64,
    /// α, τ and p.
    pub node_time: f64,
    pub step_time: f64,
    pub energy_weight: f64,
    /// 0 where the price is given and the balance of work need not hold, and else 1.
    pub tie: f64,
    pub barrier: f64,
    /// One over a typical cost of a step.
    pub inverse_scale: f64,
    /// The width of a rounded corner between two limits, as a share of them.
    pub rounding: f64,
    /// Added to the curvature by w, over (2w)². It shortens the step, and leaves the optimum where it is.
    pub restraint: f64,
    pub least_product: f64,
}

lanewise! {
    /// A value for each unknown that a step couples: w, the next w, and the weights p and τ.
    pub struct Coupled in CoupledLanes {
        pub here: f64,
        pub next: f64,
        pub energy: f64,
        pub time: f64,
    }
}

lanewise! {
    /// The step's share of Newton's system. The Hessian is symmetric, so its first two rows and one more entry give it all.
    pub struct StepElement in StepElementLanes {
        pub gradient: Coupled,
        pub by_here: Coupled,
        pub by_next: Coupled,
        pub energy_energy: f64,
        /// e, as the shares are now.
        pub energy: f64,
    }
}

lanewise! {
    /// The balance of work, to first order: pivot·dy = dw'/length − keep·dw + by_energy·dp + residual.
    pub struct Balance in BalanceLanes {
        pub pivot: f64,
        pub keep: f64,
        pub by_energy: f64,
        pub residual: f64,
    }
}

lanewise! {
    /// What the work adds to the Lagrangian at a fixed price y, with its derivatives by w.
    pub struct Cost in CostLanes {
        pub slope: f64,
        pub curvature: f64,
        /// That of the resistance and the limits, which unlike the rest may be negative.
        pub limits_curvature: f64,
        /// e as the shares are now, and after their own step. Then how it follows w and p.
        pub energy: f64,
        pub next_energy: f64,
        pub energy_by_w: f64,
        pub energy_by_weight: f64,
    }
}

impl StepElement {
    #[inline(always)]
    pub fn times(self, factor: f64) -> Self {
        let times = |Coupled { here, next, energy, time }| Coupled {
            here: factor * here,
            next: factor * next,
            energy: factor * energy,
            time: factor * time,
        };
        Self {
            gradient: times(self.gradient),
            by_here: times(self.by_here),
            by_next: times(self.by_next),
            energy_energy: factor * self.energy_energy,
            energy: factor * self.energy,
        }
    }
}

impl StepContext<'_> {
    /// For a term that is of the whole step. All others are of a step of the mean length, and then lengthened.
    #[inline(always)]
    pub fn of_whole_step(&self) -> Self {
        let Link { length, per_length, .. } = self.link;
        Self {
            barrier: length * self.barrier,
            least_product: length * self.least_product,
            inverse_scale: per_length * self.inverse_scale,
            ..*self
        }
    }

    /// The balance before any work is added.
    #[inline(always)]
    pub fn coasting_balance(&self, w: f64, resistance: Taylor) -> Balance {
        let size = (w + self.next_w) * self.link.per_length;
        Balance {
            pivot: REGULARISATION * self.inverse_scale * size * size,
            keep: self.link.per_length - resistance.slope,
            by_energy: 0.0,
            residual: self.link.work(w, self.next_w, resistance.value),
        }
    }

    /// The same for the cost.
    #[inline(always)]
    pub fn coasting_cost(&self, price: f64, resistance: Taylor) -> Cost {
        let slope = price * (resistance.slope - self.link.per_length);
        Cost { slope, limits_curvature: price * resistance.curvature, ..Cost::default() }
    }

    /// The terms of time alone.
    #[inline(always)]
    pub fn time<const TOTALS: bool>(&self, Speed { speed, slowness }: Speed) -> StepElement {
        let mut time = StepElement::default();
        let square = slowness * slowness;
        time.gradient.here = -self.node_time * slowness * square;
        time.by_here.here = square * (self.restraint * square - 3.0 * time.gradient.here);
        if TOTALS {
            // t = 2/(v + v'), and dv/dw = 1/v.
            let next = Speed::of(self.next_w);
            let inverse_sum = 1.0 / (speed + next.speed);
            let by_speed = -2.0 * inverse_sum * inverse_sum;
            let (slope, next_slope) = (by_speed * slowness, by_speed * next.slowness);
            time.gradient.time = 2.0 * inverse_sum;
            time.gradient.here += self.step_time * slope;
            time.gradient.next = self.step_time * next_slope;
            time.by_here.time = slope;
            time.by_next.time = next_slope;
            // Where time has a price below 0, its curvature is negative too.
            let bending = max(self.step_time, -MIRRORED * self.step_time);
            time.by_here.here -= bending * slope * slowness * (2.0 * inverse_sum + slowness);
            time.by_here.next = -bending * slope * next.slowness * 2.0 * inverse_sum;
            time.by_next.next = -bending * next_slope * next.slowness * (2.0 * inverse_sum + next.slowness);
        }
        time
    }

    /// Adds the work and the ceiling to the terms of `time`, and eliminates the price.
    #[inline(always)]
    pub fn element<const TOTALS: bool>(
        &self,
        step: &StepVariables,
        time: StepElement,
        cost: Cost,
        balance: Balance,
    ) -> StepElement {
        let (mut element, curvature) = (time, cost.limits_curvature);
        if TOTALS {
            // Negative curvature shrinks the time's whole 2 × 2 block, which so stays positive definite.
            let total = time.by_here.here + 2.0 * time.by_here.next + time.by_next.next;
            let shrink = if curvature < 0.0 && total > 0.0 { positive(1.0 + curvature / total, 1.0) } else { 1.0 };
            element.by_here.here = shrink * time.by_here.here + max(curvature, 0.0);
            element.by_here.next *= shrink;
            element.by_next.next *= shrink;
        } else {
            element.by_here.here = positive(time.by_here.here + curvature, time.by_here.here);
        }
        let is_free = step.ceiling > step.w;
        let inverse_headroom = if is_free { 1.0 / (step.ceiling - step.w) } else { 0.0 };
        element.gradient.here += cost.slope + self.barrier * inverse_headroom;
        element.by_here.here +=
            cost.curvature + if is_free { step.ceiling_dual * inverse_headroom } else { PINNING_CURVATURE };

        let inverse_pivot = self.tie / balance.pivot;
        let (by_here, per_length) = (-balance.keep * inverse_pivot, self.link.per_length);
        element.gradient.here += by_here * balance.residual;
        element.gradient.next += per_length * (step.price + inverse_pivot * balance.residual);
        element.by_here.here -= by_here * balance.keep;
        element.by_here.next += per_length * by_here;
        element.by_next.next += per_length * per_length * inverse_pivot;
        if TOTALS {
            let by_energy = balance.by_energy * inverse_pivot;
            element.energy = cost.energy;
            element.gradient.energy = cost.next_energy + by_energy * balance.residual;
            element.by_here.energy = cost.energy_by_w + by_here * balance.by_energy;
            element.by_next.energy = per_length * by_energy;
            element.energy_energy = cost.energy_by_weight + by_energy * balance.by_energy;
        }
        element
    }
}

impl StepVariables {
    /// After Newton's step for w, its ceiling's multiplier and y. The shares stay as they are.
    #[inline(always)]
    pub fn advanced(&self, w_change: f64, price_change: f64, damping: Damping) -> (Self, Progress) {
        let (w, ceiling) = (self.w, self.ceiling);
        let inverse = if ceiling > w { 1.0 / ((ceiling - w) * w) } else { 0.0 };
        let (inverse_headroom, inverse_w) = (inverse * w, inverse * (ceiling - w));
        let rise = min(-w_change, (1.0 - LEAST_W_SHARE) * w) * inverse_headroom;
        let next = Self {
            w: advanced_w(w, ceiling, damping.length * w_change),
            ceiling_dual: damping.next_dual(self.ceiling_dual, inverse_headroom, rise),
            price: self.price + damping.length * price_change,
            ..*self
        };
        (next, Progress { moved: w_change.abs() * inverse_w, fall: rise.abs(), ..Progress::default() })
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
    min(moved, max(w, ceiling * (1.0 - 2.0 * f64::EPSILON)))
}
