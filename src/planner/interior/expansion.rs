//! The way forward through a row: its steps are expanded to second order, and eliminated.
//!
//! The work is cut into short loops over the lanes. The processor overlaps the turns of those, where in one long loop
//! it would wait for each division.

use multiversion::multiversion;

use super::circle::{Circle, CircleLanes};
use super::element::{Balance, BalanceLanes, Context, Cost, CostLanes, Element, ElementLanes, Step};
use super::front::Front;
use super::given::Given;
use super::limits::{Features, Taylor, TaylorLanes, With, limits};
use super::row::{ByWeights, Row};
use super::work::{FRICTION_BRAKE, MOTOR_BRAKE, Response, TRACTION, Work};
use crate::planner::full::link::{Speed, SpeedLanes};
use crate::planner::lanewise::{LANES, Lanes, Lanewise};
use crate::vehicle::Motor;

/// Adds `row` to the `front`, which is `None` before the first. What the way back needs is left in the row.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn eliminate<const TOTALS: bool>(
    given: &Given,
    row: &mut Row,
    by_weights: &mut ByWeights,
    circles: Option<&mut CircleLanes>,
    expansion: &mut Expansion,
    front: &mut Option<Front>,
) {
    // The compiler makes vector code only if it knows that these can always be read.
    let given = &Given { iteration: &{ *given.iteration }, ..*given };
    expansion.eliminate::<TOTALS>(given, row, by_weights);
    if let Some(circles) = circles {
        for i in 0..LANES {
            let (mut circle, mut element) = (Circle::get(circles, i), Element::get(&expansion.elements, i));
            circle.eliminate(&given.context(i), row.steps.w[i], Taylor::get(&expansion.resistance, i), &mut element);
            circle.put(circles, i);
            element.put(&mut expansion.elements, i);
        }
    }
    match front {
        None => *front = Some(Front::of(&expansion.elements)),
        Some(front) => front.join::<TOTALS>(&expansion.elements, row, by_weights),
    }
}

/// What one loop hands to the next.
#[derive(Default)]
pub struct Expansion {
    speeds: SpeedLanes,
    motor_root: Lanes,
    motor_inverse_root: Lanes,
    resistance: TaylorLanes,
    limits: [TaylorLanes; 3],
    balance: BalanceLanes,
    cost: CostLanes,
    elements: ElementLanes,
}

impl Expansion {
    #[inline(always)]
    fn motor(&self, given: &Given, i: usize) -> Motor {
        let coefficient = given.iteration.terms.loss;
        Motor { coefficient, root: self.motor_root[i], inverse_root: self.motor_inverse_root[i] }
    }

    /// All that depends on w alone.
    #[inline(always)]
    fn find_forces(&mut self, given: &Given, w: &Lanes) {
        let terms = &given.iteration.terms;
        match (terms.regen > 0.0, terms.comfort_gain.min(terms.comfort_loss) < f64::INFINITY) {
            _ if given.iteration.rounding > 0.0 => self.find_forces_with::<With<true, true, true>>(given, w),
            (true, true) => self.find_forces_with::<With<true, true, false>>(given, w),
            (true, false) => self.find_forces_with::<With<true, false, false>>(given, w),
            (false, _) => self.find_forces_with::<With<false, true, false>>(given, w),
        }
    }

    #[inline(always)]
    fn find_forces_with<F: Features>(&mut self, given: &Given, w: &Lanes) {
        for i in 0..LANES {
            let motor = Motor::at(given.iteration.terms.loss, w[i]);
            (self.motor_root[i], self.motor_inverse_root[i]) = (motor.root, motor.inverse_root);
            Speed::of(w[i]).put(&mut self.speeds, i);
        }
        for i in 0..LANES {
            let (context, speed) = (given.context(i), Speed::get(&self.speeds, i));
            let Context { terms, link, .. } = context;
            let state = terms.at_speed::<false>(link, w[i], speed);
            Taylor::of_resistance(&state).put(&mut self.resistance, i);
            limits::<F>(terms, link, &state, self.motor(given, i), context.rounding).put(&mut self.limits, i);
        }
    }

    /// Leaves each step's share of Newton's system in `elements`.
    #[inline(always)]
    fn eliminate<const TOTALS: bool>(&mut self, given: &Given, row: &mut Row, by_weights: &mut ByWeights) {
        self.find_forces(given, &row.steps.w);
        self.eliminate_work::<TRACTION, TOTALS>(given, row, by_weights);
        if given.iteration.terms.regen > 0.0 {
            self.eliminate_work::<MOTOR_BRAKE, TOTALS>(given, row, by_weights);
        }
        self.eliminate_work::<FRICTION_BRAKE, TOTALS>(given, row, by_weights);
        if TOTALS {
            for i in 0..LANES {
                given.context(i).time::<true>(Speed::get(&self.speeds, i)).put(&mut self.elements, i);
            }
        }
        for i in 0..LANES {
            let context = given.context(i);
            let time = if TOTALS {
                Element::get(&self.elements, i)
            } else {
                context.time::<false>(Speed::get(&self.speeds, i))
            };
            let (cost, balance) = (Cost::get(&self.cost, i), Balance::get(&self.balance, i));
            context.element::<TOTALS>(&Step::get(&row.steps, i), time, cost, balance).put(&mut self.elements, i);
            (row.stiffness[i], row.keep[i], row.residual[i]) =
                (context.tie / balance.compliance, balance.keep, balance.residual);
            if TOTALS {
                by_weights.balance_by_energy[i] = balance.by_energy;
            }
        }
    }

    #[inline(always)]
    fn eliminate_work<const KIND: usize, const TOTALS: bool>(
        &mut self,
        given: &Given,
        row: &mut Row,
        by_weights: &mut ByWeights,
    ) {
        for i in 0..LANES {
            let (context, step) = (given.context(i), Step::get(&row.steps, i));
            let (limit, resistance) = (Taylor::get(&self.limits[KIND], i), Taylor::get(&self.resistance, i));
            let work = Work::<KIND>::new(&context, step.shares[KIND], step.price, limit, self.motor(given, i));
            let (cost, balance) = match KIND {
                TRACTION => (Cost::of_coasting(step.price, resistance), context.coasting_balance(step.w, resistance)),
                _ => (Cost::get(&self.cost, i), Balance::get(&self.balance, i)),
            };
            work.add_to_cost::<TOTALS>(cost, context.energy).put(&mut self.cost, i);
            work.add_to_balance::<TOTALS>(balance).put(&mut self.balance, i);
            let Response { offset, by_price, by_w, by_weight } = work.response();
            (row.share_offsets[KIND][i], row.shares_by_price[KIND][i]) = (offset, by_price);
            if KIND != FRICTION_BRAKE {
                row.shares_by_w[KIND][i] = by_w;
                if TOTALS {
                    by_weights.shares_by_energy[KIND][i] = by_weight;
                }
            }
        }
    }
}
