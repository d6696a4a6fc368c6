"""The factors as dimensions of a space: with an order and a scale, which a study knows and a table must show."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import tied_note
from lnsexp.analysis.sources.samples import MOST_LEVELS
from lnsexp.analysis.statistics.axis import Axis
from lnsexp.analysis.statistics.model import Floats, Ints
from lnsexp.design.space import Parameter
from lnsexp.parameters import spell
from lnsexp.study.factors import column_name

_STEPS = 61
_FEWEST_ACTIVE = 4
_TANGLED = 0.7


class Dimension(NamedTuple):
    name: str
    axis: Axis
    levels: list[str]  # none for a range
    low: float = 0
    high: float = 1
    log: bool = False
    whole: bool = False
    condition: str = ""

    @property
    def places(self) -> Floats:
        """At which its effect is drawn."""
        return np.unique(self.axis.places[self.axis.active]) if self.levels else np.linspace(0, 1, _STEPS)

    def values(self, places: Floats) -> Floats:
        """In the range, or else the positions of the levels."""
        if self.levels:
            return np.searchsorted(self.places, places).astype(float)
        return self.low * (self.high / self.low) ** places if self.log else self.low + places * (self.high - self.low)

    def spell(self, place: float) -> str:
        value = float(self.values(np.array(place)))
        if self.levels:
            return self.levels[int(value)]
        decimals = 2 - int(np.floor(np.log10(value if self.log else self.high - self.low)))
        return spell(round(value, min(decimals, 0) if self.whole else decimals) + 0)


def dimensions_of(data: Dataset, rows: Ints) -> tuple[list[Dimension], list[str]]:
    """`rows` has a run of each cell. Also gives notes on the factors that are left out, or hard to tell apart."""
    declared = {column_name(each.name): each for each in data.space.parameters} if data.space else {}
    found: dict[bytes, Dimension] = {}
    notes = []
    for name in sorted(data.factors, key=lambda name: name not in declared):
        column = data.stored[name].iloc[rows].cat.remove_unused_categories()
        if column.count() < _FEWEST_ACTIVE or column.nunique() < 2:
            notes.append(f"The model leaves out {name}, which has too few cells with results.")
            continue
        own = _dimension(name, column, declared.get(name))
        if not own.axis.ordered and len(own.levels) > max(MOST_LEVELS, column.count() / 2):
            notes.append(f"The model leaves out {name}, most of whose levels have a single cell.")
        elif (twin := found.setdefault(_pattern(own), own).name) != name:
            notes.append(tied_note(name, twin))
    kept = list(found.values())
    return kept, [*notes, *_tangled(kept)]


def _dimension(name: str, column: pd.Series, parameter: Parameter | None) -> Dimension:
    levels = column.cat.categories.astype(str).tolist()
    numbers = pd.to_numeric(pd.Series(levels), errors="coerce").to_numpy(dtype=float)
    numeric = bool(np.isfinite(numbers).all()) and not (parameter and parameter.kind == "categorical")
    condition = parameter.condition.text if parameter and parameter.condition else ""
    if numeric and len(levels) > MOST_LEVELS:
        values = np.append(numbers, np.nan)[column.cat.codes]
        ranged = parameter if parameter and not parameter.levels else None
        ends = np.r_[numbers, (ranged.low, ranged.high) if ranged else ()]
        log = ends.min() > 0 and (ranged.log if ranged else _looks_logarithmic(numbers))
        scaled, (low, high) = ((np.log if log else np.array)(each) for each in (values, [ends.min(), ends.max()]))
        axis = Axis((scaled - low) / (high - low), ordered=True)
        return Dimension(name, axis, [], ends.min(), ends.max(), bool(log), not (numbers % 1).any(), condition)
    order = list(map(spell, parameter.levels)) if parameter else []
    if known := set(levels) <= set(order):
        levels.sort(key=order.index)
    ordered = numeric or len(levels) == 2 or bool(known and parameter and parameter.kind == "ordinal")
    places = column.astype(object).map({level: place for place, level in enumerate(levels)}).to_numpy(dtype=float)
    return Dimension(name, Axis(places / (len(levels) - 1 if ordered else 1), ordered), levels, condition=condition)


def _looks_logarithmic(numbers: Floats) -> bool:
    """Whether they span a factor of ten, and their logarithms are spread more evenly than they are."""

    def unevenness(values: Floats) -> float:
        return float(np.abs((np.sort(values) - values.min()) / np.ptp(values) - np.linspace(0, 1, len(values))).mean())

    return bool(numbers.max() >= 10 * numbers.min() and unevenness(np.log(numbers)) < unevenness(numbers))


def _pattern(dimension: Dimension) -> bytes:
    """The same for two of which each tells the other. Any two ranges do, so those must also rise or fall together."""
    places = pd.Series(dimension.axis.places)
    if dimension.levels:
        return pd.factorize(places)[0].tobytes()
    return min(places.rank(ascending=rising).fillna(0).to_numpy().tobytes() for rising in (True, False))


def _tangled(dimensions: list[Dimension]) -> list[str]:
    places = pd.DataFrame({each.name: each.axis.places for each in dimensions if each.axis.ordered})
    sizes = places.corr(min_periods=20).abs().to_numpy()
    pairs = [" is correlated with ".join(places.columns[pair]) for pair in np.argwhere(np.triu(sizes > _TANGLED, 1))]
    if not pairs:
        return []
    return [f"Among these cells, {words.listing(pairs, 3)}, so their effects are hard to tell apart."]
