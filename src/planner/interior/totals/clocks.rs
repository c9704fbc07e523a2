//! The time at each [`TimeMark`] as an unknown, in the place of a sum from the start of the road.
//!
//! One equation for each stretch between two marks ties their times to its driving. Its multiplier is the price of time
//! on that stretch, which is below 0 where a plan has to lose time.

use super::level::JointLevel;
use crate::planner::interior::constants::{MOST_EARLY_S, MOST_GROWTH, MOST_PRICE_FALL, PRICE_LEEWAY};
use crate::planner::interior::demands::TimeMark;
use crate::planner::interior::system::skyline::Skyline;

#[derive(Debug, Clone, Copy)]
pub struct MarkClock {
    pub joint: usize,
    pub mark: TimeMark,
    /// Among the levels of time: its own, that of the wait before it, and by how much it is too early.
    pub level: usize,
    pub wait: Option<usize>,
    pub earliness: Option<usize>,
}

/// Adds the levels of `mark`, with the row of its equation between them. That order gives no pivot of 0.
pub fn add(
    mark: &TimeMark,
    joint: usize,
    levels: &mut Vec<JointLevel>,
    system: &mut Skyline,
    barrier_s: f64,
) -> (MarkClock, usize) {
    let mut push = |range_s: [f64; 2], guess_s: f64, system: &mut Skyline| {
        levels.push(JointLevel::near(range_s, guess_s, barrier_s, system.push()));
        levels.len() - 1
    };
    let wait = mark.wait_s.map(|wait_s| push([0.0, mark.range_s[1].max(wait_s) + 1.0], wait_s, system));
    let early_s = (mark.range_s[0] - mark.guess_s).clamp(0.0, MOST_EARLY_S);
    let earliness = mark.penalty.map(|_| push([0.0, MOST_EARLY_S], early_s, system));
    let row = system.push();
    (MarkClock { joint, mark: *mark, level: push(mark.range_s, mark.guess_s, system), wait, earliness }, row)
}

/// The least and the most that a stretch's `price` may change by. `usual` is about the price at the end of the road.
pub fn trusted_change(price: f64, usual: f64) -> [f64; 2] {
    let [inward, outward] =
        [MOST_PRICE_FALL, MOST_GROWTH - 1.0].map(|share| share * price.abs() + PRICE_LEEWAY * usual);
    if price > 0.0 { [-inward, outward] } else { [-outward, inward] }
}
