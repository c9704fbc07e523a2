//! A plan in words, for people.

use crate::report::{Summary, basis_of, energy_basis};
use crate::route::{ControlKind, LimitSource, Road};
use crate::trip::{Baseline, Breakdown, ChargingStop, Expected, Trip};
use crate::units::{KMH_PER_MPS, clock, counted, place};
use crate::vehicle::climate::MILD_C;
use crate::vehicle::{Fuel, Style, Vehicle};

/// At a greater λ, in s/J, a kWh is worth days.
const ONLY_ENERGY_LAMBDA: f64 = 0.1;

impl Summary<'_> {
    /// Labelled lines in people's units.
    pub fn lines(&self) -> Vec<(&'static str, String)> {
        let (road, drive) = (self.trip.road, &self.drive);
        let km = road.distance_m() / 1000.0;
        let top_kmh = KMH_PER_MPS * self.profile.speed_mps.iter().copied().fold(0.0, f64::max);
        let parts = [
            (road.waiting_s(), "waiting"),
            (drive.crossings.iter().map(|own| own.wait_s.round()).sum(), "at red lights"),
            (drive.charging_stops.iter().map(ChargingStop::delay_s).sum(), "at chargers"),
        ];
        let parts = Vec::from_iter(
            parts
                .iter()
                .filter(|(time_s, _)| *time_s > 0.0)
                .map(|(time_s, words)| format!("{} {words}", clock(*time_s))),
        );
        let waiting = if parts.is_empty() { String::new() } else { format!(", of which {}", parts.join(" and ")) };
        let mut lines = vec![
            ("Distance", format!("{km:.2} km, {:.0} m up and {:.0} m down", road.climb_m(), road.descent_m())),
            ("Time", format!("{} (h:mm:ss){waiting}", clock(drive.time_s))),
            ("Speed", format!("{:.0} km/h on average, {top_kmh:.0} km/h at most", 3600.0 * km / drive.time_s)),
        ];
        if let [Some(departure), Some(arrival)] = [0.0, drive.time_s].map(|own| self.trip.time_of_day(own)) {
            lines.insert(1, ("Arrival", format!("{arrival}, leaving at {departure}")));
        }
        lines.extend(energy_lines(&self.trip.vehicle, drive.energy_kwh, km));
        if self.expected.lights > 0 {
            let Expected { lights, time_s, energy_kwh } = self.expected;
            let text = format!(
                "{} and {} on average, with {} of unknown timing; the time and the energy below find {} green",
                clock(time_s),
                self.amount(energy_kwh),
                counted(lights, "light"),
                if lights == 1 { "it" } else { "them all" }
            );
            lines.insert(usize::from(self.trip.options.style != Style::Calm), ("Expect", text));
        }
        lines.push(("Spent on", describe_parts(&self.breakdown)));
        if let Some(temperature_c) = self.trip.options.temperature_c.filter(|_| self.cabin_kwh() > 0.0) {
            let (work, power_kw) =
                (if temperature_c < MILD_C { "heating" } else { "cooling" }, self.trip.cabin_power_w() / 1000.0);
            let cabin_kwh = kwh(self.cabin_kwh());
            lines.push((
                "Cabin",
                format!("{work} at {temperature_c} °C takes {power_kw:.1} kW, or {cabin_kwh} kWh of the auxiliaries"),
            ));
        }
        if let (Some(first), Some(last)) = (self.profile.charge_percent.first(), self.profile.charge_percent.last()) {
            let lowest = self.profile.charge_percent.iter().copied().fold(100.0, f64::min);
            lines.push((
                "Battery",
                format!("{first:.0} % at the start, {last:.0} % at the end, {lowest:.0} % at its lowest"),
            ));
        }
        if let Some(battery_kwh) = self.trip.unheeded_battery_kwh {
            let shortage = drive.findings.iter().find(|finding| finding.kind == "battery_would_not_last");
            let verdict = match shortage.and_then(|finding| finding.distance_m) {
                Some(at_m) => format!("would not last: it is down to its reserve at {}", place(at_m)),
                None => "would last".to_owned(),
            };
            lines.push(("Battery", format!("not planned for; a full one of {battery_kwh} kWh {verdict}")));
        }
        for (index, stop) in drive.charging_stops.iter().enumerate() {
            let ChargingStop { power_kw, arrival_percent, departure_percent, charged_kwh, .. } = stop;
            let (at, time) = (place(stop.distance_m), clock(stop.duration_s()));
            let overlap = match stop.overlap_s {
                0.0 => String::new(),
                _ if stop.delay_s() < 0.5 => ", all within the break".to_owned(),
                overlap_s => format!(", of which {} within the break", clock(overlap_s)),
            };
            let station = self.trip.station_name(stop).map_or(String::new(), |name| format!(", {name},"));
            let detour = if stop.detour_m < 100.0 {
                String::new()
            } else {
                format!(", with {} more to drive", place(stop.detour_m))
            };
            let text = format!(
                "at {at}{station} on {power_kw} kW, from {arrival_percent:.0} to {departure_percent:.0} %: {charged_kwh:.1} kWh in {time}{overlap}{detour}"
            );
            lines.push((if index == 0 { "Charging" } else { "" }, text));
        }
        if let Some(steady) = self.steady {
            let (saving, arrival) = (self.saving(steady), self.arrival(steady));
            lines.push(("Saving", format!("{saving} than a steady {:.0} km/h that {arrival}", steady.speed_kmh)));
        }
        if let Some(careful) = self.careful {
            let (saving, arrival, ahead_s) =
                (self.saving(careful), self.arrival(careful), careful.look_ahead_s.unwrap_or(0.0));
            let label = if self.steady.is_some() { "" } else { "Saving" };
            let habit = format!("lifts off {ahead_s:.0} s ahead of bends and limits");
            lines.push((label, format!("{saving} than a careful driver who {habit}, and {arrival}")));
        }
        if let Some(advised) = self.advised {
            let (time, energy) = (clock(advised.time_s), self.amount(advised.energy_kwh));
            lines.push(("Followed", format!("a modelled driver with only the advice takes {time}, and {energy}")));
        }
        if let Some(recorded) = self.recorded {
            let saving = self.saving(recorded);
            lines.push((
                "File's times",
                format!(
                    "{saving} than this vehicle on the drive timed in the file, which took {}, of which {} moving",
                    clock(recorded.time_s),
                    clock(recorded.moving_time_s.unwrap_or(recorded.time_s))
                ),
            ));
        }
        lines.push(("Assumed", assumptions(self.trip)));
        lines.extend(map_lines(self.trip));
        lines.push(("Trade", describe_trade(drive.lambda, self.trip.vehicle.fuel)));
        lines.push(("Proof", self.proof()));
        lines
    }

    /// Litres for an engine, and else kWh.
    pub(super) fn amount(&self, energy_kwh: f64) -> String {
        amount(&self.trip.vehicle, energy_kwh)
    }

    fn arrival(&self, driver: Baseline) -> String {
        let stops = match driver.charging_stops.filter(|&count| count + self.drive.charging_stops.len() > 0) {
            None => String::new(),
            Some(1) => " with 1 charging stop".to_owned(),
            Some(count) => format!(" with {count} charging stops"),
        };
        match driver.time_s - self.drive.time_s {
            late_s if late_s < 0.5 => format!("arrives at the same time{stops}"),
            late_s => format!("arrives {} later{stops}", clock(late_s)),
        }
    }

    fn saving(&self, baseline: Baseline) -> String {
        let saved_kwh = baseline.energy_kwh - self.drive.energy_kwh;
        let share =
            baseline.saving_percent(&self.drive).map_or(String::new(), |percent| format!(" ({:.1} %)", percent.abs()));
        format!("{}{share} {}", self.amount(saved_kwh.abs()), if saved_kwh >= -5e-4 { "less" } else { "more" })
    }
}

