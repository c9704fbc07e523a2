//! Replay and calibration, on drives that are generated here from known numbers.

use std::f64::consts::TAU;

use ecopace::measured::{DriveLog, LogOptions, ReplayOptions, calibrate};
use ecopace::{Datasheet, Vehicle};

use crate::mutations::mutated;
use crate::support::{Random, Scratch, Sketch, Texts, assert_near, number};

const HEADER: &str = "time_s,speed_kmh,elevation_m,battery_power_kw,cabin_power_kw,temperature_c\n";

/// The battery's power in the full model, written out apart from the library.
fn power_w(car: &Vehicle, [speed, gain, grade]: [f64; 3], height_m: f64, celsius: f64) -> f64 {
    let density = 101_325.0 * (1.0 - 2.255_77e-5 * height_m).powf(5.255_88) / (287.05 * (celsius + 273.15));
    let (cold, angle) = (20.0 - celsius, grade.atan());
    let weight = car.mass_kg * 9.81 * (angle.sin() + car.rolling * (1.0 + car.cold_rolling_per_k * cold) * angle.cos());
    let air = 0.5 * car.drag_kg_per_m * density / 1.2 * speed * speed;
    let force = (car.mass_kg + car.rotating_mass_kg) * gain + car.linear_drag_kg_per_s * speed + weight + air;
    let motor = force.max(-car.max_regen_power_w.unwrap() / speed);
    let drawn =
        speed * (motor / car.drivetrain_efficiency).max(car.regen * motor) + car.torque_loss_w_per_n2 * motor * motor;
    drawn + car.auxiliary_power_w + car.cold_power_w_per_k * cold.max(0.0)
}

/// Rows of a drive over hills, at a speed that swells and ebbs.
fn drive(car: &Vehicle, seed: u64, seconds: usize, noise_w: f64) -> Vec<[f64; 6]> {
    let mut random = Random::new(seed);
    let (mean, period, celsius) = (random.between(9.0, 24.0), random.between(50.0, 110.0), random.between(-10.0, 28.0));
    let waves = [(0.4 * mean, TAU / period), (0.35 * mean, TAU / 640.0)];
    let row = |second: usize| {
        let t = second as f64;
        let sum = |part: fn(f64, f64, f64) -> f64| waves.iter().map(|&(size, rate)| part(size, rate, t)).sum::<f64>();
        let speed = mean + sum(|size, rate, t| size * (rate * t).sin());
        let gain = sum(|size, rate, t| size * rate * (rate * t).cos());
        let at_m = mean * t + sum(|size, rate, t| size / rate * (1.0 - (rate * t).cos()));
        let (height_m, grade) = (500.0 + 40.0 * (at_m / 900.0).sin(), 40.0 / 900.0 * (at_m / 900.0).cos());
        let cabin_w = 110.0 * (20.0 - celsius).max(0.0);
        let battery_w = power_w(car, [speed, gain, grade], height_m, celsius) + cabin_w + noise_w * random.normal();
        [t, 3.6 * speed, height_m, battery_w / 1000.0, cabin_w / 1000.0, celsius]
    };
    (0..seconds).map(row).collect()
}

fn text(rows: &[[f64; 6]]) -> String {
    rows.iter().fold(HEADER.to_owned(), |text, row| text + &row.map(|value| format!("{value:.4}")).join(",") + "\n")
}

fn log(text: &str) -> ecopace::Result<DriveLog> {
    DriveLog::parse(text.into(), "log.csv", &LogOptions::default())
}

fn car() -> Vehicle {
    Vehicle::built_in("nissan-leaf-2022").unwrap()
}

