//! The figures of a study of plans.

use std::path::{Path, PathBuf};

use super::declared::{Declared, SENSITIVITY};
use super::key::{Cells, capitalised, heading, quantity, setup_words, words};
use super::plan_table::{Class, PlanTable, grouped, number, shared, text};
use super::statistics::{band, distinct, quantile, sorted};
use crate::message::{Result, counted};
use crate::output::chart::{Axis, BLUE, Colour, Figure, GAP, Mark, Panel, draw_all, pale, palette};
use crate::output::escape;
use crate::output::print::Print;
use crate::output::terms::energy_source;

/// Beyond these a figure cannot be read, and says what it leaves out.
const MOST_PANELS: usize = 24;
const MOST_COLOURS: usize = 24;
const MOST_CATEGORIES: usize = 40;
const MOST_DOTS: usize = 1000;
/// Colours and panels by a sampled number are its quarters.
const CLASSES: usize = 4;
/// From this many draws on, a sampled x gets a band, with about so many draws for each of its points.
const LEAST_BANDED: usize = 60;
const DRAWS_PER_POINT: usize = 40;
/// A swept x that spans this factor gets a log scale.
const LOG_SPAN: f64 = 30.0;

impl PlanTable {
    /// Writes its figures into `folder`, and gives the files.
    pub fn draw(&self, folder: impl AsRef<Path>, print: Print) -> Result<Vec<PathBuf>> {
        draw_all(self.figures(), folder.as_ref(), print, self.units.into())
    }

    pub(crate) fn figures(&self) -> Vec<(String, Figure)> {
        let declared = if self.declared.is_empty() { self.usual_figures() } else { self.declared.clone() };
        let figures = declared.iter().map(|declared| (declared.name.clone(), self.figure(declared)));
        figures.chain(self.sensitivity().map(|figure| (SENSITIVITY.to_owned(), figure))).collect()
    }

    /// The energy against each key, or how it is spread.
    fn usual_figures(&self) -> Vec<Declared> {
        let count = |column: &str| grouped(&self.rows, &[column]).len();
        let has_panels = count("route") <= MOST_PANELS / 2;
        let varied = Vec::from_iter(self.keys.iter().filter(|key| key.is_varied && key.name != "vehicle"));
        let figure = |name: &str, x: Option<&str>, y: &str| {
            let other =
                varied.iter().find(|key| !key.is_sampled && Some(key.name.as_str()) != x).map(|key| key.name.clone());
            let colour = (count("vehicle") > 1).then(|| "vehicle".to_owned()).or(other);
            let panel = (has_panels && count("route") > 1 && x != Some("route")).then(|| "route".to_owned());
            Declared { name: escape::file_name(name), x: x.map(str::to_owned), y: y.to_owned(), colour, panel }
        };
        let energy = if has_panels { "energy_kwh" } else { "kwh_per_100_km" };
        let is_spread = !has_panels || varied.iter().any(|key| key.is_sampled);
        let overall = (is_spread || varied.is_empty())
            .then(|| figure("energy", (!is_spread).then_some("route"), "kwh_per_100_km"));
        let by_key = varied.iter().flat_map(|key| {
            let time = (has_panels && !key.is_sampled)
                .then(|| figure(&format!("{}-time", key.name), Some(&key.name), "time_s"));
            [figure(&key.name, Some(&key.name), energy)].into_iter().chain(time)
        });
        let cost = self.has_prices.then(|| figure("cost", has_panels.then_some("route"), "cost_per_100_km"));
        overall.into_iter().chain(by_key).chain(cost).collect()
    }

    fn figure(&self, declared: &Declared) -> Figure {
        let Declared { x, y, .. } = declared;
        let rows = Vec::from_iter(self.planned().into_iter().filter(|row| number(row, y).is_some()));
        let [mut colours, mut panels] = [&declared.colour, &declared.panel].map(|column| match column {
            Some(column) => self.classes(&rows, column, CLASSES),
            None => vec![Class { words: String::new(), value: &serde_json::Value::Null, rows: rows.clone() }],
        });
        let mut categories =
            x.iter().filter(|&x| self.is_named(x)).flat_map(|x| self.classes(&rows, x, CLASSES)).collect();
        let mut notes = Vec::new();
        for (classes, most, noun) in [
            (&mut colours, MOST_COLOURS, "colours"),
            (&mut panels, MOST_PANELS, "panels"),
            (&mut categories, MOST_CATEGORIES, "rows"),
        ] {
            notes.extend(
                (classes.len() > most).then(|| format!("Only the first {most} of {} {noun} are drawn", classes.len())),
            );
            classes.truncate(most);
        }
        let drawn = Vec::from_iter(panels.iter().map(|panel| {
            let own = std::collections::HashSet::<*const Cells>::from_iter(
                panel.rows.iter().map(|&row| std::ptr::from_ref(row)),
            );
            let series = colours.iter().enumerate().map(|(index, colour)| Series {
                label: &colour.words,
                colour: palette(index),
                offset: 0.6 * ((index as f64 + 0.5) / colours.len() as f64 - 0.5),
                rows: colour.rows.iter().copied().filter(|&row| own.contains(&std::ptr::from_ref(row))).collect(),
            });
            self.panel(declared, &Vec::from_iter(series), &categories, &mut notes).titled(&panel.words)
        }));
        let left_out = self.rows.len() - rows.len();
        notes.extend((left_out > 0).then(|| format!("Left out for lack of a value: {}", counted(left_out, "plan"))));
        let title = match x {
            Some(x) => format!("{} against {}", capitalised(y), quantity(x).0),
            None => format!("The spread of {}", quantity(y).0),
        };
        let row_height =
            if categories.is_empty() { 380.0 } else { 110.0 + (categories.len() * (22 + 8 * colours.len())) as f64 };
        let width = 400.0 + 300.0 * drawn.len().clamp(2, 3) as f64;
        self.headed(title, &rows, width).noting(&distinct(notes).join(". ")).grid(drawn, 3, row_height)
    }

