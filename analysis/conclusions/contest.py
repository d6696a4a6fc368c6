"""Cells, or the levels of a factor, as arms that can be compared two at a time."""

import dataclasses
import functools
import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd

from lnsexp.analysis.conclusions.comparison import MOST_MISSING, Arm, Comparison, compare
from lnsexp.analysis.conclusions.scale import Scale, scale_of
from lnsexp.analysis.items import GROUP
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import CELL, cell_names
from lnsexp.analysis.statistics.model import Floats, Ints, group_rows, members_of
from lnsexp.analysis.statistics.strata import Runs, additive_effects, arrange

_MOST_IN_A_LEAGUE = 12  # So many arms are ordered by how many others each is ahead of, and more by their scores.
_MOST_CHALLENGES = 10


class Contest:
    """The combinations of `by`, with the other factors held equal. With all the factors, those are the cells."""

    def __init__(self, data: Dataset, by: Sequence[str], scale: Scale | None = None) -> None:
        self.data, self.by, self.scale = data, tuple(by), scale or scale_of(data)
        codes = data.codes(by)
        self.codes = group_rows(codes)  # an entry a run
        others = [name for name in data.factors if name not in by]
        self.nested = [name for name in others if self._within(data.codes([name])[:, 0] + 1)]
        self.held = [name for name in others if name not in self.nested]
        # Without a block, arms that share no instance are still to be compared.
        self.paired = bool(data.instance) and not (data.block is None and self._within(data.instance_codes))
        counted = self.scale.failed | ~np.isnan(self.scale.losses)
        members = members_of(self.codes)
        self._rows = [rows[counted[rows]] for rows in members]
        self._runs = self._arranged(self.held)
        names = [data.stored[name].cat.categories.astype(str).tolist() for name in by]
        levels = [
            {name: own[code] for name, own, code in zip(by, names, codes[rows[0]], strict=True) if code >= 0}
            for rows in members
        ]
        self.arms = [
            Arm(label, self._name(label), own, self._runs.take(rows))
            for label, own, rows in zip(cell_names(data, by), levels, self._rows, strict=True)
        ]
        self._compared: dict[tuple[int, int], Comparison | None] = {}

    def between(self, first: int, second: int) -> Comparison | None:
        """None if nothing tells their difference from that of the instances or of the other factors."""
        key = min(first, second), max(first, second)
        if key not in self._compared:
            found = compare(self.arms[key[0]], self.arms[key[1]], self.scale, self.data.alpha)
            self._compared[key] = found or self._balanced(*key)
        return self._compared[key]

    def every_pair(self) -> list[Comparison]:
        return [found for pair in itertools.combinations(self.order, 2) if (found := self.between(*pair))]

    def with_leader(self) -> list[Comparison]:
        return [found for other in self.order[1:] if (found := self.between(self.order[0], other))]

    def mean(self, arm: Arm) -> float:
        """Over all of its own instances, and geometric if the response is compared as a ratio."""
        runs = self.scale.results(arm.runs)
        return self.scale.unscaled(runs.mapped(self.scale.scaled).summary.mean) if len(runs.values) else np.nan

    def instance_names(self, codes: Ints | Sequence[int]) -> list[str]:
        return [str(name) for name in self.data.stored[self.data.instance].cat.categories[codes]] if self.paired else []

    @functools.cached_property
    def regular(self) -> bool:
        """Whether all arms have results in the same strata and nothing else counts, so that their means order them."""
        if self.scale.failed.any() or len(self.scale.near_zero):
            return False
        return len({np.unique(arm.runs.stratum).tobytes() for arm in self.arms if len(arm.runs.values)}) <= 1

    @functools.cached_property
    def order(self) -> list[int]:
        """The arms that have runs to compare, best first. One that is ahead of all that it met leads."""
        order = [int(arm) for arm in np.lexsort(self._scores()) if len(self._rows[arm])]
        if not self.regular and len(order) <= _MOST_IN_A_LEAGUE:
            wins = {arm: sum(self.ahead(arm, other) for other in order if other != arm) for arm in order}
            order.sort(key=lambda arm: -wins[arm])
        leaders = order[:1]
        while not self.regular and len(leaders) <= _MOST_CHALLENGES:
            ahead = next((arm for arm in order if arm != leaders[-1] and self.ahead(arm, leaders[-1])), None)
            if ahead is None or ahead in leaders:
                break
            leaders.append(ahead)
        return list(dict.fromkeys([*reversed(leaders), *order]))

    def ahead(self, first: int, second: int) -> bool:
        found = self.between(first, second)
        return bool(found and not found.level and found.better.arm.label == self.arms[first].label)

    def _scores(self) -> tuple[Floats, Floats]:
        """Each arm's mean and its excess of failures, both allowing for the strata that it met."""
        runs, scale, count = self._runs, self.scale, len(self.arms)
        results = ~np.isnan(runs.values) & ~np.isin(runs.instance, scale.near_zero)
        means = additive_effects(runs.of(scale.scaled(runs.values)).take(results), self.codes[results], count)
        if not scale.failed.any():
            return means, np.zeros(count)
        counted = scale.failed | ~np.isnan(runs.values)
        shares = additive_effects(runs.of(scale.failed.astype(float)).take(counted), self.codes[counted], count)
        excess = (shares - np.nanmin(shares)).round(9)
        return means, np.where(excess > (0 if scale.response.effort else MOST_MISSING), excess, 0)

    def _within(self, codes: Ints) -> bool:
        """Whether each of these codes occurs in one arm only."""
        return len(pd.unique(codes * (self.codes.max() + 1) + self.codes)) == len(pd.unique(codes))

    def _arranged(self, held: Sequence[str]) -> Runs:
        data = self.data
        setting = data.codes(held)
        if data.block and data.block != data.instance:
            setting = np.column_stack([setting, pd.factorize(data.stored[data.block])[0]])
        instance = data.instance_codes * self.paired
        return arrange(self.scale.losses, instance, group_rows(setting), data.cell_codes)

    @functools.cached_property
    def _pooled(self) -> Runs:
        return self._arranged([])

    def _balanced(self, *arms: int) -> Comparison | None:
        """In a fractional or confounded design, each meets every level of the other factors equally often."""
        if not self.held:
            return None
        first, second = (self._units(self._rows[arm]) for arm in arms)
        strata = self._pooled.stratum
        met = np.intersect1d(strata[first], strata[second])
        sides = [rows[np.isin(strata[rows], met)] for rows in (first, second)]
        for levels in self.data.codes(self.held).T:
            shares = [pd.Series(levels[rows]).groupby(strata[rows]).value_counts(normalize=True) for rows in sides]
            if shares[0].to_dict() != shares[1].to_dict():
                return None
        one, other = (dataclasses.replace(self.arms[arm], runs=self._pooled.take(self._rows[arm])) for arm in arms)
        found = compare(one, other, self.scale, self.data.alpha)
        return found and dataclasses.replace(found, balanced=True)

    def _units(self, rows: Ints) -> Ints:
        """One run of each cell in each stratum."""
        return rows[np.unique(self._pooled.unit[rows], return_index=True)[1]]

    def _name(self, label: str) -> str:
        bare = len(self.by) != 1 or self.by[0] in ("algorithm", CELL, GROUP)
        return label if bare else f"{self.by[0]}={label}"


def cells_of(data: Dataset) -> Contest:
    if "contest" not in data.memo:
        data.memo["contest"] = Contest(data, data.factors)
    return data.memo["contest"]
