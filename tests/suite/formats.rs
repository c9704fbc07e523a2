//! Every format gives the road of its GPX twin, and survives damage.

use std::io::{Cursor, Write};

use ecopace::Options;
use ecopace::route::Road;
use serde_json::json;

use crate::mutations::mutated;
use crate::support::{Random, Scratch, Sketch, Texts, assert_near, gpx, hills, road, track};

/// Latitude, longitude and height, a second apart, south and west of 0°.
fn fixes(sketch: Sketch) -> Vec<[f64; 3]> {
    let mut sketch = sketch;
    sketch.origin = geo::Point::new(-70.5, -33.5);
    let height_m = hills(40.0, 3000.0);
    Vec::from_iter(sketch.positions().map(|(at, along_m)| [at.y(), at.x(), (5.0 * height_m(along_m)).round() / 5.0]))
}

fn clock(second: usize) -> String {
    format!("08:{:02}:{:02}", second / 60, second % 60)
}

fn each(fixes: &[[f64; 3]], line: impl Fn(&str, [f64; 3]) -> String) -> String {
    fixes.iter().enumerate().map(|(second, &fix)| line(&clock(second), fix)).collect()
}

pub fn zipped(name: &str, contents: &[u8]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    writer.write_all(contents).unwrap();
    writer.finish().unwrap().into_inner()
}

/// The header and the checksum around a FIT file's records.
fn fit_file(records: &[u8]) -> Vec<u8> {
    let file = [&[12, 0x10, 0, 8], &(records.len() as u32).to_le_bytes(), b".FIT", records].concat();
    let crc = file
        .iter()
        .fold(0_u16, |crc, &byte| (0..8).fold(crc ^ u16::from(byte), |crc, _| (crc >> 1) ^ ((crc & 1) * 0xa001)));
    [file, crc.to_le_bytes().into()].concat()
}

fn fit_records(fixes: &[[f64; 3]]) -> Vec<u8> {
    let mut bytes = vec![0x40, 0, 0, 20, 0, 4, 253, 4, 0x86, 0, 4, 0x85, 1, 4, 0x85, 2, 2, 0x84];
    for (second, [lat, lon, height]) in (1_000_000_000_u32..).zip(fixes) {
        let [lat, lon] = [lat, lon].map(|angle| ((angle / 180.0 * 2_f64.powi(31)).round() as i32).to_le_bytes());
        bytes.extend(
            [&[0][..], &second.to_le_bytes(), &lat, &lon, &((5.0 * (height + 500.0)).round() as u16).to_le_bytes()]
                .concat(),
        );
    }
    bytes
}

