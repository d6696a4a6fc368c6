"""What lnsexp says when its input is wrong."""

import difflib
from collections.abc import Callable, Iterable, Mapping

from lnsexp.phrases import first_few


class InputError(Exception):
    """Bad input. The message names the file, line or key and the cause, and is shown without a traceback."""


class IncompleteError(InputError):
    """Something is left unsaid. Unlike an impossible combination of values, no design may pass over this."""


class InputWarning(UserWarning):
    """Input that lnsexp can use, but that may not be what was meant."""


class InstanceWarning(InputWarning):
    """About some of a file's instances, so that whoever uses only others need not hear it."""

    def __init__(self, instances: Mapping[str, object], describe: Callable[[str], str]) -> None:
        """`describe` makes the message from a list of the instances' names."""
        self.instances, self.describe = instances, describe
        super().__init__(describe(first_few(list(instances), 10)))


def suggest(name: object, valid: Iterable[object]) -> str:
    """A sentence that points from a wrong name to the nearest valid one, or else lists the valid ones."""
    names = [str(option) for option in valid]
    if nearest := difflib.get_close_matches(str(name), names, n=1):
        return f"Did you mean {nearest[0]}?"
    if not names:
        return "There is nothing to choose from."
    return f"Choose from: {first_few(names, 20)}{'.' * (len(names) <= 20)}"
