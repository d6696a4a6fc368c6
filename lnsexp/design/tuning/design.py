"""A tuning as a design: its candidates become cells of the plan, and its trials runs."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from lnsexp.design.cells import Cell
from lnsexp.design.plan import Plan
from lnsexp.design.tuning.trials import Trial
from lnsexp.design.tuning.tuner import Tuner
from lnsexp.study.identity import run_id
from lnsexp.study.records import Cap, Run

_LEAST_SECONDS = 0.001  # that a run counts for, so that any effort comes to an end


class Tuning:
    """`cap_of` says what a trial's cap is on the budget's clocks."""

    reads: Sequence[str] = (
        *("instance", "seed", "objective", "proved_optimal", "cpu_seconds", "wall_seconds", "work", "error", "trace"),
        *("answer", "time_to_solve", "bound", "metrics", "peak_memory_mb"),
    )

    def __init__(self, plan: Plan, tuner: Tuner, cap_of: Callable[[float], Cap | None]) -> None:
        self._plan, self._tuner, self._cap_of = plan, tuner, cap_of
        self._cells: dict[int, Cell] = {}
        self._awaited: dict[str, list[Trial]] = {}  # Two settings may make one cell.
        self._records: dict[str, Any] = {}
        self.exhausted, self.foreseen, self.news = False, 0, ""

    def cell(self, candidate: int) -> Cell:
        if candidate not in self._cells:
            cell = self._plan.cell_of(self._tuner.race.candidates[candidate])
            self._cells[candidate] = self._plan.cells.setdefault(cell.id, cell)
        return self._cells[candidate]

    def ask(self) -> list[Run]:
        runs: list[Run] = []
        while not runs and (trials := self._tuner.ask()):
            for trial in trials:
                cell = self.cell(trial.candidate).id
                run = Run(run_id(cell, *trial.step), cell, *trial.step, self._cap_of(trial.cap) if trial.cap else None)
                runs += [run] * (run.id not in self._awaited and run.id not in self._records)
                self._awaited.setdefault(run.id, []).append(trial)
                if run.id in self._records:
                    self.tell(self._records[run.id])
        tuner = self._tuner
        known = math.isinf(tuner.effort.seconds) and not tuner.path
        self.exhausted, self.foreseen = tuner.ended, int(tuner.effort.runs - len(tuner.race.asked)) if known else 0
        self.news = "checking the winner" if tuner.path else "" if known else "racing"
        return runs

    def tell(self, record: Any) -> None:
        self._records[record.id] = record
        for trial in self._awaited.pop(record.id):
            self._tuner.tell(trial, record, charge(record))


def charge(record: Any) -> float:
    """The seconds of effort that a run has spent. One that was killed has only its wall time."""
    return max((record.wall_seconds if record.cpu_seconds is None else record.cpu_seconds) or 0, _LEAST_SECONDS)
