//! Damaged files of every kind give a result or an error, never a panic or a NaN.

use ecopace::planner::Solver;
use ecopace::route::Road;
use ecopace::trip::{Goal, Trip};
use ecopace::{Options, Vehicle};

use crate::support::{Random, Scratch, Sketch, brisk, hills, track};

const SPLICES: [&str; 20] = [
    "",
    "-",
    "0",
    "9",
    "99999",
    "1e308",
    "1e-320",
    "nan",
    ".",
    ",",
    "\n",
    "\"",
    "<",
    ">",
    "&",
    "[",
    ": ",
    "é",
    "\0",
    "</trkseg><trkseg>",
];

pub fn mutated(text: &(impl AsRef<[u8]> + ?Sized), random: &mut Random) -> Vec<u8> {
    let mut bytes = text.as_ref().to_vec();
    for _ in 0..=random.below(3) {
        let anywhere = random.below(bytes.len());
        // Damage to a number gets past the parser more often than damage to the syntax.
        let next_digit = bytes[anywhere..].iter().position(u8::is_ascii_digit).filter(|_| random.below(4) > 0);
        let at = anywhere + next_digit.unwrap_or(0);
        if next_digit.is_some() && random.below(2) == 0 {
            bytes[at] = b'0' + random.below(10) as u8;
            continue;
        }
        let number_end = at + bytes[at..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
        let end = [at, at + 1, number_end][random.below(3)];
        let from = random.below(bytes.len());
        let copy = bytes[from..bytes.len().min(from + random.below(80))].to_vec();
        bytes.splice(at..end, if random.below(6) == 0 { copy } else { SPLICES[random.below(SPLICES.len())].into() });
    }
    bytes
}

#[test]
fn damaged_routes_plan_or_are_refused() {
    let sketch = Sketch::new().straight(200.0, 10.0).arc(15.0, 170.0, 5.0).straight(100.0, 25.0);
    let positions: String =
        sketch.positions().map(|(at, along)| format!("{:.6};{:.6};{along:.1}\n", at.y(), at.x())).collect();
    let samples = [
        sketch.gpx(hills(8.0, 300.0)),
        format!("lat;lon;ele\n{positions}"),
        "distance_m,elevation_m,limit_kmh\n0,10,50\n120.5,12,30\n300,11,\n301,11,70\n450,25,70\n".to_owned(),
    ];
    let mut planned = 0;
    for seed in 0..1500 {
        let mut random = Random::new(seed);
        let mut options = Options::default();
        (options.step_m, options.to_km, options.clean) = (Some(2.0), Some(2.0), Some(seed % 5 > 0));
        let plan = |contents: Vec<u8>| {
            let road = Road::new(&track(contents)?, &options)?;
            assert!(
                [road.climb_m(), road.max_grade(), road.min_radius_m()].iter().all(|value| value.is_finite()),
                "seed {seed}"
            );
            Trip::new(&road, &Vehicle::default(), brisk())?.plan(Goal::Lambda(5e-4), Solver::Exact)
        };
        match plan(mutated(&samples[seed as usize % 3], &mut random)) {
            Ok(drive) => {
                assert!(
                    drive.time_s.is_finite()
                        && drive.energy_kwh.is_finite()
                        && drive.lower_bound_s <= drive.objective_s,
                    "seed {seed}"
                );
                planned += 1;
            }
            Err(error) => assert!(!matches!(error, ecopace::Error::Solver(_)), "seed {seed}: {error}"),
        }
    }
    assert!((300..1400).contains(&planned), "{planned} planned, so one side goes untested");
}

#[test]
fn damaged_settings_and_problems_run_or_are_refused() {
    let problem = r#"{"step_m": 2.5, "lambda": 0.0005, "w_start": 10, "w_end": 0, "slope_rad": [0.01, -0.05, 0.1, 0.0], "w_max": [90, 50.5, 0, 70, 70],
        "vehicle": {"mass_kg": 1365, "max_power_w": 87000, "drag_kg_per_m": 0.399, "rolling": 0.007, "regen": 0.7, "friction": 0.7}}"#;
    let samples = [
        ("problem.json", problem, "solve problem.json --json"),
        (
            "car.yaml",
            "base: fiat-500e\nmass_kg: 1400\nmax_power_w: 50000\nregen: 0.5\nauxiliary_power_w: 100\n",
            "plan road.gpx --step 20 --vehicle car.yaml",
        ),
        (
            "road.yaml",
            "speed_limit_kmh: 80\nlimits: [{from_km: 0.5, to_km: 1, kmh: 30}]\nstops: [{at_km: 2, wait_s: 15}]\n",
            "plan road.gpx --step 20",
        ),
        (
            "study.yaml",
            "format: 1\nkind: savings\nroutes: [road.gpx]\nstep_m: 20.0\nextra_time_percent: [10.0, 20]\n",
            "run study.yaml --no-figures",
        ),
    ];
    for (name, text, command) in samples {
        let scratch = Scratch::new();
        let mut successes = 0;
        for seed in 0..120 {
            scratch.write(name, mutated(text, &mut Random::new(seed)));
            let outcome = scratch.run(command);
            assert!([0, 1, 3].contains(&outcome.status), "{name}, seed {seed}: {}", outcome.stderr);
            // A notice need not be about one place.
            let printed = outcome.stdout.replace("\"distance_m\":null,\"numbers", "");
            assert!(!["NaN", "inf", "null"].iter().any(|word| printed.contains(word)), "{name}, seed {seed}");
            successes += usize::from(outcome.status == 0);
        }
        assert!(successes > 0, "{name} never ran");
    }
}
