//! The US EPA's list of test cars, which gives each car's weight, coast-down fit and measured consumption.

use std::collections::HashMap;
use std::path::Path;

use serde::Serialize;
use serde_json::json;

use crate::input::sheet::Sheet;
use crate::input::{self, number, quoted};
use crate::message::{Error, Result};
use crate::route::median;
use crate::units::{KG_PER_POUND, KM_PER_MILE, LITRES_PER_US_GALLON};
use crate::vehicle::{Datasheet, Fuel};

const W_PER_HP: f64 = 745.7;
const KM_PER_100_MILES: f64 = 100.0 * KM_PER_MILE;
/// What the EPA counts as a gallon of petrol in MPGe.
const KWH_PER_GALLON: f64 = 33.705;
/// An electric car's figure is in kWh/100 mi below this, and in MPGe above. At 58.06 the two are the same.
const MPGE_FROM: f64 = 58.06;
/// Less power for each kg is a slip in the list, and the second figure is taken instead.
const W_PER_KG: [f64; 2] = [25.0, 70.0];

const COLUMNS: [&str; 14] = [
    "Model Year",
    "Represented Test Veh Make",
    "Represented Test Veh Model",
    "Test Vehicle ID",
    "Test Veh Configuration #",
    "Test Fuel Type Description",
    "Test Procedure Cd",
    "RND_ADJ_FE",
    "Test Veh Displacement (L)",
    "Rated Horsepower",
    "Equivalent Test Weight (lbs.)",
    "Target Coef A (lbf)",
    "Target Coef B (lbf/mph)",
    "Target Coef C (lbf/mph**2)",
];

/// The cars in the list that run on electricity, petrol or diesel.
#[derive(Debug, Clone)]
pub struct TestCars {
    pub(super) cars: Vec<TestCar>,
}

/// One configuration of one car, with all of its tests.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct TestCar {
    /// The line of its first test in the file.
    pub line: usize,
    /// Make, model and year.
    pub title: String,
    /// The EPA's identifier, and the number of the configuration.
    pub id: String,
    /// `None` for an electric car.
    pub fuel: Option<Fuel>,
    /// Its test weight.
    pub mass_kg: f64,
    /// Measured on the city cycle, at the wall or in the fuel.
    pub city_kwh_per_100_km: Option<f64>,
    /// Measured on the highway cycle.
    pub highway_kwh_per_100_km: Option<f64>,
    /// Whether it was tested both on electricity and on a fuel.
    pub is_plug_in_hybrid: bool,
    #[serde(skip)]
    lines: Vec<usize>,
    #[serde(skip)]
    displacement_l: f64,
    #[serde(skip)]
    power_w: f64,
    #[serde(skip)]
    road_load: [f64; 3],
}

impl TestCars {
    /// Reads the list as it is published, in XLSX, or as CSV, packed or not.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let text = input::read_bytes(path.as_ref(), input::MAX_DATA_BYTES)
            .and_then(|bytes| input::unpack(bytes, &[".csv"], input::MAX_DATA_BYTES))
            .and_then(|bytes| input::decode(bytes, input::MAX_DATA_BYTES));
        text.and_then(|text| Self::parse(&text)).map_err(|error| error.within(input::label(path.as_ref())))
    }

    fn parse(text: &str) -> Result<Self> {
        let find = |sheet: &Sheet, name: &str| {
            sheet.headings.iter().position(|heading| heading.text.eq_ignore_ascii_case(name))
        };
        let lacks = |name: &str| Error::input(format!("it has no column {name:?}: give the EPA's test car list"));
        let sheet = Sheet::find(text, |sheet| find(sheet, COLUMNS[0]).is_some())?.ok_or_else(|| lacks(COLUMNS[0]))?;
        let indices: Vec<usize> =
            COLUMNS.iter().map(|name| find(&sheet, name).ok_or_else(|| lacks(name))).collect::<Result<_>>()?;
        let (mut cars, mut tests, mut known) = (Vec::<TestCar>::new(), Vec::new(), HashMap::new());
        sheet.each_row(|row, line| {
            let cells: [&str; 14] = std::array::from_fn(|column| row.get(indices[column]).unwrap_or_default().trim());
            let [year, make, model, id, configuration, fuel, procedure, ..] = cells;
            let [.., economy, displacement_l, _, _, a, b, c] = cells.map(number::decimal);
            let [.., power_hp, weight_lb, _, _, _] = cells.map(whole_number);
            let fuel = match fuel.to_lowercase() {
                fuel if fuel.contains("electricity") => None,
                fuel if fuel.contains("diesel") => Some(Fuel::Diesel),
                // E85 is named as a blend with gasoline, and holds far less energy.
                fuel if fuel.contains("gasoline") && !fuel.contains("85%") && !fuel.contains("e85") => {
                    Some(Fuel::Petrol)
                }
                _ => return Ok(()),
            };
            let (Some(weight_lb), Some(a), Some(b), Some(c)) = (weight_lb, a, b, c) else { return Ok(()) };
            let (title, id) = (format!("{make} {model} {year}"), format!("{id}/{configuration}"));
            let index = *known
                .entry((title.clone(), id.clone(), fuel.map(<&str>::from), [weight_lb, a, b, c].map(f64::to_bits)))
                .or_insert(cars.len());
            if index == cars.len() {
                tests.push([Vec::new(), Vec::new()]);
                cars.push(TestCar {
                    line,
                    title,
                    id,
                    fuel,
                    mass_kg: (weight_lb * KG_PER_POUND).round(),
                    city_kwh_per_100_km: None,
                    highway_kwh_per_100_km: None,
                    is_plug_in_hybrid: false,
                    lines: Vec::new(),
                    displacement_l: displacement_l.unwrap_or(f64::NAN),
                    power_w: (W_PER_HP * power_hp.unwrap_or(0.0)).round(),
                    road_load: [a, b, c],
                });
            }
            cars[index].lines.push(line);
            let cycle = match (fuel, procedure) {
                (None, "81") | (Some(_), "2" | "21" | "31") => 0,
                (None, "84") | (Some(_), "3") => 1,
                _ => return Ok(()),
            };
            tests[index][cycle].extend(
                economy.filter(|economy| (1.0..1000.0).contains(economy)).map(|economy| kwh_per_100_km(economy, fuel)),
            );
            Ok(())
        })?;
        for (car, tests) in cars.iter_mut().zip(tests) {
            [car.city_kwh_per_100_km, car.highway_kwh_per_100_km] =
                tests.map(|mut tests| (!tests.is_empty()).then(|| median(&mut tests)));
            car.is_plug_in_hybrid = car.fuel.is_none() && (0.3..10.0).contains(&car.displacement_l);
        }
        Ok(Self { cars })
    }

    /// The cars whose title and identifier hold each of `words`. There is at least one.
    pub fn search(&self, words: &str) -> Result<Vec<&TestCar>> {
        let holds = |car: &&TestCar| {
            let text = format!("{} {}", car.title, car.id).to_lowercase();
            // A lone digit or letter, as in "Model 3", is in nearly every identifier.
            let has = |word: &str| {
                if word.len() > 2 { text.contains(word) } else { text.split([' ', '-']).any(|token| token == word) }
            };
            words.to_lowercase().split_whitespace().all(has)
        };
        let found: Vec<&TestCar> = self.cars.iter().filter(holds).collect();
        if found.is_empty() {
            return Err(Error::input(format!(
                "no car in the list matches {}: give fewer words, such as its make",
                quoted(words)
            )));
        }
        Ok(found)
    }

    /// The car with a test on this line of the file.
    pub fn on_line(&self, line: usize) -> Result<&TestCar> {
        let wrong =
            || Error::input(format!("line {line} is no test of an electric, petrol or diesel car: give one that is"));
        self.cars.iter().find(|car| car.lines.contains(&line)).ok_or_else(wrong)
    }
}

