//! The summary of a `savings` experiment, which compares vehicles on the same routes only.

use std::collections::HashSet;

use super::savings_rows::{SavingRow, SummaryRow};
use super::shared::{distinct, extra_time_words};
use crate::experiment::statistics::{Spread, spread};
use crate::message::{Result, counted};
use crate::output::groups::{RowGroup, group_by};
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
    };
    let (mut rows, goals) = (comparable(rows), distinct(rows.iter().map(|row| &row.goal)));
    rows.sort_by_key(|row| goals.iter().position(|&goal| *goal == row.goal));
    Ok(group_by(&rows, &["goal", "vehicle"])?.into_iter().map(summary).collect())
}

/// What the rows of one goal show. The study has `routes` in all.
pub fn finding(rows: &[SummaryRow], routes: usize) -> String {
    let range = |median: fn(&SummaryRow) -> Option<f64>, driver: &str| {
        let Spread { least, greatest, .. } = spread(rows.iter().filter_map(median));
        let from = if greatest - least < 0.05 { String::new() } else { format!("{least:.1} to ") };
        least.is_finite().then(|| format!("{from}{greatest:.1} % over a {driver} driver"))
    };
    let savings = [
        range(|row| row.median_saving_percent, "steady"),
        range(|row| row.median_saving_over_careful_percent, "careful"),
    ];
    let goal = rows[0].extra_time_percent.map_or(rows[0].goal.clone(), extra_time_words);
    let savings = Vec::from_iter(savings.into_iter().flatten()).join(", and ");
    if savings.is_empty() {
        return format!("With {goal}, no route has a saving for every vehicle, so they are not compared.");
    }
    let who = match rows {
        [only] => format!("the {}’s median saving", Vehicle::title_of(&only.vehicle)),
        _ => "a vehicle’s median saving".to_owned(),
    };
    let basis = match rows.iter().map(|row| row.routes).max().unwrap_or(0) {
        common if common < routes => format!("on the {common} of {routes} routes where all can be compared"),
        _ => format!("on {}", counted(routes, "route")),
    };
    format!("With {goal}, {who} is {savings}, {basis}.")
}
