"""A table that students fill in. Expected fits come from SciPy's linregress."""

import json
import math
import re
from html import unescape

import pytest
from marked import WORDING, marks, printed, worksheet
from scipy.stats import linregress

from sphinx_uncertainty.grading.feedback.page import feedback_page
from sphinx_uncertainty.grading.marking.marks import mark_student
from sphinx_uncertainty.lms.gradescope import results

PENDULUM = """
    .. unc:data:: runs
       :student:

       L (m), t (s)
       0.200, 8.98
       0.400, 12.68
       0.600, 15.55
       0.800, 17.94
       1.000, 20.07

    .. unc:column:: L = runs[L]

    .. unc:column:: t = runs[t] ± 0.1 s

    .. unc:formula:: T = t/10
       :unit: s
       :points: 5

    .. unc:fit:: T^2 = a + b*L
       :parameters: a, b
       :method: ordinary
       :points: b = 10

    .. unc:formula:: g = 4*pi^2/b
       :unit: m/s^2
       :points: 10

    .. unc:compare:: g with 9.81 m/s^2
       :name: check
       :points: 2
"""
COURSE = worksheet(PENDULUM)
LENGTHS, TIMES = [0.25, 0.45, 0.62, 0.81, 0.97], [10.11, 13.38, 15.90, 17.99, 19.83]


def listed(entries):
    return "; ".join(map(str, entries))


def pair(value, size, unit):
    places = 1 - math.floor(math.log10(size))
    return f"{value:.{places}f} ± {size:.{places}f} {unit}"


def answers(lengths=LENGTHS, times=TIMES, swings=10):
    """What a student finds who divides by `swings`, and does the rest correctly."""
    line = linregress(lengths, [(t / swings) ** 2 for t in times])
    g = 4 * math.pi**2 / line.slope
    size = g * line.stderr / line.slope
    return {
        "runs__L": listed(lengths),
        "runs__t": listed(times),
        "T": listed(f"{t / swings:.3f} ± {0.1 / swings:.3f}" for t in times),
        "b": pair(line.slope, line.stderr, "s^2/m"),
        "g": pair(g, size, "m/s^2"),
        "check": "agree" if abs(g - 9.81) <= 2 * size else "differ",
    }


def points(course=COURSE, **cells):
    return [each.points for each in marks(course, **cells).values()]


def test_all_that_follows_is_marked_from_the_students_own_rows():
    found = marks(COURSE, **answers())
    assert [(m.points, m.diagnoses, m.review) for m in found.values()] == [
        (worth, (), False) for worth in (5, 10, 10, 2)
    ]


def test_rows_may_be_added_but_too_few_go_to_review():
    more = marks(COURSE, **answers([*LENGTHS, 1.2], [*TIMES, 22.05]))
    fewer = marks(COURSE, **answers(LENGTHS[:4], TIMES[:4]))
    assert [(m["T"].points, m["b"].points, m["b"].review) for m in (more, fewer)] == [
        (5, 10, False),
        (5, 10, True),
    ]


def test_a_wrong_slope_is_carried_into_the_result_and_the_verdict():
    # 4π² / 4.841 = 8.155, and 8.155 × 0.054 / 4.841 = 0.091
    cells = answers() | {"b": "4.841 ± 0.054 s^2/m", "g": "8.155 ± 0.091 m/s^2", "check": "differ"}
    found = marks(COURSE, **cells)
    assert [m.points for m in found.values()] == [5, 6, 10, 2]
    assert found["g"].diagnoses == found["check"].diagnoses == ("carried-forward",)
    assert marks(COURSE, **cells | {"check": "agree"})["check"].points == 0


def test_a_wrong_column_is_carried_into_the_fit():
    found = marks(COURSE, **answers(swings=5))
    assert [m.points for m in found.values()] == [1, 10, 10, 2]
    assert found["b"].diagnoses == ("carried-forward",)


@pytest.mark.parametrize("cell", ["", "oops", "15.9 kg", "1e999", "<b>", "=A1/10", "nan", "-"])
def test_a_missing_cell_or_a_stray_word_costs_that_row_only(cell):
    others = answers(LENGTHS[:2] + LENGTHS[3:], TIMES[:2] + TIMES[3:])
    table = {"runs__L": listed(LENGTHS), "runs__t": listed([*TIMES[:2], cell, *TIMES[3:]])}
    cells = others | table | {"T": answers()["T"]}
    assert points(**cells) == [4, 10, 10, 2]
    found = mark_student(COURSE, "s", {"p." + k.replace("__", "."): v for k, v in cells.items()})
    assert "row 3" in found.flags["p.runs.t"] and not found.answers["p.b"].review


