"""Second-order terms against SymPy, and Monte Carlo against known distributions."""

import math
import re
from itertools import product

import pytest
import sympy
from pages import work


def page_of(formula, inputs, show, *options, correlation=""):
    lines = [".. unc:given::", *(f"   {each}" for each in inputs)]
    lines += [f".. unc:correlation:: {correlation}"] * bool(correlation)
    lines += [f".. unc:formula:: y = {formula}", f"   :show: +{show}"]
    return work("\n".join([*lines, *(f"   {each}" for each in options)]), "gum")


def trials(formula, *inputs, options=(":trials: 200000",), correlation=""):
    page = page_of(formula, inputs, "monte-carlo", *options, correlation=correlation)
    assert not page.warnings
    return page["y"]["monte_carlo"]


@pytest.mark.parametrize("r", [0, 0.6, -1])
@pytest.mark.parametrize("formula", ["a*b", "a/b", "exp(a)*sin(b)", "a**3 + sqrt(a*b)"])
def test_second_order_matches_the_symbolic_terms(formula, r):
    p, q = sympy.symbols("p q")
    inputs = {"a": 1.5 + 0.2 * p, "b": 2.5 + 0.3 * (r * p + math.sqrt(1 - r * r) * q)}
    f = sympy.sympify(formula).subs(inputs)
    variance = f.diff(p) ** 2 + f.diff(q) ** 2
    for i, j in product((p, q), repeat=2):
        variance += f.diff(i, j) ** 2 / 2 + f.diff(i) * f.diff(i, j, j)
    given = ["a = 1.5 ± 0.2", "b = 2.5 ± 0.3"]
    page = page_of(formula, given, "second-order", correlation=f"a, b = {r}")
    expected = float(variance.subs({p: 0, q: 0})) ** 0.5
    assert page["y"]["second_order"] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("qualifier", "standard", "end", "valid"),
    [
        ("standard", 1, 1.960, True),
        ("dof=9", (9 / 7) ** 0.5, 2.262, True),
        ("rectangular", 3**-0.5, 0.95, False),
        ("triangular", 6**-0.5, 1 - 0.05**0.5, False),
        ("arcsine", 2**-0.5, math.sin(0.475 * math.pi), False),
    ],
)
def test_each_distribution_has_its_own_interval(qualifier, standard, end, valid):
    found = trials("x", f"x = 5 ± 1; {qualifier}")
    assert found["standard"] == pytest.approx(standard, rel=0.01)
    assert (5 - found["low"], found["high"] - 5) == pytest.approx((end, end), rel=0.012)
    assert found["linear_valid"] is valid


@pytest.mark.parametrize("qualifier", ["standard", "rectangular", "arcsine", "dof=5"])
@pytest.mark.parametrize(("r", "formula"), [(1, "a - b"), (-1, "a + b")])
def test_fully_correlated_errors_cancel_in_every_trial(qualifier, r, formula):
    inputs = [f"{name} = 5 ± 1; {qualifier}" for name in "ab"]
    found = trials(formula, *inputs, options=[":trials: 2000"], correlation=f"a, b = {r}")
    assert found["high"] - found["low"] == pytest.approx(0, abs=1e-12)
    assert found["linear_valid"]


def test_fully_correlated_errors_cancel_whatever_their_degrees_of_freedom():
    inputs = ["a = 5 ± 1; dof=4", "b = 5 ± 1"]
    found = trials("a - b", *inputs, options=[":trials: 2000"], correlation="a, b = 1")
    assert found["high"] - found["low"] == pytest.approx(0, abs=1e-12)


def test_a_faint_correlation_leaves_the_second_order_terms_as_they_were():
    given = ["a = 1.5 ± 0.2", "b = 2.5 ± 0.3"]
    page = page_of("exp(a) + b", given, "second-order", correlation="a, b = 1e-12")
    variance = math.exp(3) * (0.2**2 + 1.5 * 0.2**4) + 0.3**2
    assert page["y"]["second_order"] ** 2 == pytest.approx(variance, rel=1e-6)


def test_correlated_limits_keep_their_coefficient():
    inputs = ["a = 0 ± 1; rectangular", "b = 0 ± 1; arcsine"]
    variance = 1 / 3 + 1 / 2 - 2 * 0.8 / 6**0.5
    found = trials("a - b", *inputs, correlation="a, b = 0.8")
    assert found["standard"] ** 2 == pytest.approx(variance, rel=0.015)


def test_a_square_at_zero_is_chi_squared():
    found = trials("x^2", "x = 0 ± 1")
    assert (found["mean"], found["high"]) == pytest.approx((1, 5.024), rel=0.02)
    assert (found["shortest_low"], found["shortest_high"]) == pytest.approx((0, 3.841), abs=0.05)
    assert not found["linear_valid"]


def test_trials_see_celsius_as_kelvin_in_a_product():
    found = trials("T*k", "T = 26.85 ± 0.5 °C", "k = 2 J/K")
    assert (found["mean"], found["standard"]) == pytest.approx((600, 1), abs=0.01)


def test_trials_repeat_unless_the_seed_changes():
    def run(*options):
        return trials("x^2", "x = 3 ± 1", options=[":trials: 2000", *options])

    assert run() == run() != run(":seed: 1")


def test_draws_outside_the_domain_are_counted_on_the_page():
    page = page_of("sqrt(x)", ["x = 1 ± 1"], "monte-carlo", ":trials: 100000")
    # The normal distribution has 15.87 % below one standard deviation.
    assert re.search(r"\b1[56]\s\d{3}\b", str(page))
    assert page["y"]["monte_carlo"]["low"] > 0
