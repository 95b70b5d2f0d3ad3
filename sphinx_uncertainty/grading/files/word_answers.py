"""The answers in a filled Word handout, found by its bookmarks."""

from __future__ import annotations

import base64
import io
import json
import posixpath
import zipfile
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from xml.etree.ElementTree import Element, ParseError, fromstring

from sphinx_uncertainty.faults import UncertaintyError, data_error
from sphinx_uncertainty.grading.files.class_tables import Notify
from sphinx_uncertainty.grading.files.word_text import attribute, local, text_of
from sphinx_uncertainty.grading.typed.images import fitted_image
from sphinx_uncertainty.tables.saved.files import check_size
from sphinx_uncertainty.word_anchors import GIVENS, Anchor, field_code, read_anchor

_DOCUMENT = "word/document.xml"
_IDENTITY = ("student", "name")
_MOST_PICTURES = 6
_PROMPT_STYLES = (
    "PlaceholderText",
    "Platzhaltertext",
    "Textedelespacerserv",
    "Textodelmarcadordeposicin",
)
_DAMAGED = (
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    KeyError,
    ValueError,
    EOFError,
    RuntimeError,
)


@dataclass(frozen=True)
class Filled:
    #: With "student" and "name". A box that holds pictures is an image, and its words a `caption`.
    cells: dict[str, str]
    captions: dict[str, str]
    givens: dict[str, str]
    #: When it was last saved, in ISO 8601.
    saved: str


def is_word(data: bytes) -> bool:
    return data.startswith(b"PK") and _DOCUMENT.encode() in data


def read_word(data: bytes, name: str, fields: Sequence[str], notify: Notify) -> Filled:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(each.file_size for each in archive.infolist()), name)
            return _Reader(archive, name, notify).read(fields)
    except UncertaintyError:
        raise
    except _DAMAGED:
        raise data_error(f"{name} is a damaged Word file; have it saved again") from None


