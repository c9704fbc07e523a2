//! What every page has, and what those that show a plan have.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde_json::Value;

use crate::message::{Finding, Message, Wording};
use crate::output::escape::plain;
use crate::route::Road;

/// The map and the profile, which the scripts fill.
pub const VIEWS: PreEscaped<&str> = PreEscaped(include_str!("views.html"));
const SCRIPTS: [&str; 6] = [
    include_str!("draw.js"),
    include_str!("map.js"),
    include_str!("profile.js"),
    include_str!("viewer.js"),
    include_str!("address.js"),
    include_str!("gestures.js"),
];

pub fn document(title: &str, style: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            meta charset="utf-8";
            meta name="generator" content="ecopace";
            meta name="viewport" content="width=device-width, initial-scale=1";
            link rel="icon" href="data:,";
            title { (plain(title)) }
            style { (PreEscaped(include_str!("base.css"))) (PreEscaped(style)) }
            h1 { (plain(title)) }
            (body)
        }
    };
    page.into_string()
}

/// `data` holds numbers and our own words only, so nothing in it can end its element. `script` starts the viewer.
pub fn viewer(title: &str, road: &Road, body: Markup, data: &Value, script: &str) -> String {
    let body = html! {
        (body)
        p.quiet { (road.credit().unwrap_or_default()) }
        script #data type="application/json" { (PreEscaped(data.to_string())) }
        script { (PreEscaped(format!("\n\"use strict\";\n{}{script}", SCRIPTS.concat()))) }
    };
    document(title, include_str!("viewer.css"), body)
}

/// A message, which may hold a user's words, as text for a page.
pub fn said(message: &Message, wording: &Wording) -> String {
    plain(&wording.say(message))
}

pub fn notices(findings: &[Finding], wording: &Wording) -> Markup {
    html! {
        @if !findings.is_empty() {
            h2 { "Notices" }
            ul #notices { @for finding in findings { li { (said(&finding.message, wording)) } } }
        }
    }
}
