//! From a logger's table, a standard cycle or a timed track to a [`DriveLog`].

use std::path::Path;

use super::headings::{self, CABIN, COOLING, FUEL, HEATING, LogOptions, POWER, SPEED, Sign, TEMPERATURE};
use super::log::{DriveLog, LogStretch, costs};
use super::signal::TimeSeries;
use super::table::LogTable;
use super::{long_form, plausible};
use crate::input::heading::Measurand;
use crate::input::sheet::{self, Sheet};
use crate::input::{self, number};
use crate::message::{Error, Notice, Result, Setting, say};
use crate::options::Options;
use crate::route::timing::{PARKED_S, STANDING_MPS, Tick};
use crate::route::{ENDINGS, Road, Track, TrackPoint};
use crate::vehicle::{Leg, Vehicle};

/// Faster samples are taken together, since the changes of speed between them are mostly rounding.
const SHORTEST_STRETCH_S: f64 = 0.95;
const ROAD_STEP_M: f64 = 5.0;
/// A power that keeps one value for so long, while the speed changes by so much, is stuck.
const STUCK_POWER: (f64, f64) = (20.0, 2.0);
/// A speed that keeps one value for so long, while the power changes by so much, may be.
const STUCK_SPEED: (f64, f64) = (120.0, 15e3);
/// The sign is in doubt unless the power follows the driving at least this closely.
const LEAST_CORRELATION: f64 = 0.3;
const LEAST_CHARGING_W: f64 = 500.0;
const LEAST_CHARGING_S: f64 = 30.0;

impl DriveLog {
    /// Reads a table with times and speeds, or a route file of any format with times.
    pub fn read(path: impl AsRef<Path>, options: &LogOptions) -> Result<Self> {
        let source = input::label(path.as_ref());
        let bytes = input::read_bytes(path.as_ref(), input::MAX_DATA_BYTES).map_err(|error| error.within(&source))?;
        Self::parse(bytes, &source, options)
    }

    /// Reads columns that are named as in a file, such as `time_s` and `speed_kmh`.
    pub fn from_columns(name: &str, columns: &[(String, Vec<f64>)], options: &LogOptions) -> Result<Self> {
        Self::parse(sheet::from_columns(columns).map_err(|error| error.within(name))?, name, options)
    }

    /// Reads the contents of a file. `source` names it in messages.
    pub fn parse(bytes: Vec<u8>, source: &str, options: &LogOptions) -> Result<Self> {
        let choices = options.choices()?;
        let name = Path::new(source).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let mut log = Self { name, stretches: Vec::new(), road: None, notices: Vec::new() };
        let mut bytes = input::unpack(bytes, &ENDINGS, input::MAX_DATA_BYTES).map_err(|error| error.within(source))?;
        let mut text = input::decode(bytes.clone(), input::MAX_DATA_BYTES).unwrap_or_default();
        let is_table = !text.trim_start().starts_with(['<', '{', '[', '$']);
        if is_table && let Some(wide) = long_form::widened(&text, options).map_err(|error| error.within(source))? {
            (bytes, text) = (wide.clone().into_bytes(), wide);
        }
        let is_header = |sheet: &Sheet| {
            let is_picked = |quantity| {
                choices.iter().any(|choice| {
                    choice.quantity == quantity
                        && sheet.headings.iter().any(|found| found.text.eq_ignore_ascii_case(choice.heading))
                })
            };
            let has = |quantity| sheet.fits(quantity).next().is_some() || is_picked(quantity);
            (has(Measurand::TIME) || sheet.position("date").is_some()) && (has(SPEED) || has(Measurand::LATITUDE))
                || has(SPEED) && has(POWER)
        };
        let sheet = match is_table {
            false => None,
            true => Sheet::find(&text, is_header).map_err(|error| error.within(source))?.or_else(|| sumo_cycle(&text)),
        };
        let on_map = |bytes| {
            let track = Track::parse_known(bytes, source, options.part)?;
            let track = track.ok_or_else(|| no_header().within(source))?;
            Road::new(
                &track,
                &Options {
                    step_m: Some(ROAD_STEP_M),
                    clean: Some(!track.planned),
                    speed_limit_kmh: Some(f64::INFINITY),
                    ..Options::default()
                },
            )
        };
        let Some(sheet) = sheet else {
            log.road = Some(on_map(bytes)?);
            return log.follow_road().map(|()| log).map_err(|error| error.within(source));
        };
        if !sheet.columns(Measurand::LATITUDE).is_empty() {
            let names_its_time = choices.iter().any(|choice| choice.quantity == Measurand::TIME);
            let bytes = if names_its_time {
                track_table(&sheet, options).map_err(|error| error.within(source))?
            } else {
                bytes
            };
            log.road = on_map(bytes).ok().filter(|road| !road.positions_deg.is_empty());
        }
        log.read_table(&sheet, options).map(|()| log).map_err(|error| error.within(source))
    }

