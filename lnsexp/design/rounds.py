"""Rounds of seeds, until a referee has no question left open or the effort is spent."""

import collections
import math
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from lnsexp.design.options import Effort
from lnsexp.design.plan import Plan
from lnsexp.errors import InputError
from lnsexp.study.records import Block, Run

MOST_SEEDS = 100
"""Where a study stops that was given no effort."""

_UNDER_WAY = 2  # rounds, so that the workers have one to run while the other is judged
_GROWTH = 4  # A round adds a quarter to the seeds, so that a long study is judged a few dozen times.
_FEWEST_RUNS = 8  # in a round
_SHOWN = 3


class Question(NamedTuple):
    text: str  # a few words
    cells: frozenset[str]  # whose further seeds could decide it; none if no number of seeds can


Referee = Callable[[Collection[str]], Sequence[Question]]
"""From the IDs of finished runs to the questions that those runs, and no others, leave open."""


class Rounds:
    """The referee sees whole rounds, in order. So what it decides does not depend on which run finished first.

    A round is chosen while the one before it is still under way. Its last word is always on all the runs.
    """

    reads: Sequence[str] = ("cpu_seconds",)
    foreseen = 0

    def __init__(self, plan: Plan, referee: Referee) -> None:
        self._plan, self._referee, self._effort = plan, referee, plan.options.effort
        self.blocks = [block._replace(seeds=0) for block in plan.blocks]  # what it has asked for
        self._growing = {cell.id for cell in plan.cells.values() if cell.base in plan.growing}
        self._open = [Question("", frozenset(self._growing))]
        if (first := len(plan.runs())) > (self._effort.runs or math.inf):
            raise InputError(f"effort.runs={self._effort.runs}: the first round alone has {first:,} runs.")
        self._asked: dict[str, str] = {}  # each run's cell
        self._rounds: collections.deque[list[str]] = collections.deque()  # asked for, and not yet judged
        self._awaited: dict[str, int] = {}  # the round of each unfinished run
        self._unfinished: collections.Counter[int] = collections.Counter()
        self._looks = 0
        self._seconds: dict[str, float] = {}  # of each finished run
        self._judged: dict[str, None] = {}
        self.exhausted = False
        self.news = ""

    def ask(self) -> list[Run]:
        runs = [] if self._asked else self._start(self._plan.blocks) + self._extend()
        while self._rounds and not self._unfinished[self._looks]:
            self._judged |= dict.fromkeys(self._rounds.popleft())
            self._looks += 1
            self._open = list(self._referee(self._judged))
            runs += self._extend()
        self.exhausted = not self._rounds
        self.news = f"still undecided: {_listed(self._open)}" if self._looks and self._open else ""
        return runs

    def tell(self, record: Any) -> None:
        self._unfinished[self._awaited.pop(record.id)] -= 1
        self._seconds[record.id] = record.cpu_seconds or 0.0

    @property
    def ending(self) -> str:
        """Why it has stopped, in a sentence."""
        seeds = [block.seeds for block in self.blocks]
        each = f"{min(seeds):,} to {max(seeds):,}" if min(seeds) < max(seeds) else f"{max(seeds):,}"
        after = f"after {len(self._asked):,} runs, with {each} seeds for each cell"
        if not self._open:
            return f"Seeds were added until every question was decided, which was {after}."
        undecided = _listed(self._open)
        if not self._wanted():
            return f"The study stopped {after}, since no number of seeds can decide what remains: {undecided}."
        remedy = "raise effort.runs or effort.cpu_hours"
        if self._effort == Effort():
            remedy = f"set effort.runs, which lifts the default limit of {MOST_SEEDS} seeds"
        return f"The study reached its limit {after}. These remain undecided: {undecided}. To continue, {remedy}."

    def _wanted(self) -> set[str]:
        return self._growing & {cell for question in self._open for cell in question.cells}

    def _extend(self) -> list[Run]:
        """Brings the cells that an open question needs to one number of seeds, as far as the effort allows."""
        runs: list[Run] = []
        wanted = self._wanted()
        while wanted and len(self._rounds) < _UNDER_WAY:
            own = [block for block in self.blocks if block.cell in wanted]
            least, most = min(block.seeds for block in own), max(block.seeds for block in own)
            step = max(most // _GROWTH, math.ceil(_FEWEST_RUNS / sum(len(block.instances) for block in own)))
            options = (
                [
                    block._replace(seeds=max(seeds, block.seeds)) if block.cell in wanted else block
                    for block in self.blocks
                ]
                for seeds in range(most + step, least, -1)
            )
            if (blocks := next(filter(self._affordable, options), None)) is None:
                break
            runs += self._start(blocks)
        return runs

    def _start(self, blocks: Sequence[Block]) -> list[Run]:
        runs = {run.id: run for run in self._beyond(blocks)}
        self._asked |= {run.id: run.cell for run in runs.values()}
        number = self._looks + len(self._rounds)
        self._awaited |= dict.fromkeys(runs, number)
        self._unfinished[number] = len(runs)
        self._rounds.append(list(runs))
        self.blocks = list(blocks)
        return list(runs.values())

    def _beyond(self, blocks: Sequence[Block]) -> list[Run]:
        """Two blocks of a cell may share an instance."""
        grown = zip(self.blocks, blocks, strict=True)
        return [run for old, new in grown for run in new.runs(after=old.seeds) if run.id not in self._asked]

    def _affordable(self, blocks: Sequence[Block]) -> bool:
        effort = self._effort
        if effort == Effort():
            return all(new.seeds <= max(MOST_SEEDS, old.seeds) for old, new in zip(self.blocks, blocks, strict=True))
        new = [run.cell for run in self._beyond(blocks)]
        if len(self._asked) + len(new) > (effort.runs or math.inf):
            return False
        if effort.cpu_hours is None:
            return True
        # A run that has not been judged counts as its whole budget, or else as the mean of those that have.
        spent = sum(self._seconds[run] for run in self._judged)
        usual = spent / len(self._judged) if self._judged else math.inf
        cells = [*new, *(self._asked[run] for runs in self._rounds for run in runs)]
        return spent + sum(self._plan.cells[cell].budget.seconds or usual for cell in cells) <= 3600 * effort.cpu_hours


def _listed(questions: Sequence[Question]) -> str:
    more = f"; and {len(questions) - _SHOWN:,} more" if len(questions) > _SHOWN else ""
    return "; ".join(question.text for question in questions[:_SHOWN]) + more
