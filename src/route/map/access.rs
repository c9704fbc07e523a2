//! What tags say of who may drive where. Matching and the way to a charger both go by this.

use super::tags::{Tags, get};

/// From the narrowest to the widest, the keys that say whether a car may go somewhere.
pub const CAR_KEYS: [&str; 4] = ["motorcar", "motor_vehicle", "vehicle", "access"];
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
/// The weight of a heavy lorry in tonnes, and its size in metres.
const HEAVY: [(&str, f64); 6] = [
    ("maxweight", 40.0),
    ("maxweight:hgv", 40.0),
    ("maxweightrating", 40.0),
    ("maxweightrating:hgv", 40.0),
    ("maxheight", 4.0),
    ("maxlength", 16.5),
];
const TONNES_PER_POUND: f64 = 0.453_592_37e-3;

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

/// The value of `key` for a car: that of `key:motorcar`, or else of a wider class, or else of `key` itself.
pub fn for_car<'a>(tags: &Tags<'a>, key: &str) -> Option<&'a str> {
    let of_class = |class: &&str| {
        let is_its = |name: &str| name.strip_prefix(key).and_then(|rest| rest.strip_prefix(':')) == Some(*class);
        tags.iter().find(|(name, _)| is_its(name)).map(|(_, value)| *value)
    };
    CAR_KEYS[..3].iter().find_map(of_class).or_else(|| get(tags, key))
}

/// Whether a way is shut to the public's cars.
pub fn is_shut(tags: &Tags) -> bool {
    !is_public(tags, &CAR_KEYS).unwrap_or(get(tags, "service") != Some("emergency_access"))
}

/// Whether a node keeps the public's cars out.
pub fn blocks(tags: &Tags) -> bool {
    get(tags, "barrier").is_some_and(|barrier| {
        get(tags, "locked") == Some("yes") || !is_public(tags, &CAR_KEYS).unwrap_or(!SOLID.contains(&barrier))
    })
}

/// A relation's ban on turning, such as `no_left_turn`, if it binds a car at any hour.
pub fn ban<'a>(tags: &Tags<'a>) -> Option<&'a str> {
    let is_car = |class: &str| CAR_KEYS[..3].contains(&class.trim());
    let is_for_cars = get(tags, "type").and_then(|kind| kind.strip_prefix("restriction:")).is_none_or(is_car);
    let spares_cars = get(tags, "except").is_some_and(|classes| classes.split(';').any(is_car));
    // Signs that go by a size are for lorries.
    let conditional = get(tags, "restriction:conditional")
        .filter(|ban| !["weight", "length", "height", "width"].iter().any(|size| ban.contains(size)));
    let ban = for_car(tags, "restriction").or(conditional).filter(|_| is_for_cars && !spares_cars)?;
    ((ban.starts_with("no_") || ban.starts_with("only_")) && !ban.contains("on_red")).then_some(ban)
}

/// Whether a way's sign keeps out a heavy lorry.
pub fn bars_heavy<'a>(tag: impl Fn(&str) -> Option<&'a str>) -> bool {
    let is_below = |&(key, least): &(&str, f64)| tag(key).and_then(metric).is_some_and(|most| most < least);
    matches!(tag("hgv"), Some("no" | "private")) || HEAVY.iter().any(is_below)
}

/// A weight in tonnes, or a length in metres.
fn metric(value: &str) -> Option<f64> {
    let end = value.find(|letter: char| !letter.is_ascii_digit() && letter != '.').unwrap_or(value.len());
    let (number, unit) = (value[..end].parse::<f64>().ok()?, value[end..].trim());
    Some(match unit.strip_prefix('\'') {
        Some(inches) => 0.3048 * (number + inches.trim_matches([' ', '"']).parse().unwrap_or(0.0) / 12.0),
        None if unit == "lbs" => number * TONNES_PER_POUND,
        None if unit == "st" => number * 2000.0 * TONNES_PER_POUND,
        None if unit == "kg" => number / 1000.0,
        None => number,
    })
}
