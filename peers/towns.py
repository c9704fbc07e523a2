"""Measures how well ecopace tells town from country, on OpenStreetMap extracts whose tagged limits it hides.

Each road with a tagged limit is driven, with the roads that continue it. Two shares of the length come out: of what is
signed at the town limit, how much is taken to be in town, and of what is signed above it, how much is not.
"""

import argparse
import csv
import math
import subprocess
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import osmium

# The limits of a town, by whether they are in miles. These hold for the places that the docs report on.
TOWN_KMH = {False: (50.0,), True: (25 * 1.609344, 35 * 1.609344)}
ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "living_street")
STEP_M = 10
Point = tuple[float, float]


@dataclass
class Way:
    tags: dict[str, str]
    points: list[Point]


def read_and_hide(extract: Path, hidden: Path) -> list[Way]:
    ways = []
    with osmium.SimpleWriter(hidden, overwrite=True) as writer:
        for element in osmium.FileProcessor(extract).with_locations():
            if isinstance(element, osmium.osm.Way):
                tags = dict(element.tags)
                points = [(node.lat, node.lon) for node in element.nodes if node.location.valid()]
                if tags.get("highway", "").removesuffix("_link") in ROADS and len(points) > 1:
                    ways.append(Way(tags, points[::-1] if tags.get("oneway") == "-1" else points))
                writer.add(element.replace(tags={key: value for key, value in tags.items() if "maxspeed" not in key}))
            else:
                writer.add(element)
    return ways


def offset_m(start: Point, end: Point) -> complex:
    return 111_200 * complex((end[1] - start[1]) * math.cos(math.radians(start[0])), end[0] - start[0])


def strokes(ways: list[Way]) -> list[list[Way]]:
    """Ways joined end to end where they run straight on, each in a direction that may be driven."""
    onward: dict[tuple[Point, bool], list[tuple[int, Way]]] = defaultdict(list)
    for index, way in enumerate(ways):
        is_one_way = way.tags.get("oneway", "no") != "no" or way.tags["highway"] == "motorway" or "junction" in way.tags
        for own in [way] if is_one_way else [way, Way(way.tags, way.points[::-1])]:
            onward[own.points[0], True].append((index, own))
            onward[own.points[-1], False].append((index, own))
    used: set[int] = set()

    def straightness(before: Way, after: Way) -> float:
        turn = offset_m(*after.points[:2]) * offset_m(*before.points[-2:]).conjugate()
        return turn.real / (abs(turn) or 1)

    def beyond(way: Way, is_ahead: bool) -> list[Way]:
        found: list[Way] = []
        while True:
            free = [own for own in onward[way.points[-1 if is_ahead else 0], is_ahead] if own[0] not in used]
            ranked = [(straightness(*((way, own) if is_ahead else (own, way))), index, own) for index, own in free]
            if not ranked or max(ranked)[0] < 0.5:
                return found
            _, index, way = max(ranked)
            used.add(index)
            found.append(way)

    def stroke(index: int) -> list[Way]:
        used.add(index)
        return [*beyond(ways[index], False)[::-1], ways[index], *beyond(ways[index], True)]

    return [stroke(index) for index, way in enumerate(ways) if "maxspeed" in way.tags and index not in used]


def signed_kmh(way: Way) -> float | None:
    value = way.tags.get("maxspeed", "")
    number = "999" if value == "none" else value.removesuffix(" mph")
    return float(number) * (1.609344 if value.endswith("mph") else 1) if number.isdigit() else None


def measure(ecopace: str, extract: Path, folder: Path) -> dict[tuple[bool, bool], float]:
    """Metres, by whether they are signed at the town limit, and whether they are taken to be in town."""
    hidden, route = folder / "hidden.osm.pbf", folder / "route.csv"
    lengths_m: dict[tuple[bool, bool], float] = defaultdict(float)
    for stroke in strokes(read_and_hide(extract, hidden)):
        legs = [(way, *ends) for way in stroke for ends in zip(way.points, way.points[1:], strict=False)]
        points = [legs[0][1], *(end for _, _, end in legs)]
        route.write_text("lat,lon\n" + "".join(f"{lat},{lon}\n" for lat, lon in points))
        command = [ecopace, "route", str(route), f"--map={hidden}", f"--step={STEP_M}", f"--out={folder}/out"]
        run = subprocess.run(command, check=False, capture_output=True, text=True)
        if run.returncode:
            print(f"{extract.name}: left out a road at {points[0]}: {run.stderr.strip()}")
            continue
        with (folder / "out" / "road.csv").open(newline="") as file:
            posted_kmh = [float(row["posted_kmh"] or "inf") for row in csv.DictReader(file)]
        whole_m, at_m = sum(abs(offset_m(start, end)) for _, start, end in legs), 0.0
        for way, start, end in legs:
            length_m, kmh = abs(offset_m(start, end)), signed_kmh(way)
            town_kmh = TOWN_KMH[way.tags.get("maxspeed", "").endswith("mph")]
            if kmh is not None and (kmh in town_kmh or kmh > max(town_kmh)):
                count = math.ceil(length_m / STEP_M) or 1
                for sample in range(count):
                    node = round((at_m + length_m * (sample + 0.5) / count) / whole_m * (len(posted_kmh) - 1))
                    lengths_m[kmh in town_kmh, posted_kmh[node] <= max(town_kmh) + 0.1] += length_m / count
            at_m += length_m
    return lengths_m


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extracts", type=Path, nargs="+")
    parser.add_argument("--ecopace", default="ecopace", help="the command to measure")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        results = {extract.name: measure(options.ecopace, extract, Path(folder)) for extract in options.extracts}
    keys = [(is_town, is_taken) for is_town in (True, False) for is_taken in (True, False)]
    results["all"] = {key: sum(own[key] for own in results.values()) for key in keys}
    print(f"{'':26}{'town, and taken so':>22}{'above, and not town':>22}")
    for name, lengths_m in results.items():
        cells = []
        for is_town in (True, False):
            whole_m = lengths_m[is_town, True] + lengths_m[is_town, False]
            cells.append(f"{100 * lengths_m[is_town, is_town] / (whole_m or math.nan):.0f} % of {whole_m / 1e3:.0f} km")
        print(f"{name:26}{cells[0]:>22}{cells[1]:>22}")


if __name__ == "__main__":
    main()
