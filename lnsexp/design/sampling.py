"""The designs that draw their cells from a space before anything runs."""

import itertools
from collections.abc import Callable, Iterator

from lnsexp.design.options import Options
from lnsexp.design.screening import left_out, screen
from lnsexp.design.space import Setting, Space
from lnsexp.errors import InputError
from lnsexp.parameters import spell
from lnsexp.text import warn

_CELLS_A_PARAMETER = 8
_FEWEST_BY_DEFAULT = 32
_BATCH = 256
_PATIENCE = 5000  # points in a row that give no new cell, beyond which the space counts as used up


def draw(space: Space, options: Options, allows: Callable[[Setting], bool]) -> list[Setting]:
    for each in space.parameters:
        if each.size != 1 and (each.name == "problem" or each.name.startswith("budget.")):
            raise InputError(
                f"{each.name}: each problem and budget is analysed on its own, so design={options.design} cannot vary "
                "them. Give one value, and run the command again for each further value."
            )
    if options.design == "screening":
        settings = screen(space, options.cells, options.seed, allows)
        for sentence in left_out(space):
            warn(sentence)
        return settings
    wanted = options.cells or max(_FEWEST_BY_DEFAULT, 1 << (_CELLS_A_PARAMETER * len(space) - 1).bit_length())
    settings = list(itertools.islice(sobol(space, options.seed, allows), wanted))
    if not settings:
        raise InputError(
            f"design=sobol: all {_PATIENCE:,} settings that were drawn are forbidden, or the algorithm refuses them."
        )
    if len(settings) < wanted:
        warn(f"design=sobol: only {len(settings):,} different cells were found in this space, and not {wanted:,}.")
    return settings


def sobol(space: Space, seed: int, allows: Callable[[Setting], bool]) -> Iterator[Setting]:
    """The settings along a scrambled Sobol sequence, without those that came before or are not allowed."""
    from scipy.stats import qmc  # It takes a second to import.

    sequence, seen, misses = qmc.Sobol(len(space), seed=seed), set(), 0
    while True:
        for point in sequence.random(_BATCH):
            setting = space.decode(point)
            key = tuple((name, spell(value)) for name, value in setting.items())
            if key not in seen and allows(setting):
                misses = 0
                yield setting
            elif (misses := misses + 1) >= _PATIENCE:
                return
            seen.add(key)
