"""Figures in every output, and the warnings and rebuilds of the whole method."""

import re
import zipfile

import pytest
from sites import Site, page, toctree

FIGURES = page(
    "Figures",
    """
    .. unc:measurand:: a
       :readings: 3.96 3.99 4.02 4.05 3.97 4.01 4.00 3.98 4.03 4.00 V
       :show: +chart

    .. unc:measurand:: b = 2.0 ± 0.1 A

    .. unc:formula:: R = a/b
       :show: +chart +monte-carlo
       :trials: 2000

    .. unc:compare:: R with 2.1 Ω
    """,
)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    return Site(folder, {"index.rst": FIGURES}, version="1", copyright="none")


def images(built):
    assert built.warnings == []
    return built.page().find_all("img")


@pytest.mark.parametrize("builder", ["html", "singlehtml"])
def test_each_figure_has_a_file_and_its_own_alt_text(site, builder):
    built = site.build(builder)
    found = images(built)
    assert len({image["alt"] for image in found if len(image["alt"].split()) > 5}) == 4
    assert all((built.out / image["src"]).stat().st_size for image in found)


def test_a_clean_build_draws_the_same_bytes(site, tmp_path):
    builds = site.build(), Site(tmp_path, {"index.rst": FIGURES}).build()
    first, second = ([(b.out / i["src"]).read_bytes() for i in images(b)] for b in builds)
    assert first == second != []


def test_latex_includes_each_figure_as_a_pdf(site):
    built = site.build("latex")
    names = re.findall(r"includegraphics(?:\[.*?\])?\{\{?([^{}]+)\}?(\.pdf)?\}", built.tex)
    assert built.warnings == [] and len(names) == 4
    assert all((built.out / "".join(name)).read_bytes()[:4] == b"%PDF" for name in names)


def test_an_epub_packs_each_figure(site):
    built = site.build("epub")
    with zipfile.ZipFile(built.out / "site.epub") as book:
        used = set(re.findall(r'<img[^>]* src="([^"]+)"', book.read("index.xhtml").decode()))
        assert len(used) >= 4 and used <= set(book.namelist())


def test_text_describes_each_figure(site):
    text = "".join(site.build("text").read("index.txt").split())
    assert all("".join(image["alt"].split()) in text for image in images(site.build()))


def test_a_correlation_on_another_page_reaches_a_rebuild(tmp_path):
    inputs = """
        .. unc:example:: Inputs
           :name: inputs

           .. unc:given::

              a = 10.0 ± 0.3 V
              b = 4.0 ± 0.4 V

           .. unc:formula:: y = a - b
        """
    tie = ".. unc:example:: Tie\n   :uses: inputs\n\n   .. unc:correlation:: a, b = 1"
    files = {"index.rst": page("A", inputs, toctree("tie")), "tie.rst": page("B", tie)}
    site = Site(tmp_path, files, uncertainty_convention="physics")
    assert "6.00 ± 0.10 V" in site.build("text").read("index.txt")
    site.edit("tie.rst", "= 1", "= -1")
    assert "6.00 ± 0.70 V" in site.build("text").read("index.txt")
    site.write("tie.rst", page("B"))
    assert "6.00 ± 0.50 V" in site.build("text").read("index.txt")


BAD = {
    "one reading": (".. unc:measurand:: a\n   :readings: 3.9 V", "measurand:: a", "two or more"),
    "negative": (".. unc:measurand:: a = 3.9 V\n\n   meter: ± -0.1 V", "meter", "negative"),
    "qualifier": (
        ".. unc:measurand:: a = 3.9 V\n\n   meter: ± 1 V; rectangle",
        "meter",
        "rectangular",
    ),
    "dimension": (".. unc:measurand:: a = 3.9 V\n\n   meter: ± 0.1 kg", "meter", "kg"),
    "beyond one": (
        ".. unc:measurand:: a = 3.9 ± 0.1 V\n.. unc:correlation:: a, b = 1.2",
        "correlation",
        "between -1 and 1",
    ),
    "unequal": (
        ".. unc:measurand:: a\n   :readings: 3 4 V\n.. unc:correlation:: a, b = readings",
        "correlation",
        "same number",
    ),
}


@pytest.mark.parametrize(("text", "where", "fix"), BAD.values(), ids=BAD)
def test_bad_input_gets_one_warning_at_its_line(tmp_path, text, where, fix):
    rest = ".. unc:measurand:: b\n   :readings: 1 2 4 V\n.. unc:formula:: y = a + b"
    site = Site(tmp_path, {"index.rst": page("Bad", text, rest)})
    built = site.build("uncertainty")
    (warning,) = built.warnings
    assert (warning.file, warning.line) == ("index.rst", site.line_of("index.rst", where))
    assert fix in warning.message
    assert "index.y" not in built.results["quantities"]
