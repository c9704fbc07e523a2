//! Plans through traffic lights: closed forms, IPOPT's optima, and seeded streets under an independent audit.

use ecopace::explain::steady_driver;
use ecopace::planner::{Solver, Status};
use ecopace::route::{Charger, Road, Signal, Track};
use ecopace::trip::{Drive, Goal, Trip};
use ecopace::{Error, Options, Style, Vehicle};
use serde_json::Value;

use crate::support::{Random, Scratch, assert_near, in_style, number};

const BRAKING_MPS2: f64 = 2.0;

pub struct Street {
    pub road: Road,
    pub vehicle: Vehicle,
    pub options: Options,
    pub signals: Vec<Signal>,
}

impl Street {
    /// Styles, vehicles, hills and a small battery with a charger take turns.
    pub fn new(seed: u64) -> Self {
        let (mut random, mut at_m) = (Random::new(seed), 0.0);
        let mut signal = |_| {
            at_m += 4.0 * (40 + random.below(80)) as f64;
            let cycle_s = random.between(50.0, 100.0);
            Signal::cyclic(at_m / 1000.0, cycle_s, cycle_s * random.between(0.3, 0.6), random.between(0.0, cycle_s))
        };
        let signals = Vec::from_iter((0..2 + seed % 3).map(&mut signal));
        let length_m = at_m + 240.0;
        let heights_m = Vec::from_iter((0..4).map(|_| (seed % 2) as f64 * random.between(0.0, 0.02 * length_m)));
        let places_m = Vec::from_iter((0..4).map(|index| f64::from(index) * length_m / 3.0));
        let columns = [("distance_m".to_owned(), places_m), ("elevation_m".to_owned(), heights_m)];

        let names = ["kia-ev6-2022", "toyota-corolla-2022", "fiat-500e", "generic-electric-bus-2024", "bmw-i3-2014"];
        let mut vehicle = Vehicle::built_in(names[seed as usize % 5]).unwrap();
        let mut options = in_style([Style::Road, Style::Calm, Style::Limit][(seed as usize / 2) % 3]);
        options.comfort.max_braking_mps2 = Some(BRAKING_MPS2);
        let mut road_options = Options::default();
        (road_options.step_m, road_options.speed_limit_kmh, road_options.signals) =
            (Some(4.0), Some(50.0), signals.clone());
        if seed % 5 == 4 {
            (vehicle.battery_kwh, options.start_charge_percent, options.reserve_percent) =
                (Some(0.4), Some(30.0), Some(10.0));
            road_options.chargers = vec![Charger::new(signals[0].at_km + 0.08, 22.0, 10.0)];
        }
        let road = Road::new(&Track::from_columns("street", &columns).unwrap(), &road_options).unwrap();
        Self { road, vehicle, options, signals }
    }

    pub fn trip(&self) -> Trip {
        Trip::new(&self.road, &self.vehicle, self.options.clone()).unwrap()
    }
}

/// Drives `drive` by its speeds and waits alone. It starts `start_m` along the street, at `start_s`.
#[track_caller]
pub fn audit(signals: &[Signal], drive: &Drive, step_m: f64, [start_m, start_s]: [f64; 2]) {
    let mut waits_s = vec![0.0; drive.w.len()];
    drive.crossings.iter().for_each(|crossing| waits_s[crossing.node] += crossing.wait_s);
    drive.charging_stops.iter().for_each(|stop| waits_s[stop.node] += stop.wait_s + stop.charging_s);
    let mut leaves_s = vec![start_s + waits_s[0]];
    for (node, [from, to]) in drive.w.array_windows().enumerate() {
        assert!(waits_s[node] == 0.0 || *from == 0.0, "it waits on the move");
        leaves_s.push(leaves_s[node] + 2.0 * step_m / ((2.0 * from).sqrt() + (2.0 * to).sqrt()) + waits_s[node + 1]);
    }
    assert_near(leaves_s[drive.w.len() - 1] - start_s, drive.time_s, 1e-9, "the whole time");
    for signal in signals.iter().filter(|signal| 1000.0 * signal.at_km > start_m + 1.0) {
        let line = ((1000.0 * signal.at_km - start_m) / step_m).round() as usize;
        let into_green_s = (leaves_s[line] - signal.offset_s.unwrap()).rem_euclid(signal.cycle_s.unwrap());
        assert!((0.5 - 1e-6..=signal.green_s.unwrap() - 0.5 + 1e-6).contains(&into_green_s), "{into_green_s} s");
        for node in (0..line).filter(|&node| leaves_s[node] < leaves_s[line] - into_green_s) {
            let stopping_w = BRAKING_MPS2 * step_m * (line - node) as f64;
            assert!(drive.w[node] <= stopping_w + 1e-5, "it cannot stop for {signal:?} at node {node}");
        }
    }
}

