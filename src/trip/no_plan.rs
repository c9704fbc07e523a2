//! Why no plan was found. A goal is out of reach only if that is proven, and else the failure is the solver's.

use super::aim::{Aim, Candidate};
use super::setup::Trip;
use crate::message::{Error, Message, Result, Setting, clock, place, say};
use crate::planner::{Light, Planner, Reach};
use crate::units::JOULES_PER_KWH;

/// Out of reach if `is_proven`. `claim` follows "cannot", or "found no plan to".
fn refusal(is_proven: bool, claim: Message, cure: Message) -> Error {
    match is_proven {
        true => Error::OutOfReach(say!("cannot {}: {}", claim, cure)),
        false => Error::Solver(say!("the solver found no plan to {}, but one may exist: {}", claim, cure)),
    }
}

impl Trip {
    /// `extreme` misses `aim`. It is the fastest plan for a deadline, and the thriftiest for a budget.
    pub(super) fn missed(&self, aim: Aim, extreme: &Candidate) -> Error {
        let point = extreme.point;
        // Rounded up, so that what we suggest works.
        let (least_s, least_kwh) = ((point.time_s * 10.0).ceil() / 10.0, (point.energy_kwh * 1e4).ceil() / 1e4);
        let gap_s = extreme.objective_s - extreme.bound;
        match aim {
            // No plan has less time + λ·energy than the bound. So one within this budget would be over twice as slow as
            // the thriftiest, whose λ already makes time all but free.
            Aim::Budget(most_j) => refusal(
                most_j < JOULES_PER_KWH * point.energy_kwh - (gap_s + point.time_s) / point.lambda,
                say!("get there on {} kWh", (most_j / JOULES_PER_KWH * 1e9).round() / 1e9),
                say!(
                    "the thriftiest plan found needs {least_kwh} kWh and takes {}, so give {} or more",
                    clock(point.time_s),
                    Setting("energy_budget_kwh").at(least_kwh)
                ),
            ),
            Aim::Lambda(_) => self.unsolved(),
            Aim::Deadline(most_s) => refusal(
                most_s < point.time_s - gap_s,
                say!("arrive in {most_s} s"),
                say!(
                    "the fastest plan found takes {least_s} s ({}) on {:.3} kWh, so give {} or more{}",
                    clock(least_s),
                    point.energy_kwh,
                    Setting("arrive_in_s").at(least_s),
                    self.clock.map_or(Message::default(), |clock| {
                        say!(", or {} or later", Setting("arrive_at").at(clock.after(least_s + 59.999).format("%H:%M")))
                    })
                ),
            ),
        }
    }

    /// Refuses a trip whose lights no plan can pass.
    pub(super) fn check_lights(&self, planner: &Planner) -> Result<()> {
        if self.lights.is_empty() {
            return Ok(());
        }
        let reach = Reach::new(planner, &self.lights, &self.stops);
        let is_red = |light: &&Light| {
            let green = light.timing.green_from(reach.flat_out_s[light.node]);
            self.problem.w_start > light.stopping_w(0) && green.is_none_or(|green| green[0] > 0.0)
        };
        let at = |light: &Light| place(self.road.distance_at_m(light.node));
        Err(Error::OutOfReach(match (self.lights.iter().find(is_red), reach.all_greens(f64::INFINITY)) {
            (Some(light), _) => say!(
                "cannot stop for the red light at {}: start at a lower speed, or lower {} if it has just turned green",
                at(light),
                Setting("signal_margin_s")
            ),
            (_, Err(light)) => {
                say!("cannot reach the light at {} by its last green: give it a later one", at(&self.lights[light]))
            }
            _ => return Ok(()),
        }))
    }

    /// For a trip with no plan at any λ, where no plain cause shows.
    pub(super) fn unsolved(&self) -> Error {
        let (claim, cure) = match (self.lights.is_empty(), self.pack()) {
            (false, None) => ("reach a green at each light", say!("give them later or longer greens")),
            (false, _) => ("reach a green at each light within the battery", say!("give more charge or longer greens")),
            _ => ("last on the battery", say!("give more charge, or try another {}", Setting("step_m"))),
        };
        refusal(false, claim.into(), cure)
    }
}
