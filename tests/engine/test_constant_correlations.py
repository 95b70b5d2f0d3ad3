"""Results made of CODATA's constants get the uncertainty that CODATA lists for them."""

import math

import pytest
from pages import work
from scipy.constants import find, physical_constants

from sphinx_uncertainty.engine.uncertainty.sources.constant_correlations import relative_covariance

CONSTANTS = {
    "m_e": "electron mass",
    "m_p": "proton mass",
    "m_n": "neutron mass",
    "m_u": "atomic mass constant",
    "eps": "vacuum electric permittivity",
    "mu": "vacuum mag. permeability",
    "e": "elementary charge",
    "h": "Planck constant",
    "c": "speed of light in vacuum",
    "mu_e": "electron mag. mom.",
    "mu_N": "nuclear magneton",
}
DECLARED = "".join(
    f".. unc:measurand:: {name}\n   :constant: {constant}\n\n"
    for name, constant in CONSTANTS.items()
)


def relative(name):
    value, _, standard = physical_constants[name]
    return abs(standard / value)


def test_the_adjusted_constants_account_for_the_uncertainty_of_each_listed_one():
    found = {name: math.sqrt(relative_covariance(name, name)) for name in find()}
    assert found == pytest.approx({name: relative(name) for name in found}, rel=0.07, abs=0)


@pytest.mark.parametrize(
    ("formula", "listed"),
    [
        ("m_p/m_e", "proton-electron mass ratio"),
        ("m_n/m_p", "neutron-proton mass ratio"),
        ("m_n - m_p", "neutron-proton mass difference"),
        ("m_e/m_u", "electron mass in u"),
        ("eps*h^2/(pi*m_e*e^2)", "Bohr radius"),
        ("mu_e/mu_N", "electron mag. mom. to nuclear magneton ratio"),
    ],
)
def test_a_result_of_constants_has_the_listed_uncertainty(formula, listed):
    page = work(f"{DECLARED}.. unc:formula:: y = {formula}\n", "physics")
    found = page["y"]["standard"] / abs(page["y"]["value"])
    assert found == pytest.approx(relative(listed), rel=0.1, abs=0)
    assert "CODATA finds these constants together" in " ".join(str(page).split())


def test_constants_that_are_negligible_beside_a_measurement_add_no_cross_term():
    formula = ".. unc:measurand:: v = 2.0 ± 0.1 km/s\n\n.. unc:formula:: y = v*m_p/m_e\n"
    assert "cross term" not in str(work(DECLARED + formula, "physics"))


def test_a_declared_correlation_stands():
    formula = ".. unc:correlation:: m_p, m_e = 0.5\n\n.. unc:formula:: y = m_p/m_e\n"
    a, b = relative("proton mass"), relative("electron mass")
    found = work(DECLARED + formula, "physics")["y"]
    assert found["standard"] / found["value"] == pytest.approx(math.sqrt(a * a + b * b - a * b))
