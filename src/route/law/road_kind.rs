//! The kinds of road that laws tell apart.

/// They are the columns of `limits.csv`, in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RoadKind {
    Town,
    TownMinor,
    TownMain,
    /// With two lanes or more each way.
    TownMultilane,
    TownNumbered,
    Residential,
    /// With no pavement, or one lane.
    NarrowStreet,
    Alley,
    SchoolZone,
    CycleStreet,
    LivingStreet,
    Pedestrian,
    Rural,
    RuralMinor,
    RuralMain,
    RuralMultilane,
    RuralNumbered,
    Unpaved,
    DualCarriageway,
    /// Signed as open to motor vehicles only, and no motorway.
    Motorroad,
    DualMotorroad,
    Motorway,
    /// In the USA.
    Interstate,
}

impl RoadKind {
    /// Each kind, with the one that it is a case of. That stands before it, and gives it its limit where a cell is blank.
    pub(super) const WITH_PARENTS: [(Self, Option<Self>); 23] = {
        use RoadKind::*;
        [
            (Town, None),
            (TownMinor, Some(Town)),
            (TownMain, Some(Town)),
            (TownMultilane, Some(Town)),
            (TownNumbered, Some(Town)),
            (Residential, Some(TownMinor)),
            (NarrowStreet, Some(Residential)),
            (Alley, Some(Residential)),
            (SchoolZone, Some(Residential)),
            (CycleStreet, Some(Residential)),
            (LivingStreet, Some(Residential)),
            (Pedestrian, Some(LivingStreet)),
            (Rural, None),
            (RuralMinor, Some(Rural)),
            (RuralMain, Some(Rural)),
            (RuralMultilane, Some(RuralMain)),
            (RuralNumbered, Some(Rural)),
            (Unpaved, Some(RuralMinor)),
            (DualCarriageway, Some(RuralMain)),
            (Motorroad, Some(RuralMain)),
            (DualMotorroad, Some(Motorroad)),
            (Motorway, Some(DualMotorroad)),
            (Interstate, Some(Motorway)),
        ]
    };
}
