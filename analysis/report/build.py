"""Writes a report's folder."""

import json
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from lnsexp.analysis.claims.judge import Outcome
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.report.accounts import conclusions_of
from lnsexp.analysis.report.chapter import Chapter, chapter_of
from lnsexp.analysis.report.folder import TOP_FILES, Draft, drafting
from lnsexp.analysis.report.html_page import as_html
from lnsexp.analysis.report.page import Section, painter
from lnsexp.analysis.report.progress import showing_progress
from lnsexp.analysis.report.sections import Tests
from lnsexp.analysis.report.terminal import as_lines
from lnsexp.analysis.sources.loading import load
from lnsexp.analysis.spec import Options
from lnsexp.analysis.statistics import anova, tukey
from lnsexp.analysis.statistics.threads import one_thread
from lnsexp.errors import InputError
from lnsexp.parameters import spell
from lnsexp.study.export import write_csv


@dataclass(frozen=True)
class Summary:
    path: Path  # report.html
    lines: list[str]  # plain sentences


def write_report(
    source: Path,
    out: Path | None = None,
    *,
    response: str | None = None,
    factors: Sequence[str] | None = None,
    block: str | None = None,
    alpha: float | None = None,
    cutoff: float | None = None,
    maximize: bool | None = None,
    all_versions: bool = False,
    anytime: bool | None = None,
    importance: bool | None = None,
) -> Summary:
    """Reports on a study's folder, or on a table of results: text, ARFF, .xlsx or Parquet.

    An option that is None takes the sweep's setting, or else its default.

    Args:
        source: The folder or the table.
        out: The report's folder: by default STUDY/report, or TABLE-report beside the table.
        response: What is measured, such as "objective" or "cpu_seconds". A study's default is "relative_error".
        factors: The settings or columns that explain the response. By default, all that vary.
        block: A nuisance column, or "none". By default, the instance.
        alpha: The significance level, 0.05 by default.
        cutoff: Takes each run of a study as it stood at this time, in the budget's unit.
        maximize: Whether a table's response is better when higher.
        all_versions: Whether a solver's earlier versions are compared too, with `version` as a factor.
        anytime: Whether the findings and verdicts use anytime-valid tests, which hold although seeds were added after
            a look at the results. By default they do for a study that `seeds=auto` or `lnsexp compare` ran.
        importance: Whether a grid gets the section on importance that a sample has.

    Returns:
        A summary: `path` is that of report.html, and `lines` are the sentences that `lnsexp report` prints.

    Raises:
        InputError: If the source cannot be read, an option does not fit it, or the folder cannot be written.
    """
    source = Path(source)
    options = Options(
        response,
        None if factors is None else list(factors),
        block,
        alpha,
        cutoff,
        anytime=anytime,
        importance=importance,
    )
    loaded = load(source, options, maximize, all_versions)
    command = _command(source, out, options, maximize, all_versions)
    out = Path(out or (source / "report" if source.is_dir() else source.with_name(f"{source.stem}-report")))
    with one_thread(), showing_progress() as progress, drafting(out, progress, painter()) as draft:
        with draft.painter:
            chapters = [chapter_of(group, draft) for group in loaded.groups]
            progress("the last figures")
        _write_tables(chapters, draft)
        conclusions = json.dumps(conclusions_of(loaded.groups[0].data), indent=1, ensure_ascii=False, allow_nan=False)
        draft.path("conclusions.json").write_text(f"{conclusions}\n", "utf-8")
        draft.path("report.html").write_text(as_html(loaded, chapters, command), "utf-8")
        if any((out / name).resolve() == source.resolve() for name in {*draft.files, *TOP_FILES}):
            raise InputError(f"{source}: the report would overwrite this table. Give another folder with --out.")
    return Summary(out / "report.html", as_lines(loaded, chapters))


def _write_tables(chapters: list[Chapter], draft: Draft) -> None:
    """anova.csv and tukey.csv hold the report's first model. Every model also has its own under tables/."""
    none = Tests(pd.DataFrame(columns=anova.COLUMNS), pd.DataFrame(columns=tukey.COLUMNS))
    first = next((tests for chapter in chapters for tests in chapter.tests), none)
    write_csv(first.anova, draft.path("anova.csv"))
    write_csv(first.tukey, draft.path("tukey.csv"))
    rows = [(*outcome, chapter.label) for chapter in chapters for outcome in chapter.claims]
    if rows:
        claims = pd.DataFrame(rows, columns=[*Outcome._fields, "section"])
        write_csv(claims, draft.path("claims.csv"))
        brief = Table("Claims", claims[["claim", "published", "ours", "verdict", "scale"]])
        Section("", "", draft).save_table(brief, "claims")


def _command(source: Path, out: Path | None, options: Options, maximize: bool | None, all_versions: bool) -> str:
    arguments = ["lnsexp", "report", str(source), *(["--out", str(out)] if out else [])]
    for name, value in vars(options).items():
        if name in ("anytime", "importance"):
            arguments += [f"--{name}"] * bool(value)
        elif value is not None:
            arguments += [f"--{name}", ",".join(value) if isinstance(value, list) else spell(value)]
    arguments += ["--all-versions"] if all_versions else []
    return shlex.join([*arguments, *([] if maximize is None else ["--maximize" if maximize else "--minimize"])])
