"""Features where they meet: each kind of input under the methods that weren't made for it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pages import DOCUMENT, declarations, lab, work
from true_lines import assert_lines_true

from sphinx_uncertainty.directives import open_project
from sphinx_uncertainty.directives.page import work_page
from sphinx_uncertainty.engine.project.scopes import Scopes
from sphinx_uncertainty.language.settings import read_settings
from sphinx_uncertainty.solution.export.plain_text import as_text
from sphinx_uncertainty.solution.wording.locales import read_locale
from sphinx_uncertainty.solution.wording.templates import Wording

X, Y = [21.4, 23.1, 25.3, 26.8, 29.2], [4.1, 4.9, 6.2, 6.8, 8.1]


def source(*directives):
    return "\n".join(".. unc:" + each.replace("|", "\n   ") for each in directives)


@pytest.mark.parametrize(
    ("typed", "stated", "numbers"),
    [
        ("cm", "in", np.divide(X, 2.54)),
        ("°C", "°F", np.multiply(X, 1.8) + 32),
        ("%", "ppm", np.multiply(X, 1e4)),
        ("°", "rad", np.radians(X)),
    ],
)
def test_a_fit_in_other_numbers_has_its_slope_per_those(typed, stated, numbers):
    page = lab(
        {f"x ({typed})": X, "y (V)": Y},
        "column:: x = d[x]",
        "column:: y = d[y]",
        f"fit:: y = a + b*x|:parameters: a, b|:numbers-in: x in {stated}",
        "unknown:: z|:readings: 6.1 V",
    )
    slope, intercept = np.polyfit(X, Y, 1)
    assert (page.warnings, page["b"]["unit"]) == ((), "V")
    assert page["b"]["value"] == pytest.approx(np.polyfit(numbers, Y, 1)[0])
    assert page["z"]["value"] == pytest.approx((6.1 - intercept) / slope)
    assert "(z - x̄)²" not in str(page)


def test_an_empirical_formula_is_not_written_into_a_later_one():
    page = work(
        source(
            "given::|a = (21.4 ± 0.2) %|b = (27.9 ± 0.3) %",
            "formula:: c = 1.1*a + 500|:numbers-in: a in ppm|:unit: ppm",
            "formula:: z = (c - a)/(b - a)",
        ),
        "physics",
    )
    assert page["z"]["value"] == pytest.approx(2.19 / 6.5)
    assert_lines_true([step for step in page.steps if step.name in ("given", "value")])


@pytest.mark.parametrize(
    ("declared", "formula", "text"),
    [
        ("measurand:: a = 20°43'", "sin(a)", "0.3537"),
        ("measurand:: a = 20°30'", "sin(a)", "0.3502"),
        ("measurand:: a|:readings: 20°42' 20°44'", "sin(a)", "0.3537"),
        ("data:: d|:columns:||n, a|1, 20°43'|2, 21°10'", "sin(first(a))", "0.3537"),
        ("measurand:: a = 1:40 min", "a/(3 [s])", "33.3"),
        ("data:: d|:columns:||n, a|1, 0:01:40|2, 0:01:50", "first(a)/(3 [s])", "33.3"),
    ],
)
def test_sixtieths_have_the_significant_figures_that_were_typed(declared, formula, text):
    page = work(source(declared, f"formula:: z = {formula}|:rounding: sig-figs"))
    assert (page["z"]["text"], page.warnings, page.notes) == (text, (), ())


def test_cells_in_degrees_and_minutes():
    cells = ["20°43'", "-3°30′", "20°43′30″", "15°"]
    page = lab({"n": [1, 2, 3, 4], "a": cells}, "column:: a = d[a] ± 2'", "formula:: z = sin(a)")
    degrees = [20 + 43 / 60, -3.5, 20.725, 15]
    expected = [math.sin(math.radians(each)) for each in degrees]
    assert [row["value"] for row in page["z"]["rows"]] == pytest.approx(expected, rel=1e-6)
    assert "20°43'" in str(page)
    (warning,) = lab({"n": [1, 2, 3], "a": [*cells[:2], "20°73'"]}, "column:: a = d[a]").warnings
    assert "20°73'" in warning


def test_cells_in_degrees_and_minutes_may_have_their_own_uncertainty():
    cells = ["20°10' ± 2'", "-3°30′ +/- 30″", "20°43'30\" ± 0.1°", "15° ± 1°30'", "7.125° ± 1.5'"]
    page = lab({"n": [1, 2, 3, 4, 5], "a": cells}, "column:: a = d[a]")
    assert not page.warnings
    rows = page["a"]["rows"]
    assert [r["value"] for r in rows] == pytest.approx([20 + 1 / 6, -3.5, 20.725, 15, 7.125], 1e-6)
    sizes = [2 / 60, 30 / 3600, 0.1, 1.5, 1.5 / 60]
    assert [r["reported"] for r in rows] == pytest.approx(sizes, 1e-3)


def test_what_cancels_is_zero_and_not_the_noise_of_floats():
    page = lab(
        {"V (mL)": [0.1, 0.2, 0.4, 0.7]},
        "column:: V = d[V] ± 0.1 mL",
        "formula:: z = mean(V - mean(V))",
        "given::|a = 21.4 ± 0.2 g|b = 27.9 ± 0.3 g|w = 2.00 ± 0.02 m",
        "equations::|:solve-for: X [g], P [m]|P = w*(X - a)/(b - a)|P = 3 [m]*(b - X)/(b - a)",
    )
    assert page["z"]["value"] == 0
    assert "∂P/∂a = 0 m/g" in str(page)
    assert page["P"]["standard"] == pytest.approx(0.02 * 9 / 25)


def test_a_fit_that_shows_only_its_result_still_says_that_it_is_poor():
    def text(size):
        columns = ("column:: x = d[x]", f"column:: y = d[y]{size}")
        return str(
            lab({"x": X, "y": Y}, *columns, "fit:: y = a + b*x|:parameters: a, b|:show: result")
        )

    assert "s_res" not in text("")
    assert "χ" not in text(" ± 0.08")
    assert "scatter more" in text(" ± 0.001")


def test_a_scale_at_the_end_of_a_header_gets_a_note_whose_fix_works():
    table = {"time_s": [1, 2], "temperature_C": [20.5, 21.5], "sample_C": [3, 4]}
    (note,) = lab(table, "column:: T = d[temperature_C]", "column:: n = d[sample_C]").notes
    assert '"d[temperature_C] °C"' in note
    page = lab(table, "column:: T = d[temperature_C] °C", "formula:: z = max(T)|:unit: K")
    assert (page.notes, page["z"]["value"]) == ((), pytest.approx(294.65))


def test_the_advice_for_a_worst_case_in_a_tolerance_works():
    asked = "conformity:: x|:upper: 5.1 mm"
    (warning,) = work(source("measurand:: x = 5.0 ± 0.1 mm", asked), "school").warnings
    assert "is a worst case; put :combine: rss" in warning
    assert not work(source("measurand:: x = 5.0 ± 0.1 mm|:combine: rss", asked), "school").warnings


def test_conditions_and_cells_take_the_decimal_comma():
    declared = declarations(
        source(
            "data:: d|:columns:||t, x (cm), Tag|1:02.5, 2.5 ± 0.2, A1.2|1:03.5, 3.5 ± 0.2, A1.2",
            "formula:: z = max(x)|:where: x > 1.5 [cm] and d[Tag] = A1.2",
        )
    )
    project = open_project(Scopes({DOCUMENT: declared}), read_settings("physics", {}, ()))
    page = work_page(project, DOCUMENT, Wording((), read_locale("de")))
    text = " ".join(as_text(step for steps in page.steps.values() for step in steps).split())
    assert "1:02,5 2,5 ± 0,2 A1.2" in text
    assert "x > 1,5 cm" in text
    assert " Tag = A1.2" in text


@pytest.mark.parametrize(
    "formula",
    [
        "N = 2*v|:numbers-in: v in m/s, N in rpm",
        "v = N/2|:solve-for: N|:numbers-in: v in m/s, N in rpm",
    ],
)
def test_an_empirical_result_in_rpm_is_sixty_to_the_hertz(formula):
    page = work(source("given::|v = 30 ± 1 m/s", f"formula:: {formula}|:unit: Hz"))
    assert page["N"]["value"] == pytest.approx(1)


def test_significant_figures_of_roots():
    page = work(
        source(
            "data:: d|:columns:||n, x|1, 1.50|2, 2.00|3, 34.0",
            "formula:: s + s^5 = x|:solve-for: s|:where: n > 1|:rounding: sig-figs",
            "measurand:: a|:readings: 2.9 3.1|:rounding: sig-figs",
            "equations::|:solve-for: X, Y|:rounding: sig-figs|X + Y = a|X = 2*Y",
        )
    )
    assert page.warnings == ()
    assert [row["text"] for row in page["s"]["rows"]] == ["1.00", "2.00"]
    assert page["X"]["text"] == "2.0"


@pytest.mark.parametrize("declared", ["m = 9.1e-31 kg", "m|:constant: electron mass"])
def test_significant_figures_give_a_percent_difference_and_no_verdict(declared):
    directives = f"measurand:: {declared}|:rounding: sig-figs", "compare:: m with 9.11e-31 kg"
    text = str(work(source(*directives)))
    assert "percent difference" in text
    assert "agree" not in text
    assert "σ" not in text
    box, *inside = declarations(
        source("example::", *directives).replace("\n", "\n   ") + "\n      :points: 2"
    )
    (warning,) = work([replace(box, is_problem=True), *inside]).warnings
    assert "no verdict to mark" in warning


def test_a_slope_of_percentages_keeps_its_percent():
    fit = "fit:: y = a + b*t|:parameters: a, b|:auto-unit: natural"
    page = lab({"t (min)": X, "y (%)": Y}, "column:: t = d[t]", "column:: y = d[y]", fit)
    assert page["b"]["unit"] == "%/min"


def test_significant_figures_take_no_uncertainty_from_a_mean():
    page = work(
        source(
            "data:: d|:columns:||n, x|1, 21.4|2, 23.1|3, 25.3",
            "formula:: r = x - mean(x)|:rounding: sig-figs",
            "formula:: z = max(r)|:rounding: sig-figs",
        )
    )
    assert (page.warnings, page["z"]["text"]) == ((), "2.0")
    assert "uncertainty" not in str(page)


@pytest.mark.parametrize(
    ("formula", "listed", "expected"),
    [
        ("2*max(x)", "x in in", 8),
        ("mean(x^2)", "x in in", 7.5),
        ("mean(w) + max(w)", "w in %", 65),
        ("integral(w, x)", "w in %, x in in", 75),
        ("interpolate(3.81 [cm], x, w)", "w in ppm", 150_000),
        ("max(T) - mean(T)", "T in °F", 27),
    ],
)
def test_listed_columns_are_plain_numbers_inside_functions(formula, listed, expected):
    rows = "|".join(f"{2.54 * n:.2f}, {10 * n}, {10 * n}" for n in (1, 2, 3, 4))
    table = f"data:: d|:columns:||x (cm), w (%), T (°C)|{rows}"
    page = work(source(table, f"formula:: z = {formula}|:numbers-in: {listed}|:unit: Pa"))
    assert (page.warnings, page["z"]["value"]) == ((), pytest.approx(expected))
    assert formula.startswith("interpolate") or "Let q stand for" in str(page)


@pytest.mark.parametrize(("function", "number"), [("mean", 0.55e-3), ("max", 1e-3)])
def test_the_advice_on_a_logarithm_of_a_function_works(function, number):
    asked = "column:: H = d[H] ± 0.01 mmol/L", f"formula:: p = -log10({function}(H))"
    table = {"n": [1, 2], "H (mmol/L)": [1.0, 0.1]}
    (note,) = lab(table, *asked).notes
    page = lab(table, asked[0], asked[1] + "|" + note.split('"')[-2])
    assert (page.notes, page["p"]["value"]) == ((), pytest.approx(-math.log10(number)))


def test_a_rise_from_the_first_row_is_no_doubt():
    page = lab({"n": [1, 2], "T (°C)": [2, 9]}, "column:: T = d[T]", "formula:: r = T - first(T)")
    assert (page.warnings, page.notes) == ((), ())


def test_a_mean_of_bearings_across_north_is_warned_of():
    table = {"n": [1, 2, 3], "a (°)": [359.8, 0.1, 359.9]}
    (warning,) = lab(table, "column:: a = d[a]", "formula:: z = mean(a)").warnings
    assert "nearly a full turn apart" in warning


def test_sixtieths_in_a_header_a_range_and_a_condition():
    page = work(
        source(
            "data:: d|:columns:||n, a ± 3'|1, 20°10'|2, 21°20'",
            "formula:: z = max(a)",
            "formula:: y = count(a)|:where: a > 20°30'",
            "given::|t = 1:02.5 ± 0.2 s",
            "formula:: v = 400 [m]/t",
            "sweep:: v|:name: s|:over: t = 0:50.0 .. 1:30.0",
        ),
        "physics",
    )
    assert page["z"]["standard"] == pytest.approx(0.05)
    assert page.records["sweeps"]["s"]["best"] == pytest.approx(90)
    (warning,) = page.warnings
    assert 'write "20.5°"' in warning
