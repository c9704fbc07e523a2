//! Choices of greens that the search's grid can miss.

use super::greens::{CHOICES, Greens, HaltingRoad, MOST_RIVALS, Passed, ROUGH_SHARE};
use crate::planner::Choice;
use crate::trip::aim::{Aim, Candidate};

/// A halt with a shorter wait may be rolled through, and a first guess at that passes the line at 5 m/s.
const SHORT_WAIT_S: f64 = 20.0;
const ROLLING_W: f64 = 12.5;

impl Greens<'_> {
    /// The search's energies are too rough to tell which choices fit a budget. But if a sooner plan than `best` fits,
    /// so does the thriftiest for a deadline just before it, and that choice is then solved for the budget.
    pub(super) fn hasten(&mut self, best: &mut Option<Passed>, aim: Aim, free: &Candidate, way: HaltingRoad) {
        for _ in 0..CHOICES {
            let Some(Passed { plan, choice, .. }) = best.as_ref() else { return };
            let just_before_s = (1.0 - ROUGH_SHARE) * plan.point.time_s;
            let before_its_greens_s = way.1.soonest_s(|light, _| Some(choice.greens[light])).unwrap_or(0.0) - 1e-3;
            let fitting = |most_s: f64| {
                let thriftiest = self.searched(Aim::Deadline(most_s), free, way);
                thriftiest.filter(|passed| aim.is_met_by(&passed.plan.point))
            };
            let Some(sooner) = [before_its_greens_s, just_before_s].into_iter().find_map(fitting) else { return };
            let (choice, lambda) = (sooner.choice.clone(), self.wish(Aim::Deadline(just_before_s), free).lambda);
            *best = Some(sooner);
            self.improve(best, aim, free, &choice, lambda);
        }
    }

    /// The search's few speeds can make a halt seem needed. So each that is short is tried again on the move.
    pub(super) fn roll_through(
        &mut self,
        best: &mut Option<Passed>,
        aim: Aim,
        free: &Candidate,
        upper: &[f64],
        lambda: f64,
    ) {
        let is_short = |&&(node, wait_s): &&(usize, f64)| upper[node] > 0.0 && node > 0 && wait_s < SHORT_WAIT_S;
        let halts = Vec::from_iter(best.iter().flat_map(|best| &best.choice.waits).filter(is_short).copied());
        for (node, _) in halts.into_iter().take(MOST_RIVALS) {
            let Some(mut choice) = best.as_ref().map(|best| best.choice.clone()) else { return };
            choice.waits.retain(|wait| wait.0 != node);
            let slow = |w: &&f64| **w < ROLLING_W;
            let (before, after) = choice.w.split_at(node);
            let dip = node - before.iter().rev().take_while(slow).count()..node + after.iter().take_while(slow).count();
            choice.w[dip].fill(ROLLING_W);
            self.improve(best, aim, free, &choice, lambda);
        }
    }

    /// The first greens in reach, and those of a driver who goes flat out and stops at red.
    pub(super) fn first_choices(&self, (planner, reach, waits): HaltingRoad) -> Vec<Choice> {
        let (lights, upper) = (&self.trip.lights, planner.upper());
        let at_rest =
            Vec::from_iter(lights.iter().filter(|light| upper[light.node] == 0.0).map(|light| (light.node, 0.0)));
        let first =
            reach.first_greens().map(|greens| Choice { greens, waits: at_rest, w: upper.to_vec(), excess: 0.0 });
        let driven = planner.stopping_at_red(lights, waits, upper.to_vec()).and_then(|(w, at_lights)| {
            let leaves_s = crate::planner::leaves_s(self.trip.road.step_m, &w, waits.iter().chain(&at_lights));
            let greens = lights
                .iter()
                .map(|light| light.timing.green_from(leaves_s[light.node] - 1e-6))
                .collect::<Option<_>>()?;
            let wait_s = |node: usize| at_lights.iter().filter(|wait| wait.0 == node).map(|wait| wait.1).sum();
            let waits = lights
                .iter()
                .filter(|light| w[light.node] == 0.0)
                .map(|light| (light.node, wait_s(light.node)))
                .collect();
            Some(Choice { greens, waits, w, excess: 0.0 })
        });
        first.into_iter().chain(driven).collect()
    }
}
