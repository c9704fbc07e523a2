//! The page of a plan.

use maud::{Markup, html};
use serde_json::json;

use super::cards::{self, cards, duration};
use super::drawn;
use super::shell::{self, VIEWS, said};
use crate::explain::Advice;
use crate::message::{Unit, Wording, clock, place, say};
use crate::output::escape::plain;
use crate::output::terms::trip_title;
use crate::report::Planned;
use crate::trip::ChargingStop;
use crate::vehicle::Style;

/// The road is drawn by the least and the greatest speed in each of this many parts.
const PARTS: usize = 6000;

pub fn plan(planned: &Planned, wording: &Wording) -> String {
    let body = html! {
        (cards(planned, cards::saving(planned), wording))
        (charging_stops(planned, wording))
        (VIEWS)
        (advice(planned, wording))
        h2 { "The plan in full" }
        table #figures { @for line in planned.lines() { tr { th { (line.label) } td { (said(&line.text, wording)) } } } }
        (shell::notices(&planned.drive.findings, wording))
        details { summary { "Every phase of the plan" } (cues(planned, wording)) }
    };
    let (trip, units) = (&planned.trip, wording.units());
    let data = json!({"road": drawn::road(trip, units), "plans": [drawn::plan(planned, PARTS, units)]});
    shell::viewer(&trip_title(trip), &trip.road, body, &data, "start(() => showPlan(data.plans[0]));\n")
}

/// A table's row that leads to a place on the road. It begins with the time there.
fn row(planned: &Planned, distance_m: f64, time_s: f64, wording: &Wording, cells: Markup) -> Markup {
    let time = planned.trip.time_of_day(time_s).unwrap_or_else(|| clock(time_s));
    html! { tr data-at=(in_units(distance_m, wording)) { td { (time) } (cells) } }
}

fn in_units(distance_m: f64, wording: &Wording) -> String {
    format!("{:.4}", Unit::Kilometre.convert(distance_m / 1000.0, wording.units()))
}

/// Where a line that sets no speed has been carried out.
fn until(line: &Advice) -> Option<f64> {
    let length_m = line.glide.map(|glide| glide.length_m).or(line.is_a_stop().then_some(0.0));
    length_m.map(|length_m| line.distance_m + length_m)
}

fn place_cell(distance_m: f64, wording: &Wording) -> Markup {
    html! { td { (wording.say(&say!("{}", place(distance_m)))) } }
}

fn road_name(name: Option<&str>) -> Markup {
    html! { @if let Some(name) = name { " " span { (plain(name)) } } }
}

fn cues(planned: &Planned, wording: &Wording) -> Markup {
    html! {
        table.along #cues {
            @for cue in &planned.cues {
                (row(planned, cue.distance_m, cue.time_s, wording, html! {
                    td { (said(&cue.message, wording)) (road_name(cue.road.as_deref())) }
                    td { (cue.reason.to_string().replace('_', " ")) }
                }))
            }
        }
    }
}

/// Only a calm plan is one to drive by.
pub fn advice(planned: &Planned, wording: &Wording) -> Markup {
    html! {
        @if planned.trip.options.style() == Style::Calm {
            h2 { "Advice" }
            ul #habits { @for habit in &planned.habits { li { (said(habit, wording)) } } }
            div.scroll { table.along #advice {
                @for line in &planned.advice {
                    (row(planned, line.distance_m, line.time_s, wording, html! {
                        (place_cell(line.distance_m, wording))
                        td data-until=[until(line).map(|until_m| in_units(until_m, wording))] {
                            (said(&line.message, wording)) (road_name(line.road.as_deref()))
                        }
                    }))
                }
            } }
        }
    }
}

pub fn charging_stops(planned: &Planned, wording: &Wording) -> Markup {
    let stop_row = |stop: &ChargingStop| {
        let ChargingStop { arrival_percent: from, departure_percent: to, power_kw, distance_m, .. } = *stop;
        let name = plain(planned.trip.station_name(stop).unwrap_or("Charger"));
        let charge = format!(": {from:.0} to {to:.0} % in {}, on {power_kw} kW", duration(stop.duration_s()));
        let cells = html! { (place_cell(distance_m, wording)) td { b { (name) } (charge) } };
        row(planned, distance_m, planned.profile.time_s[stop.node], wording, cells)
    };
    let stops = &planned.drive.charging_stops;
    html! { @if !stops.is_empty() { table.along #charging { @for stop in stops { (stop_row(stop)) } } } }
}
