"""Result tables as people and spreadsheets save them."""

import collections
import csv
import io
import re
from pathlib import Path

import pandas as pd
import pyarrow

from lnsexp.analysis.table_columns import is_number
from lnsexp.analysis.words import count
from lnsexp.errors import InputError
from lnsexp.text import read_text

_DELIMITERS = ",;\t|"
_ROWS_TO_JUDGE_BY = 200
_GUARDED_FORMULA = re.compile(r"'(?=[=+\-@])")


def read_table(path: Path) -> pd.DataFrame:
    """Parquet keeps its types. A text file's cells stay text, and its index is the line number."""
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{path}: save the sheet as CSV first.")
    if path.suffix.lower() not in (".parquet", ".pq"):
        return _read_delimited(path)
    try:
        table = pd.read_parquet(path)
    except (OSError, pyarrow.ArrowException) as error:
        raise InputError(f"{path}: not a readable Parquet file ({error}).") from None
    return from_frame(table)


def from_frame(table: pd.DataFrame) -> pd.DataFrame:
    table = table.reset_index(drop=not all(table.index.names)).rename(columns=str)
    return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="row"))


def _read_delimited(path: Path) -> pd.DataFrame:
    text = read_text(path)
    declared = re.match(r'"?sep=(.)"?\n', text)
    text = text[declared.end() - 1 :] if declared else text
    csv.field_size_limit(2**31 - 1)  # An exported solution is one field.
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda each: _regularity(text, each))
    rows = _rows(text, delimiter, path)
    filled = [sum(map(bool, row)) for row in list(rows.values())[:_ROWS_TO_JUDGE_BY]]
    if len(rows) < 2 or max(filled) < 2:
        raise InputError(f"{path}: expected a header and a row a run, in columns split by commas, semicolons or tabs.")

    # Titles and comments come before the header, and fill fewer cells than it does.
    start = next(line for line, cells in zip(rows, filled, strict=False) if cells > max(1, max(filled) / 2))
    header = rows[start]
    width = max(position for position, name in enumerate(header) if name) + 1
    body = {line: row for line, row in rows.items() if line > start and row != header}
    for line, row in body.items():
        if any(row[width:]) or len(row) < width:
            raise InputError(
                f"{path}, line {line}: {count(len(row), 'field')}, but the header on line {start} has {width}."
            )
    names = header[:width]
    if any(is_number(name) for name in names):
        raise InputError(f"{path}, line {start}: the first row must name the columns, and this one holds numbers.")
    if twice := [name for name, uses in collections.Counter(filter(None, names)).items() if uses > 1]:
        raise InputError(f"{path}, line {start}: two columns are called {twice[0]}.")
    cells = [row[:width] for row in body.values()]
    table = pd.DataFrame(cells, columns=names, index=pd.Index(list(body), name="line"), dtype=object)
    table = table.drop(columns="", errors="ignore")  # Row numbers, as R and pandas write them, have no name.
    table = table.mask(table == "")
    table.attrs["delimiter"] = delimiter
    return table


def _regularity(text: str, delimiter: str) -> tuple[int, int]:
    """How many of the first rows have the commonest number of fields, and that number."""
    sample = io.StringIO(text[:1_000_000])
    reader = zip(range(_ROWS_TO_JUDGE_BY), csv.reader(sample, delimiter=delimiter), strict=False)
    widths = collections.Counter(len(row) for _, row in reader if len(row) > 1)
    return max(((rows, width) for width, rows in widths.items()), default=(0, 0))


def _rows(text: str, delimiter: str, path: Path) -> dict[int, list[str]]:
    """The rows that hold anything, by the line that they start on."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, line = {}, 1
    try:
        for fields in reader:
            row = [field.strip() for field in fields]
            if any(row) and not (row[0].startswith("#") and not any(row[1:])):
                rows[line] = [cell[1:] if cell[:1] == "'" and _GUARDED_FORMULA.match(cell) else cell for cell in row]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: {error}.") from None
    return rows
