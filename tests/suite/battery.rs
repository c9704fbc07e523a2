//! Plans within a battery, against closed forms, a search of every subset of chargers, and IPOPT.

use ecopace::Vehicle;
use ecopace::planner::Solver;
use ecopace::route::Charger;
use ecopace::trip::{Goal, Trip};
use serde_json::Value;

use crate::support::{Random, Scratch, assert_near, brisk, number, road_with};

const CAR: &str =
    "mass_kg: 1500\nmax_power_w: 150000\ndrag_kg_per_m: 0.7\nrolling: 0.01\nregen: 0.8\ndrivetrain_efficiency: 0.9\n";
const PASS: &str = "distance_km,elevation_m,limit_kmh\n0,500,90\n10,1100,90\n14,900,90\n24,900,90\n";

fn on_the_pass() -> Scratch {
    let scratch = Scratch::basic();
    scratch.write("car.yaml", format!("{CAR}battery_kwh: 20\nauxiliary_power_w: 500\n"));
    scratch.write("pass.csv", PASS);
    scratch.write("pass.yaml", "vehicle: car.yaml\n");
    scratch
}

fn lowest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MAX, f64::min)
}

#[test]
fn between_steady_chargers_it_cruises_at_the_closed_form() {
    let scratch = Scratch::basic();
    scratch.write("car.yaml", format!("{CAR}battery_kwh: 35\nauxiliary_power_w: 1500\n"));
    scratch.write("flat.csv", "distance_km,elevation_m\n0,5\n300,5\n");
    let plan = scratch.json(
        "plan flat.csv --vehicle car.yaml --step 50 --lambda 0 --charger 110:22:60 --charger 200:22:60 --out out",
    );
    let speeds = scratch.column("out/profile.csv", "speed_mps");
    [1000, 3000, 5000]
        .into_iter()
        .for_each(|node| assert_near(speeds[node], (22e3_f64 * 0.9 / 0.7).cbrt(), 2e-3, node));
    let stops = plan["charging_stops"].as_array().unwrap();
    for stop in stops {
        assert_eq!(speeds[(number(stop, "distance_m") / 50.0) as usize], 0.0);
        assert_near(
            number(stop, "charging_s"),
            (3600.0 * number(stop, "charged_kwh") + 1.5 * 60.0) / 20.5,
            1e-9,
            "time",
        );
    }
    let charged_kwh: f64 =
        stops.iter().map(|stop| number(stop, "charged_kwh") + 1.5 * (60.0 + number(stop, "charging_s")) / 3600.0).sum();
    assert_near(
        number(&plan, "energy_kwh"),
        0.35 * (100.0 - number(&plan, "end_charge_percent")) + charged_kwh,
        1e-9,
        "balance",
    );
    assert_near(*scratch.column("out/profile.csv", "time_s").last().unwrap(), number(&plan, "time_s"), 1e-9, "time");
    assert!(
        ["cues.csv", "plan.html"].iter().all(|file| scratch.read(&format!("out/{file}")).contains("and charge from"))
    );
    assert!(scratch.read("out/plan.svg").contains("charging stop"));
    assert_eq!(scratch.table("out/fastsim.csv").len(), number(&plan, "time_s").ceil() as usize + 1);
}

#[test]
fn totals_are_within_a_thousandth_of_ipopts() {
    let (scratch, cases) =
        (Scratch::basic(), serde_json::from_str::<Vec<Value>>(include_str!("../data/battery-cases.json")).unwrap());
    let joined =
        |row: &Value, mark: &str| Vec::from_iter(row.as_array().unwrap().iter().map(Value::to_string)).join(mark);
    for (seed, case) in cases.iter().enumerate() {
        let rows = String::from_iter(case["road"].as_array().unwrap().iter().map(|row| joined(row, ",") + "\n"));
        scratch.write("case.csv", format!("distance_m,elevation_m,limit_kmh\n{rows}"));
        scratch.write("car.yaml", format!("{:#}", case["vehicle"]));
        let chargers = String::from_iter(
            case["chargers"].as_array().unwrap().iter().map(|charger| format!(" --charger {}", joined(charger, ":"))),
        );
        let [step, lambda, start] = ["step_m", "lambda", "start_percent"].map(|key| number(case, key));
        let command = format!(
            "plan case.csv --vehicle car.yaml --no-clean --reserve 10 --step {step} --lambda {lambda} --start-charge {start}{chargers}"
        );
        let Some(total_s) = case["total_s"].as_f64() else {
            scratch.refused(&command, 3, &["runs out at"]);
            continue;
        };
        let plan = scratch.json(&command);
        assert_near(number(&plan, "objective_s"), total_s, 1e-3, seed);
        assert!(number(&plan, "lower_bound_s") <= total_s * (1.0 + 1e-7), "{seed}");
    }
}

