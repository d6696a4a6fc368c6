"""A table with a header and one job a row."""

import csv
import itertools
import re
from collections.abc import Iterable, Sequence

from lnsexp.problems.smtwtp.instance import MAX_JOBS, TardinessInstance
from lnsexp.problems.smtwtp.tokens import Number, make_instance
from lnsexp.text import Line

_COLUMNS = {
    "processing time": re.compile(r"p[ijt]?|proc(ess(ing)?)?(times?)?|durations?|times?|lengths?"),
    "weight": re.compile(r"w[ij]?|(tardiness)?(weights?|penalty)"),
    "due date": re.compile(r"d[dij]?|due(dates?|times?)?"),
}
_LABEL = re.compile(r"(job|task)?(s|id|index|name|no|nr|number)?|[ij]|unnamed")
_TOTAL = re.compile(r"(grand|sub)?totals?|sum|summe|gesamt|average|mean")
_DELIMITERS = (",", ";", "\t", "|", " ")


def read_table(top: Sequence[Line], rest: Iterable[Line]) -> TardinessInstance | None:
    """The jobs under the line of `top` that names the columns. If none names two, None, and `rest` stays unread."""
    heads = [
        (sum(any(map(pattern.fullmatch, names)) for pattern in _COLUMNS.values()), position, delimiter)
        for position, line in enumerate(top)
        for delimiter in _DELIMITERS
        if (names := [_name(cell) for cell in _header(line, delimiter)])
    ]
    # Of the lines that name most columns the last is the header, since a title may name them too.
    named, position, delimiter = max(heads, key=lambda head: head[:2], default=(0, 0, ""))
    if named < 2:
        return None
    head, header = top[position], _header(top[position], delimiter)
    columns = _find_columns(head, header)
    rows = (line for line in itertools.chain(top[position + 1 :], rest) if line.raw.strip(',;|\t -:`"'))
    jobs = [_job(line, delimiter, len(header), columns) for line in itertools.islice(rows, MAX_JOBS + 1)]
    if not jobs:
        raise head.error("there are no jobs under this header.")
    return make_instance(*zip(*jobs, strict=True))


def _find_columns(head: Line, header: list[str]) -> dict[str, int]:
    columns = {}
    for meaning, pattern in _COLUMNS.items():
        found = [position for position, cell in enumerate(header) if pattern.fullmatch(_name(cell))]
        if not found:
            raise head.error(f"no column is named as the {meaning}. Name the three p, w and d.")
        if len(found) > 1:
            both = " and ".join(repr(header[position]) for position in found[:2])
            raise head.error(f"both {both} could be the {meaning}. Rename one.")
        columns[meaning] = found[0]
    others = [cell for position, cell in enumerate(header) if position not in columns.values()]
    if ignored := [cell for cell in others if not _LABEL.fullmatch(_name(cell))]:
        head.warn(f"these columns are ignored: {', '.join(ignored[:10])}.")
    return columns


def _job(line: Line, delimiter: str, width: int, columns: dict[str, int]) -> list[Number]:
    cells = _cells(line, delimiter)
    # Between spaces, nothing shows which cell a short row lacks.
    if any(cells[width:]) or len(cells) < (width if delimiter == " " else max(columns.values()) + 1):
        raise line.error(f"the header has {width} columns, but this row has {len(cells)}.")
    if any(_TOTAL.fullmatch(_name(cell)) for cell in cells):
        raise line.error("this looks like a row of totals. Remove it, or if it is a job, rename it.")
    for meaning, position in columns.items():
        if not cells[position]:
            raise line.error(f"the {meaning} is empty.")
    return [Number(line, line.whole_number(cells[position], f"a {meaning}")) for meaning, position in columns.items()]


def _header(line: Line, delimiter: str) -> list[str]:
    """Only a short line with letters can be one. Between spaces, `due date` is still one name."""
    if len(line.raw) > 10_000 or not re.search("[a-zA-Z]", line.raw):
        return []
    raw = re.sub(r"(?i)\b(processing|due|job) (?=time|date|id\b|name)", r"\1_", line.raw)
    return _cells(line._replace(raw=raw), delimiter)


def _cells(line: Line, delimiter: str) -> list[str]:
    """A comment after a row starts with ` # ` and follows a digit, unlike the sign in a name such as `order #7`."""
    text = re.sub(r"(?<=[0-9])\s++#\s.*", "", line.raw)
    text = " ".join(text.split()) if delimiter == " " else text
    try:
        return [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise line.error(f"{error}.") from None


def _name(cell: str) -> str:
    """`Due date (days)` is `duedate`."""
    return re.sub(r"[(\[].*|[^a-z]", "", cell.lower())
