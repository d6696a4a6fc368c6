"""What both layouts of a file share: numbers that know their line, and the limits on an instance."""

import re
import reprlib
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from lnsexp.errors import InputError
from lnsexp.problems.smtwtp.instance import MAX_COST, MAX_JOBS, MAX_NUMBER, TardinessInstance

# Programs write 12 as 12.0, 12,00 or 1.2e+01. With exactly three decimals it could be twelve thousand.
_DECIMAL = re.compile(r"[+-]?[0-9]{1,30}(?![.,][0-9]{3}$)([.,][0-9]{0,30})?([eE][+-]?[0-9]{1,2})?")


class Line(NamedTuple):
    number: int
    text: str


class Number(NamedTuple):
    line: int
    value: int


def refusal(path: Path, line: int, cause: str) -> InputError:
    return InputError(f"{path}, line {line}: {cause}")


def whole_number(path: Path, line: int, text: str) -> Number:
    value = _value(text.replace("\N{MINUS SIGN}", "-"))
    if value is None or value.denominator != 1 or not -MAX_NUMBER <= value <= MAX_NUMBER:
        cause = f"{reprlib.repr(text)} is not a whole number of at most {MAX_NUMBER:,}."
        if re.search(r"[0-9][.,'\s][0-9]", text):
            cause += " Leave out thousands separators, and scale fractions up."
        raise refusal(path, line, cause)
    return Number(line, int(value))


def _value(text: str) -> int | Fraction | None:
    if not _DECIMAL.fullmatch(text):
        return None
    return int(text) if text.isdigit() else Fraction(text.replace(",", "."))


def make_instance(
    path: Path, durations: Sequence[Number], weights: Sequence[Number], due_dates: Sequence[Number]
) -> TardinessInstance:
    if len(durations) > MAX_JOBS:
        raise refusal(path, durations[MAX_JOBS].line, f"the limit is {MAX_JOBS:,} jobs.")
    for name, numbers, least in (("processing time", durations, 1), ("weight", weights, 0)):
        for line, value in numbers:
            if value < least:
                raise refusal(path, line, f"a {name} must be at least {least}, not {value}.")
    instance = TardinessInstance(*(tuple(value for _, value in each) for each in (durations, weights, due_dates)))
    if instance.cost_ceiling > MAX_COST:
        cause = f"the total weight times the longest possible delay is over the limit of {MAX_COST:,}."
        raise refusal(path, durations[0].line, f"in the instance that starts here, {cause} Use coarser units.")
    return instance
