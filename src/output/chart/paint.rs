//! Paints shapes with plotters.
//!
//! Plotters works in whole pixels and does not smooth thick lines. So everything is painted at
//! three times its size: the SVG scales that down, and the PNG averages it down by two.

use std::io::{self, Write};
use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{Pos, VPos};

use super::shape::{Point, Shape};
use crate::output::ownership::PNG_MARK;

const OVERSAMPLING: f64 = 3.0;
pub const PIXELS_PER_POINT: f64 = 0.5 * OVERSAMPLING;
/// The em of a text in an SVG file, as a share of the size that plotters is given.
pub const SVG_EM_SHARE: f64 = 1.0 / 1.24;
/// Built in, so that no system font is needed. The SVG names a fallback.
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";

fn font(size: f64) -> FontDesc<'static> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        assert!(plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular()).is_ok());
    });
    FontDesc::new(FontFamily::Name(FONT), OVERSAMPLING * size, FontStyle::Normal)
}

pub fn text_width(text: &str, size: f64) -> f64 {
    font(size).box_size(text).map_or(0.0, |(width, _)| f64::from(width) / OVERSAMPLING)
}

fn pixel([x, y]: Point) -> (i32, i32) {
    ((OVERSAMPLING * x).round() as i32, (OVERSAMPLING * y).round() as i32)
}

/// Even numbers, so that they halve.
fn canvas(size: [f64; 2]) -> (u32, u32) {
    let (width, height) = pixel(size);
    (width as u32 & !1, height as u32 & !1)
}

/// `shown` is its width and its height on a page, in any unit of CSS.
pub fn svg(shapes: &[Shape], size: [f64; 2], shown: [String; 2], writer: &mut impl Write) -> io::Result<()> {
    let (width, height) = canvas(size);
    let mut text = String::new();
    paint(&SVGBackend::with_string(&mut text, (width, height)).into_drawing_area(), shapes, false)?;
    let shown = format!(r#"width="{}" height="{}" stroke-linejoin="round" stroke-linecap="round""#, shown[0], shown[1]);
    writer.write_all(text.replacen(&format!(r#"width="{width}" height="{height}""#), &shown, 1).as_bytes())
}

pub fn png(shapes: &[Shape], size: [f64; 2], pixels_per_m: Option<u32>, writer: &mut impl Write) -> io::Result<()> {
    let (width, height) = canvas(size);
    let row_bytes = 3 * width as usize;
    let mut large = vec![0; row_bytes * height as usize];
    paint(&BitMapBackend::with_buffer(&mut large, (width, height)).into_drawing_area(), shapes, true)?;
    let mut small = Vec::with_capacity(large.len() / 4);
    for rows in large.chunks_exact(2 * row_bytes) {
        let (upper, lower) = rows.split_at(row_bytes);
        for (upper, lower) in upper.as_chunks::<6>().0.iter().zip(lower.as_chunks::<6>().0) {
            let sum = |channel: usize| {
                [upper[channel], upper[channel + 3], lower[channel], lower[channel + 3]]
                    .map(u16::from)
                    .iter()
                    .sum::<u16>()
            };
            small.extend([0, 1, 2].map(|channel| (sum(channel) / 4) as u8));
        }
    }
    let mut encoder = png::Encoder::new(writer, width / 2, height / 2);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_pixel_dims(pixels_per_m.map(|xppu| png::PixelDimensions { xppu, yppu: xppu, unit: png::Unit::Meter }));
    encoder.set_compression(png::Compression::Fast);
    let [keyword, text] = PNG_MARK.map(str::to_owned);
    encoder.add_text_chunk(keyword, text)?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&small)?;
    Ok(writer.finish()?)
}

fn paint<B: DrawingBackend>(area: &DrawingArea<B, Shift>, shapes: &[Shape], is_bitmap: bool) -> io::Result<()> {
    let pixels = |points: &[Point]| points.iter().copied().map(pixel).collect::<Vec<_>>();
    let draw = |shape: &Shape| match shape {
        // Plotters' own thick bitmap lines grow spikes at sharp joints, so each stroke is a box.
        Shape::Path { points, colour, width } if is_bitmap => points.windows(2).try_for_each(|ends| {
            area.draw(&Polygon::new(pixels(&stroke_outline(ends[0], ends[1], *width)), colour.filled()))
        }),
        Shape::Path { points, colour, width } => {
            area.draw(&PathElement::new(pixels(points), colour.stroke_width((OVERSAMPLING * width).round() as u32)))
        }
        Shape::Polygon { points, colour } => area.draw(&Polygon::new(pixels(points), colour.filled())),
        Shape::Disc { centre, radius, colour } => {
            area.draw(&Circle::new(pixel(*centre), (OVERSAMPLING * radius) as i32, colour.filled()))
        }
        Shape::Text { text, .. } if text.is_empty() => Ok(()),
        Shape::Text { text, at, size, colour, align, upright } => {
            let turn = if *upright { FontTransform::Rotate270 } else { FontTransform::None };
            let style = font(*size).transform(turn).color(colour).pos(Pos::new(*align, VPos::Center));
            // The bitmap centres the line's box, and the letters sit high in it.
            let sink = if is_bitmap && !upright { 0.13 * size } else { 0.0 };
            area.draw_text(text, &style, pixel([at[0], at[1] + sink]))
        }
    };
    let painted = area.fill(&WHITE).and_then(|()| shapes.iter().try_for_each(draw)).and_then(|()| area.present());
    painted.map_err(|error| io::Error::other(error.to_string()))
}

/// A box around a stroke, with pointed ends that close the joints.
fn stroke_outline(from: Point, to: Point, width: f64) -> [Point; 6] {
    // Filling includes the outline, which adds a pixel.
    let half = 0.5 * (width - 1.0 / OVERSAMPLING);
    let (sin, cos) = (to[1] - from[1]).atan2(to[0] - from[0]).sin_cos();
    let beside = |[x, y]: Point, along: f64, across: f64| {
        [x + half * (along * cos - across * sin), y + half * (along * sin + across * cos)]
    };
    [
        beside(from, 0.0, 1.0),
        beside(from, -1.0, 0.0),
        beside(from, 0.0, -1.0),
        beside(to, 0.0, -1.0),
        beside(to, 1.0, 0.0),
        beside(to, 0.0, 1.0),
    ]
}
