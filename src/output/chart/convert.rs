//! A figure in other units, going by the labels of its axes.

use super::figure::{Axis, Figure, Panel};
use crate::output::units::{Conversion, Units};

impl Figure {
    pub(super) fn in_units(&self, units: Units) -> Self {
        let mut figure = Self { subtitle: units.said(&self.subtitle), ..self.clone() };
        for (_, panels) in &mut figure.columns {
            // A panel whose x axis has no label shares that of the one below it.
            let mut below = String::new();
            for (_, panel) in panels.iter_mut().rev() {
                below = if panel.x.label.is_empty() { below } else { panel.x.label.clone() };
                panel.convert(units, [units.heading(&below).1, units.heading(&panel.y.label).1]);
            }
        }
        figure
    }
}

impl Panel {
    fn convert(&mut self, units: Units, [across, up]: [Conversion; 2]) {
        self.title = units.said(&self.title);
        self.x.convert(units, across);
        self.y.convert(units, up);
        for series in &mut self.series {
            series.label = units.said(&series.label);
            series.points.iter_mut().for_each(|point| *point = [across(point[0]), up(point[1])]);
        }
    }
}

impl Axis {
    fn convert(&mut self, units: Units, convert: Conversion) {
        self.label = units.heading(&self.label).0;
        (self.cap, self.reach) = (self.cap.map(convert), self.reach.map(convert));
        self.least_span = if self.least_span > 0.0 { convert(self.least_span) } else { 0.0 };
    }
}