    /// Whether its values are drawn as rows, and not along an axis. A default beside one number makes no axis.
    fn is_named(&self, column: &str) -> bool {
        let is_short = || grouped(&self.rows, &[column]).len() < 3 && self.rows.iter().any(|row| row[column].is_null());
        self.example[column].is_string() || self.example[column].is_boolean() || (self.is_swept(column) && is_short())
    }

    /// Around the median: nine in ten of draws, and else all of the plans.
    fn band<'a>(&self, rows: impl Iterator<Item = &'a Cells>, column: &str) -> [f64; 3] {
        let values = sorted(rows.filter_map(|row| number(row, column)));
        if self.is_sampled() { band(values) } else { [0.0, 0.5, 1.0].map(|share| quantile(&values, share)) }
    }

    /// With what all of `rows` have in common.
    fn headed(&self, title: String, rows: &[&Cells], width: f64) -> Figure {
        let goal = shared(rows, "goal").unwrap_or("as the table gives for each plan");
        let shared = |column: &str| match grouped(rows.iter().copied(), &[column]).len() {
            1 => words(column, &rows[0][column]),
            count => counted(count, column),
        };
        let modelled =
            if !rows.is_empty() && rows.iter().all(|row| row["modelled"] == true) { " (modelled)" } else { "" };
        let setup = setup_words(rows.iter().map(|row| [text(row, "style"), text(row, "limits")]));
        let credit = rows.iter().map(|row| text(row, "credit")).find(|credit| !credit.is_empty());
        Figure::new(
            title,
            format!("{} on {}{modelled}. Goal: {goal}. {setup}", shared("vehicle"), shared("route")),
            [width, 0.0],
        )
        .crediting(credit)
    }

    fn axis(&self, column: &str, all: &[Series], is_log: bool) -> Axis {
        let rows = all.iter().flat_map(|series| &series.rows);
        let bases = distinct(rows.filter_map(|row| text(row, "energy_basis").parse().ok()));
        let (mut label, unit) = heading(column);
        if ["energy_kwh", "kwh_per_100_km"].contains(&column) {
            let sources = Vec::from_iter(bases.into_iter().map(energy_source)).join(" or ");
            label = label.replacen("Energy", &format!("Energy {sources}"), 1);
        }
        if is_log { Axis::log(label) } else { Axis::linear(label) }.in_unit(unit)
    }

    fn panel(
        &self,
        Declared { x, y, .. }: &Declared,
        all: &[Series],
        categories: &[Class],
        notes: &mut Vec<String>,
    ) -> Panel {
        let Some(x) = x else {
            let panel = Panel::new(self.axis(y, all, false), Axis::linear("Plans at or below (%)").including_zero());
            return all.iter().fold(panel, |panel, series| series.spread(panel, y));
        };
        let mut is_banded = false;
        let panel = if self.is_named(x) {
            let name = |class: &Class| {
                if x == "vehicle" {
                    class.words.clone()
                } else {
                    class.value.as_str().map_or(class.words.clone(), str::to_owned)
                }
            };
            let panel = Panel::new(self.axis(y, all, false), Axis::categories(categories.iter().map(name).collect()));
            all.iter().fold(panel, |panel, series| {
                let band =
                    |class: &Class| self.band(series.rows.iter().copied().filter(|row| row[x] == *class.value), y);
                let bands = Vec::from_iter(categories.iter().map(band));
                is_banded |= bands.iter().any(|[low, _, high]| low < high);
                series.ranges(panel, &bands)
            })
        } else {
            let values = sorted(all.iter().flat_map(|series| &series.rows).filter_map(|row| number(row, x)));
            let is_log = self.is_swept(x)
                && values.first().is_some_and(|&least| least > 0.0 && values[values.len() - 1] >= LOG_SPAN * least);
            let curves = Vec::from_iter(all.iter().map(|series| self.curve(series, [x, y])));
            is_banded = curves.iter().flatten().flatten().any(|(_, [low, _, high])| low < high);
            let panel = Panel::new(self.axis(x, all, is_log), self.axis(y, all, false));
            // Every band lies under every line.
            let panel =
                all.iter().zip(&curves).fold(panel, |panel, (series, curve)| series.shade(panel, curve.as_deref()));
            all.iter().zip(&curves).fold(panel, |panel, (series, curve)| match curve {
                Some(curve) => series.lines(panel, curve, [x, y]),
                None => series.dots(panel, [x, y], notes),
            })
        };
        let range = if self.is_sampled() { "5 to 95 % of the plans" } else { "the range over the other keys" };
        notes.extend(is_banded.then(|| format!("Medians, with {range} around each")));
        panel
    }

    /// For each x or class of x, the band of y. `None` where the plans are drawn one by one.
    fn curve(&self, series: &Series, [x, y]: [&str; 2]) -> Option<Vec<(f64, [f64; 3])>> {
        let is_sampled = self.keys.iter().any(|key| key.name == x && key.is_sampled);
        (self.is_swept(x) || (is_sampled && series.rows.len() >= LEAST_BANDED)).then_some(())?;
        let point = |class: Class| {
            let [across, up] = [x, y].map(|column| self.band(class.rows.iter().copied(), column));
            Some((across[1], up)).filter(|(at, _)| at.is_finite())
        };
        let count = (series.rows.len() / DRAWS_PER_POINT).clamp(2, 10);
        let mut curve = Vec::from_iter(self.classes(&series.rows, x, count).into_iter().filter_map(point));
        curve.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(curve)
    }

    fn sensitivity(&self) -> Option<Figure> {
        let shares = Some(self.sensitivities()).filter(|shares| !shares.is_empty())?;
        let names = shares.iter().map(|(key, _)| capitalised(key)).collect();
        let bars = shares.iter().enumerate().map(|(index, (_, share))| [100.0 * share, index as f64]);
        let panel = Panel::new(Axis::linear("Share of the variance (%)").including_zero(), Axis::categories(names));
        let panel = panel.with("", BLUE, Mark::Bars { offset: 0.0, thickness: 0.7 }, bars);
        let title = format!("What the {} depends on", quantity(self.subject()).0);
        Some(self.headed(title, &self.planned(), 1000.0).grid(vec![panel], 1, 90.0 + 32.0 * shares.len() as f64))
    }
}

