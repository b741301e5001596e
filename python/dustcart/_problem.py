"""Problems: reading, building, solving and checking."""

from __future__ import annotations

import json
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from numpy.typing import ArrayLike

from . import _native
from ._errors import DustcartWarning
from ._inputs import Coordinator, Path, Seconds, floats, plain
from ._records import Bound, Id
from ._results import Plan, Solution
from ._waiting import Callback, wait

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ReadOptions(TypedDict, total=False):
    """Each is the command's option of that name, and `rounding` is `--round`."""

    rounding: Literal["nearest", "none", "dimacs"]
    vehicles: int
    deviation: float
    service_level: float
    gamma: float
    demand: Literal["poisson", "normal"]
    spread: float
    compact: bool
    balance: float


class PointOptions(ReadOptions, total=False):
    """Each array has a row for each point."""

    name: str
    windows: ArrayLike
    service_times: ArrayLike
    prizes: ArrayLike
    max_duration: float


def read(path: Path, **options: Unpack[ReadOptions]) -> Problem:
    """Reads a scenario or a benchmark file, whose format is recognised from its content."""
    return Problem(_native.Problem.read(path, options))


def _points(arrays: dict[str, Any], capacity: float, given: PointOptions) -> _native.Problem:
    options: dict[str, Any] = dict(given)
    arrays |= {name: options.pop(name, None) for name in ("windows", "service_times", "prizes")}
    arrays = {name: floats(name, array) for name, array in arrays.items() if array is not None}
    name, max_duration = options.pop("name", "points"), options.pop("max_duration", None)
    return _native.Problem.from_points(name, arrays, capacity, max_duration, options)


class Problem:
    """What is to be collected, with its streets, fleet and rules. Threads may share one."""

    def __init__(self, native: _native.Problem, id_type: type[Id] = str) -> None:
        if not isinstance(native, _native.Problem):
            raise TypeError("use dustcart.read(path), or one of the methods Problem.from_…")
        self._native, self._id_type = native, id_type
        self.name = native.name
        self.task_count = native.task_count
        self.warnings = native.warnings
        for warning in self.warnings:
            warnings.warn(warning, DustcartWarning, stacklevel=3)

    @classmethod
    def from_coordinates(
        cls, coordinates: ArrayLike, demands: ArrayLike, capacity: float, **options: Unpack[PointOptions]
    ) -> Problem:
        """Points on a plane. Row 0 is the depot, and task ids are row numbers.

        Distances are rounded to whole numbers, as in VRPLIB, unless `rounding="none"`, and are the travel times too.
        `windows` has an earliest and a latest start for each row, `service_times` a time, and `prizes` the cost of
        leaving it out. `max_duration` limits a route's time, and `vehicles` the number of routes.
        """
        return cls(_points({"coordinates": coordinates, "demands": demands}, capacity, options), int)

    @classmethod
    def from_matrix(
        cls,
        distances: ArrayLike,
        demands: ArrayLike,
        capacity: float,
        *,
        durations: ArrayLike | None = None,
        coordinates: ArrayLike | None = None,
        **options: Unpack[PointOptions],
    ) -> Problem:
        """Points with a square matrix, in which `inf` is a missing link. Row 0 is the depot, and task ids are row numbers.

        Travel times are `durations`, or else the distances. `coordinates` are only drawn. The other options are those
        of `from_coordinates`.
        """
        arrays = {"distances": distances, "durations": durations, "coordinates": coordinates, "demands": demands}
        return cls(_points(arrays, capacity, options), int)

    @classmethod
    def from_scenario(cls, **keys: Any) -> Problem:
        """A scenario, with any rule. The keys are those of its file: a section is a dict, and several are a list.

        A DataFrame, GeoDataFrame, `Table`, `Matrix` or shape can take the place of any file that a key names.
        """
        return cls(_native.Problem.from_scenario(plain(keys)))

    def solve(
        self,
        *,
        time: Seconds | None = None,
        effort: float | None = None,
        seed: int = 1,
        threads: int | None = None,
        width: int | None = None,
        objectives: Sequence[str] | None = None,
        method: str | None = None,
        parameters: Mapping[str, float] | None = None,
        solver: str | None = None,
        start: Plan | Path | None = None,
        max_moved: float | None = None,
        bound: bool = False,
        checkpoint: Path | None = None,
        coordinator: str | Coordinator | None = None,
        progress: bool | Callback = True,
    ) -> Solution:
        """Searches for `time` seconds (30 by default), or for `effort` iterations, which gives the same plan anywhere.

        The other options are the command's. `progress` shows a line on standard error; or it is called with the latest
        `Progress`, and ends the search by returning true. Ctrl-C ends it too, with the best plan so far.
        """
        if isinstance(coordinator, str):
            coordinator = Coordinator(coordinator)
        options: dict[str, object] = {
            "seed": seed,
            "threads": threads,
            "width": width,
            "objectives": objectives.split(",") if isinstance(objectives, str) else objectives,
            "method": method,
            "parameters": None if parameters is None else dict(parameters),
            "solver": solver,
            "start": None if isinstance(start, Plan) else start,
            "start_json": start.to_json() if isinstance(start, Plan) else None,
            "max_moved": max_moved,
            "bound": bound,
            "checkpoint": checkpoint,
            "coordinator": None if coordinator is None else vars(coordinator),
        }
        found, is_interrupted = wait(self._native.solve(time, effort, options), progress)
        solution = Solution(found, [self._plan(plan) for plan in found.plans()], is_interrupted)
        if not solution.cheapest.is_valid:
            first, *others = solution.cheapest.broken_rules
            warnings.warn(f"the plan is partial: {first} (and {len(others)} more)", DustcartWarning, stacklevel=2)
        return solution

    def check(self, path: Path) -> list[Plan]:
        """Re-prices a `plan.json`, a `.sol` file, a table of routes, or each plan of a `front.json`."""
        return [self._plan(plan) for plan in self._native.check(path)]

    def bound(self, time: Seconds = 60) -> Bound:
        """Proves how little any plan can cost. It ends sooner if it finds no more cuts, or at Ctrl-C."""
        text, _ = wait(self._native.bound(time), progress=False)
        proof = json.loads(text)
        return Bound(proof["lower_bound"], proof["dropped"], text)

    def _plan(self, plan: _native.Plan) -> Plan:
        return Plan(plan, self._id_type, self._native.is_on_earth)

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {self.task_count} tasks>"
