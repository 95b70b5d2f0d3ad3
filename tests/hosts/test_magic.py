"""The cell magic, and the reader of plain text behind it."""

import re

import pytest
from bs4 import BeautifulSoup
from hosts.shared_pages import HIDDEN, NAMES, PAGES, VALUES
from sites import HOSE, Site

from sphinx_uncertainty import UncertaintyError
from sphinx_uncertainty.hosts.notebooks.magic import Magic

EVERY_STEP = PAGES.parents[1] / "extension" / "every_step.rst"


def page(name):
    return (PAGES / f"{name}.md").read_text(encoding="utf-8")


def shown(cell):
    soup = BeautifulSoup(cell._repr_html_(), "html.parser")
    soup.style.decompose()
    return soup


def test_without_styles_and_mathml_only_the_plain_text_shows():
    """That is how Jupyter shows a notebook that isn't trusted."""
    soup = shown(Magic().run("", ".. unc:given:: a = 3.0 ± 0.1 m\n.. unc:formula:: A = a^2"))
    assert soup.find("math")
    soup.find(hidden=True).decompose()
    assert not soup.find("math")
    assert "A = a² = (3.0 m)² = 9" in soup.get_text()


def test_the_shared_pages_come_to_their_values(monkeypatch, capsys):
    monkeypatch.chdir(PAGES)
    cell = Magic().run("--edition key", "\n".join(map(page, NAMES)))
    assert {key: cell.results["quantities"][key]["value"] for key in VALUES} == pytest.approx(
        VALUES
    )
    assert "aluminium" in shown(cell).get_text()
    assert capsys.readouterr().err == ""


def test_restructuredtext_is_read_as_docutils_reads_it(tmp_path):
    source = EVERY_STEP.read_text(encoding="utf-8")
    theirs = Site(tmp_path, {"index.rst": source}).build("uncertainty").results
    ours = Magic().run("", source).results

    def figures(results):
        return [(each.get("text"), each.get("value")) for each in results["quantities"].values()]

    assert len(figures(ours)) > 5
    assert figures(ours) == figures(theirs)


def test_a_problem_is_hidden_unless_the_key_is_asked_for():
    cell = Magic().run("", page("exercise"))
    everything = shown(cell).get_text() + repr(cell) + cell._repr_latex_()
    assert ("271.3" in everything, [word for word in HIDDEN if word in everything]) == (True, [])


REST_ASIDES = """\
.. unc:problem:: Shown

   .. remark
      secret

   ..
      .. unc:given:: secret = 1

   .. only:: key and html

      Answer :unc:value:`x`.

   .. only:: not key

      Hint, to 5
      % or so.

   .. unc:given:: x = 1.0 ± 0.1 m
"""
MYST_ASIDES = """\
::::{unc:problem} Shown
Prose <!-- secret -->
% secret
<!--

```{unc:given} secret = 1
```
-->
:::{only} key
Answer {unc:value}`x`.
:::
:::{only} student
Hint, to 5 % or so.
:::
```{unc:given} x = 1.0 ± 0.1 m
```
::::
"""


@pytest.mark.parametrize("source", [REST_ASIDES, MYST_ASIDES])
@pytest.mark.parametrize(("edition", "kept"), [("student", "% or so"), ("key", "Answer")])
def test_comments_and_the_other_editions_blocks_are_left_out(source, edition, kept, capsys):
    text = shown(Magic().run(f"--edition {edition}", source)).get_text()
    assert re.findall("secret|only|--|Answer|% or so", text) == [kept]
    assert ("Given" in text, capsys.readouterr().err) == (True, "")


def test_myst_options_between_dashes_and_display_math_are_read():
    source = (
        "$$a = b$$\n```{unc:given} x = 2 m\n```\n```{unc:formula} y = x\n---\nunit: cm\n---\n```"
    )
    cell = Magic().run("", source)
    assert cell.results["quantities"]["cell.y"]["value"] == 200
    assert "$" not in shown(cell).get_text()


def test_a_later_cell_uses_a_named_example_as_it_last_ran(capsys):
    magic = Magic()
    later = ".. unc:example::\n   :uses: hose\n\n   .. unc:formula:: W = 2*V\n\n:unc:value:`hose.t`"
    for volume in ("1.15", "4.00"):
        magic.run("", HOSE.replace("1.15", volume))
        cell = magic.run("", later)
        assert cell.results["quantities"]["cell.W"]["value"] == 2 * float(volume)
    assert ("33.0" in shown(cell).find_all("p")[-1].get_text(), capsys.readouterr().err) == (1, "")


def test_faults_have_their_lines_and_text_stays_text(capsys):
    source = HOSE.replace("gal/min", "<b>x</b>") + "\n.. unc:fromula:: y = 1\n\n<script>1</script>"
    soup = shown(Magic().run("", source))
    assert re.findall(r"line (\d+): WARNING", capsys.readouterr().err) == ["10", "13"]
    assert (soup.find("b"), soup.find("script")) == (None, None)
    assert 'did you mean "formula"' in soup.get_text()


@pytest.mark.parametrize("line", ["--edition", "--edition teacher", "physics", "'"])
def test_a_bad_option_lists_the_good_ones(line):
    with pytest.raises(UncertaintyError, match="--convention"):
        Magic().run(line, HOSE)
