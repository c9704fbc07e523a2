//! What every page has, and what those that show a plan have.

use serde_json::Value;

use crate::output::escape::html;
use crate::output::units::Units;
use crate::route::Road;

/// The map and the profile, which the scripts fill.
pub const VIEWS: &str = include_str!("views.html");
const SCRIPTS: [&str; 4] =
    [include_str!("draw.js"), include_str!("map.js"), include_str!("profile.js"), include_str!("viewer.js")];

pub fn document(title: &str, style: &str, body: &str) -> String {
    let (title, base) = (html(title), include_str!("base.css"));
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<link rel=\"icon\" href=\"data:,\">\n\
         <title>{title}</title>\n<style>\n{base}{style}</style>\n<h1>{title}</h1>\n{body}</html>\n"
    )
}

/// `data` holds numbers and our own words only, so nothing in it can end its element. `script` starts the viewer.
pub fn viewer(title: &str, road: &Road, body: &str, data: &Value, script: &str) -> String {
    let (scripts, credit) = (SCRIPTS.concat(), road.credit().unwrap_or_default());
    let body = format!(
        "{body}<p class=\"quiet\">{credit}</p>\n<script id=\"data\" type=\"application/json\">{data}</script>\n\
         <script>\n\"use strict\";\n{scripts}{script}</script>\n"
    );
    document(title, include_str!("viewer.css"), &body)
}

/// A sentence of ours, which may hold a user's words, as HTML.
pub fn said(sentence: &str, units: Units) -> String {
    html(&units.said(sentence))
}

pub fn notices(notices: &[String], units: Units) -> String {
    let items = String::from_iter(notices.iter().map(|notice| format!("<li>{}\n", said(notice, units))));
    if items.is_empty() { items } else { format!("<h2>Notices</h2>\n<ul id=\"notices\">\n{items}</ul>\n") }
}
