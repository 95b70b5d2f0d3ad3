"""`solve` takes other libraries' numbers as what they are. Those libraries give the figures."""

import math
import pickle
import random

import GTC
import numpy
import pandas
import pint
import pytest
from uncertainties import correlated_values, ufloat, umath, unumpy

from sphinx_uncertainty import UncertaintyError, UncertaintyWarning, solve

units = pint.UnitRegistry()


def figures(solution):
    return pytest.approx((solution.value, solution.standard), rel=1e-9, abs=1e-14)


@pytest.mark.parametrize("convention", ["engineering", "physics", "gum"])
def test_a_ufloat_keeps_its_digits_and_is_a_standard_uncertainty(convention):
    a, b = ufloat(10.4449, 0.3), ufloat(10.3551, 0.4)
    assert figures(solve("d = a - b", {"a": a, "b": b}, convention=convention)) == (0.0898, 0.5)


@pytest.mark.parametrize("seed", range(8))
def test_ufloats_that_share_variables_are_correlated(seed):
    draw = random.Random(seed).uniform
    x, y = (ufloat(draw(1, 9), draw(0.01, 0.1)) for _ in "xy")
    a, b, c = x * y, x / y + umath.sin(x), 3 * x
    theirs = a / b - c
    assert figures(solve("z = a/b - c", {"a": a, "b": b, "c": c})) == (theirs.n, theirs.s)


def test_one_ufloat_under_two_names_cancels():
    x, _ = correlated_values([2, 3], [[0.04, 0.01], [0.01, 0.09]])
    assert solve("z = a - b", {"a": x, "b": x}).standard == 0


def test_the_working_shows_few_digits_of_a_computed_input():
    solution = solve("y = 3*x", {"x": ufloat(10, 0.1) / 3})
    assert solution.value == pytest.approx(10, rel=1e-15)
    assert "3.333333" not in solution.to_text()


def test_numbers_of_gtc_keep_their_correlation_and_degrees_of_freedom():
    a, b = GTC.ureal(5, 0.3, 4), GTC.ureal(2, 0.4, 9)
    ours = solve("y = a*b", {"a": a, "b": b}, convention="gum")
    assert (ours.standard, ours.dof) == pytest.approx(((a * b).u, (a * b).df))
    assert figures(solve("y = s/a", {"s": a + b, "a": a})) == (((a + b) / a).x, ((a + b) / a).u)


def test_an_earlier_solution_shares_its_inputs_with_what_follows():
    x = ufloat(3.0, 0.1)
    area = solve("A = x*w", {"x": x, "w": "2.0 ± 0.2 m"}, convention="physics")
    double = solve("B = 2*A", {"A": area})
    assert figures(solve("d = B - A", {"B": double, "A": area})) == (6, math.hypot(0.2, 0.6))
    assert figures(solve("w = A/x", {"A": area, "x": x})) == (2, 0.2)
    back = area.to_ufloat() / x
    assert (back.n, back.s) == pytest.approx((2, 0.2))


@pytest.mark.parametrize(
    ("unit", "si"),
    [
        *[("km/h", "m/s"), ("kg*m**2/s**2", "J"), ("1/min", "1/s"), ("W/(cm**2*K)", "W/(m^2*K)")],
        *[("degF", "K"), ("delta_degC", "K"), ("kohm", "ohm"), ("um", "m"), ("degree", "rad")],
        *[("psi", "Pa"), ("astronomical_unit", "m"), ("standard_gravity", "m/s^2")],
    ],
)
def test_a_pint_quantity_converts_as_pint_converts_it(unit, si):
    quantity = units.Quantity(ufloat(50.0, 0.5), unit)
    theirs = quantity.m_as(si)
    solution = solve("y = x", {"x": quantity}, unit=si)
    assert figures(solution) == (theirs.n, theirs.s)
    assert solution.to_pint().m_as(unit) == pytest.approx(50)


def test_a_measurement_of_pint_is_uncertain():
    length = units.Measurement(2.0, 0.1, "m")
    assert figures(solve("y = 2*L", {"L": length}, unit="cm")) == (400, 20)


def test_a_unit_that_only_the_users_registry_has_is_refused():
    own = pint.UnitRegistry()
    own.define("smoot = 1.7018 m = N_s")
    with pytest.raises(UncertaintyError, match="smoot"):
        solve("y = x", {"x": own.Quantity(1.0, "smoot")})


@pytest.mark.parametrize(
    "column",
    [
        numpy.array([1.41, 1.43, 1.48]) * units.s,
        pandas.Series([1.41, None, 1.43, 1.48], name="Period (s)"),
        pandas.Series([1410, 1430, 1480], name="T / ms", dtype="Int64"),
    ],
)
def test_the_mean_of_a_column_has_its_scatter(column):
    solution = solve("T_m = mean(T)", {"T": column}, unit="s", convention="gum")
    assert figures(solution) == (1.44, numpy.std([1.41, 1.43, 1.48], ddof=1) / 3**0.5)
    assert solution.dof == pytest.approx(2)


