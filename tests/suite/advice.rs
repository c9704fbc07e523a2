//! Advice that can be followed, and cues that say what happens.

use ecopace::explain::{Action, Advice, Reason, advised_driver, cues, steady_driver};
use ecopace::planner::Solver;
use ecopace::trip::{Drive, Goal, Trip};
use ecopace::{Style, Vehicle};

use crate::calm_cases::Case;
use crate::support::{Random, Scratch, assert_near, in_style, number, road_with};

fn advised(table: &str, vehicle: &str) -> Vec<Advice> {
    let road = road_with(format!("distance_m,elevation_m,limit_kmh\n{table}"), |options| options.step_m = Some(5.0));
    let vehicle = Vehicle::built_in(vehicle).unwrap();
    let trip = Trip::new(&road, &vehicle, in_style(Style::Calm)).unwrap();
    trip.advice(&trip.plan(Goal::ExtraTimePercent(5.0), Solver::Exact).unwrap()).unwrap()
}

#[test]
fn it_says_to_lift_off_for_a_limit_in_terms_of_the_vehicles_own_pedals() {
    let table = "0,0,100\n6000,0,50\n9000,0,50\n";
    for (vehicle, words) in [("tesla-model-3-2022", "ease the pedal"), ("toyota-corolla-2022", "lift off in gear")] {
        let advice = advised(table, vehicle);
        let line = advice.iter().find(|line| line.reason == Reason::Limit && line.glide.is_some()).unwrap();
        assert!(line.text.starts_with(words) && line.text.contains("the limit of 50 km/h"), "{}", line.text);
        assert!((3000.0..5800.0).contains(&line.distance_m) && advice.len() <= 4, "{advice:?}");
    }
}

#[test]
fn it_says_to_ease_off_before_a_summit() {
    let advice = advised("0,0,80\n4000,160,80\n8000,0,80\n", "generic-diesel-lorry-2024");
    let line = advice.iter().find(|line| line.reason == Reason::Summit).unwrap_or_else(|| panic!("{advice:?}"));
    assert!((3000.0..4000.0).contains(&line.distance_m) && line.text.contains("before the summit"), "{line:?}");
}

/// 300 km of hills, villages and bends.
fn with_long_day() -> Scratch {
    let (scratch, mut random) = (Scratch::new(), Random::new(7));
    let row = |km: i32| {
        format!("{km},{:.0},{}\n", random.between(0.0, 45.0), [100, 100, 80, 100, 100, 50, 70][km as usize % 7])
    };
    scratch.write("day.csv", format!("distance_km,elevation_m,limit_kmh\n{}", String::from_iter((0..=300).map(row))));
    scratch
}

#[test]
fn a_long_day_has_short_lines_its_habits_once_and_every_stop_in_the_summary() {
    let scratch = with_long_day();
    let trip = "plan day.csv --vehicle fiat-500e-2021 --start-charge 75 --charger 190:50 --stop 250:30m";
    let (plan, summary) = (scratch.json(trip), scratch.ok(trip));
    let texts = Vec::from_iter(plan["advice"].as_array().unwrap().iter().map(|line| line["text"].as_str().unwrap()));
    assert!(texts.len() > 30 && texts.iter().all(|text| !text.contains(". ") && !text.contains(';')), "{texts:#?}");
    assert!(texts.iter().all(|text| text.len() <= 85 && !text.contains("before each bend")), "{texts:#?}");
    assert_eq!(summary.matches("before each bend").count(), 1, "{summary}");
    assert!(
        summary.contains("at 190.0 km: charge to ") && summary.contains("at 250.0 km: stop for 0:30:00"),
        "{summary}"
    );
}

#[test]
fn a_driver_with_only_the_advice_keeps_the_reserve_where_the_plan_touches_it() {
    let scratch = with_long_day();
    for trip in [
        "fiat-500e-2021 --start-charge 75 --charger 190:50",
        "kia-ev6-2022 --start-charge 55 --lambda 0",
        "volkswagen-id4-2022 --start-charge 40 --charger 110:150",
    ] {
        let plan = scratch.json(&format!("plan day.csv --vehicle {trip}"));
        let summary = scratch.ok(&format!("plan day.csv --vehicle {trip}"));
        assert!(summary.contains(" 10 % at its lowest"), "{summary}");
        let driver = &plan["advised_driver"];
        assert!(number(driver, "above_reserve_kwh") >= 0.0, "{trip}: {driver}");
        assert_near(number(driver, "time_s"), number(&plan, "time_s"), 0.03, trip);
        if plan["charging_stops"].as_array().unwrap().is_empty() {
            assert!(number(driver, "energy_kwh") <= number(&plan, "energy_kwh"), "{trip}");
        }
    }
}

#[test]
fn a_lights_green_is_a_time_of_day_once_the_departure_is_known() {
    let trip = "plan day.csv --speed-limit 50 --signal 0.9:180:30:90 --lambda 1e-4 --vehicle toyota-corolla-2022";
    let scratch = Scratch::new();
    scratch.write("day.csv", "distance_km,elevation_m\n0,0\n2,0\n");
    assert!(scratch.ok(trip).contains("turns green at 0:01:30"));
    assert!(scratch.ok(&format!("{trip} --depart 2027-05-01T08:00:00+02:00")).contains("turns green at 08:01:30"));
}

