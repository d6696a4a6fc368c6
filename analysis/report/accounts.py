"""What a report says of a study that is no grid, whose factors have no levels to compare."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from lnsexp.analysis.conclusions.export import as_data
from lnsexp.analysis.report import sample, tuning
from lnsexp.analysis.report.finding import Finding
from lnsexp.analysis.sampling.export import conclusions as sample_conclusions
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.tuning.export import conclusions as tuning_conclusions


class Account(NamedTuple):
    results: Callable[[Dataset], list[Finding]]
    conclusions: Callable[[Dataset], dict[str, Any]]  # for conclusions.json
    sections: Sequence[str]  # keys of `sections.SECTIONS`, in the page's order


_SAMPLE = Account(
    sample.results,
    sample_conclusions,
    ("importance", "cells", "comparisons", "solving", "time", "instances", "failures"),
)

_TUNING = Account(tuning.results, tuning_conclusions, ("ablation", "race", "failures"))

ACCOUNTS = {"sobol": _SAMPLE, "screening": _SAMPLE, "sample": _SAMPLE, "tuning": _TUNING}
"""By `Dataset.design`."""


def conclusions_of(data: Dataset) -> dict[str, Any]:
    return ACCOUNTS[data.design].conclusions(data) if data.design in ACCOUNTS else as_data(data)
