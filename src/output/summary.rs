//! A plan in words, for people.

use super::terminal::{Line, labelled, line, titled};
use super::terms::{amount, describe_parts, energy_lines, kwh, road_lines, short_lambda, trip_title};
use crate::explain::{Advice, Baseline, Cue};
use crate::message::{Message, Quantity, Unit, Wording, clock, counted, kmh, metres, place, say};
use crate::report::Planned;
use crate::trip::{ChargingStop, Expected};
use crate::units::KMH_PER_MPS;
use crate::vehicle::Style;
use crate::vehicle::climate::MILD_C;

/// At a greater λ, in s/J, a kWh is worth days.
const ONLY_ENERGY_LAMBDA: f64 = 0.1;
/// A summary shows this many lines of advice and the stops after them, unless all are asked for.
const ADVICE_SHOWN: usize = 15;

/// What a summary has beside its figures.
#[derive(Debug, Clone, Copy)]
pub struct Detail {
    pub has_all_advice: bool,
    pub has_cues: bool,
    /// Where the advice is that is not shown.
    pub rest_of_advice: &'static str,
}

impl Planned {
    pub(crate) fn text_with(&self, detail: Detail, wording: &Wording) -> String {
        let figures = self.lines();
        let (leading, figures) = figures.split_at(usize::from(self.leads_with_expectation()));
        let cue = |cue: &Cue| cue.road.iter().fold(cue.message.clone(), |text, road| say!("{}, on {road}", text));
        let cues = labelled("Cues", self.cues.iter().filter(|_| detail.has_cues).map(cue));
        titled(&trip_title(&self.trip), &[leading, &self.advice_lines(detail), figures, &cues].concat(), wording)
    }

    /// Only a calm plan is one to drive by, so the advice of another shows only if all of it is asked for.
    pub(crate) fn advice_lines(&self, detail: Detail) -> Vec<Line> {
        if self.trip.options.style() != Style::Calm && !detail.has_all_advice {
            return Vec::new();
        }
        let text = |advice: &Advice| {
            let time = self.trip.time_of_day(advice.time_s).map_or(String::new(), |time| format!("{time}, "));
            let road = advice.road.as_ref().map_or(String::new(), |road| format!(", {road}"));
            say!("at {time}{}{road}: {}", place(advice.distance_m), advice.message)
        };
        let first = if detail.has_all_advice { self.advice.len() } else { self.advice.len().min(ADVICE_SHOWN) };
        let (first, rest) = self.advice.split_at(first);
        let stops = Vec::from_iter(rest.iter().filter(|line| line.is_a_stop()));
        let more = (stops.len() < rest.len()).then(|| {
            let more = say!("and {} more: see {}", rest.len() - stops.len(), detail.rest_of_advice);
            if stops.is_empty() { more } else { say!("{}. Among them are these stops:", more) }
        });
        let lines = first.iter().map(text).chain(more).chain(stops.into_iter().map(text));
        [labelled("Advice", lines), labelled("All along", self.habits.iter().cloned())].concat()
    }

    /// Somebody who drives the plan will meet the lights, so what to expect comes first.
    fn leads_with_expectation(&self) -> bool {
        self.expected.lights > 0 && self.trip.options.style() == Style::Calm
    }