#[test]
fn no_subset_of_ten_chargers_is_better() {
    const LEVELS: usize = 240;
    let mut random = Random::new(3);
    let car = Vehicle::from_yaml(&CAR.replace("regen: 0.8", "regen: 0")).unwrap();
    let draw = |index: usize| {
        Charger::new(
            (30 * index + 20 + random.below(20)) as f64,
            [22.0, 50.0, 150.0][random.below(3)],
            60.0 * random.below(6) as f64,
        )
    };
    let chargers: Vec<Charger> = (0..10).map(draw).collect();
    let road = |length_km: f64, chargers: &[Charger]| {
        road_with(format!("distance_km,elevation_m,limit_kmh\n0,5,150\n{length_km},5,150\n"), |options| {
            (options.step_m, options.chargers) = (Some(100.0), chargers.into())
        })
    };
    // The least time from rest to rest on each number of levels of 0.1 kWh, from fronts that know no battery.
    let places_km =
        Vec::from_iter([0.0].into_iter().chain(chargers.iter().map(|charger| charger.at_km)).chain([340.0]));
    let lambdas = Vec::from_iter([0.0].into_iter().chain((0..70).map(|step| 5e-6 * 1.08_f64.powi(step))));
    let stage_s = |from: usize, to: usize| {
        let road = road(places_km[to] - places_km[from], &[]);
        let front = Trip::new(&road, &car, brisk()).unwrap().front(&lambdas, Solver::Exact).unwrap();
        let time_s = |energy_kwh: f64| match front.iter().position(|point| point.energy_kwh <= energy_kwh) {
            None => f64::INFINITY,
            Some(0) => front[0].time_s,
            Some(index) => {
                let (fast, slow) = (front[index - 1], front[index]);
                slow.time_s
                    + (fast.time_s - slow.time_s) * (energy_kwh - slow.energy_kwh) / (fast.energy_kwh - slow.energy_kwh)
            }
        };
        Vec::from_iter((0..=LEVELS).map(|level| time_s(0.1 * level as f64)))
    };
    let stages_s = Vec::from_iter((0..11).map(|from| Vec::from_iter((from + 1..12).map(|to| stage_s(from, to)))));
    // Each way on from a place is tried, which is every subset. `leaving_s` is the earliest time for each charge.
    fn soonest_s(from: usize, leaving_s: &[f64], stages_s: &[Vec<Vec<f64>>], chargers: &[Charger]) -> f64 {
        let by_way_of = |(to, stage_s): (usize, &Vec<f64>)| {
            let arrival_s = |left: usize| {
                (left..=LEVELS).map(|level| leaving_s[level] + stage_s[level - left]).fold(f64::INFINITY, f64::min)
            };
            let Some(charger) = chargers.get(to - 1) else { return arrival_s(0) };
            let mut ready_s = f64::INFINITY;
            let charged = |level: usize| {
                ready_s = (ready_s + 360.0 / charger.power_kw).min(arrival_s(level) + charger.wait_s);
                ready_s
            };
            soonest_s(to, &Vec::from_iter((0..=LEVELS).map(charged)), stages_s, chargers)
        };
        (from + 1..).zip(&stages_s[from]).map(by_way_of).fold(f64::INFINITY, f64::min)
    }
    let best_s = soonest_s(0, &[0.0; LEVELS + 1], &stages_s, &chargers);

    let (road, mut car) = (road(340.0, &chargers), car.clone());
    car.battery_kwh = Some(0.1 * LEVELS as f64);
    let trip = Trip::new(&road, &car, brisk()).unwrap();
    let drive = trip.plan(Goal::Lambda(0.0), Solver::Exact).unwrap();
    assert_near(drive.time_s, best_s, 1e-3, &drive.charging_stops);
    assert!(drive.charging_stops.len() >= 2 && trip.flat_out().unwrap().unwrap().time_s > drive.time_s);
}

