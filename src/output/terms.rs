//! How summaries, pages and figures speak of energy, roads and vehicles.

use super::terminal::{Line, line};
use crate::message::{Message, Quantity, Unit, kmh, say};
use crate::options::ControlKind;
use crate::route::{LimitSource, Road};
use crate::trip::{Breakdown, Trip};
use crate::units::to_digits;
use crate::vehicle::{EnergyBasis, Vehicle};

/// Litres for an engine, and else kWh.
pub fn energy_unit(vehicle: &Vehicle) -> Unit {
    if vehicle.fuel.is_some() { Unit::Litre } else { Unit::Kwh }
}

/// In the [`energy_unit`].
pub fn in_energy_unit(vehicle: &Vehicle, energy_kwh: f64) -> f64 {
    vehicle.fuel.map_or(energy_kwh, |fuel| fuel.litres(energy_kwh))
}

/// The same in words.
pub fn amount(vehicle: &Vehicle, energy_kwh: f64) -> Quantity {
    let value = in_energy_unit(vehicle, energy_kwh);
    energy_unit(vehicle).of(if value.abs() < 5e-4 { 0.0 } else { value }, decimals_of(value))
}

/// An energy with no unit, to as many decimals as are of use.
pub fn kwh(value: f64) -> String {
    format!("{:.*}", decimals_of(value), if value.abs() < 5e-4 { 0.0 } else { value })
}

fn decimals_of(energy: f64) -> usize {
    if energy.abs() < 10.0 { 3 } else { 1 }
}

/// An engine's litres come first.
pub fn energy_lines(vehicle: &Vehicle, energy_kwh: f64, km: f64) -> Vec<Line> {
    let fuel = vehicle.fuel.map(|fuel| {
        let litres = fuel.litres(energy_kwh);
        let thirst = Unit::LitresPer100Km.of(100.0 * litres / km, 1);
        let co2 = Unit::Kilogram.of(fuel.co2_kg(energy_kwh), 2);
        line("Fuel", say!("{} of {fuel}, {}, {} of CO₂", Unit::Litre.of(litres, 2), thirst, co2))
    });
    let thirst = Unit::KwhPer100Km.of(100.0 * energy_kwh / km, 1);
    let energy = say!("{} kWh {}, {}", kwh(energy_kwh), energy_source(vehicle.energy_basis()), thirst);
    fuel.into_iter().chain([line("Energy", energy)]).collect()
}

/// The words that follow "kWh".
pub fn energy_source(basis: EnergyBasis) -> &'static str {
    match basis {
        EnergyBasis::Fuel => "of fuel",
        EnergyBasis::Battery => "from the battery",
        EnergyBasis::Wheels => "at the wheels",
    }
}

pub fn describe_parts(breakdown: &Breakdown) -> String {
    let parts = breakdown.parts().filter(|&(_, part_kwh)| part_kwh.abs() > 1e-12);
    let parts: Vec<String> = parts.map(|(name, part_kwh)| format!("{name} {}", kwh(part_kwh))).collect();
    format!("{} kWh", parts.join(", "))
}

/// λ with three significant digits at most, such as `5e-4`.
pub fn short_lambda(lambda: f64) -> String {
    let rounded = to_digits(lambda, 3);
    if rounded == 0.0 || rounded >= 0.01 { format!("{rounded}") } else { format!("{rounded:e}") }
}

/// What stands on the road, where the limits come from, and whose data it is.
pub fn road_lines(trip: &Trip) -> Vec<Line> {
    let controls = count_controls(&trip.road).map(|counts| line("On the road", counts));
    let credit = trip.road.credit().map(|credit| line("Credit", credit));
    controls.into_iter().chain([line("Limits", describe_limits(trip))]).chain(credit).collect()
}

/// Such as "1 toll booth, 7 traffic lights".
fn count_controls(road: &Road) -> Option<String> {
    let mut kinds = Vec::from_iter(road.controls().map(|control| control.kind));
    kinds.sort_unstable();
    let counted =
        |same: &[ControlKind]| format!("{} {}{}", same.len(), same[0].words(), if same.len() > 1 { "s" } else { "" });
    (!kinds.is_empty()).then(|| Vec::from_iter(kinds.chunk_by(|a, b| a == b).map(counted)).join(", "))
}

pub fn describe_limits(trip: &Trip) -> Message {
    let part = |source: Option<LimitSource>| {
        let words = match source {
            Some(LimitSource::Given) => "given",
            Some(LimitSource::File) => "from the file",
            Some(LimitSource::Tagged) => "tagged in the map",
            Some(LimitSource::Assumed) if trip.road.is_mapped => "assumed from the law",
            Some(LimitSource::Assumed) => "assumed as out of town: the signs may allow less",
            None => "with none",
        };
        match trip.limits.share(source) {
            0.0 => None,
            1.0 => Some(format!("all {words}")),
            share => Some(format!("{:.1} % {words}", 100.0 * share)),
        }
    };
    let parts = Vec::from_iter(LimitSource::ALL.map(Some).into_iter().chain([None]).filter_map(part)).join(", ");
    let known = || trip.limits.kmh.iter().copied().filter(|kmh| kmh.is_finite());
    match known().reduce(f64::min).zip(known().reduce(f64::max)) {
        None => say!("none"),
        Some((lowest, highest)) if lowest == highest => say!("{}, {parts}", kmh(lowest)),
        Some((lowest, highest)) => say!("{} to {}, {parts}", kmh(lowest), kmh(highest)),
    }
}

/// The road's name, and whether it is modelled.
pub fn road_title(name: &str, modelled: bool) -> String {
    if modelled && !name.to_lowercase().contains("modelled") {
        format!("{name} (modelled road)")
    } else {
        name.to_owned()
    }
}

pub fn trip_title(trip: &Trip) -> String {
    let road = road_title(&trip.road.name, trip.road.modelled);
    format!("{road}: {}, {} style", Vehicle::title_of(&trip.vehicle.name), trip.options.style())
}
