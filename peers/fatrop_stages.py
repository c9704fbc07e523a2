"""The problem of `ipopt.py`, written stage by stage for fatrop, which solves Newton's system along the chain."""

from typing import Any

import casadi
import numpy as np

GRAVITY_MPS2 = 9.81
# Keeps 1/v finite at trial points.
LEAST_W = 1e-6


def solve_with_fatrop(problem: dict[str, Any], tolerance: float, repeats: int) -> tuple[float, float] | None:
    """Returns J and the solver's least time, or None if it does not converge. Building the model is not timed."""
    car, step_m, w_max = problem["vehicle"], problem["step_m"], problem["w_max"]
    mass_kg, steps = car["mass_kg"], len(problem["slope_rad"])
    inertia_kg = mass_kg + car.get("rotating_mass_kg", 0)
    cruise_w = 0.5 * max(problem["lambda"] * car["drag_kg_per_m"], 1e-9) ** (-2 / 3)
    given_w = {node: 0.0 for node in range(steps) if w_max[node] == 0}
    given_w |= {0: problem.get("w_start", 0), steps: problem.get("w_end", 0)}
    states = [casadi.SX.sym(f"w{node}") for node in range(steps + 1)]
    # Each unknown with its start and its bounds, and each constraint with whether it is an equation.
    unknowns: list[tuple[Any, float, float, float]] = []
    constraints: list[tuple[Any, bool]] = []
    objective = 0
    for node, state in enumerate(states):
        if node in given_w:
            unknowns.append((state, given_w[node], -np.inf, np.inf))
        else:
            unknowns.append((state, min(0.9 * w_max[node], cruise_w), LEAST_W, w_max[node]))
            objective += step_m / casadi.sqrt(2 * state)
        if node < steps:
            # At rest, the root of an unknown would have no derivative.
            w, slope_rad = given_w.get(node, state), problem["slope_rad"][node]
            traction, motor, brakes = (casadi.SX.sym(f"{name}{node}") for name in ("traction", "motor", "brakes"))
            grip = GRAVITY_MPS2 * car["friction"] * np.cos(slope_rad)
            unknowns += [(traction, 0.1, 0, grip), (motor, 0.1, 0, np.inf), (brakes, 0.1, 0, np.inf)]
            speed = casadi.sqrt(2 * w)
            through_air = speed + (problem["headwind_mps"][node] if "headwind_mps" in problem else 0)
            resistance_n = (
                car.get("linear_drag_kg_per_s", 0) * speed
                + mass_kg * GRAVITY_MPS2 * (np.sin(slope_rad) + car["rolling"] * np.cos(slope_rad))
                + 0.5 * car["drag_kg_per_m"] * through_air * casadi.fabs(through_air)
            )
            net = traction - motor - brakes
            constraints.append(
                (states[node + 1] - (state + step_m * (mass_kg * net - resistance_n) / inertia_kg), True)
            )
            limits = [traction * speed - car["max_power_w"] / mass_kg, motor + brakes - grip]
            if car.get("max_regen_power_w") is not None:
                limits.append(motor * speed - car["max_regen_power_w"] / mass_kg)
            if "curvature_per_m" in problem:
                limits.append(net**2 + (2 * w * problem["curvature_per_m"][node]) ** 2 - grip**2)
            constraints += [(limit, False) for limit in limits if not limit.is_constant()]
            loss = car.get("torque_loss_w_per_n2", 0) * mass_kg * (traction**2 + motor**2) / casadi.sqrt(2 * w + 1)
            drawn = traction / car.get("drivetrain_efficiency", 1) - car["regen"] * motor + loss
            objective += step_m * problem["lambda"] * mass_kg * drawn
        if node in given_w:
            constraints.append((state - given_w[node], True))

    symbols, starts, least, most = zip(*unknowns, strict=True)
    values, is_equation = zip(*constraints, strict=True)
    solver = casadi.nlpsol(
        "peer",
        "fatrop",
        {"x": casadi.vertcat(*symbols), "f": objective, "g": casadi.vertcat(*values)},
        {
            "structure_detection": "auto",
            "equality": list(is_equation),
            "fatrop": {"print_level": 0, "tol": tolerance, "max_iter": 1000},
            "print_time": False,
            "record_time": True,
            "show_eval_warnings": False,
        },
    )
    seconds = []
    for _ in range(repeats):
        result = solver(x0=starts, lbx=least, ubx=most, lbg=np.where(is_equation, 0, -np.inf), ubg=0)
        if not solver.stats()["success"]:
            return None
        seconds.append(solver.stats()["t_wall_total"])
    return float(result["f"]), min(seconds)