#[test]
fn a_low_battery_slows_the_climb_and_not_what_follows() {
    let scratch = on_the_pass();
    scratch.ok(
        "plan pass.csv --step 10 --lambda 0 --start-charge 30 --reserve 11 --arrival-charge 0 --to-km 14 --out out",
    );
    let (speeds, charges) =
        (scratch.column("out/profile.csv", "speed_mps"), scratch.column("out/profile.csv", "charge_percent"));
    assert!(speeds[500] < 24.0 && speeds[1250] > 24.9, "{} and {}", speeds[500], speeds[1250]);
    assert!((11.0..11.01).contains(&lowest(&charges)));
}

#[test]
fn a_full_battery_takes_no_more_and_the_plan_spends_freely() {
    let scratch = on_the_pass();
    scratch.write("down.csv", "distance_km,elevation_m,limit_kmh\n0,900,90\n6,500,90\n16,500,90\n");
    let command = "plan down.csv --vehicle car.yaml --step 10 --lambda 5e-4";
    let plan = scratch.json(&format!("{command} --out full"));
    scratch.ok(&format!("{command} --start-charge 50 --out half"));
    let [full, half] = ["full", "half"].map(|folder| scratch.column(&format!("{folder}/profile.csv"), "speed_mps"));
    assert!(full[300] > 24.9 && half[300] < 17.0 && (full[1200] - half[1200]).abs() < 1e-3);
    assert!(scratch.column("full/profile.csv", "charge_percent").iter().all(|&charge| charge <= 100.0));
    assert_near(
        number(&plan, "energy_kwh"),
        0.2 * (100.0 - number(&plan, "end_charge_percent")),
        1e-9,
        "what is spilt is lost",
    );
}

#[test]
fn every_goal_and_the_front_keep_the_bounds() {
    let scratch = on_the_pass();
    let bounds =
        "pass.csv --step 20 --start-charge 22 --reserve 10 --arrival-charge 12 --charger 4:50:30 --charger 16:11";
    let soonest = scratch.json(&format!("plan {bounds} --lambda 0"));
    let (time_s, energy_kwh) = (number(&soonest, "time_s"), number(&soonest, "energy_kwh"));
    let standing_s: f64 = soonest["charging_stops"]
        .as_array()
        .unwrap()
        .iter()
        .map(|stop| number(stop, "wait_s") + number(stop, "charging_s"))
        .sum();
    for goal in [
        format!("--extra-time {}", 10.0 * time_s / (time_s - standing_s)),
        format!("--arrive-in {}", 1.1 * time_s),
        format!("--energy-budget {}", 0.9 * energy_kwh),
    ] {
        let plan = scratch.json(&format!("plan {bounds} {goal} --out out"));
        assert!(
            lowest(&scratch.column("out/profile.csv", "charge_percent")) >= 10.0
                && number(&plan, "end_charge_percent") >= 12.0,
            "{goal}"
        );
        let [time_share, energy_share] = [number(&plan, "time_s") / time_s, number(&plan, "energy_kwh") / energy_kwh];
        assert!(
            if goal.contains("budget") {
                (0.895..=0.9).contains(&energy_share)
            } else {
                (1.095..=1.1 + 1e-9).contains(&time_share)
            },
            "{goal}: {time_share}, {energy_share}"
        );
    }
    assert_near(
        number(&scratch.json(&format!("pareto {bounds} --points 5"))["points"][0], "time_s"),
        time_s,
        1e-5,
        "front",
    );
}

#[test]
fn a_plan_that_touches_no_bound_is_the_plan_without_a_battery() {
    let scratch = on_the_pass();
    scratch.write("free.yaml", format!("{CAR}auxiliary_power_w: 500\n"));
    // The temperature takes both outside the paper's model, so that they have the same clock.
    let [with, without] = ["--reserve 10 --charger 5:50", "--vehicle free.yaml"]
        .map(|options| scratch.json(&format!("plan pass.csv --step 10 --temperature 20 --extra-time 8% {options}")));
    ["time_s", "energy_kwh", "lower_bound_s", "solves"].iter().for_each(|key| assert_eq!(with[key], without[key]));
}

