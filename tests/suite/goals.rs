//! Deadlines and budgets with chargers: against every subset of stops, and against easier problems.

use ecopace::planner::{Solver, Status};
use ecopace::route::{Charger, Stop};
use ecopace::trip::{Drive, Goal, Trip};
use ecopace::{Error, Options, Vehicle};

use crate::support::{Random, Scratch, assert_near, brisk, number, road_with};

/// A hilly road of 60 km, and a car whose battery is too small for it.
#[derive(Clone)]
pub struct Case {
    rows: String,
    car: Vehicle,
    options: Options,
    chargers: Vec<Charger>,
}

impl Case {
    pub fn new(random: &mut Random) -> Self {
        let row =
            |at: usize| format!("{},{:.0},{}\n", 6 * at, random.between(300.0, 560.0), [80, 110, 130][random.below(3)]);
        let rows = String::from_iter((0..=10).map(row));
        let mut car = Vehicle::built_in(["bmw-i3-2014", "fiat-500e-2021", "kia-ev6-2022"][random.below(3)]).unwrap();
        car.battery_kwh = Some(random.between(3.5, 9.0));
        let mut options = brisk();
        (options.start_charge_percent, options.reserve_percent) =
            (Some(random.between(50.0, 120.0).min(100.0)), Some(10.0));
        let charger = |third: usize| {
            let at_km = 18.0 * third as f64 + random.between(4.0, 20.0);
            Charger::new(at_km, [22.0, 50.0, 150.0][random.below(3)], random.between(20.0, 240.0))
        };
        Self { rows, car, options, chargers: (0..3).map(charger).collect() }
    }

    fn plan_with(&self, goal: Goal, stops: Vec<Stop>, chargers: Vec<Charger>) -> Option<Drive> {
        let road = road_with(format!("distance_km,elevation_m,limit_kmh\n{}", self.rows), |options| {
            (options.step_m, options.stops, options.chargers) = (Some(100.0), stops, chargers)
        });
        match Trip::new(&road, &self.car, self.options.clone()).unwrap().plan(goal, Solver::Exact) {
            Err(Error::OutOfReach(_)) => None,
            outcome => Some(outcome.unwrap()),
        }
    }

    pub fn plan(&self, goal: Goal) -> Option<Drive> {
        self.plan_with(goal, Vec::new(), self.chargers.clone())
    }

    /// The least value of all the plans that the road makes halt at some of the chargers, and that are offered no others.
    pub fn best_of_subsets(&self, goal: Goal) -> f64 {
        let of_subset = |subset: usize| {
            let chosen = self.chargers.iter().enumerate().filter(|(index, _)| subset >> index & 1 == 1);
            let forced = |(_, &charger): (_, &Charger)| (Stop::new(charger.at_km, 0.0), charger);
            let (stops, chargers) = chosen.map(forced).unzip();
            value(goal, &self.plan_with(goal, stops, chargers))
        };
        (0..1 << self.chargers.len()).map(of_subset).fold(f64::INFINITY, f64::min)
    }

    /// A deadline and a budget that can both be met.
    pub fn goals(&self, random: &mut Random) -> Option<[Goal; 2]> {
        let (fastest, thrifty) = (self.plan(Goal::Lambda(0.0))?, self.plan(Goal::Lambda(2e-4))?);
        let budget_kwh =
            thrifty.energy_kwh + random.between(0.02, 0.9) * (fastest.energy_kwh - thrifty.energy_kwh).max(0.0);
        Some([Goal::ArriveInSeconds(fastest.time_s * random.between(1.005, 1.3)), Goal::EnergyBudgetKwh(budget_kwh)])
    }
}

/// What `goal` minimises. With no plan, that is infinite.
pub fn value(goal: Goal, drive: &Option<Drive>) -> f64 {
    let of = |drive: &Drive| if matches!(goal, Goal::ArriveInSeconds(_)) { drive.energy_kwh } else { drive.time_s };
    drive.as_ref().map_or(f64::INFINITY, of)
}

pub fn bound(drive: &Drive) -> f64 {
    drive.least_energy_kwh.or(drive.least_time_s).unwrap()
}

pub fn used_share(goal: Goal, drive: &Drive) -> f64 {
    match goal {
        Goal::ArriveInSeconds(most_s) => drive.time_s / most_s,
        Goal::EnergyBudgetKwh(most_kwh) => drive.energy_kwh / most_kwh,
        _ => panic!("{goal:?} has nothing to use up"),
    }
}

