//! Places titles, legends, axes and data. Legends go above their panel, so they never cover data.

use plotters::style::text_anchor::HPos;

use super::figure::{Colour, Figure, GREY, HEAD_HEIGHT, INK, MIST, Mark, Panel, Series};
use super::paint::text_width;
use super::scale::Scale;
use super::shape::{Point, Shape, thin};
use crate::output::escape;

const TITLE_SIZE: f64 = 21.0;
pub const TEXT_SIZE: f64 = 15.0;
const TICK_SIZE: f64 = 14.0;
const LINE_HEIGHT: f64 = 20.0;
const EDGE: f64 = 16.0;
/// Room for the ticks and label of the y axis, and of the x axis.
const LEFT: f64 = 66.0;
const BOTTOM: f64 = 48.0;
const SWATCH: f64 = 22.0;
const MOST_LEGEND_LINES: f64 = 16.0;
const MOST_TEXT_LINES: usize = 8;
const MUTED: Colour = Colour(85, 85, 85);

#[derive(Debug, Clone, Copy)]
struct Rect {
    left: f64,
    top: f64,
    right: f64,
    bottom: f64,
}

/// The shapes, and the size that they take.
pub fn arrange(figure: &Figure) -> (Vec<Shape>, [f64; 2]) {
    let ([width, height], mut shapes, mut top) = (figure.size, Vec::new(), 8.0);
    let room = width - 2.0 * EDGE;
    let notes = figure.subtitle.lines().chain([figure.credit.as_str()]).map(|line| (line, TEXT_SIZE, MUTED));
    for (text, size, colour) in [(figure.title.as_str(), TITLE_SIZE, INK)].into_iter().chain(notes) {
        let line_height = LINE_HEIGHT * size / TEXT_SIZE;
        for line in wrap(text, size, room) {
            shapes.push(Shape::text(line, [EDGE, top + 0.5 * line_height], size, colour, HPos::Left));
            top += line_height;
        }
    }
    if figure.has_one_legend {
        let series = figure.columns.iter().flat_map(|(_, panels)| panels).flat_map(|(_, panel)| &panel.series);
        top += 4.0
            + draw_legend(
                series,
                Rect { left: EDGE, top: top + 4.0, right: width - EDGE, bottom: height },
                &mut shapes,
            );
    }
    top += 6.0;
    let height = (height - HEAD_HEIGHT + top).ceil();
    let total_weight: f64 = figure.columns.iter().map(|(weight, _)| weight).sum();
    let mut left = 4.0;
    let first_categories = figure.columns.first().map(|(_, panels)| &panels[0].1.y.categories);
    for (column, (weight, panels)) in figure.columns.iter().enumerate() {
        let right = left + (width - 12.0) * weight / total_weight;
        let total_weight: f64 = panels.iter().map(|(weight, _)| weight).sum();
        let mut panel_top = top;
        for (weight, panel) in panels {
            let bottom = panel_top + (height - top - 4.0) * weight / total_weight;
            let cell = Rect { left, top: panel_top, right: right - EDGE, bottom };
            // The first column names the categories for all.
            let has_names =
                column == 0 || first_categories != Some(&panel.y.categories) || panel.y.categories.is_empty();
            if !panel.is_blank() {
                draw_panel(panel, cell, [!figure.has_one_legend, has_names], &mut shapes);
            }
            panel_top = bottom;
        }
        left = right;
    }
    (shapes, [width, height])
}

