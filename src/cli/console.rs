//! Results to standard output and everything else to standard error, with no panic if either fails.

use std::cell::Cell;
use std::io::{self, Write};
use std::sync::{PoisonError, RwLock};
use std::time::Instant;

use crate::message::{Error, Finding, Message, Result, Units, Wording, say};
use crate::output::escape::plain;
use crate::output::terminal::{self, Line};
use crate::report::Report;

static WORDING: RwLock<Option<Wording>> = RwLock::new(None);

/// Sets how all that is printed for people is worded from here on.
pub fn set_wording(wording: Wording) {
    *WORDING.write().unwrap_or_else(PoisonError::into_inner) = Some(wording);
}

pub fn speak_in(units: Units) {
    set_wording(wording().in_units(units));
}

pub fn wording() -> Wording {
    WORDING.read().unwrap_or_else(PoisonError::into_inner).clone().unwrap_or_default()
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

/// The result's object if it is wanted, and else what `for_people` prints. `findings` go to standard error either way.
pub fn report(
    result: &impl Report,
    findings: &[Finding],
    as_json: bool,
    for_people: impl FnOnce() -> Result<()>,
) -> Result<()> {
    notices(findings);
    if as_json { print_json(&result.json(&wording())) } else { for_people() }
}

/// A title over labelled lines.
pub fn print_lines(title: &str, lines: &[Line]) -> Result<()> {
    print(&terminal::titled(title, lines, &wording()))
}

pub fn note(message: impl Into<Message>) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr().lock(), "{}", plain(&wording().say(&message.into())));
}

pub fn notice(message: impl Into<Message>) {
    note(say!("notice: {}", message.into()));
}

pub fn notices(findings: &[Finding]) {
    findings.iter().for_each(|finding| notice(finding.message.clone()));
}

pub fn error(error: &Error) {
    note(say!("error: {}", error.message()));
}

/// Reports how long each stage of a command took, if asked to.
pub struct Stopwatch(Cell<Option<Instant>>);

impl Stopwatch {
    pub fn new(is_wanted: bool) -> Self {
        Self(Cell::new(is_wanted.then(Instant::now)))
    }

    pub fn lap(&self, stage: &str) {
        if let Some(started) = self.0.get() {
            note(format!("timing: {stage} {:.1} ms", 1000.0 * started.elapsed().as_secs_f64()));
            self.0.set(Some(Instant::now()));
        }
    }
}