/// Two goals for each seed. Some chargers are too far apart for any plan, and then no subset of them may give one.
fn cases(seeds: std::ops::Range<u64>) -> Vec<(u64, Case, Goal)> {
    let mut cases = Vec::new();
    for seed in seeds.clone() {
        let mut random = Random::new(seed);
        let case = Case::new(&mut random);
        match case.goals(&mut random) {
            Some(goals) => cases.extend(goals.map(|goal| (seed, case.clone(), goal))),
            None => assert_eq!(case.best_of_subsets(Goal::Lambda(0.0)), f64::INFINITY, "seed {seed} has a plan"),
        }
    }
    assert!(2 * cases.len() >= 3 * seeds.count(), "over a quarter of the seeds have no plan");
    cases
}

#[test]
fn no_subset_of_stops_does_better_and_the_proof_is_just_below_them_all() {
    let mut with_stops = 0;
    for (seed, case, goal) in cases(0..8) {
        let (plan, best) = (case.plan(goal), case.best_of_subsets(goal));
        let (reached, drive) = (value(goal, &plan), plan.unwrap());
        assert_near(reached, best, 1e-3, (seed, goal));
        assert!(
            (0.995 * reached..=best.min(reached)).contains(&bound(&drive)),
            "{seed} {goal:?}: {} against {best}",
            bound(&drive)
        );
        let is_used_up = (1.0 - 1e-6..=1.0).contains(&used_share(goal, &drive));
        assert!(is_used_up || drive.findings.iter().any(|finding| finding.kind == "budget_left"), "{seed} {goal:?}");
        with_stops += usize::from(!drive.charging_stops.is_empty());
    }
    assert!(with_stops >= 8, "{with_stops}");
}

#[test]
fn an_easier_problem_never_gets_a_worse_plan() {
    for (seed, case, goal) in cases(100..106) {
        let original = value(goal, &case.plan(goal));
        let (mut with_charger, mut with_battery) = (case.clone(), case.clone());
        with_charger.chargers.push(Charger::new(Random::new(seed).between(1.0, 59.0), 100.0, 90.0));
        // The reserve stays the same in kWh.
        with_battery.car.battery_kwh = case.car.battery_kwh.map(|kwh| 1.1 * kwh);
        with_battery.options.reserve_percent = Some(with_battery.options.reserve_percent() / 1.1);
        let looser = |factor: f64| match goal {
            Goal::ArriveInSeconds(most_s) => Goal::ArriveInSeconds(factor * most_s),
            Goal::EnergyBudgetKwh(most_kwh) => Goal::EnergyBudgetKwh(factor * most_kwh),
            _ => goal,
        };
        let easier =
            [with_charger.plan(goal), with_battery.plan(goal), case.plan(looser(1.002)), case.plan(looser(1.04))];
        for (index, plan) in easier.iter().enumerate() {
            assert!(value(goal, plan) <= original * (1.0 + 1e-6), "{seed} {goal:?}, change {index}");
            assert!(bound(plan.as_ref().unwrap()) <= original, "{seed} {goal:?}, change {index}");
        }
    }
}

fn on_the_flat() -> Scratch {
    let scratch = Scratch::basic();
    let car = "mass_kg: 1500\nmax_power_w: 150000\ndrag_kg_per_m: 0.7\nrolling: 0.01\nregen: 0.8\n";
    scratch.write("car.yaml", format!("{car}drivetrain_efficiency: 0.9\nbattery_kwh: 40\n"));
    scratch.write("flat.csv", "distance_km,elevation_m,limit_kmh\n0,5,150\n300,5,150\n");
    scratch.write("flat.yaml", "vehicle: car.yaml\n");
    scratch
}

/// The energy of 300 km at a steady speed.
fn steady_kwh(speed_mps: f64) -> f64 {
    300e3 * (0.35 * speed_mps * speed_mps + 1500.0 * 9.81 * 0.01) / 0.9 / 3.6e6
}

