//! An easier question never gets a worse answer, and no bound is above any plan. The streets combine lights, a battery,
//! chargers, hills, weather, lorries and every goal.

use ecopace::planner::Solver;
use ecopace::route::{Charger, Road, Signal, SpeedLimit, Track};
use ecopace::trip::{Drive, Goal, Trip};
use ecopace::{Error, Options, Result, Style, Vehicle};
use rayon::prelude::*;

use crate::support::Random;

/// The most by which an easier question's answer may be worse.
const MOST_EXCESS: f64 = 5e-3;
const VEHICLES: [&str; 7] = [
    "tesla-model-3-2022",
    "generic-diesel-lorry-2024",
    "nissan-leaf-2013",
    "toyota-corolla-2022",
    "generic-electric-lorry-2024",
    "kia-ev6-2022",
    "generic-electric-bus-2024",
];

#[derive(Clone)]
struct Case {
    track: Track,
    length_km: f64,
    vehicle: Vehicle,
    options: Options,
}

impl Case {
    fn new(seed: u64) -> Self {
        let (mut random, mut options, mut at_km) = (Random::new(seed), Options::default(), 0.0);
        for _ in 0..[2, 3, 4, 4, 0][seed as usize % 5] {
            at_km += 0.05 * (4 + random.below(10)) as f64;
            let cycle_s = random.between(50.0, 100.0);
            let (green_s, offset_s) = (cycle_s * random.between(0.3, 0.6), random.between(0.0, cycle_s));
            options.signals.push(Signal::cyclic(at_km, cycle_s, green_s, offset_s));
        }
        let length_km = (at_km + 0.1 * (3 + random.below(5)) as f64).max(1.5);
        let places_m = Vec::from_iter((0..5).map(|index| 250.0 * f64::from(index) * length_km));
        let mut heights_m = Vec::from_iter((0..5).map(|_| random.between(0.0, 12.0 * length_km)));
        // A road that ends lower can take next to no energy, of which a share says nothing.
        heights_m[4] = heights_m[4].max(heights_m[0]);
        let columns = [("distance_m".to_owned(), places_m), ("elevation_m".to_owned(), heights_m)];
        let slow_km = random.between(0.1, length_km - 0.3);
        options.limits.push(SpeedLimit::new(slow_km, slow_km + 0.15, 30.0));
        options.speed_limit_kmh = Some([50.0, 70.0][random.below(2)]);
        options.step_m = Some([5.0, 10.0, 5.0, 25.0][random.below(4)]);
        options.style = Some([Style::Road, Style::Calm][random.below(2)]);
        options.temperature_c = [None, Some(-10.0), Some(20.0)][random.below(3)];
        let vehicle = Vehicle::built_in(VEHICLES[seed as usize % VEHICLES.len()]).unwrap();
        let mut case = Self { track: Track::from_columns("street", &columns).unwrap(), length_km, vehicle, options };
        if let Some(battery_kwh) = case.vehicle.battery_kwh {
            (case.options.reserve_percent, case.options.start_charge_percent) = (Some(10.0), Some(60.0));
            if random.below(3) > 0 {
                let (chargers, fastest_kwh) = (random.below(3), case.plan(Goal::Lambda(0.0)).unwrap().energy_kwh);
                let usable_kwh = fastest_kwh * random.between(if chargers > 0 { 0.6 } else { 0.85 }, 1.05);
                case.options.start_charge_percent = Some(10.0 + 100.0 * usable_kwh / battery_kwh);
                (0..chargers).for_each(|_| case.add_charger(&mut random));
            }
        }
        case
    }

    fn add_charger(&mut self, random: &mut Random) {
        let (at_km, power_kw) = (self.length_km * random.between(0.1, 0.7), [50.0, 150.0][random.below(2)]);
        self.options.chargers.push(Charger::new(at_km, power_kw, random.between(5.0, 60.0)));
    }

    fn plan(&self, goal: Goal) -> Result<Drive> {
        let road = Road::new(&self.track, &self.options).unwrap();
        Trip::new(&road, &self.vehicle, self.options.clone()).unwrap().plan(goal, Solver::Exact)
    }

    /// With longer greens, and if there is a battery, with more charge and with another charger.
    fn easier(&self, random: &mut Random) -> Vec<(&'static str, Self)> {
        let [mut greener, mut fuller, mut served] = [(); 3].map(|()| self.clone());
        let longer_s = random.between(0.5, 6.0);
        greener.options.signals.iter_mut().for_each(|signal| signal.green_s = signal.green_s.map(|s| s + longer_s));
        let above_percent = self.options.start_charge_percent() - 10.0;
        fuller.options.start_charge_percent = Some(10.0 + above_percent * random.between(1.005, 1.1));
        served.add_charger(random);
        let easier = [("green", greener), ("charge", fuller), ("charger", served)];
        easier.into_iter().take(if self.vehicle.battery_kwh.is_some() { 3 } else { 1 }).collect()
    }
}

/// What `goal` minimises, if `drive` meets it.
fn value(goal: Goal, drive: &Drive) -> Option<f64> {
    match goal {
        Goal::Lambda(lambda) => Some(drive.time_s + lambda * 3.6e6 * drive.energy_kwh),
        Goal::ArriveInSeconds(most_s) => (drive.time_s <= most_s).then_some(drive.energy_kwh),
        Goal::EnergyBudgetKwh(most_kwh) => (drive.energy_kwh <= most_kwh).then_some(drive.time_s),
        _ => panic!("{goal:?} is not asked here"),
    }
}

