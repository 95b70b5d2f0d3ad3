"""Random problems with correlation and finite degrees of freedom, against GTC and line by line."""

import math
import os

import GTC
import pytest
from pages import work
from random_methods import FORMS, random_problem
from scipy.stats import t
from true_lines import assert_lines_true

CASES = int(os.environ.get("UNCERTAINTY_TEST_CASES", "100"))
CONVENTIONS = ("engineering", "physics", "coleman-steele", "gum")


@pytest.mark.parametrize("seed", range(CASES // 2))
def test_results_and_their_difference_agree_with_gtc(seed):
    problem = random_problem(seed, [":show: result", ":dof-rounding: none"])
    problem.add("compare", "y with z", [":name: both"])
    page = work(problem.source, "gum")
    print(problem.source)
    assert not page.warnings
    for name, expected in (problem.inputs | problem.results).items():
        record = page[name]
        assert record["value"] == pytest.approx(expected.x, rel=1e-9)
        assert record["standard"] == pytest.approx(expected.u, rel=1e-9)
        assert (record["dof"] or math.inf) == pytest.approx(expected.df, rel=1e-9)
    for name, expected in problem.results.items():
        expanded = t.ppf(0.975, expected.df) * expected.u
        assert page[name]["expanded"] == pytest.approx(expanded, rel=1e-9)
    difference = problem.results["y"] - problem.results["z"]
    sigmas = abs(difference.x) / GTC.uncertainty(difference)
    assert page.records["comparisons"]["both"]["sigmas"] == pytest.approx(sigmas, rel=1e-9)


@pytest.mark.parametrize("seed", range(CASES * 2 // 5))
def test_every_printed_line_of_the_whole_method_is_true(seed):
    problem = random_problem(seed, [":show: +dof +second-order +monte-carlo", ":trials: 2000"])
    problem.add("compare", ("y with z", "z with 4100 ± 300 mV", "y with 5 V")[seed % 3])
    scenarios = {
        "sources": ["a[bias] = ± 5 mV", "b[part0] = ± 0.2 V; rectangular"],
        "readings": ["a[readings] = s = 0.02 V; n=20"],
    }.get(FORMS[seed % len(FORMS)], ["a = 5.00 ± 0.02 V", "b = ± 5 mV"])
    problem.add("what-if", "z", [":target: 1.5 %"], scenarios)
    page = work(problem.source, CONVENTIONS[seed % 4])
    print(problem.source)
    assert not page.warnings
    assert {"sources", "second-order", "monte-carlo", "comparison", "what-if"} <= {
        step.name for step in page.steps
    }
    tally = assert_lines_true(page.steps)
    assert tally.numeric >= 15
    assert tally.unknown.total() <= 0.15 * (tally.numeric + tally.symbolic), tally.unknown
