//! An element's tags, and what they say of who may go there.

pub type Tags<'a> = [(&'a str, &'a str)];

/// From the narrowest to the widest, the keys that say whether a car may go somewhere.
pub const CAR_KEYS: [&str; 4] = ["motorcar", "motor_vehicle", "vehicle", "access"];

pub fn get<'a>(tags: &Tags<'a>, key: &str) -> Option<&'a str> {
    tags.iter().find(|(name, _)| *name == key).map(|(_, value)| *value)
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
