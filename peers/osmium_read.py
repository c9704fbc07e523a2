"""Times `ecopace route --map` beside pyosmium reading the same extract, which is generated unless one is given."""

import argparse
import os
import subprocess
import tempfile
import time
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import osmium

NODES_PER_BLOCK = 8000
NODES_PER_WAY = 10
# Each block of nodes is a strip from west to east, and the strips lie side by side over 4° by 6°.
SOUTH_WEST = (47.0, 8.0)
STRIPS_PER_ROW = 60
STRINGS = [b"", b"highway", b"residential", b"building", b"yes", b"primary", b"traffic_signals", b"traffic_calming"]
STRINGS += [b"amenity", b"charging_station", b"socket:type2_combo:output", b"150 kW"]
# The tags of some nodes of each strip: a light and a hump on its road, and a station beside it.
NODE_TAGS = {20: [1, 6], 60: [7, 4], NODES_PER_BLOCK - 1: [8, 9, 10, 11]}


def varints(values: Any) -> bytes:
    groups = np.asarray(values, np.uint64)[:, None] >> (7 * np.arange(6, dtype=np.uint64))
    cells = (groups & np.uint64(127)).astype(np.uint8) | (128 * (groups > 127)).astype(np.uint8)
    return bytes(cells[(groups > 0) | (np.arange(6) == 0)].tobytes())


def deltas(values: Any) -> bytes:
    steps = np.diff(np.asarray(values, np.int64), prepend=0)
    return varints((steps << 1) ^ (steps >> 63))


def varint(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)


def field(number: int, body: bytes) -> bytes:
    return bytes([number << 3 | 2]) + varint(len(body)) + body


def block(kind: bytes, body: bytes) -> bytes:
    blob = b"\x10" + varint(len(body)) + field(3, zlib.compress(body, 1))
    header = field(1, kind) + b"\x18" + varint(len(blob))
    return len(header).to_bytes(4, "big") + header + blob


def data(group: bytes) -> bytes:
    return block(b"OSMData", field(1, b"".join(field(1, text) for text in STRINGS)) + field(2, group))


def generate(path: Path, megabytes: int) -> None:
    """Like a real extract, it is mostly buildings. A straight road runs along the south of each strip."""
    random, strips = np.random.default_rng(1), 0
    node_tags = bytes(index for node in range(NODES_PER_BLOCK) for index in [*NODE_TAGS.get(node, []), 0])
    with path.open("wb") as file:
        file.write(block(b"OSMHeader", field(4, b"OsmSchema-V0.6") + field(4, b"DenseNodes")))
        while file.tell() < 0.88e6 * megabytes:
            row, column = divmod(strips, STRIPS_PER_ROW)
            north = np.repeat(random.uniform(0.001, 0.019, NODES_PER_BLOCK // NODES_PER_WAY), NODES_PER_WAY)
            east = np.repeat(random.uniform(0, 0.099, NODES_PER_BLOCK // NODES_PER_WAY), NODES_PER_WAY)
            north, east = (values + random.uniform(0, 5e-4, NODES_PER_BLOCK) for values in (north, east))
            north[:100], east[:100] = 0, np.linspace(0, 0.099, 100)
            north[-1], east[-1] = 3e-4, 0.04
            lat, lon = SOUTH_WEST[0] + 0.02 * row + north, SOUTH_WEST[1] + 0.1 * column + east
            ids = deltas(1 + strips * NODES_PER_BLOCK + np.arange(NODES_PER_BLOCK))
            places = field(8, deltas(1e7 * lat)) + field(9, deltas(1e7 * lon))
            file.write(data(field(2, field(1, ids) + places + field(10, node_tags))))
            strips += 1
        for strip in range(strips):
            first, ways = 1 + strip * NODES_PER_BLOCK, []
            onward = [first + NODES_PER_BLOCK] if (strip + 1) % STRIPS_PER_ROW else []
            lines = [(first, (1, 5), deltas([*range(first, first + 100), *onward]))]
            for node in range(first + 100, first + NODES_PER_BLOCK, NODES_PER_WAY):
                tag = (1, 2) if node % 70 == 1 else (3, 4)
                lines.append((node, tag, varint(2 * node) + b"\x02" * (NODES_PER_WAY - 1)))
            for way, (key, value), nodes in lines:
                ways.append(field(3, b"\x08" + varint(way) + bytes([18, 1, key, 26, 1, value]) + field(8, nodes)))
            file.write(data(b"".join(ways)))


def read_with_pyosmium(path: Path) -> int:
    """The roads with the places of their nodes. The filter runs in C++, so Python sees only the roads."""
    reader = osmium.FileProcessor(path).with_locations().with_filter(osmium.filter.KeyFilter("highway"))
    return sum(1 for _ in reader)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ecopace", default="ecopace", help="the command to compare with")
    parser.add_argument("--megabytes", type=int, default=500, help="the size of the generated extract")
    parser.add_argument("--given", type=Path, nargs=2, metavar=("MAP", "ROUTE"), help="your own extract and route")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        extract, route = options.given or (Path(folder, "map.osm.pbf"), Path(folder, "route.csv"))
        if not options.given:
            generate(extract, options.megabytes)
            route.write_text("lat,lon\n" + "".join(f"47.2,{lon:.4f}\n" for lon in np.arange(8.05, 13.9, 0.001)))
        started = time.perf_counter()
        process = subprocess.Popen([options.ecopace, "route", route, "--map", extract, "--step=5"])
        _, status, usage = os.wait4(process.pid, 0)
        ours_s, started = time.perf_counter() - started, time.perf_counter()
        if status:
            raise SystemExit("ecopace failed")
        roads = read_with_pyosmium(extract)
        theirs_s = time.perf_counter() - started
        print(f"{extract.stat().st_size / 1e6:.0f} MB, with {roads} roads: pyosmium reads it in {theirs_s:.2f} s")
        print(
            f"ecopace reads and matches in {ours_s:.2f} s and {usage.ru_maxrss / 1e3:.0f} MB: {theirs_s / ours_s:.1f}×"
        )


if __name__ == "__main__":
    main()
