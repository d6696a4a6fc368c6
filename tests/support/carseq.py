"""Small car sequencing instances, and their solutions straight from the definition."""

import functools
import itertools
import random

from lnsexp.problems.carseq.instance import CarInstance


def odd_instance(seed, cars=5, classes=3):
    """Tight ratios, and at times a class with no demand, twin classes, a closed station or an overlong window."""
    rng = random.Random(seed)
    ratios = tuple(rng.choices([(1, 2), (1, 3), (2, 3), (2, 4), (1, 4), (0, 2), (1, 9)], [9, 9, 9, 5, 5, 1, 1], k=3))
    kinds = rng.choices(range(classes), k=cars)
    flags = list(itertools.product((0, 1), repeat=3))
    options = tuple(rng.choices(flags, [2, 9, 9, 3, 9, 3, 3, 1], k=classes))
    return CarInstance(ratios, tuple(map(kinds.count, range(classes))), options)


def obeys_ratios(instance, kinds):
    return all(
        sum(instance.options[kind][option] for kind in kinds[start : start + q]) <= p
        for option, (p, q) in enumerate(instance.ratios)
        for start in range(len(kinds) - q + 1)
    )


def places_every_car(instance, sequence):
    return all(min(demand, 1) <= sequence.count(kind) <= demand for kind, demand in enumerate(instance.demands))


def sequences(instance):
    """Valid or not."""
    return itertools.product([None, *range(len(instance.demands))], repeat=instance.cars)


@functools.cache
def solutions(instance):
    """Every slot has a class, the classes obey the ratios, and the cars are in slots of their own class."""
    lines = itertools.product(range(len(instance.demands)), repeat=instance.cars)
    return {
        sequence
        for kinds in lines
        if obeys_ratios(instance, kinds)
        for sequence in itertools.product(*((kind, None) for kind in kinds))
        if places_every_car(instance, sequence)
    }


def filled(sequence):
    return len(sequence) - sequence.count(None)
