"""What the exhibits that split results by a feature of the instances share."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from statsmodels.stats.multitest import multipletests

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.scale import scale_of
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import solving
from lnsexp.analysis.exhibits.lines import LEADERS, Lines
from lnsexp.analysis.exhibits.standard import drawn_factors
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import parts, within
from lnsexp.analysis.sources.features import levelled
from lnsexp.analysis.sources.response import FEATURE
from lnsexp.analysis.statistics.model import Floats, fit
from lnsexp.analysis.statistics.split_plot import heterogeneity
from lnsexp.errors import suggest

MOST_LEVELS = 12

_MOST_SHOWN = 3


class Split(NamedTuple):
    feature: str
    levels: list[str]
    compared: Lines
    means: Floats  # line x level, NaN if some run there has no result
    instances: list[int]  # by level
    notes: list[str]


def feature_named(data: Dataset, name: str | None) -> str:
    """With or without its prefix. None stands for the only one."""
    if not data.features or not data.instance:
        raise NoAnswer("The instances have no features. A study takes them from features=FILE.")
    if name is None and len(data.features) > 1:
        raise NoAnswer(f"Choose one of the features {words.listing(data.features)} with the key `feature`.")
    found = [each for each in data.features if name in (None, each, each.removeprefix(FEATURE))]
    if not found:
        raise NoAnswer(f"There is no feature {name}. {suggest(name, data.features)}")
    return found[0]


def split(data: Dataset, feature: str | None, by: Sequence[str]) -> Split:
    """Each line's mean over the instances at each level of the feature."""
    name = feature_named(data, feature)
    column, notes = levelled(data, name)
    compared = solving.fair_lines(data, [each for each in by if each != name], LEADERS)
    level = np.full(data.instance_codes.max() + 1, -1)
    level[data.instance_codes] = column.cat.codes
    level[~solving.ran(data, compared.shown).all(axis=0)] = -1
    if (level < 0).all():
        raise NoAnswer(f"No instance with a value of {name} was run by all of the cells or levels compared.")
    means = solving.per_instance(data, compared.shown, data.values)
    # Such an instance, as an infeasible one, says nothing of any line.
    empty = np.bincount(data.instance_codes, ~np.isnan(data.values)) == 0
    if gone := int((empty & (level >= 0)).sum()):
        notes.append(f"This leaves out {words.count(gone, 'instance')} on which no run has a result.")
    level[empty] = -1
    if not len(codes := np.unique(level[level >= 0])):
        raise NoAnswer(f"No run has a value of {data.response.label}.")
    means = np.column_stack([means[:, level == code].mean(axis=1) for code in codes])
    if np.isnan(means).any():
        notes.append(
            "No mean is given where some run has no result, since a mean of the other runs would be optimistic."
        )
    sizes = [int((level == code).sum()) for code in codes]
    return Split(name, list(column.cat.categories[codes]), compared, means, sizes, [*notes, *compared.notes])


def usable(data: Dataset) -> list[str]:
    """The features that divide the instances into a few groups."""
    if "features" not in data.memo:
        names = data.features if data.instance else ()
        data.memo["features"] = [name for name in names if 1 < levelled(data, name).column.nunique() <= MOST_LEVELS]
    return data.memo["features"]


def leading(data: Dataset) -> list[str]:
    """Those that a report shows by itself. Of many, the ones that most clearly change an effect."""
    if len(usable(data)) <= _MOST_SHOWN:
        return usable(data)
    return list(dict.fromkeys([*interactions(data)["feature"], *usable(data)]))[:_MOST_SHOWN]


def interactions(data: Dataset, features: Sequence[str] = (), factors: Sequence[str] = ()) -> pd.DataFrame:
    """A row for each feature and factor that can be tested, the clearest first. By default, all of them."""
    key = ("interactions", tuple(features), tuple(factors))
    if key not in data.memo:
        names = features or usable(data)
        rows = [
            row
            for part in (parts(data) if names else [])
            for row in _tests(part, log_shift(data), names, factors, within(part, data))
        ]
        frame = pd.DataFrame(rows, columns=["feature", "factor", "instances", "groups", "p"])
        frame["p_adj"] = multipletests(frame["p"], method="holm")[1] if rows else []
        data.memo[key] = frame.sort_values("p", kind="stable", ignore_index=True)
    return data.memo[key]


def log_shift(data: Dataset) -> float | None:
    """If effects are compared as ratios, what is added to the response before its logarithm is taken.

    That is so where the findings compare ratios, and for PAR too, since times grow with almost any feature.
    """
    positive = data.values[data.values > 0]
    if data.response.effort and len(positive) and not (data.values < 0).any():
        return float(positive.min()) if (data.values == 0).any() else 0.0
    return scale_of(data).shift


def _tests(
    data: Dataset, shift: float | None, features: Sequence[str], wanted: Sequence[str], label: str
) -> Iterator[tuple[object, ...]]:
    values = data.values if shift is None else np.log(data.values + shift)
    # Where every run hit the limit, the limit hides any effect, and that must not pass for a change in it.
    telling = np.bincount(data.instance_codes, ~data.censored) > 0
    values = np.where(telling[data.instance_codes], values, np.nan)
    known = ~np.isnan(values)
    if not known.any():
        return
    frame = data.stored[list(data.factors)].assign(**{"the value": values, "the instance": data.instance_codes})
    model = fit(frame, "the value", data.factors, "the instance")
    first = np.flatnonzero(known)[np.unique(model.block_of_run, return_index=True)[1]]  # a run of each instance
    groups = {name: levelled(data, name).column.cat.codes.to_numpy()[first] for name in features}
    for factor in (
        name for name in wanted or drawn_factors(data) if name in data.factors and name not in data.features
    ):
        with contextlib.suppress(NoAnswer):
            weights = model.weights([factor])
            used = weights.any(axis=0)
            means = (weights[:, used] @ model.means[used]).T
            for name, group in groups.items():
                kept = (group >= 0) & ~np.isnan(means).any(axis=1)
                kept &= np.isin(group, np.flatnonzero(np.bincount(group[kept]) > 1))
                if len(weights) > 1 and (count := len(np.unique(group[kept]))) > 1:
                    p = heterogeneity(means[kept], group[kept])
                    yield (
                        name,
                        f"{factor} ({label})" if label and factor != "cell" else factor,
                        int(kept.sum()),
                        count,
                        p,
                    )
