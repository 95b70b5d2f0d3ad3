"""Answers that a person would accept get their marks, and unchecked ones go to review."""

import pytest
from marked import HOSE, lab, marks

from sphinx_uncertainty.grading.files.rosters import Student
from sphinx_uncertainty.grading.files.submissions import Submission
from sphinx_uncertainty.grading.gradebook.standing import Score, Standing
from sphinx_uncertainty.grading.gradebook.summary import Marked, summary_page
from sphinx_uncertainty.grading.gradebook.variant_checks import with_borrowed
from sphinx_uncertainty.grading.marking.marks import mark_student
from sphinx_uncertainty.solution.wording.templates import Wording


def physics(*lines):
    return lab(*lines, convention="physics")


@pytest.mark.parametrize(
    ("cell", "right"),
    [("100.49", True), ("99.51", True), ("100.51", False), ("99.49", False)],
)
def test_an_exact_result_is_right_within_half_a_percent(cell, right):
    assert ("value" in marks(lab("measurand a = 50", "y = 2*a"), y=cell)["y"].parts) == right


@pytest.mark.parametrize(
    ("cell", "points"),
    [("1.9%", 10), ("1.94 %", 10), ("0.019", 10), ("2.0 %", 2), ("1.8 %", 2), ("2 %", 2)],
)
def test_an_exact_result_may_be_rounded_to_two_digits(cell, points):
    # 0.19 / 9.81 = 1.937 %
    course = lab("measurand g = 9.62", "e = abs(g - 9.81)/9.81 | unit: %")
    assert marks(course, e=cell)["e"].points == points


@pytest.mark.parametrize(
    ("convention", "cell", "points"),
    [
        ("engineering", "2.0909(450) gal/min", 9),
        ("engineering", "2.091(44) gal/min", 10),
        ("engineering", "2.091(91) gal/min", 6),
        ("physics", "2.091(88) gal/min", 10),
        ("physics", "2.091(46) gal/min", 6),
    ],
)
def test_digits_in_brackets_are_multiplied_by_the_coverage_factor(convention, cell, points):
    # The ± is 0.0911, so 0.044 × 2 lies in its window without being one of its roundings.
    assert marks(lab(*HOSE, convention=convention), Q=cell)["Q"].points == points


@pytest.mark.parametrize(
    ("key", "cell"),
    [
        *(
            ("5.637 ± 0.077 cm^3", cell)
            for cell in [
                "5.64 +_ 0.08 cm^3",
                "5.64 -+ 0.08 cm^3",
                "5.64 plus or minus 0.08 cm^3",
                "5.64 + or - 0.08 cm^3",
                "5.64 (+/-) 0.08 cm^3",
                "≈ 5.64 ± 0.08 cm^3",
                "about 5.64 ± 0.08 cm^3",
                r"$5.64 \pm 0.08\,\mathrm{cm^3}$",
                r"\(V = (5.64 \pm 0.08) \times 10^{-6}\ \text{m}^{3}\)",
                "5.64 ± 0.08 cm^3 (1.4%)",
                "5.64 ± 0.08 cm^3 (1 s.f.)",
                "5.64 ± 0.08 cubic cm",
                "5.64 ± 0.08 cm cubed",
                "5.64 ± 0.08 cm^3 of brass",
            ]
        ),
        ("8.39 ± 0.12 g/cm^3", "8.39 ± 0.12 gm/cm3"),
        ("9.81 ± 0.12 m/s^2", "9.81 ± 0.12 meters per second squared"),
        ("1.506 ± 0.028", "1.51 ± 0.03 (no units)"),
        ("1.506 ± 0.028", "1.51 ± 0.03 unitless"),
        ("-54.4 ± 2.4 kJ/mol", "-(54.4 ± 2.4) kJ/mol"),
        ("-54.4 ± 2.4 kJ/mol", "-54.4 ± 2.4 kJ/mol (exothermic)"),
        ("0.4366 M", "0.437 M NaOH"),
        ("0.4366 M", "0.437 mol NaOH/L"),
    ],
)
def test_a_usual_spelling_earns_full_marks(key, cell):
    mark = marks(physics(f"measurand y = {key} | points: 10"), y=cell)["y"]
    assert (mark.points, mark.review) == (10, False)


def test_a_word_that_is_a_unit_is_never_dropped():
    mark = marks(physics("measurand y = 0.4366 M | points: 10"), y="0.437 M kg")["y"]
    assert "unit" not in mark.parts


