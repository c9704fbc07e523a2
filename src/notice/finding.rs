//! A notice for programs: what it is about, where, and its numbers.

use std::collections::BTreeMap;

use serde::Serialize;

use super::kinds::Notice;

/// One notice, without its words. Those stand at the same index of the `notices` beside it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Such as `no_speed_limit`. `docs/notices.md` lists them.
    pub kind: String,
    /// Where on the road, if it is about one place.
    pub distance_m: Option<f64>,
    /// Its other numbers, by names that end in their units.
    pub numbers: BTreeMap<String, f64>,
}

impl From<&Notice> for Finding {
    fn from(notice: &Notice) -> Self {
        if let Notice::InLog { notice, .. } = notice {
            return Self::from(&**notice);
        }
        let fields = serde_json::json!(notice);
        let numbers = fields.as_object().into_iter().flatten();
        let mut numbers: BTreeMap<String, f64> =
            numbers.filter_map(|(name, value)| Some((name.clone(), value.as_f64()?))).collect();
        let kind = fields["kind"].as_str().unwrap_or_default().to_owned();
        Self { kind, distance_m: numbers.remove("distance_m"), numbers }
    }
}
