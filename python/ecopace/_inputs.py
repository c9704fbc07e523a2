"""From what users have, such as data frames, arrays and dates, to what the library takes."""

import datetime
import json
import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._answers import warn
from ._errors import EcopaceError

# The options that are lists of things along the road, and the columns that a table of each may have.
_COLUMNS = {
    "limits": ("from_km", "to_km", "kmh"),
    "stops": ("at_km", "wait_s"),
    "controls": ("at_km", "kind", "wait_s"),
    "signals": ("at_km", "cycle_s", "green_s", "offset_s", "greens_s"),
    "chargers": ("at_km", "power_kw", "wait_s"),
}


def number(name: str, value: Any) -> float:
    """A duration counts as its seconds."""
    if isinstance(value, (datetime.timedelta, np.timedelta64)):
        return float(np.timedelta64(value) / np.timedelta64(1, "s"))
    try:
        if not isinstance(value, (str, bytes)):
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise EcopaceError(f"`{name}` is {value!r:.60}: give one number")


def count(name: str, value: Any, least: int, most: int) -> int:
    if not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise EcopaceError(f"`{name}` is {value!r:.60}: give a whole number from {least} to {most}")
    return int(value)


def text(name: str, value: Any) -> str:
    if not isinstance(value, (str, os.PathLike)):
        raise EcopaceError(f"`{name}` is {value!r:.60}: give it as text")
    return os.fsdecode(value)


def listed(name: str, values: Any) -> list[Any]:
    """One string counts as a list of itself."""
    try:
        return [values] if isinstance(values, str) else list(values)
    except TypeError:
        raise EcopaceError(f"`{name}` is {values!r:.60}: give a list") from None


def is_table(value: Any) -> bool:
    return isinstance(value, Mapping) or hasattr(value, "columns")


def as_json(options: Mapping[str, Any]) -> str:
    def plain(other: Any) -> Any:
        if isinstance(other, os.PathLike):
            return os.fsdecode(other)
        if isinstance(other, np.datetime64):
            return str(other.astype("datetime64[s]"))
        return other.isoformat() if isinstance(other, (datetime.datetime, datetime.time)) else other.tolist()

    def written(key: str, value: Any) -> str:
        try:
            value = _rows(key, value) if key in _COLUMNS and is_table(value) else value
            return f"{json.dumps(str(key))}: {json.dumps(value, default=plain, allow_nan=False)}"
        except (AttributeError, TypeError, ValueError) as error:
            cure = "give finite numbers, text, paths and lists"
            raise EcopaceError(f"the option `{key}` cannot be used ({error}): {cure}") from None

    return "{" + ", ".join(written(key, value) for key, value in options.items()) + "}"


def _rows(option: str, table: Any) -> list[dict[str, Any]]:
    """An empty cell is left out, and so takes its default."""
    names = list(getattr(table, "columns", table))
    used = [name for name in names if name in _COLUMNS[option]]
    if not used:
        raise ValueError(f"its columns must be named {', '.join(_COLUMNS[option])}")
    if unused := [str(name) for name in names if name not in used]:
        warn([f"these columns of `{option}` are not used: {', '.join(unused)}"])

    def is_empty(cell: Any) -> bool:
        return cell is None or str(cell) in ("nan", "<NA>")

    rows = zip(*(table[name] for name in used), strict=True)
    return [{name: cell for name, cell in zip(used, row) if not is_empty(cell)} for row in rows]


def route_source(route: Any) -> str | list[tuple[str, Any]]:
    """As `source`. An array with no names has latitude, longitude and perhaps height in each row."""
    if not isinstance(route, (list, tuple, np.ndarray)) or getattr(getattr(route, "dtype", None), "names", None):
        return source(route)
    try:
        points = np.asarray(route, dtype=np.float64)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise EcopaceError("the route is no N×3 array of numbers: give latitude, longitude and height in each row")
    return list(zip(("lat", "lon", "elevation_m"), points.T))


def source(given: Any) -> str | list[tuple[str, Any]]:
    """A path, or the columns as numbers. Dates become seconds, and text, such as a plan's modes, is passed over."""
    if isinstance(given, (str, os.PathLike)):
        return os.fsdecode(given)
    try:
        names = getattr(getattr(given, "dtype", None), "names", None) or getattr(given, "columns", given)
        arrays = {name: np.asarray(given[name]) for name in names}
    except (TypeError, LookupError, ValueError):
        raise EcopaceError(f"{given!r:.60} cannot be read: give a path, a data frame or a dict of columns") from None
    columns = []
    for name, values in arrays.items():
        if values.ndim != 1:
            raise EcopaceError(f"the column {name!r} is not a flat list: give one number for each row")
        try:
            columns.append((str(name), _numbers(values)))
        except (TypeError, ValueError, OverflowError):
            warn([f"the column {name!r} is not numbers, and is not used"])
    return columns


def _numbers(values: NDArray[Any]) -> NDArray[np.float64]:
    if values.dtype == object and any(isinstance(value, datetime.datetime) for value in values):
        values = np.array([_in_utc(value) for value in values], dtype="datetime64[us]")
    if values.dtype.kind in "Mm":
        known = values[~np.isnat(values)]
        values = (values - (known[0] if len(known) else values)) / np.timedelta64(1, "s")
    return values.astype(np.float64)


def _in_utc(time: Any) -> datetime.datetime | None:
    """NumPy knows no zones."""
    if not isinstance(time, datetime.datetime) or str(time) == "NaT":
        return None
    return time.astimezone(datetime.timezone.utc).replace(tzinfo=None) if time.tzinfo else time
