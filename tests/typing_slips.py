"""Hypothesis strategies for what authors type: right, nearly right, and nonsense."""

from hypothesis import strategies as st


def one(choices):
    return st.sampled_from(choices.split("|"))


def shaped(*shapes, **parts):
    """One of the shapes, with each {part} filled in."""

    @st.composite
    def filled(draw):
        shape = draw(st.sampled_from(shapes))
        return shape.format_map({k: draw(v) for k, v in parts.items() if f"{{{k}}}" in shape})

    return filled()


_STRAY = one(
    "±|+-|(|)|[|]|{|}|^|**|_|,|.|;|:|=|#|%|°|'|\"|\\|$|&|<|~|/|*|-|+| |e|0|9|²|⁻|√|×|·|µ|Ω|Δ|½|٣|"
    "\u0301|\u200b|\u00a0|\0|ﬁ|ŉ|ͺ|中|ж|①|e999|1e-100"
) | st.characters(exclude_categories=["Cs"])


def _edited(text, edits):
    for place, dropped, added in edits:
        at = place % (len(text) + 1)
        text = text[:at] + added + text[at + dropped :]
    return text


def slipped(texts):
    """The texts, with up to three slips of the finger."""
    edit = st.tuples(st.integers(0, 400), st.integers(0, 2), _STRAY | st.just(""))
    return st.builds(_edited, texts, st.lists(edit, max_size=3))


NUMBERS = one(
    "1|2|0.5|1.15|33.0|0.05|9,81|0|0.0|-3.2|1e-3|273.15|1000|90|1e100|1e-100|9.9e99|1e-17|"
    "123456789012345678901234567890|0.99999999999999999999|1 000|3×10^8|.5|5."
)
_UNIT = one("m|s|kg|mm|°C|K|°F|Δ°C|°|rad|%|ppm|rpm|Hz|dB|V|kΩ|gal|min|psi|N|mol|1|Qm|qs")
_POWER = one("2|-1|3|0|0.5|(1/3)|(1/0)|-2|12|999")
UNITS = st.recursive(
    _UNIT,
    lambda u: shaped(
        "{a}/{b}", "{a} {b}", "{a}*{b}", "{a}-{b}", "({a})^{p}", "{a}{p}", a=u, b=u, p=_POWER
    ),
    max_leaves=4,
)
_PARTS = {"v": NUMBERS, "d": NUMBERS, "u": st.just("") | _UNIT | UNITS, "w": _UNIT}
QUANTITIES = shaped(
    "{v} ± {d} {u}",
    "{v} ± {d}",
    "{v} {u}",
    "{v} {u} ± {d} {w}",
    "({v} ± {d})e-11 {u}",
    "{v}(28) {u}",
    "[{v}, {d}] {u}",
    "{v} {u} ± {d} %",
    "{v} {u} ± ({d} % rdg + 2 digits)",
    "{v} {w} ± 0.6 % of {d} {w}",
    **_PARTS,
)
QUALIFIERS = st.just("") | shaped(
    *(f"; {each}" for each in ("k={v}", "dof={v}", "n={v}", "{v} %", "reliability={v} %")),
    *(f"; {each}" for each in ("rectangular", "arcsine", "standard", "random", "systematic")),
    v=NUMBERS,
)
SOURCES = shaped(
    "bias: ± {d} {u}{q}", "noise: s = {d}{q}", "scale: resolution = {d}{q}", q=QUALIFIERS, **_PARTS
)
READINGS = st.builds(
    lambda gap, numbers, unit: f"{gap.join(numbers)} {unit}",
    one(" |, |; |,"),
    st.lists(NUMBERS, min_size=1, max_size=6),
    _PARTS["u"],
)
_FUNCTION = one("sqrt|exp|ln|log10|abs|sin|cos|tan|asin|acos|atan|tanh|cosh|acoth|sec|mean")


def expressions(names):
    return st.recursive(
        one(names) | one(f"{names}|2|0|0.5|pi|e|9|1e100|1e-100|1000|45°|20 [°C]|3 [m]|5 %"),
        lambda e: shaped(
            *("{a} + {b}", "({a} - {b})", "{a}*{b}", "{a}/({b})", "({a})^{b}", "({a})^{p}"),
            *("-{a}", "√{a}", "({a})²", "{f}({a})", "atan2({a}, {b})"),
            a=e,
            b=e,
            p=_POWER,
            f=_FUNCTION,
        ),
        max_leaves=6,
    )


