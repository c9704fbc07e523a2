"""Seeded roads that none of the solver's constants was fitted to, as problem files. Fit none to them."""

import json
from pathlib import Path

import numpy as np

CASES = Path(__file__).parent.parent / "tests/data/cases-full"
NODES = 3000


def write_unseen_problems(folder: Path) -> list[Path]:
    """Each reference problem lends its vehicle, its step and its λ to a new road of hills, limits and one halt."""
    paths = []
    for seed, case in enumerate(sorted(path for path in CASES.glob("*.json") if path.stem != "expected")):
        random, lent = np.random.default_rng(seed), json.loads(case.read_text())
        steepest_rad, top_mps = np.abs(lent["slope_rad"]).max(), np.sqrt(2 * max(lent["w_max"]))
        knots = np.linspace(0, NODES, 13)
        slope_rad = np.interp(np.arange(NODES - 1), knots, random.uniform(-steepest_rad, steepest_rad, len(knots)))
        limits_mps = np.repeat(top_mps * random.choice([0.4, 0.6, 0.8, 1.0, 1.0], 10), NODES // 10)
        limits_mps[random.integers(NODES // 4, 3 * NODES // 4)] = 0
        problem = {key: lent[key] for key in ("step_m", "lambda", "vehicle")}
        problem |= {"slope_rad": slope_rad.tolist(), "w_max": (0.5 * limits_mps**2).tolist()}
        paths.append(folder / f"unseen-{case.stem}.json")
        paths[-1].write_text(json.dumps(problem))
    return paths