#[test]
fn every_goal_takes_each_light_at_green_and_an_easier_one_is_no_worse() {
    let mut charged = 0;
    for seed in 0..15 {
        let street = Street::new(seed);
        let trip = street.trip();
        let plan = |goal: Goal| {
            let drive = trip.plan(goal, Solver::Exact).unwrap_or_else(|error| panic!("{seed} {goal:?}: {error}"));
            audit(&street.signals, &drive, street.road.step_m(), [0.0; 2]);
            let lowest = trip.profile(&drive).unwrap().charge_percent.into_iter().fold(100.0, f64::min);
            assert!(lowest >= street.options.reserve_percent() - 1e-9, "{seed} {goal:?}: {lowest} %");
            drive
        };
        let fastest = plan(Goal::Lambda(0.0));
        let [tight, loose] = [1.05, 1.4].map(|factor| plan(Goal::ArriveInSeconds(factor * fastest.time_s)));
        assert!(tight.time_s <= 1.05 * fastest.time_s && loose.time_s <= 1.4 * fastest.time_s, "{seed}");
        let is_no_worse =
            |easy: &Drive, hard: &Drive| easy.energy_kwh <= hard.energy_kwh + 1e-3 * hard.energy_kwh.abs();
        assert!(is_no_worse(&tight, &fastest) && is_no_worse(&loose, &tight), "{seed}");
        assert!(tight.least_energy_kwh.unwrap() <= tight.energy_kwh, "{seed}");

        let budget_kwh = tight.energy_kwh + 0.01 * tight.energy_kwh.abs();
        let on_budget = plan(Goal::EnergyBudgetKwh(budget_kwh));
        let times_s = [on_budget.time_s, tight.time_s];
        assert!(on_budget.energy_kwh <= budget_kwh && times_s[0] <= 1.001 * times_s[1], "{seed}: {times_s:?}");
        for driver in
            [steady_driver(&trip, &tight), trip.careful_driver(&tight)].map(Result::unwrap).into_iter().flatten()
        {
            assert!(driver.time_s >= 0.999 * fastest.time_s, "{seed}: a driver ran a red");
        }
        let too_soon = trip.plan(Goal::ArriveInSeconds(0.97 * fastest.time_s), Solver::Exact);
        assert!(matches!(too_soon, Err(Error::OutOfReach(_))), "{seed}");
        charged += fastest.charging_stops.len();
    }
    assert!(charged > 0);
}

/// `peers/greens.py` wrote the cases, with the best that IPOPT finds over every choice of greens.
#[test]
fn it_is_as_good_as_trying_every_green() {
    let (scratch, cases) = (Scratch::basic(), include_str!("../data/greens.json"));
    for case in serde_json::from_str::<Vec<Value>>(cases).unwrap() {
        let joined =
            |row: &Value, by: &str| Vec::from_iter(row.as_array().unwrap().iter().map(Value::to_string)).join(by);
        let each = |key: &str, text: &dyn Fn(&Value) -> String| {
            String::from_iter(case[key].as_array().unwrap().iter().map(text))
        };
        scratch
            .write("street.csv", format!("distance_m,elevation_m\n{}", each("road", &|row| joined(row, ",") + "\n")));
        scratch.write("car.yaml", case["vehicle"].to_string());
        let command = format!(
            "plan street.csv --no-clean --vehicle car.yaml --step {} --speed-limit {} --arrive-in {}{}",
            case["step_m"],
            case["limit_kmh"],
            case["arrive_in_s"],
            each("signals", &|signal| format!(" --signal {}", joined(signal, ":")))
        );
        match case["energy_kwh"].as_f64() {
            Some(best_kwh) => assert_near(number(&scratch.json(&command), "energy_kwh"), best_kwh, 1e-3, &command),
            None => assert_eq!(scratch.run(&command).status, 3, "{command}"),
        }
    }
}

fn level_street() -> Scratch {
    let scratch = Scratch::basic();
    scratch.write("street.csv", "distance_m,elevation_m,limit_kmh\n0,0,36\n1000,0,36\n");
    scratch
}

#[test]
fn a_long_red_is_waited_out_and_too_soon_a_deadline_names_the_soonest() {
    let scratch = level_street();
    scratch.write("street.yaml", "signals:\n  - {at_km: 0.5, greens_s: [[0, 5], [600, 630]]}\n");
    // It waits at the line until 600.5 s. Then come 500 m at 10 m/s, and the time lost in speeding up and in braking.
    let soonest_s = 600.5 + 50.0 + 10.0 / (2.0 * 1.5) + 10.0 / (2.0 * 2.5);
    let plan = scratch.json("plan street.csv --lambda 0");
    assert_near(number(&plan, "time_s"), soonest_s, 2e-4, "soonest");
    assert_eq!(plan["crossings"][0]["green_from_s"], 600.0);
    scratch.refused("plan street.csv --arrive-in 10m", 3, &["0:10:5"]);
}

