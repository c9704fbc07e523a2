//! What a charging station's tags say of its sockets, their power, and who may use it.

use super::access::is_public;
use super::tags::{Tags, get};
use crate::route::station::{Socket, SocketShape, Station};
use crate::vehicle::{Plug, VehicleClass};

/// Where a plug can carry either, or is not named, it is AC up to this power.
const MOST_AC_KW: f64 = 22.0;
/// For each class, the keys of its own that say whether it may charge there, from the narrowest to the widest.
const CLASS_KEYS: [(VehicleClass, &[&str]); 4] = [
    (VehicleClass::Car, &["motorcar", "car"]),
    (VehicleClass::Van, &["goods", "motorcar", "car"]),
    (VehicleClass::Bus, &["bus", "psv"]),
    (VehicleClass::Lorry, &["hgv", "truck"]),
];

impl Station {
    pub fn tagged(tags: &Tags) -> Option<Self> {
        let tag = |key: &str| get(tags, key);
        if tag("amenity") != Some("charging_station") {
            return None;
        }
        let name = ["name", "brand", "operator", "network"]
            .into_iter()
            .find_map(tag)
            .map(|name| name.trim().replace(char::is_control, " ").into());
        let sockets = sockets(tags);
        let open_to = CLASS_KEYS.iter().filter(|(_, keys)| is_open(tags, keys)).map(|&(class, _)| class).collect();
        Some(Self { name, sockets, open_to })
    }
}

fn is_open(tags: &Tags, class_keys: &[&str]) -> bool {
    // `access=private` with `motorcar=yes` is a private station for cars, unlike on a road.
    if is_public(tags, &["access"]) == Some(false) {
        return false;
    }
    let is = |key: &str, value: &str| get(tags, key) == Some(value);
    let has_car_plug = || socket_names(tags).any(|name| shape(name) != SocketShape::Other);
    let is_for_others = ["bicycle", "scooter", "bus", "hgv", "boat"].iter().any(|key| is(key, "designated"))
        || ((is("bicycle", "yes") || is("scooter", "yes")) && !has_car_plug())
        || is("motorcar", "no");
    is_public(tags, class_keys).or(is_public(tags, &["motor_vehicle", "vehicle"])).unwrap_or(!is_for_others)
}

/// Such as `type2`, once for each tag that says that the station has it.
fn socket_names<'a>(tags: &Tags<'a>) -> impl Iterator<Item = &'a str> {
    let names = tags.iter().filter_map(|(key, _)| key.strip_prefix("socket:")?.split(':').next());
    names.filter(|name| !matches!(get(tags, &format!("socket:{name}")), Some("no" | "0")) && *name != "output")
}

pub fn sockets(tags: &Tags) -> Vec<Socket> {
    let of_whole = tags
        .iter()
        .filter(|(key, _)| matches!(*key, "charging_station:output" | "output" | "socket:output" | "maxpower"));
    let whole_kw = of_whole.filter_map(|(_, value)| power_kw(value)).reduce(f64::max);
    let socket = |name: &str| {
        let power_kw = get(tags, &format!("socket:{name}:output")).and_then(power_kw).or(whole_kw)?;
        let is_ac = match shape(name) {
            SocketShape::Plug(Plug::Type1 | Plug::Type2) => true,
            SocketShape::Plug(Plug::Ccs1 | Plug::Ccs2 | Plug::Chademo | Plug::Mcs) => false,
            _ => power_kw <= MOST_AC_KW,
        };
        Some(Socket { shape: shape(name), power_kw, is_ac })
    };
    let mut names = Vec::from_iter(socket_names(tags));
    names.extend(names.is_empty().then_some("unknown"));
    names.into_iter().filter_map(socket).collect()
}

fn shape(name: &str) -> SocketShape {
    SocketShape::Plug(match name {
        "type1" | "type1_cable" => Plug::Type1,
        "type2" | "type2_cable" => Plug::Type2,
        "type1_combo" => Plug::Ccs1,
        "type2_combo" | "ccs" => Plug::Ccs2,
        "chademo" => Plug::Chademo,
        "nacs" => Plug::Nacs,
        "mcs" => Plug::Mcs,
        "gb_ac" | "gb_dc" => Plug::Gbt,
        _ if name.starts_with("tesla") => Plug::Tesla,
        "unknown" => return SocketShape::Unstated,
        _ => return SocketShape::Other,
    })
}

/// The highest power in a value such as `22kVA`, `62,5 kW`, `50/175 kW` or `2x175 kW, 1 x 50000 W`.
fn power_kw(value: &str) -> Option<f64> {
    let (value, mut powers_kw, mut unitless) = (value.to_lowercase(), Vec::new(), Vec::new());
    let mut rest = value.as_str();
    while let Some(start) = rest.find(|letter: char| letter.is_ascii_digit()) {
        let (number, after) = leading_number(&rest[start..])?;
        rest = after.trim_start();
        unitless.push(number);
        let unit =
            &rest[..rest.find(|letter: char| !letter.is_alphabetic() && !"×*".contains(letter)).unwrap_or(rest.len())];
        // A unit holds for the numbers before it that have none. A count, volts or amperes are no power.
        let kw_per_unit = match unit {
            "" => continue,
            "mw" => 1e3,
            "w" => 1e-3,
            _ if unit.starts_with("kw") || unit.starts_with("kva") => 1.0,
            _ => {
                unitless.pop();
                continue;
            }
        };
        powers_kw.extend(unitless.drain(..).map(|number| number * kw_per_unit));
    }
    powers_kw.extend(unitless.into_iter().map(|number| if number > 2000.0 { number / 1000.0 } else { number }));
    powers_kw.into_iter().filter(|power_kw| (1.0..=4000.0).contains(power_kw)).reduce(f64::max)
}

/// A comma is a decimal one before one or two digits, parts thousands before `000`, and else parts a list.
fn leading_number(text: &str) -> Option<(f64, &str)> {
    let digits = |text: &str| text.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(text.len());
    let (whole, rest) = text.split_at(digits(text));
    let (tail, after) = rest.strip_prefix(['.', ',']).map_or(("", rest), |tail| tail.split_at(digits(tail)));
    let (number, after) = match tail.len() {
        3 if tail == "000" => (format!("{whole}{tail}"), after),
        0 => (whole.to_owned(), rest),
        3.. if rest.starts_with(',') => (whole.to_owned(), rest),
        _ => (format!("{whole}.{tail}"), after),
    };
    Some((number.parse().ok()?, after))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_are_read_as_mappers_write_them() {
        let of_175 = [
            "175",
            "175kW",
            "175000 W",
            "175,000 W",
            "0.175 MW",
            "50 kW;175 kW",
            "50/175 kW",
            "175+50 kW",
            "2x175 kW",
            "200 × 175 kW",
            "175 kW x 2",
            "1x175kW, 2x 50kW",
            "50,175 kW",
            "50 kW, 175 kW",
            "920 V, 500 A, 175 kW",
        ];
        for value in of_175 {
            assert_eq!(power_kw(value), Some(175.0), "{value}");
        }
        assert_eq!(["62,5 kW", "3.7kVA", "fast", "400 V"].map(power_kw), [Some(62.5), Some(3.7), None, None]);
    }
}
