"""The package against the command, which ECOPACE names, and against closed forms."""

import datetime
import json
import os
import subprocess
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ecopace

ROOT = Path(__file__).parents[2]
BINARY = os.environ.get("ECOPACE", ROOT / "target/debug/ecopace")
PASS = ROOT / "routes/pordoi.gpx"
FLAT = {"distance_km": [0, 10], "elevation_m": [5, 5]}
pytestmark = pytest.mark.filterwarnings("ignore::ecopace.EcopaceWarning")


def command(*arguments):
    return json.loads(subprocess.run([BINARY, *arguments, "--json"], capture_output=True, check=True).stdout)


def assert_same_table(ours, path):
    theirs = pd.read_csv(path)
    assert set(ours) == set(theirs)
    for name, values in pd.DataFrame(ours).items():
        if values.dtype == float:
            np.testing.assert_allclose(values, theirs[name], atol=1e-3, err_msg=name)
        else:
            assert list(values) == list(theirs[name].astype(object).where(theirs[name].notna(), ""))


def test_a_plan_has_the_commands_numbers_and_columns(tmp_path):
    options = {"vehicle": "bmw-i3-2014", "step_m": 5, "temperature_c": 0, "start_charge_percent": 15}
    plan = ecopace.plan(PASS, lambda_=1e-4, stops=[(3, 20)], chargers=np.array([[2, 50, 60]]), **options)
    flags = (
        "--vehicle bmw-i3-2014 --step 5 --temperature 0 --start-charge 15 --lambda 1e-4 --stop 3:20 --charger 2:50:60"
    )
    theirs = command("plan", PASS, *flags.split(), "--out", tmp_path)
    for key in theirs.keys() - {"solve_seconds", "notices"}:
        assert plan.summary[key] == theirs[key], key
    assert len(plan.charging_stops) == 1
    assert_same_table(plan.profile, tmp_path / "profile.csv")
    assert set(vars(plan)) - {"lambda", "summary", "notices"} == set(ecopace.Plan.__annotations__)


def test_the_defaults_are_the_commands():
    assert ecopace.plan(PASS, step_m=10).energy_kwh == command("plan", PASS, "--step=10")["energy_kwh"]
    assert ecopace.plan(PASS, step_m=10, solver="dp").vehicle == "fiat-500e"
    on_time = ecopace.plan(PASS, step_m=10, depart=datetime.datetime(2027, 5, 1, 8), arrive_at=datetime.time(8, 35))
    assert on_time.time_s == pytest.approx(35 * 60)


def test_a_road_and_a_front_are_the_commands(tmp_path):
    road = ecopace.route(PASS, step_m=10, reverse=True)
    assert road.climb_m == command("route", PASS, "--step=10", "--reverse", "--out", tmp_path)["climb_m"]
    assert_same_table(road.road, tmp_path / "road.csv")
    theirs = command("pareto", PASS, "--step=10", "--points=6")["points"]
    assert list(ecopace.pareto(PASS, step_m=10, points=6).points["time_s"]) == [point["time_s"] for point in theirs]


def test_arrays_give_the_closed_form():
    car = ecopace.vehicle("fiat-500e") | {"drag_kg_per_m": 1.0}
    plan = ecopace.plan(pd.DataFrame(FLAT), vehicle=car, style="road", lambda_=1e-3)
    assert np.interp(5000, plan.profile["distance_m"], plan.profile["speed_mps"]) == pytest.approx(10)
    keys = ("mass_kg", "max_power_w", "drag_kg_per_m", "rolling", "regen", "friction")
    problem = {"step_m": 10, "lambda": 1e-3, "w_start": 50, "w_end": 50, "vehicle": {key: car[key] for key in keys}}
    solution = ecopace.solve(problem | {"slope_rad": np.zeros(100), "w_max": np.full(101, 500.0)})
    np.testing.assert_allclose(solution.w, 50)
    log = pd.DataFrame({"time": pd.date_range("2026-05-01", periods=101, freq="s"), "speed_mps": 10.0})
    assert ecopace.replay(log, vehicle=car).energy_kwh == pytest.approx(1000 * (50 + 1365 * 9.81 * 0.007) / 3.6e6)


