"""`solve`: one formula worked without Sphinx, for a script, a notebook or the terminal."""

from __future__ import annotations

import logging
import math
import operator
import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, reduce
from typing import Any

from sphinx_uncertainty.engine.project.scopes import declared_names
from sphinx_uncertainty.faults import UncertaintyError
from sphinx_uncertainty.hosts.notebooks.display import steps_for_display
from sphinx_uncertainty.hosts.notebooks.inputs import Given, Inputs
from sphinx_uncertainty.hosts.notebooks.numbers import Error, Number, is_a
from sphinx_uncertainty.hosts.notebooks.pint_units import as_quantity
from sphinx_uncertainty.hosts.pages import HostedPage, Setup, Written
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.settings import read_settings
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.solution.base.blocks import Step
from sphinx_uncertainty.solution.base.worked_page import Audience
from sphinx_uncertainty.solution.export.latex_markdown import as_latex, as_markdown
from sphinx_uncertainty.solution.export.plain_text import as_text
from sphinx_uncertainty.solution.wording.templates import Wording

_PAGE = "solve"
_PERCENTAGES = "percentages alone"
_logger = logging.getLogger("sphinx_uncertainty")


class UncertaintyWarning(UserWarning):
    """A result was computed, but something in its input is doubtful."""


@dataclass(frozen=True)
class Solution:
    """A worked result. Its numbers are at full precision, in `unit`."""

    name: str
    value: float
    unit: str
    standard: float
    #: `math.inf` where `results.json` has null.
    dof: float
    k: float
    expanded: float
    maximum: float
    #: `expanded` over the size of `value`; None if that is zero.
    relative: float | None
    #: The rounded result, such as "2.09 ± 0.091 gal/min".
    text: str
    #: The derivative by each uncertain input, per that input's unit.
    sensitivities: Mapping[str, float]
    #: Each uncertain input's part of the variance.
    shares: Mapping[str, float]
    warnings: tuple[str, ...]
    _record: Mapping[str, Any] = field(repr=False)
    _steps: tuple[Step, ...] = field(repr=False)
    #: The doubts that fail nothing, such as a form with two readings.
    notes: tuple[str, ...] = ()
    #: None for a result by rows, and for a percentage alone.
    _number: Number | None = field(default=None, repr=False, compare=False)
    _quantity_class: Any = field(default=None, repr=False, compare=False)
    #: What it was worked by, if that is not the standard uncertainty that a later `solve` takes.
    _worked_by: str = field(default="", repr=False, compare=False)

    def __getstate__(self) -> dict[str, Any]:
        """Pint makes a class for each registry, which can't be pickled."""
        return vars(self) | {"_quantity_class": None}

    def __str__(self) -> str:
        return "\n".join(f"{self.name} = {line}" for line in self.text.split("\n"))

    def __float__(self) -> float:
        return self._single().value

    def __format__(self, spec: str) -> str:
        """A number's format, such as ".2f", is applied to the value and to the ± alike."""
        if re.fullmatch(r"(.?[<>^])?\d*s?", spec):
            return format(str(self), spec)
        size = self._record.get("reported", self.expanded)
        text = f"{float(self):{spec}} ± {size:{spec}}" if size else f"{float(self):{spec}}"
        return f"{text} {self.unit}".rstrip()

    def _single(self) -> Number:
        if self._worked_by == _PERCENTAGES:
            raise TypeError(f"{self.name} has no value, only a percentage; use .relative")
        if self._number is None:
            raise TypeError(f"{self.name} has a result for each row; use .value and .standard")
        return self._number

    def _as_given(self, name: str) -> Given:
        if self._worked_by:
            raise UncertaintyError(
                f"{name} is a Solution worked by {self._worked_by}, which don't carry into another "
                "call; give the measurements that it was worked from, and put that step in the "
                "formula"
            )
        if self._number is None:
            raise UncertaintyError(
                f"{name} is a Solution with a result for each row, whose rows may share errors; "
                "give the columns that it was worked from, and put that step in the formula"
            )
        return Given((self._number,), self.unit)

    def to_ufloat(self) -> Any:
        """The value and its standard uncertainty in `unit`, for the library uncertainties."""
        return self._single().as_ufloat()

    def to_pint(self, registry: Any = None, *, uncertain: bool = False) -> Any:
        """The value as a Pint quantity. With `uncertain`, its magnitude is a ufloat."""
        import pint

        make = registry.Quantity if registry else self._quantity_class or pint.Quantity
        magnitude = self.to_ufloat() if uncertain else self.value
        return as_quantity(magnitude, UnitSystem().read(self.unit), make)

    def to_text(self) -> str:
        """The whole working, as Unicode text."""
        return as_text(self._steps)

    def to_latex(self) -> str:
        """The whole working, as a LaTeX fragment that needs only amsmath."""
        return as_latex(self._steps)

    def to_markdown(self) -> str:
        """The whole working, as Markdown with dollar math."""
        return as_markdown(self._steps)

    def to_dict(self) -> dict[str, Any]:
        """The result as `results.json` holds it."""
        return dict(self._record)

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    def _repr_html_(self) -> str:
        return steps_for_display(self._steps)

    def _repr_latex_(self) -> str:
        return self.to_latex()


@cache
def _wording() -> Wording:
    return Wording()


