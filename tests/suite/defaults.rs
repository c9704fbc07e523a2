//! The shortest command gives a plan to drive by, and says what it assumed.

use serde_json::Value;

use crate::support::{Scratch, Sketch, assert_near, number};

/// The sample road is in Austria, whose general limit out of town is 100 km/h, and 70 for a heavy lorry.
const LORRY: &str = "--vehicle generic-diesel-lorry-2024";

fn kinds(result: &Value) -> Vec<&str> {
    result["findings"].as_array().unwrap().iter().map(|finding| finding["kind"].as_str().unwrap()).collect()
}

fn with_level_road(length_km: usize) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("level.csv", format!("distance_km,elevation_m,limit_kmh\n0,0,100\n{length_km},0,100\n"));
    scratch
}

#[test]
fn no_options_mean_a_calm_real_car_with_five_percent_more_time() {
    let scratch = Scratch::new();
    let named = "plan road.gpx --style calm --vehicle fiat-500e-2021 --speed-limit 100 --start-charge 80";
    let (plan, spelt_out) = (scratch.json("plan road.gpx"), scratch.json(&format!("{named} --extra-time 5%")));
    assert_near(number(&plan, "energy_kwh"), number(&spelt_out, "energy_kwh"), 1e-9, "energy");
    assert_near(
        number(&plan, "time_s"),
        1.05 * number(&scratch.json(&format!("{named} --lambda 0")), "time_s"),
        1e-6,
        "time",
    );
    assert_eq!(number(&scratch.json("plan road.gpx --style limit"), "lambda"), 5e-4);
    let text = scratch.ok("plan road.gpx");
    for words in ["Advice", "the default vehicle, fiat-500e-2021", "20 °C", "100 km/h, all assumed"] {
        assert!(text.contains(words), "{text} lacks {words}");
    }
    assert!(!scratch.ok("plan road.gpx --style road").contains("Advice"));
}

#[test]
fn the_papers_solvers_bring_the_basic_car_and_the_road_style() {
    let scratch = Scratch::new();
    for solver in ["dp", "conic"] {
        let text = scratch.ok(&format!("plan road.gpx --step 10 --solver {solver}"));
        assert!(text.contains("Fiat 500e (basic model), road style"), "{text}");
    }
}

#[test]
fn an_unknown_limit_is_the_general_one_for_the_place_and_the_vehicle() {
    let scratch = Scratch::new();
    let limit = |options: &str| {
        scratch.ok(&format!("route road.gpx --step 50 --out out{options}"));
        let row = &scratch.table("out/road.csv")[40];
        format!("{} {}", row["posted_kmh"], row["limit_source"])
    };
    assert_eq!(limit(""), "100.0 assumed");
    assert_eq!(limit(&format!(" {LORRY}")), "70.0 assumed");
    assert_eq!(limit(" --country CH"), "80.0 assumed");
    assert_eq!(limit(" --limit 0-1:130"), "100.0 assumed");
    assert_eq!(limit(" --speed-limit 130"), "130.0 given");
    assert_eq!([limit(" --speed-limit none"), limit(" --style limit")], [" ", " "]);
}

#[test]
fn a_guessed_limit_is_never_leave_to_drive_that_fast() {
    let scratch = Scratch::new();
    scratch.write("straight.gpx", Sketch::new().straight(9000.0, 100.0).gpx(|_| 500.0));
    scratch.ok("route straight.gpx --step 10 --out laid");
    for route in ["road.gpx", "straight.gpx", "laid/road.csv"] {
        let plan = scratch.json(&format!("plan {route} --step 10"));
        assert!(plan["credit"].is_null() && plan["advice"][0]["text"].as_str().unwrap().contains("keep to the signs"));
        assert!(!plan["advice"].to_string().contains("drive up to"), "{}", plan["advice"]);
        assert!(plan["cues"][0]["text"].as_str().unwrap().ends_with("if the signs allow"));
    }
}

#[test]
fn the_default_cars_battery_bounds_a_plan_only_when_it_is_asked_about() {
    let scratch = with_level_road(400);
    let plan = scratch.json("plan level.csv --step 100");
    assert!(number(&plan, "energy_kwh") > 37.3 && kinds(&plan) == ["battery_would_not_last"]);
    assert!(scratch.ok("plan level.csv --step 100").contains("would not last"));
    for option in ["--vehicle fiat-500e-2021", "--start-charge 60", "--reserve 40"] {
        scratch.refused(&format!("plan level.csv --step 100 --min-speed 90 {option}"), 3, &["runs out"]);
    }
    let charged = scratch.json("plan level.csv --step 100 --style road --charger 150:50 --charger 280:50");
    assert!((10.0..10.3).contains(&number(&charged, "end_charge_percent")), "the last braking wins a little back");
}

