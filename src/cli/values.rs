//! Option values that are more than one number.

use super::console;
use crate::input::quoted;
use crate::input::speed::{parse_kmh, parse_limit_kmh};
use crate::message::{Error, Result, Units};
use crate::route::{Charger, Control, Signal, SpeedLimit, Stop};
use crate::trip::State;

/// `90`, `25m`, `1h10m`, `1h10m30s`, or `1:10` and `1:10:30` as on a clock.
pub fn duration_s(option: &str, text: &str) -> Result<f64> {
    parse_duration_s(text.trim()).ok_or_else(|| {
        Error::input(format!(
            "{option} {} is not a duration: give seconds, or write it like 25m or 1h10m",
            quoted(text)
        ))
    })
}

fn parse_duration_s(text: &str) -> Option<f64> {
    let amount = |text: &str| text.trim().parse::<f64>().ok().filter(|amount| amount.is_finite() && *amount >= 0.0);
    if text.contains(':') {
        let mut units_s = [3600.0, 60.0, 1.0].into_iter();
        return text.split(':').map(|part| Some(amount(part)? * units_s.next()?)).sum();
    }
    amount(text).or_else(|| {
        let text = text.replace("min", "m");
        let (mut rest, mut total_s) = (text.as_str(), None);
        for (unit, unit_s) in [('h', 3600.0), ('m', 60.0), ('s', 1.0)] {
            if let Some((number, after)) = rest.split_once(unit) {
                (rest, total_s) = (after, Some(total_s.unwrap_or(0.0) + amount(number)? * unit_s));
            }
        }
        total_s.filter(|_| rest.is_empty())
    })
}

/// `5%`, or `5`.
pub fn extra_time_percent(text: &str) -> Result<f64> {
    percent(text).map_err(|_| {
        Error::input(format!(
            "--extra-time {} is not a share: give it like 5%, or give --arrive-in a time",
            quoted(text)
        ))
    })
}

/// `FROM-TO:KMH`.
pub fn limit(text: &str) -> Result<SpeedLimit> {
    refuse_bare("--limit", text.rsplit(':').next().unwrap_or(text))?;
    let parse = || {
        let (stretch, kmh) = text.split_once(':')?;
        let (from, to) = stretch.split_once('-')?;
        Some(SpeedLimit::new(from.trim().parse().ok()?, to.trim().parse().ok()?, parse_kmh(kmh)?))
    };
    parse().ok_or_else(|| Error::input(format!("--limit {} is not FROM-TO:KMH: write it like 2.5-4:50", quoted(text))))
}

/// Passes `100` or `65mph`.
pub fn typed_speed(text: &str) -> std::result::Result<String, &'static str> {
    parse_kmh(text).map(|_| text.to_owned()).ok_or("give a number of km/h, or write it like 65mph")
}

/// Passes `none` too.
pub fn typed_limit(text: &str) -> std::result::Result<String, &'static str> {
    if parse_limit_kmh(text).is_some() { Ok(text.to_owned()) } else { typed_speed(text) }
}

/// One that has passed.
pub fn speed_kmh(option: &str, text: &str) -> Result<f64> {
    refuse_bare(option, text).map(|()| parse_limit_kmh(text).unwrap_or(f64::NAN))
}

/// Someone who reads miles may mean either unit by a bare number.
pub fn refuse_bare(option: &str, speed: &str) -> Result<()> {
    match speed.trim().parse::<f64>() {
        Ok(bare) if bare != 0.0 && console::wording().units() == Units::Imperial => Err(Error::input(format!(
            "{option} has the speed {bare} with no unit, and the units are imperial: write {bare}mph or {bare}km/h"
        ))),
        _ => Ok(()),
    }
}

/// `10%`, or `10`.
pub fn percent(text: &str) -> std::result::Result<f64, std::num::ParseFloatError> {
    text.trim().trim_end_matches('%').trim().parse()
}