fn wrap(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in escape::plain(text).split(' ').filter(|_| !text.is_empty()).take(400) {
        let is_last = lines.len() == MOST_TEXT_LINES;
        match lines.last_mut() {
            Some(line) if is_last || text_width(&format!("{line} {word}"), size) <= room => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| shorten(line, size, room)).collect()
}

fn shorten(text: &str, size: f64, room: f64) -> String {
    let mut text: String = escape::plain(text).chars().take(250).collect();
    while text_width(&text, size) > room && text.chars().count() > 2 {
        text.pop();
        text.pop();
        text.push('…');
    }
    text
}

fn draw_panel(panel: &Panel, cell: Rect, [has_legend, has_names]: [bool; 2], shapes: &mut Vec<Shape>) {
    let names = panel.y.categories.iter().filter(|_| has_names);
    let widest_category = names.map(|name| text_width(name, TICK_SIZE) + 20.0).fold(LEFT, f64::max);
    let left = cell.left + widest_category.min(0.5 * (cell.right - cell.left));
    let mut area = Rect { left, bottom: cell.bottom - if panel.x.label.is_empty() { 26.0 } else { BOTTOM }, ..cell };
    for title in wrap(&panel.title, TEXT_SIZE, area.right - area.left) {
        shapes.push(Shape::text(title, [area.left, area.top + 10.0], TEXT_SIZE, INK, HPos::Left));
        area.top += LINE_HEIGHT;
    }
    area.top += draw_legend(panel.series.iter().filter(|_| has_legend), area, shapes) + 4.0;

    let (width, height) = (area.right - area.left, area.bottom - area.top);
    let points = |skipped: Option<Mark>| {
        panel.series.iter().filter(move |series| Some(series.mark) != skipped).flat_map(|series| &series.points)
    };
    let mut x = Scale::fit(&panel.x, points(None).map(|point| point[0]));
    let mut y = Scale::fit(&panel.y, points(Some(Mark::Stripes)).map(|point| point[1]));
    let mut tick_room = [75.0, 32.0];
    if panel.true_aspect {
        let per_point = ((x.high - x.low) / width).max((y.high - y.low) / height);
        (x, y) = (x.widened_to(per_point * width), y.widened_to(per_point * height));
        tick_room = [60.0; 2];
    }
    let place = |point: Point| [area.left + width * x.share(point[0]), area.bottom - height * y.share(point[1])];

    let rule = |from: Point, to: Point, colour: Colour| Shape::Path { points: vec![from, to], colour, width: 0.67 };
    for (value, label) in x.ticks(&panel.x, (width / tick_room[0]).max(5.0)) {
        let at = place([value, 1.0])[0];
        shapes.push(rule([at, area.top], [at, area.bottom + 4.0], MIST));
        shapes.push(Shape::text(label, [at, area.bottom + 13.0], TICK_SIZE, MUTED, HPos::Center));
    }
    for (value, label) in y.ticks(&panel.y, (height / tick_room[1]).max(5.0)).into_iter().filter(|_| has_names) {
        let at = place([1.0, value])[1];
        if panel.y.categories.is_empty() {
            shapes.push(rule([area.left - 4.0, at], [area.right, at], MIST));
        }
        let label = shorten(&label, TICK_SIZE, area.left - cell.left - 8.0);
        shapes.push(Shape::text(label, [area.left - 7.0, at], TICK_SIZE, MUTED, HPos::Right));
    }
    for series in &panel.series {
        draw_series(series, area, &place, shapes);
    }
    shapes.push(rule([area.left, area.top], [area.left, area.bottom], GREY));
    shapes.push(rule([area.left, area.bottom], [area.right, area.bottom], GREY));
    let (middle_x, middle_y) = (area.left + 0.5 * width, area.top + 0.5 * height);
    // A label that is longer than its axis shrinks to fit.
    let fitting = |label: &str, room: f64| TEXT_SIZE * ((room + 24.0) / text_width(label, TEXT_SIZE)).clamp(0.55, 1.0);
    let size = fitting(&panel.x.label, width);
    shapes.push(Shape::text(&panel.x.label, [middle_x, area.bottom + 33.0], size, INK, HPos::Center));
    let size = fitting(&panel.y.label, height);
    let (text, at) = (panel.y.label.clone(), [cell.left + 12.0, middle_y]);
    shapes.push(Shape::Text { text, at, size, colour: INK, align: HPos::Center, upright: true });
}

/// Returns the height that it takes.
fn draw_legend<'a>(series: impl Iterator<Item = &'a Series>, area: Rect, shapes: &mut Vec<Shape>) -> f64 {
    let (mut left, mut lines, mut labels) = (area.left, 0.0, std::collections::HashSet::new());
    for series in series.filter(|series| !series.label.is_empty() && labels.insert(&series.label)) {
        let mut label = shorten(&series.label, TICK_SIZE, area.right - area.left - SWATCH - 5.0);
        let width = SWATCH + 5.0 + text_width(&label, TICK_SIZE);
        if lines == 0.0 || left + width > area.right {
            (left, lines) = (area.left, lines + 1.0);
        }
        let middle = area.top + LINE_HEIGHT * (lines - 0.5);
        if lines > MOST_LEGEND_LINES {
            label = "and more: see the table".to_owned();
            shapes.push(Shape::text(label, [left, middle], TICK_SIZE, MUTED, HPos::Left));
            break;
        }
        match series.mark {
            Mark::Line | Mark::ThinLine => draw_line(series, &[[left, middle], [left + SWATCH, middle]], shapes),
            Mark::Dots | Mark::Ring | Mark::Cross => draw_marker(series, [left + SWATCH - 8.0, middle], shapes),
            _ => {
                shapes.push(Shape::rectangle([left + 6.0, middle - 6.0], [left + SWATCH, middle + 6.0], series.colour))
            }
        }
        shapes.push(Shape::text(label, [left + SWATCH + 5.0, middle], TICK_SIZE, INK, HPos::Left));
        left += width + 16.0;
    }
    lines * LINE_HEIGHT
}

