"""A study as one CSV or Parquet table."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lnsexp.errors import InputError
from lnsexp.study.factors import LEADING_COLUMNS, OUTCOME_COLUMNS, RESULT_COLUMNS, on_wall_clock
from lnsexp.study.results import Results, load_results, relative_error
from lnsexp.system.files import replacing

_FORMULA = re.compile(r"[=+\-@\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)


def export(folder: Path, path: Path, *, traces: bool = False, all_versions: bool = False) -> int:
    """Writes a row a run, or with `traces` a row for each improving solution, and returns how many."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".parquet"):
        raise InputError(f"{path}: the name must end in .csv or .parquet.")
    rows = table(folder, traces=traces, typed=suffix == ".parquet", all_versions=all_versions)
    with replacing(path) as draft:
        if suffix == ".csv":
            write_csv(rows, draft)
        else:
            rows.to_parquet(draft, index=False)
    return len(rows)


def table(folder: Path, *, traces: bool = False, typed: bool = True, all_versions: bool = False) -> pd.DataFrame:
    """Without `typed`, levels are text, spelled as on the command line."""
    results = load_results(folder, solutions=not traces, all_versions=all_versions)
    rows = _trace_table(results) if traces else _run_table(results)
    return _with_typed_factors(rows, results) if typed else rows


def write_csv(rows: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    safe = rows.copy()
    for position, dtype in enumerate(rows.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            safe.isetitem(position, rows.iloc[:, position].astype(object).map(_as_text))
    safe.to_csv(path, index=False, header=[_as_text(name) for name in rows.columns], lineterminator="\n")


def _as_text(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value) else value


def _identifying_columns(results: Results) -> list[str]:
    return list(dict.fromkeys([*LEADING_COLUMNS, *(name for name, key in results.factors.items() if key != "version")]))


def _run_table(results: Results) -> pd.DataFrame:
    added = [*map(results.outcome, OUTCOME_COLUMNS), *results.metrics, *results.features]
    rows = results.runs[[*_identifying_columns(results), *RESULT_COLUMNS, *added]]
    counts = [[name] for name in (results.outcome("bound"), *results.metrics, *results.features)]
    return _with_whole_numbers(rows, ["objective", "best_known"], *counts)


def _trace_table(results: Results) -> pd.DataFrame:
    """A trace has its times on one clock, and the other's column is empty."""
    traces, version = results.traces, results.outcome("version")
    runs = results.runs.take(np.repeat(np.arange(len(results.runs)), np.diff(traces.offsets)))
    on_wall = runs["cell"].isin([cell for cell, settings in results.cells.items() if on_wall_clock(settings)])
    rows = runs[_identifying_columns(results)].assign(
        cpu_seconds=np.where(on_wall, np.nan, traces.seconds),
        work=traces.work.astype(np.int64),
        objective=traces.value,
        best_known=runs["best_known"].to_numpy(),
        relative_error=relative_error(traces.value, runs["best_known"], runs["maximize"], results.tolerance),
        **{
            results.outcome("wall_seconds"): np.where(on_wall, traces.seconds, np.nan),
            version: runs[version].to_numpy(),
        },
    )
    return _with_whole_numbers(rows.reset_index(drop=True), ["objective", "best_known"])


def _with_whole_numbers(rows: pd.DataFrame, *groups: list[str]) -> pd.DataFrame:
    """A makespan of 930 is written as 930, not 930.0. The columns of a group get the same type."""
    for group in groups:
        if all(rows[name].dtype == float for name in group):
            values = rows[group].fillna(0)
            if ((values % 1 == 0) & (values.abs() < 2**53)).all(axis=None):
                rows = rows.astype(dict.fromkeys(group, "Int64"))
    return rows


def _with_typed_factors(rows: pd.DataFrame, results: Results) -> pd.DataFrame:
    """A factor whose levels are all numbers, or all true or false, gets that type."""
    texts = [*_identifying_columns(results), "status", "error", *map(results.outcome, ("answer", "version"))]
    rows = rows.astype({column: "string" for column in texts if column in rows and column != "seed"})
    for column, key in results.factors.items():
        kinds = {type(settings[key]) for settings in results.cells.values() if key in settings}
        if kinds == {bool}:
            rows[column] = rows[column] == "true"
        elif kinds <= {int, float}:
            rows[column] = rows[column].astype("Int64" if kinds == {int} else "Float64")
    return rows