def test_an_estimate_after_equal_readings_is_accepted_and_carried():
    course = physics(
        "measurand V | readings: 3.20 3.15 3.25 mL | student: | points: 10",
        "measurand c = 0.100 ± 0.001 M",
        "n = c*V | unit: mmol",
    )
    # 0.32 × √((0.05/3.2)² + 0.01²) = 0.0059
    found = marks(course, V__readings="3.20 3.20 3.20", V="3.20 ± 0.05 mL", n="0.320 ± 0.006 mmol")
    assert [(m.points, m.diagnoses, m.review) for m in found.values()] == [
        (10, (), True),
        (10, ("carried-forward",), False),
    ]


SNELL = ("measurand a = 45.0 ± 0.5 deg", "measurand r = 28.0 ± 0.5 deg", "n = sin(a)/sin(r)")


@pytest.mark.parametrize("cell", ["41.6 ± 0.9 deg", "41.5 ± 1.0 deg", "42 ± 1 deg"])
def test_working_on_from_a_rounded_answer_is_no_mistake(cell):
    # 1.5062 ± 0.028 gives 41.6 ± 0.95, 1.51 ± 0.03 gives 41.5 ± 1.0
    # and 1.5062 ± 0.03 gives 42 ± 1.
    course = physics(*SNELL, "theta = asin(1/n) | unit: deg")
    mark = marks(course, n="1.51 ± 0.03", theta=cell)["theta"]
    assert (mark.points, mark.diagnoses) == (10, ())


def test_a_step_that_was_not_answered_may_be_rounded_as_the_key_prints_it():
    course = lab(*SNELL, "theta = asin(1/n) | unit: deg", options="rounding: 1")
    assert marks(course, theta="41.5 ± 1.0 deg")["theta"].points == 10
    assert marks(course, theta="40.0 ± 1.3 deg")["theta"].points == 2


CYLINDER = (
    "measurand m = 47.3 ± 0.1 g",
    "measurand D = 12.70 ± 0.05 mm",
    "measurand h = 44.5 ± 0.5 mm",
    "V = pi*D^2*h/4 | unit: cm^3",
    "rho = m/V | unit: g/cm^3",
)
TIMES = "38.71 38.92 38.80 38.64 38.88"
PENDULUM = (
    "measurand L = 0.938 ± 0.002 m",
    f"measurand t | readings: {TIMES} s | spread: mean | student: | points: 10",
    "T = t/20 | unit: s",
    "g = 4*pi^2*L/T^2 | unit: m/s^2",
)


def test_adding_directly_is_named_in_the_last_link_of_a_chain():
    # 8.39 × (0.1/47.3 + 0.077/5.637) = 0.13
    found = marks(physics(*CYLINDER), V="5.637 ± 0.077 cm^3", rho="8.39 ± 0.13 g/cm^3")["rho"]
    assert (found.points, found.diagnoses) == (6, ("max-for-rss",))


def test_a_mistake_on_top_of_an_earlier_one_is_named():
    # 9.839 × (0.002/0.938 + 2 × 0.006/1.94) = 0.082
    cells = {"t": "38.79 ± 0.12 s", "T": "1.940 ± 0.006 s", "g": "9.839 ± 0.082 m/s^2"}
    found = marks(physics(*PENDULUM), t__readings=TIMES, **cells)["g"]
    assert (found.points, found.diagnoses) == (6, ("carried-forward", "max-for-rss"))


def test_half_the_range_is_not_taken_for_a_relative_uncertainty():
    found = marks(physics(*PENDULUM), t__readings=TIMES, t="38.79 ± 0.14 s")["t"]
    assert (found.points, found.diagnoses) == (6, ())


def test_a_blank_measurement_spoils_only_the_first_answer_that_needs_it():
    # 4π² × 0.938 / 2² = 9.258, and 9.258 × √((0.002/0.938)² + (2 × 0.005/2)²) = 0.050
    cells = {"t": "40.0 ± 0.1 s", "T": "2.000 ± 0.005 s", "g": "9.26 ± 0.05 m/s^2"}
    found = marks(physics(*PENDULUM), **cells)
    assert [(m.points, m.review) for m in found.values()] == [(0, True), (10, False), (10, False)]
    assert marks(physics(*PENDULUM), **cells | {"g": "9.84 ± 0.05 m/s^2"})["g"].points == 6


def test_an_own_value_without_an_uncertainty_earns_none_later():
    found = marks(physics(*PENDULUM), t="40.0 s", T="2.000 s")["T"]
    assert found.parts == ("value", "unit")


