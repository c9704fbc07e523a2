//! A limit on traction that is straight between given speeds, in the work of a step of the mean length.

use crate::planner::parallel::lanes::{clamp, max};
use crate::units::KMH_PER_MPS;

/// The work `at_rest` + `per_speed`·v.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Line {
    pub at_rest: f64,
    pub per_speed: f64,
}

impl Line {
    #[inline(always)]
    pub fn at(self, speed: f64) -> f64 {
        self.at_rest + self.per_speed * speed
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct ForceCurve {
    /// Speeds, which rise, and the work at each.
    corners: Vec<[f64; 2]>,
    /// The one before each corner, and the one after the last.
    lines: Vec<Line>,
}

impl ForceCurve {
    /// From `[km/h, N]`. `None` if there are none.
    pub fn new(points: &[[f64; 2]], work_per_n: f64) -> Option<Self> {
        (!points.is_empty())
            .then(|| Self::through(points.iter().map(|[kmh, n]| [kmh / KMH_PER_MPS, work_per_n * n]).collect()))
    }

    fn through(corners: Vec<[f64; 2]>) -> Self {
        let level = |corner: [f64; 2]| Line { at_rest: corner[1], per_speed: 0.0 };
        let between = |&[from, to]: &[[f64; 2]; 2]| {
            let per_speed = (to[1] - from[1]) / (to[0] - from[0]);
            Line { at_rest: from[1] - per_speed * from[0], per_speed }
        };
        let inner = corners.array_windows().map(between);
        let lines = [level(corners[0])].into_iter().chain(inner).chain([level(corners[corners.len() - 1])]).collect();
        Self { corners, lines }
    }

    #[inline(always)]
    fn index(&self, speed: f64) -> usize {
        self.corners.partition_point(|corner| corner[0] <= speed)
    }

    #[inline(always)]
    pub fn line(&self, speed: f64) -> Line {
        self.lines[self.index(speed)]
    }

    /// The line at `speed`, and the one across its nearer corner if the curve is the lesser of the two there.
    #[inline(always)]
    pub fn lines_near(&self, speed: f64) -> (Line, Option<Line>) {
        let index = self.index(speed);
        let apart = |corner: usize| self.corners.get(corner).map_or(f64::INFINITY, |corner| (corner[0] - speed).abs());
        let first = if apart(index.wrapping_sub(1)) < apart(index) { index - 1 } else { index };
        let is_ridge = self.lines[first + 1].per_speed < self.lines[first].per_speed;
        (self.lines[index], is_ridge.then(|| self.lines[if first == index { index + 1 } else { first }]))
    }

    /// The least curve above it that falls by no more than `most_fall` for each unit of w. `None` if that is this one.
    pub fn eased(&self, most_fall: f64) -> Option<Self> {
        let mut corners = self.corners.clone();
        for index in 1..corners.len() {
            let [speed, work] = corners[index - 1];
            corners[index][1] = max(corners[index][1], work - most_fall * speed * (corners[index][0] - speed));
        }
        (corners != self.corners).then(|| Self::through(corners))
    }

    /// The least K for which, from `speed` to `end`, the curve is nowhere above its line at `speed` plus K·(v − `speed`)².
    pub fn bend_towards(&self, speed: f64, end: f64) -> f64 {
        let (own, last, side) = (self.index(speed), self.index(end), (end - speed).signum());
        let of_line = |index: usize| {
            let away = |corner: usize, beyond: f64| {
                side * (self.corners.get(corner).map_or(beyond, |corner| corner[0]) - speed)
            };
            let [a, b] = [away(index.wrapping_sub(1), 0.0), away(index, f64::INFINITY)];
            let (near, far) = (a.min(b), a.max(b).min((end - speed).abs()));
            // The excess is a line in the distance d, whose ratio to d² is greatest at twice its root or at an end.
            let (at_speed, slope) = (
                self.lines[index].at(speed) - self.lines[own].at(speed),
                side * (self.lines[index].per_speed - self.lines[own].per_speed),
            );
            let ratio = |d: f64| (at_speed + slope * d) / max(d * d, f64::MIN_POSITIVE);
            [near, far, clamp(-2.0 * at_speed / slope, near, far)].map(ratio).into_iter().fold(0.0, f64::max)
        };
        (own.min(last)..=own.max(last)).filter(|&index| index != own).map(of_line).fold(0.0, f64::max)
    }
}
