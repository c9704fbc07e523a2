//! The forms that route files take: read alike, or refused with the cause.

use std::io::Write;

use ecopace::Options;
use ecopace::route::Road;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::support::{Scratch, Sketch, Texts, assert_near, gpx, hills, number, road, sample_gpx, track};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[track_caller]
fn refused(contents: impl AsRef<[u8]>, words: &str) {
    let error = track(contents).and_then(|track| Road::new(&track, &Options::default())).unwrap_err().to_string();
    assert!(error.starts_with("test-file: ") && error.contains(words), "{error} lacks {words}");
}

#[test]
fn harmless_differences_give_the_same_road() {
    let clean = sample_gpx();
    let line = clean.lines().nth(50).unwrap();
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let texts = [
        clean.replace(" version=\"1.1\"", ""),
        clean
            .replace("1.1", "1.0")
            .replace("1/1", "1/0")
            .replace("</ele>", "</ele><speed>3</speed><course>9</course><x><ele>0</ele></x>"),
        clean.replace("</ele>", "</ele><time/>").replace("</trkseg>", "<extensions><a b=\"c\"/></extensions></trkseg>"),
        clean.replace("</ele>", "</ele><time>2026-05-01 08:00:00</time>"),
        clean.replace("<ele>", "<ele>\n ").replace("lat=\"", "lat=\" "),
        clean.replace("</ele>", "]]></ele>").replace("<ele>", "<ele><![CDATA["),
        clean.replace('.', ",").replace('\n', "\r\n"),
        format!("\u{feff}\n\n{clean}"),
        clean.replace("<trkseg>", "").replace("</trkseg>", "").replace("trkpt", "rtept").replace("trk>", "rte>"),
        clean.replace(line, &format!("{line}</trkseg><trkseg/><trkseg>{line}{line}")),
        clean
            .replace("</", "\0")
            .replace("<t", "<g:t")
            .replace("<ele", "<g:ele")
            .replace("\0t", "</g:t")
            .replace("\0ele", "</g:ele")
            .replace('\0', "</"),
        clean.replace("Test road", "Fish & chips &nbsp;"),
    ];
    let latin = clean
        .replace("UTF-8", "windows-1252")
        .replace("Test", "T~st")
        .bytes()
        .map(|byte| if byte == b'~' { 0xe9 } else { byte })
        .collect::<Vec<_>>();
    assert_eq!(track(&latin).unwrap().name(), "Tést road");
    let named = |declared: &str, name: &[u8]| {
        let text = clean.replace("UTF-8", declared);
        let (before, after) = text.split_once("Test road").unwrap();
        track([before.as_bytes(), name, after.as_bytes()].concat()).unwrap().name().to_owned()
    };
    assert_eq!(named("UTF-8", b"Troms\xf8"), "Tromsø");
    assert_eq!(named("windows-1250", b"\xa3\xf3d\x9f"), "Łódź");
    let others = [
        utf16(u16::to_le_bytes, &format!("\u{feff}{clean}")),
        utf16(u16::to_be_bytes, &clean),
        gzip(clean.as_bytes()),
        latin,
    ];
    let expected = road(&clean);
    for (index, variant) in texts.map(String::into_bytes).iter().chain(&others).enumerate() {
        let road = road(variant);
        assert_near(road.distance_m(), expected.distance_m(), 1e-9, index);
        assert_near(road.climb_m(), expected.climb_m(), 1e-9, index);
        assert_eq!(road.findings().texts(), [""; 0], "{index}");
    }
}

#[test]
fn our_reader_finds_the_points_that_the_gpx_crate_finds() {
    let timed = sample_gpx().replace("</ele>", "</ele><time>2026-05-01T08:00:00.5+02:00</time>");
    for text in [timed, include_str!("../../routes/pordoi.gpx").to_owned()] {
        let theirs = gpx::read(text.as_bytes()).unwrap().tracks.remove(0).segments.remove(0).points;
        let seconds = |time: gpx::Time| time::OffsetDateTime::from(time).unix_timestamp_nanos() as f64 / 1e9;
        let theirs =
            theirs.iter().map(|point| (point.point().y(), point.point().x(), point.elevation, point.time.map(seconds)));
        let ours = track(&text).unwrap();
        assert!(theirs.eq(ours.points().iter().map(|point| (
            point.lat_deg,
            point.lon_deg,
            point.elevation_m,
            point.time_s
        ))));
    }
}

