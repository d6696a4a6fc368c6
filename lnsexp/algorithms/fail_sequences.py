"""How many fails each search of a restarting algorithm is allowed (Beck, 2007, section 3.1)."""

from collections.abc import Callable
from typing import Literal, Protocol, TypeAlias

FailSequenceName: TypeAlias = Literal["luby", "poly", "sawtooth"]


class FailSequence(Protocol):
    limit: int
    """The fail limit of the next search."""

    def advance(self, new_best: bool) -> None:
        """Moves on after a search, which may have found a new best solution."""


class Luby:
    """1, 1, 2, 1, 1, 2, 4, 1, ..., whatever the searches find."""

    def __init__(self) -> None:
        self.limit = 1
        self._climb = 1

    def advance(self, new_best: bool) -> None:
        # The limit doubles from 1 up to the largest power of two that divides the number of the climb.
        if self.limit == self._climb & -self._climb:
            self.limit, self._climb = 1, self._climb + 1
        else:
            self.limit *= 2


class Polynomial:
    """32, 64, 96, ..., and back to 32 after each new best solution."""

    STEP = 32

    def __init__(self) -> None:
        self.limit = self.STEP

    def advance(self, new_best: bool) -> None:
        self.limit = self.STEP if new_best else self.limit + self.STEP


class Sawtooth:
    """1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 4, 8, ...: each climb goes twice as high (Carchrae and Beck, section 7.2)."""

    def __init__(self) -> None:
        self.limit = 1
        self._step, self._last_step = 0, 2

    def advance(self, new_best: bool) -> None:
        if self._step == self._last_step:
            self._step, self._last_step = 0, self._last_step + 1
        else:
            self._step += 1
        self.limit = 1 << max(0, self._step - 1)


FAIL_SEQUENCES: dict[FailSequenceName, Callable[[], FailSequence]] = {
    "luby": Luby,
    "poly": Polynomial,
    "sawtooth": Sawtooth,
}
