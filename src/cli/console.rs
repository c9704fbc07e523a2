//! Results to standard output and everything else to standard error, with no panic if either fails.

use std::cell::Cell;
use std::io::{self, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{PoisonError, RwLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::message::{Error, Finding, Message, Result, Units, Wording, say};
use crate::output::escape::plain;
use crate::output::terminal::{self, Line};
use crate::report::Report;

/// Work that takes longer shows its progress.
const PATIENCE: Duration = Duration::from_secs(2);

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

/// Does `work`, and on a terminal says so if that takes long. With a `count` of parts, `work` ticks each off.
pub fn showing_progress<T>(task: &str, count: Option<usize>, work: impl FnOnce(&ProgressBar) -> T) -> T {
    let template =
        if count.is_some() { "{msg} {wide_bar} {pos}/{len}, {elapsed}" } else { "{spinner} {msg}, {elapsed}" };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::with_draw_target(count.map(|count| count as u64), ProgressDrawTarget::hidden());
    let (bar, (working, watching)) = (&bar.with_style(style).with_message(task.to_owned()), mpsc::channel::<()>());
    std::thread::scope(|scope| {
        scope.spawn(move || {
            if watching.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while watching.recv_timeout(PATIENCE / 16) == Err(RecvTimeoutError::Timeout) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        });
        let _working = working;
        work(bar)
    })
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
