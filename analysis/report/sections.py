"""The sections that a report has for each problem and budget. Each kind says itself what it shows in which."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Exhibit, Shown
from lnsexp.analysis.kinds import FIGURES, TABLES
from lnsexp.analysis.report.accounts import ACCOUNTS
from lnsexp.analysis.report.folder import Draft
from lnsexp.analysis.report.page import Section
from lnsexp.analysis.report.run_list import run_list
from lnsexp.analysis.sources import timeline
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import part_with, parts, within
from lnsexp.analysis.sources.source import Group


class Tests(NamedTuple):
    anova: pd.DataFrame
    tukey: pd.DataFrame


class Heading(NamedTuple):
    title: str
    intro: str | Callable[[Dataset], str] = ""
    about: Callable[[Dataset], list[Dataset]] = lambda data: [data]  # The section comes once for each of these.
    needs: Callable[[Dataset], object] = lambda data: None  # If this raises NoAnswer, it holds only the reason.


def _about_time(data: Dataset) -> str:
    if not timeline.has_objectives(data):
        return "This section shows how long the runs took to solve their instances."
    intro = "This section follows each run's best solution over time."
    if data.target is None and data.runs["relative_error"].notna().any():
        intro += " The target is the median final error, unless the sweep sets analysis.target."
    return intro


def _about_solving(data: Dataset) -> str:
    if not data.history:
        return "This section shows how many instances were solved, and how fast."
    if data.runs["objective"].isna().all():
        return "A run solves its instance by finding a solution, or by proving that there is none."
    return "A run solves its instance by proving optimality or infeasibility, or by reaching the budget's target."


def _about_failures(data: Dataset) -> str:
    if data.censored.any():
        return f"A run that failed has a penalty in place of its {data.response.quantity}."
    return "Run-time distributions count these runs as never reaching the target, and means leave them out."


SECTIONS = {
    "comparisons": Heading("Comparisons", "These are the pairwise tests on which the findings rest."),
    "importance": Heading(
        "Importance",
        "This section shows what each parameter does, according to a model that is fitted to the cells' results.",
        about=lambda data: [data] if data.importance or not data.is_grid else [],
    ),
    "ablation": Heading("Confirmation and ablation", "These runs were made after the race had named its winner."),
    "race": Heading(
        "Race", "The race chose its runs by their results, so they are biased and are not used to estimate the gain."
    ),
    "solving": Heading("Solving", _about_solving),
    "effects": Heading(
        "Effects",
        "This is the classical analysis of variance, which assumes that all cells have the same variance. Partial η² "
        "is the size of an effect, from 0 (none) to 1.",
        about=parts,
        needs=lambda data: part_with(data, []).anova,
    ),
    "cells": Heading("Cells", "A cell is one combination of the factors' levels. This section compares whole cells."),
    "time": Heading(
        "Over time",
        _about_time,
        about=lambda data: [data] if timeline.is_timed(data) else [],
        needs=lambda data: timeline.hits(data, timeline.time_axis(data, None), None),
    ),
    "features": Heading("Features", "This section splits the results by the features of the instances."),
    "instances": Heading("Instances", about=lambda data: [data] if data.instance else []),
    "checks": Heading(
        "Checks",
        "This section checks the ANOVA's assumptions, and compares the levels by rank tests, which need fewer "
        "assumptions.",
        about=parts,
    ),
    "failures": Heading("Failures", _about_failures),
}
_OF_GRID = (
    "comparisons",
    "solving",
    "effects",
    "importance",
    "cells",
    "time",
    "features",
    "instances",
    "checks",
    "failures",
)


def sections(group: Group, draft: Draft) -> tuple[list[Section], list[Tests]]:
    data, tests = group.data, []
    found = [Section("The sweep's tables and figures", "", draft, data.label)]
    for item in (*group.spec.tables, *group.spec.figures):
        found[0].add(item, data)
    for key in ACCOUNTS[data.design].sections if data.design in ACCOUNTS else _OF_GRID:
        heading = SECTIONS[key]
        for part in heading.about(data):
            title = ": ".join(filter(None, [heading.title, within(part, data)]))
            intro = heading.intro(part) if callable(heading.intro) else heading.intro
            found.append(Section(title, intro, draft, part.label))
            if pairs := _fill(found[-1], key, part).get("tukey"):
                tests.append(Tests(part.anova, pairs.frame))
    found.append(
        Section(
            "Runs",
            "This list holds every run, worst first. Click a column's heading to sort by it, or use the field below "
            "the heading to filter.",
            draft,
        )
    )
    found[-1].blocks.append({"kind": "runs", "list": run_list(data, group.disputed)})
    return [each for each in found if each.blocks], tests


def _fill(section: Section, key: str, data: Dataset) -> dict[str | None, Table | None]:
    """Adds the standard exhibits, and returns the tables by their `name`."""
    try:
        SECTIONS[key].needs(data)
    except NoAnswer as reason:
        section.add_reason(reason)
        return {}
    kinds: list[type[Exhibit]] = [*TABLES.values(), *FIGURES.values()]
    shown: list[Shown] = []
    for kind in (kind for kind in kinds if kind.section == key):
        try:
            shown += kind.standard(data)
        except NoAnswer as reason:
            section.add_reason(reason)
    shown.sort(key=lambda each: each.position)
    return {each.exhibit.name: section.add(each.exhibit, data, folded=each.folded) for each in shown}
