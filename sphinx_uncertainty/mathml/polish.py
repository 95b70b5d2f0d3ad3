"""Adjust math-core's output where Chromium would set it worse than TeX does."""

from html import escape
from xml.etree.ElementTree import Element, SubElement, fromstring

_BRACKETS = frozenset("()[]{}|‖⟨⟩")
_TALL = frozenset({"mfrac", "msqrt", "mroot", "mtable", "munder", "munderover", "menclose"})
_LARGE_OPERATORS = frozenset("∑∏∐∫∬∭∮⋃⋂")
_RULE = "\u0332"
_ARROW = "\u20d7"
_ASCENDERS = frozenset("bdfhklβδζθλξ")


def polish(markup: str) -> str:
    """Return the ``<math>`` element, which must have no namespace, with its faults mended."""
    if not any(cue in markup for cue in ("<mfrac", "<mover", "<munder", "minsize", "<mrow><mo")):
        return markup
    root = fromstring(markup)
    for element in list(root.iter()):
        if element.tag == "mfrac":
            # The font's 1.2 px rule would snap to one pixel in some fractions and two in others.
            element.attrib.setdefault("linethickness", "1px")
        elif element.tag == "mrow":
            _keep_short_brackets_tight(element)
        elif element.tag in ("mover", "munder") and element[1].text == _RULE:
            # Stretched, this character lands beside its base or vanishes on a dense screen.
            element.set("class", "mathml-rule")
        elif element.tag == "mover":
            _lean_accent(element)
        elif element.tag in ("msup", "msub", "msubsup"):
            _size_scripted_bracket(element)
    parts: list[str] = []
    _write(root, parts)
    return "".join(parts)


def _write(element: Element, parts: list[str]) -> None:
    """ElementTree's own writer looks for namespaces and comments, and takes three times as long."""
    tag, text = element.tag, element.text
    attributes = "".join([f' {name}="{escape(value)}"' for name, value in element.items()])
    parts.append(f"<{tag}{attributes}>{escape(text, quote=False) if text else ''}")
    for child in element:
        _write(child, parts)
    parts.append(f"</{tag}>")


def _keep_short_brackets_tight(row: Element) -> None:
    r"""Chromium gives a ``\left(`` the width of its largest size, even around one letter."""
    if len(row) < 2 or not all(_is_elastic_bracket(end) for end in (row[0], row[-1])):
        return
    if not any(_is_tall(part) for part in row.iter()):
        row[0].set("stretchy", "false")
        row[-1].set("stretchy", "false")


def _is_elastic_bracket(element: Element) -> bool:
    return element.tag == "mo" and element.text in _BRACKETS and "minsize" not in element.attrib


def _is_tall(element: Element) -> bool:
    return element.tag in _TALL or element.text in _LARGE_OPERATORS or "minsize" in element.attrib


def _lean_accent(over: Element) -> None:
    """Chromium centres an accent on the box of an italic letter, left of the letter's top."""
    base, accent = over
    letter = base.text or ""
    is_italic = base.tag == "mi" and len(letter) == 1 and "mathvariant" not in base.attrib
    if accent.text == _ARROW:
        accent.set("class", "mathml-arrow")
    elif is_italic and over.get("accent") == "true":
        tall = letter.isupper() or letter in _ASCENDERS
        accent.set("class", "mathml-lean-tall" if tall else "mathml-lean")


def _size_scripted_bracket(scripted: Element) -> None:
    r"""Chromium ignores the size of the bracket in ``\Bigr]^{2}`` unless it has its own row."""
    bracket = scripted[0]
    if "minsize" in bracket.attrib:
        bracket.attrib |= {"stretchy": "true", "symmetric": "true", "lspace": "0", "rspace": "0"}
        scripted[0] = row = Element("mrow")
        row.append(bracket)
        SubElement(row, "mi")
