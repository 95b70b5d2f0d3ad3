"""Which encoding a text file was saved in."""

from __future__ import annotations

import codecs
import re

BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),  # first: it starts like UTF-16's
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]


def detect_encoding(data: bytes) -> str:
    return unicode_encoding(data) or code_page(data)


def unicode_encoding(data: bytes) -> str | None:
    for marks, encoding in BYTE_ORDER_MARKS:
        if data.startswith(marks):
            return encoding
    # Loggers pad the end of a file with zeros, which says nothing of its encoding.
    if 0 in data and (text := data.rstrip(b"\0")).count(0) > len(text) // 4:
        return "utf-16-le" if text[1::2].count(0) > text[::2].count(0) else "utf-16-be"
    try:
        if not data.isascii():
            data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def code_page(data: bytes) -> str:
    # Statistics can't place a few lone bytes such as ± and °; they need words in another script.
    if len(re.findall(rb"[\x80-\xff]{4,}", data)) >= 3:
        from charset_normalizer import from_bytes

        # Rows of plain digits would drown the few lines that have words.
        worded = b"\n".join(line for line in data.splitlines() if not line.isascii())
        if match := from_bytes(worded, cp_isolation=OTHER_SCRIPTS).best():
            return match.encoding
    return "cp1252"
