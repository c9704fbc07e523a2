//! From bytes to text, numbers and settings, within size limits. Nothing here knows a road or a vehicle.

mod archive;
pub mod clock;
mod decode;
pub mod heading;
pub mod number;
pub mod sheet;
pub mod speed;
pub mod unit;
#[cfg(feature = "xlsx")]
mod workbook;
pub mod xml;
pub mod yaml;

pub use self::archive::{Archive, unpack};
pub use self::decode::{MAX_DATA_BYTES, MAX_SETTINGS_BYTES, decode, label, quoted, read, read_bytes, unreadable};
