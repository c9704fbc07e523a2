//! How figures are to be printed.

use serde::Deserialize;

use crate::message::{Result, Setting, in_range};

/// The kind of file that a figure is written as.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, strum::Display, strum::EnumString)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum FigureFormat {
    /// With its font embedded.
    #[default]
    Pdf,
    /// With its text as text.
    Svg,
    /// At 300 dpi.
    Png,
}

/// Figures at their size on the page. Panels that do not fit side by side go under each other.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Print {
    /// PDF by default.
    pub format: FigureFormat,
    /// 170 by default. One column of a journal is about 85.
    pub width_mm: f64,
    /// The size of the labels of the axes, 8 by default.
    pub text_pt: f64,
    /// Whether the title and the line under it are drawn. A credit always is.
    pub title: bool,
    /// Whether each panel gets a file, whose name ends with its number.
    pub split: bool,
}

impl Default for Print {
    fn default() -> Self {
        Self { format: FigureFormat::Pdf, width_mm: 170.0, text_pt: 8.0, title: true, split: false }
    }
}

impl Print {
    /// A panel with its axes needs this many mm for each point of its text.
    const LEAST_MM_PER_PT: f64 = 6.0;

    pub(crate) fn checked(self) -> Result<Self> {
        in_range(Setting("width_mm"), self.width_mm, 30.0..=600.0)?;
        in_range(Setting("text_pt"), self.text_pt, 4.0..=(self.width_mm / Self::LEAST_MM_PER_PT).floor())?;
        Ok(self)
    }
}
