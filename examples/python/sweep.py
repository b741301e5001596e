"""A sweep of capacities and seeds on a cluster, which is here a coordinator and two workers on this machine."""

import itertools
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import dustcart
import numpy as np


@contextmanager
def local_cluster(workers: int) -> Iterator[str]:
    with ExitStack() as stack:

        def start(*arguments: str) -> subprocess.Popen[str]:
            command = [sys.executable, "-m", "dustcart", *arguments, "--log", "error"]
            process = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
            stack.callback(process.terminate)
            return process

        state = stack.enter_context(tempfile.TemporaryDirectory())
        coordinator = start("coordinator", "--listen", "127.0.0.1:0", "--state", state)
        url = next(iter(coordinator.stdout or [])).split()[-1]
        for _ in range(workers):
            start("worker", "--coordinator", url, "--threads", "1")
        yield url


random = np.random.default_rng(1)
points, demands = random.uniform(0, 1000, (101, 2)), [0, *random.integers(1, 30, 100)]

with local_cluster(workers=2) as url, ThreadPoolExecutor(max_workers=8) as pool:
    runs = {}
    for capacity, seed in itertools.product([100, 200, 400], [1, 2]):
        problem = dustcart.Problem.from_coordinates(points, demands, capacity)
        runs[capacity, seed] = pool.submit(problem.solve, effort=50_000, seed=seed, coordinator=url, progress=False)
    for (capacity, seed), run in runs.items():
        print(f"capacity {capacity}, seed {seed}: cost {run.result().cheapest.cost}")
