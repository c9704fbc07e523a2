//! Seeded random problems, as in the paper's experiments.

use std::ops::Range;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::envelope::Envelope;
use super::model::problem::{MAX_NODES, Problem};
use crate::message::{Error, Result, in_range};
use crate::units::w_from_kmh;
use crate::vehicle::Vehicle;

const LIMIT_KMH: Range<f64> = 30.0..150.0;
/// Draws before giving up on a feasible problem.
const ATTEMPTS: usize = 100;

/// A family of roads with piecewise constant limit and slope, and random start and end speeds.
///
/// ```
/// use ecopace::planner::{Planner, RandomRoads, Solver};
///
/// let roads = RandomRoads::new(300, 1.0);
/// let (first, again) = (roads.instance(7, 0)?, roads.instance(7, 0)?);
///
/// // One seed gives one road, and so one plan.
/// assert_eq!(Planner::new(&first)?.solve(5e-4, Solver::Exact)?.w, Planner::new(&again)?.solve(5e-4, Solver::Exact)?.w);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RandomRoads {
    /// Who drives them.
    pub vehicle: Vehicle,
    /// Nodes per problem.
    pub nodes: usize,
    /// The distance between nodes.
    pub step_m: f64,
    /// The mean length of a stretch with one limit, and of one with one slope.
    pub stretch_m: f64,
    /// Slopes are uniform within this angle of level.
    pub max_slope_rad: f64,
}

impl RandomRoads {
    /// Roads for `paper-500e`, with stretches of about 80 m and slopes up to 8 %.
    pub fn new(nodes: usize, step_m: f64) -> Self {
        Self { vehicle: Vehicle::paper_500e(), nodes, step_m, stretch_m: 80.0, max_slope_rad: 0.08 }
    }

    /// Feasible problem number `index` of the series that `seed` gives, the same on every machine.
    pub fn instance(&self, seed: u64, index: usize) -> Result<Problem> {
        in_range("nodes", self.nodes as f64, 3.0..=MAX_NODES as f64)?;
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(index as u64);
        for _ in 0..ATTEMPTS {
            let slopes = self.stretches(&mut generator, self.nodes - 1, -self.max_slope_rad..self.max_slope_rad);
            let mut w_max = self.stretches(&mut generator, self.nodes, LIMIT_KMH);
            w_max.iter_mut().for_each(|limit| *limit = w_from_kmh(*limit));
            let [w_start, w_end] =
                [w_max[0], w_max[self.nodes - 1]].map(|limit| limit * uniform(&mut generator, 0.0..1.0).powi(2));
            let problem = Problem::new(&self.vehicle, self.step_m, &slopes, w_max)?.with_ends(w_start, w_end)?;
            if Envelope::new(&problem).is_ok() {
                return Ok(problem);
            }
        }
        Err(Error::input(format!("none of {ATTEMPTS} random roads can be driven: use gentler slopes or more friction")))
    }

    fn stretches(&self, generator: &mut ChaCha8Rng, count: usize, range: Range<f64>) -> Vec<f64> {
        let mut values = Vec::with_capacity(count);
        while values.len() < count {
            let length = (uniform(generator, 0.5..1.5) * self.stretch_m / self.step_m) as usize;
            let end = values.len() + length.clamp(1, count - values.len());
            values.resize(end, uniform(generator, range.clone()));
        }
        values
    }
}

pub fn uniform(generator: &mut ChaCha8Rng, range: Range<f64>) -> f64 {
    let share = (generator.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
    range.start + share * (range.end - range.start)
}
