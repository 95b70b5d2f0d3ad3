"""A file's bytes, within the size limit, and its text."""

from __future__ import annotations

import re
from pathlib import Path

from sphinx_uncertainty.faults import Fault, UncertaintyError, data_error, did_you_mean, quoted
from sphinx_uncertainty.language.words import limits
from sphinx_uncertainty.tables.options import ReadOptions
from sphinx_uncertainty.tables.saved.encodings import detect_encoding

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_EXPORT = "export it as CSV or xlsx"


def check_size(size: int, name: str) -> None:
    if size > limits.FILE_MEGABYTES.most * 1_000_000:
        raise UncertaintyError(f"{name} is {limits.FILE_MEGABYTES.error()}", Fault.LIMIT)


def load(path: Path, name: str) -> bytes:
    try:
        if path.is_file():
            check_size(path.stat().st_size, name)
            return path.read_bytes()
        if path.exists():
            raise data_error(f"{name} is not a file; name the data file itself")
        beside = [other.name for other in path.parent.glob("*")]
    except OSError as error:
        raise data_error(f"can't open {name}: {error.strerror}") from error
    raise data_error(
        f"can't find {name}{did_you_mean(path.name, beside) or '; check its name and folder'}"
    )


def decode(data: bytes, options: ReadOptions, name: str) -> tuple[str, str]:
    """The text, with plain line ends, and its encoding."""
    if options.sheet is not None:
        raise data_error(f"{name} is no spreadsheet and has no sheets; remove the sheet option")
    encoding = detect_encoding(data) if options.encoding is None else options.encoding.strip()
    if options.encoding is None and encoding == "cp1252" and _nearly_utf8(data):
        encoding = "utf-8"
    try:
        text = data.decode(encoding, "replace" if options.encoding is None else "strict")
    except UnicodeError as error:
        raise data_error(
            f"{name} is not saved as {encoding}; correct or remove the encoding option"
        ) from error
    except (LookupError, ValueError) as error:
        raise data_error(
            f"the encoding {quoted(encoding)} is unknown; usual ones are utf-8, utf-16 and cp1252"
        ) from error
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:  # Some loggers end a line as C ends a string.
        text = re.sub(r"(?<![^\r\n])\0+|\0+(?![^\r\n])", "", text)
    if "\x1b" in text:  # A terminal's colours.
        text = re.sub(r"\x1b\[[0-9;]*m", "", text)
    start = text[:4096]
    if len(_CONTROL.findall(start)) > len(start) // 100 or start.startswith(("%PDF", "{\\rtf")):
        raise data_error(f"{name} is neither plain text nor a spreadsheet; {_EXPORT}")
    if re.match(r"\s*<(?:\?xml|!doctype|html|table)", start, re.IGNORECASE):
        raise data_error(f"{name} is a web page or an XML document; {_EXPORT}")
    if not text or text.isspace():
        raise data_error(f"{name} is empty; save the data in it")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text, encoding


def _nearly_utf8(data: bytes) -> bool:
    """Whether a stray byte, such as noise on a serial line, is all that is wrong with UTF-8."""
    text = data.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * stray


def declared_delimiter(text: str) -> tuple[str, str | None]:
    """Honour a spreadsheet's `sep=;` line, and leave it blank so that line numbers hold."""
    if match := re.match(r'"?sep=([^\w\n"])"?(?=\n)', text, re.IGNORECASE):
        return text[match.end() :], match[1]
    return text, None
