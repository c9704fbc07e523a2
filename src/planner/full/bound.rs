//! A lower bound on the weighted time and energy, from any price y for each step's balance of work.
//!
//! ```text
//! cost/h ≥ y_last·w_end + Σ min over w of φ_j(w)
//! φ_j(w) = time/v + (y_{j−1} − y_j)·w + y_j·R(w) + min over the allowed work of [drive·energy − y_j·work]
//! ```
//!
//! On a graded grid each φ counts as long as its step is, so the terms that join two steps are divided by that length.
//!
//! φ is not convex, so its least value has to be bounded, not searched for. Around any speed v̄, with d = v − v̄,
//! φ lies above a parabola in d on each side. Where that is not tight, the range of speeds is split.
//!
//! A price z on the jerk at each node adds (z_{j−1} − 2z_j + z_{j+1})·w − |z_j|·limit/v to φ_j. Near rest that has no
//! floor, but the limits of force bound the jerk there too.
//!
//! A step's travel time is shared out to its nodes, as 2/(v + v') = ω/v + ω'/v' with ω = 2v̄²/(v̄ + v̄')².
//! That is exact while v/v' is as in the solution, and too high by the square of any change in that ratio. Where an
//! engine's cut of its fuel leaves φ too flat to cover that, the most that it can be is taken off: see [`Oversharing`].

use multiversion::multiversion;

use super::link::{Limit, Link, Terms, resistance_range};
use super::links::Links;
use super::task::{BoundedStretch, Solution};
use crate::planner::model::force_curve::ForceCurve;
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::{BATCH, clamp, max, min, sum};
use crate::planner::parallel::threads;
use crate::vehicle::Motor;

/// Taken off the bound, relative to its terms, to cover rounding error.
const ROUNDING_ALLOWANCE: f64 = 1e-14;
/// The `tolerance` for a proof within 1e-6.
pub const TIGHT: f64 = 1e-7;
/// The same for a rough solution.
pub const LOOSE: f64 = 2e-3;
/// Each halves the range of speeds, so this many reach any tolerance that can be reached.
const MOST_SPLITS: usize = 60;

#[derive(Debug, Clone, Copy)]
struct Node {
    link: Link,
    /// The weights of 1/v and of the energy.
    time: f64,
    drive: f64,
    price: f64,
    /// All that is in step with w: y_{j−1} − y_j, and what jerk and marks add.
    slope: f64,
    /// |z|. What it takes from the weight of 1/v is already in `time`.
    jerk_price: f64,
    oversharing: Oversharing,
}

/// By how much a node's share of travel time can be too high.
#[derive(Debug, Clone, Copy, Default)]
struct Oversharing {
    /// The share of the weight of 1/v that this concerns.
    doubt: f64,
    /// v̄/(v̄ + v̄') towards each neighbour.
    shares: [f64; 2],
}

impl Oversharing {
    /// The share that comes off the weight of 1/v at `w` or above, if w changes by at most `most_change` in a step.
    fn most(&self, w: f64, most_change: f64) -> f64 {
        let ratios = [max(1.0 - most_change / w, 0.0), 1.0 + most_change / w].map(|of_w| of_w.sqrt());
        let excess = |share: f64| ratios.map(|ratio| (share * ratio - (1.0 - share)).powi(2) / ratio);
        let excess = self.shares.into_iter().flat_map(excess).fold(0.0, f64::max);
        if w > most_change { self.doubt * excess / (1.0 + excess) } else { self.doubt }
    }
}

/// Bounds on the turn at a node: the limit on jerk, which is to be divided by v, and that by the limits of force.
#[derive(Debug, Clone, Copy)]
struct MostTurn {
    by_jerk: f64,
    by_force: f64,
    /// The same for |w' − w|.
    change: f64,
}

impl MostTurn {
    /// That at `node`, from that between steps of the mean length.
    fn at(self, problem: &Problem, node: usize) -> Self {
        let before = problem.length(node.wrapping_sub(1));
        Self {
            by_jerk: if problem.has_jerk() { problem.turn(node).limit } else { 0.0 },
            by_force: before * self.by_force,
            change: max(before, problem.length(node)) * self.change,
        }
    }

