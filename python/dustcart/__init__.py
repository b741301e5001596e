"""Plans waste collection, and other vehicle and arc routing, on one machine or a cluster."""

from ._errors import DustcartWarning, Error, InputError, OptionsError, OutputError, SearchError
from ._inputs import Coordinator, Matrix, Table
from ._native import VERSION as __version__
from ._problem import Problem, read
from ._records import Bound, Estimate, Progress, Route, Simulation, Stop, Trip
from ._results import Plan, Solution

__all__ = [
    "Bound",
    "Coordinator",
    "DustcartWarning",
    "Error",
    "Estimate",
    "InputError",
    "Matrix",
    "OptionsError",
    "OutputError",
    "Plan",
    "Problem",
    "Progress",
    "Route",
    "SearchError",
    "Simulation",
    "Solution",
    "Stop",
    "Table",
    "Trip",
    "__version__",
    "read",
]
