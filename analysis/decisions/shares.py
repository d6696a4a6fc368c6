"""A dataset's runs as values of which a margin can be a share."""

import numpy as np

from lnsexp.analysis.conclusions.scale import scale_of
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.response import column
from lnsexp.analysis.statistics.margin import Pair
from lnsexp.analysis.statistics.model import Mask
from lnsexp.analysis.statistics.strata import arrange, shared

NO_RESULT = "A run with no result counts as twice as bad as the worst result on its instance."


class Shares:
    """A margin is a share of the objective itself where the response is its relative error."""

    def __init__(self, data: Dataset) -> None:
        self.data, response = data, data.response
        self.logs = bool(response.effort) and not (data.values < 0).any()
        self.label = "objective" if response.column == "relative_error" else response.quantity
        if self.logs:
            positive = data.values[data.values > 0]
            shift = positive.min(initial=1) if (data.values == 0).any() else 0  # A clock has ticks.
            self._losses = np.log(data.values + shift)
        elif self.label == "objective":
            self._losses = np.where(data.stored["maximize"], -1, 1) * column(data.runs, "objective")
        else:
            self._losses = response.sign * data.values
        self.lacking: Mask = np.isnan(self._losses) & scale_of(data).failed
        self._informative = ~np.isnan(self._losses) & ~data.censored

    def pair(self, baseline: Mask, other: Mask) -> Pair | None:
        """On the instances where either has a result. A run with none counts as twice as bad as the worst there."""
        instance, both = self.data.instance_codes, baseline | other
        worst = np.full(instance.max() + 1, -np.inf)
        known = both & ~np.isnan(self._losses)
        np.maximum.at(worst, instance[known], self._losses[known])
        with np.errstate(invalid="ignore"):
            stand_in = worst + (np.log(2) if self.logs else np.where(worst == 0, 1, np.abs(worst)))
        losses = np.where(self.lacking, stand_in[instance], self._losses)
        kept = np.isin(instance, instance[both & self._informative]) & np.isfinite(losses)
        runs = arrange(losses, instance, np.zeros_like(instance), other.astype(np.int64))
        sides = shared(runs.take(baseline & kept), runs.take(other & kept))
        return Pair(*sides, logs=self.logs) if len(sides[0].values) else None
