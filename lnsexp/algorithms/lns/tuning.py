"""`algorithm=lns_tuning`: the procedure of section 7.4, in which every configuration tries the same solution."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from lnsexp.algorithms.initial import InitialName, initial_parameter
from lnsexp.algorithms.lns.incumbent import Incumbent
from lnsexp.algorithms.lns.limits import Limits
from lnsexp.algorithms.lns.neighborhood import Neighborhood
from lnsexp.algorithms.lns.neighborhoods import CostBased, Random, ResourceLoad, TimeWindow
from lnsexp.algorithms.lns.search import Keep, NeighborhoodSearch, keep_parameter, setup_parameter
from lnsexp.algorithms.monitor import Monitor
from lnsexp.engines.protocol import Engine
from lnsexp.parameters import parameter

_PERCENTAGES = (5, 25, 45, 65, 85)


@dataclass(frozen=True)
class LnsTuning(NeighborhoodSearch):
    """Rates 21 sizes of neighbourhood: in each round all try to improve the same solution, and the best stays."""

    name = "lns_tuning"

    configurations: ClassVar[Mapping[str, Neighborhood]] = {
        **{f"time_window {count}": TimeWindow(windows=count, grow=False) for count in range(2, 21, 2)},
        **{f"resource_load {share}%": ResourceLoad(ratio=share / 100, grow=False) for share in _PERCENTAGES},
        **{f"random {share}%": Random(ratio=share / 100) for share in _PERCENTAGES},
        "cost_based": CostBased(),
    }
    """The paper's. Those that are rated for their size keep it."""

    double_after: int | None = parameter(
        None,
        "The slice and the fail limit double after this many rounds in a row without improvement. With null they "
        "never do.",
        minimum=1,
    )
    keep: Keep = keep_parameter()  # noqa: RUF009 (it makes a field)
    setup_seconds: float = setup_parameter()
    initial: InitialName = initial_parameter()  # noqa: RUF009

    @property
    def heuristics(self) -> Sequence[Neighborhood]:
        return list(self.configurations.values())

    def improve(self, incumbent: Incumbent, engine: Engine, limits: Limits, monitor: Monitor) -> None:
        selections = [each.selections(incumbent, monitor.rng) for each in self.heuristics]
        while True:
            start, results = incumbent.candidate, []
            for own in selections:
                self.run_slice(own, incumbent, engine, monitor, limits.seconds, limits.fails)
                if monitor.done():  # A round that is cut short would favour those that came first.
                    return
                results.append(incumbent.candidate)
                if incumbent.candidate is not start:
                    incumbent.move_to(start)
            for label, result in zip(self.configurations, results, strict=True):
                monitor.record(f"improvement/{label}", start.cost - result.cost)
            lowest = min(result.cost for result in results)
            winners = [result for result in results if result.cost == lowest]
            incumbent.move_to(winners[monitor.rng.integers(len(winners))])
            if limits.advance(improved=lowest < start.cost):
                selections = [each.selections(incumbent, monitor.rng) for each in self.heuristics]