    fn of(stretch: &BoundedStretch) -> Self {
        let (problem, terms) = (stretch.problem, stretch.problem.terms());
        let most_change = |(step, &w): (usize, &f64)| {
            let link = problem.link(stretch.first + step);
            let [least, most] = resistance_range(&terms, link, [0.0, (2.0 * w).sqrt()]);
            [
                min(max(terms.comfort_gain, -least), link.grip - least),
                min(max(terms.comfort_loss, most), link.grip + most),
            ]
        };
        let is_needed = problem.has_jerk() || problem.has_overrun();
        let steps = stretch.ceiling[..stretch.steps()].iter().enumerate().take_while(|_| is_needed);
        let [rise, fall] = steps.map(most_change).fold([0.0; 2], |[a, b], [rise, fall]| [max(a, rise), max(b, fall)]);
        Self { by_jerk: problem.extras.jerk, by_force: rise + fall, change: max(rise, fall) }
    }
}

/// φ at one speed, less (y_{j−1} − y_j)·w, and at most how far φ falls below that within a range.
#[derive(Debug, Clone, Copy)]
struct LocalBound {
    value: f64,
    room: f64,
    time_cost: f64,
}

/// No feasible profile of the whole road costs less, by the solution's weights.
pub fn lower_bound_s(stretch: &BoundedStretch, solution: &Solution) -> f64 {
    sum(&node_bounds_s(stretch, solution, TIGHT))
}

/// The bound on h·φ of each node.
///
/// The solution's w says where to expand each term. A node's range is split while its bound is more than `tolerance`
/// of its time below the least value seen. The terms of an open end's node mean nothing.
pub fn node_bounds_s(stretch: &BoundedStretch, solution: &Solution, tolerance: f64) -> Vec<f64> {
    let (steps, w) = (stretch.steps(), &solution.w);
    let mut bounds_s = vec![0.0; steps + 1];
    let turn = MostTurn::of(stretch);
    threads::fill(&mut bounds_s[..steps], |first, part_s| fill(stretch, solution, turn, tolerance, first, part_s));
    let end_time = if w[steps] > 0.0 { arriving_time(stretch, solution, steps) / (2.0 * w[steps]).sqrt() } else { 0.0 };
    let end_price = solution.prices[steps - 1] + comfort_slope(stretch, solution, steps);
    bounds_s[steps] = stretch.problem.step_m * (end_time + end_price * w[steps]);
    bounds_s
}

/// The share ω of a step's travel time that goes to the node with `w`.
#[inline(always)]
fn time_share(w: f64, other_w: f64) -> f64 {
    2.0 * w / (w + other_w + 2.0 * (w * other_w).sqrt())
}

/// What the step before `node` adds to the weight of 1/v there.
fn arriving_time(stretch: &BoundedStretch, solution: &Solution, node: usize) -> f64 {
    let step_time = solution.weights_at(node - 1).step_time * stretch.problem.length(stretch.first + node - 1);
    if step_time == 0.0 { 0.0 } else { step_time * time_share(solution.w[node], solution.w[node - 1]) }
}

/// What the limits on jerk and on the change of w add to the slope of φ at `node`.
#[inline(always)]
fn comfort_slope(stretch: &BoundedStretch, solution: &Solution, node: usize) -> f64 {
    let before = node.wrapping_sub(1);
    let by_next =
        |node: usize| solution.jerk_price(node) * stretch.problem.turn(stretch.first.wrapping_add(node)).ratio;
    (by_next(before) - by_next(node) - solution.jerk_price(node) + solution.jerk_price(node + 1))
        + (solution.change_price(before) - solution.change_price(node))
}

