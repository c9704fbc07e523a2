//! Every option, once. Its flag, its key in scenarios and experiments, its keyword in Python, its check and its row in
//! `docs/options.md` all follow from here.

use std::path::PathBuf;

use serde::de::MapAccess;
use strum::VariantNames;

use super::control::Control;
use super::departure::{Arrival, Departure};
use super::goal::{Goal, LAMBDA_RANGE};
use super::places::{Charger, SpeedLimit, Stop};
use super::signal::Signal;
use super::slot::Slot;
use super::spec::Form::{Limit, List, Number, Ordinal, Percent, Seconds, Speed, Switch, Text, Word};
use super::spec::{Group, Spec, declare_options};
use super::vehicle::VehicleChoice;
use super::wind::Wind;
use crate::message::Units;
use crate::planner::{STEP_RANGE_M, Solver};
use crate::vehicle::climate::TEMPERATURE_RANGE_C;
use crate::vehicle::{BRAKING_POWER_RANGE_W, JERK_RANGE_MPS3, Style, ranges};

declare_options! {
    /// Limits of comfort, which hold in any style. One that is not set is the style's.
    ///
    /// ```
    /// use ecopace::{Options, trip::Trip};
    ///
    /// let mut options = Options::default();
    /// (options.step_m, options.comfort.max_sideways_mps2) = (Some(10.0), Some(1.0));
    /// let trip = Trip::read("routes/monaco.gpx", options)?;
    /// let mut bends = trip.limits_mps().zip(trip.road().curvature_per_m());
    /// assert!(bends.all(|(speed_mps, curvature_per_m)| speed_mps.powi(2) * curvature_per_m <= 1.0 + 1e-9));
    /// # Ok::<(), ecopace::Error>(())
    /// ```
    pub struct ComfortOptions {
        /// The most by which the speed rises. With this or the next, both hold when coasting too.
        max_acceleration_mps2: Option<f64>, "max-acceleration" "M/S2", Number(0.05..=50.0);
        /// The most by which the speed falls.
        max_braking_mps2: Option<f64>, "max-braking" "M/S2", Number(0.05..=50.0);
        /// The most sideways acceleration in a bend.
        max_sideways_mps2: Option<f64>, "max-sideways" "M/S2", Number(0.05..=50.0);
        /// The most by which the acceleration changes.
        max_jerk_mps3: Option<f64>, "max-jerk" "M/S3", Number(JERK_RANGE_MPS3);
        /// The most that the brakes, the retarder and the motor take together.
        max_braking_power_w: Option<f64>, "max-braking-power" "WATTS", Number(BRAKING_POWER_RANGE_W);
        /// The least speed, as a share of the fastest plan's at each place.
        min_speed_percent: Option<f64>, "min-speed" "PERCENT", Percent(0.0..=95.0);
    }

    /// All that can be asked of a trip. What is not set comes from the route's scenario, or else is the default.
    ///
    /// ```
    /// let mut options = ecopace::Options::default();
    /// assert_eq!(options.reserve_percent(), 10.0);
    /// options.reserve_percent = Some(20.0);
    /// assert_eq!(options.reserve_percent(), 20.0);
    /// ```
    pub struct Options {
        Goal {
            /// Use the least energy with this much more time on the move than the fastest plan. With no goal it is 5 %.
            extra_time_percent: Option<f64>, "extra-time" "PERCENT", Percent(Goal::EXTRA_TIME_RANGE_PERCENT);
            /// The seconds that a joule is worth: 0 is fastest, and more is thriftier. With no goal, the style `limit`
            /// takes 5e-4.
            lambda: Option<f64>, "lambda" "S_PER_J", Number(LAMBDA_RANGE);
            /// Use the least energy that arrives in this time. The flag also takes 25m or 1h10m.
            arrive_in_s: Option<f64>, "arrive-in" "SECONDS", Seconds(Goal::ARRIVAL_RANGE_S);
            /// Use the least energy that arrives by this time on the departure's clock, such as 08:30.
            arrive_at: Option<Arrival>, "arrive-at" "TIME", Text("str | time | datetime");
            /// Arrive as soon as this much energy allows.
            energy_budget_kwh: Option<f64>, "energy-budget" "KWH", Number(Goal::BUDGET_RANGE_KWH);
        }
        Solver {
            /// The method that finds the plan. The paper's `dp` and `conic` take neither losses nor jerk, so their
            /// defaults are the basic car and the style `road`.
            solver: Option<Solver> = Solver::Exact, "solver" "SOLVER", Word(Solver::VARIANTS);
        }
        Output {
            /// The units of summaries, messages, pages and figures. Tables and JSON keep theirs.
            units: Option<Units> = Units::Metric, "units" "UNITS", Word(Units::VARIANTS);
        }
        Driving {
            /// How hard to accelerate, brake and corner: `calm` as people do, which is the default, `road` briskly, or
            /// at the `limit` of the tyres.
            style: Option<Style>, "style" "STYLE", Word(Style::VARIANTS);
            /// A limit for the whole route, such as 100, 65mph or none. Without it, the general limit out of town is
            /// assumed where none is known.
            speed_limit_kmh: Option<f64>, "speed-limit" "KMH", Limit;
            /// A limit between two distances in km, such as 2.5-4:50.
            limits: Vec<SpeedLimit>, "limit" "FROM-TO:KMH", List;
            /// A stop and its waiting time, such as 3.2:45s.
            stops: Vec<Stop>, "stop" "KM[:WAIT]", List;
            /// What stands on the road, such as 3.2:hump, 5:give_way or 8:toll_booth:40s.
            controls: Vec<Control>, "control" "KM:KIND[:WAIT]", List;
            /// A traffic light, such as 1.2:90:40:15: a green of 40 s begins 15 s after the departure, and again each
            /// 90 s. With its place alone, its timing is not known.
            signals: Vec<Signal>, "signal" "KM[:CYCLE:GREEN:OFFSET]", List;
            /// The time at both ends of each green that counts as red.
            signal_margin_s: Option<f64> = 0.5, "signal-margin" "SECONDS", Number(0.0..=3600.0);
            /// When the drive starts, such as 2027-05-01T08:00 on the clock of that place. It is for clock times,
            /// limits by the hour and the timed GPX export.
            depart: Option<Departure>, "depart" "TIME", Text("str | datetime");
            /// The speed at the start.
            start_speed_kmh: Option<f64> = 0.0, "start-speed" "KMH", Speed(0.0..=1000.0);
            /// The speed at the end.
            end_speed_kmh: Option<f64> = 0.0, "end-speed" "KMH", Speed(0.0..=1000.0);
        }
        Weather {
            /// The outside temperature, which sets the air's density, heating and cooling. Without it the air is standard.
            temperature_c: Option<f64>, "temperature" "C", Number(TEMPERATURE_RANGE_C);
            /// The wind's speed and where it comes from, such as 20:NW, 5m/s:270, 30:head or 30:tail.
            wind: Option<Wind>, "wind" "KMH:FROM", Text("str");
        }
        Vehicle {
            /// A name from `ecopace vehicles`, or a YAML file. The default is fiat-500e-2021.
            vehicle: Option<VehicleChoice>, "vehicle" "NAME|FILE.yaml", Text("Path | Mapping[str, Any]");
            /// The load: in place of a built-in lorry's or bus's, and else added to the vehicle's mass.
            payload_kg: Option<f64>, "payload" "KG", Number(0.0..=5e5);
            /// Tyre friction: about 0.7 dry, 0.4 wet and 0.1 to 0.2 on snow.
            friction: Option<f64>, "friction" "MU", Number(ranges::FRICTION);
            /// The share of the battery's energy that reaches the wheels, such as 0.9.
            drivetrain_efficiency: Option<f64>, "efficiency" "SHARE", Number(ranges::DRIVETRAIN_EFFICIENCY);
            /// Power for heating, lights and the like.
            auxiliary_power_w: Option<f64>, "aux-power" "WATTS", Number(ranges::AUXILIARY_POWER_W);
            /// The usable size of the battery.
            battery_kwh: Option<f64>, "battery" "KWH", Number(ranges::BATTERY_KWH);
            /// With the frontal area, in place of the vehicle's drag.
            drag_coefficient: Option<f64>, "drag-coefficient" "CD", Number(ranges::DRAG_COEFFICIENT);
            /// With the drag coefficient.
            frontal_area_m2: Option<f64>, "frontal-area" "M2", Number(ranges::FRONTAL_AREA_M2);
        }
        Battery {
            /// How full the battery is at the start.
            start_charge_percent: Option<f64> = 100.0, "start-charge" "PERCENT", Percent(0.0..=100.0);
            /// The least charge at any point.
            reserve_percent: Option<f64> = 10.0, "reserve" "PERCENT", Percent(0.0..=100.0);
            /// The least charge at the end.
            arrival_charge_percent: Option<f64> = 0.0, "arrival-charge" "PERCENT", Percent(0.0..=100.0);
            /// A charger that the plan may use, and the time lost there, such as 120:150:5m.
            chargers: Vec<Charger>, "charger" "KM:KW[:WAIT]", List;
        }
        Map {
            /// An OpenStreetMap extract, for the road's shape, limits, tunnels, controls and chargers.
            map: Option<PathBuf>, "map" "FILE", Text("Path");
            /// A folder of SRTM or GeoTIFF tiles, whose heights take the place of the track's.
            terrain: Option<PathBuf>, "terrain" "DIR", Text("Path");
            /// Whose limits hold where none is known, such as DE or US-PA. By default it is told from each position.
            country: Option<String>, "country" "CODE", Text("str");
        }
        Road {
            /// An even distance between nodes, which shrinks a little to fit the road. Without it, each step is as long as its place allows. The style `limit` and the reference solvers then take 1.
            step_m: Option<f64>, "step" "METRES", Number(STEP_RANGE_M);
            /// Which track of the file to use, from 1. Routes count after tracks.
            track: Option<usize>, "track" "N", Ordinal;
            /// Which segment of the track to use, from 1.
            segment: Option<usize>, "segment" "N", Ordinal;
            /// Drive from the last point to the first.
            reverse: Option<bool> = false, "reverse" "", Switch;
            /// Start here, counted in the direction of travel. Limits and stops count from this point, but for a scenario's.
            from_km: Option<f64>, "from-km" "KM", Number(0.0..=1e5);
            /// End here.
            to_km: Option<f64>, "to-km" "KM", Number(0.0..=1e5);
            /// The length over which heights are smoothed. By default it follows their noise.
            smoothing_m: Option<f64>, "smoothing" "METRES", Number(0.0..=2000.0);
            /// The steepest grade to believe, as rise over run.
            max_grade: Option<f64> = 0.25, "max-grade" "GRADE", Number(0.01..=2.0);
            /// Whether positions and heights are repaired and smoothed. The flag takes them as they are.
            clean: Option<bool> = true, "no-clean" "", Switch;
            /// Whether the YAML file beside the route is read. The flag ignores it.
            scenario: Option<bool> = true, "no-scenario" "", Switch;
        }
    }
}
