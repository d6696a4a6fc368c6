"""What the terminal says while a study runs: failures, solvers that are not understood, and a change of machine."""

import collections
import textwrap
from collections.abc import Mapping
from typing import Any

from lnsexp.design.plan import Plan
from lnsexp.execution.pool import Harvest
from lnsexp.execution.progress import Progress
from lnsexp.study import factors, provenance
from lnsexp.study.records import FAILURES, UNHEARD, RunRecord, unpack_log
from lnsexp.text import printable, warn

_SHOWN_PER_MESSAGE = 5
_LINES_SHOWN = 8


class News:
    """Says each thing once, or a few times."""

    def __init__(self, plan: Plan, progress: Progress, environments: dict[str, dict[str, Any]]) -> None:
        self._plan, self._progress, self._environments = plan, progress, environments
        self._factors = list(plan.space.names) if plan.tuning and plan.space else plan.factors()
        self._differences: set[str] = set()
        self._messages: collections.Counter[str] = collections.Counter()
        self._unheard: dict[str, RunRecord | None] = {}  # by cell: a run that said nothing, or None once one has
        self._warned: set[str] = set()

    def take(self, harvest: Harvest) -> None:
        self.check_environments(harvest.environments)
        for note in harvest.notes:
            self._progress.say(note)
        for record in harvest.records:
            if record.status in FAILURES:
                self._show_failure(record)
            elif record.error == UNHEARD:
                self._warn_unheard(record, "ended")
            elif record.command is not None:
                if record.answer != "unknown" or record.bounds or record.metrics or record.work:
                    self._unheard[record.cell] = None
                else:
                    self._unheard.setdefault(record.cell, record)

    def end(self) -> None:
        """A run that is stopped at its budget may have had nothing to say. That is suspect only in a whole cell."""
        for record in filter(None, self._unheard.values()):
            self._warn_unheard(record, "used up its budget")

    def check_environments(self, environments: Mapping[str, dict[str, Any]]) -> None:
        if environments.keys() - self._environments.keys():
            self._environments |= environments
            found = provenance.differences(self._environments.values())
            if new := [each for each in found if each not in self._differences]:
                self._differences.update(new)
                warn(f"This study mixes runs that differ in {'; '.join(new)}. Their results may not be comparable.")

    def _show_failure(self, record: RunRecord) -> None:
        message = printable((record.error or "").partition("\n")[0])
        self._messages[message] += 1
        if self._messages[message] <= _SHOWN_PER_MESSAGE:
            more = " (further failures like it are only counted)" * (self._messages[message] == _SHOWN_PER_MESSAGE)
            self._progress.say(f"{record.status}: {self._described(record)}: {message}{more}")

    def _warn_unheard(self, record: RunRecord, how: str) -> None:
        if record.cell in self._warned or len(self._warned) == _SHOWN_PER_MESSAGE:
            return
        self._warned.add(record.cell)
        lines = [line[:200] for line in printable(unpack_log(record.log)).splitlines() if line.strip()]
        shown = textwrap.indent("\n".join(lines[-_LINES_SHOWN:]), "    ")
        output = f"Its output ends with:\n{shown}\n" if lines else "It printed nothing. "
        if pattern := self._plan.cells[record.cell].settings.get("algorithm.pattern"):
            advice = f"algorithm.pattern is {pattern}"
        else:
            advice = "lnsexp looks for lines such as `objective 1234`. To read another format, set algorithm.pattern."
        warn(f"{self._described(record)}: the solver {how}, and no line of its output was understood. {output}{advice}")

    def _described(self, record: RunRecord) -> str:
        cell = factors.describe(self._plan.cells[record.cell].shown, self._factors)
        return f"{cell} on {self._plan.instances[record.instance].record.name}, seed {record.seed} (run {record.id})"
