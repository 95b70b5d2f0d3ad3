"""A course's language and decimal mark, and the catalog that translates into that language."""

from __future__ import annotations

import io
import re
from dataclasses import dataclass
from functools import cache
from gettext import GNUTranslations, NullTranslations
from importlib.resources import files
from pathlib import Path

from sphinx_uncertainty.faults import option_error, quoted

_MARKS = {".": ".", "point": ".", ",": ",", "comma": ","}
# Not a clause such as 5.1.2, nor part of a name.
_POINT = re.compile(r"(?<![\w.])([0-9]+)\.(?=[0-9]+(?![0-9]|\.[0-9]))")


@dataclass(frozen=True)
class Locale:
    #: "en", or the name of a catalog.
    language: str = "en"
    comma: bool = False

    def numbers(self, text: str) -> str:
        """Generated text, with this decimal mark."""
        return _POINT.sub(r"\1,", text) if self.comma else text


ENGLISH = Locale()


def catalog_files() -> dict[str, Path]:
    folder = Path(str(files("sphinx_uncertainty.templates")), "locale")
    return {file.stem: file for file in sorted(folder.glob("*.[pm]o"))}


def read_locale(language: object, mark: object = "") -> Locale:
    """From the values of `language` and `uncertainty_decimal_mark`."""
    typed = str(mark or "").strip().lower()
    if typed and typed not in _MARKS:
        raise option_error(
            f'uncertainty_decimal_mark: {quoted(str(mark))} is no decimal mark; use "." or ","'
        )
    base, *rest = re.split(r"[-_]", re.split(r"[.@]", str(language).strip().lower())[0])
    if base == "en" or base not in catalog_files():
        return Locale("en", _MARKS.get(typed) == ",")
    return Locale(base, (_MARKS.get(typed) or _customary_mark(base, rest)) == ",")


def _customary_mark(language: str, region: list[str]) -> str:
    from babel import UnknownLocaleError
    from babel.numbers import get_decimal_symbol

    try:
        return get_decimal_symbol("_".join([language, *region]))
    except (UnknownLocaleError, ValueError):
        return get_decimal_symbol(language)


@cache
def translations(locale: Locale) -> NullTranslations:
    return NullTranslations() if locale == ENGLISH else _Catalog(locale)


class _Catalog(NullTranslations):
    """A catalog's own numbers are written with points, since a language may have either mark."""

    def __init__(self, locale: Locale) -> None:
        super().__init__()
        self.locale = locale
        if locale.language != "en":
            compiled = compiled_catalog(catalog_files()[locale.language])
            self.add_fallback(GNUTranslations(io.BytesIO(compiled)))

    def gettext(self, message: str) -> str:
        return self.locale.numbers(super().gettext(message))

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        return self.locale.numbers(super().ngettext(msgid1, msgid2, n))


def compiled_catalog(path: Path) -> bytes:
    """A browser has no Babel, and gets its catalog compiled."""
    if path.suffix == ".mo":
        return path.read_bytes()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with path.open("rb") as file:
        write_mo(compiled, read_po(file))
    return compiled.getvalue()
