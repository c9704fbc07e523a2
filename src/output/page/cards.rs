//! What a page leads with: the arrival, the energy, the saving and the charging stops.

use maud::{Markup, html};

use super::shell::said;
use crate::message::{Message, Quantity, Unit, Wording, counted, kmh, place, say};
use crate::output::terms::{energy_source, energy_unit, in_energy_unit};
use crate::report::Planned;
use crate::trip::ChargingStop;
use crate::units::KMH_PER_MPS;

pub struct Card {
    label: &'static str,
    figure: Message,
    note: Message,
}

pub fn card(label: &'static str, figure: impl Into<Message>, note: impl Into<Message>) -> Card {
    Card { label, figure: figure.into(), note: note.into() }
}

/// `saving` is the third card, since what a plan is set against differs from page to page.
pub fn cards(planned: &Planned, saving: Option<Card>, wording: &Wording) -> Markup {
    html! {
        dl.cards {
            @for card in [arrival(planned), energy(planned)].into_iter().chain(saving).chain([charging(planned)]) {
                div { dt { (card.label) } dd { b { (said(&card.figure, wording)) } " " (said(&card.note, wording)) } }
            }
        }
    }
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
pub fn amount(planned: &Planned, energy_kwh: f64) -> Quantity {
    energy_unit(&planned.trip.vehicle).to_digits(in_energy_unit(&planned.trip.vehicle, energy_kwh), 3)
}

/// Lights of unknown timing count, since a driver will meet them.
fn arrival(planned: &Planned) -> Card {
    let (trip, expected) = (&planned.trip, planned.expected);
    let (time, distance) = (duration(expected.time_s), place(trip.road.distance_m()));
    let lights = match expected.lights {
        0 => String::new(),
        count => format!(", with the usual waits at {}", counted(count, "light")),
    };
    match trip.time_of_day(expected.time_s) {
        Some(arrival) => card("Arrival", arrival, say!("after {} in {time}{lights}", distance)),
        None => card("Arrival", format!("in {time}"), say!("after {}{lights}", distance)),
    }
}

fn energy(planned: &Planned) -> Card {
    let (trip, energy_kwh) = (&planned.trip, planned.expected.energy_kwh);
    let figure = say!("{}", amount(planned, energy_kwh));
    let per_100_km = 1e5 * energy_kwh / trip.road.distance_m();
    let Some(fuel) = trip.vehicle.fuel else {
        let source = energy_source(trip.vehicle.energy_basis());
        return card("Energy", figure, say!("{source}, {}", Unit::KwhPer100Km.of(per_100_km, 1)));
    };
    let thirst = Unit::LitresPer100Km.of(fuel.litres(per_100_km), 1);
    card("Fuel", figure, say!("of {fuel}, {}, {} of CO₂", thirst, Unit::Kilogram.of(fuel.co2_kg(energy_kwh), 1)))
}

/// Against the steady driver, or else the careful one.
pub fn saving(planned: &Planned) -> Option<Card> {
    let driver = planned.steady.or(planned.careful)?;
    let saved_kwh = driver.energy_kwh - planned.drive.energy_kwh;
    let (saved, side) = (amount(planned, saved_kwh.abs()), if saved_kwh >= -5e-4 { "less" } else { "more" });
    let who = planned.steady.map_or(say!("a careful driver"), |steady| say!("a steady {}", kmh(steady.speed_kmh)));
    let figure = driver.saving_percent(&planned.drive).map_or(say!("{}", saved), |percent| say!("{percent:.1} %"));
    let time = if driver.time_s < planned.drive.time_s + 0.5 { "in the same time" } else { "and sooner" };
    Some(card("Saving", figure, say!("{} {side} than {}, {time}", saved, who)))
}

/// A vehicle with no battery gets its speeds.
fn charging(planned: &Planned) -> Card {
    let (stops, profile) = (&planned.drive.charging_stops, &planned.profile);
    let Some(end_percent) = profile.charge_percent.last() else {
        let top_kmh = KMH_PER_MPS * profile.speed_mps.iter().copied().fold(0.0, f64::max);
        let mean_kmh = KMH_PER_MPS * planned.trip.road.distance_m() / planned.expected.time_s;
        return card("Speed", say!("{}", kmh(mean_kmh)), say!("on average, and {} at most", kmh(top_kmh)));
    };
    let time = duration(stops.iter().map(ChargingStop::duration_s).sum());
    let left = format!("and {end_percent:.0} % left at the end");
    match stops.len() {
        0 => card("Charging", "no stop", left),
        count => card("Charging", counted(count, "stop"), format!("for {time}, {left}")),
    }
}
