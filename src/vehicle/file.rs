//! Vehicles described in YAML.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::class::VehicleClass;
use super::climate::STANDARD_AIR_KG_PER_M3;
use super::engine::TypicalEngine;
use super::fuel::Fuel;
use super::model::{HEAVIEST_CAR_KG, Vehicle};
use super::plug::Plug;
use super::powertrain::{self, FittedLosses, FullLoad, Gearing, PowerMap};
use super::ranges;
use super::road_load::RoadLoad;
use crate::input::yaml::{self, Format};
use crate::message::{Error, Notice, Result, in_range};
use crate::units::KMH_PER_MPS;

/// What a file with no `base` gets when it gives no top speed.
const UNSTATED_TOP_SPEED_KMH: f64 = 250.0;
/// An engine's gears pass on this share, and drag with this share of its greatest torque, about as VECTO's generic ones do.
const ENGINE_GEARS: [f64; 2] = [0.965, 0.013];
/// What the engine of a light and of a heavy vehicle drives besides. The second is that of VECTO's generic lorry.
const SHAFT_AUXILIARIES_W: [f64; 2] = [500.0, 4900.0];
const MOST_GEARS: usize = 24;

#[derive(Debug, Deserialize)]
#[serde(untagged, expecting = "full_load takes a table's path, or pairs of [rpm, Nm]")]
enum FullLoadKey {
    Table(PathBuf),
    Pairs(Vec<[f64; 2]>),
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "keys such as mass_kg")]
pub(super) struct VehicleFile {
    #[serde(default, rename = "format")]
    _format: Format,
    name: Option<String>,
    #[serde(default)]
    pub description: String,
    #[serde(default)]
    pub sources: BTreeMap<String, String>,
    base: Option<String>,
    mass_kg: Option<f64>,
    empty_mass_kg: Option<f64>,
    gross_mass_kg: Option<f64>,
    payload_kg: Option<f64>,
    max_power_w: Option<f64>,
    drag_kg_per_m: Option<f64>,
    drag_coefficient: Option<f64>,
    frontal_area_m2: Option<f64>,
    rolling: Option<f64>,
    regen: Option<f64>,
    friction: Option<f64>,
    #[serde(default, deserialize_with = "crate::input::speed::optional_kmh")]
    top_speed_kmh: Option<f64>,
    drivetrain_efficiency: Option<f64>,
    auxiliary_power_w: Option<f64>,
    battery_kwh: Option<f64>,
    rotating_mass_kg: Option<f64>,
    linear_drag_kg_per_s: Option<f64>,
    torque_loss_w_per_n2: Option<f64>,
    max_regen_power_w: Option<f64>,
    max_regen_force_n: Option<f64>,
    overrun_fuel_share: Option<f64>,
    spin_loss_j_per_m: Option<f64>,
    running_loss_w: Option<f64>,
    windage_loss_kg_per_m: Option<f64>,
    force_loss_w_per_n: Option<f64>,
    power_loss_per_w: Option<f64>,
    force_curve: Option<Vec<[f64; 2]>>,
    motor_map: Option<PathBuf>,
    engine_map: Option<PathBuf>,
    full_load: Option<FullLoadKey>,
    gears: Option<Vec<f64>>,
    final_drive: Option<f64>,
    wheel_radius_m: Option<f64>,
    gear_efficiency: Option<f64>,
    shaft_auxiliaries_w: Option<f64>,
    /// Where the paths of its tables start.
    #[serde(skip)]
    folder: PathBuf,
    max_braking_power_w: Option<f64>,
    road_load: Option<RoadLoad>,
    fuel: Option<Fuel>,
    displacement_l: Option<f64>,
    heating_w_per_k: Option<f64>,
    cooling_w_per_k: Option<f64>,
    cold_power_w_per_k: Option<f64>,
    cold_rolling_per_k: Option<f64>,
    charging_curve: Option<Vec<[f64; 2]>>,
    class: Option<VehicleClass>,
    height_m: Option<f64>,
    length_m: Option<f64>,
    plugs: Option<Vec<Plug>>,
    adapters: Option<Vec<Plug>>,
    max_ac_power_kw: Option<f64>,
}

