"""`algorithm=fragment_lns`: each step frees a fragment of the variables, chosen by what the search has learnt."""

import functools
from dataclasses import dataclass
from typing import Any

from lnsexp.algorithms.fragments.search import FragmentSearch, Tools, demands_parameter
from lnsexp.algorithms.lns.step import Step
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.protocol import Search
from lnsexp.engines.factory import ENGINE_WORK_UNIT
from lnsexp.parameters import parameter
from lnsexp.problems.protocol import Problem


@dataclass(frozen=True)
class FragmentLns(FragmentSearch):
    """Large neighbourhood search that frees the variables with most impact, variability or proximity."""

    name = "fragment_lns"
    work_unit = ENGINE_WORK_UNIT

    plateau_after: int | None = parameter(
        50,
        "After this many steps in a row without improvement, equally good solutions are accepted until the next "
        "improvement. With null they never are, as in the paper.",
        minimum=0,
    )
    demands: bool = demands_parameter()

    def prepare(self, problem: Problem[Any], instance: Any) -> Search:
        return functools.partial(self.run, self.tools(problem, instance))

    def run(self, tools: Tools, monitor: Monitor) -> None:
        if (progress := self.begin(tools, monitor)) is None:
            return
        engine, incumbent, barren = tools.engine, progress.incumbent, 0
        if self.engine == "native":  # No sequence places more cars than there are.
            monitor.report_bound(-engine.least_cost)
        while incumbent.cost > engine.least_cost and not monitor.done():
            cost, stuck = incumbent.cost, self.plateau_after is not None and barren >= self.plateau_after
            self.advance(progress, Step(engine, monitor, accepts_equal=stuck))
            barren = 0 if incumbent.cost < cost else barren + 1
        if incumbent.cost == engine.least_cost:
            monitor.prove_optimal()
