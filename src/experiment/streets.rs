//! Seeded level streets with fixed-time lights, and a drive that learns their timing on the way.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;

use crate::message::Result;
use crate::options::{Goal, Options, Signal};
use crate::planner::{Solver, uniform};
use crate::route::{Road, Track};
use crate::trip::{State, Trip};
use crate::units::KMH_PER_MPS;

/// The cycles of the lights, in seconds.
const CYCLES_S: std::ops::Range<f64> = 60.0..100.0;
/// By this share the distance between two lights may differ from the mean.
const JITTER: f64 = 0.25;

#[derive(Debug, Clone, Copy, serde::Serialize)]
pub struct Street {
    pub seed: u64,
    pub lights: usize,
    pub spacing_m: f64,
    pub green_share: f64,
    pub speed_limit_kmh: f64,
    pub step_m: f64,
}

impl Street {
    /// The lights are not coordinated: each has its own cycle and offset.
    pub fn signals(self) -> Vec<Signal> {
        let (mut random, mut at_m) = (ChaCha8Rng::seed_from_u64(self.seed), 0.0);
        let signal = |_| {
            at_m += self.spacing_m * (1.0 + uniform(&mut random, -JITTER..JITTER));
            let cycle_s = uniform(&mut random, CYCLES_S);
            Signal::cyclic(at_m / 1000.0, cycle_s, self.green_share * cycle_s, uniform(&mut random, 0.0..cycle_s))
        };
        (0..self.lights).map(signal).collect()
    }

    pub fn road(self, signals: Vec<Signal>) -> Result<Road> {
        let length_m = self.signals().last().map_or(0.0, |last| 1000.0 * last.at_km) + self.spacing_m;
        let columns = [("distance_m".to_owned(), vec![0.0, length_m]), ("elevation_m".to_owned(), vec![0.0; 2])];
        let (step_m, speed_limit_kmh) = (self.step_m, Some(self.speed_limit_kmh));
        Road::new(
            &Track::from_columns("street", &columns)?,
            &Options { step_m: Some(step_m), speed_limit_kmh, signals, ..Options::default() },
        )
    }
}

pub struct Driven {
    pub time_s: f64,
    pub energy_kwh: f64,
}

/// A drive that aims to arrive in `most_s`, and replans whenever it comes within
/// `horizon_m` of one of `signals`. For each light that it knows nothing of yet, it keeps `spare_s` in hand.
pub fn drive_learning(blind: &Trip, signals: &[Signal], horizon_m: f64, most_s: f64, spare_s: f64) -> Result<Driven> {
    let (mut trip, mut drive) = (blind.clone(), blind.plan(Goal::Lambda(0.0), Solver::Exact)?);
    let ([mut past_m, mut past_s, mut past_kwh], mut known) = ([0.0; 3], 0);
    while known < signals.len() {
        let node = trip.road.node_at((1000.0 * signals[known].at_km - horizon_m - past_m).max(0.0));
        let (profile, at_m) = (trip.profile(&drive)?, trip.road.distance_at_m(node));
        let seen = signals.partition_point(|signal| 1000.0 * signal.at_km <= past_m + at_m + horizon_m).max(known + 1);
        let mut state = State::new(at_m, KMH_PER_MPS * profile.speed_mps[node], profile.time_s[node]);
        let moved = |signal: &Signal| Signal { at_km: signal.at_km - past_m / 1000.0, ..signal.after(past_s) };
        state.signals = signals[known..seen].iter().map(moved).collect();
        drive.goal = Goal::ArriveInSeconds(most_s - past_s - spare_s * (signals.len() - seen) as f64);
        let rest = trip.replan(&drive, &state)?;
        [past_m, past_s, past_kwh] = [past_m + at_m, past_s + state.elapsed_s, past_kwh + profile.energy_kwh[node]];
        (trip, drive, known) = (rest.trip, rest.drive, seen);
    }
    Ok(Driven { time_s: past_s + drive.time_s, energy_kwh: past_kwh + drive.energy_kwh })
}
