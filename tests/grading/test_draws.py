"""Draws are a stored format. `by_hand` follows the written rule, without the package's code."""

import hashlib
import re
import statistics
from decimal import Decimal

import pytest
from sites import Site, page


def by_hand(student, quantity, attempt=0, n=0):
    """HMAC-SHA256 as RFC 2104 spells it out, with the key "pepper"."""
    key = b"pepper".ljust(64, b"\0")
    message = f'["{student}", "{quantity}", {attempt}, {n}]'.encode()
    inner = hashlib.sha256(bytes(b ^ 0x36 for b in key) + message).digest()
    return int(hashlib.sha256(bytes(b ^ 0x5C for b in key) + inner).hexdigest(), 16)


def problem(name, *directives):
    lines = "\n\n".join(directives).splitlines()
    return f".. unc:problem:: Task\n   :name: {name}\n\n" + "\n".join(f"   {x}" for x in lines)


def varied(text, span, *more):
    return "\n   ".join([f".. unc:measurand:: {text}", f":vary: {span}", *more])


@pytest.fixture
def build(tmp_path):
    def build(student, *parts, edition="key", builder="uncertainty"):
        settings = {"secret": "pepper", "student": student, "edition": edition}
        conf = {f"uncertainty_{name}": value for name, value in settings.items()}
        return Site(tmp_path, {"index.rst": page("Lab", *parts)}, **conf).build(builder)

    return build


def value(built, key):
    assert built.warnings == []
    return built.results["quantities"][key]["value"]


MASS = problem("p", varied("m = 52.3 ± 0.1 g", "40.0 .. 60.0"))


@pytest.mark.parametrize(("typed", "student"), [("007", "007"), ("7", "7"), (" Ab12 ", "ab12")])
def test_a_value_is_the_hash_of_secret_student_and_quantity(build, typed, student):
    expected = (400 + by_hand(student, "p.m") % 201) / 10
    assert value(build(typed, MASS), "p.m") == pytest.approx(expected)


def test_readings_are_redrawn_about_a_drawn_centre(build):
    typed = [2.01, 2.13, 1.92, 2.06]
    lab = problem("p", varied("t", "1.50 .. 2.50", ":readings: 2.01 2.13 1.92 2.06 s"))
    hashes = [by_hand("007", "p.t", n=n) for n in range(1, 5)]
    normals = [sum((h // 65536**i % 65536 + 0.5) / 65536 for i in range(12)) - 6 for h in hashes]
    errors = [z * statistics.stdev(typed) for z in normals]
    centre = (150 + by_hand("007", "p.t") % 101) / 100
    expected = [f"{centre + each - statistics.mean(errors):.2f}" for each in errors]
    built = build("007", lab, edition="student", builder="text")
    assert built.warnings == []
    assert re.findall(r"\d\.\d\d", built.read("index.txt")) == expected


def test_another_problem_changes_no_draw(build):
    other = problem("a", varied("m = 1.0 ± 0.1 g", "0.5 .. 9.0"))
    assert value(build("007", other, MASS), "p.m") == value(build("007", MASS), "p.m")


def test_a_draw_that_spoils_a_formula_is_redrawn_alone(build):
    root = problem(
        "a", varied("x = 9.5 ± 0.1", "0.0 .. 9.9"), ".. unc:formula:: y = sqrt(x - 9.05)"
    )
    draws = (by_hand("008", "a.x", attempt) % 100 for attempt in range(200))
    assert by_hand("008", "a.x") % 100 <= 90
    built = build("008", root, MASS)
    assert value(built, "a.x") == pytest.approx(next(x for x in draws if x > 90) / 10)
    assert value(built, "p.m") == pytest.approx((400 + by_hand("008", "p.m") % 201) / 10)


def test_a_formula_that_only_the_key_reads_causes_no_redraw(build):
    aside = ".. unc:solution::\n\n   .. unc:formula:: y = sqrt(x - 9.05)"
    lab = problem("a", varied("x = 9.5 ± 0.1", "0.0 .. 9.9"), aside)
    for edition in ("student", "key"):
        drawn = build("008", lab, edition=edition).results["quantities"]["a.x"]["value"]
        assert drawn == pytest.approx(by_hand("008", "a.x") % 100 / 10)


@pytest.mark.parametrize(
    ("text", "span", "low", "count", "step"),
    [
        ("m = 52.3 ± 0.1 g", "40,0 .. 60,0", 400, 201, "0.1"),
        ("m = 52.3 ± 0.1 g", "40 g .. 60 g", 400, 201, "0.1"),
        ("m = 52.3 ± 0.1 g", "0.04 .. 0.06 kg", 400, 201, "0.1"),
        ("m = 52.3 ± 0.1 g", "40.00 .. 60.00", 4000, 2001, "0.01"),
        ("m = 5.23e-3 ± 0.01e-3 g", "4e-3 .. 6e-3", 400, 201, "0.00001"),
        ("m = -5.2 ± 0.1 g", "-6 .. -4", -60, 21, "0.1"),
    ],
)
def test_a_range_may_have_units_commas_and_powers(build, text, span, low, count, step):
    expected = float((low + by_hand("007", "p.m") % count) * Decimal(step))
    assert value(build("007", problem("p", varied(text, span))), "p.m") == pytest.approx(expected)


@pytest.mark.parametrize("span", ["", "40", "60 .. 40", "a .. b", "40 .. 60 s", "1 .. 2 .. 3"])
def test_a_bad_range_is_one_located_warning(build, span):
    (warning,) = build("007", problem("p", varied("m = 52.3 ± 0.1 g", span))).warnings
    assert (warning.file, warning.line) == ("index.rst", 7)
    assert warning.kind in ("uncertainty.option", "uncertainty.dimension", "uncertainty.syntax")
