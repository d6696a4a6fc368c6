"""Names the format of a file that a reader has refused, where that says more than the reader's own complaint."""

import contextlib
import re
import warnings
from typing import NamedTuple

from lnsexp.errors import InputError, InputWarning
from lnsexp.packed import Content
from lnsexp.problems.shops import shop_layout
from lnsexp.text import line_at, read_lines, read_text

_HEAD = 100_000
"""The characters in which a format's mark is looked for."""

_LARGEST_SHOP = 2**22
"""In bytes. A larger file is not read a second time for the sake of a message."""


class ReadsTwoWays(InputError):
    """A file that is valid in two formats. The message names both, and says how to settle it."""


class _Format(NamedTuple):
    name: str
    mark: str = ""
    """A pattern that gives it away."""

    reader: str | None = None
    """The built-in problem that reads it."""


_BINARY_MODEL = _Format("a binary CP-SAT model", reader="cpsat")
_FORMATS = (
    _Format("XML, a file of the nurse rostering competition INRC-I", r"\bcompetition\.xsd"),
    _Format("XML, a file of the nurse rostering competition INRC-II", r"<(Scenario|WeekData|NursesHistory)\b"),
    _Format("XML, a nurse rostering file such as ORTEC01", r"<SchedulingPeriod\b", reader="rostering"),
    _Format("XML or HTML", r"\A\s*+<[?!a-zA-Z]"),
    _Format("a file of the nurse rostering competition INRC-I", r"^[ \t]*+SCHEDULING_PERIOD\b"),
    _Format("a file of the nurse rostering competition INRC-II", r"^[ \t]*+(SCENARIO *=|(WEEK_DATA|HISTORY) *$)"),
    _Format("JSON, a file of the nurse rostering competition INRC-II", r'"forbiddenShiftTypeSuccessions"'),
    _Format("JSON", r'\A[\s\[]*+\{\s*+["}]|\A\s*+\[[\s\[]*+-?\d++(\.\d++)?\s*+[,\]]'),
    _Format("written in Essence", r"^[ \t]*+(language +(?i:essence)|letting +\w+ *(be\b|=))"),
    _Format("a MiniZinc or OPL data file", r"^[ \t]*+\w++ *= *(\[|array\dd\(|\d+ *; *$)"),
    _Format("a rostering file", r'^[ \t"]*+SECTION_HORIZON\b', "rostering"),
    _Format("a CP-SAT model", r"^variables *:? *\{", "cpsat"),
)


def other_format(file: Content, problem: str) -> InputError | None:
    """The refusal of a file that is in a known format, if that is not the problem's own."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # The reader has given these.
        line, found = _recognised(file)
    if found is None or found.reader == problem:
        return None
    where = f"{file.path}, line {line}" if line else file.path
    advice = f"Use problem={found.reader}." if found.reader else "To hand it to your own solver, use problem=file."
    return InputError(f"{where}: this is {found.name}, and problem={problem} does not read that. {advice}")


def starts_as_model(data: bytes) -> bool:
    """Whether these are the first bytes of a binary CP-SAT model: its name, if it has one, and then a variable."""
    if named := re.match(rb"\n([\x80-\xff]?)([\0-\x7f])", data):
        length = named[2][0] << 7 | named[1][0] & 127 if named[1] else named[2][0]
        data = data[named.end() + length :]
    return data.startswith(b"\x12")


def _recognised(file: Content) -> tuple[int | None, _Format | None]:
    """The line that gives the format away, and the format."""
    if starts_as_model(file.data):
        return None, _BINARY_MODEL
    with contextlib.suppress(InputError):
        head = read_text(file)[:_HEAD]
        for each in _FORMATS:
            if mark := re.search(each.mark, head, re.MULTILINE):
                return line_at(head, mark.end() - 1), each
        if len(file.data) <= _LARGEST_SHOP and (shop := shop_layout(read_lines(file))):
            return shop[0].number, _Format(shop[1])
    return None, None
