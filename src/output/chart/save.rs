//! Writes a figure in both formats.

use super::figure::Figure;
use super::{layout, paint};
use crate::message::Result;
use crate::output::folder::Folder;

impl Figure {
    /// Stages `name`.svg and `name`.png.
    pub fn save(self, folder: &Folder, name: &str) -> Result<()> {
        let size = self.size;
        let shapes = layout::arrange(&self.in_units(folder.wording.units()));
        folder.write_with(&format!("{name}.svg"), |writer| paint::svg(&shapes, size, writer))?;
        folder.write_with(&format!("{name}.png"), |writer| paint::png(&shapes, size, writer))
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
