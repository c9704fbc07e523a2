//! Matching, limits and terrain, on a small map and tiles that are generated here.

use std::io::Cursor;

use ecopace::Options;
use ecopace::route::Road;
use tiff::encoder::TiffEncoder;
use tiff::encoder::colortype::Gray32Float;
use tiff::tags::Tag;

use crate::formats::zipped;
use crate::mutations::mutated;
use crate::support::{Random, Scratch, assert_near, number, track};

/// Metres east and north of 49° N, 10° E, in Germany, as latitude and longitude.
fn place([east, north]: [f64; 2]) -> [f64; 2] {
    [49.0 + north / 111_210.0, 10.0 + east / 73_172.0]
}

/// A main road east with a detour north, a slow short cut, and a one-way lane that runs beside it the other way.
const WAYS: [(&str, &[[f64; 2]]); 6] = [
    (
        "highway=primary maxspeed:forward=70 maxspeed:backward=40 ref=B4 name==Weg,'1",
        &[[0.0, 0.0], [500.0, 0.0], [985.0, 0.0], [1000.0, 0.0]],
    ),
    ("highway=primary tunnel=yes maxspeed=50_mph ref=B4;B85", &[[1000.0, 0.0], [1000.0, 600.0]]),
    ("highway=primary", &[[1000.0, 600.0], [2000.0, 600.0], [2000.0, 0.0]]),
    ("highway=primary maxspeed=DE:urban maxspeed:hgv=30", &[[2000.0, 0.0], [3000.0, 0.0]]),
    ("highway=service", &[[1000.0, 0.0], [2000.0, 0.0]]),
    ("highway=primary oneway=yes maxspeed=20", &[[2000.0, 0.0], [2010.0, 6.0], [2990.0, 6.0], [3000.0, 0.0]]),
];
const NODES: [(&str, [f64; 2]); 2] =
    [("highway=stop", [985.0, 0.0]), ("amenity=charging_station socket:type2_combo:output=150_kW", [1500.0, 700.0])];
const TRUE_WAY: [[f64; 2]; 6] =
    [[0.0, 0.0], [1000.0, 0.0], [1000.0, 600.0], [2000.0, 600.0], [2000.0, 0.0], [3000.0, 0.0]];

type Tags = Vec<[String; 2]>;
type Elements = (Vec<([f64; 2], Tags)>, Vec<(Vec<usize>, Tags)>);

fn elements() -> Elements {
    let tags = |text: &str| {
        Tags::from_iter(
            text.split(' ')
                .filter_map(|tag| tag.split_once('='))
                .map(|(key, value)| [key.to_owned(), value.replace("_m", " m").replace("_k", " k")]),
        )
    };
    let mut nodes = Vec::from_iter(NODES.map(|(text, at)| (place(at), tags(text))));
    let mut id = |&at: &[f64; 2]| {
        nodes.extend(nodes.iter().all(|(known, _)| *known != place(at)).then(|| (place(at), Vec::new())));
        1 + nodes.iter().position(|(known, _)| *known == place(at)).unwrap()
    };
    let mut ways = Vec::from_iter(WAYS.map(|(text, line)| (Vec::from_iter(line.iter().map(&mut id)), tags(text))));
    ways[5].0.reverse();
    (nodes, ways)
}

fn osm_xml(ways_first: bool) -> String {
    let (nodes, ways) = elements();
    let tags =
        |tags: &Tags| String::from_iter(tags.iter().map(|[key, value]| format!("<tag k=\"{key}\" v=\"{value}\"/>")));
    let nodes = String::from_iter(nodes.iter().zip(1..).map(|(([lat, lon], node_tags), id)| {
        format!("<node id=\"{id}\" lat=\"{lat:.7}\" lon=\"{lon:.7}\">{}</node>\n", tags(node_tags))
    }));
    let way = |(ids, way_tags): &(Vec<usize>, Tags)| {
        format!(
            "<way id=\"1\">{}{}</way>\n",
            String::from_iter(ids.iter().map(|id| format!("<nd ref=\"{id}\"/>"))),
            tags(way_tags)
        )
    };
    let ways = String::from_iter(ways.iter().map(way));
    format!("<?xml version=\"1.0\"?>\n<osm>\n{}</osm>\n", if ways_first { ways + &nodes } else { nodes + &ways })
}

fn varint(mut value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 128 {
        bytes.push(value as u8 | 128);
        value >>= 7;
    }
    [bytes, vec![value as u8]].concat()
}

