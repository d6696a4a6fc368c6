"""How the variance divides among cells, instances, their interaction and seeds."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.scale import scale_of
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.scores import can_rank
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.variance import components


@dataclass(frozen=True)
class Variance(TableKind):
    section = "instances"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if can_rank(data):
            yield Shown(5, cls())

    def make(self, data: Dataset) -> Table:
        if self.by:
            raise NoAnswer("The variance is divided among whole cells. Choose some with `where` or `groups`.")
        scale, missing = scale_of(data), np.isnan(data.values)
        kept = ~missing & ~np.isin(data.instance_codes, scale.near_zero)
        if not kept.any():
            raise NoAnswer(f"No run has a value of {data.response.name}.")
        cell, instance = (pd.factorize(codes[kept])[0] for codes in (data.cell_codes, data.instance_codes))
        found = components(scale.scaled(data.response.sign * data.values[kept]), cell, instance)
        sources = {"cells": found.cells, "instances": found.instances}
        if np.isnan(found.seeds):
            sources["interaction and seeds"] = found.interaction
        else:
            sources |= {"interaction": found.interaction, "seeds": found.seeds}
        frame = pd.DataFrame({"source": list(sources), "variance": list(sources.values())})
        frame = frame.assign(sd=np.sqrt(frame["variance"]), share=frame["variance"] / frame["variance"].sum())

        notes = [
            f"These are the variance components of a random-effects model of {words.count(cell.max() + 1, 'cell')} and "
            f"{words.count(instance.max() + 1, 'instance')}, fitted by REML. The interaction is how much the cells' "
            "differences change from one instance to another. More seeds average out only the variance due to seeds, "
            "while more instances also average out the interaction. An estimate from few cells or instances is rough."
        ]
        if np.isnan(found.seeds):
            notes.append(
                "With one run of a cell on each instance, the interaction cannot be separated from the variance due to "
                "seeds."
            )
        if scale.shift:
            notes.append(
                f"A shift of {words.objective(scale.shift)} is added to every value before its logarithm is taken."
            )
        if data.censored.any():
            notes += data.response_notes
        if missing.any():
            notes.append(f"The model leaves out {words.count(int(missing.sum()), 'run')} with no result.")
        if len(scale.near_zero):
            left_out = words.count(len(scale.near_zero), "instance")
            notes.append(
                f"The model leaves out {left_out} with a reference value near 0, where relative errors would dwarf all "
                "others."
            )
        return Table(
            f"Where the variance of {'the logarithm of ' * scale.ratio}{data.response.label} comes from",
            frame,
            [*data.notes, *notes],
            {"sd": words.number if scale.ratio else data.response.show, "share": words.share},
            {"sd": "standard deviation"},
            main="share",
        )
