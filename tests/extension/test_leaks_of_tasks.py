"""A handout is the same, byte for byte, whatever its samples and hidden formulas are.

In tasks.md, an @ is a last digit that only the key may know, and every answer rests on one,
but for the measurands whose readings and sources the handout prints.
"""

import json
import re
import subprocess
import zipfile
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from sphinx.cmd.build import build_main

from sphinx_uncertainty import manifests
from sphinx_uncertainty.cli import main
from sphinx_uncertainty.hosts.notebooks.magic import Magic
from sphinx_uncertainty.language.directive_table import DIRECTIVE_KINDS, Kind

TASKS = Path(__file__).with_name("tasks.md").read_text(encoding="utf-8")
CONF = """\
project = "Tasks"
extensions = ["myst_parser", "sphinx_uncertainty", "sphinx_uncertainty.mathml"]
myst_enable_extensions = ["colon_fence"]
"""
# With what only Sphinx reads: a comment, and a block for the key.
PAGE = TASKS.replace(
    "You found", "% It is 0.6@.\n\n:::{only} key\nMost get 0.7@.\n:::\n\nYou found"
)
# Those that only say how a file is read, a constant's name, and a problem that is public.
WITHOUT_SECRETS = {*Kind.DATA.spec.options, "constant", "practice"} - {"columns", "student", "vary"}


@pytest.fixture
def twice(tmp_path, monkeypatch):
    """What a command writes from each of two sources, by file."""
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    monkeypatch.setenv("SPHINX_UNCERTAINTY_CACHE", str(tmp_path / "cache"))
    (source := tmp_path / "source").mkdir()
    (source / "conf.py").write_text(CONF)

    def twice(build):
        for digit in "14":
            (source / "index.md").write_text(PAGE.replace("@", digit), encoding="utf-8")
            build(str(source), str(out := tmp_path / digit))
            yield {
                (file.relative_to(out), part): data
                for file in out.rglob("*")
                if file.is_file() and file.name != manifests.NAME  # Its checksums take in the time.
                for part, data in parts(file)
            }

    return twice


def parts(file):
    if zipfile.is_zipfile(file):
        with zipfile.ZipFile(file) as archive:
            return [(name, archive.read(name)) for name in archive.namelist()]
    if file.suffix == ".pdf":
        return [("", subprocess.check_output(["pdftotext", file, "-"]))]
    return [("", file.read_bytes())]


def by_sphinx(*options):
    def build(source, out):
        assert build_main([source, out, "-q", "-Dversion=1", "-Dcopyright=none", *options]) == 0

    return build


def differing(first, second):
    assert any(b"All that can be asked" in each or b"p.g" in each for each in first.values())
    return [name for name in first | second if first.get(name) != second.get(name)]


def test_the_page_has_every_directive_and_option():
    assert set(re.findall(r"```\{unc:(.*)\}|$", TASKS)) | {"example", "problem"} >= {
        *DIRECTIVE_KINDS
    }
    options = {option for kind in Kind for option in kind.spec.options}
    assert options - set(re.findall(r"^:([\w-]+):", TASKS, re.MULTILINE)) == WITHOUT_SECRETS


def test_every_answer_in_the_key_tells_the_two_sources_apart(twice, capsys):
    build = by_sphinx("-b", "uncertainty", "-Duncertainty_edition=key")
    first, second = (json.loads(each[Path("results.json"), ""]) for each in twice(build))
    warned = re.findall(r"\[uncertainty\.(\w+)\]", capsys.readouterr().err)
    assert sorted(warned) == ["expect", "expect", "option", "option"]  # :live: is refused.
    sections = [name for name, each in first.items() if isinstance(each, dict)]
    same = [
        key for name in sections for key, each in first[name].items() if each == second[name][key]
    ]
    assert len(sections) > 6 and same == ["p.n", "p.g", "quiz.tau", "quiz.D"]


@pytest.mark.parametrize("builder", ["html", "singlehtml", "epub", "latex", "text", "uncertainty"])
def test_no_builders_handout_does(twice, builder):
    assert differing(*twice(by_sphinx("-b", builder))) == []


@pytest.mark.parametrize("options", [["docx"], ["tex"], ["pdf", "--engine", "typst"]], ids=str)
def test_nor_does_a_students_printed_one(twice, options):
    def build(source, out):
        words = ["build", source, "--out", out, "--student", "007", "--format", *options]
        assert CliRunner().invoke(main, words, catch_exceptions=False).exit_code == 0

    assert differing(*twice(build)) == []


def to_moodle(source, out):
    words = ["export", source, "--to", "moodle", "--variants", "1", "--out", out]
    assert CliRunner().invoke(main, words, catch_exceptions=False).exit_code == 0


def asked_in(files):
    """What Moodle shows before a quiz closes: all but the gaps' insides and the solutions."""
    quiz = ElementTree.fromstring(files[Path("moodle.xml"), ""])
    for question in quiz.findall("question[@type='cloze']"):
        question.remove(question.find("generalfeedback"))
    return re.sub(r"(\{\d+:NUMERICAL:).*?(?<!\\)\}", r"\1}", "".join(quiz.itertext()))


def test_nor_do_moodles_questions(twice):
    first, second = twice(to_moodle)
    assert first != second and asked_in(first) == asked_in(second)
    assert asked_in(first).count("NUMERICAL") == 15  # Eight answers, and one has no ±.


def test_moodle_states_a_problem_with_the_handouts_numbers_and_no_others(twice):
    """Neither a mean nor the verdict on an outlier rests on an @."""
    printed = next(twice(by_sphinx("-b", "text", "-Duncertainty_student=variant-1")))
    handout = printed[Path("index.txt"), ""].decode()
    quiz = unescape(asked_in(next(twice(to_moodle))))
    whole, own, first, second, borrowed = (
        set(re.findall(r"\d+\.\d+", text))
        for text in (handout, handout.partition("can ask")[2], *quiz.split("$course$")[1:])
    )
    assert "9.91" in own and own == second == borrowed and first < whole
    assert quiz.count("Grubbs") == 2


def test_nor_does_a_notebooks():
    cells = [Magic().run("", TASKS.replace("@", digit)) for digit in "14"]
    first, second = (each._repr_html_() + each._repr_latex_() + repr(each) for each in cells)
    assert "All that can be asked" in first and first == second
