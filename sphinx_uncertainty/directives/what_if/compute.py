"""A result with other inputs, and the uncertainty that each input needs to meet a target."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from sphinx_uncertainty.engine.plausibility.measurands import doubts_as_typed
from sphinx_uncertainty.engine.project.findings import Figure, Finding, Improvement
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.uncertainty.formula_results import check_single, derive, rederive
from sphinx_uncertainty.engine.uncertainty.measurands import (
    OWN,
    measure,
    source_labelled,
    with_source,
)
from sphinx_uncertainty.engine.uncertainty.model import Derived, Measured, Quantity, Source, Summary
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations, Uncertainty, propagate
from sphinx_uncertainty.engine.uncertainty.sources.constant_correlations import with_constants
from sphinx_uncertainty.engine.uncertainty.sources.size_formulas import (
    quantities_behind,
    size_formulas,
    with_values,
)
from sphinx_uncertainty.engine.units.conversions import convert
from sphinx_uncertainty.faults import Fault, UncertaintyError, did_you_mean, option_error, quoted
from sphinx_uncertainty.language.declarations import Declaration, split_comment
from sphinx_uncertainty.language.quantities.correlations import Member, read_member
from sphinx_uncertainty.language.quantities.respellings import spell_plus_minus
from sphinx_uncertainty.language.quantities.sources import (
    Qualifiers,
    Statement,
    read_statement,
    split_qualifiers,
)
from sphinx_uncertainty.language.quantities.typed_quantities import (
    TypedQuantity,
    read_quantity,
    read_size,
)
from sphinx_uncertainty.language.quantities.uncertainty_terms import Basis
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.names import read_name


@dataclass(frozen=True)
class Change:
    measured: Measured
    #: The source that was replaced, unless the whole measurand was.
    source: Source | None
    #: It had an uncertainty, and the scenario gives it none.
    now_exact: bool = False


@dataclass(frozen=True)
class Scenario:
    label: str
    changes: tuple[Change, ...]
    result: Quantity
    uncertainty: Uncertainty
    correlations: Correlations
    typed: str = ""


@dataclass(frozen=True)
class Need:
    """What one input, or one source, would have to become if nothing else changed."""

    input: Measured
    source: Source | None
    #: Its standard uncertainty now, and the most that meets the target; None if none does.
    now: float
    standard: float | None
    #: The result's uncertainty were this one zero, and were it as needed.
    without: Uncertainty
    reached: Uncertainty | None


@dataclass(frozen=True)
class WhatIf:
    result: Quantity
    uncertainty: Uncertainty
    scenarios: tuple[Scenario, ...]
    typed_target: TypedQuantity | None
    #: In the result's unit.
    target: float | None
    needs: tuple[Need, ...]


def compute(project: Project, declaration: Declaration) -> Outcome[WhatIf]:
    result = project.quantity(read_name(declaration.argument), declaration)
    result = replace(result, convention=project.convention(declaration, result.convention))
    check_single(result)
    correlations = project.correlations(result)
    limits.SCENARIOS.check(len(declaration.statements()))
    scenarios: list[Scenario] = []
    doubts: list[UncertaintyError] = []
    for line in declaration.body:
        text, label = split_comment(line.text)
        try:
            if text:
                scenarios.append(_scenario(project, declaration, result, text, label))
                retyped = (each.measured for each in scenarios[-1].changes if not each.source)
                doubts += (d.at(line.number) for each in retyped for d in doubts_as_typed(each))
        except UncertaintyError as error:
            raise error.at(line.number) from None
    stated = declaration.option("target")
    if not scenarios and not stated:
        raise UncertaintyError(
            'unc:what-if needs a scenario on each line below it, like "t = 33.00 ± 0.05 s", '
            "or the option :target:"
        )
    typed = read_size(stated, project.settings.units) if stated else None
    target = _target(typed, result) if typed else None
    uncertainty = propagate(result, correlations)
    needs = _needs(result, uncertainty, target, correlations) if target else ()
    return Outcome(
        WhatIf(result, uncertainty, tuple(scenarios), typed, target, needs), faults=tuple(doubts)
    )


def findings(asked: WhatIf) -> list[Finding]:
    figures = [Figure(each.result, each.uncertainty, each.typed) for each in asked.scenarios]
    sizes = tuple(
        (need.input, need.standard * need.input.convention.plus_minus)
        for need in asked.needs
        if need.standard and not need.source
    )
    return [*figures, *[Improvement(sizes)] * bool(asked.target)]


def is_relative(typed: TypedQuantity, result: Quantity) -> bool:
    return str(typed.unit) in ("%", "ppm") and typed.unit != result.unit


def _target(typed: TypedQuantity, result: Quantity) -> float:
    size = float(typed.value)
    if is_relative(typed, result):
        size *= typed.unit.scale * abs(result.value)
    else:
        size *= convert(
            typed.unit or result.unit, result.unit, "the target", difference=True
        ).factor
    if size <= 0 or typed.terms:
        raise option_error(
            'the target must come to one uncertainty above zero, like "1 %" or "0.02 gal/min"'
        )
    return size


def _scenario(
    project: Project, user: Declaration, result: Quantity, text: str, label: str
) -> Scenario:
    behind = quantities_behind(result)
    if isinstance(result, Derived) and result.model.operands:
        del behind[result.id]
    inside = _inside_tables(project, result, behind)
    behind |= inside
    changed: dict[str, Measured] = {}
    changes = []
    for part in re.split(r"\s+and\s+(?![^\[]*\])", text):
        left, equals, right = part.partition("=")
        if not equals:
            raise UncertaintyError(
                f'can\'t read the scenario {quoted(part)}; write it like "t = 33.00 ± 0.05 s" '
                'or "N[strobe] = ± 0.60 rpm"'
            )
        member = read_member(left)
        old = _input(project, user, member.name, result, behind)
        changes.append(_change(project, user, changed.get(old.id, old), member, right))
        changed[old.id] = changes[-1].measured
    for each in ({**behind, **changed}).values():
        if isinstance(each, Measured) and size_formulas(each):
            changed[each.id] = with_values(each, changed)
    new = _reworked(project, result, changed) if inside else rederive(result, changed)
    new = replace(new, convention=result.convention)
    correlations = with_constants(project.correlation_table().restated(new, changed), new)
    return Scenario(label, tuple(changes), new, propagate(new, correlations), correlations, text)


def _inside_tables(
    project: Project, result: Quantity, named: Mapping[str, Quantity]
) -> dict[str, Quantity]:
    """All that the result depends on, if some of that is through a fit or a table's function."""
    declarations = project.behind(project.scopes.by_id[result.id][0])
    used = {q.id: q for each in declarations for q in project.outcome(each).quantities.values()}
    from_rows = any(each.is_column for each in used.values())
    return used if from_rows or any(isinstance(q, Summary) for q in named.values()) else {}