@pytest.mark.parametrize("entry", ["", "no idea"])
def test_a_blank_or_unreadable_result_costs_its_share(entry):
    rest = answers()["T"].partition(";")[2]
    assert points(**answers() | {"T": f"{entry};{rest}"}) == [4, 10, 10, 2]


@pytest.mark.parametrize(
    "lengths",
    [
        "0,25; 0,45; 0,62; 0,81; 0,97",
        "0.25, 0.45, 0.62, 0.81, 0.97",
        "0.25,0.45,0.62,0.81,0.97",
        "0.25 0.45 0.62 0.81 0.97",
        "0.25\r\n0.45\r\n0.62\r\n0.81\r\n0.97\r\n",
        ".25m; .45 m; 62 cm; 810 mm; 0.97 ± 0.01 m;",
        "25; 45; 62; 81; 97 cm",
        "0.25; 0.45; 0.62; 0.81; 97 cm",
        "2.5E-01; 4.5e-1; 6.2×10^-1; 0.81; 0.97",
    ],
)
def test_a_column_may_be_typed_in_any_usual_way(lengths):
    found = marks(COURSE, **answers() | {"runs__L": lengths})["b"]
    assert (found.points, found.review) == (10, False)


def test_a_column_in_another_unit_goes_to_review():
    found = marks(COURSE, **answers([100 * each for each in LENGTHS]))["g"]
    assert found.review and "may not be in m" in found.note


@pytest.mark.parametrize("table", ["", "0.5; 0.5; 0.5; 0.5; 0.5", "0.5", "1;" * 600])
def test_without_a_usable_table_the_students_slope_still_carries(table):
    found = marks(COURSE, **answers() | {"runs__L": table})
    assert (found["b"].points, found["b"].review, found["g"].points) == (0, True, 10)


STANDARDS = """
    .. unc:data:: std
       :student: A
       :columns:

       Tube; c (mg/L); A
       blank; 0,0; 0,002
       low; 1,250; 0,131
       middle; 2,5; 0,248
       high; 5,0; 0,507

    .. unc:fit:: A = a + k*c
       :parameters: a, k
       :marked: value
       :points: 6
"""


def test_the_columns_that_are_not_named_are_printed_and_used():
    course = worksheet(STANDARDS)
    text, warnings = printed(course)
    assert not warnings and "middle 2.5" in text and "0.248" not in text
    found = marks(course, std__A="0.010; 0.260; 0.510; 1.010", a="0.010", k="0.200 L/mg")
    assert [(m.points, m.possible) for m in found.values()] == [(3, 3), (3, 3)]


@pytest.mark.parametrize(
    ("cells", "earned"),
    [
        ({"k": "0.200 L/mg", "c_0": "2.00 mg/L"}, [3, 3, 2]),
        ({"k": "0.400 L/mg", "c_0": "1.00 mg/L"}, [3, 0.6, 2]),
        ({"k": "0.200 L/mg", "c_0": "1.00 mg/L"}, [3, 3, 0.4]),
    ],
)
def test_an_unknown_is_read_from_the_students_own_line(cells, earned):
    unknown = "\n    .. unc:unknown:: c_0\n       :readings: 0.410\n"
    course = worksheet(f"{STANDARDS}{unknown}       :marked: value\n       :points: 2\n")
    assert points(course, std__A="0.011; 0.259; 0.510; 1.010", a="0.010", **cells) == earned


@pytest.mark.parametrize(
    ("sample", "column", "cells"),
    [
        (
            "x (m)\n1.0 ± 0.1\n2.0 ± 0.2\n3.0 ± 0.1",
            "d[x]",
            {"d__x": "4.0 +- 0.3; 5.0; 6 m ± 20 cm"},
        ),
        (
            "x (m), u (m)\n1.0, 0.1\n2.0, 0.2\n3.0, 0.1",
            "d[x] ± d[u]",
            {"d__x": "4.0; 5.0; 6.0", "d__u": "0.3; ; 0.2"},
        ),
    ],
)
def test_a_row_without_its_own_uncertainty_costs_that_row_only(sample, column, cells):
    rows = "".join(f"   {line}\n" for line in sample.split("\n"))
    course = worksheet(
        f".. unc:data:: d\n   :student:\n\n{rows}\n.. unc:column:: x = {column}\n\n"
        ".. unc:formula:: y = 2*x\n   :points: 3\n"
    )
    assert points(course, **cells, y="8.0 ± 0.6; 10.0 ± 0.5; 12.0 ± 0.4") == [2]


