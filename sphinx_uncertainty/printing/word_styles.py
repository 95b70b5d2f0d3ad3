"""The look of a Word file. All of it is in named styles, which a teacher can change in Word."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Pt

ACCENT, TINT, FONT = "1F599A", "ECF3FB", "Cambria"


def xml(tag: str, inside: str = "", attributes: str = "") -> Any:
    return parse_xml(f"<{tag} {nsdecls('w', 'm')} {attributes}>{inside}</{tag}>")


def rules(sides: str, eighths: int, colour: str, space: int = 0) -> str:
    line = f'w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{colour}"'
    return "".join(f"<w:{side} {line}/>" for side in sides.split())


@dataclass(frozen=True)
class Look:
    #: All in points.
    before: int = 0
    after: int = 6
    size: int = 11
    indent: int = 0
    bold: bool = False
    colour: str = "auto"
    side: str = "left"
    with_next: bool = False
    frame: str = ""
    level: int | None = None


_BOX = (
    f"<w:pBdr>{rules('top left bottom right', 8, ACCENT, 5)}</w:pBdr>"
    f'<w:shd w:val="clear" w:color="auto" w:fill="{TINT}"/>'
)
_OVERLINE = f"<w:pBdr>{rules('top', 12, ACCENT, 5)}</w:pBdr>"
_LOOKS = {
    "Normal": Look(),
    "Body Text": Look(3),
    "First Paragraph": Look(3),
    "Compact": Look(2, 2),
    "Title": Look(0, 4, 24, bold=True, with_next=True),
    "Author": Look(0, 12, 12),
    "Heading 1": Look(16, 6, 17, bold=True, with_next=True, level=0),
    "Heading 2": Look(14, 4, 14, bold=True, with_next=True, level=1),
    "Heading 3": Look(12, 4, 12, bold=True, with_next=True, level=2),
    "Example Title": Look(18, 6, 13, colour=ACCENT, with_next=True, frame=_OVERLINE),
    "Step Heading": Look(10, 3, bold=True, colour=ACCENT, with_next=True),
    "Question": Look(12, 4, with_next=True),
    "Answer": Look(8, 10, indent=14, frame=_BOX),
    "Note": Look(indent=14),
    "Fault": Look(colour="B4320A"),
    "Listing": Look(1, 2, indent=14),
    "Plot": Look(6, side="center"),
    "Captioned Figure": Look(6, side="center", with_next=True),
    "Image Caption": Look(2, 10, 10, side="center"),
    "Working": Look(2, 4, indent=14),
    "Working Continued": Look(0, 4, indent=40),
    "Equation": Look(4, side="center"),
    "Equation Number": Look(4, side="right"),
    "Table Text": Look(2, 2, 10),
    "After Table": Look(0, 0, 4),
    "Footer": Look(0, 0, 10, side="center"),
}


def define_styles(document: Document) -> None:
    styles = document.styles
    for fonts in styles.element.xpath(".//w:rFonts[@w:asciiTheme]"):
        fonts.attrib.clear()
        fonts.ascii = fonts.hAnsi = FONT
    known = {style.name.lower(): style for style in styles}
    for name, look in _LOOKS.items():
        style = known.get(name.lower()) or styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for old in style.element.xpath("w:pPr | w:rPr"):
            style.element.remove(old)
        style.element.extend([_paragraph(look), _characters(look)])
    typed = styles.add_style("Typed Answer", WD_STYLE_TYPE.CHARACTER)
    typed.font.size = Pt(11)
    typed.font.underline = True
    typed.element.rPr.append(xml("w:shd", "", f'w:val="clear" w:color="auto" w:fill="{TINT}"'))


def _paragraph(look: Look) -> Any:
    return xml(
        "w:pPr",
        "<w:keepNext/>" * look.with_next
        + f'{look.frame}<w:spacing w:before="{20 * look.before}" w:after="{20 * look.after}"/>'
        + f'<w:ind w:left="{20 * look.indent}" w:right="{140 * bool(look.frame)}"/>'
        * bool(look.indent)
        + f'<w:jc w:val="{look.side}"/>'
        + f'<w:outlineLvl w:val="{look.level}"/>' * (look.level is not None),
    )


def _characters(look: Look) -> Any:
    size = f'<w:sz w:val="{2 * look.size}"/>'
    return xml("w:rPr", f'<w:b w:val="{look.bold:d}"/><w:color w:val="{look.colour}"/>{size}')
