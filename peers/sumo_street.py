"""A level street with fixed-time lights in SUMO, and one electric car that drives it from rest to rest."""

import subprocess
import xml.etree.ElementTree as xml
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import libsumo
import numpy as np
import sumo

TICK_S = 0.2
ACCELERATION_MPS2, BRAKING_MPS2 = 1.5, 2.0
AMBER_S = 3
# Other traffic has this long to fill the street before the car leaves.
LEAD_S = 400
LONGEST_S = 1500
GLOSA = {"range": 2000, "min-speed": 1, "add-switchtime": 3, "ignore-cfmodel": "true", "max-speedfactor": 1}

# The speed to ask for, from the time since the departure, the place and the speed.
Steering = Callable[[float, float, float], float]


@dataclass(frozen=True)
class Light:
    at_m: int
    cycle_s: int
    green_s: int
    offset_s: int


@dataclass(frozen=True)
class Street:
    seed: int
    length_m: int
    limit_mps: float
    lights: tuple[Light, ...]


@dataclass(frozen=True)
class Outcome:
    time_s: float
    energy_wh: float
    # For how long SUMO held the car below the speed that was asked for.
    overruled_s: float


def draw_street(seed: int) -> Street:
    random, lights, at_m = np.random.default_rng(seed), [], 0
    for _ in range(random.integers(4, 9)):
        at_m += int(random.integers(200, 650))
        cycle_s = int(random.integers(60, 101))
        lights.append(Light(at_m, cycle_s, round(cycle_s * random.uniform(0.4, 0.6)), int(random.integers(cycle_s))))
    return Street(seed, at_m + int(random.integers(200, 500)), int(random.choice([50, 60])) / 3.6, tuple(lights))


def add(parent: xml.Element, tag: str, attributes: dict[str, object]) -> xml.Element:
    return xml.SubElement(parent, tag, {name: str(value) for name, value in attributes.items()})


def build_network(street: Street, folder: Path) -> Path:
    files = {
        option: xml.Element(tag) for option, tag in [("node", "nodes"), ("edge", "edges"), ("tllogic", "tlLogics")]
    }
    places_m = [0, *(light.at_m for light in street.lights), street.length_m]
    for at_m in places_m:
        kind = "priority" if at_m in (0, street.length_m) else "traffic_light"
        add(files["node"], "node", {"id": at_m, "x": at_m, "y": 0, "type": kind})
    for from_m, to_m in pairwise(places_m):
        edge = {"id": f"to{to_m}", "from": from_m, "to": to_m, "speed": street.limit_mps, "length": to_m - from_m}
        add(files["edge"], "edge", edge)
    for light in street.lights:
        offset_s = (LEAD_S + light.offset_s) % light.cycle_s
        logic = add(files["tllogic"], "tlLogic", {"id": light.at_m, "programID": 0, "offset": offset_s})
        for state, duration_s in zip("Gyr", [light.green_s, AMBER_S, light.cycle_s - light.green_s - AMBER_S]):
            add(logic, "phase", {"duration": duration_s, "state": state})
    command = [f"{sumo.SUMO_HOME}/bin/netconvert", "--xml-validation=never", "--no-internal-links", "--precision=6"]
    for option, root in files.items():
        xml.ElementTree(root).write(folder / f"{option}.xml")
        command.append(f"--{option}-files={folder / option}.xml")
    subprocess.run([*command, f"--output-file={folder / 'street.net.xml'}"], check=True, capture_output=True)
    return folder / "street.net.xml"


def build_traffic(street: Street, cars_per_hour: int, folder: Path) -> Path:
    root = xml.Element("routes")
    root.extend(xml.parse(f"{sumo.SUMO_HOME}/data/emissions/MMPEVEM/VW_ID3.xml").iter("vType"))
    habits = {"accel": ACCELERATION_MPS2, "decel": BRAKING_MPS2, "sigma": 0, "speedFactor": 1, "speedDev": 0}
    root[0].attrib |= {name: str(value) for name, value in habits.items()}
    edges = [f"to{at_m}" for at_m in [*(light.at_m for light in street.lights), street.length_m]]
    add(root, "route", {"id": "street", "edges": " ".join(edges)})
    if cars_per_hour:
        departures_s = np.cumsum(np.random.default_rng(street.seed).exponential(3600 / cars_per_hour, LEAD_S))
        for index, leaves_s in enumerate(departures_s[departures_s < LEAD_S - 5]):
            add(root, "vehicle", {"id": index, "route": "street", "depart": f"{leaves_s:.1f}", "departSpeed": "max"})
    start: dict[str, object] = {"depart": LEAD_S, "departPos": 0, "departSpeed": 0}
    car = add(root, "vehicle", {"id": "car", "type": root[0].attrib["id"], "route": "street", **start})
    add(car, "stop", {"lane": f"{edges[-1]}_0", "duration": LONGEST_S})
    xml.ElementTree(root).write(folder / "traffic.xml")
    return folder / "traffic.xml"


def drive(
    street: Street, folder: Path, steering: Steering | None = None, *, glosa: bool = False, cars_per_hour: int = 0
) -> Outcome:
    """With no `steering`, SUMO's own driver has the wheel. SUMO always brakes for a red and for the car ahead."""
    options = {
        "net-file": build_network(street, folder),
        "route-files": build_traffic(street, cars_per_hour, folder),
        "step-length": TICK_S,
        "step-method.ballistic": "true",
        "tls.yellow.min-decel": BRAKING_MPS2,
        "time-to-teleport": -1,
        "xml-validation": "never",
        "no-warnings": "true",
    }
    if glosa:
        options |= {f"device.glosa.{name}": value for name, value in (GLOSA | {"explicit": "car"}).items()}
    libsumo.start(["sumo", *(f"--{name}={value}" for name, value in options.items())])
    libsumo.simulationStep(LEAD_S + TICK_S)
    ticks, at_m, speed_mps, energy_wh, overruled_s = 0, 0.0, 0.0, 0.0, 0.0
    while at_m < street.length_m - 0.5 or speed_mps > 0.1:
        if ticks * TICK_S > LONGEST_S:
            raise RuntimeError(f"on street {street.seed} the car is stuck at {at_m:.0f} m")
        expected_mps = 0.0
        if steering:
            asked_mps = steering(ticks * TICK_S, at_m, speed_mps)
            libsumo.vehicle.setSpeed("car", asked_mps)
            expected_mps = min(asked_mps, speed_mps + ACCELERATION_MPS2 * TICK_S)
        libsumo.simulationStep()
        ticks, at_m, speed_mps = ticks + 1, libsumo.vehicle.getDistance("car"), libsumo.vehicle.getSpeed("car")
        energy_wh += TICK_S * libsumo.vehicle.getElectricityConsumption("car")
        overruled_s += TICK_S * (speed_mps < expected_mps - 0.05 and at_m < street.length_m - 5)
    libsumo.close()
    return Outcome(ticks * TICK_S, energy_wh, overruled_s)