impl Vehicle {
    /// The vehicle in a YAML file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        VehicleFile::read(path.as_ref()).map(|(vehicle, ..)| vehicle)
    }

    /// The same from the text of such a file, which may also be JSON.
    pub fn from_yaml(text: &str) -> Result<Self> {
        yaml::parse::<VehicleFile>(text)?.vehicle("vehicle")
    }

    /// The same from such keys inside another file, whose parser knows their lines.
    pub(crate) fn from_keys<'de, D: serde::Deserializer<'de>>(keys: D) -> std::result::Result<Self, D::Error> {
        VehicleFile::deserialize(keys)?.vehicle("vehicle").map_err(serde::de::Error::custom)
    }

    /// Those that a vehicle file may have.
    pub(crate) fn file_keys() -> &'static [&'static str] {
        yaml::keys_of::<VehicleFile>()
    }

    /// What a file with `keys` would make of it as its base.
    pub(crate) fn with_keys(&self, keys: &serde_json::Map<String, serde_json::Value>) -> Result<Self> {
        if keys.is_empty() {
            return Ok(self.clone());
        }
        let file = VehicleFile::deserialize(keys).map_err(|error| Error::input(yaml::explain(&error.to_string())))?;
        let base = file.base.as_deref().map_or(Ok(self.clone()), Self::built_in)?;
        file.over(Some(base), &self.name)
    }

    /// A built-in vehicle, or the one in a file whose path starts from `folder`.
    pub(crate) fn find(name_or_path: &str, folder: impl AsRef<Path>) -> Result<Self> {
        let path: PathBuf = folder.as_ref().join(name_or_path);
        let is_file = !Self::names().contains(&name_or_path) && (path.is_file() || path.extension().is_some());
        if is_file { Self::read(path) } else { Self::built_in(name_or_path) }
    }
}

/// Γ = ρ·Cd·A.
pub fn drag_kg_per_m(coefficient: f64, area_m2: f64) -> Result<f64> {
    Ok(STANDARD_AIR_KG_PER_M3
        * in_range("the drag coefficient", coefficient, ranges::DRAG_COEFFICIENT)?
        * in_range("the frontal area in m²", area_m2, ranges::FRONTAL_AREA_M2)?)
}

impl VehicleFile {
    /// Its vehicle, its description and its sources.
    pub fn read(path: &Path) -> Result<(Vehicle, String, BTreeMap<String, String>)> {
        let file = Self { folder: path.parent().unwrap_or(Path::new("")).to_owned(), ..yaml::read(path)? };
        let (description, sources) = (file.description.clone(), file.sources.clone());
        let vehicle = file.vehicle(&path.file_stem().unwrap_or_default().to_string_lossy());
        Ok((vehicle.map_err(|error| error.within(path.display()))?, description, sources))
    }
    pub fn vehicle(self, file_stem: &str) -> Result<Vehicle> {
        let base = self.base.as_deref().map(Vehicle::built_in).transpose()?;
        self.over(base, file_stem)
    }

    fn gearing(&self, has_engine: bool, most_torque_nm: f64, mass_kg: f64) -> Result<Gearing> {
        let radius_m = self.wheel_radius_m.ok_or_else(|| {
            Error::input("a map or a full load needs wheel_radius_m: add it, with gears or final_drive")
        })?;
        if self.gears.is_none() && self.final_drive.is_none() {
            return Err(Error::input(
                "a map or a full load needs its ratios: add gears or final_drive, which is 1 for a hub motor",
            ));
        }
        let per_ratio = in_range("final_drive", self.final_drive.unwrap_or(1.0), 0.1..=100.0)?
            / in_range("wheel_radius_m", radius_m, 0.05..=2.0)?;
        let mut gears = self.gears.clone().unwrap_or(vec![1.0]);
        if !(1..=MOST_GEARS).contains(&gears.len()) {
            return Err(Error::input(format!("gears has {} ratios: give from 1 to {MOST_GEARS}", gears.len())));
        }
        gears.sort_by(|a, b| b.total_cmp(a));
        let [efficiency, drag_share] =
            if has_engine && self.gear_efficiency.is_none() { ENGINE_GEARS } else { [1.0, 0.0] };
        let auxiliaries_w = if has_engine { SHAFT_AUXILIARIES_W[usize::from(mass_kg > HEAVIEST_CAR_KG)] } else { 0.0 };
        Ok(Gearing {
            rad_per_m: gears
                .into_iter()
                .map(|ratio| Ok(per_ratio * in_range("a ratio in gears", ratio, 0.1..=100.0)?))
                .collect::<Result<_>>()?,
            efficiency: in_range("gear_efficiency", self.gear_efficiency.unwrap_or(efficiency), 0.5..=1.0)?,
            drag_nm: drag_share * most_torque_nm,
            auxiliaries_w: in_range(
                "shaft_auxiliaries_w",
                self.shaft_auxiliaries_w.unwrap_or(auxiliaries_w),
                0.0..=1e5,
            )?,
            has_engine,
        })
    }

