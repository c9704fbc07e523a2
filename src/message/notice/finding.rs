//! A notice for programs: what it is about, where, and its numbers.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::kinds::Notice;
use crate::message::quantity::Units;
use crate::message::sentence::Message;
use crate::message::wording::Wording;

/// A notice: something that was assumed, repaired or left out. It displays as a sentence.
///
/// ```
/// let trip = ecopace::trip::Trip::read("routes/monaco.gpx", Default::default())?;
/// let assumed = trip.findings().into_iter().find(|finding| finding.kind == "general_limit_assumed").unwrap();
/// assert_eq!(assumed.numbers["highest_kmh"], 50.0);
/// println!("{assumed}");
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Such as `no_speed_limit`. `docs/notices.md` lists them.
    pub kind: String,
    /// Where on the road, if it is about one place.
    pub distance_m: Option<f64>,
    /// Its other numbers, by names that end in their units.
    pub numbers: BTreeMap<String, f64>,
    /// What it has to say, for a [`Wording`].
    #[serde(skip)]
    pub message: Message,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Wording::default().say(&self.message))
    }
}

impl Wording {
    /// `result` as a JSON object, with the words of its `findings` as `notices`. Like all JSON, they are metric.
    pub fn json(&self, result: &impl Serialize, findings: &[Finding]) -> serde_json::Value {
        let (mut object, metric) = (serde_json::json!(result), self.in_units(Units::Metric));
        object["notices"] = findings.iter().map(|finding| metric.say(&finding.message)).collect();
        object
    }
}

pub fn findings(notices: &[Notice]) -> Vec<Finding> {
    notices.iter().map(Finding::from).collect()
}

impl From<&Notice> for Finding {
    fn from(notice: &Notice) -> Self {
        if let Notice::InLog { notice: inner, .. } = notice {
            return Self { message: notice.message(), ..Self::from(&**inner) };
        }
        let fields = serde_json::json!(notice);
        let numbers = fields.as_object().into_iter().flatten();
        let mut numbers: BTreeMap<String, f64> =
            numbers.filter_map(|(name, value)| Some((name.clone(), value.as_f64()?))).collect();
        let kind = fields["kind"].as_str().unwrap_or_default().to_owned();
        Self { kind, distance_m: numbers.remove("distance_m"), numbers, message: notice.message() }
    }
}
