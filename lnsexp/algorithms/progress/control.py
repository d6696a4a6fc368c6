"""The levels of `algorithm.control`. Each turns a landscape into the one that the loop searches."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, TypeAlias

from lnsexp.algorithms.ils.loop import Landscape, S
from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.progress.rule import PERIODS, Cutoff, Sample, Strategy
from lnsexp.algorithms.progress.watch import PILOT, Clock, Descent, Watchable, Watched
from lnsexp.parameters import ParameterError, Parameters, parameter


@dataclass(frozen=True)
class Off(Parameters):
    """Every descent runs to its end."""

    name: ClassVar[str] = "off"

    def watch(self, landscape: Watchable[S]) -> Landscape[S]:
        return landscape


@dataclass(frozen=True)
class _Sampling(Parameters):
    clock: Clock = parameter("work", "The clock on which a descent is sampled.")
    period: float | None = parameter(
        None,
        f"The time between two samples, on that clock. By default 1/{PERIODS} of the mean of {PILOT} descents.",
        minimum=1e-6,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.clock == "work" and self.period is not None and self.period < 1:
            raise ParameterError(
                "period",
                self.period,
                "this is less than one unit of work. If it is meant as seconds, set algorithm.control.clock=seconds.",
            )


@dataclass(frozen=True)
class _Stopping(_Sampling):
    if TYPE_CHECKING:  # It comes from the rule.

        def decide(self, samples: Iterable[Sample], best: float) -> int | None: ...

    def watch(self, landscape: Watchable[S]) -> Landscape[S]:
        return Watched(landscape, self.clock, self.period, self._follow)

    def _follow(self, descent: Descent[S], best: float, monitor: Monitor) -> None:
        if self.decide(descent.samples, best) is None:
            for _ in descent.samples:  # It has passed, and goes on to its end unchecked.
                pass


@dataclass(frozen=True)
class On(_Stopping, Strategy):
    """Progress control: stops a descent whose fitted curve will not reach the best cost so far soon enough."""

    name: ClassVar[str] = "on"


@dataclass(frozen=True)
class Fixed(_Stopping, Cutoff):
    """The baseline of progress control: stops a descent that is not near the best cost so far after a fixed time."""

    name: ClassVar[str] = "fixed"


@dataclass(frozen=True)
class Record(_Sampling):
    """Stops nothing, and stores the samples of every descent, on which the report replays strategies."""

    name: ClassVar[str] = "record"

    def watch(self, landscape: Watchable[S]) -> Landscape[S]:
        return Watched(landscape, self.clock, self.period, self._follow, self._begin)

    def _begin(self, period: float, monitor: Monitor) -> None:
        monitor.record(f"descent/period_{self.clock}", period)

    def _follow(self, descent: Descent[S], best: float, monitor: Monitor) -> None:
        """A descent that the budget cuts short is neither good nor bad, so it gets none of the closing points."""
        samples = 0
        for _, cost in descent.samples:
            monitor.record("descent/cost", cost)
            samples += 1
        if descent.finished:
            monitor.record("descent/samples", samples)
            monitor.record("descent/best", best)
            monitor.record("descent/optimum", descent.solution.cost)


Control: TypeAlias = Off | On | Fixed | Record


def control_parameter() -> Control:
    """The field that gives an algorithm progress control. While it is off, a run is what it was without the field."""
    return parameter(Off(), "Progress control, which stops unpromising descents early.", added=True)