#[test]
fn a_refusal_names_the_place_and_a_start_charge_that_works() {
    let scratch = on_the_pass();
    let message =
        scratch.refused("plan pass.csv --step 10 --start-charge 10", 3, &["runs out at 5.", "--start-charge"]);
    let percent: f64 = message.split("--start-charge ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    scratch.ok(&format!("plan pass.csv --step 10 --start-charge {percent}"));
    scratch.refused(&format!("plan pass.csv --step 10 --start-charge {}", percent - 0.4), 3, &["runs out"]);
    scratch.refused("plan pass.csv --step 10 --battery 2", 3, &["no start charge would do", "--charger"]);
    scratch.refused("plan road.gpx --charger 1:50", 1, &["--charger needs a battery size"]);
    scratch.refused("plan pass.csv --charger 99:50", 1, &["a charger at 99 km"]);
}

#[test]
fn random_trips_keep_every_bound_or_are_refused() {
    let planned = (0..40).filter(|&seed| {
        let mut random = Random::new(seed);
        let rows = String::from_iter((0..9).map(|step| {
            format!("{},{:.0},{}\n", 2 * step, random.between(400.0, 560.0), [50, 90, 130][random.below(3)])
        }));
        let places_km =
            Vec::from_iter((0..random.below(6)).map(|_| {
                [0.0, 16.0, 8.0, 8.04, random.between(0.0, 16.0), random.between(0.0, 16.0)][random.below(6)]
            }));
        let chargers = Vec::from_iter(
            places_km.iter().map(|&at_km| Charger::new(at_km, random.between(3.0, 100.0), random.between(0.0, 100.0))),
        );
        let road = road_with(format!("distance_km,elevation_m,limit_kmh\n{rows}"), |options| {
            (options.step_m, options.chargers) = (Some(40.0), chargers)
        });
        let mut car = Vehicle::built_in(["bmw-i3-2014", "fiat-500e"][random.below(2)]).unwrap();
        car.battery_kwh = Some(random.between(1.0, 4.0));
        let mut options = brisk();
        (options.start_charge_percent, options.reserve_percent) =
            (Some(random.between(30.0, 130.0).min(100.0)), Some(random.between(0.0, 20.0)));
        options.arrival_charge_percent = Some(random.between(-40.0, 40.0).max(0.0));
        let trip = Trip::new(&road, &car, options.clone()).unwrap();
        let drive = match trip.plan(Goal::Lambda([0.0, 1e-4, 1e-2][random.below(3)]), Solver::Exact) {
            Err(ecopace::Error::OutOfReach(_)) => return false,
            outcome => outcome.unwrap(),
        };
        let profile = trip.profile(&drive).unwrap();
        assert!(lowest(&profile.charge_percent) >= options.reserve_percent() - 1e-9, "seed {seed}");
        assert!(profile.charge_percent[400] >= options.arrival_charge_percent() - 1e-9, "seed {seed}");
        assert!(
            drive.lower_bound_s <= drive.objective_s
                && drive.charging_stops.iter().all(|stop| drive.w[stop.node] == 0.0),
            "seed {seed}"
        );
        assert!(
            profile.speed_mps.iter().zip(trip.limits_mps()).all(|(speed, limit)| *speed <= limit + 1e-9),
            "seed {seed}"
        );
        true
    });
    assert!((20..40).contains(&planned.count()));
}

#[test]
fn a_sizing_study_finds_that_a_larger_battery_and_a_plan_are_never_slower() {
    let scratch = Scratch::basic();
    scratch.write("far.csv", "distance_km,elevation_m,limit_kmh\n0,5,130\n250,5,130\n");
    scratch.write(
        "study.yaml",
        "kind: sizing\nroutes: [far.csv]\nbatteries_kwh: [1, 20, 60]\ncharger_powers_kw: [22]\nstep_m: 200\n",
    );
    scratch.ok("run study.yaml");
    let rows = scratch.table("results/study/trips.csv");
    let [small, large] = [1, 2]
        .map(|row| ["time_s", "flat_out_time_s", "stops"].map(|column| rows[row][column].parse::<f64>().unwrap()));
    assert!(
        rows[0]["status"] == "infeasible"
            && large[0] < small[0]
            && small[0] < 0.99 * small[1]
            && large[2] == 0.0
            && small[2] > 0.0
    );
    assert!(scratch.read("results/report.html").contains("sooner than driving at the limit"));
}