/// The same map in protocol buffers, with a block of nodes and a block of ways, in either order.
fn osm_pbf(ways_first: bool) -> Vec<u8> {
    let field = |number: u8, bytes: Vec<u8>| [vec![number << 3 | 2], varint(bytes.len() as u64), bytes].concat();
    let deltas = |values: Vec<i64>| {
        Vec::from_iter(
            [vec![0], values]
                .concat()
                .windows(2)
                .map(|pair| pair[1] - pair[0])
                .flat_map(|step| varint(((step << 1) ^ (step >> 63)) as u64)),
        )
    };
    let (nodes, ways) = elements();
    let all_tags = nodes.iter().map(|node| &node.1).chain(ways.iter().map(|way| &way.1));
    let strings = Vec::from_iter([String::new()].into_iter().chain(all_tags.flatten().flatten().cloned()));
    let index = |text: &String| strings.iter().position(|known| known == text).unwrap() as u8;
    let angles = |axis: usize| deltas(nodes.iter().map(|(at, _)| (at[axis] * 1e7).round() as i64).collect());
    let node_tags = nodes.iter().flat_map(|(_, tags)| tags.iter().flatten().map(index).chain([0])).collect();
    let dense = [
        field(1, deltas((1..=nodes.len() as i64).collect())),
        field(8, angles(0)),
        field(9, angles(1)),
        field(10, node_tags),
    ];
    let way = |(ids, tags): &(Vec<usize>, Tags)| {
        let side = |side: usize| tags.iter().map(|tag| index(&tag[side])).collect();
        field(
            3,
            [
                vec![8, 1],
                field(2, side(0)),
                field(3, side(1)),
                field(8, deltas(ids.iter().map(|&id| id as i64).collect())),
            ]
            .concat(),
        )
    };
    let block = |group: Vec<u8>| {
        let table = strings.iter().flat_map(|text| field(1, text.clone().into())).collect();
        let blob = field(1, [field(1, table), field(2, group)].concat());
        let header = [field(1, "OSMData".into()), vec![3 << 3], varint(blob.len() as u64)].concat();
        [(header.len() as u32).to_be_bytes().into(), header, blob].concat()
    };
    let (nodes, ways) = (block(field(2, dense.concat())), block(ways.iter().flat_map(way).collect()));
    // Enough blocks that the nodes are not in the first batch.
    if ways_first { [ways, block(Vec::new()).repeat(3000), nodes].concat() } else { [nodes, ways].concat() }
}

fn csv(points: impl IntoIterator<Item = [f64; 2]>) -> String {
    points
        .into_iter()
        .map(place)
        .fold("lat,lon\n".to_owned(), |text, [lat, lon]| text + &format!("{lat:.7},{lon:.7}\n"))
}

/// A fix every 20 m with 3 m of noise, and none in the tunnel.
fn recording(seed: u64) -> String {
    let mut random = Random::new(seed);
    let along = |&[from, to]: &[[f64; 2]; 2]| {
        let count = if from == [1000.0, 0.0] { 1.0 } else { ((to[0] - from[0]) + (to[1] - from[1])).abs() / 20.0 };
        (0..count as usize)
            .map(move |index| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * index as f64 / count))
    };
    csv(TRUE_WAY
        .array_windows()
        .flat_map(along)
        .chain([TRUE_WAY[5]])
        .map(|at| at.map(|metres| metres + 3.0 * random.normal())))
}

fn mapped() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("map.osm", osm_xml(false));
    scratch.write("via.csv", csv([TRUE_WAY[0], TRUE_WAY[5]]));
    scratch
}

fn cells(scratch: &Scratch, arguments: &str, at_m: [usize; 4]) -> [String; 4] {
    scratch.ok(&format!("route {arguments} --step 1 --out out"));
    let rows = scratch.table("out/road.csv");
    at_m.map(|node| ["posted_kmh", "limit_source", "structure"].map(|column| rows[node][column].as_str()).join(" "))
}

#[test]
fn a_track_in_any_form_takes_the_maps_shape_limits_and_tunnels() {
    let scratch = mapped();
    scratch.write("map.pbf", osm_pbf(false));
    scratch.write("odd.pbf", osm_pbf(true));
    scratch.write("odd.osm", osm_xml(true));
    scratch.write("router.csv", csv(TRUE_WAY));
    (0..3).for_each(|seed| scratch.write(&format!("{seed}.csv"), recording(seed)));
    let cases = [
        "via.csv --map map.osm",
        "via.csv --map odd.osm",
        "router.csv --map map.pbf",
        "0.csv --map odd.pbf",
        "1.csv --map map.pbf",
        "2.csv --map map.osm",
    ];
    for arguments in cases {
        assert_eq!(
            cells(&scratch, arguments, [400, 1300, 2400, 3700]),
            ["70.0 tagged ", "80.467 tagged tunnel", "100.0 assumed ", "50.0 tagged "],
            "{arguments}"
        );
        assert_near(scratch.table("out/road.csv").len() as f64, 4200.0, 3e-3, arguments);
    }
}

