from xml.etree.ElementTree import fromstring

import pytest

from sphinx_uncertainty.mathml.convert import page_converter, to_mathml
from sphinx_uncertainty.mathml.tex import UnsupportedTeXError, unwrap


def tree(tex, macros=None):
    return fromstring(to_mathml(page_converter(macros or {}), tex, display=True))


def text(element):
    return "".join(element.itertext()).replace("\xa0", " ")


def cells(tex):
    return [[text(cell) for cell in row] for row in tree(tex).iterfind(".//{*}mtr")]


@pytest.mark.parametrize(
    "tex",
    [
        r"a &= b \\ &= c",
        r"a &= b \\ &= c \\",
        r"a &= b \\[0.6ex] &= c \\[1em]",
        r"a &= b \\* &= c",
        "a &= b\n\n&= c",
        "a &= b \\\\\n\n&= c",
        "a &= b % why & how\n\n&= c % done",
        "\\begin{aligned} a &= b \\\\\n\n &= c \\end{aligned}",
        r"\begin{equation}\begin{split} a &= b \\ &= c \end{split}\end{equation}",
        r"\begin{align} a &= b \label{x} \\ &= c \nonumber \end{align}",
        r"\begin{aligned}[t] a &= b \\ &= c \end{aligned}",
        r"\begin{alignat*}{1} a &= b \\ &= c \end{alignat*}",
    ],
)
def test_each_way_of_writing_two_aligned_rows_gives_the_same_table(tex):
    assert cells(tex) == [["a", "=b"], ["", "=c"]]


def test_rows_without_columns_stay_apart():
    assert cells(r"a = 1 \\ 2 = b") == [["a=1"], ["2=b"]]


def test_a_tag_is_shown():
    assert text(tree(r"a = b \tag{7}")) == "a=b(7)"


def test_a_decimal_comma_stays_inside_its_number():
    assert [number.text for number in tree("9{,}81").iterfind(".//{*}mn")] == ["9,81"]


def test_text_keeps_the_space_after_a_percent_sign():
    assert text(tree(r"\text{95 \% of}")) == "95 % of"


def test_a_space_after_a_brace_leaves_its_script_attached():
    power = tree(r"\left\{ a \right\} ^2").find(".//{*}msup")
    assert [text(part) for part in power] == ["{a}", "2"]


def test_markup_in_tex_stays_text():
    tex = r'\text{"><script>x</script>}'
    math = tree(tex)
    assert math.get("alttext") == tex
    assert math.find(".//{*}script") is None
    assert "<script>x</script>" in text(math)


def test_a_macro_that_cannot_be_read_leaves_the_others_working():
    macros = {"twice": r"\RR\RR", "bad": r"\begin{nothing}", "RR": r"\mathbb{R}"}
    assert text(tree(r"\twice", macros)) == "ℝℝ"


@pytest.mark.parametrize("tex", [r"\nosuch", r"\frac{a}{", r"a \\[\jot] b", r"\eqref{a}"])
def test_tex_that_would_be_shown_wrongly_is_refused(tex):
    with pytest.raises(UnsupportedTeXError):
        tree(tex)


def test_a_nowrap_block_splits_at_its_own_delimiters():
    assert unwrap(r"\[a \\[1ex] b\] $$c$$") == [r"a \\[1ex] b", "c"]


def test_prose_in_a_nowrap_block_is_not_set_as_math():
    with pytest.raises(UnsupportedTeXError):
        unwrap(r"\[a\] and so \[b\]")


@pytest.mark.parametrize(
    "tex",
    [
        r"\frac{1.15\,\mathrm{gal}}{(33.0\,\mathrm{s})^{2}} = -0.001056 \times 10^{-3}",
        r"\begin{aligned} a &= 12 \\[0.5ex] &= 9{,}81 \pm 0{,}02 \end{aligned}",
        r"x^ 23 + \frac 12 + \sqrt[3]{8} + \text{row 12 of 40} + \mathrm{H_{2}O} + \mathbf{12}",
        r"\hspace{2 em} 1.2.3 + {12}",
    ],
)
def test_a_line_filled_into_an_earlier_ones_markup_equals_a_fresh_conversion(tex):
    fresh = page_converter({"unused": "x"})
    for each in (tex, tex.replace("1", "7")):
        assert to_mathml(page_converter({}), each, display=True) == to_mathml(
            fresh, each, display=True
        )


def test_a_long_run_of_open_brackets_is_left_to_mathjax():
    with pytest.raises(UnsupportedTeXError, match="never closed"):
        tree("(" * 400)
