"""For notebooks: the report's tables as data frames, and its figures as Matplotlib figures."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from lnsexp.analysis.claims.judge import Outcome, judge
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.making import make_figure, make_table
from lnsexp.analysis.kinds import CLAIMS, FIGURES, TABLES
from lnsexp.analysis.report.accounts import conclusions_of
from lnsexp.analysis.report.findings import findings
from lnsexp.analysis.sources.design import part_with
from lnsexp.analysis.sources.loading import load
from lnsexp.analysis.sources.source import Group
from lnsexp.analysis.spec import Options, parse_item
from lnsexp.errors import InputError, suggest


class Analysis:
    """The runs of one problem under one budget, and what a report would say of them.

    An option that is None takes the sweep's setting, or else its default.

    Args:
        source: A study's folder, a table of results (text, ARFF, .xlsx or Parquet), or a data frame.
        response: What is measured, such as "objective" or "cpu_seconds". A study's default is "relative_error".
        factors: The settings or columns that explain the response. By default, all that vary.
        block: A nuisance column, or "none". By default, the instance.
        alpha: The significance level, 0.05 by default.
        cutoff: Takes each run of a study as it stood at this time, in the budget's unit.
        maximize: Whether a table's response is better when higher.
        all_versions: Whether a solver's earlier versions are compared too, with `version` as a factor.
        anytime: Whether the findings and verdicts use anytime-valid tests, which hold although seeds were added after
            a look at the results. By default they do for a study that `seeds=auto` or `lnsexp compare` ran.
        section: Which problem and budget, if the source has several: the label in the report's headings, such as
            "budget.seconds=2".

    Raises:
        InputError: If the source cannot be read, or an option does not fit it.
    """

    def __init__(
        self,
        source: str | Path | pd.DataFrame,
        *,
        response: str | None = None,
        factors: Sequence[str] | None = None,
        block: str | None = None,
        alpha: float | None = None,
        cutoff: float | None = None,
        maximize: bool | None = None,
        all_versions: bool = False,
        anytime: bool | None = None,
        section: str | None = None,
    ) -> None:
        names = None if factors is None else [factors] if isinstance(factors, str) else list(factors)
        options = Options(response, names, block, alpha, cutoff, anytime=anytime)
        loaded = load(Path(source) if isinstance(source, str) else source, options, maximize, all_versions)
        groups = {group.data.label: group for group in loaded.groups}
        if section is None and len(groups) > 1:
            raise InputError(f"Problems and budgets are never pooled. Give section= one of: {', '.join(groups)}.")
        if section is not None and section not in groups:
            raise InputError(f"There is no section {section}. {suggest(section, filter(None, groups))}")
        self._opening = [*loaded.contradictions, *loaded.verdicts]
        self._remarks = [*loaded.warnings, *loaded.notes]
        self._group: Group = loaded.groups[0] if section is None else groups[section]

    @property
    def runs(self) -> pd.DataFrame:
        """A data frame with a row a run, as it stood at the cut-off."""
        return self._group.data.runs.reset_index(drop=True)

    @property
    def factors(self) -> tuple[str, ...]:
        """The names of the factors that have more than one level in these runs."""
        return self._group.data.factors

    def findings(self) -> list[str]:
        """What the runs show, in words.

        Returns:
            Any contradictions among the runs, the sentences that the report starts with, and its warnings and notes.
        """
        found = findings(self._group)
        return [
            *self._opening,
            *(finding.text for finding in found.results),
            *found.warnings,
            *found.premises,
            *found.notes,
            *self._remarks,
        ]

    def conclusions(self) -> dict[str, Any]:
        """What the findings assert, as in the report's conclusions.json.

        Returns:
            A dictionary. "best" maps each factor to its level in the best cell, or is None if none can be named.
            "orders" lists every strict order, each with "better", "worse" and a "scope" of "these" instances or "new"
            ones, and with its estimate, interval and test. docs/reference/report.md lists the other keys.
        """
        return conclusions_of(self._group.data)

    def model(self, by: str | None = None, *, mixed: bool = False) -> Any:
        """The model behind the ANOVA, as statsmodels fits it.

        Args:
            by: Where several algorithms each have a model, a factor of the one that is wanted. By default, the first.
            mixed: Whether the instance, and its interaction with the cell, are random effects and not a fixed block.

        Returns:
            The results of `statsmodels.formula.api.ols` or `mixedlm`, with `summary()`, `params` and `resid`.

        Raises:
            NoAnswer: With the reason, if these runs have no such model.
        """
        from lnsexp.analysis.statistics import formula  # It takes a second to import.

        data = part_with(self._group.data, [by] if by else [])
        if mixed and not data.instance:
            raise NoAnswer("No column names the instance, so it cannot be a random effect.")
        block = data.instance if mixed else data.block
        return formula.fit(data.modelled, data.response.column, data.factors, block, mixed=mixed)

    def table(self, kind: str, **keys: Any) -> pd.DataFrame:
        """One of the tables that a sweep file can declare.

        Args:
            kind: Such as "anova", "cells" or "instances". An unknown kind is answered with the choices.
            **keys: As in a sweep file, such as `by="p"` or `where={"elite_size": 4}`.
                docs/reference/report.md lists them.

        Returns:
            The table with all its digits. `attrs` holds its "title" and "notes".

        Raises:
            NoAnswer: With the reason, if these runs cannot give it.
        """
        table = make_table(parse_item({"kind": kind, **keys}, TABLES, "table"), self._group.data)
        frame = table.frame.reset_index(drop=True)
        frame.attrs = {"title": table.title, "notes": list(table.notes)}
        return frame

    def figure(self, kind: str, **keys: Any) -> Figure:
        """One of the figures that a sweep file can declare.

        Args:
            kind: Such as "main_effect", "over_time" or "runtime". An unknown kind is answered with the choices.
            **keys: As for `table`.

        Returns:
            A Matplotlib figure, a journal column wide. A notebook shows it, and `savefig` saves it.

        Raises:
            NoAnswer: With the reason, if these runs cannot give it.
        """
        return make_figure(parse_item({"kind": kind, **keys}, FIGURES, "figure"), self._group.data).figure

    def claim(self, kind: str, **keys: Any) -> Outcome:
        """Judges one of the claims that a sweep file can declare.

        Args:
            kind: Such as "ordering", "best_level" or "bound". An unknown kind is answered with the choices.
            **keys: As in a sweep file, such as `by="p", order="0 < 1"`. docs/reference/report.md lists them.

        Returns:
            A named tuple of texts. `verdict` is "reproduced", "contradicted" or "inconclusive". The others are `claim`,
            `published`, `ours`, `evidence`, `scale` and `statement`, as in claims.csv.
        """
        return judge(parse_item({"kind": kind, **keys}, CLAIMS, "claim"), self._group)
