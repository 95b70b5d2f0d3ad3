"""The finished page, in a browser and on paper."""

import pytest
from browser import chromium, open_page  # noqa: F401
from fitting import assert_fits_paper, assert_fits_screen
from sites import HOSE, Site, page

ORIFICE = """
.. unc:example:: An orifice meter
   :name: orifice

   .. unc:given::

      C_d = 0.610 ± 0.005          # discharge coefficient
      d = 25.40 ± 0.05 mm          # orifice diameter
      D = 50.80 ± 0.10 mm          # pipe diameter
      p_1 = 215.0 ± 0.5 kPa        # upstream pressure
      p_2 = 180.0 ± 0.5 kPa        # downstream pressure
      rho = 998.2 ± 0.5 kg/m^3     # density of the water

   .. unc:formula:: Q = C_d * pi * d^2 / 4 * sqrt(2 * (p_1 - p_2) / (rho * (1 - (d / D)^4)))
      :unit: L/s

A heading with :unc:result:`orifice.Q`
--------------------------------------

See :numref:`hose`.
"""
AWKWARD = r"<b>R&D</b> $5 \input 9% a_b {{ 7*7 }} ~ ^"
TEXT = f"""
.. unc:example:: Title {AWKWARD.replace(chr(92), chr(92) * 2)}

   .. unc:given::

      x = 2.0 ± 0.1 m   # given {AWKWARD}

   .. unc:measurand:: w = 3.0 m
      :label: measurand {AWKWARD}

      source {AWKWARD}: ± 0.1 m
      other: ± 0.2 m

   .. unc:formula:: A = x * w
      :label: formula {AWKWARD}
"""
PLACES = ("Title", "given", "measurand", "source", "formula")
INDEX = {"index.rst": page("Flow", HOSE, ORIFICE)}


@pytest.mark.needs_chromium
@pytest.mark.parametrize(
    ("theme", "schemes"),
    [("alabaster", [False]), ("furo", [False, True]), ("sphinx_rtd_theme", [False])],
)
def test_solutions_fit_a_phone_and_a_desktop_offline(tmp_path, open_page, theme, schemes):  # noqa: F811
    extensions = ["sphinx_uncertainty", "sphinx_uncertainty.mathml"]
    built = Site(tmp_path, INDEX, extensions=extensions, html_theme=theme).build()
    assert built.warnings == []
    assert built.page().select(".unc-wide")
    for dark in schemes:
        for width in (375, 1280):
            assert_fits_screen(open_page(built.out / "index.html", width=width, dark=dark))


@pytest.mark.parametrize(
    "engine",
    [
        pytest.param("pdflatex", marks=pytest.mark.needs_tex),
        pytest.param("xelatex", marks=pytest.mark.needs_xelatex),
    ],
)
def test_solutions_fit_a4_paper(tmp_path, engine):
    conf = {"latex_engine": engine, "latex_elements": {"papersize": "a4paper"}}
    built = Site(tmp_path, INDEX, **conf).build("latex")
    assert built.warnings == []
    text = assert_fits_paper(built.out / "site.tex", engine)
    assert "0.091" in text
    assert "An orifice meter" in text


def test_titles_and_labels_stay_text_in_html(tmp_path):
    built = Site(tmp_path, {"index.rst": page("Text", TEXT)}).build()
    assert built.warnings == []
    assert built.page().select("b") == []
    for place in PLACES:
        assert f"{place} {AWKWARD}" in built.page().get_text()


def test_titles_and_labels_stay_text_in_tex(tmp_path):
    tex = Site(tmp_path, {"index.rst": page("Text", TEXT)}).build("latex").tex
    escaped = r"\textless{}b\textgreater{}R\&D\textless{}/b\textgreater{} \$5 \textbackslash{}input"
    for place in PLACES:
        assert rf"{place} {escaped} 9\% a\_b \{{\{{ 7*7 \}}\}}" in tex
    assert r"$5 \input" not in tex


def test_the_search_finds_a_solutions_words_but_not_the_tex_of_its_equations(tmp_path):
    text = ".. unc:given:: x = 4.0 ± 0.1 m\n\n.. unc:formula:: y = sqrt(x)\n"
    terms = Site(tmp_path, {"index.rst": page("Roots", text)}).build().read("searchindex.js")
    assert '"uncertainti"' in terms
    assert '"frac"' not in terms