    /// All of its figures.
    pub(crate) fn lines(&self) -> Vec<Line> {
        let (trip, drive) = (&self.trip, &self.drive);
        let km = trip.road.distance_m() / 1000.0;
        let top_kmh = KMH_PER_MPS * self.profile.speed_mps.iter().copied().fold(0.0, f64::max);
        let (up, down) = (metres(trip.road.climb_m()), metres(trip.road.descent_m()));
        let mut lines = vec![line("Distance", say!("{}, {} up and {} down", Unit::Kilometre.of(km, 2), up, down))];
        if let [Some(departure), Some(arrival)] = [0.0, drive.time_s].map(|after_s| trip.time_of_day(after_s)) {
            lines.push(line("Arrival", format!("{arrival}, leaving at {departure}")));
        }
        lines.push(line("Time", format!("{} (h:mm:ss){}", clock(drive.time_s), self.standing())));
        lines.push(line("Speed", say!("{} on average, {} at most", kmh(3600.0 * km / drive.time_s), kmh(top_kmh))));
        lines.extend(energy_lines(&trip.vehicle, drive.energy_kwh, km));
        if self.expected.lights > 0 {
            lines.insert(usize::from(!self.leads_with_expectation()), line("Expect", self.expectation()));
        }
        lines.push(line("Spent on", describe_parts(&self.breakdown)));
        lines.extend(self.cabin().map(|text| line("Cabin", text)));
        lines.extend(self.battery().map(|text| line("Battery", text)));
        lines.extend(labelled("Charging", drive.charging_stops.iter().map(|stop| self.charging(stop))));
        lines.extend(self.comparisons());
        lines.push(line("Assumed", self.assumptions()));
        lines.extend(road_lines(trip));
        lines.extend([line("Trade", self.trade()), line("Proof", self.proof())]);
        lines
    }

    /// Such as ", of which 0:05:00 waiting".
    fn standing(&self) -> String {
        let parts = [
            (self.trip.road.waiting_s(), "waiting"),
            (self.drive.crossings.iter().map(|crossing| crossing.wait_s.round()).sum(), "at red lights"),
            (self.drive.charging_stops.iter().map(ChargingStop::delay_s).sum(), "at chargers"),
        ];
        let parts = parts.iter().filter(|(time_s, _)| *time_s > 0.0);
        let parts = Vec::from_iter(parts.map(|(time_s, words)| format!("{} {words}", clock(*time_s))));
        if parts.is_empty() { String::new() } else { format!(", of which {}", parts.join(" and ")) }
    }

    fn expectation(&self) -> Message {
        let Expected { lights, time_s, energy_kwh } = self.expected;
        say!(
            "{} and {} on average, with {} of unknown timing; the time and the energy below find {} green",
            clock(time_s),
            self.amount(energy_kwh),
            counted(lights, "light"),
            if lights == 1 { "it" } else { "them all" }
        )
    }

    fn cabin(&self) -> Option<Message> {
        let temperature_c = self.trip.options.temperature_c.filter(|_| self.cabin_kwh() > 0.0)?;
        let work = if temperature_c < MILD_C { "heating" } else { "cooling" };
        let (power_kw, cabin_kwh) = (self.trip.cabin_power_w() / 1000.0, kwh(self.cabin_kwh()));
        let temperature = Unit::Celsius.given(temperature_c);
        Some(say!("{work} at {} takes {power_kw:.1} kW, or {cabin_kwh} kWh of the auxiliaries", temperature))
    }

    fn battery(&self) -> Option<Message> {
        if let Some(battery_kwh) = self.trip.unheeded_battery_kwh {
            let verdict = match self.trip.runs_down_at_m(&self.drive.w) {
                Some(at_m) => say!("would not last: it is down to its reserve at {}", place(at_m)),
                None => say!("would last"),
            };
            return Some(say!("not planned for; a full one of {battery_kwh} kWh {}", verdict));
        }
        let charges = &self.profile.charge_percent;
        let (first, last, lowest) = (charges.first()?, charges.last()?, charges.iter().copied().fold(100.0, f64::min));
        Some(say!("{first:.0} % at the start, {last:.0} % at the end, {lowest:.0} % at its lowest"))
    }

    fn charging(&self, stop: &ChargingStop) -> Message {
        let ChargingStop { power_kw, arrival_percent: from, departure_percent: to, charged_kwh, .. } = stop;
        let station = self.trip.station_name(stop).map_or(String::new(), |name| format!(", {name},"));
        let overlap = match stop.overlap_s {
            0.0 => String::new(),
            _ if stop.delay_s() < 0.5 => ", all within the break".to_owned(),
            overlap_s => format!(", of which {} within the break", clock(overlap_s)),
        };
        let detour = (stop.detour_m >= 100.0).then(|| say!(", with {} more to drive", place(stop.detour_m)));
        say!(
            "at {}{station} on {power_kw} kW, from {from:.0} to {to:.0} %: {charged_kwh:.1} kWh in {}{overlap}{}",
            place(stop.distance_m),
            clock(stop.duration_s()),
            detour.unwrap_or_default()
        )
    }

