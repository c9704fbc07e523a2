"""Solves problem files with IPOPT, fatrop and ecopace, side by side, and compares their times and objectives."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import casadi
import numpy as np

from curves import write_curve_problems
from fatrop_stages import GRAVITY_MPS2, LEAST_W, solve_with_fatrop
from unseen import write_unseen_problems
from winding import write_winding_problems

MUST_REACH_MEDIAN = 600.0
MUST_REACH_WORST = 250.0
MUST_REACH_WITH_JERK = 300.0
MUST_AGREE = 1e-6
MOST_SECONDS = 10.0


def on_curve_n(curve: list[list[float]], speed_mps: Any) -> Any:
    """As a sum of ramps, one for each corner."""
    kmh, force_n = np.array(curve, float).T
    turns = np.diff(np.concatenate([[0], np.diff(force_n) / np.diff(kmh), [0]]))
    return force_n[0] + sum(turn * casadi.fmax(3.6 * speed_mps - at, 0) for at, turn in zip(kmh, turns, strict=True))


def loss_n(car: dict[str, Any], w: Any, forces_n: list[Any]) -> Any:
    """What the motor loses for each metre."""
    root, soft_speed = casadi.sqrt(2 * w + 1), casadi.sqrt(2 * w + 0.1)
    by_square = car.get("torque_loss_w_per_n2", 0) / root + car.get("power_loss_per_w", 0) * root
    loaded = sum(by_square * force**2 + car.get("force_loss_w_per_n", 0) * force / soft_speed for force in forces_n)
    by_speed = car.get("running_loss_w", 0) * (w > 0) / soft_speed + car.get("windage_loss_kg_per_m", 0) * 2 * w
    return loaded + by_speed + car.get("spin_loss_j_per_m", 0)


def solve_with_ipopt(problem: dict[str, Any], tolerance: float, repeats: int) -> tuple[float, float]:
    """Returns J and the solver's least time. Building the model and its exact derivatives is not timed.

    Where it does not converge, both are not a number, and the problem counts in no verdict.

    Forces are per kg and split into traction, regeneration and friction, so every function is smooth.
    """
    car, step_m = problem["vehicle"], problem["step_m"]
    mass_kg, slope_rad, w_max = car["mass_kg"], np.array(problem["slope_rad"]), np.array(problem["w_max"], float)
    steps = len(slope_rad)
    timed = [node for node in range(1, steps) if w_max[node] > 0]
    unknown_w = casadi.SX.sym("w", len(timed))
    w = casadi.SX.zeros(steps + 1)
    w[0], w[steps], w[timed] = problem.get("w_start", 0), problem.get("w_end", 0), unknown_w
    traction, motor, brakes = (casadi.SX.sym(name, steps) for name in ("traction", "motor", "brakes"))

    speed = casadi.sqrt(2 * w[:-1])
    through_air = speed + np.array(problem.get("headwind_mps", np.zeros(steps)))
    force_n = (
        (mass_kg + car.get("rotating_mass_kg", 0)) * (w[1:] - w[:-1]) / step_m
        + car.get("linear_drag_kg_per_s", 0) * speed
        + mass_kg * GRAVITY_MPS2 * (np.sin(slope_rad) + car["rolling"] * np.cos(slope_rad))
        + 0.5 * car["drag_kg_per_m"] * through_air * casadi.fabs(through_air)
    )
    grip = GRAVITY_MPS2 * car["friction"] * np.cos(slope_rad)
    at_most_zero = [traction * speed - car["max_power_w"] / mass_kg, motor + brakes - grip]
    if car.get("max_regen_power_w") is not None:
        at_most_zero.append(motor * speed - car["max_regen_power_w"] / mass_kg)
    if "force_curve" in car:
        at_most_zero.append(traction - on_curve_n(car["force_curve"], speed) / mass_kg)
    if "curvature_per_m" in problem:
        cornering = 2 * w[:-1] * np.array(problem["curvature_per_m"][:-1])
        at_most_zero.append((traction - motor - brakes) ** 2 + cornering**2 - grip**2)

    loss = loss_n(car, w[:-1], [mass_kg * traction, mass_kg * motor]) / mass_kg
    drawn = traction / car.get("drivetrain_efficiency", 1) - car["regen"] * motor + loss
    objective = step_m * (
        casadi.sum1(1 / casadi.sqrt(2 * unknown_w)) + problem["lambda"] * mass_kg * casadi.sum1(drawn)
    )
    constraints = casadi.vertcat(force_n / mass_kg - (traction - motor - brakes), *at_most_zero)
    least, most = (
        np.concatenate([np.zeros(steps), np.full(steps * len(at_most_zero), -np.inf)]),
        np.zeros(constraints.shape[0]),
    )
    if "max_jerk_mps3" in problem:
        turn = (w[:-2] - 2 * w[1:-1] + w[2:])[[node - 1 for node in timed]]
        constraints = casadi.vertcat(constraints, casadi.sqrt(2 * unknown_w) * turn / step_m**2)
        limits = np.full(len(timed), problem["max_jerk_mps3"])
        least, most = np.concatenate([least, -limits]), np.concatenate([most, limits])
    settings = {"print_level": 0, "sb": "yes", "tol": tolerance, "mu_strategy": "adaptive", "bound_relax_factor": 0}
    settings["max_wall_time"] = MOST_SECONDS
    solver = casadi.nlpsol(
        "peer",
        "ipopt",
        {"x": casadi.vertcat(unknown_w, traction, motor, brakes), "f": objective, "g": constraints},
        {"ipopt": settings, "print_time": False, "record_time": True},
    )
    cruise_w = 0.5 * max(problem["lambda"] * car["drag_kg_per_m"], 1e-9) ** (-2 / 3)
    seconds = []
    for _ in range(repeats):
        result = solver(
            x0=np.concatenate([np.minimum(0.9 * w_max[timed], cruise_w), np.full(3 * steps, 0.1)]),
            lbx=np.concatenate([np.full(len(timed), LEAST_W), np.zeros(3 * steps)]),
            ubx=np.concatenate([w_max[timed], grip, np.full(2 * steps, np.inf)]),
            lbg=least,
            ubg=most,
        )
        if not solver.stats()["success"]:
            return float("nan"), float("nan")
        seconds.append(solver.stats()["t_wall_total"])
    return float(result["f"]), min(seconds)


def solve_with_ecopace(binary: str, path: Path, repeats: int) -> dict[str, Any]:
    """The quickest of several cold solves, each in a process of its own."""
    runs = (subprocess.run([binary, "solve", path, "--json"], capture_output=True, check=True) for _ in range(repeats))
    plans: list[dict[str, Any]] = [json.loads(run.stdout) for run in runs]
    return min(plans, key=lambda plan: plan["solve_seconds"])


def compare(path: Path, options: argparse.Namespace) -> tuple[float, float]:
    """Prints a row. Returns IPOPT's time over ours, and how far our J is above its own."""
    problem = json.loads(path.read_text())
    objective_s, seconds = solve_with_ipopt(problem, options.tolerance, options.repeats)
    plan = solve_with_ecopace(options.ecopace, path, options.repeats)
    has_jerk = "max_jerk_mps3" in problem
    is_plain = not has_jerk and not {"force_curve", "running_loss_w"} & problem["vehicle"].keys()
    fatrop = None if not is_plain else solve_with_fatrop(problem, options.tolerance, options.repeats)
    excess, ratio = (plan["objective_s"] - objective_s) / abs(objective_s), seconds / plan["solve_seconds"]
    gap = (plan["objective_s"] - plan["lower_bound_s"]) / abs(objective_s)
    name = f"{path.stem}, jerk" if has_jerk else path.stem
    by_fatrop = f"{'not converged' if is_plain else 'not run':>22}"
    if fatrop is not None:
        above = (fatrop[0] - objective_s) / abs(objective_s)
        by_fatrop = f"{1e3 * fatrop[1]:13.0f}{fatrop[1] / plan['solve_seconds']:7.0f}×{above:14.1e}"
    print(
        f"{name:22}{objective_s:18.9f}{excess:15.1e}{gap:9.0e}"
        f"{1e3 * plan['solve_seconds']:11.2f}{1e3 * seconds:12.0f}{ratio:7.0f}×{by_fatrop}",
        flush=True,
    )
    return ratio, excess


