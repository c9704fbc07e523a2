//! What release e38d288 added to the library, used as a caller would. Most of the check is that this compiles.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ecopace::measured::{
    BestPlan, Calibration, DriveLog, Estimate, LogOptions, Prediction, Replay, ReplayOptions, Score, Sign, TestCar,
    TestCars, Trace, calibrate,
};
use ecopace::planner::{Plan, Planner, Problem, RandomRoads, Solver};
use ecopace::report::{Column, Report};
use ecopace::route::{Charger, LimitSource, Repair, Road, RoadOptions, Structure, Surroundings, Track};
use ecopace::trip::{
    Baseline, Breakdown, ChargingStop, Cue, Goal, Journey, Mode, Moment, Profile, Request, Scenario, Trip, Wind, knee,
};
use ecopace::{Datasheet, Fuel, Result, Style, Vehicle};
use serde_json::json;

use crate::release_ca0582b::{cloned, compared, copied, defaulted, read, written};
use crate::support::{Scratch, assert_near};

const INPUTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format-1-e38d288/inputs");

const _: () = {
    cloned::<(Request, Journey, Scenario, Profile, Cue, Report, Column, Datasheet)>();
    cloned::<(DriveLog, LogOptions, Replay, Trace, Calibration, Estimate, Prediction, TestCars, TestCar, Score)>();
    copied::<(Wind, Charger, ChargingStop, Baseline, Breakdown, Mode, Moment, Repair, Structure, LimitSource, Fuel)>();
    copied::<(ReplayOptions, BestPlan, Sign)>();
    compared::<(Request, Profile, Cue, Report, Datasheet, LogOptions, Replay, Calibration, TestCar, Score)>();
    defaulted::<(Request, Scenario, Surroundings, Breakdown, LogOptions, ReplayOptions, Trace)>();
    written::<(Wind, Charger, ChargingStop, Baseline, Breakdown, Cue, Repair, Fuel, Datasheet)>();
    written::<(Replay, BestPlan, Calibration, Estimate, Prediction, TestCar, Score)>();
    read::<(Request, Wind, Charger, Fuel, Sign)>();
};

#[test]
fn a_program_on_the_full_model_still_runs() -> Result<()> {
    let mut car = Vehicle::from_yaml("base: fiat-500e\n")?;
    (car.rotating_mass_kg, car.linear_drag_kg_per_s, car.torque_loss_w_per_n2) = (40.0, 0.0, 0.0);
    (car.max_regen_power_w, car.fuel, car.charging_curve) = (Some(5e4), None::<Fuel>, vec![[0.0, 50.0]]);
    (car.heating_w_per_k, car.cooling_w_per_k, car.cold_power_w_per_k, car.cold_rolling_per_k) = (80.0, 0.0, 0.0, 0.0);
    assert_eq!(car.cabin_power_w(10.0), 800.0);
    car.drag_kg_per_m = 0.5;
    let problem = Problem::full(&car, 2.0, &[0.0; 100], vec![400.0; 101])?.with_ends(50.0, 50.0)?;
    let problem = problem.with_headwind(vec![0.0; 100])?.with_shared_grip(&[0.0; 101])?;
    let Plan { energy_kwh, .. } = Planner::new(&problem)?.solve(2e-3, Solver::Exact)?;
    assert_near(energy_kwh, 200.0 * (1365.0 * 9.81 * 0.007 + 25.0) / 3.6e6, 1e-4, "cruising at 10 m/s");
    assert_eq!(RandomRoads::new(50, 1.0).full_instance(1_u64, 0_usize)?.nodes(), 50);

    let path = Path::new(INPUTS).join("problem.json");
    let (from_file, lambda): (Problem, f64) = Problem::read(&path)?;
    assert_eq!((from_file.nodes(), lambda), (5, Problem::from_json(std::fs::read_to_string(path).unwrap())?.1));
    let Report { summary, table, .. } = Report::solve(&from_file, lambda, Solver::Exact)?;
    assert!(summary["time_s"].is_f64() && matches!(&table[..], [("w", Column::Numbers(w))] if w.len() == 5));

    let names: Vec<&'static str> = Vehicle::names();
    assert_eq!(Datasheet::all()?.len(), names.len());
    let sheet = Datasheet::search("honda civic")?.remove(0);
    let (vehicle, description, sources): (&Vehicle, &String, &BTreeMap<String, String>) =
        (&sheet.vehicle, &sheet.description, &sheet.sources);
    assert!(*vehicle == Vehicle::find("honda-civic-2022", "")? && sheet.to_yaml().contains(description));
    assert!(!sources.is_empty() && [Fuel::Petrol, Fuel::Diesel].map(Fuel::name) == ["petrol", "diesel"]);
    assert!(Fuel::Petrol.co2_kg(1.0) > 2.0 * Fuel::Petrol.litres(1.0));
    Ok(())
}