    /// The plan against the other drivers.
    fn comparisons(&self) -> Vec<Line> {
        let steady = self.steady.map(|driver| {
            say!("{} than a steady {} that {}", self.saving(driver), kmh(driver.speed_kmh), self.arrival(driver))
        });
        let careful = self.careful.map(|driver| {
            let habit = format!("lifts off {:.0} s ahead of bends and limits", driver.look_ahead_s.unwrap_or(0.0));
            say!("{} than a careful driver who {habit}, and {}", self.saving(driver), self.arrival(driver))
        });
        let mut lines = labelled("Saving", steady.into_iter().chain(careful));
        lines.extend(self.advised.map(|driver| {
            let (time, energy) = (clock(driver.time_s), self.amount(driver.energy_kwh));
            let reserve = match driver.above_reserve_kwh {
                Some(above_kwh) if above_kwh < -5e-4 => {
                    format!(", which is {} kWh more than the battery can spare", kwh(-above_kwh))
                }
                _ => String::new(),
            };
            line("Followed", say!("a modelled driver with only the advice takes {time}, and {}{reserve}", energy))
        }));
        lines.extend(self.recorded.map(|drive| {
            let (time, moving) = (clock(drive.time_s), clock(drive.moving_time_s.unwrap_or(drive.time_s)));
            let which = format!("the drive timed in the file, which took {time}, of which {moving} moving");
            line("File's times", say!("{} than this vehicle on {which}", self.saving(drive)))
        }));
        lines
    }

    fn amount(&self, energy_kwh: f64) -> Quantity {
        amount(&self.trip.vehicle, energy_kwh)
    }

    fn arrival(&self, driver: Baseline) -> String {
        let stops = driver.charging_stops.filter(|&count| count + self.drive.charging_stops.len() > 0);
        let stops = stops.map_or(String::new(), |count| format!(" with {}", counted(count, "charging stop")));
        match driver.time_s - self.drive.time_s {
            late_s if late_s < 0.5 => format!("arrives at the same time{stops}"),
            late_s => format!("arrives {} later{stops}", clock(late_s)),
        }
    }

    fn saving(&self, baseline: Baseline) -> Message {
        let saved_kwh = baseline.energy_kwh - self.drive.energy_kwh;
        let share =
            baseline.saving_percent(&self.drive).map_or(String::new(), |percent| format!(" ({:.1} %)", percent.abs()));
        say!("{}{share} {}", self.amount(saved_kwh.abs()), if saved_kwh >= -5e-4 { "less" } else { "more" })
    }

    /// The vehicle and the weather that the figures are for.
    fn assumptions(&self) -> Message {
        let (vehicle, options) = (&self.trip.vehicle, &self.trip.options);
        let which = if self.trip.leeway.is_vehicle_assumed { "the default vehicle, " } else { "" };
        let mass = Unit::Kilogram.of(vehicle.mass_kg, 0);
        let temperature = Unit::Celsius.given(options.temperature_c.unwrap_or(MILD_C));
        let cabin = if options.temperature_c.is_none() { " with no heating or cooling" } else { "" };
        let wind = options.wind.map_or(say!("no wind"), |wind| wind.described());
        say!("{which}{} at {}; {}{cabin}; {}; no traffic", vehicle.name, mass, temperature, wind)
    }

    fn trade(&self) -> Message {
        let lambda = self.drive.lambda;
        let minutes_per_kwh = lambda * 3.6e6 / 60.0;
        let trade = match self.trip.vehicle.fuel {
            _ if lambda == 0.0 => return say!("as fast as the limits allow (λ = 0)"),
            _ if lambda > ONLY_ENERGY_LAMBDA => say!("time hardly counts beside the energy"),
            Some(fuel) => {
                say!("saving fuel is worth {}", Unit::MinutesPerLitre.of(minutes_per_kwh / fuel.litres(1.0), 1))
            }
            None => say!("saving a kWh is worth {minutes_per_kwh:.1} minutes"),
        };
        say!("{} (λ = {} s/J)", trade, short_lambda(lambda))
    }
}
