//! Roads with known truths, and a scratch folder in which to run the real binary.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use ecopace::route::{Road, Track, TrackChoice};
use ecopace::{Options, Style};
use geo::{Destination, Geodesic, Point};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde_json::Value;

pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.0.next_u32()) / 2_f64.powi(32)
    }

    pub fn normal(&mut self) -> f64 {
        let [radius, angle] = [(); 2].map(|()| (f64::from(self.0.next_u32()) + 1.0) / 2_f64.powi(32));
        (-2.0 * radius.ln()).sqrt() * (TAU * angle).cos()
    }
}

/// A road drawn on a plane, as east, north and distance along it.
#[derive(Clone)]
pub struct Sketch {
    pub points: Vec<[f64; 3]>,
    heading_rad: f64,
    pub origin: Point,
}

impl Sketch {
    pub fn new() -> Self {
        Self { points: vec![[0.0; 3]], heading_rad: 0.0, origin: Point::new(11.0, 47.0) }
    }

    pub fn straight(self, length_m: f64, spacing_m: f64) -> Self {
        self.curve(length_m, 0.0, spacing_m)
    }

    pub fn arc(self, radius_m: f64, degrees: f64, spacing_m: f64) -> Self {
        self.curve(radius_m * degrees.abs().to_radians(), degrees.to_radians(), spacing_m)
    }

    pub fn corner(mut self, degrees: f64) -> Self {
        self.heading_rad += degrees.to_radians();
        self
    }

    fn curve(mut self, length_m: f64, turn_rad: f64, spacing_m: f64) -> Self {
        let parts = (length_m / spacing_m).round().max(1.0);
        let (part_m, half_rad) = (length_m / parts, 0.5 * turn_rad / parts);
        let chord_m = if half_rad == 0.0 { part_m } else { part_m * half_rad.sin() / half_rad };
        for _ in 0..parts as usize {
            let [east, north, along] = self.points[self.points.len() - 1];
            let (sin, cos) = (self.heading_rad + half_rad).sin_cos();
            self.points.push([east + chord_m * cos, north + chord_m * sin, along + part_m]);
            self.heading_rad += 2.0 * half_rad;
        }
        self
    }

    /// About 3 km, with bends of 250 m.
    pub fn winding(spacing_m: f64) -> Self {
        (0..3).fold(Self::new(), |road, _| {
            road.straight(200.0, spacing_m).arc(250.0, 90.0, spacing_m).arc(250.0, -90.0, spacing_m)
        })
    }

    pub fn jittered(mut self, noise_m: f64, random: &mut Random) -> Self {
        for point in &mut self.points {
            (point[0], point[1]) = (point[0] + noise_m * random.normal(), point[1] + noise_m * random.normal());
        }
        self
    }

    pub fn length_m(&self) -> f64 {
        self.points[self.points.len() - 1][2]
    }

    pub fn positions(&self) -> impl Iterator<Item = (Point, f64)> {
        let place = |&[east, north, along]: &[f64; 3]| {
            (Geodesic.destination(self.origin, east.atan2(north).to_degrees(), east.hypot(north)), along)
        };
        self.points.iter().map(place)
    }

    pub fn track_points(&self, mut height_m: impl FnMut(f64) -> f64) -> Vec<String> {
        let point = |(at, along): (Point, f64)| {
            format!("<trkpt lat=\"{:.7}\" lon=\"{:.7}\"><ele>{:.2}</ele></trkpt>\n", at.y(), at.x(), height_m(along))
        };
        self.positions().map(point).collect()
    }

    pub fn gpx(&self, height_m: impl FnMut(f64) -> f64) -> String {
        gpx(&self.track_points(height_m).concat())
    }

    pub fn level_road(&self) -> Road {
        road(&self.gpx(|_| 100.0))
    }
}

pub fn gpx(segment: &str) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<gpx version=\"1.1\" creator=\"test\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n\
         <trk><name>Test road</name><trkseg>\n{segment}</trkseg></trk>\n</gpx>\n"
    )
}

/// A hill of `height_m` every `wavelength_m`, from 600 m up.
pub fn hills(height_m: f64, wavelength_m: f64) -> impl Fn(f64) -> f64 + Copy {
    move |along_m| 600.0 + 0.5 * height_m * (1.0 - (TAU * along_m / wavelength_m).cos())
}

/// The winding road, over one hill of 40 m.
pub fn sample_gpx() -> String {
    let sketch = Sketch::winding(10.0);
    sketch.gpx(hills(40.0, sketch.length_m()))
}

/// The style `road`, with all of the battery to use.
pub fn brisk() -> Options {
    let mut options = in_style(Style::Road);
    options.reserve_percent = Some(0.0);
    options
}

