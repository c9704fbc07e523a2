//! The words of each notice. They name settings as the library does, and the command puts its flags in their place.

use std::fmt::{self, Display};

use super::kinds::Notice;
use crate::error::Setting;
use crate::units::{clock, counted, place};

impl Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Notice::*;
        f.write_str(&match self {
            ScenarioUsed { path } => {
                format!("using the settings in {path}; {} ignores them", Setting::SCENARIO.at(false))
            }
            EncodingGuessed { line } => {
                format!("line {line} is not UTF-8, so the name is read as windows-1252 and may look wrong")
            }
            TracksJoined { count, widest_gap_m } => format!(
                "joined {count} tracks and segments across gaps of up to {widest_gap_m:.0} m; {} and {} pick one",
                Setting::TRACK,
                Setting::SEGMENT
            ),
            TracksAndRoutes => format!(
                "the file has both tracks and routes, and only one kind is used; {} picks another",
                Setting::TRACK
            ),
            DamagedSentences { count, line } => {
                format!("left out {}, the first on line {line}", counted(*count, "damaged sentence"))
            }
            FileCutShort { count } => {
                format!("the file is cut short, so the route ends with the {count} points that are whole")
            }
            RowsLeftOut { count, line } => {
                format!("left out {} with no place on the road, the first on line {line}", counted(*count, "row"))
            }
            UnitAssumed { quantity, unit, other_heading } => {
                format!("{quantity} has no unit and is read in {unit}; a heading such as {other_heading} gives another")
            }
            GradeUnitAssumed { is_percent } => format!(
                "the grade has no unit and is read as {}; a heading grade_percent or grade_ratio settles it",
                if *is_percent { "percent" } else { "rise over run" }
            ),
            ColumnsUnused { columns } => format!(
                "these columns are not used, being unclear, unreadable or second of their kind: {}; \
                 elevation_m, grade_percent, limit_kmh and time_s are always read",
                columns.join(", ")
            ),

            PointsAtZero { count } => {
                format!("left out {} at 0°, 0°, which a receiver writes when it has no fix", counted(*count, "stray point"))
            }
            StraysAtEnd { end, count, offset_m } => {
                format!("left out the {end} {}, as strays {} from the rest", counted(*count, "point"), place(*offset_m))
            }
            StrayPoints { count, distance_m, offset_m } => format!(
                "dropped stray points far off the road: {count} in all, the first at {} and {} away",
                place(*distance_m),
                place(*offset_m)
            ),
            Scribbles { count, length_m } => format!(
                "removed {} of scribble that the receiver drew while standing, in {}",
                place(*length_m),
                counted(*count, "place")
            ),
            Zigzag { drawn_m, smoothed_m } => format!(
                "the positions zigzag, and smoothing them shortens {} to {}; {} keeps them",
                place(*drawn_m),
                place(*smoothed_m),
                Setting::CLEAN.at(false)
            ),
            SparsePoints { spacing_m, length_m } => format!(
                "the points are about {} apart from 0 m to {}, and are joined by straight lines; {} finds the real road",
                place(*spacing_m),
                place(*length_m),
                Setting::MAP
            ),
            GapInPoints { count, distance_m, length_m } => format!(
                "the file has no points for {} from {}, so that stretch is planned as straight{}; {} finds the real road",
                place(*length_m),
                place(*distance_m),
                if *count > 1 { format!(", like {}", counted(count - 1, "shorter one")) } else { String::new() },
                Setting::MAP
            ),
            Ferry { distance_m, length_m } => format!(
                "{} by ferry, first at {}, is not driven: \
                 the vehicle stops to board, and the crossing adds no distance, time or energy",
                place(*length_m),
                place(*distance_m)
            ),
            NoHeights => {
                format!("the file has no heights, so the road is planned as flat; {} gives them", Setting::TERRAIN)
            }
            HeightsMissing { count, points } => {
                format!("{count} of {points} points have no usable height, and take it from their neighbours")
            }
            HeightDrift { count, largest_m } => {
                format!("took out a drift in height of up to {largest_m:.0} m across {}", counted(*count, "pause"))
            }
            HeightsSettling { length_m, largest_m } => format!(
                "left out the heights of the first {}, which are up to {largest_m:.0} m off while the receiver settles",
                place(*length_m)
            ),
            GradeLimited { moved_m, max_grade } => format!(
                "heights moved by up to {moved_m:.1} m to keep the grade within {} %; {} allows more",
                100.0 * max_grade,
                Setting::MAX_GRADE
            ),
            HeightsBridged { count, length_m, largest, .. } => format!(
                "mended the heights of {} of tunnel, bridge or spike, {} in all; {}{}",
                counted(*count, "stretch"),
                place(*length_m),
                if *count > largest.len() { "the largest: " } else { "" },
                Vec::from_iter(largest.iter().map(repair)).join(", ")
            ),
            RoadEndsEarly { distance_m, to_km } => {
                format!("the road ends at {}, before {to_km} km", place(*distance_m))
            }

            OffTheMap { count, length_m, distance_m, longest_m } => format!(
                "{} in {} is off the map or matches no road, and keeps the file's own shape, \
                 straight from point to point; the longest is {} from {}",
                place(*length_m),
                counted(*count, "stretch"),
                place(*longest_m),
                place(*distance_m)
            ),
            LimitsAssumed { countries, is_given } => format!(
                "where the map gives no limit, the plan keeps to the general limits of {}{}",
                countries.join(" and "),
                match is_given {
                    true => String::new(),
                    false => format!(", going by the route's position; {} settles it", Setting::COUNTRY),
                }
            ),
            LimitUnread { count, distance_m, tag } => format!(
                "the map's {tag} at {} holds a limit that cannot be read, and is passed over{}; {} sets it",
                place(*distance_m),
                if *count > 1 { format!(", as are tags on {} more stretches", count - 1) } else { String::new() },
                Setting::LIMITS
            ),
            ConditionalLimits { distance_m, length_m, needs_departure } => format!(
                "over {}, first at {}, the limit is conditional on {}, so the lower one holds{}",
                place(*length_m),
                place(*distance_m),
                if *needs_departure { "the time of day" } else { "an hour or a fact that is in doubt" },
                if *needs_departure { format!("; {} settles it", Setting::DEPART) } else { String::new() }
            ),
            StopSigns { count } => {
                format!("the map has {} on the route, where the vehicle halts", counted(*count, "stop sign"))
            }
            ChargersWithoutPower { count } => {
                format!("left out {} near the road with no tagged power", counted(*count, "charging station"))
            }
            ChargersOutOfReach { count } => {
                format!("{} near the road cannot be reached and left by the map's roads", counted(*count, "charging station"))
            }
            ChargersNotForVehicle { count } => {
                format!("this vehicle lacks the plug for {} on the way, or may not use {}", counted(*count, "charging station"), if *count == 1 { "it" } else { "them" })
            }
            AdapterNeeded { distance_m, plug } => format!(
                "the stop at {} needs a {plug} adapter; a vehicle file with `adapters: []` plans without one",
                place(*distance_m)
            ),
            TilesMissing { folder, tiles, has_own_heights } => format!(
                "{folder} has no tile for {tiles}, so the heights there {}",
                if *has_own_heights { "are the file's own" } else { "are guessed from each side" }
            ),
            TileUnusable { count, reason } => format!("left out {} of the terrain: {reason}", counted(*count, "file")),
            TerrainVoids { length_m } => format!(
                "{} of the road lies over voids in the terrain, and takes its heights from each side",
                place(*length_m)
            ),
            TerrainReplacesHeights => "the terrain's heights take the place of the file's".to_owned(),

            GeneralLimitAssumed { length_m, is_whole_road, highest_kmh, countries } => format!(
                "no speed limit is known{}, so the plan assumes {}, at most {highest_kmh:.0} km/h, and knows of no town \
                 or sign; {} or {} gives the real limits",
                if *is_whole_road { String::new() } else { format!(" for {}", place(*length_m)) },
                match &countries[..] {
                    [] => "what most countries allow out of town".to_owned(),
                    _ => format!("the general one out of town in {}", countries.join(" and ")),
                },
                Setting::MAP,
                Setting::SPEED_LIMIT
            ),
            OverGrossWeight { mass_kg, gross_mass_kg, is_estimate } => format!(
                "the vehicle weighs {mass_kg:.0} kg, which is over {} {gross_mass_kg:.0} kg; check {}",
                if *is_estimate { "its likely gross weight of about" } else { "its gross weight of" },
                Setting::PAYLOAD
            ),
            BatteryWouldNotLast { battery_kwh, distance_m } => format!(
                "the default car's battery of {battery_kwh} kWh would not last{}; {} or {} plans within a battery",
                distance_m.map_or(" at the fastest speeds".to_owned(), |at_m| format!(" beyond {}", place(at_m))),
                Setting::VEHICLE,
                Setting::CHARGERS
            ),
            NoSpeedLimit => "the plan keeps to no speed limit, and is not one to drive by".to_owned(),
            PartlyNoSpeedLimit { length_m } => {
                format!("{} of the road has no speed limit, and the plan assumes none there", place(*length_m))
            }
            SolverCannotShareGrip { solver } => format!(
                "the {solver} solver cannot take the grip that bends share with braking in the road style, \
                 so its plan is slowed afterwards to obey it; the exact solver plans with it"
            ),
            SolverCannotCutFuel { solver } => {
                format!("the {solver} solver plans as if the engine never cut its fuel, so the exact one saves more")
            }

            TooFast { braking_mps2, length_m } => format!(
                "the vehicle is too fast for what lies ahead, so the plan brakes at up to {braking_mps2:.1} m/s²{}",
                if *length_m > 0.0 { format!(", and is above a limit within the first {}", place(*length_m)) } else { String::new() }
            ),
            CannotStopForRed { distance_m } => {
                format!("the vehicle can no longer stop for the light {} ahead, which will be red", place(*distance_m))
            }
            GreenOutOfReach { distance_m } => {
                format!("no known green of the light {} ahead can be reached, so its timing is left out: be ready to stop there", place(*distance_m))
            }
            ArrivesLate { late_s } => format!("the time of arrival cannot be kept, so the plan is the fastest, and {} late", clock(late_s.ceil())),
            OverBudget { over_kwh } => format!("the budget cannot be kept, so the plan is a thrifty one, and {over_kwh:.3} kWh over"),
            ReserveGivenUp { reserve_percent, distance_m: None } => {
                format!("the reserve of {reserve_percent} % cannot be kept, so the plan may use it up")
            }
            ReserveGivenUp { reserve_percent, distance_m: Some(distance_m) } => format!(
                "the reserve of {reserve_percent} % cannot be kept as far as the charger at {}, and holds from there on",
                place(*distance_m)
            ),
            SolverCannotTakeLights { solver } => {
                format!("the {solver} solver cannot wait for a green, so where a light needs that, the exact one plans")
            }
            SolverCannotTakeBattery { solver } => {
                format!("the {solver} solver cannot take the battery's bounds, so the exact one made this plan")
            }
            NotConverged => format!(
                "the solver did not converge: the plan keeps every limit, but may not be the best; changing {} may help",
                Setting::STEP
            ),
            BatteryFull => "the battery is full on a descent, so the brakes take what it cannot".to_owned(),
            BatteryBinds => "the battery holds the plan back".to_owned(),
            BatterySlows { time_s, unslowed_s, has_chargers } => format!(
                "the battery holds the plan back: it takes {} in place of {}, so {} could gain up to {}; {} adds one",
                clock(*time_s),
                clock(*unslowed_s),
                if *has_chargers { "another charger" } else { "a charger" },
                clock(time_s - unslowed_s),
                Setting::CHARGERS
            ),
            ArrivesEarly { early_s, saves_no_more: true, has_least_speed: true } => format!(
                "the plan arrives {} early, since no slower one above the least speed saves energy; {} lowers that",
                clock(*early_s),
                Setting::MIN_SPEED
            ),
            ArrivesEarly { early_s, saves_no_more: true, .. } => {
                format!("the plan arrives {} early, since driving slower saves no more energy", clock(*early_s))
            }
            ArrivesEarly { early_s, .. } => {
                format!("the plan arrives {early_s:.1} s early, since the solver's next slower plan is late")
            }
            BudgetLeft { energy_kwh, is_fastest: true, .. } => {
                format!("the fastest plan needs only {energy_kwh:.3} kWh of the budget")
            }
            BudgetLeft { unused_kwh, .. } => {
                format!("the plan leaves {unused_kwh:.4} kWh unused, since the solver's next faster plan is over the budget")
            }

            InLog { log, notice } => format!("{log}: {notice}"),
            ColumnChosen { quantity, column, other_choice } => {
                format!("the {quantity} is read from {column}; {other_choice} picks the other")
            }
            ColumnUnclear { quantity, column, choice } => {
                format!("the column {column} is not used; if it is the {quantity}, give {choice}")
            }
            UnitInferred { column, unit, other_choice } => {
                format!("the column {column} names no unit, and is read in {unit}; {other_choice} gives another")
            }
            SpeedAgainstPositions { column, ratio } => format!(
                "the positions cover {ratio:.2} times the way that {column} gives, so a unit may be wrong; {} sets one",
                Setting::COLUMN
            ),
            SpeedsUnknown { count } => format!("the speed is -1 in {}, which is taken as unknown", counted(*count, "row")),
            SparseLog { interval_s } => format!(
                "the rows are {interval_s:.0} s apart and miss the changes of speed between them, so the energy is too low"
            ),
            Charging { duration_s } => format!("left out {} of charging", clock(*duration_s)),
            Parking { duration_s } => format!("left out {} of parking", clock(*duration_s)),
            SpeedStuck { from_s } => {
                format!("the speed does not change for minutes from {}, and may be stuck", clock(*from_s))
            }
            PowerStuck { count, from_s } => format!(
                "the power is stuck in {}, first at {}, and counts as not measured there",
                counted(*count, "place"),
                clock(*from_s)
            ),
            GapInLog { count, from_s, duration_s } => format!(
                "left out {} in the log, {} in all, the first at {}",
                counted(*count, "gap"),
                clock(*duration_s),
                clock(*from_s)
            ),
            LogIsFlat => "the log has no heights or grades, so the road is taken as flat".to_owned(),
            DrawnPowerNegative => format!(
                "power drawn is taken to be negative, since it falls as the vehicle works; {} sets it",
                Setting::DRAWN
            ),
            PowerPartlyMeasured { measured_percent } => {
                format!("the power is measured for {measured_percent:.0} % of the time, and only that part is compared")
            }
            BeyondPower { vehicle, duration_s } => {
                format!("for {duration_s:.0} s the drive needs more power than {vehicle} has")
            }
            NoMatchingPlan { reason } => format!("no plan matches the drive: {reason}"),
            LogTooShort { log } => format!("{log} has under a minute of measured power, and is left out"),
            LogRepeated { log } => format!("{log} repeats an earlier log, and is left out"),
            LittleDriving { duration_s } => {
                format!("the logs hold only {} of driving, so the fit leans on the base", clock(*duration_s))
            }
            OneLog => {
                "with one log, parts of it are left out in turn; other days will be predicted less well".to_owned()
            }
            PoorFit { .. } => {
                "the fit predicts poorly: check the logs' units and heights, and that all are of one vehicle".to_owned()
            }
        })
    }
}

fn repair(&[from_m, to_m, change_m]: &[f64; 3]) -> String {
    let verb = if change_m > 0.0 { "lowered" } else { "raised" };
    format!("{verb} {:.0} m from {} to {}", change_m.abs(), place(from_m), place(to_m))
}
