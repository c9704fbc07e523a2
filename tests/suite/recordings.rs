//! What routers, simulators and noisy receivers really write.

use serde_json::json;

use crate::support::{Random, Scratch, Sketch, assert_near, gpx, number, road, track};

/// The example of Google's description of the encoding, which is 789 km long.
const ENCODED: &str = "_p~iF~ps|U_ulLnnqC_mqNvxq`@";

fn line(sketch: &Sketch) -> Vec<[f64; 2]> {
    sketch.positions().map(|(at, _)| [at.x(), at.y()]).collect()
}

fn clock(time_s: f64) -> String {
    format!("2027-01-01T08:{:02}:{:06.3}Z", (time_s / 60.0) as u32, time_s % 60.0)
}

#[test]
fn a_routers_answer_is_read_by_what_it_states_and_held_to_its_length() {
    let last_deg = |answer: serde_json::Value| track(answer.to_string()).map(|track| track.points()[2].lat_deg);
    for (units, distance) in [("km", 789.0), ("mi", 490.0), ("m", 789e3)] {
        let route = json!({"geometry": ENCODED, "summary": {"distance": distance}});
        assert_eq!(last_deg(json!({"routes": [route], "metadata": {"query": {"units": units}}})).unwrap(), 43.252);
    }
    assert_eq!(
        last_deg(json!({"paths": [{"points": ENCODED, "points_encoded_multiplier": 1e7, "distance": 9317}]})).unwrap(),
        0.43252
    );
    assert_eq!(last_deg(json!({"shape": ENCODED})).unwrap(), 4.3252);
    let simplified = last_deg(json!({"routes": [{"geometry": ENCODED, "distance": 850e3}]}));
    assert!(simplified.unwrap_err().to_string().contains("overview=full"));
}

#[test]
fn parts_of_one_drive_are_joined_and_alternatives_are_not() {
    let sketch = Sketch::new().straight(10_000.0, 50.0);
    let (whole, points) = (line(&sketch), sketch.track_points(|_| 100.0));
    let part = |positions: &[[f64; 2]]| json!({"geometry": {"type": "LineString", "coordinates": positions}});
    let mut alternative = part(&whole);
    (alternative["type"], alternative["properties"]) = (json!("Feature"), json!({"way_points": [0, 200]}));
    let fix = |(index, position): (usize, &[f64; 2])| {
        let geometry = json!({"type": "Point", "coordinates": position});
        json!({"type": "Feature", "geometry": geometry, "properties": {"time": clock(2.0 * index as f64)}})
    };
    let newest_first = Vec::from_iter(whole.iter().enumerate().rev().map(fix));
    let files = [
        json!({"matchings": [part(&whole[..=80]), part(&whole[80..])]}).to_string(),
        json!({"type": "FeatureCollection", "features": [alternative, alternative]}).to_string(),
        json!({"type": "FeatureCollection", "features": newest_first}).to_string(),
        gpx(&format!("{}</trkseg></trk><trk><trkseg>{}", points[..100].concat(), points[102..].concat())),
    ];
    for (index, file) in files.iter().enumerate() {
        assert_near(road(file).distance_m(), 10_000.0, 1e-3, index);
        assert_near(track(file).unwrap().points()[0].lat_deg, 47.0, 1e-9, index);
    }
}

#[test]
fn a_missions_stops_and_a_tables_waits_are_those_of_the_flags() {
    let scratch = Scratch::new();
    scratch.write("plain.csv", "distance_m,limit_kmh,grade_percent\n0,50,2\n700,80,-1\n701,80,-1\n2000,80,0\n");
    let by_flags = scratch.json("plan plain.csv --lambda 0 --stop 0.7:30");
    let files = [
        (
            "mission.vdri",
            "\u{feff}<s>,<v>,<grad>,<stop>\r\n[m],[km/h],[%],[s]\r\n5,50,2,0\r\n705,0,-1,30\r\n706,80,-1,0\r\n2005,0,0,0\r\n",
        ),
        ("waits.csv", "distance_m,limit_kmh,grade_percent,wait_s\n0,50,2,\n700,80,-1,30\n701,80,-1,0\n2000,80,0,\n"),
    ];
    for (name, contents) in files {
        scratch.write(name, contents);
        let plan = scratch.json(&format!("plan {name} --lambda 0"));
        ["time_s", "energy_kwh"]
            .iter()
            .for_each(|key| assert_near(number(&plan, key), number(&by_flags, key), 1e-4, name));
    }
    scratch.write("cycle.vdri", "<t>,<v>\n0,0\n1,5\n");
    scratch.refused("route cycle.vdri", 1, &["cycle.vdri", "by distance"]);
}

