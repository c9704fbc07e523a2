//! Least squares over a vehicle's parameters, held near a base.
//!
//! ```text
//! minimise  Σ ρ((modelled − measured power over a window)/σ) + Σ ((p − base)/doubt)²
//! ```
//!
//! A window is a minute, over which a logger's lag and coarse heights even out. ρ is Cauchy's loss, so
//! that a bad minute counts for little. σ is estimated from the residuals. Each parameter stays in its range.

use nalgebra::{Cholesky, DMatrix, DVector};
use rayon::prelude::*;

use super::log::{LogStretch, costs};
use super::parameters::{self, Parameter};
use crate::route::median;
use crate::vehicle::Vehicle;

pub const WINDOW_S: f64 = 60.0;
const MOST_STEPS: usize = 30;
/// Errors run on from one window to the next, so about this many count as one.
const WINDOWS_ALIKE: f64 = 4.0;
/// Cauchy's loss is 95 % as efficient as least squares at this many standard deviations.
const CAUCHY_WIDTH: f64 = 2.4;
/// No logger is better than this, in watts for each kg of the vehicle.
const LEAST_NOISE_W_PER_KG: f64 = 0.005;

pub struct VehicleFit {
    pub vehicle: Vehicle,
    /// The standard deviation left in each parameter, as a share of its doubt beforehand.
    pub doubt_left: Vec<f64>,
}

/// `windows` have a measured power throughout.
pub fn fit(base: &Vehicle, windows: &[&[LogStretch]]) -> VehicleFit {
    let parameters = parameters::of(base);
    // The unknowns are the distances from the base, in doubts.
    let start = |parameter: &Parameter| *(parameter.value)(&mut base.clone());
    let (starts, count) = (Vec::from_iter(parameters.iter().map(start)), parameters.len());
    let each = |value: &dyn Fn(usize) -> f64| Vec::from_iter((0..count).map(value));
    let bounds =
        Vec::from_iter((0..count).map(|i| parameters[i].range.map(|end| (end - starts[i]) / parameters[i].doubt)));
    let inside = |x: Vec<f64>| each(&|i| x[i].max(bounds[i][0]).min(bounds[i][1]));
    let vehicle = |x: &[f64]| {
        let mut vehicle = base.clone();
        parameters
            .iter()
            .enumerate()
            .for_each(|(i, parameter)| *(parameter.value)(&mut vehicle) = starts[i] + x[i] * parameter.doubt);
        vehicle
    };
    let residuals = |x: &[f64]| residuals_w(&vehicle(x), windows);

    let (mut x, mut curvature) = (inside(vec![0.0; count]), DMatrix::<f64>::identity(count, count));
    for _ in 0..MOST_STEPS {
        let here = residuals(&x);
        let noise_w = (1.48 * median(&mut Vec::from_iter(here.iter().map(|residual| residual.abs()))))
            .max(LEAST_NOISE_W_PER_KG * base.mass_kg);
        let excess = |residual: f64| (residual / (CAUCHY_WIDTH * noise_w)).powi(2);
        let merit = |x: &[f64], residuals: &[f64]| {
            let misfit: f64 = residuals.iter().map(|&residual| excess(residual).ln_1p()).sum();
            CAUCHY_WIDTH.powi(2) / WINDOWS_ALIKE * misfit + x.iter().map(|x| x * x).sum::<f64>()
        };
        let nudged = Vec::from_iter((0..count).map(|i| residuals(&each(&|j| x[j] + if i == j { 1e-3 } else { 0.0 }))));
        let mut gradient = DVector::<f64>::from_column_slice(&x);
        curvature.fill_with_identity();
        for (row, &residual) in here.iter().enumerate() {
            let weight = 1.0 / (WINDOWS_ALIKE * noise_w.powi(2) * (1.0 + excess(residual)));
            let slopes = DVector::<f64>::from_vec(each(&|i| 1e3 * (nudged[i][row] - residual)));
            gradient.axpy(weight * residual, &slopes, 1.0);
            curvature.ger(weight, &slopes, &slopes, 1.0);
        }
        // A parameter that presses on an end of its range stays there.
        let mut free = curvature.clone();
        for i in (0..count).filter(|&i| x[i] == bounds[i][usize::from(gradient[i] < 0.0)]) {
            free[(i, i)] *= 1e12;
        }
        // The identity plus squares is positive definite.
        let step: DVector<f64> = Cholesky::new_unchecked(free).solve(&gradient);
        let before = merit(&x, &here);
        let trials = (0..12).map(|halvings| inside(each(&|i| x[i] - step[i] * 0.5_f64.powi(halvings))));
        let Some(next) = trials.into_iter().find(|next| merit(next, &residuals(next)) < before) else { break };
        let moved = (0..count).map(|i| (next[i] - x[i]).abs()).fold(0.0, f64::max);
        x = next;
        if moved < 2e-3 {
            break;
        }
    }
    let covariance: DMatrix<f64> = Cholesky::new_unchecked(curvature).inverse();
    VehicleFit { vehicle: vehicle(&x), doubt_left: each(&|i| covariance[(i, i)].sqrt()) }
}

fn residuals_w(vehicle: &Vehicle, windows: &[&[LogStretch]]) -> Vec<f64> {
    let residual_w = |window: &&[LogStretch]| {
        let [modelled_kwh, measured_kwh] = energies_kwh(vehicle, window);
        (modelled_kwh - measured_kwh) * crate::units::JOULES_PER_KWH / WINDOW_S
    };
    windows.par_iter().with_min_len(32).map(residual_w).collect()
}

/// By the model, and as measured.
pub fn energies_kwh(vehicle: &Vehicle, window: &[LogStretch]) -> [f64; 2] {
    let measured_j: f64 = window.iter().filter_map(|stretch| Some(stretch.measured_w? * stretch.leg.duration_s)).sum();
    [costs(vehicle, window).map(|cost| cost.total_kwh()).sum(), measured_j / crate::units::JOULES_PER_KWH]
}
