import pytest
from browser import chromium, open_page  # noqa: F401

SUM = " + ".join(f"x_{{{n}}}" for n in range(40))
PAGE = rf"""
Page
====

Inline :math:`{SUM}`.

.. math:: {SUM}
   :label: wide
   :class: wide

.. math:: \dot{{V}} &= \sqrt{{\left(\frac{{a}}{{b}}\right)^2}} \\ u + v + w &= \Bigl[ c \Bigr]^2
   :class: narrow

.. math:: a \\ a \\[2em] a
   :class: spaced
"""


@pytest.fixture
def show(build_math, open_page):  # noqa: F811
    def visit(theme="alabaster", **options):
        site = build_math({"index.rst": PAGE}, conf=f"html_theme = {theme!r}")
        return open_page(site.out / "index.html", **options)

    return visit


def boxes(visit, selector):
    return [element.bounding_box() for element in visit.page.locator(selector).all()]


@pytest.mark.parametrize("theme", ["alabaster", "furo", "sphinx_rtd_theme"])
def test_on_a_phone_only_wide_math_scrolls_and_nothing_is_fetched(show, theme):
    visit = show(theme, width=375)
    assert (visit.blocked, visit.missing, visit.sideways_overflow()) == ([], [], 0)
    scrolls = "boxes => boxes.map(box => box.scrollWidth > box.clientWidth)"
    assert visit.page.locator(".mathml-scroll").evaluate_all(scrolls) == [True, False, False]
    assert boxes(visit, ".wide msub")[0]["x"] >= boxes(visit, ".wide .mathml-scroll")[0]["x"]
    loaded = "[...document.fonts].filter(f => f.status == 'loaded').map(f => f.family).join()"
    assert "STIX Two Math" in visit.page.evaluate(loaded)


def test_columns_align_brackets_grow_and_rows_keep_their_gap(show):
    visit = show()
    first, second = boxes(visit, ".narrow mo:text-is('=')")
    assert first["x"] == pytest.approx(second["x"], abs=0.5)
    dotted, last = boxes(visit, ".narrow mover")[0], boxes(visit, ".narrow mi:text-is('w')")[0]
    assert dotted["x"] + dotted["width"] == pytest.approx(last["x"] + last["width"], abs=1)
    opening, closing = boxes(visit, ".narrow mo[minsize]")
    assert closing["height"] == pytest.approx(opening["height"], abs=0.5)
    assert boxes(visit, ".narrow mo:text-is('(')")[0]["height"] > opening["height"]
    top, middle, bottom = (box["y"] for box in boxes(visit, ".spaced mi"))
    em = visit.page.locator(".spaced math").evaluate("m => getComputedStyle(m).fontSize")
    assert (bottom - middle) - (middle - top) == pytest.approx(2 * float(em[:-2]), abs=1)


def test_math_takes_the_text_colour_of_a_dark_theme(show):
    page = show("furo", dark=True).page
    colour = "element => getComputedStyle(element).color"
    text = page.locator("article p").first.evaluate(colour)
    assert page.locator("mfrac").evaluate(colour) == text != "rgb(0, 0, 0)"
