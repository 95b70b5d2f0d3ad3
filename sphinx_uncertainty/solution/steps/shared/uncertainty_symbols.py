"""The confidence level at which a working is written, and the symbols that go with it."""

from __future__ import annotations

import math
from dataclasses import dataclass

from sphinx_uncertainty.engine.uncertainty.by_hand.worst_case import source_limit
from sphinx_uncertainty.engine.uncertainty.model import Measured, Source
from sphinx_uncertainty.language.conventions import Convention
from sphinx_uncertainty.language.quantities.uncertainty_terms import Basis
from sphinx_uncertainty.language.units.model import Unit
from sphinx_uncertainty.language.words.numerals import Numeral
from sphinx_uncertainty.language.words.symbols import indexed
from sphinx_uncertainty.solution.equations.amounts import Amount, Symbol, exact, typed
from sphinx_uncertainty.solution.equations.notation import fill


@dataclass(frozen=True)
class UncertaintySymbols:
    """A course that types and reports at 95 % works at 95 % throughout; any other, at k = 1."""

    convention: Convention
    #: The working is a measurand's, whose uncertainty a later formula takes as an input's.
    of_measurand: bool = False

    @property
    def k(self) -> float:
        bare = self.convention.plus_minus
        return bare if self.convention.coverage.k == bare else 1.0

    @property
    def expands(self) -> bool:
        """The working ends by multiplying by a coverage factor."""
        return self.convention.coverage.k != self.k

    def of_input(self, symbol: str, number: int | None = None) -> Symbol:
        symbols = self.convention.symbols
        return Symbol(fill(symbols.standard if self.k == 1 else symbols.expanded, symbol, number))

    def of_part(self, measured: Measured, source: Source) -> Symbol:
        """One of a measurand's several sources: u_{N,1}, u_1(N), or S_{B,N}."""
        symbols, alike = self.convention.symbols, measured.sources
        pattern = symbols.standard if self.k == 1 else symbols.expanded
        if self.splits:
            pattern = symbols.random if source.error.random else symbols.systematic
            alike = tuple(each for each in alike if each.error.random == source.error.random)
        if len(alike) == 1:
            return Symbol(fill(pattern, measured.symbol))
        number = alike.index(source) + 1
        if pattern.endswith("(@)") and "_" not in pattern:
            return Symbol(fill(f"{pattern[:-3]}_{{{number}}}(@)", measured.symbol))
        inside = pattern.endswith("@}")
        symbol = f"{measured.symbol},{number}" if inside else indexed(measured.symbol, str(number))
        return Symbol(fill(pattern, symbol, number))

    @property
    def splits(self) -> bool:
        """Systematic and random errors are combined apart, and joined only at the end."""
        return self.convention.sources == "systematic-random" and not self.convention.limits

    def of_kind(self, symbol: str, random: bool) -> Symbol:
        symbols = self.convention.symbols
        return Symbol(fill(symbols.random if random else symbols.systematic, symbol))

    def of_result(self, symbol: str) -> Symbol:
        if self.of_measurand:
            return self.of_input(symbol)
        symbols = self.convention.symbols
        return Symbol(fill(symbols.combined if self.k == 1 else symbols.expanded, symbol))

    def expanded(self, symbol: str) -> Symbol:
        if not self.expands:
            return self.of_result(symbol)
        return Symbol(fill(self.convention.symbols.expanded, symbol))

    def maximum(self, symbol: str) -> Symbol:
        return Symbol(fill(self.convention.symbols.maximum, symbol))

    def reported(self, symbol: str) -> Symbol:
        return self.maximum(symbol) if self.convention.combine == "max" else self.expanded(symbol)

    def of_source(self, source: Source, measured: Measured) -> Amount:
        """One source's uncertainty, with its typed digits if it was typed at this level."""
        reduction = source.reduction
        if self.convention.limits:
            number, size = as_stated(source, measured.unit), source_limit(source, measured)
            as_typed = number and math.isclose(float(number), size)
            return (
                typed(number, measured.unit)
                if number and as_typed
                else exact(size, measured.unit, 2)
            )
        if (
            reduction
            and reduction.divisor == self.k
            and (number := as_stated(source, measured.unit))
        ):
            return typed(number, measured.unit)
        return exact(abs(source.standard) * self.k, measured.unit)

    def of_measured(self, measured: Measured, standard: float) -> Amount:
        if len(measured.sources) == 1:
            return self.of_source(measured.sources[0], measured)
        return exact(standard * self.k, measured.unit)


def as_stated(source: Source, unit: Unit) -> Numeral | None:
    """The typed number, if the source's size is just that number in this unit."""
    reduction = source.reduction
    if reduction is None or reduction.typed is None or len(reduction.typed.terms) != 1:
        return None
    term = reduction.typed.terms[0]
    stated = term.basis is Basis.ABSOLUTE and float(term.number) == reduction.amount
    return term.number if stated else None
