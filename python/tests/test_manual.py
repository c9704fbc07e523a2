"""Runs the examples of the README and the manual, page by page, and holds the output that they show to be true."""

import math
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from test_package import BINARY, PASS, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
INPUTS = ROOT / "tests/data/format-1-e38d288/inputs"
# CI does the first three itself, on the way here. The last needs a cluster.
RUN_ELSEWHERE = ("cargo install", "cargo test", "pip install", "make slurm")


def blocks(page):
    """The language and the text of each. A heading comes as two empty strings, since what follows it is no command's output."""
    return re.findall(r"^```(\w+)\n(.*?)^```$|^## ", page.read_text(), re.MULTILINE | re.DOTALL)


def write_map(path):
    """The pass as one road. A map is known by its contents, so XML can stand in for any form."""
    points = re.findall(r'lat="([\d.]+)" lon="([\d.]+)"', PASS.read_text())
    nodes = "".join(f'<node id="{id}" lat="{lat}" lon="{lon}"/>' for id, (lat, lon) in enumerate(points, 1))
    way = "".join(f'<nd ref="{id + 1}"/>' for id in range(len(points))) + '<tag k="highway" v="primary"/>'
    path.write_text(f'<osm version="0.6">{nodes}<way id="1">{way}</way></osm>')


def write_fuel_map(path):
    def grams_per_h(rpm, nm):
        return (rpm * math.pi / 30 * (nm + 150) / 0.47 + 2e-3 * nm**2) / 42.7e3 * 3600

    rows = [f"{rpm},{nm},{grams_per_h(rpm, nm)}\n" for rpm in range(600, 2001, 200) for nm in range(0, 2101, 300)]
    path.write_text("speed_rpm,torque_nm,fuel_g_per_h\n" + "".join(rows))


@pytest.fixture
def checkout(tmp_path):
    """What a checkout has, and stand-ins for the files that a reader brings."""
    for folder in ("routes", "experiments"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copytree(ROOT / "results/range", tmp_path / "results/range", ignore=shutil.ignore_patterns("jobs"))
    for folder in ("bin", "logs", "tiles"):
        (tmp_path / folder).mkdir()
    (tmp_path / "bin/ecopace").symlink_to(BINARY)
    shutil.copy(PASS, tmp_path / "trip.gpx")
    for name in ("log.csv", "logs/monday.csv"):
        shutil.copy(INPUTS / "log.csv", tmp_path / name)
    cars = (INPUTS / "list.csv").read_text().splitlines(keepends=True)
    named = [
        row.replace("Acme,Spark,A1,0", car) for car in ("Polestar,2,P2,0", "Toyota,Camry,18-AV3A,1") for row in cars[1:]
    ]
    (tmp_path / "list.xlsx").write_text("".join(cars[:1] + named))
    np.full((1201, 1201), 1800, ">i2").tofile(tmp_path / "tiles/N46E011.hgt")
    write_map(tmp_path / "region.osm.pbf")
    write_fuel_map(tmp_path / "fuel-map.csv")
    return tmp_path


def run(folder, *command):
    path = f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, f"{command[-1]}\n{done.stderr}"
    return done.stdout + done.stderr


def command_for(folder, language, text):
    """Saves a file that a page shows. One whose first line names it is used by the page, and any other is tried here."""
    if named := re.match(r"# (\S+\.yaml)\n", text):
        (folder / named[1]).write_text(text)
        return "true"
    name = "trip.yaml" if language == "yaml" else f"shown.{language}"
    (folder / name).write_text(text if language != "yaml" or text.startswith("format") else f"format: 1\n{text}")
    if language == "yaml" and "\nkind:" in text:
        return "ecopace run trip.yaml && rm trip.yaml"
    if language == "yaml" and "\nbase:" in text:
        return "ecopace vehicles trip.yaml && rm trip.yaml"
    if language == "yaml":
        return "ecopace plan trip.gpx && rm trip.yaml"
    return f"ecopace solve {name}" if "slope_rad" in text else "true"


@pytest.mark.parametrize("page", [page for page in PAGES if "```" in page.read_text()], ids=lambda page: page.name)
def test_the_examples_run_and_print_what_is_shown(page, checkout):
    printed = None
    for language, text in blocks(page):
        if language == "sh":
            lines = [line for line in text.splitlines() if not line.startswith(RUN_ELSEWHERE)]
            script = "\n".join(lines).replace("cargo run --release --", "ecopace")
            printed = run(checkout, "bash", "-euc", script)
            continue
        if language == "text" and printed:
            said = [line.split() for line in printed.splitlines()]
            assert [line for line in text.splitlines() if line.split() not in [*said, ["…"]]] == [], printed
        elif language in ("yaml", "json"):
            run(checkout, "bash", "-euc", command_for(checkout, language, text))
        printed = None
    run(checkout, sys.executable, "-c", "".join(text for language, text in blocks(page) if language == "python"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", own.lower()).replace(" ", "-") for own in headings], (
                target,
                anchor,
            )
