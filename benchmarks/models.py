"""Made-up measurement models, no two of which have the same shape of formula."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

#: A formula multiplies and divides these. The first input of a pair is always the larger.
_SINGLES = ("{0}", "{0}", "{0}^2", "{0}^3")
_PAIRS = (
    "({0} + {1})",
    "({0} - {1})",
    "({0} + 2*{1})",
    "({0}^2 - {1}^2)",
    "sqrt({0}^2 + {1}^2)",
    "sqrt({0}*{1})",
    "ln({0}/{1})",
    "exp(-{1}/{0})",
    "(1 + {1}/{0})",
)
_ANGULAR = ("sin({0})", "cos({0})", "tan({0})")
_NAMES = {"m": "L h", "kg": "M m", "s": "T t", "N": "F W", "V": "U V", "A": "I J", "mm": "D d"}


@dataclass(frozen=True)
class Input:
    name: str
    value: str
    uncertainty: str
    unit: str

    @property
    def typed(self) -> str:
        return f"{self.value} ± {self.uncertainty} {self.unit}"


@dataclass(frozen=True)
class Model:
    formula: str
    inputs: tuple[Input, ...]


def models(count: int) -> list[Model]:
    """Each has two to five inputs. A longer list starts with the shorter one."""
    return list(islice(_distinct(random.Random(0)), count))


def _distinct(chance: random.Random) -> Iterator[Model]:
    seen = set()
    while True:
        factors = chance.choices((*_SINGLES * 3, *_PAIRS, *_ANGULAR), k=chance.randint(2, 4))
        above = chance.randint(1, len(factors))
        # Neither the names nor the order of the factors makes a new shape.
        shape = tuple(sorted(factors[:above])), tuple(sorted(factors[above:]))
        inputs = sum(2 if factor in _PAIRS else 1 for factor in factors)
        if shape not in seen and inputs <= 5:
            seen.add(shape)
            yield _model(factors, above, chance)


def _model(factors: list[str], above: int, chance: random.Random) -> Model:
    inputs: list[Input] = []
    written = []
    angles = iter(("theta", "phi", "alpha", "beta"))
    for factor, unit in zip(factors, chance.sample(list(_NAMES), len(factors)), strict=True):
        if factor in _ANGULAR:
            own = [Input(next(angles), f"{chance.uniform(20, 60):.1f}", "0.2", "deg")]
        else:
            values = (chance.uniform(6, 9), chance.uniform(2, 4))[: 1 + (factor in _PAIRS)]
            own = [
                Input(name, f"{value:.2f}", f"0.0{chance.randint(1, 4)}", unit)
                for name, value in zip(_NAMES[unit].split(), values, strict=False)
            ]
        inputs += own
        written.append(factor.format(*(each.name for each in own)))
    top, bottom = " * ".join(written[:above]), " * ".join(written[above:])
    bottom = f"({bottom})" if len(written) - above > 1 else bottom
    return Model(f"y = {top} / {bottom}" if bottom else f"y = {top}", tuple(inputs))
