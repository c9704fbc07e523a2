//! What tags say of who may drive where. Matching and the way to a charger both go by this.

use super::tags::{Tags, get};
use crate::route::law::{CLASSES, Classes, Clearance, Condition, MostSize};
use crate::units::{KG_PER_POUND, METRES_PER_FOOT};
use crate::vehicle::VehicleClass;

/// Barriers that no car passes, unless a tag says that it may.
const SOLID: [&str; 11] = [
    "block",
    "bollard",
    "bus_trap",
    "cycle_barrier",
    "jersey_barrier",
    "kissing_gate",
    "motorcycle_barrier",
    "planter",
    "stile",
    "sump_buster",
    "turnstile",
];
const SIZE_KEYS: [&str; 4] = ["maxweight", "maxweightrating", "maxheight", "maxlength"];
const TONNES_PER_POUND: f64 = KG_PER_POUND / 1000.0;

/// From the narrowest to the widest, the modes of transport that take a class in.
pub fn modes(class: VehicleClass) -> &'static [&'static str] {
    match class {
        VehicleClass::Car => &["motorcar", "motor_vehicle", "vehicle"],
        VehicleClass::Van => &["goods", "motorcar", "motor_vehicle", "vehicle"],
        VehicleClass::Bus => &["bus", "psv", "motor_vehicle", "vehicle"],
        VehicleClass::Lorry => &["hgv", "motor_vehicle", "vehicle"],
    }
}

/// By the first of `keys` that is tagged, whether the public may go there. Customers are the public.
pub fn is_public(tags: &Tags, keys: &[&str]) -> Option<bool> {
    let value = keys.iter().find_map(|key| get(tags, key))?;
    let is_open = |one: &str| {
        matches!(
            one.trim(),
            "yes" | "designated" | "permissive" | "destination" | "customers" | "customer" | "public" | "unknown"
        )
    };
    Some(value.split(';').any(is_open))
}

/// The value of `key` for a class: that of `key:hgv`, or else of a wider mode, or else of `key` itself.
pub fn for_class<'a>(tags: &Tags<'a>, key: &str, class: VehicleClass) -> Option<&'a str> {
    let of_mode = |mode: &&str| {
        let is_its = |name: &str| name.strip_prefix(key).and_then(|rest| rest.strip_prefix(':')) == Some(*mode);
        tags.iter().find(|(name, _)| is_its(name)).map(|(_, value)| *value)
    };
    modes(class).iter().find_map(of_mode).or_else(|| get(tags, key))
}

/// Who of the public may use a way, or pass a barrier.
pub fn clearance(tags: &Tags) -> Clearance {
    let is_usually_open = get(tags, "service") != Some("emergency_access")
        && get(tags, "barrier").is_none_or(|barrier| !SOLID.contains(&barrier));
    let is_open = |class| {
        let for_everybody = is_public(tags, &["access"])
            .unwrap_or(is_usually_open || (class == VehicleClass::Bus && get(tags, "barrier") == Some("bus_trap")));
        // What bars cars bars larger vehicles too, unless it names them.
        let by_car_ban = is_public(tags, &["motorcar"]).filter(|is_open| !is_open);
        let (own, wider) = modes(class).split_at(modes(class).len() - 2);
        get(tags, "locked") != Some("yes")
            && is_public(tags, own).or(by_car_ban).or(is_public(tags, wider)).unwrap_or(for_everybody)
    };
    // Most ways say nothing of it, and a large map has millions.
    let bears_on_it = |key: &str| {
        matches!(
            key,
            "access"
                | "service"
                | "barrier"
                | "locked"
                | "vehicle"
                | "motor_vehicle"
                | "motorcar"
                | "goods"
                | "hgv"
                | "bus"
                | "psv"
        ) || SIZE_KEYS.iter().any(|size| key.starts_with(size))
    };
    if !tags.iter().any(|(key, _)| bears_on_it(key)) {
        return Clearance::default();
    }
    let most_size = |class| {
        let [weight_t, rating_t, height_m, length_m] = SIZE_KEYS.map(|key| {
            // A sign for one direction is heeded in both.
            let directed = ["forward", "backward"].map(|direction| get(tags, &format!("{key}:{direction}")));
            let values = directed.into_iter().chain([for_class(tags, key, class)]).flatten();
            values.filter_map(metric).fold(f64::INFINITY, f64::min) as f32
        });
        MostSize { weight_t, rating_t, height_m, length_m }
    };
    Clearance { classes: Classes::of(is_open), most: CLASSES.map(most_size) }
}

/// Whom a relation's ban on turning binds.
#[derive(Debug, Clone)]
pub struct BanScope {
    pub class: VehicleClass,
    /// On the vehicle's weight or size. A ban for some hours always counts.
    pub condition: Condition,
}

/// A relation's ban for a class, such as `no_left_turn`.
pub fn ban<'a>(tags: &Tags<'a>, class: VehicleClass) -> Option<(&'a str, BanScope)> {
    let is_its = |mode: &str| modes(class).contains(&mode.trim());
    let is_for_it = get(tags, "type")?.strip_prefix("restriction")?.strip_prefix(':').is_none_or(is_its);
    let is_spared = get(tags, "except").is_some_and(|modes| modes.split(';').any(is_its));
    let of_mode = |mode: &&str| get(tags, &format!("restriction:{mode}:conditional"));
    let conditional = || modes(class).iter().find_map(of_mode).or(get(tags, "restriction:conditional"));
    let ban = for_class(tags, "restriction", class).or_else(conditional).filter(|_| is_for_it && !is_spared)?;
    let of_size =
        ban.split_once('@').map(|(_, condition)| condition).filter(|condition| condition.contains(['<', '>']));
    let is_ban = (ban.starts_with("no_") || ban.starts_with("only_")) && !ban.contains("on_red");
    is_ban.then(|| {
        (ban, BanScope { class, condition: of_size.map(|text| Condition::read(text, [0.0; 2])).unwrap_or_default() })
    })
}

/// A weight in tonnes, or a length in metres.
fn metric(value: &str) -> Option<f64> {
    let end = value.find(|letter: char| !letter.is_ascii_digit() && letter != '.').unwrap_or(value.len());
    let (number, unit) = (value[..end].parse::<f64>().ok()?, value[end..].trim());
    Some(match unit.strip_prefix('\'') {
        Some(inches) => METRES_PER_FOOT * (number + inches.trim_matches([' ', '"']).parse().unwrap_or(0.0) / 12.0),
        None if unit == "ft" => METRES_PER_FOOT * number,
        None if unit == "lbs" => number * TONNES_PER_POUND,
        None if unit == "st" => number * 2000.0 * TONNES_PER_POUND,
        None if unit == "kg" => number / 1000.0,
        None => number,
    })
}
