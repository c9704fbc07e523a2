//! From bytes to text, numbers and settings, within size limits. Nothing here knows a road or a vehicle.

mod decode;
pub mod number;
pub mod yaml;

#[cfg(feature = "cli")]
pub use self::decode::MAX_SETTINGS_BYTES;
pub use self::decode::{Decoded, MAX_DATA_BYTES, decode, label, line_at, quoted, read, read_bytes};