#[test]
fn a_gtfs_shape_follows_its_sequence_and_one_of_several_must_be_picked() {
    let scratch = Scratch::new();
    let rows = |id: &str, length_m: f64| {
        let positions = line(&Sketch::new().straight(length_m, length_m / 20.0));
        let row = |index: usize| format!("{id},{},{},{}\n", positions[index][1], positions[index][0], 10 * index);
        String::from_iter((0..21).map(|index| row(index * 8 % 21)))
    };
    let header = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence";
    scratch.write("shapes.txt", format!("{header}\n{}{}", rows("out", 1000.0), rows("back", 600.0)));
    scratch.refused("route shapes.txt", 1, &["2 shapes", "--track 2", "out"]);
    assert_near(number(&scratch.json("route shapes.txt --track 2"), "distance_m"), 1000.0, 1e-3, "out");
}

#[test]
fn a_steady_drive_costs_its_closed_form_whatever_the_receiver_makes_of_it() {
    let scratch = Scratch::new();
    let points = Sketch::new().straight(10_000.0, 25.0).track_points(|_| 0.0);
    // The basic Fiat at 25 m/s.
    let steady_kwh = 10_000.0 * (1365.0 * 9.81 * 0.007 + 0.798 * 312.5) / 3.6e6;
    for (seed, latest_s) in (0..).zip([0.0, 0.3, 0.6, 0.9]) {
        let mut random = Random::new(seed);
        let fix = |second: usize| {
            let point = &points[if (100..130).contains(&second) { 100 } else { second }];
            let time = clock(second as f64 + random.between(0.0, latest_s));
            point.replace("</trkpt>", &format!("<time>{time}</time></trkpt>"))
        };
        let mut fixes = Vec::from_iter((0..=400).map(fix));
        fixes[200..260].rotate_left(20);
        scratch.write("drive.gpx", gpx(&fixes.concat()));
        let replay = scratch.json("replay drive.gpx --vehicle fiat-500e");
        assert_near(number(&replay["drives"][0], "energy_kwh"), steady_kwh, 0.1, latest_s);
        let notices = scratch.run("route drive.gpx").stderr;
        assert!(notices.contains("order of their times") && notices.contains("planned as flat"), "{notices}");
    }
}

#[test]
fn a_loggers_own_units_and_codes_give_the_result_of_a_plain_log() {
    let scratch = Scratch::new();
    let replay = |vehicle: &str, header: &str, row: &dyn Fn(u32) -> String| {
        let rows = String::from_iter((0..=100).map(|second| format!("{second},{}\n", row(second))));
        scratch.write("log.csv", format!("time_s,{header}\n{rows}"));
        scratch.json(&format!("replay log.csv --vehicle {vehicle}"))["drives"][0].clone()
    };
    let leaf = |header: &str, row: &str| number(&replay("nissan-leaf-2022", header, &|_| row.into()), "energy_kwh");
    let plain_kwh = leaf("speed_kmh,temperature_c", "72,5");
    for (header, row) in [
        ("Speed / Wheels (km/h),Ambient air temperature (℉)", "72,41"),
        ("Speed / mph (GPS),temperature_c", "44.73873,5"),
        ("speed_kmh,Gids,Pack T1 C,Ambient", "72,200,14,41"),
        ("speed_mph,Gids,Pack T1 C,Ambient", "44.73873,200,14,5"),
    ] {
        assert_near(leaf(header, row), plain_kwh, 1e-5, header);
    }
    let fuel_kwh = |header: &str, row: &dyn Fn(u32) -> String| {
        number(&replay("honda-civic-2022", header, row), "measured_energy_kwh")
    };
    let spiking = |second: u32| format!("{},72,1,63.09", if second % 50 == 9 { 900 } else { 20 });
    let rivals = "GPS Speed (m/s),speed_kmh,Fuel flow rate/hour(gal/hr),Fuel flow rate/minute(cc/min)";
    assert_near(fuel_kwh(rivals, &spiking), fuel_kwh("speed_kmh,fuel_lph", &|_| "72,3.785412".into()), 1e-5, rivals);
}

#[test]
fn a_change_of_datum_is_no_hill() {
    let scratch = Scratch::new();
    for (spacing_m, step_m) in [(8.0, 28.0), (30.0, -48.0), (20.0, 75.0)] {
        let height_m = |along_m: f64| 300.0 + 0.03 * along_m + if along_m > 2500.0 { step_m } else { 0.0 };
        let points = Sketch::new().straight(4000.0, spacing_m).track_points(height_m);
        let timed = |(second, point): (usize, &String)| {
            point.replace("</trkpt>", &format!("<time>{}</time></trkpt>", clock(second as f64)))
        };
        scratch.write("drive.gpx", gpx(&String::from_iter(points.iter().enumerate().map(timed))));
        let road = scratch.json("route drive.gpx");
        assert_near(number(&road, "climb_m"), 120.0, 0.01, step_m);
        assert_near(number(&road, "max_grade"), 0.03, 0.05, step_m);
    }
}

