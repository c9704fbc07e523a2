//! Traffic lights, with their timing where it is known.

use serde::{Deserialize, Serialize};

use crate::message::{Error, Result, in_range};
use crate::planner::Timing;

const LONGEST_S: f64 = 1e7;

/// A traffic light. Times count from the departure, and amber counts as red.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// // Red for the first five minutes.
/// options.signals.push(ecopace::route::Signal::with_greens(1.0, vec![[300.0, 1000.0]]));
/// # let trip = Trip::read("routes/monaco.gpx", options)?;
/// # let drive = trip.plan(trip.goal()?, Default::default())?;
/// assert!(drive.crossings[0].time_s >= 300.0);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "at_km, and either cycle_s, green_s and offset_s, or greens_s")]
#[non_exhaustive]
pub struct Signal {
    /// Where its stop line is. The nearest node is used.
    pub at_km: f64,
    /// After this long it repeats itself.
    #[serde(default)]
    pub cycle_s: Option<f64>,
    /// How long each green lasts.
    #[serde(default)]
    pub green_s: Option<f64>,
    /// When one green begins.
    #[serde(default)]
    pub offset_s: Option<f64>,
    /// In place of those three: when each green begins and ends, in order. After the last it stays red.
    #[serde(default)]
    pub greens_s: Option<Vec<[f64; 2]>>,
}

impl Signal {
    /// A light whose timing is not known. A plan finds it green, and states what it costs on average.
    pub fn untimed(at_km: f64) -> Self {
        Self { at_km, cycle_s: None, green_s: None, offset_s: None, greens_s: None }
    }

    /// A green of `green_s` begins `offset_s` after the departure, and again each `cycle_s`.
    pub fn cyclic(at_km: f64, cycle_s: f64, green_s: f64, offset_s: f64) -> Self {
        Self { cycle_s: Some(cycle_s), green_s: Some(green_s), offset_s: Some(offset_s), ..Self::untimed(at_km) }
    }

    /// A light that is green from the first to the second time of each of `greens_s`.
    pub fn with_greens(at_km: f64, greens_s: Vec<[f64; 2]>) -> Self {
        Self { greens_s: Some(greens_s), ..Self::untimed(at_km) }
    }

    pub(crate) fn check(&self) -> Result<()> {
        in_range("a light's place in km", self.at_km, 0.0..=1e5)?;
        let wrong = |fault: &str| Err(Error::input(format!("the light at {} km {fault}", self.at_km)));
        match (self.cycle_s, self.green_s, self.offset_s, &self.greens_s) {
            (None, None, None, None) => Ok(()),
            (Some(cycle_s), Some(green_s), offset_s, None) => {
                in_range("a light's cycle in seconds", cycle_s, 1.0..=86_400.0)?;
                in_range("a light's green in seconds, which is part of its cycle,", green_s, 0.1..=cycle_s)?;
                in_range("a light's offset in seconds", offset_s.unwrap_or(0.0), -LONGEST_S..=LONGEST_S).map(drop)
            }
            (None, None, None, Some(greens_s)) => {
                let times_s = greens_s.as_flattened();
                times_s
                    .iter()
                    .try_for_each(|&time_s| in_range("a green's time", time_s, -LONGEST_S..=LONGEST_S).map(drop))?;
                match !greens_s.is_empty() && times_s.is_sorted() {
                    true => Ok(()),
                    false => wrong("has no greens in order: give each as [from, to], after the one before"),
                }
            }
            _ => wrong("has part of a timing: give both cycle_s and green_s, or greens_s alone"),
        }
    }

    pub(crate) fn timing(&self) -> Option<Timing> {
        let Some((cycle_s, green_s)) = self.cycle_s.zip(self.green_s) else {
            let mut greens = self.greens_s.clone()?;
            // Two that touch are one green, and have no margin between them.
            greens.dedup_by(|later, earlier| (later[0] == earlier[1]).then(|| earlier[1] = later[1]).is_some());
            return Some(Timing::Listed(greens));
        };
        let offset_s = self.offset_s.unwrap_or(0.0);
        Some(match green_s < cycle_s {
            true => Timing::Cyclic { green: [offset_s, offset_s + green_s], cycle_s },
            false => Timing::Listed(vec![[-LONGEST_S, 100.0 * LONGEST_S]]),
        })
    }

    /// The same light, for a clock that starts `elapsed_s` later.
    pub(crate) fn after(&self, elapsed_s: f64) -> Self {
        let earlier =
            |greens_s: &Vec<[f64; 2]>| greens_s.iter().map(|green| green.map(|end| end - elapsed_s)).collect();
        let offset_s = self.cycle_s.map(|cycle_s| (self.offset_s.unwrap_or(0.0) - elapsed_s).rem_euclid(cycle_s));
        Self { offset_s, greens_s: self.greens_s.as_ref().map(earlier), ..*self }
    }
}
