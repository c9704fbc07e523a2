//! A figure for another width, or one panel at a time. Its text keeps its size.

use super::figure::{Figure, HEAD_HEIGHT, Panel};

/// A narrower panel has no room for its data between its axes.
const LEAST_PANEL_WIDTH: f64 = 300.0;
const PANEL_HEIGHTS: [f64; 2] = [190.0, 290.0];
/// A figure that gets narrower keeps at least this share of its height.
const LEAST_HEIGHT_SHARE: f64 = 0.75;

impl Figure {
    pub(super) fn fitted(mut self, width: f64) -> Self {
        let (per_row, old_height) = (((width / LEAST_PANEL_WIDTH) as usize).max(1), self.size[1] - HEAD_HEIGHT);
        let mut columns = vec![(0.0, Vec::new()); per_row.min(self.columns.len())];
        let is_stacked = columns.len() < self.columns.len();
        for (index, (weight, panels)) in std::mem::take(&mut self.columns).into_iter().enumerate() {
            let (column, total) = (&mut columns[index % per_row], total_weight(&panels));
            column.0 = if is_stacked { 1.0 } else { weight };
            for (weight, panel) in panels.into_iter().filter(|(_, panel)| !is_stacked || !panel.is_blank()) {
                let height = old_height * weight / total;
                let height = match panel.y.categories.len() {
                    0 if is_stacked || per_row == 1 => (0.6 * height).clamp(PANEL_HEIGHTS[0], PANEL_HEIGHTS[1]),
                    _ => height * (width / self.size[0]).clamp(LEAST_HEIGHT_SHARE, 1.0),
                };
                column.1.push((height, panel));
            }
        }
        let height = columns.iter().map(|(_, panels)| total_weight(panels)).fold(0.0, f64::max);
        for (_, panels) in &mut columns {
            panels.push((height - total_weight(panels), Panel::default()));
        }
        Self { columns, size: [width, HEAD_HEIGHT + height], ..self }
    }

    /// Row by row, where the columns are alike.
    pub(super) fn split(mut self) -> Vec<Self> {
        let (mut parts, columns) = (Vec::new(), std::mem::take(&mut self.columns));
        let is_grid = columns.iter().all(|(_, panels)| panels.len() == columns[0].1.len());
        for (_, panels) in columns {
            let (total, foot_label) = (total_weight(&panels), panels[panels.len() - 1].1.x.label.clone());
            for (row, (weight, mut panel)) in panels.into_iter().enumerate().filter(|(_, it)| !it.1.is_blank()) {
                if panel.x.label.is_empty() {
                    panel.x.label.clone_from(&foot_label);
                }
                let height = ((self.size[1] - HEAD_HEIGHT) * weight / total).max(PANEL_HEIGHTS[1]);
                let part = Self { size: [self.size[0], HEAD_HEIGHT + height], ..self.clone() };
                parts.push((if is_grid { row } else { 0 }, part.panel(panel)));
            }
        }
        parts.sort_by_key(|&(row, _)| row);
        parts.into_iter().map(|(_, part)| part).collect()
    }
}

fn total_weight(panels: &[(f64, Panel)]) -> f64 {
    panels.iter().map(|(weight, _)| weight).sum()
}
