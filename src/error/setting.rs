//! How a message names the setting that cures it.
//!
//! The library writes "option `step_m`", by the name that a program uses. The command puts its own
//! flag in the place of those words, so no other module knows a flag.

use std::fmt::{self, Display};

#[derive(Debug, Clone, Copy)]
pub struct Setting(&'static str);

impl Setting {
    pub const STEP: Self = Self("step_m");
    pub const CLEAN: Self = Self("clean");
    pub const SMOOTHING: Self = Self("smoothing_m");
    pub const MAX_GRADE: Self = Self("max_grade");
    pub const FROM: Self = Self("from_km");
    pub const TO: Self = Self("to_km");
    pub const SPEED_LIMIT: Self = Self("speed_limit_kmh");
    pub const LIMITS: Self = Self("limits");
    pub const SIGNAL_MARGIN: Self = Self("signal_margin_s");
    pub const TRACK: Self = Self("track");
    pub const SEGMENT: Self = Self("segment");
    pub const START_SPEED: Self = Self("start_speed_kmh");
    pub const END_SPEED: Self = Self("end_speed_kmh");
    pub const VEHICLE: Self = Self("vehicle");
    pub const ARRIVE_AT: Self = Self("arrive_at");
    pub const MAX_ACCELERATION: Self = Self("max_acceleration_mps2");
    pub const MAX_BRAKING: Self = Self("max_braking_mps2");
    pub const MAX_SIDEWAYS: Self = Self("max_sideways_mps2");
    pub const MAX_JERK: Self = Self("max_jerk_mps3");
    pub const MAX_BRAKING_POWER: Self = Self("max_braking_power_w");
    pub const MIN_SPEED: Self = Self("min_speed_percent");
    pub const START_CHARGE: Self = Self("start_charge_percent");
    pub const RESERVE: Self = Self("reserve_percent");
    pub const ARRIVAL_CHARGE: Self = Self("arrival_charge_percent");
    pub const CHARGERS: Self = Self("chargers");
    pub const BATTERY: Self = Self("battery_kwh");
    pub const TEMPERATURE: Self = Self("temperature_c");
    pub const WIND: Self = Self("wind");
    pub const LAMBDA: Self = Self("Goal::Lambda");
    pub const ARRIVE_IN: Self = Self("Goal::ArriveInSeconds");
    pub const EXTRA_TIME: Self = Self("Goal::ExtraTimePercent");
    pub const ENERGY_BUDGET: Self = Self("Goal::EnergyBudgetKwh");
    pub const SCENARIO: Self = Self("scenario");
    pub const MAP: Self = Self("map");
    pub const TERRAIN: Self = Self("terrain");
    pub const COUNTRY: Self = Self("country");
    pub const DEPART: Self = Self("depart");
    pub const PAYLOAD: Self = Self("payload_kg");
    pub const FRICTION: Self = Self("friction");
    pub const EFFICIENCY: Self = Self("drivetrain_efficiency");
    pub const AUXILIARIES: Self = Self("auxiliary_power_w");
    pub const COLUMN: Self = Self("columns");
    pub const DRAWN: Self = Self("drawn");
    #[cfg(feature = "export")]
    pub const OUT: Self = Self("out");
    #[cfg(feature = "cli")]
    pub const SHARD: Self = Self("shard");
    #[cfg(feature = "cli")]
    pub const FORCE: Self = Self("force");

    /// The setting together with a value for it.
    pub fn at(self, value: impl Display) -> String {
        format!("{self} = {value}")
    }

    pub fn name(self) -> &'static str {
        self.0
    }

    /// `message` without the clauses that name a setting which is not offered. Its first clause, the fault, stays.
    #[cfg(feature = "cli")]
    pub fn keep_only(message: &str, is_offered: impl Fn(&str, Option<&str>) -> bool) -> String {
        let is_usable = |clause: &str| {
            let is_usable = std::cell::Cell::new(true);
            Self::replace_all(clause, |name, value| {
                is_usable.set(is_usable.get() && is_offered(name, value));
                String::new()
            });
            is_usable.get()
        };
        let marks = [": ", "; ", ", or "].into_iter().flat_map(|mark| message.match_indices(mark));
        let mut marks = Vec::from_iter(marks.chain([(message.len(), "")]));
        marks.sort_unstable();
        let (mut kept, mut opening) = (message[..marks[0].0].to_owned(), None);
        for [(start, mark), (end, _)] in marks.array_windows() {
            let clause = &message[start + mark.len()..*end];
            // An alternative takes the place of a cure that is dropped before it.
            let mark = opening.take().filter(|_| *mark == ", or ").unwrap_or(*mark);
            if is_usable(clause) { kept.extend([mark, clause]) } else { opening = Some(mark) }
        }
        kept
    }

    /// `message` for those who set things in an experiment's file.
    #[cfg(feature = "cli")]
    pub fn as_keys(message: &str) -> String {
        Self::replace_all(&Self::keep_only(message, |name, _| Self::has_key(name)), Self::key_words)
    }

    /// Whether an experiment's file sets this under the same name.
    #[cfg(feature = "cli")]
    pub fn has_key(name: &str) -> bool {
        !name.starts_with("Goal::")
    }

    #[cfg(feature = "cli")]
    pub fn key_words(name: &str, value: Option<&str>) -> String {
        value.map_or_else(|| format!("the key {name}"), |value| format!("the key {name}: {value}"))
    }

    /// `message`, with `words` for each setting that it names. Those get its name, and the first word of any value.
    #[cfg(feature = "cli")]
    pub fn replace_all(message: &str, words: impl Fn(&str, Option<&str>) -> String) -> String {
        let (mut replaced, mut rest) = (String::new(), message);
        while let Some((before, after)) = rest.split_once("option `")
            && let Some((name, after)) = after.split_once('`')
        {
            let valued = after.strip_prefix(" = ");
            let split =
                valued.map(|text| text.split_at(text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len())));
            replaced += before;
            replaced += &words(name, split.map(|(value, _)| value));
            rest = split.map_or(after, |(_, after)| after);
        }
        replaced + rest
    }
}

impl Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "option `{}`", self.0)
    }
}
