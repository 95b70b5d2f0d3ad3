"""Loose spellings, which the expected answer settles."""

import json

import pytest
from marked import lab, marks, worksheet

from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.grading.marking.marks import mark_student
from sphinx_uncertainty.grading.typed.lists import split_list
from sphinx_uncertainty.language.quantities.typed_quantities import read_quantity
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.lms.gradescope import results
from sphinx_uncertainty.solution.wording.templates import Wording

RHO, HEAT, AREA = "1.64e-6 ± 5e-8 Ω m", "9670 ± 170 J", "0.111 ± 0.003 mm^2"
G, SPEED, WARM = "9.66 ± 0.55 m/s^2", "343.9 ± 0.3 m/s", "26.8 ± 0.2 °C"


def mark(key, cell):
    return marks(lab(f"measurand y = {key} | points: 10"), y=cell)["y"]


@pytest.mark.parametrize(
    ("key", "cell"),
    [
        (RHO, "1.64 ± 0.05 e-6 Ω m"),
        (RHO, "1.64 +- 0.05 × 10⁻⁶ Ωm"),
        (RHO, "(1.64 ± 0.05) x 10-6 Ωm"),
        (RHO, "(1.64 ± 0.05) 10^-6 Ω m"),
        (RHO, "1.64 ± 0.05 10^-6 Ohmm"),
        (HEAT, "9.67 ± 0.17 KJ"),
        (HEAT, "9.67 KJ ± 170 J"),
        (HEAT, "9,670 ± 170 J"),
        (G, "9.66 ± 0.55 ms^-2"),
        (G, "9.66 ± 0.55 ms-2"),
        (G, "966 ± 55 cms^-2"),
        (SPEED, "343.9 ± 0.3 ms⁻¹"),
        (WARM, "26.8 ± 0.2 C"),
        (WARM, "26.8° ± 0.2°C"),
        (WARM, "26.8 ± 0.2 *C"),
        (WARM, "26.8 ± 0.2 degrees"),
        (WARM, "26.8° ± 0.2°"),
        ("80.2 ± 0.4 °F", "80.2 +/- 0.4 Deg"),
        ("0.39 ± 0.02 J/(g*K)", "0.39 ± 0.02 J/g degree"),
        (G, "9.66 ± 0.55 M/S^2"),
        (G, "966 ± 55 CMS^-2"),
        (G, "9.66 ± 0.55 METERS PER SECOND SQUARED"),
        ("2.70 ± 0.02 g/cm^3", "2700 ± 20 KG/M^3"),
        (HEAT, "9.67k ± 0.17k J"),
        (HEAT, "9·67 ± 0·17 kilo joules"),
        ("0.39 ± 0.02 J/(g*K)", "0.39 ± 0.02 J/gC"),
        (G, "So I got 9.66 +/- 0.55 m/s², which agrees with 9.81."),
        (G, "g = 4π²/4.087 = 9.6595 ≈ 9.66 ± 0.55 m/s^2"),
        (G, "g ± Δg = 9.66 ± 0.55 m/s^2 = 966 ± 55 cm/s^2"),
        (G, "g = 9.66 m/s²\nu(g) = 0.55 m/s²"),
        (G, "9.66 m/s² with an uncertainty of 0.55"),
        (G, "9.66 (SD 0.55) m/s²"),
        (SPEED, "1) 343.9 ± 0.3 m/s at 20 °C"),
        ("0.0318 g", "s = +/- 0.032 g"),
        ("-56.2 ± 1.3 kJ", "negative 56.2 ± 1.3 kJ"),
        ("1.937 %", "% error = |9.62 - 9.81|/9.81 x 100 = 1.9% (too low)"),
    ],
)
def test_what_was_plainly_meant_earns_full_marks_and_is_shown(key, cell):
    found = mark(key, cell)
    assert (found.points, found.diagnoses, found.review) == (10, (), False)
    assert "read-as" in found.remarks and found.read_as != cell


