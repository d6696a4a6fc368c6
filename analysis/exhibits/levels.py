"""What the figures of a factor's levels share."""

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.pooled import coverage
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.tukey import marginal_means

MOST_ROWS = 28
MOST_TICKS = 30


def place(data: Dataset, factor: str, level: str) -> int:
    return list(map(str, data.stored[factor].cat.categories)).index(level)


def _about_means(data: Dataset, term: list[str]) -> list[str]:
    others = [name for name in data.factors if name not in term]
    over = f"The points are means over all levels of {words.listing(others)}" if others else "The points are means"
    return [f"{over}." if data.model.obstacle else f"{over}, with {words.confidence(data.alpha)} confidence intervals."]


def possible_means(data: Dataset, term: list[str]) -> tuple[pd.DataFrame, list[str]]:
    """The marginal means, and notes on them.

    The model fills in for a cell that missed an instance. Where that gives a mean that no run could have, only the
    instances with results in every cell are used.
    """
    means = marginal_means(data.model, term, data.alpha)
    known = ~np.isnan(data.values)
    slack = 100 * data.model.noise
    notes = [*_about_means(data, term), *coverage(data, term)]
    if (data.model.counts > 0).all():
        return means, notes
    if means["mean"].between(data.values[known].min() - slack, data.values[known].max() + slack).all():
        return means, [
            *notes,
            f"Where a cell has no result on some {data.block}, the model's prediction is used in its place.",
        ]
    blocks = pd.factorize(data.stored[data.block])[0]
    cells = pd.Series(data.cell_codes[known]).groupby(blocks[known]).nunique()
    whole = cells.index[cells == len(data.model.cells)]
    if whole.empty:
        raise NoAnswer(f"No {data.block} has results in every cell. See the table of comparisons.")
    model = data.but(stored=data.stored[np.isin(blocks, whole)]).model
    note = (
        f"Each {data.block} is included only if every cell has a result on it, which leaves {len(whole):,} of "
        f"{len(cells):,}."
    )
    return marginal_means(model, term, data.alpha), [*notes, note]


def require_room(levels: int, most: int, factor: str) -> None:
    if levels > most:
        raise NoAnswer(f"The factor {factor} has too many levels to draw. See the tables, or choose some with `where`.")