/// Bounds the nodes from `start` on.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn fill(
    stretch: &BoundedStretch,
    solution: &Solution,
    turn: MostTurn,
    tolerance: f64,
    start: usize,
    bounds_s: &mut [f64],
) {
    let (problem, w, prices) = (stretch.problem, &solution.w[..], &solution.prices[..]);
    let (terms, drive_per_weight) = (problem.terms(), problem.prices(1.0).drive);
    let has_step_time = solution.weights.iter().any(|(_, weights)| weights.step_time != 0.0);
    let mut links = Links::<BATCH>::default();
    let [mut bounds, mut slack, mut price_in, mut drive, mut step_time] = [[0.0; BATCH]; 5];
    for (first, bounds_s) in (start..).step_by(BATCH).zip(bounds_s.chunks_mut(BATCH)) {
        let count = BATCH.min(bounds_s.len());
        links.load(problem, stretch.first + first);
        let [here, next, lower, upper, price_out] =
            [w, &w[1..], stretch.lower, stretch.ceiling, prices].map(|values| &values[first..][..count]);
        price_in[0] = if first > 0 { prices[first - 1] } else { 0.0 };
        price_in[1..count].copy_from_slice(&price_out[..count - 1]);
        for (i, weights) in solution.weights_from(first).take(count).enumerate() {
            (drive[i], step_time[i]) = (drive_per_weight * weights.energy, weights.step_time * links.get(i).length);
        }
        let mut time = [solution.weights_at(first).node_time; BATCH];
        // The paper's clock counts no time at the first node.
        time[0] = if first > 0 { time[0] + arriving_time(stretch, solution, first) } else { 0.0 };
        if has_step_time {
            (0..count).for_each(|i| time[i] += step_time[i] * time_share(here[i], next[i]));
            (1..count).for_each(|i| time[i] += step_time[i - 1] * time_share(here[i], here[i - 1]));
        }
        if !solution.jerk_prices.is_empty() || !solution.change_prices.is_empty() {
            (0..count).for_each(|i| price_in[i] += comfort_slope(stretch, solution, first + i));
        }
        let marked = &solution.mark_slopes[solution.mark_slopes.partition_point(|&(node, _)| node < first)..];
        for &(node, slope) in marked.iter().take_while(|&&(node, _)| node < first + count) {
            price_in[node - first] += slope / problem.step_m;
        }
        let jerk_limit = |i: usize| problem.turn(stretch.first + first + i).limit;
        for (i, (time, price)) in time[..count].iter_mut().zip(solution.jerk_prices.iter().skip(first)).enumerate() {
            *time -= price.abs() * jerk_limit(i);
        }
        let node = |i: usize| {
            let link = links.get(i);
            let [time, slope] = [time[i] * link.per_length, (price_in[i] - price_out[i]) * link.per_length];
            Node {
                link,
                time,
                drive: drive[i],
                price: price_out[i],
                slope,
                jerk_price: 0.0,
                oversharing: Oversharing::default(),
            }
        };
        // The share of the weight of time that is in doubt. Travel time's own tangent has a third of the curvature of
        // 1/v, which covers a cut that gives back up to a third of that weight.
        let in_doubt = |i: usize| {
            // What it gives back of the running loss was never in the weight.
            let cut = terms.regen * terms.regen_power - terms.speed_loss.running;
            let given_back = if terms.is_overrun { drive[i] * cut * links.get(i).length } else { 0.0 };
            if step_time[i] > 0.0 { clamp(1.5 * given_back / step_time[i] - 0.5, 0.0, 1.0) } else { 0.0 }
        };
        let finished = |i: usize, least: f64, reach: f64| {
            let least = least * links.get(i).length;
            let rounding = ROUNDING_ALLOWANCE * (least.abs() + price_out[i].abs() * (here[i] + reach));
            problem.step_m * (least + (price_in[i] - price_out[i]) * here[i] - rounding)
        };
        for i in 0..count {
            let LocalBound { value, room, time_cost } = node(i).expand(&terms, None, [lower[i], upper[i]], here[i]);
            bounds[i] = finished(i, value - room, next[i]);
            slack[i] = if room <= tolerance * time_cost { 0.0 } else { room };
        }
        // A curve of force takes a search, and only matters under traction.
        let curve = problem.force_curve();
        for i in (0..count).filter(|&i| curve.is_some() && price_out[i] > drive[i]) {
            let LocalBound { value, room, time_cost } = node(i).expand(&terms, curve, [lower[i], upper[i]], here[i]);
            bounds[i] = finished(i, value - room, next[i]);
            slack[i] = if room <= tolerance * time_cost { 0.0 } else { room };
        }
        for i in (0..count).filter(|&i| slack[i] != 0.0 || (in_doubt(i) > 0.0 && lower[i] < upper[i])) {
            let others = [w[(first + i).saturating_sub(1)], next[i]];
            let oversharing = Oversharing {
                doubt: in_doubt(i),
                shares: others.map(|other| here[i].sqrt() / (here[i].sqrt() + other.sqrt())),
            };
            let jerk_price = solution.jerk_price(first + i).abs() * links.get(i).per_length;
            let (node, turn) =
                (Node { jerk_price, oversharing, ..node(i) }, turn.at(problem, stretch.first + first + i));
            let least = node.least(&terms, curve, turn, [lower[i], upper[i]], here[i], tolerance);
            bounds[i] = finished(i, least, next[i] + upper[i]);
        }
        bounds_s.copy_from_slice(&bounds[..count]);
        let changes = solution
            .change_prices
            .iter()
            .skip(first)
            .zip(problem.extras.change_limit.iter().skip(stretch.first + first));
        bounds_s
            .iter_mut()
            .zip(changes)
            .for_each(|(bound_s, (price, limit))| *bound_s -= problem.step_m * price * limit);
    }
}

