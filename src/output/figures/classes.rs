//! A line whose colour changes along it.

use crate::output::chart::{Colour, GAP, Mark, Panel};

/// Adds one line for each class, which together draw `points`. A step takes the class of its start.
pub fn with_classes(
    mut panel: Panel,
    classes: &[(&str, Colour)],
    points: impl Iterator<Item = (usize, [f64; 2])>,
) -> Panel {
    let mut lines = vec![Vec::new(); classes.len()];
    let mut before: Option<usize> = None;
    for (class, point) in points {
        if let Some(before) = before.filter(|&before| before != class) {
            lines[before].extend([point, GAP]);
        }
        lines[class].push(point);
        before = Some(class);
    }
    for (&(label, colour), line) in classes.iter().zip(lines) {
        panel = panel.with(label, colour, Mark::Line, line);
    }
    panel
}
