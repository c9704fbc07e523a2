//! A figure in the reader's units.

use super::figure::{Axis, Figure};
use crate::message::Units;

impl Figure {
    pub(super) fn in_units(mut self, units: Units) -> Self {
        for (_, panel) in self.columns.iter_mut().flat_map(|(_, panels)| panels) {
            for [x, y] in panel.series.iter_mut().flat_map(|series| &mut series.points) {
                (*x, *y) = (panel.x.converted(*x, units), panel.y.converted(*y, units));
            }
            panel.x.convert(units);
            panel.y.convert(units);
        }
        self
    }
}

impl Axis {
    fn converted(&self, value: f64, units: Units) -> f64 {
        self.unit.map_or(value, |unit| unit.convert(value, units))
    }

    fn convert(&mut self, units: Units) {
        if let Some(unit) = self.unit.filter(|_| !self.label.is_empty()) {
            self.label = unit.heading(&self.label, units);
        }
        self.cap = self.cap.map(|cap| self.converted(cap, units));
        self.reach = self.reach.map(|reach| self.converted(reach, units));
        if self.least_span > 0.0 {
            self.least_span = self.converted(self.least_span, units);
        }
    }
}
