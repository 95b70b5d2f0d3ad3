"""Data files in a built site: rebuilding, and tables that fit and stay text."""

import pytest
from browser import chromium, open_page  # noqa: F401
from fitting import assert_fits_paper, assert_fits_screen
from sites import Site, page, toctree

DATA = """
.. unc:example:: Runs
   :name: lab

   .. unc:data:: runs
      :file: runs.csv

   .. unc:column:: x = runs[x] ± 0.1 m
"""
USER = """
.. unc:example:: Their mean
   :name: later
   :uses: lab

   .. unc:formula:: m = mean(x)
"""
FIT = """
   .. unc:column:: y = runs[Channel 1] ± 2 %

   .. unc:formula:: q = y/x

   .. unc:formula:: m = weighted_mean(q)

   .. unc:fit:: y = a + b*x
      :parameters: a, b
"""
NOTE = r"<b>50%</b>\input{x}&$_"


def test_a_page_follows_a_file_that_another_page_reads(tmp_path):
    index = page("Lab", DATA, toctree("later"))
    site = Site(tmp_path, {"index.rst": index, "later.rst": page("Later", USER)})
    (warning,) = site.build().warnings
    assert (warning.file, warning.line) == ("index.rst", site.line_of("index.rst", "unc:data"))
    for last, mean in ((30, "20.0"), (63, "31.0")):
        site.write("runs.csv", f"x (m)\n10\n20\n{last}\n")
        built = site.build()
        assert built.warnings == []
        assert mean in built.page("later").get_text()


@pytest.fixture
def large(tmp_path):
    head = ["x (m)", "Note", *(f"Channel {n} (V)" for n in range(1, 30))]
    rows = [
        [row, NOTE, *(f"{n * row * (1 + row % 7 / 200):.4f}" for n in range(1, 30))]
        for row in range(1, 400)
    ]
    table = "".join(",".join(map(str, row)) + "\n" for row in (head, *rows))
    return Site(tmp_path, {"index.rst": page("Lab", DATA + FIT), "runs.csv": table})


def test_cell_text_stays_text_in_html(large):
    built = large.build()
    assert built.warnings == []
    assert NOTE in built.page().get_text()


def test_a_long_and_wide_table_fits_the_paper(large):
    built = large.build("latex")
    assert built.warnings == []
    assert r"<b>50%</b>\input{x}" in assert_fits_paper(built.out / "site.tex")


def test_a_long_and_wide_table_fits_a_phone(large, open_page):  # noqa: F811
    large.configure(extensions=["sphinx_uncertainty", "sphinx_uncertainty.mathml"])
    assert_fits_screen(open_page(large.build().out / "index.html", width=375))