impl Node {
    #[inline(always)]
    fn expand(&self, terms: &Terms, curve: Option<&ForceCurve>, [lower, upper]: [f64; 2], w: f64) -> LocalBound {
        let Self { link, time, drive, price, .. } = *self;
        let unlimited = terms.at::<true>(link, w);
        let state = unlimited.under(curve);
        let (speed, slowness) = (state.speed, state.slowness);

        // The motor works as hard as pays. Its limit gets the price that is left, and so stops being a constraint.
        let is_driving = price > drive;
        let gain = if is_driving { price - drive } else { max(terms.regen * drive - max(price, 0.0), 0.0) };
        let limit = Limit::either(is_driving, state.traction, terms.regeneration(&state, state.braking));
        let motor = Motor::at(terms.loss.scaled(1.0, drive).unless(!is_driving && terms.is_overrun), w);
        let by_speed = terms.speed_loss.at(w);
        let work = min(motor.worthwhile_work(gain), limit.value);
        let loss = motor.loss(work);
        let limit_price = if work < limit.value { 0.0 } else { max(gain - loss.by_work, 0.0) };
        let brake_price = max(-price, 0.0);
        let value = time * slowness
            + price * state.resistance
            + drive * (terms.spin + by_speed.value)
            + (loss.value - loss.by_work * work)
            - limit_price * limit.value
            - brake_price * state.braking.value;

        // The tangents of the grip and of the losses err on the safe side, but for the motor's concavity.
        // What is left is
        // per_slowness/v + per_speed·v + a line in w.
        let gradient = self.slope - time * slowness * slowness * slowness
            + price * state.resistance_slope
            + loss.by_w
            + drive * by_speed.by_w
            - limit_price * state.slope(limit)
            - brake_price * state.slope(state.braking);
        let per_slowness = time
            - limit_price * limit.power
            - brake_price * state.braking.power
            - if gain > 0.0 { motor.concavity(work) } else { 0.0 };
        let per_resistance = price - limit_price * limit.comfort - brake_price * state.braking.comfort;
        let shared = 0.5
            * (gradient
                + (per_slowness * slowness * slowness - per_resistance * terms.per_speed(link, speed)
                    + limit_price * limit.per_speed)
                    * slowness);
        let curve =
            curve.filter(|_| is_driving && limit_price > 0.0 && state.traction.value < unlimited.traction.value);
        let ends = [(2.0 * lower).sqrt(), (2.0 * upper).sqrt()];
        let through_air = speed + link.wind;
        let room_towards = |end: f64| {
            let (reach, end_through_air) = (end - speed, end + link.wind);
            let worst_speed = if (per_slowness < 0.0) == (end < speed) { end } else { speed };
            // Past the wind's own speed, drag changes its sign.
            let turned = if through_air < 0.0 { -per_resistance } else { per_resistance } * link.air;
            let beyond = end_through_air / reach;
            let is_turned = (end_through_air < 0.0) != (through_air < 0.0);
            let turning = if is_turned { max(turned, 0.0) * beyond * beyond } else { 0.0 };
            let bending = shared + per_slowness * slowness * slowness / worst_speed - turning;
            let bending = curve.map_or(bending, |curve| bending - limit_price * curve.bend_towards(speed, end));
            let fall = if reach < 0.0 { gradient } else { -gradient } * speed;
            let reach = reach.abs();
            let distance = if bending > 0.0 { clamp(0.5 * fall / bending, 0.0, reach) } else { reach };
            if reach > 0.0 { max(distance * (fall - bending * distance), 0.0) } else { 0.0 }
        };

        // Comfort allows coasting, so its limit stops at 0 where the formula that held at w would pass it.
        let [least, most] = resistance_range(terms, link, ends);
        let overshoot = |limit: Limit, is_traction: bool| {
            let [low, high] = if is_traction {
                [terms.comfort_gain + least, terms.comfort_gain + most]
            } else {
                [terms.comfort_loss - most, terms.comfort_loss - least]
            };
            let is_shut = (limit.value == 0.0) & (limit.grip == 0.0);
            max(
                if limit.comfort != 0.0 {
                    -low
                } else if is_shut {
                    high
                } else {
                    0.0
                },
                0.0,
            )
        };
        let kinks = limit_price * overshoot(limit, is_driving) + brake_price * overshoot(state.braking, false);
        let room = max(room_towards(ends[0]), room_towards(ends[1])) + kinks;
        LocalBound { value, room: if lower < upper { room } else { 0.0 }, time_cost: time * slowness }
    }

