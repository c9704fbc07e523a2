//! Results to standard output and everything else to standard error, with no panic if either fails.

use std::cell::Cell;
use std::io::{self, Write};
use std::sync::OnceLock;
use std::time::Instant;

use super::flags;
use crate::error::{Error, Result};
use crate::output::escape::plain;
use crate::output::terminal;
use crate::output::units::Units;

static UNITS: OnceLock<Units> = OnceLock::new();

/// Sets the units of all that is printed for people from here on.
pub fn speak_in(units: Units) {
    UNITS.get_or_init(|| units);
}

pub fn units() -> Units {
    UNITS.get().copied().unwrap_or_default()
}

pub fn print(text: &str) -> Result<()> {
    match writeln!(io::stdout().lock(), "{text}") {
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::input(format!("standard output cannot be written ({error}): send it somewhere with free space")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &serde_json::Value) -> Result<()> {
    print(&value.to_string())
}

/// Gives the notices of `object` in the command's words, and then either it or the summary for people.
pub fn report(mut object: serde_json::Value, as_json: bool, summarise: impl FnOnce() -> Result<()>) -> Result<()> {
    let reworded =
        flags::all_reworded(&serde_json::from_value::<Vec<String>>(object["notices"].take()).unwrap_or_default());
    notices(&reworded);
    object["notices"] = reworded.into();
    if as_json { print_json(&object) } else { summarise() }
}

/// A title over labelled lines.
pub fn print_lines(title: &str, lines: &[(&str, String)]) -> Result<()> {
    print(&terminal::titled(title, lines, units()))
}

pub fn note(text: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr().lock(), "{}", plain(&flags::reworded(text)));
}

pub fn notices(notices: &[String]) {
    notices.iter().for_each(|notice| note(&format!("notice: {}", units().said(notice))));
}

pub fn error(text: &str) {
    note(&format!("error: {text}"));
}

/// Reports how long each stage of a command took, if asked to.
pub struct Stopwatch(Cell<Option<Instant>>);

impl Stopwatch {
    pub fn new(is_wanted: bool) -> Self {
        Self(Cell::new(is_wanted.then(Instant::now)))
    }

    pub fn lap(&self, stage: &str) {
        if let Some(started) = self.0.get() {
            note(&format!("timing: {stage} {:.1} ms", 1000.0 * started.elapsed().as_secs_f64()));
            self.0.set(Some(Instant::now()));
        }
    }
}
