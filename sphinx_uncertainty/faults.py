"""The error that an author sees, and the kinds of fault that it reports."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches
from enum import Enum


class Fault(Enum):
    """A warning's subtype is the member's name in lower case; the value says when it is raised."""

    SYNTAX = "A quantity, source or formula can't be read, or can be read in two ways."
    UNIT = "A unit is unknown or malformed."
    DIMENSION = "Dimensions don't match."
    NAME = "A name is unknown, ambiguous or declared twice."
    CYCLE = "Formulas depend on each other in a circle."
    DOMAIN = "A formula or its derivative has no finite value at the given values."
    SOLVE = "Equations have no root or several, or don't fix their unknowns."
    OPTION = "An option or a setting is unknown or has a bad value."
    CORRELATION = "A correlation is malformed, or several can't hold at once."
    DATA = "A data file or one of its columns can't be read, or can be read in two ways."
    FIT = "A fit has too few points, parameters that can't be told apart, or no convergence."
    EXTRAPOLATION = "An unknown lies outside the standards of its calibration."
    EXPECT = "A result no longer rounds to its stated answer."
    DERIVATIVE = "A zero derivative hides an uncertainty."
    TEMPERATURE = "A temperature may have been meant as a difference, or the reverse."
    ANGLE = "A factor of 2π or π/180 may be lost or counted twice."
    CONVERSION = "A unit conversion that the formula makes by hand would be made twice."
    AMBIGUOUS = "A form has two readings. A note, unless uncertainty_ambiguity is warn."
    ADVICE = "The input is clear, but worth a second look. Always a note."
    LEAK = "A student edition may publish an answer, a key's file or the secret."
    TEMPLATE = "A wording template can't be rendered."
    LIMIT = "The input is past one of the stated limits."
    INTERNAL = "A fault in sphinx-uncertainty itself, which is worth reporting."


class UncertaintyError(ValueError):
    """Something that the author typed is wrong or doubtful. The message says how to fix it."""

    def __init__(self, message: str, fault: Fault = Fault.SYNTAX, line: int | None = None) -> None:
        super().__init__(message, fault, line)
        self.message = message
        self.fault = fault
        #: Set when the fault lies on another line than the directive's own.
        self.line = line

    def __str__(self) -> str:
        return self.message

    def at(self, line: int) -> UncertaintyError:
        return UncertaintyError(self.message, self.fault, self.line or line)


class AlreadyReported(Exception):
    """What was asked for is broken, and its own line has the warning."""


def internal(error: Exception) -> UncertaintyError:
    """The promise is a located warning and never a traceback, even for a fault of our own."""
    return UncertaintyError(
        f"sphinx-uncertainty failed here ({type(error).__name__}: {error}); "
        "please report this, with the directive",
        Fault.INTERNAL,
    )


def option_error(message: str) -> UncertaintyError:
    return UncertaintyError(message, Fault.OPTION)


def data_error(message: str, line: int | None = None) -> UncertaintyError:
    return UncertaintyError(message, Fault.DATA, line)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A clause that offers the nearest known spelling, or nothing."""
    choices = sorted(known)
    close = [choice for choice in choices if choice.lower() == word.lower()]
    close = close or get_close_matches(word, choices, n=1)
    return f'; did you mean "{close[0]}"?' if close else ""


def quoted(text: str) -> str:
    """The author's text as a message shows it: in quotes, on one line, and not too long."""
    text = " ".join(text.split())
    return f'"{text if len(text) <= 90 else text[:87] + "..."}"'


def printable(text: str) -> str:
    """With a space for each control character, and for anything else that a file can't hold."""
    return "".join(each if each.isprintable() else " " for each in text)
