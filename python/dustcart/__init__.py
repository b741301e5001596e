"""Plans waste collection, and other vehicle and arc routing, on one machine or a cluster."""

import pkgutil

from ._errors import DustcartWarning, Error, InputError, OptionsError, OutputError, SearchError
from ._inputs import Coordinator, Matrix, Table
from ._native import VERSION as __version__
from ._problem import Problem, read
from ._records import Bound, Estimate, Progress, Route, Simulation, Stop, Trip
from ._results import Plan, Solution

# A client generated from the cluster's proto files is `dustcart.v1`, which this package must not hide.
__path__ = pkgutil.extend_path(__path__, __name__)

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
