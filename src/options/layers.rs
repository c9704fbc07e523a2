//! How options are laid over each other, and what they then come to.

use std::path::Path;

use serde_json::{Value, json};

use super::declared::Options;
use super::goal::Goal;
use super::spec::{Form, Group, Spec};
use super::vehicle::VehicleChoice;
use crate::message::{Error, Result, Setting, say};
use crate::planner::Solver;
use crate::vehicle::Style;

/// Which part of a file to read. By default all of it is, if its parts join up.
///
/// ```
/// let mut second = ecopace::route::TrackChoice::default();
/// second.track = Some(2);
/// assert!(ecopace::trip::Scenario::default().track("routes/monaco.gpx", second).is_err());
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TrackChoice {
    /// The track, counted from 1. Routes are counted after the tracks.
    pub track: Option<usize>,
    /// The segment of that track, counted from 1.
    pub segment: Option<usize>,
}

impl Options {
    /// These, and `lower` where they say nothing. A goal takes the place of any other, and so does a part of a file.
    pub fn or(self, mut lower: Self) -> Self {
        if self.has_any(Group::Goal) {
            lower.slots_mut().filter(|(spec, _)| spec.group == Group::Goal).for_each(|(_, slot)| slot.clear());
        }
        if self.track_choice() != TrackChoice::default() {
            (lower.track, lower.segment) = (None, None);
        }
        self.each_or(lower)
    }

    /// The keys that these give, and that have other values in `upper`.
    pub(crate) fn set_aside_by(&self, upper: &Self) -> Vec<&'static str> {
        let both = self.slots().zip(upper.slots());
        both.filter(|((_, own), (_, upper))| own.is_given() && own.json() != upper.json())
            .map(|((spec, _), _)| spec.key)
            .collect()
    }

    /// The style that is given, or else the solver's.
    pub fn style(&self) -> Style {
        self.style.unwrap_or(if self.solver() == Solver::Exact { Style::Calm } else { Style::Road })
    }

    /// The goal that is given, or else the style's. One by the clock needs a road, so only a trip knows it.
    pub(crate) fn goal(&self) -> Goal {
        let given = [
            self.extra_time_percent.map(Goal::ExtraTimePercent),
            self.lambda.map(Goal::Lambda),
            self.arrive_in_s.map(Goal::ArriveInSeconds),
            self.energy_budget_kwh.map(Goal::EnergyBudgetKwh),
        ];
        given.into_iter().flatten().next().unwrap_or(Goal::usual(self.style()))
    }

    /// That of the number `key`.
    pub(crate) fn range_of(key: &str) -> std::ops::RangeInclusive<f64> {
        let spec = Self::SPECS.iter().find(|spec| spec.key == key);
        spec.and_then(|spec| spec.form.range()).expect("the key is that of a number")
    }

    pub(crate) fn track_choice(&self) -> TrackChoice {
        TrackChoice { track: self.track, segment: self.segment }
    }

    pub(crate) fn has_any(&self, group: Group) -> bool {
        self.slots().any(|(spec, slot)| spec.group == group && slot.is_given())
    }

    /// All that needs neither the road nor the vehicle.
    pub(crate) fn check(&self) -> Result<()> {
        self.slots().try_for_each(|(spec, slot)| slot.check(spec))?;
        let mut goals = self.slots().filter(|(spec, slot)| spec.group == Group::Goal && slot.is_given());
        match (goals.next(), goals.next()) {
            (Some((first, _)), Some((second, _))) => {
                Err(Error::input(say!("{} and {} are both goals: give only one", first.setting(), second.setting())))
            }
            _ => Ok(()),
        }
    }

    /// For the options of one call. Over a scenario's, `clean` sets the others aside.
    pub(crate) fn check_cleaning(&self) -> Result<()> {
        let given = [(Setting("smoothing_m"), self.smoothing_m), (Setting("max_grade"), self.max_grade)];
        match given.into_iter().find(|(_, value)| value.is_some() && !self.clean()) {
            Some((setting, _)) => {
                Err(Error::input(say!("{} has no effect with {}: give only one", setting, Setting("clean").at(false))))
            }
            None => Ok(()),
        }
    }

    /// For options that stand in `file`, whose paths start from its folder.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        let folder = file.parent().unwrap_or(Path::new(""));
        for path in [&mut self.map, &mut self.terrain].into_iter().flatten() {
            *path = folder.join(&*path);
        }
        if let Some(VehicleChoice::Named { named_in, .. }) = &mut self.vehicle {
            *named_in = Some(file.to_owned());
        }
        self
    }

    /// `None` for a graded grid. The paper's scheme and its solvers need an even one.
    pub(crate) fn even_step_m(&self) -> Option<f64> {
        self.step_m
            .or((self.style() == Style::Limit || self.solver() != crate::planner::Solver::Exact)
                .then_some(PAPER_STEP_M))
    }

    /// Those that shape the road. Where they are equal, one road serves.
    pub(crate) fn of_road(&self) -> Self {
        let mut options = self.clone();
        let is_of_road = |spec: &Spec| {
            matches!(spec.group, Group::Map | Group::Road) || matches!(spec.form, Form::List | Form::Limit)
        };
        options.slots_mut().filter(|(spec, _)| !is_of_road(spec)).for_each(|(_, slot)| slot.clear());
        Self { step_m: self.even_step_m(), ..options }
    }

    pub(crate) fn without_lists(mut self) -> Self {
        self.slots_mut().filter(|(spec, _)| matches!(spec.form, Form::List)).for_each(|(_, slot)| slot.clear());
        self
    }

    /// Every option that has a value, its default included, for a study's record.
    pub(crate) fn settled(&self) -> Value {
        let values = self
            .slots()
            .filter_map(|(spec, slot)| Some((spec.key, if slot.is_given() { slot.json() } else { (spec.default)()? })));
        let mut object: Value = values.collect();
        object["style"] = json!(self.style());
        if self.speed_limit_kmh.is_none() {
            object["speed_limit_kmh"] = json!(if self.style() == Style::Limit { "none" } else { "assumed if unknown" });
        }
        match self.goal() {
            Goal::ExtraTimePercent(percent) if self.arrive_at.is_none() => {
                object["extra_time_percent"] = json!(percent)
            }
            Goal::Lambda(lambda) if self.arrive_at.is_none() => object["lambda"] = json!(lambda),
            _ => {}
        }
        object
    }
}

/// The step of the paper's real roads.
const PAPER_STEP_M: f64 = 1.0;
