"""Readings, elemental sources and constants, against hand calculation and printed tables."""

import pytest
from pages import work
from scipy.constants import physical_constants


@pytest.mark.parametrize(
    ("source", "convention", "standard", "dof"),
    [
        ("± 0.6 g", "engineering", 0.3, None),
        ("± 0.6 g", "physics", 0.6, None),
        ("± 600 mg; k=3", "gum", 0.2, None),
        ("± 0.6 g; standard", "engineering", 0.6, None),
        ("± 0.6 g; 95 %", "engineering", 0.3, None),
        ("± 0.6 g; 95 %", "gum", 0.6 / 1.960, None),
        ("± 0.6 g; 99 %", "engineering", 0.6 / 2.576, None),
        ("± 0.6 g; 95 %; dof=5", "gum", 0.6 / 2.571, 5),
        ("± 0.6 g; rectangular", "engineering", 0.34641, None),
        ("± 0.6 g; triangular", "gum", 0.24495, None),
        ("± 0.6 g; arcsine", "gum", 0.42426, None),
        ("± 0.6 g; reliability=25 %", "coleman-steele", 0.6, 8),
        ("± 2 %", "gum", 1.0, None),
        ("± 0.5 % of 0.2 kg", "gum", 1.0, None),
        ("± (1 % rdg + 3 digits)", "gum", 0.8, None),
        ("resolution = 0.1 g", "engineering", 0.025, None),
        ("resolution = 0.1 g", "physics", 0.05, None),
        ("resolution = 0.1 g", "gum", 0.028868, None),
        ("s = 0.6 g", "engineering", 0.6, None),
        ("s = 0.6 g; n=9", "engineering", 0.6, 8),
        ("s = 0.6 g; n=9", "gum", 0.2, 8),
        ("s = 0.6 g; n=9; dof=40", "gum", 0.2, 40),
    ],
)
def test_a_source_becomes_a_standard_uncertainty(source, convention, standard, dof):
    record = work(f".. unc:measurand:: m = 50.0 g\n\n   scale: {source}\n", convention)["m"]
    assert record["standard"] == pytest.approx(standard, rel=2e-4)
    assert record["dof"] == pytest.approx(dof)


@pytest.mark.parametrize(
    ("convention", "option", "expanded"),
    [
        ("physics", "", 1.5811),
        ("engineering", "", 3.1623),
        ("physics", ":spread: mean", 0.70711),
        ("gum", "", 2.776 * 0.70711),
        ("gum", ":coverage: 99 %", 4.604 * 0.70711),
        ("physics", ":spread: half-range", 2),
        ("engineering", ":spread: half-range", 2),
    ],
)
def test_the_spread_of_readings_follows_the_convention(convention, option, expanded):
    record = work(f".. unc:measurand:: x\n   :readings: 8 9 10 11 12 s\n   {option}", convention)
    assert (record["x"]["value"], record["x"]["n"]) == (10, 5)
    assert record["x"]["expanded"] == pytest.approx(expanded, rel=2e-4)


@pytest.mark.parametrize(
    ("name", "unit", "value"),
    [
        ("speed of light in vacuum", "km/s", 299792.458),
        ("Planck constant", "eV s", 4.135667696e-15),
        ("molar gas constant", "J/mol K", 8.314462618),
        ("Stefan-Boltzmann constant", "W/m^2 K^4", 5.670374419e-8),
        ("Electron Mass", "g", 9.1093837e-28),
        ("electron mass in u", "kg", 9.1093837e-31),
        ("Bohr magneton in Hz/T", "GHz/T", 13.9962449),
        ("natural unit of momentum in MeV/c", "kg m/s", 2.7309245e-22),
    ],
)
def test_a_constant_converts_to_its_published_value(name, unit, value):
    page = work(f".. unc:measurand:: x\n   :constant: {name}\n   :unit: {unit}\n")
    assert page["x"]["value"] == pytest.approx(value, rel=1e-8, abs=0)


def test_a_constant_has_its_standard_uncertainty_under_every_convention():
    _, _, standard = physical_constants["proton mass"]
    for convention in ("engineering", "gum"):
        page = work(".. unc:measurand:: m\n   :constant: proton mass\n", convention)
        assert page["m"]["standard"] == pytest.approx(standard, rel=1e-12, abs=0)
