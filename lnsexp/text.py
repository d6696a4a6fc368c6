"""The one way that text files come in: instances, sweep files and result tables."""

import codecs
import re
import reprlib
import warnings
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from lnsexp.errors import InputError, InputWarning, InstanceWarning
from lnsexp.packed import MAX_FILE_BYTES, Content, read_unpacked

MAX_LINES = 1_000_000
MAX_LINE_LENGTH = 1_000_000
MAX_NUMBER = 10**12

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Only the bytes that are not UTF-8 get this reading, so one stray byte does not spoil the rest.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}

# Programs write 12 as 12.0, 12,00 or 1.2e+01. With exactly three decimals it could be twelve thousand.
_DECIMAL = re.compile(r"[+-]?[0-9]{1,30}(?![.,][0-9]{3}$)([.,][0-9]{0,30})?([eE][+-]?[0-9]{1,2})?")
_COMMENT_OR_CELL = re.compile(r'(?m)(?:^[ \t]*+#|[ \t]#[ \t]).*|(?<![^\n,;\t| ])"(?:[^"]++|"")*+"')
_OPEN_QUOTE = re.compile(r'(?m)^[^"\n]*+(?:"[^"\n]*+"[^"\n]*+)*+"')  # A line with an odd number of them.
_TITLE = re.compile(r"(?:[ \t]*+(?:#.*+)?\n)*+([^\W\d_][^:={\n]*+)\n(?=\s*+[\w#])")


class Line(NamedTuple):
    """A line that is not blank, which knows its place for the sake of messages."""

    path: Path
    number: int
    raw: str
    """As it is written, with its comment."""

    ended: bool = True
    """False if the file stops within this line, as a truncated one does."""

    @property
    def text(self) -> str:
        """What stands before any `#`, trimmed."""
        return self.raw.partition("#")[0].strip()

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.number}: {cause}")

    def warn(self, cause: str) -> None:
        warn(str(self.error(cause)))

    def words(self) -> list[str]:
        """The text cut at spaces, tabs and semicolons, or else at commas, without a spreadsheet's quotes."""
        # Where something else separates the numbers, a comma between digits is part of one.
        if ";" in (text := self.text):
            return re.findall(r'[^\s;"]+(?:[\xa0\u202f][0-9]{3})*', text)  # A spreadsheet's thousands stay together.
        if re.search(r'[0-9]"?\s++"?[-+0-9]', text):
            return text.replace('"', " ").split()
        return [word.strip('"') for word in re.findall(r'"[-+]?[0-9][0-9,.]*+"|[^\s,"]+', text)]

    def whole_number(
        self, word: str, what: str = "a number", *, minimum: int = -MAX_NUMBER, maximum: int = MAX_NUMBER
    ) -> int:
        """The value of one of this line's words. `what` names it in a refusal, as in "the number of cars"."""
        value = int(word) if len(word) < 30 and word.isascii() and word.isdigit() else self._spelled(word)
        if not minimum <= value <= maximum:
            bound = f"at least {minimum:,}" if value < minimum else f"at most {maximum:,}"
            raise self.error(f"{what} must be {bound}, not {value:,}.")
        return value

    def whole_numbers(
        self, what: str = "a number", *, minimum: int = -MAX_NUMBER, maximum: int = MAX_NUMBER
    ) -> list[int]:
        """The values of all the words."""
        if re.fullmatch(r"(?:[0-9]{1,18}+\b[ \t]*+)++", self.text):
            values = list(map(int, self.text.split()))  # The common case, which is worth a short cut.
            if minimum <= min(values) and max(values) <= maximum:
                return values
        if re.search(r'[0-9]"?\s*+[,;][\s"]*+[,;][\s",;]*+[-+0-9]', self.text):
            raise self.error("there is an empty cell between two numbers.")
        return [self.whole_number(word, what, minimum=minimum, maximum=maximum) for word in self.words()]

    def _spelled(self, word: str) -> int:
        text = word.strip().replace("\N{MINUS SIGN}", "-")
        if _DECIMAL.fullmatch(text) and (value := Fraction(text.replace(",", "."))).denominator == 1:
            return int(value)
        cause = "is too large" if text.isascii() and text.isdigit() else "is not a whole number"
        separated = re.search(r"[0-9][.,'\s][0-9]", text)
        advice = " Leave out thousands separators, and scale fractions up to whole numbers." if separated else ""
        raise self.error(f"{reprlib.repr(word)} {cause}.{advice}")


