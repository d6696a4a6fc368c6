import random

from ortools.sat.python import cp_model


def knapsack(number):
    """A random knapsack of 60 items with five capacities."""
    rng, model = random.Random(number), cp_model.CpModel()
    taken = [model.new_bool_var(f"item {item}") for item in range(60)]
    for _ in range(5):
        model.add(sum(rng.randint(1, 99) * item for item in taken) <= 1200)
    model.maximize(sum(rng.randint(1, 99) * item for item in taken))
    return model
