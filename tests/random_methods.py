"""Seeded problems with several sources a measurand, correlation and finite degrees of freedom.

Each is built twice: as a page, and as uncertain numbers of the GUM Tree Calculator.
"""

import math
import random
from dataclasses import dataclass, field
from itertools import combinations

import GTC
from scipy.stats import norm, t

FORMS = ("coefficient", "sources", "covariance", "readings", "none")
_FORMULAS = (
    "{0}*{1}/{2}",
    "{0} + 2*{1} - {2}/4",
    "sqrt({0}*{1}) + {2}",
    "{0}*exp({1}/{2}/4)",
    "{0}**2/({1} + {2})",
    "{0}*cos({1}/{2}/9)",
)


@dataclass
class Problem:
    parts: list = field(default_factory=list)
    inputs: dict = field(default_factory=dict)
    results: dict = field(default_factory=dict)

    def add(self, directive, argument, options=(), body=()):
        lines = [f".. unc:{directive}:: {argument}", *(f"   {each}" for each in options), ""]
        self.parts.append("\n".join([*lines, *(f"   {each}" for each in body), ""]))

    @property
    def source(self):
        return "\n".join(self.parts)


def _source(chance, value):
    """A source as typed, its standard uncertainty under `gum`, and its degrees of freedom."""
    a, dof = chance.randint(11, 95) / 1000, chance.randint(3, 30)
    return chance.choice(
        [
            (f"± {a} V", a, math.inf),
            (f"± {a * 1000:.0f} mV; k=2", a / 2, math.inf),
            (f"± {a} V; standard; dof={dof}; random", a, dof),
            (f"± {a} V; 99 %", a / norm.ppf(0.995), math.inf),
            (f"± {a} V; 90 %; dof={dof}", a / t.ppf(0.95, dof), dof),
            (f"± {a} V; rectangular; reliability=25 %", a / 3**0.5, 8),
            (f"± {a} V; triangular", a / 6**0.5, math.inf),
            (f"± {a} V; arcsine; random", a / 2**0.5, math.inf),
            (f"s = {a} V; n={dof}", a / dof**0.5, dof - 1),
            (f"s = {a} V; dof={dof}; systematic", a, dof),
            ("resolution = 0.1 V", 0.1 / 12**0.5, math.inf),
            ("± 0.5 % of 20 V", 0.1, math.inf),
            ("± (0.8 % rdg + 2 digits)", 0.008 * value + 0.02, math.inf),
        ]
    )


def _extra_sources(chance, value, count):
    drawn = [_source(chance, value) for _ in range(count)]
    lines = [f"part{n}: {typed}" for n, (typed, _, _) in enumerate(drawn)]
    return lines, sum(GTC.ureal(0, u, dof) for _, u, dof in drawn)


def _read_together(problem, chance, names):
    n = chance.randint(4, 8)
    drift = [chance.gauss(0, 0.05) for _ in range(n)]
    centres = [(chance.uniform(2, 9), chance.uniform(-1, 1)) for _ in names]
    rows = [[round(c + k * d + chance.gauss(0, 0.04), 2) for d in drift] for c, k in centres]
    for name, row, mean in zip(names, rows, GTC.type_a.multi_estimate_real(rows), strict=True):
        lines, errors = _extra_sources(chance, mean.x, chance.randint(0, 2))
        typed = " ".join(f"{each:.2f}" for each in row)
        problem.add("measurand", name, [f":readings: {typed} V"], lines)
        problem.inputs[name] = mean + errors
    problem.add("correlation", f"{', '.join(names)} = readings")


def _declared(problem, chance, names, form):
    dof = chance.choice([math.inf, chance.randint(3, 20)])
    sizes = [chance.randint(11, 95) / 1000 for _ in names]
    errors = dict(zip(names, GTC.multiple_ureal([0] * len(names), sizes, dof), strict=True))
    for name, error in errors.items():
        value = chance.randint(200, 900) / 100
        lines, others = _extra_sources(chance, value, chance.randint(1, 2) * (form == "sources"))
        bias = f"bias: ± {error.u} V; standard; dof={dof}"
        problem.add("measurand", f"{name} = {value:.2f} V", body=[bias, *lines])
        problem.inputs[name] = value + error + others
    # Coefficients within these bounds always make a possible matrix.
    least, most = (-95, 95) if len(names) == 2 else (-100 // len(names), 90)
    r = (chance.randint(least, most) or 50) / 100
    for a, b in combinations(names, 2):
        GTC.set_correlation(r, errors[a], errors[b])
        if form == "covariance":
            size = 1000 * r * errors[a].u * errors[b].u
            problem.add("correlation", f"{a}, {b} = {size:.8g} V*mV; covariance")
    if form != "covariance":
        members = ", ".join(name + "[bias]" * (form == "sources") for name in names)
        problem.add("correlation", f"{members} = {r}")


def random_problem(seed, options=()):
    """The results are y, and z, which uses y. `options` go on both formulas."""
    chance, problem = random.Random(seed), Problem()
    names, form = list("abgmp")[: chance.randint(3, 5)], FORMS[seed % len(FORMS)]
    tied = [] if form == "none" else names[: chance.randint(2, len(names))]
    if form == "readings":
        _read_together(problem, chance, tied)
    elif tied:
        _declared(problem, chance, tied, form)
    for name in names[len(tied) :]:
        value = chance.randint(200, 900) / 100
        lines, errors = _extra_sources(chance, value, chance.randint(1, 3))
        problem.add("measurand", f"{name} = {value:.2f} V", body=lines)
        problem.inputs[name] = value + errors
    functions = {"sqrt": GTC.sqrt, "exp": GTC.exp, "cos": GTC.cos}
    for name, operands in (("y", names[:3]), ("z", ["y", *names[-2:]])):
        shapes = _FORMULAS if name == "y" else _FORMULAS[:2]
        formula = chance.choice(shapes).format(*chance.sample(operands, 3))
        problem.add("formula", f"{name} = {formula}", [":unit: V", *options])
        problem.results[name] = eval(formula, functions | problem.inputs | problem.results)
    return problem