    /// Takes the speeds from the road's times.
    fn follow_road(&mut self) -> Result<()> {
        let timed = self.road.as_ref().and_then(|road| Some((road, road.timing()?)));
        let (road, timing) = timed.ok_or_else(|| {
            Error::input(say!(
                "it has no speeds, and no times all along it: give a timed track, or name the speed with {}",
                Setting("columns").at("speed:kmh=HEADING")
            ))
        })?;
        let stretch = |[from, to]: &[Tick; 2]| {
            let grade = road.grade_between(from.at_m, to.at_m);
            let leg = Leg::driven(to.at_m - from.at_m, to.time_s - from.time_s, [from.w, to.w], grade);
            LogStretch::new(from.time_s, from.at_m, leg, road.height_at_m(from.at_m))
        };
        self.stretches = timing.spells.iter().flat_map(|ticks| ticks.array_windows()).map(stretch).collect();
        self.notices.extend(road.notices.iter().cloned());
        if timing.spells.len() > 1 {
            self.notices.push(Notice::Parking { duration_s: timing.time_s - self.time_s() });
        }
        Ok(())
    }

    fn read_table(&mut self, sheet: &Sheet, options: &LogOptions) -> Result<()> {
        let table = LogTable::read(sheet, options, &mut self.notices)?;
        let speed = table.signal(SPEED);
        match speed.values.len() {
            0 | 1 => self.follow_road()?,
            _ => self.follow_speed(&table, &speed, sheet.position("waits").is_some())?,
        }
        if self.distance_m() < 1.0 {
            return Err(Error::input("the vehicle never moves: give a log of a drive"));
        }
        let mut power = table.power();
        let stuck = |signal: &TimeSeries, other: &TimeSeries, (least_s, swing): (f64, f64)| {
            let mut runs = signal.constant_runs(least_s);
            runs.retain(|run| other.swing(signal.times_s[run.start], signal.times_s[run.end - 1]) > swing);
            runs
        };
        let start_s = self.stretches[0].time_s;
        if let Some(run) = stuck(&speed, &power, STUCK_SPEED).iter().find(|run| speed.values[run.start] > 0.0) {
            self.notices.push(Notice::SpeedStuck { from_s: speed.times_s[run.start] - start_s });
        }
        let runs = stuck(&power, &speed, STUCK_POWER);
        if let Some(run) = runs.first() {
            self.notices.push(Notice::PowerStuck { count: runs.len(), from_s: power.times_s[run.start] - start_s });
            power.remove(&runs);
        }
        let cabins = if table.has(CABIN) {
            vec![table.signal(CABIN)]
        } else {
            vec![table.signal(HEATING), table.signal(COOLING)]
        };
        let (temperature, fuel) = (table.signal(TEMPERATURE), table.signal(FUEL));
        for stretch in &mut self.stretches {
            let (from_s, to_s) = (stretch.time_s, stretch.time_s + stretch.leg.duration_s);
            stretch.measured_w = power.mean(from_s, to_s);
            stretch.fuel_l_per_s = fuel.mean(from_s, to_s);
            stretch.cabin_power_w =
                cabins.iter().filter_map(|cabin| cabin.mean(from_s, to_s).or(cabin.at(from_s))).reduce(|a, b| a + b);
            temperature.at(from_s).into_iter().for_each(|temperature_c| stretch.set_temperature(temperature_c));
        }
        plausible::check(&self.stretches, table.doubted_time.as_ref())?;
        self.settle_sign(options.drawn)?;
        self.leave_out_charging();
        Ok(())
    }

