//! The part of the Earth that is near some tracks, as one bit for each cell of a grid.

use crate::route::track::TrackPoint;

/// Cells are 870 m from south to north. Only the pages of memory that a track touches are ever in use.
const CELLS_PER_DEGREE: i64 = 128;
const COLUMNS: i64 = 360 * CELLS_PER_DEGREE;
const ROWS: i64 = 180 * CELLS_PER_DEGREE + 1;
const CELL_M: f64 = 111_200.0 / CELLS_PER_DEGREE as f64;

pub struct Corridor(Vec<u64>);

fn cell(lat_deg: f64, lon_deg: f64) -> [i64; 2] {
    [lat_deg + 90.0, lon_deg + 180.0].map(|angle| (angle * CELLS_PER_DEGREE as f64) as i64)
}

fn bit([row, column]: [i64; 2]) -> usize {
    (row.clamp(0, ROWS - 1) * COLUMNS + column.rem_euclid(COLUMNS)) as usize
}

impl Corridor {
    pub fn new() -> Self {
        Self(vec![0; (ROWS * COLUMNS / 64) as usize + 1])
    }

    /// Between points that are far apart the road can stray far, so the corridor is wider there.
    pub fn add(&mut self, points: &[TrackPoint]) {
        let mut stamped = None;
        for [from, to] in points.array_windows() {
            let length_m = from.distance_m(to);
            let reach = ((2.5 * length_m).min(6000.0 + 0.3 * length_m).min(50e3) / CELL_M).ceil().max(1.0);
            let (stamps, east_deg) = (
                (2.0 * length_m / (reach * CELL_M)).ceil().max(1.0),
                (to.lon_deg - from.lon_deg + 180.0).rem_euclid(360.0) - 180.0,
            );
            for share in (0..=stamps as usize).map(|stamp| stamp as f64 / stamps) {
                let lat_deg = from.lat_deg + share * (to.lat_deg - from.lat_deg);
                let [row, column] = cell(lat_deg, from.lon_deg + share * east_deg + 360.0);
                let (rows, columns) = (reach as i64, (reach / lat_deg.to_radians().cos().max(0.1)).ceil() as i64);
                if stamped.replace((row, column, rows)) != Some((row, column, rows)) {
                    let cells = (row - rows..=row + rows)
                        .flat_map(|row| (column - columns..=column + columns).map(move |column| bit([row, column])));
                    cells.for_each(|bit| self.0[bit / 64] |= 1 << (bit % 64));
                }
            }
        }
    }

    pub fn contains(&self, [lat_deg, lon_deg]: [f64; 2]) -> bool {
        lat_deg.abs() <= 90.0 && lon_deg.abs() <= 180.0 && {
            let bit = bit(cell(lat_deg, lon_deg));
            self.0[bit / 64] >> (bit % 64) & 1 == 1
        }
    }
}
