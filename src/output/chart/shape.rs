//! What a figure is made of once it is laid out. Coordinates are points from the top left.

use plotters::style::text_anchor::HPos;

use super::figure::Colour;

pub type Point = [f64; 2];

pub enum Shape {
    Path {
        points: Vec<Point>,
        colour: Colour,
        width: f64,
    },
    Polygon {
        points: Vec<Point>,
        colour: Colour,
    },
    Disc {
        centre: Point,
        radius: f64,
        colour: Colour,
    },
    /// `at` is at the middle of the text's height. Upright text reads from bottom to top.
    Text {
        text: String,
        at: Point,
        size: f64,
        colour: Colour,
        align: HPos,
        upright: bool,
    },
}

impl Shape {
    pub fn rectangle([left, top]: Point, [right, bottom]: Point, colour: Colour) -> Self {
        Self::Polygon { points: vec![[left, top], [right, top], [right, bottom], [left, bottom]], colour }
    }

    pub fn scale(&mut self, factor: f64) {
        let (points, length) = match self {
            Self::Path { points, width, .. } => (&mut points[..], Some(width)),
            Self::Polygon { points, .. } => (&mut points[..], None),
            Self::Disc { centre: at, radius: size, .. } | Self::Text { at, size, .. } => {
                (std::slice::from_mut(at), Some(size))
            }
        };
        points.iter_mut().flatten().chain(length).for_each(|value| *value *= factor);
    }

    pub fn text(text: impl Into<String>, at: Point, size: f64, colour: Colour, align: HPos) -> Self {
        Self::Text { text: text.into(), at, size, colour, align, upright: false }
    }
}

/// Keeps the first, lowest, highest and last point of each half-point column that a line crosses.
pub fn thin(points: &[Point]) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for column in points.chunk_by(|a, b| (2.0 * a[0]) as i64 == (2.0 * b[0]) as i64) {
        let by_height = |&a: &usize, &b: &usize| column[a][1].total_cmp(&column[b][1]);
        let (low, high) =
            ((0..column.len()).min_by(by_height).unwrap_or(0), (0..column.len()).max_by(by_height).unwrap_or(0));
        for point in [0, low.min(high), low.max(high), column.len() - 1].map(|index| column[index]) {
            if kept.last().is_none_or(|last| (point[0] - last[0]).abs().max((point[1] - last[1]).abs()) > 0.9) {
                kept.push(point);
            }
        }
    }
    kept.extend(points.last().filter(|&last| kept.last() != Some(last)));
    kept
}
