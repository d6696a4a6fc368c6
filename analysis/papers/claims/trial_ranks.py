"""The claim that the trials' utilities come in about the order of a published table."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from lnsexp.analysis import words
from lnsexp.analysis.claims.verdict import Judgement, within
from lnsexp.analysis.conclusions.needs import Need, for_interval
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Limited
from lnsexp.analysis.papers.families import tally_trials
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.model import Floats
from lnsexp.parameters import ParameterError, parameter

_FEWEST_TRIALS = 3
_FEWEST_INSTANCES = 5
_DRAWS = 10_000


@dataclass(frozen=True)
class TrialRanks(Limited):
    table: dict[str, Any] | None = parameter(None, "As `published` in a utility table.")

    def __post_init__(self) -> None:
        super().__post_init__()
        rows = list((self.table or {}).values())
        if len(rows) < _FEWEST_TRIALS or not all(
            isinstance(row, dict) and type(row.get("utility")) in (int, float) for row in rows
        ):
            raise ParameterError("table", self.table, "must map at least three trials to {utility: NUMBER}.")

    def judge(self, data: Dataset) -> Judgement:
        """The limits are on Spearman's correlation."""
        names, tallies = tally_trials(data)
        table = self.table or {}
        if absent := [name for name in table if name not in names]:
            raise NoAnswer(f"Not run: there is no trial {words.listing(absent)}.")
        trials, theirs = list(map(names.index, table)), [row["utility"] for row in table.values()]

        (value,), count = _correlations(tallies.pooled("utility")[None, trials], theirs), len(tallies.tries)
        if math.isnan(value):
            raise NoAnswer("All trials have the same utility, so they have no order.")
        if count < _FEWEST_INSTANCES or not (level := data.level(len(data.stored))):
            return Judgement(
                "inconclusive",
                f"{value:.2f}",
                "There are too few instances for a confidence interval.",
                Need(scope="new"),
            )
        # Ranks move in steps, which the jackknife misses. The percentiles are widened as Student's t widens a mean's.
        tail = stats.norm.cdf(math.sqrt(count / (count - 1)) * stats.t.ppf(level / 2, count - 1))
        drawn = _correlations(tallies.resampled("utility", _DRAWS)[:, trials], theirs)
        lower, upper = np.quantile(np.nan_to_num(drawn), [tail, 1 - tail])
        show = words.telling_apart("{:.2f}".format, lower, upper, *self.limits)
        said = f"The {words.confidence(data.alpha)} bootstrap interval over {count} instances is from "
        need = for_interval(value, lower, upper, self.limits, "new")
        return Judgement(
            within(lower, upper, *self.limits), show(value), f"{said}{show(lower)} to {show(upper)}.", need
        )

    def statement(self, data: Dataset) -> str:
        return f"the rank correlation of the trials' utilities with the table's is {self.in_words('{:g}'.format)}"

    def show(self, value: float, data: Dataset) -> str:
        return f"{value:g}"


def _correlations(rows: Floats, theirs: list[float]) -> Floats:
    """Spearman's, for each row. It is NaN where all of a row's values are the same."""
    own, other = (ranks - (len(theirs) + 1) / 2 for ranks in (stats.rankdata(rows, axis=1), stats.rankdata(theirs)))
    with np.errstate(invalid="ignore"):
        return own @ other / np.sqrt((own**2).sum(axis=1) * (other**2).sum())
