"""The runs with no result, by cell and cause."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import cell_names
from lnsexp.analysis.statistics.model import Mask
from lnsexp.study.records import FAILURES


@dataclass(frozen=True)
class Failures(TableKind):
    section = "failures"
    sees_race = True

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if _failed(data).any():
            yield Shown(10, cls())

    def make(self, data: Dataset) -> Table:
        missing = _failed(data)
        if not missing.any():
            raise NoAnswer("Every run has a result.")
        runs = data.runs
        has_messages = "error" in runs and not pd.api.types.is_numeric_dtype(runs["error"])
        frame = pd.DataFrame(
            {
                "cell": np.array(cell_names(data, data.factors), dtype=object)[data.cell_codes],
                "cause": causes(data).to_numpy(),
                "instance": runs[data.instance].to_numpy() if data.instance else "",
                "message": runs["error"].astype(object).fillna("").to_numpy() if has_messages else "",
            }
        )[missing]
        rows = [
            (*key, len(own), words.listing(own["instance"].unique(), 4), _first_line(own["message"].iloc[0]))
            for key, own in frame.groupby(["cell", "cause"], sort=False)
        ]
        table = pd.DataFrame(rows, columns=["cell", "cause", "runs", "instances", "first_message"])
        return Table("Runs with no result", table, headers={"first_message": "first message"})


def causes(data: Dataset) -> pd.Series:
    empty = f"without {data.response.name}"
    if "status" not in data.runs:
        return pd.Series(empty, data.runs.index)
    return data.runs["status"].astype(object).fillna(empty).replace("ok", empty)


def _failed(data: Dataset) -> Mask:
    """Also the crashes for which the response has a stand-in, but not a proof of infeasibility."""
    crashed = data.runs["status"].isin(FAILURES).to_numpy() if "status" in data.runs else False
    lacking = np.isnan(data.values) if data.solved is None else np.isnan(data.values) & ~data.solved
    return (lacking & ~data.capped) | (data.censored & crashed)


def _first_line(message: object) -> str:
    return (str(message).strip().splitlines() or [""])[0][:300]