#[test]
fn a_receivers_own_speeds_are_trusted_and_a_reflected_fix_is_not() {
    let scratch = Scratch::new();
    let steady_kwh = 10_000.0 * (1365.0 * 9.81 * 0.007 + 0.798 * 312.5) / 3.6e6;
    let mut random = Random::new(1);
    let mut sketch = Sketch::new().straight(10_000.0, 25.0);
    // Errors along the road that wander over some seconds, which no smoothing can tell from driving.
    let mut error_m = 0.0;
    for point in &mut sketch.points {
        error_m = 0.9 * error_m + random.normal();
        point[0] += error_m;
    }
    for index in [50, 150, 151, 300] {
        sketch.points[index][1] += 70.0;
    }
    for speed in ["<speed>25</speed>", "<extensions><tpx:speed>25</tpx:speed></extensions>"] {
        let fix = |(second, point): (usize, &String)| {
            point.replace("</trkpt>", &format!("<time>{}</time>{speed}</trkpt>", clock(second as f64)))
        };
        scratch.write("drive.gpx", gpx(&String::from_iter(sketch.track_points(|_| 50.0).iter().enumerate().map(fix))));
        let drive = &scratch.json("replay drive.gpx --vehicle fiat-500e")["drives"][0];
        assert_near(number(drive, "energy_kwh"), steady_kwh, 0.005, speed);
        assert_near(number(drive, "distance_m"), 10_000.0, 0.002, speed);
    }
}

#[test]
fn a_centre_line_in_metres_keeps_its_length_and_its_radius() {
    let sketch = Sketch::new().straight(200.0, 5.0).arc(40.0, 180.0, 5.0).straight(200.0, 5.0);
    let rows = String::from_iter(
        sketch.points.iter().map(|[x, y, along]| format!("{},{},{}\n", x + 6e5, y + 5e6, 0.02 * along)),
    );
    let scratch = Scratch::new();
    scratch.write("lap.csv", format!("# x_m,y_m,z_m\n{rows}"));
    let road = scratch.json("route lap.csv");
    for (key, expected) in
        [("distance_m", sketch.length_m()), ("min_radius_m", 40.0), ("climb_m", 0.02 * sketch.length_m())]
    {
        assert_near(number(&road, key), expected, 0.02, key);
    }
    scratch.write("bare.csv", format!("x,y,z\n{rows}"));
    scratch.refused("route bare.csv", 1, &["metres or degrees"]);
}

#[test]
fn a_run_of_vecto_and_a_named_column_of_times_are_logs() {
    let scratch = Scratch::new();
    let rows = String::from_iter((0..=100).map(|second| format!("{second}.5,{},72,85,2,21000\n", 20 * second)));
    scratch.write("run.vmod", format!("time [s],dist [m],v_act [km/h],v_targ [km/h],grad [%],FC-Map [g/h]\n{rows}"));
    let drive = &scratch.json("replay run.vmod --vehicle generic-diesel-lorry-2024")["drives"][0];
    // At 42.7 MJ/kg.
    assert_near(number(drive, "measured_energy_kwh"), 21.0 / 36.0 * 42.7 / 3.6, 1e-3, "fuel");
    let mass_kg = ecopace::Vehicle::built_in("generic-diesel-lorry-2024").unwrap().mass_kg;
    assert_near(number(&drive["breakdown"], "climbing_kwh"), mass_kg * 9.81 * 40.0 / 3.6e6, 1e-3, "climb");

    let fixes = line(&Sketch::new().straight(2000.0, 20.0));
    let rows =
        String::from_iter(fixes.iter().zip(0..).map(|([lon, lat], second)| format!("{lat},{lon},{}\n", 1000 * second)));
    scratch.write("fixes.csv", format!("lat,lon,uptime\n{rows}"));
    assert_near(
        number(&scratch.json("replay fixes.csv --column time:ms=uptime")["drives"][0], "time_s"),
        100.0,
        1e-3,
        "time",
    );
}

#[test]
fn exact_dead_or_missing_speeds_leave_a_drive_with_halts_as_it_is() {
    let scratch = Scratch::new();
    let speed_mps = |second: usize| (14.0 * (second as f64 / 12.0).sin()).max(0.0);
    let sketch = (1..600)
        .fold(Sketch::new(), |road, second| road.straight(0.5 * (speed_mps(second - 1) + speed_mps(second)), 1e3));
    let energy_kwh = |logged: &dyn Fn(usize) -> String| {
        let fix = |(second, point): (usize, &String)| {
            point.replace("</trkpt>", &format!("<time>{}</time>{}</trkpt>", clock(second as f64), logged(second)))
        };
        scratch.write("drive.gpx", gpx(&String::from_iter(sketch.track_points(|_| 50.0).iter().enumerate().map(fix))));
        number(&scratch.json("replay drive.gpx")["drives"][0], "energy_kwh")
    };
    let exact = |second: usize| format!("<speed>{}</speed>", speed_mps(second));
    let plain_kwh = energy_kwh(&|_| String::new());
    assert_near(energy_kwh(&exact), plain_kwh, 0.02, "exact");
    assert_near(energy_kwh(&|_| "<speed>0</speed>".into()), plain_kwh, 0.02, "dead");
    assert_near(
        energy_kwh(&|second| if second < 400 { exact(second) } else { String::new() }),
        plain_kwh,
        0.02,
        "cut short",
    );
}