def _reworked(project: Project, result: Quantity, changed: Mapping[str, Quantity]) -> Quantity:
    """In the result's own unit, though the scenario's inputs may be typed in others."""
    new = project.reworked(result.id, changed)
    if not isinstance(new, Derived) or new.unit == result.unit:
        return new
    return derive(new.header(result.unit), new.model.tree, new.model.operands)


def _input(
    project: Project, user: Declaration, name: str, result: Quantity, behind: Mapping[str, Quantity]
) -> Quantity:
    same = [each for each in behind.values() if each.name == name]
    if len(same) > 1:
        same = [each for each in same if each == project.quantity(name, user)]
    if same and isinstance(same[0], Measured) and any(not s.reduction for s in same[0].sources):
        raise UncertaintyError(
            f"{name} is worked out from a table, so a scenario can't restate it; change the "
            "uncertainty of one of the table's columns",
            Fault.NAME,
        )
    if not same:
        names = sorted({each.name for each in behind.values() if not isinstance(each, Summary)})
        hint = did_you_mean(name, names) or f"; change one of {', '.join(names)}"
        raise UncertaintyError(f"{result.name} doesn't depend on {name}{hint}", Fault.NAME)
    return same[0]


def _change(
    project: Project, user: Declaration, old: Quantity, member: Member, text: str
) -> Change:
    units = project.settings.units
    if member.source is None and re.match(r"[-+0-9.,(\[]", spell_plus_minus(text)):
        if old.is_column:
            raise UncertaintyError(
                f"{old.name} is a column, so a scenario changes only its uncertainty; write it "
                f'like "{old.name} = ± 1 %"',
                Fault.NAME,
            )
        quantity, qualifiers = split_qualifiers(text)
        typed = read_quantity(quantity, units)
        convert(typed.unit or old.unit, old.unit, old.name)
        unit = None if typed.unit else old.unit
        if (
            isinstance(old, Measured)
            and len(old.sources) == 1
            and len(typed.sources) == 1
            and not (typed.concise or typed.limits)
            and typed.terms[0].basis not in (Basis.ROOT, Basis.FORMULA)
        ):
            qualifiers = _inherited(qualifiers, Statement.PLUS_MINUS, old.sources[0])
        named = project.named_in(typed.terms, user, old.name)
        new = measure(old.header(unit), typed, qualifiers, named)
        new = replace(new, unit=new.unit.as_difference()) if old.unit.difference else new
        return Change(new, None, now_exact=bool(old.gradient) and not new.sources)
    if not isinstance(old, Measured):
        raise UncertaintyError(
            f"{old.name} is a result and has no sources of its own; "
            + ("change a column behind it" if old.is_column else "give it a value with the ±"),
            Fault.NAME,
        )
    kept, label = [], OWN
    source = read_statement(member.source or OWN, text, units)
    if member.source or len(old.sources) == 1:
        like = source_labelled(old, member.source) if member.source else old.sources[0]
        source = replace(source, qualifiers=_inherited(source.qualifiers, source.statement, like))
    if member.source:
        replaced = source_labelled(old, member.source)
        kept, label = [each for each in old.sources if each is not replaced], replaced.label
        if source.qualifiers.random is None:
            qualifiers = replace(source.qualifiers, random=replaced.error.random)
            source = replace(source, qualifiers=qualifiers)
    named = project.named_in(source.terms, user, old.name)
    new = with_source(replace(old, sources=tuple(kept)), replace(source, label=label), named=named)
    return Change(new, new.sources[-1])