#[test]
fn a_garmin_route_follows_its_shape_points() {
    let sketch = Sketch::winding(10.0);
    let tag = |name: &str, (at, _): &(geo::Point, f64)| format!("<{name} lat=\"{}\" lon=\"{}\"", at.y(), at.x());
    let leg = |points: &[(geo::Point, f64)]| {
        let shape: String = points.iter().map(|point| tag("gpxx:rpt", point) + "/>").collect();
        format!(
            "{}><extensions><gpxx:RoutePointExtension>{shape}</gpxx:RoutePointExtension></extensions></rtept>",
            tag("rtept", &points[0])
        )
    };
    let legs: String = sketch.positions().collect::<Vec<_>>().chunks(100).map(leg).collect();
    let road = road(&format!("<gpx><rte>{legs}</rte></gpx>"));
    assert_near(road.distance_m(), sketch.length_m(), 1e-3, "length");
    assert!(road.findings().texts()[0].contains("flat"));
}

#[test]
fn what_is_not_a_road_is_refused_with_its_cause() {
    let clean = sample_gpx();
    for cut in [clean.len() / 2, clean.len() / 2 + 30, clean.len() - 8] {
        refused(&clean[..cut], "cut short");
    }
    refused(&gzip(clean.as_bytes())[..900], "cut short");
    refused("", "empty");
    refused("<!DOCTYPE html><html><body>Log in</body></html>", "web page");
    refused("<?xml version=\"1.0\"?><kml/>", "KML");
    refused("<TrainingCenterDatabase/>", "TCX");
    refused(b"\x0e\x10\x43\x08\0\0\0\0.FIT\0\0", "FIT");
    refused("<gpx><wpt lat=\"1\" lon=\"1\"/><wpt lat=\"2\" lon=\"1\"/></gpx>", "waypoints");
    refused(gpx(&"<trkpt lat=\"1\" lon=\"1\"/>".repeat(3)), "two distinct points");
    let scribble = |index: usize| format!("<trkpt lat=\"1.0000{}\" lon=\"1.0000{}\"/>", index * 7 % 10, index * 4 % 9);
    refused(gpx(&(0..40).map(scribble).collect::<String>()), "scribbles around one spot");
    refused(gpx("<trkpt lat=\"91\" lon=\"1\"/>"), "line 4: latitude 91");
    refused(gpx("<trkpt lat=\"nan\" lon=\"1\"/>"), "line 4: `lat`");
    refused(clean.replacen("<ele>600.00", "<ele>high", 1), "line 4: the height");
    refused(gpx(&"<a>".repeat(100)), "nest");
    refused(gzip(&vec![b' '; 1 << 20]).repeat(257), "256 MiB");
}

#[test]
fn entities_are_never_expanded() {
    let declared = "<!DOCTYPE gpx [<!ENTITY a \"aaaaaaaaaa\"><!ENTITY b \"&a;&a;&a;\">]>\n<gpx ";
    let text = sample_gpx().replace("<gpx ", declared).replace("Test road", "&b; &amp; &#233;");
    assert_eq!(track(text).unwrap().name(), "&b; & é");
}

#[test]
fn distant_parts_are_listed_with_options_that_work() {
    let (scratch, mut far) = (Scratch::basic(), Sketch::new().straight(500.0, 10.0));
    far.origin = geo::Point::new(12.0, 47.0);
    scratch.write(
        "two.gpx",
        sample_gpx().replace("</trkseg>", &format!("</trkseg><trkseg>{}</trkseg>", far.track_points(|_| 0.0).concat())),
    );
    scratch.refused("route two.gpx", 1, &["two.gpx", "--track 1 --segment 2 (499 m)"]);
    assert_near(number(&scratch.json("route two.gpx --track 1 --segment 2"), "distance_m"), 500.0, 1e-4, "second");
    scratch.refused("route two.gpx --track 3", 1, &["--track 1 --segment 1"]);
}

