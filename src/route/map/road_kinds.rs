//! What kind of road a way is in law. Where its tags leave that open, it is the slower kind.

use super::way::{Rank, Way};
use crate::route::law::{Law, RoadKind};

impl Way {
    pub(super) fn kind_in_town(&self, law: &Law) -> RoadKind {
        let is = |key: &str| self.tag(key) == Some("yes");
        let is_narrow = matches!(self.tag("sidewalk").or(self.tag("sidewalk:both")), Some("no" | "none"));
        let by_rank = match self.rank {
            Rank::Pedestrian => return RoadKind::Pedestrian,
            _ if self.rank == Rank::LivingStreet || is("living_street") => return RoadKind::LivingStreet,
            _ if is("bicycle_road") || is("cyclestreet") => return RoadKind::CycleStreet,
            _ if is("school_zone") || self.tag("hazard") == Some("school_zone") => return RoadKind::SchoolZone,
            Rank::Service => return RoadKind::Alley,
            Rank::Residential if is_narrow => return RoadKind::NarrowStreet,
            Rank::Residential => return RoadKind::Residential,
            Rank::Unclassified | Rank::Tertiary => RoadKind::TownMinor,
            Rank::Primary | Rank::Trunk if !self.is_link => RoadKind::TownMain,
            _ => RoadKind::Town,
        };
        let raising = [(self.is_multilane(), RoadKind::TownMultilane), (self.is_numbered(), RoadKind::TownNumbered)];
        raised(law, by_rank, RoadKind::Town, raising)
    }

    pub(super) fn kind_out_of_town(&self, law: &Law) -> RoadKind {
        // IN 912 and IL 53 are state routes.
        let is_its_number =
            |one: &str| one.trim().strip_prefix('I').is_some_and(|rest| !rest.starts_with(char::is_alphabetic));
        let is_interstate = self.tag("ref").is_some_and(|numbers| numbers.split(';').any(is_its_number));
        let by_rank = match self.rank {
            _ if self.is_link => RoadKind::Rural,
            Rank::Motorway if is_interstate => return RoadKind::Interstate,
            Rank::Motorway => return RoadKind::Motorway,
            _ if self.is_motorroad && self.is_dual() => return RoadKind::DualMotorroad,
            _ if self.is_motorroad => return RoadKind::Motorroad,
            _ if self.is_unpaved() => return RoadKind::Unpaved,
            Rank::Primary | Rank::Trunk if self.is_dual() => return RoadKind::DualCarriageway,
            Rank::Primary | Rank::Trunk if self.is_multilane() => RoadKind::RuralMultilane,
            Rank::Primary | Rank::Trunk => RoadKind::RuralMain,
            Rank::Secondary => RoadKind::Rural,
            _ => RoadKind::RuralMinor,
        };
        raised(law, by_rank, RoadKind::Rural, [(self.is_numbered(), RoadKind::RuralNumbered)])
    }

    fn is_numbered(&self) -> bool {
        self.tag("ref").is_some()
    }

    fn lanes(&self) -> Option<u8> {
        self.tag("lanes")?.parse().ok()
    }

    fn is_multilane(&self) -> bool {
        !self.is_roundabout && self.lanes().is_some_and(|lanes| lanes >= if self.is_one_way() { 2 } else { 4 })
    }

    fn is_dual(&self) -> bool {
        match self.tag("dual_carriageway").or(self.tag("expressway").filter(|_| self.is_one_way())) {
            Some(said) => said == "yes" && self.lanes() != Some(1),
            None => self.is_one_way() && self.is_multilane(),
        }
    }

    fn is_unpaved(&self) -> bool {
        self.surface_kmh().is_some() && !matches!(self.tag("surface"), Some("sett" | "cobblestone"))
    }
}

/// `kind`, or one of the `raising` kinds that apply, where the law gives that a limit of its own above that of `plain`.
fn raised<const N: usize>(law: &Law, kind: RoadKind, plain: RoadKind, raising: [(bool, RoadKind); N]) -> RoadKind {
    let is_higher = |other: RoadKind, than: RoadKind| law.general_kmh(other) > law.general_kmh(than);
    let applying = raising.into_iter().filter(|&(applies, other)| applies && is_higher(other, plain));
    applying.fold(kind, |best, (_, other)| if is_higher(other, best) { other } else { best })
}
