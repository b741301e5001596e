import subprocess
import sys
from pathlib import Path

import dustcart
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    for name in ("DUSTCART_COORDINATOR", "DUSTCART_TOKEN"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def examples():
    return ROOT / "examples"


@pytest.fixture
def command():
    def run(*arguments, code=0):
        script = Path(sys.executable).with_name("dustcart")
        ended = subprocess.run([script, *map(str, arguments)], capture_output=True, text=True, timeout=300)
        assert ended.returncode == code, ended.stderr
        return ended

    return run


@pytest.fixture
def points():
    random = np.random.default_rng(1)
    return random.integers(0, 1000, (41, 2)), np.array([0, *random.integers(1, 30, 40)])


@pytest.fixture
def problem(points):
    return dustcart.Problem.from_coordinates(*points, capacity=100)
