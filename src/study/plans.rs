//! A study of the kind `plans`: one plan for each route, vehicle, combination and draw.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::Deserialize;
use serde_json::{Value, json};

use super::cases::{Case, cases};
use super::context::{Context, check_job_count};
use super::declared::{self, Declared};
use super::key::{Cells, Key, cells_of};
use super::outcome::{Drivers, Outcome, Prices, against_drivers};
use super::plan_table::PlanTable;
use super::road_keys::RoadKeys;
use super::sample::Distribution;
use super::setting::Setting;
use super::sweep::Sweep;
use crate::input::yaml::{self, Entries, Format};
use crate::input::{self, quoted};
use crate::message::{Error, Result, Units};
use crate::options::Options;
use crate::planner::Solver;

const USUAL_DRAWS: usize = 100;

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
struct PlansFile {
    #[serde(rename = "format")]
    _format: Format,
    kind: Option<String>,
    sweep: Sweep,
    sample: Entries<Distribution>,
    draws: Option<usize>,
    seed: Option<u64>,
    figures: Vec<Declared>,
}

/// A study that sweeps or samples any option, and any key of a vehicle. `docs/experiments.md` has its keys.
///
/// ```
/// let text = "routes: [routes/monaco.gpx]\nstep_m: 5\nsweep: {payload_kg: [0, 300]}";
/// let table = ecopace::study::Plans::from_yaml(text, "")?.run()?;
/// let [empty, loaded] = table.rows() else { unreachable!() };
/// assert!(empty["energy_kwh"].as_f64() < loaded["energy_kwh"].as_f64());
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Clone)]
pub struct Plans {
    file: PlansFile,
    roads: RoadKeys,
    pub(crate) prices: Prices,
    folder: PathBuf,
}

