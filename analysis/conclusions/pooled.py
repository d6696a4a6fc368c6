"""The levels of a factor, compared in the fitted model."""

import math
from collections.abc import Iterator, Sequence

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Item
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import part_with
from lnsexp.analysis.statistics import instances, tukey
from lnsexp.analysis.statistics.diagnostics import diagnose, is_far_from_normal

_MOST_SPREAD_RATIO = 3


def compare(data: Dataset, factor: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The marginal means and Tukey's pairs, in a part that has the factor."""
    if len(data.model.levels[factor]) < 2:
        raise NoAnswer(f"Only one level of {factor} has results.")
    return tukey.marginal_means(data.model, [factor], data.alpha), tukey.tukey(data.model, factor, data.alpha)


def coverage(data: Dataset, term: Sequence[str]) -> list[str]:
    """Says so where marginal means leave levels or cells out."""
    model, said = data.model, []
    for name in term:
        if absent := [level for level in data.stored[name].dropna().unique() if level not in model.levels[name]]:
            said.append(f"No run with {name}={words.listing(absent)} has a result.")
    used = int(model.weights(term).any(axis=0).sum())
    if used < len(model.cells):
        said.append(
            f"The grid is incomplete, so the levels of {':'.join(term)} are compared only under the settings of the "
            f"other factors that all of them have. That uses {used} of the {len(model.cells)} cells."
        )
    return said


def p_across_instances(data: Dataset, term: Sequence[str]) -> float:
    """NaN where there is no such test."""
    try:
        model = data.instance_model
        if any(len(model.levels[name]) < 2 for name in term):
            return math.nan
        return instances.across_instances(model, term)
    except NoAnswer:
        return math.nan


def factor_parts(item: Item, data: Dataset) -> Iterator[tuple[str, Dataset]]:
    if item.factors:
        return ((factor, part_with(data, [factor])) for factor in item.factors)
    part = part_with(data, [])
    return ((factor, part) for factor in part.factors)


def model_doubts(data: Dataset) -> list[str]:
    """Says so if the runs are far from what the model assumes."""
    found, problems = diagnose(data.model), []
    if found.spread_ratio > _MOST_SPREAD_RATIO and found.equal_spread_p < data.alpha:
        problems.append("some cells vary far more than others")
    if is_far_from_normal(found.skewness, found.excess_kurtosis):
        problems.append("the residuals are far from normal")
    return [f"The p-values of the ANOVA and of Tukey's test are approximate, since {words.listing(problems)}."] * bool(
        problems
    )