def solve(
    formula: str,
    given: str | Iterable[str] | Mapping[str, Any],
    *,
    unit: str | None = None,
    convention: str = "engineering",
    solve_for: str | None = None,
    options: Mapping[str, object] | None = None,
    ambiguity: str = "note",
) -> Solution:
    """Work one formula, such as "Vdot = V / t".

    `given` maps names to quantities, as in {"V": "1.15 ± 0.05 gal"}, or holds lines as
    `unc:given` does. A mapping's values may also be numbers, ufloats, GTC's numbers, Pint
    quantities, earlier solutions, or columns of numbers.
    `options` are a convention's fields, as in {"rounding": 1}.
    Bad input raises `UncertaintyError`, and doubtful input issues an `UncertaintyWarning`.
    A note is logged by the logger "sphinx_uncertainty". With `ambiguity="warn"`, ambiguous input
    is a warning and not a note.
    """
    inputs = Inputs()
    if isinstance(given, Mapping):
        for name, thing in given.items():
            inputs.add(name, thing._as_given(name) if isinstance(thing, Solution) else thing)
    else:
        inputs.lines += given.splitlines() if isinstance(given, str) else _texts(given)
    shared = tuple((key.replace("_", "-"), str(value)) for key, value in (options or {}).items())
    own = tuple((key, value) for key, value in (("unit", unit), ("solve-for", solve_for)) if value)
    last = Written("formula", formula, 0, own)
    setup = Setup(read_settings(convention, {}, (), ambiguity=ambiguity), _wording(), Audience())

    def work(directives: list[Written]) -> HostedPage:
        example = Written("example", "", 0, shared, inner=[*directives, last])
        return HostedPage([example], setup, _PAGE)

    page = work(exact := inputs.directives())
    faults = page.worked.warnings
    if error := next((placed for placed in faults if not placed.is_doubt), None):
        raise UncertaintyError(error.message, error.fault)
    doubts, notes = ([each.message for each in found] for found in (faults, page.worked.notes))
    (doubts if ambiguity == "warn" else notes).extend(inputs.ambiguities)
    for message in notes:
        _logger.warning("Note: %s", message)
    for message in doubts:
        warnings.warn(message, UncertaintyWarning, stacklevel=2)
    (name,) = declared_names(page.declared[last])
    record, shown = _record_of(page, name), page
    # The working has fewer digits than a computed input, provided that it comes to the same text.
    short = inputs.directives(shortened=True)
    if [each.body for each in short] != [each.body for each in exact]:
        shorter = work(short)
        if not shorter.warnings and _figure(_record_of(shorter, name), "text") == _figure(
            record, "text"
        ):
            shown = shorter
    copied = ("value", "standard", "k", "expanded", "maximum", "relative", "text")
    first = record["rows"][0] if "rows" in record else record
    worked_by = _worked_by(first, page.project.convention(page.declared[last]))
    has_number = "rows" not in record and worked_by != _PERCENTAGES
    return Solution(
        name=name,
        unit=record["unit"],
        **{key: _figure(record, key) for key in copied},
        dof=_figure(record, "dof", missing=math.inf),
        sensitivities={
            key: _figure(record, "inputs", key, "sensitivity") for key in first["inputs"]
        },
        shares={key: _figure(record, "inputs", key, "share") for key in first["inputs"]},
        warnings=tuple(doubts),
        _record=record,
        _steps=tuple(step for steps in shown.worked.steps.values() for step in steps),
        notes=tuple(notes),
        _number=_number_of(record, inputs) if has_number else None,
        _quantity_class=inputs.quantity_class,
        _worked_by=worked_by,
    )


def _worked_by(record: Mapping[str, Any], convention: Convention) -> str:
    if record["value"] is None:
        return _PERCENTAGES
    if convention.rounding == "sig-figs":
        return "significant figures"
    return "limits" if convention.limits and record["inputs"] else ""


def _texts(lines: Iterable[object]) -> list[str]:
    # A pandas table would give the names of its columns.
    is_listed = isinstance(lines, Iterable) and not is_a(lines, "pandas", "DataFrame")
    texts = list(lines) if is_listed else [lines]
    for each in texts:
        if not isinstance(each, str):
            raise UncertaintyError(
                f'given holds a {type(each).__name__} with no name; write it like {{"x": x}}'
            )
    return [str(each) for each in texts]


def _record_of(page: HostedPage, name: str) -> dict[str, Any]:
    record = page.worked.records["quantities"][f"{_PAGE}.{name}"]
    return {key: each for key, each in record.items() if key not in ("document", "line")}


def _figure(record: Mapping[str, Any], *path: str, missing: float | None = None) -> Any:
    """For a result by rows, an array in which a row that has no result is NaN."""
    if "rows" not in record:
        found = reduce(operator.getitem, path, record)
        return missing if found is None else found
    import numpy

    rows = {row["row"]: _figure(row, *path, missing=missing) for row in record["rows"]}
    if path == ("text",):
        return "\n".join(rows.values())
    return numpy.array([rows.get(row) for row in range(1, max(rows) + 1)], dtype=float)


def _number_of(record: Mapping[str, Any], inputs: Inputs) -> Number:
    """The result in terms of its inputs' errors, so that a later `solve` sees what it shares."""
    parts: list[tuple[Error, float]] = []
    for name, each in record["inputs"].items():
        if (given := inputs.objects.get(name)) and not given.is_column:
            parts += [(e, size * each["sensitivity"]) for e, size in given.numbers[0].parts]
    # What was typed, or came from a column, can be shared only by way of this result.
    rest = record["standard"] ** 2 - Number(0.0, tuple(parts)).standard ** 2
    if rest > 1e-13 * record["standard"] ** 2:
        parts.append((Error(math.sqrt(rest)), 1.0))
    return Number(record["value"], tuple(parts), record["dof"] or math.inf)
