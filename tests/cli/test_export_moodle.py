"""The exported gaps, read and marked by a parser that is written from Moodle's rules alone."""

import html
import re
from xml.etree import ElementTree

import pytest

from sphinx_uncertainty.lms.moodle.gaps import scale_of

NUMBER = r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
CHOICE = re.compile(rf"(=|%-?\d+%)({NUMBER}):({NUMBER})(?:#(.*))?", re.DOTALL)
HEAD = "Lab\n===\n\n"
# By hand: A = 12 m², and the relative uncertainties 3 % and 4 % give 5 %, or 0.6 m²; summed, 0.84.
PLATE = """
.. unc:problem:: Plate
   :name: plate

   Find the *area*, given :math:`a`.

   .. unc:given::

      a = 3.00 ± 0.09 m
      b = 4.00 ± 0.16 m

   .. unc:formula:: A = a * b
      :points: 10

   .. unc:solution::

      Only for the key.
"""


def gaps_in(text):
    found = []
    for weight, kind, body in re.findall(r"\{(\d*):([A-Z_]+):(.*?)(?<!\\)\}", text, re.DOTALL):
        assert kind == "NUMERICAL"
        choices = [CHOICE.fullmatch(each).groups() for each in body.split("~")]
        found.append((int(weight), choices))
    return found


def mark(gap, number):
    """The share earned and the feedback: the first match wins."""
    for grade, answer, tolerance, feedback in gap[1]:
        if abs(number - float(answer)) <= float(tolerance) + 1e-14:
            words = html.unescape(feedback or "").replace("\\}", "}").replace("\\#", "#")
            return (1 if grade == "=" else int(grade.strip("%")) / 100), words
    return 0, ""


@pytest.fixture
def export(run, write, out):
    def export(text, *options, conf='uncertainty_secret = "s"\n'):
        write("index.rst", HEAD + text)
        result = run(
            "export", write("conf.py", conf).parent, "--to", "moodle", "--out", out, *options
        )
        assert result.exit_code == 0, result.output
        quiz = ElementTree.parse(out / "moodle.xml").getroot()
        assert quiz[0].get("type") == "category"
        return quiz.findall("question[@type='cloze']"), result.output

    return export


def text_of(question):
    return question.findtext("questiontext/text")


def test_gaps_accept_the_windows_and_name_a_mistake(export):
    (question,), _ = export(PLATE)
    value, size = gaps_in(text_of(question))
    assert (value[0], size[0]) == (5, 5)
    assert [mark(value, x)[0] for x in (11.84, 11.85, 12, 12.15, 12.16)] == [0, 1, 1, 1, 0]
    assert [mark(size, x)[0] for x in (0.56, 0.57, 0.6, 0.63, 0.64)] == [0, 1, 1, 1, 0]
    earned, hint = mark(size, 0.84)
    assert earned == 0 and "added the contributions" in hint
    assert r"Find the <em>area</em>, given \(a\)." in text_of(question)
    assert "Only for the key" not in text_of(question)
    assert r"12.0 \pm 0.6" in question.findtext("generalfeedback/text")
    assert "12" not in html.unescape(re.sub(r"\{.*?\}", "", text_of(question)))


def test_each_variant_is_marked_by_the_numbers_that_it_states(export):
    varied = PLATE.replace("      b = 4.00 ± 0.16 m\n", "").replace(
        "   .. unc:formula",
        "   .. unc:measurand:: b = 4.00 ± 0.16 m\n      :vary: 2 .. 9\n\n   .. unc:formula",
    )
    questions, _ = export(varied, "--variants", 4)
    lengths = [float(re.search(r"b = ([\d.]+)", text_of(each))[1]) for each in questions]
    assert len(set(lengths)) == 4
    for question, b in zip(questions, lengths, strict=True):
        value, size = gaps_in(text_of(question))
        assert mark(value, 3 * b)[0] == mark(size, ((0.09 * b) ** 2 + 0.48**2) ** 0.5)[0] == 1
        assert mark(value, 3.3 * b)[0] == 0


@pytest.mark.parametrize("power", [-19, 23])
def test_tiny_and_huge_answers_are_rescaled_and_say_so(export, power):
    (question,), _ = export(PLATE.replace("3.00 ± 0.09", f"(3.00 ± 0.09)e{power}"))
    value, size = gaps_in(text_of(question))
    assert [mark(value, x)[0] for x in (0, 1.2, 1.3)] == [0, 1, 0]
    assert mark(size, 0.06)[0] == 1
    assert rf"× \(10^{{{power + 1}}}\)" in html.unescape(text_of(question))


