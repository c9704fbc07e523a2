//! Refuses a drive that no vehicle could have made, and names the likely cause.

use super::log::{LogStretch, costs};
use crate::message::{Error, Message, Result, Setting, clock, place, say};
use crate::units::{JOULES_PER_KWH, speed_mps};
use crate::vehicle::Vehicle;

/// Nobody drives for longer with no halt.
const LONGEST_SPELL_S: f64 = 12.0 * 3600.0;
/// Tyres give no more.
const HARDEST_MPS2: f64 = 15.0;
/// What a log may draw, over what a small car needs for the same drive: from a moped's battery to a lorry's fuel.
const POWER_RATIOS: std::ops::RangeInclusive<f64> = 0.02..=200.0;
const STANDING_W: f64 = 300.0;

/// `doubted_time` is the cure if the times have no unit.
pub fn check(stretches: &[LogStretch], doubted_time: Option<&Message>) -> Result<()> {
    let sum = |part: &[LogStretch], of: fn(&LogStretch) -> f64| part.iter().map(of).sum::<f64>();
    let mut spells =
        stretches.chunk_by(|a, b| a.is_standing() == b.is_standing()).filter(|spell| !spell[0].is_standing());
    let endless = spells.find(|spell| sum(spell, |stretch| stretch.leg.duration_s) > LONGEST_SPELL_S);
    if let Some((spell, cure)) = endless.zip(doubted_time) {
        return Err(Error::input(say!(
            "it drives {} in {} with no halt, so its times are hardly seconds: give their unit, as with {}",
            place(sum(spell, |stretch| stretch.leg.length_m)),
            clock(sum(spell, |stretch| stretch.leg.duration_s)),
            cure
        )));
    }
    let is_violent = |stretch: &&LogStretch| {
        (speed_mps(stretch.leg.to_w) - speed_mps(stretch.leg.from_w)).abs()
            > HARDEST_MPS2 * stretch.leg.duration_s.max(1.0)
    };
    let violent = stretches.iter().filter(is_violent).count();
    if violent > 2 && 10 * violent > stretches.len() {
        return Err(Error::input(say!(
            "its speed keeps changing faster than tyres allow: give the units of time and speed, as with {}",
            Setting("columns").at("time:min=HEADING")
        )));
    }
    let (mut measured_j, mut needed_j) = (0.0, 0.0);
    for (cost, stretch) in costs(&Vehicle::default(), stretches).zip(stretches) {
        if let Some(power_w) = stretch.measured_w {
            measured_j += power_w.abs() * stretch.leg.duration_s;
            needed_j += JOULES_PER_KWH * cost.wheels_kwh().max(0.0) + STANDING_W * stretch.leg.duration_s;
        }
    }
    if measured_j > 0.0 && !POWER_RATIOS.contains(&(measured_j / needed_j)) {
        let (size, unit) = if measured_j > needed_j { ("great", "w") } else { ("small", "kw") };
        return Err(Error::input(say!(
            "its power is far too {size} for any vehicle on this drive: give its unit, as with {}, or leave it out with {}",
            Setting("columns").at(format!("power:{unit}=HEADING")),
            Setting("columns").at("power=")
        )));
    }
    Ok(())
}
