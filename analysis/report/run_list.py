"""Every run on the page, worst first.

The page shows a few rows, and holds all of them compressed. run_list.js unpacks those when the reader first sorts,
filters or turns a page. A column is its distinct texts in rising order and a code for each run, so the script compares
only whole numbers and formats nothing.
"""

import base64
import gzip
import json
from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import cell_names
from lnsexp.analysis.sources.response import column, outcome
from lnsexp.analysis.statistics.model import Floats, Ints
from lnsexp.parameters import spell
from lnsexp.study.records import FAILURES

ROWS = 20  # on a page

_MOST_FACTORS = 6  # with a column each
_MOST_WHOLE_IDS = 10_000
_SHORTEST_ID = 10
_FIRST = {
    6: "contradict one another",
    5: "failed",
    4: "have no result",
    3: "have a penalty in place of a measured value",
    2: "were capped",
}


class Column(NamedTuple):
    name: str
    labels: list[str]
    codes: Ints | None  # -1 where a run has nothing. None if there is a label for each run.
    numeric: bool = False

    def text(self, run: int) -> str:
        code = run if self.codes is None else self.codes[run]
        return self.labels[code] if code >= 0 else words.MISSING


class RunList(NamedTuple):
    columns: list[Column]
    rows: list[list[str]]  # the first page
    packed: str
    size: int
    note: str


def run_list(data: Dataset, disputed: Collection[str] = ()) -> RunList:
    """`disputed` are the IDs of the runs that contradict one another."""
    runs, response = data.runs, data.response
    measured = _numbers(
        response.label, _rounded(data.values, 5 if response.effort or response.percent else 10), response.show
    )
    leading = [*_identity(data), *_outcome(data)]
    columns = [*leading, measured, *_results(data)]
    failed = runs["status"].isin(FAILURES).to_numpy() if "status" in runs else np.zeros(len(runs), dtype=bool)
    settled = data.solved if data.solved is not None else False
    # A proof of infeasibility has no objective, and is the best that a run can do.
    lacking = np.isnan(data.values)
    severity = np.select([failed, data.capped, lacking & settled, lacking, data.censored], [5, 2, 0, 4, 3], 1)
    if disputed:
        severity[runs["run_id"].isin(disputed).to_numpy()] = 6
    assert measured.codes is not None
    order = np.lexsort([-response.sign * measured.codes, -severity])
    payload: dict[str, Any] = {
        "columns": [
            {
                "labels": each.labels,
                "codes": None if each.codes is None else each.codes.tolist(),
                "numeric": each.numeric,
            }
            for each in columns
        ],
        "severity": severity.tolist(),
        "response": len(leading),
        "sign": response.sign,
    }
    packed = gzip.compress(json.dumps(payload, separators=(",", ":")).encode(), 5, mtime=0)
    first = [text for rank, text in _FIRST.items() if (severity == rank).any()]
    note = f"First come the runs that {', then those that '.join(first)}." if first else ""
    if data.history:
        note += " To look into a run, give its ID to lnsexp show or lnsexp replay."
    rows = [[each.text(run) for each in columns] for run in order[:ROWS]]
    return RunList(columns, rows, base64.b64encode(packed).decode(), len(runs), note.strip())


def _identity(data: Dataset) -> Iterator[Column]:
    runs = data.stored
    if "run_id" in runs and "run_id" not in data.factors:
        ids = [each if isinstance(each, str) else spell(each) for each in runs["run_id"].astype(object).fillna("")]
        yield Column("ID", _shortened(ids) if len(ids) > _MOST_WHOLE_IDS else ids, None)
    if len(data.factors) > _MOST_FACTORS:
        yield Column("cell", cell_names(data, data.factors), data.cell_codes)
    factors = data.factors if len(data.factors) <= _MOST_FACTORS else ()
    for name in dict.fromkeys([*factors, data.instance, data.block, "seed"]):
        if name is not None and name in runs:
            yield _levels(name, runs[name])


def _shortened(ids: list[str]) -> list[str]:
    """IDs are random, and so most of the list's size. Their starts serve as well, as long as those all differ."""
    length, distinct = _SHORTEST_ID, len(set(ids))
    while len({each[:length] for each in ids}) < distinct:
        length += 1
    return [each[:length] for each in ids]


def _outcome(data: Dataset) -> Iterator[Column]:
    """What the run answered, or how it failed."""
    runs = data.runs
    answer = outcome(runs, "answer")
    if answer in runs and "status" in runs and answer not in data.factors:
        stopped = runs["status"].isin(FAILURES) | data.capped
        yield _levels("outcome", runs[answer].astype(object).mask(stopped, runs["status"].astype(object)))
    elif "status" in runs and "status" not in data.factors:
        yield _levels("status", runs["status"])
    if data.solved is not None and data.solved.any() and data.response.measure != "solved":
        yield Column("solved", ["no", "yes"], data.solved.astype(np.int64))


def _results(data: Dataset) -> Iterator[Column]:
    clock = data.history.column("seconds") if data.history else "cpu_seconds"
    time = "wall s" if clock == "wall_seconds" else "CPU s"
    for name, header, digits in (("objective", "objective", 10), (clock, time, 3)):
        values = column(data.runs, name)
        if not np.isnan(values).all() and (name != data.response.column or data.censored.any()):
            yield _numbers(header, _rounded(values, digits), "{:.10g}".format)


def _levels(name: str, values: pd.Series) -> Column:
    levels = values.astype("category").cat.remove_unused_categories()
    return Column(name, [spell(each) for each in levels.cat.categories.tolist()], levels.cat.codes.to_numpy(np.int64))


def _numbers(name: str, values: Floats, show: Callable[[float], str]) -> Column:
    """Values that read the same share a code."""
    codes, distinct = pd.factorize(values, sort=True)
    merged, labels = pd.factorize(np.array([show(value) for value in distinct.tolist()], dtype=object))
    return Column(name, list(labels), np.r_[merged, -1][codes], numeric=True)


def _rounded(values: Floats, digits: int) -> Floats:
    """To so many significant digits, which leaves far fewer values to print."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.abs(values))))
        return np.where(np.isfinite(scale) & (scale > 1), np.round(values * scale) / scale, values) + 0.0
