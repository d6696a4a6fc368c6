"""When to stop a descent (section 2.3). A live search and a replay both decide here, from the same samples."""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from lnsexp.parameters import Parameters, parameter

Sample = tuple[float, float]
"""The time since the descent began, in periods, and its cost then. Times rise, and costs are not negative."""

PERIODS = 25
"""How many sampling periods an average descent lasts, unless the period is given."""

_LONGEST_HORIZON = 1_000_000


@dataclass(frozen=True)
class Strategy(Parameters):
    """The paper's (p, f, m), by default the first in its Table 1, and T. Each sample but the first is a check."""

    horizon: int = parameter(
        14,
        "The paper's p: how many recent samples the curve is fitted to, and how many recent checks count.",
        minimum=2,
        maximum=_LONGEST_HORIZON,
    )
    startup: int = parameter(
        3, "The paper's f: how many checks at the start count but never stop a descent.", minimum=0
    )
    forgiveness: int = parameter(0, "The paper's m: how many of the last p checks may be late.", minimum=0)
    reference: float = parameter(
        float(PERIODS),
        "The paper's T: a check is late if the curve needs more than this many sampling periods to reach the "
        "best cost.",
        above=0,
    )

    def decide(self, samples: Iterable[Sample], best: float) -> int | None:
        """The check that stops the descent, if any does."""
        return self.stop(self.lateness(samples, best))

    def lateness(self, samples: Iterable[Sample], best: float) -> Iterator[bool]:
        """Whether t* > T at each check."""
        reference = self.reference
        return (wait > reference for wait in forecasts(samples, best, self.horizon))

    def stop(self, lateness: Iterable[bool]) -> int | None:
        """The check that stops the descent, counted from 1, if any does. No later one is asked for."""
        horizon, startup, forgiveness = self.horizon, self.startup, self.forgiveness
        recent: deque[int] = deque()  # the late ones among the last p checks
        for check, late in enumerate(lateness, 1):
            if late:
                recent.append(check)
            if recent and recent[0] == check - horizon:
                recent.popleft()
            if check > startup and len(recent) > forgiveness:
                return check
        return None


@dataclass(frozen=True)
class Cutoff(Parameters):
    """The obvious rule, which section 2.1 finds not good enough: one check, at a fixed time, for a fixed quality."""

    after: int = parameter(5, "After how many sampling periods a descent is checked.", minimum=1)
    excess: float = parameter(
        0.1, "The descent is stopped if its cost then exceeds the best by more than this share.", minimum=0
    )

    def decide(self, samples: Iterable[Sample], best: float) -> int | None:
        """The sample that stops the descent, if one does."""
        check, share = standing(samples, best, self.after)
        return check if share > self.excess else None


def standing(samples: Iterable[Sample], best: float, after: int) -> tuple[int, float]:
    """The first sample from that time on, and its share above `best`. Both are 0 if the descent has ended or won."""
    for check, (time, cost) in enumerate(samples):
        if cost < best:
            break
        if time >= after:
            return check, (cost - best) / best if best > 0 else math.inf
    return 0, 0.0


def forecasts(samples: Iterable[Sample], best: float, horizon: int) -> Iterator[float]:
    """t* at each check: how much longer c(t) = A exp(B t), fitted to the last samples, takes to come down to `best`.

    The checks end once the cost is below `best`, since that descent has succeeded. The fit is the least-squares line
    through x = t and y = log(c / best), from running sums, so a check takes the same time whatever the horizon.
    """
    window: deque[Sample] = deque()
    sum_x = sum_y = sum_xx = sum_xy = 0.0
    previous, unchanged = math.nan, 0
    for x, cost in samples:
        if cost < best:
            return
        y = math.log(cost / best) if best > 0 else 0.0  # The curve never reaches 0, which a flat line also says.
        previous, unchanged = y, unchanged + 1 if y == previous else 1
        window.append((x, y))
        sum_x, sum_y, sum_xx, sum_xy = sum_x + x, sum_y + y, sum_xx + x * x, sum_xy + x * y
        count = len(window)
        if count > horizon:
            u, v = window.popleft()
            count, sum_x, sum_y, sum_xx, sum_xy = horizon, sum_x - u, sum_y - v, sum_xx - u * u, sum_xy - u * v
        if count == 1:
            continue
        covariance = count * sum_xy - sum_x * sum_y
        if unchanged >= count or covariance >= 0:  # Rounding in the sums must not tilt a flat line.
            yield math.inf
        else:
            slope = covariance / (count * sum_xx - sum_x * sum_x)
            yield (sum_x - sum_y / slope) / count - x