#[test]
fn a_short_red_is_met_on_the_move() {
    let plan = level_street().json("plan street.csv --lambda 0 --signal 0.5:200:100:80");
    // At 80.5 s it is at a speed v, and the v² / (2 · 2.5) m before the line that it needs to stop. Against 10 m/s
    // from the line, that loses v² / 50 s, and speeding up (10 − v)² / 30 s. Their least sum is 1.25 s, at 6.25 m/s.
    let soonest_s = 80.5 + 1.25 + 50.0 + 10.0 / (2.0 * 2.5);
    assert_near(number(&plan, "time_s"), soonest_s, 1e-3, "soonest");
    let steady_s = number(&plan["steady_driver"], "time_s");
    assert!(steady_s > soonest_s + 1.0, "the steady driver starts from rest at the line, and took {steady_s} s");
}

#[test]
fn a_light_that_is_green_anyway_leaves_the_plan_and_its_proof() {
    let scratch = level_street();
    let [free, lit] =
        ["", " --signal 0.5:200:190:0"].map(|more| scratch.json(&format!("plan street.csv --arrive-in 130{more}")));
    // A trip with lights has another model, so the two differ by rounding.
    assert_near(number(&lit, "energy_kwh"), number(&free, "energy_kwh"), 1e-12, "energy");
    assert_eq!(lit["status"], Status::Optimal.to_string());
    assert_eq!(scratch.json("plan street.csv --arrive-in 140 --signal 0.5:200:100:80")["status"], "feasible");
}

#[test]
fn an_untimed_light_costs_the_mean_wait_and_a_share_of_a_halt() {
    let scratch = level_street();
    let plan = scratch.json("plan street.csv --lambda 0 --signal 0.5");
    // Red for 40 s of 80 is a mean wait of 10 s. Half of the drivers also lose 10 / (2 · 1.5) s in speeding up.
    let lost_s = number(&plan, "expected_time_s") - number(&plan, "time_s");
    assert_near(lost_s, 10.0 + 0.5 * 10.0 / 3.0, 0.05, "lost time");
    assert!(number(&plan, "expected_energy_kwh") > number(&plan, "energy_kwh"));
    let calm = scratch.ok("plan street.csv --style calm --signal 0.5");
    assert!(calm.lines().nth(1).unwrap().contains("1 light of unknown timing"), "{calm}");
}

#[test]
fn too_many_lights_or_chargers_are_refused() {
    let scratch = level_street();
    scratch.write("long.csv", "distance_km,elevation_m,limit_kmh\n0,0,50\n400,0,50\n");
    let many = |count: u32, keys: &str| {
        String::from_iter((1..=count).map(|index| format!("  - {{at_km: {}, {keys}}}\n", 0.1 * f64::from(index))))
    };
    scratch.write("long.yaml", format!("signals:\n{}", many(501, "cycle_s: 60, green_s: 30, offset_s: 0")));
    scratch.refused("plan long.csv --step 20", 1, &["501", "500"]);
    scratch.write("long.yaml", format!("chargers:\n{}", many(3001, "power_kw: 50")));
    scratch.refused("plan long.csv --step 20 --battery 50", 1, &["3001", "3000"]);
}

#[test]
fn verbose_prints_each_iteration_that_the_json_counts() {
    let outcome = level_street().run("--verbose plan street.csv --style calm --signal 0.5:200:100:80 --json");
    let lines = Vec::from_iter(outcome.stderr.lines().filter(|line| line.starts_with("iteration")));
    let plan: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert!(lines.len() > 20 && plan["iterations"] == lines.len(), "{} lines for {}", lines.len(), plan["iterations"]);
    assert!(lines.iter().all(|line| ["barrier", "step", "residual", "gap"].iter().all(|word| line.contains(word))));
}

#[test]
fn bad_lights_are_refused_with_their_cure() {
    let scratch = level_street();
    scratch.refused("plan street.csv --signal 0.5:90", 1, &["KM[:CYCLE:GREEN:OFFSET]"]);
    scratch.refused("plan street.csv --signal 0.5:90:100:0", 1, &["green", "cycle"]);
    scratch.refused("plan street.csv --signal 7:90:40:0", 1, &["7 km"]);
    scratch.refused("plan street.csv --signal 0.01:90:40:45 --start-speed 36", 3, &["cannot stop for the red light"]);
}
