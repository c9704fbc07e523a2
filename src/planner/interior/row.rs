//! One step of each of a block's segments, and the way back through it: Newton's step is substituted, and taken.

use multiversion::multiversion;

use super::barrier::{ProgressLanes, raise};
use super::circle::{Circle, CircleLanes};
use super::element::{Coupled, CoupledLanes, Step, StepLanes};
use super::given::Iteration;
use super::share;
use super::work::{FRICTION_BRAKE, MOTOR_BRAKE, TRACTION};
use crate::planner::lanewise::{LANES, Lanes, Lanewise};

/// The variables, and what elimination leaves for the way back.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub struct Row {
    pub steps: StepLanes,
    /// dw = −(offset + by_next·dw' + by_left·dw_left).
    pub offset: Lanes,
    pub by_next: Lanes,
    pub by_left: Lanes,
    /// dy = stiffness·(dw' − keep·dw + residual).
    pub stiffness: Lanes,
    pub keep: Lanes,
    pub residual: Lanes,
    /// The [`Response`](super::work::Response) of each share. That of friction does not depend on w.
    pub share_offsets: [Lanes<f32>; 3],
    pub shares_by_price: [Lanes<f32>; 3],
    pub shares_by_w: [Lanes<f32>; 2],
}

/// What the changes dp and dτ of the weights add to each formula of a [`Row`]. Only running totals need it.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub struct ByWeights {
    pub w_by_energy: Lanes,
    pub w_by_time: Lanes,
    pub balance_by_energy: Lanes,
    pub shares_by_energy: [Lanes<f32>; 2],
}

/// Takes Newton's step, and adds how it went to `progress`. `left` is the change of each segment's first w.
/// `change` comes as that of the row after this one, and is left as this row's.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn advance<const TOTALS: bool>(
    iteration: &Iteration,
    row: &mut Row,
    by_weights: &ByWeights,
    circles: Option<&mut CircleLanes>,
    left: &Lanes,
    change: &mut CoupledLanes,
    progress: &mut ProgressLanes,
) {
    let (damping, mut price_change) = (iteration.damping, Lanes::default());
    for i in 0..LANES {
        let Coupled { here: next, energy, time, .. } = Coupled::get(change, i);
        let mut offset = row.offset[i] + row.by_next[i] * next + row.by_left[i] * left[i];
        let mut residual = row.residual[i];
        if TOTALS {
            offset += by_weights.w_by_energy[i] * energy + by_weights.w_by_time[i] * time;
            residual += by_weights.balance_by_energy[i] * energy;
        }
        (change.here[i], change.next[i]) = (-offset, next);
        price_change[i] = row.stiffness[i] * (next + row.keep[i] * offset + residual);
    }
    for i in 0..LANES {
        let (step, own) = Step::get(&row.steps, i).advanced(change.here[i], price_change[i], damping);
        step.put(&mut row.steps, i);
        raise(&mut progress.moved[i], own.moved);
        raise(&mut progress.fall[i], own.fall);
    }
    row.advance_share::<TRACTION, TOTALS>(damping.length, by_weights, change, &price_change, progress);
    if iteration.terms.regen > 0.0 {
        row.advance_share::<MOTOR_BRAKE, TOTALS>(damping.length, by_weights, change, &price_change, progress);
    }
    row.advance_share::<FRICTION_BRAKE, TOTALS>(damping.length, by_weights, change, &price_change, progress);
    if let Some(circles) = circles {
        for i in 0..LANES {
            let (circle, own) = Circle::get(circles, i).advanced(Coupled::get(change, i), damping);
            circle.put(circles, i);
            raise(&mut progress.fall[i], own.fall);
            raise(&mut progress.circle_error[i], own.circle_error * iteration.inverse_scale);
        }
    }
}

impl Row {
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
            let (share, own) = share::advanced(self.steps.shares[KIND][i], f64::from(rate), length);
            self.steps.shares[KIND][i] = share;
            raise(&mut progress.fall[i], own.fall);
            raise(&mut progress.clipped[i], own.clipped);
        }
    }
}
