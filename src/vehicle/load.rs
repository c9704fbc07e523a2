//! A vehicle's payload, and the most that it may weigh.

use super::model::{HEAVIEST_CAR_KG, Vehicle};
use crate::message::Notice;

/// A car, a van or a bus is taken to be rated for at most this many times its mass.
pub const MOST_RATING_SHARE: f64 = 1.4;

impl Vehicle {
    /// Takes the place of its load if its empty mass is known, and else of any that was added before.
    pub(crate) fn load(&mut self, payload_kg: f64) {
        (self.mass_kg, self.added_kg) = (self.unladen_kg() + payload_kg, payload_kg);
    }

    fn unladen_kg(&self) -> f64 {
        self.empty_mass_kg.unwrap_or(self.mass_kg - self.added_kg)
    }

    /// What holds for all that it drives.
    pub(crate) fn notices(&self) -> impl Iterator<Item = Notice> {
        self.map_fit.clone().into_iter().chain(self.overload_notice())
    }

    /// A light vehicle that states no gross weight gets an estimate from its mass before it was loaded.
    fn overload_notice(&self) -> Option<Notice> {
        let unladen_kg = self.unladen_kg();
        let is_light = self.empty_mass_kg.is_none() && unladen_kg <= HEAVIEST_CAR_KG;
        let estimate_kg = is_light.then(|| (MOST_RATING_SHARE * unladen_kg).min(HEAVIEST_CAR_KG));
        let gross_mass_kg = self.gross_mass_kg.or(estimate_kg).filter(|&gross_kg| self.mass_kg > gross_kg)?;
        Some(Notice::OverGrossWeight {
            mass_kg: self.mass_kg,
            gross_mass_kg,
            is_estimate: self.gross_mass_kg.is_none(),
        })
    }
}
