"""Which test a comparison of readings takes, and what it finds."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from sphinx_uncertainty.engine.calculus.evaluation import denoise
from sphinx_uncertainty.engine.statistics.significance import (
    Sample,
    Significance,
    f_test,
    pooled_variance,
    t_test,
)
from sphinx_uncertainty.engine.uncertainty.model import Measured, Quantity, Source
from sphinx_uncertainty.engine.uncertainty.propagation import (
    Correlations,
    deviation,
    effective_dof,
    effects,
)
from sphinx_uncertainty.engine.uncertainty.sources.samples import lacks_readings, scatter_source
from sphinx_uncertainty.faults import option_error, quoted

_TESTS = {"welch": "welch", "t": "welch", "pooled": "pooled", "paired": "paired", "f": "F"}
_ALTERNATIVES = {"two-sided": None, "greater": 0, "less": 1}


@dataclass(frozen=True)
class Question:
    #: The test, as the author named it.
    test: str | None
    #: For a one-sided test, the side that is asked to be the greater: 0 or 1.
    greater: int | None
    confidence: float

    @property
    def tails(self) -> int:
        return 2 if self.greater is None else 1


def read_alternative(typed: str | None) -> int | None:
    if (word := (typed or "two-sided").strip().lower()) not in _ALTERNATIVES:
        raise option_error(f"alternative can't be {quoted(word)}; use greater, less or two-sided")
    return _ALTERNATIVES[word]


@dataclass(frozen=True)
class Tested:
    #: "welch", "pooled", "paired", "one-sample" or "F".
    kind: str
    question: Question
    #: In the unit of the first side. None for a side without readings.
    samples: Sequence[Sample | None]
    found: Significance
    #: The differences of a paired test.
    differences: Sample | None = None
    #: The standard uncertainty that the difference has from all other sources, and its dof.
    other: float = 0.0
    other_dof: float = math.inf

    @property
    def was_asked(self) -> bool:
        """The author asked for a test, and so wants nothing else."""
        return bool(self.question.test) or self.question.tails == 1


def weigh_readings(
    question: Question,
    sides: Sequence[Quantity],
    samples: Sequence[Sample | None],
    difference: float,
    sources: Sequence[Source],
    correlations: Correlations,
) -> Tested | None:
    """None where no test was asked for and none applies. `sources` are the difference's."""
    own = [source.error.id for side in sides if (source := scatter_source(side))]
    others = [source for source in sources if source.error.id not in own]
    behind = [source.error.id for side in sides for source in effects(side.gradient)]
    linked = {key for error in own for key in correlations.get(error, ()) if key in behind}
    tangled = any(behind.count(error) > 1 for error in own) or not linked <= set(own)
    present = [each for each in samples if each]
    in_pairs = len(present) == 2 and 0 < len(present[0].values) == len(present[1].values)
    typed = question.test
    if not typed and question.tails == 1:
        typed = "paired" if linked and in_pairs else "t"
    if typed:
        kind = _asked(typed, sides, samples)
        if tangled or (linked and kind in ("welch", "pooled")):
            raise option_error(
                f"the test needs independent readings, but {sides[0].name} and {sides[1].name} "
                "are correlated; write :test: paired for readings taken in pairs, or remove :test:"
            )
    elif not present or tangled or (linked and not in_pairs):
        return None
    else:
        kind = "one-sample" if len(present) == 1 else "paired" if linked else "welch"
    if kind == "F":
        return Tested(kind, question, samples, _of_variances(sides, present, question))
    order = -1 if question.greater else 1
    paired = _differences(sides[::order], *present[::order]) if kind == "paired" else None
    variances = [
        (each.deviation**2 / each.n, each.dof) for each in ([paired] if paired else present)
    ]
    if not any(variance for variance, _ in variances):
        if typed:
            what = "differences" if paired else "readings"
            raise option_error(
                f"the {what} don't scatter, so no test can weigh them; remove :test:"
            )
        return None
    if kind == "pooled":
        variance, dof = pooled_variance(present)
        variances = [(variance * sum(1 / each.n for each in present), dof)]
    other = deviation(others, correlations)
    other_dof = effective_dof(others, correlations) if other else math.inf
    variances.append((other**2, other_dof))
    found = t_test(order * difference, variances, question.confidence, question.tails)
    return Tested(kind, question, samples, found, paired, other, other_dof)


def _asked(typed: str, sides: Sequence[Quantity], samples: Sequence[Sample | None]) -> str:
    kind = _TESTS.get(typed.strip().lower())
    if kind is None:
        raise option_error(f"test can't be {quoted(typed)}; use welch, pooled, paired or F")
    if kind == "welch" and any(samples):
        return kind if all(samples) else "one-sample"
    for side, sample in zip(sides, samples, strict=True):
        if sample is None:
            raise lacks_readings(side.name, f"the {'t' if kind == 'welch' else kind} test")
        if math.isinf(sample.dof):
            raise option_error(
                f"the {kind} test needs finite degrees of freedom; remove dof=inf from {side.name}"
            )
    return kind


def _of_variances(
    sides: Sequence[Quantity], samples: Sequence[Sample], question: Question
) -> Significance:
    for side, sample in zip(sides, samples, strict=True):
        if not sample.deviation:
            raise option_error(
                f"the readings of {side.name} are all the same, so the F test would divide by "
                "zero; read them to more digits, or remove :test:"
            )
    top = numerator(samples, question)
    return f_test(samples[top], samples[1 - top], question.confidence, question.tails)


def numerator(samples: Sequence[Sample], question: Question) -> int:
    """The side whose variance stands above the line in an F test."""
    if question.greater is not None:
        return question.greater
    return int(samples[1].deviation > samples[0].deviation)


def _differences(sides: Sequence[Quantity], first: Sample, second: Sample) -> Sample:
    names = f"{sides[0].name} and {sides[1].name}"
    if not (first.values and second.values):
        raise option_error(
            f"a paired test needs each reading of {names}; list them with :readings:"
        )
    if first.n != second.n:
        raise option_error(
            f"a paired test needs the same number of readings, but {names} have {first.n} and "
            f"{second.n}; list them pair by pair, or write :test: welch"
        )
    readings = [side.readings for side in sides if isinstance(side, Measured) and side.readings]
    if len({tuple(range(each.n) if each.rows is None else each.rows) for each in readings}) > 1:
        raise option_error(
            f"{names} lack different rows, so their readings don't pair up; keep only the "
            "complete pairs, or write :test: welch"
        )
    pairs = zip(first.values, second.values, strict=True)
    paired = Sample.of([denoise(a - b, abs(a) + abs(b)) for a, b in pairs])
    size = 8 * max(map(abs, (*first.values, *second.values)))
    return Sample(paired.n, paired.mean, denoise(paired.deviation, size), paired.dof, paired.values)
