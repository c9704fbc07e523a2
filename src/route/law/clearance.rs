//! Who may pass somewhere.

use super::traveller::Traveller;
use crate::vehicle::VehicleClass;

/// An articulated lorry is taken to be rated for this many tonnes, unless it weighs more.
const HEAVIEST_RATING_T: f64 = 40.0;

/// A set of classes of vehicle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Classes(u8);

impl Classes {
    pub const ALL: Self = Self(u8::MAX);

    pub fn of(is_in: impl Fn(VehicleClass) -> bool) -> Self {
        let classes = [VehicleClass::Car, VehicleClass::Van, VehicleClass::Bus, VehicleClass::Lorry];
        Self(classes.into_iter().fold(u8::MAX, |set, class| if is_in(class) { set } else { set & !(1 << class as u8) }))
    }

    pub fn has(self, class: VehicleClass) -> bool {
        self.0 & 1 << class as u8 != 0
    }
}

/// The classes that may pass, and the largest vehicle. Each size is infinite where no sign limits it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Clearance {
    pub classes: Classes,
    /// What a vehicle may weigh and be rated for, in tonnes; the same for a lorry; and its height and length, in metres.
    pub most: [f32; 6],
}

impl Default for Clearance {
    fn default() -> Self {
        Self { classes: Classes::ALL, most: [f32::INFINITY; 6] }
    }
}

impl Clearance {
    pub fn admits(&self, traveller: &Traveller) -> bool {
        self.classes.has(traveller.class) && (self.most == Self::default().most || self.fits(traveller))
    }

    fn fits(&self, traveller: &Traveller) -> bool {
        let (weight_t, [height_m, length_m]) = (traveller.weight_t, traveller.size_m());
        let rating_t = traveller.rating_t()[1].min(weight_t.max(HEAVIEST_RATING_T));
        let as_lorry = |tonnes: f64| if traveller.class == VehicleClass::Lorry { tonnes } else { 0.0 };
        let sizes = [weight_t, rating_t, as_lorry(weight_t), as_lorry(rating_t), height_m, length_m];
        sizes.into_iter().zip(self.most).all(|(size, most)| size as f32 <= most)
    }

    /// For whoever passes both.
    pub fn and(self, other: Self) -> Self {
        let most = std::array::from_fn(|index| self.most[index].min(other.most[index]));
        Self { classes: Classes(self.classes.0 & other.classes.0), most }
    }
}
