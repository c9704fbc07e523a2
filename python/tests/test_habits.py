"""The package as people use it: in a notebook, with the data that they have, and with mistakes."""

import contextlib
import datetime
import importlib.metadata
import pickle
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from test_package import BINARY, FLAT, PASS

import ecopace

pytestmark = pytest.mark.filterwarnings("ignore::ecopace.EcopaceWarning")


def test_a_route_is_planned_again_and_again_without_its_file(tmp_path):
    path = shutil.copy(PASS, tmp_path / "pass.gpx")
    options = {"step_m": 10, "speed_limit_kmh": 70}
    changes = [{}, {"vehicle": "kia-ev6-2022"}, {"speed_limit_kmh": "30mph", "reverse": True}]
    expected = [ecopace.plan(path, lambda_=1e-4, **options | change).energy_kwh for change in changes]
    road = ecopace.route(path, **options)
    path.unlink()
    assert [ecopace.plan(road, lambda_=1e-4, **change).energy_kwh for change in changes] == expected
    assert ecopace.route(road, to_km=2).distance_m == pytest.approx(2000)
    with pytest.raises(ecopace.EcopaceError, match="`map`.*read it again"):
        ecopace.plan(road, map="other.osm")


def test_the_rest_of_a_plan_keeps_its_arrival():
    plan = ecopace.plan(FLAT, speed_limit_kmh=100, arrive_in_s=datetime.timedelta(minutes=10))
    rest = plan.replan(at_m=4000, speed_kmh=0, elapsed_s=300, signals=[(7, 200, 100, 400)])
    assert (rest.distance_m, rest.time_s) == pytest.approx((6000, 300), rel=1e-4)
    assert rest.crossings[0]["green_from_s"] == pytest.approx(100) and rest.crossings[0]["time_s"] > 100
    assert rest.replan(at_m=1000, speed_kmh=50, elapsed_s=290).findings[-1]["kind"] == "arrives_late"


def test_results_write_the_commands_files(tmp_path):
    flags = ["--step=10", "--speed-limit=80km/h", "--units=imperial", "--out", tmp_path / "theirs"]
    for command in (["plan", "--lambda=1e-4"], ["pareto", "--points=8"], ["route"]):
        subprocess.run([BINARY, *command, PASS, *flags], capture_output=True, check=True)
    road = ecopace.route(PASS, step_m=10, speed_limit_kmh=80)
    road.write(tmp_path / "ours")
    ecopace.plan(road, lambda_=1e-4).write(tmp_path / "ours", units="imperial")
    ecopace.pareto(road, points=8).write(tmp_path / "ours", units="imperial")
    ours, theirs = ({path.name: path for path in (tmp_path / side).iterdir()} for side in ("ours", "theirs"))
    assert ours.keys() == {name for name in theirs if not name.endswith((".png", ".svg", ".parquet"))}
    for name in ("plan.gpx", "plan.geojson", "profile.csv", "cues.csv", "road.csv"):
        assert ours[name].read_bytes() == theirs[name].read_bytes(), name
    for name in ("plan.html", "pareto.html"):
        assert ours[name].read_text().split("<script")[1] == theirs[name].read_text().split("<script")[1]
    pd.testing.assert_frame_equal(pd.read_csv(ours["pareto.csv"]), pd.read_csv(theirs["pareto.csv"]))


def test_a_notebook_gets_a_summary_and_a_figure(tmp_path):
    path = tmp_path / "<b>&.csv"
    path.write_text("distance_m,elevation_m\n0,5\n3000,5\n")
    plan = ecopace.plan(path, lambda_=1e-4)
    log = {"time_s": np.arange(100.0), "speed_mps": np.full(100, 10.0)}
    copied = pickle.loads(pickle.dumps(plan))
    for result in (plan, copied, ecopace.pareto(path, points=6), ecopace.route(path), ecopace.replay(log)):
        shown = ElementTree.fromstring(result._repr_html_())
        assert shown.find("table/tr") is not None and "L" in shown.findall("svg/path")[-1].get("d")
    assert "<b>&" in ElementTree.fromstring(plan._repr_html_()).find("p/b").text
    assert copied.energy_kwh == plan.energy_kwh
    with pytest.raises(ecopace.EcopaceError, match="pickled"):
        copied.page()


