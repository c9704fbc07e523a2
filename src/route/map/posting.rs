//! The rules of speed along a drive.

use super::network::{Arc, Network};
use super::path::{MatchedPath, PathLeg};
use super::way::Rank;
use crate::input::quoted;
use crate::message::Notice;
use crate::route::law::{Law, RoadKind, Signs, SpeedRules};
use crate::route::rules::LimitSource;

/// No law sets this. It is what drives, car parks and farm tracks allow.
const SERVICE_KMH: f64 = 30.0;
/// An assumed limit does not rise for less than this.
const SHORTEST_RISE_M: f64 = 300.0;

/// Where one set of rules holds, in metres from the start of the drive.
pub struct Posting {
    pub ends_m: [f64; 2],
    pub rules: SpeedRules,
}

/// What decides the rules of a stretch. While it stays the same, they do.
#[derive(Clone, Copy, PartialEq)]
struct RuleInputs {
    way: usize,
    is_forward: bool,
    is_in_town: bool,
    places: [&'static str; 2],
    in_file_kmh: Option<f64>,
}

impl Network {
    /// `given` holds everywhere, if there is one.
    pub(super) fn postings(
        &self,
        path: &MatchedPath,
        given: Option<&'static Law>,
        notices: &mut Vec<Notice>,
    ) -> Vec<Posting> {
        let towns = self.towns(path);
        let (mut postings, mut last) = (Vec::<Posting>::new(), None);
        let (mut places, mut unread) = (std::collections::BTreeMap::new(), Vec::new());
        for (leg, arc) in path.on_map() {
            let (way, position_deg) = (self.way(arc), self.position_deg(arc, leg.shares[0]));
            let laws @ [law, _] = Law::around(position_deg, given);
            places.entry(law.place).or_insert_with(|| law.name());
            for (ends_m, is_built_up) in parts_of(leg, &towns) {
                let inputs = RuleInputs {
                    way: self.way_index(arc),
                    is_forward: arc.is_multiple_of(2),
                    is_in_town: way.is_in_town().unwrap_or(is_built_up),
                    places: laws.map(|law| law.place),
                    in_file_kmh: leg.limit_kmh,
                };
                match postings.last_mut() {
                    Some(posting) if last == Some(inputs) && posting.ends_m[1] >= ends_m[0] - 1e-6 => {
                        posting.ends_m[1] = ends_m[1];
                    }
                    _ => {
                        let (rules, tag) = self.rules(arc, inputs, laws);
                        unread.extend(tag.map(|tag| (ends_m[0], tag)));
                        postings.push(Posting { ends_m, rules });
                    }
                }
                last = Some(inputs);
            }
        }
        level_short_rises(&mut postings);
        notices.push(Notice::LimitsAssumed { countries: places.into_values().collect(), is_given: given.is_some() });
        let count = unread.len();
        notices.extend(unread.into_iter().next().map(|(distance_m, tag)| Notice::LimitUnread {
            count,
            distance_m,
            tag: quoted(&tag),
        }));
        postings
    }

    /// Also gives any tag that could not be read.
    fn rules(&self, arc: Arc, inputs: RuleInputs, laws: [&'static Law; 2]) -> (SpeedRules, Option<String>) {
        let (way, position_deg) = (self.way(arc), self.position_deg(arc, 0.5));
        let Signs { signs, zone, unread } =
            Signs::read(&Vec::from_iter(way.tags()), inputs.is_forward, laws[0], position_deg);
        let laws @ [law, across] = zone.map_or(laws, |(law, _)| [law; 2]);
        let open_road = way.kind_out_of_town(law);
        let kinds = match zone.map(|(_, kind)| kind) {
            Some(RoadKind::Town | RoadKind::Rural) | None if inputs.is_in_town || way.rank == Rank::Service => {
                [way.kind_in_town(law), open_road]
            }
            // Such a zone is a plain road in law, however it is built.
            Some(RoadKind::Rural) if open_road == RoadKind::DualCarriageway => [RoadKind::RuralMain; 2],
            Some(RoadKind::Town | RoadKind::Rural) | None => [open_road; 2],
            Some(kind) => [kind, if inputs.is_in_town { open_road } else { kind }],
        };
        let most_kmh = if way.rank == Rank::Service { SERVICE_KMH } else { f64::INFINITY };
        let assumed_kmh = law.general_kmh(kinds[0]).min(across.general_kmh(kinds[0])).min(most_kmh);
        (SpeedRules { signs, in_file_kmh: inputs.in_file_kmh, assumed_kmh, laws, kinds }, unread)
    }
}

/// `leg`, cut where a town begins or ends, and whether each part is in one.
fn parts_of(leg: &PathLeg, towns: &[[f64; 2]]) -> Vec<([f64; 2], bool)> {
    let (mut parts, mut from_m) = (Vec::new(), leg.from_m);
    let touching = towns[towns.partition_point(|[_, to_m]| *to_m <= leg.from_m)..].iter();
    for town in touching.take_while(|[from_m, _]| *from_m < leg.end_m()) {
        let inside = [town[0].max(from_m), town[1].min(leg.end_m())];
        parts.extend([([from_m, inside[0]], false), (inside, true)]);
        from_m = inside[1];
    }
    parts.push(([from_m, leg.end_m()], false));
    parts.retain(|([from_m, to_m], _)| to_m > from_m);
    parts
}

/// Lowers an assumed limit that is above those on both sides for only a short way, as where a way lacks a tag.
fn level_short_rises(postings: &mut [Posting]) {
    let kmh = |posting: &Posting| posting.rules.general().kmh;
    let lengths = Vec::from_iter(postings.chunk_by(|a, b| kmh(a) == kmh(b)).map(<[Posting]>::len));
    let mut first: usize = 0;
    for end in lengths.into_iter().scan(0, |end, length| {
        *end += length;
        Some(*end)
    }) {
        let is_short = postings[end - 1].ends_m[1] - postings[first].ends_m[0] < SHORTEST_RISE_M;
        let is_assumed =
            postings[first..end].iter().all(|posting| posting.rules.general().source == LimitSource::Assumed);
        if is_short && is_assumed && first > 0 && end < postings.len() {
            let level_kmh = kmh(&postings[first - 1]).max(kmh(&postings[end]));
            postings[first..end]
                .iter_mut()
                .for_each(|posting| posting.rules.assumed_kmh = posting.rules.assumed_kmh.min(level_kmh));
        }
        first = end;
    }
}
