//! A summary as plain text.

use super::escape::plain;
use super::summary::trip_title;
use super::units::Units;
use crate::report::Summary;
use crate::trip::{Advice, Cue};
use crate::units::place;
use crate::vehicle::Style;

/// A summary shows this many lines of advice, unless all are asked for.
pub const ADVICE_SHOWN: usize = 15;

/// A title over labelled lines.
pub fn titled(title: &str, lines: &[(&str, String)], units: Units) -> String {
    let width = lines.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    let line = |(label, text): &(&str, String)| format!("\n  {label:width$}  {}", plain(&units.said(text)));
    plain(title) + &String::from_iter(lines.iter().map(line))
}

/// Only the first has the label.
fn labelled(label: &'static str, texts: impl Iterator<Item = String>) -> Vec<(&'static str, String)> {
    [label].into_iter().chain(std::iter::repeat("")).zip(texts).collect()
}

impl Summary<'_> {
    /// With the first `shown` lines of advice. `rest` says where the others are.
    pub fn text(&self, (shown, rest): (usize, &str), has_cues: bool, units: Units) -> String {
        let advice = |line: &Advice| {
            let (time, at) = (self.trip.time_of_day(line.time_s), place(line.distance_m));
            let parts = time.into_iter().chain([at]).chain(line.road.clone());
            format!("at {}: {}", Vec::from_iter(parts).join(", "), line.text)
        };
        // Only a calm plan is one to drive by, so the advice of another shows only if all of it is asked for.
        let all = if self.trip.options.style == Style::Calm || shown == usize::MAX { &self.advice[..] } else { &[] };
        let more = all.len().checked_sub(shown).filter(|&count| count > 0);
        let advice = all.iter().take(shown).map(advice);
        let mut lines = labelled("Advice", advice.chain(more.map(|count| format!("and {count} more: see {rest}"))));
        let (figures, leads) = (self.lines(), |(label, _): &&(&str, String)| *label == "Expect");
        lines.splice(0..0, figures.iter().take_while(leads).cloned());
        lines.extend(figures.iter().skip_while(leads).cloned());
        if has_cues {
            let on_road = |cue: &Cue| cue.road.iter().fold(cue.text.clone(), |text, road| format!("{text}, on {road}"));
            lines.extend(labelled("Cues", self.cues.iter().map(on_road)));
        }
        titled(&trip_title(self.trip), &lines, units)
    }
}
