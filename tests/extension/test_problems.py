import pytest
from sites import HOSE, Site, page, toctree

PROBLEM = """
.. unc:problem:: Speed

   .. unc:measurand:: t
      :readings: 2.01 2.13 1.92 s
      :student:

      watch: ± 0.05 s

   .. unc:formula:: v = 7.0 [m] / t
      :points: 4
"""
MYST = """
# Lab

::::{unc:problem} Speed
:name: cart

:::{unc:measurand} s = 7.00 ± 0.05 m
:::

:::{unc:formula} v = s / 2 [s]
:points: 4
:::

:::{unc:solution} Why so slow?
:points: 1

A wombat.
:::

:::{unc:solution}
A numbat.
:::

:::{only} key
A quokka.
:::
::::
"""


def built(tmp_path, *parts, builder="html", **conf):
    return Site(tmp_path, {"index.rst": page("Lab", *parts)}, **conf).build(builder)


def test_a_myst_problem_hides_from_students_what_its_key_shows(tmp_path):
    site, hidden = Site(tmp_path, {"index.md": MYST}), ("3.50", "wombat", "numbat", "quokka")
    handout = site.build()
    assert handout.warnings == []
    assert "Why so slow?" in handout.page().get_text()
    assert handout.page().select('input[data-unc-name="cart.v"]')
    assert not any(word in handout.read("index.html") for word in hidden)
    site.configure(uncertainty_edition="key")
    key = site.build().read("index.html")
    assert all(word in key for word in hidden)


@pytest.mark.parametrize(
    ("rest", "shown", "warnings"),
    [
        ("A wombat.", False, 0),
        ("A wombat.\n\n      And more.", False, 0),
        ("A wombat.\n      :points: 2", False, 1),
        ("A wombat?\n\n      Yes.", False, 1),
        ("A wombat?\n      :points: 2", True, 0),
        ("Name the wombat.\n      :points: 2\n\n      Fat.", True, 0),
    ],
)
def test_a_solutions_first_line_is_shown_only_if_surely_a_question(tmp_path, rest, shown, warnings):
    handout = built(tmp_path, f"{PROBLEM}\n   .. unc:solution:: {rest}")
    assert ("wombat" in handout.read("index.html")) is shown
    assert len(handout.warnings) == warnings


def test_own_readings_go_in_a_table_with_numbered_rows(tmp_path):
    step = built(tmp_path, PROBLEM).page().select_one(".unc-step-measure")
    rows = [(row.td.get_text(), len(row.select("input"))) for row in step.select("tbody tr")]
    assert rows == [("1", 1), ("2", 1), ("3", 1)]
    assert " ".join(step.get_text().split()).count("(95 % confidence)") == 1


def test_joined_pages_ask_for_the_name_once(tmp_path):
    files = {"a.rst": page("A", PROBLEM), "b.rst": page("B", PROBLEM)}
    site = Site(tmp_path, {"index.rst": page("Labs", toctree("a", "b")), **files})
    joined = site.build("singlehtml").page()
    assert len(joined.select(".unc-step-question")) == 2
    assert len(joined.select('input[data-unc-name="name"]')) == 1


@pytest.mark.parametrize(
    ("option", "setting", "folds"),
    [("", False, 0), ("", True, 1), (":fold:", False, 1), (":fold: no", True, 0)],
)
def test_an_examples_solution_folds_but_not_its_givens(tmp_path, option, setting, folds):
    hose = HOSE.replace(":name: hose", f":name: hose\n   {option}")
    main = built(tmp_path, hose, uncertainty_fold=setting).page()
    assert len(main.select("details .unc-answer")) == folds
    assert main.select(".unc-step-given")
    assert not main.select("details .unc-step-given")


def test_a_folded_solution_is_printed_in_full(tmp_path):
    assert "2.09" in built(tmp_path, HOSE, builder="latex", uncertainty_fold=True).tex
