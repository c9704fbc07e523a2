"""A modelled pass on packed snow, where cornering takes from the grip, as problem files for three vehicles."""

import json
from pathlib import Path

import numpy as np

NODES = 3000
STEP_M = 2.0
FRICTION = 0.3
GRAVITY_MPS2 = 9.81
CASES = Path(__file__).parent.parent / "tests/data/cases-full"
# The reference problem that lends its vehicle, a λ at which that drives briskly, and its top speed in m/s.
VEHICLES = {"car": ("car-bends", 3e-5, 25.0), "petrol": ("petrol", 1e-5, 25.0), "lorry": ("lorry-hills", 1.5e-6, 20.0)}


def write_winding_problems(folder: Path) -> list[Path]:
    """The road climbs and then descends at up to 8 %. Its bends come about every 200 m, with radii from 12 m up."""
    at_m = STEP_M * np.arange(NODES)
    curvature_per_m = np.sin(at_m / 65) ** 8 * (0.05 + 0.033 * np.sin(at_m / 410))
    slope_rad = 0.06 * np.tanh((3000 - at_m[:-1]) / 300) + 0.02 * np.sin(at_m[:-1] / 170)
    # The steepest slope leaves the least grip.
    cornering_w = 0.5 * GRAVITY_MPS2 * FRICTION * np.cos(0.08) / np.maximum(curvature_per_m, 1e-9)
    paths = []
    for name, (case, lambda_s_per_j, top_mps) in VEHICLES.items():
        problem = {
            "step_m": STEP_M,
            "lambda": lambda_s_per_j,
            "vehicle": json.loads((CASES / f"{case}.json").read_text())["vehicle"] | {"friction": FRICTION},
            "slope_rad": slope_rad.tolist(),
            "w_max": np.minimum(cornering_w, 0.5 * top_mps**2).tolist(),
            "curvature_per_m": curvature_per_m.tolist(),
        }
        paths.append(folder / f"winding-{name}.json")
        paths[-1].write_text(json.dumps(problem))
    return paths