    /// A vehicle that stands and gains energy is plugged in, which is no part of a drive.
    fn leave_out_charging(&mut self) {
        let is_charging = |stretch: &LogStretch| stretch.measured_w.is_some_and(|power_w| power_w < -LEAST_CHARGING_W);
        let (mut kept, mut duration_s) = (Vec::new(), 0.0);
        for run in self.stretches.chunk_by(|a, b| a.is_standing() == b.is_standing()) {
            let ends = run.iter().position(is_charging).zip(run.iter().rposition(is_charging));
            let span = ends.filter(|_| run[0].is_standing()).map_or(0..0, |(first, last)| first..last + 1);
            let span_s: f64 = run[span.clone()].iter().map(|stretch| stretch.leg.duration_s).sum();
            if span_s < LEAST_CHARGING_S {
                kept.extend(run);
            } else {
                duration_s += span_s;
                kept.extend(run[..span.start].iter().chain(&run[span.end..]));
            }
        }
        self.stretches = kept;
        self.notices.extend((duration_s > 0.0).then_some(Notice::Charging { duration_s }));
    }

    /// `is_plan` says that standing, however long, is part of the drive.
    fn follow_speed(&mut self, table: &LogTable, speed: &TimeSeries, is_plan: bool) -> Result<()> {
        let TimeSeries { times_s, values: speeds_mps, gap_s } = speed;
        let by_speed_m = |row: usize| 0.5 * (speeds_mps[row - 1] + speeds_mps[row]) * (times_s[row] - times_s[row - 1]);
        let odometer = table.signal(Measurand::DISTANCE);
        let counted_m =
            |row: usize| Some(odometer.at(times_s[row])? - odometer.at(times_s[row - 1])?).filter(|_| is_plan);
        let (mut at_m, mut first, mut gaps) = (vec![0.0], 0, Vec::new());
        let mut rows = Vec::new();
        for row in 1..times_s.len() {
            let interval_s = times_s[row] - times_s[row - 1];
            let is_standing = speeds_mps[row - 1].max(speeds_mps[row]) < STANDING_MPS;
            let is_gap = !is_plan && interval_s > if is_standing { PARKED_S.max(*gap_s) } else { *gap_s };
            at_m.push(
                at_m[row - 1]
                    + if is_gap && is_standing { 0.0 } else { counted_m(row).unwrap_or(by_speed_m(row)).max(0.0) },
            );
            if is_gap {
                gaps.push((times_s[row - 1] - times_s[0], interval_s));
                rows.extend((first < row - 1).then_some([first, row - 1]));
                first = row;
            } else if is_plan || times_s[row] - times_s[first] >= SHORTEST_STRETCH_S || row + 1 == times_s.len() {
                rows.push([std::mem::replace(&mut first, row), row]);
            }
        }
        if let Some(&(from_s, _)) = gaps.first() {
            let duration_s = gaps.iter().map(|(_, length_s)| length_s).sum();
            self.notices.push(Notice::GapInLog { count: gaps.len(), from_s, duration_s });
        }
        let heights = self.heights(table, times_s, &at_m, is_plan)?;
        let grades = table.signal(Measurand::GRADE);
        let mut climbed_m = 0.0;
        for [from, to] in rows {
            let length_m = at_m[to] - at_m[from];
            // Drive cycles give each row the grade of the stretch that ends at it.
            let by_rows = |row: usize| grades.at(times_s[row]).unwrap_or(0.0) * (at_m[row] - at_m[row - 1]);
            let (height_m, grade) = match &heights {
                Some(road) => (road.height_at_m(at_m[from]), road.grade_between(at_m[from], at_m[to])),
                None => (climbed_m, (from + 1..=to).map(by_rows).sum::<f64>() / length_m.max(1e-9)),
            };
            climbed_m += grade * length_m;
            let w = [from, to].map(|row| 0.5 * speeds_mps[row].powi(2));
            let mut leg = Leg::driven(length_m, times_s[to] - times_s[from], w, grade);
            // A plan's row holds the wait at its node, and the step from there.
            let standing_s = leg.duration_s - 2.0 * length_m / (speeds_mps[from] + speeds_mps[to]).max(STANDING_MPS);
            if is_plan && standing_s > PARKED_S + 0.5 && speeds_mps[from].min(speeds_mps[to]) == 0.0 {
                leg.parked_s = standing_s;
            }
            self.stretches.push(LogStretch::new(times_s[from], at_m[from], leg, height_m));
        }
        if heights.is_none() && grades.values.is_empty() {
            self.notices.push(Notice::LogIsFlat);
        }
        self.road = self.road.take().or(heights);
        Ok(())
    }

