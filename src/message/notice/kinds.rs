//! Every kind of notice. The names of the variants and of their numbers are public, through [`super::Finding`].

use serde::Serialize;

use crate::message::sentence::Message;

/// A field `distance_m` is the place on the road. Of several places, it is the first or the worst.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Notice {
    // Reading a route.
    ScenarioUsed {
        path: String,
    },
    TracksJoined {
        count: usize,
        widest_gap_m: f64,
    },
    TracksAndRoutes,
    DamagedSentences {
        count: usize,
        line: usize,
    },
    FileCutShort {
        count: usize,
    },
    RowsLeftOut {
        count: usize,
        line: usize,
    },
    UnitAssumed {
        quantity: &'static str,
        unit: &'static str,
        other_heading: &'static str,
    },
    PlacedAtZero,
    RipplesSmoothed {
        largest_m: f64,
    },
    GradeUnitAssumed {
        is_percent: bool,
    },
    ColumnsUnused {
        columns: Vec<String>,
    },

    // Cleaning it.
    PointsAtZero {
        count: usize,
    },
    PointsOutOfOrder {
        count: usize,
    },
    StraysAtEnd {
        end: &'static str,
        count: usize,
        offset_m: f64,
    },
    StrayPoints {
        count: usize,
        distance_m: f64,
        offset_m: f64,
    },
    Scribbles {
        count: usize,
        length_m: f64,
    },
    Zigzag {
        drawn_m: f64,
        smoothed_m: f64,
    },
    SparsePoints {
        spacing_m: f64,
        length_m: f64,
    },
    GapInPoints {
        count: usize,
        distance_m: f64,
        length_m: f64,
    },
    Ferry {
        distance_m: f64,
        length_m: f64,
    },
    NoHeights,
    HeightsMissing {
        count: usize,
        points: usize,
    },
    HeightDrift {
        count: usize,
        largest_m: f64,
    },
    HeightsSettling {
        length_m: f64,
        largest_m: f64,
    },
    GradeLimited {
        moved_m: f64,
        max_grade: f64,
    },
    /// `largest` holds from, to and the change in height of each of the largest few, in metres.
    HeightsBridged {
        count: usize,
        length_m: f64,
        distance_m: f64,
        largest: Vec<[f64; 3]>,
    },
    RoadEndsEarly {
        distance_m: f64,
        to_km: f64,
    },

    // The map and the terrain.
    OffTheMap {
        count: usize,
        length_m: f64,
        distance_m: f64,
        longest_m: f64,
    },
    LimitsAssumed {
        countries: Vec<&'static str>,
        is_given: bool,
    },
    LimitUnread {
        count: usize,
        distance_m: f64,
        tag: String,
    },
    ConditionalLimits {
        distance_m: f64,
        length_m: f64,
        needs_departure: bool,
    },
    StopSigns {
        count: usize,
    },
    ChargersWithoutPower {
        count: usize,
    },
    ChargersOutOfReach {
        count: usize,
    },
    ChargersNotForVehicle {
        count: usize,
    },
    AdapterNeeded {
        distance_m: f64,
        plug: &'static str,
    },
    TilesMissing {
        folder: String,
        tiles: String,
        has_file_heights: bool,
    },
    TileUnusable {
        count: usize,
        #[serde(skip)]
        reason: Message,
    },
    TerrainVoids {
        length_m: f64,
    },
    TerrainReplacesHeights,

    // Planning.
    GeneralLimitAssumed {
        length_m: f64,
        is_whole_road: bool,
        highest_kmh: f64,
        countries: Vec<&'static str>,
    },
    OverGrossWeight {
        mass_kg: f64,
        gross_mass_kg: f64,
        is_estimate: bool,
    },
    /// `distance_m` is where a plan is down to the reserve. A front has none.
    BatteryWouldNotLast {
        battery_kwh: f64,
        distance_m: Option<f64>,
    },
    NoSpeedLimit,
    PartlyNoSpeedLimit {
        length_m: f64,
    },
    SolverCannotShareGrip {
        solver: &'static str,
    },
    SolverCannotCutFuel {
        solver: &'static str,
    },

    TooFast {
        braking_mps2: f64,
        length_m: f64,
    },
    CannotStopForRed {
        distance_m: f64,
    },
    GreenOutOfReach {
        distance_m: f64,
    },
    ArrivesLate {
        late_s: f64,
    },
    OverBudget {
        over_kwh: f64,
    },
    /// `distance_m` is the charger from which it holds again.
    ReserveGivenUp {
        reserve_percent: f64,
        distance_m: Option<f64>,
    },
    ProfileStretched {
        length_m: f64,
        road_m: f64,
    },
    ProfileTimesDiffer {
        table_s: f64,
        time_s: f64,
    },
    NoPlanAsFast,
    ScenarioOverridden {
        keys: Vec<String>,
    },
    SolverLeftOut {
        solver: &'static str,
        terms: Vec<&'static str>,
    },
    SolverCannotTakeLights {
        solver: &'static str,
    },
    SolverCannotTakeBattery {
        solver: &'static str,
    },
    TractionCapped {
        cap_mps2: f64,
        below_kmh: f64,
    },
    NotConverged,
    BatteryFull,
    BatteryBinds,
    /// `unslowed_s` is the time of the plan for the same goal with no bound on the charge.
    BatterySlows {
        time_s: f64,
        unslowed_s: f64,
        has_chargers: bool,
    },
    ArrivesEarly {
        early_s: f64,
        saves_no_more: bool,
        has_least_speed: bool,
    },
    BudgetLeft {
        energy_kwh: f64,
        unused_kwh: f64,
        is_fastest: bool,
    },

    // Logs of drives.
    InLog {
        log: String,
        notice: Box<Notice>,
    },
    ColumnChosen {
        quantity: &'static str,
        column: String,
        #[serde(skip)]
        other_choice: Message,
    },
    ColumnUnclear {
        quantity: &'static str,
        column: String,
        #[serde(skip)]
        choice: Message,
    },
    UnitInferred {
        column: String,
        unit: &'static str,
        #[serde(skip)]
        other_choice: Message,
    },
    /// `ratio` is the way between the positions over the way by the speeds.
    SpeedAgainstPositions {
        column: String,
        ratio: f64,
    },
    SpeedsUnknown {
        count: usize,
    },
    SparseLog {
        interval_s: f64,
    },
    Charging {
        duration_s: f64,
    },
    Parking {
        duration_s: f64,
    },
    SpeedStuck {
        from_s: f64,
    },
    PowerStuck {
        count: usize,
        from_s: f64,
    },
    GapInLog {
        count: usize,
        from_s: f64,
        duration_s: f64,
    },
    LogIsFlat,
    DrawnPowerNegative,
    PowerPartlyMeasured {
        measured_percent: f64,
    },
    BeyondPower {
        vehicle: String,
        duration_s: f64,
    },
    NoMatchingPlan {
        #[serde(skip)]
        reason: Message,
    },
    LogTooShort {
        log: String,
    },
    LogRepeated {
        log: String,
    },
    LittleDriving {
        duration_s: f64,
    },
    OneLog,
    MapFitted {
        column: String,
        points: usize,
        rms_percent: f64,
        worst_percent: f64,
    },
    FitNoBetter {
        error_percent: f64,
    },
    PoorFit {
        error_percent: f64,
    },
}