#[test]
fn a_trip_that_cannot_keep_its_reserve_gives_it_up_only_as_far_as_the_first_charger() {
    let scratch = with_level_road(300);
    let trip = "plan level.csv --step 100 --vehicle volkswagen-id4-2022 --charger 20:150:2m --charger 130:150:2m";
    for start in ["--start-charge 8", "--start-charge 60 --replan 5:90:4m:8", "--start-charge 60 --replan 5:90:4m:11"] {
        let plan = scratch.json(&format!("{trip} {start} --out out"));
        let (first, charges) = (&plan["charging_stops"][0], scratch.column("out/profile.csv", "charge_percent"));
        assert!(number(first, "distance_m") < 20_001.0 && number(first, "arrival_percent") < 10.0, "{start}");
        let after = (number(first, "distance_m") / 100.0).round() as usize + 1;
        assert!(charges[after..].iter().all(|&percent| percent >= 10.0), "{start}");
        assert!(kinds(&plan).contains(&"reserve_given_up"));
    }
    let short = with_level_road(10).json("plan level.csv --step 100 --vehicle volkswagen-id4-2022 --start-charge 8");
    assert!(number(&short, "end_charge_percent") > 0.0 && kinds(&short) == ["reserve_given_up"]);
}

#[test]
fn a_rest_adds_its_time_and_nothing_else() {
    let scratch = with_level_road(30);
    let goals = ["--extra-time 5%", "--lambda 1e-5", "--signal 8:90:40:0"];
    for (vehicle, goal) in [LORRY, "--vehicle kia-ev6-2022 --temperature 0"]
        .into_iter()
        .flat_map(|vehicle| goals.map(|goal| (vehicle, goal)))
    {
        let plan = |wait: &str| scratch.json(&format!("plan level.csv --step 20 {vehicle} {goal} --stop 15:{wait}"));
        let (halt, pause, rest) = (plan("0"), plan("4m"), plan("11h"));
        assert_near(number(&rest, "time_s") - 39_600.0, number(&halt, "time_s"), 1e-5, goal);
        assert_near(number(&rest, "energy_kwh"), number(&halt, "energy_kwh"), 1e-4, goal);
        assert!(number(&pause, "energy_kwh") > number(&halt, "energy_kwh") + 0.1);
        assert!(number(&rest, "lower_bound_s") <= number(&rest, "objective_s"));
    }
    let plan = scratch.json(&format!("plan level.csv --step 20 {LORRY} --stop 15:11h --out out"));
    let replay = scratch.json(&format!("replay out/profile.csv {LORRY}"));
    assert_near(number(&replay["drives"][0], "energy_kwh"), number(&plan, "energy_kwh"), 5e-3, "replayed");
    // Its columns of positions are empty, which says nothing about its speeds.
    assert!(kinds(&replay["drives"][0]).is_empty());
}

#[test]
fn charging_in_a_break_costs_only_the_time_by_which_it_outlasts_the_break() {
    let scratch = with_level_road(300);
    let trip =
        "plan level.csv --step 100 --style road --vehicle volkswagen-id4-2022 --aux-power 0 --lambda 0 --reserve 0";
    let time_s = |options: &str| {
        let plan = scratch.json(&format!("{trip} {options}"));
        assert!(
            number(&plan, "lower_bound_s") <= number(&plan, "objective_s") && plan["status"] == "optimal",
            "{options}"
        );
        number(&plan, "time_s")
    };
    let charging = "--start-charge 40 --charger 150:100:1m";
    let (driving_s, charged_s) = (time_s("--stop 150"), time_s(charging));
    assert!((400.0..2400.0).contains(&(charged_s - driving_s)));
    assert_near(time_s(&format!("{charging} --stop 150:6m")), charged_s, 1e-6, "a short break");
    assert_near(time_s(&format!("{charging} --stop 150:45m")), driving_s + 2700.0, 1e-6, "a long break");
}

