"""What examples, measurands and formulas come to: from a declaration's text to its outcome."""

from __future__ import annotations

from dataclasses import replace

from sphinx_uncertainty.engine.constants import measure_constant
from sphinx_uncertainty.engine.correlations import read_correlations
from sphinx_uncertainty.engine.measurands import measure, measure_readings, with_source
from sphinx_uncertainty.engine.models import derive
from sphinx_uncertainty.engine.project import Outcome, Project
from sphinx_uncertainty.engine.quantities import Heading, Measured, Quantity
from sphinx_uncertainty.engine.rearranging import rearrange
from sphinx_uncertainty.engine.scopes import AlreadyReported
from sphinx_uncertainty.faults import Fault, UncertaintyError, quoted
from sphinx_uncertainty.language.declarations import Declaration, split_comment
from sphinx_uncertainty.language.expressions import (
    Call,
    Expression,
    Name,
    Pi,
    Raised,
    call,
    names_in,
    substitute,
)
from sphinx_uncertainty.language.formulas import REDUCTIONS, Equation, read_equation, read_name
from sphinx_uncertainty.language.quantities import read_quantity
from sphinx_uncertainty.language.sources import (
    read_readings,
    read_source,
    split_qualifiers,
    split_readings,
)


def compute_example(project: Project, declaration: Declaration) -> Outcome:
    """A bad convention breaks all that the example holds; a bad name or `uses` doesn't."""
    convention = project.convention(declaration)
    if any(line.lstrip().startswith(".. ") for line in declaration.argument.split("\n")):
        raise UncertaintyError(
            "a directive has become part of this example's title; put a blank line before it"
        )
    try:
        if declaration in project.scopes.faults:
            raise project.scopes.faults[declaration]
        project.scopes.check_uses(declaration)
    except UncertaintyError as error:
        return Outcome(convention, faults=(error,))
    return Outcome(convention)


def compute_given(project: Project, declaration: Declaration) -> Outcome:
    convention = project.convention(declaration)
    if not project.scopes.parts[declaration]:
        raise UncertaintyError(
            'unc:given is empty; indent one measurand a line below it, like "t = 33.0 ± 0.1 s"'
        )
    return Outcome(convention)


def compute_qty(project: Project, declaration: Declaration) -> Outcome:
    return Outcome(read_quantity(declaration.argument, project.settings.units))


def compute_correlation(project: Project, declaration: Declaration) -> Outcome:
    return Outcome(read_correlations(project, declaration))


def compute_measurand(project: Project, declaration: Declaration) -> Outcome:
    if given := project.scopes.given_of.get(declaration):
        project.need(given)
    typed_name, equals, quantity = declaration.argument.partition("=")
    if not equals and len(typed_name.split()) != 1:
        raise UncertaintyError(
            f'{quoted(declaration.argument)} needs a name and "=", like "t = 33.0 ± 0.1 s"'
        )
    heading = project.heading(declaration, read_name(typed_name))
    measured = add_sources(
        project, declaration, _first_value(project, declaration, heading, quantity)
    )
    return Outcome(measured, {heading.name: measured})


def _first_value(
    project: Project, declaration: Declaration, heading: Heading, quantity: str
) -> Measured:
    units = project.settings.units
    readings, constant = declaration.option("readings"), declaration.option("constant")
    ways = {"a value": quantity.strip(), "readings": readings, "a constant": constant}
    if len(given := [way for way, text in ways.items() if text]) > 1:
        raise UncertaintyError(f"{heading.name} has both {given[0]} and {given[1]}; keep one")
    if not given:
        raise UncertaintyError(
            f'{heading.name} has no value; write it like "{heading.name} = 1.15 ± 0.05 gal", '
            "or add :readings:"
        )
    if constant:
        return measure_constant(heading, constant, units)
    if readings:
        text, qualifiers = split_readings(readings)
        return measure_readings(heading, read_readings(text, units), qualifiers)
    text, qualifiers = split_qualifiers(quantity)
    return measure(heading, read_quantity(text, units), qualifiers)


def add_sources(project: Project, declaration: Declaration, measured: Measured) -> Measured:
    for line in declaration.body:
        if text := split_comment(line.text)[0]:
            try:
                measured = with_source(measured, read_source(text, project.settings.units))
            except UncertaintyError as error:
                raise error.at(line.number) from None
    return measured


class Binder:
    """Replaces the names in a formula by ids, and gathers the quantities that they stand for."""

    def __init__(self, project: Project, user: Declaration, own: dict[str, str]) -> None:
        self.project, self.user = project, user
        #: The ids of the names that the formula itself defines.
        self.own = own
        self.quantities: dict[str, Quantity] = {}
        self._blocked = False

    def bind(self, *trees: Expression) -> list[Expression]:
        bound = [substitute(tree, self._swap) for tree in trees]
        if self._blocked:  # Raised last, so that a misspelt name is reported all the same.
            raise AlreadyReported
        return bound

    def _undeclared(self, node: Expression, *names: str) -> bool:
        return (
            isinstance(node, Name)
            and node.name in names
            and node.name not in self.own
            and self.project.find(node.name, self.user) is None
        )

    def _swap(self, node: Expression) -> Expression | None:
        if self._undeclared(node, "pi", "π"):
            return Pi()
        if isinstance(node, Raised) and self._undeclared(node.base, "e"):
            return call("exp", substitute(node.exponent, self._swap))
        if isinstance(node, Call) and node.function in REDUCTIONS:
            raise UncertaintyError(f"{node.function} takes the name of a column", Fault.NAME)
        if not isinstance(node, Name):
            return None
        if node.name in self.own:
            return Name(self.own[node.name])
        try:
            quantity = self.project.quantity(node.name, self.user)
        except AlreadyReported:
            self._blocked = True
            return node
        self.quantities[quantity.id] = quantity
        return Name(quantity.id)


def compute_formula(project: Project, declaration: Declaration) -> Outcome:
    if declaration.body:
        raise UncertaintyError(
            "unc:formula takes no body; put its options directly below it, with no blank line "
            "between, and unindent any prose",
            line=declaration.body[0].number,
        )
    typed = read_equation(declaration.argument, project.settings.units)
    unknown = declaration.option("solve-for")
    if unknown is None:
        if not isinstance(typed.left, Name):
            raise UncertaintyError(
                f"the left side of {quoted(declaration.argument)} isn't a single name; "
                "add :solve-for: with the name of the unknown"
            )
        heading = project.heading(declaration, typed.left.name)
        binder = Binder(project, declaration, {})
        result = derive(heading, binder.bind(typed.right)[0], binder.quantities)
    else:
        heading = project.heading(declaration, read_name(unknown))
        if heading.name not in names_in(typed.left) + names_in(typed.right):
            raise UncertaintyError(
                f"solve-for names {heading.name}, which isn't in {quoted(declaration.argument)}; "
                "name the equation's unknown",
                Fault.NAME,
            )
        binder = Binder(project, declaration, {heading.name: heading.id})
        equation = Equation(*binder.bind(typed.left, typed.right))
        if equation.left == Name(heading.id) and heading.id not in names_in(equation.right):
            result = derive(heading, equation.right, binder.quantities)
        else:
            tree, roots = rearrange(equation, heading.id, heading.name, binder.quantities)
            result = derive(heading, tree, binder.quantities)
            result = replace(result, equation=equation, roots=roots, mentioned=binder.quantities)
    return Outcome(result, {heading.name: result}, result.model.plan.doubts)