fn draw_series(series: &Series, area: Rect, place: &impl Fn(Point) -> Point, shapes: &mut Vec<Shape>) {
    let colour = series.colour;
    let placed: Vec<Point> = series.points.iter().map(|&point| place(point)).collect();
    for run in placed.split(|point| point[0].is_nan() || point[1].is_nan()).filter(|run| !run.is_empty()) {
        match series.mark {
            Mark::Line | Mark::ThinLine if placed.len() == 1 => draw_marker(series, run[0], shapes),
            Mark::Line | Mark::ThinLine => draw_line(series, run, shapes),
            Mark::Dots | Mark::Ring | Mark::Cross => run.iter().for_each(|&point| draw_marker(series, point, shapes)),
            Mark::Region => shapes.push(Shape::Polygon { points: thin(run), colour }),
            Mark::Area => {
                let mut points = thin(run);
                points.extend([[run[run.len() - 1][0], area.bottom], [run[0][0], area.bottom]]);
                shapes.push(Shape::Polygon { points, colour });
            }
            Mark::Stripes => shapes.extend(run.chunks_exact(2).map(|ends| {
                Shape::rectangle([ends[0][0], area.top], [ends[1][0].max(ends[0][0] + 0.7), area.bottom], colour)
            })),
            Mark::Bars { offset, thickness } => {
                let ([zero, first], [_, second]) = (place([0.0, -0.5]), place([0.0, 0.5]));
                let edge = |y: f64, side: f64| y + (second - first) * (offset + side * thickness);
                shapes.extend(
                    run.iter().map(|&[x, y]| Shape::rectangle([zero, edge(y, -0.5)], [x, edge(y, 0.5)], colour)),
                );
            }
        }
    }
}

fn draw_line(series: &Series, points: &[Point], shapes: &mut Vec<Shape>) {
    let width = if series.mark == Mark::Line { 2.0 } else { 1.0 };
    shapes.push(Shape::Path { points: thin(points), colour: series.colour, width });
}

fn draw_marker(series: &Series, centre @ [x, y]: Point, shapes: &mut Vec<Shape>) {
    let stroke = |points: Vec<Point>| Shape::Path { points, colour: series.colour, width: 2.0 };
    let on_ring = |step: u8| {
        let (sin, cos) = (15.0 * f64::from(step)).to_radians().sin_cos();
        [x + 7.0 * cos, y + 7.0 * sin]
    };
    match series.mark {
        Mark::Ring => shapes.push(stroke((0..=24).map(on_ring).collect())),
        Mark::Cross => shapes.extend([-6.0, 6.0].map(|tilt| stroke(vec![[x - 6.0, y - tilt], [x + 6.0, y + tilt]]))),
        _ => shapes.push(Shape::Disc { centre, radius: 3.0, colour: series.colour }),
    }
}
