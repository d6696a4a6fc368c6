"""What a reader must know before trusting the findings."""

import contextlib

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.pooled import model_doubts
from lnsexp.analysis.conclusions.scale import scale_of
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.tables.failures import causes
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import cell_names, parts, within
from lnsexp.analysis.statistics.diagnostics import diagnose
from lnsexp.study.records import UNCHECKED, UNVERIFIED


def warnings(data: Dataset) -> list[str]:
    said, runs = [], data.runs
    missing = np.isnan(data.values) & (scale_of(data).failed | scale_of(data).binary)
    if missing.any() and data.design != "tuning":
        counts = ", ".join(f"{count:,} {cause}" for cause, count in causes(data)[missing].value_counts().items())
        said.append(
            f"Runs with no result: {missing.sum():,} of {len(runs):,} ({counts}). The findings rank them last. Means "
            "and the ANOVA leave them out, which may make their cells look better than they are."
        )
    if data.history and (unverified := (runs["error"] == UNVERIFIED).sum()):
        said.append(
            f"The objective of {words.count(unverified, 'run')} is unverified: the solver reported it, and no checker "
            "has confirmed it."
        )
    if data.history and (unchecked := (runs["error"] == UNCHECKED).sum()):
        said.append(
            f"No checker has seen the solution of {words.count(unchecked, 'run')}, so the report relies on what the "
            "solver said."
        )
    if "published" in runs and data.history:
        beaten = runs[runs["published"] & (runs["relative_error"] < 0)].sort_values("relative_error")
        records = [
            f"{run.instance} ({words.objective(run.objective)} against {words.objective(run.best_known)})"
            for run in beaten[["instance", "objective", "best_known"]].drop_duplicates("instance").itertuples()
        ]
        if records:
            said.append(
                f"{words.count(len(beaten), 'run')} beat the published best value, on {words.listing(records)}. Check "
                "that the instance is the published one before you claim a record."
            )
    if data.instance and "best_known" in runs and data.response.column == "relative_error":
        zero = runs.loc[runs["best_known"] == 0, data.instance].unique()
        if len(zero):
            said.append(
                f"The reference value is 0 on {words.listing(zero, 4)}, so the relative error there is the plain "
                "difference from 0, and a difference of 1 shows as 100%. That can outweigh the other instances in a "
                "table's mean."
            )
    return said


def premises(data: Dataset) -> list[str]:
    said, response = [*data.notes, *data.response_notes * (data.design != "tuning")], data.response
    if data.anytime:
        said.append(
            "The findings and verdicts use anytime-valid tests, which stay valid whenever the study stops. Tables such "
            "as the ANOVA give ordinary p-values and intervals, which assume a fixed number of runs and so overstate "
            "the evidence."
        )
    if data.cutoff and data.history:
        said.append(f"Every run is taken as it stood at {data.history.spell(data.cutoff)}.")
    if data.history and response.column != "relative_error":  # A table's own notes give its direction.
        said.append(f"{'Higher' if response.higher_is_better else 'Lower'} values of {response.label} count as better.")
    return said


def notes(data: Dataset) -> list[str]:
    said = _reference(data)
    if data.deterministic:
        said.append("No seed changed any result, so the tests count a cell's repeated runs on an instance as one.")
    elif data.repeats.any() and data.design != "tuning":
        names = np.array(cell_names(data, data.factors), dtype=object)[data.repeats.index[data.repeats]]
        said.append(f"Every seed gave the same result for {words.listing(names, 3, '; ')}.")
    for part in parts(data):
        label = within(part, data)
        with contextlib.suppress(NoAnswer):
            said += [f"[{label}] {note}" if label else note for note in _assumptions(part)]
    return said


def _reference(data: Dataset) -> list[str]:
    if not data.history:
        return (
            ["The relative errors are taken from the table as they are."]
            if data.response.column == "relative_error"
            else []
        )
    if data.runs["objective"].isna().all():
        return []
    instances = data.runs.drop_duplicates(data.instance)
    own = instances.loc[~instances["published"], data.instance]
    if own.empty:
        return ["Relative error is measured from the published best known value of each instance."]
    where = "each instance" if len(own) == len(instances) else words.listing(own, 4)
    rest = "" if len(own) == len(instances) else ", and elsewhere from the published best known value"
    return [
        f"Relative error is measured from this study's best result on {where}{rest}. The true errors may be larger, "
        "and the numbers change when a new run does better."
    ]


def _assumptions(data: Dataset) -> list[str]:
    said = model_doubts(data)
    if diagnose(data.model).interaction_p < data.alpha and not scale_of(data).ratio:
        said.append(f"The effects change from one {data.block} to another, so the best cell may change too.")
    return said
