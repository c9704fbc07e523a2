//! An element's tags.

pub type Tags<'a> = [(&'a str, &'a str)];

pub fn get<'a>(tags: &Tags<'a>, key: &str) -> Option<&'a str> {
    tags.iter().find(|(name, _)| *name == key).map(|(_, value)| *value)
}