def test_own_lambdas_and_the_version():
    front = ecopace.pareto(FLAT, lambdas=np.array([1e-3, 0]))
    assert list(front.points["lambda"]) == [0, 1e-3]
    assert front.points["time_s"][1] == pytest.approx(ecopace.plan(FLAT, lambda_=1e-3).time_s)
    assert ecopace.__version__ == importlib.metadata.version("ecopace")


def test_arrays_zones_and_frames_are_taken():
    # A degree of longitude on the equator is 111,319.49 m.
    points = np.column_stack([np.zeros(51), np.linspace(0, 0.01, 51), np.linspace(100, 120, 51)])
    for given in (points, points.tolist()):
        road = ecopace.route(given, clean=False)
        assert (road.distance_m, road.climb_m) == pytest.approx((1113.195, 20), rel=1e-5)
    # The clocks go forward during this drive.
    times = pd.date_range("2026-03-29 00:59", periods=121, freq="s", tz="UTC").tz_convert("Europe/Berlin")
    assert ecopace.replay(pd.DataFrame({"time": times, "speed_mps": 10.0})).distance_m == pytest.approx(1200)
    assert "leaving at 01:59" in ecopace.plan(FLAT, depart=times[0]).text()
    chargers = pd.DataFrame({"name": ["a", "b"], "at_km": [2, 6], "power_kw": [50, 150], "wait_s": [60, None]})
    with pytest.warns(ecopace.EcopaceWarning, match="not used: name"):
        found = ecopace.route(FLAT, battery_kwh=40, chargers=chargers).chargers
    assert [(own["at_km"], own["power_kw"], own["wait_s"]) for own in found] == [(2, 50, 60), (6, 150, 0)]


BAD = [None, -1, 10**400, "x", "\ud800", b"x", 1j, [], [[]], [1, "x"], [[1], [1, 2]], {}, {1: 2}, {(1,): [2]}, {1, 2}]
BAD += [object(), len, np.zeros((2, 2, 2)), np.array(1.0), np.zeros((0, 3)), pd.DataFrame(), pd.Series([1.0]), pd.NaT]


@pytest.mark.parametrize("bad", BAD, ids=lambda bad: type(bad).__name__)
def test_no_bad_input_escapes_as_another_error(bad, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    short = {"distance_m": [0, 200], "elevation_m": [0, 0]}
    plan, state = ecopace.plan(short), {"at_m": 50, "speed_kmh": 10, "elapsed_s": 9}
    for function in (ecopace.plan, ecopace.pareto, ecopace.route, ecopace.solve, ecopace.replay, ecopace.calibrate):
        with pytest.raises(ecopace.EcopaceError):
            function(bad)
    keywords = [*ecopace.TripOptions.__annotations__, "lambda_", "arrive_in_s", "solver"]
    calls = [(ecopace.plan, [short], {key: bad}) for key in keywords]
    calls += [(ecopace.plan, [short | {"elevation_m": bad}], {})]
    calls += [(ecopace.pareto, [short], {key: bad}) for key in ("points", "lambdas")]
    calls += [(ecopace.replay, [short], {key: bad}) for key in ("columns", "drawn")]
    calls += [(plan.replan, [], state | {key: bad}) for key in (*state, "signals", "limits", "charge_percent")]
    calls += [(function, [bad], {}) for function in (ecopace.vehicle, ecopace.vehicles, plan.write, plan.text)]
    for function, arguments, options in calls:
        # Some of these values are good for some options.
        with contextlib.suppress(ecopace.EcopaceError):
            function(*arguments, **options)