#[test]
fn a_goal_between_two_sets_of_stops_is_met_at_the_closed_form() {
    // With no stop, 40 kWh allow 28.5 m/s. Just above that speed, no λ makes it worth a wait of five minutes.
    let (scratch, speed_mps) = (on_the_flat(), 31.0);
    let energy_kwh = steady_kwh(speed_mps);
    let time_s = 300e3 / speed_mps + 300.0 + 3600.0 * (energy_kwh - 40.0) / 150.0;
    let command = "plan flat.csv --step 50 --charger 150:150:5m";
    // Starting and halting twice cost about 25 s and 0.2 kWh more.
    let on_time = scratch.json(&format!("{command} --arrive-in {time_s}"));
    assert_near(number(&on_time, "time_s"), time_s, 1e-6, "deadline");
    assert!((1.0..1.01).contains(&(number(&on_time, "energy_kwh") / energy_kwh)), "{}", on_time["energy_kwh"]);
    let on_budget = scratch.json(&format!("{command} --energy-budget {energy_kwh}"));
    assert_near(number(&on_budget, "energy_kwh"), energy_kwh, 1e-6, "budget");
    assert!((1.0..1.01).contains(&(number(&on_budget, "time_s") / time_s)), "{}", on_budget["time_s"]);
    assert!(
        scratch.ok(&format!("{command} --arrive-in {time_s}")).contains("no plan that arrives in time uses less than")
    );
}

#[test]
fn the_proof_closes_on_a_full_and_on_an_empty_battery() {
    let scratch = on_the_flat();
    scratch
        .write("pass.csv", "distance_km,elevation_m,limit_kmh\n0,900,90\n5,600,70\n9,600,90\n19,1300,90\n25,1000,90\n");
    for (charge, kind) in [("100", "battery_full"), ("15 --reserve 5.5", "battery_")] {
        for goal in ["--lambda 3e-5", "--extra-time 3%", "--energy-budget 4.4"] {
            let plan =
                scratch.json(&format!("plan pass.csv --vehicle car.yaml --step 10 --start-charge {charge} {goal}"));
            assert!(plan["findings"].to_string().contains(kind), "{charge} {goal}: {}", plan["findings"]);
            assert_eq!(plan["status"], Status::Optimal.to_string(), "{charge} {goal}");
            let proofs =
                [("least_energy_kwh", "energy_kwh"), ("least_time_s", "time_s"), ("lower_bound_s", "objective_s")];
            let (least, reached) = proofs.into_iter().find(|(least, _)| plan[least].is_number()).unwrap();
            assert!((0.0..1e-6).contains(&(1.0 - number(&plan, least) / number(&plan, reached))), "{charge} {goal}");
        }
    }
}

#[test]
fn a_plan_that_the_battery_slows_says_so_with_the_time_that_it_loses() {
    let scratch = on_the_flat();
    let plan = scratch.json("plan flat.csv --step 50 --extra-time 5%");
    let finding =
        plan["findings"].as_array().unwrap().iter().find(|finding| finding["kind"] == "battery_slows").unwrap();
    let lasting_mps = ((40.0 * 3.6e6 * 0.9 / 300e3 - 1500.0 * 9.81 * 0.01) / 0.35_f64).sqrt();
    assert_near(number(&finding["numbers"], "time_s"), 1.05 * 300e3 / lasting_mps, 5e-3, "slowed");
    assert_near(number(&finding["numbers"], "unslowed_s"), 1.05 * 300e3 / (150.0 / 3.6), 5e-3, "unslowed");
    assert!(plan["notices"].to_string().contains("--charger"), "{}", plan["notices"]);
}

#[test]
fn a_halt_in_a_slow_zone_leaves_the_bound_below_the_plan() {
    let scratch = on_the_flat();
    let options = "--to-km 100 --step 50 --start-charge 35 --arrival-charge 50 --limit 49-51:30 --charger 49.7:50:0";
    let plan = scratch.json(&format!("plan flat.csv --lambda 5e-5 {options}"));
    assert!((0.0..1e-3).contains(&(1.0 - number(&plan, "lower_bound_s") / number(&plan, "objective_s"))));
}

#[test]
fn a_climb_that_can_be_driven_at_a_fine_step_can_be_at_a_coarse_one() {
    let scratch = Scratch::basic();
    scratch.write("steep.csv", "distance_m,elevation_m,limit_kmh\n0,0,80\n500,0,80\n1500,130,80\n2000,130,80\n");
    for vehicle in ["generic-electric-lorry-2024", "citroen-ami"] {
        let time_s = |step_m: u32| {
            let plan =
                scratch.json(&format!("plan steep.csv --no-clean --vehicle {vehicle} --lambda 0 --step {step_m}"));
            number(&plan, "time_s")
        };
        let fine_s = time_s(1);
        assert_near(time_s(20), fine_s, 0.1, vehicle);
        assert_near(time_s(50), fine_s, 0.25, vehicle);
    }
}