#[test]
fn small_amounts_of_fuel_are_in_ounces_and_feet_are_round() {
    let summary = Scratch::new().ok("plan road.gpx --stop 0.2 --vehicle toyota-corolla-2022 --units imperial --cues");
    let gallons = summary.split(" US gal ").filter_map(|before| before.rsplit(' ').next()?.parse::<f64>().ok());
    assert!(summary.contains(" US fl oz") && gallons.into_iter().all(|gallons| gallons >= 0.1), "{summary}");
    let places = Vec::from_iter(summary.lines().filter_map(|line| line.split_once("at ")?.1.split_once(" ft")));
    assert!(
        places.iter().any(|(feet, _)| *feet != "0") && places.iter().all(|(feet, _)| feet.ends_with('0')),
        "{summary}"
    );
}

#[test]
fn a_driver_with_only_the_advice_is_on_time_and_keeps_most_of_the_saving() {
    let road = road_with(include_str!("../../routes/pordoi.gpx"), |options| {
        (options.step_m, options.speed_limit_kmh) = (Some(4.0), Some(90.0))
    });
    for name in ["tesla-model-3-2022", "toyota-corolla-2022", "generic-diesel-lorry-2024"] {
        let trip = Trip::new(&road, &Vehicle::built_in(name).unwrap(), in_style(Style::Calm)).unwrap();
        let drive = trip.plan(Goal::ExtraTimePercent(5.0), Solver::Exact).unwrap();
        let advice = trip.advice(&drive).unwrap();
        assert!(advice.array_windows().all(|[line, next]| next.time_s - line.time_s >= 60.0), "{name}");
        assert!(advice.iter().any(|line| line.reason == Reason::Bend), "{name}");

        let follower = advised_driver(&trip, &drive, &advice).unwrap();
        assert_near(follower.time_s, drive.time_s, 0.02, name);
        let steady_kwh = |time_s: f64| {
            let mut alike = drive.clone();
            alike.time_s = time_s;
            steady_driver(&trip, &alike).unwrap().unwrap().energy_kwh
        };
        let kept = (steady_kwh(follower.time_s) - follower.energy_kwh) / (steady_kwh(drive.time_s) - drive.energy_kwh);
        assert!((0.7..1.0).contains(&kept), "{name}: {kept}");
        assert!(advised_driver(&trip, &drive, &advice[1..]).is_err());
    }
}

/// The first cue whose words hide what the speed does until the next.
fn misleading_cue(trip: &Trip, drive: &Drive) -> Option<String> {
    let (cues, profile) = (cues(trip, drive).unwrap(), trip.profile(drive).unwrap());
    let ends = cues.iter().skip(1).map(|cue| cue.node).chain([drive.w.len() - 1]);
    let misleads = |(cue, end): &(&ecopace::explain::Cue, usize)| {
        let kmh = Vec::from_iter(profile.speed_mps[cue.node..=*end].iter().map(|mps| 3.6 * mps));
        let said = cue.text.rsplit(' ').nth(1).and_then(|word| word.parse().ok()).unwrap_or(0.0);
        let [low, high] = if cue.action == Action::Hold { [said; 2] } else { [kmh[0].min(said), kmh[0].max(said)] };
        let goes_the_wrong_way = match cue.action {
            Action::SpeedUp | Action::BrakeLightly => cue.speed_kmh < kmh[0],
            Action::Brake | Action::SlowUnderPower => cue.speed_kmh > kmh[0],
            _ => false,
        };
        let is_standing = matches!(cue.action, Action::Wait | Action::Charge);
        goes_the_wrong_way
            || (!is_standing && kmh.iter().any(|&speed_kmh| speed_kmh < low - 3.6 || speed_kmh > high + 3.6))
    };
    cues.iter().zip(ends).find(misleads).map(|(cue, _)| cue.text.clone())
}

#[test]
fn no_cue_hides_what_the_speed_does() {
    for seed in 40..52 {
        let mut case = Case::new(&mut Random::new(seed), 0);
        case.options = in_style([Style::Calm, Style::Road][seed as usize % 2]);
        let trip = case.trip();
        for goal in [Goal::ExtraTimePercent(5.0), Goal::Lambda(1.0 / case.vehicle.mass_kg)] {
            assert_eq!(misleading_cue(&trip, &trip.plan(goal, Solver::Exact).unwrap()), None, "{seed} {goal:?}");
        }
    }
}

#[test]
fn a_long_cruise_is_a_cue_of_its_own_whatever_ends_it() {
    let scratch = Scratch::basic();
    scratch.write("long.csv", "distance_m,elevation_m,limit_kmh\n0,0,130\n39000,0,130\n39300,12,120\n42000,120,120\n");
    let plan = scratch.json("plan long.csv --step 5 --lambda 1e-6 --vehicle tesla-model-3-2022");
    let (cruise, next) = (&plan["cues"][1], &plan["cues"][2]);
    assert!(cruise["text"].as_str().unwrap().ends_with("hold 130 km/h") && next["distance_m"].as_f64() > Some(38e3));
    assert_eq!([&cruise["action"], &cruise["reason"], &next["reason"]], ["hold", "limit", "limit"]);
}

#[test]
fn the_summary_leads_with_the_advice_and_the_page_has_it_before_the_details() {
    let scratch = Scratch::basic();
    let summary = scratch.ok("plan road.gpx --style calm --speed-limit 80 --step 4 --out out");
    assert!(summary.lines().nth(1).unwrap().trim_start().starts_with("Advice"), "{summary}");
    let page = scratch.read("out/plan.html");
    assert!(page.find("<h2>Advice").unwrap() < page.find("<th>Distance").unwrap());
    let first = &scratch.table("out/cues.csv")[0];
    assert_eq!([&first["action"], &first["reason"], &first["road"]], ["speed_up", "start", ""]);
}
