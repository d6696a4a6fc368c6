"""An instance of the car sequencing problem."""

from dataclasses import dataclass
from typing import TypeAlias

MAX_CARS = 2_000
MAX_CLASSES = 400
MAX_OPTIONS = 64

STANDARD_RATIOS = ((1, 2), (2, 3), (1, 3), (2, 5), (1, 5))
"""Those of all of CSPLib's instances."""

Lineup: TypeAlias = list[int | None]
"""The class in each slot, or None where the slot is empty."""


@dataclass(frozen=True)
class CarInstance:
    """There are as many slots as cars. Classes and options are counted from 0."""

    ratios: tuple[tuple[int, int], ...]
    """For each option, p and q: at most p of any q consecutive slots may have it."""

    demands: tuple[int, ...]
    """The number of cars of each class."""

    options: tuple[tuple[int, ...], ...]
    """For each class, a 0 or 1 for each option."""

    @property
    def cars(self) -> int:
        return sum(self.demands)

    def utilisation(self, option: int) -> float:
        """The cars that need the option, over those that its station can take in the long run."""
        p, q = self.ratios[option]
        needed = sum(demand * flags[option] for demand, flags in zip(self.demands, self.options, strict=True))
        return needed * q / (self.cars * p) if p else float("inf") if needed else 0.0
