//! The summary of a `savings` experiment, which compares vehicles on the same routes only.

use std::collections::HashSet;

use super::savings_rows::{SavingRow, SummaryRow};
use crate::experiment::statistics::{Spread, spread};
use crate::message::{Result, counted};
use crate::output::groups::{RowGroup, group_by};
use crate::study::distinct;
use crate::vehicle::Vehicle;

/// `rows`, without the figures of a route on which another vehicle has none.
pub fn comparable(rows: &[SavingRow]) -> Vec<SavingRow> {
    let mut common = rows.to_vec();
    // A vehicle that has no such figure on any route does not take it from the others.
    let mut blank = |has: fn(&SavingRow) -> bool, clear: fn(&mut SavingRow)| {
        let compared = HashSet::<_>::from_iter(rows.iter().filter(|row| has(row)).map(|row| (&row.vehicle, &row.goal)));
        let lacking = rows.iter().filter(|row| !has(row) && compared.contains(&(&row.vehicle, &row.goal)));
        let lacking = HashSet::<_>::from_iter(lacking.map(|row| (&row.route, &row.goal)));
        let incomparable = common.iter_mut().zip(rows).filter(|(_, row)| lacking.contains(&(&row.route, &row.goal)));
        incomparable.for_each(|(row, _)| clear(row));
    };
    blank(|row| row.saving_percent.is_some(), |row| row.saving_percent = None);
    blank(|row| row.saving_over_careful_percent.is_some(), |row| row.saving_over_careful_percent = None);
    blank(
        |row| row.energy_kwh.is_some(),
        |row| [row.kwh_per_100_km, row.l_per_100_km, row.co2_g_per_km, row.cost_per_100_km] = [None; 4],
    );
    common
}

pub fn summarise(rows: &[SavingRow]) -> Result<Vec<SummaryRow>> {
    let summary = |group: RowGroup| SummaryRow {
        vehicle: group.text("vehicle"),
        extra_time_percent: group.first("extra_time_percent"),
        routes: group.count("saving_percent"),
        least_saving_percent: group.least("saving_percent"),
        median_saving_percent: group.median("saving_percent"),
        greatest_saving_percent: group.greatest("saving_percent"),
        least_saving_over_careful_percent: group.least("saving_over_careful_percent"),
        median_saving_over_careful_percent: group.median("saving_over_careful_percent"),
        greatest_saving_over_careful_percent: group.greatest("saving_over_careful_percent"),
        median_kwh_per_100_km: group.median("kwh_per_100_km"),
        goal: group.text("goal"),
        failed_routes: group.rows() - group.count("energy_kwh"),
        median_l_per_100_km: group.median("l_per_100_km"),
        median_co2_g_per_km: group.median("co2_g_per_km"),
        median_cost_per_100_km: group.median("cost_per_100_km"),
        careful_routes: group.count("saving_over_careful_percent"),
        energy_routes: group.count("kwh_per_100_km"),
    };
    let (mut rows, goals) = (comparable(rows), distinct(rows.iter().map(|row| &row.goal)));
    rows.sort_by_key(|row| goals.iter().position(|&goal| *goal == row.goal));
    Ok(group_by(&rows, &["goal", "vehicle"])?.into_iter().map(summary).collect())
}

/// For each goal, the vehicles' medians, and where the saving is greatest.
pub fn findings(rows: &[SavingRow]) -> Result<Vec<String>> {
    let routes = rows.chunk_by(|a, b| a.route == b.route).count();
    let of_goal = |summary: &[SummaryRow]| {
        let known =
            rows.iter().filter(|row| row.goal == summary[0].goal).filter_map(|row| Some((row.saving_percent?, row)));
        let greatest =
            known.clone().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| known.count() > 1).map(|(percent, row)| {
                let vehicle = Vehicle::title_of(&row.vehicle);
                format!("The saving over the steady driver is greatest on {} ({vehicle}), {percent:.1} %.", row.route)
            });
        [medians(summary, routes)].into_iter().chain(greatest)
    };
    Ok(summarise(rows)?.chunk_by(|a, b| a.goal == b.goal).flat_map(of_goal).collect())
}

/// `rows` are those of one goal. The study has `routes` in all.
fn medians(rows: &[SummaryRow], routes: usize) -> String {
    let range = |driver: &str, median: fn(&SummaryRow) -> Option<f64>, count: fn(&SummaryRow) -> usize| {
        let Spread { least, greatest, .. } = spread(rows.iter().filter_map(median));
        let from = if greatest - least < 0.05 { String::new() } else { format!("{least:.1} to ") };
        let basis = match rows.iter().map(count).max().unwrap_or(0) {
            common if common < routes => format!("the {common} of {routes} routes that have such a saving for each"),
            _ => counted(routes, "route"),
        };
        least.is_finite().then(|| format!("{from}{greatest:.1} % over a {driver} driver, on {basis}"))
    };
    let savings = [
        range("steady", |row| row.median_saving_percent, |row| row.routes),
        range("careful", |row| row.median_saving_over_careful_percent, |row| row.careful_routes),
    ];
    let (goal, savings) = (&rows[0].goal, Vec::from_iter(savings.into_iter().flatten()).join(", and "));
    if savings.is_empty() {
        return format!("With {goal}, no route has a saving for every vehicle, so they are not compared.");
    }
    let (compared, others): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.routes + row.careful_routes > 0);
    let who = match compared[..] {
        [only] => format!("the {}’s median saving", Vehicle::title_of(&only.vehicle)),
        _ => "a vehicle’s median saving".to_owned(),
    };
    let others = others
        .iter()
        .map(|row| format!(" {} has no saving on any route, and is left out.", Vehicle::title_of(&row.vehicle)));
    format!("With {goal}, {who} is {savings}.") + &others.collect::<String>()
}