#[test]
fn limits_follow_the_direction_the_vehicle_and_the_country() {
    let scratch = mapped();
    let at_m = [400, 1300, 2400, 3700];
    let lorry = cells(&scratch, "via.csv --map map.osm --vehicle truck-40t", at_m);
    assert_eq!(lorry, ["60.0 assumed ", "60.0 assumed tunnel", "60.0 assumed ", "30.0 tagged "]);
    assert_eq!(cells(&scratch, "via.csv --map map.osm --reverse", at_m)[3], "40.0 tagged ");
    assert_eq!(cells(&scratch, "via.csv --map map.osm --country fr", at_m)[2], "80.0 assumed ");
    assert_eq!(cells(&scratch, "via.csv --map map.osm --country US-PA", at_m)[2], "88.514 assumed ");
    assert_eq!(cells(&scratch, "via.csv --map map.osm --country AQ", at_m)[2], "70.0 assumed ");
    scratch.refused("route via.csv --map map.osm --country US-XY", 1, &["--country", "US-PA"]);
    scratch.refused("route via.csv --map map.osm --country Germany", 1, &["--country", "two letters"]);
}

#[test]
fn a_plan_keeps_the_maps_limits_halts_at_its_sign_and_credits_it() {
    let scratch = mapped();
    scratch.write("via.yaml", "map: map.osm\n");
    let plan = scratch.json("plan via.csv --lambda 0 --out plan");
    assert!(plan["notices"].to_string().contains("of Germany"));
    assert_near(number(&plan["limit_shares"], "assumed"), 1600.0 / 4200.0, 0.01, "assumed");
    let speeds = scratch.column("plan/profile.csv", "speed_mps");
    let places_m = scratch.column("plan/profile.csv", "distance_m");
    let [before, from, to] = [980.0, 983.0, 988.0].map(|at_m| places_m.partition_point(|&place_m| place_m < at_m));
    assert_near(speeds[..before].iter().copied().fold(0.0, f64::max), 70.0 / 3.6, 1e-6, "top");
    assert!(speeds[from..to].contains(&0.0));
    ["summary.json", "plan.gpx", "plan.geojson", "plan.html", "plan.svg"]
        .iter()
        .for_each(|file| assert!(scratch.read(&format!("plan/{file}")).contains("OpenStreetMap"), "{file}"));
    // The sign guards the junction ahead of it, so it does not face the other way.
    assert!(!scratch.json("plan via.csv --reverse")["notices"].to_string().contains("stop sign"));
}

#[test]
fn what_is_off_the_map_keeps_its_shape_and_another_place_is_an_error() {
    let scratch = mapped();
    scratch.write("beyond.csv", csv((0..=75).map(|step| [2000.0 + 20.0 * f64::from(step), 0.0])));
    let road = scratch.json("route beyond.csv --map map.osm --speed-limit none");
    assert_near(number(&road, "distance_m"), 1500.0, 2e-3, "length");
    assert_near(number(&road["limit_shares"], "none"), 1.0 / 3.0, 0.02, "off the map");
    assert!(road["notices"].to_string().contains("off the map"));
    scratch.refused("route road.gpx --map map.osm", 1, &["road.gpx", "map.osm", "another place"]);
    scratch.refused("route via.csv --map road.gpx", 1, &["road.gpx", "no map"]);
}

#[test]
fn a_changed_map_is_a_changed_job() {
    let scratch = mapped();
    scratch.write("study.yaml", "kind: savings\nroutes: [via.csv]\nmap: map.osm\nstep_m: 5\n");
    scratch.ok("run study.yaml");
    assert!(scratch.read("results/study/savings.svg").contains("OpenStreetMap"));
    assert!(scratch.ok("run study.yaml --no-figures").contains("1 reused"));
    scratch.write("map.osm", osm_xml(false).replace("\"70\"", "\"60\""));
    assert!(scratch.ok("run study.yaml --no-figures").contains("0 reused"));
}

/// A plane that rises 2 m for each thousandth of a degree east, and 1 m for each north.
fn ground_m(lat: f64, lon: f64) -> f64 {
    2500.0 + 1000.0 * (lat - 49.0) + 2000.0 * (lon - 10.0)
}

fn hgt(west: f64, side: usize, void: Option<usize>) -> Vec<u8> {
    let height = |index: usize| {
        let [row, column] = [index / side, index % side].map(|count| count as f64 / (side - 1) as f64);
        if Some(index % side) == void { i16::MIN } else { ground_m(50.0 - row, west + column).round() as i16 }
    };
    (0..side * side).flat_map(|index| height(index).to_be_bytes()).collect()
}

