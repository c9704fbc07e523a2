//! The road's own height profile, from heights that may be the terrain's, noisy or missing.

use super::centreline::Centreline;
use super::noise::{noise_m, rounding_noise_m, smoothing_m};
use super::smoothing::{limit_rise, restore_passes, smooth};
use super::tunnels::{self, Repair, Samples};
use super::{relief, structures};
use crate::message::Notice;
use crate::options::Options;
use crate::route::series::{Grid, Interpolator, median};
use crate::route::track::Track;

const CELL_M: f64 = 5.0;
/// Closer heights are pooled, since the grade between them is all noise.
const POOL_M: f64 = 10.0;
/// Anything else is a code for "unknown", such as −32768.
pub const ON_EARTH_M: std::ops::RangeInclusive<f64> = -500.0..=8900.0;

/// Smoothing lowers a pass between grades of ±g by g/√2 of its length. This is that for 12 %.
const MOST_SHAVED: f64 = 0.085;
/// Beyond this the equations lose their precision.
const LONGEST_SMOOTHING_CELLS: f64 = 400.0;
/// A smaller error is left to the smoothing, and not called a repair.
const LEAST_REPAIR_M: f64 = 3.0;

/// A fast road may have a steep hill or dip of its own that is up to this high.
const FAST_ROAD_TOLERANCE_M: f64 = 40.0;
/// The ends of a rippled road go back to their heights over this distance.
const END_M: f64 = 1000.0;
/// A terrain model blurs a portal or an abutment over about this much road.
const PORTAL_M: f64 = 45.0;

pub struct Heights {
    /// As the file gives them. It is one sample of 0 if the file gives none.
    pub raw: Samples,
    /// `None` if cleaning is off.
    pub cleaned: Option<Grid>,
    pub repairs: Vec<Repair>,
}

/// `ground` holds the terrain's heights, which take the place of the file's.
pub fn along(
    track: &Track,
    line: &Centreline,
    ground: Option<Samples>,
    options: &Options,
    notices: &mut Vec<Notice>,
) -> Heights {
    let portal_m = if ground.is_some() { PORTAL_M } else { 0.0 };
    let raw = ground.unwrap_or_else(|| in_file(line, notices));
    if !options.clean() || raw.at_m.len() < 2 {
        return Heights { raw, cleaned: None, repairs: Vec::new() };
    }

    let (on_ground, mut repairs) = structures::span(&raw, &line.structures, portal_m);
    repairs.retain(|repair| repair.change_m.abs() > LEAST_REPAIR_M && repair.to_m - repair.from_m > 1.0);
    let mut samples = pooled(&on_ground);
    let noise_m = noise_m(&samples, rounding_noise_m(&raw));
    let tolerance_m: Vec<f64> = noise_m.iter().map(|noise_m| LEAST_REPAIR_M.max(4.0 * noise_m)).collect();
    let unbridged_m = samples.height_m.clone();
    let (max_grade, count) = (options.max_grade(), samples.at_m.len());
    repairs.extend(tunnels::bridge(&mut samples, max_grade, &vec![max_grade; count], &tolerance_m));
    // A table of distances or of metres is someone's own profile.
    let may_be_modelled = track.distances_m.is_none() && !track.is_on_plane;
    // A map names its tunnels, and a receiver stays on the road.
    let may_leave_road =
        may_be_modelled && track.matched.is_none() && (portal_m > 0.0 || track.points[0].time_s.is_none());
    if may_leave_road && options.max_grade.is_none() && line.length_m() > relief::SHORTEST_FAST_ROAD_M {
        let steepest = relief::steepest_hills(line, &samples, max_grade);
        repairs.extend(tunnels::bridge(&mut samples, max_grade, &steepest, &vec![FAST_ROAD_TOLERANCE_M; count]));
    }

    let needed_m = Vec::from_iter(noise_m.iter().map(|&noise_m| smoothing_m(noise_m, line.length_m() / count as f64)));
    let mut grid = Grid::spanning(line.length_m(), CELL_M);
    let mut interpolator = Interpolator::new(&samples.at_m);
    let (mut lengths_m, mut given_m) = (Vec::new(), Vec::new());
    for (at_m, height_m) in grid.places_m().zip(&mut grid.values) {
        *height_m = interpolator.value(&samples.height_m, at_m);
        given_m.push(interpolator.value(&unbridged_m, at_m));
        lengths_m.push(options.smoothing_m.unwrap_or(interpolator.value(&needed_m, at_m)));
    }
    let rippled_m =
        (may_be_modelled && options.smoothing_m.is_none()).then(|| relief::ripple_lengths_m(&grid)).flatten();
    smooth_keeping_passes(&mut grid, &given_m, &lengths_m);
    if let Some(lengths_m) = rippled_m {
        let largest_m = smooth_ripples(&mut grid, &lengths_m);
        notices.extend((largest_m > LEAST_REPAIR_M).then_some(Notice::RipplesSmoothed { largest_m }));
    }
    // A hair inside the limit, so that rounding cannot carry a grade past it.
    let moved_m = limit_rise(&mut grid.values, (1.0 - 1e-6) * max_grade * grid.spacing_m);
    if moved_m > 0.1 {
        notices.push(Notice::GradeLimited { moved_m, max_grade });
    }
    Heights { raw, cleaned: Some(grid), repairs }
}

