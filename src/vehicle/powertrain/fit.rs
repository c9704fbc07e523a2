//! Fits the vehicle's losses to the points of a map at which each gear is the best one.

use nalgebra::{DMatrix, DVector};

use super::full_load::FullLoad;
use super::gearing::Gearing;
use super::map::PowerMap;
use crate::input::quoted;
use crate::message::{Error, Notice, Result};
use crate::vehicle::engine::rounded;
use crate::vehicle::motor::soft_slowness;

/// A larger map is thinned to about this many points in each gear.
const MOST_POINTS: usize = 300;
const LEAST_POINTS: usize = 10;
/// Another gear has to draw less than this share to be the better one.
const BETTER_SHARE: f64 = 0.99;
/// Slower than this, an engine's clutch slips.
const SLOWEST_ENGINE_MPS: f64 = 2.5;
/// An engine's errors are shares of what it draws, but of no less than this many times its idle flow.
const LEAST_IDLE_FLOWS: f64 = 2.0;

/// A fit beyond these has been given a wrong unit.
const LEAST_EFFICIENCY: f64 = 0.1;
const MOST_ENGINE_EFFICIENCY: f64 = 0.8;

/// The terms of the loss, in W for a coefficient of 1.
#[derive(Clone, Copy, PartialEq)]
enum Term {
    Running,
    Spin,
    Windage,
    Work,
    Force,
    Torque,
    Power,
}

impl Term {
    const ALL: [Self; 7] =
        [Self::Running, Self::Spin, Self::Windage, Self::Work, Self::Force, Self::Torque, Self::Power];

    fn watts(self, &OperatingPoint { speed_mps: v, force_n, .. }: &OperatingPoint) -> f64 {
        let (root, pull_n) = (v.hypot(1.0), force_n.max(0.0));
        v * match self {
            Self::Running => soft_slowness(0.5 * v * v),
            Self::Spin => 1.0,
            Self::Windage => v * v,
            Self::Work => force_n,
            Self::Force => pull_n * soft_slowness(0.5 * v * v),
            Self::Torque => pull_n * pull_n / root,
            Self::Power => pull_n * pull_n * root,
        }
    }
}

struct OperatingPoint {
    speed_mps: f64,
    force_n: f64,
    drawn_w: f64,
}

/// Each is the key of a vehicle file.
pub struct FittedLosses {
    pub drivetrain_efficiency: f64,
    /// An engine's.
    pub idle_w: Option<f64>,
    /// A motor's, if its map has braking too.
    pub regen: Option<f64>,
    pub running_loss_w: f64,
    pub spin_loss_j_per_m: f64,
    pub windage_loss_kg_per_m: f64,
    pub force_loss_w_per_n: f64,
    pub torque_loss_w_per_n2: f64,
    pub power_loss_per_w: f64,
    pub notice: Notice,
}

fn in_best_gears(map: &PowerMap, full_load: Option<&FullLoad>, gearing: &Gearing, top_mps: f64) -> Vec<OperatingPoint> {
    let most_nm =
        |rad_per_s: f64| full_load.map_or_else(|| map.reach_nm(rad_per_s), |full_load| full_load.torque_nm(rad_per_s));
    let slowest_mps = if gearing.has_engine { SLOWEST_ENGINE_MPS } else { f64::MIN_POSITIVE };
    let mut found = Vec::new();
    // An odd stride is less likely to pick the same torque from every row of a grid.
    for point in map.points.iter().step_by(map.points.len().div_ceil(MOST_POINTS) | 1) {
        for (gear, rad_per_m) in gearing.rad_per_m.iter().enumerate() {
            let (speed_mps, force_n) =
                (point.rad_per_s / rad_per_m, gearing.force_n(gear, point.rad_per_s, point.torque_nm));
            let usable = || gearing.usable(speed_mps, map.speeds_rad_per_s);
            let is_better = |(other, rad_per_s): (usize, f64)| {
                let torque_nm = gearing.torque_nm(other, rad_per_s, force_n);
                other != gear
                    && torque_nm <= most_nm(rad_per_s)
                    && map.drawn_w(rad_per_s, torque_nm) < point.drawn_w - (1.0 - BETTER_SHARE) * point.drawn_w.abs()
            };
            let is_reached =
                (slowest_mps..=top_mps).contains(&speed_mps) && point.torque_nm <= 1.02 * most_nm(point.rad_per_s);
            if is_reached && usable().any(|(usable, _)| usable == gear) && !usable().any(is_better) {
                found.push(OperatingPoint { speed_mps, force_n, drawn_w: point.drawn_w });
            }
        }
    }
    found
}

