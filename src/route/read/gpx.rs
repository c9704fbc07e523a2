//! A tolerant, streaming GPX reader.
//!
//! It looks only at the few elements that make a road, in any namespace, and passes over the
//! rest.

use quick_xml::events::BytesStart;

use super::document::{Document, RawTrack, height_m, tidy_name};
use super::way_tags::{self, OsmandRoute, WayTags};
use crate::input::xml::{self, XmlEvent, attribute};
use crate::input::{self, number};
use crate::message::{Error, Result};
use crate::route::track::{MAX_POINTS, TrackPoint, too_many_points};

#[derive(Debug, Clone, Copy, PartialEq)]
enum GpxElement {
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
    Speed,
    BrouterWay,
}

#[derive(Default)]
struct GpxParser {
    document: Document,
    open: Vec<GpxElement>,
    path: RawTrack,
    segment: Vec<TrackPoint>,
    /// The open point's index in `segment`. Garmin's shape points may follow it.
    point: usize,
    value: String,
    brouter: WayTags,
    osmand: OsmandRoute,
}

pub fn read(text: &str) -> Result<Document> {
    // Counting is ten times quicker than parsing up to the limit.
    if text.len() > 20 * MAX_POINTS && text.matches(" lat=").count() > MAX_POINTS {
        return Err(too_many_points());
    }
    let mut parser = GpxParser::default();
    xml::walk(text, |step| match step {
        XmlEvent::Open(tag) => parser.start(tag),
        XmlEvent::Text(content) => parser.text(content),
        XmlEvent::Close => parser.end(),
    })?;
    Ok(parser.document)
}

fn position(tag: &BytesStart) -> Result<TrackPoint> {
    let coordinate = |name: &str| {
        let value = attribute(tag, name)
            .ok_or_else(|| Error::input(format!("a point has no `{name}`: add it, or delete the point")))?;
        number::decimal(&value)
            .ok_or_else(|| Error::input(format!("`{name}` is {}: give decimal degrees", input::quoted(&value))))
    };
    TrackPoint::at(coordinate("lat")?, coordinate("lon")?)
}

impl GpxParser {
    fn start(&mut self, tag: &BytesStart) -> Result<()> {
        use GpxElement::*;
        let name = tag.local_name().into_inner();
        let element = match (self.open.last(), name) {
            (None, _) => Gpx,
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
            // GPX 1.0 has it in the point, and 1.1 in an extension.
            (Some(Point | InPoint), "speed") => Value(self::Value::Speed),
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
        self.open.push(element);
        Ok(())
    }

    fn text(&mut self, content: &str) -> Result<()> {
        if matches!(self.open.last(), Some(GpxElement::Value(_))) {
            self.value.push_str(content);
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        match self.open.pop() {
            Some(GpxElement::Value(kind)) => {
                self.store(kind)?;
                self.value.clear();
            }
            // BRouter's tags describe the way that leads to a point, and are written when they change.
            Some(GpxElement::Point) if self.point > 0 => self.brouter.apply(&mut self.segment[self.point - 1]),
            Some(GpxElement::Segment) => self.end_segment(),
            Some(GpxElement::Path { is_route }) => {
                if is_route || !self.segment.is_empty() {
                    self.end_segment();
                }
                self.brouter = WayTags::default();
                let paths = if is_route { &mut self.document.routes } else { &mut self.document.tracks };
                paths.push(std::mem::take(&mut self.path));
            }
            _ => {}
        }
        Ok(())
    }

    fn store(&mut self, kind: Value) -> Result<()> {
        let value = self.value.trim();
        let name = || tidy_name(value);
        match kind {
            Value::DocumentName => self.document.name = name(),
            Value::PathName => self.path.name = name(),
            Value::Keywords => self.document.keywords = name(),
            Value::Time => self.segment[self.point].time_s = number::timestamp_s(value),
            Value::Speed => self.segment[self.point].speed_mps = number::decimal(value).filter(|&mps| mps >= 0.0),
            Value::Elevation => self.segment[self.point].elevation_m = height_m(value)?,
            Value::BrouterWay => self.brouter = way_tags::brouter(value, &self.segment[self.point]),
        }
        Ok(())
    }

    fn push_point(&mut self, tag: &BytesStart) -> Result<()> {
        self.document.count_point()?;
        self.segment.push(position(tag)?);
        Ok(())
    }

    fn count_part(&mut self, element: GpxElement) -> Result<GpxElement> {
        self.document.count_part().map(|()| element)
    }

    fn end_segment(&mut self) {
        std::mem::take(&mut self.osmand).apply(&mut self.segment);
        self.path.segments.push(std::mem::take(&mut self.segment));
    }
}
