"""The CP-SAT model: a literal for each class in each slot, and a sum over each window of each option."""

from typing import Any

from ortools.sat.python import cp_model

from lnsexp.problems.carseq.instance import CarInstance, Lineup
from lnsexp.problems.model import Model

_EMPTY = -1


def build_model(instance: CarInstance) -> Model:
    """The decisions are the slots' classes. An empty slot holds a stand-in: a class's options, without a car."""
    cp = cp_model.CpModel()
    slots, classes = range(instance.cars), range(len(instance.demands))
    stand_ins = _lightest(instance)
    holds = [[cp.new_bool_var(f"class_{kind}_in_{slot}") for kind in classes] for slot in slots]
    filled = [cp.new_bool_var(f"filled_{slot}") for slot in slots]
    contents = [cp.new_int_var(_EMPTY, classes[-1], f"slot_{slot}") for slot in slots]
    has = [[cp.new_bool_var(f"option_{option}_in_{slot}") for slot in slots] for option in range(len(instance.ratios))]
    for slot in slots:
        standing = [cp.new_bool_var("") for _ in stand_ins]
        values: list[Any] = [~filled[slot], *holds[slot]]
        cp.add_exactly_one(values)
        cp.add_exactly_one([filled[slot], *standing])
        cp.add_map_domain(contents[slot], values, _EMPTY)
        choices = list(zip([*holds[slot], *standing], [*instance.options, *stand_ins], strict=True))
        for option, row in enumerate(has):
            cp.add_exactly_one([~row[slot], *(literal for literal, flags in choices if flags[option])])
    for row, (p, q) in zip(has, instance.ratios, strict=True):
        for start in range(instance.cars - q + 1):
            cp.add(cp_model.LinearExpr.sum(row[start : start + q]) <= p)
    for kind, demand in enumerate(instance.demands):
        cp.add_linear_constraint(cp_model.LinearExpr.sum([row[kind] for row in holds]), min(demand, 1), demand)
    cp.maximize(cp_model.LinearExpr.sum(filled))

    def decode(values: list[int]) -> Lineup:
        return [None if value == _EMPTY else value for value in values]

    def encode(sequence: Lineup) -> list[int]:
        return [_EMPTY if kind is None else kind for kind in sequence]

    def impacts(values: list[int]) -> list[tuple[float, float]]:
        """Any class fills an empty slot. Of a filled slot's other values, one empties it."""
        when_filled = (-1 / len(classes), 0 if len(classes) > 1 else -1)
        return [(1, 1) if value == _EMPTY else when_filled for value in values]

    return Model(cp, contents, decode, encode, impacts=impacts)


def _lightest(instance: CarInstance) -> list[tuple[int, ...]]:
    """The classes' flags, without those that have all of another's options and more."""
    distinct = sorted(set(instance.options))
    return [
        flags
        for flags in distinct
        if not any(other != flags and all(map(int.__le__, other, flags)) for other in distinct)
    ]