pub fn track(contents: impl AsRef<[u8]>) -> ecopace::Result<Track> {
    Track::parse(contents.as_ref().to_vec(), "test-file", TrackChoice::default())
}

/// It has no speed limit but those that `contents` or `change` give it.
/// Unless `change` says otherwise, it has no limit, and a node at about each metre.
pub fn road_with(contents: impl AsRef<[u8]>, change: impl FnOnce(&mut Options)) -> Road {
    let mut options = Options::default();
    (options.step_m, options.speed_limit_kmh) = (Some(1.0), Some(f64::INFINITY));
    change(&mut options);
    Road::new(&track(contents).unwrap(), &options).unwrap()
}

pub fn road(contents: &(impl AsRef<[u8]> + ?Sized)) -> Road {
    road_with(contents, |_| ())
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, share: f64, what: impl std::fmt::Debug) {
    assert!(
        (value - expected).abs() <= share * expected.abs(),
        "{what:?}: {value} is not within {share} of {expected}"
    );
}

pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A folder that holds [`sample_gpx`] as `road.gpx`.
pub struct Scratch {
    folder: tempfile::TempDir,
    is_basic: bool,
}

/// For each flag of the basic setting: its value, and the words in a command or a scenario that settle it otherwise.
const BASIC: [(&str, &str, &[&str]); 6] = [
    ("--step", "1", &["step"]),
    ("--vehicle", "fiat-500e", &["vehicle"]),
    ("--style", "road", &["style"]),
    ("--speed-limit", "none", &["speed-limit", "speed_limit"]),
    ("--reserve", "0", &["reserve", "calm"]),
    ("--lambda", "5e-4", &["lambda", "extra-time", "extra_time", "arrive", "budget", "calm", "pareto ", "route "]),
];

impl Scratch {
    pub fn new() -> Self {
        let scratch = Self { folder: tempfile::tempdir().unwrap(), is_basic: false };
        scratch.write("road.gpx", sample_gpx());
        scratch
    }

    /// One whose trips are in the basic setting, for which closed forms and other solvers give the answers: a car with no
    /// losses, the style `road`, the paper's λ, and neither a reserve nor an assumed limit.
    pub fn basic() -> Self {
        Self { is_basic: true, ..Self::new() }
    }

    fn basic_flags(&self, arguments: &str) -> Vec<&'static str> {
        let mut words = arguments.split(' ');
        if !self.is_basic || !matches!(words.next(), Some("plan" | "pareto" | "route")) {
            return Vec::new();
        }
        let scenario = fs::read_to_string(self.path(words.next().unwrap_or_default()).with_extension("yaml"));
        let given = scenario.ok().filter(|_| !arguments.contains("--no-scenario")).unwrap_or_default() + arguments;
        let open = BASIC.into_iter().filter(|(.., settling)| !settling.iter().any(|word| given.contains(word)));
        open.flat_map(|(flag, value, _)| [flag, value]).collect()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// A CSV file's rows, by column name.
    pub fn table(&self, name: &str) -> Vec<HashMap<String, String>> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    pub fn column(&self, name: &str, column: &str) -> Vec<f64> {
        self.table(name).iter().map(|row| row[column].parse().unwrap()).collect()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ecopace"));
        command.args(arguments.split(' ')).args(self.basic_flags(arguments)).current_dir(self.folder.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run_on(&self, arguments: &str, input: &[u8]) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code().unwrap_or(-1), stdout, stderr }
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.run_on(arguments, b"")
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        let outcome = self.run(arguments);
        assert_eq!(outcome.status, 0, "{arguments}: {}", outcome.stderr);
        outcome.stdout
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    /// Expects `status`, and one line of error that holds each of `words`.
    #[track_caller]
    pub fn refused(&self, arguments: &str, status: i32, words: &[&str]) -> String {
        let Outcome { status: found, stdout, stderr } = self.run(arguments);
        assert_eq!((found, stderr.lines().count(), stdout.as_str()), (status, 1, ""), "{arguments}: {stderr}");
        assert!(words.iter().all(|word| stderr.contains(word)), "{arguments}: {stderr} lacks one of {words:?}");
        stderr
    }
}

#[track_caller]
pub fn number(value: &Value, key: &str) -> f64 {
    value[key].as_f64().unwrap_or_else(|| panic!("{key} is not a number in {value}"))
}

/// Findings as the sentences that they display as.
pub trait Texts {
    fn texts(&self) -> Vec<String>;
}

impl Texts for [ecopace::Finding] {
    fn texts(&self) -> Vec<String> {
        self.iter().map(ToString::to_string).collect()
    }
}

pub fn in_style(style: Style) -> Options {
    let mut options = Options::default();
    options.style = Some(style);
    options
}
