//! Measures a profile and checks it against every limit, knowing nothing of who made it.

use multiversion::multiversion;

use crate::planner::full::measure;
use crate::planner::model::dynamics::RoadStep;
use crate::planner::model::extras::Model;
use crate::planner::model::problem::Problem;
use crate::planner::parallel::lanes::{BATCH, fill, max, peak, sum};
use crate::planner::plan::{FORCE_TOLERANCE_MPS2, ROUNDING, Totals};
use crate::units::speed_mps;

/// The profile's totals, or `None` if it breaks a limit.
pub fn audit(problem: &Problem, w: &[f64], lambda: f64) -> Option<Totals> {
    match problem.model() {
        Model::Basic => audit_paper_model(problem, w, lambda),
        Model::Full => measure::audit(problem, w, lambda),
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn audit_paper_model(problem: &Problem, w: &[f64], lambda: f64) -> Option<Totals> {
    let steps = problem.nodes() - 1;
    let dynamics = problem.dynamics;
    let tolerance = FORCE_TOLERANCE_MPS2 * problem.step_m;
    let (mut slowness_sum, mut time_sum, mut energy, mut worst) = (0.0, 0.0, 0.0, 0.0);
    let [mut slowness, mut time, mut work, mut breach] = [[0.0; BATCH]; 4];
    let mut speed = [0.0; BATCH + 1];
    for first in (0..steps).step_by(BATCH) {
        let count = BATCH.min(steps - first);
        let (here, next) = (&w[first..][..count], &w[first + 1..][..count]);
        let (drop, grip) = (&problem.drop[first..][..count], &problem.grip[first..][..count]);
        let limit = &problem.w_max[first..][..count];
        fill(&mut speed[..=count], [&w[first..]], |[w]| speed_mps(w).abs());
        // Slices of one length need no bounds checks, so the loop becomes vector code.
        let (from, to) = (&speed[..count], &speed[1..][..count]);
        let [slowness, time, work, breach] =
            [&mut slowness, &mut time, &mut work, &mut breach].map(|values| &mut values[..count]);
        for i in 0..count {
            let (here, next, step) = (here[i], next[i], RoadStep { drop: drop[i], grip: grip[i] });
            let (inverse_speed, net_work) = (1.0 / from[i], next - dynamics.coast(here, step.drop));
            slowness[i] = if limit[i] > 0.0 { inverse_speed } else { 0.0 };
            time[i] = 2.0 / (from[i] + to[i]);
            work[i] = max(net_work, problem.regen * net_work);
            let too_fast = next - dynamics.accelerate(here, dynamics.power * inverse_speed, step);
            let too_slow = dynamics.brake(here, step) - next;
            let allowed = tolerance + ROUNDING * (here + next);
            breach[i] = max(max(too_fast, too_slow) - allowed, here - limit[i] * (1.0 + 1e-12));
        }
        if first == 0 {
            slowness[0] = 0.0;
        }
        slowness_sum += sum(slowness);
        time_sum += sum(time);
        energy += sum(work);
        worst = max(worst, peak(breach));
    }
    problem.totals(w, lambda, [slowness_sum, time_sum, energy]).filter(|_| worst <= 0.0)
}

/// Whether step `index` needs more force or power than there is.
#[inline(always)]
pub fn breaks_limit(problem: &Problem, w: &[f64], index: usize) -> bool {
    let reached = problem.dynamics.towards(w[index], w[index + 1], problem.step(index));
    (reached - w[index + 1]).abs() > FORCE_TOLERANCE_MPS2 * problem.step_m
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Style, Vehicle};

    fn level_road(w_start: f64, w_end: f64) -> Problem {
        let problem = Problem::new(&Vehicle::paper_500e(), 1.0, &[0.0; 2], vec![400.0; 3]);
        problem.unwrap().with_ends(w_start, w_end).unwrap()
    }

    #[test]
    fn each_kind_of_breach_is_caught() {
        let passes = |w: [f64; 3]| audit(&level_road(w[0], w[2]), &w, 5e-4).is_some();
        assert!(passes([200.0, 202.0, 196.0]));
        assert!(!passes([10.0, 17.0, 17.0]), "grip is 6.87 m/s²");
        assert!(!passes([200.0, 203.2, 203.2]), "power gives 3.19 m/s² at 20 m/s");
        assert!(!passes([200.0, 192.9, 192.9]), "brakes and drag give 7.0 m/s²");
        assert!(!passes([400.0, 400.001, 400.0]), "the speed limit");
        assert!(!passes([1.0, -0.1, 1.0]));
        assert!(!passes([1.0, f64::NAN, 1.0]));
        assert!(audit(&level_road(200.0, 200.0), &[201.0, 200.0, 200.0], 5e-4).is_none());
        let gentle = level_road(200.0, 202.0).with_style(Style::Road);
        assert!(audit(&gentle, &[200.0, 202.0, 202.0], 5e-4).is_none());
    }
}
