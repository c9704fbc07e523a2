//! What a figure holds: panels, axes and series, and the colours of the theme.

use plotters::style::{Color, HSLColor};

use crate::message::Unit;

pub use plotters::style::RGBColor as Colour;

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

/// After the theme's own, hues follow each other at the golden angle, so that none comes twice.
pub fn palette(index: usize) -> Colour {
    [BLUE, ORANGE, GREEN, PURPLE, VERMILION, SKY, INK, GREY].get(index).copied().unwrap_or_else(|| {
        let (red, green, blue) = HSLColor((0.382 * index as f64 + 0.7).fract(), 0.65, [0.3, 0.55][index % 2]).rgb();
        Colour(red, green, blue)
    })
}

/// For a band around a line of this colour.
pub fn pale(Colour(red, green, blue): Colour) -> Colour {
    let [red, green, blue] = [red, green, blue].map(|channel| 255 - (255 - channel) / 5);
    Colour(red, green, blue)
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
    pub(super) label: String,
    pub(super) colour: Colour,
    pub(super) mark: Mark,
    pub(super) points: Vec<[f64; 2]>,
}

#[derive(Debug, Clone, Default)]
pub struct Axis {
    pub(super) label: String,
    /// That of its data, if readers differ in theirs. The label gets the reader's own.
    pub(super) unit: Option<Unit>,
    pub(super) log: bool,
    /// No margin is left around the data.
    pub(super) tight: bool,
    pub(super) from_zero: bool,
    /// Data above this is drawn at the edge.
    pub(super) cap: Option<f64>,
    /// A value that the axis covers, with or without data there.
    pub(super) reach: Option<f64>,
    pub(super) least_span: f64,
    /// Names for 0, 1, 2 and so on, in place of numbers.
    pub(super) categories: Vec<String>,
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    pub fn of(quantity: impl Into<String>, unit: Unit) -> Self {
        Self { unit: Some(unit), ..Self::linear(quantity) }
    }

    pub fn in_unit(self, unit: Option<Unit>) -> Self {
        Self { unit, ..self }
    }

    /// The same scale as an axis below it, which has the label.
    pub fn unlabelled(self) -> Self {
        Self { label: String::new(), ..self }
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
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) true_aspect: bool,
    pub(super) series: Vec<Series>,
}

impl Panel {
    /// The default one only fills a place in a grid.
    pub(super) fn is_blank(&self) -> bool {
        self.series.is_empty() && self.title.is_empty() && self.x.label.is_empty() && self.y.label.is_empty()
    }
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

    /// As [`Self::with`], but without points the series stays out of the legend.
    pub fn with_any(self, label: &str, colour: Colour, mark: Mark, points: Vec<[f64; 2]>) -> Self {
        self.with(if points.is_empty() { "" } else { label }, colour, mark, points)
    }

    /// A line with a dot at each point.
    pub fn with_dotted(self, label: impl Into<String>, colour: Colour, points: Vec<[f64; 2]>) -> Self {
        self.with(label, colour, Mark::Line, points.clone()).with("", colour, Mark::Dots, points)
    }
}

/// That of a title and one line under it.
pub const HEAD_HEIGHT: f64 = 66.0;

/// Panels in columns, left to right. Each column has a weight, and so has each panel in it.
#[derive(Debug, Clone)]
pub struct Figure {
    pub(super) title: String,
    pub(super) subtitle: String,
    /// Whose data it shows.
    pub(super) credit: String,
    /// It grows by what the lines above the panels take beyond [`HEAD_HEIGHT`].
    pub(super) size: [f64; 2],
    pub(super) columns: Vec<(f64, Vec<(f64, Panel)>)>,
    pub(super) has_one_legend: bool,
}

impl Figure {
    pub fn new(title: impl Into<String>, subtitle: impl Into<String>, size: [f64; 2]) -> Self {
        let (title, subtitle) = (title.into(), subtitle.into());
        Self { title, subtitle, credit: String::new(), size, columns: Vec::new(), has_one_legend: false }
    }

    /// `panels` in rows of at most `per_row`, each of `row_height`, with one legend.
    pub fn grid(self, mut panels: Vec<Panel>, per_row: usize, row_height: f64) -> Self {
        let rows = panels.len().div_ceil(per_row).max(1);
        let per_row = panels.len().div_ceil(rows).max(1);
        panels.resize(rows * per_row, Panel::default());
        let mut columns = vec![(1.0, Vec::new()); per_row];
        panels.into_iter().enumerate().for_each(|(index, panel)| columns[index % per_row].1.push((1.0, panel)));
        Self { columns, size: [self.size[0], HEAD_HEIGHT + rows as f64 * row_height], has_one_legend: true, ..self }
    }

    /// Adds a line under the title, unless it is empty.
    pub fn noting(mut self, line: &str) -> Self {
        self.subtitle = format!("{}\n{line}", self.subtitle).trim().to_owned();
        self
    }

    /// For panels in which a colour means the same: one legend stands above them all.
    pub fn with_one_legend(self) -> Self {
        Self { has_one_legend: true, ..self }
    }

    /// Adds whose data it shows, unless `credit` is empty.
    pub fn crediting<'a>(mut self, credit: impl Into<Option<&'a str>>) -> Self {
        credit.into().unwrap_or_default().clone_into(&mut self.credit);
        self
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
}
