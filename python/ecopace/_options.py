"""The options as keywords. Each name carries its unit, and docs/options.md says what each means.

`vehicle` is a built-in name, a file, or a dict with the keys of such a file. Limits are (from_km, to_km, kmh), stops
(at_km, wait_s), and chargers (at_km, power_kw, wait_s). Controls are (at_km, kind) or (at_km, kind, wait_s). Signals are
(at_km,) or (at_km, cycle_s, green_s, offset_s). A dict or a data frame has those names as its keys.
"""

from collections.abc import Mapping, Sequence
from datetime import datetime
from os import PathLike
from typing import Any, Literal, Protocol, TypeAlias, TypedDict

Path: TypeAlias = str | PathLike[str]
Solver: TypeAlias = Literal["exact", "dp", "conic"]
Sign: TypeAlias = Literal["positive", "negative"]
Units: TypeAlias = Literal["metric", "imperial"]
# In km/h, or written like "65mph".
Speed: TypeAlias = float | str


class Columns(Protocol):
    """Arrays by name: a dict, or a data frame of pandas or Polars."""

    def __getitem__(self, name: str, /) -> Any: ...


# Things along the road: a tuple or a dict for each, or a data frame.
Rows: TypeAlias = Sequence[Sequence[float | str] | Mapping[str, Any]] | Columns


class PrintOptions(TypedDict, total=False):
    """How figures are printed. By default they are PDF files of 170 mm, with text of 8 pt and a title."""

    format: Literal["pdf", "svg", "png"]
    width_mm: float
    text_pt: float
    title: bool
    split: bool


# `make options` writes the rest.


class VehicleOptions(TypedDict, total=False):
    vehicle: Path | Mapping[str, Any]
    payload_kg: float
    friction: float
    drivetrain_efficiency: float
    auxiliary_power_w: float
    battery_kwh: float
    drag_coefficient: float
    frontal_area_m2: float


class ReplayOptions(VehicleOptions, total=False):
    temperature_c: float
    wind: str


class TripOptions(ReplayOptions, total=False):
    style: Literal["road", "limit", "calm"]
    speed_limit_kmh: Speed
    limits: Rows
    stops: Rows
    controls: Rows
    signals: Rows
    signal_margin_s: float
    depart: str | datetime
    start_speed_kmh: Speed
    end_speed_kmh: Speed
    start_charge_percent: float
    reserve_percent: float
    arrival_charge_percent: float
    chargers: Rows
    map: Path
    terrain: Path
    country: str
    step_m: float
    track: int
    segment: int
    reverse: bool
    from_km: float
    to_km: float
    smoothing_m: float
    max_grade: float
    clean: bool
    scenario: bool
    max_acceleration_mps2: float
    max_braking_mps2: float
    max_sideways_mps2: float
    max_jerk_mps3: float
    max_braking_power_w: float
    min_speed_percent: float
