//! OpenStreetMap's XML, as a stream.

use std::io::BufRead;
use std::mem::take;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::corridor::Corridor;
use super::extract::{Extract, ExtractPart, Member, history_refused};
use crate::input::quoted;
use crate::input::xml::{attribute, broken, cut_short};
use crate::message::{Error, Result};

/// These keep a damaged or bloated file from filling the memory. OpenStreetMap's own limits are far lower.
const MAX_EVENT_BYTES: u64 = 1 << 20;
const MAX_CHILDREN: usize = 100_000;
const MAX_DEPTH: usize = 16;
const WAYS_AT_ONCE: usize = 20_000;

enum OsmElement {
    Node(i64, [f64; 2]),
    Way(i64),
    Relation,
}

#[derive(Default)]
struct OsmParser {
    part: ExtractPart,
    depth: usize,
    has_root: bool,
    /// The id and the version of the way before.
    last_way: (i64, Option<String>),
    open: Option<OsmElement>,
    tags: Vec<[String; 2]>,
    nodes: Vec<i64>,
    members: Vec<(bool, i64, String)>,
}

pub fn read(source: impl BufRead, corridor: &Corridor, extract: &mut Extract) -> Result<()> {
    let (mut reader, mut buffer, mut parser) = (Reader::from_reader(source.take(0)), Vec::new(), OsmParser::default());
    loop {
        buffer.clear();
        reader.get_mut().set_limit(MAX_EVENT_BYTES);
        let offset = reader.buffer_position();
        let outcome = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag)) => parser.start(&tag, corridor),
            Ok(Event::Empty(tag)) => parser.start(&tag, corridor).map(|()| parser.end()),
            Ok(Event::End(_)) => {
                parser.end();
                Ok(())
            }
            Ok(Event::Eof) if parser.depth == 0 && parser.has_root => break,
            Ok(Event::Eof) | Err(quick_xml::Error::Io(_)) => Err(cut_short()),
            Ok(_) if reader.get_ref().limit() == 0 => {
                Err(Error::input("this is no map: give an .osm.pbf or .osm file"))
            }
            Ok(_) => Ok(()),
            Err(error) => Err(broken(&error)),
        };
        outcome.map_err(|error| error.within(format_args!("byte {offset}")))?;
        if parser.part.ways.len() + parser.part.buildings.len() >= WAYS_AT_ONCE {
            extract.absorb(vec![take(&mut parser.part)]);
        }
    }
    extract.absorb(vec![parser.part]);
    Ok(())
}

fn number<T: std::str::FromStr>(tag: &BytesStart, name: &str) -> Result<T> {
    let value = attribute(tag, name).unwrap_or_default();
    value
        .parse()
        .map_err(|_| Error::input(format!("`{name}` is {}, and no number: download the map again", quoted(&value))))
}

impl OsmParser {
    fn start(&mut self, tag: &BytesStart, corridor: &Corridor) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH || self.tags.len() + self.nodes.len() + self.members.len() > MAX_CHILDREN {
            return Err(Error::input("an element is far larger than any in a map: download the map again"));
        }
        match (self.depth, tag.local_name().into_inner()) {
            (1, "osm") => self.has_root = true,
            (1, root) => {
                return Err(Error::input(format!(
                    "this is XML that begins with {}, and no map: give an OpenStreetMap extract",
                    quoted(root)
                )));
            }
            // An editor keeps what was deleted in it.
            (2, "node" | "way" | "relation") if attribute(tag, "action").is_some_and(|action| action == "delete") => {}
            (2, "node" | "way") if attribute(tag, "visible").is_some_and(|visible| visible == "false") => {
                return Err(history_refused());
            }
            (2, "node") => {
                let place_deg = [number(tag, "lat")?, number(tag, "lon")?];
                self.open = corridor
                    .contains(place_deg)
                    .then(|| number(tag, "id"))
                    .transpose()?
                    .map(|id| OsmElement::Node(id, place_deg));
            }

            (2, "way") => {
                let (id, version) = (number(tag, "id").unwrap_or(0), attribute(tag, "version"));
                if id == self.last_way.0 && version != self.last_way.1 && id != 0 {
                    return Err(history_refused());
                }
                (self.open, self.last_way) = (Some(OsmElement::Way(id)), (id, version));
            }
            (2, "relation") => self.open = Some(OsmElement::Relation),
            (3, "member") if self.open.is_some() => {
                let [kind, role] = ["type", "role"].map(|name| attribute(tag, name).unwrap_or_default());
                if matches!(&*role, "from" | "via" | "to" | "outer") {
                    self.members.push((kind == "way", number(tag, "ref")?, role));
                }
            }
            (3, "nd") if self.open.is_some() => {
                let id = number(tag, "ref")?;
                self.nodes.push(id);
                // Overpass's `out geom` puts each position here, and writes no nodes.
                if attribute(tag, "lat").is_some() {
                    let place_deg = [number(tag, "lat")?, number(tag, "lon")?];
                    if corridor.contains(place_deg) {
                        self.part.add_node(id, place_deg, &[]);
                    }
                }
            }
            (3, "tag") if self.open.is_some() => {
                self.tags
                    .push(["k", "v"].map(|name| attribute(tag, name).unwrap_or_default().chars().take(255).collect()));
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self) {
        self.depth = self.depth.saturating_sub(1);
        if self.depth == 1
            && let Some(element) = self.open.take()
        {
            let tags: Vec<(&str, &str)> = self.tags.iter().map(|[key, value]| (key.as_str(), value.as_str())).collect();
            match element {
                OsmElement::Node(id, place_deg) => self.part.add_node(id, place_deg, &tags),
                OsmElement::Way(id) => self.part.add_way(id, &tags, self.nodes.iter().copied()),
                OsmElement::Relation => {
                    let members = self.members.iter().map(|(is_way, id, role)| Member {
                        is_way: *is_way,
                        id: *id,
                        role: role.as_str(),
                    });
                    self.part.add_relation(&tags, members);
                }
            }
            self.tags.clear();
            self.nodes.clear();
            self.members.clear();
        }
    }
}
