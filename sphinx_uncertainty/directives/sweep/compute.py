"""A result worked again at many values of one input, and where its uncertainty is least."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy
from scipy.optimize import minimize_scalar

from sphinx_uncertainty.engine.project.findings import Finding, exact_figure
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.uncertainty.formula_results import ancestry, rederive
from sphinx_uncertainty.engine.uncertainty.measurands import with_source
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity
from sphinx_uncertainty.engine.uncertainty.propagation import Uncertainty, propagate
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.faults import Fault, UncertaintyError, did_you_mean, option_error, quoted
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.problems import read_range
from sphinx_uncertainty.language.quantities.uncertainty_terms import Basis
from sphinx_uncertainty.language.units.model import Tag
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.names import read_name

POINTS = 81
# A range whose ends differ by this factor is swept in equal ratios.
_WIDE = 100


@dataclass(frozen=True)
class Point:
    #: The input's value.
    at: float
    result: Quantity
    uncertainty: Uncertainty

    @property
    def relative(self) -> float:
        value = abs(self.result.value)
        return float(self.uncertainty.reported / value) if value else math.inf

    def size(self, relative: bool) -> float:
        return self.relative if relative else float(self.uncertainty.reported)


@dataclass(frozen=True)
class Sweep:
    swept: Measured
    ends: tuple[float, float]
    #: None where the result has no value.
    points: list[Point | None]
    now: Point
    best: Point
    #: It is the relative uncertainty that is least there, and not the absolute one.
    relative: bool

    @property
    def is_wide(self) -> bool:
        return _is_wide(*self.ends)

    @property
    def is_flat(self) -> bool:
        least = self.best.size(self.relative)
        return all(math.isclose(each.size(self.relative), least) for each in self.points if each)


def _is_wide(low: float, high: float) -> bool:
    return high >= _WIDE * low > 0


def compute(project: Project, declaration: Declaration) -> Outcome[Sweep]:
    result = project.quantity(read_name(declaration.argument), declaration)
    convention = project.convention(declaration, result.convention)
    own_steps = project.convention(declaration).show
    result = replace(result, convention=replace(convention, show=own_steps))
    correlations = project.correlations(result)
    if (
        result.is_column
        or not result.has_value
        or not result.gradient
        or result.convention.rounding == "sig-figs"
    ):
        raise option_error(
            f"a sweep needs one result with a value and a ±, which {result.name} isn't; name the "
            "result of a formula whose inputs have both"
        )
    name, equals, text = (declaration.option("over") or "").partition("=")
    if not equals:
        raise option_error(
            'unc:sweep needs an input and its range; add an option like ":over: T = 0.05 .. 0.95"'
        )
    swept = _input(project, declaration, result, read_name(name))
    typed = read_range("over", text, project.settings.units)
    conversion = convert(typed.unit or swept.unit, swept.unit, f"the range of {swept.name}")
    low, high = (float(conversion(float(end))) for end in (typed.low, typed.high))
    relative = _is_relative(declaration, result)
    limits.SWEEP_WORK.check(len(ancestry(result)) * len(result.gradient))

    @cache
    def work(at: float) -> Point | None:
        try:
            moved = rederive(result, {swept.id: _at_value(swept, at)})
            moved = replace(moved, convention=result.convention)
            return Point(at, moved, propagate(moved, correlations))
        except UncertaintyError as error:
            if error.fault in (Fault.DOMAIN, Fault.SOLVE):
                return None
            raise

    grid = (numpy.geomspace if _is_wide(low, high) else numpy.linspace)(low, high, POINTS)
    points = [work(float(f"{at:.14g}")) for at in grid]
    best = _least(points, work, relative)
    if best is None:
        raise UncertaintyError(
            f"{result.name} has no {'relative uncertainty' if any(points) else 'value'} for "
            f"{quoted(declaration.option('over') or '')}; check the range and its unit",
            Fault.DOMAIN,
        )
    now = Point(swept.value, result, propagate(result, correlations))
    return Outcome(Sweep(swept, (low, high), points, now, best, relative))


def _input(project: Project, user: Declaration, result: Quantity, name: str) -> Measured:
    behind = {q.id: q for each in ancestry(result) for q in each.model.operands.values()}
    typed = [
        q
        for q in (behind.values() or [result])
        if isinstance(q, Measured)
        and q.id in project.scopes.by_id
        and all(s.reduction for s in q.sources)
    ]
    same = [each for each in typed if each.name == name]
    if len(same) > 1:
        same = [each for each in same if each == project.quantity(name, user)]
    if not same:
        names = sorted({each.name for each in typed})
        hint = did_you_mean(name, names) or f"; sweep one of {', '.join(names)}" * bool(names)
        raise UncertaintyError(f"{name} isn't a measured input of {result.name}{hint}", Fault.NAME)
    return same[0]


def _at_value(measured: Measured, value: float) -> Measured:
    """The measurand had it come out so, with each ± as it was stated: a percentage scales."""
    moved = replace(measured, value=value, numeral=None, sources=())
    for source in measured.sources:
        stated = source.reduction
        if stated and stated.typed and stated.typed.terms[0].basis is not Basis.ROOT:
            named = stated.formula.model.operands.values() if stated.formula else ()
            others = {each.name: each for each in named if each.name != measured.name}
            moved = with_source(moved, stated.typed, named=others)
            continue
        if stated and stated.typed:  # A count, which in a sweep need not be whole.
            size = math.sqrt(max(value, 0.0))
            source = replace(source, standard=size, reduction=replace(stated, amount=size))
        moved = replace(moved, sources=(*moved.sources, source))
    return moved


def _is_relative(declaration: Declaration, result: Quantity) -> bool:
    """A share of a level or of a Celsius temperature means nothing."""
    usual = "absolute" if result.unit.zero or result.unit.has(Tag.LEVEL) else "relative"
    typed = (declaration.option("least") or usual).strip().lower()
    if typed not in ("relative", "absolute"):
        raise option_error(f"least can't be {quoted(typed)}; use relative or absolute")
    return typed == "relative"


def _least(
    points: list[Point | None], work: Callable[[float], Point | None], relative: bool
) -> Point | None:
    """The best of the points, or a better one between its neighbours."""

    def size(point: Point | None) -> float:
        return point.size(relative) if point else math.inf

    place = min(range(len(points)), key=lambda n: size(points[n]))
    if math.isinf(size(best := points[place])):
        return None
    around = [each.at for each in points[max(0, place - 1) : place + 2] if each]
    if len(around) < 2:
        return best
    options = {"xatol": 1e-7 * (around[-1] - around[0]), "maxiter": 40}
    with numpy.errstate(all="ignore"):
        found = minimize_scalar(
            lambda at: size(work(float(at))), bounds=(around[0], around[-1]), options=options
        )
    between = work(float(found.x))
    return between if size(between) < size(best) * (1 - 1e-12) else best


def findings(found: Sweep) -> list[Finding]:
    return [exact_figure(found.swept, found.swept.symbol, found.best.at, found.swept.unit)]
