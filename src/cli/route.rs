//! `ecopace route`.

use serde_json::json;

use super::options::TripArgs;
use super::{console, flags};
use crate::error::Result;
use crate::output::summary::{limit_shares, map_lines, road_title};
use crate::output::{figures, node_tables};

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  ecopace route road.gpx --out road
  ecopace route tour.gpx --track 2 --reverse --from-km 10 --to-km 25 --json"
)]
pub struct Args {
    #[command(flatten)]
    trip: TripArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let setup = args.trip.set_up()?;
    let (road, trip) = (&setup.journey.road, setup.journey.trip()?);
    console::notices(road.notices());
    if let Some(folder) = &setup.folder {
        node_tables::write_road(folder, &trip)?;
        let (elevation, map) = rayon::join(
            || figures::road::elevation(&trip).save(folder, "elevation"),
            || figures::road::map(road).map_or(Ok(()), |figure| figure.save(folder, "map")),
        );
        elevation.and(map)?;
    }
    let (lowest_m, highest_m) =
        road.elevation_m.iter().fold((f64::MAX, f64::MIN), |(low, high), &m| (low.min(m), high.max(m)));
    if args.trip.json {
        console::print_json(&json!({
            "name": road.name,
            "modelled": road.modelled,
            "distance_m": road.distance_m(),
            "nodes": road.nodes(),
            "step_m": road.step_m,
            "climb_m": road.climb_m(),
            "descent_m": road.descent_m(),
            "lowest_m": lowest_m,
            "highest_m": highest_m,
            "max_grade": road.max_grade(),
            "min_radius_m": road.min_radius_m(),
            "repairs": road.repairs,
            "limit_shares": limit_shares(&trip),
            "credit": road.credit(),
            "notices": flags::all_reworded(&road.notices),
        }))?;
    } else {
        let lines = [
            (
                "Distance",
                format!("{:.2} km, in {} nodes {:.3} m apart", road.distance_m() / 1000.0, road.nodes(), road.step_m),
            ),
            (
                "Elevation",
                format!(
                    "{lowest_m:.0} to {highest_m:.0} m, {:.0} m up and {:.0} m down",
                    road.climb_m(),
                    road.descent_m()
                ),
            ),
            ("Steepest grade", format!("{:.1} %", 100.0 * road.max_grade())),
            ("Tightest radius", format!("{:.0} m", road.min_radius_m())),
            ("Repairs", road.repairs.len().to_string()),
        ];
        console::print_lines(&road_title(&road.name, road.modelled), &[lines.to_vec(), map_lines(&trip)].concat())?;
    }
    setup.finish()
}
