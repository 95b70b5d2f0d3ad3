"""The `chart` step: each input's share, and the histogram of repeated readings."""

from __future__ import annotations

import math
from bisect import bisect_left
from itertools import pairwise

from sphinx_uncertainty.engine.uncertainty.measurands import typed_unit
from sphinx_uncertainty.language.words.symbols import upright
from sphinx_uncertainty.solution.base.plots import Bars, Curve, Histogram, Mark, Panel, Plot, Span
from sphinx_uncertainty.solution.equations.amounts import Symbol
from sphinx_uncertainty.solution.steps.beyond_linear import bell
from sphinx_uncertainty.solution.steps.budget import share_math, share_of
from sphinx_uncertainty.solution.steps.shared.context import StepContext
from sphinx_uncertainty.solution.steps.shared.formula_context import FormulaContext
from sphinx_uncertainty.solution.wording.templates import Draft

_MOST_BARS = 12


def _shares(
    context: StepContext, shares: list[tuple[str, float]], of_sources: bool
) -> Draft | None:
    if len(shares) < 2 or not context.uncertainty.reported:
        return None
    shares.sort(key=lambda pair: -round(pair[1], 9))
    others = len(shares[_MOST_BARS:])
    if others:
        shares[_MOST_BARS:] = [(r"\cdots", sum(share for _, share in shares[_MOST_BARS:]))]
    texts = tuple(share_math(share).text.replace("-", "−") for _, share in shares)
    bars = Bars(tuple(100 * share for _, share in shares), texts)
    panel = Panel(
        (bars,), "x", rows=tuple(name for name, _ in shares), height=0.15 + 0.21 * len(shares)
    )
    return Draft(
        "chart",
        {
            "symbol": context.symbol,
            "plot": Plot((panel,)),
            "shares": [
                {"symbol": Symbol(name), "share": share_math(share)} for name, share in shares
            ],
            "others": others,
            "linear": context.convention.combine != "rss" and not of_sources,
        },
    )


def input_shares(working: FormulaContext) -> Draft | None:
    return _shares(
        working, [(each.symbol.tex, share_of(working, each)) for each in working.inputs], False
    )


def source_shares(context: StepContext) -> Draft | None:
    measured = context.measured
    total = sum(source.standard**2 for source in measured.sources) or 1
    shares = [
        (upright(source.label[:24]), source.standard**2 / total) for source in measured.sources
    ]
    return _shares(context, shares, True)


def histogram(context: StepContext) -> Draft | None:
    measured = context.measured
    found = measured.readings
    if found is None or not found.deviation:
        return None
    values, mean, s, step = sorted(found.values), found.mean, found.deviation, 10.0**found.place
    # Bins are whole steps of the last digit, so that none holds more possible values than another.
    bins = min(40, max(4, math.ceil(2 * found.n ** (1 / 3))))
    width = step * max(1, round((values[-1] - values[0]) / bins / step))
    start = values[0] - min(step, width) / 2
    edges = tuple(start + width * n for n in range(math.floor((values[-1] - start) / width) + 2))
    below = [bisect_left(values, edge) for edge in edges[:-1]] + [found.n]
    counts = tuple(float(b - a) for a, b in pairwise(below))
    x = tuple(mean + s * n / 20 for n in range(-70, 71))
    letter = r"\sigma" if "sigma" in context.convention.symbols.deviation else "s"
    marks: list[Mark] = [Span(mean - k * s, mean + k * s, f"$\\pm {k}{letter}$") for k in (3, 2, 1)]
    marks.append(Histogram(edges, counts, "readings"))
    marks.append(Curve(x, tuple(found.n * width * bell((at - mean) / s) / s for at in x), "normal"))
    unit = typed_unit(measured)
    return Draft(
        "histogram",
        {
            "symbol": context.symbol,
            "unit": unit,
            "n": found.n,
            "within": [sum(abs(value - mean) <= k * s for value in values) for k in (1, 2, 3)],
            "plot": Plot((Panel(tuple(marks), "x", "y"),)),
        },
    )
