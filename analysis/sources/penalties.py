"""What stands in for the response of a run that did not get to the end, so that falling short never looks good."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.sources.response import Response, column, outcome
from lnsexp.analysis.statistics.model import Floats, Mask

_LEAST_PENALTY = 2  # times the most that any run spent, where no limit says what an unsolved run was allowed


class Scored(NamedTuple):
    values: Floats
    censored: Mask  # where the value is the stand-in
    notes: list[str]


def as_measured(runs: pd.DataFrame, response: Response) -> Scored:
    return Scored(column(runs, response.column), np.zeros(len(runs), dtype=bool), [])


def is_solving_time(response: Response) -> bool:
    """Whether an unsolved run has no value of its own."""
    return response.is_par or response.measure in ("time_to_solve", "par1")


def with_effort_penalised(
    runs: pd.DataFrame, section: pd.DataFrame, response: Response, limit: float | None, spent: str
) -> Scored:
    """Every unsolved run counts as the limit, times the penalty.

    `section` holds all the runs that these were chosen from, so that the stand-in is the same in every choice.
    `spent` is the column of the time that a run took, solved or not.
    """
    own = response.column if response.column in runs else "time_to_solve"
    solving = response.name != "time_to_best" and (
        is_solving_time(response) or column(section, "solved").any() or not _has_solution(section).any()
    )

    def done(frame: pd.DataFrame) -> Mask:
        return (column(frame, "solved") == 1) | (not solving and _has_solution(frame))

    notes = []
    if not solving and response.name != "time_to_best":
        notes.append(
            f"No run solved its instance, so the {response.quantity} is only what each run spent. It says nothing "
            "about how good the solutions are."
        )
    censored = ~done(runs)
    if not censored.any():
        return Scored(column(runs, own), censored, notes)

    if limit is None:
        times = max(response.penalty, _LEAST_PENALTY)
        most = max(_largest(column(section, name)) for name in (own, spent if is_solving_time(response) else own))
        stand_in, reason = times * (most or 1), f"{times:g} times the most that any run spent, since there is no limit"
        reason = reason if most else "more than any run is known to have spent"
    else:
        stand_in = response.penalty * limit
        reason = f"{response.penalty:g} times the limit" if response.is_par else "the limit"
    if (slowest := _largest(column(section, own)[done(section)])) > stand_in:
        stand_in, reason = slowest, "the most that any of the other runs took"
    which = "did not solve its instance" if solving else "found no solution"
    # The findings rank such runs last and need no value for them, except in PAR, which is defined by it.
    where = (
        f"In the {response.quantity}"
        if response.is_par
        else f"Where its {response.quantity} is needed, as in the ANOVA"
    )
    notes.append(
        f"{where}, a run that {which} counts as {response.show(stand_in)}, which is {reason}. This applies to "
        f"{censored.sum():,} of {words.count(len(runs), 'run')}."
    )
    return Scored(np.where(censored, stand_in, column(runs, own)), censored, notes)


def with_open_gaps(runs: pd.DataFrame, section: pd.DataFrame) -> Scored:
    """A run without a solution or without a bound has an infinite gap, which no mean survives."""
    gaps, known = _gaps(runs), _gaps(section)
    unknown = ~np.isfinite(gaps)
    if not unknown.any() or not np.isfinite(known).any():
        return Scored(np.where(unknown, np.nan, gaps), np.zeros_like(unknown), [])
    stand_in = max(1.0, _largest(known))
    note = (
        "A run with no finite gap, such as one without a solution or a bound, counts as "
        f"{words.percent(stand_in)}{', the widest of any run' if stand_in > 1 else ''}. This applies to "
        f"{unknown.sum():,} of {words.count(len(runs), 'run')}."
    )
    return Scored(np.where(unknown, stand_in, gaps), unknown, [note])


def _gaps(runs: pd.DataFrame) -> Floats:
    """A proof closes the gap, also that of infeasibility."""
    return np.where(runs[outcome(runs, "answer")].isin(["optimal", "infeasible"]), 0.0, column(runs, "gap"))


def _has_solution(runs: pd.DataFrame) -> Mask:
    return ~np.isnan(column(runs, "objective"))


def _largest(values: Floats) -> float:
    return float(values[np.isfinite(values)].max(initial=0))
