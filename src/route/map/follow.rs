//! Redraws a track along the roads that it was matched to.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::law::Law;
use super::matcher::{Matcher, Spot, State};
use super::network::{Arc, Network, Xyz, apart_m, in_space, project};
use crate::error::{Error, Result, Setting};
use crate::notice::{Notice, Notices};
use crate::route::rules::Charger;
use crate::route::series::Interpolator;
use crate::route::track::{Matched, Track, TrackPoint};

/// Closer fixes add nothing to the match but time.
const FIX_SPACING_M: f64 = 15.0;
/// A charger this near is on the way. A stop there loses this much time, plus the drive to it and back at this speed.
const CHARGER_REACH_M: f64 = 500.0;
const CHARGER_WAIT_S: f64 = 180.0;
const DETOUR_MPS: f64 = 5.0;

/// A straight piece of the new track: some of an arc, or a line of the file's own.
struct Piece {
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
    pub fn matched(&self, track: &Track, reverse: bool, law: Option<Law>, notices: &mut Notices) -> Result<Track> {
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
        let (pieces, anchors) = self.pieces(points, &chosen, &Matcher::new(self, &fixes, reverse).run(&fixes));
        if pieces.iter().all(|piece| piece.arc.is_none() || piece.shares[0] == piece.shares[1]) {
            return Err(Error::input(format!(
                "no road in {} matches it, so that is a map of another place: give {} an extract that covers {:.3}°, {:.3}°",
                self.source,
                Setting::MAP,
                points[0].lat_deg,
                points[0].lon_deg
            )));
        }
        let structure = |piece: &Piece| piece.arc.map_or(piece.from.structure, |arc| self.way(arc).structure);
        let drawn: Vec<TrackPoint> =
            pieces.iter().map(|piece| TrackPoint { structure: structure(piece), ..piece.from }).collect();
        let mut matched = Matched { readings: readings(points, &chosen, &pieces, &anchors), ..Matched::default() };
        notices.extend(describe_unmatched(&pieces));
        self.post(&pieces, reverse, law, &mut matched, notices);
        let name = |piece: &Piece| piece.arc.and_then(|arc| self.way(arc).name.as_ref());
        let renamed = (0..pieces.len()).filter(|&index| index == 0 || name(&pieces[index]) != name(&pieces[index - 1]));
        matched.names = renamed.map(|index| (index, name(&pieces[index]).cloned())).collect();
        self.find_chargers(&drawn, &mut matched, notices);
        let Track { name, source, limits, stops, chargers, .. } = track;
        let (name, source, limits, stops, chargers) =
            (name.clone(), source.clone(), limits.clone(), stops.clone(), chargers.clone());
        Ok(Track {
            name,
            source,
            limits,
            stops,
            chargers,
            points: drawn,
            matched: Some(matched),
            distances_m: None,
            notices: Notices::default(),
            ..*track
        })
    }