    /// A bound on φ less (y_{j−1} − y_j)·`centre`, by splitting the range where it is lowest.
    #[inline(never)]
    fn least(
        &self,
        terms: &Terms,
        curve: Option<&ForceCurve>,
        turn: MostTurn,
        range: [f64; 2],
        centre: f64,
        tolerance: f64,
    ) -> f64 {
        let by_force = Self { time: max(self.time + self.jerk_price * turn.by_jerk, 0.0), ..*self };
        let of = |node: &Self, range: [f64; 2], w: f64| {
            let doubt = |w: f64| {
                if self.oversharing.doubt > 0.0 { by_force.time * self.oversharing.most(w, turn.change) } else { 0.0 }
            };
            let node = Self { time: node.time - doubt(range[0]), ..*node };
            let LocalBound { value, room, time_cost } = node.expand(terms, curve, range, w);
            let value = value + self.slope * (w - centre);
            // A tenth of the doubt is not worth more splitting.
            let seen = value + if doubt(w) > 0.0 { (doubt(range[0]) - 1.1 * doubt(w)) / (2.0 * w).sqrt() } else { 0.0 };
            (max(value - room, node.crude_least(terms, range, centre)), seen - tolerance * time_cost.abs())
        };

        let bound = |range: [f64; 2], w: f64| {
            let (floor, seen) = of(self, range, w);
            if self.jerk_price == 0.0 || (2.0 * range[0]).sqrt() * turn.by_force >= turn.by_jerk {
                return (floor, seen);
            }
            let ((other_floor, other_seen), turning) = (of(&by_force, range, w), self.jerk_price * turn.by_force);
            (floor.max(other_floor - turning), seen.max(other_seen - turning))
        };
        let (floor, mut enough) = bound(range, centre);
        let mut pieces = vec![(floor, range)];
        for _ in 0..MOST_SPLITS {
            let lowest = (0..pieces.len()).min_by(|&a, &b| pieces[a].0.total_cmp(&pieces[b].0));
            let Some(lowest) = lowest.filter(|&lowest| pieces[lowest].0 < enough) else { break };
            let (floor, [low, high]) = pieces.swap_remove(lowest);
            let middle = (0.5 * (low.sqrt() + high.sqrt())).powi(2);
            for [low, high] in [[low, middle], [middle, high]] {
                let (half_floor, seen) =
                    bound([low, high], if (low..=high).contains(&centre) { centre } else { 0.5 * (low + high) });
                enough = min(enough, seen);
                pieces.push((max(half_floor, floor), [low, high]));
            }
        }
        pieces.iter().map(|(floor, _)| *floor).fold(f64::INFINITY, min)
    }