pub fn fit(map: &PowerMap, full_load: Option<&FullLoad>, gearing: &Gearing, top_mps: f64) -> Result<FittedLosses> {
    let slowest = map.speeds_rad_per_s[0].max(1.0);
    let idle_w = gearing.has_engine.then(|| map.drawn_w(slowest, gearing.auxiliaries_w / slowest).max(0.0));
    let is_driving = |point: &OperatingPoint| point.drawn_w > 0.0 && (gearing.has_engine || point.force_n >= 0.0);
    let (driving, braking): (Vec<_>, Vec<_>) =
        in_best_gears(map, full_load, gearing, top_mps).into_iter().partition(is_driving);
    if driving.len() < LEAST_POINTS {
        return Err(Error::input(format!(
            "only {} of its points are driven at, up to the top speed: check gears, final_drive and wheel_radius_m",
            driving.len()
        )));
    }
    let size_w = |point: &OperatingPoint| point.drawn_w.max(LEAST_IDLE_FLOWS * idle_w.unwrap_or(0.0));
    // Gears lie closer together at low speeds, whose points would else outweigh the others.
    let weight =
        |point: &OperatingPoint| if gearing.rad_per_m.len() > 1 { point.speed_mps.sqrt() } else { 1.0 } / size_w(point);
    let loss_w = |point: &OperatingPoint| point.drawn_w - idle_w.unwrap_or(0.0) - point.speed_mps * point.force_n;
    // An engine cuts no windage on overrun, and has no kink where the force changes its sign.
    let terms = Vec::from_iter(
        Term::ALL.into_iter().filter(|term| !gearing.has_engine || !matches!(term, Term::Windage | Term::Force)),
    );
    let coefficients = least_squares(&terms, &driving, weight, loss_w);
    let of = |term: Term| coefficients[term as usize];
    let efficiency = 1.0 / (1.0 + of(Term::Work));
    if efficiency < LEAST_EFFICIENCY || (gearing.has_engine && efficiency > MOST_ENGINE_EFFICIENCY) {
        return Err(Error::input(format!(
            "the map comes to an efficiency of {:.1} %: check the units of its columns, and that full_load is in Nm",
            100.0 * efficiency
        )));
    }
    let modelled_w = |point: &OperatingPoint| Term::ALL.iter().map(|&term| of(term) * term.watts(point)).sum::<f64>();
    let errors =
        Vec::from_iter(driving.iter().map(|point| 100.0 * (modelled_w(point) - loss_w(point)).abs() / size_w(point)));

    // `regen` is what the map wins back in braking over the braking work, once the losses that are fitted above are added back.
    let (mut won, mut work) = (0.0, 0.0);
    for point in braking.iter().filter(|point| !gearing.has_engine && point.force_n < 0.0) {
        let pulling = OperatingPoint { force_n: -point.force_n, ..*point };
        won += modelled_w(&pulling) - of(Term::Work) * Term::Work.watts(&pulling) - point.drawn_w;
        work += Term::Work.watts(&pulling);
    }
    Ok(FittedLosses {
        drivetrain_efficiency: rounded(efficiency),
        idle_w: idle_w.map(rounded),
        regen: (work > 0.0).then(|| rounded((won / work).clamp(0.0, 1.0))),
        running_loss_w: rounded(of(Term::Running)),
        spin_loss_j_per_m: rounded(of(Term::Spin)),
        windage_loss_kg_per_m: rounded(of(Term::Windage)),
        force_loss_w_per_n: rounded(of(Term::Force)),
        torque_loss_w_per_n2: rounded(of(Term::Torque)),
        power_loss_per_w: rounded(of(Term::Power)),
        notice: Notice::MapFitted {
            column: quoted(&map.heading),
            points: errors.len(),
            rms_percent: (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt(),
            worst_percent: errors.into_iter().fold(0.0, f64::max),
        },
    })
}

/// The best coefficients that are not negative, for each of [`Term::ALL`]. There are so few that every subset is tried.
fn least_squares(
    terms: &[Term],
    points: &[OperatingPoint],
    weight: impl Fn(&OperatingPoint) -> f64,
    wanted_w: impl Fn(&OperatingPoint) -> f64,
) -> [f64; 7] {
    let mut design = DMatrix::<f64>::from_fn(points.len(), terms.len(), |row, column| {
        weight(&points[row]) * terms[column].watts(&points[row])
    });
    let sizes = Vec::from_iter(design.column_iter_mut().map(|mut column| column.normalize_mut()));
    let wanted =
        DVector::<f64>::from_iterator(points.len(), points.iter().map(|point| weight(point) * wanted_w(point)));
    let (normal, right) = (design.tr_mul(&design), design.tr_mul(&wanted));
    let solved = |subset: usize| {
        let used = Vec::from_iter((0..terms.len()).filter(|index| subset >> index & 1 == 1));
        let right = right.select_rows(&used);
        let values = normal.select_rows(&used).select_columns(&used).cholesky()?.solve(&right);
        let mut all = [0.0; 7];
        used.iter().zip(&values).for_each(|(&index, value)| all[terms[index] as usize] = value / sizes[index]);
        let is_allowed = all[Term::Force as usize] == 0.0 || all[Term::Torque as usize] > 0.0;
        (is_allowed && values.iter().all(|&value| value > 0.0)).then(|| (values.dot(&right), all))
    };
    (1..1 << terms.len()).filter_map(solved).max_by(|a, b| a.0.total_cmp(&b.0)).map_or([0.0; 7], |(_, all)| all)
}
