//! Redraws a track along the roads that it was matched to.

use super::detours::Detours;
use super::matcher::{FixState, Matcher, Spot};
use super::network::{Arc, Network};
use super::path::{MatchedPath, PathLeg};
use super::space::{Xyz, apart_m, in_space};
use crate::message::{Error, Notice, Result, Setting, say};
use crate::options::ControlKind;
use crate::route::law::{Law, Traveller};
use crate::route::series::Interpolator;
use crate::route::track::{Matched, Track, TrackPoint};

/// Closer fixes add nothing to the match but time.
const FIX_SPACING_M: f64 = 15.0;

/// A straight piece of the new track: some of an arc, or a line of the file's own.
struct MatchedPiece {
    arc: Option<Arc>,
    /// Of the arc, where the piece begins and ends.
    shares: [f64; 2],
    from: TrackPoint,
    /// What the file gives as the limit here.
    limit_kmh: Option<f64>,
}

/// A piece, by its index, and a place on it as a share of its arc.
type Anchor = (usize, f64);

fn xyz(point: &TrackPoint) -> Xyz {
    in_space([point.lat_deg, point.lon_deg])
}

impl Network {
    /// `reverse` says that the track will be driven from its end. `law` holds everywhere, if it is given.
    pub fn matched(
        &self,
        track: &Track,
        reverse: bool,
        law: Option<&'static Law>,
        traveller: &Traveller,
        notices: &mut Vec<Notice>,
    ) -> Result<Track> {
        let points = &track.points;
        if points.len() < 2 {
            return Ok(track.clone());
        }
        let mut chosen = vec![0];
        for index in 1..points.len() {
            if index + 1 == points.len()
                || apart_m(xyz(&points[chosen[chosen.len() - 1]]), xyz(&points[index])) >= FIX_SPACING_M
            {
                chosen.push(index);
            }
        }
        let fixes: Vec<Xyz> = chosen.iter().map(|&index| xyz(&points[index])).collect();
        let (pieces, anchors) =
            self.pieces(points, &chosen, &Matcher::new(self, traveller, &fixes, reverse).run(&fixes));
        if pieces.iter().all(|piece| piece.arc.is_none() || piece.shares[0] == piece.shares[1]) {
            return Err(Error::input(say!(
                "no road in {} matches it, so that is a map of another place: give {} an extract that covers {:.3}°, {:.3}°",
                self.source,
                Setting("map"),
                points[0].lat_deg,
                points[0].lon_deg
            )));
        }
        let structure = |piece: &MatchedPiece| piece.arc.map_or(piece.from.structure, |arc| self.way(arc).structure);
        let drawn: Vec<TrackPoint> =
            pieces.iter().map(|piece| TrackPoint { structure: structure(piece), ..piece.from }).collect();
        notices.extend(describe_unmatched(&pieces));
        let matched = Matched {
            readings: readings(points, &chosen, &pieces, &anchors),
            ..self.furnishings(&path_of(&pieces, reverse), law, traveller, notices)
        };
        Ok(Track {
            name: track.name.clone(),
            source: track.source.clone(),
            limits: track.limits.clone(),
            signals: track.signals.clone(),
            stops: track.stops.clone(),
            controls: track.controls.clone(),
            chargers: track.chargers.clone(),
            points: drawn,
            matched: Some(matched),
            distances_m: None,
            grid: None,
            notices: Vec::new(),
            ..*track
        })
    }

    /// The pieces, of which the last only marks the end, and where each of the `chosen` points is.
    fn pieces(&self, points: &[TrackPoint], chosen: &[usize], states: &[FixState]) -> (Vec<MatchedPiece>, Vec<Anchor>) {
        let (mut pieces, mut anchors) = (Vec::<MatchedPiece>::new(), Vec::new());
        let off_map = |from: TrackPoint| MatchedPiece { arc: None, shares: [0.0, 1.0], from, limit_kmh: None };
        let end_of = |piece: &MatchedPiece| piece.arc.map(|arc| off_map(self.point(arc, piece.shares[1])));
        for (index, state) in states.iter().enumerate() {
            let previous = chosen[index.saturating_sub(1)];
            let on = |arc: Arc, share: f64| MatchedPiece {
                arc: Some(arc),
                shares: [share; 2],
                from: self.point(arc, share),
                limit_kmh: points[previous].limit_kmh,
            };
            if let Some(MatchedPiece { arc: Some(arc), shares: [_, share], .. }) =
                pieces.last().filter(|_| state.turned)
            {
                pieces.push(on(arc ^ 1, 1.0 - share));
            }
            for &arc in &state.entered {
                pieces.last_mut().into_iter().for_each(|piece| piece.shares[1] = 1.0);
                pieces.push(on(arc, 0.0));
            }
            if state.spot.is_none() || pieces.last().and_then(|piece| piece.arc) != state.spot.map(|spot| spot.arc) {
                pieces.extend(pieces.last().and_then(end_of));
                pieces.extend(points[..chosen[index]].iter().skip(previous + 1).copied().map(off_map));
                pieces.push(state.spot.map_or(off_map(points[chosen[index]]), |Spot { arc, share }| on(arc, share)));
            }
            let last = pieces.len() - 1;
            if let Some(spot) = state.spot {
                pieces[last].shares[1] = pieces[last].shares[1].max(spot.share);
            }
            anchors.push((last, state.spot.map_or(0.0, |_| pieces[last].shares[1])));
        }
        pieces.extend(pieces.last().and_then(end_of));
        (pieces, anchors)
    }