    /// Gives the keys that it lacks the values that its map and its full load come to, and says how well the map is met.
    fn apply_tables(&mut self, defaults: &Vehicle) -> Result<Option<Notice>> {
        let fuel = self.fuel.or(defaults.fuel);
        let map_path = match (&self.motor_map, &self.engine_map, fuel) {
            (None, path, Some(_)) | (path, None, None) => path.as_ref().map(|path| self.folder.join(path)),
            _ => return Err(Error::input("give an engine_map with a fuel, or a motor_map without one")),
        };
        let map = map_path
            .as_ref()
            .map(|path| PowerMap::read(path, fuel).map_err(|error| error.within(path.display())))
            .transpose()?;
        let full_load = self.full_load.as_ref().map(|key| match key {
            FullLoadKey::Table(path) => {
                FullLoad::read(&self.folder.join(path)).map_err(|error| error.within(path.display()))
            }
            FullLoadKey::Pairs(pairs) => FullLoad::of_rpm(pairs),
        });
        let full_load = full_load.transpose()?;
        let Some(most_nm) =
            full_load.as_ref().map(FullLoad::most_torque_nm).or(map.as_ref().map(|map| map.most_torque_nm))
        else {
            let numbers = [self.final_drive, self.wheel_radius_m, self.gear_efficiency, self.shaft_auxiliaries_w];
            return match self.gears.is_some() || numbers.iter().any(Option::is_some) {
                true => Err(Error::input(
                    "gears and wheels serve only a map or a full load: add motor_map, engine_map or full_load",
                )),
                false => Ok(None),
            };
        };
        let gearing = self.gearing(fuel.is_some(), most_nm, self.mass_kg.unwrap_or(defaults.mass_kg))?;
        let mut top_kmh = self.top_speed_kmh.unwrap_or(defaults.top_speed_kmh);
        if let Some(full_load) = &full_load {
            let curve = full_load.force_curve(&gearing);
            top_kmh = top_kmh.min(curve[curve.len() - 1][0]);
            if self.force_curve.replace(curve).is_some() {
                return Err(Error::input("full_load sets the force_curve: give only one of the two"));
            }
            self.top_speed_kmh = Some(top_kmh);
        }
        let Some((map, path)) = map.zip(map_path) else { return Ok(None) };
        let fitted = powertrain::fit(&map, full_load.as_ref(), &gearing, top_kmh / KMH_PER_MPS);
        Ok(Some(self.take_losses(fitted.map_err(|error| error.within(path.display()))?)))
    }

    fn take_losses(&mut self, fitted: FittedLosses) -> Notice {
        self.auxiliary_power_w = self.auxiliary_power_w.or(fitted.idle_w.filter(|_| self.displacement_l.is_none()));
        // A motor is taken to brake as well as it drives, unless its map says otherwise.
        self.regen = self.regen.or(fitted.regen).or(fitted.idle_w.is_none().then_some(fitted.drivetrain_efficiency));
        for (key, value) in [
            (&mut self.drivetrain_efficiency, fitted.drivetrain_efficiency),
            (&mut self.running_loss_w, fitted.running_loss_w),
            (&mut self.spin_loss_j_per_m, fitted.spin_loss_j_per_m),
            (&mut self.windage_loss_kg_per_m, fitted.windage_loss_kg_per_m),
            (&mut self.force_loss_w_per_n, fitted.force_loss_w_per_n),
            (&mut self.torque_loss_w_per_n2, fitted.torque_loss_w_per_n2),
            (&mut self.power_loss_per_w, fitted.power_loss_per_w),
        ] {
            key.get_or_insert(value);
        }
        fitted.notice
    }

