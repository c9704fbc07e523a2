//! Small maps that tests draw in metres east and north of a place.

use std::fmt::Write;

use crate::support::Scratch;

pub type At = [f64; 2];
pub const GERMANY: At = [49.0, 10.0];

pub struct MapSketch {
    origin_deg: At,
    nodes: Vec<(At, String)>,
    ways: String,
    way_count: usize,
    relations: String,
}

/// Tags are written `key=value`, with ` | ` between them.
fn tags_xml(tags: &str) -> String {
    let tag = |(key, value): (&str, &str)| {
        format!("<tag k=\"{key}\" v=\"{}\"/>", value.replace('&', "&amp;").replace('<', "&lt;"))
    };
    tags.split(" | ").filter_map(|tag| tag.split_once('=')).map(tag).collect()
}

impl MapSketch {
    pub fn new(origin_deg: At) -> Self {
        Self { origin_deg, nodes: Vec::new(), ways: String::new(), way_count: 0, relations: String::new() }
    }

    fn place(&self, [east, north]: At) -> At {
        let [lat, lon] = self.origin_deg;
        [lat + north / 111_210.0, lon + east / (111_532.0 * lat.to_radians().cos())]
    }

    fn id(&mut self, at: At) -> usize {
        self.nodes.extend(self.nodes.iter().all(|(known, _)| *known != at).then(|| (at, String::new())));
        1 + self.nodes.iter().position(|(known, _)| *known == at).unwrap()
    }

    pub fn node(mut self, tags: &str, at: At) -> Self {
        let id = self.id(at);
        self.nodes[id - 1].1 = tags_xml(tags);
        self
    }

    /// Ways are numbered from 1.
    pub fn way(mut self, tags: &str, line: &[At]) -> Self {
        let nodes = String::from_iter(line.iter().map(|&at| format!("<nd ref=\"{}\"/>", self.id(at))));
        self.way_count += 1;
        writeln!(self.ways, "<way id=\"{}\">{nodes}{}</way>", self.way_count, tags_xml(tags)).unwrap();
        self
    }

    /// A way east from the origin, with a node at each hundred metres.
    pub fn road(self, tags: &str, from_m: usize, to_m: usize) -> Self {
        self.way(tags, &Vec::from_iter((from_m..=to_m).step_by(100).map(|east| [east as f64, 0.0])))
    }

    /// From the first of `ways` to the last, through any between, or else through the node at `via`.
    pub fn restriction(mut self, tags: &str, ways: &[usize], via: At) -> Self {
        let member =
            |kind: &str, id: usize, role: &str| format!("<member type=\"{kind}\" ref=\"{id}\" role=\"{role}\"/>");
        let vias = match &ways[1..ways.len() - 1] {
            [] => member("node", self.id(via), "via"),
            between => between.iter().map(|&id| member("way", id, "via")).collect(),
        };
        let (from, to) = (member("way", ways[0], "from"), member("way", ways[ways.len() - 1], "to"));
        let tags = tags_xml(&format!("type=restriction | {tags}"));
        writeln!(self.relations, "<relation id=\"1\">{from}{vias}{to}{tags}</relation>").unwrap();
        self
    }

    pub fn multipolygon(mut self, tags: &str, outer_way: usize) -> Self {
        let tags = tags_xml(&format!("type=multipolygon | {tags}"));
        writeln!(
            self.relations,
            "<relation id=\"2\"><member type=\"way\" ref=\"{outer_way}\" role=\"outer\"/>{tags}</relation>"
        )
        .unwrap();
        self
    }

    /// Writes `map.osm`, and `trip.csv` with these points and no others.
    pub fn with_points(&self, points: &[At]) -> Scratch {
        let node = |((at, tags), id): (&(At, String), usize)| {
            let [lat, lon] = self.place(*at);
            format!("<node id=\"{id}\" lat=\"{lat:.7}\" lon=\"{lon:.7}\">{tags}</node>\n")
        };
        let (scratch, nodes) = (Scratch::basic(), String::from_iter(self.nodes.iter().zip(1..).map(node)));
        scratch.write("map.osm", format!("<osm>\n{nodes}{}{}</osm>\n", self.ways, self.relations));
        let rows = points.iter().map(|&at| self.place(at)).map(|[lat, lon]| format!("{lat:.7},{lon:.7},100\n"));
        scratch.write("trip.csv", format!("lat,lon,elevation_m\n{}", String::from_iter(rows)));
        scratch.write("trip.yaml", "map: map.osm\n");
        scratch
    }

    /// The same with a point at least every 50 m along `line`.
    pub fn with_drive(&self, line: &[At]) -> Scratch {
        let along = |&[from, to]: &[At; 2]| {
            let count = ((to[0] - from[0]).hypot(to[1] - from[1]) / 50.0).ceil();
            (0..count as usize)
                .map(move |step| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step as f64 / count))
        };
        self.with_points(&Vec::from_iter(line.array_windows().flat_map(along).chain(line.last().copied())))
    }
}
