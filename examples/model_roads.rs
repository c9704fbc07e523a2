//! Writes the paper's four scenarios as modelled roads: `cargo run --example model_roads routes`.
//!
//! Each road is a few corners, rounded to a radius, and a few heights, chosen to match published
//! facts such as length and climb. None of them follows a survey or a recording.

use std::error::Error;
use std::f64::consts::{PI, TAU};
use std::path::PathBuf;

use geo::{Bearing, Destination, Distance, Geodesic, Point};
use gpx::{Gpx, GpxVersion, Metadata, Track, TrackSegment, Waypoint};

/// Metres east and north of the origin.
type Place = [f64; 2];
/// Where two straights would meet, and the radius that joins them.
type Corner = (f64, f64, f64);

struct Road {
    file: &'static str,
    name: &'static str,
    origin: Point,
    line: Vec<Place>,
    /// Distance and height.
    heights_m: Vec<(f64, f64)>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("give the folder to write to")?);
    for road in [monaco(), parma(), pordoi(), autostrada()] {
        let mut text = Vec::new();
        gpx::write(&road.document(), &mut text)?;
        // One point to a line keeps the files small.
        let lines: String = String::from_utf8(text)?.lines().map(str::trim).collect();
        let mut file = tempfile::Builder::new().make_in(&folder, |path| std::fs::File::create_new(path))?;
        std::io::Write::write_all(&mut file, (lines.replace("<trkpt", "\n<trkpt") + "\n").as_bytes())?;
        file.persist(folder.join(road.file))?;
    }
    Ok(())
}

/// A lap of 3,337 m with 19 corners, a hairpin of 10 m, and 42 m from lowest to highest.
fn monaco() -> Road {
    #[rustfmt::skip]
    let corners = [
        (0.0, 0.0, 0.0), (0.0, 230.0, 22.0), (260.0, 275.0, 200.0), (570.0, 380.0, 70.0), (510.0, 530.0, 40.0),
        (680.0, 780.0, 18.0), (800.0, 590.0, 10.0), (752.0, 760.0, 16.0), (860.0, 800.0, 16.0), (830.0, 370.0, 300.0),
        (400.0, 245.0, 15.0), (385.0, 205.0, 15.0), (70.0, 185.0, 35.0), (45.0, 40.0, 45.0), (85.0, -5.0, 45.0),
        (110.0, -130.0, 22.0), (80.0, -170.0, 22.0), (200.0, -350.0, 13.0), (85.0, -380.0, 18.0), (0.0, -190.0, 350.0),
        (0.0, 0.0, 0.0),
    ];
    Road {
        file: "monaco.gpx",
        name: "Circuit de Monaco (modelled)",
        origin: Point::new(7.4213, 43.7347),
        line: with_length(3337.0, |scale| {
            rounded(&corners.map(|(east, north, radius)| (scale * east, scale * north, radius)))
        }),
        heights_m: vec![
            (0.0, 7.0),
            (200.0, 9.0),
            (800.0, 45.0),
            (1100.0, 34.0),
            (1450.0, 13.0),
            (1850.0, 10.0),
            (2100.0, 3.0),
            (2800.0, 3.0),
            (3337.0, 7.0),
        ],
    }
}

/// A few level kilometres of street corners and roundabouts.
fn parma() -> Road {
    // Straight on at a roundabout that is met heading along `(east, north)`, keeping to the right.
    let roundabout = |at: Place, (east, north): (f64, f64)| {
        [(-24.0, 0.0, 18.0), (-8.0, 14.0, 16.0), (8.0, 14.0, 16.0), (24.0, 0.0, 18.0)].map(|(ahead, right, radius)| {
            (at[0] + ahead * east + right * north, at[1] + ahead * north - right * east, radius)
        })
    };
    let corners = [
        &[(0.0, 0.0, 0.0), (0.0, 260.0, 11.0)][..],
        &roundabout([-330.0, 260.0], (-1.0, 0.0)),
        &[(-640.0, 260.0, 10.0), (-660.0, 20.0, 12.0), (-900.0, -10.0, 9.0)],
        &roundabout([-900.0, -380.0], (0.0, -1.0)),
        &[(-900.0, -700.0, 14.0), (-620.0, -760.0, 120.0), (-380.0, -700.0, 10.0), (-380.0, -480.0, 9.0)],
        &roundabout([-60.0, -480.0], (1.0, 0.0)),
        &[(260.0, -480.0, 12.0), (300.0, -160.0, 10.0), (420.0, -150.0, 0.0)],
    ];
    Road {
        file: "parma.gpx",
        name: "Streets of Parma (modelled)",
        origin: Point::new(10.33, 44.80),
        line: rounded(&corners.concat()),
        heights_m: vec![(0.0, 57.0), (1900.0, 59.0), (4200.0, 57.0)],
    }
}

