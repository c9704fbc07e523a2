"""Holds the diesel lorry against VECTO: its fuel on VECTO's own runs, and its savings on VECTO's maps.

It is checked with the catalogue's engine, and with the one that ecopace fits to those maps by itself.
"""

import argparse
import json
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import vecto_maps
from command import ecopace
from vecto_maps import Maps

MOST_FUEL_PERCENT = 3.0
# A saving is confirmed within so many points of that on the maps, or within this share of it.
MOST_POINTS, MOST_SHARE = 0.7, 0.15
MASSES_KG = [14_600.0, 27_500.0, 40_000.0]
DRIVERS = ["steady", "careful"]


def engines(folder: Path) -> dict[str, dict[str, Any]]:
    from_maps = {
        "engine_map": str(folder / vecto_maps.FUEL_MAP),
        "full_load": str(folder / vecto_maps.FULL_LOAD),
        "gears": vecto_maps.GEARS,
        "final_drive": vecto_maps.FINAL_DRIVE,
        "wheel_radius_m": vecto_maps.WHEEL_RADIUS_M,
    }
    return {"the catalogue's engine": {"max_power_w": 322e3}, "from its datasheet": from_maps}


def write_lorry(path: Path, engine: dict[str, Any], mass_kg: float) -> Path:
    body = {
        "base": "generic-diesel-lorry-2024",
        "mass_kg": mass_kg,
        "rolling": vecto_maps.ROLLING,
        "drag_kg_per_m": 1.2 * vecto_maps.DRAG_AREA_M2,
        "rotating_mass_kg": vecto_maps.ROTATING_KG,
    }
    path.write_text(json.dumps(body | engine))
    return path


def check_run(binary: str, run: Path, engine: dict[str, Any], scratch: Path) -> bool:
    mass_kg = float(re.findall(r"(\d+)kg", run.name)[0])
    lorry = write_lorry(scratch / "lorry.yaml", engine, mass_kg)
    drive = ecopace(binary, "replay", run, "--vehicle", lorry)["drives"][0]
    percent = 100 * (drive["energy_kwh"] / drive["measured_energy_kwh"] - 1)
    agrees = bool(abs(percent) <= MOST_FUEL_PERCENT)
    print(f"  {run.name:32} fuel {percent:+.1f} %{'' if agrees else ' !'}", flush=True)
    return agrees


def check_mission(binary: str, mission: Path, lorry: Path, mass_kg: float, maps: Maps) -> bool:
    out = lorry.parent / "plan"
    plan = ecopace(binary, "plan", mission, "--vehicle", lorry, "--baseline-cycles", "--out", out)
    plan_kwh = maps.cycle_kwh(out / "fastsim.csv", mass_kg)
    row, is_confirmed = f"  {mission.name:22}{mass_kg / 1000:5.1f} t", True
    for driver in DRIVERS:
        ours = plan[f"{driver}_driver"]["saving_percent"]
        theirs = 100 * (1 - plan_kwh / maps.cycle_kwh(out / f"{driver}-fastsim.csv", mass_kg))
        agrees = abs(ours - theirs) <= max(MOST_POINTS, MOST_SHARE * abs(theirs))
        row += f"   {driver} {ours:5.1f}, on the maps {theirs:5.1f}{' ' if agrees else '!'}"
        is_confirmed &= agrees
    print(row, plan["status"], flush=True)
    return is_confirmed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with the lorry's maps, its runs as *kg.vmod, and missions as .vdri")
    parser.add_argument("--ecopace", default="ecopace", help="the command to measure")
    options = parser.parse_args()
    runs, missions = (sorted(options.folder.rglob(pattern)) for pattern in ("*kg.vmod*", "*.vdri*"))
    fuel_map = next(options.folder.resolve().rglob(vecto_maps.FUEL_MAP), None)
    if not (fuel_map and runs and missions):
        sys.exit(f"{options.folder} lacks {vecto_maps.FUEL_MAP}, runs or missions")
    maps, confirmed = Maps(fuel_map.parent), []
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for title, engine in engines(fuel_map.parent).items():
            print(title)
            confirmed += [check_run(options.ecopace, run, engine, scratch) for run in runs]
            for mission in missions:
                for mass_kg in MASSES_KG:
                    lorry = write_lorry(scratch / "lorry.yaml", engine, mass_kg)
                    confirmed.append(check_mission(options.ecopace, mission, lorry, mass_kg, maps))
    return int(not all(confirmed))


if __name__ == "__main__":
    sys.exit(main())
