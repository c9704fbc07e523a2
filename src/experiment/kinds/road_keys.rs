//! The keys that every kind of experiment on roads has.
//!
//! A macro adds them, since serde cannot both flatten a struct and refuse unknown keys.

/// Declares a study with those keys and its own, each with its default, and gives it `cases`.
macro_rules! road_study {
    ($name:ident { $($(#[$note:meta])* $key:ident: $kind:ty = $default:expr),* $(,)? }) => {
        road_study!(@keys $name { $($(#[$note])* $key: $kind = $default,)* } {
            style: Option<crate::vehicle::Style>,
            max_acceleration_mps2: Option<f64>,
            max_braking_mps2: Option<f64>,
            max_sideways_mps2: Option<f64>,
            max_jerk_mps3: Option<f64>,
            max_braking_power_w: Option<f64>,
            min_speed_percent: Option<f64>,
            #[serde(deserialize_with = "crate::input::speed::optional_kmh")]
            speed_limit_kmh: Option<f64>,
            #[serde(deserialize_with = "crate::input::speed::optional_kmh")]
            start_speed_kmh: Option<f64>,
            #[serde(deserialize_with = "crate::input::speed::optional_kmh")]
            end_speed_kmh: Option<f64>,
            limits: Vec<crate::route::SpeedLimit>,
            stops: Vec<crate::route::Stop>,
            controls: Vec<crate::route::Control>,
            signals: Vec<crate::route::Signal>,
            signal_margin_s: Option<f64>,
            depart: Option<String>,
            arrive_at: Option<String>,
            temperature_c: Option<f64>,
            wind: Option<crate::trip::Wind>,
            vehicle: Option<String>,
            payload_kg: Option<f64>,
            friction: Option<f64>,
            drivetrain_efficiency: Option<f64>,
            auxiliary_power_w: Option<f64>,
            battery_kwh: Option<f64>,
            drag_coefficient: Option<f64>,
            frontal_area_m2: Option<f64>,
            start_charge_percent: Option<f64>,
            reserve_percent: Option<f64>,
            arrival_charge_percent: Option<f64>,
            chargers: Vec<crate::route::Charger>,
            map: Option<std::path::PathBuf>,
            terrain: Option<std::path::PathBuf>,
            country: Option<String>,
            track: Option<usize>,
            segment: Option<usize>,
            reverse: bool,
            from_km: Option<f64>,
            to_km: Option<f64>,
            clean: Option<bool>,
            smoothing_m: Option<f64>,
            max_grade: Option<f64>,
            scenario: Option<bool>,
        });
    };
    // The second list has the fields of a `Request`.
    (@keys $name:ident
        { $($(#[$note:meta])* $key:ident: $kind:ty = $default:expr,)* }
        { $($(#[$reading:meta])* $option:ident: $value:ty,)* }
    ) => {
        road_study!(@all $name {
            routes: Vec<std::path::PathBuf> = Vec::new(),
            vehicles: Vec<String> = Vec::new(),
            units: crate::message::Units = Default::default(),
            $($(#[$reading])* $option: $value = Default::default(),)*
            temperatures_c: Vec<f64> = Vec::new(),
            winds: Vec<crate::trip::Wind> = Vec::new(),
            payloads_kg: Vec<f64> = Vec::new(),
            frictions: Vec<f64> = Vec::new(),
            batteries_kwh: Vec<f64> = Vec::new(),
            battery_kg_per_kwh: f64 = 0.0,
            start_charges_percent: Vec<f64> = Vec::new(),
            reserves_percent: Vec<f64> = Vec::new(),
            charger_powers_kw: Vec<f64> = Vec::new(),
            charger_spacing_km: f64 = 40.0,
            charger_wait_s: f64 = 180.0,
            $($(#[$note])* $key: $kind = $default,)*
        });

        impl $name {
            fn cases(&self, context: &mut Context, default_vehicle: Option<&str>, solver: Solver) -> Result<Vec<Vec<Case>>> {
                let &Self { battery_kg_per_kwh, charger_spacing_km, charger_wait_s, .. } = self;
                let sweep = crate::experiment::conditions::Sweep {
                    temperatures_c: &self.temperatures_c,
                    winds: &self.winds,
                    payloads_kg: &self.payloads_kg,
                    frictions: &self.frictions,
                    batteries_kwh: &self.batteries_kwh,
                    start_charges_percent: &self.start_charges_percent,
                    reserves_percent: &self.reserves_percent,
                    charger_powers_kw: &self.charger_powers_kw,
                    fixed: crate::experiment::conditions::Conditions {
                        battery_kg_per_kwh,
                        charger_spacing_km,
                        charger_wait_s,
                        ..Default::default()
                    },
                };
                let request = crate::trip::Request { solver, $($option: Clone::clone(&self.$option),)* ..Default::default() };
                crate::experiment::routes::cases(context, &self.routes, &self.vehicles, default_vehicle, request, &sweep, self.units)
            }
        }
    };
    (@all $name:ident { $($(#[$note:meta])* $key:ident: $kind:ty = $default:expr,)* }) => {
        #[derive(serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name {
            #[serde(rename = "format")]
            _format: serde::de::IgnoredAny,
            #[serde(rename = "kind")]
            _kind: serde::de::IgnoredAny,
            $($(#[$note])* $key: $kind,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { _format: serde::de::IgnoredAny, _kind: serde::de::IgnoredAny, $($key: $default,)* }
            }
        }
    };
}

pub(super) use road_study;
