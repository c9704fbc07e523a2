//! Solves a whole road under demands on its running totals.
//!
//! The battery's bounds hold at every node, but bind at few. So they are imposed at the joints, and where the charge
//! then breaks one inside a segment, that segment is cut into single steps and the solve goes on.

use super::constants::{BRAKING_M, MOST_BRAKING_STEPS, MOST_PASSES, ROUGH_CHARGE_SHARE, SPILL_SHARE};
use super::demands::{Demands, TimeMark, Unknowns};
use super::iterate::{Barrier, Ending, Method};
use super::lanes::block::Spare;
use super::start;
use super::system::chain::joints;
use super::totals::running::RunningTotals;
use crate::planner::full::measure;
use crate::planner::full::task::{BoundedStretch, Weights};
use crate::vehicle::Outlet;

/// Improves `unknowns` from one barrier to another. Also gives the terms of the bound that hold no speed: [`RunningTotals::least_s`].
///
/// With a battery, `is_beaten` gets those of a rough solution, and may end the solve there.
pub fn solve(
    stretch: &BoundedStretch,
    demands: &Demands,
    unknowns: &mut Unknowns,
    spare: &Spare,
    [mut barrier, end]: [Barrier; 2],
    is_beaten: impl Fn(&Unknowns, f64) -> bool,
) -> (Ending, f64) {
    let mut cuts =
        Vec::from_iter(demands.caps.iter().map(|cap| cap.node).chain(demands.stops.iter().map(|&(node, _)| node)));
    cuts.extend(demands.marks.iter().map(|mark| mark.node).chain(unknowns.cuts.iter().copied()));
    cuts.extend(demands.marks.iter().flat_map(TimeMark::speeds).map(|(node, _)| node));
    cuts.extend(demands.pack.and_then(|pack| pack.reserve_from.checked_sub(1)));
    let steps = stretch.steps();
    let braking = |node: usize| {
        let first = *stretch.problem.spacing.around(node, BRAKING_M).start();
        first.max(node.saturating_sub(MOST_BRAKING_STEPS)).max(1)..node
    };
    let halts = demands.stops.iter().map(|&(node, _)| node).chain(demands.stops.first().map(|_| steps));
    cuts.extend(halts.flat_map(braking));
    let length_m = stretch.length_m();
    let scale = start::scale(stretch, usual_weights(demands, unknowns));
    let mut drains_j = drains_j(stretch, demands, unknowns);
    unknowns.departures_j = departures_j(demands, &drains_j);
    let mut outcome = (Ending::IterationLimit, f64::NEG_INFINITY);
    'passes: for pass in 0..MOST_PASSES {
        cuts.sort_unstable();
        let joints = joints(stretch, &cuts);
        let charges_j = charges_j(demands, unknowns, &drains_j);
        let totals = RunningTotals::new(
            demands,
            &joints,
            unknowns,
            &charges_j,
            barrier.0 * scale * length_m,
            stretch.problem.has_jerk(),
        );
        let mut method = Method::new(stretch, joints, &unknowns.solution, Some(totals), barrier, scale, spare);
        barrier = Barrier::ROUGH;
        let rough = (pass == 0 && demands.pack.is_some() && barrier.0 > end.0).then_some(Barrier::ROUGH);
        let mut ending = Ending::IterationLimit;
        for last in rough.into_iter().chain([end]) {
            ending = method.run(last);
            let Some(totals) = &method.totals else { break };
            method.store(&mut unknowns.solution);
            totals.store(unknowns);
            outcome = (if ending.is_settled() { Ending::IterationLimit } else { ending }, totals.least_s(demands));
            if !ending.is_settled() {
                break 'passes;
            }
            let Some(pack) = demands.pack else { break };
            if last == Barrier::ROUGH && is_beaten(unknowns, outcome.1) {
                return (Ending::Beaten, outcome.1);
            }
            drains_j = self::drains_j(stretch, demands, unknowns);
            let known = cuts.len();
            let near_j = if last != Barrier::ROUGH { 0.0 } else { ROUGH_CHARGE_SHARE * pack.full_j };
            for (joint, &[first, end]) in method.joints.array_windows().enumerate() {
                if end - first > 1
                    && is_broken(
                        [pack.least_j(end), pack.full_j],
                        totals.charges_j(joint),
                        &drains_j[first..end],
                        near_j,
                    )
                {
                    // The place moves a little once it is bounded, so the cuts reach beyond the segment.
                    let reach = (end - first) / 2;
                    cuts.extend(first.saturating_sub(reach).max(1)..stretch.steps().min(end + reach));
                }
            }
            if cuts.len() > known {
                unknowns.cuts.extend(&cuts[known..]);
                continue 'passes;
            }
        }
        return (ending, outcome.1);
    }
    outcome
}

