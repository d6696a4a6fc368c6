"""A table with a header and one job a row."""

import csv
import re
import warnings
from collections.abc import Sequence
from pathlib import Path

from lnsexp.errors import InputWarning
from lnsexp.problems.smtwtp.instance import MAX_JOBS, TardinessInstance
from lnsexp.problems.smtwtp.tokens import Line, Number, make_instance, refusal, whole_number

_COLUMNS = {
    "processing time": re.compile(r"p[ijt]?|proc(ess(ing)?)?(times?)?|durations?|times?|lengths?"),
    "weight": re.compile(r"w[ij]?|(tardiness)?(weights?|penalty)"),
    "due date": re.compile(r"d[dij]?|due(dates?|times?)?"),
}
_LABEL = re.compile(r"(job|task)?(s|id|index|name|no|nr|number)?|[ij]|unnamed")
_TOTAL = re.compile(r"(grand|sub)?totals?|sum|summe|gesamt|average|mean")
_DELIMITERS = (",", ";", "\t", "|", " ")
_MOST_TITLE_LINES = 100


def read_table(path: Path, lines: Sequence[Line]) -> TardinessInstance | None:
    """The jobs under the first line that names two of the columns, or None if no line does."""
    heads = [
        (sum(any(map(pattern.fullmatch, names)) for pattern in _COLUMNS.values()), position, delimiter)
        for position, line in enumerate(lines[:_MOST_TITLE_LINES])
        for delimiter in _DELIMITERS
        if (names := [_name(cell) for cell in _header(path, line, delimiter)])
    ]
    # Of the lines that name most columns the last is the header, since a title may name them too.
    named, position, delimiter = max(heads, key=lambda head: head[:2], default=(0, 0, ""))
    if named < 2:
        return None
    head, rows = lines[position], [line for line in lines[position + 1 :] if line.text.strip(",;|\t -:`")]
    header = _header(path, head, delimiter)
    columns = _find_columns(path, head, header)
    if not rows:
        raise refusal(path, head.number, "there are no jobs under this header.")
    jobs = [_job(path, line, delimiter, len(header), columns) for line in rows[: MAX_JOBS + 1]]
    return make_instance(path, *zip(*jobs, strict=True))


def _find_columns(path: Path, head: Line, header: list[str]) -> dict[str, int]:
    columns = {}
    for meaning, pattern in _COLUMNS.items():
        found = [position for position, cell in enumerate(header) if pattern.fullmatch(_name(cell))]
        if not found:
            raise refusal(path, head.number, f"no column is named as the {meaning}. Name the three p, w and d.")
        if len(found) > 1:
            both = " and ".join(repr(header[position]) for position in found[:2])
            raise refusal(path, head.number, f"both {both} could be the {meaning}. Rename one.")
        columns[meaning] = found[0]
    others = [cell for position, cell in enumerate(header) if position not in columns.values()]
    if ignored := [cell for cell in others if not _LABEL.fullmatch(_name(cell))]:
        message = f"{path}, line {head.number}: these columns are ignored: {', '.join(ignored[:10])}."
        warnings.warn(message, InputWarning, stacklevel=1)
    return columns


def _job(path: Path, line: Line, delimiter: str, width: int, columns: dict[str, int]) -> list[Number]:
    cells = _cells(path, line, delimiter)
    # Between spaces, nothing shows which cell a short row lacks.
    if any(cells[width:]) or len(cells) < (width if delimiter == " " else max(columns.values()) + 1):
        raise refusal(path, line.number, f"the header has {width} columns, but this row has {len(cells)}.")
    if any(_TOTAL.fullmatch(_name(cell)) for cell in cells):
        raise refusal(path, line.number, "this looks like a row of totals. Remove it, or if it is a job, rename it.")
    for meaning, position in columns.items():
        if not cells[position]:
            raise refusal(path, line.number, f"the {meaning} is empty.")
    return [whole_number(path, line.number, cells[position]) for position in columns.values()]


def _header(path: Path, line: Line, delimiter: str) -> list[str]:
    """Only a short line with letters can be one. Between spaces, `due date` is still one name."""
    if len(line.text) > 10_000 or not re.search("[a-zA-Z]", line.text):
        return []
    text = re.sub(r"(?i)\b(processing|due|job) (?=time|date|id\b|name)", r"\1_", line.text)
    return _cells(path, line._replace(text=text), delimiter)


def _cells(path: Path, line: Line, delimiter: str) -> list[str]:
    text = " ".join(line.text.split()) if delimiter == " " else line.text
    try:
        return [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise refusal(path, line.number, f"{error}.") from None


def _name(cell: str) -> str:
    """`Due date (days)` is `duedate`."""
    return re.sub(r"[(\[].*|[^a-z]", "", cell.lower())
