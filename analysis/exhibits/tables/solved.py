"""How many instances each cell solved, its penalised average run times, and those of the virtual best."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits import solving
from lnsexp.analysis.exhibits.standard import many_cells, views
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind, as_list
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.response import column, outcome
from lnsexp.parameters import ParameterError, parameter


@dataclass(frozen=True)
class Solved(TableKind):
    penalty: int | list[int] | None = parameter(None, "The k of each PAR-k.", minimum=1, maximum=999)

    section = "solving"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not all(type(each) is int and 0 < each < 1000 for each in as_list(self.penalty)):
            raise ParameterError("penalty", self.penalty, "each must be a whole number from 1 up to 999.")

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if data.instance and data.solved is not None and data.penalise and (data.solved.any() or data.response.is_par):
            for by in views(data):
                yield Shown(10 if by is None else 50, cls(by=by), folded=by is not None or many_cells(data))

    def make(self, data: Dataset) -> Table:
        if data.solved is None or not data.instance:
            raise NoAnswer("These results do not say which runs solved which instance.")
        compared = solving.fair_lines(data, self.factors)
        penalised = [data.measuring(f"par{k}") for k in as_list(self.penalty) or (2, 10) if _has_clock(data)]
        of_runs = {"solved": data.solved, **_answers(data), **{each.response.name: each.values for each in penalised}}
        means = {name: solving.per_instance(data, compared.shown, each) for name, each in of_runs.items()}
        times, present = [each.response.name for each in penalised], ~np.isnan(means["solved"])
        labels, counts = [line.label for line in compared.shown], [name for name in means if name not in times]
        notes, alone = solving.about_seeds(data, compared.shown), {}
        if solving.have_virtual_best(present):
            only = np.where((means["solved"] > 0).sum(axis=0) == 1, means["solved"], 0)
            alone["alone"] = np.r_[only.sum(axis=1).round(9), np.nan]
            for name, each in means.items():
                means[name] = np.vstack([each, each.min(axis=0) if name in times else each.max(axis=0)])
            labels, present = [*labels, solving.VIRTUAL_BEST], np.vstack([present, present[0]])
            notes.append(
                "“Alone” counts the instances that no other row solved. The virtual best solver takes the best row on "
                "each instance, in hindsight, so random variation makes it optimistic."
            )

        columns = {"instances": present.sum(axis=1)}
        columns |= {name: np.nansum(means[name], axis=1).round(9) for name in counts} | alone
        columns |= {name: np.nanmean(means[name], axis=1) for name in times}
        frame = solving.named_rows(compared.factor, labels, columns)
        if not self.factors:  # By solved and then by time, above the virtual best.
            keys = [*(frame[name] for name in times[:1]), -frame["solved"], frame.index >= len(compared.shown)]
            frame = frame.iloc[np.lexsort(keys)].reset_index(drop=True)
        return Table(
            f"Instances solved{compared.by}",
            frame,
            [*data.notes, *_about_penalties(data, penalised), *notes, *compared.notes],
            dict.fromkeys([*counts, "alone"], _count) | dict.fromkeys(times, lambda value: words.number(value, 4)),
            {name: name.upper() for name in times},
            main="solved",
        )


def _has_clock(data: Dataset) -> bool:
    return outcome(data.stored, "time_to_solve") in data.stored


def _answers(data: Dataset) -> dict[str, np.ndarray]:
    """Solvers tend to be good at only one of finding a solution and refuting, so those are counted apart too."""
    name = outcome(data.runs, "answer")
    refuted = (data.runs[name] == "infeasible").to_numpy(dtype=bool) if name in data.runs else False
    solved = column(data.runs, "solved") == 1
    kinds = {"feasible": solved & ~np.asarray(refuted), "infeasible": solved & refuted}
    return kinds if kinds["infeasible"].any() else {}


def _about_penalties(data: Dataset, penalised: list[Dataset]) -> list[str]:
    if not penalised:
        return []
    if data.time_limit:
        return [
            "PAR-k is the mean time, where an unsolved run counts as k times the limit of "
            f"{solving.limit_in_words(data)}."
        ]
    unit = f" in {data.history.unit('seconds')}" if data.history else ""
    return [
        f"PAR-k is the mean time{unit}. There is no time limit, so an unsolved run counts as k times the longest run, "
        "or as twice that run if k is 1."
    ]


def _count(value: float) -> str:
    return f"{value:.2f}".rstrip("0").removesuffix(".")
