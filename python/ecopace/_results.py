"""What the calls return. Each key of the command's JSON is an attribute, and each table a dict of NumPy arrays."""

import json
import pathlib
from datetime import timedelta
from typing import Any

from numpy.typing import NDArray
from typing_extensions import Unpack

from . import _inputs, _notebook
from ._answers import Table, call, unpacked, warn
from ._errors import EcopaceError
from ._options import Path, PrintOptions, Rows, Speed, Units

_KMH_PER_MPS = 3.6


class Result:
    """`summary` holds what the command prints with --json."""

    # Outside the attributes, so that a result can be pickled without it.
    __slots__ = ("__dict__", "__weakref__", "_native")

    notices: list[str]

    def __init__(self, summary: dict[str, Any], native: Any = None, /, **tables: Any) -> None:
        vars(self).update(summary | tables)
        self.summary, self._native = summary, native

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def _kept(self) -> Any:
        if getattr(self, "_native", None) is None:
            raise EcopaceError("a result that was pickled or copied has lost its road: make it again")
        return self._native

    def _numbers(self) -> list[tuple[str, str]]:
        return [(key, f"{value:.6g}") for key, value in self.summary.items() if type(value) in (int, float)]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map('='.join, self._numbers()))})"

    def _facts(self) -> str:
        return _notebook.facts(self.summary.get("name", type(self).__name__), self._numbers())

    def _figure(self) -> str:
        return ""

    def _repr_html_(self) -> str:
        return f"<div>{self._facts()}{self._figure()}</div>"


class Drawn(Result):
    def draw(self, folder: Path, units: Units = "metric", **printing: Unpack[PrintOptions]) -> list[pathlib.Path]:
        """Writes the command's figure into `folder`, and gives the files."""
        return list(call(self._kept().draw, _inputs.text("folder", folder), _inputs.as_json(printing), units))


class Plan(Drawn):
    """A drive. `profile` has a row for each node, with the columns of profile.csv."""

    profile: Table
    findings: list[dict[str, Any]]
    name: str
    modelled: bool
    vehicle: str
    solver: str
    distance_m: float
    nodes: int
    step_m: float
    lambda_: float
    time_s: float
    energy_kwh: float
    energy_j_per_kg: float
    energy_basis: str
    fuel_l: float | None
    co2_kg: float | None
    temperature_c: float | None
    wind: str | None
    cabin_power_w: float
    cabin_kwh: float
    objective_s: float
    lower_bound_s: float
    status: str
    solve_seconds: float
    least_energy_kwh: float | None
    least_time_s: float | None
    solves: int
    iterations: int
    end_charge_percent: float | None
    charging_stops: list[dict[str, Any]]
    controls: list[dict[str, Any]]
    breakdown: dict[str, float]
    steady_driver: dict[str, float] | None
    careful_driver: dict[str, float] | None
    recorded_drive: dict[str, float] | None
    limit_shares: dict[str, float]
    credit: str | None
    cues: list[dict[str, Any]]
    habits: list[str]
    advice: list[dict[str, Any]]
    advised_driver: dict[str, float] | None
    crossings: list[dict[str, float]]
    expected_time_s: float
    expected_energy_kwh: float

    def replan(
        self,
        *,
        at_m: float,
        speed_kmh: Speed,
        elapsed_s: float | timedelta,
        charge_percent: float | None = None,
        used_kwh: float | None = None,
        signals: Rows = (),
        limits: Rows = (),
    ) -> "Plan":
        """A plan of the road that is left, for the same goal. Its distances, times and energies count from there.

        The arguments count from the start of this plan. `signals` and `limits` are what has become known since.
        """
        given = {"at_m": at_m, "elapsed_s": elapsed_s, "charge_percent": charge_percent, "used_kwh": used_kwh}
        state = {key: _inputs.number(key, value) for key, value in given.items() if value is not None}
        text = _inputs.as_json({**state, "speed_kmh": speed_kmh, "signals": signals, "limits": limits})
        return plan_of(*call(self._kept().replan, text))

    def text(self, units: Units = "metric") -> str:
        """What the command prints."""
        return str(call(self._kept().text, units))

    def problem(self) -> dict[str, Any]:
        """The problem that it is the optimum of, as `solve` takes it. That knows neither a battery nor timed lights."""
        return dict(json.loads(call(self._kept().problem)))

    def page(self, units: Units = "metric") -> str:
        """The text of plan.html."""
        return str(call(self._kept().page, units))

    def write(self, folder: Path, units: Units = "metric") -> None:
        """Writes plan.html, and the tables and exports that the command's --out does."""
        warn(call(self._kept().write, _inputs.text("folder", folder), units))

    def _facts(self) -> str:
        if getattr(self, "_native", None) is None:
            return super()._facts()
        return _notebook.facts(*self._native.facts())

    def _figure(self) -> str:
        profile = self.profile
        panels: list[_notebook.Panel] = [
            ("Speed (km/h)", [_KMH_PER_MPS * profile["speed_mps"]]),
            ("Height (m)", [profile["elevation_m"]]),
            ("Charge (%)", [profile["charge_percent"]]),
        ]
        return _notebook.figure("Distance (km)", profile["distance_m"] / 1000, panels)


def plan_of(native: Any, answer: tuple[str, list[tuple[str, Any]]]) -> Plan:
    summary, table = unpacked(answer)
    return Plan(summary, native, profile=table, lambda_=summary["lambda"])


