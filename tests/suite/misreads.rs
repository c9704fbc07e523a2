//! Faults in ordinary files that must never pass in silence.

use ecopace::Vehicle;
use ecopace::route::Structure;

use crate::support::{Random, Scratch, Sketch, Texts, assert_near, gpx, hills, number, road};

/// Points 20 m and a second apart on a straight road, each changed by `change`.
fn drive(count: usize, change: impl Fn(usize, &mut [f64; 4]) -> &'static str) -> String {
    let point = |index: usize| {
        let mut values = [47.0 + index as f64 * 20.0 / 111_171.0, 11.0, 400.0 + 0.2 * index as f64, index as f64];
        let tags = change(index, &mut values);
        let ([lat, lon, height, _], second) = (values, values[3] as usize);
        let time = format!(
            "2026-05-{:02}T{:02}:{:02}:{:02}Z",
            1 + second / 86_400,
            second / 3600 % 24,
            second / 60 % 60,
            second % 60
        );
        let tags = if tags.is_empty() {
            String::new()
        } else {
            format!("<extensions><brouter:way>{tags}</brouter:way></extensions>")
        };
        format!("<trkpt lat=\"{lat}\" lon=\"{lon}\"><ele>{height}</ele><time>{time}</time>{tags}</trkpt>\n")
    };
    gpx(&String::from_iter((0..count).map(point)))
}

#[test]
fn fixes_from_before_the_receiver_knew_its_place_are_left_out() {
    for (wrong, place) in [(0..6, [0.0, 0.0]), (0..4, [48.0, 12.0]), (90..97, [0.0, 0.0]), (198..201, [46.5, 11.0])] {
        let road = road(&drive(201, |index, point| {
            if wrong.contains(&index) {
                point[..2].copy_from_slice(&place);
            }
            ""
        }));
        let lost = if wrong.start == 90 { 0 } else { wrong.len() };
        assert_near(road.distance_m(), 20.0 * (200 - lost) as f64, 1e-3, &wrong);
        assert!(road.findings().texts().concat().contains("left out"));
    }
}

#[test]
fn via_points_and_a_lost_signal_are_called_straight() {
    let scratch = Scratch::basic();
    scratch.write("via.gpx", Sketch::winding(600.0).arc(2000.0, 90.0, 800.0).gpx(|_| 100.0));
    scratch.write(
        "lost.gpx",
        drive(100, |index, point| {
            if index >= 50 {
                (point[0], point[3]) = (point[0] + 0.005, point[3] + 40.0);
            }
            ""
        }),
    );
    for file in ["via.gpx", "lost.gpx"] {
        let notices = scratch.json(&format!("route {file}"))["notices"].to_string();
        assert!(notices.contains("straight") && notices.contains("--map"), "{file}: {notices}");
    }
}

#[test]
fn zeros_and_a_drift_across_a_pause_are_no_hills() {
    let scratch = Scratch::basic();
    let file = drive(301, |index, point| {
        if index >= 200 {
            (point[2], point[3]) = (point[2] - 25.0, point[3] + 50_000.0);
        }
        if index < 20 || (80..150).contains(&index) {
            point[2] = 0.0;
        }
        ""
    });
    assert_near(road(&file).climb_m(), 0.2 * 280.0, 0.02, "climb");
    assert!(road(&file).max_grade() < 0.012);
    scratch.write("paused.gpx", file);
    let recorded = &scratch.json("plan paused.gpx --aux-power 1000")["recorded_drive"];
    assert_near(number(recorded, "moving_time_s"), 299.0, 1e-3, "moving");
    assert!(number(recorded, "time_s") > 50_000.0 && number(recorded, "energy_kwh") < 1.0, "{recorded}");
}

#[test]
fn a_tagged_tunnel_or_bridge_is_spanned_however_gentle_the_ground() {
    for (tags, rise_m, structure) in
        [("highway=primary tunnel=yes", 60.0, Structure::Tunnel), ("bridge=viaduct", -40.0, Structure::Bridge)]
    {
        let road = road(&drive(301, |index, point| {
            point[2] +=
                if (50..250).contains(&index) { hills(rise_m, 200.0)(index as f64 - 50.0) - 600.0 } else { 0.0 };
            [(51, tags), (251, "highway=primary")].iter().find(|(at, _)| *at == index).map_or("", |(_, tags)| tags)
        }));
        assert_near(road.climb_m(), 60.0, 0.01, tags);
        assert_eq!([900, 3000, 5100].map(|node| road.structure(node)), [None, Some(structure), None]);
    }
}

#[test]
fn a_ferry_is_not_driven() {
    let scratch = Scratch::basic();
    let tags = |index| {
        [(51, "route=ferry"), (251, "highway=primary")].iter().find(|(at, _)| *at == index).map_or("", |(_, tags)| tags)
    };
    scratch.write(
        "ferry.gpx",
        drive(301, |index, point| {
            point[2] = if (51..250).contains(&index) { -60.0 } else { 2.0 };
            tags(index)
        }),
    );
    scratch.write("land.csv", "distance_m,elevation_m\n0,2\n2000,2\n");
    let (ferried, land) = (scratch.json("plan ferry.gpx"), scratch.json("plan land.csv --stop 1"));
    assert_near(number(&ferried, "energy_kwh"), number(&land, "energy_kwh"), 2e-3, "energy");
    assert!(ferried["notices"].to_string().contains("ferry"));
    scratch.ok("route ferry.gpx --out road");
    let boarding = Vec::from_iter(scratch.table("road/road.csv").into_iter().filter(|row| row["structure"] == "ferry"));
    assert!(!boarding.is_empty() && boarding.iter().all(|row| row["limit_mps"] == "0.0"));
}

#[test]
fn a_limit_in_words_or_rounded_from_miles_follows_the_country() {
    for (tags, place, kmh) in [
        ("maxspeed=urban", [0.0, 0.0], 50.0),
        ("maxspeed=rural", [0.0, 0.0], 90.0),
        ("maxspeed=50", [5.5, -12.5], 48.280_32),
    ] {
        let road = road(&drive(20, |index, point| {
            (point[0], point[1]) =
                (point[0] - 2.0 * f64::from(u8::from(place[0] == 0.0)) + place[0], point[1] + place[1]);
            if index == 1 { tags } else { "" }
        }));
        assert_near(road.posted(&Vehicle::default(), 100).unwrap().0, kmh, 1e-9, tags);
    }
}

#[test]
fn grades_make_heights_and_no_such_column_goes_unmentioned() {
    let mut random = Random::new(0);
    let grades = Vec::from_iter((0..5).map(|_| random.between(1.0, 8.0).round()));
    for (heading, scale) in [("grade_percent", 1.0), ("Slope (%)", 1.0), ("grade", 0.01), ("gradient", 1.0)] {
        let rows = String::from_iter(grades.iter().zip(0..).map(|(grade, km)| format!("{km},{}\n", scale * grade)));
        assert_near(
            road(&format!("distance_km,{heading}\n{rows}")).climb_m(),
            10.0 * grades[..4].iter().sum::<f64>(),
            1e-3,
            heading,
        );
    }
    let notices = road("lat,lon,smoothed height,lap time,legal limit\n47,11,5,1,50\n47.001,11,9,2,50\n")
        .findings()
        .texts()
        .concat();
    assert!(
        ["smoothed height", "lap time", "legal limit"].iter().all(|heading| notices.contains(heading)),
        "{notices}"
    );
}
