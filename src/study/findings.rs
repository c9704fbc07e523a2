//! What a study of plans shows, in sentences.

use super::key::{quantity, words};
use super::plan_table::{PlanTable, grouped, number, text};
use super::statistics::{band, sorted};
use crate::message::counted;
use crate::output::number::readable;
use crate::output::terms::energy_source;

/// With more routes and vehicles than this, the table has to speak for them.
const MOST_SENTENCES: usize = 6;
const MOST_KEYS_NAMED: usize = 4;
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
            let (Some(&least), Some(&most)) = (values.first(), values.last()) else { continue };
            let basis = text(rows[0], "energy_basis").parse().ok().filter(|_| symbol.starts_with("kWh"));
            let unit = format!(" {symbol} {}", basis.map_or("", energy_source));
            let [low, median, high] = band(values.iter().copied()).map(readable);
            let (unit, plans) = (unit.trim_end(), counted(values.len(), "plan"));
            let spread = match self.keys.iter().any(|key| key.is_sampled) {
                true => format!("{median}{unit} at the median of {plans}, and {low} to {high} in nine of ten"),
                false if least == most => format!("{median}{unit}"),
                false => format!("{} to {}{unit} over {plans}", apart(least, most), apart(most, least)),
            };
            let [route, vehicle] = ["route", "vehicle"].map(|column| words(column, &rows[0][column]));
            sentences.push(format!("On {route} with the {vehicle}, {name} is {spread}."));
        }
        let others = groups.len().saturating_sub(MOST_SENTENCES);
        sentences
            .extend((others > 0).then(|| format!("The summary has {others} more pairs of a route and a vehicle.")));
        let named = |(key, share): &(&str, f64)| format!("{} {:.0} %", quantity(key).0, 100.0 * share);
        let shares = Vec::from_iter(self.sensitivities().iter().take(MOST_KEYS_NAMED).map(named)).join(", ");
        let explained = format!("For one route and vehicle, these explain most of the variance of {name}: {shares}.");
        sentences.into_iter().chain((!shares.is_empty()).then_some(explained)).collect()
    }

    /// For each key, the share of the subject's variance within a route and a vehicle that it explains alone: its
    /// correlation ratio, which estimates Sobol's first-order index. The greatest comes first. None with under two keys.
    pub(super) fn sensitivities(&self) -> Vec<(&str, f64)> {
        let subject = self.subject();
        let keys = Vec::from_iter(
            self.keys.iter().filter(|key| key.is_varied && key.name != "vehicle" && key.name != subject),
        );
        let known = self.planned().into_iter().filter(|row| number(row, subject).is_some());
        let (mut between, mut total) = (vec![0.0; keys.len()], 0.0);
        for rows in grouped(known, &["route", "vehicle"]) {
            // The sum of squares about the mean.
            let squares = |rows: &[&super::key::Cells]| {
                let values = || rows.iter().filter_map(|row| number(row, subject));
                let mean = values().sum::<f64>() / rows.len() as f64;
                values().map(|value| (value - mean).powi(2)).sum::<f64>()
            };
            total += squares(&rows);
            for (key, between) in keys.iter().zip(&mut between) {
                let classes = self.classes(&rows, &key.name, (rows.len() / MOST_CLASSES).clamp(2, MOST_CLASSES));
                let within: f64 = classes.iter().map(|class| squares(&class.rows)).sum();
                // Random classes differ by chance too, by about this much.
                let chance = within * (classes.len() - 1) as f64 / (rows.len() - classes.len()).max(1) as f64;
                *between += squares(&rows) - within - if key.is_sampled { chance } else { 0.0 };
            }
        }
        let shares = keys.iter().zip(between).map(|(key, between)| (key.name.as_str(), (between / total).max(0.0)));
        let mut shares = Vec::from_iter(shares.filter(|_| keys.len() > 1 && total > 0.0));
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        shares
    }
}

/// With enough digits to tell it from `other`.
fn apart(value: f64, other: f64) -> String {
    let decimals = (1.0 - (value - other).abs().log10().floor()).clamp(0.0, 6.0) as usize;
    if (value - other).abs() > 0.1 * value.abs() { readable(value) } else { format!("{value:.decimals$}") }
}