class Evaluation(Drawn):
    """Given speeds, against the limits and the optimum. `profile` has the columns of evaluation.csv."""

    profile: Table
    findings: list[dict[str, Any]]
    name: str
    vehicle: str
    style: str
    energy_basis: str
    distance_m: float
    time_s: float
    energy_kwh: float
    fuel_l: float | None
    best_time_s: float | None
    best_energy_kwh: float | None
    best_status: str | None
    excess_kwh: float | None
    excess_percent: float | None
    breakdown: dict[str, float]
    breaches: list[dict[str, Any]]
    credit: str | None

    def text(self, units: Units = "metric") -> str:
        """What the command prints."""
        return str(call(self._kept().text, units))

    def write(self, folder: Path, units: Units = "metric") -> None:
        """Writes evaluation.csv and evaluation.json."""
        call(self._kept().write, _inputs.text("folder", folder), units)

    def _figure(self) -> str:
        speeds_kmh = [_KMH_PER_MPS * self.profile[column] for column in ("speed_mps", "best_speed_mps")]
        panel = ("Speed (km/h), with the best plan's in red", speeds_kmh)
        return _notebook.figure("Distance (km)", self.profile["distance_m"] / 1000, [panel])


class Study(Result):
    """Many plans. `plans` has the columns of plans.csv, and `conclusions` says in sentences what they show."""

    plans: Table
    conclusions: list[str]

    def draw(self, folder: Path, **printing: Unpack[PrintOptions]) -> list[pathlib.Path]:
        """Writes its figures into `folder`, and gives the files."""
        return list(call(self._kept().draw, _inputs.text("folder", folder), _inputs.as_json(printing)))

    def __repr__(self) -> str:
        return f"Study({len(self.plans['route'])} plans)"

    def _facts(self) -> str:
        return _notebook.facts(f"{len(self.plans['route'])} plans", [("", text) for text in self.conclusions])


class Front(Drawn):
    """Time against energy. `points` has a row for each λ."""

    points: Table
    findings: list[dict[str, Any]]
    knee: dict[str, float]
    energy_basis: str
    credit: str | None

    def page(self, units: Units = "metric") -> str:
        """The text of pareto.html."""
        return str(call(self._kept().page, units))

    def write(self, folder: Path, units: Units = "metric") -> None:
        """Writes pareto.html and pareto.csv."""
        call(self._kept().write, _inputs.text("folder", folder), units)

    def _facts(self) -> str:
        points = [("Fastest", self.summary["points"][0]), ("Knee", self.knee)]
        rows = [(name, f"{row['time_s'] / 60:.1f} min and {row['energy_kwh']:.3g} kWh") for name, row in points]
        return _notebook.facts("Time against energy", rows)

    def _figure(self) -> str:
        times_s = self.points["time_s"]
        shown = times_s <= 2 * times_s.min()
        panel = ("Energy (kWh)", [self.points["energy_kwh"][shown]])
        return _notebook.figure("Travel time (min), up to twice the least", times_s[shown] / 60, [panel])


class Route(Result):
    """A road as the planner sees it. `road` has the columns of road.csv.

    `plan` and `pareto` take it in place of its file, with the options that it was read with as their defaults.
    """

    road: Table
    findings: list[dict[str, Any]]
    name: str
    modelled: bool
    distance_m: float
    nodes: int
    step_m: float
    climb_m: float
    descent_m: float
    lowest_m: float
    highest_m: float
    max_grade: float
    min_radius_m: float
    repairs: list[dict[str, float]]
    limit_shares: dict[str, float]
    chargers: list[dict[str, Any]]
    controls: list[dict[str, Any]]
    credit: str | None

    def write(self, folder: Path) -> None:
        """Writes road.csv."""
        native, options = self._kept()
        call(native.write, _inputs.text("folder", folder), options)

    def draw(self, folder: Path, units: Units = "metric", **printing: Unpack[PrintOptions]) -> list[pathlib.Path]:
        """Writes the command's figures into `folder`, and gives the files."""
        native, options = self._kept()
        return list(call(native.draw, _inputs.text("folder", folder), _inputs.as_json(printing), units, options))

    def _figure(self) -> str:
        panels = [("Height (m)", [self.road["elevation_m"]]), ("Speed limit (km/h)", [self.road["posted_kmh"]])]
        return _notebook.figure("Distance (km)", self.road["distance_m"] / 1000, panels)


class Solution(Result):
    """The optimum of a problem on a grid. `w` is v²/2 at each node."""

    w: NDArray[Any]
    objective_s: float
    lower_bound_s: float
    status: str
    time_s: float
    energy_j_per_kg: float
    energy_kwh: float
    solve_seconds: float
    iterations: int


class Replay(Drawn):
    """A given drive, priced. `trace` has a row for about each second."""

    trace: Table
    findings: list[dict[str, Any]]
    name: str
    vehicle: str
    distance_m: float
    time_s: float
    energy_kwh: float
    energy_basis: str
    kwh_per_100_km: float
    range_km: float | None
    fuel_l: float | None
    co2_kg: float | None
    breakdown: dict[str, float]
    measured_energy_kwh: float | None
    error_percent: float | None
    best_plan: dict[str, float] | None

    def _figure(self) -> str:
        powers_kw = [self.trace["model_power_kw"], self.trace["measured_power_kw"]]
        panels = [
            ("Speed (km/h)", [_KMH_PER_MPS * self.trace["speed_mps"]]),
            ("Power (kW), with any measured in red", powers_kw),
        ]
        return _notebook.figure("Time (min)", self.trace["time_s"] / 60, panels)


class Calibration(Result):
    """A fit. Any call takes `vehicle` as it is, and `yaml` is the text of its file."""

    vehicle: dict[str, Any]
    yaml: str
    findings: list[dict[str, Any]]
    parameters: list[dict[str, Any]]
    drives: list[dict[str, Any]]
    held_out_error_percent: float
    held_out_range_percent: list[float]
    fitted_error_percent: float
    base_error_percent: float