WEIGHING = (
    "measurand m_0 = 48.21 ± 0.01 g | student:",
    "measurand m_1 = 50.23 ± 0.01 g | student:",
    "m = m_1 - m_0 | unit: g",
)


@pytest.mark.parametrize(
    ("empty", "full", "answer", "why"),
    [
        ("50.04", "52.08", "2.040 ± 0.014 g", ""),
        ("50.04 ± 0.02", "52.08", "2.040 ± 0.022 g", ""),
        ("50.04 ± 0", "52.08 ± 0", "2.04 g", "place of yours, and is 0 times it"),
        ("50.04 ± 1", "52.08", "2 ± 1 g", "is 100 times it"),
        ("52.08", "50.04", "-2.040 ± 0.014 g", "m comes out negative"),
        ("50.05", "50.04", "-0.010 ± 0.014 g", ""),
    ],
)
def test_an_own_uncertainty_or_sign_that_is_far_off_goes_to_review(empty, full, answer, why):
    mark = marks(physics(*WEIGHING), m_0=empty, m_1=full, m=answer)["m"]
    assert (mark.points, mark.review) == (10, bool(why))
    assert why in mark.note


@pytest.mark.parametrize(
    ("remark", "is_right"), [("(by difference)", True), ("(times ten)", False)]
)
def test_a_remark_that_changes_the_number_is_not_dropped(remark, is_right):
    mark = marks(physics(*WEIGHING), m_0="50.04", m_1="52.08", m=f"2.040 ± 0.014 g {remark}")["m"]
    assert (mark.points == 10) is is_right


def test_an_answer_that_fits_another_students_numbers_goes_to_review():
    course = physics("measurand a = 50.0 ± 0.1 m | vary: 10.0 .. 90.0", "y = 2*a | unit: m")

    def right_for(student):
        return f"{2 * course.project(student).need(course.varied['p.a']).result.value:.1f} ± 0.2 m"

    typed = {"a": right_for("a"), "b": right_for("a"), "c": right_for("gone"), "d": "3.0 ± 0.2 m"}
    marked = []
    for student, cell in (typed | {"e": right_for("")}).items():
        mark = mark_student(course, student, {"p.y": cell}).answers["p.y"]
        scores, figures = {"p.y": Score(mark.points)}, {"p.y": mark.figures}
        marked.append(Marked(Submission(Student(student), {}), scores, figures=figures))
    checked = with_borrowed(course, marked, ["gone"])
    assert [each.scores["p.y"].review for each in checked] == [False, True, True, False, True]
    whose = [each.doubts["p.y"].partition("those of ")[2] for each in checked if each.doubts]
    assert whose == ["a", "gone", "the sample"]


def test_carrying_forward_is_not_among_the_commonest_mistakes():
    score = Score(6, ("carried-forward", "max-for-rss"))
    standings = [Standing(Student("a"), {"p.Q": score}, 6)]
    page = summary_page(lab(*HOSE).questions, standings, [], [], Wording())
    assert "max-for-rss" in page and "carried-forward" not in page


def test_a_percent_error_of_zero_follows_from_a_rounded_result():
    course = lab(
        "measurand h = 4.915 ± 0.001 m",
        "g = 2*h/1 [s^2] | marked: value",
        "E = abs(g - 9.8 [m/s^2])/9.8 [m/s^2] | unit: % | marked: value",
    )
    assert marks(course, g="9.8 m/s^2", E="0 %")["E"].points == 10


def test_a_wrong_value_is_reviewed_after_an_unreadable_answer_or_a_far_measurement():
    course = lab("measurand C = 1000 µF | student:", "q = C * 2 [V] | unit: mC", "y = 3*q")
    assert "p.q: it can't be read" in marks(course, C="1000", q="two", y="7 mC")["y"].note
    assert not marks(course, C="1000", q="two", y="6 mC")["y"].review
    assert "another unit" in marks(course, C="0.001", q="2 mC")["q"].note
    assert not marks(course, C="10", q="0.02 mC")["q"].review
    assert not marks(course, C="470", q="2 mC")["q"].review


def test_a_value_alone_is_not_blamed_on_a_mistake_in_its_uncertainty():
    course = lab("measurand k = 0.00445 ± 0.00002 1/s", "T = 0.693/k | unit: min | marked: value")
    assert marks(course, T="2.65 min")["T"].diagnoses == ()  # It is 2.596 min, or 155.7 s.
    assert marks(course, T="155.7 min")["T"].diagnoses == ("unit-factor",)