#[test]
fn a_steady_drive_costs_its_closed_form_whatever_power_was_logged() {
    let scratch = Scratch::basic();
    let rows: String = (0..=400).map(|second| format!("{second},90,{}\n", 7.0 + f64::from(second % 2))).collect();
    scratch.write("log.csv", format!("time_s,speed_kmh,power_kw\n{rows}"));
    let drive =
        &scratch.json("replay log.csv --vehicle fiat-500e --efficiency 0.8 --aux-power 900 --battery 30")["drives"][0];
    let energy_kwh = (10e3 * (1365.0 * 9.81 * 0.007 + 0.399 * 625.0) / 0.8 + 900.0 * 400.0) / 3.6e6;
    assert_near(number(drive, "energy_kwh"), energy_kwh, 1e-9, "model");
    assert_near(number(drive, "range_km"), 300.0 / energy_kwh, 1e-9, "range");
    assert_near(number(drive, "measured_energy_kwh"), 7.5 / 9.0, 1e-9, "measured");
}

#[test]
fn a_loggers_own_form_gives_the_same_drive() {
    let rows = drive(&car(), 1, 600, 0.0);
    let plain = log(&text(&rows)).unwrap().replay(&car(), ReplayOptions::default()).unwrap();
    assert!(plain.error_percent.unwrap().abs() < 0.5, "{plain:?}");
    let header = "Time;Velocity [mph];Elevation [ft];Battery Voltage [V];Battery Current [A];Battery Temperature [°C];Heating Power CAN [W];Ambient Temperature [°F]\r\n";
    let row = |&[t, kmh, metres, kw, cabin_kw, celsius]: &[f64; 6]| {
        let clock_s = (86_100 + t as usize) % 86_400;
        let cells = [kmh / 1.609_344, metres / 0.3048, 400.0, -2.5 * kw, 35.0, 1000.0 * cabin_kw, 32.0 + 1.8 * celsius];
        let cells = cells.map(|value| format!("{value:.4}").replace('.', ",")).join(";");
        format!("{:02}:{:02}:{:02};{cells}\r\n", clock_s / 3600, clock_s / 60 % 60, clock_s % 60)
    };
    let other = log(&(header.to_owned() + &String::from_iter(rows.iter().map(row)))).unwrap();
    let other = other.replay(&car(), ReplayOptions::default()).unwrap();
    assert_near(other.energy_kwh, plain.energy_kwh, 1e-4, "model");
    assert_near(other.measured_energy_kwh.unwrap(), plain.measured_energy_kwh.unwrap(), 1e-4, "measured");
    assert!(other.findings.texts().concat().contains("negative"));
}

