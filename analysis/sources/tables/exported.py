"""The table that `lnsexp export` writes, read back as its study is read."""

import dataclasses

import numpy as np
import pandas as pd

from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.sources.response import FEATURE, METRIC, column, default_response, outcome, response_named
from lnsexp.analysis.sources.tables import names
from lnsexp.analysis.sources.tables.columns import numbers
from lnsexp.analysis.sources.tables.factors import follows
from lnsexp.analysis.sources.tables.reading import (
    Measured,
    Reading,
    apparent_limit,
    direction,
    limit_note,
    refuse_cutoff,
    with_numbers,
)
from lnsexp.analysis.sources.tables.roles import Roles, given_roles, with_levels
from lnsexp.analysis.spec import Options
from lnsexp.errors import InputError
from lnsexp.study.factors import LEADING_COLUMNS, OUTCOME_COLUMNS, RESULT_COLUMNS
from lnsexp.study.records import FAILURES
from lnsexp.study.tuning import CHECK_SEEDS

_OBJECTIVES = ("objective", "best_known", "relative_error")
_TEXTS = ("status", "solution", "error", "answer", "version")
_STEADY = 0.05  # Runs that a time limit stopped end within this share of one another.


def is_export(table: pd.DataFrame) -> bool:
    return {*LEADING_COLUMNS, "status", *_OBJECTIVES} <= set(table)


def read_export(table: pd.DataFrame, place: str, options: Options, maximize: bool | None) -> Reading:
    if (again := table["run_id"].duplicated()).any():
        raise InputError(f"{place}, {table.index.name} {again.idxmax()}: this run is in the table twice.")
    warnings = []
    if (pd.to_numeric(table["seed"], errors="coerce") > CHECK_SEEDS).any() or (table["status"] == "capped").any():
        table = table[table["status"] != "capped"]
        warnings.append(
            "This is the export of a tuning, whose race chose its runs by their results. So no number here is a fair "
            "estimate of the tuning's gain, and any capped runs are left out. Report on the study's folder instead."
        )
    asked = options.response and next(iter(names.find(table, [names.key(options.response)])), options.response)
    runs, roles, notes = _with_roles(table, options, outcome(table, asked or "relative_error"), place)
    timed = all(outcome(runs, name) in roles.results for name in ("solved", "time_to_solve"))

    def measured(rows: pd.DataFrame) -> Measured:
        try:
            response = response_named(asked or default_response(rows), rows)
        except NoAnswer as error:
            raise InputError(f"{place}: {error}") from None
        response = response if maximize is None else dataclasses.replace(response, higher_is_better=maximize)
        refuse_cutoff(options.cutoff, response, place)
        stated = options.cutoff or _budget(rows)
        if stated and timed:
            solved = (times := rows[outcome(rows, "time_to_solve")]) <= stated
            rows = rows.assign(**{outcome(rows, "solved"): solved.astype(float), str(times.name): times.where(solved)})
        limit = stated or (_apparent_budget(rows) if timed else None)
        said = [limit_note(limit)] if limit and not stated and response.is_time else []
        return Measured(rows, response, limit, [direction(response), *said])

    return Reading(runs, roles, measured, notes, warnings)


def _with_roles(table: pd.DataFrame, options: Options, own: str, place: str) -> tuple[pd.DataFrame, Roles, list[str]]:
    """`own` is the response's column. Whatever is no result and no feature is a setting."""
    # A setting may have the name of a newer result. It then stands before the status, and the result is `run.NAME`.
    later = {name: name.removeprefix("run.") for name in table.columns[table.columns.get_loc("status") :]}
    results = [name for name in table if name in (*RESULT_COLUMNS, own)]
    results += [name for name, plain in later.items() if plain in OUTCOME_COLUMNS or plain.startswith(METRIC)]
    roles = given_roles(table, options, own, place)
    features = [name for name, plain in later.items() if plain.startswith(FEATURE) and name not in results]
    chosen = [name for name in roles.factors if name in features]  # as in a study, where they are no factors either
    roles = dataclasses.replace(roles, factors=[name for name in roles.factors if name not in chosen])
    others = (*results, *features, *roles.apart, "run_id", "seed", roles.block, roles.instance)
    settings = [name for name in table if name not in others]
    versions = [name for name in results if later.get(name) == "version"]

    runs = with_levels(table, roles, [*settings, *features, *versions], place)
    features = [name for name in chosen or features if name != roles.block]
    measures = [name for name in dict.fromkeys(results) if later.get(name) not in _TEXTS and name not in roles.factors]
    runs = _with_measures(with_numbers(runs, table, features, place), measures, own, place)

    factors, notes = roles.factors or [name for name in settings if runs[name].nunique() > 1], []
    for version in versions:
        if version not in (*factors, roles.block) and not follows(runs, version, [*settings, *roles.apart]):
            factors = [*factors, version]
            notes.append("Some cells ran in several versions. Those are never pooled, so the version is a factor.")
    unused = [name for name in settings if name not in factors and runs[name].nunique() > 1]
    return runs, dataclasses.replace(roles, factors=factors, results=measures, features=features, unused=unused), notes


def _with_measures(runs: pd.DataFrame, measures: list[str], own: str, place: str) -> pd.DataFrame:
    """A failed run measures nothing. An infinite gap, beside an objective of 0, is as open as one that is missing."""
    if (gap := outcome(runs, "gap")) in measures:
        runs = runs.assign(**{gap: runs[gap].mask(runs[gap].astype(str) == "inf")})
    needed = [name for name in measures if name in (*_OBJECTIVES, own)]
    runs = runs.assign(**{name: numbers(runs, name, place) for name in needed})
    runs = with_numbers(runs, runs, [name for name in measures if name not in needed], place)
    failed, kept = runs["status"].isin(FAILURES), ("best_known", outcome(runs, "solved"))
    return _with_direction(runs.assign(**{name: runs[name].mask(failed) for name in measures if name not in kept}))


def _with_direction(runs: pd.DataFrame) -> pd.DataFrame:
    """The error has the sign of the objective's shortfall, which shows whether that is maximised."""
    higher = (runs["best_known"] - runs["objective"]) * runs["relative_error"] > 0
    return runs.assign(maximize=higher.groupby(runs["problem"], observed=True, dropna=False).transform("any"))


def _budget(runs: pd.DataFrame) -> float | None:
    """An export has the budget only where it varies."""
    stated = [runs[name].iloc[0] for name in ("budget.seconds", "budget.wall_seconds") if name in runs]
    return next((float(each) for each in pd.to_numeric(stated, errors="coerce") if np.isfinite(each)), None)


def _apparent_budget(runs: pd.DataFrame) -> float | None:
    """On the clock on which the unsolved runs end together. Under a budget of work there is none."""
    unsolved = (column(runs, "solved") == 0) & ~runs["status"].isin(FAILURES).to_numpy(dtype=bool)
    for clock in ("cpu_seconds", "wall_seconds"):
        spent = pd.Series(column(runs, clock)[unsolved])
        limit = apparent_limit(pd.Series(column(runs, "time_to_solve")), spent)
        low, high = spent[spent > (limit or 0) / 2].quantile([0.25, 0.75])
        if limit and high < (1 + _STEADY) * low:
            return limit
    return None
