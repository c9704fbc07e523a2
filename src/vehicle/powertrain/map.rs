//! What an engine or a motor draws at each speed and torque.

use std::path::Path;

use nalgebra::{Matrix3, Vector3};

use super::table::{self, ShaftTable, plain};
use crate::input::quoted;
use crate::message::{Error, Result};
use crate::units::JOULES_PER_KWH;
use crate::vehicle::fuel::Fuel;

const EXAMPLES: &str = "efficiency, loss_w, loss_kw, fuel_g_per_h, fuel_g_per_s, fuel_l_per_h or bsfc_g_per_kwh";
const LEAST_POINTS: usize = 12;

#[derive(Debug, Clone, Copy)]
pub struct MapPoint {
    pub rad_per_s: f64,
    pub torque_nm: f64,
    /// In fuel, or from the battery.
    pub drawn_w: f64,
}

pub struct PowerMap {
    pub points: Vec<MapPoint>,
    /// That of the column which says what is drawn.
    pub heading: String,
    pub speeds_rad_per_s: [f64; 2],
    pub most_torque_nm: f64,
}

fn is_drawn(heading: &str) -> bool {
    ["eff", "eta", "loss", "fuel", "bsfc"].iter().any(|word| heading.contains(word))
}

impl PowerMap {
    /// A map with no `fuel` is a motor's.
    pub fn read(path: &Path, fuel: Option<Fuel>) -> Result<Self> {
        let ShaftTable { rows, heading } = table::read(path, Some((is_drawn, EXAMPLES)))?;
        let (name, is_percent) = (plain(&heading).replace("per", ""), rows.iter().any(|row| row[2] > 1.5));
        let ends = |unit: &str| name.ends_with(unit);
        let [per_l, per_g] = fuel.map_or([0.0; 2], |fuel| {
            [1.0, fuel.grams_per_litre()].map(|amount| JOULES_PER_KWH / fuel.litres(1.0) / amount)
        });
        let drawn_w = |&[rad_per_s, torque_nm, value]: &[f64; 3]| {
            let (shaft_w, efficiency) = (rad_per_s * torque_nm, if is_percent { value / 100.0 } else { value });
            // A ratio says nothing where no work is done.
            let ratio = |drawn_w: f64| (shaft_w != 0.0 && value > 0.0).then_some(drawn_w);
            Ok(match () {
                () if name.contains("loss") && ends("kw") => Some(shaft_w + 1000.0 * value),
                () if name.contains("loss") && ends("w") => Some(shaft_w + value),
                () if name.contains("eff") || name.starts_with("eta") => {
                    ratio(if shaft_w > 0.0 { shaft_w / efficiency } else { shaft_w * efficiency })
                }
                () if fuel.is_some() && ends("gkwh") => ratio(per_g * value * shaft_w / JOULES_PER_KWH),
                () if fuel.is_some() && ends("kgh") => Some(per_g * value / 3.6),
                () if fuel.is_some() && ends("gh") => Some(per_g * value / 3600.0),
                () if fuel.is_some() && ends("gs") && !ends("kgs") => Some(per_g * value),
                () if fuel.is_some() && (ends("lh") || ends("lph")) => Some(per_l * value / 3600.0),
                () => {
                    return Err(Error::input(format!(
                        "the unit of the column {} is unknown here: give one of {EXAMPLES}",
                        quoted(&heading)
                    )));
                }
            })
        };
        let mut points = Vec::new();
        for row in &rows {
            points.extend(drawn_w(row)?.map(|drawn_w| MapPoint { rad_per_s: row[0], torque_nm: row[1], drawn_w }));
        }
        if let Some(point) = points.iter().find(|point| point.drawn_w < point.rad_per_s * point.torque_nm - 1e-6) {
            return Err(Error::input(format!(
                "at {} Nm it gives more power than it draws: check the unit of {}",
                point.torque_nm,
                quoted(&heading)
            )));
        }
        let speeds = || points.iter().map(|point| point.rad_per_s);
        let speeds_rad_per_s = [speeds().fold(f64::MAX, f64::min), speeds().fold(0.0, f64::max)];
        let most_torque_nm = points.iter().map(|point| point.torque_nm).fold(0.0, f64::max);
        if points.len() < LEAST_POINTS || speeds_rad_per_s[0] == speeds_rad_per_s[1] || most_torque_nm == 0.0 {
            return Err(Error::input(format!(
                "it has too few points: give at least {LEAST_POINTS}, at several speeds and torques above 0"
            )));
        }
        Ok(Self { points, heading, speeds_rad_per_s, most_torque_nm })
    }

    /// The most torque of any point that is near this speed.
    pub fn reach_nm(&self, rad_per_s: f64) -> f64 {
        let near =
            self.points.iter().filter(|point| (point.rad_per_s - rad_per_s).abs() < 0.1 * self.speeds_rad_per_s[1]);
        near.map(|point| point.torque_nm).fold(0.0, f64::max)
    }

    /// From a plane through the losses of the points around it, so that they need lie on no grid.
    pub fn drawn_w(&self, rad_per_s: f64, torque_nm: f64) -> f64 {
        let (mut normal, mut right) = (Matrix3::<f64>::zeros(), Vector3::<f64>::zeros());
        for point in &self.points {
            let terms = [
                1.0,
                (point.rad_per_s - rad_per_s) / self.speeds_rad_per_s[1],
                (point.torque_nm - torque_nm) / self.most_torque_nm,
            ];
            let weight = (terms[1] * terms[1] + terms[2] * terms[2] + 1e-4).powi(-3);
            let loss_w = point.drawn_w - point.rad_per_s * point.torque_nm;
            normal += weight * Vector3::from(terms) * Vector3::from(terms).transpose();
            right += weight * loss_w * Vector3::from(terms);
        }
        rad_per_s * torque_nm + normal.cholesky().map_or(right[0] / normal[(0, 0)], |factors| factors.solve(&right)[0])
    }
}
