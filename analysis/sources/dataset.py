"""Runs of one problem under one budget, with the choices that say how to analyse them."""

import dataclasses
import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import GROUP
from lnsexp.analysis.sources import penalties
from lnsexp.analysis.sources.cutoff import cut, last_point, spans
from lnsexp.analysis.sources.history import History
from lnsexp.analysis.sources.response import Response, column, response_named
from lnsexp.analysis.statistics import anytime, measures
from lnsexp.analysis.statistics.anova import anova, terms
from lnsexp.analysis.statistics.means import Sample
from lnsexp.analysis.statistics.model import Floats, Ints, Mask, Model, fit, group_rows
from lnsexp.design.space import Space
from lnsexp.study.records import SweepRecord
from lnsexp.study.results import Points, relative_error
from lnsexp.tolerance import Tolerance

DEFAULT_ALPHA = 0.05

_RUNS_AT_ONCE = 2000  # A large study has too many points in its traces to copy them all several times.


@dataclass(frozen=True, eq=False)
class Dataset:
    stored: pd.DataFrame  # as the runs ended; the index is the row in the history
    candidates: tuple[str, ...]  # categorical columns that are factors wherever they vary
    response: Response
    instance: str | None  # the column that names the instance
    block: str | None
    alpha: float = DEFAULT_ALPHA
    history: History | None = None
    cutoff: float | None = None  # on the budget's clock, and before its end
    target: float | None = None
    best_known: Mapping[str, float] | None = None
    full_scale: bool = True  # whether these are all the runs of the published design
    label: str = ""  # what sets it apart from the source's other runs
    notes: tuple[str, ...] = ()
    limit: float | None = None  # the seconds that a run was allowed
    penalise: bool = True  # whether the time or count that an unsolved run spent is replaced
    tolerance: Tolerance = field(default_factory=Tolerance)
    features: tuple[str, ...] = ()  # columns that describe the instance
    anytime: bool = False  # whether its findings and verdicts must hold however often the study was looked at
    importance: bool = False  # whether it was asked for, which only a grid needs
    design: str = "grid"  # what chose the cells
    space: Space | None = None  # that they were drawn from, if it is known
    sweep: SweepRecord | None = None  # the last that chose cells in that way
    origin: pd.DataFrame | None = field(default=None, repr=False)  # the runs that these were chosen from
    memo: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def but(self, **changes: Any) -> "Dataset":
        return dataclasses.replace(self, **{"origin": self.stored if self.origin is None else self.origin, **changes})

    @property
    def is_grid(self) -> bool:
        """Whether its factors have levels to compare. Groups of cells do, whatever chose the cells."""
        return self.design == "grid" or GROUP in self.candidates

    def level(self, runs: float, df: float = math.inf) -> float:
        """The level for an ordinary interval from so many runs: alpha, or a stricter one that allows looking again."""
        return anytime.level(self.alpha, runs, df) if self.anytime else self.alpha

    def noting(self, note: str) -> "Dataset":
        return self.but(notes=(*self.notes, note))

    @functools.cached_property
    def factors(self) -> tuple[str, ...]:
        return tuple(name for name in self.candidates if self.stored[name].nunique() > 1)

    @functools.cached_property
    def runs(self) -> pd.DataFrame:
        """The runs as they stood at the cut-off, with the values that were measured."""
        runs = self._measured
        return runs if self.response.column in runs else runs.assign(**{self.response.column: self.values})

    @property
    def values(self) -> Floats:
        """Each run's response, or NaN. Objectives that are the same within the tolerance give the same value."""
        return self._scored.values

    @property
    def censored(self) -> Mask:
        """The runs that fell short. `values` holds one stand-in for them all, which is no better than any result."""
        return self._scored.censored

    @functools.cached_property
    def capped(self) -> Mask:
        """The runs that a tuning gave up early. They have no value, and have neither failed nor fallen short."""
        status = self.stored["status"] if self.history else pd.Series("", self.stored.index)
        return (status == "capped").to_numpy(dtype=bool)

    @property
    def response_notes(self) -> list[str]:
        """Sentences that say what stands in, and for how many runs."""
        return self._scored.notes

    @functools.cached_property
    def solved(self) -> Mask | None:
        """Whether each run settled its instance in time. None if the source does not say."""
        solved = column(self._standing, "solved")
        return None if np.isnan(solved).all() else solved == 1

    @property
    def time_limit(self) -> float | None:
        """The seconds that a run had until the cut-off, if they were limited."""
        return self.cutoff if self.cutoff and self.require_history().clock == "seconds" else self.limit

    def measuring(self, name: str) -> "Dataset":
        """The same runs with another response."""
        higher = self.history.higher_is_better if self.history else ()
        response = response_named(name, self.stored, bool(self.history), higher)
        return self if response.column == self.response.column else self.but(response=response)

    def errors(self, objectives: Floats, run: Ints | slice = slice(None)) -> Floats:
        """The relative errors of an objective for each run, or for each of `run`. Within the tolerance they are 0."""
        references, maximize = self._references[run], self.stored["maximize"].to_numpy(dtype=bool)[run]
        return relative_error(objectives, references, maximize, self.tolerance)

    @functools.cached_property
    def cell_codes(self) -> Ints:
        return group_rows(self.codes(self.factors))

    @functools.cached_property
    def instance_codes(self) -> Ints:
        return self.codes([self.instance])[:, 0] if self.instance else np.zeros(len(self.stored), dtype=np.int64)

    @functools.cached_property
    def repeats(self) -> pd.Series:
        """For each cell with several runs on an instance, whether they always gave the same response."""
        spans = pd.Series(self.values).groupby([self.cell_codes, self.instance_codes]).agg(["count", "min", "max"])
        spans = spans[spans["count"] > 1]
        return (spans["min"] == spans["max"]).groupby(level=0).all()

    @property
    def deterministic(self) -> bool:
        return self.block in (None, self.instance) and len(self.repeats) > 0 and bool(self.repeats.all())

    @property
    def modelled(self) -> pd.DataFrame:
        """Where no seed changed any result, the repeats are copies and not evidence, so each counts once."""
        runs = self.runs.assign(**{self.response.column: self.values})[~np.isnan(self.values)]
        if self.deterministic:
            keys = [*self.factors, *([self.instance] if self.instance else [])]
            runs = runs.drop_duplicates([*keys, self.response.column])
        return runs

    @functools.cached_property
    def model(self) -> Model:
        return fit(self.modelled, self.response.column, self.factors, self.block)

    @functools.cached_property
    def instance_model(self) -> Model:
        if not self.instance:
            raise NoAnswer("No column names the instance, so nothing can be said about new instances.")
        return self.model if self.block == self.instance else self.but(block=self.instance).model

    @functools.cached_property
    def anova(self) -> pd.DataFrame:
        return anova(self.model)

    @property
    def effects(self) -> list[tuple[tuple[str, ...], Any]]:
        """Each term's factors, with its row of the ANOVA."""
        rows = self.anova[1 if self.block else 0 : -1].itertuples()
        return list(zip(terms(self.model), rows, strict=True))

    def codes(self, columns: Sequence[str]) -> Ints:
        """Run x column: the position of the level, or -1."""
        codes = [self.stored[name].cat.codes for name in columns]
        return np.array(codes, dtype=np.int64).reshape(len(columns), len(self.stored)).T

    def sample(self, rows: Ints | None = None, values: Floats | None = None) -> Sample:
        """The runs at these positions that have a response, or all of them with other values in its place."""
        rows = np.arange(len(self.stored)) if rows is None else rows
        if values is None:
            rows, values = rows[~np.isnan(self.values[rows])], self.values[:, None]
        return Sample(values[rows], self.cell_codes[rows], self.instance_codes[rows])

    def require_instance(self) -> None:
        if not self.instance:
            raise NoAnswer("No column names the instance.")

    def require_history(self) -> History:
        if not self.history:
            raise NoAnswer("This needs the runs' traces, which a study's folder has and a table does not.")
        return self.history

    def points(self, response: Response) -> Points:
        """The recorded series, or else the traces of the objective."""
        history = self.require_history()
        if response.recorded and response.name not in history.series:
            raise NoAnswer(f"Not run: no run recorded the series {response.name}.")
        return history.series[response.name] if response.recorded else history.traces

    def spans(self, points: Points) -> tuple[Ints, Ints]:
        """Where each run's points start and stop, up to the cut-off."""
        return spans(points, self.stored, self.require_history(), self.cutoff)

    @property
    def horizon(self) -> float:
        return self.cutoff or self.require_history().budget

    @functools.cached_property
    def _references(self) -> Floats:
        references = column(self.stored, "best_known")
        if not self.best_known:
            return references
        own = self.stored[self.instance].astype(str).map(self.best_known).to_numpy(dtype=float)
        return np.where(np.isnan(own), references, own)

    @functools.cached_property
    def _standing(self) -> pd.DataFrame:
        if not self.history:
            return self.stored
        runs = cut(self.stored, self.history, self.cutoff, self.tolerance) if self.cutoff else self.stored
        return runs.assign(best_known=self._references, relative_error=self.errors(column(runs, "objective")))

    @functools.cached_property
    def _measured(self) -> pd.DataFrame:
        if self.response.recorded:
            points = self.points(self.response)
            return self._standing.assign(**{self.response.column: last_point(points, *self.spans(points))[1]})
        if self.history and self.response.name == "primal_integral":
            return self._standing.assign(primal_integral=self._primal_integrals())
        return self._standing

    @functools.cached_property
    def _scored(self) -> penalties.Scored:
        response, history = self.response, self.history
        if self.capped.any():
            values, censored = np.full(len(self.stored), np.nan), np.zeros(len(self.stored), dtype=bool)
            rest = self.but(stored=self.stored[~self.capped], origin=None)._scored
            values[~self.capped], censored[~self.capped] = rest.values, rest.censored
            return penalties.Scored(values, censored, rest.notes)
        if history and response.column in ("objective", "relative_error"):
            scored = penalties.as_measured(self._standing, response)
            return scored._replace(values=scored.values[self._ties()])
        replaced = self.penalise or penalties.is_solving_time(response)
        if not (response.to_bound or (response.effort and replaced and self.solved is not None)):
            return penalties.as_measured(self._measured, response)
        section = self if self.origin is None or self.origin is self.stored else self.but(stored=self.origin)
        if response.to_bound:
            return penalties.with_open_gaps(self._standing, section._standing)
        limit = self.time_limit if response.is_time else None
        if history and response.name == "work":
            limit = self.horizon if history.clock == "work" else history.budgets.get("work")
        spent = history.column("seconds") if history else "cpu_seconds"
        return penalties.with_effort_penalised(self._standing, section._standing, response, limit, spent)

    def _ties(self) -> Ints:
        """For each run, the best run on its instance whose objective is the same within the tolerance."""
        objectives, instance = column(self._standing, "objective"), self.instance_codes
        order = np.lexsort((np.where(self.stored["maximize"], -objectives, objectives), instance))
        same = self.tolerance.same(objectives[order][1:], objectives[order][:-1]) & (np.diff(instance[order]) == 0)
        first = np.empty_like(order)
        first[order] = order[np.maximum.accumulate(np.r_[0, np.where(same, 0, np.arange(1, len(order)))])]
        return first

    def _primal_integrals(self) -> Floats:
        """On the budget's clock. A proof that there is no solution closes the gap too."""
        history, runs = self.require_history(), self._standing
        starts, stops = self.spans(history.traces)
        areas = np.empty(len(runs))
        for first in range(0, len(runs), _RUNS_AT_ONCE):
            batch = slice(first, first + _RUNS_AT_ONCE)
            run, at = measures.points_of(starts[batch], stops[batch])
            objectives, times = history.traces.value[at], getattr(history.traces, history.clock)[at]
            gaps = measures.primal_gap(self.errors(objectives, first + run), objectives, self._references[first + run])
            areas[batch] = measures.primal_integral(run, times, gaps, len(starts[batch]), self.horizon)
        settled = (column(runs, "solved") == 1) & np.isnan(column(runs, "objective"))
        return np.where(settled, column(runs, "time_to_solve" if history.clock == "seconds" else "work"), areas)
