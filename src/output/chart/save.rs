//! Writes a figure for a screen, or for print.

use std::path::{Path, PathBuf};

use super::figure::Figure;
use super::{layout, paint, pdf};
use crate::message::{Result, Wording};
use crate::output::folder::Folder;
use crate::output::print::{FigureFormat, Print};

/// A study's report shows this file on a phone.
pub const NARROW_ENDING: &str = "narrow.svg";
const NARROW_WIDTH: f64 = 400.0;
const MM_PER_INCH: f64 = 25.4;
const PT_PER_INCH: f64 = 72.0;
const PIXELS_PER_INCH: f64 = 300.0;

/// Writes `figures` into `folder` under their names, and gives the files.
pub fn draw_all(figures: Vec<(String, Figure)>, folder: &Path, print: Print, wording: Wording) -> Result<Vec<PathBuf>> {
    let print = print.checked()?;
    let folder = Folder::create(folder)?.worded(wording).printing(Some(print));
    figures.into_iter().try_for_each(|(name, figure)| figure.save(&folder, &name))?;
    let files = folder.staged();
    folder.commit().map(|()| files)
}

impl Figure {
    /// Stages it as the folder's figures are to be printed, or else as `name`.svg and `name`.png.
    pub fn save(self, folder: &Folder, name: &str) -> Result<()> {
        let figure = self.in_units(folder.wording.units());
        match folder.print {
            None => figure.save_for_screen(folder, name),
            Some(print) if print.split => (1..)
                .zip(figure.split())
                .try_for_each(|(count, part)| part.print(folder, &format!("{name}-{count}"), print)),
            Some(print) => figure.print(folder, name, print),
        }
    }

    fn save_for_screen(self, folder: &Folder, name: &str) -> Result<()> {
        let (shapes, size) = layout::arrange(&self);
        let as_is = |size: [f64; 2]| size.map(|length| length.to_string());
        folder.write_with(&format!("{name}.svg"), |writer| paint::svg(&shapes, size, as_is(size), writer))?;
        folder.write_with(&format!("{name}.png"), |writer| paint::png(&shapes, size, None, writer))?;
        if folder.holds_a_study {
            let (shapes, size) = layout::arrange(&self.fitted(NARROW_WIDTH));
            folder.write_with(&format!("{name}.{NARROW_ENDING}"), |writer| {
                paint::svg(&shapes, size, as_is(size), writer)
            })?;
        }
        Ok(())
    }

    fn print(mut self, folder: &Folder, name: &str, print: Print) -> Result<()> {
        if !print.title {
            (self.title, self.subtitle) = Default::default();
        }
        let em_share = if print.format == FigureFormat::Svg { paint::SVG_EM_SHARE } else { pdf::em_share() };
        // Of one unit of the layout.
        let inches = print.text_pt / PT_PER_INCH / (layout::TEXT_SIZE * em_share);
        let (mut shapes, size) = layout::arrange(&self.fitted(print.width_mm / MM_PER_INCH / inches));
        let factor = match print.format {
            FigureFormat::Pdf => inches * PT_PER_INCH,
            FigureFormat::Png => inches * PIXELS_PER_INCH / paint::PIXELS_PER_POINT,
            FigureFormat::Svg => 1.0,
        };
        shapes.iter_mut().for_each(|shape| shape.scale(factor));
        let (shown, size) =
            (size.map(|length| format!("{:.2}mm", length * inches * MM_PER_INCH)), size.map(|length| factor * length));
        let pixels_per_m = (1000.0 * PIXELS_PER_INCH / MM_PER_INCH) as u32;
        folder.write_with(&format!("{name}.{}", print.format), |writer| match print.format {
            FigureFormat::Pdf => pdf::write(&shapes, size, writer),
            FigureFormat::Png => paint::png(&shapes, size, Some(pixels_per_m), writer),
            FigureFormat::Svg => paint::svg(&shapes, size, shown, writer),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::chart::figure::{Axis, BLUE, GAP, Mark, Panel};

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
