//! A coast-down fit, force = A + B·v + C·v², in the units that it is published in.

use serde::Deserialize;

use super::model::Vehicle;
use crate::message::{Error, Result};
use crate::units::{GRAVITY_MPS2, KMH_PER_MPS};

const N_PER_LBF: f64 = 4.448_221_615;
const MPS_PER_MPH: f64 = 0.447_04;

/// Either the EPA's three keys, or the WLTP's.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields, expecting = "keys such as a_lbf or f0_n")]
pub struct RoadLoad {
    a_lbf: Option<f64>,
    b_lbf_per_mph: Option<f64>,
    c_lbf_per_mph2: Option<f64>,
    f0_n: Option<f64>,
    f1_n_per_kmh: Option<f64>,
    f2_n_per_kmh2: Option<f64>,
}

impl RoadLoad {
    /// Sets the resistances of `vehicle`, whose mass must be the one that it was tested at.
    pub fn apply(self, vehicle: &mut Vehicle) -> Result<()> {
        let american = [self.a_lbf, self.b_lbf_per_mph, self.c_lbf_per_mph2];
        let ([a, b, c], newtons, per_mps) = match (american, [self.f0_n, self.f1_n_per_kmh, self.f2_n_per_kmh2]) {
            ([Some(a), Some(b), Some(c)], [None, None, None]) => ([a, b, c], N_PER_LBF, 1.0 / MPS_PER_MPH),
            ([None, None, None], [Some(a), Some(b), Some(c)]) => ([a, b, c], 1.0, KMH_PER_MPS),
            _ => {
                return Err(Error::input(
                    "give road_load either a_lbf, b_lbf_per_mph and c_lbf_per_mph2, or f0_n, f1_n_per_kmh and f2_n_per_kmh2",
                ));
            }
        };
        vehicle.rolling = a * newtons / (vehicle.mass_kg * GRAVITY_MPS2);
        vehicle.linear_drag_kg_per_s = b * newtons * per_mps;
        vehicle.drag_kg_per_m = 2.0 * c * newtons * per_mps * per_mps;
        vehicle.check().map_err(|error| error.within("road_load"))
    }
}
