"""Which declaration a name means: in its example, then in what that uses, then on its page."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from sphinx_uncertainty.faults import Fault, UncertaintyError, did_you_mean, quoted
from sphinx_uncertainty.language.columns import parameter_names
from sphinx_uncertainty.language.declarations import Declaration, Kind
from sphinx_uncertainty.language.names import NAME, read_name
from sphinx_uncertainty.language.numerals import normalise

_Scope = tuple[str, int | None]


class AlreadyReported(Exception):
    """What was asked for is broken, and its own line has the warning."""


def declared_names(declaration: Declaration) -> list[str]:
    """The names that a declaration gives a value, found even if the rest of it is unreadable."""
    if declaration.kind is Kind.FIT:
        return [
            unicodedata.normalize("NFC", n)
            for n in parameter_names(declaration.option("parameters") or "")
        ]
    if declaration.kind not in (Kind.MEASURAND, Kind.FORMULA, Kind.COLUMN, Kind.DATA):
        return []
    typed = normalise(declaration.option("solve-for") or declaration.argument)
    match = re.match(NAME, typed)
    try:
        names = [read_name(match[0])] if match else []
    except UncertaintyError:
        return []
    return [table_key(name) for name in names] if declaration.kind is Kind.DATA else names


def table_key(name: str) -> str:
    """Tables are found as quantities are, but a table and a quantity may share a name."""
    return f"{name}[]"


def listed(text: str | None) -> list[str]:
    return (text or "").replace(",", " ").split()


class Scopes:
    """An index of a whole project's declarations. It reads no quantity and no formula."""

    def __init__(self, pages: Mapping[str, Sequence[Declaration]]) -> None:
        #: Each page's declarations, with every `unc:given` followed by its measurands.
        self.pages: dict[str, list[Declaration]] = {}
        self.examples: dict[str, Declaration] = {}
        self.by_id: dict[str, tuple[Declaration, str]] = {}
        #: Faults that only the index can see, such as a name declared twice.
        self.faults: dict[Declaration, UncertaintyError] = {}
        #: The measurands of each `unc:given`.
        self.parts: dict[Declaration, list[Declaration]] = {}
        self.given_of: dict[Declaration, Declaration] = {}
        self._kinds: dict[Kind, list[Declaration]] = {}
        self._entries: dict[tuple[Kind, str], Declaration] = {}
        self._reach: dict[str, set[str]] = {}
        self._boxes: dict[_Scope, Declaration] = {}
        self._names: dict[_Scope, dict[str, list[Declaration]]] = {}
        self._ids: dict[tuple[Declaration, str], str] = {}
        for document in sorted(pages):
            self.pages[document] = []
            for declaration in pages[document]:
                self._add(declaration)
        # Named examples have first claim on an id, and then the names outside any example.
        for scope in sorted(self._names, key=lambda s: (not self._title(s), s[1] is not None)):
            for name, (first, *_) in self._names[scope].items():
                self._claim(first, name, self._title(scope) or scope[0])

    def _add(self, declaration: Declaration) -> None:
        self.pages[declaration.document].append(declaration)
        self._kinds.setdefault(declaration.kind, []).append(declaration)
        name = (declaration.option("name") or "").strip()
        if declaration.kind is Kind.GIVEN:
            self.parts[declaration] = declaration.measurands()
            for part in self.parts[declaration]:
                self.given_of[part] = declaration
                self._add(part)
        elif declaration.kind is Kind.EXAMPLE:
            self._boxes[declaration.document, declaration.serial] = declaration
            if name and self.examples.setdefault(name, declaration) is not declaration:
                self._twice(f'the example name "{name}"', declaration, self.examples[name])
        elif name and declaration.kind is not Kind.SOLUTION:
            first = self._entries.setdefault((declaration.kind, name), declaration)
            if first is not declaration:
                self._twice(f'the name "{name}"', declaration, first)
        names = self._names.setdefault((declaration.document, declaration.example), {})
        for name in declared_names(declaration):
            names.setdefault(name, []).append(declaration)
            if names[name][0] is not declaration:
                self._twice(f'the name "{name}"', declaration, names[name][0])

    def _twice(self, what: str, second: Declaration, first: Declaration) -> None:
        page = "" if first.document == second.document else f" of {first.document}"
        self.faults[second] = UncertaintyError(
            f"{what} is already declared on line {first.line}{page}; rename one of the two",
            Fault.NAME,
        )

    def _title(self, scope: _Scope) -> str:
        box = self._boxes.get(scope)
        return "" if box is None or box in self.faults else (box.option("name") or "").strip()

    def _claim(self, declaration: Declaration, name: str, prefix: str) -> None:
        key, count = f"{prefix}.{name}", 1
        while key in self.by_id:  # Two unnamed examples on one page may both have an x.
            count += 1
            key = f"{prefix}.{count}.{name}"
        self.by_id[key] = declaration, name
        self._ids[declaration, name] = key

    def id_of(self, declaration: Declaration, name: str) -> str:
        return self._ids[declaration, name]

    def of_kind(self, kind: Kind) -> list[Declaration]:
        return self._kinds.get(kind, [])

    def entry_name(self, declaration: Declaration) -> str:
        """Its key in `results.json`: its `name`, or else its place among those of its kind."""
        if name := (declaration.option("name") or "").strip():
            return name
        alike = [each for each in self.pages[declaration.document] if each.kind is declaration.kind]
        return f"{declaration.document}.{declaration.kind.value}-{alike.index(declaration) + 1}"

    def ids_in(self, document: str, example: int | None) -> set[str]:
        names = self._names.get((document, example), {})
        return {self._ids[first, name] for name, (first, *_) in names.items()}

    def example_at(self, document: str, serial: int) -> Declaration:
        return self._boxes[document, serial]

    def pages_behind(self, document: str) -> list[str]:
        """The page, and every page whose declarations may bear on its own."""
        found = self._drawn_on(document)
        # A correlation bears on the measurands that it names, wherever they are declared.
        others = [
            self._drawn_on(page) for page in {d.document for d in self.of_kind(Kind.CORRELATION)}
        ]
        while touching := [pages for pages in others if not pages.isdisjoint(found)]:
            others = [pages for pages in others if pages not in touching]
            found = found.union(*touching)
        return sorted(found)

    def _drawn_on(self, document: str) -> set[str]:
        if document not in self._reach:
            found, waiting = set(), [document]
            while waiting:
                if (page := waiting.pop()) not in found:
                    found.add(page)
                    boxes = [each for each in self.pages[page] if each.kind is Kind.EXAMPLE]
                    waiting += [used.document for box in boxes for used in self.used_by(box)]
            self._reach[document] = found
        return self._reach[document]

    def context_of(self, document: str) -> list[object]:
        """What the rest of the project decides about a page: its ids, and its faults of naming."""
        context: list[object] = []
        for each in self.pages[document]:
            context += [self._ids.get((each, name)) for name in declared_names(each)]
            context.append(str(self.faults.get(each, "")))
            if each.kind is Kind.EXAMPLE:
                context.append([(used.document, used.serial) for used in self.used_by(each)])
                if self._misses_uses(each):
                    context.append(sorted(self.examples))
        return context

    def example_of(self, declaration: Declaration) -> Declaration | None:
        return self._boxes.get((declaration.document, declaration.example))

    def enclosing(self, declaration: Declaration) -> list[Declaration]:
        """The examples around a declaration, outermost first."""
        box = self.example_of(declaration)
        return [*self.enclosing(box), box] if box else []

    def used_by(self, example: Declaration) -> list[Declaration]:
        return [self.examples[n] for n in listed(example.option("uses")) if n in self.examples]

    def _misses_uses(self, example: Declaration) -> bool:
        return len(self.used_by(example)) < len(listed(example.option("uses")))

    def _around(self, document: str, example: int | None) -> list[Declaration]:
        box = self._boxes.get((document, example))
        return [*self.enclosing(box), box] if box else []

    def check_uses(self, example: Declaration) -> None:
        for name in listed(example.option("uses")):
            if name not in self.examples:
                hint = did_you_mean(name, self.examples) or "; give that example a :name:"
                raise UncertaintyError(
                    f'uses "{name}", but no example has that name{hint}', Fault.NAME
                )

    def _levels(self, document: str, example: int | None) -> Iterable[list[_Scope]]:
        while box := self._boxes.get((document, example)):
            yield [(document, example)]
            yield list(dict.fromkeys((used.document, used.serial) for used in self.used_by(box)))
            example = box.example
        yield [(document, None)]

    def find(self, name: str, document: str, example: int | None) -> Declaration | None:
        hidden, around = False, self._around(document, example)
        incomplete = [[(box.document, box.serial)] for box in around if self._misses_uses(box)]
        for level in self._levels(document, example):
            holders = [scope for scope in level if name in self._names.get(scope, {})]
            if len(holders) > 1:
                titles = " and ".join(f'"{self._title(scope)}"' for scope in holders)
                raise UncertaintyError(
                    f'"{name}" is declared in both {titles}; rename one of them', Fault.NAME
                )
            if holders:
                first, *others = self._names[holders[0]][name]
                if others or hidden:
                    raise AlreadyReported
                return first
            # The example that a misspelt `uses` meant may have the name, so no outer one will do.
            hidden = hidden or level in incomplete
        return None

    def unknown(self, name: str, document: str, example: int | None) -> Exception:
        """What to raise for a name that `find` doesn't know."""
        if any(map(self._misses_uses, self._around(document, example))):
            return AlreadyReported()
        visible = [
            known
            for level in self._levels(document, example)
            for scope in level
            for known in self._names.get(scope, {})
        ]
        for fit in self.of_kind(Kind.FIT):
            unlisted = (fit.document, fit.example) == (document, example) and not fit.option(
                "parameters"
            )
            if unlisted and name in re.findall(NAME, fit.argument):
                return AlreadyReported()
        if name.endswith("[]"):
            tables = [each[:-2] for each in visible if each.endswith("[]")]
            hint = did_you_mean(name[:-2], tables) or "; declare it with unc:data"
            return UncertaintyError(f"unknown table {quoted(name[:-2])}{hint}", Fault.NAME)
        hint = did_you_mean(name, [each for each in visible if not each.endswith("[]")])
        if not hint and len(name) > 1 and all(letter in visible for letter in name):
            hint = f"; to multiply, write {'*'.join(name)}"
        if not hint:
            hint = "; declare it with unc:given or unc:formula"
            for scope, names in self._names.items():
                if scope[0] == document and name in names and self._title(scope):
                    hint = (
                        f"; declare it, or give the example the option :uses: {self._title(scope)}"
                    )
        return UncertaintyError(f"unknown name {quoted(name)}{hint}", Fault.NAME)

    def refer(self, target: str, document: str, example: int | None) -> str:
        """The id that a role means: a name in its scope, an id, or a name once on its page."""
        target = normalise(target)
        if found := self.find(target, document, example):
            return self.id_of(found, target)
        prefix, _, name = target.rpartition(".")
        if target in self.by_id and (
            prefix in self.examples or f"{prefix}.2.{name}" not in self.by_id
        ):
            declaration = self.by_id[target][0]
            if len(self._names[declaration.document, declaration.example][name]) > 1:
                raise AlreadyReported
            return target
        if not prefix and any(map(self._misses_uses, self._around(document, example))):
            raise AlreadyReported
        page = prefix or document
        near = [key for key, (d, own) in self.by_id.items() if own == name and d.document == page]
        if len(near) == 1 and not prefix:
            return near[0]
        if len(near) > 1:
            if outside := self.find(name, page, None):
                return self.id_of(outside, name)
            raise UncertaintyError(
                f'"{name}" is declared in several examples on the page; give the one that you mean '
                f"a :name:, and write that name and a dot before {name}",
                Fault.NAME,
            )
        hint = did_you_mean(target, self.by_id) or "; write an example's name, a dot and a quantity"
        raise UncertaintyError(f"no quantity is called {quoted(target)}{hint}", Fault.NAME)