/// Litres for an engine, and else kWh, with that unit.
pub fn in_own_unit(vehicle: &Vehicle, energy_kwh: f64) -> (f64, &'static str) {
    vehicle.fuel.map_or((energy_kwh, "kWh"), |fuel| (fuel.litres(energy_kwh), "l"))
}

/// The same in words.
pub fn amount(vehicle: &Vehicle, energy_kwh: f64) -> String {
    let (value, unit) = in_own_unit(vehicle, energy_kwh);
    format!("{} {unit}", kwh(value))
}

/// An engine's litres come first.
pub fn energy_lines(vehicle: &Vehicle, energy_kwh: f64, km: f64) -> Vec<(&'static str, String)> {
    let source = source_of(basis_of(vehicle));
    let energy = format!("{} kWh {source}, {:.1} kWh/100 km", kwh(energy_kwh), 100.0 * energy_kwh / km);
    let fuel = vehicle.fuel.map(|fuel| ("Fuel", describe_fuel(fuel, energy_kwh, km)));
    fuel.into_iter().chain([("Energy", energy)]).collect()
}

/// Such as "1 toll booth, 7 traffic lights".
fn count_controls(road: &Road) -> Option<String> {
    let mut kinds = Vec::from_iter(road.controls().map(|control| control.kind));
    kinds.sort_unstable();
    let counted =
        |same: &[ControlKind]| format!("{} {}{}", same.len(), same[0].words(), if same.len() > 1 { "s" } else { "" });
    (!kinds.is_empty()).then(|| Vec::from_iter(kinds.chunk_by(|a, b| a == b).map(counted)).join(", "))
}

