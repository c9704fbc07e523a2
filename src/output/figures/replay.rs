//! A given drive, and a fit: the model against the measurement.

use crate::measured::{Calibration, Replay};
use crate::message::{Unit, Wording, clock, place, say};
use crate::output::chart::{Axis, BLUE, Figure, GREY, INK, Mark, ORANGE, Panel};
use crate::output::terms::kwh;
use crate::units::KMH_PER_MPS;

/// Power is drawn as about this many means, since each second of a long drive would be a smear.
const POWER_POINTS: usize = 360;

pub fn drive(replay: &Replay, vehicle: &str, wording: &Wording) -> Figure {
    let trace = &replay.trace;
    let timed = |values: Vec<f64>| {
        Vec::from_iter(trace.time_s.iter().zip(values).map(|(time_s, value)| [time_s / 60.0, value]))
    };
    let group = trace.time_s.len().div_ceil(POWER_POINTS).max(1);
    let means = |power_kw: &[f64]| {
        let mean = |points: &[[f64; 2]]| {
            [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64)
        };
        Vec::from_iter(timed(power_kw.to_vec()).chunks(group).map(mean))
    };
    let speed = Panel::new(Axis::default().tight(), Axis::of("Speed", Unit::KmPerHour).including_zero()).with(
        "",
        INK,
        Mark::ThinLine,
        timed(trace.speed_mps.iter().map(|speed| KMH_PER_MPS * speed).collect()),
    );
    let mut power = Panel::new(
        Axis::default().tight(),
        Axis::linear(format!(
            "Power (kW), means over {:.0} s",
            replay.time_s * group as f64 / trace.time_s.len() as f64
        )),
    );
    let mut energy = Panel::new(Axis::linear("Time (min)").tight(), Axis::linear("Energy (kWh)").including_zero());
    let mut subtitle =
        say!("{} in {}, {} kWh by the model", place(replay.distance_m), clock(replay.time_s), kwh(replay.energy_kwh));
    if let Some(measured_kwh) = replay.measured_energy_kwh {
        // Where nothing was measured the line is broken, and goes on from where the model would have taken it.
        let (mut sum_kwh, mut before_kwh, mut before_s) = (0.0, 0.0, 0.0);
        let so_far = |row: usize| {
            let (measured_kw, modelled_kwh) = (trace.measured_power_kw[row], trace.energy_kwh[row] - before_kwh);
            let hours = if trace.power_kw[row] == 0.0 {
                (trace.time_s[row] - before_s) / 3600.0
            } else {
                modelled_kwh / trace.power_kw[row]
            };
            sum_kwh += if measured_kw.is_nan() { modelled_kwh } else { measured_kw * hours };
            (before_kwh, before_s) = (trace.energy_kwh[row], trace.time_s[row]);
            sum_kwh + 0.0 * measured_kw
        };
        power = power.with("measured", ORANGE, Mark::Line, means(&trace.measured_power_kw));
        energy = energy.with("", ORANGE, Mark::Line, timed((0..trace.time_s.len()).map(so_far).collect()));
        subtitle = say!("{} and {} kWh measured", subtitle, kwh(measured_kwh));
    }
    let power = power.with("model", BLUE, Mark::ThinLine, means(&trace.power_kw));
    let energy = energy.with("", BLUE, Mark::Line, timed(trace.energy_kwh.clone()));
    Figure::new(
        format!("{}: {}", replay.name, crate::vehicle::Vehicle::title_of(vehicle)),
        wording.say(&subtitle),
        [1200.0, 800.0],
    )
    .column(1.0, vec![(0.8, speed), (1.4, power), (1.1, energy)])
}

pub fn held_out(calibration: &Calibration) -> Figure {
    let points: Vec<[f64; 2]> =
        calibration.drives.iter().map(|drive| [drive.measured_energy_kwh, drive.held_out_energy_kwh]).collect();
    let most_kwh = points.iter().flatten().copied().fold(0.0, f64::max);
    let panel =
        Panel::new(Axis::linear("Measured (kWh)").including_zero(), Axis::linear("Predicted (kWh)").including_zero())
            .with("equal", GREY, Mark::ThinLine, [[0.0; 2], [most_kwh; 2]])
            .with("drive", BLUE, Mark::Dots, points);
    let subtitle =
        format!("Each by a fit that left it out; the median error is {:.1} %", calibration.held_out_error_percent);
    Figure::new("Energy of the logged drives", subtitle, [760.0, 700.0]).panel(panel)
}
