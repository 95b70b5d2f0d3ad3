"""A sweep: a table of a few points, the figure, and where the uncertainty is least."""

from __future__ import annotations

import math

from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.directives.sweep.compute import POINTS, Point, Sweep
from sphinx_uncertainty.engine.uncertainty.model import Measured
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.formulas.expressions import Quotient
from sphinx_uncertainty.solution.base.blocks import Step, blank
from sphinx_uncertainty.solution.base.plots import Curve, Mark, Panel, Plot, Points
from sphinx_uncertainty.solution.base.rounding import magnitude
from sphinx_uncertainty.solution.equations.amounts import Amount, Relation, Symbol, exact, percent
from sphinx_uncertainty.solution.reporting.result_text import report
from sphinx_uncertainty.solution.steps.shared.context import value_amount
from sphinx_uncertainty.solution.steps.shared.results_json import finite
from sphinx_uncertainty.solution.steps.shared.uncertainty_symbols import UncertaintySymbols
from sphinx_uncertainty.solution.wording.templates import Draft

_ROWS, _MOST_SHARES = 5, 5
# A curve that rises to this many times its least value gets a logarithmic axis.
_STEEP = 30


def _at(found: Sweep, value: float) -> Amount:
    """With the digits that tell it from the other values in the range."""
    low, high = found.ends
    extra = 0 if found.is_wide else max(0, magnitude(value) - magnitude(high - low))
    return Amount(
        0.0 if abs(value) < 1e-6 * (high - low) and not found.is_wide else value,
        found.swept.unit,
        3 + extra,
    )


def _range(found: Sweep) -> dict[str, object]:
    low, high = (exact(end, found.swept.unit) for end in found.ends)
    return {
        "symbol": Symbol(found.now.result.symbol),
        "input": Symbol(found.swept.symbol),
        "low": low,
        "high": high,
        "relative": found.relative,
    }


def ask(page: PageWorker, declaration: Declaration, found: Sweep) -> list[Draft]:
    key = page.project.scopes.entry_name(declaration)
    working = blank(f"{key}.working", "working", found.now.result.name)
    return [Draft("analysis-task", {"kind": "sweep", "working": working, **_range(found)})]


def show(page: PageWorker, declaration: Declaration, found: Sweep) -> list[Step]:
    best, result, swept = found.best, found.now.result, found.swept
    page.record(declaration).update(
        best=best.at,
        best_relative=finite(best.relative),
        best_reported=finite(best.uncertainty.reported),
        unit=str(swept.unit),
    )
    name = UncertaintySymbols(result.convention).reported(result.symbol)
    measure = Quotient(name, Symbol(result.symbol)) if found.relative else name

    def size(point: Point) -> Amount | None:
        if math.isinf(figure := point.size(found.relative)):
            return None
        return percent(figure) if found.relative else Amount(figure, result.unit, 3)

    listed = [each for each in found.points[:: (POINTS - 1) // (_ROWS - 1)] if each]
    shared = _largest_inputs(found)
    valued = [each.at for each in found.points if each]
    facts = {
        **_range(found),
        "measure": measure,
        "scales": len({_own_size(each, swept) for each in listed}) > 1,
        "uncertain": bool(swept.sources),
        "gaps": not all(found.points),
        "rows": [
            {
                "at": _at(found, each.at),
                "result": report(each.result, each.uncertainty).result,
                "size": size(each) if found.relative else None,
            }
            for each in listed
        ],
        "flat": found.is_flat,
        "at_end": best.at in (valued[0], valued[-1]),
        "best": Relation(Symbol(swept.symbol), _at(found, best.at)),
        "least": size(best),
        "now": Relation(Symbol(swept.symbol), value_amount(swept)),
        "size_now": size(found.now),
        "input_unit": swept.unit,
        "unit": result.unit,
        "shares": {f"share{n}": Symbol(each.symbol) for n, each in enumerate(shared)},
        "plot": _plot(found, shared) if "plot" in result.convention.show else None,
    }
    return page.wording.steps(Draft("sweep", facts))


def _own_size(point: Point, swept: Measured) -> float:
    return next((c.standard for c in point.uncertainty.contributions if c.input == swept), 0.0)


def _shares(point: Point) -> dict[Measured, float]:
    """Of the variance or, where the uncertainties add, of their sum."""
    parts = point.uncertainty.contributions
    if point.result.convention.combine == "rss":
        return {each.input: each.share for each in parts}
    sizes = {each.input: abs(each.sensitivity) * each.standard for each in parts}
    return {key: each / (sum(sizes.values()) or 1) for key, each in sizes.items()}


def _largest_inputs(found: Sweep) -> list[Measured]:
    """Those whose shares are drawn. A lone input always has it all."""
    shares = [_shares(each) for each in found.points if each]
    inputs = sorted(found.now.result.gradient, key=lambda m: -max(s.get(m, 0.0) for s in shares))
    return inputs[:_MOST_SHARES] if len(inputs) > 1 else []


def _plot(found: Sweep, shared: list[Measured]) -> Plot:
    scale, relative = 100 if found.relative else 1, found.relative
    # A point without a value breaks the curve, as NaN.
    drawn = [each if each and math.isfinite(each.size(relative)) else None for each in found.points]
    x = tuple(each.at if each else math.nan for each in drawn)
    y = tuple(scale * each.size(relative) if each else math.nan for each in drawn)
    marks: list[Mark] = [Curve(x, y)]
    marked = {"best": found.best, "now": found.now}
    for style, (label, point) in enumerate(marked.items()):
        if (
            found.ends[0] <= point.at <= found.ends[1]
            and math.isfinite(point.size(relative))
            and not (found.is_flat and label == "best")
        ):
            marks.append(
                Points(
                    (point.at,),
                    (scale * point.size(relative),),
                    label=label,
                    style=style,
                    hollow=label == "now",
                )
            )
    least = scale * found.best.size(relative)
    steep = least > 0 and any(each > _STEEP * least for each in y)
    panels = [Panel(tuple(marks), "" if shared else "x", "y", height=2.0, log_y=steep)]
    if shared:
        shares = [_shares(each) if each else None for each in drawn]
        curves = tuple(
            Curve(
                x,
                tuple(100 * s.get(each, 0.0) if s else math.nan for s in shares),
                f"share{n}",
                n + 1,
            )
            for n, each in enumerate(shared)
        )
        panels.append(Panel(curves, "x", "share", height=1.4))
    return Plot(tuple(panels), log_x=found.is_wide)