fn files(fixes: &[[f64; 3]]) -> Vec<(&'static str, Vec<u8>)> {
    let line = each(fixes, |_, [lat, lon, height]| format!("{lon},{lat},{height}\n"));
    let line = format!(
        "<kml><Placemark><Point><coordinates>1,1</coordinates></Point></Placemark><Placemark><LineString><coordinates>{line}</coordinates></LineString></Placemark></kml>"
    );
    let whens = each(fixes, |time, _| format!("<when>2026-05-01T{time}Z</when>"));
    let coords = each(fixes, |_, [lat, lon, height]| format!("<gx:coord>{lon} {lat} {height}</gx:coord>"));
    let tcx = each(fixes, |time, [lat, lon, height]| {
        format!(
            "<Trackpoint><Time>2026-05-01T{time}Z</Time><Position><LatitudeDegrees>{lat}</LatitudeDegrees><LongitudeDegrees>{lon}</LongitudeDegrees></Position><AltitudeMeters>{height}</AltitudeMeters></Trackpoint><Trackpoint/>"
        )
    });
    let nmea = each(fixes, |time, [lat, lon, height]| {
        let [lat, lon] = [-lat, -lon].map(|angle| 100.0 * angle.floor() + 60.0 * angle.fract());
        let time = time.replace(':', "");
        let bodies = [
            format!("GNRMC,{time},A,{lat:.6},S,{lon:012.6},W,0,0,010526,,"),
            format!("GPGGA,{time},{lat:.6},S,{lon:012.6},W,1,08,1,{height},M,,M,,"),
        ];
        bodies.map(|body| format!("${body}*{:02X}\r\n", body.bytes().fold(0, |a, b| a ^ b))).concat()
    });
    let geometry = json!({"type": "LineString", "coordinates": Vec::from_iter(fixes.iter().map(|[lat, lon, height]| [lon, lat, height]))});
    let logger = each(fixes, |time, [lat, lon, height]| {
        format!("1.5.2026 {time},{:.7},S,{:.7}W,{:.3} ft\n", -lat, -lon, height / 0.3048)
    });
    let units = each(fixes, |_, [lat, lon, height]| format!("{lat};{lon};{:.5}\n", height / 1000.0));
    vec![
        ("a.kmz", zipped("doc.kml", line.as_bytes())),
        ("b.kml", line.into()),
        ("c.kml", format!("<kml><Document><Placemark><gx:Track>{whens}{coords}</gx:Track></Placemark></Document></kml>").into()),
        ("d.tcx", format!("<TrainingCenterDatabase><Activities><Activity><Lap><Track>{tcx}</Track></Lap></Activity></Activities></TrainingCenterDatabase>").into()),
        ("e.nmea", format!("$GPGGA,075959,,,,,0,00,,,M,,M,,*6A\n{nmea}").into()),
        ("f.geojson", json!({"type": "FeatureCollection", "features": [{"type": "Feature", "properties": null, "geometry": geometry}]}).to_string().into()),
        ("g.fit", fit_file(&fit_records(fixes))),
        ("h.csv", format!("Device Time,GPS Latitude,N/S,gps_lon,GPS Altitude\n1.5.2026 07:59:59,-,,-,-\n{logger}").into()),
        ("i.csv", format!("Lat;Long;Alt\ndeg;deg;km\n{units}").into()),
    ]
}

#[test]
fn each_format_gives_the_road_of_its_gpx_twin() {
    let (fixes, scratch) = (fixes(Sketch::winding(10.0)), Scratch::new());
    let twin = road(&gpx(&each(&fixes, |_, [lat, lon, height]| {
        format!("<trkpt lat=\"{lat}\" lon=\"{lon}\"><ele>{height}</ele></trkpt>")
    })));
    for (name, contents) in files(&fixes) {
        let (parsed, points) = (road(&contents), track(&contents).unwrap().points().to_vec());
        assert_near(parsed.distance_m(), twin.distance_m(), 1e-5, name);
        assert_near(parsed.climb_m(), twin.climb_m(), 1e-3, name);
        assert_near(points[0].lat_deg * points[0].lon_deg.abs(), -33.5 * 70.5, 1e-7, name);
        assert!(points[0].lon_deg < 0.0, "{name}");
        let is_timed = ["c", "d", "e", "g", "h"].contains(&&name[..1]);
        assert_eq!(
            points[100].time_s.zip(points[0].time_s).map(|(later, first)| later - first),
            is_timed.then_some(100.0),
            "{name}"
        );
        scratch.write(&format!("routes/{name}"), contents);
    }
    scratch.write("study.yaml", "kind: savings\nroutes: [routes]\nstep_m: 20\n");
    assert!(scratch.ok("run study.yaml --no-figures").contains("9 jobs, 0 reused, 0 failed"));
}

#[test]
fn a_fit_file_that_is_cut_short_keeps_its_whole_points() {
    let whole = fit_file(&fit_records(&fixes(Sketch::winding(10.0))));
    let cut = track(&whole[..whole.len() - 9]).unwrap();
    assert_eq!(cut.points().len(), track(&whole).unwrap().points().len() - 1);
    assert!(road(&whole[..whole.len() - 9]).findings().texts().concat().contains("cut short"));
}

#[test]
fn heights_come_from_gns_sentences() {
    let sentence = |step: usize| format!("$GNGNS,08000{step},4800.{step}000,N,01100.0000,E,AN,08,1,50{step}.5,47,,\n");
    let track = track(String::from_iter((0..5).map(sentence))).unwrap();
    assert_eq!(track.points()[3].elevation_m, Some(503.5));
}