    /// The logged heights by distance, cleaned as those of a route are.
    fn heights(&mut self, table: &LogTable, times_s: &[f64], at_m: &[f64], is_plan: bool) -> Result<Option<Road>> {
        let heights = table.signal(Measurand::HEIGHT);
        if heights.values.is_empty() || at_m[at_m.len() - 1] < 1.0 {
            return Ok(None);
        }
        let point = |&time_s: &f64| TrackPoint {
            elevation_m: heights.at(time_s),
            time_s: Some(time_s).filter(|_| !is_plan),
            ..TrackPoint::default()
        };
        let (points, distances_m) = (times_s.iter().map(point).collect(), Some(at_m.to_vec()));
        let track = Track { points, distances_m, source: "its heights".to_owned(), ..Track::default() };
        let road = Road::new(
            &track,
            &Options {
                step_m: Some(ROAD_STEP_M),
                clean: Some(!is_plan),
                speed_limit_kmh: Some(f64::INFINITY),
                ..Options::default()
            },
        )?;
        self.notices.extend(road.notices.iter().cloned());
        Ok(Some(road))
    }

    fn settle_sign(&mut self, drawn: Option<Sign>) -> Result<()> {
        let any_car = Vehicle::default();
        let pairs = costs(&any_car, &self.stretches).zip(&self.stretches).filter(|(_, stretch)| !stretch.is_standing());
        let pairs: Vec<[f64; 2]> = pairs
            .filter_map(|(cost, stretch)| Some([cost.wheels_kwh() / stretch.leg.duration_s, stretch.measured_w?]))
            .collect();
        // About zero and not about the means, so that a steady cruise settles it too.
        let moment = |a: usize, b: usize| pairs.iter().map(|pair| pair[a] * pair[b]).sum::<f64>();
        let correlation = moment(0, 1) / (moment(0, 0) * moment(1, 1)).sqrt();
        let is_negative = match drawn {
            Some(sign) => sign == Sign::Negative,
            None if pairs.is_empty() || correlation.abs() >= LEAST_CORRELATION => correlation < 0.0,
            None => {
                return Err(Error::input(say!(
                    "the power hardly follows the driving, so its sign is in doubt: give {} or negative, or leave it out with {}",
                    Setting("drawn").at("positive"),
                    Setting("columns").at("power=")
                )));
            }
        };
        if is_negative {
            self.stretches
                .iter_mut()
                .flat_map(|stretch| &mut stretch.measured_w)
                .for_each(|power_w| *power_w = -*power_w);
            self.notices.extend(drawn.is_none().then_some(Notice::DrawnPowerNegative));
        }
        Ok(())
    }
}

/// The columns of a log that make a track, under the headings that a route has.
fn track_table(sheet: &Sheet, options: &LogOptions) -> Result<Vec<u8>> {
    let headed = [
        (Measurand::LATITUDE, "lat"),
        (Measurand::LONGITUDE, "lon"),
        (Measurand::HEIGHT, "elevation_m"),
        (Measurand::TIME, "time_s"),
    ];
    let (mut names, mut columns) = (Vec::new(), Vec::new());
    for (quantity, name) in headed {
        if let Some(&column) = headings::candidates(sheet, quantity, options)?.first() {
            names.push(name.to_owned());
            columns.push(column);
        }
    }
    let (_, values) = sheet.read(&columns)?;
    sheet::from_columns(&Vec::from_iter(names.into_iter().zip(values.into_iter().map(|values| values.numbers))))
}

fn no_header() -> Error {
    Error::input(say!(
        "no header names a time and a speed: start it with time_s,speed_kmh, or name them with {}",
        Setting("columns").at("speed:kmh=HEADING")
    ))
}

/// SUMO's cycles have no header.
fn sumo_cycle(text: &str) -> Option<Sheet<'_>> {
    let cells: Vec<&str> = text.lines().next()?.split(';').collect();
    let is_cycle = cells.len() == 4 && cells[0] == "0" && cells.iter().all(|cell| number::decimal(cell).is_some());
    is_cycle.then(|| Sheet::headed(text, b';', &["time_s", "speed_mps", "acceleration", "slope_deg"]))
}
