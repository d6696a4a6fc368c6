"""Cuts a job shop file into one section of numbers per instance, leaving out comments, titles and banners."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lnsexp.packed import Content
from lnsexp.problems.jobshop.instance import MAX_MACHINES, MAX_OPERATIONS
from lnsexp.problems.shops import DURATIONS_CAPTION
from lnsexp.text import Line, read_lines

_ANY_NUMBER = re.compile(r"[^\w\s]?\d[\d.,;eE+-]*")
_NAME = re.compile(r'[#\s"]*+instance[\s,;"]++([^\s,;"]++)[\s,;"]*+', re.IGNORECASE)
_CAPTION = re.compile(r"(times|machines)\s*:?", re.IGNORECASE)


class Row(NamedTuple):
    """A line of numbers."""

    line: Line
    numbers: list[int]


@dataclass
class Section:
    """A header and the rows under it."""

    name: str | None
    header: Line
    jobs: int
    machines: int
    rows: list[Row] = field(default_factory=list)

    captions: list[tuple[str, int]] = field(default_factory=list)
    """Each "times" or "machines" line, with the number of rows above it."""

    open_shop: Line | None = None
    """A title or a caption that is an open shop's, whose numbers are laid out as a job shop's are."""

    numbers: int = 0
    """How many the rows hold, padding aside."""

    def add(self, line: Line) -> None:
        if len(self.rows) == 2 * self.jobs:
            raise line.error(f"there are more rows than the {self.jobs} jobs of line {self.header.number} can have.")
        numbers = line.whole_numbers()
        self.rows.append(Row(line, numbers))
        self.numbers += len(numbers) - numbers.count(-1)
        if self.numbers > 2 * MAX_OPERATIONS:
            raise line.error(f"there are more operations than the limit of {MAX_OPERATIONS:,}.")


def read_sections(file: Content) -> Iterator[Section]:
    """A section runs from a line of numbers to the next line of prose or `instance NAME` line."""
    section: Section | None = None
    name: str | None = None
    announcement: Line | None = None
    open_shop: Line | None = None
    for line in read_lines(file, comments=True):
        named, words = _NAME.fullmatch(line.raw), line.words()
        if _is_open_shops(line):
            open_shop = line
        if not words and not named:
            continue
        if not named and _is_data(words, within_section=section is not None):
            if section is None:
                section, name, announcement = Section(name, line, *_size(line), open_shop=open_shop), None, None
            else:
                section.add(line)
        elif section is not None and (caption := _CAPTION.fullmatch(" ".join(words))):
            section.captions.append((caption[1].lower(), len(section.rows)))
        elif section is not None and not section.rows and DURATIONS_CAPTION.fullmatch(" ".join(words)):
            section.captions.append(("times", 0))
            section.open_shop = line
        else:
            if section is not None:
                yield section
                section = None
            if named:
                name = named[1]
            if named or line.text.lower().startswith("nb of"):
                announcement = line
    if section is not None:
        yield section
    elif announcement:
        raise announcement.error("an instance is announced, but the file ends before its data.")


def _size(header: Line) -> tuple[int, int]:
    numbers = header.whole_numbers()
    if len(numbers) not in (2, 6):
        raise header.error(
            f"expected a header of 2 numbers (jobs and machines) or Taillard's 6, but found {len(numbers)}."
        )
    jobs, machines = numbers[:2]
    if jobs < 1 or machines < 1:
        raise header.error(f"the header gives {jobs} jobs and {machines} machines, but each must be at least 1.")
    if jobs > MAX_OPERATIONS or machines > MAX_MACHINES:
        raise header.error(
            f"the header gives {jobs:,} jobs and {machines:,} machines. "
            f"The limits are {MAX_OPERATIONS:,} operations and {MAX_MACHINES:,} machines."
        )
    return jobs, machines


def _is_open_shops(line: Line) -> bool:
    """Whether it speaks of an open shop, and not of job shops too."""
    text = line.raw.lower()
    return "shop" in text and set(re.findall(r"\b(open|job)[-_ ]?shop", text)) == {"open"}


def _is_data(words: list[str], *, within_section: bool) -> bool:
    """A damaged row must be refused, not skipped as prose. Above a header, though, "10 x 10" is a title."""
    numbers = sum(word.isdecimal() or _ANY_NUMBER.fullmatch(word) is not None for word in words)
    if within_section:
        return 2 * numbers >= len(words)
    return numbers == len(words) and (numbers > 1 or not re.search(r"\d[.-]\d", words[0]))
