"""Each cell against a baseline, as `lnsexp compare` judges it."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.decisions.shares import NO_RESULT, Shares
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.response import column
from lnsexp.analysis.sources.source import Source
from lnsexp.analysis.statistics.margin import Change
from lnsexp.analysis.statistics.model import Mask
from lnsexp.design.plan import FIRST_SEEDS
from lnsexp.design.rounds import Question
from lnsexp.study.records import FAILURES

Standing = Literal["no worse", "worse", "undecided"]

_ALWAYS = 3  # failures in a row on one instance


class Build(NamedTuple):
    cell: str
    name: str
    standing: Standing
    runs: int
    change: Change | None = None
    fault: str = ""  # what it did wrong, or why it cannot be compared
    instances: Mapping[str, float] = {}  # the change on each
    worse_on: tuple[str, ...] = ()
    lacking: tuple[int, int] = (0, 0)  # runs of the baseline and its own that have no result, or are unsolved


class Comparison(NamedTuple):
    baseline: str  # its name
    response: str
    measure: str
    geometric: bool
    margin: float
    alpha: float
    builds: list[Build]
    notes: list[str]

    def questions(self, baseline: str) -> list[Question]:
        undecided = [each for each in self.builds if each.standing == "undecided"]
        return [Question(each.name, frozenset([each.cell, baseline] if each.change else [])) for each in undecided]


def compare_builds(
    source: Source, names: Mapping[str, str], baseline: str, margin: float, *, choose: bool
) -> Comparison:
    """`names` is by cell. With `choose`, no response was named. The builds share alpha equally."""
    (group,) = source.groups
    data = group.data
    own = {cell: (data.stored["cell"] == cell).to_numpy() for cell in names}
    if choose:
        # The first round chooses the response, so that it never changes between two looks.
        first = (data.stored["seed"] <= FIRST_SEEDS).to_numpy()
        solves = np.mean(column(data.stored, "solved")[first & own[baseline]] == 1) >= 0.5
        scores = data.stored["objective"][first].notna().any()
        data = data.measuring("relative_error" if scores and not solves else "par2")
    shares, alpha = Shares(data), data.alpha / (len(names) - 1)

    builds = []
    for cell in (cell for cell in names if cell != baseline):
        fault = _failure(data, own[baseline], own[cell]) or _wrong_answer(source, own[baseline], own[cell])
        build = Build(cell, names[cell], "worse" if fault else "undecided", int(own[cell].sum()), fault=fault)
        if (pair := shares.pair(own[baseline], own[cell])) is None:
            builds.append(build._replace(fault=fault or "neither it nor the baseline has a result on any instance"))
            continue
        change = pair.change(margin, alpha)
        standing: Standing = "worse" if change.lower > margin else "no worse" if change.upper <= margin else "undecided"
        labels = [str(name) for name in data.stored["instance"].cat.categories[pair.instances]]
        changes = dict(zip(labels, map(float, pair.by_instance), strict=True))
        worse = [labels[at] for at in pair.worse_on(data.alpha) if changes[labels[at]] > margin]
        lacking = shares.lacking | data.censored
        builds.append(
            build._replace(
                standing="worse" if fault else standing,
                change=change,
                instances=changes,
                worse_on=tuple(sorted(worse, key=lambda name: -changes[name])),
                lacking=(int(lacking[own[baseline]].sum()), int(lacking[own[cell]].sum())),
            )
        )
    notes = list(data.response_notes)
    if shares.lacking.any():
        notes.append(NO_RESULT)
    return Comparison(names[baseline], data.response.name, shares.label, shares.logs, margin, data.alpha, builds, notes)


def _failure(data: Dataset, baseline: Mask, other: Mask) -> str:
    """If the baseline fails too, a stray failure could have hit either. It is then only a very bad result."""
    failed, instance = data.stored["status"].isin(FAILURES).to_numpy(), data.instance_codes
    blamed = failed & other
    if (failed & baseline).any():
        runs, failures = (np.bincount(instance, each) for each in (other, blamed))
        always = (failures >= _ALWAYS) & (failures == runs) & (np.bincount(instance, failed & baseline) == 0)
        blamed &= always[instance]
    if not blamed.any():
        return ""
    run = data.stored[blamed].iloc[0]
    where = words.listing(data.stored["instance"][blamed].unique(), 3)
    cause = str(run["error"]).partition("\n")[0].rstrip(".")
    return (
        f"{words.count(int(blamed.sum()), 'run')} failed on {where}, where the baseline's runs did not. Run "
        f"{run['run_id']} says: {cause}"
    )


def _wrong_answer(source: Source, baseline: Mask, other: Mask) -> str:
    """Where no checker can tell who is right, a build that disagrees with the baseline is taken to be wrong."""
    runs = source.groups[0].data.stored
    theirs, ours = set(runs["run_id"][baseline]), set(runs["run_id"][other])
    unverified = set(runs["run_id"][other & runs["error"].notna().to_numpy()])
    for each in source.disputes:
        denying, showing = set(each.denying), set(each.runs) - set(each.denying)
        if (denying & ours and not denying & theirs) or (
            denying & theirs and showing & unverified and not showing & theirs
        ):
            return f"its answer is in doubt. {each.text.rstrip('.')}"
    return ""
