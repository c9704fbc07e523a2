//! What a receiver draws that the vehicle never drove: stray fixes, and scribble while standing.

use geo::{Bearing, Distance, Geodesic};

use super::vertex::{Vertex, lengths_m, turns_rad};
use crate::message::Notice;
use crate::route::series::median;

/// A standing receiver draws sharp turns between steps shorter than this, within this radius.
const SCRIBBLE_M: f64 = 30.0;
const SHARP_TURN_RAD: f64 = 1.3;
const REVERSAL_RAD: f64 = 2.4;
/// Sharp turns this many points apart can belong to one scribble.
const SCRIBBLE_SPAN: usize = 8;

/// A fix may be this far from its true place, and its time this far from the true one.
const FIX_ERROR: (f64, f64) = (20.0, 1.5);
/// No tyre gives more.
const HARDEST_MPS2: f64 = 10.0;
/// A reflected signal is looked for in up to this many fixes in a row.
const LONGEST_EXCURSION: usize = 3;

/// Whether a vehicle could have been at `fix` in its time, on its way between two others. `None` without rising times.
fn is_reachable(from: &Vertex, fix: &Vertex, to: &Vertex) -> Option<bool> {
    let (before_s, after_s) = (fix.times_s?[0] - from.times_s?[1], to.times_s?[0] - fix.times_s?[1]);
    if before_s <= 0.0 || after_s <= 0.0 {
        return None;
    }
    let ([east_m, north_m], (error_m, error_s)) = ([to.x_m - from.x_m, to.y_m - from.y_m], FIX_ERROR);
    let [off_east_m, off_north_m] = [fix.x_m - from.x_m, fix.y_m - from.y_m];
    let nearest = (off_east_m * east_m + off_north_m * north_m) / from.distance_m(to).powi(2).max(1e-9);
    let share = nearest.clamp((before_s - error_s) / (before_s + after_s), (before_s + error_s) / (before_s + after_s));
    let off_m = (off_east_m - share * east_m).hypot(off_north_m - share * north_m);
    Some(off_m < error_m + 0.5 * HARDEST_MPS2 * before_s * after_s)
}

/// Whether the drive makes sense without the fixes of `run`, and could not have passed any of them.
fn is_excursion(vertices: &[Vertex], run: std::ops::Range<usize>) -> bool {
    let ([.., earlier, from], Some([to, later, ..])) = (&vertices[..run.start], vertices.get(run.end..)) else {
        return false;
    };
    vertices[run].iter().all(|fix| is_reachable(from, fix, to) == Some(false))
        && [is_reachable(earlier, from, to), is_reachable(from, to, later)] == [Some(true); 2]
}

/// Drops single points far off the road, such as a fix at 0°, 0°, and those that could not have been driven to in their time.
pub fn drop_strays(vertices: &mut Vec<Vertex>, notices: &mut Vec<Notice>) {
    let lengths_m = lengths_m(vertices);
    let far_m = (20.0 * median(&mut lengths_m.clone())).max(200.0);
    // The plane is not true across so long a jump, so the way round is measured anew.
    let position = |vertex: &Vertex| geo::Point::new(vertex.lon_deg, vertex.lat_deg);
    let mut strays = Vec::new();
    for index in 1..lengths_m.len() {
        let leg_m = lengths_m[index - 1].min(lengths_m[index]);
        if leg_m > far_m
            && Geodesic.distance(position(&vertices[index - 1]), position(&vertices[index + 1])) < 0.2 * leg_m
        {
            strays.push(index);
        } else if let Some(run) =
            (1..=LONGEST_EXCURSION).map(|count| index..index + count).find(|run| is_excursion(vertices, run.clone()))
        {
            strays.extend(run);
        }
    }
    strays.sort_unstable();
    strays.dedup();
    let Some(&first) = strays.first() else { return };
    notices.push(Notice::StrayPoints {
        count: strays.len(),
        distance_m: lengths_m[..first - 1].iter().sum(),
        offset_m: lengths_m[first - 1],
    });
    let mut kept: Vec<Vertex> = Vec::with_capacity(vertices.len());
    let mut shift = (0.0, 0.0);
    for (index, vertex) in vertices.iter().enumerate().filter(|(index, _)| strays.binary_search(index).is_err()) {
        if let Some(before) = kept.last().filter(|_| strays.binary_search(&(index - 1)).is_ok()) {
            let (east, north) = Geodesic.bearing(position(before), position(vertex)).to_radians().sin_cos();
            let length_m = Geodesic.distance(position(before), position(vertex));
            shift = (before.x_m + length_m * east - vertex.x_m, before.y_m + length_m * north - vertex.y_m);
        }
        kept.push(Vertex { x_m: vertex.x_m + shift.0, y_m: vertex.y_m + shift.1, ..*vertex });
    }
    *vertices = kept;
}