/// `KM:KW` or `KM:KW:WAIT`.
pub fn charger(text: &str) -> Result<Charger> {
    let mut parts = text.splitn(3, ':');
    let [Some(at_km), Some(power_kw)] = [(); 2].map(|()| parts.next()?.trim().parse().ok()) else {
        return Err(Error::input(format!(
            "--charger {} is not KM:KW or KM:KW:WAIT: write it like 120:150:5m",
            quoted(text)
        )));
    };
    Ok(Charger::new(at_km, power_kw, duration_s("--charger's wait", parts.next().unwrap_or("0"))?))
}

/// `KM` or `KM:WAIT`.
pub fn stop(text: &str) -> Result<Stop> {
    let (at, wait) = text.split_once(':').unwrap_or((text, "0"));
    let wrong = |_| Error::input(format!("--stop {} is not KM or KM:WAIT: write it like 3.2:45s", quoted(text)));
    Ok(Stop::new(at.trim().parse().map_err(wrong)?, duration_s("--stop's wait", wait)?))
}

/// `KM:KIND` or `KM:KIND:WAIT`.
pub fn control(text: &str) -> Result<Control> {
    let mut parts = text.splitn(3, ':');
    let (Some(at_km), Some(kind)) = (parts.next().and_then(|at| at.trim().parse().ok()), parts.next()) else {
        return Err(Error::input(format!(
            "--control {} is not KM:KIND or KM:KIND:WAIT: write it like 3.2:hump",
            quoted(text)
        )));
    };
    let wait_s = parts.next().map(|wait| duration_s("--control's wait", wait)).transpose()?;
    Ok(Control { at_km, kind: kind.parse().map_err(|error: Error| error.within("--control"))?, wait_s })
}

/// `KM` or `KM:CYCLE:GREEN:OFFSET`.
pub fn signal(text: &str) -> Result<Signal> {
    match numbers(text).as_deref() {
        Some(&[at_km]) => Ok(Signal::untimed(at_km)),
        Some(&[at_km, cycle_s, green_s, offset_s]) => Ok(Signal::cyclic(at_km, cycle_s, green_s, offset_s)),
        _ => Err(Error::input(format!(
            "--signal {} is not KM or KM:CYCLE:GREEN:OFFSET: write it like 1.2:90:40:15",
            quoted(text)
        ))),
    }
}

/// `KM:KMH:ELAPSED` or `KM:KMH:ELAPSED:PERCENT`.
pub fn state(text: &str) -> Result<State> {
    refuse_bare("--replan", text.split(':').nth(1).unwrap_or_default())?;
    let parse = || {
        let mut parts = text.split(':');
        let (at_km, speed_kmh) = (parts.next()?.trim().parse::<f64>().ok()?, parse_kmh(parts.next()?)?);
        let mut state = State::new(1000.0 * at_km, speed_kmh, parse_duration_s(parts.next()?.trim())?);
        state.charge_percent = parts.next().map(percent).transpose().ok()?;
        parts.next().is_none().then_some(state)
    };
    parse().ok_or_else(|| {
        Error::input(format!("--replan {} is not KM:KMH:ELAPSED[:PERCENT]: write it like 9:50:11m40s:71", quoted(text)))
    })
}

fn numbers(text: &str) -> Option<Vec<f64>> {
    text.split(':').map(|part| part.trim().parse().ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_read_as_people_write_them() {
        let good = [
            ("90", 90.0),
            ("25m", 1500.0),
            ("25 min", 1500.0),
            ("1h10m", 4200.0),
            ("1.5h", 5400.0),
            ("2m30.5s", 150.5),
            ("1:10", 4200.0),
            ("0:01:05", 65.0),
        ];
        for (text, seconds) in good {
            assert_eq!(parse_duration_s(text), Some(seconds), "{text}");
        }
        for text in ["", "soon", "-5", "nan", "1h10", "m", "10m1h", "1:2:3:4"] {
            assert_eq!(parse_duration_s(text), None, "{text}");
        }
    }
}
