"""A pendulum's log read, propagated row by row and fitted, against the same written in NumPy."""

import math
import tempfile
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy

from benchmarks.measuring import Figure, cpu_seconds, peak_megabytes
from sphinx_uncertainty.engine.computers import open_project
from sphinx_uncertainty.engine.scopes import Scopes
from sphinx_uncertainty.language.declarations import Declaration, Kind
from sphinx_uncertainty.language.settings import read_settings
from sphinx_uncertainty.solution.pages import work_page
from sphinx_uncertainty.solution.wording import Wording
from sphinx_uncertainty.solution.worked import Audience

FEW, ROWS, MANY = 100, 10**5, 10**6
U_LENGTH, U_PERIOD = 0.001, 0.002
#: The kinds of error in the length and the period, which decide the kind of fit.
METHODS = {
    "ordinary": ("systematic", "systematic"),
    "weighted": ("systematic", "random"),
    "both-axes": ("random", "random"),
}
_wording = cache(Wording)


def write_log(path: Path, rows: int) -> Path:
    random = numpy.random.default_rng(0)
    length = random.uniform(0.2, 1.2, rows)
    period = 2 * math.pi * numpy.sqrt(length / 9.81) + random.normal(0, U_PERIOD, rows)
    table = numpy.column_stack([length + random.normal(0, U_LENGTH, rows), period])
    numpy.savetxt(path, table, "%.4f", ",", header="Length (m),Period (s)", comments="")
    return path


def with_page(path: Path, method: str) -> tuple[float, float]:
    """From the directives to the worded page. Returns g and its standard uncertainty."""
    length, period = METHODS[method]
    directives = [
        (Kind.DATA, "log", {"file": path.name}),
        (Kind.COLUMN, f"L = log[Length] ± {U_LENGTH} m; {length}", {}),
        (Kind.COLUMN, f"T = log[Period] ± {U_PERIOD} s; {period}", {}),
        (Kind.FORMULA, "g_row = 4*pi^2*L/T^2", {}),
        (Kind.FIT, "T^2 = a + b*L", {"parameters": "a, b"}),
        (Kind.FORMULA, "g = 4*pi^2/b", {}),
    ]
    declarations = [
        Declaration(kind, "lab", serial, argument, tuple(options.items()), path=str(path))
        for serial, (kind, argument, options) in enumerate(directives)
    ]
    project = open_project(Scopes({"lab": declarations}), read_settings("physics", {}, ()))
    page = work_page(project, "lab", _wording(), Audience(all_rows=False))
    if page.notices:
        raise RuntimeError(page.notices[0].message)
    (fit,) = page.records["fits"].values()
    if fit["method"] != method:
        raise RuntimeError(f"the fit is {fit['method']}, not {method}")
    g = page.records["quantities"]["lab.g"]
    return g["value"], g["standard"]


def _line(x: Any, y: Any, weight: Any) -> tuple[float, float, Any]:
    """The intercept, the slope, and how the slope follows each y."""
    x_mean, y_mean = weight @ x / weight.sum(), weight @ y / weight.sum()
    lever = weight * (x - x_mean)
    lever /= lever @ (x - x_mean)
    slope = lever @ y
    return y_mean - slope * x_mean, slope, lever


def _york(x: Any, y: Any, y_variance: Any, slope: float) -> tuple[float, float]:
    """The slope and its variance."""
    before = math.inf
    while abs(slope - before) > 1e-12 * abs(slope):
        weight = 1 / (y_variance + slope**2 * U_LENGTH**2)
        dx, dy = x - weight @ x / weight.sum(), y - weight @ y / weight.sum()
        moved = weight * (dx * y_variance + slope * dy * U_LENGTH**2)
        before, slope = slope, (weight * moved) @ dy / ((weight * moved) @ dx)
    return slope, 1 / (weight @ (moved - weight @ moved / weight.sum()) ** 2)


def by_hand(path: Path, method: str) -> tuple[float, float, Any]:
    """g, its standard uncertainty, and that of each row's own g."""
    length, period = numpy.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    y, u_y = period**2, 2 * period * U_PERIOD
    u_rows = 4 * math.pi**2 * length / y * numpy.sqrt((U_LENGTH / length) ** 2 + (u_y / y) ** 2)
    weight = numpy.ones(len(y)) if method == "ordinary" else 1 / u_y**2
    intercept, slope, lever = _line(length, y, weight)
    if method == "ordinary":
        residuals = y - intercept - slope * length
        variance = residuals @ residuals / (len(y) - 2) * (lever @ lever) + (lever @ u_y) ** 2
    elif method == "weighted":
        variance = lever**2 @ u_y**2
    else:
        slope, variance = _york(length, y, u_y**2, slope)
    g = 4 * math.pi**2 / slope
    return g, g * math.sqrt(variance) / slope, u_rows


def _measure(method: str, logs: dict[int, Path]) -> Iterator[Figure]:
    page = {rows: partial(with_page, path, method) for rows, path in logs.items()}
    hand = partial(by_hand, logs[ROWS], method)
    found, expected = page[ROWS](), hand()[:2]
    if not numpy.allclose(found, expected, rtol=1e-7, atol=0):
        raise RuntimeError(f"the two {method} fits disagree: {found} and {expected} m/s²")
    ours, theirs, longer = cpu_seconds(page[ROWS], hand, page[MANY])
    yield Figure(f"{method}: CPU time, page", 1000 * ours, "ms")
    yield Figure(f"{method}: CPU time, NumPy by hand", 1000 * theirs, "ms")
    yield Figure(f"{method}: ratio", ours / theirs, "×", bar=5)
    yield Figure(f"{method}: time, 10 × the rows", longer / ours, "×", bar=12)
    floor, peak, higher = (peak_megabytes(page[rows]) for rows in (FEW, ROWS, MANY))
    yield Figure(f"{method}: peak memory", peak, "MB", bar=300)
    yield Figure(f"{method}: memory, 10 × the rows", higher / peak, "×", bar=12)
    # The libraries are most of the smaller peak, and would hide a growth that is too fast.
    yield Figure(f"{method}: the same, less libraries", (higher - floor) / (peak - floor), "×")


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        logs = {rows: write_log(Path(folder, f"{rows}.csv"), rows) for rows in (FEW, ROWS, MANY)}
        for method in METHODS:
            yield from _measure(method, logs)
