"""A study's folder as a source."""

import dataclasses
from collections.abc import Collection, Sequence
from pathlib import Path

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.kinds import K
from lnsexp.analysis.sources import budgets
from lnsexp.analysis.sources.dataset import DEFAULT_ALPHA, Dataset
from lnsexp.analysis.sources.history import History
from lnsexp.analysis.sources.response import (
    METRIC,
    PAR,
    Response,
    default_response,
    outcome,
    response_named,
)
from lnsexp.analysis.sources.samples import as_drawn
from lnsexp.analysis.sources.selection import fit
from lnsexp.analysis.sources.source import Group, Source, partition, require
from lnsexp.analysis.spec import DERIVED, RESPONSES, Options, parse
from lnsexp.errors import InputError, suggest
from lnsexp.study import provenance
from lnsexp.study.factors import OUTCOME_COLUMNS, column_name, outcome_column
from lnsexp.study.records import FAILURES, SweepRecord
from lnsexp.study.results import Results, load_results


def open_study(
    folder: Path, options: Options, all_versions: bool = False, only: Collection[str] | None = None
) -> Source:
    results = load_results(folder, all_versions=all_versions, only=only)
    if results.runs.empty:
        raise InputError(f"{folder}: no run has finished yet.")
    keys = {column_name(key): key for settings in results.cells.values() for key in settings if key != "version"}
    keys |= results.factors
    runs = _runs(results, keys)
    apart = ["problem", *(name for name in keys if name.startswith("budget."))]
    if options.response:
        _check_response(options.response, runs, str(folder))
    _check(options, [name for name in keys if name not in apart], apart, results.features, str(folder))

    dated = []
    for label, rows in partition(runs, apart):
        cells = set(rows["cell"].unique())
        sweeps = [sweep for sweep in results.sweeps if any(block.cell in cells for block in sweep.blocks)]
        if sweeps and not sweeps[-1].tuning and any(sweep.tuning for sweep in sweeps):
            sweeps = [sweep for sweep in sweeps if not sweep.tuning]  # A race's runs are no fair sample.
            planned = {run.id for sweep in sweeps for block in sweep.blocks for run in block.runs()}
            rows = rows[rows["run_id"].isin(planned)]
        group = _group(results, rows, label, sweeps or results.sweeps, options, apart)
        dated.append((max((sweep.started for sweep in sweeps), default=0), group))
    groups = [group for _, group in sorted(dated, key=lambda each: -each[0])]
    groups = [_own_items(group, groups) for group in groups]
    longest = max((group.data.require_history() for group in groups), key=lambda history: history.budget)
    if options.cutoff and options.cutoff > longest.budget:
        raise InputError(
            f"{folder}: the cut-off {options.cutoff:g} is after the budget of {longest.spell(longest.budget)}."
        )

    warnings = list(results.remarks)
    if results.remaining:
        warnings.append(f"The study is unfinished: {words.count(results.remaining, 'run')} still to go.")
    elif results.sweeps[-1].adaptive and not results.sweeps[-1].ending:
        warnings.append(
            "The study is unfinished: it was stopped, or is still running, before its question was decided."
        )
    if any(sweep.extends_reported for sweep in results.sweeps) and not all(group.data.anytime for group in groups):
        warnings.append(
            "Seeds or instances were added to this study after a report on it. If that was done because of what the "
            "report said, the ordinary p-values overstate the evidence. The option --anytime gives findings and "
            "verdicts that allow for this."
        )
    if unlike := provenance.differences(results.environments.values()):
        warnings.append(
            f"These runs differ in {words.listing(unlike)}, which could be mistaken for the effect of a factor."
        )
    last = results.sweeps[-1]
    return Source(
        name=last.name or folder.resolve().name,
        groups=groups,
        description=last.description,
        warnings=warnings,
        contradictions=[each.text for each in results.contradictions],
        disputes=results.contradictions,
        verdicts=[] if options.cutoff else last.verdicts,  # They are about the whole runs.
        notes=[last.ending] if last.ending else [],
        commands=list(reversed(dict.fromkeys(sweep.command for sweep in reversed(results.sweeps)))),
        environments=list(results.environments.values()),
    )


def _runs(results: Results, keys: dict[str, str]) -> pd.DataFrame:
    """Adds the settings that do not vary, since a `where` may name them. A failed run measures nothing."""
    fixed = {name: key for name, key in keys.items() if name not in results.factors}
    runs = results.runs.rename(columns={name: outcome_column(name, fixed) for name in OUTCOME_COLUMNS})
    runs = runs.assign(**{name: results.setting(key) for name, key in fixed.items() if name not in runs})
    sound = ~runs["status"].isin(FAILURES)
    measured = [*(outcome(runs, name) for name in RESPONSES if name != "solved"), *results.metrics]
    return runs.assign(**{name: runs[name].astype(float).where(sound) for name in measured})


def _check_response(name: str, runs: pd.DataFrame, place: str) -> None:
    metrics = [each for each in runs if each.startswith(METRIC)]
    if name not in metrics and not PAR.fullmatch(name):
        require(name, [*RESPONSES, *DERIVED, *(each.removeprefix(METRIC) for each in metrics)], "response", place)


