"""Read documents however an editor saved them.

Sphinx opens documents and their includes itself, by the name of an encoding. So the detection is
offered to it as a codec, and every file is still read where it lies, under its own name.
"""

import codecs
import re
from typing import TYPE_CHECKING

import click
from sphinx.application import Sphinx

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

CODEC = "sphinx_uncertainty_detect"
BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),  # first: it starts like UTF-16's
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]


def setup(app: Sphinx) -> None:
    if app.config.source_encoding == "utf-8-sig":  # otherwise the author has named one
        app.connect("builder-inited", _use_codec)
        app.connect("source-read", _mention_guess)


def detect_encoding(data: bytes) -> str:
    return _unicode_encoding(data) or _code_page(data)


def _unicode_encoding(data: bytes) -> str | None:
    for marks, encoding in BYTE_ORDER_MARKS:
        if data.startswith(marks):
            return encoding
    if data.count(0) > len(data) // 4:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(data: bytes) -> str:
    # Statistics can't place a few lone bytes such as ± and °; they need words in another script.
    if len(re.findall(rb"[\x80-\xff]{4,}", data)) >= 3:
        from charset_normalizer import from_bytes

        if match := from_bytes(data, cp_isolation=OTHER_SCRIPTS).best():
            return match.encoding
    return "cp1252"


def _use_codec(app: Sphinx) -> None:
    app.env.settings["input_encoding"] = CODEC


def _mention_guess(app: Sphinx, docname: str, content: list[str]) -> None:
    path = app.env.doc2path(docname)
    if path.is_file() and not _unicode_encoding(data := path.read_bytes()):
        click.echo(
            f"Note: {path} was read as {_code_page(data)}. "
            "If a character looks wrong, save the file as UTF-8.",
            err=True,
        )


def _decode(data: "ReadableBuffer", errors: str = "strict") -> tuple[str, int]:
    raw = bytes(data)
    # A damaged byte shows in the page as U+FFFD, where the author can find it.
    return raw.decode(detect_encoding(raw), "replace"), len(raw)


class _WholeFileDecoder(codecs.BufferedIncrementalDecoder):
    def _buffer_decode(self, data: "ReadableBuffer", errors: str, final: bool) -> tuple[str, int]:
        return _decode(data) if final else ("", 0)


_INFO = codecs.CodecInfo(
    codecs.lookup("utf-8").encode, _decode, incrementaldecoder=_WholeFileDecoder, name=CODEC
)
codecs.register(lambda name: _INFO if name == CODEC else None)
