//! The page of a plan.

use serde_json::json;

use super::cards::{self, cards, duration};
use super::drawn;
use super::shell::{self, VIEWS, said};
use crate::output::escape::html;
use crate::output::summary::trip_title;
use crate::output::units::Units;
use crate::report::Summary;
use crate::trip::{Advice, ChargingStop, Cue};
use crate::units::{clock, place};
use crate::vehicle::Style;

/// The road is drawn by the least and the greatest speed in each of this many stretches.
const STRETCHES: usize = 6000;

pub fn plan(summary: &Summary, units: Units) -> String {
    let (trip, saving) = (summary.trip, cards::saving(summary));
    let line = |(label, text): &(&str, String)| format!("<tr><th>{}<td>{}\n", html(label), said(text, units));
    let cue = |cue: &Cue| {
        let road = cue.road.as_deref().map_or(String::new(), |road| format!(" <span>{}</span>", html(road)));
        let (start, reason) = (row(summary, cue.distance_m, cue.time_s, units), cue.reason.name().replace('_', " "));
        format!("{start}<td>{}{road}<td>{reason}\n", said(&cue.text, units))
    };
    let body = format!(
        "{}{}{VIEWS}{}<h2>The plan in full</h2>\n<table id=\"figures\">\n{}</table>\n{}\
         <details><summary>Every phase of the plan</summary>\n<table class=\"along\" id=\"cues\">\n{}</table></details>\n",
        cards(summary, saving, units),
        charging_stops(summary, units),
        advice(summary, units),
        String::from_iter(summary.lines().iter().map(line)),
        shell::notices(&summary.drive.notices, units),
        String::from_iter(summary.cues.iter().map(cue)),
    );
    let data = json!({"road": drawn::road(trip, units), "plans": [drawn::plan(summary, STRETCHES, units)]});
    shell::viewer(&trip_title(trip), trip.road, &body, &data, "showPlan(data.plans[0]);\n")
}

/// The start of a table's row that leads to a place on the road, with its time.
fn row(summary: &Summary, distance_m: f64, time_s: f64, units: Units) -> String {
    let time = summary.trip.time_of_day(time_s).unwrap_or_else(|| clock(time_s));
    format!("<tr data-at=\"{:.4}\"><td>{time}", units.of("km").1(distance_m / 1000.0))
}

pub fn advice(summary: &Summary, units: Units) -> String {
    if summary.trip.options.style != Style::Calm {
        return String::new();
    }
    let line = |line: &Advice| {
        let (start, at) = (row(summary, line.distance_m, line.time_s, units), said(&place(line.distance_m), units));
        let road = line.road.as_deref().map_or(String::new(), |road| format!(" <span>{}</span>", html(road)));
        format!("{start}<td>{at}<td>{}{road}\n", said(&line.text, units))
    };
    let lines = String::from_iter(summary.advice.iter().map(line));
    format!("<h2>Advice</h2>\n<div class=\"scroll\"><table class=\"along\" id=\"advice\">\n{lines}</table></div>\n")
}

pub fn charging_stops(summary: &Summary, units: Units) -> String {
    let stop = |stop: &ChargingStop| {
        let ChargingStop { arrival_percent: from, departure_percent: to, power_kw, distance_m, .. } = *stop;
        let start = row(summary, distance_m, summary.profile.time_s[stop.node], units);
        let (at, time) = (said(&place(distance_m), units), duration(stop.duration_s()));
        let name = html(summary.trip.station_name(stop).unwrap_or("Charger"));
        format!("{start}<td>{at}<td><b>{name}</b>: {from:.0} to {to:.0} % in {time}, on {power_kw} kW\n")
    };
    let rows = String::from_iter(summary.drive.charging_stops.iter().map(stop));
    if rows.is_empty() { rows } else { format!("<table class=\"along\" id=\"charging\">\n{rows}</table>\n") }
}
