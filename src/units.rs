//! Constants of physics and conversions between units.

pub const GRAVITY_MPS2: f64 = 9.81;
pub const JOULES_PER_KWH: f64 = 3.6e6;
pub const KMH_PER_MPS: f64 = 3.6;

/// The planner's variable, v²/2, for a speed in km/h.
pub fn w_from_kmh(speed_kmh: f64) -> f64 {
    0.5 * (speed_kmh / KMH_PER_MPS).powi(2)
}

pub fn speed_mps(w: f64) -> f64 {
    (2.0 * w).sqrt()
}

pub fn speed_kmh(w: f64) -> f64 {
    speed_mps(w) * KMH_PER_MPS
}

/// A distance along the road: "340 m" or "3.2 km".
pub fn place(distance_m: f64) -> String {
    if distance_m < 999.5 {
        return format!("{distance_m:.0} m");
    }
    let km = format!("{:.2}", distance_m / 1000.0);
    format!("{} km", km.strip_suffix('0').unwrap_or(&km))
}

/// A duration as h:mm:ss.
#[cfg(feature = "route")]
pub fn clock(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// A count with its noun, such as "1 row", "3 rows" or "2 stretches".
#[cfg(feature = "route")]
pub fn counted(count: usize, noun: &str) -> String {
    let plural = if noun.ends_with("ch") { "es" } else { "s" };
    format!("{count} {noun}{}", if count == 1 { "" } else { plural })
}
