//! The flags for figures that are to be printed.

use crate::input::quoted;
use crate::message::{Error, Result};
use crate::output::print::{FigureFormat, Print};

#[derive(clap::Args)]
#[command(next_help_heading = "Figures for print")]
pub struct PrintArgs {
    /// pdf, svg or png. Any of these five flags makes figures for print, by default as PDF
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    format: Option<FigureFormat>,
    /// Their width on the page, such as 85mm, 12cm or 3.5in [default: 170mm]
    #[arg(long = "width", value_name = "LENGTH")]
    width_mm: Option<String>,
    /// The size of their text, such as 9pt [default: 8pt]
    #[arg(long = "text-size", value_name = "POINTS")]
    text_pt: Option<String>,
    /// Leave out their titles
    #[arg(long)]
    no_title: bool,
    /// Write each panel to a file of its own
    #[arg(long)]
    split: bool,
}

impl PrintArgs {
    /// `None` if none of them is given.
    pub fn print(&self) -> Result<Option<Print>> {
        let Self { format, width_mm, text_pt, no_title, split } = self;
        let usual = Print::default();
        let print = Print {
            format: format.unwrap_or(usual.format),
            width_mm: length("--width", width_mm, &[("mm", 1.0), ("cm", 10.0), ("in", 25.4)])?
                .unwrap_or(usual.width_mm),
            text_pt: length("--text-size", text_pt, &[("pt", 1.0)])?.unwrap_or(usual.text_pt),
            title: !no_title,
            split: *split,
        };
        let is_wanted = format.is_some() || width_mm.is_some() || text_pt.is_some() || *no_title || *split;
        is_wanted.then(|| print.checked()).transpose()
    }
}

fn format(text: &str) -> std::result::Result<FigureFormat, &'static str> {
    text.parse().map_err(|_| "give pdf, svg or png")
}

/// In the first of `units`, which a bare number has.
fn length(flag: &str, text: &Option<String>, units: &[(&str, f64)]) -> Result<Option<f64>> {
    let Some(text) = text else { return Ok(None) };
    let with_unit = units.iter().find_map(|&(unit, factor)| Some((text.strip_suffix(unit)?, factor)));
    let (number, factor) = with_unit.unwrap_or((text, 1.0));
    let wrong = |_| Error::input(format!("{flag} {} is no length: give a number of {}", quoted(text), units[0].0));
    number.trim().parse::<f64>().map(|number| Some(factor * number)).map_err(wrong)
}
