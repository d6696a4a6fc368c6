"""Which factorial models a set of runs allows.

Factors that only one algorithm has are crossed within that algorithm, so each such algorithm is a part with a
model of its own.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.model import group_rows

CELL = "cell"
_MOST_CELLS = 8  # in a one-way comparison of whole cells


def parts(data: Dataset) -> list[Dataset]:
    """The crossed parts, largest first. After them, where they are few, all the cells as the levels of one factor."""
    if not data.is_grid:
        return []
    if "parts" not in data.memo:
        found = sorted(_split(data, ()), key=lambda part: -int(part.cell_codes.max()))
        if found != [data] and is_conditional(data) and data.cell_codes.max() < _MOST_CELLS:
            names = pd.Categorical.from_codes(data.cell_codes, cell_names(data, data.factors))
            stored = data.stored.assign(**{CELL: names})
            found.append(data.but(stored=stored, candidates=(CELL,), label=_join(data.label, "all cells")))
        data.memo["parts"] = found
    return data.memo["parts"]


def is_conditional(data: Dataset) -> bool:
    return _parents(data) is not None


def part_with(data: Dataset, factors: Sequence[str]) -> Dataset:
    """The one part in which these factors all vary. With none named, the largest."""
    for name in factors:
        if name not in data.factors:
            raise NoAnswer(f"Not run: {name} has only one level in these runs.")
    if not data.factors:
        raise NoAnswer("Only one cell was run, so there is nothing to compare.")
    if not data.is_grid and data.design != "screening":
        raise NoAnswer(
            "These cells do not form a grid, so no two levels were run with the same other settings. The table "
            "`importance` and the figure `effect` show what each parameter does."
        )
    found = [part for part in parts(data) if set(factors) <= set(part.factors)]
    found = found or [part for part in _split(data, factors) if set(factors) <= set(part.factors)]
    if not found:
        raise NoAnswer(
            f"The levels of {words.listing(factors) or 'the factors'} were not run with the same settings of the other "
            "factors. Hold those fixed with `where`, or name the cells to compare under `groups`."
        )
    if factors and len(found) > 1:
        labels = words.listing(part.label for part in found)
        raise NoAnswer(f"There are separate models of {words.listing(factors)} for {labels}: choose one with `where`.")
    return found[0]


def within(part: Dataset, whole: Dataset) -> str:
    """What sets a part apart from the rest of its dataset, such as `algorithm=sgmpcs`."""
    return part.label.removeprefix(whole.label).removeprefix(", ")


def cell_names(data: Dataset, factors: Sequence[str]) -> list[str]:
    """A name for each combination of levels that was run, in the order of group_rows."""
    first = np.unique(group_rows(data.codes(factors)), return_index=True)[1]
    cells = data.stored[list(factors)].iloc[first].to_numpy(dtype=object)
    if len(factors) == 1:
        return [f"no {factors[0]}" if pd.isna(level) else str(level) for (level,) in cells]
    return [_name(factors, levels) or ("no level" if factors else "all runs") for levels in cells]


def short_names(cells: pd.DataFrame) -> tuple[list[str], str]:
    """Names for some cells, given a column a factor, that leave out the levels which all have. Then those levels."""
    same = (cells.nunique(dropna=False) == 1).to_numpy()
    names = [_name(cells.columns[~same], levels) or "the rest" for levels in cells.loc[:, ~same].to_numpy()]
    return names, " ".join(f"{name}={level}" for name, level in cells.iloc[0][same].dropna().items())


def tied_note(name: str, twin: str) -> str:
    """Of a factor that is left out, since its twin stands for both."""
    return f"The factor {name} always changes together with {twin}, so any effect of {twin} may be due to either."


def _name(factors: Sequence[str], levels: Sequence[object]) -> str:
    named = [(name, level) for name, level in zip(factors, levels, strict=True) if not pd.isna(level)]
    return " ".join(str(level) if name == "algorithm" else f"{name}={level}" for name, level in named)


def _split(data: Dataset, preferred: Sequence[str]) -> list[Dataset]:
    if not data.factors:
        return []
    if len(data.factors) == 1 and not data.stored[data.factors[0]].hasnans:
        return [data]
    parents = _parents(data)
    if parents is None:
        return [_untied(data, preferred)]
    found = []
    for label, rows in data.stored.groupby(parents, sort=False).indices.items():
        found += _split(data.but(stored=data.stored.iloc[rows], label=_join(data.label, label)), preferred)
    return found


def _parents(data: Dataset) -> pd.Series | None:
    """The part that each run belongs to, or None if the factors are simply crossed."""
    factors = data.stored[list(data.factors)]
    lacking = factors.isna()
    pattern = pd.Series(group_rows(lacking.to_numpy(dtype=np.int64)), index=factors.index)
    if pattern.max() == 0:
        if "algorithm" not in factors or len(data.factors) == 1:
            return None
        varies = factors.groupby("algorithm", observed=True).nunique() > 1
        return "algorithm=" + factors["algorithm"].astype(str) if (varies.any() != varies.all()).any() else None
    for name in sorted(data.factors, key=lambda name: name != "algorithm"):
        if not lacking[name].any() and pattern.groupby(factors[name], observed=True).nunique().max() == 1:
            return f"{name}=" + factors[name].astype(str)
    examples = lacking.groupby(pattern).first()
    absent = {key: words.listing(row.index[row]) for key, row in examples.iterrows()}
    return pattern.map({key: f"without {names}" if names else "with every factor" for key, names in absent.items()})


def _untied(data: Dataset, preferred: Sequence[str]) -> Dataset:
    """Of factors that always change together, one stands for all: by choice, one whose levels are words."""
    cells = data.codes(data.factors)[np.unique(data.cell_codes, return_index=True)[1]]
    kept: dict[bytes, str] = {}
    worded = {name for name in data.factors if str(data.stored[name].iloc[0])[:1].isalpha()}
    for name in sorted(data.factors, key=lambda name: (name not in preferred, name not in worded)):
        twin = kept.setdefault(pd.factorize(cells[:, data.factors.index(name)])[0].tobytes(), name)
        if twin != name:
            kept_names = tuple(each for each in data.factors if each != name)
            return _untied(data.noting(tied_note(name, twin)).but(candidates=kept_names), preferred)
    return data


def _join(*labels: str) -> str:
    return ", ".join(label for label in labels if label)
