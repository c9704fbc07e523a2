//! The CSV files that have a row for each node.
//!
//! They run to millions of rows, so they are formatted in parallel, with fixed decimals.

use std::io::Write;

use rayon::prelude::*;

use super::folder::Folder;
use crate::measured::Trace;
use crate::message::Result;
use crate::route::ControlKind;
use crate::trip::{Profile, Trip};
use crate::units::speed_mps;

const BLOCK_ROWS: usize = 2048;
const BLOCKS_AT_ONCE: usize = 16;

pub fn write_profile(folder: &Folder, trip: &Trip, profile: &Profile) -> Result<()> {
    let road = trip.road;
    let header = "distance_m,time_s,speed_mps,limit_mps,elevation_m,grade,lat_deg,lon_deg,force_n,power_kw,energy_kwh,mode,wait_s,charge_percent";
    write(folder, "profile.csv", header, road.nodes(), |node, line| {
        line.number(road.distance_at_m(node), 6).number(profile.time_s[node], 6);
        line.number(profile.speed_mps[node], 9).number(speed_mps(trip.problem.w_max[node]), 9);
        line.number(road.elevation_m[node], 6).number(road.grade(node), 9).position(road.position_deg(node));
        line.number(profile.force_n[node], 4).number(profile.power_kw(node), 6).number(profile.energy_kwh[node], 9);
        line.word(<&str>::from(profile.mode[node])).number(profile.wait_s(node), 3);
        line.optional(profile.charge_percent.get(node).copied(), 4);
    })
}

pub fn write_road(folder: &Folder, trip: &Trip) -> Result<()> {
    let road = trip.road;
    folder.retire(["elevation.svg", "elevation.png", "map.svg", "map.png"]);
    let header = "distance_m,elevation_m,raw_elevation_m,grade,curvature_per_m,limit_mps,lat_deg,lon_deg,posted_kmh,limit_source,structure,control,wait_s,surface_kmh,charger_kw,charger_wait_s,mapped";
    write(folder, "road.csv", header, road.nodes(), |node, line| {
        line.number(road.distance_at_m(node), 6)
            .number(road.elevation_m[node], 6)
            .number(road.raw_elevation_m[node], 6);
        line.number(road.grade(node), 9).number(road.curvature_per_m[node], 9);
        line.number(speed_mps(trip.problem.w_max[node]), 9).position(road.position_deg(node));
        let (posted_kmh, source) = trip.limits.at(node).unzip();
        line.optional(posted_kmh, 3)
            .word(source.map_or("", <&str>::from))
            .word(road.structure(node).map_or("", <&str>::from))
            .word(road.control(node).map_or("", ControlKind::name));
        line.optional(road.stop_s(node), 3).optional(Some(road.surface_kmh(node)).filter(|kmh| kmh.is_finite()), 3);
        let charger = trip.charger_at(node);
        line.optional(charger.map(|own| own.power_kw), 3).optional(charger.map(|own| own.wait_s), 3);
        line.word(if road.is_mapped { "yes" } else { "no" });
    })
}

pub fn write_trace(folder: &Folder, name: &str, trace: &Trace) -> Result<()> {
    write(
        folder,
        name,
        "time_s,speed_mps,model_power_kw,measured_power_kw,energy_kwh",
        trace.time_s.len(),
        |row, line| {
            line.number(trace.time_s[row], 3).number(trace.speed_mps[row], 4).number(trace.power_kw[row], 4);
            line.optional(Some(trace.measured_power_kw[row]).filter(|power_kw| !power_kw.is_nan()), 4)
                .number(trace.energy_kwh[row], 7);
        },
    )
}

fn write(
    folder: &Folder,
    name: &str,
    header: &str,
    rows: usize,
    fill: impl Fn(usize, &mut Cells) + Sync,
) -> Result<()> {
    let block = |&first: &usize| {
        let mut cells = Cells(Vec::with_capacity(BLOCK_ROWS * 160));
        for row in first..rows.min(first + BLOCK_ROWS) {
            fill(row, &mut cells);
            cells.0.pop();
            cells.0.push(b'\n');
        }
        cells.0
    };
    let firsts: Vec<usize> = (0..rows).step_by(BLOCK_ROWS).collect();
    folder.write_with(name, |writer| {
        writeln!(writer, "{header}")?;
        let mut batches = firsts.chunks(BLOCKS_AT_ONCE).map(|firsts| firsts.par_iter().map(block).collect::<Vec<_>>());
        batches.try_for_each(|blocks| blocks.iter().try_for_each(|block| writer.write_all(block)))
    })
}

/// Cells, each followed by a comma.
struct Cells(Vec<u8>);

impl Cells {
    fn word(&mut self, word: &str) -> &mut Self {
        self.0.extend_from_slice(word.as_bytes());
        self.0.push(b',');
        self
    }

    #[inline]
    fn number(&mut self, value: f64, decimals: usize) -> &mut Self {
        let scaled = value.abs() * 10_u64.pow(decimals as u32) as f64 + 0.5;
        if scaled >= 1e18 {
            return self.word(&value.to_string());
        }
        let scaled = scaled as i64;
        if value < 0.0 && scaled > 0 {
            self.0.push(b'-');
        }
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(scaled).as_bytes();
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
        self.0.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
        // At least one decimal stays, or a reader that samples the first rows would guess integers.
        self.0.push(b'.');
        match fraction.iter().rposition(|&digit| digit != b'0') {
            Some(last) => {
                self.0.resize(self.0.len() + decimals - fraction.len(), b'0');
                self.0.extend_from_slice(&fraction[..=last]);
            }
            None => self.0.push(b'0'),
        }
        self.word("")
    }

    fn optional(&mut self, value: Option<f64>, decimals: usize) -> &mut Self {
        match value {
            Some(value) => self.number(value, decimals),
            None => self.word(""),
        }
    }

    fn position(&mut self, position_deg: Option<[f64; 2]>) -> &mut Self {
        self.optional(position_deg.map(|[lat, _]| lat), 8).optional(position_deg.map(|[_, lon]| lon), 8)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_and_trimmed() {
        let mut cells = Cells(Vec::new());
        for value in [0.0, -0.0004, 0.0026, -12.5, 100.0, 0.9999, 1e20] {
            cells.number(value, 3);
        }
        assert_eq!(String::from_utf8(cells.0).unwrap(), "0.0,0.0,0.003,-12.5,100.0,1.0,100000000000000000000,");
    }
}