LIMITS = """
    .. unc:data:: d
       :student:
       :columns:

       x (m), t (s) ± 0.1
       1, 1.0
       2, 2.0
       3, 3.0

    .. unc:formula:: y = 2*t
       :points: 3

    .. unc:fit:: y = a + b*x
       :parameters: a, b
       :method: max-min
       :points: b = 2

    .. unc:formula:: m = mean(y)
       :marked: value
       :points: 1
"""


def test_wrong_error_bars_are_carried_into_the_steepest_and_shallowest_lines():
    # With bars of 0.6 s, 2 m apart, the slopes are 2 ± 1.2/2.
    cells = {"d__x": "1; 2; 3", "d__t": "2; 3; 4", "y": "4.0 ± 0.6; 6.0 ± 0.6; 8.0 ± 0.6"}
    assert points(worksheet(LIMITS, "school"), **cells, b="2.0 ± 0.6 s/m")[:2] == [1.8, 2]


@pytest.mark.parametrize(("mean", "earned"), [("0.0060 s", 1), ("0.020 s", 0.2)])
def test_a_value_that_is_carried_to_a_smaller_size_gets_no_wider_window(mean, earned):
    cells = {"d__x": "1; 2; 3", "d__t": "2; 3; 4", "y": "0.004; 0.006; 0.008"}
    assert points(worksheet(LIMITS, "school"), **cells, m=mean)[2] == earned


def test_readings_may_be_a_column_of_the_students_table():
    course = worksheet("""
        .. unc:data:: d
           :student:

           t (s)
           61.7
           62.3
           62.9

        .. unc:measurand:: t
           :readings: d[t]
           :points: 4
    """)
    text, _ = printed(course)
    assert "the column “t” of your table" in text and "62.3" not in text
    assert points(course, d__t="1:10.0; 1:12.0; 74", t="72.0 ± 2.0 s") == [4]


def test_the_rows_of_a_given_table_may_be_listed_with_or_without_its_blanks():
    course = worksheet("""
        .. unc:data:: d
           :columns:

           n, x (m)
           1, 1.5
           2,
           3, 3.5

        .. unc:formula:: y = 2*x
           :unit: m
           :points: 4
    """)
    assert [points(course, y=cell) for cell in ("3; ; 7", "3; 7", "300; 700 cm")] == [[4]] * 3


def test_the_handout_names_the_method_and_holds_no_sample():
    text, warnings = printed(COURSE)
    assert not warnings and not re.search(r"12\.68|1\.268|4\.02", text)
    assert "Fill in at least 5 rows" in text and "Use ordinary least squares" in text
    assert "only a sample" in printed(COURSE, handout=False)[0]


def test_a_fits_model_may_be_hidden():
    hidden = worksheet(PENDULUM.replace(":method:", ":formula: hidden\n       :method:"))
    assert ["a + b L" in printed(each)[0] for each in (COURSE, hidden)] == [True, False]


def test_a_handout_asks_for_the_coverage_factor_where_the_confidence_depends_on_the_data():
    text, _ = printed(worksheet(PENDULUM, "engineering"))
    assert "with its uncertainty (coverage factor 2; 10 points)" in text


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("b = 10", "c = 10", 'points can\'t go to "c"'),
        ("b = 10", "b = 1, b = 2", 'points can\'t go to "b"'),
        ("b = 10", "b = lots", "write a number above zero"),
        (":student:", ":student: x", 'no column "x"'),
        (":student:", ":student:\n       :vary:", "either filled in or drawn"),
        (":points: 5", ":points: 5\n       :marked: valeu", 'did you mean "value"'),
        (":points: 5", ":bonus:", "give the number in :points:"),
        (":name: check", ":name: g", '"p.g" is already an id'),
    ],
)
def test_a_mistyped_option_is_reported_with_its_fix(old, new, words):
    for handout in (True, False):
        assert words in printed(worksheet(PENDULUM.replace(old, new)), handout)[1][0]


