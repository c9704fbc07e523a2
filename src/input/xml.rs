//! A tolerant walk over XML. It never expands an entity that the file defines, and never fetches anything.

use quick_xml::Reader;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::decode::line_at;
use crate::message::{Error, Result};

const MAX_DEPTH: usize = 64;

pub enum XmlEvent<'a> {
    Open(&'a BytesStart<'a>),
    Text(&'a str),
    Close,
}

/// The name of the outermost element.
pub fn root(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some(tag.local_name().into_inner().to_owned()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// Visits all of a document. Errors get their line.
pub fn walk(text: &str, mut visit: impl FnMut(XmlEvent) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().allow_dangling_amp = true;
    let (mut depth, mut has_root) = (0, false);
    loop {
        let offset = reader.buffer_position() as usize;
        let outcome = match reader.read_event() {
            Ok(Event::Start(_)) if depth == MAX_DEPTH => {
                Err(Error::input(format!("elements nest deeper than the limit of {MAX_DEPTH}: export the file again")))
            }
            Ok(Event::Start(tag)) => {
                (depth, has_root) = (depth + 1, true);
                visit(XmlEvent::Open(&tag))
            }
            Ok(Event::Empty(tag)) => {
                has_root = true;
                visit(XmlEvent::Open(&tag)).and_then(|()| visit(XmlEvent::Close))
            }
            Ok(Event::End(_)) => {
                depth -= 1;
                visit(XmlEvent::Close)
            }
            Ok(Event::Text(content)) => visit(XmlEvent::Text(&content)),
            Ok(Event::CData(content)) => visit(XmlEvent::Text(&content)),
            Ok(Event::GeneralRef(reference)) => visit(XmlEvent::Text(&resolve(&reference))),
            Ok(Event::Eof) if depth == 0 && has_root => return Ok(()),
            Ok(Event::Eof) => Err(cut_short()),
            Ok(_) => Ok(()),
            Err(quick_xml::Error::Syntax(_)) if !text[offset.min(text.len())..].contains('>') => Err(cut_short()),
            Err(error) => Err(broken(&error)),
        };
        outcome.map_err(|error| error.within(format_args!("line {}", line_at(text, offset))))?;
    }
}

/// Visits each element as it closes, with the names from the root down to it, and its last run of text.
/// A name that is not `known` is given as an empty one.
pub fn each_element(
    text: &str,
    mut visit: impl FnMut(&[&str], &str) -> Result<()>,
    known: &[&'static str],
) -> Result<()> {
    let (mut names, mut content) = (Vec::new(), String::new());
    walk(text, |step| {
        match step {
            XmlEvent::Open(tag) => {
                let name = tag.local_name().into_inner();
                names.push(known.iter().copied().find(|known| *known == name).unwrap_or_default());
            }
            XmlEvent::Text(text) => {
                content.push_str(text);
                return Ok(());
            }
            XmlEvent::Close => {
                visit(&names, content.trim())?;
                names.pop();
            }
        }
        content.clear();
        Ok(())
    })
}

pub fn cut_short() -> Error {
    Error::input("the file is cut short: download or export it again")
}

pub fn broken(error: &quick_xml::Error) -> Error {
    let error: String = error.to_string().chars().take(120).collect();
    Error::input(format!("broken XML ({error}): mend it there, or export the file again"))
}

/// XML's own five entities and character numbers are resolved. Any other stays as it is written.
fn resolve(reference: &BytesRef) -> String {
    let predefined = quick_xml::escape::resolve_xml_entity(reference).map(str::to_owned);
    let character = || reference.resolve_char_ref().ok().flatten().map(String::from);
    predefined.or_else(character).unwrap_or_else(|| format!("&{};", &**reference))
}

pub fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found = attributes.with_checks(false).map_while(|found| found.ok()).find(|found| found.key.0 == name);
    // Only XML's own five entities and numbered characters are replaced. A value with any other stays as it is.
    found.map(|found| quick_xml::escape::unescape(&found.value).map_or_else(|_| found.value.to_string(), Into::into))
}
