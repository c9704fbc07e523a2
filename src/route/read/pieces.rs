//! Picks the tracks and segments of a file that make one road, and joins them.

use super::document::Document;
use crate::message::{Error, Message, Notice, Result, Setting, place, say};
use crate::options::TrackChoice;
use crate::planner::STEP_RANGE_M;
use crate::route::track::{SHORTEST_ROAD_M, Track, TrackPoint, length_m};

/// The days of a tour may be apart by this share of the shorter one.
const JOINABLE_SHARE: f64 = 0.05;
/// Pieces join across that, or twice the spacing of their points, kept within these bounds.
const JOINABLE_GAP_M: [f64; 2] = [100.0, 500.0];
/// A logger begins a new segment when it has lost the sky. The times then show one drive across the gap.
const LONGEST_TUNNEL_M: f64 = 25e3;
const THROUGH_A_TUNNEL_MPS: std::ops::Range<f64> = 3.0..60.0;
/// A smaller gap is within a receiver's own error, and needs no mention.
const UNREMARKABLE_GAP_M: f64 = 25.0;
const MOST_LISTED: usize = 10;

struct FileSegment {
    track: usize,
    segment: usize,
    points: Vec<TrackPoint>,
}

impl FileSegment {
    fn length_m(&self) -> f64 {
        length_m(&self.points)
    }

    /// The widest gap that it may be joined across.
    fn reach_m(&self) -> f64 {
        let share = JOINABLE_SHARE.max(2.0 / (self.points.len() - 1).max(1) as f64);
        (share * self.length_m()).clamp(JOINABLE_GAP_M[0], JOINABLE_GAP_M[1])
    }

    fn is_road(&self) -> bool {
        self.points.iter().any(|point| self.points[0].distance_m(point) >= SHORTEST_ROAD_M)
    }
}

pub fn choose(document: Document, format: &str, choice: TrackChoice) -> Result<Track> {
    let tracks = document.tracks.len();
    let mut names = Vec::new();
    let mut pieces = Vec::new();
    for (track, path) in (1..).zip(document.tracks.into_iter().chain(document.routes)) {
        names.push(path.name);
        let segments = (1..).zip(path.segments).filter(|(_, points)| !points.is_empty());
        pieces.extend(segments.map(|(segment, points)| FileSegment { track, segment, points }));
    }
    if pieces.is_empty() {
        let fault = match document.waypoints {
            0 => "has no track or route points: export the route again, as a track",
            _ => {
                "has only waypoints, which do not say where the road goes: plan a route through them and export its track"
            }
        };
        return Err(Error::input(format!("this {format} file {fault}")));
    }

    // A route beside a track is usually its sketch, so the track wins.
    let use_tracks = pieces.iter().any(|piece| piece.track <= tracks && piece.points.len() > 1)
        || pieces.iter().all(|piece| piece.track <= tracks);
    let wanted = |piece: &FileSegment| {
        choice.track.map_or(use_tracks == (piece.track <= tracks), |track| track == piece.track)
            && choice.segment.is_none_or(|segment| segment == piece.segment)
    };
    let chosen: Vec<&FileSegment> = pieces.iter().filter(|piece| wanted(piece)).collect();
    let Some(first) = chosen.first() else {
        return Err(Error::input(say!("it has no points in that track or segment: {}", offer(&pieces))));
    };
    let mut notices = document.notices;
    let mut gaps_m = Vec::new();
    for pair in chosen.windows(2) {
        let (lost, found) = (&pair[0].points[pair[0].points.len() - 1], &pair[1].points[0]);
        let gap_m = lost.distance_m(found);
        let speed_mps = lost.time_s.zip(found.time_s).map(|(lost_s, found_s)| gap_m / (found_s - lost_s));
        let is_driven = pair[0].track == pair[1].track
            && gap_m < LONGEST_TUNNEL_M
            && speed_mps.is_some_and(|speed_mps| THROUGH_A_TUNNEL_MPS.contains(&speed_mps));
        if gap_m > pair[0].reach_m().min(pair[1].reach_m()) && !is_driven {
            let FileSegment { track, segment, .. } = pair[1];
            return Err(Error::input(say!(
                "its parts are not one road, for track {track} segment {segment} starts {} from the part before it: {}",
                place(gap_m),
                offer(&pieces)
            )));
        }
        gaps_m.push(gap_m);
    }
    let widest_m = gaps_m.into_iter().fold(0.0, f64::max);
    if widest_m > UNREMARKABLE_GAP_M || chosen.iter().any(|piece| piece.track != first.track) {
        notices.push(Notice::TracksJoined { count: chosen.len(), widest_gap_m: widest_m });
    }
    if choice == TrackChoice::default() && chosen.len() < pieces.len() {
        notices.push(Notice::TracksAndRoutes);
    }

    let has_keyword = |keyword: &str| document.keywords.split(',').any(|word| word.trim() == keyword);
    let step = document.keywords.split(',').find_map(|word| word.trim().strip_prefix("step_m=")?.parse().ok());
    let name = std::mem::take(&mut names[first.track - 1]);
    let points = pieces.into_iter().filter(wanted).map(|piece| piece.points).reduce(|mut points, more| {
        points.extend(more);
        points
    });
    Ok(Track {
        name: if name.is_empty() { document.name } else { name },
        modelled: has_keyword("modelled"),
        planned: has_keyword("planned"),
        planned_step_m: step.filter(|step_m| STEP_RANGE_M.contains(step_m)),
        points: points.unwrap_or_default(),
        notices,
        ..Track::default()
    })
}

/// The options that would pick each usable piece.
fn offer(pieces: &[FileSegment]) -> Message {
    let roads: Vec<&FileSegment> = pieces.iter().filter(|piece| piece.is_road()).collect();
    if roads.is_empty() {
        return "no part has two distinct points, so export the route again".into();
    }
    let describe = |piece: &&FileSegment| {
        say!(
            "{} {} ({})",
            Setting("track").at(piece.track),
            Setting("segment").at(piece.segment),
            place(piece.length_m())
        )
    };
    let listed = Message::joined(roads.iter().take(MOST_LISTED).map(describe), ", ");
    let more =
        if roads.len() > MOST_LISTED { format!(", or {} more", roads.len() - MOST_LISTED) } else { String::new() };
    say!("pick one with {}{more}", listed)
}