NAMES = st.lists(
    one("x|R|omega|Delta|δ|ω|_|dot|bar|1|AB|'|é|ℓ|ß|d|hbar") | st.characters(categories=["L", "N"]),
    min_size=1,
    max_size=4,
).map("".join)
SYMBOLS = st.lists(
    one(r"x|T|1|_|^|{|}|'| |,|\alpha|\dot|\bar|\mathrm|\text|\overline|\prime|\,|\%|\max|ω|é|[|(")
    | one(r"_{in}|^{2}|\mathrm{eff}|\hat{x}|\operatorname|\boldsymbol|\mathcal|\sum|\langle"),
    min_size=1,
    max_size=5,
).map("".join)
CORRELATIONS = shaped(
    "a, b = {r}",
    "a, b = readings",
    "a[bias], b[bias] = {r}",
    "a, b = {v} {u}; covariance",
    r=one("0.9|1|-1|0|2"),
    **_PARTS,
)
_CELL = NUMBERS | NUMBERS | one('|NaN|1.2 s|T=3|12:30:01|OVERFLOW|mean|"1,5"|"|#DIV/0!|µm')
TABLES = st.builds(
    lambda gap, head, rows: "\n".join([*head, *map(gap.join, rows)]).replace("¦", gap),
    one(",|;|\t| |  "),
    st.lists(one("x¦y|x (s)¦y [m]|Run 3|# note|s¦m||sep=;"), max_size=3),
    st.lists(st.lists(_CELL, min_size=1, max_size=3), max_size=6),
)

_OPTIONS = st.lists(
    one(
        "convention: gum|convention: physics|convention: coleman-steele|rounding: pdg|rounding: 1|"
        "notation: prefix|notation: plain|form: concise|form: percent|form: interval|combine: max|"
        "coverage: 99 %|show: +second-order|show: +monte-carlo|show: +chart +dof|spread: half-range"
    ),
    max_size=2,
    unique_by=lambda option: option.partition(":")[0],
).map(lambda options: "".join(f"   :{each}\n" for each in ["trials: 10000", *options]))
# Most values are readable and fit any formula, so that most pages get as far as their working.
_GOOD = shaped(
    *("1.15 ± 0.05", "0.3 ± 0.1", "0 ± 1", "4", "30 ± 2°", "2 ± 0.5 {u}"),
    *("{v} ± {d}", "{v} ± {d}", "{v} ± {d} %"),
    v=NUMBERS,
    d=NUMBERS,
    u=_UNIT,
)
_MEASURAND = shaped(
    " = {g}",
    " = {g}{q}",
    " = {g}\n\n   {s}",
    " = {v}{q}",
    "\n   :readings: {r}",
    g=_GOOD,
    v=QUANTITIES,
    q=QUALIFIERS,
    s=SOURCES,
    r=READINGS,
)
_AFTER = shaped(
    "",
    ".. unc:correlation:: {c}",
    ".. unc:compare:: y with {v}",
    ".. unc:compare:: a with b",
    ".. unc:what-if:: y\n   :target: {d} %\n\n   a = {v}",
    ".. unc:formula:: z = y*a\n   :expect: {v}",
    c=CORRELATIONS,
    v=_GOOD | QUANTITIES,
    d=NUMBERS,
)
FORMULA_PAGES = shaped(
    *(
        ".. unc:example:: Trial\n{o}\n"
        "   .. unc:measurand:: a{a}\n\n   .. unc:measurand:: b{b}\n\n"
        f"   .. unc:formula:: {formula}\n\n   {{after}}\n"
        for formula in (
            *("y = {e}", "y = a*({e})", "y = a + b", "y = a/b", "y = a\n      :unit: {u}"),
            "a = y*({y})\n      :solve-for: y",
        )
    ),
    o=_OPTIONS,
    a=_MEASURAND.map(lambda text: text.replace("\n", "\n   ")),
    b=_GOOD.map(" = {}".format) | _MEASURAND.map(lambda text: text.replace("\n", "\n   ")),
    after=_AFTER.map(lambda text: text.replace("\n", "\n   ")),
    e=expressions("a|b"),
    y=expressions("y|y|b"),
    u=UNITS,
)
_ROWS = st.lists(st.tuples(*[one("1|2|3.5|4|7.1|12") | NUMBERS] * 2), min_size=1, max_size=6)


def _table_pages(x_uncertainty, *lasts):
    head = (
        ".. unc:data:: runs\n\n   x (s);y\n{rows}\n"
        ".. unc:column:: x = runs[x]{dx}\n\n.. unc:column:: y = runs[y]{dy}\n\n"
    )
    return shaped(
        *(head + last for last in lasts),
        rows=_ROWS.map(lambda rows: "".join(f"   {x};{y}\n" for x, y in rows)),
        dx=x_uncertainty,
        dy=one("| ± 0.1| ± runs[#2]| ± 1e-100| ± 1; systematic"),
        e=expressions("x|y"),
        model=one("p*exp(-x/q)|p*x/(q + x)") | expressions("p|q|x").map("p + q*({})".format),
        o=_OPTIONS,
    )


TABLE_PAGES = _table_pages(
    one("| ± 0.1| ± 2 %| ± 0"),
    ".. unc:formula:: z = {e}\n{o}",
    ".. unc:formula:: z = weighted_mean({e})\n{o}",
    ".. unc:measurand:: z\n   :readings: runs[y]\n{o}",
    ".. unc:fit:: y = p + q*x\n   :parameters: p, q\n{o}",
)
#: Apart from the rest, as a curve through nonsense takes a long search.
CURVE_PAGES = _table_pages(one("||| ± 2 %"), ".. unc:fit:: y = {model}\n   :parameters: p, q\n{o}")
