//! The drive that a route's file has the times of, second by second.

use super::clean::motion;
use super::road::Road;
use super::series::Interpolator;

/// Recorded speeds are taken over this many ticks on each side, or position noise would count as braking.
const HALF_WINDOW: usize = 2;
const LONGEST_S: f64 = 30.0 * 86_400.0;
const FASTEST_MPS: f64 = 110.0;
/// Anything slower is standing.
pub const STANDING_MPS: f64 = 0.5;
/// A vehicle that stands for longer is parked, and draws nothing.
pub const PARKED_S: f64 = 300.0;

/// One instant of the drive.
#[derive(Debug, Clone, Copy)]
pub struct Tick {
    /// On the file's clock.
    pub time_s: f64,
    pub at_m: f64,
    /// v²/2.
    pub w: f64,
}

pub struct RecordedTiming {
    /// From start to end, with every pause.
    pub time_s: f64,
    pub moving_time_s: f64,
    /// The ticks from each parking to the next.
    pub spells: Vec<Vec<Tick>>,
}

impl Road {
    /// `None` unless the times cover the road at a speed that a vehicle could have.
    pub(crate) fn timing(&self) -> Option<RecordedTiming> {
        let fixes = if self.planned { self.fixes.clone() } else { motion::without_held(&self.fixes) };
        let (times_s, distances_m): (Vec<f64>, Vec<f64>) = fixes.iter().map(|&[time, at]| (time, at)).unzip();
        let covered_m = distances_m.last()?.min(self.distance_m()) - distances_m[0].max(0.0);
        let time_at_s = |at_m: f64| Interpolator::new(&distances_m).value(&times_s, at_m);
        let start_s = if distances_m[0] < 0.0 { time_at_s(0.0) } else { times_s[0] };
        let is_whole = distances_m[distances_m.len() - 1] <= self.distance_m() + 1e-6;
        let end_s = if is_whole && self.planned { times_s[times_s.len() - 1] } else { time_at_s(self.distance_m()) };
        if covered_m < 0.98 * self.distance_m()
            || !(self.distance_m() / FASTEST_MPS..LONGEST_S).contains(&(end_s - start_s))
        {
            return None;
        }
        let is_moving = |[from, to]: &[[f64; 2]; 2]| to[1] - from[1] > STANDING_MPS * (to[0] - from[0]);
        let driven_s = |[from, to]: &[[f64; 2]; 2]| [from[0], to[0]].map(|time_s| time_s.clamp(start_s, end_s));
        let moving = fixes.array_windows().filter(|pair| is_moving(pair)).map(driven_s);
        let moving_time_s = moving.map(|[from_s, to_s]| to_s - from_s).sum();

        if self.planned {
            let ticks = exact_ticks(&fixes);
            let is_under_way = |from: &Tick, to: &Tick| to.time_s - from.time_s <= PARKED_S || from.w + to.w > 0.0;
            let spells = ticks.chunk_by(is_under_way).map(<[Tick]>::to_vec).collect();
            return Some(RecordedTiming { time_s: end_s - start_s, moving_time_s, spells });
        }
        let mut ends_s = vec![start_s];
        let standing = fixes.array_windows().filter(|pair| !is_moving(pair)).map(driven_s);
        ends_s.extend(standing.filter(|[from_s, to_s]| to_s - from_s > PARKED_S).flatten().chain([end_s]));

        let mut by_time = Interpolator::new(&times_s);
        let (logged_s, logged_mps): (Vec<f64>, Vec<f64>) =
            self.logged_speeds.iter().map(|&[time, mps]| (time, mps)).unzip();
        let mut by_log =
            (2 * logged_s.len() > fixes.len() && logged_s.is_sorted()).then(|| Interpolator::new(&logged_s));
        let spell = |&[from_s, to_s]: &[f64; 2]| {
            let last = (to_s - from_s).ceil() as usize;
            let time_s = |index: usize| from_s + (to_s - from_s) * index as f64 / last as f64;
            let mut at_m = Vec::from_iter((0..=last).map(|index| by_time.value(&distances_m, time_s(index))));
            motion::steady(&mut at_m);
            if let Some(by_log) = &mut by_log {
                let speeds_mps =
                    (0..last).map(|index| by_log.value(&logged_mps, 0.5 * (time_s(index) + time_s(index + 1))));
                motion::follow_logged(&mut at_m, speeds_mps.map(|mps| mps * (time_s(1) - from_s)));
            }
            let tick = |index: usize| {
                let (before, after) = (index.saturating_sub(HALF_WINDOW), last.min(index + HALF_WINDOW));
                let speed_mps = (at_m[after] - at_m[before]) / (time_s(after) - time_s(before));
                // No step's speed is anywhere above twice its mean. Else a step of next to no length would take a huge force.
                let steps_m =
                    at_m[index.saturating_sub(1)..=last.min(index + 1)].array_windows().map(|[from, to]| to - from);
                let speed_mps = steps_m.map(|step_m| 2.0 * step_m / (time_s(1) - from_s)).fold(speed_mps, f64::min);
                Tick { time_s: time_s(index), at_m: at_m[index], w: 0.5 * speed_mps.powi(2) }
            };
            (0..=last).map(tick).collect()
        };
        let spells = ends_s.as_chunks().0.iter().filter(|[from_s, to_s]| to_s > from_s).map(spell).collect();
        Some(RecordedTiming { time_s: end_s - start_s, moving_time_s, spells })
    }

    /// The height at any distance along it.
    pub(crate) fn height_at_m(&self, at_m: f64) -> f64 {
        let (step, _) = self.spacing.locate(at_m);
        self.elevation_m[step] + self.grade(step) * (at_m.clamp(0.0, self.distance_m()) - self.distance_at_m(step))
    }

    /// Rise over run from one distance to another.
    pub(crate) fn grade_between(&self, from_m: f64, to_m: f64) -> f64 {
        (self.height_at_m(to_m) - self.height_at_m(from_m)) / (to_m - from_m).max(1e-9)
    }
}

/// The times of a plan have no noise, so each fix is a tick. The speeds are exact where the acceleration is steady.
fn exact_ticks(fixes: &[[f64; 2]]) -> Vec<Tick> {
    let steps: Vec<[f64; 2]> =
        fixes.array_windows().map(|[from, to]| [to[0] - from[0], (to[1] - from[1]) / (to[0] - from[0])]).collect();
    let between = |&[[before_s, before_mps], [after_s, after_mps]]: &[[f64; 2]; 2]| match before_mps.min(after_mps) {
        0.0 => 0.0,
        _ => (before_mps * after_s + after_mps * before_s) / (before_s + after_s),
    };
    let inner_mps: Vec<f64> = steps.array_windows().map(between).collect();
    let end_mps = |step: Option<&[f64; 2]>, inner: Option<&f64>| {
        step.map_or(0.0, |[_, mean]| (2.0 * mean - inner.unwrap_or(mean)).max(0.0))
    };
    let speeds_mps =
        [&[end_mps(steps.first(), inner_mps.first())], &inner_mps[..], &[end_mps(steps.last(), inner_mps.last())]]
            .concat();
    fixes.iter().zip(speeds_mps).map(|(&[time_s, at_m], speed)| Tick { time_s, at_m, w: 0.5 * speed * speed }).collect()
}
