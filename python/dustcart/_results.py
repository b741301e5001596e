"""Solutions and plans, with their tables, plots and report."""

from __future__ import annotations

import html
import json
import pathlib
from functools import cached_property
from typing import TYPE_CHECKING

from . import _native, _plots, _records
from ._inputs import Path
from ._optional import optional
from ._records import Estimate, Id, Progress, Route, Simulation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

OBJECTIVES = ("cost", "longest", "trucks", "risk", "compactness")


def _frame(rows: list[dict[str, object]]) -> DataFrame:
    frame: DataFrame = optional("pandas").DataFrame(rows)
    return frame


def _embedded(page: str) -> str:
    """In a frame, the report's styles and scripts cannot touch the notebook's."""
    style = "width: 100%; height: 720px; border: 0"
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


class Plan:
    """A plan, priced from scratch in the input's own units. In a notebook it shows its report."""

    def __init__(self, native: _native.Plan, id_type: type[Id], is_on_earth: bool) -> None:
        self._native, self._id_type, self._axes = native, id_type, ("lon", "lat") if is_on_earth else ("x", "y")
        figures = json.loads(native.figures())
        self.cost: float = figures["cost"]
        self.longest: float = figures["longest"]
        self.trucks: int = figures["trucks"]
        self.risk: float = figures["risk"]
        self.compactness: float = figures["compactness"]
        self.is_valid: bool = figures["is_valid"]
        """Whether it serves all that is required and breaks no rule."""
        self.broken_rules: list[str] = figures["broken_rules"]
        self.unserved: list[Id] = [id_type(task) for task in figures["unserved"]]
        self.declined: list[Id] = [id_type(task) for task in figures["declined"]]
        """Optional tasks that are left out."""

    @cached_property
    def routes(self) -> list[Route]:
        return [_records.route(fields, self._id_type) for fields in json.loads(self._native.routes())]

    def routes_table(self) -> DataFrame:
        """A row for each route, with the numbers of its tasks, stops and trips."""
        return _frame(
            [
                {name: len(it) if isinstance(it, list) else it for name, it in vars(route).items()}
                for route in self.routes
            ]
        )

    def stops_table(self) -> DataFrame:
        """A row for each container, unloading and break, and for both ends of each route."""
        rows = []
        for route in self.routes:
            for order, stop in enumerate(route.stops):
                row = {"vehicle": route.vehicle, "day": route.day, "order": order, **vars(stop)}
                row.update(zip(self._axes, row.pop("position") or (), strict=False))
                rows.append(row)
        frame = _frame(rows)
        return frame.astype({"id": "Int64"}) if rows and self._id_type is int else frame

    def simulate(self, scenarios: int = 100_000, seed: int = 1) -> Simulation:
        """Drives it with this many sets of random loads. The problem needs `demand` or `deviation`."""
        fields = json.loads(self._native.simulate(int(scenarios), seed))
        fields.update({name: Estimate(**it) for name, it in fields.items() if isinstance(it, dict)})
        return Simulation(**fields)

    def plot(self, axes: Axes | None = None, day: int | None = None) -> Axes:
        """Draws the routes of one day, counted from 1, or of all."""
        return _plots.routes(axes, [route for route in self.routes if day in (None, route.day)], self._axes)

    def to_json(self) -> str:
        """The text of its `plan.json`."""
        return self._native.to_json()

    def to_html(self) -> str:
        """Its report, as one page that works offline."""
        return self._native.to_html()

    def _repr_html_(self) -> str:
        return _embedded(self.to_html())

    def __repr__(self) -> str:
        return f"<Plan: cost {self.cost:.10g}, trucks {self.trucks}{'' if self.is_valid else ', not valid'}>"


class Solution:
    """The best plan of a search, or its front of plans. In a notebook it shows its report."""

    def __init__(self, native: _native.Solution, plans: list[Plan], is_interrupted: bool) -> None:
        self._native, figures = native, json.loads(native.figures())
        self.plans = plans
        """One, or with several objectives the non-dominated plans, cheapest first."""
        self.cheapest = plans[0]
        self.is_interrupted = is_interrupted
        """Whether Ctrl-C ended the search."""
        self.iterations: int = figures["iterations"]
        self.history = [Progress(**point) for point in figures["history"]]
        self.lower_bound: float | None = figures["lower_bound"]
        self.is_optimal: bool = figures["is_optimal"]
        self.warnings: list[str] = figures["warnings"]

    def front_table(self) -> DataFrame:
        """A row for each plan, and a column for each objective."""
        return _frame([{name: getattr(plan, name) for name in OBJECTIVES} for plan in self.plans])

    def plot_front(self, x: str = "cost", y: str = "longest", axes: Axes | None = None) -> Axes:
        """Draws each plan as a point, on two objectives."""
        return _plots.front(axes, [(getattr(plan, x), getattr(plan, y)) for plan in self.plans], (x, y))

    def plot_convergence(self, axes: Axes | None = None) -> Axes:
        """Draws the best cost against time."""
        return _plots.convergence(axes, self.history)

    def write(self, folder: Path) -> list[pathlib.Path]:
        """Writes the files of `dustcart solve`, and returns their paths, `plan.json` first."""
        return self._native.write(folder)

    def to_html(self) -> str:
        """The report, as one page that works offline."""
        return self._native.to_html()

    def _repr_html_(self) -> str:
        return _embedded(self.to_html())

    def __repr__(self) -> str:
        return f"<Solution: plans {len(self.plans)}, cheapest {self.cheapest!r}>"
