"""Prints what a likelihood call costs through the package, and through External.Python in a script.

Each figure is the CPU time of a whole default run, in both processes, over its calls: the least of a few runs.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from scipy import stats

import evidence
from evidence._tool import find_tool

SIZE, REPEATS = 10, 5
LIKELIHOOD = """
def of_array(x):
    return -0.5 * (x @ x)

def of_dict(p):
    x = p["x"]
    return -0.5 * (x @ x)
"""
SCRIPT = f"""return Model.Named("m").Parameter("x", {SIZE}, Prior.Uniform(-10, 10))
    .LogLikelihood(External.Python("likelihood.py", "of_dict"));"""


def measure(name: str, run: Callable[[], int]) -> None:
    costs = []
    for _ in range(REPEATS):
        before = sum(os.times()[:4])
        calls = run()
        costs.append((sum(os.times()[:4]) - before) / calls)
    print(f"{name}: {calls:,} calls, {1e6 * min(costs):.1f} µs each")


def through_script(folder: str) -> int:
    command = [find_tool(), "run", "model.csx", "--json", "--threads", "1", "--surrogate", "off"]
    output = subprocess.check_output(command, cwd=folder, env={**os.environ, "EVIDENCE_PYTHON": sys.executable})
    return int(json.loads(output)["evaluations"])


def main() -> None:
    functions: Any = SimpleNamespace()
    exec(LIKELIHOOD, vars(functions))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "likelihood.py").write_text(LIKELIHOOD)
        Path(folder, "model.csx").write_text(SCRIPT)
        measure("External.Python", lambda: through_script(folder))
    priors = {"x": stats.uniform([-10] * SIZE, 20)}
    measure("priors by name", lambda: evidence.run(functions.of_dict, priors=priors, surrogate=False).evaluations)
    cube = (functions.of_array, lambda u: 20 * u - 10, SIZE)
    measure("a unit cube", lambda: evidence.run(*cube, surrogate=False).evaluations)


if __name__ == "__main__":
    main()
