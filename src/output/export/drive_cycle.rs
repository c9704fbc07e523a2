//! Speed and grade at each second, for FASTSim and for SUMO's `emissionsDrivingCycle`.
//!
//! Both tools apply a row's grade and acceleration to the second that ends at it.

use std::io::Write;

use crate::message::Result;
use crate::output::folder::Folder;
use crate::trip::{Moment, Profile, Trip};

/// A longer drive gets no cycle.
pub const LONGEST_S: f64 = 30.0 * 86_400.0;

pub const NAMES: [&str; 3] = ["fastsim.csv", "fastsim3.csv", "sumo.csv"];

/// Each file's name begins with `prefix`.
pub fn write(folder: &Folder, prefix: &str, trip: &Trip, profile: &Profile) -> Result<()> {
    let (road, moments) = (&trip.road, trip.each_second(profile));
    let height_m = |moment: &Moment| {
        road.elevation_m[moment.step] + road.grade(moment.step) * (moment.distance_m - road.distance_at_m(moment.step))
    };
    let rows = || {
        moments.iter().enumerate().map(|(second, now)| {
            let before = &moments[second.saturating_sub(1)];
            let run_m = now.distance_m - before.distance_m;
            let grade = if run_m > 0.01 { (height_m(now) - height_m(before)) / run_m } else { road.grade(now.step) };
            (second, now.speed_mps, now.speed_mps - before.speed_mps, grade)
        })
    };
    for (name, header) in
        [(NAMES[0], "cycSecs,cycMps,cycGrade"), (NAMES[1], "time_seconds,speed_meters_per_second,grade")]
    {
        folder.write_with(&format!("{prefix}{name}"), |writer| {
            writeln!(writer, "{header}")?;
            rows().try_for_each(|(second, speed, _, grade)| writeln!(writer, "{second},{speed:.4},{grade:.6}"))
        })?;
    }
    folder.write_with(&format!("{prefix}{}", NAMES[2]), |writer| {
        rows().try_for_each(|(second, speed, gain, grade)| {
            writeln!(writer, "{second};{speed:.4};{gain:.4};{:.4}", grade.atan().to_degrees())
        })
    })
}
