//! A tolerant, streaming GPX reader.
//!
//! It looks only at the few elements that make a road, in any namespace, and passes over the
//! rest. It never expands an entity that the file defines, and never fetches anything.

use quick_xml::Reader;
use quick_xml::events::{BytesRef, BytesStart, Event};

use crate::error::{Error, Result};
use crate::route::track::{MAX_POINTS, TrackPoint, too_many_points};
use crate::text::{self, number};

const MAX_DEPTH: usize = 64;
const MAX_PARTS: usize = 100_000;
const MAX_NAME_CHARS: usize = 200;

#[derive(Debug, Default)]
pub struct Document {
    pub name: String,
    pub keywords: String,
    pub tracks: Vec<Path>,
    pub routes: Vec<Path>,
    pub waypoints: usize,
}

/// A `<trk>`, or a `<rte>` as one segment.
#[derive(Debug, Default)]
pub struct Path {
    pub name: String,
    pub segments: Vec<Vec<TrackPoint>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Element {
    Gpx,
    Metadata,
    Path {
        is_route: bool,
    },
    Segment,
    Point,
    /// Anything else inside a point or a segment, where extensions are looked for.
    InPoint,
    InSegment,
    Value(Value),
    Ignored,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Value {
    DocumentName,
    PathName,
    Keywords,
    Elevation,
    Time,
    BrouterWay,
}

/// OsmAnd's description of a segment: runs of points, each with indices into a list of tags.
#[derive(Default)]
struct OsmandRoute {
    runs: Vec<(Option<usize>, usize, Vec<usize>)>,
    maxspeeds_kmh: Vec<Option<f64>>,
}

#[derive(Default)]
struct Parser {
    document: Document,
    open: Vec<Element>,
    path: Path,
    segment: Vec<TrackPoint>,
    /// The open point's index in `segment`. Garmin's shape points may follow it.
    point: usize,
    points: usize,
    parts: usize,
    value: String,
    brouter_limit_kmh: Option<f64>,
    osmand: OsmandRoute,
}

pub fn read(text: &str) -> Result<Document> {
    // Counting is ten times quicker than parsing up to the limit.
    if text.len() > 20 * MAX_POINTS && text.matches(" lat=").count() > MAX_POINTS {
        return Err(too_many_points());
    }
    let mut reader = Reader::from_str(text);
    reader.config_mut().allow_dangling_amp = true;
    let mut parser = Parser::default();

    let cut_short = || Error::input("the file is cut short: download or export it again");
    loop {
        let offset = reader.buffer_position() as usize;
        let outcome = match reader.read_event() {
            Ok(Event::Start(tag)) => parser.start(&tag),
            Ok(Event::Empty(tag)) => parser.start(&tag).and_then(|()| parser.end()),
            Ok(Event::End(_)) => parser.end(),
            Ok(Event::Text(content)) => parser.text(&content),
            Ok(Event::CData(content)) => parser.text(&content),
            Ok(Event::GeneralRef(reference)) => parser.text(&resolve(&reference)),
            Ok(Event::Eof) if parser.open.is_empty() && parser.parts > 0 => return Ok(parser.document),
            Ok(Event::Eof) => Err(cut_short()),
            Ok(_) => Ok(()),
            Err(quick_xml::Error::Syntax(_)) if !text[offset.min(text.len())..].contains('>') => Err(cut_short()),
            Err(error) => {
                let error: String = error.to_string().chars().take(120).collect();
                Err(Error::input(format!("broken XML ({error}): mend it there, or export the file again")))
            }
        };
        outcome.map_err(|error| error.within(format_args!("line {}", text::line_at(text, offset))))?;
    }
}

/// XML's own five entities and character numbers are resolved. Any other stays as it is written.
fn resolve(reference: &BytesRef) -> String {
    let predefined = quick_xml::escape::resolve_xml_entity(reference).map(str::to_owned);
    let character = || reference.resolve_char_ref().ok().flatten().map(String::from);
    predefined.or_else(character).unwrap_or_else(|| format!("&{};", &**reference))
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found = attributes.with_checks(false).map_while(|found| found.ok()).find(|found| found.key.0 == name);
    found.map(|found| found.value.into_owned())
}

fn position(tag: &BytesStart) -> Result<TrackPoint> {
    let coordinate = |name: &str| {
        let value = attribute(tag, name)
            .ok_or_else(|| Error::input(format!("a point has no `{name}`: add it, or delete the point")))?;
        number::decimal(&value)
            .ok_or_else(|| Error::input(format!("`{name}` is {}: give decimal degrees", text::quoted(&value))))
    };
    TrackPoint::at(coordinate("lat")?, coordinate("lon")?)
}

fn not_gpx(root: &str) -> Error {
    Error::input(match root.to_lowercase().as_str() {
        "html" => "this is a web page, not GPX: download the file itself, which may need a login".to_owned(),
        "kml" => "this is KML, not GPX: convert it, or export it again as GPX".to_owned(),
        "trainingcenterdatabase" => "this is TCX, not GPX: convert it, or export it again as GPX".to_owned(),
        _ => format!("this is XML that begins with {}, not GPX: export it again as GPX", text::quoted(root)),
    })
}

impl Parser {
    fn start(&mut self, tag: &BytesStart) -> Result<()> {
        use Element::*;
        let name = tag.local_name().into_inner();
        let element = match (self.open.last(), name) {
            (None, "gpx") => self.count_part(Gpx)?,
            (None, _) => return Err(not_gpx(name)),
            (Some(Gpx), "metadata") => Metadata,
            (Some(Gpx), "trk" | "rte") => self.count_part(Path { is_route: name == "rte" })?,
            (Some(Gpx), "wpt") => {
                self.document.waypoints += 1;
                Ignored
            }
            (Some(Gpx | Metadata), "name") => Value(self::Value::DocumentName),
            (Some(Gpx | Metadata), "keywords") => Value(self::Value::Keywords),
            (Some(Path { .. }), "name") => Value(self::Value::PathName),
            (Some(Path { .. }), "trkseg") => self.count_part(Segment)?,
            (Some(Path { .. } | Segment), "trkpt" | "rtept") => {
                self.point = self.segment.len();
                self.push_point(tag)?;
                Point
            }
            (Some(Point), "ele") => Value(self::Value::Elevation),
            (Some(Point), "time") => Value(self::Value::Time),
            (Some(InPoint), "way") if tag.name().0 == "brouter:way" => Value(self::Value::BrouterWay),
            // Garmin keeps the real shape of a route in the extensions of its few route points.
            (Some(InPoint), "rpt") => {
                self.push_point(tag)?;
                Ignored
            }
            (Some(Point | InPoint), _) => InPoint,
            (Some(Segment | InSegment), _) => {
                self.osmand.note(name, tag);
                InSegment
            }
            _ => Ignored,
        };
        if self.open.len() == MAX_DEPTH {
            return Err(Error::input(format!(
                "elements nest deeper than the limit of {MAX_DEPTH}: export the file again"
            )));
        }
        self.open.push(element);
        Ok(())
    }

    fn text(&mut self, content: &str) -> Result<()> {
        if matches!(self.open.last(), Some(Element::Value(_))) {
            self.value.push_str(content);
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        match self.open.pop() {
            Some(Element::Value(kind)) => {
                self.store(kind)?;
                self.value.clear();
            }
            // BRouter's tags describe the way that leads to a point, and are written when they change.
            Some(Element::Point) if self.point > 0 => self.segment[self.point - 1].limit_kmh = self.brouter_limit_kmh,
            Some(Element::Segment) => self.end_segment(),
            Some(Element::Path { is_route }) => {
                if is_route || !self.segment.is_empty() {
                    self.end_segment();
                }
                self.brouter_limit_kmh = None;
                let paths = if is_route { &mut self.document.routes } else { &mut self.document.tracks };
                paths.push(std::mem::take(&mut self.path));
            }
            _ => {}
        }
        Ok(())
    }

    fn store(&mut self, kind: Value) -> Result<()> {
        let value = self.value.trim();
        let name = || value.chars().take(MAX_NAME_CHARS).map(|c| if c.is_control() { ' ' } else { c }).collect();
        match kind {
            Value::DocumentName => self.document.name = name(),
            Value::PathName => self.path.name = name(),
            Value::Keywords => self.document.keywords = name(),
            Value::Time => self.segment[self.point].time_s = number::timestamp_s(value),
            Value::Elevation => {
                let elevation_m = number::decimal(value);
                if elevation_m.is_none() && !number::is_blank(value) {
                    let value = text::quoted(value);
                    return Err(Error::input(format!(
                        "the height {value} is not a number: give metres, or leave it empty"
                    )));
                }
                self.segment[self.point].elevation_m = elevation_m;
            }
            Value::BrouterWay => {
                let tag = |key: &str| value.split(' ').find_map(|tag| tag.strip_prefix(key)?.strip_prefix('='));
                let directed =
                    if tag("reversedirection") == Some("yes") { "maxspeed:backward" } else { "maxspeed:forward" };
                self.brouter_limit_kmh = tag(directed).or(tag("maxspeed")).and_then(number::maxspeed_kmh);
            }
        }
        Ok(())
    }

    fn push_point(&mut self, tag: &BytesStart) -> Result<()> {
        self.points += 1;
        if self.points > MAX_POINTS {
            return Err(too_many_points());
        }
        self.segment.push(position(tag)?);
        Ok(())
    }

    fn count_part(&mut self, element: Element) -> Result<Element> {
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return Err(Error::input(format!(
                "it has more than the limit of {MAX_PARTS} tracks and segments: split it"
            )));
        }
        Ok(element)
    }

    fn end_segment(&mut self) {
        std::mem::take(&mut self.osmand).apply(&mut self.segment);
        self.path.segments.push(std::mem::take(&mut self.segment));
    }
}

impl OsmandRoute {
    fn note(&mut self, name: &str, tag: &BytesStart) {
        let count =
            |name: &str| attribute(tag, name)?.trim().parse::<usize>().ok().filter(|&count| count <= MAX_POINTS);
        if name == "segment"
            && let Some(length) = count("length")
        {
            let types = attribute(tag, "types").unwrap_or_default();
            let types = types.split(',').filter_map(|index| index.trim().parse().ok()).take(256);
            self.runs.push((count("startTrkptIdx"), length, types.collect()));
        } else if name == "type" {
            let is_limit = attribute(tag, "t").is_some_and(|key| key == "maxspeed");
            self.maxspeeds_kmh
                .push(attribute(tag, "v").filter(|_| is_limit).and_then(|value| number::maxspeed_kmh(&value)));
        }
    }

    fn apply(self, points: &mut [TrackPoint]) {
        let mut next = 0;
        for (start, length, types) in self.runs {
            // Runs share their end points, except at a via point, which is written twice.
            let doubled =
                matches!(points.get(next..next + 2), Some([a, b]) if next > 0 && a.position() == b.position());
            let start = start.unwrap_or(next + usize::from(doubled)).max(next);
            next = (start + length.saturating_sub(1)).min(points.len());
            let limit_kmh = types.iter().find_map(|&index| *self.maxspeeds_kmh.get(index)?);
            for point in points.get_mut(start..next).unwrap_or_default() {
                point.limit_kmh = limit_kmh;
            }
        }
    }
}
