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
#[cfg(feature = "cli")]
pub use self::decode::MAX_SETTINGS_BYTES;
pub use self::decode::{MAX_DATA_BYTES, decode, label, quoted, read, read_bytes, unreadable};
