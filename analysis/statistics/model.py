"""The linear model `response ~ block + a * b * ...`, fitted from the counts and sums of each cell in each block.

With all interactions the model has one free mean a cell. The block's effects are eliminated first, which leaves
a system as small as the number of cells, however many runs and blocks there are.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.statistics.threads import one_thread

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

MAX_CELLS = 3000
_ROUNDING = 1e-13  # residuals this small, relative to the response, are the arithmetic's and not the data's


@dataclass(frozen=True, eq=False)
class Model:
    factors: tuple[str, ...]
    block: str | None
    levels: dict[str, list[str]]  # those that have a run
    cells: Ints  # cell x factor: the position of the level, or -1 where the cell lacks the factor
    counts: Floats  # cell x block
    means: Floats  # cell x block, NaN where there is no run
    estimates: Floats  # each cell's mean over equally weighted blocks
    covariance: Floats  # of the estimates, in units of the residual variance
    root: Floats  # root.T @ root is the information on the cells once the blocks are eliminated
    islands: int  # sets of cells that share no block with one another
    fitted: Floats  # these four have an entry a run
    residuals: Floats
    cell_of_run: Ints
    block_of_run: Ints
    df: int
    sum_sq: float
    noise: float  # a difference below this is rounding

    @property
    def variance(self) -> float:
        """The residual mean square, or NaN where there is none to test against."""
        return self.sum_sq / self.df if self.df and self.sum_sq else np.nan

    @property
    def obstacle(self) -> str | None:
        """Why nothing can be tested, if so."""
        if not self.df:
            return "there are no repeated runs from which to estimate the random variation: add seeds or instances"
        if not self.sum_sq:
            return "the model fits every run exactly, which leaves no variation to test against"
        return None

    @property
    def complete(self) -> bool:
        return len(self.cells) == np.prod([float(len(names)) for names in self.levels.values()])

    def require_connected(self) -> None:
        if self.islands > 1:
            raise NoAnswer(
                f"The cells share no {self.block}, so their effect is confounded with that of the {self.block}."
            )

    def weights(self, term: Sequence[str]) -> Floats:
        """A row for each combination of the term's levels, in C order, that averages its cells.

        The average is over those combinations of the other factors at which every row has a cell: all of them in a
        full grid, which gives the usual marginal means.
        """
        inside = [self.factors.index(name) for name in term]
        shape = [len(self.levels[name]) for name in term]
        present = (self.cells[:, inside] >= 0).all(axis=1)
        rest = group_rows(np.delete(self.cells, inside, axis=1))
        shared = np.bincount(rest, weights=present) == np.prod(shape, dtype=float)
        if not shared.any():
            raise NoAnswer(
                f"The levels of {':'.join(term)} never all have results under the same settings of the other factors, "
                "so their effect is confounded with those factors."
            )
        used = np.flatnonzero(present & shared[rest])
        weights = np.zeros((int(np.prod(shape)), len(self.cells)))
        weights[np.ravel_multi_index(tuple(self.cells[used][:, inside].T), shape), used] = 1 / shared.sum()
        return weights


@one_thread()
def fit(runs: pd.DataFrame, response: str, factors: Sequence[str], block: str | None = None) -> Model:
    """Factors are categorical, whatever their type. Runs with no response are left out: count them beforehand."""
    runs = runs[list(dict.fromkeys([response, *factors, *([block] if block else [])]))]
    runs = runs[runs[response].notna()]
    if runs.empty:
        raise NoAnswer(f"No run has a value of {response}.")
    columns = [runs[name].astype("category").cat.remove_unused_categories() for name in factors]
    codes = np.array([column.cat.codes for column in columns], dtype=np.int64).reshape(len(factors), len(runs)).T
    cell = group_rows(codes)
    if cell.max() >= MAX_CELLS:
        raise NoAnswer(
            f"The factors make {cell.max() + 1:,} cells, and a model can have at most {MAX_CELLS:,}. Name fewer "
            "factors."
        )
    stratum = pd.factorize(runs[block], use_na_sentinel=False)[0] if block else np.zeros(len(runs), dtype=int)
    shape = (int(cell.max()) + 1, int(stratum.max()) + 1)

    values = runs[response].to_numpy(dtype=float)
    flat = cell * shape[1] + stratum
    counts = np.bincount(flat, minlength=shape[0] * shape[1]).reshape(shape).astype(float)
    sizes = counts.sum(axis=0)
    offset = np.zeros(shape[1])
    offset[stratum] = values  # Any one value of each block: subtracting it keeps the digits that matter.
    centred = values - offset[stratum]
    sums = np.bincount(flat, centred, minlength=counts.size).reshape(shape)

    shares = counts / sizes
    eigenvalues, vectors = np.linalg.eigh(np.diag(counts.sum(axis=1)) - shares @ counts.T)
    kept = eigenvalues > 1e-11 * counts.sum(axis=1).max()
    eigenvalues, vectors = eigenvalues[kept], vectors[:, kept]
    inverse = (vectors / eigenvalues) @ vectors.T
    effects = inverse @ (sums.sum(axis=1) - shares @ sums.sum(axis=0))
    block_effects = sums.sum(axis=0) / sizes - effects @ shares
    residuals = centred - effects[cell] - block_effects[stratum]

    noise = _ROUNDING * float(np.abs(values).max())
    if np.abs(residuals).max() <= noise:
        residuals[:] = 0
    estimates = effects + (block_effects + offset).mean()
    estimates[np.abs(estimates) <= noise] = 0
    centring = np.eye(shape[0]) - shares.mean(axis=1)
    return Model(
        factors=tuple(factors),
        block=block,
        levels={name: list(map(str, column.cat.categories)) for name, column in zip(factors, columns, strict=True)},
        cells=codes[np.unique(cell, return_index=True)[1]],
        counts=counts,
        means=np.divide(sums, counts, out=np.full(shape, np.nan), where=counts > 0) + offset,
        estimates=estimates,
        covariance=centring @ inverse @ centring.T + (1 / sizes).sum() / shape[1] ** 2,
        root=(vectors * np.sqrt(eigenvalues)).T,
        islands=shape[0] - len(eigenvalues),
        fitted=values - residuals,
        residuals=residuals,
        cell_of_run=cell,
        block_of_run=stratum,
        df=len(values) - shape[1] - len(eigenvalues),
        sum_sq=float(residuals @ residuals),
        noise=noise,
    )


def members_of(group: Ints) -> list[Ints]:
    """The positions of each group's entries, for groups that are numbered from 0."""
    return np.split(np.argsort(group, kind="stable"), np.bincount(group).cumsum()[:-1])


def group_rows(codes: Ints) -> Ints:
    """Numbers the distinct rows from 0, in lexical order. Codes are -1 or more."""
    group = np.zeros(len(codes), dtype=np.int64)
    for column in codes.T:
        group = pd.factorize(group * (int(column.max(initial=0)) + 2) + column + 1, sort=True)[0]
    return group
