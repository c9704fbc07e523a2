//! One step of each of a block's segments, and the way back through it: Newton's step is substituted, and taken.

use multiversion::multiversion;

use super::given::Iteration;
use crate::planner::interior::barrier::{Progress, ProgressLanes, raise};
use crate::planner::interior::step::circle::{Circle, CircleLanes};
use crate::planner::interior::step::element::{Coupled, CoupledLanes, StepVariables, StepVariablesLanes};
use crate::planner::interior::step::jerk::{Jerk, JerkLanes};
use crate::planner::interior::step::linear::{Change, ChangeLanes, Floor, FloorLanes};
use crate::planner::interior::step::share;
use crate::planner::interior::step::work::{FRICTION_BRAKE, MOTOR_BRAKE, TRACTION};
use crate::planner::interior::system::reduced::UNKNOWNS;
use crate::planner::parallel::lanewise::{LANES, Lanes, Lanewise};

/// The variables, and what elimination leaves for the way back.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub struct BlockRow {
    pub steps: StepVariablesLanes,
    /// dw = −(offset + by_next·dw' + by_left·dw_left).
    pub offset: Lanes,
    pub by_next: Lanes,
    pub by_left: Lanes,
    /// dy = inverse_pivot·(dw' − keep·dw + residual).
    pub inverse_pivot: Lanes,
    pub keep: Lanes,
    pub residual: Lanes,
    /// The [`Response`](crate::planner::interior::step::work::Response) of each share. That of friction does not depend on w.
    pub share_offsets: [Lanes<f32>; 3],
    pub shares_by_price: [Lanes<f32>; 3],
    pub shares_by_w: [Lanes<f32>; 2],
}

/// What the changes dp and dτ of the weights add to each formula of a [`BlockRow`]. Only running totals need it.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub struct ByWeights {
    pub w_by_energy: Lanes,
    pub w_by_time: Lanes,
    pub balance_by_energy: Lanes,
    pub shares_by_energy: [Lanes<f32>; 2],
}

/// With a limit on jerk, a [`BlockRow`]'s formula is for dw₋ in place of dw, and has two more terms.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub struct JerkRow {
    pub jerks: JerkLanes,
    pub by_here: Lanes,
    pub by_before_left: Lanes,
}

/// The limits that a row may lack.
pub struct Optional<'a> {
    pub circles: Option<&'a mut CircleLanes>,
    pub floors: Option<&'a mut FloorLanes>,
    pub changes: Option<&'a mut ChangeLanes>,
    pub jerks: Option<&'a mut JerkRow>,
}

/// Newton's step as it is substituted back, row by row.
pub struct Substitution {
    /// At the row that was done last.
    change: CoupledLanes,
    before: Lanes,
    /// At the start of each segment.
    left: Lanes,
    before_left: Lanes,
}

impl Substitution {
    pub fn new([left, right, energy, time, before_left, before_right]: [Lanes; UNKNOWNS]) -> Self {
        Self {
            change: CoupledLanes { here: right, next: right, energy, time },
            before: before_right,
            left,
            before_left,
        }
    }

    /// Goes back to `row`, and gives the change of its prices.
    #[inline(always)]
    fn go_back<const TOTALS: bool>(
        &mut self,
        row: &BlockRow,
        by_weights: &ByWeights,
        jerks: Option<&JerkRow>,
    ) -> Lanes {
        let Self { change, before, left, before_left } = self;
        let mut price_change = Lanes::default();
        for i in 0..LANES {
            let Coupled { here: next, energy, time, .. } = Coupled::get(change, i);
            let mut offset = row.offset[i] + row.by_next[i] * next + row.by_left[i] * left[i];
            let mut residual = row.residual[i];
            if TOTALS {
                offset += by_weights.w_by_energy[i] * energy + by_weights.w_by_time[i] * time;
                residual += by_weights.balance_by_energy[i] * energy;
            }
            let mut here = -offset;
            if let Some(jerks) = jerks {
                here = before[i];
                before[i] = -offset - jerks.by_here[i] * here - jerks.by_before_left[i] * before_left[i];
            }
            (change.here[i], change.next[i]) = (here, next);
            price_change[i] = row.inverse_pivot[i] * (next - row.keep[i] * here + residual);
        }
        price_change
    }
}

