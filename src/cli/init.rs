//! `ecopace init`.

use std::path::PathBuf;

use super::console;
use crate::message::{Error, Result};
use crate::output::folder::Folder;

/// Folder, name and contents.
const FILES: [(&str, &str, &str); 6] = [
    ("experiments", "starter.yaml", include_str!("starter/starter.yaml")),
    ("vehicles", "my-car.yaml", include_str!("starter/my-car.yaml")),
    ("routes", "parma.gpx", include_str!("../../routes/parma.gpx")),
    ("routes", "parma.yaml", include_str!("../../routes/parma.yaml")),
    ("routes", "pordoi.gpx", include_str!("../../routes/pordoi.gpx")),
    ("routes", "pordoi.yaml", include_str!("../../routes/pordoi.yaml")),
];

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ecopace init study && cd study && ecopace run experiments/starter.yaml")]
pub struct Args {
    /// Where to write it; no file there is overwritten
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    if let Some(taken) =
        FILES.iter().map(|(folder, name, _)| args.folder.join(folder).join(name)).find(|path| path.exists())
    {
        return Err(Error::input(format!("{} is already there: give a new folder", taken.display())));
    }
    let stage = |&(folder, name, contents): &(&str, &str, &str)| {
        let folder = Folder::create(&args.folder.join(folder))?;
        folder.write(name, contents).map(|()| folder)
    };
    FILES.iter().map(stage).collect::<Result<Vec<_>>>()?.into_iter().try_for_each(Folder::commit)?;
    console::print(&format!(
        "Wrote a starter study with two modelled roads. Add your own route files to routes/, and in {} run:\n  \
         ecopace plan routes/pordoi.gpx --vehicle vehicles/my-car.yaml --out plan\n  ecopace run experiments/starter.yaml",
        args.folder.display()
    ))
}
