"""An answer in a unit of its own is held against the key in that unit. Figures are by hand."""

import pytest
from marked import lab, marks
from pytest import approx

from sphinx_uncertainty.engine.uncertainty.model import Quantity
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.grading.marking.parts import Result
from sphinx_uncertainty.grading.typed.cells import read_entries

PLATE = ("measurand a = 3.00 ± 0.09 m", "measurand b = 4.00 ± 0.16 m", "y = a * b")


def converted(course, unit, value_only=False):
    project, (question,) = course.declared, course.questions
    key = project.result(question.declaration, Quantity)
    conversion = convert(key.unit, course.settings.units.read(unit), "y")
    return Result(key, project.uncertainty(key), value_only).converted(conversion)


def test_a_converted_result_has_every_figure_in_the_new_unit():
    found = converted(lab(*PLATE, convention="physics"), "dm^2", value_only=True)
    assert (found.quantity.value, str(found.quantity.unit)) == (approx(1200), "dm^2")
    assert found.uncertainty.reported == approx(60) and found.value_only
    assert sorted(each.sensitivity for each in found.uncertainty.contributions) == approx(
        [300, 400]
    )


def test_so_do_its_bounds():
    found = converted(lab(*PLATE[:2], "y = a * b | combine: bounds", convention="school"), "dm^2")
    assert (found.uncertainty.low, found.uncertainty.high) == approx((29.1 * 38.4, 30.9 * 41.6))


def test_a_zero_point_moves_the_value_but_not_the_uncertainty():
    found = converted(lab("measurand y = 20.0 ± 0.5 °C | points: 1"), "°F")
    assert (found.quantity.value, found.uncertainty.reported) == approx((68, 0.9))
    assert converted(lab("measurand y = 20.0 ± 0.5 °C | points: 1"), "K").quantity.value == 293.15


def test_a_unit_of_the_same_size_keeps_its_own_name():
    assert (
        str(converted(lab("measurand y = 20 ± 1 mL | points: 1"), "cm^3").quantity.unit) == "cm^3"
    )


@pytest.mark.parametrize(("cell", "points"), [("782 cm", 10), ("782.0 cm", 5), ("7.82 m", 10)])
def test_significant_figures_move_with_the_unit(cell, points):
    course = lab("measurand a = 3.91 m", "y = 2 * a | rounding: sig-figs", convention="school")
    assert marks(course, y=cell)["y"].points == points


@pytest.mark.parametrize(
    ("cell", "value", "size", "is_near"),
    [
        ("1990 cm", 2, 0.1, True),
        ("2010 cm", 2, 0.1, False),
        ("21 cm", 2, 0.1, True),
        ("19 cm", 2, 0.1, False),
        ("-300 cm", 2, 0.1, True),
        ("300 cm", -2, 0.1, True),
        ("200 ± 290 cm", 2, 0.1, True),
        ("200 ± 310 cm", 2, 0.1, False),
        ("200 ± 0.34 cm", 2, 0.1, True),
        ("200 ± 0.33 cm", 2, 0.1, False),
        ("200 ± 5 cm", 2, 0, True),
        ("50 cm", 0, 0.5, True),
        ("51 cm", 0, 0.5, False),
        ("50.5 cm", 0.01, 0.5, True),
        ("-49.5 cm", 0.01, 0.5, False),
    ],
)
def test_near_is_within_ten_times_or_the_uncertainty_and_thirty_times_for_that(
    cell, value, size, is_near
):
    course = lab("measurand y = 2.0 ± 0.1 m | points: 1")
    key = course.declared.result(course.questions[0].declaration, Quantity)
    (entry,) = read_entries(cell, key, size, course.settings.units)
    assert entry.is_near(value, size) == is_near