def test_weights_are_whole_and_in_the_proportions_of_the_scheme(export):
    conf = 'uncertainty_marking = {"value": 0.6, "uncertainty": 0.2}\n'
    (question,), output = export(PLATE.replace(":points: 10", ":points: 2.5"), conf=conf)
    (value, _), (size, _) = gaps_in(text_of(question))
    assert value == 3 * size > 0
    assert 'mark of "Plate" to 2.5' in output


def test_an_authors_text_makes_no_gap_and_no_markup(export, write):
    words = "<b>x</b> & {1:SHORTANSWER:=y} {#1} ~ ]]>"
    write("_templates/uncertainty/mistake.jinja", "{% raw %}" + words + "{% endraw %}")
    conf = 'templates_path = ["_templates"]\n'
    (question,), _ = export(PLATE.replace("Find the", words), conf=conf)
    prose = text_of(question).partition("{5:")[0]
    assert words in html.unescape(prose)
    assert "<b>" not in prose and "{" not in prose
    _, size = gaps_in(text_of(question))
    hint = mark(size, 0.84)[1]
    assert "<b>" not in hint and html.unescape(hint) == words


def test_a_question_states_what_it_takes_from_another_problem(export):
    later = """
.. unc:problem:: Block
   :name: block
   :uses: plate

   The plate's side is :unc:value:`plate.a`, and its area is :unc:result:`plate.A`.

   .. unc:formula:: V = A * 2 [m]
      :points: 2
"""
    (_, question), _ = export(PLATE + later)
    value, size = gaps_in(text_of(question))
    assert mark(value, 24)[0] == mark(size, 1.2)[0] == 1
    shown = html.unescape(re.sub(r"\{.*?\}", "", text_of(question)))
    assert r"a = 3.00 \pm 0.09" in shown and r"b = 4.00 \pm 0.16" in shown and "A = a" in shown
    assert r"side is \(3.00" in shown and "12" not in shown


def test_what_moodle_cannot_mark_is_named_and_left_out(export):
    more = """
   .. unc:measurand:: h = 2.0 ± 0.1 m
      :student:

   .. unc:formula:: V = A * h
      :points: 2

   .. unc:solution:: Why?
      :points: 1

      Because.
"""
    (question,), output = export(PLATE + more)
    assert len(gaps_in(text_of(question))) == 2
    assert "plate.V is left out: it depends on what students measure" in output
    assert "plate.question1 is left out: it is answered in prose" in output
    assert "Why?" not in text_of(question) and "Measure" not in text_of(question)


def test_only_a_correlation_that_bears_on_it_from_outside_leaves_a_question_out(export):
    more = """
   .. unc:correlation:: a, b = 0.5

.. unc:problem:: Block
   :name: block
   :uses: plate

   .. unc:formula:: V = A * 2 [m]
      :points: 2

   .. unc:formula:: edge = 4 * a
      :points: 2
"""
    (plate, block), output = export(PLATE + more)
    # By hand: √(0.36² + 0.48² + 0.36 × 0.48) = 0.730.
    assert mark(gaps_in(text_of(plate))[1], 0.73)[0] == 1
    assert [mark(gap, 12)[0] for gap in gaps_in(text_of(block))] == [1, 0]
    assert "block.V is left out: it rests on a correlation" in output


def test_nothing_is_written_when_nothing_can_be_exported(run, write, out):
    own = ".. unc:problem::\n\n   .. unc:measurand:: h = 2.0 ± 0.1 m\n"
    own += "      :student:\n      :points: 1\n"
    result = run("export", write("lab.rst", HEAD + own), "--to", "moodle", "--out", out)
    assert result.exit_code == 1 and "none of these questions" in result.output
    assert not out.exists()


def test_the_source_is_never_overwritten(run, write):
    lab = write("lab.rst", HEAD + PLATE)
    result = run("export", lab, "--to", "moodle", "--out", lab)
    assert result.exit_code == 1 and "would be overwritten" in result.output
    assert lab.read_text(encoding="utf-8") == HEAD + PLATE


def test_a_gap_leads_with_the_figure_that_the_key_prints(export):
    (question,), _ = export(PLATE.replace("3.00 ± 0.09", "3.013 ± 0.091"))
    # By hand: 3.013 × 4.00 = 12.052, and √(0.364² + 0.482²) = 0.604.
    assert re.findall(r"NUMERICAL:=([^:]*):", text_of(question)) == ["12.1", "0.60"]


@pytest.mark.parametrize(
    ("value", "size", "power"),
    [(1.8e10, 0.3, 0), (18, 3e-10, -3), (1.8e10, 3e7, 10), (6.0e23, 2e14, 21), (9e-31, 3e-40, -33)],
)
def test_a_very_precise_answer_keeps_its_unit_or_moves_by_thousands(value, size, power):
    assert scale_of(value, size) == power