/// The weights that set the scale. Before a mark, time may cost nothing.
fn usual_weights(demands: &Demands, unknowns: &Unknowns) -> Weights {
    unknowns.solution.weights_at(if demands.marks.is_empty() { 0 } else { unknowns.solution.prices.len() - 1 })
}

/// What each step takes from the battery, if there is one.
fn drains_j(stretch: &BoundedStretch, demands: &Demands, unknowns: &Unknowns) -> Vec<f64> {
    if demands.pack.is_none() {
        return Vec::new();
    }
    let waits = [demands.waits, &unknowns.waits].concat();
    let mut drains_j = measure::drains_j(stretch.problem, &unknowns.solution.w, demands.auxiliary_w, &waits);
    demands.unspent_by_step(stretch.steps()).for_each(|(step, unspent_j)| drains_j[step] -= unspent_j);
    demands.stops.iter().for_each(|&(node, outlet)| drains_j[node.saturating_sub(1)] += outlet.detour_j);
    drains_j
}

/// A guess at the charge on leaving each stop: what the drive to the next one takes.
fn departures_j(demands: &Demands, drains_j: &[f64]) -> Vec<f64> {
    let Some(pack) = demands.pack else { return Vec::new() };
    let ends = demands.stops.iter().skip(1).map(|&(node, _)| (node, pack.least_j(node)));
    let departure_j = |(&(first, outlet), (end, least_j)): (&(usize, &Outlet), _)| {
        pack.need_j(first, &drains_j[first..end], least_j).min(outlet.top_j)
    };
    demands.stops.iter().zip(ends.chain([(drains_j.len(), pack.arrival_j)])).map(departure_j).collect()
}

/// The charge on reaching each node, held within its bounds.
fn charges_j(demands: &Demands, unknowns: &Unknowns, drains_j: &[f64]) -> Vec<f64> {
    let Some(pack) = demands.pack else { return Vec::new() };
    let mut departures = demands.stops.iter().zip(&unknowns.departures_j).peekable();
    let mut charges_j = vec![pack.start_j];
    for (step, drain_j) in drains_j.iter().enumerate() {
        let departure = departures.next_if(|((node, _), _)| *node == step);
        let charge_j = departure.map_or(charges_j[step], |(_, &departure_j)| departure_j);
        charges_j.push((charge_j - drain_j).clamp(pack.least_j(step + 1), pack.full_j));
    }
    charges_j
}

/// Whether the charge inside a segment passes a bound, or comes within `near_j` of one, unseen by its ends.
fn is_broken([least_j, full_j]: [f64; 2], [from_j, to_j]: [f64; 2], drains_j: &[f64], near_j: f64) -> bool {
    let (mut charge_j, mut lowest_j, mut highest_j) = (from_j, from_j, from_j);
    for drain_j in drains_j {
        charge_j = (charge_j - drain_j).min(full_j);
        (lowest_j, highest_j) = (lowest_j.min(charge_j), highest_j.max(charge_j));
    }
    let dips = lowest_j < from_j.min(charge_j) && lowest_j < least_j + near_j;
    let peaks = highest_j > from_j.max(charge_j) && highest_j > full_j - near_j;
    dips || (peaks && to_j > charge_j - near_j) || (highest_j == full_j && to_j > charge_j + SPILL_SHARE * full_j)
}
