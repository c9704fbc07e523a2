//! `ecopace pareto`.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::options::TripArgs;
use super::{console, flags};
use crate::error::{Result, in_range};
use crate::output::chart::BLUE;
use crate::output::escape::plain;
use crate::output::figures::front::{self, Curve};
use crate::output::summary::{credited, energy_basis, energy_source, kwh, short_lambda, trip_title};
use crate::output::table::{self, Row};
use crate::planner::Solver;
use crate::trip::{FrontPoint, Trip, knee, lambda_grid};
use crate::units::{clock, place};
use crate::vehicle::Fuel;

/// Neighbouring plans closer in time than this are the same plan, and have no rate between them.
const SAME_PLAN_S: f64 = 1e-3;

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  ecopace pareto road.gpx --out front
  ecopace pareto road.gpx --vehicle truck-40t --speed-limit 80 --json"
)]
pub struct Args {
    /// How many values of λ, from 0 to 1
    #[arg(long, value_name = "N", default_value_t = 45)]
    points: i64,
    /// The method that finds each plan
    #[arg(long, value_enum, default_value_t)]
    solver: Solver,
    #[command(flatten)]
    trip: TripArgs,
}

#[derive(Default, Serialize, Deserialize)]
struct ParetoRow {
    lambda: f64,
    time_s: f64,
    energy_j_per_kg: f64,
    energy_kwh: f64,
    /// Against the row before.
    saved_kwh_per_extra_minute: Option<f64>,
    knee: bool,
    fuel_l: Option<f64>,
    co2_kg: Option<f64>,
}

impl Row for ParetoRow {
    const TABLE: &'static str = "pareto";
}

pub fn run(args: &Args) -> Result<()> {
    let count = in_range("--points", args.points as f64, 4.0..=10_000.0)? as usize;
    let setup = args.trip.set_up()?;
    let trip = setup.journey.trip()?;
    let front = trip.front(&lambda_grid(count), args.solver)?;
    setup.stopwatch.lap("solving");
    let knee = knee(&front).unwrap_or(0);
    let rows = rows(&front, knee, trip.vehicle.fuel);
    let mut notices = flags::all_reworded(&trip.notices());
    notices.extend(trip.solver_notice(args.solver));
    if let Some(held_kwh) = trip.start_charge_kwh() {
        let over = front.iter().filter(|point| point.energy_kwh > held_kwh).count();
        notices.push(format!("{over} of these plans need more than the battery's {held_kwh:.2} kWh in all; `plan` also checks it along the road"));
    }
    console::notices(&notices);
    if args.trip.json {
        console::print_json(
            &json!({"points": rows, "knee": front[knee], "energy_basis": energy_basis(&trip), "credit": trip.road.credit(), "notices": notices}),
        )?;
    } else {
        console::print(&describe(&trip, &rows))?;
    }
    if let Some(folder) = &setup.folder {
        let points = front.iter().map(|point| [point.lambda, point.time_s, point.energy_kwh]).collect();
        let curve =
            Curve { label: args.solver.name().to_owned(), colour: BLUE, is_overlay: false, points, knee: Some(knee) };
        let subtitle = format!("{}, {count} values of λ from 0 to 1 s/J", place(trip.road.distance_m()));
        let figure = front::figure(
            trip_title(&trip),
            credited(subtitle, trip.road),
            &format!("Energy {} (kWh)", energy_source(&trip)),
            &[curve],
        );
        figure.save(folder, "pareto")?;
        table::write(folder, rows)?;
    }
    setup.finish()
}

fn rows(front: &[FrontPoint], knee: usize, fuel: Option<Fuel>) -> Vec<ParetoRow> {
    let row = |(index, point): (usize, &FrontPoint)| {
        let before = front[index.saturating_sub(1)];
        let extra_s = point.time_s - before.time_s;
        let FrontPoint { lambda, time_s, energy_j_per_kg, energy_kwh } = *point;
        let saved_kwh_per_extra_minute =
            (extra_s > SAME_PLAN_S).then(|| 60.0 * (before.energy_kwh - energy_kwh) / extra_s);
        let (fuel_l, co2_kg) = fuel.map(|fuel| (fuel.litres(energy_kwh), fuel.co2_kg(energy_kwh))).unzip();
        ParetoRow {
            lambda,
            time_s,
            energy_j_per_kg,
            energy_kwh,
            saved_kwh_per_extra_minute,
            knee: index == knee,
            fuel_l,
            co2_kg,
        }
    };
    front.iter().enumerate().map(row).collect()
}

fn describe(trip: &Trip, rows: &[ParetoRow]) -> String {
    let km = trip.road.distance_m() / 1000.0;
    let mut text = format!("{}\n{km:.2} km, energy {}\n\n", plain(&trip_title(trip)), energy_source(trip));
    text += "   λ (s/J)    h:mm:ss   km/h       kWh  kWh/100 km  kWh saved per extra minute";
    for row in rows {
        text += &format!(
            "\n{:>10} {:>10} {:>6.1} {:>9} {:>11.2}  {}{}",
            short_lambda(row.lambda),
            clock(row.time_s),
            3600.0 * km / row.time_s,
            kwh(row.energy_kwh),
            100.0 * row.energy_kwh / km,
            row.saved_kwh_per_extra_minute.map_or("        -".to_owned(), |saved| format!("{saved:9.5}")),
            if row.knee { "  ← knee" } else { "" }
        );
    }
    text + &trip.road.credit().map_or(String::new(), |credit| format!("\n\n{credit}"))
}
