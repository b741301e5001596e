import html
import re
import subprocess
import sys

import dustcart
import pandas as pd
import pytest


@pytest.mark.filterwarnings("ignore::dustcart.DustcartWarning")
def test_the_table_of_stops_is_that_of_the_file(examples):
    solution = dustcart.read(examples / "fractions.toml").solve(effort=300)
    solution.write("out")
    table, written = solution.cheapest.stops_table(), pd.read_csv("out/stops.csv")
    for column in ("action", "id", "trip", "fraction", "on_board", "distance", "lat", "lon"):
        pd.testing.assert_series_equal(table[column], written[column], check_dtype=False)
    assert solution.cheapest.routes_table().stops.sum() == len(table)


def test_plots_show_every_route_and_plan(problem):
    solution = problem.solve(effort=20_000, objectives=["cost", "longest"])
    front, lines = solution.front_table(), solution.cheapest.plot().lines
    assert len(front) > 1 and solution.plot_front().lines[0].get_xydata().tolist() == front.values[:, :2].tolist()
    assert sum(len(line.get_xdata()) for line in lines if line.get_marker() == ".") == problem.task_count
    assert solution.plot_convergence().lines[0].get_ydata()[-1] == solution.cheapest.cost
    with pytest.raises(dustcart.OptionsError, match="no coordinates"):
        dustcart.Problem.from_matrix([[0, 1], [1, 0]], [0, 1], 1).solve(effort=1).cheapest.plot()


def test_a_notebook_gets_the_report_with_names_as_text(points):
    name = '"></iframe><script>alert(1)</script>'
    plan = dustcart.Problem.from_coordinates(*points, 100, name=name).solve(effort=1).cheapest
    page = html.unescape(re.fullmatch('<iframe [^<]* srcdoc="([^"<]*)"></iframe>', plan._repr_html_())[1])
    assert page == plan.to_html() and "alert(1)" in page and name not in page


def test_pandas_and_matplotlib_are_optional():
    script = """
import sys, dustcart
plan = dustcart.Problem.from_matrix([[0, 1], [1, 0]], [0, 1], 1).solve(effort=1).cheapest
assert plan.routes and not {"pandas", "matplotlib"} & set(sys.modules)
sys.modules["pandas"] = None
plan.stops_table()"""
    assert "pip install pandas" in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
