//! The page of a front, on which a point can be picked to see its plan.

use maud::{Markup, PreEscaped, html};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::cards::{self, Card, card, cards, duration};
use super::shell::{self, VIEWS};
use super::{drawn, plan};
use crate::message::{Result, Wording, say};
use crate::options::Goal;
use crate::output::terms::trip_title;
use crate::report::{Front, Planned};
use crate::trip::{FrontPoint, knee, practical};

/// Each plan on the page is solved again and stored in it, so there are few, and they are drawn coarsely.
const MOST_PLANS: usize = 12;
const STRETCHES: usize = 800;

pub fn front(Front { trip, points, findings, .. }: &Front, wording: &Wording) -> Result<String> {
    let units = wording.units();
    let points = practical(points);
    let knee = knee(points).unwrap_or(0);
    let picked = picked(points, knee);
    let shown = |&index: &usize| -> Result<(Markup, Value)> {
        let drive = trip.plan(Goal::Lambda(points[index].lambda), trip.options.solver())?;
        let planned = Planned::alone(trip.clone(), drive)?;
        let markup = html! {
            template {
                div { (cards(&planned, Some(saving(&planned, points[0])), wording)) (plan::charging_stops(&planned, wording)) }
                div { (plan::advice(&planned, wording)) }
            }
        };
        Ok((markup, drawn::plan(&planned, STRETCHES, units)))
    };
    let shown = picked.par_iter().map(shown).collect::<Result<Vec<_>>>()?;
    let (templates, plans): (Vec<Markup>, Vec<Value>) = shown.into_iter().unzip();
    let body = html! {
        (PreEscaped(include_str!("front.html")))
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

fn saving(planned: &Planned, fastest: FrontPoint) -> Card {
    let (later_s, saved_kwh) = (planned.drive.time_s - fastest.time_s, fastest.energy_kwh - planned.drive.energy_kwh);
    if planned.drive.lambda == fastest.lambda {
        return card("Saving", "none", "since this is the fastest of the plans");
    }
    let saved = cards::amount(planned, saved_kwh);
    let figure = if fastest.energy_kwh > 0.0 {
        say!("{:.1} %", 100.0 * saved_kwh / fastest.energy_kwh)
    } else {
        say!("{}", saved)
    };
    card("Saving", figure, say!("{} less than the fastest, for {} more", saved, duration(later_s)))
}
