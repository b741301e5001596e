import json
import multiprocessing
import signal
import subprocess
import sys
import threading
from pathlib import Path

import dustcart
import pytest

ENDLESS = 10**12


def test_an_effort_gives_the_commands_plan(command):
    command("generate", "mixed", "--tasks", 40, "--out", "input")
    command("solve", "input", "--effort", 2000, "--seed", 3, "--out", "there")
    written = dustcart.read("input").solve(effort=2e3, seed=3, threads=1).write("here")
    assert written[0].read_bytes() == Path("there/plan.json").read_bytes()


def test_the_command_starts_its_own_workers_and_knows_its_own_arguments(command):
    command("generate", "points", "--tasks", 10, "--out", "input")
    assert (
        "workers"
        in command("speedup", "input", "--workers", 1, "--effort", 100, "--repeats", 1, "--no-projection").stdout
    )
    sweep = ("--methods", "default", "--sweep", "vehicles=8,9", "--effort", 9, "--seeds", 1)
    assert "vehicles" in command("compare", "input", *sweep).stdout
    assert "cannot be read" in command("solve", "absent", code=2).stderr


def test_a_callback_sees_progress_and_stops_the_search(problem):
    seen = []
    solution = problem.solve(effort=ENDLESS, progress=lambda progress: seen.append(progress) or True)
    assert seen[0].unserved == 0 and seen[0].cost >= solution.cheapest.cost and not solution.is_interrupted
    with pytest.raises(ZeroDivisionError):
        problem.solve(effort=ENDLESS, progress=lambda _: 1 / 0)


def test_other_threads_run_during_a_search(problem):
    begun, released = threading.Event(), threading.Event()

    def until_released(_):
        begun.set()
        return released.is_set()

    search = threading.Thread(target=problem.solve, kwargs={"effort": ENDLESS, "progress": until_released})
    search.start()
    assert begun.wait(120) and problem.solve(effort=100).cheapest.is_valid and search.is_alive()
    released.set()
    search.join()


def test_ctrl_c_gives_the_best_plan_so_far():
    script = f"""
import dustcart
problem = dustcart.Problem.from_coordinates([[row, row % 7] for row in range(50)], [0] + [1] * 49, 9)
solution = problem.solve(effort={ENDLESS}, progress=lambda _: print(flush=True))
print(solution.is_interrupted, solution.cheapest.is_valid)"""
    heed_ctrl_c = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    with subprocess.Popen([sys.executable, "-c", heed_ctrl_c + script], stdout=subprocess.PIPE, text=True) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert (child.communicate(timeout=120)[0].split(), child.returncode) == (["True", "True"], 0)


def test_progress_is_shown_unless_switched_off(problem, capsys, monkeypatch):
    monkeypatch.setattr(dustcart._waiting, "QUIET_SECONDS", 0)
    problem.solve(effort=100, progress=False)
    assert capsys.readouterr().err == ""
    problem.solve(effort=100)
    assert "%  cost " in capsys.readouterr().err


def test_a_forked_process_can_solve(problem):
    cost = problem.solve(effort=100).cheapest.cost
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(problem.solve(effort=100).cheapest.cost != cost), daemon=True
    )
    child.start()
    child.join(120)
    assert child.exitcode == 0


def test_a_plan_is_the_start_of_a_changed_problem(points, problem):
    before = problem.solve(effort=5000).cheapest
    smaller = dustcart.Problem.from_coordinates(points[0][:-1], points[1][:-1], 100)
    with pytest.warns(dustcart.DustcartWarning, match='dropped 1 stop .* "40"'):
        after = smaller.solve(effort=500, start=before, max_moved=0).cheapest
    owners = [{task: route.vehicle for route in plan.routes for task in route.tasks} for plan in (before, after)]
    assert owners[0].items() > owners[1].items() and after.is_valid


def test_bounds_simulations_and_checks(points):
    problem = dustcart.Problem.from_coordinates(*points, 100, demand="poisson")
    solution = problem.solve(effort=500, method="dm", parameters={"moves_per_level": 5, "cooling": 0.5})
    plan, bound = solution.cheapest, problem.bound(1)
    assert 0 < bound.value == json.loads(bound.json)["lower_bound"] <= plan.cost < plan.simulate(500).cost.mean
    assert problem.check(solution.write("out")[0])[0].routes == plan.routes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"effort": 0}, "at least 1"),
        ({"effort": 0.5}, "effort: "),
        ({"time": -1}, "time: "),
        ({"time": 1, "effort": 1}, "keep one"),
        ({"seed": -1}, "seed: "),
        ({"threads": 10**6}, "ask for fewer"),
        ({"method": "guess"}, "use one of: default, grasp"),
        ({"objectives": "cost,beauty"}, "is no objective"),
        ({"time": "1s"}, "number of seconds"),
        ({"coordinator": "nowhere"}, "no coordinator URL"),
        ({"coordinator": dustcart.Coordinator("http://127.0.0.1:1", token="two words")}, "without spaces"),
    ],
)
def test_bad_options_are_named(problem, options, message):
    with pytest.raises(dustcart.OptionsError, match=message):
        problem.solve(**options)


def test_a_partial_plan_and_a_coarse_rounding_are_warned_of(points):
    with pytest.warns(dustcart.DustcartWarning, match="the plan is partial: task"):
        dustcart.Problem.from_coordinates(*points, 100, vehicles=1).solve(effort=100)
    with pytest.warns(dustcart.DustcartWarning, match="rounding distances"):
        dustcart.Problem.from_coordinates(points[0] / 1000, points[1], 100)


def test_other_failures_have_their_types(problem, points):
    with pytest.raises(dustcart.SearchError, match="check that the coordinator runs"):
        problem.solve(effort=1, coordinator=dustcart.Coordinator("http://127.0.0.1:1", connect_wait=0.1))
    Path("file").touch()
    with pytest.raises(dustcart.OutputError):
        problem.solve(effort=1).write("file")
    with pytest.raises(TypeError, match="vehicels"):
        dustcart.Problem.from_coordinates(*points, 100, vehicels=3)
