"""`algorithm=lns`: a portfolio hands time slices to neighbourhood heuristics."""

from collections.abc import Sequence
from dataclasses import dataclass

from lnsexp.algorithms.initial import InitialName, initial_parameter
from lnsexp.algorithms.lns.incumbent import Incumbent
from lnsexp.algorithms.lns.limits import Limits
from lnsexp.algorithms.lns.neighborhood import Neighborhood
from lnsexp.algorithms.lns.neighborhoods import AllNeighborhoods
from lnsexp.algorithms.lns.portfolios import AdaptiveProbability, Portfolio, Single
from lnsexp.algorithms.lns.search import Keep, NeighborhoodSearch, keep_parameter, setup_parameter
from lnsexp.algorithms.monitor import Monitor
from lnsexp.engines.protocol import Engine
from lnsexp.parameters import ParameterError


@dataclass(frozen=True)
class Lns(NeighborhoodSearch):
    """Large neighbourhood search: frees a part of the best solution, searches it, and learns which parts to free."""

    name = "lns"

    neighborhood: Neighborhood | AllNeighborhoods = AllNeighborhoods()  # noqa: RUF009 (these are frozen)
    portfolio: Portfolio = AdaptiveProbability()  # noqa: RUF009
    keep: Keep = keep_parameter()  # noqa: RUF009 (it makes a field)
    setup_seconds: float = setup_parameter()
    initial: InitialName = initial_parameter()  # noqa: RUF009

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.portfolio, Single) and len(self.heuristics) > 1:
            reason = "this portfolio runs one neighborhood, so choose one, such as algorithm/neighborhood=time_window."
            raise ParameterError("portfolio", self.portfolio.name, reason)

    @property
    def heuristics(self) -> Sequence[Neighborhood]:
        return self.neighborhood.members

    def improve(self, incumbent: Incumbent, engine: Engine, limits: Limits, monitor: Monitor) -> None:
        turns = self.portfolio.turns(len(self.heuristics), monitor.rng)
        selections = [each.selections(incumbent, monitor.rng) for each in self.heuristics]
        gain, recorded = None, None
        while not monitor.done():
            member, slices, weights = turns.send(gain)
            if len(weights) > 1 and weights != recorded:
                recorded = weights
                for each, weight in zip(self.heuristics, weights, strict=True):
                    monitor.record(f"weight/{each.name}", weight)
            gain = self.run_slice(selections[member], incumbent, engine, monitor, slices * limits.seconds, limits.fails)
            if limits.advance(improved=gain > 0):  # Section 7.3: what was searched is worth another look.
                selections = [each.selections(incumbent, monitor.rng) for each in self.heuristics]
