"""What the exhibits of solved instances and of the times to solve them share."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.lines import Line, Lines, lines
from lnsexp.analysis.exhibits.shared import on_shared_instances
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.response import column
from lnsexp.analysis.statistics.model import Floats, group_rows

VIRTUAL_BEST = "virtual best"


def has_times(data: Dataset) -> bool:
    """Whether some run solved its instance in a known time. A table of times with no status is taken to have."""
    if not data.instance:
        return False
    if data.solved is None:
        return data.response.is_time and bool((data.values >= 0).any())
    return data.penalise and not np.isnan(column(data.runs, "time_to_solve")).all()


def timed(data: Dataset) -> Dataset:
    """The same runs, measured by their time to solve."""
    data.require_instance()
    if data.solved is None and data.response.is_time:
        return data
    if np.isnan(column(data.runs, "time_to_solve")).all():
        raise NoAnswer("No run has a known time to solve its instance.")
    if "to solve" not in data.memo:
        data.memo["to solve"] = data.measuring("time_to_solve")
    return data.memo["to solve"]


def finish_times(data: Dataset) -> Floats:
    """Each run's response, or infinity if it fell short."""
    return np.where(data.censored | np.isnan(data.values), np.inf, data.values)


def time_label(data: Dataset) -> str:
    """Of a dataset that `timed` gave."""
    return data.history.unit("seconds") if data.history else data.response.label


def fair_lines(data: Dataset, by: Sequence[str], most: int | None = None) -> Lines:
    """Lines on the instances that all ran. Those at different levels of a feature have none in common."""
    compared = lines(data, by, most)
    features = [name for name in by if name in data.features]
    if not features:
        return on_shared_instances(data, compared)
    level = group_rows(data.codes(features)[[line.rows[0] for line in compared.shown]])
    peers = [[line for line, at in zip(compared.shown, level, strict=True) if at == each] for each in np.unique(level)]
    parts = [on_shared_instances(data, compared._replace(shown=own)) for own in peers]
    notes = dict.fromkeys(note for part in parts for note in part.notes)
    return compared._replace(shown=[line for part in parts for line in part.shown], notes=list(notes))


def per_instance(data: Dataset, shown: Sequence[Line], values: Floats) -> Floats:
    """Line x instance: the mean of a value for each run, or NaN where the line has no run."""
    count = int(data.instance_codes.max()) + 1
    means = np.full((len(shown), count), np.nan)
    for row, line in zip(means, shown, strict=True):
        instance = data.instance_codes[line.rows]
        sizes = np.bincount(instance, minlength=count)
        np.divide(np.bincount(instance, values[line.rows], count), sizes, out=row, where=sizes > 0)
    return means


def ran(data: Dataset, shown: Sequence[Line]) -> np.ndarray:
    """Line x instance: whether it has a run there."""
    return ~np.isnan(per_instance(data, shown, np.zeros(len(data.stored))))


def have_virtual_best(present: np.ndarray) -> bool:
    """Whether there are several lines, all on the same instances."""
    return len(present) > 1 and bool((present == present[0]).all())


def named_rows(heading: str, names: Sequence[str], columns: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """A factor may be called gap or time, as a column is."""
    return pd.DataFrame({f"{heading} level" if heading in columns else heading or "cell": names, **columns})


def about_seeds(data: Dataset, shown: Sequence[Line]) -> list[str]:
    if sum(len(line.rows) for line in shown) == ran(data, shown).sum():
        return []
    return ["Each instance counts once. If only some of its runs solved it, it counts as that fraction of an instance."]


def limit_in_words(data: Dataset) -> str:
    limit = words.objective(data.time_limit or 0)
    return f"{limit} {data.history.unit('seconds').replace('seconds', 's')}" if data.history else limit
