//! The words of each notice.

use super::kinds::Notice;
use crate::message::quantity::{Unit, clock, counted, kmh, metres, place};
use crate::message::sentence::{Message, Setting, hint, say};

impl Notice {
    pub fn message(&self) -> Message {
        use Notice::*;
        match self {
            ScenarioUsed { path } => {
                say!("using the settings in {path}; {} ignores them", Setting("scenario").at(false))
            }
            TracksJoined { count, widest_gap_m } => say!(
                "joined {count} tracks and segments across gaps of up to {}; {} and {} pick one",
                metres(*widest_gap_m),
                Setting("track"),
                Setting("segment")
            ),
            TracksAndRoutes => say!(
                "the file has both tracks and routes, and only one kind is used; {} picks another",
                Setting("track")
            ),
            DamagedSentences { count, line } => {
                say!("left out {}, the first on line {line}", counted(*count, "damaged sentence"))
            }
            FileCutShort { count } => {
                say!("the file is cut short, so the route ends with the {count} points that are whole")
            }
            RowsLeftOut { count, line } => {
                say!("left out {} with no place on the road, the first on line {line}", counted(*count, "row"))
            }
            UnitAssumed { quantity, unit, other_heading } => {
                say!("{quantity} has no unit and is read in {unit}; a heading such as {other_heading} gives another")
            }
            RipplesSmoothed { largest_m } => say!(
                "smoothed a terrain model's ripples out of the climbs, by up to {}; if the heights are surveyed, give {}",
                Unit::Metre.of(*largest_m, 0),
                Setting("smoothing_m").at(6)
            ),
            PlacedAtZero => {
                say!("x and y give no place on Earth, so the road's positions start at 0°, 0°, with y to the north")
            }
            GradeUnitAssumed { is_percent } => say!(
                "the grade has no unit and is read as {}; a heading grade_percent or grade_ratio settles it",
                if *is_percent { "percent" } else { "rise over run" }
            ),
            ColumnsUnused { columns } => say!(
                "these columns are not used, being unclear, unreadable or second of their kind: {}; \
                 elevation_m, grade_percent, limit_kmh and time_s are always read",
                columns.join(", ")
            ),

            PointsOutOfOrder { count } => {
                say!("put the points in the order of their times, which went back at {}", counted(*count, "place"))
            }
            PointsAtZero { count } => {
                say!(
                    "left out {} at 0°, 0°, which a receiver writes when it has no fix",
                    counted(*count, "stray point")
                )
            }
            StraysAtEnd { end, count, offset_m } => {
                say!("left out the {end} {}, as strays {} from the rest", counted(*count, "point"), place(*offset_m))
            }
            StrayPoints { count, distance_m, offset_m } => say!(
                "dropped stray points far off the road: {count} in all, the first at {} and {} away",
                place(*distance_m),
                place(*offset_m)
            ),
            Scribbles { count, length_m } => say!(
                "removed {} of scribble that the receiver drew while standing, in {}",
                place(*length_m),
                counted(*count, "place")
            ),
            Zigzag { drawn_m, smoothed_m } => say!(
                "the positions zigzag, and smoothing them shortens {} to {}{}",
                place(*drawn_m),
                place(*smoothed_m),
                hint!("; {} keeps them", Setting("clean").at(false))
            ),
            SparsePoints { spacing_m, length_m } => say!(
                "the points are about {} apart from the start to {}, and are joined by straight lines{}",
                place(*spacing_m),
                place(*length_m),
                hint!("; {} finds the real road", Setting("map"))
            ),
            GapInPoints { count, distance_m, length_m } => say!(
                "the file has no points for {} from {}, so that stretch is planned as straight{}{}",
                place(*length_m),
                place(*distance_m),
                if *count > 1 { say!(", like {}", counted(count - 1, "shorter one")) } else { Message::default() },
                hint!("; {} finds the real road", Setting("map"))
            ),
            Ferry { distance_m, length_m } => say!(
                "{} by ferry, first at {}, is not driven: \
                 the vehicle stops to board, and the crossing adds no distance, time or energy",
                place(*length_m),
                place(*distance_m)
            ),
            NoHeights => {
                say!(
                    "the file has no heights, so the road is planned as flat{}",
                    hint!("; {} gives them", Setting("terrain"))
                )
            }
            HeightsMissing { count, points } => {
                say!("{count} of {points} points have no usable height, and take it from their neighbours")
            }
            HeightDrift { count, largest_m } => {
                say!(
                    "took out a drift in height of up to {} at {}, across a pause or from one fix to the next",
                    metres(*largest_m),
                    counted(*count, "place")
                )
            }
            HeightsSettling { length_m, largest_m } => say!(
                "left out the heights of the first {}, which are up to {} off while the receiver settles",
                place(*length_m),
                metres(*largest_m)
            ),
            GradeLimited { moved_m, max_grade } => say!(
                "heights moved by up to {} to keep the grade within {} %{}",
                Unit::Metre.of(*moved_m, 1),
                100.0 * max_grade,
                hint!("; {} allows more", Setting("max_grade"))
            ),
            HeightsBridged { count, length_m, largest, .. } => say!(
                "mended the heights of {} of tunnel, bridge or spike, {} in all; {}{}",
                counted(*count, "stretch"),
                place(*length_m),
                if *count > largest.len() { "the largest: " } else { "" },
                Message::joined(largest.iter().map(repair), ", ")
            ),
            RoadEndsEarly { distance_m, to_km } => {
                say!("the road ends at {}, before {}", place(*distance_m), Unit::Kilometre.given(*to_km))
            }

            OffTheMap { count, length_m, distance_m, longest_m } => say!(
                "{} in {} is off the map or matches no road, and keeps the file's own shape, \
                 straight from point to point; the longest is {} from {}",
                place(*length_m),
                counted(*count, "stretch"),
                place(*longest_m),
                place(*distance_m)
            ),
            LimitsAssumed { countries, is_given } => say!(
                "where the map gives no limit, the plan keeps to the general limits of {}{}",
                countries.join(" and "),
                match is_given {
                    true => Message::default(),
                    false => say!(", going by the route's position; {} settles it", Setting("country")),
                }
            ),
            LimitUnread { count, distance_m, tag } => say!(
                "the map's {tag} at {} holds a limit that cannot be read, and is passed over{}; {} sets it",
                place(*distance_m),
                if *count > 1 { say!(", as are tags on {} more stretches", count - 1) } else { Message::default() },
                Setting("limits")
            ),
            ConditionalLimits { distance_m, length_m, needs_departure } => say!(
                "over {}, first at {}, the limit is conditional on {}, so the lower one holds{}",
                place(*length_m),
                place(*distance_m),
                if *needs_departure { "the time of day" } else { "an hour or a fact that is in doubt" },
                if *needs_departure { say!("; {} settles it", Setting("depart")) } else { Message::default() }
            ),
            StopSigns { count } => {
                say!("the map has {} on the route, where the vehicle halts", counted(*count, "stop sign"))
            }
            ChargersWithoutPower { count } => {
                say!("left out {} near the road with no tagged power", counted(*count, "charging station"))
            }
            ChargersOutOfReach { count } => {
                say!(
                    "{} near the road cannot be reached and left by the map's roads",
                    counted(*count, "charging station")
                )
            }
            ChargersNotForVehicle { count } => {
                say!(
                    "this vehicle lacks the plug for {} on the way, or may not use {}",
                    counted(*count, "charging station"),
                    if *count == 1 { "it" } else { "them" }
                )
            }
            AdapterNeeded { distance_m, plug } => say!(
                "the stop at {} needs a {plug} adapter; a vehicle file with `adapters: []` plans without one",
                place(*distance_m)
            ),
            TilesMissing { folder, tiles, has_file_heights } => say!(
                "{folder} has no tile for {tiles}, so the heights there {}",
                if *has_file_heights { "are the file's own" } else { "are guessed from each side" }
            ),
            TileUnusable { count, reason } => say!("left out {} of the terrain: {}", counted(*count, "file"), reason),
            TerrainVoids { length_m } => say!(
                "{} of the road lies over voids in the terrain, and takes its heights from each side",
                place(*length_m)
            ),
            TerrainReplacesHeights => say!("the terrain's heights take the place of the file's"),

            GeneralLimitAssumed { length_m, is_whole_road, highest_kmh, countries } => say!(
                "no speed limit is known{}, so the plan assumes {}, at most {}, and knows of no town \
                 or sign; {} or {} gives the real limits",
                if *is_whole_road { Message::default() } else { say!(" for {}", place(*length_m)) },
                match &countries[..] {
                    [] => say!("what most countries allow out of town"),
                    _ => say!("the general one out of town in {}", countries.join(" and ")),
                },
                kmh(*highest_kmh),
                Setting("map"),
                Setting("speed_limit_kmh")
            ),
            OverGrossWeight { mass_kg, gross_mass_kg, is_estimate } => say!(
                "the vehicle weighs {}, which is over {} {}; check {}",
                Unit::Kilogram.of(*mass_kg, 0),
                if *is_estimate { "its likely gross weight of about" } else { "its gross weight of" },
                Unit::Kilogram.of(*gross_mass_kg, 0),
                Setting("payload_kg")
            ),
            BatteryWouldNotLast { battery_kwh, distance_m } => say!(
                "the default car's battery of {battery_kwh} kWh would not last{}; {} or {} plans within a battery",
                distance_m.map_or(say!(" at the fastest speeds"), |at_m| say!(
                    ", and is down to its reserve at {}",
                    place(at_m)
                )),
                Setting("vehicle"),
                Setting("chargers")
            ),
            NoSpeedLimit => say!("the plan keeps to no speed limit, and is not one to drive by"),
            PartlyNoSpeedLimit { length_m } => {
                say!("{} of the road has no speed limit, and the plan assumes none there", place(*length_m))
            }
            SolverCannotShareGrip { solver } => say!(
                "the {solver} solver cannot take the grip that bends share with braking in the road style, \
                 so its plan is slowed afterwards to obey it; the exact solver plans with it"
            ),
            SolverCannotCutFuel { solver } => {
                say!("the {solver} solver plans as if the engine never cut its fuel, so the exact one saves more")
            }

            TooFast { braking_mps2, length_m } => say!(
                "the vehicle is too fast for what lies ahead, so the plan brakes at up to {braking_mps2:.1} m/s²{}",
                if *length_m > 0.0 {
                    say!(", and is above a limit within the first {}", place(*length_m))
                } else {
                    Message::default()
                }
            ),
            CannotStopForRed { distance_m } => {
                say!("the vehicle can no longer stop for the light {} ahead, which will be red", place(*distance_m))
            }
            GreenOutOfReach { distance_m } => {
                say!(
                    "no known green of the light {} ahead can be reached, so its timing is left out: be ready to stop there",
                    place(*distance_m)
                )
            }
            ArrivesLate { late_s } => say!(
                "the time of arrival cannot be kept, so the plan is the fastest, and {} late",
                clock(late_s.ceil())
            ),
            OverBudget { over_kwh } => {
                say!("the budget cannot be kept, so the plan is a thrifty one, and {over_kwh:.3} kWh over")
            }
            ReserveGivenUp { reserve_percent, distance_m: None } => {
                say!("the reserve of {reserve_percent} % cannot be kept, so the plan may use it up")
            }
            ReserveGivenUp { reserve_percent, distance_m: Some(distance_m) } => say!(
                "the reserve of {reserve_percent} % cannot be kept as far as the charger at {}, and holds from there on",
                place(*distance_m)
            ),
            ProfileStretched { length_m, road_m } => {
                say!(
                    "the profile covers {} and the road {}, so it is fitted to the road",
                    metres(*length_m),
                    metres(*road_m)
                )
            }
            ProfileTimesDiffer { table_s, time_s } => say!(
                "the profile's times span {}, but its speeds take {} for its distances, and that counts",
                clock(*table_s),
                clock(*time_s)
            ),
            NoPlanAsFast => say!("no plan within the limits is as fast as the profile, so it is compared with none"),
            ScenarioOverridden { keys } => {
                say!("the study takes the place of what the route's scenario gives for {}", keys.join(", "))
            }
            SolverLeftOut { solver, terms } => {
                say!("the {solver} solver is left out, since it cannot take {}", terms.join(", "))
            }
            SolverCannotTakeLights { solver } => {
                say!("the {solver} solver cannot wait for a green, so where a light needs that, the exact one plans")
            }
            SolverCannotTakeBattery { solver } => {
                say!("the {solver} solver cannot take the battery's bounds, so the exact one made this plan")
            }
            TractionCapped { cap_mps2, below_kmh } => say!(
                "at this step traction is capped at {cap_mps2:.2} m/s², which matters only below {}; a shorter step raises the cap",
                Unit::KmPerHour.of(*below_kmh, 1)
            ),
            NotConverged => say!(
                "the solver did not converge: the plan keeps every limit, but may not be the best; changing {} may help",
                Setting("step_m")
            ),
            BatteryFull => say!("the battery is full on a descent, so the brakes take what it cannot"),
            BatteryBinds => say!("the battery holds the plan back"),
            BatterySlows { time_s, unslowed_s, has_chargers } => say!(
                "the battery holds the plan back: it takes {} in place of {}, so {} could gain up to {}; {} adds one",
                clock(*time_s),
                clock(*unslowed_s),
                if *has_chargers { "another charger" } else { "a charger" },
                clock(time_s - unslowed_s),
                Setting("chargers")
            ),
            ArrivesEarly { early_s, saves_no_more: true, has_least_speed: true } => say!(
                "the plan arrives {} early, since no slower one above the least speed saves energy; {} lowers that",
                clock(*early_s),
                Setting("min_speed_percent")
            ),
            ArrivesEarly { early_s, saves_no_more: true, .. } => {
                say!("the plan arrives {} early, since driving slower saves no more energy", clock(*early_s))
            }
            ArrivesEarly { early_s, .. } => {
                say!("the plan arrives {early_s:.1} s early, since the solver found no slower one that uses less")
            }
            BudgetLeft { energy_kwh, is_fastest: true, .. } => {
                say!("the fastest plan needs only {energy_kwh:.3} kWh of the budget")
            }
            BudgetLeft { unused_kwh, .. } => {
                say!(
                    "the plan leaves {unused_kwh:.4} kWh unused, since the solver found no faster one within the budget"
                )
            }

            InLog { log, notice } => say!("{log}: {}", notice.message()),
            ColumnChosen { quantity, column, other_choice } => {
                say!("the {quantity} is read from {column}; {} picks the other", other_choice)
            }
            ColumnUnclear { quantity, column, choice } => {
                say!("the column {column} is not used; if it is the {quantity}, give {}", choice)
            }
            UnitInferred { column, unit, other_choice } => {
                say!("the column {column} names no unit, and is read in {unit}; {} gives another", other_choice)
            }
            SpeedAgainstPositions { column, ratio } => say!(
                "the positions cover {ratio:.2} times the way that {column} gives, so a unit may be wrong; {} sets one",
                Setting("columns")
            ),
            SpeedsUnknown { count } => say!("the speed is -1 in {}, which is taken as unknown", counted(*count, "row")),
            SparseLog { interval_s } => say!(
                "the rows are {interval_s:.0} s apart and miss the changes of speed between them, so the energy is too low"
            ),
            Charging { duration_s } => say!("left out {} of charging", clock(*duration_s)),
            Parking { duration_s } => say!("left out {} of parking", clock(*duration_s)),
            SpeedStuck { from_s } => {
                say!("the speed does not change for minutes from {}, and may be stuck", clock(*from_s))
            }
            PowerStuck { count, from_s } => say!(
                "the power is stuck in {}, first at {}, and counts as not measured there",
                counted(*count, "place"),
                clock(*from_s)
            ),
            GapInLog { count, from_s, duration_s } => say!(
                "left out {} in the log, {} in all, the first at {}",
                counted(*count, "gap"),
                clock(*duration_s),
                clock(*from_s)
            ),
            LogIsFlat => say!("the log has no heights or grades, so the road is taken as flat"),
            DrawnPowerNegative => say!(
                "power drawn is taken to be negative, since it falls as the vehicle works; {} sets it",
                Setting("drawn")
            ),
            PowerPartlyMeasured { measured_percent } => {
                say!("the power is measured for {measured_percent:.0} % of the time, and only that part is compared")
            }
            BeyondPower { vehicle, duration_s } => {
                say!("for {duration_s:.0} s the drive needs more power than {vehicle} has")
            }
            NoMatchingPlan { reason } => say!("no plan matches the drive: {}", reason),
            LogTooShort { log } => say!("{log} has under a minute of measured power, and is left out"),
            LogRepeated { log } => say!("{log} repeats an earlier log, and is left out"),
            LittleDriving { duration_s } => {
                say!("the logs hold only {} of driving, so the fit leans on the base", clock(*duration_s))
            }
            OneLog => {
                say!("with one log, parts of it are left out in turn; other days will be predicted less well")
            }
            MapFitted { column, points, rms_percent, worst_percent } => say!(
                "the losses are fitted to {points} points of the map's {column}, within {rms_percent:.1} % rms and {worst_percent:.1} % at worst"
            ),
            FitNoBetter { error_percent } => say!(
                "a fit is off by {error_percent:.1} % on what is left out, which is worse than its base, so the base is kept"
            ),
            PoorFit { .. } => {
                say!("the fit predicts poorly: check the logs' units and heights, and that all are of one vehicle")
            }
        }
    }
}

fn repair(&[from_m, to_m, change_m]: &[f64; 3]) -> Message {
    let verb = if change_m > 0.0 { "lowered" } else { "raised" };
    say!("{verb} {} from {} to {}", metres(change_m.abs()), place(from_m), place(to_m))
}
