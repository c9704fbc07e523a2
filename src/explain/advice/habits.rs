//! What holds all along, and so is said once: how to reach a speed, when to lift off, and what to do downhill.

use super::entry::Advice;
use super::menu::LOOK_AHEADS_S;
use super::words::{HOLDING, Pedals, would_roll};
use crate::explain::reason::{Reason, allowed_kmh};
use crate::message::{Message, kmh, say};
use crate::trip::Trip;

/// The time of lifting off that most lines have. The others name their own.
pub fn usual_lift_off_s(advice: &[Advice]) -> f64 {
    let count =
        |lift_off_s: &f64| advice.iter().filter(|line| line.names_a_speed() && line.lift_off_s == *lift_off_s).count();
    LOOK_AHEADS_S.into_iter().max_by_key(count).unwrap_or_default()
}

/// What the lines of `advice` take for granted, as sentences.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let trip = Trip::read("routes/pordoi.gpx", Default::default())?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// let habits = ecopace::explain::habits(&trip, &trip.advice(&drive)?);
/// assert!(habits.iter().any(|habit| ecopace::Wording::default().say(habit).contains("before each bend")));
/// # Ok::<(), ecopace::Error>(())
/// ```
pub fn habits(trip: &Trip, advice: &[Advice]) -> Vec<Message> {
    let (pedals, usual_s) = (Pedals::of(&trip.vehicle), usual_lift_off_s(advice));
    let speeds = || advice.iter().filter(|line| line.names_a_speed());
    let settling = speeds().next().map(|_| say!("come up to each speed gently, and glide down to a lower one"));
    let lifting = speeds().any(|line| line.lift_off_s > 0.0).then(|| match usual_s {
        0.0 => say!("where a line says so, {} before each bend or limit", pedals.glide),
        _ => say!("{} about {usual_s} s before each bend, lower limit or stop", pedals.glide),
    });
    let holding = advice.iter().any(|line| line.text.contains(HOLDING));
    let holding = holding.then(|| say!("where a speed holds downhill too, keep to it {}", pedals.hold_back));
    let is_guessed = (0..trip.road.nodes()).any(|node| trip.is_limit_guessed(node));
    let signs = is_guessed.then(|| say!("keep to the signs: the plan assumes a limit, and they may allow less"));
    [signs, settling, lifting, rolling(trip, advice), holding].into_iter().flatten().collect()
}

/// Under an assumed limit a line names its own speed for this.
fn rolling(trip: &Trip, advice: &[Advice]) -> Option<Message> {
    let ends = advice.iter().skip(1).map(|line| line.node).chain([trip.road.nodes() - 1]);
    let rolled = advice
        .iter()
        .zip(ends)
        .filter(|(line, _)| line.roll_kmh > line.speed_kmh && line.reason != Reason::Light)
        .filter_map(|(line, end)| {
            let mut steps = (line.node..end).filter(|&step| !trip.is_limit_guessed(step));
            let limit_kmh = steps.clone().map(|step| allowed_kmh(trip, step)).reduce(f64::max)?;
            steps.any(|step| would_roll(trip, step, line.speed_kmh)).then_some([line.roll_kmh, limit_kmh])
        });
    let [roll_kmh, limit_kmh] = rolled.reduce(|[a, b], [c, d]| [a.max(c), b.max(d)])?;
    Some(match roll_kmh < limit_kmh {
        true => say!("downhill, let it roll before you brake: to {}, or a lower limit", kmh(roll_kmh)),
        false => say!("downhill, let it roll up to the limit before you brake"),
    })
}
