//! `ecopace route`.

use rayon::prelude::*;

use super::console;
use super::flags::{Flags, TakesOptions};
use super::trip::TripArgs;
use crate::message::{Result, Unit, findings, metres, say};
use crate::options::Group;
use crate::output::files;
use crate::output::terminal::line;
use crate::output::terms::{road_lines, road_title};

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
    #[command(flatten)]
    flags: Flags<Self>,
}

impl TakesOptions for Args {
    const GROUPS: &[Group] = {
        use Group::*;
        &[Output, Driving, Comfort, Weather, Vehicle, Battery, Map, Road]
    };
}

pub fn run(args: &Args) -> Result<()> {
    let (trip, destination) = args.trip.set_up(&args.flags)?;
    let road = trip.road();
    if let Some(folder) = &destination.folder {
        files::stage_road(folder, &trip)?;
        trip.road_figures(&folder.wording).into_par_iter().try_for_each(|(name, figure)| figure.save(folder, &name))?;
    }
    let (lowest_m, highest_m) = road.height_range_m();
    console::report(&trip, &findings(&trip.noticed_of_road()), args.trip.json, || {
        let (length, step) = (Unit::Kilometre.of(road.distance_m() / 1000.0, 2), Unit::Metre.of(road.step_m(), 3));
        let on_average = if road.spacing.is_graded() { " on average" } else { "" };
        let [lowest, highest, up, down] = [lowest_m, highest_m, road.climb_m(), road.descent_m()].map(metres);
        let lines = [
            line("Distance", say!("{}, in {} nodes {} apart{on_average}", length, road.nodes(), step)),
            line("Elevation", say!("{} to {}, {} up and {} down", lowest, highest, up, down)),
            line("Steepest grade", format!("{:.1} %", 100.0 * road.max_grade())),
            line("Tightest radius", say!("{}", metres(road.min_radius_m()))),
            line("Repairs", road.repairs.len().to_string()),
        ];
        console::print_lines(&road_title(&road.name, road.modelled), &[lines.to_vec(), road_lines(&trip)].concat())
    })?;
    destination.finish()
}
