"""`unc:formula` with `symbolic`: the general expression for its uncertainty, with no numbers."""

from __future__ import annotations

import re
from dataclasses import dataclass

from sphinx_uncertainty.directives.page_state import PageWorker
from sphinx_uncertainty.engine.calculus.symbolic import (
    Propagated,
    combined,
    may_be_negative,
    propagate_symbols,
    uncertainty_of,
    with_constants,
)
from sphinx_uncertainty.engine.project.findings import Derivation
from sphinx_uncertainty.engine.project.project import Outcome, Project
from sphinx_uncertainty.engine.project.questions import question_of
from sphinx_uncertainty.engine.uncertainty.by_hand.worst_case import powers_in
from sphinx_uncertainty.engine.uncertainty.model import QuantityHeader
from sphinx_uncertainty.faults import Fault, UncertaintyError, did_you_mean, option_error, quoted
from sphinx_uncertainty.language.declarations import Declaration
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.formulas.expressions import (
    Call,
    Expression,
    Name,
    Quotient,
    Sum,
    call,
    multiply,
    names_in,
    size,
    substitute,
    walk,
)
from sphinx_uncertainty.language.formulas.functions import FUNCTIONS
from sphinx_uncertainty.language.formulas.grammar import CIRCULAR, read_equation
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.names import read_name
from sphinx_uncertainty.language.words.symbols import plain_symbol, read_symbol, typeset_name
from sphinx_uncertainty.solution.base.blocks import Math, Step, Text, blank
from sphinx_uncertainty.solution.base.worked_page import Report
from sphinx_uncertainty.solution.equations.amounts import Relation, Symbol, partial
from sphinx_uncertainty.solution.equations.lines import Line
from sphinx_uncertainty.solution.equations.typesetting import inline, typeset
from sphinx_uncertainty.solution.steps.questions import points_facts
from sphinx_uncertainty.solution.steps.shared.uncertainty_symbols import UncertaintySymbols
from sphinx_uncertainty.solution.wording.templates import Draft

# In em. A wider right side would overflow a phone, so it is broken into rows and gets no box.
_WIDEST_BOX = 21


@dataclass(frozen=True)
class Symbolic:
    heading: QuantityHeader
    #: The right side as typed, and with the earlier formulas that hold an input written out.
    typed: Expression
    tree: Expression
    inputs: tuple[str, ...]
    #: The TeX of each name.
    symbols: dict[str, str]
    found: Propagated

    @property
    def linear(self) -> bool:
        return self.heading.convention.combine != "rss"

    @property
    def level(self) -> UncertaintySymbols:
        return UncertaintySymbols(self.heading.convention)

    @property
    def left(self) -> Symbol:
        level = self.level
        return (level.reported if self.linear else level.of_result)(self.heading.symbol)

    @property
    def answer(self) -> Relation:
        """The relative form where that is simpler, and else the absolute one."""
        if self.found.relative is None:
            return Relation(self.left, self.shown(self.found.tidied))
        symbol = Symbol(self.heading.symbol)
        whole = call("abs", symbol) if may_be_negative(self.tree) else symbol
        return Relation(Quotient(self.left, whole), self.shown(self.found.relative))

    def shown(self, tree: Expression) -> Expression:
        leaves: dict[Expression, Expression] = {Name(k): Symbol(v) for k, v in self.symbols.items()}
        for number, name in enumerate(self.inputs, 1):
            leaves[uncertainty_of(name)] = self.level.of_input(self.symbols[name], number)
        return substitute(tree, lambda node: leaves[node] if isinstance(node, Name) else None)


def compute(project: Project, declaration: Declaration) -> Outcome[Symbolic]:
    equation = read_equation(declaration.argument, project.settings.units)
    for option in ("solve-for", "expect", "numbers-in"):
        if declaration.option(option) is not None:
            raise option_error(
                f"a symbolic formula has no numbers, which :{option}: needs; remove one of the "
                "two options, and write the formula as its result = ..."
            )
    if not isinstance(equation.left, Name):
        raise UncertaintyError(
            f"the left side of {quoted(declaration.argument)} isn't a single name; rearrange it"
        )
    heading = project.heading(declaration, equation.left.name)
    listed = re.split(r"[,\s]+", (declaration.option("symbolic") or "").strip(", "))
    inputs = tuple(dict.fromkeys(read_name(each) for each in listed if each))
    typed = with_constants(equation.right, inputs, heading.convention.log)
    tree = _written_out(project, declaration, typed, inputs)
    names = names_in(tree)
    if heading.name in names:
        raise UncertaintyError(
            f"{heading.name} is defined in terms of itself; give the result a new name", Fault.CYCLE
        )
    for name in inputs or [""]:
        if name not in names:
            found = f"names {name}, which isn't in the formula" if name else "names no input"
            hint = did_you_mean(name, names) or f"; list the uncertain ones of {', '.join(names)}"
            raise UncertaintyError(f"symbolic {found}{hint}", Fault.NAME)
    limits.SYMBOLIC_INPUTS.check(len(inputs))
    calls = [node for node in walk(tree) if isinstance(node, Call)]
    if other := next((each.function for each in calls if each.function not in FUNCTIONS), None):
        raise option_error(
            f"{other} needs numbers, which a symbolic formula doesn't have; write it out, or "
            "remove :symbolic:"
        )
    doubts = []
    if not heading.convention.log and any(each.is_bare_log for each in calls):
        message = "log is taken as ln, but may mean log10; write ln or log10, or set :log:"
        doubts.append(UncertaintyError(message, Fault.AMBIGUOUS))
    symbols = {name: _symbol(project, declaration, name) for name in (*names, *names_in(typed))}
    found_now = propagate_symbols(tree, inputs, heading.convention.combine != "rss")
    return Outcome(Symbolic(heading, typed, tree, inputs, symbols, found_now), {}, tuple(doubts))


