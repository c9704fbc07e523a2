//! What planning a trip gives.

use crate::message::Finding;
use crate::options::Goal;
use crate::planner::Status;

/// A plan for a trip.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// let trip = Trip::read("routes/monaco.gpx", options)?;
/// let drive = trip.plan(trip.goal()?, Default::default())?;
/// assert!(drive.w[0] == 0.0 && drive.lower_bound_s <= drive.objective_s);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Drive {
    /// v²/2 at each node of the road, in m²/s².
    pub w: Vec<f64>,
    /// The time that a joule was taken to be worth, in s/J.
    pub lambda: f64,
    /// From start to end, waits included.
    pub time_s: f64,
    /// The wheels' work per kg, less what braking wins back.
    pub energy_j_per_kg: f64,
    /// Energy from the battery. With no drivetrain loss or auxiliaries, that is the wheels' work.
    pub energy_kwh: f64,
    /// J: time plus λ times that energy.
    pub objective_s: f64,
    /// No plan has a smaller J.
    pub lower_bound_s: f64,
    /// For a deadline: no plan that arrives in time uses less.
    pub least_energy_kwh: Option<f64>,
    /// For a budget: no plan that keeps to it arrives sooner.
    pub least_time_s: Option<f64>,
    /// Whether it is proven to be the best for its goal, by the one of the three bounds above that is about that goal.
    pub status: Status,
    /// The time spent in the planner, over all solves.
    pub solve_seconds: f64,
    /// How many times the whole road was solved.
    pub solves: usize,
    /// The Newton iterations of the exact solver, over all solves.
    pub iterations: usize,
    /// What the user should know about the road and the plan.
    pub findings: Vec<Finding>,
    /// Where it charges, in order. The time and the energy above include these stops.
    pub charging_stops: Vec<ChargingStop>,
    /// How it passes each timed light, in order. The time and the energy above include the waits there.
    pub crossings: Vec<Crossing>,
    /// What it was made for, with extra time as the deadline that it came to.
    pub(crate) goal: Goal,
    /// The solver's price for each step, from which a replan starts. Empty unless a deadline alone holds the plan.
    pub(crate) price_shares: Vec<f32>,
}

/// How a drive passes a light whose timing is known.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// options.signals.push(ecopace::route::Signal::cyclic(1.0, 60.0, 30.0, 0.0));
/// let trip = Trip::read("routes/monaco.gpx", options)?;
/// let drive = trip.plan(trip.goal()?, Default::default())?;
/// assert!(drive.crossings[0].time_s % 60.0 <= 30.0);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Crossing {
    /// The node of its stop line.
    #[serde(skip)]
    pub node: usize,
    /// That node's distance from the start.
    pub distance_m: f64,
    /// When the vehicle crosses the line, after any wait.
    pub time_s: f64,
    /// How fast.
    pub speed_kmh: f64,
    /// How long it stands there for the light.
    pub wait_s: f64,
    /// When the green that it takes begins.
    pub green_from_s: f64,
    /// When that ends.
    pub green_until_s: f64,
}

/// A stop at a charger.
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// (options.start_charge_percent, options.arrival_charge_percent) = (Some(20.0), Some(50.0));
/// options.chargers.push(ecopace::route::Charger::new(1.0, 50.0, 0.0));
/// let trip = Trip::read("routes/monaco.gpx", options)?;
/// let drive = trip.plan(trip.goal()?, Default::default())?;
/// assert!(drive.charging_stops[0].departure_percent > 50.0);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct ChargingStop {
    /// The node where the vehicle stands.
    #[serde(skip)]
    pub node: usize,
    /// That node's distance from the start.
    pub distance_m: f64,
    /// The charger's power.
    pub power_kw: f64,
    /// The charge on arriving.
    pub arrival_percent: f64,
    /// The charge on leaving.
    pub departure_percent: f64,
    /// By how much the charge rises. The charger also feeds the auxiliaries.
    pub charged_kwh: f64,
    /// The time spent charging.
    pub charging_s: f64,
    /// The time lost besides, with that of the way there and back.
    pub wait_s: f64,
    /// How much of those two falls in a break that the vehicle takes there anyway.
    pub overlap_s: f64,
    /// By how much that way lengthens the drive.
    pub detour_m: f64,
    /// What it takes from the battery. The charge on arriving is already less all of it.
    pub detour_kwh: f64,
    /// Which of the trip's chargers it is.
    #[serde(skip)]
    pub(crate) offer: usize,
}

impl ChargingStop {
    /// How long it takes.
    pub fn duration_s(&self) -> f64 {
        self.wait_s + self.charging_s
    }

    /// By how much it lengthens the trip.
    pub fn delay_s(&self) -> f64 {
        self.duration_s() - self.overlap_s
    }
}

/// The outcome of one plan. The fields are those of [`Drive`].
///
/// ```
/// # use ecopace::trip::Trip;
/// # let mut options = ecopace::Options::default();
/// # options.step_m = Some(10.0);
/// let trip = Trip::read("routes/monaco.gpx", options)?;
/// let points = trip.front(&[0.0, 1e-3], Default::default())?;
/// assert!(points[0].time_s < points[1].time_s && points[0].energy_kwh > points[1].energy_kwh);
/// # Ok::<(), ecopace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct FrontPoint {
    /// In s/J.
    pub lambda: f64,
    /// Waits included.
    pub time_s: f64,
    /// At the wheels.
    pub energy_j_per_kg: f64,
    /// From the battery.
    pub energy_kwh: f64,
    /// By the solver's own test, or by the proof where there are timed lights.
    pub status: Status,
}