def read_lines(file: Path | Content, *, comments: bool = False) -> Iterator[Line]:
    """The lines that hold something, one at a time. With `comments`, also those that hold only a comment.

    A line break in a spreadsheet's quoted cell reads as a space.
    """
    path, text = file.path if isinstance(file, Content) else file, read_text(file)
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{path}: the file has more lines than the limit of {MAX_LINES:,}.")
    joined = _COMMENT_OR_CELL.sub(_on_one_line, text) if '"' in text and _OPEN_QUOTE.search(text) else text
    number, position = 1, 0
    for match in re.finditer(r"(?m)^[^\S\n]*+\S.*" if comments else r"(?m)^[^\S\n]*+[^\s#].*", joined):
        number, position = number + text.count("\n", position, match.start()), match.start()
        line = Line(path, number, match[0], ended=match.end() < len(text))
        if len(line.raw) > MAX_LINE_LENGTH:
            raise line.error(f"this line is longer than the limit of {MAX_LINE_LENGTH:,} characters.")
        yield line


def read_text(file: Path | Content, *, max_bytes: int = MAX_FILE_BYTES) -> str:
    """The file's text with `\\n` line ends, however it was packed and whichever encoding and line ends it has."""
    path, data = file if isinstance(file, Content) else read_unpacked(file, max_bytes=max_bytes)
    text = _decode(data, path)
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file.")
    # Files joined end to end keep their byte-order marks, and Ctrl-Z ends files from DOS.
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def without_title(text: str, path: Path) -> str:
    """For formats of lower-case keys: blanks a first line that starts with a capital and sets nothing."""
    title = _TITLE.match(text)
    if not title or not title[1][0].isupper():
        return text
    warn(
        f"{path}, line {line_at(text, title.start(1))}: this line is read as a title and ignored. To confirm that, "
        "start it with #."
    )
    return text[: title.start(1)] + text[title.end(1) :]


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def natural_order(path: Path) -> list[str]:
    """The key that sorts Instance2 before Instance10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(path))]


def printable(text: str) -> str:
    """A solver's output without its colours, and with any other code that would steer a terminal spelled out."""
    plain = re.sub(r"\x1b\[[0-9;]*m", "", text).replace("\r\n", "\n").replace("\r", "\n")
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda found: f"\\x{ord(found[0]):02x}", plain)


def warn(message: str) -> None:
    """Tells the user of something that was assumed or left out."""
    warnings.warn(message, InputWarning, stacklevel=1)


def warn_of_instances(instances: Mapping[str, object], describe: Callable[[str], str]) -> None:
    """A warning that planning passes on only for those of the instances that the study uses."""
    warnings.warn(InstanceWarning(instances, describe), stacklevel=1)


def _on_one_line(match: re.Match[str]) -> str:
    """Only a cell that has a neighbour is joined, so that a stray quote in prose swallows no data."""
    if "\n" not in match[0]:
        return match[0]
    before = match.string[match.start() - 1 : match.start()]
    after = match.string[match.end() : match.end() + 2]
    is_cell = re.match(r"[,;\t|]| [-0-9\"]", after) or (before.strip(" \n") and after[:1] in ("", "\n"))
    return match[0].replace("\n", " ") if is_cell else match[0]


def _decode(data: bytes, path: Path) -> str:
    encoding = _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{path}: the file starts as {encoding} text, but byte {error.start + 1} is not valid in that encoding."
            ) from None
        if b"\0" not in data:
            line = data.count(b"\n", 0, error.start) + 1
            warn(
                f"{path}, line {line}: this is not UTF-8, so it is read as Windows-1252. If names look wrong, save the "
                "file as UTF-8."
            )
        return data.decode("utf-8", errors="surrogateescape").translate(_WINDOWS_1252)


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
