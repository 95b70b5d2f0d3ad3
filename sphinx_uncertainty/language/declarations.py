"""What an author wrote in one directive, as plain immutable text with its place."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from sphinx_uncertainty.faults import UncertaintyError, did_you_mean, option_error
from sphinx_uncertainty.language.directive_table import Kind
from sphinx_uncertainty.language.words import limits

_NO = ("no", "false", "off", "0")
OPTIONS_FIRST = "put its options directly below it, with no blank line between"


@dataclass(frozen=True)
class SourceLine:
    text: str
    number: int


@dataclass(frozen=True, eq=False)
class Declaration:
    kind: Kind
    document: str
    #: Its number among the directives of its page.
    serial: int
    argument: str = ""
    options: tuple[tuple[str, str], ...] = ()
    body: tuple[SourceLine, ...] = ()
    #: The serial of the example that it stands in.
    example: int | None = None
    #: The file that it was typed in, which an include makes differ from the document's.
    file: str = ""
    line: int = 0
    #: Nothing stands between the directive before it and this one.
    continues: bool = False
    #: Where its `file` option leads.
    path: str = ""
    #: An example whose answers are hidden from students.
    is_problem: bool = False

    def option(self, name: str) -> str | None:
        for key, value in self.options:
            if key == name:
                return value
        return None

    def switch(self, name: str, otherwise: bool = False) -> bool:
        """An option that is on when it is typed, unless its value is a word for no."""
        typed = self.option(name)
        return otherwise if typed is None else typed.strip().lower() not in _NO

    @property
    def is_practice(self) -> bool:
        """A problem that readers check for themselves, and that is never graded."""
        return self.is_problem and self.switch("practice")

    def check_options(self) -> None:
        # Late, since a build in which nothing changed loads declarations, but needs no grammar.
        from sphinx_uncertainty.language.conventions import FIELDS

        known = ("convention", *FIELDS, *self.kind.spec.options)
        for name, value in self.options:
            if name not in known:
                meant = "name" if name == "label" else name  # As mystmd calls it.
                hint = did_you_mean(meant, known) or f"; it takes {', '.join(known)}"
                raise option_error(f'unc:{self.kind.value} has no option "{name}"{hint}')
            if not value.strip() and name not in self.kind.spec.flags:
                raise option_error(f'the option "{name}" is empty; give it a value or remove it')

    def check_lengths(self) -> None:
        """Raise if a line of the argument, the options or the body is past the limit."""
        texts = [value for name, value in self.options if name != "readings"]
        if not self.kind.spec.long_text:
            texts += [self.argument, *(line.text for line in self.body)]
        limits.LINE_LENGTH.check(max(map(len, texts), default=0))

    def refuse_body(self, fix: str = OPTIONS_FIRST) -> None:
        if self.body:
            message = f"unc:{self.kind.value} takes no body; {fix}"
            raise UncertaintyError(message, line=self.body[0].number)

    def statements(self) -> list[tuple[str, int]]:
        """The lines of the body that say anything, without their comments, and their numbers."""
        return [(text, each.number) for each in self.body if (text := split_comment(each.text)[0])]

    def measurands(self) -> list[Declaration]:
        """The lines of an `unc:given`, each as the measurand that it declares."""
        declared = []
        for line in self.body:
            text, label = split_comment(line.text)
            if text:
                options = (*self.options, ("label", label)) if label else self.options
                declared.append(
                    replace(
                        self,
                        kind=Kind.MEASURAND,
                        argument=text,
                        options=options,
                        body=(),
                        line=line.number,
                    )
                )
        return declared


def split_comment(line: str) -> tuple[str, str]:
    """Separate a line from its `# comment`. A # in square brackets belongs to a column's name."""
    text, *comment = re.split(r"#(?![^\[\]]*\])", line, maxsplit=1)
    return text.strip(), "".join(comment).strip()


def is_question(argument: str, options: Collection[str], has_body: bool) -> bool:
    """Whether a solution's argument is surely a question. In doubt, it is hidden as the answer."""
    asks = has_body or argument.rstrip().endswith("?")
    return "answer" in options or ("points" in options and asks)
