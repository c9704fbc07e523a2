//! The way forward through a row: its steps are expanded to second order, and eliminated.
//!
//! The work is cut into short loops over the lanes. The processor overlaps the turns of those, where in one long loop
//! it would wait for each division.

use multiversion::multiversion;

use super::front::NarrowFront;
use super::given::Given;
use super::row::{BlockRow, ByWeights, JerkRow, Optional};
use super::wide_front::WideFront;
use crate::planner::full::features::{Exact, Features, With};
use crate::planner::full::link::{Link, Speed, SpeedLanes};
use crate::planner::interior::step::circle::{Circle, CircleLanes};
use crate::planner::interior::step::element::{
    Balance, BalanceLanes, Cost, CostLanes, StepContext, StepElement, StepElementLanes, StepVariables,
};
use crate::planner::interior::step::jerk::{Jerk, JerkLanes};
use crate::planner::interior::step::limits::{Taylor, TaylorLanes, limits};
use crate::planner::interior::step::linear::{Change, Floor};
use crate::planner::interior::step::work::{FRICTION_BRAKE, MOTOR_BRAKE, Response, TRACTION, WorkTerm};
use crate::planner::parallel::lanewise::{LANES, Lanes, Lanewise};
use crate::vehicle::{Motor, SpeedLoss};

/// What the elimination of a block's rows has come to.
#[derive(Debug, Clone, Copy, Default)]
#[allow(clippy::large_enum_variant)]
pub enum Eliminated {
    #[default]
    Nothing,
    Narrow(NarrowFront),
    Wide(WideFront),
}

impl Eliminated {
    #[inline(always)]
    fn join_narrow<const TOTALS: bool>(
        &mut self,
        steps: &StepElementLanes,
        row: &mut BlockRow,
        by_weights: &mut ByWeights,
    ) {
        match self {
            Self::Narrow(front) => front.join::<TOTALS>(steps, row, by_weights),
            _ => *self = Self::Narrow(NarrowFront::of(steps)),
        }
    }
}

/// Adds `row` to the `front`. What the way back needs is left in the row.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn eliminate<const TOTALS: bool>(
    given: &Given,
    row: &mut BlockRow,
    by_weights: &mut ByWeights,
    optional: Optional,
    expansion: &mut Expansion,
    front: &mut Eliminated,
) {
    // The compiler makes vector code only if it knows that these can always be read.
    let given = &Given { iteration: &{ *given.iteration }, ..*given };
    expansion.eliminate_works::<TOTALS>(given, row, by_weights);
    if optional.floors.is_some() || optional.changes.is_some() || optional.jerks.is_some() {
        return eliminate_with_comfort::<TOTALS>(given, row, by_weights, optional, expansion, front);
    }
    expansion.eliminate_prices::<TOTALS>(given, row, by_weights, optional.circles);
    expansion.lengthen(given);
    front.join_narrow::<TOTALS>(&expansion.elements, row, by_weights);
}