impl Plans {
    /// The study in a YAML file, whose paths start from that file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let parse = |text: String| Self::from_yaml(&text, path.parent().unwrap_or(Path::new("")));
        input::read(path, input::MAX_SETTINGS_BYTES).and_then(parse).map_err(|error| error.within(path.display()))
    }

    /// The same from the text of such a file, which may also be JSON. Its paths start from `folder`.
    pub fn from_yaml(text: &str, folder: impl AsRef<Path>) -> Result<Self> {
        if let Some(kind) = yaml::parse::<PlansFile>(text)?.kind.filter(|kind| kind != "plans") {
            return Err(Error::input(format!(
                "its kind is {}, and not `plans`: run it with the command",
                quoted(&kind)
            )));
        }
        let (file, mut roads): (PlansFile, _) = RoadKeys::parse(text, yaml::keys_of::<Prices>())?;
        roads.sweep.0.0.extend(file.sweep.0.iter().cloned());
        let sampled = file.sample.iter().map(|(name, distribution)| distribution.key(name));
        roads.keys = roads.sweep.keys().into_iter().chain(sampled).collect();
        if roads.keys.iter().any(|key| key.name == "solver") {
            // All solvers get the same defaults, so that their plans can be compared.
            let (of_peer, usual) = (Options { solver: Some(Solver::Dp), ..Options::default() }, &mut roads.defaults);
            (usual.style, usual.step_m) = (Some(of_peer.style()), of_peer.even_step_m());
            usual.vehicle = Some(of_peer.unchanged_vehicle()?.into());
        }
        let plans = Self { file, roads, prices: yaml::parse(text)?, folder: folder.as_ref().to_owned() };
        plans.check(text).map(|()| plans)
    }

    /// All that needs neither a route nor a vehicle.
    fn check(&self, text: &str) -> Result<()> {
        for (index, Key { name, .. }) in self.roads.keys.iter().enumerate() {
            let is_listed = name == "vehicle" && !self.roads.vehicles.is_empty();
            let checked = match is_listed || self.roads.keys[..index].iter().any(|earlier| earlier.name == *name) {
                true => Err(Error::input(format!("{name} is varied twice: keep one of the two"))),
                false => Setting::check_key(name),
            };
            let line = text.lines().position(|line| line.contains(&format!("{name}:")));
            checked.map_err(|error| {
                line.into_iter().fold(error, |error, index| error.within(format!("line {}", index + 1)))
            })?;
        }
        if self.file.draws.is_some() && self.file.sample.is_empty() {
            return Err(Error::input("`draws` has nothing to draw: add `sample`, or leave it out"));
        }
        self.prices.check().and_then(|()| declared::check(&self.file.figures, &self.example()))
    }

    /// Makes all of its plans, in parallel and in memory. One that fails is a row with its `reason`.
    pub fn run(&self) -> Result<PlanTable> {
        let cases = self.cases(&mut Context::new(&self.folder, &[]))?;
        // A thread that waits inside a plan may take up another, so batches keep the memory from growing with the study.
        let batches = cases.chunks(16 * rayon::current_num_threads());
        Ok(self.table(
            batches.flat_map(|cases| cases.par_iter().map(|case| self.row(case).0).collect::<Vec<_>>()).collect(),
        ))
    }

    pub(crate) fn cases(&self, context: &mut Context) -> Result<Vec<Case>> {
        let (equipment, combinations) = (self.roads.equipment()?, self.roads.sweep.combinations()?);
        let count = if self.file.sample.is_empty() { 1 } else { self.file.draws.unwrap_or(USUAL_DRAWS) };
        check_job_count(&[combinations.len(), count])?;
        // Any vehicle will do to tell which values a key can have.
        let vehicle = Options::default().unchanged_vehicle()?;
        let drawn = |number: usize, (name, distribution): &(String, Distribution)| {
            let check = |value: &Value| {
                let setting = Setting::new(Cells::from_iter([(name.clone(), value.clone())]), None, equipment)?;
                setting.keyed(&vehicle).map(drop)
            };
            let value = distribution.draw(self.seed(), name, number, check);
            value.map(|value| (name.clone(), value)).map_err(|error| error.within(format_args!("the sample of {name}")))
        };
        let draw = |number: usize| self.file.sample.iter().map(|key| drawn(number, key)).collect::<Result<Cells>>();
        let draws = (1..=count).map(draw).collect::<Result<Vec<_>>>()?;
        let setting = |values: &Cells, (number, draw): (usize, &Cells)| {
            let values = values.clone().into_iter().chain(draw.clone()).collect();
            Setting::new(values, (!draw.is_empty()).then_some(number), equipment)
                .map_err(|error| error.within("the sweep"))
        };
        let settings = combinations.iter().flat_map(|values| (1..).zip(&draws).map(move |draw| setting(values, draw)));
        Ok(cases(context, &self.roads, settings.collect::<Result<_>>()?)?.concat())
    }

    pub(crate) fn row(&self, case: &Case) -> (Cells, Option<Error>) {
        let (mut cells, error) = case.outcome(None, &self.prices, against_drivers);
        cells.insert("draw".to_owned(), json!(case.setting.draw));
        let cell = |column: String| (column.clone(), cells.remove(&column).unwrap_or_default());
        (self.example().into_iter().map(|(column, _)| column).map(cell).collect(), error)
    }

    /// A row of its table.
    pub(crate) fn example(&self) -> Cells {
        let first =
            ["route", "vehicle", "style", "energy_basis", "status"].map(|column| (column.to_owned(), json!("")));
        let draw = (!self.file.sample.is_empty()).then(|| ("draw".to_owned(), json!(0)));
        let (mut example, mut outcome) = (Cells::from_iter(first), Vec::from_iter(cells_of(&Outcome::default())));
        let words = outcome.split_off(outcome.iter().take_while(|(column, _)| column != "plan_status").count());
        let keys = draw.into_iter().chain(Key::examples(&self.roads.keys));
        for (column, cell) in keys.chain(outcome).chain(cells_of(&Drivers::default())).chain(words) {
            example.entry(column).or_insert(cell);
        }
        example
    }

    pub(crate) fn table(&self, rows: Vec<Cells>) -> PlanTable {
        let (keys, declared) = (self.roads.keys.clone(), self.file.figures.clone());
        PlanTable {
            rows,
            keys,
            declared,
            example: self.example(),
            units: self.units(),
            has_prices: self.prices.are_given(),
        }
    }

    pub(crate) fn keys(&self) -> &[Key] {
        &self.roads.keys
    }

    pub(crate) fn seed(&self) -> u64 {
        self.file.seed.unwrap_or(1)
    }

    pub(crate) fn units(&self) -> Units {
        self.roads.options.units()
    }
}
