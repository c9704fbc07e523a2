"""Plans the speed along a road for the best trade between travel time and energy.

    plan = ecopace.plan("pass.gpx", vehicle="tesla-model-3-2022", extra_time_percent=5)
    plan.energy_kwh, plan.profile["speed_mps"]

A route or a log is a path, or columns that are named as in a CSV file. Other threads run while a call works.
"""

import difflib
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time, timedelta
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Unpack

from . import _inputs, _native
from ._answers import call, summary_of, unpacked, warn
from ._errors import EcopaceError, EcopaceWarning, NoPlanError
from ._options import Columns, Path, ReplayOptions, Sign, Solver, TripOptions, VehicleOptions
from ._results import Calibration, Evaluation, Front, Plan, Replay, Route, Solution, Study, plan_of

__all__ = ["Calibration", "EcopaceError", "EcopaceWarning", "Front", "NoPlanError", "Plan", "Replay", "Route"]
__all__ += ["Solution", "calibrate", "pareto", "plan", "replay", "route", "solve", "vehicle", "vehicles"]
__all__ += ["Evaluation", "Study", "evaluate", "run"]
__version__ = _native.VERSION

# An array has a latitude, a longitude and a height in each row.
_AnyRoute: TypeAlias = Path | Route | Columns | ArrayLike


def plan(
    route: _AnyRoute,
    *,
    extra_time_percent: float | None = None,
    lambda_: float | None = None,
    arrive_in_s: float | timedelta | None = None,
    energy_budget_kwh: float | None = None,
    arrive_at: str | time | datetime | None = None,
    solver: Solver | None = None,
    **options: Unpack[TripOptions],
) -> Plan:
    """The best drive for one goal: extra time over the fastest, λ in s/J, an arrival time or an energy budget."""
    goals = {
        "extra_time_percent": extra_time_percent,
        "lambda_": lambda_,
        "arrive_in_s": arrive_in_s,
        "energy_budget_kwh": energy_budget_kwh,
    }
    given = {key.rstrip("_"): _inputs.number(key, value) for key, value in goals.items() if value is not None}
    return plan_of(*call(_native.plan, *_with_options(route, options, **given, arrive_at=arrive_at, solver=solver)))


def pareto(
    route: _AnyRoute,
    *,
    points: int = 45,
    lambdas: Iterable[float] | None = None,
    solver: Solver | None = None,
    **options: Unpack[TripOptions],
) -> Front:
    """Time against energy, over `points` values of λ from 0 to 1 s/J, or over your own `lambdas` in rising order."""
    count = _inputs.count("points", points, 4, 10_000)
    own = (
        None if lambdas is None else [_inputs.number("lambdas", value) for value in _inputs.listed("lambdas", lambdas)]
    )
    native, answer = call(_native.pareto, *_with_options(route, options, solver=solver), count, own)
    summary, table = unpacked(answer)
    return Front(summary, native, points=table)


def evaluate(
    route: _AnyRoute,
    profile: Path | Columns,
    *,
    extra_time_percent: float | None = None,
    lambda_: float | None = None,
    arrive_in_s: float | timedelta | None = None,
    energy_budget_kwh: float | None = None,
    arrive_at: str | time | datetime | None = None,
    solver: Solver | None = None,
    **options: Unpack[TripOptions],
) -> Evaluation:
    """Scores a table of `distance_m` or `time_s` with a speed, such as `speed_kmh`.

    It takes a plan's options as they are. The profile's own time takes the place of any goal.
    """
    if _inputs.is_table(profile):
        # A plan's own profile has columns of words too, which are no cause for a warning here.
        columns = {name: np.asarray(profile[name]) for name in getattr(profile, "columns", profile)}  # type: ignore
        profile = {name: cells for name, cells in columns.items() if name != "mode"}
    native, answer = call(_native.evaluate, *_with_options(route, options, solver=solver), _inputs.source(profile))
    summary, table = unpacked(answer)
    return Evaluation(summary, native, profile=table)


