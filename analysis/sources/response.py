"""The measured quantity: what it is called, how it is printed and which way is better."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.statistics.model import Floats
from lnsexp.errors import suggest
from lnsexp.study.records import FAILURES

METRIC = "metric."
FEATURE = "feature."
_SET_APART = "run."

_LABELS = {
    "relative_error": "relative error",
    "cpu_seconds": "CPU time (s)",
    "wall_seconds": "wall time (s)",
    "time_to_best": "time to best (s)",
    "time_to_solve": "time to solve",
    "proved_optimal": "share proved optimal",
    "solved": "share solved",
    "primal_integral": "primal integral",
    "peak_memory_mb": "peak memory (MB)",
}
_TIMES = ("cpu_seconds", "wall_seconds", "time_to_best")
_SHARES = ("proved_optimal", "solved")
PAR = re.compile(r"par([1-9]\d{0,2})")
_COUNTS = re.compile(
    r"^work$|nodes|conflicts|decisions|propagations|branches|backtracks|fail(ure)?s|iterations|evaluations|expansions",
    re.IGNORECASE,
)


_PLURAL = re.compile(r"[a-z]{3}(?<![sui])(?<!ia)s$", re.IGNORECASE)


@dataclass(frozen=True)
class Response:
    name: str
    higher_is_better: bool = False
    recorded: bool = False  # a series, and not a column of the runs
    effort: Literal["time", "count"] | None = None  # what a run spends, so that giving up early must not look good
    penalty: float = 1  # An unsolved run counts as so many times the limit.
    to_bound: bool = False  # the gap between objective and bound, as a fraction
    unit: str = ""  # of a time to solve, which in other people's tables is unknown

    @property
    def column(self) -> str:
        return f"series {self.name}" if self.recorded else self.name

    @property
    def measure(self) -> str:
        """The column's usual name: see `outcome`."""
        return self.column.removeprefix(_SET_APART)

    @property
    def label(self) -> str:
        if PAR.fullmatch(self.column):
            return f"{self.name.upper()} time{self.unit}"
        return _LABELS.get(self.measure, self.name.removeprefix(METRIC).removeprefix(_SET_APART)) + self.unit

    @property
    def quantity(self) -> str:
        """The label as a singular noun, which a sentence can put after "the mean"."""
        if not _PLURAL.search(self.label):
            return self.label
        return f"{'number' if self.effort == 'count' and self.label.isalpha() else 'value'} of {self.label}"

    @property
    def percent(self) -> bool:
        return self.to_bound or self.measure in ("relative_error", *_SHARES)

    @property
    def is_time(self) -> bool:
        return self.effort == "time"

    @property
    def is_par(self) -> bool:
        return self.penalty > 1

    @property
    def sign(self) -> int:
        """Multiplying by this makes lower better."""
        return -1 if self.higher_is_better else 1

    def show(self, value: float) -> str:
        return words.percent(value) if self.percent else words.objective(value)

    def show_gap(self, value: float) -> str:
        """A difference, as it reads in a sentence."""
        return self.show(value).replace("%", " percentage points")


def outcome(runs: pd.DataFrame, name: str) -> str:
    """The column of something that runs report. Where a user's factor is called gap, the gap is run.gap."""
    return _SET_APART + name if _SET_APART + name in runs else name


def column(runs: pd.DataFrame, name: str) -> Floats:
    """Something that runs report, as numbers. All are NaN if these runs do not."""
    name = outcome(runs, name)
    if name not in runs or not pd.api.types.is_numeric_dtype(runs[name]):
        return np.full(len(runs), np.nan)
    return runs[name].to_numpy(dtype=float, na_value=np.nan)


def default_response(runs: pd.DataFrame) -> str:
    """Of a study or its export. Where there is no objective, only the time to an answer is left to compare."""
    undecided = runs["status"].isin(FAILURES).all() or runs["best_known"].notna().any()
    return "par2" if "solved" in runs and runs["objective"].isna().all() and not undecided else "relative_error"


def responses(runs: pd.DataFrame, traced: bool = False) -> list[str]:
    """What these runs can be measured by. `traced` says that they have traces."""
    derived = ["par2", "par10"] * (outcome(runs, "time_to_solve") in runs) + ["primal_integral"] * traced
    numeric = [name.removeprefix(_SET_APART) for name in runs if pd.api.types.is_numeric_dtype(runs[name])]
    return [*(name for name in numeric if not name.startswith(FEATURE)), *derived]


def response_named(name: str, runs: pd.DataFrame, traced: bool = False, higher: Collection[str] = ()) -> Response:
    """A metric goes with or without its prefix. `higher` names those in which more is better."""
    valid = responses(runs, traced)
    if name not in valid and METRIC + name in valid:
        name = METRIC + name
    unit = " (s)" if "cpu_seconds" in runs else ""
    if (match := PAR.fullmatch(name)) and "par2" in valid:
        return Response(name, effort="time", penalty=int(match[1]), unit=unit)
    if name not in valid:
        raise NoAnswer(f"There is no response {name}. {suggest(name, [each.removeprefix(METRIC) for each in valid])}")
    own = outcome(runs, name)
    if name in ("objective", "bound") and "maximize" in runs:
        if runs["maximize"].nunique() > 1:
            instead = "relative_error" if name == "objective" else "gap"
            raise NoAnswer(f"Some of these objectives are maximised and some minimised: use {instead}.")
        return Response(own, higher_is_better=bool(runs["maximize"].any()) == (name == "objective"))
    if name in _SHARES or name in higher or (name.startswith(METRIC) and name.removeprefix(METRIC) in higher):
        return Response(own, higher_is_better=True)
    if name == "time_to_solve":
        return Response(own, effort="time", unit=unit)
    if name in _TIMES or _COUNTS.search(name):
        return Response(own, effort="time" if name in _TIMES else "count")
    return Response(own, to_bound=name == "gap" and all(outcome(runs, each) in runs for each in ("answer", "bound")))
