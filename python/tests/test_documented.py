"""The examples, and the code in the docs."""

import re
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("name", "printed"), [("cvrp", "[["), ("city", "rear-loader"), ("sweep", "capacity 400, seed 2")]
)
def test_an_example_runs(examples, name, printed):
    ended = subprocess.run(
        [sys.executable, examples / f"python/{name}.py"], capture_output=True, text=True, timeout=300
    )
    assert ended.returncode == 0 and printed in ended.stdout, ended.stderr


@pytest.mark.filterwarnings("ignore::dustcart.DustcartWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_pages_code_runs(page):
    (code,) = re.findall("```python\n(.*?)```", (Path(__file__).parents[2] / page).read_text(), re.DOTALL)
    exec(code, {})


def test_a_generated_client_is_not_hidden():
    Path("dustcart/v1").mkdir(parents=True)
    Path("dustcart/v1/coordinator_pb2.py").touch()
    subprocess.run(
        [sys.executable, "-c", "from dustcart import read, v1; import dustcart.v1.coordinator_pb2"], check=True
    )
