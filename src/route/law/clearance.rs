//! Who may pass somewhere.

use super::traveller::Traveller;
use crate::vehicle::VehicleClass;

/// An articulated lorry is taken to be rated for this many tonnes, unless it weighs more.
const HEAVIEST_RATING_T: f64 = 40.0;

pub const CLASSES: [VehicleClass; 4] = [VehicleClass::Car, VehicleClass::Van, VehicleClass::Bus, VehicleClass::Lorry];

/// A set of classes of vehicle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Classes(u8);

impl Classes {
    pub const ALL: Self = Self(u8::MAX);

    pub fn of(is_in: impl Fn(VehicleClass) -> bool) -> Self {
        Self(CLASSES.into_iter().fold(u8::MAX, |set, class| if is_in(class) { set } else { set & !(1 << class as u8) }))
    }

    pub fn has(self, class: VehicleClass) -> bool {
        self.0 & 1 << class as u8 != 0
    }
}

/// The largest vehicle that may pass. Each is infinite where no sign limits it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MostSize {
    pub weight_t: f32,
    pub rating_t: f32,
    pub height_m: f32,
    pub length_m: f32,
}

const ANY_SIZE: MostSize =
    MostSize { weight_t: f32::INFINITY, rating_t: f32::INFINITY, height_m: f32::INFINITY, length_m: f32::INFINITY };

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Clearance {
    pub classes: Classes,
    /// For each of [`CLASSES`].
    pub most: [MostSize; 4],
}

impl Default for Clearance {
    fn default() -> Self {
        Self { classes: Classes::ALL, most: [ANY_SIZE; 4] }
    }
}

impl Clearance {
    pub fn admits(&self, traveller: &Traveller) -> bool {
        let most = self.most[traveller.class as usize];
        let fits = || {
            let (weight_t, [height_m, length_m]) = (traveller.weight_t, traveller.size_m());
            let rating_t = traveller.rating_t()[1].min(weight_t.max(HEAVIEST_RATING_T));
            let sizes = [
                (weight_t, most.weight_t),
                (rating_t, most.rating_t),
                (height_m, most.height_m),
                (length_m, most.length_m),
            ];
            sizes.into_iter().all(|(size, most)| size as f32 <= most)
        };
        self.classes.has(traveller.class) && (most == ANY_SIZE || fits())
    }

    /// For whoever passes both.
    pub fn and(self, other: Self) -> Self {
        let lesser = |a: MostSize, b: MostSize| MostSize {
            weight_t: a.weight_t.min(b.weight_t),
            rating_t: a.rating_t.min(b.rating_t),
            height_m: a.height_m.min(b.height_m),
            length_m: a.length_m.min(b.length_m),
        };
        let most = std::array::from_fn(|class| lesser(self.most[class], other.most[class]));
        Self { classes: Classes(self.classes.0 & other.classes.0), most }
    }
}