/// The vehicle and the weather that the figures are for.
fn assumptions(trip: &Trip) -> String {
    let (vehicle, options) = (&trip.vehicle, &trip.options);
    let which = if options.is_vehicle_assumed { "the default vehicle, " } else { "" };
    let temperature_c = options.temperature_c.unwrap_or(MILD_C);
    let cabin = if options.temperature_c.is_none() { " with no heating or cooling" } else { "" };
    let wind = options.wind.map_or("no wind".to_owned(), |wind| wind.described());
    format!("{which}{} at {:.0} kg; {temperature_c} °C{cabin}; {wind}; no traffic", vehicle.name, vehicle.mass_kg)
}

/// What stands on the road, where the limits come from, and whose data it is.
pub fn map_lines(trip: &Trip) -> Vec<(&'static str, String)> {
    let mut lines = Vec::from_iter(count_controls(trip.road).map(|counts| ("On the road", counts)));
    let assumed =
        if trip.road.is_mapped { "assumed from the law" } else { "assumed as out of town: the signs may allow less" };
    let sources = LimitSource::ALL.map(Some).into_iter().chain([None]);
    let words = ["given", "from the file", "tagged in the map", assumed, "with none"];
    let shares = sources.map(|source| trip.limits.share(source)).zip(words).filter(|(share, _)| *share > 0.0);
    let parts = Vec::from_iter(shares.map(|(share, words)| match share {
        1.0 => format!("all {words}"),
        _ => format!("{:.1} % {words}", 100.0 * share),
    }));
    let known = || trip.limits.kmh.iter().copied().filter(|kmh| kmh.is_finite());
    let limits = match known().reduce(f64::min).zip(known().reduce(f64::max)) {
        None => "none".to_owned(),
        Some((lowest, highest)) if lowest == highest => format!("{lowest:.0} km/h, {}", parts.join(", ")),
        Some((lowest, highest)) => format!("{lowest:.0} km/h to {highest:.0} km/h, {}", parts.join(", ")),
    };
    lines.push(("Limits", limits));
    lines.extend(trip.road.credit().map(|credit| ("Credit", credit.to_owned())));
    lines
}

/// A figure's subtitle, with the credit that its road needs.
pub fn credited(subtitle: String, road: &Road) -> String {
    road.credit().into_iter().fold(subtitle, |subtitle, credit| format!("{subtitle}. {credit}"))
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
    format!("{road}: {}, {} style", Vehicle::title_of(&trip.vehicle.name), trip.options.style.name())
}

pub fn energy_source(trip: &Trip) -> &'static str {
    source_of(energy_basis(trip))
}

/// The words that follow "kWh" for an energy basis.
pub fn source_of(basis: &str) -> &'static str {
    match basis {
        "fuel" => "of fuel",
        "battery" => "from the battery",
        _ => "at the wheels",
    }
}

fn describe_fuel(fuel: Fuel, energy_kwh: f64, km: f64) -> String {
    let (litres, co2_kg) = (fuel.litres(energy_kwh), fuel.co2_kg(energy_kwh));
    format!("{litres:.2} l of {}, {:.1} l/100 km, {co2_kg:.2} kg of CO₂", fuel.name(), 100.0 * litres / km)
}

pub fn describe_parts(breakdown: &Breakdown) -> String {
    let parts = breakdown.parts().filter(|&(_, part_kwh)| part_kwh.abs() > 1e-12);
    let parts: Vec<String> = parts.map(|(name, part_kwh)| format!("{name} {}", kwh(part_kwh))).collect();
    format!("{} kWh", parts.join(", "))
}

pub fn kwh(value: f64) -> String {
    let decimals = if value.abs() < 10.0 { 3 } else { 1 };
    format!("{:.decimals$}", if value.abs() < 5e-4 { 0.0 } else { value })
}

/// λ with three significant digits at most, such as `5e-4`.
pub fn short_lambda(lambda: f64) -> String {
    let rounded: f64 = format!("{lambda:.2e}").parse().unwrap_or(lambda);
    if rounded == 0.0 || rounded >= 0.01 { format!("{rounded}") } else { format!("{rounded:e}") }
}

fn describe_trade(lambda: f64, fuel: Option<Fuel>) -> String {
    let minutes_per_kwh = lambda * 3.6e6 / 60.0;
    let trade = match fuel {
        _ if lambda == 0.0 => return "as fast as the limits allow (λ = 0)".to_owned(),
        _ if lambda > ONLY_ENERGY_LAMBDA => "time hardly counts beside the energy".to_owned(),
        Some(fuel) => format!("saving 1 l is worth {:.1} minutes", minutes_per_kwh / fuel.litres(1.0)),
        None => format!("saving a kWh is worth {minutes_per_kwh:.1} minutes"),
    };
    format!("{trade} (λ = {} s/J)", short_lambda(lambda))
}
