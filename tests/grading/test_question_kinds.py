"""Verdicts, what-ifs, images, bonuses, and questions that hide or leave out a part."""

import base64
import io
import json

import pytest
from marked import WORDING, marks, printed, worksheet
from PIL import Image

from sphinx_uncertainty.grading.feedback.page import feedback_page
from sphinx_uncertainty.grading.files.answers import read_answers
from sphinx_uncertainty.grading.marking.marks import mark_student

HOSE = """
.. unc:given::

   V = 1.15 ± 0.05 gal
   t = 33.0 ± 0.1 s

.. unc:formula:: Q = V / t
   :unit: gal/min
   :points: 10
"""


def one(course, key, cell, **cells):
    return marks(course, **{key: cell}, **cells)[key]


@pytest.mark.parametrize(
    ("cell", "points", "review"),
    [
        *((cell, 2, False) for cell in ["agree", "Yes.", "They are consistent", "Ja", "oui"]),
        ("No significant difference", 2, False),
        ("The difference is 0.09, so they agree", 2, False),
        ("Sie stimmen überein", 2, False),
        *((cell, 0, False) for cell in ["differ", "no", "They don't agree", "inconsistent", ""]),
        ("Elles ne sont pas compatibles", 0, False),
        ("Yes, they differ", 0, True),
        ("1.0 sigma", 0, True),
        ("2 lies within my uncertainty", 2, False),
        ("Agree, the difference is insignificant", 2, False),
        ("They do not match", 0, False),
        ("2 is outside the range", 0, False),
    ],
)
def test_a_verdict_is_read_from_its_words(cell, points, review):
    # Q = 2.091 ± 0.091 lies one standard uncertainty from 2.
    course = worksheet(HOSE + "\n.. unc:compare:: Q with 2 gal/min\n   :points: 2\n")
    mark = one(course, "compare-Q", cell)
    assert (mark.points, mark.review) == (points, review)


@pytest.mark.parametrize(("cell", "points"), [("differ", 2), ("inconclusive", 2), ("agree", 0)])
def test_values_that_the_key_doubts_differ(cell, points):
    course = worksheet(HOSE + "\n.. unc:compare:: Q with 1.86 gal/min\n   :points: 2\n")  # 2.5 u
    assert one(course, "compare-Q", cell).points == points
    assert "at most twice its standard uncertainty" in printed(course)[0]


@pytest.mark.parametrize("task", ["compare:: a with b", "anova:: a, b"])
def test_a_test_is_marked_from_the_students_readings_and_yes_answers_its_question(task):
    course = worksheet(
        ".. unc:measurand:: a\n   :readings: 1.0 1.1 1.2\n   :student:\n\n"
        ".. unc:measurand:: b\n   :readings: 1.1 1.2 1.0\n\n"
        f".. unc:{task}\n   :name: test\n   :points: 2\n"
    )
    found = [
        one(course, "test", cell, a__readings=readings).points
        for readings in ("2.0 2.1 2.2", "1.0 1.2 1.1")
        for cell in ("yes", "agree")
    ]
    assert found == [2, 0, 0, 2]


WHAT_IF = worksheet(
    HOSE + "\n.. unc:what-if:: Q\n   :target: 1 %\n   :points: 4\n\n   V = 1.15 ± 0.01 gal\n"
)


@pytest.mark.parametrize(
    ("cell", "points"),
    [
        # 2.091 × √((0.01/1.15)² + (0.1/33)²) = 0.019, and 1.15 × √(0.01² − (0.1/33)²) = 0.011
        ("2.091 ± 0.019 gal/min; V ± 0.011 gal", 4),
        ("2.091 ± 0.019 gal/min; the volume V, to +- 0.04 L", 4),
        ("2.091 ± 0.019 gal/min; V ± 0.95 %", 4),
        ("2.091 ± 0.019 gal/min; V ± 0.03 gal", 3),
        ("2.091 ± 0.019 gal/min; t ± 0.011 s", 2),
        ("; V ± 0.01 gal", 2),
        ("2.091 ± 0.091 gal/min", 1.2),
    ],
)
def test_a_what_ifs_scenarios_and_target_share_its_points(cell, points):
    assert one(WHAT_IF, "what-if-Q", cell).points == points


def test_a_what_if_is_asked_for_but_not_answered_in_a_handout():
    text, warnings = printed(WHAT_IF)
    assert not warnings and "Name the input" in text and "0.019" not in text


ERROR = """
.. unc:formula:: err = abs(Q - 2 [gal/min]) / 2 [gal/min]
   :unit: %
   :points: 10
   :marked: value
   :formula: hidden
"""


@pytest.mark.parametrize(
    ("flow", "cell", "points"),
    [
        ("", "4.55 %", 10),
        ("", "4.5 ± 4.6 %", 10),
        ("", "9 %", 2),
        ("2.40 ± 0.09 gal/min", "20 %", 10),
        ("2.40 ± 90 gal/min", "70 %", 2),
    ],
)
def test_a_value_alone_earns_the_uncertaintys_share_too(flow, cell, points):
    assert one(worksheet(HOSE + ERROR), "err", cell, Q=flow).points == points