@pytest.mark.parametrize(
    ("key", "cell"),
    [
        (RHO, "1.64 ± 0.05 μΩ/m"),
        (RHO, "164 ± 5 μΩ/cm"),
        (RHO, "1.64e-6 ± 5e-8 Ω/m"),
        (HEAT, "9.67 ± 0.17 kW"),
        (AREA, "0.111 ± 0.003 mm"),
        (AREA, "1.11e-7 ± 3e-9 m"),
    ],
)
def test_a_unit_of_the_wrong_dimension_costs_only_its_own_part(key, cell):
    found = mark(key, cell)
    assert (found.parts, found.diagnoses) == (("value", "uncertainty", "digits"), ())


@pytest.mark.parametrize(
    ("key", "cell", "points", "diagnoses", "review"),
    [
        (RHO, "2.64 ± 0.05 × 10⁻⁶ Ωm", 6, (), False),
        (RHO, "1.64 ± 0.05 × 10⁻⁹ Ωm", 0, (), True),
        (RHO, "1.64 ± 0.05 kg", 1, ("unit-factor",), True),
        (RHO, "1.64 ± 0.05 mikroomm", 1, (), True),
        (HEAT, "9670 ± 170 KJ", 2, ("unit-factor",), False),
        (HEAT, "9,670 ± 170 kJ", 0, (), True),
    ],
)
def test_a_guess_never_mends_a_wrong_number(key, cell, points, diagnoses, review):
    found = mark(key, cell)
    assert (found.points, found.diagnoses, found.review) == (points, diagnoses, review)


@pytest.mark.parametrize(
    ("key", "cell"),
    [
        (G, "9.66 ± 0.55 m/s² or 8.12 ± 0.55 m/s²"),
        (G, "9.66 ± 0.55 m/s², or maybe 8.12"),
        (G, "g is - 9.66 ± 0.55 m/s²"),
        (G, "It is not 9.66 ± 0.55 m/s²"),
        (G, "Mine is 8.12 ± 0.55 m/s² but the accepted value is 9.66 ± 0.55 m/s²"),
        (G, "g = 8.12 ± 0.55 m/s², accepted = 9.66 ± 0.55 m/s²"),
        (G, "9.66 ± 0.55 m/s² = 8.12 ± 0.55 m/s²"),
        (G, "± 9.66 m/s²"),
        ("3.14 %", "My error is 8.2%, the limit = 3.14%"),
    ],
)
def test_the_key_never_picks_the_right_number_out_of_a_sentence(key, cell):
    assert "value" not in (mark(key, cell).parts or ())


@pytest.mark.parametrize(
    "cell",
    ["**9.66 ± 0.55 m/s<sup>2</sup>**", "９．６６±０．５５ m/sˆ2", r"\SI{9.66 \pm 0.55}{m/s^2}"],
)
def test_markup_and_wide_characters_are_read_as_plain_ones(cell):
    assert mark(G, cell).points == 10


@pytest.mark.parametrize("text", ["9,670 ± 170 J", "1.64 ± 0.05 × 10⁻⁶ Ωm", "9.67 ± 0.17 KJ"])
def test_an_author_gets_no_such_guess(text):
    with pytest.raises(UncertaintyError):
        read_quantity(text, UnitSystem())


@pytest.mark.parametrize(
    ("key", "typed", "points", "review"),
    [
        ("mV", "MV", 10, True),
        ("MV", "mv", 10, True),
        ("g/mL", "G/ML", 10, True),
        ("MV", "MV", 10, False),
        ("mV", "mv", 10, False),
        ("MV", "mV", 2, False),
        ("m/s", "m/S", 9, False),
        ("K", "degrees", 9, False),
        ("°", "degrees", 10, False),
        ("°", "°C", 9, False),
        ("°C", "degrees celsius", 10, False),
    ],
)
def test_only_capitals_lose_their_case_and_mega_is_never_milli_unseen(key, typed, points, review):
    found = mark(f"26.8 ± 0.2 {key}", f"26.8 ± 0.2 {typed}")
    assert (found.points, found.review) == (points, review)


