//! What a study of plans shows, in sentences.

use super::key::{Cells, Key, quantity, words};
use super::plan_table::{PlanTable, grouped, number, text};
use super::statistics::{band, sorted};
use crate::message::counted;
use crate::output::number::readable;
use crate::output::terms::energy_source;

/// With more routes and vehicles than this, the table has to speak for them.
const MOST_SENTENCES: usize = 6;
const MOST_KEYS_NAMED: usize = 4;
/// With fewer draws, shares of the variance are mostly chance.
const LEAST_DRAWS: usize = 50;
/// Values that differ by less than this share differ by the solver's rounding.
const NOISE_SHARE: f64 = 1e-6;
/// A sampled key's values are put into this many classes at most.
const MOST_CLASSES: usize = 10;

impl PlanTable {
    /// How the first figure's `y`, or else the energy, is spread, and which keys it depends on most.
    pub fn findings(&self) -> Vec<String> {
        let (subject, planned) = (self.subject(), self.planned());
        let ((name, symbol, _), groups) = (quantity(subject), grouped(planned, &["route", "vehicle"]));
        let mut sentences = Vec::new();
        for rows in groups.iter().take(MOST_SENTENCES) {
            let values = sorted(rows.iter().filter_map(|row| number(row, subject)));
            let [route, vehicle] = ["route", "vehicle"].map(|column| words(column, &rows[0][column]));
            let (Some(&least), Some(&most)) = (values.first(), values.last()) else {
                sentences.push(format!("For {vehicle} on {route}, no plan has a value for {subject}."));
                continue;
            };
            let basis = text(rows[0], "energy_basis").parse().ok().filter(|_| symbol.starts_with("kWh"));
            let unit = format!(" {symbol} {}", basis.map_or("", energy_source));
            let [low, median, high] = band(values.iter().copied()).map(readable);
            let (unit, plans) = (unit.trim_end(), counted(values.len(), "plan"));
            let spread = match self.is_sampled() {
                _ if most - least <= NOISE_SHARE * most.abs() => format!("{median}{unit}"),
                true => format!("{median}{unit} at the median of {plans}, and {low} to {high} in nine of ten"),

                false => format!("{} to {}{unit} over {plans}", apart(least, most), apart(most, least)),
            };
            sentences.push(format!("For {vehicle} on {route}, the {name} is {spread}."));
        }
        let others = groups.len().saturating_sub(MOST_SENTENCES);
        sentences
            .extend((others > 0).then(|| format!("The summary has {others} more pairs of a route and a vehicle.")));
        let named = |(key, share): &(&str, f64)| format!("{} {:.0} %", quantity(key).0, 100.0 * share);
        let shares = Vec::from_iter(self.sensitivities().iter().take(MOST_KEYS_NAMED).map(named)).join(", ");
        let on_average = if groups.len() > 1 { ", on average over the routes and vehicles" } else { "" };
        let explained = format!("These explain most of the variance of the {name}{on_average}: {shares}.");
        sentences.into_iter().chain((!shares.is_empty()).then_some(explained)).collect()
    }

    /// For each key, the share of the subject's variance that it explains alone: its correlation ratio, which estimates
    /// Sobol's first-order index. It is the mean over the routes and vehicles for which that can be told, and the greatest
    /// comes first.
    pub(super) fn sensitivities(&self) -> Vec<(&str, f64)> {
        let subject = self.subject();
        let is_factor = |key: &&Key| key.is_varied && key.name != "vehicle" && key.name != subject;
        let keys = Vec::from_iter(self.keys.iter().filter(is_factor));
        // The mean, and the sum of squares about it.
        let moments = |rows: &[&Cells]| {
            let values = || rows.iter().filter_map(|row| number(row, subject));
            let mean = values().sum::<f64>() / rows.len() as f64;
            (mean, values().map(|value| (value - mean).powi(2)).sum::<f64>())
        };
        // Where plans are missing, the keys are no longer independent of each other.
        let is_telling = |rows: &Vec<&Cells>| {
            let ((mean, squares), is_whole) = (moments(rows), rows.iter().all(|row| number(row, subject).is_some()));
            let has_draws = !self.is_sampled() || grouped(rows.iter().copied(), &["draw"]).len() >= LEAST_DRAWS;
            is_whole && has_draws && (squares / rows.len() as f64).sqrt() > NOISE_SHARE * mean.abs()
        };
        let groups = Vec::from_iter(grouped(&self.rows, &["route", "vehicle"]).into_iter().filter(is_telling));
        let share = |key: &Key, rows: &[&Cells]| {
            let classes = self.classes(rows, &key.name, (rows.len() / MOST_CLASSES).clamp(2, MOST_CLASSES));
            let within: f64 = classes.iter().map(|class| moments(&class.rows).1).sum();
            // Random classes differ by chance too, by about this much.
            let chance = within * (classes.len() - 1) as f64 / (rows.len() - classes.len()).max(1) as f64;
            1.0 - (within + if key.is_sampled { chance } else { 0.0 }) / moments(rows).1
        };
        let mean = |key: &Key| (groups.iter().map(|rows| share(key, rows)).sum::<f64>() / groups.len() as f64).max(0.0);
        let keys = if keys.len() > 1 && !groups.is_empty() { &keys[..] } else { &[] };
        let mut shares = Vec::from_iter(keys.iter().map(|key| (key.name.as_str(), mean(key))));
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        shares
    }
}

/// With enough digits to tell it from `other`.
fn apart(value: f64, other: f64) -> String {
    let decimals = (1.0 - (value - other).abs().log10().floor()).clamp(0.0, 6.0) as usize;
    if (value - other).abs() > 0.1 * value.abs() { readable(value) } else { format!("{value:.decimals$}") }
}
