"""Correlations, comparisons and what-ifs, against hand calculation."""

import pytest
from pages import work


def given(*lines):
    return ".. unc:given::\n\n" + "".join(f"   {line}\n" for line in lines)


def directives(*lines):
    return "".join(f"\n.. unc:{line}\n" for line in lines)


PAIR = given("a = 10.0 ± 0.3 V", "b = 4.0 ± 0.4 V")
#: The standard uncertainties are 0.5 V and 1.3 V.
SOURCES = directives(
    "measurand:: a = 10.0 V\n\n   bias: ± 0.3 V\n   noise: ± 0.4 V",
    "measurand:: b = 4.0 V\n\n   bias: ± 0.5 V\n   noise: ± 1.2 V",
)


@pytest.mark.parametrize(
    ("inputs", "correlations", "variance"),
    [
        (PAIR, ["a, b = 1"], 0.01),
        (PAIR, ["a, b = -1"], 0.49),
        (PAIR, ["a, b = 60 mV*V; covariance"], 0.13),
        (SOURCES, ["a, b = 1"], 0.64),
        (SOURCES, ["a, b = 0.5"], 1.29),
        (SOURCES, ["a[bias], b[bias] = 1"], 1.64),
        (SOURCES, ["a[bias], b = 0.5"], 1.55),
        (SOURCES, ["a[bias], a[noise] = 1"], 2.18),
    ],
)
def test_a_difference_has_the_variance_that_its_correlation_gives(inputs, correlations, variance):
    declared = directives(*(f"correlation:: {each}" for each in correlations))
    page = work(inputs + declared + directives("formula:: y = a - b"), "gum")
    assert not page.warnings
    assert page["y"]["standard"] ** 2 == pytest.approx(variance)


@pytest.mark.parametrize(
    ("inputs", "correlations", "words"),
    [
        (PAIR, ["a, b = 0.5", "b, a = 0.6"], "keep one"),
        (PAIR, ["a, b = 0", "a, b = 0.6"], "keep one"),
        (PAIR, ["a, b = 0.6", "a, b = 0"], "keep one"),
        (PAIR, ["a, b = 0.2 V^2; covariance"], "at most"),
        (SOURCES, ["a[bias], b[bias] = 0.9", "a[bias], b[noise] = 0.9"], "semidefinite"),
        (SOURCES, ["a[bias], a[noise] = 0.5", "a, b = 0.5"], "one source"),
        (SOURCES, ["a, b = 0.5", "a[bias], a[noise] = 0.5"], "one source"),
    ],
)
def test_correlations_that_cannot_hold_warn_once_and_give_no_number(inputs, correlations, words):
    declared = directives(*(f"correlation:: {each}" for each in correlations))
    formulas = directives("formula:: y = a - b", "formula:: z = 2*y", "compare:: a with b")
    page = work(inputs + declared + formulas + directives("what-if:: y\n   :target: 1 %"), "gum")
    (warning,) = page.warnings
    assert words in warning
    assert not {"index.y", "index.z"} & set(page.records["quantities"])


def compared(source, argument, convention="physics"):
    page = work(source + directives(f"compare:: {argument}\n   :name: it"), convention)
    assert not page.warnings
    found = page.records["comparisons"]["it"]
    return found["percent_difference"], found["sigmas"], found["overlap"]


WARMING = given("T1 = 20.0 ± 0.3 °C", "T2 = 30.0 ± 0.4 °C") + directives("formula:: rise = T2 - T1")


@pytest.mark.parametrize(
    ("source", "argument", "percent", "sigmas", "overlap"),
    [
        (PAIR, "a with b", 60, 12, False),
        (PAIR, "a with 10500 ± 400 mV", 5, 1, True),
        (PAIR, "12.5 V with a", 20, 2.5 / 0.3, False),
        (PAIR + directives("formula:: y = a + b/10"), "y with a", 4, 10, True),
        (PAIR + directives("correlation:: a, b = 1"), "a with b", 60, 60, False),
        (WARMING, "rise with 19.8 Δ°F", 100 / 11, 2, False),
        (WARMING, "rise with 19.8 °F", 100 / 11, 2, False),
        (WARMING, "rise with 11 °C", 100 / 11, 2, False),
        (WARMING, "rise with 11 K", 100 / 11, 2, False),
    ],
)
def test_a_comparison_allows_for_units_and_shared_inputs(
    source, argument, percent, sigmas, overlap
):
    assert compared(source, argument) == pytest.approx((percent, sigmas, overlap))


@pytest.mark.parametrize("reference", ["69.8 ± 0.72 °F", "294.15 ± 0.4 K", "21.0 ± 0.4 °C"])
def test_temperatures_on_different_scales_are_compared_as_temperatures(reference):
    assert compared(WARMING, f"T1 with {reference}")[1:] == pytest.approx((2, False), 1e-12)


def what_if(source, body, convention="gum"):
    page = work(source + directives(f"what-if:: y\n   :name: it\n{body}"), convention)
    assert not page.warnings
    return page.records["what_if"]["it"]


@pytest.mark.parametrize(
    ("inputs", "correlation", "scenario", "value", "variance"),
    [
        (PAIR, "a, b = 0", "a = 12000 ± 100 mV", 8, 0.17),
        (PAIR, "a, b = 0", "a = ± 1 % and b = 5 V", 5, 0.01),
        (PAIR, "a, b = 1", "a = ± 0.1 V", 6, 0.09),
        (SOURCES, "a[bias], b[bias] = 1", "b[bias] = ± 0.3 V", 6, 1.6),
        (SOURCES, "a, b = 1", "a = ± 0.1 V", 6, 1.44),
        (SOURCES, "a, b = 1", "a = 11.0 ± 0.1 V", 7, 1.44),
        (SOURCES, "a, b = 1", "b[noise] = ± 0 V", 6, 0),
        (SOURCES, "a, b = 0.5", "b[noise] = ± 0 V", 6, 0.25),
    ],
)
def test_a_scenario_keeps_the_declared_correlation(inputs, correlation, scenario, value, variance):
    source = inputs + directives(
        f"correlation:: {correlation}", "formula:: y = a - b\n   :coverage: k=1"
    )
    (found,) = what_if(source, f"\n   {scenario}")["scenarios"]
    assert (found["value"], found["expanded"] ** 2) == pytest.approx((value, variance), abs=1e-9)


def test_a_scenario_that_would_lose_a_correlated_source_is_refused():
    lines = "correlation:: a[bias], b[bias] = 1", "formula:: y = a - b"
    page = work(SOURCES + directives(*lines, "what-if:: y\n\n   a = ± 0.1 V"))
    (warning,) = page.warnings
    assert "drops a[bias]" in warning


@pytest.mark.parametrize("convention", ["engineering", "physics", "coleman-steele", "gum"])
@pytest.mark.parametrize("r", [0, 0.6, -0.6])
@pytest.mark.parametrize("qualifier", ["", "; dof=4"])
def test_the_needed_uncertainty_meets_the_target(convention, r, qualifier):
    def source(size):
        inputs = given(f"a = 10.0 ± {size} V{qualifier}", "b = 4.00 ± 0.02 A; dof=9")
        return inputs + directives(f"correlation:: a, b = {r}", "formula:: y = a*b")

    needed = what_if(source(0.9), "   :target: 3 %", convention)["needed"]
    assert needed["b"] is None
    assert work(source(needed["a"]), convention)["y"]["relative"] == pytest.approx(0.03)