#[test]
fn positions_in_a_spreadsheet_give_the_same_road_as_in_gpx() {
    let sketch = Sketch::winding(10.0);
    let height_m = hills(40.0, sketch.length_m());
    let rows: String =
        sketch.positions().map(|(at, along)| format!("{:.7},{:.7},{:.2}\n", at.y(), at.x(), height_m(along))).collect();
    let continental = rows.replace(',', ";").replace('.', ",").replace('\n', "\r\n");
    let expected = road(&sample_gpx());
    for table in [
        format!("lat,lon,ele\n{rows}"),
        format!("\u{feff}My road\n\n\"Latitude\",\"Longitude\",\"Elevation (m)\"\n{rows},,\n"),
        format!("sep=;\r\nLAT;LNG;Altitude\r\n{continental}"),
        format!("lat_deg\tlon_deg\televation_m\n{}", rows.replace(',', "\t")),
    ] {
        assert_near(road(&table).distance_m(), expected.distance_m(), 1e-12, &table[..20]);
        assert_near(road(&table).climb_m(), expected.climb_m(), 1e-12, &table[..20]);
    }
}

#[test]
fn a_table_of_distances_is_read_in_its_own_units_or_refused_if_in_doubt() {
    for table in [
        "distance_m,elevation_m\n0,1000\n1609.344,1030.48\n",
        "Distance (mi),Height [ft]\n2,0\n3,100\n",
        "distance (m);elevation\n0;1.000,00\n1.609,344;1.030,48\n",
        "distance_m,elevation_m\n0,\"1,000\"\n\"1,609.344\",\"1,030.48\"\n",
    ] {
        assert_near(road(table).distance_m(), 1609.344, 1e-9, table);
        assert_near(road(table).climb_m(), 30.48, 1e-6, table);
    }
    refused("distance;elevation\n0;5\n1.500;9\n", "thousands");
    refused("distance,elevation\n0,5\n100,5\n50,9\n", "line 4: the distance goes down");
    refused("distance,elevation\n0,5\n100,5,5\n", "line 3: the row has more cells");
    refused("distance,elevation\n#REF!,5\n100,5\n200,5\n", "line 2: \"#REF!\"");
    refused("distance_yd,elevation\n0,5\n100,5\n", "unit");
    refused("47.1,11.1,600\n47.2,11.1,600\n", "header");
}

#[test]
fn limits_that_a_file_carries_are_read() {
    let points = Sketch::new().straight(400.0, 100.0).track_points(|_| 0.0);
    let tagged = |index: usize, tags: &str| {
        points[index]
            .replace("</trkpt>", &format!("<extensions><brouter:way>{tags}</brouter:way></extensions></trkpt>"))
    };
    let brouter = [
        points[0].clone(),
        tagged(1, "highway=primary maxspeed=50"),
        points[2].clone(),
        tagged(3, "reversedirection=yes maxspeed=90 maxspeed:backward=30"),
        tagged(4, "highway=track"),
    ];
    let osmand = points.concat()
        + "<extensions><osmand:route><segment length=\"3\" types=\"0,1\"/><segment length=\"2\" types=\"2\"/><segment length=\"2\" types=\"0\"/></osmand:route>\
           <osmand:types><type t=\"lanes\" v=\"2\"/><type t=\"maxspeed\" v=\"50\"/><type t=\"maxspeed\" v=\"30\"/></osmand:types></extensions>";
    let table = "distance_m,elevation_m,limit_kmh\n0,0,50\n100,0,50\n200,0,30\n300,0,\n400,0,\n".to_owned();
    for file in [gpx(&brouter.concat()), gpx(&osmand), table] {
        let limits: Vec<_> = track(&file).unwrap().points().iter().map(|point| point.limit_kmh).collect();
        assert_eq!(limits, [Some(50.0), Some(50.0), Some(30.0), None, None]);
    }
}

#[test]
fn a_step_too_small_for_a_long_track_is_refused_with_one_that_fits() {
    let track = track(Sketch::new().straight(299.7e3, 10.0).gpx(|_| 100.0)).unwrap();
    let mut options = Options::default();
    options.step_m = Some(0.005);
    // The cleaned length would give 0.012. The early check allows for the sphere's error, so this is its answer.
    assert!(Road::new(&track, &options).unwrap_err().to_string().contains("= 0.013 or more"));
}
