"""Plain results, as the Rust library's types of the same names. Figures are in the input's own units."""

from dataclasses import dataclass, field
from typing import Any, Literal

Id = str | int
"""Text, except in a problem from arrays, where it is the row's number."""
Position = tuple[float, float]
"""Longitude and latitude, or x and y."""


@dataclass(frozen=True)
class Stop:
    """One thing that a truck does: a row of `stops.csv`. In a scenario, times are seconds."""

    action: Literal["start", "collect", "unload", "break", "return"]
    id: Id | None
    trip: int
    street: str | None
    fraction: str | None
    position: Position | None
    arrives: float
    starts: float
    leaves: float
    load: float
    """Lifted or tipped here."""
    weight: float
    on_board: float
    distance: float
    """Driven since the depot."""


@dataclass(frozen=True)
class Trip:
    """The part of a route up to an unloading."""

    load: float
    path: list[Position] = field(repr=False)
    """The line that is driven; empty without coordinates."""


@dataclass(frozen=True)
class Route:
    """One truck's day."""

    vehicle: str
    truck_type: str
    day: int
    distance: float
    duration: float
    """Travel, service and unloading, without waiting or the break."""
    load: float
    leaves: float
    returns: float
    tasks: list[Id]
    """A spot with several containers has the id of its first; `stops` lists them all."""
    stops: list[Stop] = field(repr=False)
    trips: list[Trip] = field(repr=False)


@dataclass(frozen=True)
class Progress:
    """A search between two rounds."""

    done: float
    """The share of the budget that is spent."""
    seconds: float
    iterations: int
    cost: float
    unserved: int
    plans: int


@dataclass(frozen=True)
class Estimate:
    """A mean and its 95% confidence interval."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True)
class Simulation:
    """What happens to a plan when its loads vary. Cost and distance include the detours to unload."""

    cost: Estimate
    distance: Estimate
    distance_p95: float
    detours: Estimate
    overflow_chance: Estimate
    overtime_chance: Estimate
    trip_overflow_chances: list[list[float]] = field(repr=False)


@dataclass(frozen=True)
class Bound:
    """No plan that serves the required tasks costs less than `value`."""

    value: float
    dropped: list[str]
    """The problem's rules that the proof makes no use of."""
    json: str = field(repr=False)
    """The text of `bound.json`, which `dustcart check` verifies."""


def route(fields: dict[str, Any], id_type: type[Id]) -> Route:
    for stop in fields["stops"]:
        stop.update(id=stop["id"] and id_type(stop["id"]), position=stop["position"] and tuple(stop["position"]))
    fields["tasks"] = [id_type(task) for task in fields["tasks"]]
    fields["stops"] = [Stop(**stop) for stop in fields["stops"]]
    fields["trips"] = [Trip(trip["load"], [(x, y) for x, y in trip["path"]]) for trip in fields["trips"]]
    return Route(**fields)
