//! `ecopace route`.

use super::console;
use super::options::TripArgs;
use crate::message::{Result, Unit, metres, say};
use crate::output::terminal::line;
use crate::output::terms::{road_lines, road_title};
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
            || figures::road::elevation(&trip, &folder.wording).save(folder, "elevation"),
            || figures::road::map(road, &folder.wording).map_or(Ok(()), |figure| figure.save(folder, "map")),
        );
        elevation.and(map)?;
    }
    let (lowest_m, highest_m) = road.height_range_m();
    console::report(&road_object(&trip), &trip.findings(), args.trip.json, || {
        let (length, step) = (Unit::Kilometre.of(road.distance_m() / 1000.0, 2), Unit::Metre.of(road.step_m, 3));
        let [lowest, highest, up, down] = [lowest_m, highest_m, road.climb_m(), road.descent_m()].map(metres);
        let lines = [
            line("Distance", say!("{}, in {} nodes {} apart", length, road.nodes(), step)),
            line("Elevation", say!("{} to {}, {} up and {} down", lowest, highest, up, down)),
            line("Steepest grade", format!("{:.1} %", 100.0 * road.max_grade())),
            line("Tightest radius", say!("{}", metres(road.min_radius_m()))),
            line("Repairs", road.repairs.len().to_string()),
        ];
        console::print_lines(&road_title(&road.name, road.modelled), &[lines.to_vec(), road_lines(&trip)].concat())
    })?;
    setup.finish()
}