/// 9.2 km and 637 m up from Arabba through 33 hairpins, then 11.8 km down towards Canazei.
fn pordoi() -> Road {
    let origin = Point::new(11.875, 46.497);
    let (summit, canazei) = (offset(origin, 46.488, 11.813), offset(origin, 46.477, 11.771));
    let mut line = with_length(9200.0, |swing| serpentine([0.0; 2], summit, &[5, 9, 8, 11], 200.0 * swing));
    line.extend(
        with_length(11_800.0, |swing| serpentine(summit, canazei, &[10, 9, 8], 200.0 * swing)).into_iter().skip(1),
    );
    #[rustfmt::skip]
    let heights_m = vec![
        (0.0, 1602.0), (2000.0, 1735.0), (4500.0, 1915.0), (7000.0, 2090.0), (8900.0, 2228.0), (9200.0, 2239.0),
        (9500.0, 2229.0), (12_500.0, 2020.0), (15_500.0, 1815.0), (18_500.0, 1625.0), (21_000.0, 1465.0),
    ];
    Road { file: "pordoi.gpx", name: "Passo Pordoi (modelled)", origin, line, heights_m }
}

/// 39 km of wide bends from Rioveggio to Barberino, over a summit of 730 m.
fn autostrada() -> Road {
    const BENDS: u8 = 26;
    let origin = Point::new(11.20, 44.28);
    let end = offset(origin, 43.99, 11.22);
    let line = with_length(39_000.0, |swing| {
        let corner = |index: u8| {
            let (number, share) = (f64::from(index), f64::from(index) / f64::from(BENDS + 1));
            let aside_m = swing
                * (PI * share).sin().abs().sqrt()
                * (500.0 * (2.1 * number).sin() + 1500.0 * (0.45 * number).sin());
            beside([0.0; 2], end, share, aside_m, 750.0 + 200.0 * (1.3 * number).sin())
        };
        rounded(&(0..=BENDS + 1).map(corner).collect::<Vec<_>>())
    });
    #[rustfmt::skip]
    let heights_m = vec![
        (0.0, 280.0), (4000.0, 370.0), (9000.0, 540.0), (12_000.0, 590.0), (14_000.0, 575.0), (20_000.0, 730.0),
        (26_000.0, 560.0), (29_000.0, 520.0), (35_000.0, 320.0), (39_000.0, 275.0),
    ];
    Road { file: "a1.gpx", name: "A1 from Rioveggio to Barberino (modelled)", origin, line, heights_m }
}

fn offset(origin: Point, lat_deg: f64, lon_deg: f64) -> Place {
    let point = Point::new(lon_deg, lat_deg);
    let (east, north) = Geodesic.bearing(origin, point).to_radians().sin_cos();
    [east, north].map(|part| part * Geodesic.distance(origin, point))
}

fn distance_m(from: Place, to: Place) -> f64 {
    (to[0] - from[0]).hypot(to[1] - from[1])
}

/// A corner at `share` of the way from `from` to `to`, and `aside_m` to the left.
fn beside(from: Place, to: Place, share: f64, aside_m: f64, radius_m: f64) -> Corner {
    let (east, north, aside) = (to[0] - from[0], to[1] - from[1], aside_m / distance_m(from, to));
    (from[0] + share * east - aside * north, from[1] + share * north + aside * east, radius_m)
}

/// Flights of hairpins, with gentle bends between the flights.
fn serpentine(from: Place, to: Place, flights: &[u8], swing_m: f64) -> Vec<Place> {
    let advance = 38.0 / distance_m(from, to);
    let hairpins: u8 = flights.iter().sum();
    let gap = (1.0 - advance * f64::from(hairpins)) / (flights.len() + 1) as f64;
    // Both ends run due west, so that the climb and the descent meet without a kink.
    let mut corners = vec![(from[0], from[1], 0.0), (from[0] - 90.0, from[1], 150.0)];
    let (mut share, mut number) = (0.0, 0.0_f64);
    for &flight in flights {
        let side = (PI * number).cos();
        corners.push(beside(from, to, share + 0.45 * gap, 45.0 * side, 110.0));
        corners.push(beside(from, to, share + gap - 1.5 * advance, -0.6 * swing_m * side, 45.0));
        share += gap;
        for _ in 0..flight {
            let aside_m = swing_m * (PI * number).cos() * (1.0 + 0.3 * (1.7 * number).sin());
            corners.push(beside(from, to, share, aside_m, 12.5 + 2.0 * (2.3 * number).sin()));
            (share, number) = (share + advance, number + 1.0);
        }
        corners.push(beside(from, to, share + 0.5 * advance, 0.6 * swing_m * (PI * number).cos(), 45.0));
    }
    corners.extend([(to[0] + 90.0, to[1], 150.0), (to[0], to[1], 0.0)]);
    rounded(&corners)
}

