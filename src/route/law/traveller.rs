//! Who a limit is wanted for, and when.

use crate::vehicle::{MOST_RATING_SHARE, Vehicle, VehicleClass};

/// The road is taken to be wet up to this friction, and under snow up to the second.
const WET_FRICTION: f64 = 0.5;
const SNOW_FRICTION: f64 = 0.3;
/// The heaviest lorries of the law's three classes, in tonnes. The last is articulated.
const LORRIES_T: [f64; 3] = [7.5, 26.0, f64::INFINITY];

/// What the EU allows a heavy vehicle, in metres: its height, its length, and that with a trailer.
const HEAVY_SIZE_M: [f64; 3] = [4.0, 12.0, 16.5];

/// What the law wants to know of a vehicle.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Traveller {
    pub class: VehicleClass,
    pub weight_t: f64,
    height_m: Option<f64>,
    length_m: Option<f64>,
    pub is_wet: bool,
    pub is_snowy: bool,
}

/// The earliest and the latest time at which a stretch is driven, in seconds since 1970.
pub type PassageTimes = [f64; 2];

impl Traveller {
    pub const CAR: Self = Self {
        class: VehicleClass::Car,
        weight_t: 2.0,
        height_m: None,
        length_m: None,
        is_wet: false,
        is_snowy: false,
    };

    pub fn of(vehicle: &Vehicle) -> Self {
        Self {
            class: vehicle.class_in_law(),
            weight_t: vehicle.mass_kg / 1000.0,
            height_m: vehicle.height_m,
            length_m: vehicle.length_m,
            is_wet: vehicle.friction <= WET_FRICTION,
            is_snowy: vehicle.friction <= SNOW_FRICTION,
        }
    }

    pub fn is_heavy(&self) -> bool {
        matches!(self.class, VehicleClass::Bus | VehicleClass::Lorry)
    }

    /// Its height and its length. If they are not stated, a light vehicle fits anywhere, and a heavy one is as large as is allowed.
    pub(super) fn size_m(&self) -> [f64; 2] {
        let [height_m, rigid_m, with_trailer_m] = if self.is_heavy() { HEAVY_SIZE_M } else { [0.0; 3] };
        [
            self.height_m.unwrap_or(height_m),
            self.length_m.unwrap_or(if self.has_trailer() { with_trailer_m } else { rigid_m }),
        ]
    }

    /// 0 for a light lorry, 1 for a rigid one, and 2 for an articulated one.
    pub(super) fn lorry_size(&self) -> Option<usize> {
        LORRIES_T.iter().position(|&most_t| self.weight_t <= most_t).filter(|_| self.class == VehicleClass::Lorry)
    }

    pub(super) fn has_trailer(&self) -> bool {
        self.lorry_size() == Some(2)
    }

    /// The least and the most that it may be rated for. Only its mass is known.
    pub(super) fn rating_t(&self) -> [f64; 2] {
        let most_t = match self.class {
            VehicleClass::Lorry => self.lorry_size().map_or(f64::INFINITY, |size| LORRIES_T[size]),
            VehicleClass::Bus => MOST_RATING_SHARE * self.weight_t,
            VehicleClass::Car | VehicleClass::Van => (MOST_RATING_SHARE * self.weight_t).min(3.5),
        };
        [self.weight_t, most_t]
    }

    /// Whether OpenStreetMap's word for a mode of transport takes it in. `None` for a word that is no such mode.
    pub fn is_of_mode(&self, mode: &str) -> Option<bool> {
        use VehicleClass::*;
        Some(match mode {
            "vehicle" | "motor_vehicle" => true,
            "motorcar" => matches!(self.class, Car | Van),
            "goods" => self.class == Van,
            "hgv" => self.class == Lorry,
            "bus" | "psv" => self.class == Bus,
            "trailer" | "articulated" | "hgv_articulated" => self.has_trailer(),
            "caravan" | "hazmat" | "motorcycle" | "moped" | "bicycle" | "agricultural" | "motorhome" | "coach"
            | "tourist_bus" | "school_bus" | "minibus" | "taxi" | "tram" | "emergency" => false,
            _ => return None,
        })
    }
}
