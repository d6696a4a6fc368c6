"""How much effort a tuning has, in a study that may hold its earlier confirmations."""

import math
from typing import Any, NamedTuple

from lnsexp.design.options import Effort
from lnsexp.design.tuning.design import charge
from lnsexp.design.tuning.tuner import Amount
from lnsexp.errors import InputError
from lnsexp.study.folder import Contents
from lnsexp.study.tuning import CHECK_SEEDS, TuningRecord
from lnsexp.text import warn


class Attempt(NamedTuple):
    number: int  # among all those of the study
    effort: Effort
    amount: Amount  # what is left of that after the earlier confirmations, whose runs cannot serve again
    earlier: int  # how many of those there are


def attempt_for(key: str, effort: Effort, stored: Contents) -> Attempt:
    """The same effort resumes the last attempt. So does one that would take a finished race no further."""
    records = [TuningRecord(**sweep.tuning) for sweep in stored.sweeps if sweep.tuning]
    own = [record for record in records if record.key == key]

    def attempt(number: int, effort: Effort) -> Attempt:
        before = {record.attempt for record in own if record.attempt < number}
        runs: list[Any] = [run for run in stored.runs.values() if run.seed // CHECK_SEEDS in before]
        seconds = 3600 * (effort.cpu_hours or math.inf) - math.fsum(map(charge, runs))
        amount = Amount((effort.runs or math.inf) - len(runs), seconds)
        return Attempt(number, effort, amount, len({run.seed // CHECK_SEEDS for run in runs}))

    if own and Effort(*own[-1].effort) == effort:
        return attempt(own[-1].attempt, effort)
    new = attempt(1 + max((record.attempt for record in records), default=0), effort)
    last = next((record for record in reversed(own) if record.winner), None)
    racing = new.amount.for_racing() if last and last.path else new.amount
    if last is None and min(racing) <= 0:
        raise InputError(
            "effort: the study's earlier runs have spent this much already. Raise effort.runs or effort.cpu_hours."
        )
    if last is None or not (last.decided or racing.runs <= last.raced or racing.seconds <= last.raced_seconds):
        return new
    if not last.decided:
        warn(
            "This effort leaves no room for a longer race and a new confirmation, so the tuning stays as it was. "
            "Raise effort.runs or effort.cpu_hours further."
        )
    return attempt(last.attempt, Effort(*last.effort))
