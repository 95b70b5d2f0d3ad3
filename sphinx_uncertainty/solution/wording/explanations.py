"""Says each thing once on a page.

In a template, a line that starts with "? " is an explanation. One that starts with "?" and a key,
as "?2 " does, says what a ± is: that holds for the rest of the page, until another key follows.
"""

from __future__ import annotations

import re
import zlib
from collections.abc import Callable
from functools import lru_cache

from sphinx_uncertainty.solution.base.worked_page import Explained
from sphinx_uncertainty.solution.wording.template_output import TOKEN

_MARKED = re.compile(r"^[ \t]*\?(\S*) +(.*)\n?", re.MULTILINE)


@lru_cache(maxsize=1024)
def _words(sentence: str) -> int:
    """Two sentences that differ only in their mathematics and numbers are one."""
    return zlib.crc32(re.sub(r"[0-9]", "", TOKEN.sub("", sentence)).strip().encode())


class Explanations:
    """Those that one page has given so far."""

    def __init__(self) -> None:
        #: Gives the field `explain` of the directive that is being worded.
        self.how_often: Callable[[], str] = lambda: "always"
        #: That directive is in a problem, which is also read by itself, as in a quiz.
        self.stands_alone = False
        self._given: set[int] = set()
        self._key = ""

    def so_far(self) -> Explained:
        return tuple(sorted(self._given)), self._key

    def go_on_from(self, explained: Explained) -> None:
        self._given, self._key = set(explained[0]), explained[1]

    def sift(self, paragraph: str) -> str:
        """The paragraph without its marks, and without the marked lines that aren't wanted."""
        if "?" not in paragraph:
            return paragraph
        return _MARKED.sub(lambda line: f"{line[2]}\n" * self._is_wanted(*line.groups()), paragraph)

    def _is_wanted(self, key: str, sentence: str) -> bool:
        how_often = self.how_often()
        if key:
            before, self._key = self._key, key
            return key != before or self.stands_alone or how_often == "always"
        words = _words(sentence)
        if how_often == "never" or (how_often == "once" and words in self._given):
            return False
        self._given.add(words)
        return True
