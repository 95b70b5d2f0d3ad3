import re
import zipfile
from xml.etree.ElementTree import fromstring

import pytest

GOOD = r"""
Good :math:`\alpha`
===================

See :eq:`law`, with :math:`\sin(x) < 1`.

.. math:: F &= m a \\ &= 2
   :label: law
   :class: stressed

.. math::
   :nowrap:

   \begin{eqnarray} y & = & x \end{eqnarray}
"""
BAD = "Bad\n===\n\n:math:`x`\n\n.. math:: \\nosuch{y}\n"
INDEX = "Home\n====\n\n.. toctree::\n   :glob:\n\n   *\n"
SITE = {"index.rst": INDEX, "good.rst": GOOD, "bad.rst": BAD, "plain.rst": "Plain\n=====\n"}
MATHJAX = re.compile(r"<script[^>]*src=\"[^\"]*mathjax")


@pytest.mark.parametrize("builder", ["html", "dirhtml", "singlehtml"])
def test_math_is_written_as_mathml_with_its_number_and_classes(build_math, builder):
    site = build_math({"index.rst": GOOD}, builder, "extensions += ['sphinx.ext.mathjax']")
    page = site.read()
    assert site.warnings == ""
    assert page.count('display="block"') == 2
    assert re.search(r'<div class="stressed math [^>]*id="[^"]*equation-law"', page)
    assert '<span class="eqno">(1)' in page
    assert not MATHJAX.search(page)
    assert "SIL OPEN FONT LICENSE" in site.read("_static/mathml/OFL.txt")


def test_only_the_page_that_cannot_be_converted_loads_mathjax(build_math):
    site = build_math(SITE)
    assert MATHJAX.search(site.read("bad.html"))
    assert r"\(x\)" in site.read("bad.html")
    assert not MATHJAX.search(site.read("good.html"))
    assert re.search(r"bad\.rst:6: .*nosuch.*MathJax", site.log)
    assert site.warnings == ""


def test_a_parallel_build_writes_the_same_bytes(build_math):
    files = SITE | {f"p{n}.rst": GOOD.replace("law", f"law{n}") for n in range(6)}
    serial, parallel = build_math(files), build_math(files, parallel=2)
    assert parallel.warnings == ""
    for name in files:
        page = name.replace(".rst", ".html")
        assert serial.read(page) == parallel.read(page)


def test_a_definition_lasts_to_the_end_of_its_page_only(build_math):
    first = "A\n=\n\n:math:`\\newcommand{\\speed}{q}` :math:`\\speed`\n"
    site = build_math({"index.rst": INDEX, "a.rst": first, "b.rst": "B\n=\n\n:math:`\\speed`\n"})
    assert "<mi>q</mi>" in site.read("a.html")
    assert MATHJAX.search(site.read("b.html"))


def test_macros_come_from_the_mathjax_settings(build_math):
    conf = "mathjax3_config = {'tex': {'macros': {'RR': 'q', 'sq': ['#1^2', 1]}}}"
    page = build_math({"index.rst": r":math:`\sq{\RR}`"}, conf=conf).read()
    assert "<msup><mi>q</mi><mn>2</mn></msup>" in page


def test_myst_dollar_math_and_amsmath_convert(build_math):
    conf = "extensions += ['myst_parser']\nmyst_enable_extensions = ['dollarmath', 'amsmath']"
    source = "# T\n\n$x$ {eq}`e`\n\n$$\ny\n$$ (e)\n\n\\begin{align}\na &= b\n\\end{align}\n"
    page = build_math({"index.md": source}, conf=conf).read()
    assert page.count("<math ") == 3
    assert re.findall(r'class="eqno">\((\d)\)', page) == ["1", "2"]
    assert not MATHJAX.search(page)


def test_the_renderer_that_the_author_names_is_kept(build_math):
    site = build_math({"index.rst": GOOD}, conf="html_math_renderer = 'mathjax'")
    assert MATHJAX.search(site.read())
    assert "<math " not in site.read()
    assert not (site.out / "_static" / "mathml").exists()


def test_another_renderer_that_the_author_loads_is_kept(build_math):
    conf = "extensions += ['sphinxcontrib.jsmath']\njsmath_path = 'js.js'"
    page = build_math({"index.rst": ":math:`x`"}, conf=conf).read()
    assert 'nohighlight">x</span>' in page


def test_an_epub_is_well_formed_and_declares_its_mathml_pages(build_math):
    site = build_math(SITE, "epub")
    with zipfile.ZipFile(next(site.out.glob("*.epub"))) as book:
        items = fromstring(book.read("content.opf")).findall(".//{*}item")
        declared = {item.get("href") for item in items if item.get("properties") == "mathml"}
        assert declared == {"index.xhtml", "good.xhtml", "bad.xhtml"}
        for name in declared:
            page = fromstring(book.read(name))
            assert page.find(".//{http://www.w3.org/1998/Math/MathML}math") is not None
            assert not MATHJAX.search(book.read(name).decode())
        assert "_static/mathml/OFL.txt" in book.namelist()
        assert "_static/mathml/STIXTwoMath-Regular.ttf" in book.namelist()
    assert re.fullmatch(r".*bad\.rst:6: .*shows its TeX.*\n", site.warnings)


def test_latex_output_is_left_alone(build_math):
    site = build_math({"index.rst": GOOD}, "latex")
    assert r"F &= m a \\ &= 2" in next(site.out.glob("*.tex")).read_text(encoding="utf-8")
    assert not (site.out / "_static").exists()