#[test]
fn a_routers_answer_gives_its_line() {
    // The example of Google's description of the encoding, and the same line with six decimals.
    let (five, six) = ("_p~iF~ps|U_ulLnnqC_mqNvxq`@", "_izlhA~rlgdF_{geC~ywl@_kwzCn`{nI");
    let listed = json!({"coordinates": [[-120.2, 38.5], [-120.95, 40.7], [-126.453, 43.252]]});
    let answers = [
        json!({"code": "Ok", "routes": [{"geometry": five, "distance": 788e3}]}),
        json!({"code": "Ok", "routes": [{"geometry": six, "distance": 788e3}]}),
        json!({"code": "Ok", "routes": [{"geometry": listed}]}),
        json!({"paths": [{"points": five, "distance": 788e3}]}),
        json!({"trip": {"legs": [{"shape": six}]}}),
    ];
    for answer in answers {
        let track = track(answer.to_string()).unwrap();
        let places = Vec::from_iter(track.points().iter().map(|point| [point.lat_deg, point.lon_deg]));
        assert_eq!(places, [[38.5, -120.2], [40.7, -120.95], [43.252, -126.453]], "{answer}");
    }
    assert!(track(r#"{"code": "NoRoute", "message": "Impossible"}"#).unwrap_err().to_string().contains("Impossible"));
}

#[test]
fn a_workbook_is_read_as_its_first_table_shows() {
    let text = |text: &str| format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>");
    let row = |step: usize| format!("<row><c><v>{}</v></c><c s=\"1\"><v>0.03</v></c></row>", 100 * step);
    let rows =
        format!("<row>{}{}</row>{}", text("distance_m"), text("grade_percent"), String::from_iter((0..=20).map(row)));
    let link = |id: &str, kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationship Id="{id}" Type="{kind}" Target="{target}"/>"#)
    };
    let links = |links: &[String]| format!("<Relationships>{}</Relationships>", links.concat());
    let sheets = r#"<sheet name="Note" sheetId="1" r:id="a"/><sheet name="Road" sheetId="2" r:id="b"/>"#;
    let parts = [
        ("_rels/.rels", links(&[link("a", "officeDocument", "xl/workbook.xml")])),
        (
            "xl/_rels/workbook.xml.rels",
            links(&[link("a", "worksheet", "worksheets/a.xml"), link("b", "worksheet", "worksheets/b.xml")]),
        ),
        ("xl/workbook.xml", format!("<workbook><sheets>{sheets}</sheets></workbook>")),
        // The standard's format 9 is 0%.
        ("xl/styles.xml", r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="9"/></cellXfs></styleSheet>"#.into()),
        ("xl/worksheets/a.xml", format!("<worksheet><sheetData><row>{}</row></sheetData></worksheet>", text("A note"))),
        ("xl/worksheets/b.xml", format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")),
    ];
    let mut book = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in parts {
        book.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        book.write_all(contents.as_bytes()).unwrap();
    }
    let road = road(&book.finish().unwrap().into_inner());
    assert_near(road.distance_m(), 2000.0, 1e-9, "length");
    assert_near(road.climb_m(), 60.0, 1e-3, "climb");
}

#[test]
fn an_archive_is_held_to_the_limit_once_unpacked() {
    let error = track(zipped("doc.kml", &vec![b' '; 257 << 20])).unwrap_err().to_string();
    assert!(error.contains("256 MiB"), "{error}");
}

#[test]
fn damaged_files_of_each_format_give_a_road_or_an_error() {
    let fixes = fixes(Sketch::new().straight(100.0, 20.0).arc(40.0, 90.0, 10.0));
    let mut options = Options::default();
    (options.step_m, options.to_km) = (Some(5.0), Some(1.0));
    // With a checksum that is right for the damage, the FIT reader is tested beyond it.
    for (name, contents) in files(&fixes).into_iter().chain([("records", fit_records(&fixes))]) {
        let refused = (0..300).filter(|&seed| {
            let damaged = mutated(&contents, &mut Random::new(seed));
            let road = track(if name == "records" { fit_file(&damaged) } else { damaged })
                .and_then(|track| Road::new(&track, &options));
            assert!(road.iter().all(|road| (road.climb_m() + road.min_radius_m()).is_finite()), "{name}, seed {seed}");
            road.is_err()
        });
        assert!(refused.count() > 0 || name == "e.nmea", "{name}");
    }
}
