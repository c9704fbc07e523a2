//! Things along the road as people type them after a flag: parts with colons between.

use super::control::Control;
use super::flag_values::{NO_DURATION, parse_duration_s, refuse_bare_speed};
use super::places::{Charger, SpeedLimit, Stop};
use super::signal::Signal;
use super::slot::OptionValue;
use super::spec::Spec;
use crate::input::quoted;
use crate::input::speed::parse_kmh;
use crate::message::{Error, Result, Units, say};

fn malformed(spec: &Spec, text: &str, example: &str) -> Error {
    Error::input(say!("{} {} is not {}: write it like {example}", spec.setting(), quoted(text), spec.value_name))
}

fn number(part: Option<&str>) -> Option<f64> {
    part?.trim().parse().ok()
}

fn wait_s(spec: &Spec, part: Option<&str>) -> Result<Option<f64>> {
    let wrong = |text| Error::input(say!("{}'s wait {} {NO_DURATION}", spec.setting(), quoted(text)));
    part.map(|text| parse_duration_s(text).ok_or_else(|| wrong(text))).transpose()
}

impl OptionValue for SpeedLimit {
    fn from_flag(text: &str, spec: &Spec, units: Units) -> Result<Self> {
        refuse_bare_speed(spec.setting(), text.rsplit(':').next().unwrap_or(text), units)?;
        let parse = || {
            let (stretch, kmh) = text.split_once(':')?;
            let (from, to) = stretch.split_once('-').unzip();
            Some(Self::new(number(from)?, number(to)?, parse_kmh(kmh)?))
        };
        parse().ok_or_else(|| malformed(spec, text, "2.5-4:50"))
    }

    fn check_as(&self, _: &Spec) -> Result<()> {
        self.check()
    }
}

impl OptionValue for Stop {
    fn from_flag(text: &str, spec: &Spec, _: Units) -> Result<Self> {
        let mut parts = text.splitn(2, ':');
        let at_km = number(parts.next()).ok_or_else(|| malformed(spec, text, "3.2:45s"))?;
        Ok(Self::new(at_km, wait_s(spec, parts.next())?.unwrap_or(0.0)))
    }

    fn check_as(&self, _: &Spec) -> Result<()> {
        self.check()
    }
}

impl OptionValue for Charger {
    fn from_flag(text: &str, spec: &Spec, _: Units) -> Result<Self> {
        let mut parts = text.splitn(3, ':');
        let (at_km, power_kw) =
            number(parts.next()).zip(number(parts.next())).ok_or_else(|| malformed(spec, text, "120:150:5m"))?;
        Ok(Self::new(at_km, power_kw, wait_s(spec, parts.next())?.unwrap_or(0.0)))
    }

    fn check_as(&self, _: &Spec) -> Result<()> {
        self.check()
    }
}

impl OptionValue for Control {
    fn from_flag(text: &str, spec: &Spec, _: Units) -> Result<Self> {
        let mut parts = text.splitn(3, ':');
        let (at_km, kind) = number(parts.next()).zip(parts.next()).ok_or_else(|| malformed(spec, text, "3.2:hump"))?;
        let kind = kind.parse().map_err(|error: Error| error.within(spec.setting()))?;
        Ok(Self { at_km, kind, wait_s: wait_s(spec, parts.next())? })
    }

    fn check_as(&self, _: &Spec) -> Result<()> {
        self.check()
    }
}

impl OptionValue for Signal {
    fn from_flag(text: &str, spec: &Spec, _: Units) -> Result<Self> {
        match text.split(':').map(|part| number(Some(part))).collect::<Option<Vec<f64>>>().as_deref() {
            Some(&[at_km]) => Ok(Self::untimed(at_km)),
            Some(&[at_km, cycle_s, green_s, offset_s]) => Ok(Self::cyclic(at_km, cycle_s, green_s, offset_s)),
            _ => Err(malformed(spec, text, "1.2:90:40:15")),
        }
    }

    fn check_as(&self, _: &Spec) -> Result<()> {
        self.check()
    }
}
