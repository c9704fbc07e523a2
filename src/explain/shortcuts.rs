//! The two questions that are most often asked of a plan, as methods of its trip.

use super::advice::{Advice, advice_of};
use super::baseline::{Baseline, careful_driver};
use crate::message::Result;
use crate::trip::{Drive, Trip};

impl Trip {
    /// `drive` as the few lines that a person can keep to.
    pub fn advice(&self, drive: &Drive) -> Result<Vec<Advice>> {
        advice_of(self, drive, &self.profile(drive)?)
    }

    /// A driver who lifts off ahead of bends and limits, and arrives with `drive` if that can be done.
    pub fn careful_driver(&self, drive: &Drive) -> Result<Option<Baseline>> {
        careful_driver(self, drive)
    }
}
