"""A table with its exact values, and the text that a reader sees."""

import dataclasses
import numbers
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from pandas.api.types import is_numeric_dtype

from lnsexp.analysis import words
from lnsexp.analysis.spec import canonical
from lnsexp.parameters import spell

Format = Callable[[float], str]


@dataclass(frozen=True)
class Table:
    title: str
    frame: pd.DataFrame  # the first column names the row
    notes: Sequence[str] = ()
    formats: Mapping[str, Format] = field(default_factory=dict)  # by column
    headers: Mapping[str, str] = field(default_factory=dict)  # where the reader sees other words than the CSV has
    row_formats: Mapping[str, Format] = field(default_factory=dict)  # by the row's name; these come first
    marks: Mapping[tuple[int, str], str] = field(default_factory=dict)  # signs after values, by row and column
    main: str | None = None  # the column that a row's single published value belongs to
    intervals: Sequence[str] = ()  # columns whose NAME_lower and NAME_upper the reader sees in brackets behind them

    def header(self) -> list[str]:
        return [self.headers.get(name, name) for name in self.frame.columns if self._is_shown(name)]

    def numeric(self) -> list[bool]:
        pairs = zip(self.frame.columns, self.frame.dtypes, strict=True)
        return [is_numeric_dtype(dtype) or name in self.formats for name, dtype in pairs if self._is_shown(name)]

    def rows(self, most: int | None = None) -> list[list[str]]:
        found, columns = [], list(self.frame.columns)
        shown = [place for place, name in enumerate(columns) if self._is_shown(name)]
        for position, row in enumerate(self.frame[:most].itertuples(index=False, name=None)):
            texts = [
                self._text(value, column, row[0]) + self.marks.get((position, column), "")
                for column, value in zip(columns, row, strict=True)
            ]
            for name in self.intervals:
                lower, upper = (texts[columns.index(f"{name}_{side}")] for side in ("lower", "upper"))
                texts[columns.index(name)] += f" [{lower}, {upper}]" if lower != words.MISSING else ""
            found.append([texts[place] for place in shown])
        return found

    def _is_shown(self, column: str) -> bool:
        return not any(column in (f"{name}_lower", f"{name}_upper") for name in self.intervals)

    def _text(self, value: Any, column: str, row: Any) -> str:
        if isinstance(value, str):
            return value
        if pd.isna(value):
            return words.MISSING
        if not isinstance(value, numbers.Real) or isinstance(value, bool):
            return spell(value)
        if show := self.row_formats.get(row) or self.formats.get(column):
            return show(float(value))
        return str(value) if isinstance(value, numbers.Integral) else words.number(float(value))


def with_published(table: Table, published: Mapping[Any, Any]) -> Table:
    """Puts a column of published values after each column that has any."""
    frame, formats, headers, notes = table.frame.copy(), dict(table.formats), dict(table.headers), list(table.notes)
    rows = [_row_key(name) for name in frame.iloc[:, 0]]
    columns: dict[str, dict[frozenset[str], Any]] = {}
    for row, values in published.items():
        for column, value in (
            values if isinstance(values, dict) else {table.main or frame.columns[-1]: values}
        ).items():
            columns.setdefault(spell(column), {})[_row_key(row)] = value
    for column, values in columns.items():
        name = f"{column} published"
        position = list(frame.columns).index(column) + 1 if column in frame else len(frame.columns)
        frame.insert(position, name, pd.Series([values.get(row) for row in rows], frame.index, dtype=object), True)
        headers[name] = f"{headers.get(column, column)} (published)"
        if column in table.frame and (column in table.formats or is_numeric_dtype(table.frame[column])):
            formats[name] = formats.get(column, words.objective)
    if absent := [spell(row) for row in published if _row_key(row) not in rows]:
        notes.append(f"The published table also has {words.listing(absent)}, which this study did not run.")
    return dataclasses.replace(table, frame=frame, formats=formats, headers=headers, notes=notes)


def published_table(ours: Table, rows: Sequence[Sequence[Any]]) -> Table:
    """A published table with rows of its own. Rows and columns that have our names are printed as ours are."""
    frame = pd.DataFrame(rows[1:], columns=[spell(name) for name in rows[0]], dtype=object)
    formats = {name: ours.formats.get(name, spell) for name in frame.columns if name in ours.formats}
    for position, name in enumerate(frame.columns):
        if name not in formats:
            cells = [
                row[position] if row[position] is None or row[0] in ours.row_formats else spell(row[position])
                for row in frame.itertuples(index=False)
            ]
            frame.isetitem(position, pd.array(cells, dtype=object))
    return Table(
        f"{ours.title} (published)", frame, formats=formats, headers=ours.headers, row_formats=ours.row_formats
    )


def _row_key(name: Any) -> frozenset[str]:
    """a:b and b:a are the same term."""
    return frozenset(canonical(part) for part in spell(name).split(":"))
