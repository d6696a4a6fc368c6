"""Reads a table of jobs, or the OR-Library's stream of numbers, which does not say where an instance ends."""

import contextlib
import re
import warnings
from collections.abc import Sequence
from pathlib import Path

from lnsexp.errors import InputError, InputWarning
from lnsexp.problems.smtwtp.benchmarks import PUBLISHED_SIZES, best_known
from lnsexp.problems.smtwtp.instance import TardinessInstance
from lnsexp.problems.smtwtp.table import read_table
from lnsexp.problems.smtwtp.tokens import Line, Number, make_instance, refusal, whole_number
from lnsexp.text import read_text

MAX_BYTES = 8 * 2**20

COMPANIONS = re.compile(r"wt(opt|best|info).*", re.IGNORECASE)
"""The stems of the OR-Library's files that hold values and notes."""

Rows = Sequence[Sequence[Number]]


def read_instances(path: Path, jobs: int | None = None) -> dict[str, TardinessInstance]:
    """By position from 1. `jobs` is the size of a stream's instances, if the user has given it."""
    if COMPANIONS.fullmatch(path.stem):
        raise InputError(f"{path}: by its name, this holds the OR-Library's values or notes, and no instances.")
    texts = read_text(path, max_bytes=MAX_BYTES).split("\n")
    written = [Line(number, text) for number, text in enumerate(texts, 1) if text.strip()]
    lines = [line for line in written if not _is_comment(line.text)]
    table = read_table(path, lines)
    if not table and lines and (above := written[: written.index(lines[0])]):
        with contextlib.suppress(InputError):  # The header may be a comment, as NumPy writes it.
            table = read_table(path, [above[-1]._replace(text=above[-1].text.lstrip("# \t")), *lines])
    instances = [table] if table else _without_header(path, _rows(path, lines), jobs)
    return {str(position): instance for position, instance in enumerate(instances, 1)}


def _is_comment(text: str) -> bool:
    """A `#` before a delimiter heads a column of job numbers."""
    return text.lstrip().startswith("#") and not re.match(r"#[,;]\s*\w", text)


def _rows(path: Path, lines: Sequence[Line]) -> Rows:
    """The numbers of each line. Lines of text above the first are a title."""
    rows: list[list[Number]] = []
    for line in lines:
        text = line.text.partition("#")[0].strip()
        # Where spaces or semicolons separate the numbers, a comma between digits is part of one.
        spaced = re.search(r";|[0-9]\s+[-+0-9]", text)
        cells = re.findall(r'[^\s;"]+' if spaced else r'[^\s,"]+', text)
        if cells and (rows or not re.search(r"[^\W\d]{2}|^[^\d]*$", text)):
            rows.append([whole_number(path, line.number, cell) for cell in cells])
    if not rows:
        raise InputError(f"{path}: there are no jobs here. A table needs a header that names the columns p, w and d.")
    return rows


def _without_header(path: Path, rows: Rows, jobs: int | None) -> list[TardinessInstance]:
    stated = None
    if len(rows) > 1 and len(rows[0]) == 1 < len(rows[1]):
        (stated,), rows = rows[0], rows[1:]
    numbers = [number for row in rows for number in row]
    named = re.fullmatch(r"wt_?([1-9][0-9]{0,8})", path.stem, re.IGNORECASE)
    evidence = {
        "problem.jobs": jobs,
        f"line {stated.line if stated else 0}": stated.value if stated else None,
        "the content, which is the OR-Library's,": _published_size(numbers),
    }
    sizes = {source: size for source, size in evidence.items() if size is not None}
    if len(set(sizes.values())) > 1:
        said = ", but ".join(f"{source} says {size}" for source, size in sizes.items())
        raise InputError(f"{path}: the number of jobs is in doubt: {said}.")
    size = next(iter(sizes.values()), None)
    if size is not None and size < 1:
        raise refusal(path, stated.line if stated else 1, f"the number of jobs must be at least 1, not {size}.")

    if len(rows[0]) == 3 and not (numbers[3:] and _published_size(numbers)):
        return [_bare_table(path, rows, size)]
    if size is None and named:
        size = int(named[1])
        _warn(f"{path}: going by its name, each instance has {size} jobs. Set problem.jobs to confirm or correct this.")
    if size is None:
        raise refusal(
            path,
            rows[0][0].line,
            f"nothing says how many jobs an instance of these {len(numbers):,} numbers has. Set problem.jobs, or put "
            "the number alone on the first line. If this is a table, give it a header that names p, w and d.",
        )
    return _stream(path, numbers, size)


def _published_size(numbers: Sequence[Number]) -> int | None:
    """The size at which the first instance is a published one."""
    for size in PUBLISHED_SIZES:
        fields = (tuple(value for _, value in numbers[part * size : (part + 1) * size]) for part in range(3))
        if len(numbers) >= 3 * size and best_known(TardinessInstance(*fields)) is not None:
            return size
    return None


def _bare_table(path: Path, rows: Rows, size: int | None) -> TardinessInstance:
    """Rows of three numbers with no header."""
    for row in rows:
        if len(row) != 3:
            raise refusal(path, row[0].line, f"the rows above have 3 numbers, but this one has {len(row)}.")
    if size not in (None, len(rows)):
        raise refusal(path, rows[-1][0].line, f"there should be {size:,} jobs, but the table has {len(rows):,} rows.")
    if len(rows) == 3:
        cause = "three rows of three could be a job a row or a job a column. Write a job a row under the header p w d."
        raise refusal(path, rows[0][0].line, cause)
    _warn(f"{path}: with no header, each row is read as processing time, weight, due date. Add p w d to confirm this.")
    return make_instance(path, *zip(*rows, strict=True))


def _stream(path: Path, numbers: Sequence[Number], size: int) -> list[TardinessInstance]:
    whole, rest = divmod(len(numbers), 3 * size)
    if rest:
        cause = (
            f"the file ends inside instance {whole + 1}, after {rest:,} of the {3 * size:,} numbers of {size:,} jobs."
        )
        raise refusal(path, numbers[-1].line, cause)
    parts = [numbers[start : start + size] for start in range(0, len(numbers), size)]
    return [make_instance(path, *parts[first : first + 3]) for first in range(0, len(parts), 3)]


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=1)
