"""`design=screening`: a fraction of the factorial over the two ends of each range."""

import random
from collections.abc import Callable, Sequence

from lnsexp.design.fractions import Fraction, Term, fraction_of, generators
from lnsexp.design.space import Parameter, Setting, Space
from lnsexp.errors import InputError
from lnsexp.parameters import spell
from lnsexp.phrases import count

_MOST_PARAMETERS = 128
_MOST_CELLS = 1024
_TRIES = 500  # fractions, in search of one with no forbidden cell


def screen(space: Space, cells: int | None, seed: int, allows: Callable[[Setting], bool]) -> list[Setting]:
    """The seed chooses among equally good fractions: it gives the parameters their columns and their signs."""
    names = [each.name for each in varied(space)]
    size = _size(len(names), cells)
    products, rng = generators(len(names), size), random.Random(seed)
    for _ in range(_TRIES):
        rng.shuffle(products)
        signed = [(name, product, rng.getrandbits(1)) for name, product in zip(names, products, strict=True)]
        ends = ({name: ((cell & bits).bit_count() + sign) % 2 for name, bits, sign in signed} for cell in range(size))
        settings = []
        for end in ends:
            if not allows(setting := space.decode(end.get(name, 0) for name in space.names)):
                break
            settings.append(setting)
        else:
            _require_two_values(space, settings)
            return settings
    example = " ".join(f"{space[name].label}={spell(value)}" for name, value in setting.items())
    raise InputError(
        "design=screening: every fractional design that was tried has a cell that is forbidden or that the algorithm "
        f"refuses, such as {example}. Narrow the ranges until every combination of their ends is allowed, or use "
        "design=sobol."
    )


def varied(space: Space) -> list[Parameter]:
    """All but those that have one value, or that the fixed settings leave inactive."""
    found: dict[str, Parameter] = {}
    usual = space.active({})
    for each in space.parameters:
        if each.size != 1 and (each.name in usual or found.keys() & each.needs):
            found[each.name] = each
    return list(found.values())


def left_out(space: Space) -> list[str]:
    """A sentence for each category that has more than two levels."""
    return [
        f"Of the levels of {each.label}, screening runs only the first and the last: {spell(each.levels[0])} and "
        f"{spell(each.levels[-1])}. It says nothing of {', '.join(map(spell, each.levels[1:-1]))}."
        for each in varied(space)
        if each.kind == "categorical" and len(each.levels) > 2
    ]


def fraction_in(settings: Sequence[Sequence[object]]) -> Fraction:
    """From a row of levels for each cell."""
    return fraction_of([[level != first for level, first in zip(row, settings[0], strict=True)] for row in settings])


def confounding(fraction: Fraction) -> str:
    """What its resolution means."""
    if fraction.is_complete:
        return "The design has every combination of the low and high levels, so nothing is confounded."
    return {
        3: "At resolution III, main effects are confounded with interactions of two parameters.",
        4: "At resolution IV, interactions of two parameters are confounded with one another, and main effects only "
        "with interactions of three or more.",
        5: "At resolution V or more, main effects and interactions of two parameters are confounded only with "
        "interactions of three or more.",
    }[fraction.resolution]


def spell_terms(terms: Sequence[Term], names: Sequence[str]) -> list[str]:
    return [":".join(names[factor] for factor in term) for term in terms]


def _size(parameters: int, cells: int | None) -> int:
    """By default, the smallest fraction of resolution IV."""
    if not 0 < parameters <= _MOST_PARAMETERS:
        raise InputError(f"design=screening takes from 1 to {_MOST_PARAMETERS} parameters that vary, not {parameters}.")
    if cells is None:
        return 1 << (2 * parameters - 1).bit_length()
    sizes = [1 << bits for bits in range(parameters.bit_length(), parameters + 1) if 1 << bits <= _MOST_CELLS]
    if cells not in sizes:
        raise InputError(
            f"cells={cells}: a screening of {count(parameters, 'parameter')} must have one of these numbers of cells: "
            f"{', '.join(map(str, sizes))}."
        )
    return cells


def _require_two_values(space: Space, settings: list[Setting]) -> None:
    for each in varied(space):
        if not all(each.name in setting for setting in settings) or len({spell(s[each.name]) for s in settings}) > 2:
            parents = " and ".join(space[name].label for name in each.needs if name in space.names)
            raise InputError(
                f"design=screening needs the same two values of each parameter throughout, but {each.label} depends on "
                f"{parents}. Fix {parents} and screen each case on its own, or use design=sobol."
            )