fn bound(goal: Goal, drive: &Drive) -> f64 {
    let of_lambda = matches!(goal, Goal::Lambda(_)).then_some(drive.lower_bound_s);
    of_lambda.or(drive.least_energy_kwh).or(drive.least_time_s).unwrap_or(f64::NEG_INFINITY)
}

#[derive(Default)]
struct Outcome {
    faults: Vec<String>,
    /// For each answer: by what share the best rival beats it, and the gap that it states if it has lights.
    excesses: Vec<f64>,
    gaps: Vec<f64>,
}

impl Outcome {
    /// Each of `rivals` keeps every limit of the question that `answer` is to.
    fn judge(&mut self, what: String, goal: Goal, answer: &Result<Drive>, rivals: &[Drive]) {
        let best = rivals.iter().filter_map(|rival| value(goal, rival)).fold(f64::INFINITY, f64::min);
        match answer {
            Err(Error::OutOfReach(_) | Error::Solver(_)) if best == f64::INFINITY => {}
            Err(error) => self.faults.push(format!("{what} {goal:?}: a plan exists, but {error}")),
            Ok(drive) => {
                let (reached, bound) = (value(goal, drive).expect("a plan meets its goal"), bound(goal, drive));
                self.excesses.push(reached / best - 1.0);
                self.gaps.extend((!drive.crossings.is_empty()).then_some(1.0 - bound / reached));
                if reached > best * (1.0 + MOST_EXCESS) || bound > best * (1.0 + 1e-7) {
                    self.faults.push(format!("{what} {goal:?}: {reached} with the bound {bound}, against {best}"));
                }
            }
        }
    }
}

fn outcome(seed: u64) -> Outcome {
    let (case, mut random, mut outcome) = (Case::new(seed), Random::new(!seed), Outcome::default());
    let mut goals = Vec::from([0.0, 0.1, 1.5].map(|lambda_kg| Goal::Lambda(lambda_kg / case.vehicle.mass_kg)));
    let mut answers = Vec::from_iter(goals.iter().map(|&goal| case.plan(goal)));
    if let [Ok(fastest), _, Ok(thrifty)] = &answers[..] {
        let budget_kwh = |share: f64| thrifty.energy_kwh + share * (fastest.energy_kwh - thrifty.energy_kwh).max(0.0);
        goals.extend([1.05, 1.1, 1.35].map(|factor| Goal::ArriveInSeconds(factor * fastest.time_s)));
        goals.extend([0.05, 0.3, 0.4].map(|share| Goal::EnergyBudgetKwh(budget_kwh(share))));
    }
    answers.extend(goals[3..].iter().map(|&goal| case.plan(goal)));
    let mut plans = Vec::from_iter(answers.iter().flatten().cloned());
    // What one goal's plan does by the other measure is a hard question for that.
    for plan in plans.clone().iter().skip(3).step_by(3) {
        let turned = match plan.least_time_s {
            Some(_) => Goal::ArriveInSeconds(1.001 * plan.time_s),
            None => Goal::EnergyBudgetKwh(1.001 * plan.energy_kwh),
        };
        goals.push(turned);
        answers.push(case.plan(turned));
        plans.extend(answers.last().into_iter().flatten().cloned());
    }
    for (&goal, answer) in goals.iter().zip(&answers) {
        outcome.judge(format!("seed {seed}"), goal, answer, &plans);
    }
    for (change, easier) in case.easier(&mut random) {
        let goal = goals[random.below(goals.len())];
        outcome.judge(format!("seed {seed} with more {change}"), goal, &easier.plan(goal), &plans);
    }
    outcome
}

/// Prints how the answers of `seeds` fare, and gives their faults and how many there were to judge.
fn survey(seeds: std::ops::Range<u64>) -> (Vec<String>, usize) {
    let outcomes: Vec<Outcome> = seeds.into_par_iter().map(outcome).collect();
    let excesses = Vec::from_iter(outcomes.iter().flat_map(|outcome| outcome.excesses.clone()));
    let gaps = Vec::from_iter(outcomes.iter().flat_map(|outcome| outcome.gaps.clone()));
    let above = |values: &[f64], share: f64| values.iter().filter(|&&value| value > share).count();
    let [by_aim, by_must] = [1e-3, MOST_EXCESS].map(|share| above(&excesses, share));
    println!("of {} answers, {by_aim} are beaten by over 0.1 % and {by_must} by over 0.5 %", excesses.len());
    let [one, three] = [0.01, 0.03].map(|share| above(&gaps, share));
    println!("of {} through lights, {one} state a gap of over 1 % and {three} of over 3 %", gaps.len());
    (outcomes.into_iter().flat_map(|outcome| outcome.faults).collect(), excesses.len())
}

#[test]
fn more_time_budget_charge_or_green_or_another_charger_is_never_worse() {
    let (faults, answers) = survey(0..14);
    assert!(faults.is_empty() && answers >= 140, "{answers} answers: {faults:#?}");
}

/// `make check-easier` runs it.
#[test]
#[ignore = "it takes minutes, and wants a release build"]
fn nor_is_it_on_a_thousand_more_streets() {
    let (faults, _) = survey(1000..2000);
    assert!(faults.is_empty(), "{faults:#?}");
}