def test_a_hidden_formula_and_an_unmarked_uncertainty_are_not_asked_for():
    task = printed(worksheet(HOSE + ERROR))[0].partition("Find err")[2].partition("Rubric")[0]
    assert "give the result in %." in task and "Q" not in task and "uncertainty" not in task


@pytest.mark.parametrize(
    ("body", "said", "unsaid"),
    [
        (HOSE, ["40 % for the uncertainty", "for the unit"], ["carried on", "Where no"]),
        (HOSE + ERROR, ["Where no uncertainty is asked for", "carried on"], []),
        (
            ".. unc:formula:: y = 2*pi\n   :points: 1",
            ["80 % for the value", "as a plain number"],
            ["uncertainty", "the unit"],
        ),
        (".. unc:solution:: Why?\n   :points: 1", ["Why?"], ["numerical"]),
    ],
)
def test_the_rubric_promises_only_what_is_asked(body, said, unsaid):
    rubric = printed(worksheet(body))[0].partition("Rubric")[2].replace("\u202f", " ")
    assert [each for each in said if each not in rubric] == []
    assert [each for each in unsaid if each in rubric] == []


BY_HAND = worksheet(
    HOSE
    + "\n.. unc:solution:: Plot it\n   :name: graph\n   :answer: image\n   :points: 3\n"
    + "\n.. unc:solution:: Tidiness\n   :answer: none\n   :points: 2\n   :bonus:\n"
)


def test_a_bonus_counts_but_is_not_among_the_points_possible():
    text = printed(BY_HAND)[0]
    assert "Tidiness (bonus) 2 Total 13" in text and "Your answer" not in text
    cells, by_hand = {"p.Q": "2.09 ± 0.09 gal/min"}, {"p.graph": 3, "p.question2": 2}
    page = feedback_page(BY_HAND, mark_student(BY_HAND, "s", cells), cells, WORDING, by_hand)
    assert "Points: 15 of 13" in page


def image(kind="PNG", claimed="image/png", size=(40, 30), cut=None, padding=0):
    file = io.BytesIO()
    Image.new("1" if kind == "PNG" else "RGB", size).save(file, kind)
    data = file.getvalue()[:cut] + bytes(padding)
    return f"data:{claimed};base64,{base64.b64encode(data).decode()}"


def hand_in(folder, **cells):
    saved = {"format": 1, "student": "s", "answers": {f"p.{k}": v for k, v in cells.items()}}
    (folder / "a.json").write_text(json.dumps(saved))
    found = read_answers([folder], BY_HAND)
    cells = found.submissions[0].cells
    page = feedback_page(BY_HAND, mark_student(BY_HAND, "s", cells), cells, WORDING, {})
    return page, " ".join(found.notes)


def test_an_image_travels_in_the_answers_and_shows_as_what_it_is(tmp_path):
    page, notes = hand_in(tmp_path, Q="2.09 ± 0.09 gal/min", graph=image("JPEG", "text/html"))
    assert f'src="{image("JPEG", "image/jpeg")}"' in page and not notes


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (image(padding=1_000_000), "is larger than 1 MB"),
        (image(cut=45), "is no PNG or JPEG"),
        (image(size=(6000, 6000)), "is no PNG or JPEG"),
        (image("GIF"), "is no PNG or JPEG"),
        ("data:image/svg+xml;base64," + base64.b64encode(b"<svg/>").decode(), "is no PNG or JPEG"),
        (image() + '" onload="x', "is no PNG or JPEG"),
    ],
    ids=range(6),
)
def test_an_oversized_or_unreadable_image_is_listed_and_the_rest_is_marked(tmp_path, cell, words):
    page, notes = hand_in(tmp_path, Q="2.09 ± 0.09 gal/min", graph=cell)
    assert f'a.json: the image for "p.graph" {words}' in notes
    assert "Points: 10 of 13" in page and 'handed-in" ' not in page


def test_words_in_place_of_an_image_are_shown_as_words(tmp_path):
    page, _ = hand_in(tmp_path, Q="", graph="https://example.org/<graph>.png")
    assert '<div class="written">https://example.org/&lt;graph&gt;.png' in page


TOLERANCE = worksheet(
    HOSE + "\n.. unc:conformity:: Q\n   :upper: 2.15 gal/min\n   :risk: 5 %\n   :points: 4\n"
)


@pytest.mark.parametrize(
    ("decision", "points"),
    [
        ("reject", 4),
        ("Don't accept", 4),
        ("nicht annehmen", 4),
        ("no se acepta", 4),
        ("refuser", 4),
        ("accept", 2),
        ("", 2),
    ],
)
def test_a_tolerance_with_a_risk_marks_the_decision_too(decision, points):
    # Φ((2.15 − 2.0909)/0.0911) = 0.742, which leaves a risk of 26 %.
    assert one(TOLERANCE, "conformity-Q", f"74.2 %; {decision}").points == points


def test_a_handout_asks_for_the_decision_and_hides_it():
    text, warnings = printed(TOLERANCE)
    assert not warnings and "Give your decision" in text and "Don’t accept" not in text


def test_a_practice_problem_does_not_say_that_its_image_is_saved():
    image = "\n.. unc:solution:: Plot it\n   :answer: image\n   :points: 3\n"
    assert "saved with" in printed(worksheet(image))[0]
    text, _ = printed(worksheet(":practice:\n" + image))
    assert "Your graph" in text and "save" not in text
