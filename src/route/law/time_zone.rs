//! The clock that a place keeps.

use std::sync::LazyLock;

use chrono_tz::Tz;
use tzf_rs::EmbeddedFinder;

static TIME_ZONES: LazyLock<EmbeddedFinder> = LazyLock::new(EmbeddedFinder::new);

/// At a latitude and a longitude.
pub fn zone_at([lat_deg, lon_deg]: [f64; 2]) -> Option<Tz> {
    TIME_ZONES.get_tz_name(lon_deg, lat_deg).parse().ok()
}
