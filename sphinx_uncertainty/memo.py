"""Remembering what follows from a unit or a formula, which many lines and students share."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TypeVar, TypeVarTuple

_Arguments = TypeVarTuple("_Arguments")
_Result = TypeVar("_Result")
_MOST_KEPT = 1024


def by_identity(function: Callable[[*_Arguments], _Result]) -> Callable[[*_Arguments], _Result]:
    """Like `lru_cache`, but only the very same objects, or equal text, give the kept result.

    Equal isn't enough, since 2.0 equals 2 and Ω equals ohm, but each prints as it was typed.
    Neither the arguments nor the result may ever change.
    """
    known: dict[tuple[object, ...], tuple[_Result, object]] = {}

    @wraps(function)
    def remembered(*arguments: *_Arguments) -> _Result:
        key = tuple([each if type(each) is str else id(each) for each in arguments])
        if (found := known.get(key)) is None:
            if len(known) >= _MOST_KEPT:
                known.clear()
            found = known[key] = function(*arguments), arguments  # Kept, so that no id is reused.
        return found[0]

    return remembered