def _symbol(project: Project, user: Declaration, name: str) -> str:
    declared = project.find(name, user)
    own = declared and declared.option("symbol")
    return read_symbol(own) if own else typeset_name(name)


def _written_out(
    project: Project, user: Declaration, tree: Expression, inputs: tuple[str, ...]
) -> Expression:
    """The tree with each earlier symbolic result that holds an input replaced by its formula."""

    def swap(node: Expression) -> Expression | None:
        if not isinstance(node, Name) or node.name in inputs:
            return None
        declared = project.find(node.name, user)
        if declared is None or declared is user or declared.kind is not Kind.FORMULA:
            return None
        earlier = project.need(declared).result
        if not isinstance(earlier, Symbolic):
            raise UncertaintyError(
                f"{node.name} is worked in numbers; list it in :symbolic: as an input, or write "
                "its formula out",
                Fault.NAME,
            )
        return earlier.tree if set(inputs) & set(names_in(earlier.tree)) else None

    written = substitute(tree, swap)
    limits.TIDYING.check(size(written))
    return written


def _follows_rules(tree: Expression, inputs: tuple[str, ...]) -> bool:
    """Each input enters once, through sums, products and fixed powers."""
    uses = [node.name for node in walk(tree) if isinstance(node, Name) and node.name in inputs]
    return len(uses) == len(inputs) and all(
        isinstance(factor, Name | Sum) and set(inputs).isdisjoint(names_in(multiply(*powers)))
        for node in walk(tree)
        for factor, powers in powers_in(node)
        if set(inputs) & set(names_in(multiply(factor, *powers)))
    )


def _formula(result: Symbolic) -> Line:
    return Line(Symbol(result.heading.symbol), [result.shown(result.typed)])


def _in_a_box(tree: Expression) -> Math:
    whole = typeset(tree)
    return Math(whole.tex.replace(r"\frac{", r"\dfrac{"), whole.text)


def show(page: PageWorker, declaration: Declaration, result: Symbolic) -> list[Step]:
    heading, found, shown = result.heading, result.found, result.shown
    symbol, steps = Symbol(heading.symbol), heading.convention.show
    sign = r"\partial" if len(names_in(result.tree)) > 1 else r"\mathrm{d}"
    slopes = {name: partial(symbol.tex, result.symbols[name], sign) for name in result.inputs}
    by_rules = "derivatives" not in steps and _follows_rules(result.tree, result.inputs)
    signless = result.linear or len(slopes) == 1
    terms = [
        multiply(call("abs", slope) if signless else slope, shown(uncertainty_of(name)))
        for name, slope in slopes.items()
    ]
    sides = [combined(terms, result.linear), shown(found.absolute)]
    left, answer = result.answer.left, result.answer.right
    sides = [side for side in (*sides, shown(found.tidied)) if side != answer]
    formula = _formula(result)
    if result.tree != result.typed:
        formula.equals(shown(result.tree))
    printed = inline(result.answer)
    page.worked.reports[heading.id] = Report(printed, inline(formula.sides[0]), printed, None)
    worked = not by_rules and bool(steps - {"given", "value", "sig-figs", "result", "plot"})
    facts = {
        "symbol": symbol,
        "label": Text(heading.label),
        "formula": formula,
        "inputs": [Symbol(result.symbols[name]) for name in result.inputs],
        "by_rules": by_rules and "rules" in steps,
        "derivatives": [Line(slopes[k], [shown(d)]) for k, d in found.derivatives.items()] * worked,
        "law": Line(result.left, sides) if worked else None,
        "linear": result.linear,
        "relative": found.relative is not None,
        "assumes": signless or found.relative is not None or found.tidied != found.absolute,
        "angles": any(
            isinstance(node, Call)
            and node.function in CIRCULAR
            and set(names_in(node)) & set(result.inputs)
            for node in walk(result.tree)
        ),
        "answer": [*map(_in_a_box, (left, answer))]
        if typeset(answer).width <= _WIDEST_BOX
        else None,
        "line": Line(left, [answer]),
    }
    return [page.wording.step(Draft("symbolic", facts))]


def ask(page: PageWorker, declaration: Declaration, result: Symbolic) -> list[Draft]:
    heading, name = result.heading, plain_symbol(result.left.tex)
    facts = {
        "symbol": Symbol(heading.symbol),
        "label": Text(heading.label),
        "equation": _formula(result),
        "left": result.left,
        "inputs": [result.shown(uncertainty_of(each)) for each in result.inputs],
        "linear": result.linear,
        "typed": Text(f"d{result.inputs[0]}"),
        "working": blank(f"{heading.id}.working", "working", name),
        "answer": blank(heading.id, "line", name),
        **points_facts(question_of(page.project.scopes, declaration)),
    }
    return [Draft("symbolic-question", facts)]


def findings(result: Symbolic) -> list[Derivation]:
    heading, text = result.heading, inline(result.answer).text
    tree, absolute = result.tree, result.found.absolute
    return [Derivation(heading.name, tree, result.inputs, absolute, heading.convention.log, text)]