    fn over(mut self, base: Option<Vehicle>, file_stem: &str) -> Result<Vehicle> {
        let defaults = base.clone().unwrap_or(Vehicle { top_speed_kmh: UNSTATED_TOP_SPEED_KMH, ..Vehicle::default() });
        let map_fit = self.apply_tables(&defaults)?;
        if let Some(curve) = self.force_curve.as_ref().filter(|curve| !curve.is_empty()) {
            Vehicle { force_curve: curve.clone(), ..Vehicle::default() }.check_force_curve()?;
            let to_top = [
                curve.clone(),
                vec![[self.top_speed_kmh.unwrap_or(defaults.top_speed_kmh), curve[curve.len() - 1][1]]],
            ]
            .concat();
            let peak_w = powertrain::peak_power_w(if curve.len() > 1 { curve } else { &to_top });
            self.max_power_w.get_or_insert(peak_w.ceil());
        }
        let required = |key: &str, value: Option<f64>, inherited: fn(&Vehicle) -> f64| {
            let missing =
                || Error::input(format!("the key `{key}` is missing: add it, or start from `base: fiat-500e`"));
            value.or(base.as_ref().map(inherited)).ok_or_else(missing)
        };
        let drag = match (self.drag_kg_per_m, self.drag_coefficient, self.frontal_area_m2) {
            (drag, None, None) => drag,
            (None, Some(coefficient), Some(area_m2)) => Some(drag_kg_per_m(coefficient, area_m2)?),
            _ => return Err(Error::input("give either drag_kg_per_m, or both drag_coefficient and frontal_area_m2")),
        };
        if self.road_load.is_some() && drag.or(self.rolling).or(self.linear_drag_kg_per_s).is_some() {
            return Err(Error::input("road_load sets the drag and the rolling resistance: give it or them, not both"));
        }
        let fuel = self.fuel.or(defaults.fuel);
        let is_new_engine = self.fuel.is_some() && defaults.fuel.is_none();
        if self.displacement_l.is_some() && (fuel.is_none() || self.auxiliary_power_w.is_some()) {
            return Err(Error::input(
                "displacement_l sets an engine's idle flow: give it with fuel, and without auxiliary_power_w",
            ));
        }
        let displacement_l = self.displacement_l.map(|litres| in_range("displacement_l", litres, 0.0..=50.0));
        let max_power_w = required("max_power_w", self.max_power_w, |base| base.max_power_w)?;
        let mass_kg = required("mass_kg", self.mass_kg, |base| base.mass_kg)?;
        let engine = fuel.map(|fuel| TypicalEngine::of(fuel, mass_kg, max_power_w));
        let idle_w = displacement_l.transpose()?.zip(engine).map(|(litres, engine)| engine.idle_w(litres, max_power_w));
        let auxiliary_power_w = self.auxiliary_power_w.or(idle_w).unwrap_or(defaults.auxiliary_power_w);
        // An efficiency that the file gives stands for all of the engine's losses under load.
        let typical = engine.filter(|_| is_new_engine && self.drivetrain_efficiency.is_none());
        let efficiency = self.drivetrain_efficiency.or(typical.map(|engine| engine.efficiency));
        let torque_loss = self.torque_loss_w_per_n2.or(typical.map(|engine| engine.torque_loss_w_per_n2));
        let in_gear =
            engine.filter(|_| typical.is_some() || idle_w.is_some()).map(|engine| engine.drag(auxiliary_power_w));
        let [running_w, spin_j_per_m] = [0, 1].map(|part| in_gear.map(|drag| drag[part]).filter(|&drag| drag > 0.0));
        let from_road_load = self.road_load.map(|_| 0.0);
        let mut vehicle = Vehicle {
            name: self.name.unwrap_or_else(|| file_stem.to_owned()),
            mass_kg,
            // A file's own mass is the whole mass, of a vehicle whose weights need not be its base's.
            empty_mass_kg: self.empty_mass_kg.or(defaults.empty_mass_kg.filter(|_| self.mass_kg.is_none())),
            gross_mass_kg: self.gross_mass_kg.or(defaults.gross_mass_kg.filter(|&gross_kg| mass_kg <= gross_kg)),
            added_kg: 0.0,
            max_power_w,
            drag_kg_per_m: required("drag_kg_per_m", drag.or(from_road_load), |base| base.drag_kg_per_m)?,
            rolling: required("rolling", self.rolling.or(from_road_load), |base| base.rolling)?,
            regen: required("regen", self.regen.or(is_new_engine.then_some(0.0)), |base| base.regen)?,
            friction: self.friction.unwrap_or(defaults.friction),
            top_speed_kmh: self.top_speed_kmh.unwrap_or(defaults.top_speed_kmh),
            drivetrain_efficiency: efficiency.unwrap_or(defaults.drivetrain_efficiency),
            auxiliary_power_w,
            battery_kwh: self.battery_kwh.or(defaults.battery_kwh.filter(|_| !is_new_engine)),
            rotating_mass_kg: self.rotating_mass_kg.unwrap_or(defaults.rotating_mass_kg),
            linear_drag_kg_per_s: self.linear_drag_kg_per_s.unwrap_or(defaults.linear_drag_kg_per_s),
            torque_loss_w_per_n2: torque_loss.unwrap_or(defaults.torque_loss_w_per_n2),
            spin_loss_j_per_m: self.spin_loss_j_per_m.or(spin_j_per_m).or(defaults.spin_loss_j_per_m),
            running_loss_w: self.running_loss_w.or(running_w).or(defaults.running_loss_w),
            windage_loss_kg_per_m: self.windage_loss_kg_per_m.or(defaults.windage_loss_kg_per_m),
            force_loss_w_per_n: self.force_loss_w_per_n.or(defaults.force_loss_w_per_n),
            power_loss_per_w: self
                .power_loss_per_w
                .or(typical.map(|engine| engine.power_loss_per_w))
                .or(defaults.power_loss_per_w),
            force_curve: self.force_curve.unwrap_or(defaults.force_curve),
            map_fit: map_fit.or(defaults.map_fit),
            max_regen_power_w: self.max_regen_power_w.or(defaults.max_regen_power_w),
            max_regen_force_n: self.max_regen_force_n.or(defaults.max_regen_force_n),
            overrun_fuel_share: self.overrun_fuel_share.or(defaults.overrun_fuel_share),
            max_braking_power_w: self.max_braking_power_w.or(defaults.max_braking_power_w),
            fuel,
            heating_w_per_k: self.heating_w_per_k.unwrap_or(defaults.heating_w_per_k),
            cooling_w_per_k: self.cooling_w_per_k.unwrap_or(defaults.cooling_w_per_k),
            cold_power_w_per_k: self.cold_power_w_per_k.unwrap_or(defaults.cold_power_w_per_k),
            cold_rolling_per_k: self.cold_rolling_per_k.unwrap_or(defaults.cold_rolling_per_k),
            charging_curve: self.charging_curve.unwrap_or(defaults.charging_curve),
            class: self.class.or(defaults.class),
            height_m: self.height_m.or(defaults.height_m),
            length_m: self.length_m.or(defaults.length_m),
            plugs: self.plugs.unwrap_or(defaults.plugs),
            adapters: self.adapters.unwrap_or(defaults.adapters),
            max_ac_power_kw: self.max_ac_power_kw.or(defaults.max_ac_power_kw),
        };
        vehicle.check()?;
        self.road_load.map_or(Ok(()), |road_load| road_load.apply(&mut vehicle))?;
        if let Some(payload_kg) = self.payload_kg {
            vehicle.load(in_range("payload_kg", payload_kg, 0.0..=5e5)?);
        }
        Ok(vehicle)
    }
}
