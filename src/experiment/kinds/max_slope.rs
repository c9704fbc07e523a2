//! The steepest slope on which a vehicle can hold each speed: the paper's second exactness condition.
//!
//! ```text
//! min(g·μ·cos α, P/(M·v)) = γ·v²/2 + g·(sin α + c·cos α)
//! ```

use std::path::Path;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::experiment::job::{Job, Output};
use crate::experiment::study::{Section, Study, shown};
use crate::message::{Result, Unit, in_range};
use crate::output::chart::{Axis, Figure, Mark, Panel, palette};
use crate::output::folder::Folder;
use crate::output::table::{self, Row, Schema};
use crate::study::distinct;
use crate::study::{Context, check_job_count};
use crate::units::{GRAVITY_MPS2, KMH_PER_MPS, w_from_kmh};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MaxSlope {
    #[serde(default, rename = "format")]
    _format: IgnoredAny,
    #[serde(rename = "kind")]
    _kind: IgnoredAny,
    friction: f64,
    vehicles: Vec<Climber>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Climber {
    name: String,
    power_w_per_kg: f64,
    drag_per_m: f64,
    rolling: f64,
    top_speed_kmh: f64,
}

#[derive(Default, Serialize, Deserialize)]
struct SlopeRow {
    vehicle: String,
    speed_kmh: f64,
    max_slope_deg: f64,
    max_grade: f64,
}

impl Row for SlopeRow {
    const TABLE: &'static str = "slopes";
}

#[derive(Default, Serialize, Deserialize)]
struct SummaryRow {
    vehicle: String,
    max_grade_at_rest: f64,
    top_speed_kmh: f64,
    max_grade_at_top_speed: f64,
}

impl Row for SummaryRow {
    const TABLE: &'static str = "summary";
}

impl Climber {
    fn max_slope_rad(&self, friction: f64, speed_kmh: f64) -> f64 {
        // Each limit has the form a·sin α + b·cos α = c, which has a closed form.
        let solve = |cosine_weight: f64, force_mps2: f64| {
            let spare = (force_mps2 - self.drag_per_m * w_from_kmh(speed_kmh)) / GRAVITY_MPS2;
            (spare / cosine_weight.hypot(1.0)).clamp(-1.0, 1.0).asin() - cosine_weight.atan()
        };
        solve(self.rolling - friction, 0.0).min(solve(self.rolling, self.power_w_per_kg * KMH_PER_MPS / speed_kmh))
    }

    fn slopes(&self, friction: f64) -> Output {
        let mut output = Output::default();
        for speed_kmh in (0..=self.top_speed_kmh.ceil() as u32).map(|kmh| f64::from(kmh).min(self.top_speed_kmh)) {
            let slope_rad = self.max_slope_rad(friction, speed_kmh);
            let (max_slope_deg, max_grade) = (slope_rad.to_degrees(), slope_rad.tan());
            output.push(&SlopeRow { vehicle: self.name.clone(), speed_kmh, max_slope_deg, max_grade });
        }
        output
    }
}

impl Study for MaxSlope {
    fn jobs(&self, _: &mut Context) -> Result<Vec<Job<'_>>> {
        check_job_count(&[self.vehicles.len()])?;
        in_range("friction", self.friction, 0.01..=5.0)?;
        let mut jobs = Vec::new();
        for (lane, vehicle) in self.vehicles.iter().enumerate() {
            in_range("power_w_per_kg", vehicle.power_w_per_kg, 0.01..=1e4)?;
            in_range("drag_per_m", vehicle.drag_per_m, 0.0..=0.1)?;
            in_range("rolling", vehicle.rolling, 0.0..=0.5)?;
            in_range("top_speed_kmh", vehicle.top_speed_kmh, 1.0..=1000.0)?;
            let depends_on = json!(["max-slope", self.friction, vehicle]);
            jobs.push(Job::new(lane, depends_on, move |_| vehicle.slopes(self.friction)));
        }
        Ok(jobs)
    }

    fn tables(&self) -> Vec<Schema> {
        vec![SlopeRow::schema()]
    }

    fn draw(&self, folder: &Folder) -> Result<Vec<String>> {
        let rows: Vec<SlopeRow> = table::read(folder.path())?;
        let mut panel = Panel::new(
            Axis::of("Speed", Unit::KmPerHour).including_zero(),
            Axis::linear("Steepest grade (%)").including_zero(),
        );
        let mut summary = Vec::new();
        for (index, vehicle) in distinct(rows.iter().map(|row| &row.vehicle)).into_iter().enumerate() {
            let of_vehicle: Vec<&SlopeRow> = rows.iter().filter(|row| row.vehicle == *vehicle).collect();
            let points = of_vehicle.iter().map(|row| [row.speed_kmh, 100.0 * row.max_grade]);
            panel = panel.with(vehicle, palette(index), Mark::Line, points);
            let (slowest, fastest) = (of_vehicle[0], of_vehicle[of_vehicle.len() - 1]);
            summary.push(SummaryRow {
                vehicle: vehicle.clone(),
                max_grade_at_rest: slowest.max_grade,
                top_speed_kmh: fastest.speed_kmh,
                max_grade_at_top_speed: fastest.max_grade,
            });
        }
        table::write(folder, summary)?;
        let subtitle = format!("Friction μ = {}: grip limits it at low speed, and power at high speed", self.friction);
        Figure::new("The steepest grade on which a speed can be held", subtitle, [800.0, 520.0])
            .panel(panel)
            .save(folder, "max-slope")?;
        Ok(vec!["max-slope".to_owned()])
    }

    fn section(&self) -> Section {
        Section {
            title: "The steepest road for each speed",
            method: "The paper’s relaxation is exact where the vehicle can hold its speed against the slope. \
                This gives the steepest such slope in closed form, from the values in the experiment file.",
            table_caption: "The steepest grade that each vehicle can hold, at rest and at its top speed.",
            columns: vec![
                shown("vehicle", "Vehicle"),
                shown("max_grade_at_rest", "Grade at rest (%)").times(100.0),
                shown("top_speed_kmh", "Top speed").of(Unit::KmPerHour),
                shown("max_grade_at_top_speed", "Grade at top speed (%)").times(100.0),
            ],
            route_columns: vec![],
            is_of_the_paper: true,
            captions: &[("max-slope", "The steepest grade on which each vehicle can hold each speed.")],
        }
    }

    fn conclusions(&self, run: &Path) -> Result<Vec<String>> {
        let rows = table::read::<SummaryRow>(run)?;
        let weakest = rows.iter().min_by(|a, b| a.max_grade_at_top_speed.total_cmp(&b.max_grade_at_top_speed));
        let finding = |row: &SummaryRow| {
            let percent = 100.0 * row.max_grade_at_top_speed;
            format!(
                "Every vehicle holds every speed on grades up to {percent:.1} %. The first to fail is {}.",
                row.vehicle
            )
        };
        Ok(weakest.map(finding).into_iter().collect())
    }
}
