"""What a directive or a role leaves in the doctree, to be filled when the page is written.

Placeholders are standard nodes with one extra attribute. A copy that Sphinx makes before they are
filled, as it does of a heading for the table of contents, then still works in every builder.
"""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterator

from docutils import nodes

_ATTRIBUTE = "unc_placeholder"
#: The builders of web pages, which fill the steps' placeholders last.
SCREENS = ("html", "dirhtml", "singlehtml")
#: The key in `env.ref_context` of the serial of the example that is being read.
CURRENT_EXAMPLE = "unc:example"
#: The class of a practice problem's prose that stays hidden until the reader asks for it.
UNTIL_SOLVED = "unc-until-solved"
#: Text in pieces, of which each role is its serial and what was typed in it.
Outline = tuple[str | tuple[int, str], ...]


def mark(node: nodes.Element, role: str, document: str, serial: int) -> None:
    """The document is kept because `env.docname` is another's when pages are joined for LaTeX."""
    node[_ATTRIBUTE] = [role, document, str(serial)]


def is_placeholder(node: nodes.Node) -> bool:
    return isinstance(node, nodes.Element) and _ATTRIBUTE in node.attributes


def steps_serial(node: nodes.Node | None) -> int | None:
    """The serial of the directive whose steps will fill this node, if it is such a placeholder."""
    found = node.get(_ATTRIBUTE) if isinstance(node, nodes.Element) else None
    return int(found[2]) if found and found[0] == "steps" else None


def place_of(node: nodes.Element) -> tuple[str, int]:
    """The document and the serial of a placeholder. Any other node has neither."""
    _, document, serial = node.get(_ATTRIBUTE, ("", "", -1))
    return document, int(serial)


def take(node: nodes.Element) -> tuple[str, str, int]:
    role, document, serial = node.attributes.pop(_ATTRIBUTE)
    return role, document, int(serial)


def serial_of(node: nodes.Element) -> int:
    return int(node[_ATTRIBUTE][2])


def outline(node: nodes.Node) -> Outline:
    if isinstance(node, nodes.Element) and is_placeholder(node):
        return ((serial_of(node), node["unc_typed"]),)
    if any(node.findall(is_placeholder)):
        return tuple(piece for child in node.children for piece in outline(child))
    return (node.astext(),)


def ancestors(node: nodes.Node) -> Iterator[nodes.Element]:
    while node.parent is not None:
        yield (node := node.parent)


def anchor(document: str, serial: int) -> str:
    """An id that is unique across the project, as singlehtml needs."""
    return f"unc-{_spelt(document)}-{serial}"


def named_anchor(name: str) -> str:
    """A named example's id, which stays the same when the example moves."""
    return f"example-{_spelt(name)}"


def _spelt(name: str) -> str:
    """In letters, digits and hyphens, and different for different names."""
    plain = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")
    return plain if plain == name else f"{plain}-{zlib.crc32(name.encode()):x}".lstrip("-")
