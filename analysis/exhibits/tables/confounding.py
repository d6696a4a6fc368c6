"""The effects that a two-level fraction cannot tell apart."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sampling.dimensions import dimensions_of
from lnsexp.analysis.sampling.explanation import fraction_among
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.design.screening import confounding, spell_terms


@dataclass(frozen=True)
class Confounding(TableKind):
    section = "importance"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        with contextlib.suppress(NoAnswer):
            cls().make(data)
            yield Shown(60, cls())

    def make(self, data: Dataset) -> Table:
        dimensions, notes = dimensions_of(data, np.unique(data.cell_codes, return_index=True)[1])
        if not (fraction := fraction_among(dimensions)):
            raise NoAnswer("These cells are not a regular fraction of a two-level factorial.")
        names = [each.name for each in dimensions]
        sets = [spell_terms(terms, names) for terms in fraction.alias_sets if len(terms) > 1]
        if not sets:
            raise NoAnswer(confounding(fraction))
        frame = pd.DataFrame([(first, ", ".join(rest)) for first, *rest in sets], columns=["effect", "confounded_with"])
        notes = [*data.notes, confounding(fraction), "Interactions of three or more parameters are not listed.", *notes]
        return Table("Confounding", frame, notes, headers={"confounded_with": "confounded with"})