def _check(options: Options, settings: list[str], apart: list[str], features: list[str], place: str) -> None:
    if options.block:
        require(options.block, ["instance", "none", "seed", *settings], "block", place)
    for name in options.factors or []:
        if name in apart:
            raise InputError(f"{place}: {name} cannot be a factor. Each problem and budget is analysed on its own.")
        require(name, [each for each in (*settings, *features) if each != options.block], "name of a factor", place)


def _group(
    results: Results,
    runs: pd.DataFrame,
    label: str,
    sweeps: Sequence[SweepRecord],
    given: Options,
    apart: Sequence[str],
) -> Group:
    """Its tables, figures and claims are those of the last sweep that planned any of its cells and declared some."""
    sweep = next((each for each in reversed(sweeps) if each.analysis or each.claims), sweeps[-1])
    spec = parse(sweep.analysis, sweep.claims, sweep.name or "the sweep")
    options = given.over(spec.options)
    settings = results.cells[runs["cell"].iloc[0]]
    history = budgets.history_of(results, runs, settings, options)
    runs, late = budgets.in_time(runs, history)
    response = _response(runs, history, options)
    block = None if options.block == "none" else options.block or "instance"

    features = [name for name in options.factors or [] if name in results.features]
    named = [name for name in options.factors or [] if name not in features]
    drawn = next((each for each in reversed(sweeps) if each.design != "grid"), None)
    factors, ignored = _factors(results, runs, [] if drawn else named, apart, block)
    looked = any(each.adaptive and not each.tuning for each in sweeps)  # A confirmation's size is fixed beforehand.
    data = Dataset(
        stored=runs,
        candidates=tuple(name for name in factors if name != block),
        response=response,
        instance="instance",
        block=block,
        alpha=options.alpha or DEFAULT_ALPHA,
        history=history,
        cutoff=options.cutoff if options.cutoff and options.cutoff < history.budget else None,
        target=options.target,
        limit=history.budgets.get("seconds"),
        penalise=options.unsolved == "penalised"
        if options.unsolved
        else not budgets.are_descents(runs, settings, history),
        full_scale=sweep.scale in (None, "paper") and not results.remaining,
        label=label,
        tolerance=results.tolerance,
        anytime=looked if options.anytime is None else options.anytime,
        importance=bool(options.importance),
        features=tuple(features or results.features),
        notes=(f"{words.listing(ignored)} also varied, and this analysis treats that as random variation.",)
        if ignored
        else (),
    )
    data = as_drawn(data, drawn, results.cells) if drawn else data
    if drawn and named:
        data = data.noting(
            "These cells do not form a grid, so every parameter that varies is analysed, and not only those named."
        )
    if late:
        data = data.noting(
            f"{words.count(late, 'run')} solved the instance only after the budget had run out, which counts as "
            "unsolved."
        )
    disputed = frozenset(run for each in results.contradictions for run in each.runs)
    return Group(data, spec, sweep.scale, budgets.in_words(settings), disputed)


def _factors(
    results: Results, runs: pd.DataFrame, named: list[str], apart: Sequence[str], block: str | None
) -> tuple[list[str], list[str]]:
    """The factors, and the settings that vary within their cells. Versions are never pooled, whatever is named."""
    varying = [name for name in results.factors if name not in (*apart, block) and runs[name].nunique() > 1]
    versions = [name for name in varying if results.factors[name] == "version"]
    settings = [name for name in varying if name not in versions]

    def mixed(within: list[str], names: list[str]) -> list[str]:
        cells = [runs[name] for name in within] or [pd.Series(0, runs.index)]
        levels = runs[names].groupby(cells, observed=True, dropna=False).nunique()
        return [name for name in names if levels[name].max() > 1]

    factors = dict.fromkeys([*(named or settings), *mixed(settings, versions)])
    kept = [name for name in factors if name in runs and name not in apart]
    return kept, mixed(kept, [name for name in settings if name not in kept])


def _own_items(group: Group, groups: Sequence[Group]) -> Group:
    """Leaves out the items whose runs the same sweep made only in another section, which shows them."""
    alike = [other for other in groups if other.spec == group.spec]

    def own(items: Sequence[K]) -> list[K]:
        return [item for item in items if fit(group.data, item) == max(fit(other.data, item) for other in alike)]

    spec = group.spec
    spec = dataclasses.replace(spec, tables=own(spec.tables), figures=own(spec.figures), claims=own(spec.claims))
    return dataclasses.replace(group, spec=spec)


def _response(runs: pd.DataFrame, history: History, options: Options) -> Response:
    if options.series in history.series and options.series and not options.response:
        return history.recorded(options.series)
    if options.series and not options.response and not runs["objective"].isna().all():
        hint = suggest(options.series, history.series)
        raise InputError(f"analysis.series: no run recorded {options.series}. {hint} Or give --response.")
    try:
        return response_named(options.response or default_response(runs), runs, True, history.higher_is_better)
    except NoAnswer as reason:
        raise InputError(f"{reason} Choose another with --response.") from None
