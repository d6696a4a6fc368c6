"""Each parameter's share of the variance among the cells."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.exhibits.table import Format, Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sampling.explanation import subject, trusted
from lnsexp.analysis.sources.dataset import Dataset

_COLUMNS = [f"{name}{end}" for name in ("share", "alone") for end in ("", "_lower", "_upper")]


@dataclass(frozen=True)
class Importance(TableKind):
    section = "importance"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        trusted(data)
        yield Shown(10, cls())

    def make(self, data: Dataset) -> Table:
        found = trusted(data)
        assert found.found
        rows = [(each.name, *each.share[:3], *each.alone[:3], each.p_adj) for each in found.parameters]
        frame = pd.DataFrame(rows, columns=["parameter", *_COLUMNS, "p_adj"])
        notes = [
            "The shares are those of the main effects."
            if found.fraction
            else "A parameter's share includes its interactions, so the shares can add up to more than 100%.",
            f"The model leaves {words.share(found.found.unexplained)} of the variance unexplained, which is noise or "
            "effects that it misses.",
            f"The brackets are individual {words.confidence(data.alpha)} intervals, and the p-values are adjusted for "
            f"multiple tests ({found.test}). On held-out cells the model's R² is {found.held_out.r_squared:.2f}.",
        ]
        if found.fraction:
            frame = frame.drop(columns=_COLUMNS[3:])
        else:
            notes.append("A share below 1% is never reported as an effect, whatever its p-value.")
        if any(each.aliases for each in found.parameters):
            frame["confounded_with"] = [", ".join(each.aliases) for each in found.parameters]
        formats: dict[str, Format] = {"p_adj": words.p_value, **dict.fromkeys(_COLUMNS, words.share)}
        return Table(
            f"Importance: shares of the variance in {subject(found)}",
            frame,
            [*data.notes, *notes, *found.notes],
            formats,
            {"alone": "without interactions", "p_adj": "adjusted p-value", "confounded_with": "may instead be"},
            main="share",
            intervals=[name for name in ("share", "alone") if name in frame],
        )
