"""What is made of a table, and what exports and other people's tables share on the way."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.sources.response import Response
from lnsexp.analysis.sources.tables.columns import numbers
from lnsexp.analysis.sources.tables.roles import Roles
from lnsexp.errors import InputError

_OVERRUN = 0.02  # of a time limit


class Measured(NamedTuple):
    """The runs of one problem under one budget."""

    runs: pd.DataFrame
    response: Response
    limit: float | None
    notes: list[str]


class Reading(NamedTuple):
    runs: pd.DataFrame
    roles: Roles
    measure: Callable[[pd.DataFrame], Measured]  # for each section, since direction and limit may differ
    notes: list[str]
    warnings: list[str]


def with_numbers(runs: pd.DataFrame, table: pd.DataFrame, columns: list[str], place: str) -> pd.DataFrame:
    """Makes numbers of those of these columns that hold any. The others stay as they are."""
    found = {}
    for name in columns:
        try:
            found[name] = numbers(table, name, place)
        except (InputError, TypeError):
            continue
    return runs.assign(**found)


def direction(response: Response) -> str:
    return (
        f"The response is {response.name}, and {'higher' if response.higher_is_better else 'lower'} values count as "
        "better."
    )


def apparent_limit(solving: pd.Series, stopped: pd.Series) -> float | None:
    """The time at which unsolved runs were stopped, less their overrun. None if they gave up before others solved."""
    longest = solving.max() if solving.notna().any() else 0
    late = stopped[stopped >= longest * (1 - _OVERRUN)]
    if late.empty or not late.median() > 0:
        return None
    limit = max(float(late.median()), float(longest))
    rounded = float(f"{limit:.2g}")
    return rounded if rounded >= longest and abs(rounded - limit) <= _OVERRUN * limit else limit


def limit_note(limit: float) -> str:
    return (
        f"The time limit is taken to be {words.objective(limit)}, which is what the unsolved runs spent. If the limit "
        "was different, give it with --cutoff."
    )


def refuse_cutoff(cutoff: float | None, response: Response, place: str) -> None:
    if cutoff and not response.is_time and response.name != "solved":
        raise InputError(
            f"{place}: a cut-off needs the runs' traces, unless the response is a time. Report on the study's folder."
        )
