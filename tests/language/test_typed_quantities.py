import pytest

from sphinx_uncertainty import solve
from sphinx_uncertainty.faults import UncertaintyError


def read(typed, convention="physics"):
    return solve("y = x", {"x": typed}, convention=convention)


@pytest.mark.parametrize(
    ("typed", "value", "uncertainty", "unit"),
    [
        ("1.15 +/- 0.05 gal", 1.15, 0.05, "gal"),
        ("1.15+-0.05gal", 1.15, 0.05, "gal"),
        ("(1.15 ± 0.05) gal", 1.15, 0.05, "gal"),
        ("1.15 gal ± 0.05 gal", 1.15, 0.05, "gal"),
        ("1.15 (±0.05) gal", 1.15, 0.05, "gal"),
        ("2.53 m ± 5 mm", 2.53, 0.005, "m"),
        ("4.7 kΩ ± 5 %", 4.7, 0.235, "kΩ"),
        ("4.7 ± 5% kΩ", 4.7, 0.235, "kΩ"),
        ("1450 ± 2% 1/min", 1450, 29, "1/min"),
        ("0.150 ± 3% /cm", 0.15, 0.0045, "/cm"),
        ("12e-6 ± 5% K^-1", 12e-6, 6e-7, "K^-1"),
        ("10 ± 20 ppm MHz", 10, 2e-4, "MHz"),
        ("0.39 ± 0.01 %/K", 0.0039, 0.0001, "1/K"),
        ("25 ± 5 ppm K^-1", 25e-6, 5e-6, "1/K"),
        ("27.5 ± 0.5°", 27.5, 0.5, "°"),
        ("9,81 ± 0,02 m/s²", 9.81, 0.02, "m/s²"),
        ("1,234.5 ± 0.5 m", 1234.5, 0.5, "m"),
        ("−3.2 ± 0.1 mV", -3.2, 0.1, "mV"),
        ("(3.455 ± 0.005) × 10^2 m/s", 345.5, 0.5, "m/s"),
        ("1.50 ± 5e-3 m", 1.5, 0.005, "m"),
        ("10^5 Pa ± 1 %", 1e5, 1000, "Pa"),
        ("2.000 V ± (0.08 % rdg + 2 digits)", 2, 0.0036, "V"),
        ("2.000 V ± (0.08 % + 2 counts)", 2, 0.0036, "V"),
        ("120 kPa ± 0.6 % of 180 kPa", 120, 1.08, "kPa"),
        ("45 ± 2 %", 45, 0.9, ""),
        ("(45 ± 2) %", 45, 2, "%"),
        ("45 % ± 2 %", 45, 2, "%"),
        ("68 °F ± 1 °C", 68, 1.8, "°F"),
        ("9.81 m/s^2", 9.81, 0, "m/s^2"),
    ],
)
def test_each_spelling_gives_its_value_uncertainty_and_unit(typed, value, uncertainty, unit):
    found = read(typed)
    assert (found.value, found.standard) == pytest.approx((value, uncertainty))
    assert found.unit == unit


@pytest.mark.parametrize("convention", ["engineering", "physics", "coleman-steele", "gum"])
def test_the_concise_form_is_standard_under_every_convention(convention):
    assert read("9.866(28) m/s^2", convention).standard == pytest.approx(0.028)


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("120,300 Pa", "120.300 or 120300"),
        ("3.45 ± 0.05 × 10^2", "(3.45 ± 0.05)e2"),
        ("6.63 ± 1.2e-34 J s", "(6.63 ± 1.2)e-34"),
        ("3.0 ± 2e8 m/s", "(3.0 ± 2)e8"),
        ("1/2 in", "put arithmetic in a formula"),
        ("0.150 ± 3%/cm", '"0.150 /cm ± 3 %" or "(0.150 ± 3) %/cm"'),
        ("0.39 ± 0.01 % K^-1", "(0.39 ± 0.01) % K^-1"),
        ("1m01", "can't read the unit"),
        ("5 ± -1 m", "negative"),
        ("5 kPa ± 1 % FS", "full scale"),
    ],
)
def test_a_doubtful_quantity_is_refused_with_the_fix(typed, advice):
    with pytest.raises(UncertaintyError) as caught:
        read(typed)
    assert advice in str(caught.value)