    /// Each term at its own worst. Unlike the parabola, this stays finite down to rest.
    fn crude_least(&self, terms: &Terms, [lower, upper]: [f64; 2], centre: f64) -> f64 {
        let ends = [lower, upper].map(|w| (2.0 * w).sqrt());
        let [least, most] = resistance_range(terms, self.link, ends).map(|resistance| self.price * resistance);
        let [first, last] = [lower, upper].map(|w| self.slope * (w - centre));
        self.time / ends[usize::from(self.time >= 0.0)] + min(first, last) + min(least, most)
            - (self.price.abs() + terms.regen * self.drive) * self.link.grip
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;
    use crate::vehicle::{Style, Vehicle};

    /// φ at `w`, with the work searched for on a grid.
    fn by_brute_force(node: &Node, terms: &Terms, curve: Option<&ForceCurve>, w: f64) -> f64 {
        let state = terms.at::<true>(node.link, w).under(curve);
        let works = (0..=60)
            .flat_map(|part| [state.traction.value, -state.braking.value].map(|most| most * f64::from(part) / 60.0));
        let best =
            works.map(|work| node.drive * terms.energy(&state, w, work) - node.price * work).fold(f64::INFINITY, min);
        node.time * state.slowness + node.slope * w + node.price * state.resistance + best
    }

    #[test]
    fn with_prices_that_are_poor_on_purpose_it_is_below_brute_force_and_near_it() {
        let mut generator = ChaCha8Rng::seed_from_u64(1);
        let mut between = |low: f64, high: f64| low + (high - low) * f64::from(generator.next_u32()) / 2_f64.powi(32);
        let mut near = 0;
        for case in 0..600 {
            let vehicle = Vehicle {
                linear_drag_kg_per_s: between(-4.0, 8.0),
                torque_loss_w_per_n2: between(-2e-4, 8e-4).max(0.0),
                max_regen_power_w: Some(between(5e3, 80e3)),
                max_regen_force_n: Some(between(500.0, 8e3)),
                max_power_w: between(10e3, 100e3),
                friction: between(0.1, 0.9),
                ..Vehicle::default()
            };
            let rich = Vehicle {
                torque_loss_w_per_n2: between(5e-5, 8e-4),
                force_loss_w_per_n: Some(between(0.0, 1.0)),
                power_loss_per_w: Some(between(0.0, 1e-5)),
                running_loss_w: Some(between(0.0, 5e3)),
                windage_loss_kg_per_m: Some(between(0.0, 0.2)),
                force_curve: (0..8).map(|corner| [20.0 * f64::from(corner), between(500.0, 5e3)]).collect(),
                ..vehicle.clone()
            };
            let engine =
                Vehicle { fuel: Some(crate::Fuel::Diesel), regen: 0.0, spin_loss_j_per_m: Some(200.0), ..rich.clone() };
            let vehicle = &[vehicle, rich, engine][case / 2 % 3];
            let problem = Problem::new(vehicle, between(0.2, 10.0), &[between(-0.3, 0.3)], vec![900.0; 2]).unwrap();
            let problem = problem.with_headwind(vec![between(-30.0, 30.0)]).unwrap();
            let problem = problem.with_style([Style::Road, Style::Limit][case % 2]);
            let problem = problem.with_shared_grip(&[between(-0.03, 0.03).max(0.0); 2]).unwrap();
            let (terms, drive) = (problem.terms(), problem.prices(between(-13.0, -5.0).exp()).drive);
            let (price, slope) = (drive * between(-2.0, 4.0), drive * between(-0.02, 0.02));
            let node = Node {
                link: problem.link(0),
                time: between(0.5, 2.0),
                drive,
                price,
                slope,
                jerk_price: 0.0,
                oversharing: Oversharing::default(),
            };
            let upper = problem.w_max[0] * between(0.3, 1.3).min(1.0);
            let lower = upper * between(-0.5, 0.9).max(0.0);
            let centre = between(lower, upper);

            let speeds = (0..=400).map(|part| (lower + (upper - lower) * (f64::from(part) / 400.0).powi(2)).max(1e-9));
            let least =
                speeds.map(|w| by_brute_force(&node, &terms, problem.force_curve(), w)).fold(f64::INFINITY, min);
            let (line, size) = (slope * centre, least.abs() + drive * node.link.grip);
            let LocalBound { value, room, .. } = node.expand(&terms, problem.force_curve(), [lower, upper], centre);
            let split = node.least(
                &terms,
                problem.force_curve(),
                MostTurn { by_jerk: 0.0, by_force: 0.0, change: 0.0 },
                [lower, upper],
                centre,
                TIGHT,
            ) + line;
            let quick = if room.is_nan() { f64::NEG_INFINITY } else { value - room + line };
            assert!(quick.max(split) <= least + 1e-12 * size, "case {case}: {quick} and {split} against {least}");
            near += usize::from(split > least - 1e-2 * size);
        }
        assert!(near > 570, "only {near} are near");
    }
}
