"""What the calls return. Each key of the command's JSON is an attribute, and each table a dict of NumPy arrays."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Table: TypeAlias = dict[str, NDArray[Any]]


class Result:
    """`summary` holds what the command prints with --json."""

    notices: list[str]

    def __init__(self, summary: dict[str, Any], **tables: Any) -> None:
        vars(self).update(summary | tables)
        self.summary = summary

    def __repr__(self) -> str:
        numbers = (f"{key}={value:.6g}" for key, value in self.summary.items() if type(value) in (int, float))
        return f"{type(self).__name__}({', '.join(numbers)})"


class Plan(Result):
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
    advice: list[dict[str, Any]]
    advised_driver: dict[str, float] | None


class Front(Result):
    """Time against energy. `points` has a row for each λ."""

    points: Table
    findings: list[dict[str, Any]]
    knee: dict[str, float]
    energy_basis: str
    credit: str | None


class Route(Result):
    """A road as the planner sees it. `road` has the columns of road.csv."""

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


class Replay(Result):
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
