"""Reading a formula. The text is matched against this grammar, and is never executed.

equation = sum "=" sum
sum      = product {("+" | "-") product}
product  = signed {("*" | "×" | "·" | "/" | "÷") signed}
signed   = ("+" | "-") signed | "√" signed | power
power    = atom [("^" | "**") signed | SUPERSCRIPT]
atom     = NUMBER ["°" | "%" | "[" unit "]"] | NAME | FUNCTION "(" sum {"," sum} ")"
         | "(" sum ")"
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from sphinx_uncertainty.faults import UncertaintyError, did_you_mean, quoted
from sphinx_uncertainty.language.formulas import functions
from sphinx_uncertainty.language.formulas.expressions import (
    Call,
    Expression,
    Literal,
    Name,
    Negation,
    Number,
    Quotient,
    Raised,
    add,
    call,
    integer,
    multiply,
)
from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.language.words.degrees_minutes import in_decimal_degrees
from sphinx_uncertainty.language.words.names import NAME
from sphinx_uncertainty.language.words.numerals import (
    FROM_SUPERSCRIPT,
    SUPERSCRIPTS,
    Numeral,
    normalise,
    read_numeral,
)

CIRCULAR = ("sin", "cos", "tan", "sec", "csc", "cot")
HYPERBOLIC = tuple(f"{name}h" for name in CIRCULAR)

#: Each spelling of a function, with the name that the engine knows it by.
FUNCTIONS = {
    **{name: name for name in (*functions.FUNCTIONS, *functions.TABLE_FUNCTIONS)},
    **{f"arc{name}": f"a{name}" for name in CIRCULAR + HYPERBOLIC},
    **{f"ar{name}": f"a{name}" for name in HYPERBOLIC},
    "log": "ln",
    "arctan2": "atan2",
}

_TOKEN = re.compile(
    r" ?(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME})|(?P<raised>[{SUPERSCRIPTS}]+)|(?P<unit>\[[^\]]*\]|°[CF]?|%)"
    r"|(?P<sign>\*\*|[-+*/^()×·÷√,=])|(?P<other>.))"
)
_NOT_UNITS = {*FUNCTIONS, "pi", "π"} - {*functions.TABLE_FUNCTIONS}
_OTHER_FUNCTIONS = {"cbrt": "x^(1/3)", "pow": "x^y", "lg": "log10(x)", "sqr": "sqrt(x) or x^2"}
_OTHER_FUNCTIONS |= dict.fromkeys(["radians", "degrees"], "the angle alone, as it is converted")
_OTHER_FUNCTIONS |= dict.fromkeys(["avg", "average", "AVERAGE"], "mean(x)")
_OTHER_FUNCTIONS |= dict.fromkeys(["stdev", "STDEV", "stddev", "sd"], "std(x)")
_OTHER_FUNCTIONS |= dict.fromkeys(["trapz", "trapezoid", "integrate"], "integral(y, x)")
_OTHER_FUNCTIONS |= dict.fromkeys(["diff", "gradient"], "derivative(y, x)")
_OTHER_FUNCTIONS |= {"interp": "interpolate(x_0, x, y)", "len": "count(x)"}
_ADVICE = {
    "|": "write abs(x)",
    "±": "declare the uncertain number as a measurand, and use its name here",
    "\\": "write plain text such as a/b and sqrt(x), not TeX",
    "{": "group with round brackets",
    "[": "close the unit's square bracket",
    "#": "give the formula a label with the :label: option",
    ".": "write sqrt(x), not np.sqrt(x); for the names of another example, add :uses:",
}


@dataclass(frozen=True)
class Equation:
    left: Expression
    right: Expression


@lru_cache(maxsize=1024)
def read_equation(text: str, units: UnitSystem) -> Equation:
    parser = _Parser(text, units)
    left = parser.sum()
    if not parser.take("="):
        if parser.kind == "end":
            raise UncertaintyError(f'{quoted(text)} needs a name and "=", as in "A = L*W"')
        raise parser.unexpected()
    return Equation(left, parser.finish(parser.sum()))


def read_expression(text: str, units: UnitSystem) -> Expression:
    parser = _Parser(text, units)
    return parser.finish(parser.sum())


class _Parser:
    def __init__(self, text: str, units: UnitSystem) -> None:
        limits.FORMULA_LENGTH.check(len(text))
        self.text = unicodedata.normalize("NFC", normalise(text))
        if (decimal := in_decimal_degrees(self.text)) != self.text:
            raise self.error("an angle has minutes", f"write {quoted(decimal)}")
        self.units = units
        self.tokens = [
            (str(match.lastgroup), match[str(match.lastgroup)])
            for match in _TOKEN.finditer(self.text)
        ] + [("end", "")]
        self.position = self.depth = 0

    @property
    def kind(self) -> str:
        return self.tokens[self.position][0]

    @property
    def token(self) -> str:
        return self.tokens[self.position][1]

    def advance(self) -> str:
        self.position += 1
        return self.tokens[self.position - 1][1]

    def take(self, *signs: str) -> str | None:
        return self.advance() if self.kind == "sign" and self.token in signs else None

    def error(self, cause: str, fix: str) -> UncertaintyError:
        return UncertaintyError(f"{cause} in {quoted(self.text)}; {fix}")

    def unexpected(self) -> UncertaintyError:
        token = self.token
        before_kind, before = self.tokens[self.position - 1]
        if self.kind == "end":
            return self.error("something is missing at the end", "finish the formula")
        ended = before_kind in ("number", "name", "raised", "unit") or before == ")"
        if ended and (self.kind in ("number", "name") or token in ("(", "√")):
            fix = f"write {before}*{token}"
            if before in FUNCTIONS and before in _NOT_UNITS:
                fix = f"write {before}({token})"
            elif before_kind == "number" and self.kind == "name" and token not in _NOT_UNITS:
                fix += f", or {before} [{token}] if that is a unit"
            return self.error(f'no operator between "{before}" and "{token}"', fix)
        if token == "," and before_kind == "number":
            return self.error("a comma follows a number", "formulas take a decimal point")
        if self.kind == "unit":
            fix = "a unit in square brackets follows a number; group with round brackets"
            return self.error(f'"{token}" is out of place', fix)
        fix = _ADVICE.get(token, "use names, numbers, + - * / ^, brackets and functions")
        if token in ")=":
            fix = 'check the brackets, and write just one "="'
        return self.error(f'unexpected "{token}"', fix)

    def finish(self, tree: Expression) -> Expression:
        if self.kind != "end":
            raise self.unexpected()
        return tree

    def sum(self) -> Expression:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else Negation(self.product()))
        return add(*terms)

    def product(self) -> Expression:
        if self.token == "-":  # So that -a*b is one negative term, as it is in c - a*b.
            self.advance()
            self.descend()
            tree = Negation(self.product())
            self.depth -= 1
            return tree
        factors, depth = [self.signed()], self.depth
        while sign := self.take("*", "×", "·", "/", "÷"):
            if sign in "/÷":
                self.descend()
                factors = [Quotient(multiply(*factors), self.signed())]
            else:
                factors.append(self.signed())
        self.depth = depth
        return multiply(*factors)

    def descend(self) -> None:
        self.depth += 1
        limits.NESTING.check(self.depth)

    def signed(self) -> Expression:
        self.descend()
        match self.take("+", "-", "√"):
            case "+":
                tree = self.signed()
            case "-":
                tree = Negation(self.signed())
            case "√":
                tree = call("sqrt", self.signed())
            case _:
                tree = self.atom()
                if exponent := self.exponent():
                    tree = Raised(tree, exponent)
        self.depth -= 1
        return tree

    def exponent(self) -> Expression | None:
        if self.kind == "raised":
            digits = self.advance().translate(FROM_SUPERSCRIPT)
            return integer(int(read_numeral(digits).decimal))
        return self.signed() if self.take("^", "**") else None

    def atom(self) -> Expression:
        if self.kind == "number":
            return self.number(read_numeral(self.advance()))
        if self.kind == "name":
            name = self.advance()
            return self.call(name) if self.token == "(" else self.raised_call(name) or Name(name)
        if self.take("("):
            return self.close(self.sum())
        raise self.unexpected()

    def number(self, numeral: Numeral) -> Expression:
        if self.kind != "unit":
            return Number(numeral)
        unit = self.units.read(self.advance().strip("[]"))
        return Literal(numeral, unit) if unit else Number(numeral)

    def close(self, tree: Expression) -> Expression:
        if self.take(")"):
            return tree
        if self.kind == "end" or self.token == "=":
            raise self.error("a bracket is never closed", 'add the missing ")"')
        raise self.unexpected()

    def raised_call(self, name: str) -> Expression | None:
        """Read sin²(x) and sin^2(x)."""
        ahead = "".join(token for _, token in self.tokens[self.position : self.position + 4])
        match = re.match(rf"(?:\^|\*\*)?([-0-9{SUPERSCRIPTS}]+)\(", ahead)
        if name not in CIRCULAR + HYPERBOLIC or not match or ahead[0] in "-0123456789":
            return None
        exponent = match[1].translate(FROM_SUPERSCRIPT)
        if not exponent.isdigit():
            raise self.error(f"{name}^{exponent} is ambiguous", f"write a{name}(x) or 1/{name}(x)")
        while self.token != "(":
            self.advance()
        return Raised(self.call(name), Number(read_numeral(exponent)))

    def call(self, name: str) -> Expression:
        if instead := _OTHER_FUNCTIONS.get(name) or (
            name not in FUNCTIONS and len(name) > 2 and name.lower() in FUNCTIONS and name.lower()
        ):
            raise self.error(f'"{name}" is not a function', f"write {instead}")
        if name not in FUNCTIONS:
            hint = did_you_mean(name, FUNCTIONS) if len(name) > 2 else ""
            raise self.error(
                f'"{name}" is not a function', f"to multiply, write {name}*(...){hint}"
            )
        self.advance()
        arguments = [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        tree = self.close(Call(FUNCTIONS[name], tuple(arguments), is_bare_log=name == "log"))
        wanted = (
            functions.TABLE_FUNCTIONS.get(name) or functions.FUNCTIONS[FUNCTIONS[name]].arguments
        )
        if len(arguments) != len(wanted) and name not in functions.LISTING:
            fix = f"{name}({', '.join(wanted)})"
            fix += ", with decimal points" if len(arguments) > len(wanted) else ""
            if name == "log":
                fix = "ln(x), log10(x) or log2(x), with decimal points"
            raise self.error(f"{name} has the wrong number of arguments", f"write {fix}")
        return tree
