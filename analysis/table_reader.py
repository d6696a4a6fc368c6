"""Result tables as people and spreadsheets save them."""

import collections
import csv
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow

from lnsexp.analysis.words import count
from lnsexp.errors import InputError
from lnsexp.text import read_text

_DELIMITERS = ",;\t|"
_ROWS_TO_JUDGE_BY = 200
_ABSENT = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\N{EN DASH}", "\N{EM DASH}", "<na>"}
_TRUTH = {"true": "1", "false": "0"}

_EXPONENT = r"(?:[eE][+-]?\d+)?"
_STYLES = {
    # decimal mark: a number with it, which may group its thousands with the other mark
    ".": re.compile(rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:,\d{{3}})+|\d+)(?:\.\d*)?|\.\d+){_EXPONENT}", re.ASCII),
    ",": re.compile(rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:\.\d{{3}})+|\d+)(?:,\d*)?|,\d+){_EXPONENT}", re.ASCII),
}
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\u2019](?=\d{3}(?!\d))")
_GUARDED_FORMULA = re.compile(r"'(?=[=+\-@])")


class NotNumbers(InputError):
    """A column holds something other than numbers."""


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


def numbers(table: pd.DataFrame, name: str, place: str) -> pd.Series:
    """A column as floats, with NaN for empty cells. Refuses text, infinities, and numbers that read two ways."""
    column = table[name]
    if pd.api.types.is_numeric_dtype(column):
        values = column.astype(float)
    else:
        texts = {text: _tidy(str(text)) for text in column.dropna().unique()}
        texts = {text: tidy for text, tidy in texts.items() if tidy.lower() not in _ABSENT}
        mark = _decimal_mark(table, name, texts, place)
        values = column.astype(object).map({text: _value(tidy, mark) for text, tidy in texts.items()}).astype(float)
    if np.isinf(values).any():
        where = f"{place}, {table.index.name} {np.isinf(values).idxmax()}"
        raise NotNumbers(f"{where}: {name} is infinite. Leave the cell empty if the run has no result.")
    return values


def _tidy(text: str) -> str:
    text = _SPACED_THOUSANDS.sub("", text.strip().replace("\N{MINUS SIGN}", "-"))
    return _TRUTH.get(text.lower(), text)


def _bare(text: str) -> str:
    return text.removesuffix("%").rstrip()


def _value(text: str, mark: str) -> float:
    value = float(_bare(text).replace("," if mark == "." else ".", "").replace(",", "."))
    return value / 100 if text.endswith("%") else value


def _marks(texts: list[str]) -> list[str]:
    return [mark for mark, style in _STYLES.items() if all(style.fullmatch(_bare(text)) for text in texts)]


def _decimal_mark(table: pd.DataFrame, name: str, texts: dict[object, str], place: str) -> str:
    def at(text: object) -> str:
        return f"{place}, {table.index.name} {(table[name] == text).idxmax()}: {name} is {str(text)[:40]!r}"

    marks = _marks(list(texts.values()))
    if not marks:
        if wrong := [text for text, tidy in texts.items() if not _marks([tidy])]:
            raise NotNumbers(f"{at(wrong[0])}, which is not a number. Leave the cell empty if the run has no result.")
        odd = next(text for text, tidy in texts.items() if "." not in _marks([tidy]))
        raise InputError(f"{at(odd)}, but other rows have a decimal point. Use one decimal mark throughout.")
    marked = [text for text, tidy in texts.items() if "," in tidy or "." in tidy]
    if len(marks) == 1 or not marked:
        return marks[0]
    # Every value is like 1,234 or 1.234. The table's other numbers may tell which mark is the decimal one.
    cells = {str(cell) for cell in table.head(_ROWS_TO_JUDGE_BY).to_numpy().ravel()}
    told = {found[0] for cell in cells if len(found := _marks([cell])) == 1}
    if len(told) == 1:
        return told.pop()
    if "." in texts[marked[0]] and table.attrs.get("delimiter") != ";":
        return "."
    raise InputError(f"{at(marked[0])}, which may have decimals or thousands. Save it with no thousands separator.")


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
    if any(_marks([name]) for name in names):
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
