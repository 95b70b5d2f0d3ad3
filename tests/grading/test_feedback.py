import re
from html import unescape

from marked import HOSE, lab

from sphinx_uncertainty.grading.feedback.page import explain, feedback_page
from sphinx_uncertainty.grading.feedback.steps import steps_html
from sphinx_uncertainty.grading.marking.marks import mark_student
from sphinx_uncertainty.grading.marking.mistakes import RULES
from sphinx_uncertainty.solution.base.blocks import Math, Paragraph, Step, Text
from sphinx_uncertainty.solution.wording.templates import Wording

WORDING = Wording()


def page(course, cells, by_hand=None, student="s1", name=""):
    marks = mark_student(course, student, cells)
    return feedback_page(course, marks, cells, WORDING, by_hand or {}, name)


def words(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", "", html.partition("<body>")[2])).split())


def test_feedback_shows_answer_parts_window_mistake_and_solution():
    text = words(page(lab(*HOSE), {"p.Q": "2.09 ± 0.097 gal/min"}))
    assert "Points: 6 of 10" in text
    assert "Your answer: 2.09 ± 0.097 gal/min" in text
    assert re.search(r"Value ✓ 4 / 4 Accepted within \[2.069,\s*2.113\]", text)
    assert re.search(r"Uncertainty ✗ 0 / 4 Accepted within \[0.0866,\s*0.0956\]", text)
    assert "added the contributions directly" in text
    assert "2.09±0.091" in text.partition("The solution, with your numbers")[2]


def test_an_exact_answer_has_an_uncertainty_line_only_for_a_needless_one():
    course = lab("measurand x = 3.0 m", "y = 2*x")
    wrong = words(page(course, {"p.y": "7 m"}))
    assert "Value ✗ 0 / 8" in wrong and "Uncertainty" not in wrong
    assert re.search("Value ✓ 4 / 4 .*Uncertainty ✗ 0 / 4", words(page(course, {"p.y": "6 ± 1 m"})))


def test_a_students_text_stays_text_and_the_page_loads_nothing():
    typed = "<script src=x>{{ 7*7 }}</script>"
    html = page(lab(*HOSE), {"p.Q": typed}, student=typed, name=typed)
    assert "<script" not in html and "<link" not in html
    assert f"Your answer: {typed}" in words(html)
    assert re.findall(r'url\("(\w+)', html) == ["data"]


def test_the_solution_uses_own_measurements_and_never_the_sample():
    course = lab("measurand D = 19.37 ± 0.05 mm | student: 10 .. 30", "y = 2*D")
    assert "50.2" in words(page(course, {"p.D": "25.10", "p.y": "1 mm"}))
    text = words(page(course, {"p.y": "1 mm"}))
    assert "You reported none" in text
    assert "19.37" not in text and "38.7" not in text


def test_marks_given_by_hand_count_once_they_are_there():
    course, cells = lab(*HOSE, "solution Why? | points: 5"), {"p.Q": "2.09 ± 0.09 gal/min"}
    assert "10 of 15 Points still to be marked by hand: 5" in words(page(course, cells))
    assert "13.5 of 15" in words(page(course, cells, {"p.question1": 3.5}))


def test_every_diagnosis_has_its_own_sentence():
    sentences = {explain(name, WORDING) for name in [*RULES, "carried-forward"]}
    assert len(sentences) == len(RULES) + 1 and all(each.endswith(".") for each in sentences)


def test_steps_may_keep_their_mathematics_as_tex():
    step = Step("value", (), (Paragraph((Text("a & "), Math("x<1", "x<1"))),))
    assert r"<p>a &amp; \(x&lt;1\)</p>" in steps_html([step], math="tex")
