//! Figures as data, and the one theme that draws them.
//!
//! A [`Figure`] is laid out once into plain shapes, which plotters paints as both SVG and PNG.

mod layout;
mod paint;
mod scale;
mod shape;

pub use plotters::style::RGBColor as Colour;

use super::folder::Folder;
use crate::error::Result;

// Okabe and Ito's colours, which stay distinct under colour blindness.
pub const BLUE: Colour = Colour(0, 114, 178);
pub const VERMILION: Colour = Colour(213, 94, 0);
pub const GREEN: Colour = Colour(0, 158, 115);
pub const ORANGE: Colour = Colour(230, 159, 0);
pub const PURPLE: Colour = Colour(204, 121, 167);
pub const SKY: Colour = Colour(86, 180, 233);
pub const INK: Colour = Colour(34, 34, 34);
pub const GREY: Colour = Colour(130, 130, 130);
pub const MIST: Colour = Colour(222, 226, 230);

pub fn palette(index: usize) -> Colour {
    [BLUE, ORANGE, GREEN, PURPLE, VERMILION, SKY, INK, GREY][index % 8]
}

/// A point with a NaN in it lifts the pen.
pub const GAP: [f64; 2] = [f64::NAN; 2];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Mark {
    Line,
    ThinLine,
    Dots,
    Ring,
    Cross,
    /// Filled down to the bottom of the panel.
    Area,
    /// A filled outline.
    Region,
    /// Each pair of points gives the two ends of a stripe of the panel's full height.
    Stripes,
    /// Level bars from x = 0, one unit of y apart.
    Bars {
        offset: f64,
        thickness: f64,
    },
}

#[derive(Debug, Clone)]
pub struct Series {
    /// Its entry in the legend, if not empty.
    label: String,
    colour: Colour,
    mark: Mark,
    points: Vec<[f64; 2]>,
}

#[derive(Debug, Clone, Default)]
pub struct Axis {
    label: String,
    log: bool,
    /// No margin is left around the data.
    tight: bool,
    from_zero: bool,
    /// Data above this is drawn at the edge.
    cap: Option<f64>,
    /// A value that the axis covers, with or without data there.
    reach: Option<f64>,
    least_span: f64,
    /// Names for 0, 1, 2 and so on, in place of numbers.
    categories: Vec<String>,
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    pub fn log(label: impl Into<String>) -> Self {
        Self { log: true, ..Self::linear(label) }
    }

    pub fn categories(categories: Vec<String>) -> Self {
        Self { categories, ..Self::default() }
    }

    pub fn tight(self) -> Self {
        Self { tight: true, ..self }
    }

    pub fn including_zero(self) -> Self {
        Self { from_zero: true, ..self }
    }

    pub fn reaching(self, value: f64) -> Self {
        Self { reach: Some(value), ..self }
    }

    pub fn capped(self, cap: f64) -> Self {
        Self { cap: Some(cap), ..self }
    }

    /// Keeps a nearly flat series from being blown up.
    pub fn spanning_at_least(self, least_span: f64) -> Self {
        Self { least_span, ..self }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    true_aspect: bool,
    series: Vec<Series>,
}

impl Panel {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, ..Self::default() }
    }

    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    pub fn with_true_aspect(self) -> Self {
        Self { true_aspect: true, ..self }
    }

    pub fn with(
        mut self,
        label: impl Into<String>,
        colour: Colour,
        mark: Mark,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        self.series.push(Series { label: label.into(), colour, mark, points: points.into_iter().collect() });
        self
    }
}

/// Panels in columns, left to right. Each column has a weight, and so has each panel in it.
#[derive(Debug, Clone)]
pub struct Figure {
    title: String,
    subtitle: String,
    size: [f64; 2],
    columns: Vec<(f64, Vec<(f64, Panel)>)>,
}

impl Figure {
    pub fn new(title: impl Into<String>, subtitle: impl Into<String>, size: [f64; 2]) -> Self {
        Self { title: title.into(), subtitle: subtitle.into(), size, columns: Vec::new() }
    }

    pub fn column(mut self, weight: f64, panels: Vec<(f64, Panel)>) -> Self {
        if !panels.is_empty() {
            self.columns.push((weight, panels));
        }
        self
    }

    /// Adds a column that holds just `panel`.
    pub fn panel(self, panel: Panel) -> Self {
        self.column(1.0, vec![(1.0, panel)])
    }

    /// Stages `name`.svg and `name`.png.
    pub fn save(&self, folder: &Folder, name: &str) -> Result<()> {
        let shapes = layout::arrange(self);
        folder.write_with(&format!("{name}.svg"), |writer| paint::svg(&shapes, self.size, writer))?;
        folder.write_with(&format!("{name}.png"), |writer| paint::png(&shapes, self.size, writer))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_flat_one_point_and_million_point_series_all_draw_small() {
        let million = (0..1_000_000).map(|index| [f64::from(index), f64::from(index % 1000)]).collect();
        let cases: [Vec<[f64; 2]>; 5] =
            [vec![], vec![[3.0, 0.0]], vec![[1.0, 7.0], [2.0, 7.0]], vec![[1e-300, 1e300], GAP], million];
        for (case, points) in cases.into_iter().enumerate() {
            let directory = tempfile::tempdir().unwrap();
            let folder = Folder::create(directory.path()).unwrap();
            let panel = |x, y| Panel::new(x, y).with("series", BLUE, Mark::Line, points.clone());
            let figure = Figure::new("<script>", "", [600.0, 300.0]).panel(panel(Axis::linear("x"), Axis::linear("y")));
            figure.panel(panel(Axis::log("x"), Axis::log("y"))).save(&folder, "figure").unwrap();
            folder.commit().unwrap();
            let svg = std::fs::read_to_string(directory.path().join("figure.svg")).unwrap();
            assert!(svg.len() < 200_000 && !svg.contains("NaN") && !svg.contains("<script>"), "case {case}");
            // One use of the colour for each legend, and more for the data.
            assert_eq!(svg.matches("#0072B2").count() > 2, case > 0, "case {case}");
        }
    }
}
