"""What is built in memory is what its file would be."""

from datetime import timedelta
from pathlib import Path

import dustcart
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
import tomllib
from dustcart import Problem

SCENARIOS = sorted((Path(__file__).parents[2] / "examples").glob("*.toml"))
YARD = {"depot": {"lat": 45.0, "lon": 9.0}, "trucks": {"capacity": 5}}
pytestmark = pytest.mark.filterwarnings("ignore::dustcart.DustcartWarning")


def plan_of(problem):
    return problem.solve(effort=300).cheapest


def in_memory(value, folder):
    if isinstance(value, dict):
        return {key: in_memory(item, folder) for key, item in value.items()}
    if isinstance(value, list):
        return [in_memory(item, folder) for item in value]
    if isinstance(value, str) and value.startswith("village/"):
        is_plain = value.endswith(".csv") and "spreadsheet" not in value
        return pd.read_csv(folder / value) if is_plain else (folder / value).read_bytes()
    return value


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)
def test_each_example_is_the_same_in_memory(path):
    built = Problem.from_scenario(**in_memory(tomllib.loads(path.read_text()), path.parent))
    assert plan_of(built).routes == plan_of(dustcart.read(path)).routes


def test_a_matrix_of_any_layout_is_its_coordinates(points, problem):
    coordinates, demands = points
    distances = np.linalg.norm(coordinates[:, None] - coordinates, axis=2).round()
    best = problem.solve(effort=20_000).cheapest.cost
    for given in (
        distances.astype(np.int32),
        np.asfortranarray(distances),
        pd.DataFrame(distances),
        distances.tolist(),
    ):
        plan = Problem.from_matrix(given, demands, capacity=100).solve(effort=20_000).cheapest
        assert sorted(task for route in plan.routes for task in route.tasks) == list(range(1, 41))
        assert plan.cost == best == sum(distances[[0, *r.tasks], [*r.tasks, 0]].sum() for r in plan.routes)


def test_a_matrix_keeps_its_direction():
    ring = np.asfortranarray([[0, 1, 9], [9, 0, 1], [1, 9, 0]])
    assert plan_of(Problem.from_matrix(ring, [0, 1, 1], 2)).routes[0].tasks == [1, 2]
    scenario = Problem.from_scenario(matrix=ring, containers=dustcart.Table(id="ab"), depot={}, trucks={"capacity": 2})
    assert plan_of(scenario).routes[0].tasks == ["a", "b"]


def test_a_frame_keeps_its_ids_gaps_and_times():
    columns = {"id": [7.0, 8.0], "lat": [45.001, 45.125], "lon": np.float32([9.5, 9.5]), "demand": [None, 2]}
    frame = pd.DataFrame({**columns, "service_time": pd.to_timedelta([None, "2min"])}).set_index("id")
    stops = plan_of(Problem.from_scenario(containers=frame, service_time=timedelta(seconds=5), **YARD)).stops_table()
    stops = stops[stops.action == "collect"].set_index("id").sort_index()
    assert stops.load.to_dict() == {"7": 1, "8": 2}
    assert list(stops.leaves - stops.starts) == pytest.approx([5, 120])
    assert list(stops.lat) == [45.001, 45.125]


def test_lists_and_times_mean_what_they_say():
    bins = dustcart.Table(lat=[45.001], lon=[9], demand=[1.125], days=[[["Mon", "Thu"], ["Tue", "Fri"]]])
    keys = {"period": {"days": pd.Series(["Mon", "Tue", "Thu", "Fri"])}, "tables": {"decimal": ","}, **YARD}
    assert [route.load for route in plan_of(Problem.from_scenario(containers=bins, **keys)).routes] == [1.125] * 2
    minutes = np.array([[0, 2], [3, 0]], dtype="timedelta64[m]")
    assert plan_of(Problem.from_matrix([[0, 1], [1, 0]], [0, 1], 1, durations=minutes)).longest == 300


def test_a_window_may_stay_open():
    windows = [[0, np.inf], [7.5, np.inf]]
    plan = plan_of(Problem.from_matrix([[0, 1], [1, 0]], [0, 1], 1, windows=windows, max_duration=2))
    assert (plan.routes[0].leaves, plan.routes[0].returns) == (6.5, 8.5)


def test_layers_and_shapes_take_the_place_of_files(examples):
    path = examples / "closed-area.toml"
    keys = in_memory(tomllib.loads(path.read_text()), examples)
    table = keys["containers"]
    layer = gpd.GeoDataFrame(table[["id"]], geometry=gpd.points_from_xy(table.lon, table.lat), crs=4326).to_crs(32625)
    area = shapely.union_all(gpd.read_file(examples / "village/market.geojson").geometry)
    built = Problem.from_scenario(**{**keys, "containers": layer, "closed": [{"area": area}]})
    assert plan_of(built).cost == pytest.approx(plan_of(dustcart.read(path)).cost, abs=1)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: dustcart.read("absent.vrp"), "absent.vrp: cannot be read"),
        (lambda: Problem.from_matrix(np.ones((2, 8)), [0] * 4, 1), r"distances: has the shape \(2, 8\)"),
        (lambda: Problem.from_matrix([[0, 1], [1]], [0, 1], 1), "distances: is no array of numbers"),
        (lambda: Problem.from_matrix([[0, -1], [1, 0]], [0, 1], 1), r"distances\[0\]\[1\]: a distance is \"-1\""),
        (lambda: Problem.from_matrix(np.ma.masked_equal([[0, 7], [1, 0]], 7), [0, 1], 1), "NaN"),
        (lambda: Problem.from_coordinates(np.ones((2, 3)), [0, 1, 1], 1), "coordinates: has the shape"),
        (lambda: Problem.from_coordinates([[0, 0], [np.inf, 0]], [0, 1], 1), r"coordinates\[1\]: x is"),
        (lambda: Problem.from_coordinates([[0, 0]], [0], np.nan), "capacity: "),
        (lambda: Problem.from_coordinates([[0, 0]], [0], 1, deviation=20), "0.2 for 20%"),
        (lambda: Problem.from_scenario(matrix=dustcart.Matrix(pd.DataFrame(0, ["a"], ["a"]))), "not by label"),
        (lambda: Problem.from_matrix(pd.DataFrame(1, ["a", "b"], ["b", "a"]), [0, 1], 1), "order of its rows"),
        (
            lambda: Problem.from_scenario(containers=pd.DataFrame({"lat": [45, 99], "lon": 9}), **YARD),
            r"containers\[1\]",
        ),
        (lambda: Problem.from_scenario(containers=pd.DataFrame(), **YARD), "containers: "),
        (lambda: Problem.from_scenario(containers=b"", sevrice_time=1, **YARD), 'did you mean "service_time"'),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(dustcart.InputError, match=message):
        build()


def test_a_scenario_that_holds_itself_does_not_end_the_interpreter():
    keys = {}
    keys["depot"] = keys
    with pytest.raises(RecursionError):
        Problem.from_scenario(**keys)