/// A weight or a power, which has no three decimals. So `3,875` and `3.875` are both in thousands.
fn whole_number(cell: &str) -> Option<f64> {
    ['.', ','].into_iter().filter_map(|mark| number::grouped(cell, mark)).reduce(f64::max)
}

fn kwh_per_100_km(economy: f64, fuel: Option<Fuel>) -> f64 {
    let per_100_miles = match fuel {
        None if economy < MPGE_FROM => economy,
        None => 100.0 * KWH_PER_GALLON / economy,
        Some(fuel) => 100.0 * LITRES_PER_US_GALLON / fuel.litres(1.0) / economy,
    };
    100.0 * per_100_miles / KM_PER_100_MILES
}

impl TestCar {
    /// The car as a vehicle: its own weight, power and road load, with typical losses. Its measured consumption has no part in it.
    pub fn datasheet(&self) -> Result<Datasheet> {
        let [a_lbf, b_lbf_per_mph, c_lbf_per_mph2] = self.road_load;
        let mut listed = json!({"mass_kg": self.mass_kg, "road_load": {"a_lbf": a_lbf, "b_lbf_per_mph": b_lbf_per_mph, "c_lbf_per_mph2": c_lbf_per_mph2}});
        let mut typical = match self.fuel {
            None => json!({
                "drivetrain_efficiency": 0.9, "regen": 0.85, "torque_loss_w_per_n2": (3e5 / self.mass_kg).round() / 1e6, "auxiliary_power_w": 250,
                "heating_w_per_k": 80, "cooling_w_per_k": 105, "cold_power_w_per_k": 20,
            }),
            Some(_) => json!({"cooling_w_per_k": 200}),
        };
        (typical["rotating_mass_kg"], typical["cold_rolling_per_k"]) =
            (json!((0.03 * self.mass_kg).round()), json!(0.01));
        typical["top_speed_kmh"] = json!(180);
        match self.power_w >= W_PER_KG[0] * self.mass_kg {
            true => listed["max_power_w"] = json!(self.power_w),
            false => typical["max_power_w"] = json!(W_PER_KG[1] * self.mass_kg),
        }
        if let Some(fuel) = self.fuel {
            (listed["fuel"], listed["displacement_l"]) = (json!(fuel), json!(self.displacement_l));
        }
        let name = input::heading::words(&self.title.to_lowercase()).join("-");
        let mut keys = json!({"description": format!("{}, test vehicle {}", self.title, self.id), "sources": {}});
        for (group, source) in [(listed, "the US EPA's test car list"), (typical, "typical")] {
            let group = group.as_object().cloned().unwrap_or_default();
            keys["sources"][Vec::from_iter(group.keys().map(String::as_str)).join(", ")] = json!(source);
            group.into_iter().for_each(|(key, value)| keys[key] = value);
        }
        if self.fuel.is_some() {
            keys["sources"]["drivetrain_efficiency, auxiliary_power_w, spin_loss_j_per_m, torque_loss_w_per_n2, power_loss_per_w"] =
                json!("typical of an engine of this size");
        }
        Datasheet::parse(&input::yaml::write(&keys), &name)
            .map_err(|error| error.within(format_args!("the car on line {}", self.line)))
    }
}