def _inherited(typed: Qualifiers, statement: Statement, old: Source) -> Qualifiers:
    """A new size with no qualifiers of its own is read as the old one was."""
    before = old.reduction.typed if old.reduction else None
    alike = before is not None and before.statement is statement
    return before.qualifiers if before and alike and typed == Qualifiers() else typed


def _needs(
    result: Quantity, uncertainty: Uncertainty, target: float, correlations: Correlations
) -> tuple[Need, ...]:
    def need(measured: Measured, source: Source | None, now: float) -> Need:
        def scaled(by: float) -> Uncertainty:
            sources = tuple(
                replace(each, standard=each.standard * by) if source in (None, each) else each
                for each in measured.sources
            )
            other = replace(measured, sources=sources)
            gradient = {other if m == measured else m: c for m, c in result.gradient.items()}
            return propagate(result, correlations, gradient)

        by = (
            _largest(lambda by: scaled(by).reported - target) if result.gradient[measured] else None
        )
        return Need(measured, source, now, by and by * now, scaled(0), scaled(by) if by else None)

    needs = [
        need(each.input, None, each.standard) for each in uncertainty.contributions if each.standard
    ]
    if isinstance(result, Measured) and len(result.sources) > 1:
        needs += [
            need(result, each, abs(each.standard)) for each in result.sources if each.standard
        ]
    return tuple(needs)


def _largest(excess: Callable[[float], float]) -> float | None:
    """The largest factor on an uncertainty that meets the target, by search.

    Correlation and Student's t leave no closed form, and a negative correlation can make a smaller
    uncertainty the worse one, so the search comes down from the present size.
    """
    from scipy.optimize import brentq

    def meets(by: float) -> bool:
        return excess(by) <= 0

    if meets(1):
        low = next((2.0**n for n in range(60) if not meets(2.0 ** (n + 1))), None)
        if low is None:
            return None
        high = 2 * low
    else:
        steps = [n / 16 for n in range(15, 0, -1)] + [2.0**-n for n in range(5, 50, 4)]
        if not meets(0) and not any(map(meets, steps[:15])):
            return None
        low = next(filter(meets, steps), None)
        if low is None:
            return None
        high = min([step for step in steps if step > low], default=1.0)
    # Student's t makes steps, and the factor must lie on the side of one that meets the target.
    root = float(brentq(excess, low, high, xtol=1e-14 * low, rtol=1e-14, maxiter=500))
    return root if meets(root) else root * (1 - 1e-13)
