//! Self-contained HTML: the shell that every page shares, and the page of a plan.

use serde_json::json;

use super::escape::html;
use super::export::rounded;
use super::figures::{map, plan::MODE_COLOURS};
use super::summary::{advice_place, trip_title};
use crate::report::Summary;
use crate::trip::{Advice, Cue, Mode};
use crate::units::{clock, speed_kmh};

/// Besides these, the start of each cue is drawn, which keeps the peaks and dips.
const EVEN_SAMPLES: usize = 12_000;

pub fn document(title: &str, body: &str) -> String {
    let (title, style) = (html(title), include_str!("page.css"));
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n<h1>{title}</h1>\n{body}</html>\n"
    )
}

pub fn plan(summary: &Summary) -> String {
    let lines: String =
        summary.lines().iter().map(|(label, text)| format!("<tr><th>{}<td>{}\n", html(label), html(text))).collect();
    let notices: String = summary.drive.notices.iter().map(|notice| format!("<li>{}\n", html(notice))).collect();
    let advice = |line: &Advice| {
        format!("<tr><td>{}<td>{}<td>{}\n", clock(line.time_s), html(&advice_place(line)), html(&line.text))
    };
    let advice: String = summary.advice.iter().map(advice).collect();
    let cue = |cue: &Cue| {
        let (reason, road) = (cue.reason.name().replace('_', " "), html(cue.road.as_deref().unwrap_or_default()));
        format!("<tr><td>{}<td>{}<td>{reason}<td>{road}\n", clock(cue.time_s), html(&cue.text))
    };
    let cues: String = summary.cues.iter().map(cue).collect();
    let key: String = (Mode::ALL.iter().zip(colours()))
        .map(|(mode, colour)| format!("<span style=\"border-color: {colour}\">{}</span> ", mode.name()))
        .collect();
    let (data, script) = (data(summary), include_str!("page.js"));
    let body = format!(
        "<h2>Advice</h2>\n<div class=\"scroll\"><table id=\"advice\">\n{advice}</table></div>\n\
         <h2>The plan</h2>\n<table>\n{lines}</table>\n<ul class=\"quiet\">\n{notices}</ul>\n\
         <p class=\"key\">{key}<span style=\"border-color: #aaa\">limit</span></p>\n\
         <div class=\"views\"><svg id=\"profile\" viewBox=\"0 0 820 425\" role=\"img\" aria-label=\"Speed and elevation\"></svg>\
         <svg id=\"map\" viewBox=\"0 0 400 400\" role=\"img\" aria-label=\"Map\"></svg></div>\n<p id=\"readout\"></p>\n\
         <h2>Cues</h2>\n<div class=\"scroll\"><table><tbody id=\"cues\">\n{cues}</table></div>\n\
         <script id=\"plan\" type=\"application/json\">{data}</script>\n<script>\n{script}</script>\n"
    );
    document(&trip_title(summary.trip), &body)
}

fn colours() -> [String; 4] {
    MODE_COLOURS.map(|colour| format!("#{:02x}{:02x}{:02x}", colour.0, colour.1, colour.2))
}

/// Numbers and our own words only, so nothing in it can end the script element.
fn data(summary: &Summary) -> serde_json::Value {
    let (trip, profile) = (summary.trip, &summary.profile);
    let road = trip.road;
    let even = (0..road.nodes()).step_by(road.nodes().div_ceil(EVEN_SAMPLES));
    let mut nodes: Vec<usize> = even.chain(summary.cues.iter().map(|cue| cue.node)).chain([road.nodes() - 1]).collect();
    nodes.sort_unstable();
    nodes.dedup();
    let column = |decimals: i32, value: &dyn Fn(usize) -> f64| {
        nodes.iter().map(|&node| rounded(value(node), decimals)).collect::<Vec<_>>()
    };
    let positions_deg: Vec<[f64; 2]> = nodes.iter().filter_map(|&node| road.positions_deg.get(node).copied()).collect();
    json!({
        "km": column(5, &|node| road.distance_at_m(node) / 1000.0),
        "seconds": column(0, &|node| profile.time_s[node]),
        "kmh": column(1, &|node| speed_kmh(summary.drive.w[node])),
        "limit": column(1, &|node| speed_kmh(trip.problem.w_max[node])),
        "elevation": column(1, &|node| road.elevation_m[node]),
        "kwh": column(3, &|node| profile.energy_kwh[node]),
        "charge": if profile.charge_percent.is_empty() { Vec::new() } else { column(1, &|node| profile.charge_percent[node]) },
        "chargers": Vec::from_iter(summary.drive.charging_stops.iter().map(|stop| rounded(stop.distance_m / 1000.0, 5))),
        "mode": nodes.iter().map(|&node| profile.mode[node] as usize).collect::<Vec<_>>(),
        "map": map::project(&positions_deg).iter().map(|point| point.map(|km| rounded(km, 4))).collect::<Vec<_>>(),
        "cues": summary.cues.iter().map(|cue| nodes.partition_point(|&node| node < cue.node)).collect::<Vec<_>>(),
        "modes": Mode::ALL.map(Mode::name),
        "colours": colours(),
    })
}
