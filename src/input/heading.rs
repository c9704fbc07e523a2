//! What a column's heading says: `GPS Altitude(m)` is a height, in metres.

use super::unit::{ColumnUnit, Dimension};

/// These say where a value comes from, and not what it is.
const SOURCES: [&str; 24] = [
    "gps",
    "gnss",
    "obd",
    "can",
    "device",
    "vehicle",
    "veh",
    "car",
    "position",
    "pos",
    "location",
    "enhanced",
    "wgs",
    "wgs84",
    "msl",
    "cyc",
    "road",
    "utc",
    "local",
    "total",
    "cumulative",
    "dyno",
    "sensor",
    "ecu",
];

/// A quantity that a column can hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measurand {
    /// What messages and options call it.
    pub name: &'static str,
    pub dimension: Dimension,
    /// Its headings, in lower case, with no spaces, source or unit.
    pub spellings: &'static [&'static str],
}

impl Measurand {
    pub const LATITUDE: Self =
        Self::new("latitude", Dimension::Angle, &["lat", "latitude", "latitudens", "breitengrad"]);
    pub const LONGITUDE: Self = Self::new(
        "longitude",
        Dimension::Angle,
        &["lon", "lng", "long", "longitude", "longtitude", "longitudeew", "längengrad"],
    );
    pub const DISTANCE: Self = Self::new("distance", Dimension::Length, &["distance", "dist", "chainage"]);
    pub const HEIGHT: Self = Self::new(
        "height",
        Dimension::Length,
        &["ele", "elev", "elv", "elevation", "alt", "altitude", "height", "höhe", "quota", "altitud"],
    );
    pub const GRADE: Self =
        Self::new("grade", Dimension::Grade, &["grade", "grad", "gradient", "slope", "incline", "steigung"]);
    pub const WAIT: Self = Self::new("wait", Dimension::Time, &["wait"]);
    pub const TIME: Self = Self::new(
        "time",
        Dimension::Time,
        &[
            "time",
            "timestamp",
            "datetime",
            "elapsed",
            "elapsedtime",
            "timeelapsed",
            "unixtime",
            "epoch",
            "epochtime",
            "zeit",
            "t",
            "secs",
            "seconds",
        ],
    );

    pub const fn new(name: &'static str, dimension: Dimension, spellings: &'static [&'static str]) -> Self {
        Self { name, dimension, spellings }
    }
}

/// How well a heading fits a quantity.
#[derive(Debug, Clone, Copy)]
pub enum HeadingFit {
    Exact(Option<ColumnUnit>),
    /// It begins as the quantity does, and goes on with something that is none of its units.
    UnknownUnit,
    /// One of its words names the quantity.
    Resembles,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Heading {
    pub text: String,
    words: Vec<String>,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let mut words = words(&without_second_name(text).unwrap_or_else(|| text.to_owned()));
        words.retain(|word| !SOURCES.contains(&word.as_str()));
        Self { text: text.trim().to_owned(), words }
    }

    /// Whether it is `spelling`, apart from case, punctuation and words for a source.
    pub fn is(&self, spelling: &str) -> bool {
        self.words.concat() == spelling
    }

    pub fn ends_with(&self, text: &str) -> bool {
        let end = words(text).concat();
        (1..self.words.len()).any(|first| self.words[first..].concat() == end)
    }

    /// The unit that it ends with.
    pub fn unit(&self, dimension: Dimension) -> Option<ColumnUnit> {
        (0..self.words.len()).find_map(|first| dimension.unit(&self.words[first..].concat()))
    }

    pub fn plainly_holds(&self, quantity: Measurand) -> bool {
        matches!(self.fit(quantity), Some(HeadingFit::Exact(_)))
    }

    pub fn fit(&self, quantity: Measurand) -> Option<HeadingFit> {
        let names = |words: &[String]| quantity.spellings.contains(&words.concat().as_str());
        let count = self.words.len().min(12);
        let mut named = (1..=count).rev().filter(|&end| names(&self.words[..end])).peekable();
        let longest = named.peek().copied();
        let exact = named.find_map(|end| match self.words[end..].concat().as_str() {
            "" => Some(None),
            unit => quantity.dimension.unit(unit).map(Some),
        });
        let resembles = || self.words.iter().any(|word| word.len() > 2 && names(std::slice::from_ref(word)));
        let unknown = longest.filter(|&end| self.words[..end].concat().len() > 1).map(|_| HeadingFit::UnknownUnit);
        exact.map(HeadingFit::Exact).or(unknown).or_else(|| resembles().then_some(HeadingFit::Resembles))
    }
}

/// `Latitude / North (deg)` is `Latitude (deg)`. Before a source in brackets, or none, a slash may bring the unit.
fn without_second_name(text: &str) -> Option<String> {
    let (names, unit) = text.split_once('(')?;
    let (first, second) = names.split_once(" / ")?;
    let is_source = words(unit).iter().all(|word| SOURCES.contains(&word.as_str()));
    (!is_source && second.trim().chars().all(char::is_alphabetic)).then(|| format!("{first} ({unit}"))
}

/// The words of `text` in lower case, split at punctuation and where a capital follows a small letter.
pub fn words(text: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for letter in text.chars().take(200) {
        match letter {
            '%' => spaced += " percent ",
            '°' | 'º' => spaced += " deg ",
            '℃' => spaced += " deg c ",
            '℉' => spaced += " deg f ",
            _ if !letter.is_alphanumeric() => spaced.push(' '),
            _ if letter.is_uppercase() && before.is_lowercase() => spaced.extend([' ', letter]),
            _ => spaced.push(letter),
        }
        before = letter;
    }
    spaced.to_lowercase().split_whitespace().map(str::to_owned).collect()
}
