"""The layout of a rostering file: seven named sections, each of rows of cells."""

import csv
import reprlib
from collections.abc import Mapping
from typing import NamedTuple

from lnsexp.errors import InputError, suggest
from lnsexp.packed import Content
from lnsexp.text import Line, read_lines

NAMES = tuple(
    f"SECTION_{name}"
    for name in ("HORIZON", "SHIFTS", "STAFF", "DAYS_OFF", "SHIFT_ON_REQUESTS", "SHIFT_OFF_REQUESTS", "COVER")
)


class Row(NamedTuple):
    line: Line
    cells: list[str]
    """Trimmed, and without the empty ones at the end."""

    def fields(self, *names: str, optional: int = 0) -> list[str]:
        """A cell for each name. The last `optional` ones may be empty."""
        if not len(names) - optional <= len(self.cells) <= len(names):
            cause = f"this row should hold {len(names)} cells, not {len(self.cells):,}: {', '.join(names)}."
            raise self.line.error(cause if self.line.ended else f"{cause} The file ends here, so it may be cut short.")
        return self.cells + [""] * (len(names) - len(self.cells))

    def number(self, cell: str, what: str, maximum: int, minimum: int = 0) -> int:
        return self.line.whole_number(cell, what, minimum=minimum, maximum=maximum)

    def look_up(self, cell: str, what: str, indexes: Mapping[str, int]) -> int:
        if cell not in indexes:
            raise self.line.error(f"there is no {what} {reprlib.repr(cell)}. {suggest(cell[:100], indexes)}")
        return indexes[cell]


class Section(NamedTuple):
    heading: Line
    rows: list[Row]

    @property
    def end(self) -> Line:
        return self.rows[-1].line if self.rows else self.heading


def read_sections(file: Content) -> list[Section]:
    """In the order of NAMES, whatever the file's. Text above the first is a title."""
    lines = list(read_lines(file))
    text = "".join(line.text for line in lines)
    delimiter = max(",;", key=text.count) if "," in text or ";" in text else "\t"
    sections: dict[str, Section] = {}
    rows: list[Row] = []
    for row in (_cut(line, delimiter) for line in lines):
        if len(row.cells) == 1 and (name := row.cells[0].upper()).startswith("SECTION_"):
            if name not in NAMES:
                raise row.line.error(f"there is no section {reprlib.repr(name)}. {suggest(name[:100], NAMES)}")
            if name in sections:
                raise row.line.error(f"{name} already began on line {sections[name].heading.number}.")
            rows = []
            sections[name] = Section(row.line, rows)
        elif row.cells:
            rows.append(row)
    if not sections:
        raise InputError(f"{file.path}: this is not a rostering instance: it is not XML, and has no {NAMES[0]}.")
    if missing := [name for name in NAMES if name not in sections]:
        raise lines[-1].error(f"the file ends without {', '.join(missing)}. An empty section still needs its heading.")
    return [sections[name] for name in NAMES]


def _cut(line: Line, delimiter: str) -> Row:
    try:
        cells = [cell.strip() for cell in next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise line.error(f"{error}.") from None
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells)