/// Keeps the heights of both ends, and gives the largest move.
fn smooth_ripples(grid: &mut Grid, lengths_m: &[f64]) -> f64 {
    let before_m = grid.values.clone();
    smooth_keeping_passes(grid, &before_m, lengths_m);
    let (last, reach) = (before_m.len() - 1, (END_M / grid.spacing_m) as usize);
    for end in [0, last] {
        let moved_m = grid.values[end] - before_m[end];
        (0..reach.min(last))
            .for_each(|away| grid.values[end.abs_diff(away)] -= moved_m * (1.0 - away as f64 / reach as f64));
    }
    grid.values.iter().zip(before_m).map(|(after_m, before_m)| (after_m - before_m).abs()).fold(0.0, f64::max)
}

fn smooth_keeping_passes(grid: &mut Grid, given_m: &[f64], lengths_m: &[f64]) {
    let lengths =
        Vec::from_iter(lengths_m.iter().map(|length_m| (length_m / grid.spacing_m).min(LONGEST_SMOOTHING_CELLS)));
    smooth(&mut grid.values, &lengths);
    restore_passes(&mut grid.values, given_m, &lengths, MOST_SHAVED * grid.spacing_m);
}

fn in_file(line: &Centreline, notices: &mut Vec<Notice>) -> Samples {
    let (mut raw, mut points, mut missing) = (Samples::default(), 0, 0);
    for reading in line.readings() {
        match reading.elevation_m.filter(|height_m| ON_EARTH_M.contains(height_m)) {
            Some(height_m) if raw.at_m.last().is_none_or(|&before_m| reading.at_m > before_m) => {
                raw.at_m.push(reading.at_m);
                raw.height_m.push(height_m);
            }
            Some(_) => {}
            None => missing += 1,
        }
        points += 1;
    }
    if raw.at_m.is_empty() {
        notices.push(Notice::NoHeights);
        return Samples { at_m: vec![0.0], height_m: vec![0.0] };
    } else if missing > 0 {
        notices.push(Notice::HeightsMissing { count: missing, points });
    }
    raw
}

/// Says how much was repaired, and where most.
pub fn describe(repairs: &[Repair]) -> Option<Notice> {
    let mut largest: Vec<&Repair> = repairs.iter().collect();
    largest.sort_by(|a, b| b.change_m.abs().total_cmp(&a.change_m.abs()));
    Some(Notice::HeightsBridged {
        count: repairs.len(),
        length_m: repairs.iter().map(|repair| repair.to_m - repair.from_m).sum(),
        distance_m: largest.first()?.from_m,
        largest: largest.iter().take(3).map(|repair| [repair.from_m, repair.to_m, repair.change_m]).collect(),
    })
}

/// The median height of each short stretch. The two ends stay as they are.
fn pooled(raw: &Samples) -> Samples {
    let last = raw.at_m.len() - 1;
    let middle_m = 0.5 * (raw.at_m[0] + raw.at_m[last]);
    let pool = |index: usize| match index {
        0 => i64::MIN,
        _ if index == last => i64::MAX,
        _ => ((raw.at_m[index] - middle_m) / POOL_M).round() as i64,
    };
    let indices: Vec<usize> = (0..=last).collect();
    let mut samples = Samples::default();
    for group in indices.chunk_by(|&a, &b| pool(a) == pool(b)) {
        let range = group[0]..=group[group.len() - 1];
        samples.at_m.push(median(&mut raw.at_m[range.clone()].to_vec()));
        samples.height_m.push(median(&mut raw.height_m[range].to_vec()));
    }
    samples
}