/// The rest of it, for a row with limits of comfort. Kept apart, those cost other rows nothing.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
#[inline(never)]
fn eliminate_with_comfort<const TOTALS: bool>(
    given: &Given,
    row: &mut BlockRow,
    by_weights: &mut ByWeights,
    optional: Optional,
    expansion: &mut Expansion,
    front: &mut Eliminated,
) {
    let given = &Given { iteration: &{ *given.iteration }, ..*given };
    let Optional { circles, floors, changes, mut jerks } = optional;
    if let Some(JerkRow { jerks, .. }) = &mut jerks {
        expansion.expand_jerks(given, &row.steps.w, jerks);
    }
    expansion.eliminate_prices::<TOTALS>(given, row, by_weights, circles);
    if let Some(floors) = floors {
        let barrier = given.iteration.damping.barrier;
        expansion.add(floors, |floor: &mut Floor, element, _, i| floor.eliminate(barrier, row.steps.w[i], element));
    }
    expansion.lengthen(given);
    if let Some(changes) = changes {
        expansion.add(changes, |change: &mut Change, element, _, i| {
            change.eliminate(&given.context(i), row.steps.w[i], element);
        });
    }
    match (front, jerks) {
        (Eliminated::Wide(front), Some(jerks)) => {
            expansion.add(&mut jerks.jerks, |jerk: &mut Jerk, element, _, _| jerk.add_to(element));
            front.join::<TOTALS>(&expansion.elements, (row, by_weights, jerks));
        }
        (front, _) => front.join_narrow::<TOTALS>(&expansion.elements, row, by_weights),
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
    elements: StepElementLanes,
}

impl Expansion {
    #[inline(always)]
    fn motor(&self, given: &Given, i: usize) -> Motor {
        Motor { load: given.iteration.terms.loss, root: self.motor_root[i], inverse_root: self.motor_inverse_root[i] }
    }

    /// All that depends on w alone.
    #[inline(always)]
    fn find_forces(&mut self, given: &Given, w: &Lanes) {
        type Rounded = With<true, true, true, true, true>;
        let terms = &given.iteration.terms;
        match (terms.regen > 0.0, terms.comfort_gain.min(terms.comfort_loss) < f64::INFINITY) {
            _ if given.iteration.rounding > 0.0 => {
                self.find_forces_with::<Rounded>(given, w);
                return self.hold_to_curve::<Rounded>(given);
            }
            _ if terms.regen_loss.force_and_power.is_some() => self.find_forces_with::<Exact>(given, w),
            _ if terms.braking_power < f64::INFINITY => {
                self.find_forces_with::<With<true, true, true, false, false>>(given, w)
            }
            (true, true) => self.find_forces_with::<With<true, true, false, false, false>>(given, w),
            (true, false) => self.find_forces_with::<With<true, false, false, false, false>>(given, w),
            (false, _) => self.find_forces_with::<With<false, true, false, false, false>>(given, w),
        }
        self.hold_to_curve::<Exact>(given);
    }

    #[inline(always)]
    fn hold_to_curve<F: Features>(&mut self, given: &Given) {
        let Some(curve) = given.curve else { return };
        for i in 0..LANES {
            let (limit, speed) = (Taylor::get(&self.limits[TRACTION], i), Speed::get(&self.speeds, i));
            limit
                .under::<F>(curve, given.context(i).link, speed, given.iteration.rounding)
                .put(&mut self.limits[TRACTION], i);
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
            let StepContext { terms, link, .. } = context;
            let state = terms.at_speed::<false>(link, w[i], speed);
            Taylor::of_resistance(&state).put(&mut self.resistance, i);
            limits::<F>(terms, link, &state, self.motor(given, i), context.rounding).put(&mut self.limits, i);
        }
    }

    /// Until here, each element is that of a step of the mean length.
    #[inline(always)]
    fn lengthen(&mut self, given: &Given) {
        if given.iteration.is_graded {
            for i in 0..LANES {
                StepElement::get(&self.elements, i).times(given.context(i).link.length).put(&mut self.elements, i);
            }
        }
    }

    /// Lets `add` add a limit of each step to its element. It also gets the step's resistance and its lane.
    #[inline(always)]
    fn add<T: Lanewise>(&mut self, limits: &mut T::Lanes, add: impl Fn(&mut T, &mut StepElement, Taylor, usize)) {
        for i in 0..LANES {
            let (mut limit, mut element) = (T::get(limits, i), StepElement::get(&self.elements, i));
            add(&mut limit, &mut element, Taylor::get(&self.resistance, i), i);
            limit.put(limits, i);
            element.put(&mut self.elements, i);
        }
    }

    #[inline(always)]
    fn expand_jerks(&mut self, given: &Given, w: &Lanes, jerks: &mut JerkLanes) {
        for i in 0..LANES {
            let mut jerk = Jerk::get(jerks, i);
            self.cost.limits_curvature[i] +=
                jerk.expand(&given.context(i), [given.before_w[i], w[i]], self.speeds.slowness[i]);
            jerk.put(jerks, i);
        }
    }

    #[inline(always)]
    fn eliminate_works<const TOTALS: bool>(&mut self, given: &Given, row: &mut BlockRow, by_weights: &mut ByWeights) {
        self.find_forces(given, &row.steps.w);
        let terms = &given.iteration.terms;
        match terms.loss.force_and_power {
            Some(_) => self.eliminate_work::<TRACTION, TOTALS, true>(given, row, by_weights),
            None => self.eliminate_work::<TRACTION, TOTALS, false>(given, row, by_weights),
        }
        match terms.regen_loss.force_and_power {
            _ if terms.regen == 0.0 => {}
            Some(_) => self.eliminate_work::<MOTOR_BRAKE, TOTALS, true>(given, row, by_weights),
            None => self.eliminate_work::<MOTOR_BRAKE, TOTALS, false>(given, row, by_weights),
        }
        self.eliminate_work::<FRICTION_BRAKE, TOTALS, false>(given, row, by_weights);
        if terms.speed_loss != SpeedLoss::default() {
            for i in 0..LANES {
                let loss = terms.speed_loss.at(row.steps.w[i]);
                Cost::get(&self.cost, i).with_speed_loss(loss, given.borders.energy[i]).put(&mut self.cost, i);
            }
        }
    }

    /// Leaves each step's share of Newton's system in `elements`.
    #[inline(always)]
    fn eliminate_prices<const TOTALS: bool>(
        &mut self,
        given: &Given,
        row: &mut BlockRow,
        by_weights: &mut ByWeights,
        circles: Option<&mut CircleLanes>,
    ) {
        if TOTALS {
            for i in 0..LANES {
                given.context(i).time::<true>(Speed::get(&self.speeds, i)).put(&mut self.elements, i);
            }
        }
        for i in 0..LANES {
            let context = given.context(i);
            let time = if TOTALS {
                StepElement::get(&self.elements, i)
            } else {
                context.time::<false>(Speed::get(&self.speeds, i))
            };
            let (cost, balance) = (Cost::get(&self.cost, i), Balance::get(&self.balance, i));
            context
                .element::<TOTALS>(&StepVariables::get(&row.steps, i), time, cost, balance)
                .put(&mut self.elements, i);
            let Link { length, per_length, .. } = context.link;
            (row.inverse_pivot[i], row.keep[i], row.residual[i]) =
                (context.tie / balance.pivot * per_length, length * balance.keep, length * balance.residual);
            if TOTALS {
                by_weights.balance_by_energy[i] = length * balance.by_energy;
            }
        }
        if let Some(circles) = circles {
            self.add(
                circles,
                #[inline(always)]
                |circle: &mut Circle, element, resistance, i| {
                    circle.eliminate(&given.context(i), row.steps.w[i], resistance, element);
                },
            );
        }
    }

    #[inline(always)]
    fn eliminate_work<const KIND: usize, const TOTALS: bool, const RICH_LOSS: bool>(
        &mut self,
        given: &Given,
        row: &mut BlockRow,
        by_weights: &mut ByWeights,
    ) {
        for i in 0..LANES {
            let (context, step) = (given.context(i), StepVariables::get(&row.steps, i));
            let (limit, resistance) = (Taylor::get(&self.limits[KIND], i), Taylor::get(&self.resistance, i));
            let mut motor = context.motor_for::<KIND>(self.motor(given, i));
            motor.load.force_and_power = RICH_LOSS.then_some(motor.load.force_and_power.unwrap_or_default());
            let work = WorkTerm::<KIND>::new(&context, step.shares[KIND], step.price, limit, motor);
            let (cost, balance) = match KIND {
                TRACTION => {
                    (context.coasting_cost(step.price, resistance), context.coasting_balance(step.w, resistance))
                }
                _ => (Cost::get(&self.cost, i), Balance::get(&self.balance, i)),
            };
            work.add_to_cost::<TOTALS>(cost, context.energy_weight).put(&mut self.cost, i);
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
