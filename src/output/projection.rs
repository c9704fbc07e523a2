//! Positions on a flat map.

const KM_PER_DEGREE: f64 = 111.2;

/// Kilometres east and north of a road's start, true at its middle latitude.
#[derive(Clone, Copy)]
pub struct Projection {
    start_deg: [f64; 2],
    shrink: f64,
}

impl Projection {
    /// `None` for a road with no positions.
    pub fn around(positions_deg: &[[f64; 2]]) -> Option<Self> {
        let start_deg = *positions_deg.first()?;
        let widen = |(south, north): (f64, f64), [lat, _]: &[f64; 2]| (south.min(*lat), north.max(*lat));
        let (south, north) = positions_deg.iter().fold((start_deg[0], start_deg[0]), widen);
        Some(Self { start_deg, shrink: (0.5 * (south + north)).to_radians().cos() })
    }

    pub fn km(self, [lat, lon]: [f64; 2]) -> [f64; 2] {
        let east_deg = (lon - self.start_deg[1] + 180.0).rem_euclid(360.0) - 180.0;
        [KM_PER_DEGREE * self.shrink * east_deg, KM_PER_DEGREE * (lat - self.start_deg[0])]
    }
}
