//! What stands at a node of a road.

use super::access;
use super::tags::{Tags, get};
use crate::options::ControlKind;
use crate::route::law::Clearance;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Feature {
    pub control: Option<ControlKind>,
    /// A hump or the like under a sign or a light, which slows those too that the sign does not face.
    pub calming: Option<ControlKind>,
    /// The direction along its way that it holds for, if that is tagged.
    pub is_forward: Option<bool>,
    /// Whether a sign holds for every road of its junction, and not only the lesser.
    pub is_for_all: bool,
    /// Who may pass, if it is a barrier.
    pub barrier: Option<Clearance>,
    /// A crossing for people, which is found in towns.
    pub is_crossing: bool,
}

/// By the value of `traffic_calming`. Islands and rumble strips slow nobody.
pub fn calming(value: &str) -> Option<ControlKind> {
    let one = |word: &str| match word.trim() {
        "bump" | "mini_bumps" => Some(ControlKind::Bump),
        "hump" | "dip" | "double_dip" | "yes" => Some(ControlKind::Hump),
        "table" => Some(ControlKind::Table),
        "cushion" => Some(ControlKind::Cushion),
        "chicane" | "choker" | "choked_table" => Some(ControlKind::Narrowing),
        _ => None,
    };
    value.split(';').filter_map(one).min()
}

impl Feature {
    pub fn tagged(tags: &Tags) -> Option<Self> {
        let tag = |key: &str| get(tags, key);
        let of_barrier = match tag("barrier").unwrap_or_default() {
            "toll_booth" => Some(ControlKind::TollBooth),
            "gate" | "lift_gate" | "swing_gate" | "sliding_gate" | "chain" => Some(ControlKind::Gate),
            "border_control" => Some(ControlKind::BorderPost),
            _ => None,
        };
        let of_highway = match tag("highway") {
            Some("stop") => Some(ControlKind::StopSign),
            Some("give_way") => Some(ControlKind::GiveWay),
            Some("mini_roundabout") => Some(ControlKind::MiniRoundabout),
            Some("traffic_signals") if !matches!(tag("traffic_signals"), Some("emergency" | "blinker")) => {
                Some(ControlKind::Light)
            }
            _ => None,
        };
        let of_railway = (tag("railway") == Some("level_crossing")).then_some(ControlKind::LevelCrossing);
        let calming = tag("traffic_calming").and_then(calming);
        let all = [of_barrier, of_highway, calming, of_railway];
        let control = all.into_iter().flatten().min();
        let barrier = tag("barrier").map(|_| access::clearance(tags));
        let direction = ["traffic_signals:direction", "stop:direction", "traffic_calming:direction", "direction"];
        let is_forward = match direction.into_iter().find_map(tag) {
            Some("forward") => Some(true),
            Some("backward") => Some(false),
            _ => None,
        };
        let is_for_all = tag("stop") == Some("all") || tag("direction") == Some("both");
        let is_crossing = tag("highway") == Some("crossing");
        (control.is_some() || barrier.is_some() || is_crossing).then_some(Self {
            control,
            calming: calming.filter(|_| control == of_highway),
            is_forward,
            is_for_all,
            barrier,
            is_crossing,
        })
    }
}
