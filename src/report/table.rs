//! A result's table, defined once for CSV, Parquet and NumPy. Cells are worked out as they are asked for.

use crate::message::Wording;

/// A result, as programs take it.
///
/// ```
/// use ecopace::report::{Column, Report};
///
/// let trip = ecopace::trip::Trip::read("routes/monaco.gpx", Default::default())?;
/// let (name, Column::Numbers(distances_m)) = trip.table().columns().remove(0) else { unreachable!() };
/// assert_eq!((name, distances_m[0]), ("distance_m", 0.0));
/// assert_eq!(trip.json(&Default::default())["nodes"], distances_m.len());
/// # Ok::<(), ecopace::Error>(())
/// ```
pub trait Report {
    /// What the command prints with `--json`. `wording` spells the options in its notices.
    fn json(&self, wording: &Wording) -> serde_json::Value;
    /// What the command writes as CSV.
    fn table(&self) -> Table<'_>;
}

/// Named columns of one length. See [`Report`].
pub struct Table<'a> {
    pub(crate) rows: usize,
    pub(crate) cells: Vec<(&'static str, Cells<'a>)>,
}

type ByRow<'a, T> = Box<dyn Fn(usize) -> T + Sync + 'a>;

pub(crate) enum Cells<'a> {
    /// A CSV file has so many decimals at most, or else all.
    Numbers(ByRow<'a, Option<f64>>, #[cfg_attr(not(feature = "export"), expect(dead_code))] Option<usize>),
    Words(ByRow<'a, &'static str>),
    Flags(ByRow<'a, bool>),
}

/// A column at full precision. See [`Report`].
#[derive(Debug, Clone, PartialEq)]
pub enum Column {
    /// NaN stands for an empty cell.
    Numbers(Vec<f64>),
    /// From a short list, such as the modes.
    Words(Vec<&'static str>),
    /// Yes or no.
    Flags(Vec<bool>),
}

impl<'a> Table<'a> {
    pub(super) fn new(rows: usize) -> Self {
        Self { rows, cells: Vec::new() }
    }

    pub(super) fn numbers<T: Into<Option<f64>>>(
        self,
        name: &'static str,
        decimals: impl Into<Option<usize>>,
        at: impl Fn(usize) -> T + Sync + 'a,
    ) -> Self {
        self.with(name, Cells::Numbers(Box::new(move |row| at(row).into()), decimals.into()))
    }

    pub(super) fn words(self, name: &'static str, at: impl Fn(usize) -> &'static str + Sync + 'a) -> Self {
        self.with(name, Cells::Words(Box::new(at)))
    }

    pub(super) fn flags(self, name: &'static str, at: impl Fn(usize) -> bool + Sync + 'a) -> Self {
        self.with(name, Cells::Flags(Box::new(at)))
    }

    fn with(mut self, name: &'static str, cells: Cells<'a>) -> Self {
        self.cells.push((name, cells));
        self
    }

    /// All of its cells, in the order of the CSV file.
    pub fn columns(&self) -> Vec<(&'static str, Column)> {
        let column = |cells: &Cells| match cells {
            Cells::Numbers(at, _) => Column::Numbers((0..self.rows).map(|row| at(row).unwrap_or(f64::NAN)).collect()),
            Cells::Words(at) => Column::Words((0..self.rows).map(at).collect()),
            Cells::Flags(at) => Column::Flags((0..self.rows).map(at).collect()),
        };
        self.cells.iter().map(|(name, cells)| (*name, column(cells))).collect()
    }
}
