//! The short help of the commands that take a trip, which fits one screen.

use clap::Arg;

/// The arguments that `-h` shows, each with a few words. `--help` has all of them in full.
const SHOWN: [(&str, &str); 14] = [
    ("route", "A GPX, KML, TCX, FIT, GeoJSON, NMEA or CSV file"),
    ("profile", "A table of distance_m or time_s, with speed_kmh"),
    ("extra_time_percent", "Save the most with this much more time, as 5%"),
    ("arrive_in_s", "Save the most and arrive in this time, as 25m"),
    ("points", "How many plans to compare"),
    ("out", "Write a page, figures and tables here"),
    ("units", "metric or imperial"),
    ("style", "calm to drive by, or else road or limit"),
    ("speed_limit_kmh", "For the whole route, as 100 or 65mph"),
    ("depart", "When you leave, as 2027-05-01T08:00"),
    ("vehicle", "A name from `ecopace vehicles`, or a file"),
    ("start_charge_percent", "How full the battery is"),
    ("map", "An OpenStreetMap extract, for the limits"),
    ("json", "Print JSON"),
];

pub fn shortened(argument: Arg) -> Arg {
    let Some((_, words)) = SHOWN.iter().find(|(id, _)| argument.get_id() == id) else {
        return argument.hide_short_help(true);
    };
    let in_full = argument.get_help().cloned().unwrap_or_default();
    let has_value = argument.get_action().takes_values();
    argument
        .long_help(in_full)
        .help(words)
        .help_heading(None)
        .hide_possible_values(has_value)
        .hide_default_value(has_value)
}