/// A tenth of a degree, whose values stand at the centres of its pixels.
fn geotiff(west: f64, side: usize) -> Vec<u8> {
    let (mut file, size) = (Cursor::new(Vec::new()), 0.1 / side as f64);
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    let mut image = encoder.new_image::<Gray32Float>(side as u32, side as u32).unwrap();
    image.encoder().write_tag(Tag::ModelPixelScaleTag, &[size, size, 0.0][..]).unwrap();
    let in_halves = r#"<GDALMetadata><Item name="SCALE" sample="0" role="scale">0.5</Item><Item role="unittype">ft</Item></GDALMetadata>"#;
    image.encoder().write_tag(Tag::Unknown(42112), in_halves).unwrap();
    image.encoder().write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, west, 49.1, 0.0][..]).unwrap();
    let height = |index: usize| {
        2.0 / 0.3048
            * ground_m(49.1 - size * ((index / side) as f64 + 0.5), west + size * ((index % side) as f64 + 0.5)) as f32
    };
    image.write_data(&Vec::from_iter((0..side * side).map(height))).unwrap();
    file.into_inner()
}

#[test]
fn heights_come_from_tiles_across_their_edges_and_voids() {
    let scratch = Scratch::new();
    scratch.write("edge.csv", "lat,lon\n49.05,9.98\n49.05,10.02\n");
    scratch.write("srtm/N49E009.hgt", hgt(9.0, 1001, Some(990)));
    scratch.write("srtm/n49e010.SRTMGL3.hgt.zip", zipped("N49E010.hgt", &hgt(10.0, 1001, None)));
    scratch.write("tiff/west.tif", geotiff(9.9, 100));
    scratch.write("tiff/east/dem.tif", geotiff(10.0, 100));
    scratch.write("tiff/other.tif", "no tile");
    scratch.write("packs/M32.zip", zipped("M32/N49E009.hgt", &hgt(9.0, 1001, None)));
    scratch.write("packs/NASADEM_HGT_n49e010.zip", zipped("n49e010.hgt", &hgt(10.0, 1001, None)));
    for folder in ["srtm", "tiff", "packs"] {
        let notices =
            scratch.json(&format!("route edge.csv --terrain {folder} --step 10 --out out"))["notices"].to_string();
        assert_eq!(notices.contains("voids"), folder == "srtm");
        assert_eq!(notices.contains("other.tif"), folder == "tiff");
        for (lon, height_m) in
            scratch.column("out/road.csv", "lon_deg").into_iter().zip(scratch.column("out/road.csv", "elevation_m"))
        {
            assert!((height_m - ground_m(49.05, lon)).abs() < 0.05, "{folder} at {lon}: {height_m}");
        }
    }
    std::fs::remove_file(scratch.path("srtm/N49E009.hgt")).unwrap();
    assert!(scratch.json("route edge.csv --terrain srtm")["notices"].to_string().contains("N49E009"));
    scratch.write("south.csv", "lat,lon\n-0.5,-70.5\n-0.51,-70.5\n");
    scratch.refused("route south.csv --terrain srtm", 1, &["S01W071"]);
}

#[test]
fn damaged_maps_and_tiles_give_a_road_or_an_error() {
    let (scratch, track) = (Scratch::new(), track(csv(TRUE_WAY)).unwrap());
    let files = [
        ("map.osm", osm_xml(false).into_bytes()),
        ("map.pbf", osm_pbf(false)),
        ("a/N49E010.hgt.zip", zipped("a.hgt", &hgt(10.0, 5, None))),
        ("b/tile.tif", geotiff(10.0, 3)),
    ];
    for (name, contents) in files {
        let mut options = Options::default();
        options.step_m = Some(20.0);
        *if name.starts_with("map") { &mut options.map } else { &mut options.terrain } = Some(scratch.path(name));
        let refused = (0..300).filter(|&seed| {
            scratch.write(name, mutated(&contents, &mut Random::new(seed)));
            let road = Road::new(&track, &options);
            assert!(road.iter().all(|road| (road.climb_m() + road.min_radius_m()).is_finite()), "{name}, seed {seed}");
            road.is_err()
        });
        assert!(refused.count() > 20, "{name}");
    }
}

#[test]
fn cues_and_advice_name_the_road_either_way_and_the_name_stays_text() {
    let scratch = mapped();
    scratch.write("router.csv", csv(TRUE_WAY));
    let names = |options: &str| {
        let plan = scratch.json(&format!("plan router.csv --map map.osm --style calm --step 4 --out out{options}"));
        let mut names =
            Vec::from_iter(scratch.table("out/cues.csv").into_iter().map(|mut row| row.remove("road").unwrap()));
        names.dedup();
        (plan["advice"][0]["road"].clone(), names)
    };
    assert_eq!(names(""), ("=Weg,'1".into(), ["'=Weg,'1", "B4", ""].map(String::from).into()));
    assert_eq!(names(" --reverse").1, ["", "B4", "'=Weg,'1"]);
}