/// The plans of one colour in one panel.
struct Series<'a> {
    label: &'a str,
    colour: Colour,
    /// From the middle of a category.
    offset: f64,
    rows: Vec<&'a Cells>,
}

impl Series<'_> {
    fn spread(&self, panel: Panel, y: &str) -> Panel {
        let values = sorted(self.rows.iter().filter_map(|row| number(row, y)));
        let point = |percent: u8| [quantile(&values, f64::from(percent) / 100.0), f64::from(percent)];
        panel.with(self.label, self.colour, Mark::Line, (0..=100).map(point))
    }

    /// One of `bands` for each category.
    fn ranges(&self, panel: Panel, bands: &[[f64; 3]]) -> Panel {
        let (mut ranges, mut medians) = (Vec::new(), Vec::new());
        for (index, band) in bands.iter().enumerate() {
            let [low, median, high] = band.map(|value| [value, index as f64 + self.offset]);
            ranges.extend([low, high, GAP]);
            medians.push(median);
        }
        panel.with("", self.colour, Mark::Line, ranges).with(self.label, self.colour, Mark::Dots, medians)
    }

    fn shade(&self, panel: Panel, curve: Option<&[(f64, [f64; 3])]>) -> Panel {
        let edge = |side: usize| curve.into_iter().flatten().map(move |(at, band)| [*at, band[side]]);
        panel.with("", pale(self.colour), Mark::Region, edge(0).chain(edge(2).rev()))
    }

    /// Plans that leave x at its default make a level line.
    fn lines(&self, panel: Panel, curve: &[(f64, [f64; 3])], [x, y]: [&str; 2]) -> Panel {
        let edge = |side: usize| curve.iter().map(move |(at, band)| [*at, band[side]]);
        let edges = edge(0).chain([GAP]).chain(edge(2));
        let panel =
            panel.with("", self.colour, Mark::ThinLine, edges).with_dotted(self.label, self.colour, edge(1).collect());
        let [_, level, _] = band(self.rows.iter().filter(|row| row[x].is_null()).filter_map(|row| number(row, y)));
        let ends = [curve.first(), curve.last()]
            .into_iter()
            .flatten()
            .filter(|_| level.is_finite())
            .map(|(at, _)| [*at, level]);
        let label = format!("{} {}", self.label, words(x, &serde_json::Value::Null));
        panel.with_any(label.trim(), self.colour, Mark::ThinLine, ends.collect())
    }

    fn dots(&self, panel: Panel, [x, y]: [&str; 2], notes: &mut Vec<String>) -> Panel {
        let stride = self.rows.len().div_ceil(MOST_DOTS).max(1);
        notes.extend((stride > 1).then(|| format!("Thinned evenly to at most {MOST_DOTS} dots of a colour")));
        let dots = self.rows.iter().step_by(stride).filter_map(|row| Some([number(row, x)?, number(row, y)?]));
        panel.with(self.label, self.colour, Mark::Dots, dots)
    }
}
