"""Where a nonlinear fit starts its searches, and which of their ends it keeps."""

import numpy as np
import pytest
from pages import work
from pytest import approx
from scipy.optimize import curve_fit

from sphinx_uncertainty.engine.fitting import starting_values
from sphinx_uncertainty.engine.fitting.least_squares import NoConvergence, guesses, solve_nonlinear

X = np.linspace(0, 10, 40)
WAVE = np.random.default_rng(1).normal(np.sin(3 * X), 0.05)


def wave(at):
    return WAVE - np.sin(at[0] * X), np.array([X * np.cos(at[0] * X)])


def starts(*numbers):
    return [np.array([float(each)]) for each in numbers]


@pytest.mark.parametrize("order", [(2.9, 2.2, 3.8), (2.2, 2.9, 3.8), (np.nan, 3.8, 2.2, 2.9)])
def test_the_deepest_minimum_wins_wherever_its_start_stands(order):
    ends = [curve_fit(lambda x, w: np.sin(w * x), X, WAVE, [w])[0][0] for w in (2.2, 2.9, 3.8)]
    assert ends == approx([2.2, 3, 3.8], abs=0.1)
    assert solve_nonlinear(wave, starts(*order)) == approx([ends[1]])


@pytest.mark.parametrize("sign", [1, -1])
def test_of_equal_minima_the_earlier_start_wins(sign):
    def square(at):  # By hand: the mean of 3 and 5 is (±2)².
        return np.array([3, 5]) - at[0] ** 2, np.full((1, 2), 2 * at[0])

    assert solve_nonlinear(square, starts(3 * sign, -sign)) == approx([2 * sign])


def test_no_usable_start_is_no_convergence():
    with pytest.raises(NoConvergence):
        solve_nonlinear(wave, starts(np.nan, np.inf * 0))


def test_too_many_places_are_sampled_alike_each_time_beside_all_ones():
    true, seen = np.array([14.0, 123, 1037]), []

    def distance(at):
        seen.append(tuple(at))
        return true - at, np.eye(3)

    ranges = {n: list(np.arange(40.0) + 10 ** (n + 1)) for n in range(3)}  # 64,000 places
    places = guesses(distance, [None] * 3, ranges)
    assert seen[0] == (1, 1, 1) and 2000 < len(set(seen)) <= len(seen) < 4000
    assert [sorted(set(each)) for each in zip(*seen[1:], strict=True)] == list(ranges.values())
    assert np.linalg.norm(places[0] - true) == approx(np.linalg.norm(seen - true, axis=1).min())
    assert np.array_equal(places, guesses(distance, [None] * 3, ranges))


def test_a_peaks_places_and_widths_are_shares_of_the_range_in_their_own_units(monkeypatch):
    def peak(x, height, centre, width):
        return height * np.exp(-(((x / 1000 - centre) / (width / 10_000)) ** 2))

    problems, candidates = [], starting_values.candidates
    monkeypatch.setattr(
        starting_values,
        "candidates",
        lambda problem, *rest, **near: (
            problems.append(problem) or candidates(problem, *rest, **near)
        ),
    )
    x = np.linspace(400, 700, 61)
    y = np.random.default_rng(2).normal(peak(x, 2, 0.52, 150), 0.02).round(3)
    rows = "\n".join(f"   {a}, {b}" for a, b in zip(x, y, strict=True))
    page = work(
        f".. unc:data:: d\n   :columns:\n\n   x (nm), y (V)\n{rows}\n\n"
        ".. unc:fit:: y = A*exp(-((x - m)/w)^2)\n   :parameters: A [V], m [um], w [Å]\n",
        "physics",
    )
    expected = curve_fit(peak, x, y, [2, 0.52, 150])[0]
    assert [page[name]["value"] for name in "Amw"] == approx(expected, rel=1e-5)
    _, centre, width = problems[0].parameters
    # By hand: the range is 0.4 to 0.7 µm, which spans 3000 Å.
    near, far = (candidates(problems[0], [centre, width], each) for each in (True, False))
    assert near[centre] == approx(np.arange(0.41, 0.7, 0.02))
    assert near[width] == approx([90, 300])
    assert far[width][-12::2] == approx([30, 90, 300, 900, 3000, 30_000])