    /// All that the map has to say of `path`.
    fn furnishings(
        &self,
        path: &MatchedPath,
        law: Option<&'static Law>,
        traveller: &Traveller,
        notices: &mut Vec<Notice>,
    ) -> Matched {
        let indices = |ends_m: [f64; 2]| ends_m.map(|at_m| path.index_at(at_m));
        let postings = self.postings(path, law, notices).into_iter();
        let rules = postings.map(|posting| (indices(posting.ends_m), posting.rules)).collect();
        let (mut names, mut surfaces) = (Vec::new(), Vec::new());
        for run in
            path.legs.chunk_by(|a, b| a.arc.map(|arc| self.way_index(arc)) == b.arc.map(|arc| self.way_index(arc)))
        {
            let way = run[0].arc.map(|arc| self.way(arc));
            let ends = indices([run[0].from_m, run[run.len() - 1].end_m()]);
            names.extend(way.and_then(|way| way.name()).map(|name| (ends, name.into())));
            surfaces.extend(way.and_then(|way| way.surface_kmh()).map(|kmh| (ends, kmh)));
        }
        let turns = path.turns(self);
        let controls =
            Vec::from_iter(self.controls(&turns).into_iter().map(|(at_m, kind)| (path.index_at(at_m), kind)));
        let count = controls.iter().filter(|(_, kind)| *kind == ControlKind::StopSign).count();
        notices.extend((count > 0).then_some(Notice::StopSigns { count }));
        let passings = Detours::find(self, traveller, path, &turns, notices).into_iter();
        let stations = passings.map(|(at_m, passing)| (path.index_at(at_m), passing)).collect();
        Matched { rules, names, surfaces, controls, stations, readings: Vec::new() }
    }
}

/// With `reverse`, it is driven from its end.
fn path_of(pieces: &[MatchedPiece], reverse: bool) -> MatchedPath {
    let leg = |(index, [piece, next]): (usize, &[MatchedPiece; 2])| {
        let &MatchedPiece { arc, shares, limit_kmh, .. } = piece;
        let length_m = piece.from.distance_m(&next.from);
        let leg = PathLeg { arc, shares, points: [index, index + 1], from_m: 0.0, length_m, limit_kmh };
        let shares = [1.0 - shares[1], 1.0 - shares[0]];
        if reverse { PathLeg { arc: arc.map(|arc| arc ^ 1), shares, points: [index + 1, index], ..leg } } else { leg }
    };
    let mut legs = Vec::from_iter(pieces.array_windows().enumerate().map(leg));
    if reverse {
        legs.reverse();
    }
    for index in 1..legs.len() {
        legs[index].from_m = legs[index - 1].end_m();
    }
    MatchedPath { legs }
}

/// Each of the file's points at its place on the new track. Between anchors they keep their spacing.
fn readings(
    points: &[TrackPoint],
    chosen: &[usize],
    pieces: &[MatchedPiece],
    anchors: &[Anchor],
) -> Vec<(f64, TrackPoint)> {
    let summed = |points: &mut dyn Iterator<Item = &TrackPoint>| {
        let steps = points.map(xyz).scan((None, 0.0), |(before, sum_m), here| {
            *sum_m += before.replace(here).map_or(0.0, |before| apart_m(before, here));
            Some(*sum_m)
        });
        Vec::from_iter(steps)
    };
    let (old_m, new_m) = (summed(&mut points.iter()), summed(&mut pieces.iter().map(|piece| &piece.from)));
    let anchor_m = |&(index, share): &Anchor| {
        let [from, to] = pieces[index].shares;
        let length_m = new_m.get(index + 1).map_or(0.0, |next_m| next_m - new_m[index]);
        new_m[index] + length_m * (share - from) / (to - from).max(1e-12)
    };
    let (from_m, to_m): (Vec<f64>, Vec<f64>) =
        chosen.iter().zip(anchors).map(|(&index, anchor)| (old_m[index], anchor_m(anchor))).unzip();
    let (mut between, mut on_new) = (Interpolator::new(&from_m), Interpolator::new(&new_m));
    let reading = |(point, &at_m): (&TrackPoint, &f64)| {
        let (index, share) = on_new.locate(between.value(&to_m, at_m));
        (index as f64 + share, *point)
    };
    points.iter().zip(&old_m).map(reading).collect()
}

fn describe_unmatched(pieces: &[MatchedPiece]) -> Option<Notice> {
    let (mut at_m, mut stretches) = (0.0, Vec::<[f64; 2]>::new());
    for [piece, next] in pieces.array_windows() {
        let length_m = piece.from.distance_m(&next.from);
        match stretches.last_mut() {
            _ if piece.arc.is_some() => {}
            Some([from_m, unmatched_m]) if *from_m + *unmatched_m >= at_m - 1e-6 => *unmatched_m += length_m,
            _ => stretches.push([at_m, length_m]),
        }
        at_m += length_m;
    }
    let [from_m, longest_m] = stretches.iter().max_by(|a, b| a[1].total_cmp(&b[1]))?;
    Some(Notice::OffTheMap {
        count: stretches.len(),
        length_m: stretches.iter().map(|[_, length_m]| length_m).sum(),
        distance_m: *from_m,
        longest_m: *longest_m,
    })
}
