"""How far the residuals are from what the F and Tukey tests assume: normal, and equally spread in every cell."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.statistics.model import Model

_MOST_SKEWNESS = 2
_MOST_KURTOSIS = 7


class Diagnostics(NamedTuple):
    skewness: float
    excess_kurtosis: float
    spread_ratio: float  # the largest cell's standard deviation over the smallest's
    equal_spread_p: float  # Brown and Forsythe's test
    interaction_p: float  # whether the cells' differences change with the block, against the seeds' variation


def is_far_from_normal(skewness: float, excess_kurtosis: float) -> bool:
    return bool(abs(skewness) > _MOST_SKEWNESS or excess_kurtosis > _MOST_KURTOSIS)


def diagnose(model: Model) -> Diagnostics:
    if model.obstacle:
        raise NoAnswer(f"There are no residuals to check: {model.obstacle}.")
    standard = model.residuals / model.residuals.std()
    by_cell = pd.Series(model.residuals).groupby(model.cell_of_run)
    spreads = by_cell.std().dropna()
    distance = (by_cell.obj - by_cell.transform("median")).abs()
    centre = distance.groupby(model.cell_of_run).transform("mean")
    cells, runs = len(model.cells), len(distance)
    between, within = ((centre - distance.mean()) ** 2).sum(), ((distance - centre) ** 2).sum()
    return Diagnostics(
        skewness=float((standard**3).mean()),
        excess_kurtosis=float((standard**4).mean() - 3),
        spread_ratio=float(spreads.max() / spreads.min()) if spreads.min() > model.noise else math.inf,
        equal_spread_p=_f_test(model, between, cells - 1, within, runs - cells),
        interaction_p=_interaction(model),
    )


def _interaction(model: Model) -> float:
    means = model.means[model.cell_of_run, model.block_of_run]
    misfit = float(((means - model.fitted) ** 2).sum())
    pure_df = len(means) - np.count_nonzero(model.counts)
    pure = float(((model.fitted + model.residuals - means) ** 2).sum())
    return _f_test(model, misfit, model.df - int(pure_df), pure, int(pure_df))


def _f_test(model: Model, effect: float, effect_df: int, error: float, error_df: int) -> float:
    if min(effect_df, error_df) < 1 or error <= len(model.fitted) * model.noise**2:
        return math.nan
    return float(special.fdtrc(effect_df, error_df, effect / effect_df / (error / error_df)))