def test_a_calibrated_vehicle_is_taken_as_it_is():
    seconds = np.arange(900.0)
    log = {"time_s": seconds, "speed_mps": 15 + 8 * np.sin(seconds / 15)}
    truth = ecopace.replay(log, vehicle="nissan-leaf-2022", payload_kg=200)
    power_kw = np.interp(seconds, truth.trace["time_s"] - 0.5, truth.trace["model_power_kw"])
    fit = ecopace.calibrate([log | {"battery_power_kw": power_kw}], vehicle="nissan-leaf-2022")
    assert ecopace.replay(log, vehicle=fit.vehicle).energy_kwh == pytest.approx(truth.energy_kwh, rel=0.01)
    assert "mass_kg" in fit.yaml and len(ecopace.vehicles("lorry")) == 3


def test_errors_are_exceptions_and_notices_are_warnings():
    with pytest.raises(ecopace.NoPlanError, match="arrive_in_s"):
        ecopace.plan(FLAT, arrive_in_s=5)
    with pytest.raises(ecopace.EcopaceError, match="did you mean `payload_kg`"):
        ecopace.plan(FLAT, payload=5)
    with pytest.raises(ecopace.EcopaceError, match="missing.gpx"):
        ecopace.route("missing.gpx")
    with pytest.raises(ecopace.EcopaceError, match="step_m"):
        ecopace.replay(FLAT, step_m=5)
    with pytest.warns(ecopace.EcopaceWarning, match="no speed limit"):
        ecopace.plan(FLAT, lambda_=0)


def test_each_iteration_is_logged_only_on_request(caplog):
    ecopace.plan(FLAT, step_m=10)
    assert not caplog.records
    with caplog.at_level("DEBUG", logger="ecopace"):
        plan = ecopace.plan(FLAT, step_m=10)
    assert 5 < plan.iterations == sum(line.startswith("iteration") for line in caplog.messages)


def test_other_threads_run_during_a_call(tmp_path):
    # The call waits on a pipe that only another thread can fill.
    os.mkfifo(tmp_path / "road.csv")
    writer = threading.Timer(0.2, (tmp_path / "road.csv").write_text, ["distance_m,elevation_m\n0,1\n500,1\n"])
    writer.start()
    assert ecopace.route(tmp_path / "road.csv").distance_m == 500


def test_a_plan_scores_nothing_above_itself_and_gives_its_problem():
    road = ecopace.route({"distance_m": [0, 1500], "elevation_m": [0, 30]}, speed_limit_kmh=70)
    plan = ecopace.plan(road, lambda_=2e-4)
    own = ecopace.evaluate(road, plan.profile, lambda_=2e-4)
    assert (own.excess_percent, own.breaches) == (0, []) and own.energy_kwh == pytest.approx(plan.energy_kwh)
    fast = ecopace.evaluate(road, {"distance_m": [0, 1500], "speed_kmh": [60, 60]}, limits=[(0.5, 0.6, 40)])
    assert [(breach["limit"], round(breach["excess"])) for breach in fast.breaches] == [("speed_limit", 20)]
    assert np.sqrt(2 * ecopace.solve(plan.problem()).w) == pytest.approx(plan.profile["speed_mps"], abs=1e-2)


def test_a_study_gives_a_typed_table_and_results_draw_themselves(tmp_path):
    (tmp_path / "level.csv").write_text("distance_m,elevation_m\n0,0\n1500,0\n")
    keys = {"routes": [tmp_path / "level.csv"], "speed_limit_kmh": 70, "sweep": {"style": ["calm", "road"]}}
    study = ecopace.run(keys | {"draws": 3, "sample": {"payload_kg": {"uniform": [0, 300]}}})
    assert list(study.plans["style"]) == 3 * ["calm"] + 3 * ["road"]
    assert study.plans["mass_kg"] - study.plans["payload_kg"] == pytest.approx(6 * [1365])
    assert "payload_kg.pdf" in [path.name for path in study.draw(tmp_path / "study", width_mm=85)]
    (figure,) = ecopace.plan(tmp_path / "level.csv", speed_limit_kmh=70).draw(tmp_path, format="svg", width_mm=85)
    assert figure.read_text().startswith('<svg width="85.00mm"')
    with pytest.raises(ecopace.EcopaceError, match="vehicle.regen"):
        ecopace.run(keys | {"sweep": {"regen": [0.5]}})
