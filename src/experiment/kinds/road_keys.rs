//! The keys that every kind of experiment on roads has.
//!
//! A macro adds them, since serde cannot both flatten a struct and refuse unknown keys.

/// Declares a study with those keys and its own, each with its default, and gives it `cases`.
macro_rules! road_study {
    ($name:ident { $($(#[$note:meta])* $key:ident: $kind:ty = $default:expr),* $(,)? }) => {
        road_study!(@all $name {
            routes: Vec<std::path::PathBuf> = Vec::new(),
            vehicles: Vec<String> = Vec::new(),
            style: Option<crate::vehicle::Style> = None,
            max_acceleration_mps2: Option<f64> = None,
            max_braking_mps2: Option<f64> = None,
            max_sideways_mps2: Option<f64> = None,
            max_jerk_mps3: Option<f64> = None,
            max_braking_power_w: Option<f64> = None,
            min_speed_percent: Option<f64> = None,
            map: Option<std::path::PathBuf> = None,
            terrain: Option<std::path::PathBuf> = None,
            country: Option<String> = None,
            depart: Option<String> = None,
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
            fn cases(&self, context: &mut Context, default_vehicle: Option<&str>) -> Result<Vec<Vec<Case>>> {
                use crate::trip::{ComfortOptions, comfort_options};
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
                let (map, terrain, country) = (self.map.as_ref(), self.terrain.as_ref(), self.country.as_ref());
                let geography = crate::experiment::geography::Geography { map, terrain, country };
                let (routes, vehicles) = (&self.routes, &self.vehicles);
                let driving = (self.style, comfort_options!(self), crate::trip::TripOptions::default().departing(self.depart.as_deref())?.departure_s);
                crate::experiment::routes::cases(context, routes, vehicles, default_vehicle, driving, &sweep, &geography)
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