#[test]
fn a_program_with_a_request_still_runs() -> Result<()> {
    let scratch = Scratch::new();
    let mut request = Request::from_json(json!({"vehicle": "bmw-i3-2014", "step_m": 10}))?;
    let r = &mut request;
    (r.own_vehicle, r.payload_kg, r.friction, r.drivetrain_efficiency) =
        (None::<Vehicle>, Some(1.0), Some(0.7), Some(0.9));
    (r.auxiliary_power_w, r.battery_kwh, r.drag_coefficient, r.frontal_area_m2) =
        (Some(0.0), Some(1.0), Some(0.3), Some(2.0));
    (r.style, r.start_speed_kmh, r.end_speed_kmh) = (Some(Style::Road), Some(0.0), Some(0.0));
    (r.start_charge_percent, r.reserve_percent, r.arrival_charge_percent) = (Some(20.0), Some(5.0), Some(50.0));
    (r.temperature_c, r.wind, r.track, r.segment) = (Some(20.0), Some("5:head".parse()?), Some(1_usize), Some(1_usize));
    (r.clean, r.smoothing_m, r.max_grade, r.reverse) = (Some(true), Some(10.0), Some(0.2), false);
    (r.from_km, r.to_km, r.speed_limit_kmh, r.scenario) = (Some(0.0), Some(2.0), Some(80.0), Some(false));
    (r.limits, r.stops, r.chargers) = (Vec::new(), Vec::new(), vec![Charger::new(0.2, 50.0, 10.0)]);
    (r.map, r.terrain, r.country) = (None::<PathBuf>, None::<PathBuf>, None::<String>);
    let Charger { at_km, power_kw, wait_s, .. } = r.chargers[0];
    assert_eq!([at_km, power_kw, wait_s], [0.2, 50.0, 10.0]);

    let journey = request.on_file(scratch.path("road.gpx"))?;
    let Journey { road, vehicle, options, goal, .. } = &journey;
    assert_eq!((options.reserve_percent, options.arrival_charge_percent, *goal), (5.0, 50.0, None::<Goal>));
    assert_eq!((options.temperature_c, options.wind), (Some(20.0), Some(Wind::head_on(5.0))));
    assert_eq!(Wind::from_bearing(5.0, 90.0).to_string(), "5km/h:90");
    assert_eq!((road.name(), road.is_modelled(), road.credit()), ("Test road", false, None::<&'static str>));
    assert_eq!((road.posted(vehicle, 0), road.structure(0)), (Some((80.0, LimitSource::Given)), None::<Structure>));
    assert_eq!((road.raw_elevation_m().len(), road.grades().count(), road.wait_at_s(0)), (201, 200, 0.0));
    assert!(road.position_deg(0).is_some_and(|[lat, _]: [f64; 2]| lat > 46.0));
    assert_eq!(road.repairs().iter().map(|repair| repair.to_m - repair.from_m + repair.change_m).next(), None);
    assert_eq!(
        [Structure::Tunnel, Structure::Bridge, Structure::Ferry].map(Structure::name),
        ["tunnel", "bridge", "ferry"]
    );
    assert_eq!(
        [LimitSource::File, LimitSource::Tagged, LimitSource::Assumed].map(LimitSource::name),
        ["file", "tagged", "assumed"]
    );

    let trip: Trip<'_> = journey.trip()?;
    let notices: Vec<String> = trip.notices();
    assert!(notices.is_empty() && trip.counts_battery_energy() && trip.cabin_power_w() == 0.0);
    let drive = trip.plan(Goal::ExtraTimePercent(10.0), Solver::Exact)?;
    let ChargingStop {
        node,
        distance_m,
        power_kw,
        arrival_percent,
        departure_percent,
        charged_kwh,
        charging_s,
        wait_s,
        ..
    } = drive.charging_stops[0];
    assert_eq!((node, distance_m, power_kw, wait_s), (20_usize, 200.0, 50.0, 10.0));
    assert_near(charged_kwh, (departure_percent - arrival_percent) / 100.0, 1e-9, "charged");
    let profile = trip.profile(&drive)?;
    let Profile { speed_mps, time_s, energy_kwh, force_n, mode, charge_percent, .. } = &profile;
    assert!([speed_mps, time_s, energy_kwh, force_n, charge_percent].iter().all(|column| column.len() == 201));
    assert_eq!((mode[0], profile.wait_s(node), profile.power_kw(0)), (Mode::Drive, wait_s + charging_s, 0.0));
    assert_eq!([Mode::Cruise, Mode::Coast, Mode::Brake].map(Mode::name), ["cruise", "coast", "brake"]);
    let Moment { step, distance_m, speed_mps, .. } = trip.each_second(&profile)[0];
    assert_eq!((step, distance_m, speed_mps), (0_usize, 0.0, 0.0));
    let Cue { node, distance_m, time_s, speed_kmh, text, .. } = trip.cues(&drive)?.remove(0);
    assert!((node, distance_m, time_s) == (0_usize, 0.0, 0.0) && speed_kmh > 0.0 && String::len(&text) > 0);
    let spent: Breakdown = trip.breakdown(&drive)?;
    let sum_kwh =
        spent.air_kwh + spent.rolling_kwh + spent.climbing_kwh + spent.braking_loss_kwh + spent.drivetrain_loss_kwh;
    assert_near(
        sum_kwh + spent.auxiliaries_kwh + spent.speed_change_kwh,
        spent.total_kwh(),
        1e-12,
        spent.parts().count(),
    );
    let drivers: [Option<Baseline>; 3] =
        [trip.steady_driver(&drive)?, trip.careful_driver(&drive)?, trip.recorded_drive()];
    for driver in drivers.into_iter().flatten() {
        let Baseline { speed_kmh, time_s, energy_kwh, look_ahead_s, moving_time_s, .. } = driver;
        assert!(speed_kmh * time_s * energy_kwh > 0.0 && look_ahead_s != Some(-1.0) && moving_time_s.is_none());
        assert!(driver.saving_percent(&drive) > Some(0.0));
    }
    assert!(trip.flat_out()?.is_some() && trip.limits_mps().count() == 201);
    assert_eq!(knee(&trip.front(&[0.0], Solver::Exact)?), Some(0_usize));
    let reports = [
        Report::plan(&journey, None, Solver::Exact)?,
        Report::pareto(&journey, 4, Solver::Exact)?,
        Report::route(&journey)?,
    ];
    assert!(reports[0].table.iter().any(|(_, column)| matches!(column, Column::Words(_))));

    let scenario = Scenario::read(Path::new(INPUTS).join("road.yaml"))?;
    assert!(scenario.path().is_some() && Scenario::beside(scratch.path("road.gpx"))?.vehicle()?.is_none());
    assert_eq!((scenario.goal(), scenario.trip_options().reserve_percent), (Some(Goal::ExtraTimePercent(5.0)), 10.0));
    let track = scenario.track(scratch.path("road.gpx"), Default::default())?;
    assert_eq!(Request::default().on_track(&track, &scenario)?.vehicle, Request::default().vehicle(&scenario)?);
    let RoadOptions { chargers, map, terrain, country, .. } = scenario.road_options();
    assert!(chargers.is_empty() && country.is_none() && track.points()[0].structure.is_none());
    let surroundings = Surroundings::read(map.as_deref(), terrain.as_deref(), [&track])?;
    let columns = [("distance_m".to_owned(), vec![0.0, 100.0]), ("elevation_m".to_owned(), vec![5.0; 2])];
    assert_eq!(
        Road::within(&Track::from_columns("flat", &columns)?, &RoadOptions::default(), &surroundings)?.nodes(),
        101
    );
    Ok(())
}

#[test]
fn a_program_on_logs_still_runs() -> Result<()> {
    let (path, mut options) = (Path::new(INPUTS).join("log.csv"), LogOptions::default());
    (options.columns, options.drawn) = (Vec::<String>::new(), Some(Sign::Positive));
    let (log, car) = (DriveLog::read(&path, &options)?, Vehicle::built_in("bmw-i3-2014")?);
    assert_eq!(DriveLog::parse(std::fs::read(&path).unwrap(), "log", &options)?.time_s(), log.time_s());
    let columns = [("time_s".to_owned(), vec![0.0, 1.0, 2.0]), ("speed_mps".to_owned(), vec![5.0; 3])];
    let short = DriveLog::from_columns("short", &columns, &LogOptions::default())?;
    let notices: &[String] = short.notices();
    assert!(short.name() == "short" && short.distance_m() == 10.0 && !notices.is_empty());

    let mut weather = ReplayOptions::default();
    (weather.temperature_c, weather.wind) = (Some(20.0), None::<Wind>);
    let replay = log.replay(&car, weather)?;
    let Replay { name, distance_m, time_s, energy_kwh, kwh_per_100_km, breakdown, notices, .. } = &replay;
    assert!(name == log.name() && *time_s == log.time_s() && !Vec::<String>::is_empty(notices));
    assert_near(breakdown.total_kwh() * 1e5 / distance_m, *kwh_per_100_km, 1e-9, energy_kwh);
    let given = [replay.range_km, replay.measured_energy_kwh, replay.error_percent, replay.fuel_l, replay.co2_kg];
    assert_eq!(given.map(|value: Option<f64>| value.is_some()), [true, true, true, false, false]);
    assert!(replay.best_plan.is_none_or(|best| best.time_s * best.energy_kwh > 0.0 && best.saving_percent.is_some()));
    let Trace { time_s, speed_mps, power_kw, measured_power_kw, energy_kwh, .. } = &replay.trace;
    assert!([speed_mps, power_kw, measured_power_kw, energy_kwh].iter().all(|column| column.len() == time_s.len()));
    assert_eq!(Report::replay(&log, &car, weather)?.table.len(), 5);

    let fit: Calibration = calibrate(std::slice::from_ref(&log), &car)?;
    assert!(fit.fitted_error_percent.min(fit.held_out_error_percent) < fit.base_error_percent);
    let Estimate { key, base, value, uncertainty, determined, .. } = fit.parameters[0].clone();
    assert!(fit.datasheet.to_yaml().contains(key) && uncertainty >= 0.0 && (determined || base * value >= 0.0));
    let Prediction { name, measured_energy_kwh, held_out_energy_kwh, .. } = fit.drives[0].clone();
    assert!(
        !name.is_empty() && measured_energy_kwh * held_out_energy_kwh > 0.0 && !Vec::<String>::is_empty(&fit.notices)
    );

    let list = TestCars::read(Path::new(INPUTS).join("list.csv"))?;
    let found: &TestCar = list.search("spark")?[0];
    let TestCar { line, title, id, fuel, mass_kg, is_plug_in_hybrid, .. } = list.on_line(found.line)?.clone();
    assert!(line == 2 && title.contains("Spark") && id == "A1/0" && fuel.is_none() && !is_plug_in_hybrid);
    assert!(found.city_kwh_per_100_km.unwrap() < found.highway_kwh_per_100_km.unwrap());
    assert_near(found.datasheet()?.vehicle.mass_kg, mass_kg, 1e-3, "mass");
    let Score { kind, cycle, cars, median_error_percent, bias_percent, .. } = list.score(&log, &log).remove(0);
    assert!((kind, cycle, cars) == ("electric", "city", 1_usize) && median_error_percent == bias_percent.abs());
    Ok(())
}