class _Reader:
    def __init__(self, archive: zipfile.ZipFile, name: str, notify: Notify) -> None:
        self.archive, self.name, self.notify = archive, name, notify
        self.root = self._part(_DOCUMENT)
        self.parents = {child: node for node in self.root.iter() for child in node}

    def _part(self, name: str) -> Element:
        if name not in self.archive.namelist():
            return Element("")
        if b"<!DOCTYPE" in (content := self.archive.read(name)):  # No Word file defines entities.
            raise ValueError
        return fromstring(content)

    def read(self, fields: Sequence[str]) -> Filled:
        givens = self._givens()
        names = {field_code(key): key for key in (*givens, *fields, *_IDENTITY)}
        order = list(self.root.iter())
        anchors = [(n, found) for n, node in enumerate(order) if (found := _anchor_of(node))]
        if not anchors:
            raise data_error(
                f"{self.name} is a Word file without a handout's blanks; have the answers typed "
                "into a handout made with --format docx, or mark it by hand"
            )
        entries: dict[str, list[str]] = {}
        captions = {}
        for n, (kind, code) in anchors:
            if (key := names.get(code)) is None or kind is Anchor.END:
                continue
            if kind is Anchor.LINE:
                texts = [self._line(order[n])]
            elif kind is Anchor.COLUMN:
                texts = [_entry(cell) for cell in self._column(order[n])]
            else:
                cells = _next_table(order, n)
                texts = [_entry(cell) for cell in cells]
                if kind is Anchor.BOX:
                    words = text_of(cells)
                    texts = [self._picture(cells, key, words) or words]
                    captions[key] = words
            entries.setdefault(key, []).extend(texts)
        cells_by_id = {
            key: next(filter(None, texts), "")
            if key in _IDENTITY
            else "; ".join(texts).rstrip("; ")
            for key, texts in entries.items()
        }
        times = (each.text for each in self._part("docProps/core.xml") if local(each) == "modified")
        return Filled(cells_by_id, captions, givens, next(times, "") or "")

    def _around(self, node: Element, tag: str) -> Element | None:
        while node in self.parents and local(node) != tag:
            node = self.parents[node]
        return node if local(node) == tag else None

    def _line(self, anchor: Element) -> str:
        """What follows in the paragraph. A bookmark may have slipped into the blank's control."""
        paragraph, node, after = self._around(anchor, "p"), anchor, list[Element]()
        while paragraph is not None and node is not paragraph:
            siblings = list(self.parents[node])
            after += siblings[siblings.index(node) + 1 :]
            node = self.parents[node]
        flat = [piece for each in after for piece in _unwrapped(each)]
        end = next((n for n, each in enumerate(flat) if _anchor_of(each)), len(flat))
        # Some type behind the printed unit, which is an equation, and leave the blank empty.
        beyond = text_of(each for each in flat[end:] if local(each) == "r")
        return " ".join((text_of(flat[:end]) or beyond).split())

    def _column(self, anchor: Element) -> list[Element]:
        head, table = self._around(anchor, "tc"), self._around(anchor, "tbl")
        if head is None or table is None:
            return []
        rows = [_children(row, "tc") for row in _children(table, "tr")]
        top = next(n for n, row in enumerate(rows) if head in row)
        column = rows[top].index(head)
        return [row[column] if column < len(row) else Element("") for row in rows[top + 1 :]]

    def _picture(self, cells: Sequence[Element], key: str, words: str) -> str:
        """The box's pictures as one image, or a pointer to those that can't be shown."""
        drawn = [
            n for cell in cells for n in cell.iter() if local(n) in ("drawing", "pict", "object")
        ]
        if not drawn:
            return ""
        links = {
            each.get("Id"): posixpath.normpath(posixpath.join("/word", each.get("Target", "")))[1:]
            for each in self._part("word/_rels/document.xml.rels")
        }
        ids = [
            attribute(node, "embed") or attribute(node, "id")
            for each in drawn
            for node in each.iter()
            if local(node) in ("blip", "imagedata")
        ]
        with suppress(UncertaintyError, KeyError):
            if 0 < len(paths := dict.fromkeys(links[each] for each in ids)) <= _MOST_PICTURES:
                return fitted_image([self.archive.read(path) for path in paths])
        self.notify(f"{self.name}: the chart or drawing for {key} can't be shown; open the file.")
        return f"{words}\n[{posixpath.basename(self.name)}]".strip()

    def _givens(self) -> dict[str, str]:
        pieces = {
            title: "".join(each.itertext()).strip().removeprefix("_")
            for each in self._part("docProps/custom.xml")
            if (title := each.get("name", "")).startswith(GIVENS)
        }
        with suppress(ValueError, KeyError, AttributeError, RecursionError):
            packed = "".join(pieces[f"{GIVENS}{n}"] for n in range(len(pieces)))
            givens = json.loads(base64.b64decode(packed)).items()
            return {key: text for key, text in givens if isinstance(text, str)}
        return {}


def _anchor_of(node: Element) -> tuple[Anchor, str] | None:
    return read_anchor(attribute(node, "name")) if local(node) == "bookmarkStart" else None


def _unwrapped(node: Element) -> list[Element]:
    """The node, or what it holds if it is a content control or a tracked insertion."""
    if local(node) not in ("sdt", "sdtContent", "ins"):
        return [node]
    # Word puts a prompt of its own into a blank that was emptied.
    is_empty = any(local(each) == "showingPlcHdr" for each in node.iter())
    if is_empty and any(attribute(each, "val") in _PROMPT_STYLES for each in node.iter()):
        return []
    return [piece for each in node for piece in _unwrapped(each)]


def _children(node: Element, tag: str) -> list[Element]:
    return [piece for each in node for piece in _unwrapped(each) if local(piece) == tag]


def _next_table(order: Sequence[Element], start: int) -> list[Element]:
    """Its cells; none if another blank comes first, so that a deleted box takes no other's text."""
    for node in order[start + 1 :]:
        if local(node) == "tbl":
            is_other = any(map(_anchor_of, node.iter()))
            return (
                [] if is_other else [c for r in _children(node, "tr") for c in _children(r, "tc")]
            )
        if (found := _anchor_of(node)) and found[0] in (Anchor.BOX, Anchor.GRID):
            break
    return []


def _entry(cell: Element) -> str:
    """A semicolon would move every entry below it to the next row."""
    return " ".join(text_of([cell]).split()).replace(";", ",")