#[test]
fn a_full_battery_is_no_reason_to_race() {
    let scratch = Scratch::new();
    let hairpins = (0..6).fold(Sketch::new(), |road, turn| {
        road.straight(300.0, 10.0).arc(15.0, if turn % 2 == 0 { 170.0 } else { -170.0 }, 3.0)
    });
    let bottom_m = hairpins.length_m();
    scratch.write("down.gpx", hairpins.straight(9000.0, 20.0).gpx(|at_m| 1500.0 - 0.08 * at_m.min(bottom_m)));
    let trip = "plan down.gpx --step 5 --speed-limit 80 --vehicle kia-ev6-2022 --out out";
    let (with_room, speeds) =
        (scratch.json(&format!("{trip} --start-charge 60")), scratch.column("out/profile.csv", "speed_mps"));
    let full = scratch.json(trip);
    assert!(speeds.iter().zip(scratch.column("out/profile.csv", "speed_mps")).all(|(a, b)| (a - b).abs() < 0.01));
    // A plan that races does use less, and the proof allows for it.
    let calm = "--max-acceleration 1.2 --max-braking 1.2 --max-sideways 2 --max-jerk 0.9 --min-speed 70";
    let racing = scratch.json(&format!("{trip} --style road {calm}"));
    let [least, raced, driven] = [(&full, "least_energy_kwh"), (&racing, "energy_kwh"), (&full, "energy_kwh")]
        .map(|(plan, key)| number(plan, key));
    assert!(
        number(&with_room, "energy_kwh") < least && least <= raced && raced < driven && full["status"] == "feasible"
    );
    // The same holds where the battery also runs short further on.
    let mean_kmh = |style: &str| {
        let plan = scratch.json(&format!("{trip} --battery 0.8 --charger 4:20 --charger 7:20 {style}"));
        assert!(plan["charging_stops"][0].is_object());
        3.6 * bottom_m / scratch.column("out/profile.csv", "time_s")[(bottom_m / 5.0) as usize]
    };
    let (calm_kmh, racing_kmh) = (mean_kmh("--style calm"), mean_kmh(&format!("--style road {calm}")));
    assert!(calm_kmh < 0.98 * racing_kmh, "{calm_kmh} against {racing_kmh}");
}

#[test]
fn a_descent_with_a_full_battery_uses_nothing_and_gives_no_share_of_that() {
    let scratch = Scratch::new();
    scratch.write("down.csv", "distance_km,elevation_m,limit_kmh\n0,1000,80\n5,600,80\n");
    for goal in ["--extra-time 5%", "--arrive-in 300"] {
        let trip = format!("plan down.csv --step 10 --vehicle kia-ev6-2022 {goal}");
        let (plan, text) = (scratch.json(&trip), scratch.ok(&trip));
        // It starts full and ends full, and no plan can end fuller.
        assert!(number(&plan, "energy_kwh").abs() < 1e-6 && number(&plan, "least_energy_kwh").abs() < 1e-9, "{goal}");
        assert!(plan["steady_driver"]["saving_percent"].is_null(), "{goal}");
        assert!(!text.contains("% less") && !text.contains("%) "), "{text}");
    }
}

