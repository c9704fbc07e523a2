//! What a page leads with: the arrival, the energy, the saving and the charging stops.

use super::shell::said;
use crate::output::number::readable;
use crate::output::summary::{energy_source, in_own_unit};
use crate::output::units::Units;
use crate::report::Summary;
use crate::trip::ChargingStop;
use crate::units::{KMH_PER_MPS, counted, place};

/// A label, a figure, and a note on it.
pub type Card = (&'static str, String, String);

/// `saving` is the third card, since what a plan is set against differs from page to page.
pub fn cards(summary: &Summary, saving: Option<Card>, units: Units) -> String {
    let cards = [arrival(summary), energy(summary)].into_iter().chain(saving).chain([charging(summary)]);
    let card = |(label, figure, note): Card| {
        format!("<div><dt>{label}<dd><b>{}</b> {}</div>\n", said(&figure, units), said(&note, units))
    };
    format!("<dl class=\"cards\">\n{}</dl>\n", String::from_iter(cards.map(card)))
}

/// Such as "4 min 20 s", "31 min" or "2 h 5 min".
pub fn duration(seconds: f64) -> String {
    match (seconds.round() as u64, (seconds / 60.0).round() as u64) {
        (seconds @ ..60, _) => format!("{seconds} s"),
        (seconds @ ..600, _) => format!("{} min {} s", seconds / 60, seconds % 60),
        (_, minutes @ ..60) => format!("{minutes} min"),
        (_, minutes) => format!("{} h {} min", minutes / 60, minutes % 60),
    }
}

/// Litres or kWh, to three digits.
pub fn amount(summary: &Summary, energy_kwh: f64) -> String {
    let (value, unit) = in_own_unit(&summary.trip.vehicle, energy_kwh);
    format!("{} {unit}", if value.abs() < 1e-3 { "0".to_owned() } else { readable(value).replace(',', "") })
}

/// Lights of unknown timing count, since a driver will meet them.
fn arrival(summary: &Summary) -> Card {
    let (trip, expected) = (summary.trip, summary.expected);
    let (time, distance) = (duration(expected.time_s), place(trip.road.distance_m()));
    let lights = match expected.lights {
        0 => String::new(),
        count => format!(", with the usual waits at {}", counted(count, "light")),
    };
    match trip.time_of_day(expected.time_s) {
        Some(arrival) => ("Arrival", arrival, format!("after {distance} in {time}{lights}")),
        None => ("Arrival", format!("in {time}"), format!("after {distance}{lights}")),
    }
}

fn energy(summary: &Summary) -> Card {
    let (trip, energy_kwh) = (summary.trip, summary.expected.energy_kwh);
    let (figure, per_100_km) = (amount(summary, energy_kwh), 1e5 * energy_kwh / trip.road.distance_m());
    match trip.vehicle.fuel {
        Some(fuel) => {
            let (litres, co2_kg) = (fuel.litres(per_100_km), fuel.co2_kg(energy_kwh));
            ("Fuel", figure, format!("of {}, {litres:.1} l/100 km, {co2_kg:.1} kg of CO₂", fuel.name()))
        }
        None => ("Energy", figure, format!("{}, {per_100_km:.1} kWh/100 km", energy_source(trip))),
    }
}

/// Against the steady driver, or else the careful one.
pub fn saving(summary: &Summary) -> Option<Card> {
    let driver = summary.steady.or(summary.careful)?;
    let saved_kwh = driver.energy_kwh - summary.drive.energy_kwh;
    let (saved, side) = (amount(summary, saved_kwh.abs()), if saved_kwh >= -5e-4 { "less" } else { "more" });
    let who = match summary.steady {
        Some(steady) => format!("a steady {:.0} km/h", steady.speed_kmh),
        None => "a careful driver".to_owned(),
    };
    let figure = driver.saving_percent(&summary.drive).map_or(saved.clone(), |percent| format!("{percent:.1} %"));
    let time = if driver.time_s < summary.drive.time_s + 0.5 { "in the same time" } else { "and sooner" };
    Some(("Saving", figure, format!("{saved} {side} than {who}, {time}")))
}

/// A vehicle with no battery gets its speeds.
fn charging(summary: &Summary) -> Card {
    let (stops, profile) = (&summary.drive.charging_stops, &summary.profile);
    let Some(end_percent) = profile.charge_percent.last() else {
        let top_kmh = KMH_PER_MPS * profile.speed_mps.iter().copied().fold(0.0, f64::max);
        let mean_kmh = KMH_PER_MPS * summary.trip.road.distance_m() / summary.expected.time_s;
        return ("Speed", format!("{mean_kmh:.0} km/h"), format!("on average, and {top_kmh:.0} km/h at most"));
    };
    let (time, end) = (stops.iter().map(ChargingStop::duration_s).sum(), format!("{end_percent:.0} %"));
    match stops.len() {
        0 => ("Charging", "no stop".to_owned(), format!("and {end} left at the end")),
        count => ("Charging", counted(count, "stop"), format!("for {}, and {end} left at the end", duration(time))),
    }
}