#: An author's temperature of 20 °C, the same in a student's kelvin, and whether that takes a guess.
SCALES = [
    ("T", "°C", "293.15", False),
    ("T_corr", "°C", "293.15", False),
    ("T_drop", "°C; absolute", "293.15", False),
    ("T_rise", "°C", "20.0", True),
    ("T_rise", "Δ°C", "20.0", False),
    ("dT", "°C", "20.0", False),
]


@pytest.mark.parametrize(("name", "unit", "kelvin", "guess"), SCALES)
def test_an_answer_on_another_scale_is_listed_if_a_name_decided(name, unit, kelvin, guess):
    course = lab(f"measurand {name} = 20.0 ± 0.2 {unit} | points: 10")
    found = marks(course, **{name: f"{kelvin} ± 0.2 K"})[name]
    assert "value" in found.parts and ("by its name" in found.note) == guess
    assert not marks(course, **{name: "20.0 ± 0.2 °C"})[name].review


@pytest.mark.parametrize(("name", "unit", "kelvin", "guess"), SCALES)
def test_so_is_a_measurement(name, unit, kelvin, guess):
    course = lab(f"measurand {name} = 21.0 ± 0.2 {unit} | student: 10 .. 30", f"y = {name}")
    found = mark_student(course, "s", {f"p.{name}": f"{kelvin} K", "p.y": "20.0 ± 0.2 °C"})
    assert found.answers["p.y"].points == 10
    assert ["by its name" in each for each in found.flags.values()] == [True] * guess


@pytest.mark.parametrize(
    ("heading", "cells", "guess"),
    [
        ("T (°C)", "293.15 K; 20 C; 20 *C; 20 degrees", False),
        ("T (°C)", "20°c; 20 o C; 20 deg. c; 68 °f", False),
        ("T_rise (°C)", "20 K; 20; 20; 36 °F", True),
        ("V (mL)", "20 ml; 20 mls; 0.020 L; 20", False),
    ],
)
def test_a_tables_cells_are_read_by_the_same_rules(heading, cells, guess):
    name, unit = heading.split()
    rows = "\n".join(f"   {each}" for each in (heading, 18, 19, 21, 24))
    data = f".. unc:data:: runs\n   :student:\n   :columns:\n\n{rows}\n\n"
    course = worksheet(f"{data}.. unc:formula:: y = mean({name})\n   :points: 10\n")
    found = mark_student(course, "s", {f"p.runs.{name}": cells, "p.y": f"20 {unit[1:-1]}"})
    assert found.answers["p.y"].points == 10
    assert ["by its name" in each for each in found.flags.values()] == [True] * guess


@pytest.mark.parametrize("cell", ["25.0 ML", "0.0250 L", "25.0"])
def test_a_measurement_in_capitals_is_of_the_samples_size(cell):
    course = lab("measurand V = 20.0 ± 0.5 mL | student:", "y = 2 * V")
    assert marks(course, V=cell, y="50.0 ± 1.0 mL")["y"].points == 10


@pytest.mark.parametrize(("unit", "review"), [("ML", True), ("ml", False), ("mL", False)])
@pytest.mark.parametrize(
    ("declared", "key", "cell"),
    [
        ("measurand:: V = 20.0 mL\n   :student:", "V", "25 #"),
        ("measurand:: V\n   :readings: 20 20 mL\n   :student:", "V__readings", "25 25 #"),
        ("data:: d\n   :student:\n   :columns:\n\n   V (mL)\n   20\n   21", "d__V", "25 #; 25"),
    ],
)
def test_a_measurement_whose_mega_is_read_as_milli_is_reviewed(declared, key, cell, unit, review):
    formula = "2 * mean(V)" if key == "d__V" else "2 * V"
    course = worksheet(f".. unc:{declared}\n\n.. unc:formula:: y = {formula}\n   :points: 10\n")
    found = marks(course, **{key: cell.replace("#", unit)}, y="50 mL")["y"]
    assert (found.points, "ML was read as mL" in found.note) == (10, review)


