//! Heights on an even grid of latitude and longitude.

/// South, west, north and east.
pub type Bounds = [f64; 4];

#[derive(Debug)]
pub struct Raster {
    /// The latitude and longitude of the first value, in the north-west.
    pub first_deg: [f64; 2],
    pub spacing_deg: [f64; 2],
    pub columns: usize,
    /// Row by row. A void is NaN.
    pub heights_m: Vec<f32>,
}

impl Raster {
    /// The row and the column of a place, with their fractions.
    pub fn cell(&self, [lat, lon]: [f64; 2]) -> [f64; 2] {
        [(self.first_deg[0] - lat) / self.spacing_deg[0], (lon - self.first_deg[1]) / self.spacing_deg[1]]
    }

    pub fn place_deg(&self, [row, column]: [f64; 2]) -> [f64; 2] {
        [self.first_deg[0] - row * self.spacing_deg[0], self.first_deg[1] + column * self.spacing_deg[1]]
    }

    /// The nearest value, or `None` outside the raster.
    pub fn nearest_m(&self, place_deg: [f64; 2]) -> Option<f64> {
        let [row, column] = self.cell(place_deg).map(f64::round);
        let is_inside = (0.0..self.columns as f64).contains(&column)
            && (0.0..(self.heights_m.len() / self.columns) as f64).contains(&row);
        is_inside.then(|| f64::from(self.heights_m[row as usize * self.columns + column as usize]))
    }
}