def run(study: Path | Mapping[str, Any]) -> Study:
    """Runs a study of the kind `plans` in memory: a YAML file, or a dict with its keys."""
    path, text = (None, _inputs.as_json(study)) if isinstance(study, Mapping) else (_inputs.text("study", study), "")
    native, answer = call(_native.run, path, text)
    conclusions, columns = json.loads(answer)
    plans = {
        name: np.array(cells, dtype=float) if is_numeric else np.array(["" if cell is None else cell for cell in cells])
        for name, is_numeric, cells in columns
    }
    reasons = [str(reason) for reason in plans["reason"] if reason]
    notices = [
        f"{len(reasons)} of {len(plans['reason'])} jobs gave no plan, such as: {reason}" for reason in reasons[:1]
    ]
    # The first notice of each kind stands for the others, which differ from it in their numbers.
    first: dict[str, str] = {}
    for kinds, words in zip(plans["notice_kinds"], plans["notices"], strict=True):
        first = dict(zip(kinds.split(), words.split(" | "))) | first
    notices += first.values()
    warn(notices)
    return Study({"conclusions": conclusions, "notices": notices}, native, plans=plans)


def route(route: _AnyRoute, **options: Unpack[TripOptions]) -> Route:
    """What was read, repaired and derived from a route. It can be planned again and again, with no file read twice."""
    source, text = _with_options(route, options)
    native, answer = (
        (source, call(_native.road, source, text)) if isinstance(route, Route) else call(_native.route, source, text)
    )
    summary, table = unpacked(answer)
    return Route(summary, (native, text), road=table)


def solve(problem: Path | Mapping[str, Any], *, lambda_: float | None = None, solver: Solver = "exact") -> Solution:
    """Solves a problem that is already on a grid: a file, or a dict with its keys, whose lists may be arrays."""
    path, text = (
        (None, _inputs.as_json(problem)) if isinstance(problem, Mapping) else (_inputs.text("problem", problem), "")
    )
    lambda_ = None if lambda_ is None else _inputs.number("lambda_", lambda_)
    summary, table = unpacked(call(_native.solve, path, text, lambda_, solver))
    return Solution(summary, **table)


def replay(
    log: Path | Columns, *, columns: Sequence[str] = (), drawn: Sign | None = None, **options: Unpack[ReplayOptions]
) -> Replay:
    """Prices a given drive. Each of `columns` is like "speed:mph=Speed", and `drawn` is the sign of power drawn."""
    _check_keywords(options, ReplayOptions)
    native, answer = call(
        _native.replay, _inputs.source(log), _inputs.as_json(options), _inputs.listed("columns", columns), drawn
    )
    summary, table = unpacked(answer)
    return Replay(summary, native, trace=table)


def calibrate(
    logs: Iterable[Path | Columns],
    *,
    columns: Sequence[str] = (),
    drawn: Sign | None = None,
    **options: Unpack[VehicleOptions],
) -> Calibration:
    """Fits `vehicle` to logs that have the battery's power, and tests the fit on drives that it leaves out."""
    _check_keywords(options, VehicleOptions)
    is_one = isinstance(logs, (str, os.PathLike)) or _inputs.is_table(logs)
    given = [_inputs.source(log) for log in ([logs] if is_one else _inputs.listed("logs", logs))]
    text, yaml = call(_native.calibrate, given, _inputs.as_json(options), _inputs.listed("columns", columns), drawn)
    return Calibration(summary_of(text), yaml=yaml)


def vehicles(words: str = "") -> list[dict[str, Any]]:
    """The built-in vehicles whose name and description hold all of `words`, with the sources of their numbers."""
    return list(json.loads(call(_native.vehicles, words)))


def vehicle(name: Path) -> dict[str, Any]:
    """A built-in vehicle or a vehicle file as a dict, to change and pass on."""
    return dict(json.loads(call(_native.vehicle, _inputs.as_json({"vehicle": name}))))


def _check_keywords(options: Mapping[str, Any], known: type) -> None:
    for keyword in options.keys() - known.__annotations__.keys():
        (nearest,) = difflib.get_close_matches(keyword, known.__annotations__, n=1, cutoff=0)
        listed = ", ".join(known.__annotations__)
        raise EcopaceError(f"unknown option `{keyword}`: did you mean `{nearest}`? The options are {listed}")


def _with_options(route: _AnyRoute, options: Mapping[str, Any], **of_call: Any) -> tuple[Any, str]:
    """The route as the library takes it, and the options as JSON, over those that a `Route` was read with."""
    _check_keywords(options, TripOptions)
    text = _inputs.as_json({**options, **of_call})
    if not isinstance(route, Route):
        return _inputs.route_source(route), text
    native, earlier = route._kept()
    return native, json.dumps(json.loads(earlier) | json.loads(text))