@pytest.mark.parametrize("cell", ["21 C", "69.8 F", "21 ± 0.5 C", "21 degrees", "21 deg celsius"])
def test_an_own_temperature_needs_no_degree_sign(cell):
    course = lab("measurand T = 25.0 ± 0.5 °C | student: 10 .. 40", "E = 2 [J/K] * T | unit: J")
    found = marks(course, T=cell, E="588.3 ± 1.0 J")["E"]  # 2 × 294.15
    assert (found.points, found.review) == (10, False)


@pytest.mark.parametrize(("cell", "score"), [("9,670 ± 170 J", 10), ("967,000 ± 170 J", 0)])
def test_gradescopes_receipt_does_not_tell_whether_a_guess_came_near(tmp_path, cell, score):
    (tmp_path / "submission").mkdir()
    (tmp_path / "submission/a.json").write_text(json.dumps({"format": 1, "answers": {"p.y": cell}}))
    (tmp_path / "submission_metadata.json").write_text('{"users": [{"email": "a@example.org"}]}')
    found = results(tmp_path, lab(f"measurand y = {HEAT} | points: 10"), None, Wording())
    assert found["score"] == score
    assert "p.y could not be read for certain" in found["tests"][0]["output"]


@pytest.mark.parametrize(
    "cell",
    [
        "4.1, 4.2 and 4.3 mL",
        "1) 4.1 2) 4.2 3) 4.3 mL",
        "[4.1, 4.2, 4.3] mL",
        "4.1 / 4.2 / 4.3 mL",
        "4.1 | 4.2 | 4.3 mL",
    ],
)
def test_a_list_may_be_written_as_in_a_sentence(cell):
    assert split_list(cell) == ["4.1", "4.2", "4.3 mL"]


def test_a_unit_ends_an_entry_of_a_list_but_not_a_value_before_its_uncertainty():
    assert split_list("4.1mL 4.2 mL") == ["4.1mL", "4.2 mL"]
    assert split_list("4.1 mL plus or minus 0.2 mL") == ["4.1 mL plus or minus 0.2 mL"]


@pytest.mark.parametrize(
    ("key", "cell"),
    [
        ("6.2e-5 mol/L", "6,2.10-5 mol.L-1"),
        ("6.2e-5 mol/L", "6,2.10^-5 mol/L"),
        ("5000 m", "5.10³ m"),
        ("0.985 mg", "0,985 mg pour 100 mL"),
        ("1.5 %", "1,5 % d’écart"),
        ("1.5 %", "0,015 soit 1,5 %"),
        ("47000 Ω", "47k"),
        ("47000 Ω", "47K ohm"),
        ("0.108", "0.108 AU"),
    ],
)
def test_a_spelling_is_read_alike_as_an_answer_and_as_a_measurement(key, cell):
    assert mark(key, cell).points == 10
    course = lab(f"measurand x = {key} | student:", "y = x")
    found = marks(course, x=cell, y=key)["y"]
    assert (found.points, found.review) == (10, False)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("x (mol/L)", "2,0.10-3; 4.0 x 10-3"), ("x", "0.002 AU; 0.004 Abs"), ("x", "2e-3 cts; 4e-3")],
)
def test_a_cell_may_have_a_loose_power_of_ten_or_a_label(heading, cells):
    data = f".. unc:data:: d\n   :student:\n   :columns:\n\n   {heading}\n   0.001\n   0.005\n\n"
    course = worksheet(f"{data}.. unc:formula:: y = max(x)/min(x)\n   :points: 10\n")
    found = marks(course, d__x=cells, y="2")["y"]
    assert (found.points, found.review) == (10, False)


@pytest.mark.parametrize(
    ("factor", "cell", "right"),
    [
        (" * 100", "4 %", True),
        (" * 100", "4.0", True),
        (" * 100", "4 percent error", True),
        (" * 100", "0.04 %", False),
        ("", "4 %", True),
        ("", "0.04 %", False),
    ],
)
def test_a_plain_number_times_a_hundred_is_a_percentage(factor, cell, right):
    course = lab("measurand x = 52 m", f"y = abs(x - 50 [m])/50 [m]{factor}")
    assert marks(course, y=cell)["y"].is_full == right
