"""What is analysed: a study or a table, split so that different problems and budgets are never pooled."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.spec import Spec
from lnsexp.errors import InputError, suggest
from lnsexp.study.contradictions import Contradiction


@dataclass(frozen=True)
class Group:
    """One problem under one budget."""

    data: Dataset
    spec: Spec = field(default_factory=Spec)
    scale: str | None = None
    budget: str = ""  # in words
    disputed: frozenset[str] = frozenset()  # the IDs of the runs that contradict one another


@dataclass(frozen=True)
class Source:
    name: str
    groups: list[Group]  # the latest sweep's first
    description: str = ""
    verdicts: list[str] = field(default_factory=list)  # of a comparison of builds, which come before the findings
    notes: list[str] = field(default_factory=list)  # choices that were made for the user
    warnings: list[str] = field(default_factory=list)
    contradictions: list[str] = field(default_factory=list)  # sentences, with the runs' IDs
    disputes: Sequence[Contradiction] = ()  # the same, as records
    commands: list[str] = field(default_factory=list)  # that made the runs, oldest first
    environments: list[dict[str, Any]] = field(default_factory=list)


def require(name: str, valid: Sequence[str], option: str, place: str) -> str:
    if name not in valid:
        raise InputError(f"{place}: {name} cannot be the {option}. {suggest(name, valid)}")
    return name


def partition(runs: pd.DataFrame, columns: Sequence[str]) -> list[tuple[str, pd.DataFrame]]:
    """The runs at each combination of these columns, under a label that names those which vary."""
    varying = [name for name in columns if runs[name].nunique(dropna=False) > 1]
    if not varying:
        return [("", runs)]
    found = []
    for levels, rows in runs.groupby(varying, observed=True, dropna=False):
        named = zip(varying, levels, strict=True)
        label = " ".join(f"{name}={level}" for name, level in named if not pd.isna(level) and level != "null")
        found.append((label or f"no {varying[0]}", rows))
    return found
