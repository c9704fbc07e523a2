"""The package of release e38d288: its names, keywords and attributes, which release-e38d288.json lists."""

import inspect
import json
from pathlib import Path

import pytest

import ecopace
from ecopace import _options

RELEASED = json.loads(Path(__file__).with_name("release-e38d288.json").read_text())
INPUTS = Path(__file__).parents[2] / "tests/data/format-1-e38d288/inputs"
FLAT = {"distance_km": [0, 2], "elevation_m": [5, 5]}
pytestmark = pytest.mark.filterwarnings("ignore::ecopace.EcopaceWarning")


def test_every_name_and_keyword_is_still_offered():
    assert set(RELEASED["names"]) <= set(ecopace.__all__)
    for function, parameters in RELEASED["parameters"].items():
        offered = inspect.signature(getattr(ecopace, function)).parameters
        assert next(iter(offered)) == parameters[0] and set(parameters) <= set(offered), function
    assert set(RELEASED["options"]) <= set(_options.TripOptions.__annotations__)
    assert issubclass(ecopace.NoPlanError, ecopace.EcopaceError) and issubclass(ecopace.EcopaceError, ValueError)


def test_every_option_is_still_taken():
    assert ecopace.plan(FLAT, lambda_=0, **RELEASED["options"]).distance_m == 1000


def test_every_result_keeps_its_attributes():
    results = [
        ecopace.plan(FLAT, extra_time_percent=5),
        ecopace.pareto(FLAT, points=4),
        ecopace.route(FLAT),
        ecopace.solve(INPUTS / "problem.json"),
        ecopace.replay(INPUTS / "log.csv", vehicle=INPUTS / "fitted.yaml"),
        ecopace.calibrate(INPUTS / "log.csv", vehicle="bmw-i3-2014"),
    ]
    for result in results:
        assert set(RELEASED["attributes"][type(result).__name__]) <= set(vars(result))
        assert all(isinstance(notice, str) for notice in result.notices)
