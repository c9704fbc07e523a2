//! The figures of a `savings` experiment: bars for a few routes, and distributions for many.

use super::savings_rows::SavingRow;
use super::shared::{MOST_ROUTES_DRAWN, distribution, extremes};
use crate::experiment::statistics::{median, spread};
use crate::message::Unit;
use crate::output::chart::{Axis, Figure, Mark, Panel, palette};
use crate::output::terms::energy_source;
use crate::study::{distinct, setup_words};
use crate::vehicle::Vehicle;

type Column = fn(&SavingRow) -> Option<f64>;

fn setup(rows: &[SavingRow]) -> String {
    setup_words(rows.iter().map(|row| [row.style.as_str(), &row.limits]))
}

/// `None` if there are few enough routes to draw each.
pub fn spread_over_routes(rows: &[SavingRow]) -> Option<Figure> {
    let routes = rows.chunk_by(|a, b| a.route == b.route).count();
    let goal = &rows.first().filter(|_| routes > MOST_ROUTES_DRAWN)?.goal;
    let panel = |axis: Axis, value: Column| {
        let of_goal = rows.iter().filter(|row| row.goal == *goal);
        distribution(axis, of_goal.filter_map(|row| Some((row.vehicle.as_str(), value(row)?))))
    };
    let subtitle = format!("{routes} routes, each with {goal}; the outer 1 % on each side are not drawn");
    let figure = Figure::new("How energy and savings spread over the routes", subtitle, [1300.0, 620.0])
        .noting(&setup(rows))
        .with_one_legend();
    let figure = figure.panel(panel(Axis::of("Energy", Unit::KwhPer100Km), |row| row.kwh_per_100_km));
    Some(
        figure
            .panel(panel(Axis::linear("Saving over the careful driver (%)"), |row| row.saving_over_careful_percent))
            .crediting(rows[0].credit.as_str()),
    )
}

/// Each figure of bars that has any, with its name. That of the steady driver is always there.
pub fn bars(rows: &[SavingRow]) -> Vec<(&'static str, Figure)> {
    let savings = rows.iter().flat_map(|row| [row.saving_percent, row.saving_over_careful_percent]);
    let saving = Axis::linear("Saving (%)").reaching(spread(savings.flatten()).greatest);
    let cost =
        Axis::of("Cost", Unit::Per100Km).reaching(spread(rows.iter().filter_map(|row| row.cost_per_100_km)).greatest);
    let over = |driver: &str| format!("Saving over a {driver} driver who arrives at the same time");
    let figures: [(_, _, _, Column); 3] = [
        ("savings", over("steady"), saving.clone(), |row| row.saving_percent),
        ("savings-careful", over("careful"), saving, |row| row.saving_over_careful_percent),
        ("cost", "What the plan’s energy costs".to_owned(), cost, |row| row.cost_per_100_km),
    ];
    let drawn = figures
        .into_iter()
        .filter(|(name, .., value)| *name == "savings" || rows.iter().any(|row| value(row).is_some()));
    drawn.map(|(name, title, axis, value)| (name, by_route(rows, title, &axis.including_zero(), value))).collect()
}

fn by_route(rows: &[SavingRow], title: String, axis: &Axis, value: Column) -> Figure {
    let vehicles = distinct(rows.iter().map(|row| &row.vehicle));
    let routes = || rows.chunk_by(|a, b| a.route == b.route);
    let is_many = routes().count() > MOST_ROUTES_DRAWN;
    let drawn: Vec<&SavingRow> = if is_many {
        let typical = routes().map(|of_route| (median(of_route.iter().filter_map(value)), of_route[0].route.clone()));
        let shown = extremes(typical.filter(|(typical, _)| typical.is_finite()).collect(), MOST_ROUTES_DRAWN / 2);
        shown.iter().filter_map(|id| rows.iter().find(|row| row.route == *id)).collect()
    } else {
        routes().map(|of_route| &of_route[0]).collect()
    };
    let bases = distinct(rows.iter().filter(|row| row.status == "ok").map(|row| row.energy_basis.as_str()));
    let basis = match bases[..] {
        [basis] if let Ok(basis) = basis.parse() => energy_source(basis),
        _ => "at the wheels, from the battery or of fuel, as the table says for each vehicle",
    };
    let credit = rows.iter().map(|row| row.credit.as_str()).find(|credit| !credit.is_empty());
    let height = 230.0 + (drawn.len() * (12 * vehicles.len().min(24) + 20)) as f64;
    let which = if is_many { ", on the routes with the least and the most" } else { "" };
    let goals = distinct(rows.iter().map(|row| &row.goal));
    let figure = Figure::new(
        title,
        format!("Energy {basis}{which}"),
        [(100.0 + 300.0 * goals.len() as f64).clamp(1300.0, 6000.0), height],
    );
    let mut figure = figure.noting(&setup(rows)).crediting(credit).with_one_legend();
    // Many files give their track the same name.
    let short_title = |row: &SavingRow| row.title.split([':', ',', '(']).next().unwrap_or_default().trim().to_owned();
    let are_titled =
        distinct(drawn.iter().map(|row| short_title(row)).filter(|title| !title.is_empty())).len() == drawn.len();
    let name = |row: &&SavingRow| {
        let name = if are_titled { short_title(row) } else { row.route.clone() };
        let has_failed = rows.iter().any(|other| other.route == row.route && other.status != "ok");
        name + if row.modelled { " (modelled)" } else { "" } + if has_failed { ", with failures" } else { "" }
    };
    let names: Vec<String> = drawn.iter().map(name).collect();
    for (index, goal) in goals.into_iter().enumerate() {
        // The first panel names the routes for all, and is wider for that.
        let weight = if index == 0 { 1.9 } else { 1.0 };
        let mut panel = Panel::new(axis.clone(), Axis::categories(names.clone()))
            .titled(goal.replace(" than the fastest plan", ""));
        for (slot, &vehicle) in vehicles.iter().enumerate() {
            let of_vehicle = rows.iter().filter(|row| row.vehicle == *vehicle && row.goal == *goal);
            let bars = of_vehicle
                .filter_map(|row| Some([value(row)?, drawn.iter().position(|route| route.route == row.route)? as f64]));
            let thickness = 0.8 / vehicles.len() as f64;
            let mark = Mark::Bars { offset: thickness * (slot as f64 + 0.5) - 0.4, thickness };
            panel = panel.with(Vehicle::title_of(vehicle), palette(slot), mark, bars);
        }
        figure = figure.column(weight, vec![(1.0, panel)]);
    }
    figure
}
