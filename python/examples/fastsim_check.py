"""Drives a plan through NREL's FASTSim 3 (pip install fastsim), and compares the two energies."""

import sys
from typing import Any

import fastsim
import numpy as np

import ecopace


def simulated_kwh(car: dict[str, Any], cycle: dict[str, Any]) -> float:
    simulation = fastsim.SimDrive(fastsim.Vehicle.from_dict(car), fastsim.Cycle.from_dict(cycle))
    simulation.run()
    return float(simulation.to_dict()["veh"]["pt_type"]["BEV"]["res"]["state"]["energy_out_chemical_joules"] / 3.6e6)


def main(route: str) -> None:
    plan = ecopace.plan(route, vehicle="tesla-model-3-2022", extra_time_percent=10, start_charge_percent=70)
    profile = plan.profile
    seconds = np.arange(np.ceil(plan.time_s) + 1)
    at_m, height_m = (np.interp(seconds, profile["time_s"], profile[name]) for name in ("distance_m", "elevation_m"))
    grade = np.diff(height_m, prepend=height_m[0]) / np.maximum(np.diff(at_m, prepend=0), 0.01)
    speed_mps = np.interp(seconds, profile["time_s"], profile["speed_mps"])
    cycle = {"time_seconds": seconds.tolist(), "speed_meters_per_second": speed_mps.tolist(), "grade": grade.tolist()}

    car = fastsim.Vehicle.from_resource("2022 Tesla Model 3 RWD thrml.yaml").to_dict()
    car["cabin"] = car["hvac"] = car["pt_type"]["BEV"]["res"]["thrml"] = "None"
    car["pt_type"]["BEV"]["res"]["state"]["soc"] = 0.7
    print(f"ecopace: {plan.energy_kwh:.2f} kWh")
    print(f"FASTSim's own Model 3: {simulated_kwh(car, cycle):.2f} kWh")

    # Its road load is lower than the EPA measured. With ours, what is left is the difference in the drivetrains.
    ours = ecopace.vehicle("tesla-model-3-2022")
    car["mass_kilograms"], car["chassis"]["wheel_rr_coef"] = ours["mass_kg"], ours["rolling"]
    car["chassis"]["drag_coef"] = ours["drag_kg_per_m"] / (1.2 * car["chassis"]["frontal_area_square_meters"])
    print(f"FASTSim with our mass, rolling and drag: {simulated_kwh(car, cycle):.2f} kWh")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "routes/a1.gpx")
