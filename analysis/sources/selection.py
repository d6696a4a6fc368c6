"""From a declared item to the runs that it is about."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import GROUP, Item, as_list
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.features import in_ranges, levelled
from lnsexp.analysis.spec import canonical, instance_names
from lnsexp.analysis.statistics.model import Mask
from lnsexp.errors import suggest
from lnsexp.parameters import spell
from lnsexp.study.tuning import CHECK_SEEDS


def select(data: Dataset, item: Item) -> Dataset:
    """The dataset itself if the item changes nothing, so that its fitted model is reused."""
    if data.design == "tuning" and not item.sees_race:
        if not (checking := checking_runs(data)).any():
            raise NoAnswer(
                "The race's runs are biased, since it chose them by their results, and this tuning has no other runs "
                "to show."
            )
        note = "These are only the runs of the confirmation and the ablation."
        data = data.but(stored=data.stored[checking], notes=(*data.notes, note))
    if changes := _choices(data, item):
        data = data.but(**changes)
    if item.instances is not None:
        data = _on_instances(data, instance_names(item.instances))
    if item.where:
        compared = "algorithm" in item.factors or any("algorithm" in each for each in item.filters().values())
        data = data.but(stored=data.stored[matching(data, item.where, keep_lacking=compared)])
    if item.groups:
        data = _grouped(data, item.groups)
    for name in item.factors:
        require_column(data, name)
        if name in data.features:
            column, notes = levelled(data, name)
            data = data.but(stored=data.stored.assign(**{name: column})[column.notna()], notes=(*data.notes, *notes))
        if name not in data.candidates:
            stored = data.stored.astype({name: "category"})
            data = data.but(stored=stored, candidates=(*data.candidates, name))
    return data


def fit(data: Dataset, item: Item) -> int:
    """How many of an item's conditions, which are its instances and each level of `where`, some of these runs meet."""

    def met(name: str, wanted: Any) -> bool:
        try:
            return bool(matching(data, {name: wanted}).any())
        except NoAnswer:
            return False

    on_instances = data.stored["instance"].isin(instance_names(item.instances)).any()
    return int(on_instances) + sum(met(*condition) for condition in (item.where or {}).items())


def checking_runs(data: Dataset) -> Mask:
    """Those of a tuning's last confirmation and ablation."""
    assert data.sweep is not None and data.sweep.tuning is not None
    return (data.stored["seed"] // CHECK_SEEDS == data.sweep.tuning["attempt"]).to_numpy()


def matching(data: Dataset, where: Mapping[str, Any], *, keep_lacking: bool = False) -> Mask:
    """The runs at these levels. Those that lack a setting match only where the algorithm is chosen as well."""
    chosen = np.ones(len(data.stored), dtype=bool)
    for name, wanted in where.items():
        require_column(data, name)
        column = data.stored[name].astype("category")
        levels = {canonical(level) for level in (wanted if isinstance(wanted, list) else [wanted])}
        has = column.isin([level for level in column.cat.categories if canonical(level) in levels]).to_numpy()
        has = has | (name in data.features and in_ranges(data.stored[name], as_list(wanted)))
        if not (chosen & has).any():
            raise NoAnswer(f"Not run: no run has {describe(where)}.")
        chosen &= has | (
            column.isna().to_numpy() & (name not in data.features and (keep_lacking or "algorithm" in where))
        )
    return chosen


def describe(where: Mapping[str, Any]) -> str:
    def levels(wanted: Any) -> str:
        return ",".join(map(spell, wanted)) if isinstance(wanted, list) else spell(wanted)

    return " ".join(f"{name}={levels(wanted)}" for name, wanted in where.items())


def scope(item: Item, data: Dataset) -> list[str]:
    """Sentences that say which runs an item is about."""
    said = []
    if item.where:
        said.append(f"Only runs with {describe(item.where)} are used.")
    if item.instances is not None:
        said.append(f"On {words.listing(data.stored[data.instance].unique(), most=10)}.")
    if item.cutoff or item.budget_share:
        said.append(f"Each run is taken as it stood at {data.require_history().spell(data.horizon)}.")
    if item.best_known:
        said.append("Errors are relative to the reference values that the sweep file gives for this item.")
    if item.response or item.unsolved or item.cutoff or item.budget_share:
        said += data.response_notes
    return said


def require_column(data: Dataset, name: str) -> None:
    if name not in data.stored or data.stored[name].isna().all():
        raise NoAnswer(f"Not run: no run has the setting {name}. {suggest(name, [*data.factors, *data.features])}")


def _choices(data: Dataset, item: Item) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    if item.response and (other := data.measuring(item.response)) is not data:
        changes["response"] = other.response
    if item.unsolved:
        changes["penalise"] = item.unsolved == "penalised"
    if item.series:
        changes["response"] = data.require_history().recorded(item.series)
    if item.cutoff or item.budget_share:
        history = data.require_history()
        time = item.cutoff or history.share(item.budget_share or 1)
        if time > history.budget:
            raise NoAnswer(f"Not run: the cut-off is after the budget of {history.spell(history.budget)}.")
        changes["cutoff"] = time if time < history.budget else None
    if item.best_known:
        data.require_history()
        changes["best_known"] = {spell(name): value for name, value in item.best_known.items()}
    if item.block:
        if item.block != "none":
            require_column(data, item.block)
        changes["block"] = None if item.block == "none" else item.block
    if item.alpha:
        changes["alpha"] = item.alpha
    return changes


def _on_instances(data: Dataset, names: list[str]) -> Dataset:
    kept = data.stored[data.stored[data.instance].isin(names)] if data.instance else data.stored[:0]
    if kept.empty:
        raise NoAnswer(f"Not run: no run is on {words.listing(names, most=3)}.")
    data = data.but(stored=kept)
    absent = len(set(names)) - kept[data.instance].nunique()
    if not absent:
        return data
    return data.noting(f"The study did not run {absent} of the {len(set(names))} instances named.").but(
        full_scale=False
    )


def _grouped(data: Dataset, groups: Mapping[str, Any]) -> Dataset:
    """Each group is one level of one factor, whatever else varies inside it."""
    codes = np.full(len(data.stored), -1)
    absent = []
    for position, (name, where) in enumerate(groups.items()):
        try:
            members = matching(data, where)
        except NoAnswer:
            absent.append(name)
            continue
        if (codes[members] >= 0).any():
            raise NoAnswer(f"The group {name} shares runs with an earlier one.")
        codes[members] = position
    if len(absent) == len(groups):
        raise NoAnswer("Not run: no run is in any of the groups.")
    notes = [f"Not run: {words.listing(absent)}."] if absent else []
    cells = pd.Series(data.cell_codes).groupby(codes).nunique().drop(-1, errors="ignore")
    names = [spell(name) for name in groups]
    notes += [f"{names[position]} pools {count} cells." for position, count in cells.items() if count > 1]
    stored = data.stored.assign(**{GROUP: pd.Categorical.from_codes(codes, names)})[codes >= 0]
    return data.but(stored=stored, candidates=(GROUP,), notes=(*data.notes, *notes))