def test_gradescope_marks_a_table_and_a_verdict(tmp_path):
    cells = {"p." + name.replace("__", "."): text for name, text in answers().items()}
    (tmp_path / "submission").mkdir()
    (tmp_path / "submission/a.json").write_text(json.dumps({"format": 1, "answers": cells}))
    (tmp_path / "submission_metadata.json").write_text('{"users": [{"email": "a@example.org"}]}')
    found = results(tmp_path, COURSE, None, WORDING)
    assert found["score"] == 27 and not any("✗" in each["output"] for each in found["tests"])


def feedback(course, **cells):
    cells = {"p." + name.replace("__", "."): text for name, text in cells.items()}
    return feedback_page(course, mark_student(course, "s1", cells), cells, WORDING, {})


def test_feedback_opens_with_the_marks_plots_the_data_and_folds_what_was_right():
    page = feedback(COURSE, **answers() | {"g": "5.00 ± 0.13 m/s^2"})
    assert page.index("<h1>Lab 7</h1>") < page.index('class="marks"') < page.index("<h2>")
    assert re.findall(r'<details class="question" id="p\.(\w+)" open', page) == ["g", "check"]
    assert page.count("data:image/svg") == 2  # The fit, and the comparison.
    assert page.index("data:image/svg") < page.index("<details")
    assert "13.38" in page and "12.68" not in page


@pytest.mark.parametrize(
    ("first", "cells", "plots"),
    [
        ("V (mL)", "0; 5; 5; 10; 12", 1),
        ("V (mL)", "12; 10; x; 5; 0", 1),
        ("V (mL)", "5.1; 5.0; 5.2; 5.3; 4.9", 0),
        ("V (mL)", "5; 5; 6; 7; 7", 0),
        ("trial", "1; 2; 3; 4; 5", 0),
    ],
)
def test_feedback_plots_a_series_that_nothing_fits_but_not_repeated_trials(first, cells, plots):
    rows = "".join(f"   {n}, {n + 2}\n" for n in range(1, 6))
    course = worksheet(
        f".. unc:data:: runs\n   :student:\n   :columns:\n\n   {first}, E (mV)\n{rows}\n"
        ".. unc:formula:: y = mean(E)\n   :points: 1\n"
    )
    typed = {f"runs__{first.split()[0]}": cells, "runs__E": "3; 4; 4.1; 7; 9"}
    assert feedback(course, **typed).count("data:image/svg") == plots


def test_feedback_keeps_a_tables_cells_inert():
    course = worksheet(PENDULUM.partition("    .. unc:fit")[0])
    page = feedback(course, runs__L="1; <img src=x>; 3", runs__t="1; 2; 3", T="<script>")
    assert "<img src=x" not in page and "<script" not in page
    assert "<img src=x> ✗" in unescape(page)


def test_a_symbol_in_a_heading_is_typeset_and_a_word_is_not():
    rows = "rho_cal (g/L), Angle θ (deg), Länge (m)\n   1.5, 20, 3\n   1.6, 21, 4"
    course = worksheet(
        f".. unc:data:: runs\n   :student:\n   :columns:\n\n   {rows}\n\n"
        ".. unc:formula:: y = rho_cal * θ * Länge\n   :points: 1\n"
    )
    assert "Row ρ_cal (g/L) Angle θ (deg) Länge (m)" in printed(course)[0]
    heads = re.findall("<th>(.*?)</th>", feedback(course, runs__rho_cal="1; 2"))
    assert "<msub>" in heads[1] and "Angle <" in heads[2] and heads[3].startswith("Länge ")


def test_a_students_angles_may_be_in_minutes_with_their_own_uncertainty():
    course = worksheet(
        ".. unc:data:: runs\n   :student:\n   :columns:\n\n   n, a\n   1, 20°10' ± 2'\n"
        "   2, 25°40' ± 2'\n\n.. unc:formula:: y = sin(a)\n   :points: 10\n"
    )
    cells = {"runs__n": "1; 2", "runs__a": "30°0' ± 4'; 19°28' ± 0.1°"}
    found = marks(course, **cells, y="0.5000 ± 0.0010; 0.3333 ± 0.0016")["y"]  # cos(a) u(a)
    assert (found.points, found.review) == (10, False)


@pytest.mark.parametrize(("model", "line"), [("T^2 = a + b*L", True), ("T = a*exp(b*L)", False)])
def test_a_handout_sends_students_to_a_spreadsheet_only_for_what_that_fits_alike(model, line):
    fit = PENDULUM.partition("    .. unc:formula:: g")[0].replace("T^2 = a + b*L", model)
    text, _ = printed(worksheet(fit))
    assert ("regression does" in text, "Fit the curve itself" in text) == (line, not line)
