"""Sizes are from NIST SP 811, appendix B."""

import math

import pytest

from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem, define_units

read = UnitSystem().read


@pytest.mark.parametrize(
    ("typed", "size", "si"),
    [
        ("J/kg K", 1, "m^2*s^-2*K^-1"),
        ("J/kg-K", 1, "m^2*s^-2*K^-1"),
        ("J/kgK", 1, "m^2*s^-2*K^-1"),
        ("W/m·K", 1, "W*m^-1*K^-1"),
        ("W/mK", 1, "W*m^-1*K^-1"),
        ("mK", 1e-3, "K"),
        ("Nm", 1, "J"),
        ("Nm^-2", 1, "Pa"),
        ("Nm²/kg²", 1, "m^3*kg^-1*s^-2"),
        ("gcm-3", 1000, "kg*m^-3"),
        ("m s-2", 1, "m*s^-2"),
        ("m/s2", 1, "m*s^-2"),
        ("cfm", 4.719474e-4, "m^3/s"),
        ("gpm", 6.309020e-5, "m^3/s"),
        ("mil", 2.54e-5, "m"),
        ("g/100 mL", 10, "kg/m^3"),
        ("kJ per 100 g", 1e4, "J/kg"),
        ("dpt", 1, "1/m"),
        ("y", 31557600, "s"),
        ("pcm", 1e-5, "m/m"),
        ("dB(A)", 1, "dBA"),
        ("mV/div", 1e-3, "V"),
        ("in.", 0.0254, "m"),
        ("sq in", 6.4516e-4, "m^2"),
        ("cu ft", 2.831685e-2, "m^3"),
        ("fl oz", 2.957353e-5, "m^3"),
        ("lbm", 0.45359237, "kg"),
        ("ft-lb", 1.355818, "J"),
        ("ft-lbf/lbm-R", 5.380320, "J/kg K"),
        ("psia", 6894.757, "Pa"),
        ("psf", 47.88026, "Pa"),
        ("mm Hg", 133.3224, "Pa"),
        ("Cal", 4184, "J"),
        ("AU", 1.495979e11, "m"),
        ("kG", 0.1, "T"),
        ("Ohms", 1, "V/A"),
        ("Volts", 1, "V"),
        ("°K", 1, "K"),
        ("deg R", 5 / 9, "K"),
        ("rev/min", math.tau / 60, "rad/s"),
        ("r/min", math.tau / 60, "rad/s"),
        ("″", 4.848137e-6, "rad"),
        ("[m/s]", 1, "m/s"),
    ],
)
def test_a_unit_means_what_an_engineer_means(typed, size, si):
    assert read(typed).dimension == read(si).dimension
    assert read(typed).scale == pytest.approx(size, rel=1e-6)


@pytest.mark.parametrize(
    "typed",
    [
        "°C",
        "ºC",
        "℃",
        "°c",
        "degC",
        "deg C",
        "oC",
        "degrees Celsius",
        "degrees celsius",
        "degree_Celsius",
        "centigrade",
        "Degrees Centigrade",
        "Grad Celsius",
        "degrés Celsius",
        "grados centígrados",
    ],
)
def test_celsius_has_its_own_zero(typed):
    assert read(typed).zero == 273.15


@pytest.mark.parametrize("typed", ["Celsius degrees", "K deg", "deg*degC"])
def test_an_angle_times_a_temperature_is_refused(typed):
    with pytest.raises(UncertaintyError, match="an angle times a temperature"):
        read(typed)


@pytest.mark.parametrize("typed", ["Δ°C", "C°", "delta_degC", "J/°C"])
def test_a_step_of_temperature_has_no_zero(typed):
    assert (read(typed).zero, read(typed).scale) == (0, 1)


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("ms^-2", "m/s²"),
        ("ms-1", "m/s or 1/ms"),
        ("ma", "write mA"),
        ("pa", "write Pa"),
        ("ppt", "per thousand"),
        ("psig", "gauge"),
        ("Kg", '"kg"'),
        ("blorp", "uncertainty_units"),
    ],
)
def test_a_doubtful_unit_is_refused_with_the_fix(typed, advice):
    with pytest.raises(UncertaintyError, match=advice):
        read(typed)


def test_a_course_defines_units_from_earlier_ones():
    units = define_units(["drop = 0.05 mL", "dash = 12 drop", "cell = [cell]", "gm = 1 g"])
    assert units.read("dash/min").scale == pytest.approx(1e-8)
    assert units.read("gm^2").scale == pytest.approx(1e-6)
    assert units.read("cell/mL").dimension == (("cell", 1), ("length", -3))
