"""A small problem that is not scheduling: a knapsack with two capacities and a few copies of each item."""

import itertools
import random
from dataclasses import dataclass

from ortools.sat.python import cp_model

from lnsexp import InvalidSolution, Model, Problem


@dataclass(frozen=True)
class Items:
    values: tuple
    sizes: tuple  # a row a capacity
    capacities: tuple
    bonus: float = 5


def items(seed, count=6, unit=1):
    rng = random.Random(seed)
    sizes = tuple(tuple(rng.randint(1, 20) for _ in range(count)) for _ in range(2))
    return Items(tuple(unit * rng.randint(1, 30) for _ in range(count)), sizes, tuple(map(sum, sizes)))


def dot(weights, counts):
    return sum(weight * count for weight, count in zip(weights, counts, strict=True))


def fits(instance, counts):
    return all(dot(row, counts) <= room for row, room in zip(instance.sizes, instance.capacities, strict=True))


def packings(instance):
    """Every solution with its value, by brute force."""
    every = itertools.product(range(3), repeat=len(instance.values))
    return {counts: instance.bonus + dot(instance.values, counts) for counts in every if fits(instance, counts)}


@dataclass(frozen=True)
class Knapsack(Problem):
    name = "knapsack"
    read = None

    def maximizes(self, instance):
        return True

    def check(self, instance, solution):
        if not (fits(instance, solution) and set(solution) <= {0, 1, 2}):
            raise InvalidSolution("It does not fit.")
        return instance.bonus + dot(instance.values, solution)

    def model(self, instance):
        cp = cp_model.CpModel()
        cp.new_bool_var("not a decision")
        counts = [cp.new_int_var(0, 2, "") for _ in instance.values]
        for row, room in zip(instance.sizes, instance.capacities, strict=True):
            cp.add(dot(row, counts) <= room)
        cp.maximize(instance.bonus + dot(instance.values, counts))
        return Model(cp, counts, list, list)