#[test]
fn more_charge_never_turns_a_plan_into_a_refusal() {
    // 50 km at the least speed, on 8 to 14 kWh/100 km, take 5 to 9 % of 77 kWh.
    for (length_km, chargers) in [(50, ""), (120, " --charger 50:150")] {
        let scratch = with_level_road(length_km);
        let trip = |percent: f64| {
            format!("plan level.csv --step 100 --vehicle volkswagen-id4-2022{chargers} --start-charge {percent}")
        };
        let message = scratch.refused(&trip(2.0), 3, &["runs out", "or more"]);
        let least: f64 = message.split("--start-charge ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        assert!((5.0..9.0).contains(&least), "{message}");
        scratch.refused(&trip(least - 0.4), 3, &["runs out"]);
        for percent in [least, 10.0, 10.1, 13.0, least + 10.3, 25.0] {
            let plan = scratch.json(&trip(percent));
            assert_eq!(kinds(&plan).contains(&"reserve_given_up"), percent < least + 10.0, "{percent}{chargers}");
        }
        scratch.refused(&format!("{} --reserve 10", trip(11.0)), 3, &["down to the reserve"]);
        scratch.refused(&format!("{} --reserve 10", trip(2.0)), 3, &["which uses the reserve"]);
    }
}

#[test]
fn a_charger_beside_a_break_is_used_in_that_break() {
    let scratch = with_level_road(40);
    let trip = "plan level.csv --step 10 --vehicle volkswagen-id4-2022 --start-charge 20 --arrival-charge 40";
    let time_s = |at_km: &str| {
        let plan = scratch.json(&format!("{trip} --lambda 0 --stop 20:45m --charger {at_km}:50"));
        number(&plan, "time_s")
    };
    let same_s = time_s("20");
    for at_km in ["19.92", "20.05"] {
        assert_near(time_s(at_km), same_s, 1e-9, at_km);
    }
    // A fifth of 77 kWh takes over 18 minutes at 50 kW.
    assert!(time_s("20.5") > same_s + 1080.0);
}

#[test]
fn advice_never_exceeds_a_limit_that_is_assumed() {
    let scratch = Scratch::new();
    scratch.write("hills.gpx", Sketch::new().straight(20_000.0, 50.0).gpx(|at_m| 500.0 + 40.0 * (at_m / 800.0).sin()));
    let plan = scratch.json("plan hills.gpx --step 10 --limit 2-6:130");
    let lines = plan["advice"].as_array().unwrap();
    for (index, line) in lines.iter().enumerate() {
        let end_m = lines.get(index + 1).map_or(20_000.0, |next| number(next, "distance_m"));
        let is_given = number(line, "distance_m") > 1980.0 && end_m < 6020.0;
        assert!(is_given || number(line, "speed_kmh").max(number(line, "roll_kmh")) <= 100.0, "{line}");
    }
}

#[test]
fn a_payload_takes_the_place_of_a_built_in_load_and_adds_to_any_other_mass() {
    let scratch = Scratch::new();
    scratch.write("mine.yaml", "base: generic-diesel-lorry-2024\nmass_kg: 12000\n");
    for (options, mass_kg, is_over) in [
        (LORRY.to_owned(), 40_000, false),
        (format!("{LORRY} --payload 24000"), 38_600, false),
        (format!("{LORRY} --payload 30000"), 44_600, true),
        ("--vehicle truck-40t --payload 0".to_owned(), 14_600, false),
        ("--vehicle mine.yaml --payload 5000".to_owned(), 17_000, false),
        ("--payload 300".to_owned(), 1665, false),
        ("--payload 900".to_owned(), 2265, true),
    ] {
        let outcome = scratch.run(&format!("plan road.gpx --step 20 {options}"));
        assert!(outcome.stdout.contains(&format!("at {mass_kg} kg")), "{options}: {}", outcome.stdout);
        assert_eq!(outcome.stderr.contains("gross weight"), is_over, "{options}");
    }
}

#[test]
fn times_are_on_the_clock_of_the_place_where_the_road_starts() {
    let scratch = Scratch::new();
    // Austria is two hours ahead of UTC in summer, and one in winter.
    let starts = [
        ("2027-05-01T08:00", "T06"),
        ("2027-01-09T08:00:00", "T07"),
        ("2027-05-01T08:00+0500", "T03"),
        ("2027-05-01T08:00:00Z", "T08"),
    ];
    for (depart, utc) in starts {
        let plan = scratch.json(&format!("plan road.gpx --step 20 --depart {depart} --arrive-at 08:03 --out out"));
        assert!(scratch.read("out/plan.gpx").contains(&format!("{}{utc}:00:00", &depart[..10])), "{depart}");
        assert_near(number(&plan, "time_s"), 180.0, 1e-5, depart);
    }
    for (depart, arrival) in [("2027-05-01T23:58", "00:01"), ("2027-03-28T01:58", "03:01")] {
        let plan = scratch.json(&format!("plan road.gpx --step 20 --depart {depart} --arrive-at {arrival}"));
        assert_near(number(&plan, "time_s"), 180.0, 1e-5, depart);
    }
    let trip = "plan road.gpx --step 20";
    scratch.refused(&format!("{trip} --arrive-at 08:30"), 1, &["--depart"]);
    scratch.refused(&format!("{trip} --depart 2027-05-01T08:00 --arrive-at 08:01"), 3, &["--arrive-at 08:03"]);
    scratch.refused(&format!("{trip} --depart 2027-10-31T02:30"), 1, &["twice", "+02:00", "+01:00"]);
    scratch.refused(&format!("{trip} --depart 2027-03-28T02:30"), 1, &["skipped"]);
}

#[test]
fn a_bare_speed_is_refused_beside_imperial_units() {
    let scratch = Scratch::new();
    for option in
        ["--speed-limit 65", "--limit 1-2:65", "--start-speed 65", "--end-speed 65", "--wind 65:N", "--replan 1:65:60"]
    {
        scratch.refused(&format!("plan road.gpx --units imperial {option}"), 1, &["65mph", "65km/h"]);
    }
    scratch.ok("plan road.gpx --step 20 --units imperial --speed-limit 65mph --end-speed 0");
}

#[test]
fn a_study_has_the_commands_defaults_and_records_them() {
    let scratch = Scratch::new();
    let plan = scratch.json("plan road.gpx --step 20");
    for (kind, table) in [("savings", "savings"), ("scenarios", "summary")] {
        scratch.write("study.yaml", format!("format: 1\nkind: {kind}\nroutes: [road.gpx]\nstep_m: 20\n"));
        scratch.ok("run study.yaml --no-figures");
        assert_eq!(scratch.column(&format!("results/study/{table}.csv"), "energy_kwh"), [number(&plan, "energy_kwh")]);
        let record: Value = serde_json::from_str(&scratch.read("results/study/run.json")).unwrap();
        let settings = record["settings"].to_string();
        assert!(
            ["\"calm\"", "\"fiat-500e-2021\"", "\"reserve_percent\":10"].iter().all(|words| settings.contains(words))
        );
    }
}
