"""Plans the speed along a road for the best trade between travel time and energy.

    plan = ecopace.plan("pass.gpx", vehicle="tesla-model-3-2022", extra_time_percent=5)
    plan.energy_kwh, plan.profile["speed_mps"]

A route or a log is a path, or columns that are named as in a CSV file. Other threads run while a call works.
"""

import json
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from typing_extensions import Unpack

from . import _native
from ._errors import EcopaceError, EcopaceWarning, NoPlanError
from ._options import Columns, Path, ReplayOptions, Sign, Solver, TripOptions, VehicleOptions
from ._results import Calibration, Front, Plan, Replay, Route, Solution, Table

__all__ = ["Calibration", "EcopaceError", "EcopaceWarning", "Front", "NoPlanError", "Plan", "Replay", "Route"]
__all__ += ["Solution", "calibrate", "pareto", "plan", "replay", "route", "solve", "vehicle", "vehicles"]

# The library's messages name goals as Rust does.
_GOALS = {
    "Goal::ExtraTimePercent` = 5%": "extra_time_percent` = 5",
    "Goal::ExtraTimePercent": "extra_time_percent",
    "Goal::Lambda": "lambda_",
    "Goal::ArriveInSeconds": "arrive_in_s",
    "Goal::EnergyBudgetKwh": "energy_budget_kwh",
}


def plan(
    route: Path | Columns,
    *,
    extra_time_percent: float | None = None,
    lambda_: float | None = None,
    arrive_in_s: float | None = None,
    energy_budget_kwh: float | None = None,
    solver: Solver = "exact",
    **options: Unpack[TripOptions],
) -> Plan:
    """The best drive for one goal: extra time over the fastest, λ in s/J, an arrival time or an energy budget."""
    goals = [extra_time_percent, lambda_, arrive_in_s, energy_budget_kwh]
    if goals.count(None) < 3:
        raise EcopaceError("give only one of extra_time_percent, lambda_, arrive_in_s and energy_budget_kwh")
    summary, table = _call(_native.plan, _given(route), _json(options), goals, solver)
    return Plan(summary, profile=table, lambda_=summary["lambda"])


def pareto(
    route: Path | Columns, *, points: int = 45, solver: Solver = "exact", **options: Unpack[TripOptions]
) -> Front:
    """Time against energy, over `points` values of λ from 0 to 1 s/J."""
    summary, table = _call(_native.pareto, _given(route), _json(options), max(points, 0), solver)
    return Front(summary, points=table)


def route(route: Path | Columns, **options: Unpack[TripOptions]) -> Route:
    """What was read, repaired and derived from a route."""
    summary, table = _call(_native.route, _given(route), _json(options))
    return Route(summary, road=table)


def solve(problem: Path | Mapping[str, Any], *, lambda_: float | None = None, solver: Solver = "exact") -> Solution:
    """Solves a problem that is already on a grid: a file, or a dict with its keys, whose lists may be arrays."""
    path, text = (None, _json(problem)) if isinstance(problem, Mapping) else (os.fspath(problem), "")
    summary, table = _call(_native.solve, path, text, lambda_, solver)
    return Solution(summary, **table)


def replay(
    log: Path | Columns, *, columns: Sequence[str] = (), drawn: Sign | None = None, **options: Unpack[ReplayOptions]
) -> Replay:
    """Prices a given drive. Each of `columns` is like "speed:mph=Speed", and `drawn` is the sign of power drawn."""
    _check_keywords(options, ReplayOptions)
    summary, table = _call(_native.replay, _given(log), _json(options), list(columns), drawn)
    return Replay(summary, trace=table)


def calibrate(
    logs: Iterable[Path | Columns],
    *,
    columns: Sequence[str] = (),
    drawn: Sign | None = None,
    **options: Unpack[VehicleOptions],
) -> Calibration:
    """Fits `vehicle` to logs that have the battery's power, and tests the fit on drives that it leaves out."""
    _check_keywords(options, VehicleOptions)
    is_one = isinstance(logs, (str, os.PathLike, Mapping)) or hasattr(logs, "columns")
    given = [_given(logs)] if is_one else [_given(log) for log in logs]
    text, yaml = _native.calibrate(given, _json(options), list(columns), drawn)
    return Calibration(_summary(text, depth=3), yaml=yaml)


def vehicles(words: str = "") -> list[dict[str, Any]]:
    """The built-in vehicles whose name and description hold all of `words`, with the sources of their numbers."""
    return list(json.loads(_native.vehicles(words)))


def vehicle(name: Path) -> dict[str, Any]:
    """A built-in vehicle or a vehicle file as a dict, to change and pass on."""
    return dict(json.loads(_native.vehicle(_json({"vehicle": name}))))


def _check_keywords(options: Mapping[str, Any], known: type) -> None:
    for keyword in options.keys() - known.__annotations__.keys():
        raise EcopaceError(f"unknown option `{keyword}`: the options are {', '.join(known.__annotations__)}")


def _json(value: Mapping[str, Any]) -> str:
    def plain(other: Any) -> Any:
        return os.fspath(other) if isinstance(other, os.PathLike) else other.tolist()

    try:
        return json.dumps(dict(value), default=plain, allow_nan=False)
    except (AttributeError, ValueError) as error:
        raise EcopaceError(f"an option cannot be used ({error}): give finite numbers, text, paths and lists") from None


def _given(source: Any) -> str | list[tuple[str, Any]]:
    """A path, or the columns as numbers. Dates become seconds, and text, such as a plan's modes, is passed over."""
    if isinstance(source, (str, os.PathLike)):
        return os.fsdecode(source)
    columns = []
    for name in getattr(source, "columns", source):
        values = np.asarray(source[name])
        if values.dtype.kind in "Mm":
            values = (values - values[:1]) / np.timedelta64(1, "s")
        if values.ndim != 1:
            raise EcopaceError(f"the column {name!r} is not a flat list: give one number for each row")
        try:
            columns.append((str(name), values.astype(np.float64)))
        except (TypeError, ValueError):
            warnings.warn(f"the column {name!r} is not numbers, and is not used", EcopaceWarning, stacklevel=3)
    return columns


def _reworded(message: str) -> str:
    for theirs, ours in _GOALS.items():
        message = message.replace(theirs, ours)
    return message


def _summary(text: str, depth: int) -> dict[str, Any]:
    summary: dict[str, Any] = json.loads(text)
    summary["notices"] = [_reworded(notice) for notice in summary["notices"]]
    for notice in summary["notices"]:
        warnings.warn(notice, EcopaceWarning, stacklevel=depth)
    return summary


def _call(function: Any, *arguments: Any) -> tuple[dict[str, Any], Table]:
    try:
        text, columns = function(*arguments)
    except EcopaceError as error:
        raise type(error)(_reworded(str(error))) from None
    table = {name: np.array(cells[0])[cells[1]] if isinstance(cells, tuple) else cells for name, cells in columns}
    return _summary(text, depth=4), table
