"""Computes a project's declarations on demand, each once, and keeps one fault for each cause."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Generic, TypeVar, cast

from sphinx_uncertainty.engine.project import lookup
from sphinx_uncertainty.engine.project.correlation_table import CorrelationTable
from sphinx_uncertainty.engine.project.correlations import Correlation
from sphinx_uncertainty.engine.project.scopes import Scopes, declared_names
from sphinx_uncertainty.engine.uncertainty.by_hand.percentages import needs_value
from sphinx_uncertainty.engine.uncertainty.model import Quantity, QuantityHeader
from sphinx_uncertainty.engine.uncertainty.propagation import Correlations, Uncertainty, propagate
from sphinx_uncertainty.engine.uncertainty.sources.constant_correlations import with_constants
from sphinx_uncertainty.engine.uncertainty.student_values import Replacement
from sphinx_uncertainty.faults import (
    AlreadyReported,
    Fault,
    UncertaintyError,
    internal,
    option_error,
)
from sphinx_uncertainty.language.conventions import Convention, adjust, pick
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.formulas.expressions import names_in
from sphinx_uncertainty.language.problems import check_asking
from sphinx_uncertainty.language.quantities.uncertainty_terms import UncertaintyTerm
from sphinx_uncertainty.language.settings import Settings
from sphinx_uncertainty.language.words.symbols import read_symbol, typeset_name

if TYPE_CHECKING:
    from sphinx_uncertainty.engine.columns.groups import RowChoice

Found = TypeVar("Found", covariant=True)


@dataclass(frozen=True)
class Outcome(Generic[Found]):
    """What came of one declaration. A broken one has no `result`."""

    result: Found | None = None
    #: The quantities that it declares, by name.
    quantities: Mapping[str, Quantity] = field(default_factory=dict)
    faults: tuple[UncertaintyError, ...] = ()
    #: Finds more doubts, for a page that reports them. Marking and scenarios have no use for them.
    doubts: Callable[[Project], Iterable[UncertaintyError]] | None = None

    @property
    def broken(self) -> bool:
        return self.result is None


class _Pending(Exception):
    """A declaration needs another first. Raised, not recursed into, as chains may be long."""

    def __init__(self, needed: Declaration) -> None:
        self.needed = needed


Computer = Callable[["Project", Declaration], Outcome[object]]


class Project:
    def __init__(
        self,
        scopes: Scopes,
        settings: Settings,
        computer: Computer,
        replacements: Mapping[str, Replacement] | None = None,
    ) -> None:
        self.scopes, self.settings, self._computer = scopes, settings, computer
        #: What stands in for the declared values of some measurands, by id.
        self.replacements = replacements or {}
        self._outcomes: dict[Declaration, Outcome[object]] = {}
        self._uncertainties: dict[str, Uncertainty] = {}
        self._conventions: dict[Declaration, Convention] = {}
        self._table: CorrelationTable | None = None
        #: What tables' functions have made, by id, so that each is one quantity for all formulas.
        self.summaries: dict[str, Quantity] = {}
        self.row_choices: dict[Declaration, RowChoice] = {}
        #: The declaration that is being computed, and those that each has needed.
        self._working: Declaration | None = None
        self._inputs: dict[Declaration, dict[Declaration, None]] = {}

    def outcome(self, declaration: Declaration) -> Outcome[object]:
        if declaration not in self._outcomes:
            if self._working:
                raise _Pending(declaration)
            try:
                self._work_through([declaration])
            finally:
                self._working = None
        return self._outcomes[declaration]

    def _work_through(self, stack: list[Declaration]) -> None:
        while stack:
            declaration = self._working = stack[-1]
            try:
                if declaration not in self._outcomes:
                    self._outcomes[declaration] = self._compute(declaration)
                stack.pop()
            except _Pending as pending:
                if pending.needed in stack:
                    self._break_cycle(stack[stack.index(pending.needed) :])
                else:
                    stack.append(pending.needed)

    def _compute(self, declaration: Declaration) -> Outcome[object]:
        try:
            if declaration in self.scopes.faults and declaration.kind is not Kind.EXAMPLE:
                raise self.scopes.faults[declaration]
            declaration.check_lengths()
            return self._computer(self, declaration)
        except AlreadyReported:
            return Outcome()
        except UncertaintyError as error:
            return Outcome(faults=(error.with_traceback(None),))
        except _Pending:
            raise
        except Exception as error:
            return Outcome(faults=(internal(error),))

    def _break_cycle(self, cycle: list[Declaration]) -> None:
        start = cycle.index(min(cycle, key=lambda each: (each.document, each.serial)))
        cycle = cycle[start:] + cycle[:start]
        names = [", ".join(declared_names(each)) or f"line {each.line}" for each in cycle]
        text = (
            f"{' needs '.join([*names, names[0]])}, in a circle; give one of them a measured value"
        )
        if len(cycle) == 1:
            text = (
                f"{names[0]} is defined in terms of itself; give the result a new name, "
                f"or add :solve-for: {names[0]}"
            )
        self._outcomes.update(dict.fromkeys(cycle, Outcome()))
        self._outcomes[cycle[0]] = Outcome(faults=(UncertaintyError(text, Fault.CYCLE),))

    def refuse(self, declaration: Declaration, error: UncertaintyError) -> None:
        self._outcomes[declaration] = Outcome(faults=(error,))

    def need(self, declaration: Declaration) -> Outcome[object]:
        if self._working:
            self._inputs.setdefault(self._working, {})[declaration] = None
        outcome = self.outcome(declaration)
        if outcome.broken:
            raise AlreadyReported
        return outcome

    def behind(self, declaration: Declaration) -> list[Declaration]:
        """Every declaration that one is computed from, through formulas, tables and fits."""
        self.outcome(declaration)
        found = dict(self._inputs.get(declaration, {}))
        waiting = list(found)
        while waiting:
            new = [each for each in self._inputs.get(waiting.pop(), ()) if each not in found]
            found.update(dict.fromkeys(new))
            waiting += new
        return list(found)

    def reworked(self, key: str, changed: Mapping[str, Quantity]) -> Quantity:
        """The quantity with this id, computed anew with others standing in for some of its inputs.

        Unlike `rederive`, it goes back to the tables, so that rows are chosen and fitted afresh.
        """
        if key in changed:
            return changed[key]
        other = Project(self.scopes, self.settings, self._computer, self.replacements)
        other._table = self._table
        for each, outcome in self._outcomes.items():
            new = {name: changed[q.id] for name, q in outcome.quantities.items() if q.id in changed}
            if new or not each.kind.spec.is_answer:
                other._outcomes[each] = replace(outcome, quantities={**outcome.quantities, **new})
        declaration, name = self.scopes.by_id[key]
        for each in (*other.behind(declaration), declaration):
            if (outcome := other.outcome(each)).broken and outcome.faults:
                raise UncertaintyError(
                    f"in this scenario, {outcome.faults[0]}", outcome.faults[0].fault
                )
        return other.need(declaration).quantities[name]

    def result(self, declaration: Declaration, expected: type[Found]) -> Found:
        """What a declaration came to, for a caller that knows which directive it is."""
        found = self.need(declaration).result
        assert isinstance(found, expected)
        return found

    def find(self, name: str, user: Declaration) -> Declaration | None:
        return lookup.find(self.scopes, name, user.document, user.example)

    def declaration_of(self, name: str, user: Declaration) -> Declaration:
        """As `find`, but an unknown name is a fault."""
        if (declaration := self.find(name, user)) is None:
            raise lookup.unknown(self.scopes, name, user.document, user.example)
        return declaration

    def quantity(self, name: str, user: Declaration) -> Quantity:
        """The quantity that a name means where `user` stands."""
        quantity = self.need(self.declaration_of(name, user)).quantities.get(name)
        if quantity is None:
            raise UncertaintyError(
                f"{name} is symbolic, and has no numbers to go on with; remove its :symbolic:, "
                "and give its inputs values",
                Fault.NAME,
            )
        if not quantity.has_value and user.kind not in (Kind.FORMULA, Kind.CORRELATION):
            raise needs_value(quantity, f"unc:{user.kind.value}")
        return quantity

    def named_in(
        self, terms: Iterable[UncertaintyTerm], user: Declaration, own: str
    ) -> dict[str, Quantity]:
        """The quantities that the formulas in a ± mention, but for the one whose ± it is."""
        names = [name for term in terms if term.formula for name in names_in(term.formula)]
        return {
            name: self.quantity(name, user)
            for name in names
            if name != own and (name not in ("pi", "π") or self.find(name, user))
        }

    def convention(self, declaration: Declaration, base: Convention | None = None) -> Convention:
        """The nearest named convention, with the fields set on and around the declaration.

        Given a `base`, only the declaration's own options change it.
        """
        boxes = self.scopes.enclosing(declaration)
        if boxes:
            self.need(boxes[-1])
        if base:
            return self._convention(declaration, boxes, base)
        if declaration not in self._conventions:
            self._conventions[declaration] = self._convention(declaration, boxes, None)
        return self._conventions[declaration]

    def _convention(
        self, declaration: Declaration, boxes: list[Declaration], base: Convention | None
    ) -> Convention:
        declaration.check_options()
        if "points" in declaration.kind.spec.options:
            check_asking(declaration, declared_names(declaration))
        if declaration.option("points") and not any(box.is_problem for box in boxes):
            raise option_error(
                "points count only inside an unc:problem; use one in place of unc:example"
            )
        nested = [declaration] if base else [*boxes, declaration]
        names = [name.strip() for each in nested if (name := each.option("convention"))]
        base = pick(names[-1], self.settings.conventions) if names else base
        return adjust(
            base or self.settings.convention, [option for each in nested for option in each.options]
        )

    def heading(self, declaration: Declaration, name: str) -> QuantityHeader:
        convention = self.convention(declaration)
        symbol, unit = declaration.option("symbol"), declaration.option("unit")
        return QuantityHeader(
            self.scopes.id_of(declaration, name),
            name,
            read_symbol(symbol) if symbol else typeset_name(name),
            " ".join((declaration.option("label") or "").split()),
            convention,
            None if unit is None else self.settings.units.read(unit),
        )

    def correlation_table(self) -> CorrelationTable:
        if self._table is None:
            stated = {
                each: cast("list[Correlation] | None", self.outcome(each).result)
                for each in self.scopes.of_kind(Kind.CORRELATION)
            }
            self._table = CorrelationTable(self.scopes, stated)
        return self._table

    def correlations(self, *quantities: Quantity) -> Correlations:
        """The project's correlations, provided that no faulty one bears on these quantities."""
        table = self.correlation_table()
        table.check(*quantities)
        return with_constants(table.coefficients, *quantities)

    def uncertainty(self, quantity: Quantity) -> Uncertainty:
        if quantity.id not in self._uncertainties:
            self._uncertainties[quantity.id] = propagate(quantity, self.correlations(quantity))
        return self._uncertainties[quantity.id]
