//! Places as points in space, on a sphere, so that no latitude and no meridian is special.

const EARTH_RADIUS_M: f64 = 6_371_000.0;

/// Latitude and longitude in ten-millionths of a degree, as OpenStreetMap stores them.
pub type Place = [i32; 2];
pub type Xyz = [f64; 3];

pub fn degrees(place: Place) -> [f64; 2] {
    place.map(|angle| f64::from(angle) / 1e7)
}

pub fn in_space([lat_deg, lon_deg]: [f64; 2]) -> Xyz {
    let ((up, out), (east, front)) = (lat_deg.to_radians().sin_cos(), lon_deg.to_radians().sin_cos());
    [out * front, out * east, up].map(|part| EARTH_RADIUS_M * part)
}

pub fn toward(from: Xyz, to: Xyz) -> Xyz {
    std::array::from_fn(|axis| to[axis] - from[axis])
}

fn dot(a: Xyz, b: Xyz) -> f64 {
    (0..3).map(|axis| a[axis] * b[axis]).sum()
}

pub fn apart_m(a: Xyz, b: Xyz) -> f64 {
    dot(toward(a, b), toward(a, b)).sqrt()
}

pub fn between(from: Xyz, to: Xyz, share: f64) -> Xyz {
    std::array::from_fn(|axis| from[axis] + share * (to[axis] - from[axis]))
}

/// The share of the way from `from` to `to` that is nearest to `point`, and how far off that is.
pub fn project(point: Xyz, from: Xyz, to: Xyz) -> (f64, f64) {
    let line = toward(from, to);
    let share = (dot(toward(from, point), line) / dot(line, line).max(1e-12)).clamp(0.0, 1.0);
    (share, apart_m(point, between(from, to, share)))
}

/// The angle between two directions, from 0 to 180°.
pub fn angle_deg(a: Xyz, b: Xyz) -> f64 {
    (dot(a, b) / (dot(a, a) * dot(b, b)).sqrt().max(1e-12)).clamp(-1.0, 1.0).acos().to_degrees()
}

/// Whether two short lines on the ground cross.
pub fn do_cross(one: [Xyz; 2], other: [Xyz; 2]) -> bool {
    let is_left = |[from, to]: [Xyz; 2], point: Xyz| {
        let (a, b) = (toward(from, to), toward(from, point));
        dot(from, [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]) > 0.0
    };
    let parts = |line: [Xyz; 2], [a, b]: [Xyz; 2]| is_left(line, a) != is_left(line, b);
    parts(one, other) && parts(other, one)
}
