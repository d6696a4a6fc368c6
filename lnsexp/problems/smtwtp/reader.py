"""Reads a table of jobs, or the OR-Library's stream of numbers, which does not say where an instance ends."""

import contextlib
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from lnsexp.errors import InputError
from lnsexp.packed import Content, plain_name
from lnsexp.problems.smtwtp.benchmarks import PUBLISHED_SIZES, best_known
from lnsexp.problems.smtwtp.instance import TardinessInstance
from lnsexp.problems.smtwtp.table import read_table
from lnsexp.problems.smtwtp.tokens import Number, make_instance
from lnsexp.text import Line, read_lines, warn

MAX_NUMBERS = 1_000_000
"""In a file with no header, which is read whole before its instances are known."""

COMPANIONS = re.compile(r"wt(opt|best|info).*", re.IGNORECASE)
"""The stems of the OR-Library's files that hold values and notes."""

_MOST_TITLE_LINES = 100

Rows = Sequence[Sequence[Number]]


def read_instances(file: Content, jobs: int | None = None) -> dict[str, TardinessInstance]:
    """By position from 1. `jobs` is the size of a stream's instances, if the user has given it."""
    path = file.path
    if COMPANIONS.fullmatch(plain_name(path).stem):
        raise InputError(f"{path}: by its name, this holds the OR-Library's values or notes, and no instances.")
    comment, lines = _after_comments(read_lines(file, comments=True))
    top = list(itertools.islice(lines, _MOST_TITLE_LINES))
    table = read_table(top, lines)
    if not table and comment:
        lines, again = itertools.tee(lines)
        with contextlib.suppress(InputError):  # The header may be a comment, as NumPy writes it.
            table = read_table([comment._replace(raw=comment.raw.lstrip("# \t")), *top], again)
        del again
    instances = [table] if table else _without_header(path, _rows(path, itertools.chain(top, lines)), jobs)
    return {str(position): instance for position, instance in enumerate(instances, 1)}


def _after_comments(lines: Iterator[Line]) -> tuple[Line | None, Iterator[Line]]:
    """The last of the comments that open the file, and the lines that are no comments."""
    comment = None
    for line in lines:
        if not _is_comment(line):
            return comment, itertools.chain([line], itertools.filterfalse(_is_comment, lines))
        comment = line
    return comment, lines


def _is_comment(line: Line) -> bool:
    """A `#` before a delimiter heads a column of job numbers."""
    return not line.text and not re.match(r"#[,;]\s*\w", line.raw)


def _rows(path: Path, lines: Iterable[Line]) -> Rows:
    """The numbers of each line. Lines of text above the first are a title."""
    rows: list[list[Number]] = []
    count = 0
    for line in lines:
        if (rows or not re.search(r"[^\W\d]{2}|^[^\d]*$", line.text)) and (values := line.whole_numbers()):
            rows.append([Number(line, value) for value in values])
            if (count := count + len(values)) > MAX_NUMBERS:
                raise line.error(f"the file has more numbers than the limit of {MAX_NUMBERS:,}.")
    if not rows:
        raise InputError(f"{path}: there are no jobs here. A table needs a header that names the columns p, w and d.")
    return rows


def _without_header(path: Path, rows: Rows, jobs: int | None) -> list[TardinessInstance]:
    first, stated = rows[0][0].line, None
    if len(rows) > 1 and len(rows[0]) == 1 < len(rows[1]):
        stated, rows = rows[0][0].value, rows[1:]
    numbers = [number for row in rows for number in row]
    named = re.fullmatch(r"wt_?([1-9][0-9]{0,8})", plain_name(path).stem, re.IGNORECASE)
    evidence = {
        "problem.jobs": jobs,
        f"line {first.number}": stated,
        "the content, which is the OR-Library's,": _published_size(numbers),
    }
    sizes = {source: size for source, size in evidence.items() if size is not None}
    if len(set(sizes.values())) > 1:
        said = ", but ".join(f"{source} says {size}" for source, size in sizes.items())
        raise InputError(f"{path}: the number of jobs is in doubt: {said}.")
    size = next(iter(sizes.values()), None)
    if size is not None and size < 1:
        raise first.error(f"the number of jobs must be at least 1, not {size}.")

    if len(rows[0]) == 3 and not (numbers[3:] and _published_size(numbers)):
        return [_bare_table(path, rows, size)]
    if size is None and named:
        size = int(named[1])
        warn(f"{path}: going by its name, each instance has {size} jobs. Set problem.jobs to confirm or correct this.")
    if size is None:
        raise first.error(
            f"nothing says how many jobs an instance of these {len(numbers):,} numbers has. Set problem.jobs, or put "
            "the number alone on the first line. If this is a table, give it a header that names p, w and d."
        )
    return _stream(numbers, size)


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
            raise row[0].line.error(f"the rows above have 3 numbers, but this one has {len(row)}.")
    if size not in (None, len(rows)):
        raise rows[-1][0].line.error(f"there should be {size:,} jobs, but the table has {len(rows):,} rows.")
    if len(rows) == 3:
        cause = (
            "in three rows of three numbers, the jobs could be the rows or the columns. Write one job in each row, "
            "under the header `p w d`."
        )
        raise rows[0][0].line.error(cause)
    warn(
        f"{path}: with no header, each row is read as processing time, weight, due date. Add the header `p w d` to "
        "confirm this."
    )
    return make_instance(*zip(*rows, strict=True))


def _stream(numbers: Sequence[Number], size: int) -> list[TardinessInstance]:
    whole, rest = divmod(len(numbers), 3 * size)
    if rest:
        raise numbers[-1].line.error(
            f"the file ends inside instance {whole + 1}, after {rest:,} of the {3 * size:,} numbers of {size:,} jobs."
        )
    parts = [numbers[start : start + size] for start in range(0, len(numbers), size)]
    return [make_instance(*parts[first : first + 3]) for first in range(0, len(parts), 3)]
