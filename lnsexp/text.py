"""The one way that text files come in: instances, sweep files and result tables."""

import codecs
import warnings
from pathlib import Path

from lnsexp.errors import InputError, InputWarning

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path, *, max_bytes: int | None = None) -> str:
    """The file's text with `\\n` line ends, whichever encoding and line ends it was saved with."""
    try:
        with path.open("rb") as file:
            data = file.read(-1 if max_bytes is None else max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    if max_bytes is not None and len(data) > max_bytes:
        raise InputError(f"{path}: the file is larger than the limit of {max_bytes:,} bytes.")
    text = _decode(data, path)
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file.")
    # Files joined end to end keep their byte-order marks, and Ctrl-Z ends files from DOS.
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _decode(data: bytes, path: Path) -> str:
    encoding = _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{path}: it starts as {encoding}, but byte {error.start + 1} is not.") from None
        if b"\0" not in data:
            line = data.count(b"\n", 0, error.start) + 1
            message = f"{path}, line {line}: not UTF-8, so read as Windows-1252. If names look wrong, save it as UTF-8."
            warnings.warn(message, InputWarning, stacklevel=1)
        return data.decode("cp1252", errors="replace")


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of unmarked UTF-16 give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    return None