def test_a_pandas_name_outlives_a_conversion_so_its_unit_is_in_doubt():
    metres = pandas.Series([50, 70], name="L (cm)") / 100
    assert '"L (cm)"' in solve("y = mean(L)", {"L": metres}).notes[0]
    with pytest.warns(UncertaintyWarning, match="pandas"):
        solve("y = mean(L)", {"L": metres}, ambiguity="warn")
    settled = solve("y = mean(L)", {"L (m)": metres}, unit="cm")
    assert (settled.value, settled.notes) == (pytest.approx(60), ())


def test_a_unit_after_the_name_is_for_numbers_that_have_none():
    speed = solve("v = d/t", {"d [km]": ufloat(3, 0.1), "t (min)": 2}, unit="m/s")
    assert figures(speed) == (25, 100 / 120)
    with pytest.raises(UncertaintyError, match="unit of its own"):
        solve("y = d", {"d (km)": 3 * units.m})


@pytest.mark.parametrize("x", [0.1 + 0.2, (0.1 + 0.2) * units.m, [0.1 + 0.2, 1]])
def test_the_working_hides_the_rounding_error_of_an_exact_input(x):
    assert "00000" not in solve("y = c*x", {"x": x, "c": ufloat(2, 0.1)}).to_text()


@pytest.mark.parametrize("kind", ["m8[ns]", "m8[s]", "M8[ns]"])
def test_times_are_not_taken_for_counts_of_their_ticks(kind):
    times = numpy.array([1, 2], dtype=kind)
    for thing in (times, times[0], pandas.Series(times)):
        with pytest.raises(UncertaintyError, match=r"(?i)a \w*time"):
            solve("y = t", {"t": thing})


def test_a_column_gives_a_result_for_each_row():
    x, c = unumpy.uarray([1.0, 2.0, 4.0], [0.1, 0.1, 0.3]), ufloat(2, 0.05)
    solution = solve("y = c*x^2", {"x": x, "c": c})
    assert solution.value == pytest.approx(unumpy.nominal_values(c * x**2))
    assert solution.standard == pytest.approx(unumpy.std_devs(c * x**2))
    with pytest.raises(TypeError, match="each row"):
        float(solution)


def test_rows_that_share_an_error_are_refused():
    with pytest.raises(UncertaintyError, match="share an error"):
        solve("y = mean(x)", {"x": numpy.array([1.0, 2.0]) * ufloat(2, 0.1)})


def test_a_solution_from_a_pint_quantity_can_be_pickled():
    solution = solve("y = 2*x", {"x": units.Quantity(1.5, "m")})
    assert pickle.loads(pickle.dumps(solution)).to_pint().m_as("cm") == 300


class Chatty:
    def __str__(self):
        return "1.0 ± 0.1 m"


class Length(float):
    def __str__(self):
        return f"{float(self)} m"


class Lengths(numpy.ndarray):
    unit = "m"


class MaskedLengths(numpy.ma.MaskedArray):
    unit = "m"


class Setting(float):
    pass


def test_a_float_of_another_class_is_a_number_if_it_prints_as_one():
    assert solve("y = 2*x", {"x": Setting(1.5)}).text == "3"


def test_a_masked_cell_is_a_blank():
    assert solve("y = mean(x)", {"x": numpy.ma.masked_equal([1.0, 9.0, 2.0], 9)}).value == 1.5


@pytest.mark.parametrize(
    ("thing", "kind"),
    [
        (object(), "object"),
        (1j, "complex"),
        (True, "bool"),
        (numpy.eye(2), "ndarray"),
        (Chatty(), "Chatty"),
        (Length(1.5), "Length"),
        (numpy.ones(3).view(Lengths), "Lengths"),
        (MaskedLengths([1.0, 2.0]), "MaskedLengths"),
        (numpy.ma.array(numpy.ones(3).view(Lengths)), "MaskedArray"),
    ],
)
def test_any_other_object_is_refused_by_its_type(thing, kind):
    with pytest.raises(UncertaintyError, match=f"x is a {kind}"):
        solve("y = x", {"x": thing})


def test_a_solution_is_a_float_and_takes_a_format():
    speed = solve("v = d/t", {"d": "100.0 ± 0.2 m", "t": numpy.float32(8)})
    assert (float(speed), f"{speed:.3f}") == (12.5, "12.500 ± 0.025 m")
    assert f"{speed:.3}" == "12.5 ± 0.025 m"
    assert (f"{speed}", f"{speed:>40}") == (str(speed), str(speed).rjust(40))
    assert speed.to_pint(units, uncertain=True).m_as("cm").s == pytest.approx(1.25)
