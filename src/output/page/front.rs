//! The page of a front, on which a point can be picked to see its plan.

use maud::{Markup, PreEscaped, html};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::cards::{self, Card, card, cards, duration};
use super::shell::{self, VIEWS};
use super::{drawn, plan};
use crate::message::{Message, Result, Setting, Wording, say};
use crate::options::{ControlKind, Goal};
use crate::output::escape::plain;
use crate::output::terms::{amount, trip_title};
use crate::report::{Front, Planned};
use crate::trip::{Expected, FrontPoint, Trip, knee, practical};
use crate::units::to_digits;

/// Each plan on the page is stored in it, so there are few, and they are drawn coarsely.
const MOST_PLANS: usize = 12;
const STRETCHES: usize = 800;

pub fn front(Front { trip, points, plans, findings, plan_command, .. }: &Front, wording: &Wording) -> Result<String> {
    let units = wording.units();
    let points = practical(points);
    let knee = knee(points).unwrap_or(0);
    let picked = picked(points, knee);
    let shown = |&index: &usize| -> Result<(Markup, Value)> {
        let drive = Some(plans[index].drive()).filter(|drive| !drive.w.is_empty());
        let drive = drive.map_or_else(|| trip.plan(Goal::Lambda(points[index].lambda), trip.options.solver()), Ok)?;
        let mut planned = Planned::alone(trip.clone(), drive)?;
        // As in the table, lights of unknown timing are green.
        let FrontPoint { time_s, energy_kwh, .. } = points[index];
        planned.expected = Expected { lights: 0, time_s, energy_kwh };
        let markup = html! {
            template {
                div { (cards(&planned, Some(saving(&planned, points[0])), wording)) (plan::charging_stops(&planned, wording)) }
                div { (recipe(plan_command.as_deref(), points[index].lambda, wording)) (plan::advice(&planned, wording)) }
            }
        };
        Ok((markup, drawn::plan(&planned, STRETCHES, units)))
    };
    let shown = picked.par_iter().map(shown).collect::<Result<Vec<_>>>()?;
    let (templates, plans): (Vec<Markup>, Vec<Value>) = shown.into_iter().unzip();
    let body = html! {
        (PreEscaped(include_str!("front.html")))
        p.quiet { "Pick a point to see its plan. " (shell::said(&rates(trip, points, knee), wording)) (green_lights(trip)) }
        div #lead aria-live="polite" {}
        (VIEWS)
        div #steps {}
        (shell::notices(findings, wording))
        @for template in templates { (template) }
    };
    let placed =
        Vec::from_iter(points.iter().map(|point| [point.time_s / 60.0, drawn::amount(trip, point.energy_kwh, units)]));
    let front = json!({"points": placed, "picked": picked, "knee": knee});
    let data = json!({"road": drawn::road(trip, units), "plans": plans, "front": front});
    Ok(shell::viewer(&trip_title(trip), &trip.road, body, &data, include_str!("front.js")))
}

/// How to get one plan of the front with all of its files.
fn recipe(plan_command: Option<&str>, lambda: f64, wording: &Wording) -> Markup {
    let lambda = format!("{:e}", to_digits(lambda, 6));
    html! {
        p { @match plan_command {
            Some(command) => { "To get this plan in full: " code #command { (plain(command)) " " (lambda) } }
            None => { "To get this plan in full, plan the trip with " (shell::said(&say!("{}", Setting("lambda").at(&lambda)), wording)) "." }
        } }
    }
}

/// The indices of the fastest point, the knee, and others that lie evenly along the curve, in order.
fn picked(points: &[FrontPoint], knee: usize) -> Vec<usize> {
    let (first, last) = (points[0], points[points.len() - 1]);
    let share = |value: f64, [from, to]: [f64; 2]| if from == to { 0.0 } else { (value - from) / (to - from) };
    let along = |index: usize| {
        share(points[index].time_s, [first.time_s, last.time_s])
            + share(points[index].energy_kwh, [first.energy_kwh, last.energy_kwh])
    };
    let mut picked = vec![0, knee];
    for index in (0..points.len()).rev() {
        if picked.iter().all(|&earlier| (along(earlier) - along(index)).abs() > 2.0 / MOST_PLANS as f64) {
            picked.push(index);
        }
    }
    picked.sort_unstable();
    picked.dedup();
    picked
}

/// What an extra minute saves on each side of the knee.
fn rates(trip: &Trip, points: &[FrontPoint], knee: usize) -> Message {
    let rate = |from: FrontPoint, to: FrontPoint| {
        (to.time_s > from.time_s + 1.0)
            .then(|| amount(&trip.vehicle, 60.0 * (from.energy_kwh - to.energy_kwh) / (to.time_s - from.time_s)))
    };
    match rate(points[0], points[knee]).zip(rate(points[knee], points[points.len() - 1])) {
        Some((before, after)) => {
            say!("On average, an extra minute saves {} up to the knee, and {} past it.", before, after)
        }
        None => say!(""),
    }
}

fn green_lights(trip: &Trip) -> &'static str {
    let lights = trip.road.controls().filter(|control| control.kind == ControlKind::Light).count();
    if lights > trip.road.signals.len() { " Lights of unknown timing are taken to be green." } else { "" }
}

fn saving(planned: &Planned, fastest: FrontPoint) -> Card {
    let Expected { time_s, energy_kwh, .. } = planned.expected;
    let (later_s, saved_kwh) = (time_s - fastest.time_s, fastest.energy_kwh - energy_kwh);
    if planned.drive.lambda == fastest.lambda {
        return card("Saving", "none", "since this is the fastest of the plans");
    }
    let saved = cards::amount(planned, saved_kwh);
    // Where a descent pays for most of the drive, a share of the little that is left would mislead.
    if planned.breakdown.is_telling() {
        let percent = say!("{:.1} %", 100.0 * saved_kwh / fastest.energy_kwh);
        card("Saving", percent, say!("{} less than the fastest, for {} more", saved, duration(later_s)))
    } else {
        card("Saving", say!("{}", saved), say!("less than the fastest, for {} more", duration(later_s)))
    }
}
