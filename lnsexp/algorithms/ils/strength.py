"""How many random moves the next perturbation makes (section 3.2)."""

from lnsexp.parameters import ParameterError


class Strength:
    """As in basic variable neighbourhood search: one more after a failure, and the least again after a success.

    The greatest is followed by the least, so a fixed strength is a range of one value.
    """

    def __init__(self, least: int, greatest: int) -> None:
        self._least, self._greatest = least, greatest
        self.value = least

    def advance(self, *, improved: bool) -> None:
        self.value = self._least if improved or self.value == self._greatest else self.value + 1


def check_strengths(least: int, most: int) -> None:
    if least > most:
        raise ParameterError("min_strength", least, f"must be at most max_strength, which is {most}.")
