"""What universities' checkers say of our pages, e-books and PDFs."""

import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
from browser import chromium, open_page  # noqa: F401
from click.testing import CliRunner
from sphinx.cmd.build import build_main

from sphinx_uncertainty.cli import main

ROOT = Path(__file__).parents[2]
STARTERS = ROOT / "templates" / "starters"
AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
OURS = '[class*="unc-"], .mathml'


def command(*words):
    result = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
    assert result.exit_code == 0, result.output


def serious(visit, within):
    visit.page.evaluate(AXE.read_text(encoding="utf-8"))
    if not visit.page.query_selector(within):
        return []
    found = visit.page.evaluate("within => axe.run(within)", within)["violations"]
    return [
        (each["id"], each["nodes"][0]["html"][:200])
        for each in found
        if each["impact"] in ("serious", "critical")
    ]


needs_axe = pytest.mark.skipif(not AXE.exists(), reason="run: make hosts")


@needs_axe
@pytest.mark.needs_chromium
@pytest.mark.parametrize("starter", ["lab-manual", "course-notes", "graded-report"])
def test_axe_finds_nothing_serious_in_what_we_write(starter, tmp_path, open_page):  # noqa: F811
    command("build", STARTERS / starter, "--out", tmp_path, "--edition", "student")
    pages = [page for page in tmp_path.glob("*.html") if page.stem not in ("search", "genindex")]
    assert pages
    for number, page in enumerate(sorted(pages)):
        visit = open_page(page, width=375 if number % 2 else 1280, dark=number % 3 == 1)
        assert serious(visit, OURS) == [], page.name


@needs_axe
@pytest.mark.needs_chromium
def test_axe_finds_nothing_serious_in_the_pages_of_marking(tmp_path, open_page):  # noqa: F811
    command("new", "graded-report", lab := tmp_path / "lab")
    command("grade", lab, lab / "answers.csv", "--out", marks := tmp_path / "marks")
    for page in (*marks.glob("*.html"), min(marks.glob("*/*.html"))):
        assert serious(open_page(page, width=375), "html") == [], page.name


@pytest.mark.needs_epubcheck
@pytest.mark.parametrize("starter", ["lab-manual", "graded-report"])
def test_an_e_book_is_valid_and_holds_no_cache(starter, tmp_path):
    words = ["-q", "-bepub", str(STARTERS / starter)]
    assert build_main([*words, str(tmp_path)]) == 0
    (book,) = tmp_path.glob("*.epub")
    checker = shutil.which("epubcheck")
    # Debian's command is the jar itself, which only some kernels can start.
    start = ["java", "-jar", checker] if zipfile.is_zipfile(checker) else [checker]
    checked = subprocess.run([*start, book], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stderr[:3000]
    assert [name for name in zipfile.ZipFile(book).namelist() if "doctrees" in name] == []


@pytest.mark.needs_tex
def test_a_pdf_by_latex_has_its_title(tmp_path):
    (page := tmp_path / "lab.rst").write_text("Heat & :math:`Q`\n================\n\nText.\n")
    command("build", page, "--out", tmp_path, "--format", "pdf", "--engine", "latex")
    assert "Heat & Q" in subprocess.check_output(["pdfinfo", tmp_path / "lab.pdf"], text=True)


@pytest.mark.needs_tex
def test_a_pdf_by_typst_has_words_for_each_formula_and_figure(tmp_path):
    page = STARTERS / "lab-manual" / "pendulum.rst"
    command("build", page, "--out", tmp_path, "--format", "pdf", "--engine", "typst")
    content = (tmp_path / "pendulum.pdf").read_bytes()
    tags = [each for each in content.split(b"endobj") if re.search(rb"/S ?/F(ormula|igure)", each)]
    assert (len(tags) > 50, any(b"/Figure" in each for each in tags)) == (True, True)
    assert [each for each in tags if b"/Alt" not in each] == []
