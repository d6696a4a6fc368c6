"""The strongest interactions of two parameters."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.table import Format, Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sampling.explanation import subject, trusted
from lnsexp.analysis.sources.dataset import Dataset

_COLUMNS = ("share", "share_lower", "share_upper")
_MOST_OPEN = 10


@dataclass(frozen=True)
class Interactions(TableKind):
    section = "importance"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if count := len(trusted(data).interactions):
            yield Shown(40, cls(), folded=count > _MOST_OPEN)

    def make(self, data: Dataset) -> Table:
        found = trusted(data)
        if not found.found or not found.interactions:
            raise NoAnswer("No interaction can be estimated from these cells.")
        rows = [(each.name, *each.share[:3], each.p_adj) for each in found.interactions]
        frame = pd.DataFrame(rows, columns=["interaction", *_COLUMNS, "p_adj"])
        notes = [
            f"The brackets are individual {words.confidence(data.alpha)} intervals. The p-values are adjusted for "
            f"{words.count(found.found.pair_count, 'possible interaction')} ({found.test})."
        ]
        if any(each.aliases for each in found.interactions):
            frame["confounded_with"] = [", ".join(each.aliases) for each in found.interactions]
            notes.append(
                "Each row is named after the interaction whose parameters have the largest main effects, but its share "
                "may be due to any interaction in the row."
            )
        formats: dict[str, Format] = {"p_adj": words.p_value, **dict.fromkeys(_COLUMNS, words.share)}
        return Table(
            f"The strongest interactions: shares of the variance in {subject(found)}",
            frame,
            [*data.notes, *notes],
            formats,
            {"p_adj": "adjusted p-value", "confounded_with": "confounded with"},
            main="share",
            intervals=["share"],
        )
