"""10⁶ trials of the mass calibration in JCGM 101, 9.3, against the same written in NumPy."""

from collections.abc import Iterator

import numpy

from benchmarks.measuring import Figure, cpu_seconds, peak_megabytes
from sphinx_uncertainty import solve

TRIALS = 10**6
FORMULA = "dm = (m_R + dm_R)*(1 + (rho_a - rho_0)*(1/rho_W - 1/rho_R)) - m_nom"
GIVEN = {
    "m_R": "100000 ± 0.05 mg",
    "dm_R": "1.234 ± 0.02 mg",
    "rho_a": "1.2 ± 0.1 kg/m^3; rectangular",
    "rho_W": "8000 ± 1000 kg/m^3; rectangular",
    "rho_R": "8000 ± 50 kg/m^3; rectangular",
    "rho_0": "1.2 kg/m^3",
    "m_nom": "100000 mg",
}


def with_solve() -> dict[str, float]:
    """From the typed text to the worded step."""
    options = {"show": "monte-carlo", "trials": TRIALS}
    solution = solve(FORMULA, GIVEN, unit="mg", convention="gum", options=options)
    return dict(solution.to_dict()["monte_carlo"])


def by_hand() -> dict[str, float]:
    random = numpy.random.default_rng(0)
    m_r, dm_r = random.normal(100000, 0.05, TRIALS), random.normal(1.234, 0.02, TRIALS)
    rho_a = random.uniform(1.1, 1.3, TRIALS)
    rho_w, rho_r = random.uniform(7000, 9000, TRIALS), random.uniform(7950, 8050, TRIALS)
    dm = (m_r + dm_r) * (1 + (rho_a - 1.2) * (1 / rho_w - 1 / rho_r)) - 100000
    dm.sort()
    inside = round(0.95 * TRIALS)
    first = (TRIALS - inside) // 2 - 1
    shortest = numpy.argmin(dm[inside:] - dm[:-inside])
    return {
        "mean": dm.mean(),
        "standard": dm.std(ddof=1),
        "low": dm[first],
        "high": dm[first + inside],
        "shortest_low": dm[shortest],
        "shortest_high": dm[shortest + inside],
    }


def measure() -> Iterator[Figure]:
    found = with_solve()
    for key, expected in by_hand().items():
        # The draws differ, and the shortest interval's ends wander by a few micrograms.
        if abs(found[key] - expected) > 0.005:
            raise RuntimeError(f"the two runs disagree on {key}: {found[key]} and {expected} mg")
    ours, theirs = cpu_seconds(with_solve, by_hand)
    yield Figure("CPU time, solve", 1000 * ours, "ms")
    yield Figure("CPU time, NumPy by hand", 1000 * theirs, "ms")
    yield Figure("Ratio", ours / theirs, "×", bar=1.5)
    yield Figure("Peak memory of a fresh process", peak_megabytes(with_solve), "MB", bar=200)
