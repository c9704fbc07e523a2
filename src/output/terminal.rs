//! A summary as plain text.

use super::escape::plain;
use crate::message::{Message, Wording};

/// One line of a summary. One with no label goes on from the line before.
#[derive(Debug, Clone)]
pub struct Line {
    pub label: String,
    pub text: Message,
}

pub fn line(label: &str, text: impl Into<Message>) -> Line {
    Line { label: label.to_owned(), text: text.into() }
}

/// Only the first has the label.
pub fn labelled(label: &str, texts: impl IntoIterator<Item = Message>) -> Vec<Line> {
    [label].into_iter().chain(std::iter::repeat("")).zip(texts).map(|(label, text)| line(label, text)).collect()
}

/// A title over labelled lines.
pub fn titled(title: &str, lines: &[Line], wording: &Wording) -> String {
    let width = lines.iter().map(|line| line.label.len()).max().unwrap_or(0);
    let text = |Line { label, text }: &Line| format!("\n  {label:width$}  {}", plain(&wording.say(text)));
    plain(title) + &String::from_iter(lines.iter().map(text))
}
