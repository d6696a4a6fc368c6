"""Cuts a job shop file into one section of numbers per instance, leaving out comments, titles and banners."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lnsexp.errors import InputError
from lnsexp.problems.jobshop.instance import MAX_MACHINES, MAX_OPERATIONS
from lnsexp.text import read_text

MAX_FILE_BYTES = 32 * 2**20

_WHOLE_NUMBER = re.compile(r"[+-]?[0-9]{1,18}")
_ANY_NUMBER = re.compile(r"[^\w\s]?\d[\d.,;eE+-]*")
_NAME = re.compile(r"[#\s]*+instance\s++(\S++)\s*+", re.IGNORECASE)
_CAPTION = re.compile(r"(times|machines)\s*:?", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    """A line of numbers."""

    path: Path
    line: int
    numbers: list[int]

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {cause}")


@dataclass
class Section:
    """A header and the rows under it."""

    name: str | None
    header: Row
    jobs: int
    machines: int
    rows: list[Row] = field(default_factory=list)

    captions: list[tuple[str, int]] = field(default_factory=list)
    """Each "times" or "machines" line, with the number of rows above it."""

    ends_abruptly: bool = False
    """Whether the file stops within the last row, with no line end."""


def read_sections(path: Path) -> Iterator[Section]:
    """A section runs from a line of numbers to the next line of prose or `instance NAME` line."""
    lines = read_text(path, max_bytes=MAX_FILE_BYTES).split("\n")
    section: Section | None = None
    name: str | None = None
    announced_at = 0
    for number, line in enumerate(lines, start=1):
        content = line.partition("#")[0].strip()
        named = _NAME.fullmatch(line)
        words = content.split()
        if not words and not named:
            continue
        if not named and _is_data(words, within_section=section is not None):
            row = _row(path, number, words)
            if section is None:
                section, name, announced_at = Section(name, row, *_size(row)), None, 0
            elif len(section.rows) == 2 * section.jobs:
                raise row.error(f"more rows than the {section.jobs} jobs of line {section.header.line} can have.")
            else:
                section.rows.append(row)
                section.ends_abruptly = number == len(lines)
        elif section is not None and (caption := _CAPTION.fullmatch(content)):
            section.captions.append((caption[1].lower(), len(section.rows)))
        else:
            if section is not None:
                yield section
                section = None
            if named:
                name = named[1]
            if named or content.lower().startswith("nb of"):
                announced_at = number
    if section is not None:
        yield section
    elif announced_at:
        raise InputError(f"{path}, line {announced_at}: an instance is announced, but the file ends before its data.")


def _size(header: Row) -> tuple[int, int]:
    if len(header.numbers) not in (2, 6):
        raise header.error(
            f"expected a header of 2 numbers (jobs and machines) or Taillard's 6, but found {len(header.numbers)}."
        )
    jobs, machines = header.numbers[:2]
    if jobs < 1 or machines < 1:
        raise header.error(f"the header gives {jobs} jobs and {machines} machines, but each must be at least 1.")
    if jobs > MAX_OPERATIONS or machines > MAX_MACHINES:
        raise header.error(
            f"the header gives {jobs:,} jobs and {machines:,} machines. "
            f"The limits are {MAX_OPERATIONS:,} operations and {MAX_MACHINES:,} machines."
        )
    return jobs, machines


def _is_data(words: list[str], *, within_section: bool) -> bool:
    """A damaged row must be refused, not skipped as prose. Above a header, though, "10 x 10" is a title."""
    numbers = sum(_ANY_NUMBER.fullmatch(word) is not None for word in words)
    if within_section:
        return 2 * numbers >= len(words)
    return numbers == len(words) and (numbers > 1 or not re.search(r"\d[.-]\d", words[0]))


def _row(path: Path, line: int, words: list[str]) -> Row:
    for word in words:
        if not _WHOLE_NUMBER.fullmatch(word):
            cause = "is too large" if word.isascii() and word.isdigit() else "is not a whole number"
            advice = " Separate numbers with spaces or tabs." if "," in word or ";" in word else ""
            shown = word if len(word) <= 24 else f"{word[:20]}..."
            raise InputError(f"{path}, line {line}: {shown!r} {cause}.{advice}")
    return Row(path, line, [int(word) for word in words])