def write_with_jerk(path: Path, jerk_mps3: float, folder: Path) -> Path:
    eased = folder / "eased" / path.name
    eased.parent.mkdir(exist_ok=True)
    eased.write_text(json.dumps(json.loads(path.read_text()) | {"max_jerk_mps3": jerk_mps3}))
    return eased


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", type=Path, help="by default, seeded ones that nothing was fitted to")
    parser.add_argument("--ecopace", default="ecopace", help="the command to compare with")
    parser.add_argument("--tolerance", type=float, default=1e-8, help="that of both peers, and their own default")
    parser.add_argument("--repeats", type=int, default=3, help="each solver gets the quickest of this many tries")
    parser.add_argument("--winding", action="store_true", help="also a winding road with shared grip")
    parser.add_argument("--curves", action="store_true", help="also curves of force, and the richer losses")
    parser.add_argument("--jerk", type=float, metavar="M/S3", help="also each problem with this limit on jerk")
    options = parser.parse_args()

    print(
        f"{'problem':22}{'J by IPOPT (s)':>18}{'ours above it':>15}{'our gap':>9}{'ours (ms)':>11}"
        f"{'IPOPT (ms)':>12}{'fatrop (ms)':>21}{'its J above':>22}"
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        problems = options.problems or write_unseen_problems(folder)
        rows = [compare(path, options) for path in problems]
        with_jerk = [compare(write_with_jerk(path, options.jerk, folder), options) for path in problems if options.jerk]
        writers = [write_winding_problems] * options.winding + [write_curve_problems] * options.curves
        others = [compare(path, options) for write in writers for path in write(folder)]
    rows, with_jerk, others = ([row for row in group if np.isfinite(row[0])] for group in (rows, with_jerk, others))
    ratios = [ratio for ratio, _ in rows]
    verdicts = [("median", statistics.median(ratios), MUST_REACH_MEDIAN), ("worst", min(ratios), MUST_REACH_WORST)]
    if with_jerk:
        verdicts.append(("worst with jerk", min(ratio for ratio, _ in with_jerk), MUST_REACH_WITH_JERK))
    for name, ratio, least in verdicts:
        print(f"{name} {ratio:.0f}×, {'met' if ratio >= least else 'MISSED'}: at least {least:.0f}")
    return int(max(abs(excess) for _, excess in rows + with_jerk + others) > MUST_AGREE)


if __name__ == "__main__":
    sys.exit(main())
