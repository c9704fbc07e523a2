//! Writes modelled roads as CSV files, for studies: `random_roads FOLDER COUNT SHORTEST_KM LONGEST_KM`.
//!
//! Each has hills of its own height, and runs through towns, open country and motorway. It has no bends.

use std::error::Error;
use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::Path;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// A limit in km/h, and for how many km it usually holds.
const SHORT_TRIP: [(f64, f64); 5] = [(30.0, 0.5), (50.0, 2.0), (80.0, 4.0), (100.0, 5.0), (130.0, 8.0)];
const LONG_TRIP: [(f64, f64); 5] = [(80.0, 3.0), (100.0, 10.0), (130.0, 60.0), (130.0, 60.0), (120.0, 30.0)];

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [folder, count, shortest_km, longest_km] = &arguments[..] else {
        return Err("give FOLDER COUNT SHORTEST_KM LONGEST_KM".into());
    };
    std::fs::create_dir_all(folder)?;
    for seed in 1..=count.parse()? {
        let name = format!("modelled-{seed:0digits$}.csv", digits = count.len());
        std::fs::write(Path::new(folder).join(name), road(seed, shortest_km.parse()?, longest_km.parse()?)?)?;
    }
    Ok(())
}

fn road(seed: u64, shortest_km: f64, longest_km: f64) -> Result<String, std::fmt::Error> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut between = |low: f64, high: f64| low + (high - low) * f64::from(random.next_u32()) / 2_f64.powi(32);
    let length_km = between(shortest_km, longest_km);
    let (kinds, row_km, size) = if length_km < 100.0 { (SHORT_TRIP, 0.2, 1.0) } else { (LONG_TRIP, 1.0, 6.0) };
    let grade = between(0.002, 0.025);
    let waves = [3.0, 8.0, 21.0].map(|wavelength_km| (size * wavelength_km * between(0.7, 1.3), between(0.0, TAU)));
    let mut text = "# modelled, by examples/random_roads.rs\ndistance_km,elevation_m,limit_kmh\n".to_owned();
    let (mut limit_kmh, mut until_km) = (0.0, 0.0);
    for at_km in (0..=(length_km / row_km) as u32).map(|row| f64::from(row) * row_km) {
        if at_km >= until_km {
            let (kmh, usual_km) = kinds[between(0.0, kinds.len() as f64) as usize];
            (limit_kmh, until_km) = (kmh, at_km + usual_km * between(0.3, 1.7));
        }
        let hills = waves.iter().map(|(wavelength_km, phase)| {
            1000.0 * grade * wavelength_km / TAU * (1.0 + (TAU * at_km / wavelength_km + phase).sin())
        });
        writeln!(text, "{at_km:.1},{:.1},{limit_kmh}", 20.0 + hills.sum::<f64>())?;
    }
    Ok(text)
}
