from fractions import Fraction

import pytest
from ortools.sat.python import cp_model

from lnsexp.errors import InputError
from lnsexp.problems.carseq import checker
from lnsexp.problems.carseq.generators import full_sequence
from lnsexp.problems.carseq.instance import STANDARD_RATIOS, CarInstance
from lnsexp.problems.carseq.problem import CarSequencing
from lnsexp.problems.solution import InvalidSolution
from tests.support.carseq import filled, odd_instance, sequences, solutions

PROBLEM = CarSequencing()
SMALL = CarInstance(((1, 2), (1, 3)), (3, 1, 1), ((1, 0), (0, 1), (1, 1)))
DEMANDS = (1, 3, 2, 3, 1, 1, 1, 2, 1, 1, 3, 1)


def accepted(instance, sequence):
    try:
        return PROBLEM.check(instance, list(sequence)) == filled(sequence)
    except InvalidSolution:
        return False


def test_the_checker_accepts_exactly_the_solutions():
    instances = [odd_instance(seed) for seed in range(25)]
    for instance in instances:
        assert {each for each in sequences(instance) if accepted(instance, each)} == solutions(instance)
    assert 10 < sum(bool(solutions(instance)) for instance in instances) < 25


def test_the_model_has_exactly_the_solutions():
    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            values = list(self.response_proto.solution)
            found[tuple(model.solution(values))] = built.objective(values)

    for instance in map(odd_instance, range(25)):
        found, model, built, solver = {}, PROBLEM.model(instance), PROBLEM.model(instance), cp_model.CpSolver()
        model.cp.clear_objective()
        solver.parameters.enumerate_all_solutions, solver.parameters.num_workers = True, 1
        solver.solve(model.cp, Collector())
        assert found == {sequence: filled(sequence) for sequence in solutions(instance)}


@pytest.mark.parametrize(
    ("sequence", "message"),
    [
        ("01201", "must be a list"),
        ([0, 1, 2], "5 in all, but has 3"),
        ([0, 1, 3, 0, 0], "Slot 2: 3 is neither null nor a class from 0 to 2"),
        ([0, True, 2, 0, 0], "Slot 1: True"),
        ([1, 0, 2, 1, 0], "Class 1 fills 2 slots, but its demand is 1"),
        ([0, 1, 0, None, None], "Class 2 fills no slot"),
        ([1, None, 0, 2, None], "Slots 2 to 3 have option 0 on 2 cars, where at most 1 may have it"),
        ([2, None, 0, 1, 0], "Slot 1 is empty, and no class fits there"),
    ],
)
def test_the_checker_says_what_is_wrong(sequence, message):
    with pytest.raises(InvalidSolution, match=message):
        PROBLEM.check(SMALL, sequence)


def test_empty_slots_must_admit_classes_together():
    """Either empty slot could take the option, but not both."""
    instance = CarInstance(((2, 3),), (3,), ((1,),))
    with pytest.raises(InvalidSolution, match="from 1 to 2 at once"):
        PROBLEM.check(instance, [0, None, None])


def test_a_long_stretch_of_empty_slots_is_checked(monkeypatch):
    lone = tuple(tuple(int(option == kind) for option in range(5)) for kind in range(5))
    instance, sequence = CarInstance(STANDARD_RATIOS, (400,) * 5, lone), [0, 1, 2, 3, 4] + [None] * 1995
    assert PROBLEM.check(instance, sequence) == 5
    monkeypatch.setattr(checker, "MOST_TRIES", 100)
    with pytest.raises(InvalidSolution, match="100 tries were not enough"):
        PROBLEM.check(instance, sequence)


@pytest.mark.parametrize(("cars", "utilisation"), [(1, "1"), (7, "0"), (50, "0.6"), (100, "0.9"), (33, "1")])
def test_generated_instances_are_satisfiable_at_their_utilisation(cars, utilisation):
    instance = PROBLEM.generate("random", f"{cars}-u{utilisation}", 3)
    planted = full_sequence(cars, Fraction(utilisation), 3)
    assert PROBLEM.check(instance, [instance.options.index(flags) for flags in planted]) == cars
    for option, (p, q) in enumerate(instance.ratios):
        assert -1e-9 < float(utilisation) - instance.utilisation(option) < q / p / cars
    assert PROBLEM.best_known(instance) is None


def test_a_generated_instance_never_changes():
    assert PROBLEM.generate("random", "20-u0.8", 1).demands == DEMANDS
    assert PROBLEM.generate("random", "20-u0.8", 2).demands != DEMANDS


@pytest.mark.parametrize("arguments", ["200", "200-u1.1", "0-u0.5", "2001-u0.5"])
def test_bad_generator_arguments(arguments):
    with pytest.raises(InputError, match=f"^random:{arguments}: "):
        PROBLEM.generate("random", arguments, 1)


def test_the_picture_counts_and_labels_the_filled_slots():
    instance = CarInstance(((1, 2),), (3, 1), ((1,), (0,)))
    figure = PROBLEM.draw(instance, [0, 1, 0, None])
    assert figure.get_suptitle() == "3 of 4 slots filled"
    assert [text.get_text() for text in figure.axes[0].texts] == ["0", "1", "0"]