    /// The pieces, of which the last only marks the end, and where each of the `chosen` points is.
    fn pieces(&self, points: &[TrackPoint], chosen: &[usize], states: &[State]) -> (Vec<Piece>, Vec<Anchor>) {
        let (mut pieces, mut anchors) = (Vec::<Piece>::new(), Vec::new());
        let off_map = |from: TrackPoint| Piece { arc: None, shares: [0.0, 1.0], from, limit_kmh: None };
        let end_of = |piece: &Piece| piece.arc.map(|arc| off_map(self.point(arc, piece.shares[1])));
        for (index, state) in states.iter().enumerate() {
            let previous = chosen[index.saturating_sub(1)];
            let on = |arc: Arc, share: f64| Piece {
                arc: Some(arc),
                shares: [share; 2],
                from: self.point(arc, share),
                limit_kmh: points[previous].limit_kmh,
            };
            if let Some(Piece { arc: Some(arc), shares: [_, share], .. }) = pieces.last().filter(|_| state.turned) {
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

    fn post(&self, pieces: &[Piece], reverse: bool, given: Option<Law>, matched: &mut Matched, notices: &mut Notices) {
        let arcs: Vec<Arc> = pieces.iter().filter_map(|piece| piece.arc).collect();
        let (mut zones, mut countries) = (self.zones(&arcs).into_iter(), Vec::new());
        for piece in pieces {
            matched.limits.push(piece.arc.and_then(|arc| {
                let law = given.unwrap_or_else(|| Law::at(&piece.from));
                countries.extend((!countries.contains(&law.country)).then_some(law.country));
                Some(self.limits(arc ^ Arc::from(reverse), zones.next()?, law, piece.limit_kmh))
            }));
        }
        for (index, [before, after]) in
            pieces.array_windows().enumerate().filter(|(_, [before, _])| before.shares[1] == 1.0)
        {
            let driven = before
                .arc
                .zip(after.arc)
                .map(|(before, after)| if reverse { (after ^ 1, before ^ 1) } else { (before, after) });
            matched
                .stop_signs
                .extend(driven.filter(|&(arc, next)| self.has_stop_sign(arc, next)).map(|_| index as f64 + 1.0));
        }
        notices.push(Notice::LimitsAssumed { countries, is_given: given.is_some() });
        if let count @ 1.. = matched.stop_signs.len() {
            notices.push(Notice::StopSigns { count });
        }
    }

    fn find_chargers(&self, drawn: &[TrackPoint], matched: &mut Matched, notices: &mut Notices) {
        if self.chargers.is_empty() {
            return;
        }
        let lines = drawn
            .array_windows()
            .enumerate()
            .map(|(index, [from, to])| GeomWithData::new(Line::new(xyz(from), xyz(to)), index));
        let (route, mut unknown) = (RTree::bulk_load(lines.collect()), 0);
        for &(charger, power_kw) in &self.chargers {
            let near = route.locate_within_distance(charger, CHARGER_REACH_M.powi(2));
            let near = near.map(|line| (line.data, project(charger, line.geom().from, line.geom().to)));
            match (near.min_by(|a, b| a.1.1.total_cmp(&b.1.1).then(a.0.cmp(&b.0))), power_kw) {
                (Some((index, (share, off_m))), Some(power_kw)) => {
                    matched.chargers.push((
                        index as f64 + share,
                        Charger::new(0.0, power_kw, (CHARGER_WAIT_S + 2.0 * off_m / DETOUR_MPS).round()),
                    ));
                }
                (found, _) => unknown += usize::from(found.is_some()),
            }
        }
        if unknown > 0 {
            notices.push(Notice::ChargersWithoutPower { count: unknown });
        }
    }
}

/// Each of the file's points at its place on the new track. Between anchors they keep their spacing.
fn readings(points: &[TrackPoint], chosen: &[usize], pieces: &[Piece], anchors: &[Anchor]) -> Vec<(f64, TrackPoint)> {
    let summed = |points: &mut dyn Iterator<Item = &TrackPoint>| {
        let steps = points.map(xyz).scan((None, 0.0), |(before, sum_m), here| {
            *sum_m += before.replace(here).map_or(0.0, |before| apart_m(before, here));
            Some(*sum_m)
        });
        Vec::from_iter(steps)
    };
    let (old_m, new_m) = (summed(&mut points.iter()), summed(&mut pieces.iter().map(|piece| &piece.from)));
    let anchor_m = |&(index, share): &Anchor| {
        let ([from, to], length_m) =
            (pieces[index].shares, new_m.get(index + 1).map_or(0.0, |next_m| next_m - new_m[index]));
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

fn describe_unmatched(pieces: &[Piece]) -> Option<Notice> {
    let (mut at_m, mut stretches) = (0.0, Vec::<[f64; 2]>::new());
    for [piece, next] in pieces.array_windows() {
        let length_m = piece.from.distance_m(&next.from);
        match stretches.last_mut() {
            _ if piece.arc.is_some() => {}
            Some([from_m, own_m]) if *from_m + *own_m >= at_m - 1e-6 => *own_m += length_m,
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