#[test]
fn units_may_be_repeated_in_a_row_or_in_the_cells() {
    for table in ["time_s,speed_kmh\ns,km/h\n0,36\n5,36\n", "time,speed\n0 s,36 km/h\n5 s,10 m/s\n"] {
        assert_near(log(table).unwrap().distance_m(), 50.0, 1e-12, table);
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_an_option_that_settles_it() {
    let (scratch, mut rows) = (Scratch::basic(), drive(&car(), 2, 300, 0.0));
    scratch.write("bare.csv", text(&rows).replace("speed_kmh", "Speed"));
    scratch.refused("replay bare.csv", 1, &["bare.csv", "no unit", "--column \"speed:kmh=Speed\""]);
    scratch.ok("replay bare.csv --column speed:kmh=Speed");
    scratch.write("twins.csv", text(&rows).replace("temperature_c", "gps_speed_kmh"));
    scratch.refused("replay twins.csv", 1, &["both", "--column \"speed=speed_kmh\""]);
    scratch.ok("replay twins.csv --column speed=speed_kmh");
    let mut random = Random::new(0);
    rows.iter_mut().for_each(|row| row[3] = random.normal());
    scratch.write("noise.csv", text(&rows));
    scratch.refused("replay noise.csv", 1, &["sign", "--drawn positive"]);
    scratch.ok("replay noise.csv --drawn positive --out shown");
    assert_eq!(scratch.table("shown/noise-replay.csv").len(), 299);
    scratch.refused("replay road.gpx", 1, &["road.gpx", "no times"]);
}

#[test]
fn gaps_and_a_stuck_power_are_left_out_with_a_notice() {
    let mut rows = drive(&car(), 3, 900, 0.0);
    rows[200..300].iter_mut().for_each(|row| row[3] = 55.0);
    rows.drain(500..620);
    let replay = log(&text(&rows)).unwrap().replay(&car(), ReplayOptions::default()).unwrap();
    assert!(
        ["1 gap", "stuck"].iter().all(|words| replay.findings.texts().concat().contains(words)),
        "{:?}",
        replay.findings.texts()
    );
    assert_eq!(replay.time_s, 899.0 - 121.0);
    assert!(replay.error_percent.unwrap().abs() < 1.0);
}

#[test]
fn a_plans_exports_replay_to_its_energy() {
    let scratch = Scratch::basic();
    scratch.write("pass.gpx", include_str!("../../routes/pordoi.gpx"));
    let streets = (0..12).fold(Sketch::new(), |road, turn| road.straight(150.5, 150.5).corner([70.0, -85.0][turn % 2]));
    // Whole seconds blunt the peaks of force between these corners, and with them a loss in its square.
    scratch.write("engine.yaml", "base: toyota-corolla-2022\ntorque_loss_w_per_n2: 0\nauxiliary_power_w: 7790");
    scratch.write("streets.gpx", streets.gpx(|_| 100.0));
    for (route, vehicle) in [
        ("pass.gpx", "tesla-model-3-2022"),
        ("road.gpx", "toyota-corolla-2022"),
        ("pass.gpx", "fiat-500e"),
        ("streets.gpx", "engine.yaml"),
    ] {
        // A plan takes a step's losses at its start and a replay in its middle, which differs in proportion to the step.
        let plan = scratch.json(&format!(
            "plan {route} --vehicle {vehicle} --extra-time 10% --speed-limit 90 --stop 0:100 --stop 1:300 --step 1 --out out"
        ));
        for export in ["profile.csv", "fastsim.csv", "fastsim3.csv", "sumo.csv", "plan.gpx"] {
            let drive = &scratch.json(&format!("replay out/{export} --vehicle {vehicle}"))["drives"][0];
            assert_near(number(drive, "energy_kwh"), number(&plan, "energy_kwh"), 0.01, (route, vehicle, export));
            assert!(drive["measured_energy_kwh"].is_null());
        }
    }
}

#[test]
fn a_drive_with_positions_is_set_against_the_best_plan() {
    let scratch = Scratch::basic();
    scratch.ok(
        "plan road.gpx --vehicle nissan-leaf-2022 --lambda 0 --speed-limit 70 --limit 1-1.2:20 --stop 2:30 --out out",
    );
    let drive = &scratch.json("replay out/plan.gpx --vehicle nissan-leaf-2022")["drives"][0];
    assert!((number(&drive["best_plan"], "time_s") - number(drive, "time_s")).abs() < 0.1);
    assert!(number(&drive["best_plan"], "saving_percent") > 5.0, "{drive}");
}

#[test]
fn the_fit_finds_the_numbers_that_made_the_drives() {
    let mut truth = car();
    (truth.mass_kg, truth.rolling, truth.drag_kg_per_m, truth.auxiliary_power_w) = (1900.0, 0.011, 1.05, 600.0);
    (truth.drivetrain_efficiency, truth.regen, truth.cold_rolling_per_k) = (0.87, 0.76, 0.016);
    let logs = |seeds: std::ops::Range<u64>, noise_w| {
        Vec::from_iter(seeds.map(|seed| log(&text(&drive(&truth, seed, 1200, noise_w))).unwrap()))
    };
    let fit = calibrate(&logs(0..8, 300.0), &car()).unwrap();
    let found = &fit.datasheet.vehicle;
    // A log of the battery alone gives each force only over the efficiency, and times the regeneration.
    let drawn = |car: &Vehicle| {
        [car.mass_kg, car.drag_kg_per_m, car.rolling * car.mass_kg].map(|value| value / car.drivetrain_efficiency)
    };
    for ((found, known), share) in drawn(found).into_iter().zip(drawn(&truth)).zip([0.02, 0.04, 0.08]) {
        assert_near(found, known, share, &fit.parameters);
    }
    assert_near(found.regen * found.drivetrain_efficiency, 0.76 * 0.87, 0.02, "round trip");
    assert_near(found.heating_w_per_k, 110.0, 0.01, "heating");
    assert!(fit.held_out_error_percent < 1.0 && fit.base_error_percent > 10.0, "{fit:?}");
    for unseen in logs(20..23, 0.0) {
        assert!(unseen.replay(found, ReplayOptions::default()).unwrap().error_percent.unwrap().abs() < 1.0);
    }
    // No drive brakes hard enough to show the limit of regeneration.
    let limit = fit.parameters.iter().find(|one| one.key == "max_regen_power_w").unwrap();
    assert!(!limit.determined && limit.value == limit.base, "{limit:?}");
}

#[test]
fn calibrate_writes_a_vehicle_that_plans_and_refuses_too_little() {
    let scratch = Scratch::basic();
    scratch.write("long.csv", text(&drive(&car(), 4, 900, 200.0)));
    scratch.write("short.csv", text(&drive(&car(), 5, 130, 200.0)));
    let fit = scratch.json("calibrate long.csv long.csv --vehicle fiat-500e --out mine.yaml");
    assert!(["repeats", "one log", "leans"].iter().all(|word| fit["notices"].to_string().contains(word)), "{fit}");
    assert_eq!(scratch.json("plan road.gpx --vehicle mine.yaml")["vehicle"], "mine");
    scratch.refused("calibrate short.csv --vehicle fiat-500e --out no.yaml", 1, &["short.csv", "too short"]);
    assert_eq!(scratch.run("calibrate long.csv --vehicle fiat-500e --out long.csv").status, 1);
    assert!(scratch.read("long.csv").starts_with(HEADER));
}

#[test]
fn damaged_logs_are_priced_or_refused() {
    let sample = text(&drive(&car(), 6, 40, 0.0));
    let priced = (0..800).filter_map(|seed| {
        let log = DriveLog::parse(mutated(&sample, &mut Random::new(seed)), "log.csv", &LogOptions::default()).ok()?;
        assert!(log.replay(&car(), ReplayOptions::default()).unwrap().energy_kwh.is_finite(), "seed {seed}");
        Some(())
    });
    assert!((100..750).contains(&priced.count()));
}

#[test]
fn a_row_of_the_epas_list_becomes_a_vehicle_with_its_road_load() {
    let scratch = Scratch::basic();
    let list = "Model Year,Represented Test Veh Make,Represented Test Veh Model,Test Vehicle ID,Test Veh Configuration #,\
        Test Veh Displacement (L),Rated Horsepower,Equivalent Test Weight (lbs.),Test Procedure Cd,Test Fuel Type Description,\
        RND_ADJ_FE,Target Coef A (lbf),Target Coef B (lbf/mph),Target Coef C (lbf/mph**2)\n\
        2022,Acme,\"Spark: 3, #1\",A1,0,0.001,200,4000,81,Electricity,20,30,0.2,0.02\n\
        2022,Acme,\"Spark: 3, #1\",A1,0,0.001,200,4000,84,Electricity,134.82,30,0.2,0.02\n\
        2022,Acme,Burner,B1,0,2.0,150,3000,3,Tier 2 Cert Gasoline,50,25,0.1,0.02\n";
    scratch.write("list.csv", list);
    let spark = &scratch.json("epa list.csv spark --out spark.yaml")["cars"][0];
    assert_near(number(spark, "city_kwh_per_100_km"), 20.0 / 1.609_344, 1e-9, "kWh/100 mi");
    assert_near(number(spark, "highway_kwh_per_100_km"), 25.0 / 1.609_344, 1e-9, "MPGe");
    let car = Vehicle::read(scratch.path("spark.yaml")).unwrap();
    let (mps, newtons) = (60.0 * 0.447_04, 4.448_221_6 * (30.0 + 0.2 * 60.0 + 0.02 * 3600.0));
    let load = car.mass_kg * 9.81 * car.rolling + car.linear_drag_kg_per_s * mps + 0.5 * car.drag_kg_per_m * mps * mps;
    assert_near(load, newtons, 1e-6, "at 60 mph");
    scratch.refused("epa list.csv acme --out no.yaml", 1, &["--line 2", "--line 4"]);
    scratch.write("list.csv", list.replace('\n', "\r\n").replace("3000", "\"3,000\""));
    let burner = &scratch.json("epa list.csv --line 4 --out burner.yaml")["cars"][0];
    assert_eq!(number(burner, "mass_kg"), 1361.0, "with CRLF and a mark of thousands");
    assert!(number(&scratch.json("plan road.gpx --vehicle burner.yaml"), "fuel_l") > 0.0);
}

#[test]
fn every_number_in_the_catalogue_has_a_source_and_every_vehicle_is_plausible() {
    let sheets = Vec::from_iter(Datasheet::all().unwrap().into_iter().filter(|sheet| !sheet.sources.is_empty()));
    assert!(sheets.len() >= 20);
    let cruise =
        log(&format!("time_s,speed_kmh\n{}", String::from_iter((0..99).map(|second| format!("{second},80\n")))))
            .unwrap();
    for Datasheet { vehicle, sources, .. } in sheets {
        let name = &vehicle.name;
        let file = std::fs::read_to_string(format!("{}/src/vehicle/catalogue/{name}.yaml", env!("CARGO_MANIFEST_DIR")))
            .unwrap();
        let keys = file
            .lines()
            .skip(2)
            .take_while(|line| *line != "sources:")
            .filter_map(|line| Some(line.split_once(':')?.0));
        keys.for_each(|key| {
            assert!(sources.keys().any(|keys| keys.split(", ").any(|listed| listed == key)), "{name}: {key}")
        });
        assert_eq!(vehicle.battery_kwh.is_some(), !vehicle.charging_curve.is_empty(), "{name}");
        // What owners and hauliers see at a steady 80 km/h, in kWh or litres for 100 km.
        let usual = match (vehicle.fuel, vehicle.mass_kg > 5e3) {
            (None, false) => 9.0..25.0,
            (None, true) => 70.0..130.0,
            // The EPA measured 3.8 l for the thriftiest, on a cycle that also speeds up and slows down.
            (Some(_), false) => 3.0..9.0,
            // VECTO's rigid lorry takes 20 to 25 l on the long-haul mission, which has hills.
            (Some(_), true) if vehicle.mass_kg < 2e4 => 17.0..25.0,
            (Some(_), true) => 22.0..35.0,
        };
        let energy = cruise.replay(&vehicle, ReplayOptions::default()).unwrap().kwh_per_100_km;
        assert!(usual.contains(&vehicle.fuel.map_or(energy, |fuel| fuel.litres(energy))), "{name}: {energy}");
    }
}

#[test]
fn vehicles_are_searched_shown_and_suggested() {
    let scratch = Scratch::basic();
    assert_eq!(scratch.json("vehicles lorry")["vehicles"].as_array().unwrap().len(), 3);
    scratch.write("copy.yaml", scratch.ok("vehicles bmw-i3-2014"));
    assert_eq!(Vehicle::read(scratch.path("copy.yaml")).unwrap(), Vehicle::built_in("bmw-i3-2014").unwrap());
    scratch.refused("plan road.gpx --vehicle tesla-model3", 1, &["did you mean tesla-model-3-2022"]);
    assert!(scratch.ok("plan road.gpx --vehicle bmw-i3-2014 --temperature -5").contains("heating at -5 °C takes"));
}
