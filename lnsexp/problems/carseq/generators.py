"""Satisfiable instances at a given utilisation: a full sequence is made first, and its cars are the instance.

Only `random.Random.random` is used, whose numbers Python keeps the same in every release.
"""

import collections
import math
import random
import re
from fractions import Fraction

from lnsexp.errors import InputError, suggest
from lnsexp.problems.carseq.instance import MAX_CARS, STANDARD_RATIOS, CarInstance

EXAMPLES = {"random": "200-u0.9"}

_MOVES_PER_CAR = 200


def generate(kind: str, arguments: str, seed: int) -> CarInstance:
    """The instance `random:CARS-uUTILISATION@SEED`."""
    if kind not in EXAMPLES:
        raise InputError(f"carseq has no generator {kind}. {suggest(kind, EXAMPLES)}")
    match = re.fullmatch(r"([1-9][0-9]{0,17})-u(0(?:\.[0-9]{1,6})?|1(?:\.0{1,6})?)", arguments)
    if not match:
        wanted = "the number of cars, then the utilisation from 0 to 1"
        raise InputError(f"{kind}:{arguments}: give {wanted}, such as {kind}:{EXAMPLES[kind]}.")
    if int(match[1]) > MAX_CARS:
        raise InputError(f"{kind}:{arguments}: the limit is {MAX_CARS:,} cars.")
    demands = collections.Counter(full_sequence(int(match[1]), Fraction(match[2]), seed))
    classes = sorted(demands)  # Their order tells nothing of the sequence.
    return CarInstance(STANDARD_RATIOS, tuple(demands[flags] for flags in classes), tuple(classes))


def full_sequence(cars: int, utilisation: Fraction, seed: int) -> list[tuple[int, ...]]:
    """The options in each slot. Each option is spread evenly, and then shuffled by moves that keep its ratio.

    As in most of CSPLib's instances, a car with no option is avoided: no move takes a car's last option.
    """
    rng = random.Random(f"carseq {cars} {utilisation} {seed}")

    def below(limit: int) -> int:
        return int(rng.random() * limit)

    rows = []
    for p, q in STANDARD_RATIOS:
        count, phase = math.floor(utilisation * cars * p / q), below(cars)
        rows.append([((slot + 1) * count + phase) // cars - (slot * count + phase) // cars for slot in range(cars)])
    for _ in range(_MOVES_PER_CAR * cars):
        option, source = below(len(rows)), below(cars)
        target = (source + 2 * below(2) - 1) % cars if below(4) else below(cars)  # A tight row has room only next door.
        row, (p, q) = rows[option], STANDARD_RATIOS[option]
        if row[source] > row[target] and sum(each[source] for each in rows) > 1:
            row[source], row[target] = 0, 1
            if any(sum(row[start : start + q]) > p for start in range(max(0, target - q + 1), target + 1)):
                row[source], row[target] = 1, 0
    return list(zip(*rows, strict=True))
