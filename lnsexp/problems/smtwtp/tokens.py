"""What both layouts of a file share: numbers that know their line, and the limits on an instance."""

from collections.abc import Sequence
from typing import NamedTuple

from lnsexp.problems.smtwtp.instance import MAX_COST, MAX_JOBS, TardinessInstance
from lnsexp.text import Line


class Number(NamedTuple):
    line: Line
    value: int


def make_instance(
    durations: Sequence[Number], weights: Sequence[Number], due_dates: Sequence[Number]
) -> TardinessInstance:
    if len(durations) > MAX_JOBS:
        raise durations[MAX_JOBS].line.error(f"the limit is {MAX_JOBS:,} jobs.")
    for name, numbers, least in (("processing time", durations, 1), ("weight", weights, 0)):
        for line, value in numbers:
            if value < least:
                raise line.error(f"a {name} must be at least {least}, not {value}.")
    instance = TardinessInstance(*(tuple(value for _, value in each) for each in (durations, weights, due_dates)))
    if instance.cost_ceiling > MAX_COST:
        cause = f"the total weight times the longest possible delay is over the limit of {MAX_COST:,}."
        raise durations[0].line.error(f"in the instance that starts here, {cause} Use coarser units.")
    return instance
