//! What a figure holds: panels, axes and series, and the colours of the theme.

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

/// Panels in columns, left to right. Each column has a weight, and so has each panel in it.
#[derive(Debug, Clone)]
pub struct Figure {
    pub(super) title: String,
    pub(super) subtitle: String,
    pub(super) size: [f64; 2],
    pub(super) columns: Vec<(f64, Vec<(f64, Panel)>)>,
    pub(super) has_one_legend: bool,
}

impl Figure {
    pub fn new(title: impl Into<String>, subtitle: impl Into<String>, size: [f64; 2]) -> Self {
        Self { title: title.into(), subtitle: subtitle.into(), size, columns: Vec::new(), has_one_legend: false }
    }

    /// For panels in which a colour means the same: one legend stands above them all.
    pub fn with_one_legend(self) -> Self {
        Self { has_one_legend: true, ..self }
    }

    /// Adds whose data it shows, unless `credit` is empty.
    pub fn crediting<'a>(mut self, credit: impl Into<Option<&'a str>>) -> Self {
        if let Some(credit) = credit.into().filter(|credit| !credit.is_empty()) {
            self.subtitle += &format!(". {credit}");
        }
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