/// Takes Newton's step, and adds how it went to `progress`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn advance<const TOTALS: bool>(
    iteration: &Iteration,
    row: &mut BlockRow,
    by_weights: &ByWeights,
    optional: Optional,
    substitution: &mut Substitution,
    progress: &mut ProgressLanes,
) {
    let Optional { circles, floors, changes, jerks } = optional;
    // Each arm becomes a loop of its own.
    let price_change = match jerks.as_deref() {
        Some(jerks) => substitution.go_back::<TOTALS>(row, by_weights, Some(jerks)),
        None => substitution.go_back::<TOTALS>(row, by_weights, None),
    };
    let (damping, change) = (iteration.damping, &substitution.change);
    if let Some(floors) = floors {
        advance_each(floors, progress, |floor: Floor, i| floor.advanced(row.steps.w[i], change.here[i], damping));
    }
    for i in 0..LANES {
        let (step, step_progress) =
            StepVariables::get(&row.steps, i).advanced(change.here[i], price_change[i], damping);
        step.put(&mut row.steps, i);
        raise(&mut progress.moved[i], step_progress.moved);
        raise(&mut progress.fall[i], step_progress.fall);
    }
    row.advance_share::<TRACTION, TOTALS>(damping.length, by_weights, change, &price_change, progress);
    if iteration.terms.regen > 0.0 {
        row.advance_share::<MOTOR_BRAKE, TOTALS>(damping.length, by_weights, change, &price_change, progress);
    }
    row.advance_share::<FRICTION_BRAKE, TOTALS>(damping.length, by_weights, change, &price_change, progress);
    if let Some(circles) = circles {
        advance_each(circles, progress, |circle: Circle, i| {
            let (circle, circle_progress) = circle.advanced(Coupled::get(change, i), damping);
            let circle_error = circle_progress.circle_error * iteration.inverse_scale;
            (circle, Progress { circle_error, ..circle_progress })
        });
    }
    if let Some(changes) = changes {
        advance_each(changes, progress, |limit: Change, i| limit.advanced(Coupled::get(change, i), damping));
    }
    if let Some(JerkRow { jerks, .. }) = jerks {
        advance_each(jerks, progress, |jerk: Jerk, i| {
            jerk.advanced([substitution.before[i], change.here[i], change.next[i]], damping)
        });
    }
}

#[inline(always)]
fn advance_each<T: Lanewise>(
    limits: &mut T::Lanes,
    progress: &mut ProgressLanes,
    advanced: impl Fn(T, usize) -> (T, Progress),
) {
    for i in 0..LANES {
        let (limit, limit_progress) = advanced(T::get(limits, i), i);
        limit.put(limits, i);
        raise(&mut progress.fall[i], limit_progress.fall);
        raise(&mut progress.clipped[i], limit_progress.clipped);
        raise(&mut progress.circle_error[i], limit_progress.circle_error);
    }
}

impl BlockRow {
    #[inline(always)]
    fn advance_share<const KIND: usize, const TOTALS: bool>(
        &mut self,
        length: f64,
        by_weights: &ByWeights,
        change: &CoupledLanes,
        price_change: &Lanes,
        progress: &mut ProgressLanes,
    ) {
        for i in 0..LANES {
            let mut rate = self.share_offsets[KIND][i] + self.shares_by_price[KIND][i] * price_change[i] as f32;
            if KIND != FRICTION_BRAKE {
                rate += self.shares_by_w[KIND][i] * change.here[i] as f32;
                if TOTALS {
                    rate += by_weights.shares_by_energy[KIND][i] * change.energy[i] as f32;
                }
            }
            let (share, share_progress) = share::advanced(self.steps.shares[KIND][i], f64::from(rate), length);
            self.steps.shares[KIND][i] = share;
            raise(&mut progress.fall[i], share_progress.fall);
            raise(&mut progress.clipped[i], share_progress.clipped);
        }
    }
}
