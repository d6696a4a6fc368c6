import csv
import dataclasses
import io
import itertools

import pytest
from hypothesis import assume, example, given, settings
from ortools.sat.python import cp_model

from lnsexp.errors import InputError
from lnsexp.problems.rostering.benchmarks import digest
from lnsexp.problems.rostering.instance import Cover, Employee, Request, RosteringInstance, Shift
from lnsexp.problems.solution import InvalidSolution
from tests.support.rostering import PROBLEM, instances, legal_rows, solutions, with_staff

FORTNIGHT = RosteringInstance(
    (Shift("E", 480, ()), Shift("L", 600, (0,))),
    (Employee("A", (14, 2), 3960, 1920, 4, 2, 2, 1, (9,)),),
    (Request(0, 0, 0, 3), Request(0, 1, 1, 5)),
    (Request(0, 2, 1, 7), Request(0, 3, 0, 11)),
    ((Cover(2, 100, 1), Cover(0, 50, 20)),) * 14,
)
TWO_WEEKENDS = RosteringInstance(
    (Shift("E", 480, ()),), (Employee("A", (13,), 3840, 2880, 4, 2, 2, 1, ()),), (), (), ((Cover(1, 9, 1),),) * 13
)


def roster(text):
    return [[None if letter == "." else letter for letter in text]]


def test_a_penalty_worked_out_by_hand():
    # 24 early shifts short, a late one over, the request of day 1 unmet and that of day 2 violated.
    assert PROBLEM.check(FORTNIGHT, roster("EEL..EE.......")) == 24 * 100 + 20 + 5 + 7


@pytest.mark.parametrize("row", ["E..EEE........", ".EEE.........E", "EE........EEL."])
def test_stretches_at_the_ends_have_no_minimum(row):
    assert PROBLEM.check(FORTNIGHT, roster(row)) > 0


@pytest.mark.parametrize(
    ("solution", "cause"),
    [
        (roster("EE......EE...."), "A works on day 9, a fixed day off"),
        (roster("EELE.........."), "works L on day 2, which E may not follow"),
        (roster("ELLL.........."), "works 3 of shift L, and the maximum is 2"),
        (roster("EEE..........."), "works 1440 minutes"),
        (roster("EEE..EEL..EL.."), "works 4080 minutes"),
        (roster("......EE...EE."), "works 2 of the weekends"),
        (roster("EEEEE........."), "run of length 5 from day 0, and the maximum is 4"),
        (roster(".E..EEE......."), "run of length 1 from day 1, and the minimum is 2"),
        (roster("EE.EE........."), "rest of length 1 from day 2, and the minimum is 2"),
        (roster("EEEE........."), "an entry per day, 14 in all"),
        (["EEEE.........."], "needs a list"),
        *(([[entry, *[None] * 13]], "day 0: .* is not a shift ID") for entry in ("N", "", 0, False, ["E"])),
        (None, "a row per employee"),
        ([], "a row per employee"),
    ],
)
def test_invalid_rosters(solution, cause):
    with pytest.raises(InvalidSolution, match=cause):
        PROBLEM.check(FORTNIGHT, solution)


@pytest.mark.parametrize(("number", "cost"), [(1, 607), (2, 828), (3, 1001), (4, 1716)])
def test_published_rosters(data_dir, number, cost):
    instance = PROBLEM.read(data_dir / "rostering" / f"Instance{number}.txt")["1"]
    _, *rows = csv.reader((data_dir / "rostering/solutions" / f"Instance{number}.{cost}.csv").read_text().splitlines())
    published = [[cell or None for cell in row[1:]] for row in rows]
    assert PROBLEM.check(instance, published) == PROBLEM.best_known(instance) == cost
    model = PROBLEM.model(instance)
    model.fix(model.cp, model.encode(published), range(len(model.decisions)))
    assert solutions(model) == [(published, cost)]


@settings(max_examples=60)
@given(instances())
@example(TWO_WEEKENDS)
def test_the_model_has_exactly_the_checkers_rosters_and_penalties(instance):
    rosters = [list(rows) for rows in itertools.product(*(legal_rows(instance, each) for each in instance.employees))]
    assume(len(rosters) < 1000)
    expected = [(each, PROBLEM.check(instance, each)) for each in rosters]
    assert sorted(solutions(PROBLEM.model(instance)), key=str) == sorted(expected, key=str)


def test_best_known_values_go_by_the_numbers_alone(data_dir):
    instance = PROBLEM.read(data_dir / "rostering" / "Instance1.txt")["1"]
    assert PROBLEM.best_known(with_staff(instance, id="renamed")) == 607
    assert PROBLEM.best_known(with_staff(instance, max_weekends=2)) is None
    assert PROBLEM.best_known(dataclasses.replace(instance, off_requests=())) is None


def test_generated_instances_never_change():
    instance = PROBLEM.generate("ward", "28x20x5", 1)
    assert digest(instance) == "8487386c54442da1"
    assert (instance.days, len(instance.employees), len(instance.shifts)) == (28, 20, 5)
    assert instance != PROBLEM.generate("ward", "28x20x5", 2)


@pytest.mark.parametrize("size", ["1x1x1", "6x9x2", "13x9x4", "30x9x7"])
def test_generated_instances_are_feasible(size):
    model, solver = PROBLEM.model(PROBLEM.generate("ward", size, 1)), cp_model.CpSolver()
    model.cp.clear_objective()
    solver.parameters.num_workers = 1
    assert solver.solve(model.cp) == cp_model.OPTIMAL


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [("ward", "28x20"), ("ward", "0x1x1"), ("ward", "1101x1x1"), ("ward", "999x999x99"), ("x", "")],
)
def test_bad_generators(kind, arguments):
    with pytest.raises(InputError, match=kind):
        PROBLEM.generate(kind, arguments, 1)


def test_the_picture_counts_what_is_wrong_and_keeps_ids_as_text():
    names = {"E": "$^$", "L": "_<b"}
    shifts = tuple(shift._replace(id=names[shift.id]) for shift in FORTNIGHT.shifts)
    instance = with_staff(dataclasses.replace(FORTNIGHT, shifts=shifts), id=r"$\nonsense$")
    figure = PROBLEM.draw(instance, [[names.get(letter) for letter in "EEL..EE......."]])
    figure.savefig(io.BytesIO(), format="png", dpi=30)  # Read as mathematics, these IDs would raise here.
    people, cover = figure.axes
    assert people.get_title("left") == "Penalty 2,432. Shifts short: 24; over: 1. Unmet requests: 2"
    assert [text.get_text() for text in figure.legends[0].get_texts()][:2] == ["$^$", "_<b"]
    assert {text.get_position(): text.get_text() for text in cover.texts}[2, 1] == "+1"