/// The line for the factor between 0.3 and 3 that gives it `length_m`.
fn with_length(length_m: f64, line: impl Fn(f64) -> Vec<Place>) -> Vec<Place> {
    let (mut low, mut high) = (0.3, 3.0);
    for _ in 0..50 {
        let middle = 0.5 * (low + high);
        let is_short = line(middle).windows(2).map(|pair| distance_m(pair[0], pair[1])).sum::<f64>() < length_m;
        *(if is_short { &mut low } else { &mut high }) = middle;
    }
    line(low)
}

/// Straights and arcs, with a point at least every 25 m and every 10°.
fn rounded(corners: &[Corner]) -> Vec<Place> {
    let place = |&(east, north, _): &Corner| [east, north];
    let heading = |from: Place, to: Place| (to[1] - from[1]).atan2(to[0] - from[0]);
    let ahead = |from: Place, heading: f64, length_m: f64| {
        [from[0] + length_m * heading.cos(), from[1] + length_m * heading.sin()]
    };
    let mut line = vec![place(&corners[0])];
    let straight_to = |line: &mut Vec<Place>, to: Place| {
        let from = line[line.len() - 1];
        let parts = (distance_m(from, to) / 25.0).ceil();
        line.extend(
            (1..=parts as u32)
                .map(|part| ahead(from, heading(from, to), distance_m(from, to) * f64::from(part) / parts)),
        );
    };
    for trio in corners.windows(3) {
        let [before, corner, after] = [0, 1, 2].map(|index| place(&trio[index]));
        let entry = heading(before, corner);
        let turn = (heading(corner, after) - entry + PI).rem_euclid(TAU) - PI;
        let room_m = 0.48 * distance_m(before, corner).min(distance_m(corner, after));
        let radius_m = trio[1].2.min(room_m / (0.5 * turn.abs()).tan());
        let start = ahead(corner, entry, -radius_m * (0.5 * turn.abs()).tan());
        straight_to(&mut line, start);
        let parts = (turn.abs() * (radius_m / 25.0).max(18.0 / PI)).ceil();
        for swept in (1..=parts as u32).map(|part| turn * f64::from(part) / parts) {
            line.push(ahead(start, entry + 0.5 * swept, 2.0 * radius_m * (0.5 * swept.abs()).sin()));
        }
    }
    straight_to(&mut line, place(&corners[corners.len() - 1]));
    line
}

impl Road {
    /// A smooth curve through the heights that never overshoots them.
    fn height_m(&self, at_m: f64) -> f64 {
        let knots = &self.heights_m;
        let grade = |index: usize| (knots[index + 1].1 - knots[index].1) / (knots[index + 1].0 - knots[index].0);
        let grade_at = |knot: usize| {
            let (before, after) = (grade(knot.saturating_sub(1)), grade(knot.min(knots.len() - 2)));
            if before * after > 0.0 { 2.0 * before * after / (before + after) } else { 0.0 }
        };
        let index = knots.partition_point(|knot| knot.0 <= at_m).min(knots.len() - 1) - 1;
        let run_m = knots[index + 1].0 - knots[index].0;
        let t = (at_m - knots[index].0) / run_m;
        let bulge = (grade_at(index) - grade(index)) * (1.0 - t) - (grade_at(index + 1) - grade(index)) * t;
        knots[index].1 + run_m * t * (grade(index) + (1.0 - t) * bulge)
    }

    fn document(&self) -> Gpx {
        let round = |value: f64, scale: f64| (value * scale).round() / scale;
        let (mut before, mut at_m) = (self.line[0], 0.0);
        let point = |&place: &Place| {
            at_m += distance_m(std::mem::replace(&mut before, place), place);
            let position =
                Geodesic.destination(self.origin, place[0].atan2(place[1]).to_degrees(), place[0].hypot(place[1]));
            let mut point = Waypoint::new(Point::new(round(position.x(), 1e7), round(position.y(), 1e7)));
            point.elevation = Some(round(self.height_m(at_m), 100.0));
            point
        };
        let points = self.line.iter().map(point).collect();
        let metadata = Metadata {
            description: Some(
                "A modelled road, generated by examples/model_roads.rs. Do not navigate by it.".to_owned(),
            ),
            keywords: Some("modelled".to_owned()),
            ..Metadata::default()
        };
        let track =
            Track { name: Some(self.name.to_owned()), segments: vec![TrackSegment { points }], ..Track::default() };
        Gpx {
            version: GpxVersion::Gpx11,
            creator: Some("ecopace".to_owned()),
            metadata: Some(metadata),
            tracks: vec![track],
            ..Gpx::default()
        }
    }
}