/// Replaces each scribble of a standing receiver by its centre.
pub fn collapse_scribbles(vertices: Vec<Vertex>, notices: &mut Vec<Notice>) -> Vec<Vertex> {
    let (lengths_m, turns_rad) = (lengths_m(&vertices), turns_rad(&vertices));
    let is_sharp = |&index: &usize| {
        turns_rad[index].abs() > SHARP_TURN_RAD && lengths_m[index - 1].min(lengths_m[index]) < SCRIBBLE_M / 2.0
    };
    let sharp: Vec<usize> = (1..lengths_m.len()).filter(is_sharp).collect();
    let mut kept = Vec::with_capacity(vertices.len());
    let (mut next, mut count, mut removed_m) = (0, 0, 0.0);
    let together = |&a: &usize, &b: &usize| b - a <= SCRIBBLE_SPAN && vertices[a].distance_m(&vertices[b]) < SCRIBBLE_M;
    // Where a slow, noisy recording has sharp turns all along, only a long run of them is a stop.
    let is_jagged = sharp.chunk_by(together).count() > 5 + vertices.len() / 100;
    for turns in sharp.chunk_by(together).filter(|turns| !is_jagged || turns.len() >= 2 * SCRIBBLE_SPAN) {
        // A hairpin or a junction has a few sharp turns too, but they get somewhere.
        let reversals = turns.iter().filter(|&&index| turns_rad[index].abs() > REVERSAL_RAD).count();
        let (mut first, mut last) = (turns[0], turns[turns.len() - 1]);
        let drawn_m: f64 = lengths_m[first..last].iter().sum();
        let wanders = turns.len() >= 4 && drawn_m > 1.5 * vertices[first].distance_m(&vertices[last]);
        if first < next || !(wanders || reversals >= 2) {
            continue;
        }
        let centre = Vertex::mean(&vertices[first..=last]);
        let radius_m = vertices[first..=last].iter().map(|vertex| centre.distance_m(vertex)).fold(0.0, f64::max);
        if radius_m > SCRIBBLE_M {
            continue;
        }
        let is_near = |vertex: &Vertex| centre.distance_m(vertex) < 1.5 * radius_m + 1.0;
        first -= vertices[next..first].iter().rev().take_while(|vertex| is_near(vertex)).count();
        last += vertices[last + 1..].iter().take_while(|vertex| is_near(vertex)).count();
        kept.extend_from_slice(&vertices[next..first]);
        let mut centre = Vertex::mean(&vertices[first..=last]);
        // The centre is itself off the road by the receiver's error, which would read as a kink.
        if let (Some(before), Some(after)) = (kept.last(), vertices.get(last + 1)) {
            let (to_m, from_m) = (centre.distance_m(before), centre.distance_m(after));
            let share = to_m / (to_m + from_m);
            let on_chord = Vertex {
                x_m: before.x_m + share * (after.x_m - before.x_m),
                y_m: before.y_m + share * (after.y_m - before.y_m),
                ..centre
            };
            if on_chord.distance_m(&centre) < radius_m {
                centre = on_chord;
            }
        }
        kept.push(centre);
        (next, count, removed_m) = (last + 1, count + 1, removed_m + drawn_m);
    }
    if count > 0 {
        notices.push(Notice::Scribbles { count, length_m: removed_m });
    }
    kept.extend_from_slice(&vertices[next..]);
    kept
}
