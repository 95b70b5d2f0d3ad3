"""New models solved to LaTeX, against suncal's reports on the same models.

suncal is no dependency. Install it apart, with `pip install --target FOLDER suncal`, and name that
folder in the environment variable SUNCAL.
"""

import json
import logging
import math
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.measuring import Figure
from benchmarks.models import Model, models

COUNT = 30
#: Solved first and not timed, so that each side has loaded its libraries and its units.
_WARM_UP = 5


def with_solve(model: Model) -> float:
    from sphinx_uncertainty import solve

    solution = solve(model.formula, {each.name: each.typed for each in model.inputs})
    assert solution.to_latex()
    return abs(solution.expanded / solution.value)


def with_suncal(model: Model) -> float:
    """The derivation, the sensitivities and the expanded uncertainty; no Monte Carlo."""
    import suncal

    formula = model.formula.replace("^", "**")
    peer = suncal.Model(formula)
    for each in model.inputs:
        value, size, unit = float(each.value), float(each.uncertainty), each.unit
        if unit == "deg":  # It would take the uncertainty in degrees for radians.
            value, size, unit = math.radians(value), math.radians(size), "radian"
        peer.var(each.name).measure(value, units=unit).typeb(unc=size, k=2, units=unit)
    result = peer.calculate_gum()
    for report in (result.report.derivation, result.report.sensitivity, result.report.expanded):
        assert report().get_md(mathfmt="latex")
    return abs(float(2 * result.uncertainty["y"] / result.expected["y"]))


def _time(side: Callable[[Model], float]) -> tuple[float, list[float]]:
    """CPU seconds a model, and each relative uncertainty."""
    chosen = models(_WARM_UP + COUNT)
    for model in chosen[:_WARM_UP]:
        side(model)
    start = time.process_time()
    found = [side(model) for model in chosen[_WARM_UP:]]
    return (time.process_time() - start) / COUNT, found


def _in_new_process(side: str, folder: str = "") -> tuple[float, list[float]]:
    settings = os.environ | ({"PYTHONPATH": folder} if folder else {})
    command = [sys.executable, "-m", "benchmarks.peer", side]
    seconds, found = json.loads(subprocess.check_output(command, env=settings))
    return seconds, found


def measure() -> Iterator[Figure]:
    ours, found = _in_new_process("solve")
    yield Figure("CPU time a model, solve", 1000 * ours, "ms")
    folder = os.environ.get("SUNCAL", "")
    if not (folder and Path(folder, "suncal").is_dir()):
        print("  Skipping suncal. To time it, run: pip install --target FOLDER suncal")
        print("  and then: make bench BENCH=peer SUNCAL=FOLDER")
        return
    theirs, expected = _in_new_process("suncal", folder)
    for model, a, b in zip(models(_WARM_UP + COUNT)[_WARM_UP:], found, expected, strict=True):
        if not math.isclose(a, b, rel_tol=1e-6):
            raise RuntimeError(f"the two disagree on {model.formula}: {a} and {b}")
    yield Figure("CPU time a model, suncal", 1000 * theirs, "ms")
    yield Figure("Share of suncal's time", 100 * ours / theirs, "%", bar=20)
    yield Figure("Times as fast", theirs / ours, "×")


if __name__ == "__main__":
    logging.disable()  # Random formulas come to odd units, and each would print a note.
    print(json.dumps(_time({"solve": with_solve, "suncal": with_suncal}[sys.argv[1]])))
