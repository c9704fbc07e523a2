//! `ecopace route`.

use super::console;
use super::options::TripArgs;
use crate::error::Result;
use crate::output::summary::{map_lines, road_title};
use crate::output::{figures, node_tables};
use crate::planner::Solver;
use crate::report::road_object;

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    mut_args = super::help::shortened,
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
    let setup = args.trip.set_up(Solver::Exact, None)?;
    let (road, trip) = (&setup.journey.road, setup.journey.trip()?);
    if let Some(folder) = &setup.folder {
        node_tables::write_road(folder, &trip)?;
        let (elevation, map) = rayon::join(
            || figures::road::elevation(&trip).save(folder, "elevation"),
            || figures::road::map(road).map_or(Ok(()), |figure| figure.save(folder, "map")),
        );
        elevation.and(map)?;
    }
    let (lowest_m, highest_m) = road.height_range_m();
    console::report(road_object(&trip), args.trip.json, || {
        let lines = [
            (
                "Distance",
                format!("{:.2} km, in {} nodes {:.3} m apart", road.distance_m() / 1000.0, road.nodes(), road.step_m),
            ),
            (
                "Elevation",
                format!(
                    "{lowest_m:.0} m to {highest_m:.0} m, {:.0} m up and {:.0} m down",
                    road.climb_m(),
                    road.descent_m()
                ),
            ),
            ("Steepest grade", format!("{:.1} %", 100.0 * road.max_grade())),
            ("Tightest radius", format!("{:.0} m", road.min_radius_m())),
            ("Repairs", road.repairs.len().to_string()),
        ];
        console::print_lines(&road_title(&road.name, road.modelled), &[lines.to_vec(), map_lines(&trip)].concat())
    })?;
    setup.finish()
}
