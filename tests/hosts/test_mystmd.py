"""The plugin, run by mystmd itself. An empty local theme and no TeX template keep it offline."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hosts.shared_pages import HIDDEN, NAMES, PAGES, as_sphinx_project, copy_pages
from sphinx.cmd.build import build_main

MYST = Path(__file__).parents[2] / "node_modules" / ".bin" / "myst"
CONFIG = f"""\
version: 1
project:
  title: Labs
  plugins:
    - type: executable
      path: {Path(sys.executable).with_name("sphinx-uncertainty-myst")}
site:
  template: ./theme
"""
FAULTY = """\
# Faults

::::{unc:example} With {math}`x^2`
Prose with {math}`y^2`, and a [link](#hose).

```{unc:given}
a = 1.0 ± 0.1 m
b = 2.0 ± 0.1 gall
```

```{note}
Kept.
```
::::

{unc:result}`nothing`
"""
pytestmark = pytest.mark.skipif(not MYST.exists(), reason="run: make hosts")


@pytest.fixture
def book(tmp_path):
    (tmp_path / "theme" / "node_modules").mkdir(parents=True)
    (tmp_path / "theme" / "template.yml").write_text("jtex: v1\n")
    (tmp_path / "myst.yml").write_text(CONFIG)
    (tmp_path / "index.md").write_text("# Labs\n")
    copy_pages(tmp_path / "labs")
    return tmp_path


def build(book, *words):
    """The warnings, each as its file, its line and its text."""
    env = os.environ | {"NO_COLOR": "1"}
    command = [MYST, "build", *(words or ["--site"])]
    done = subprocess.run(command, cwd=book, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    found = re.findall(r"^(?:⚠|⛔)\S* +([^:\s]+):?(\d*)\S* (.*)", done.stdout + done.stderr, re.M)
    return sorted((file, int(line or 0), text) for file, line, text in found)


def nodes(book, page, kind):
    def walk(node):
        yield from [node] * (node["type"] == kind)
        for child in node.get("children", ()):
            yield from walk(child)

    file = book / "_build" / "site" / "content" / f"{page}.json"
    return list(walk(json.loads(file.read_bytes())["mdast"]))


def digits(text):
    return re.findall(r"\d[\d.]*", text)


def test_the_shared_pages_give_the_results_that_sphinx_gives(book, tmp_path_factory):
    (book / "uncertainty.yml").write_text("uncertainty_edition: key\n")
    assert build(book) == []
    plain = as_sphinx_project(tmp_path_factory.mktemp("plain"))
    words = ["-qW", "-buncertainty", "-Duncertainty_edition=key", str(plain), str(plain / "_build")]
    assert build_main(words) == 0
    theirs = json.loads((plain / "_build" / "results.json").read_bytes())["quantities"]
    for page, key in zip(NAMES, ("hose.Vdot", "spring.k", "block.rho"), strict=True):
        (answer,) = nodes(book, page, "blockquote")[0]["children"][0]["children"]
        assert digits(answer["children"][0]["value"]) == digits(theirs[key]["text"])
    assert all(each["html"].startswith("<math") for each in nodes(book, "flow", "math"))
    roles = [digits(each["value"]) for each in nodes(book, "flow", "inlineMath")[-2:]]
    assert roles == [["2.09", "0.091"], ["2.0"]]
    (figure,) = nodes(book, "spring", "image")
    assert (book / "_build" / "site" / "public" / figure["url"].lstrip("/")).is_file()


def test_a_problem_in_a_file_of_its_own_leaves_no_answer_in_the_site(book):
    ((file, line, text),) = build(book)
    assert (file, line, ".myst" in text) == ("labs/exercise.md", 18, True)
    page = book / "labs" / "exercise.md"
    commented, count = re.subn("(?=```{unc:formula)", "% aluminium\n\n", page.read_text("utf-8"))
    assert count
    page.with_suffix(".myst").write_text(commented, encoding="utf-8")
    page.write_text("# Exercise\n\n```{include} exercise.myst\n```\n")
    shutil.rmtree(book / "_build")
    assert build(book) == []
    files = (file for file in (book / "_build").rglob("*") if file.suffix in (".json", ".md"))
    site = "".join(file.read_text(encoding="utf-8") for file in files)
    site = re.sub(r'[0-9a-f]{32,}|"key":"\w+"', "", site)
    assert ("271.3" in site, [word for word in HIDDEN if word in site]) == (True, [])


def test_each_fault_is_reported_at_its_line_and_nothing_is_lost(book):
    (book / "labs" / "exercise.md").write_text(FAULTY, encoding="utf-8")
    found = build(book)
    assert [each[:2] for each in found] == [("labs/exercise.md", n) for n in (8, 11, 16)]
    assert 'unknown unit "gall"' in found[0][2]
    assert "Kept." in nodes(book, "exercise", "code")[0]["value"]
    assert {"x^2", "y^2"} <= {each["value"] for each in nodes(book, "exercise", "inlineMath")}
    assert [each["identifier"] for each in nodes(book, "exercise", "crossReference")] == ["hose"]


def test_a_fault_in_an_included_file_names_that_file(book):
    (book / "labs" / "exercise.md").write_text("# Faults\n\n```{include} part.myst\n```\n")
    (book / "labs" / "part.myst").write_text(FAULTY, encoding="utf-8")
    found = [re.search(r"\] part.myst:(\d+): ", text)[1] for _, _, text in build(book)]
    assert sorted(map(int, found)) == [8, 11, 16]
    subprocess.run([MYST, "clean", "--yes"], cwd=book, check=True, capture_output=True)
    assert [file for file in (book / "_build").rglob("*") if file.is_file()] == []


@pytest.mark.parametrize(("edition", "count"), [("student", 0), ("key", 1)])
def test_text_for_the_key_stays_out_of_a_student_edition(book, edition, count):
    (book / "uncertainty.yml").write_text(f"uncertainty_edition: {edition}")
    (book / "keyed.md").write_text("::::{unc:problem}\n:::{only} key\nIt is 42.\n:::\n::::\n")
    assert any("{only}" in text for _, _, text in build(book))
    assert (book / "_build/site/content/keyed.json").read_text("utf-8").count("It is 42") == count


def test_a_bad_setting_gives_no_number(book):
    (book / "uncertainty.yml").write_text("uncertainty_convention: fysics\n")
    assert {"uncertainty.yml, uncertainty_convention" in each[2] for each in build(book)} == {True}
    assert nodes(book, "flow", "math") == []


def test_alike_pages_read_the_file_in_their_own_folder(book):
    (other := book / "more").mkdir()
    text = (PAGES / "spring.md").read_text(encoding="utf-8").replace("The stiff", "This stiff")
    (other / "stiff.md").write_text(re.sub(r"spring(?=\n|\.k)", "stiff", text), encoding="utf-8")
    (other / "spring.csv").write_text("x (m),F (N)\n0.1,7.1\n0.2,13.9\n0.3,21.1\n")
    (book / "labs" / "exercise.md").unlink()
    assert build(book) == []
    assert nodes(book, "stiff", "inlineMath")[-1]["value"].startswith("70.0")
    assert nodes(book, "spring", "inlineMath")[-1]["value"].startswith("19.9")


def test_the_exports_hold_the_working(book):
    page = book / "labs" / "flow.md"
    exports = "[{format: tex, template: null, output: flow.tex}, {format: jats, output: flow.xml}]"
    page.write_text(f"---\nexports: {exports}\n---\n{page.read_text('utf-8')}", encoding="utf-8")
    for name in ("exercise", "spring"):
        (book / "labs" / f"{name}.md").unlink()
    assert build(book, "labs/flow.md", "--tex", "--jats") == []
    for name in ("flow.tex", "flow.xml"):
        text = (book / "labs" / name).read_text(encoding="utf-8")
        assert (r"\partial \dot{V}" in text, r"2.09 \pm 0.091" in text) == (True, True)


def test_a_handout_is_the_same_whatever_its_samples_and_hidden_formulas(book):
    tasks = (Path(__file__).parents[1] / "extension" / "tasks.md").read_text(encoding="utf-8")
    shutil.rmtree(book / "labs")
    pages = []
    for digit in "14":
        (book / "tasks.md").write_text(tasks.replace("@", digit), encoding="utf-8")
        build(book)
        pages.append(re.sub(r'"key": "[^"]*"', "", json.dumps(nodes(book, "tasks", "root"))))
    assert "All that can be asked" in pages[0] and pages[0] == pages[1]
