"""Plots, each on the axes that it is given or on a new figure."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from ._errors import OptionsError
from ._optional import optional
from ._records import Progress, Route

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# More would hide the map.
MOST_IN_LEGEND = 10


def _labelled(axes: Axes | None, labels: tuple[str, str]) -> Axes:
    drawn: Axes = axes or optional("matplotlib.pyplot").subplots()[1]
    drawn.set(xlabel=labels[0], ylabel=labels[1])
    drawn.ticklabel_format(useOffset=False)
    return drawn


def routes(axes: Axes | None, routes: list[Route], labels: tuple[str, str]) -> Axes:
    paths = [[point for trip in route.trips for point in trip.path] for route in routes]
    if not all(paths):
        raise OptionsError("the problem has no coordinates to draw; give it some")
    axes, lines = _labelled(axes, labels), []
    for route, path in zip(routes, paths, strict=True):
        lines += axes.plot(*zip(*path, strict=True), linewidth=1)
        served = [stop.position for stop in route.stops if stop.position and stop.action == "collect"]
        axes.plot(*zip(*served, strict=True), ".", color=lines[-1].get_color(), markersize=4)
    for actions, marker in [(("start", "return"), "ks"), (("unload",), "k^")]:
        yards = {stop.position for route in routes for stop in route.stops if stop.position and stop.action in actions}
        axes.plot(*zip(*yards, strict=True), *[marker] * bool(yards))
    if 0 < len(routes) <= MOST_IN_LEGEND:
        has_days = len({route.day for route in routes}) > 1
        names = [f"{route.vehicle}, day {route.day}" if has_days else route.vehicle for route in routes]
        # Between dollar signs, a truck's name would be read as a formula.
        axes.legend(lines, [name.replace("$", r"\$") for name in names], fontsize="small")
    # Coordinates make long labels, which would run into each other.
    axes.locator_params(axis="x", nbins=4)
    # A degree of longitude is shorter away from the equator.
    axes.set_aspect(1 / math.cos(math.radians(paths[0][0][1])) if paths and labels[0] == "lon" else 1)
    return axes


def front(axes: Axes | None, points: list[tuple[float, float]], labels: tuple[str, str]) -> Axes:
    axes = _labelled(axes, labels)
    axes.plot(*zip(*points, strict=True), "o")
    return axes


def convergence(axes: Axes | None, history: list[Progress]) -> Axes:
    axes = _labelled(axes, ("seconds", "cost"))
    # A plan that leaves work out is cheap for the wrong reason.
    steps = [step for step in history if step.unserved <= history[-1].unserved]
    axes.step([step.seconds for step in steps], [step.cost for step in steps], where="post")
    return axes
