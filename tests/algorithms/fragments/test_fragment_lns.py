import gc
import json
import tracemalloc
import typing
import warnings
from pathlib import Path

import pytest

from lnsexp.algorithms.fragments import one_step
from lnsexp.algorithms.fragments.algorithm import FragmentLns
from lnsexp.algorithms.fragments.heuristics import Heuristic, needs_propagation
from lnsexp.algorithms.fragments.one_step import FragmentStep
from lnsexp.algorithms.lns.step import Step
from lnsexp.algorithms.monitor import Monitor
from lnsexp.errors import InputError
from lnsexp.problems.carseq.benchmarks import satisfiable
from lnsexp.problems.carseq.instance import CarInstance
from lnsexp.problems.carseq.problem import CarSequencing
from lnsexp.problems.cpsat.problem import CpSatModels
from lnsexp.problems.jobshop.problem import JobShop
from tests.support.carseq import filled, odd_instance, solutions
from tests.support.commands import lnsexp, runs
from tests.support.knapsack import Knapsack, items

PROBLEM = CarSequencing()
HARD = PROBLEM.generate("random", "100-u0.95", 1)
HEURISTICS = typing.get_args(Heuristic)
ON_CPSAT = [each for each in HEURISTICS if not needs_propagation(each)]


def run(algorithm, instance, work, problem=PROBLEM, seed=1):
    monitor = Monitor(seed, work=work, maximize=True)
    algorithm.validate(problem)
    algorithm.prepare(problem, instance)(monitor)
    assert monitor.objective is None or problem.check(instance, monitor.solution) == monitor.objective
    return monitor


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_every_heuristic_improves_on_the_first_search(heuristic):
    algorithm = FragmentLns(heuristic=heuristic, fail_limit=10, fragment_size=0.3)
    first = algorithm.begin(algorithm.tools(PROBLEM, HARD), Monitor(1, maximize=True))
    assert run(algorithm, HARD, 3000).objective > -first.incumbent.cost


@pytest.mark.parametrize("companion", ["", "+variability", "+proximity"])
def test_on_cars_the_mean_and_the_max_impact_choose_alike(companion):
    """As section 3.3 says."""
    mean, best = (run(FragmentLns(f"{each}_impact{companion}", fail_limit=10), HARD, 1500) for each in ("mean", "max"))
    assert mean.solution == best.solution


def test_a_full_sequence_ends_the_run_with_a_proof():
    monitor = run(FragmentLns(fail_limit=10), PROBLEM.generate("random", "100-u0.7", 1), 10**6)
    assert (monitor.objective, monitor.proved_optimal) == (100, True)
    assert monitor.trace[0][2] < 100


def test_a_proof_is_given_only_for_the_optimum():
    proofs = 0
    for instance in (odd_instance(seed, cars=6) for seed in range(40)):
        for size in (0.5, 1):
            monitor = run(FragmentLns(fragment_size=size, fail_limit=2, plateau_after=2), instance, 30)
            if monitor.proved_optimal:
                proofs += 1
                assert monitor.objective == max(map(filled, solutions(instance)), default=None)
    assert 20 < proofs < 80


def test_with_demands_sequences_stay_valid_and_only_a_full_one_is_a_proof():
    endings = set()
    for instance in (odd_instance(seed, cars=6) for seed in range(40)):
        monitor = run(FragmentLns(fragment_size=1, demands=True), instance, 300)
        assert monitor.proved_optimal == (6 in map(filled, solutions(instance))) == (monitor.objective == 6)
        endings.add(monitor.proved_optimal)
    assert endings == {True, False}
    assert (
        run(FragmentLns(fail_limit=50, demands=True), PROBLEM.generate("random", "60-u0.9", 1), 20_000).objective > 50
    )
    assert not run(FragmentStep(demands=True), CarInstance(((1, 3),), (2, 1), ((1,), (0,))), 5).proved_optimal


@pytest.mark.parametrize("after", [None, 0, 3])
def test_equal_solutions_are_accepted_only_after_so_many_barren_steps(after, monkeypatch):
    steps, take = [], Step.take

    def watched(self, free, incumbent, limit):
        before = incumbent.candidate
        take(self, free, incumbent, limit)
        steps.append("better" if incumbent.cost < before.cost else "same" if incumbent.candidate is before else "equal")

    monkeypatch.setattr(Step, "take", watched)
    run(FragmentLns(fail_limit=10, plateau_after=after), HARD, 3000)
    waits = [stretch.split().index("equal") for stretch in " ".join(steps).split("better") if "equal" in stretch]
    assert min(waits, default=None) == after


def test_no_run_fills_an_unsatisfiable_instance(data_dir):
    with warnings.catch_warnings(action="ignore"):
        instances = [each for each in PROBLEM.read(data_dir / "carseq/data.txt").values() if not satisfiable(each)]
    assert len(instances) == 5
    for instance in instances:
        assert 85 < run(FragmentLns(fail_limit=50), instance, 10_000).objective < 100


@pytest.mark.parametrize("heuristic", ON_CPSAT)
def test_on_cpsat_any_model_is_improved(heuristic):
    instance, algorithm = items(1, count=30), FragmentLns(heuristic, fragment_size=0.6, fail_limit=2, engine="cpsat")
    first = Monitor(1, maximize=True)
    algorithm.begin(algorithm.tools(Knapsack(), instance), first)
    assert run(algorithm, instance, 30, Knapsack()).objective > first.objective


def test_on_cpsat_cars_are_sequenced():
    algorithm = FragmentLns("mean_impact", fragment_size=0.5, fail_limit=20, engine="cpsat")
    monitor = run(algorithm, PROBLEM.generate("random", "20-u0.7", 1), 500)
    assert (monitor.objective, monitor.proved_optimal) == (20, True)


@pytest.mark.usefixtures("project")
def test_a_users_own_model_from_the_command_line():
    Path("models.py").write_text((Path(__file__).parents[3] / "docs/examples/cpsat/models.py").read_text())
    settings = "engine=cpsat", "heuristic=max_impact+variability", "fail_limit=5"
    arguments = "problem=cpsat instances=python:models.knapsack seeds=1 budget.work=20 workers=0 report=false out=study"
    outcome = lnsexp("run", *arguments.split(), "algorithm=fragment_lns", *(f"algorithm.{each}" for each in settings))
    assert (outcome.code, list(runs().status)) == (0, ["ok"])


@pytest.mark.usefixtures("project")
def test_solve_writes_files_for_a_name_with_a_slash():
    Path("cars.txt").write_text("# Problem 4/72\n3 1 2\n1\n2\n0 2 1\n1 1 0\n# Problem b\n1 1 1\n1\n2\n0 1 1\n")
    assert "cars@4/72: objective 3, proved optimal" in lnsexp("solve", "cars.txt@4/72", "problem=carseq").out
    assert json.loads(Path("outputs/solve/cars@4-72.solution.json").read_text()) == [0, 1, 0]


def test_refusals():
    assert len(ON_CPSAT) == 6
    for heuristic in set(HEURISTICS) - set(ON_CPSAT):
        with pytest.raises(InputError, match="what propagation does after each assignment"):
            FragmentLns(heuristic, engine="cpsat").validate(CpSatModels())
    with pytest.raises(InputError, match=r"algorithm\.start_heuristic=adaptive_impact needs"):
        FragmentStep("random", engine="cpsat", start_heuristic="adaptive_impact").validate(PROBLEM)
    with pytest.raises(InputError, match=r"demands=true needs problem=carseq"):
        FragmentLns("random", engine="cpsat", demands=True).validate(PROBLEM)
    with pytest.raises(InputError, match="Use algorithm=lns"):
        FragmentLns().validate(JobShop())
    with pytest.raises(InputError, match="every dynamic impact would be 0"):
        algorithm = FragmentLns("mean_impact", fail_limit=1, engine="cpsat")
        algorithm.prepare(JobShop(), JobShop().generate("random", "8x8", 1))(Monitor(work=500))
    for budget in ((10, None), (10, 30), (None, 31)):
        with pytest.raises(InputError, match=r"budget\.work=30"):
            FragmentStep().validate_budget(*budget)


def test_every_cell_has_the_same_starts_with_their_statistics():
    def starts(**settings):
        one_step._kept.clear()
        found = FragmentStep(start_steps=4, **settings).starting_solutions(PROBLEM, HARD)
        return [(each.candidate.values.tolist(), each.measures.proximity().tolist()) for each in found]

    plain = starts(heuristic="random", fragment_size=0.02, fail_limit=1)
    assert plain == starts()
    assert len({str(values) for values, _ in plain}) == 5
    assert starts(first_start=3, starts=2) == plain[3:]
    assert all(any(map(any, proximity)) for _, proximity in plain)


def test_kept_starts_have_the_measures_of_fresh_ones_and_take_the_room_that_they_claim():
    algorithm = FragmentStep(start_steps=4, starts=20)
    fresh = algorithm._start(PROBLEM, HARD, 0).measures
    one_step._kept.clear()
    tracemalloc.start()
    kept = algorithm.starting_solutions(PROBLEM, HARD)[0].measures
    for name in ("proximity", "adaptive_impact", "mean_impact", "variability"):
        assert getattr(kept, name)().tolist() == getattr(fresh, name)().tolist()

    claimed = sum(each.measures.bytes for starts in one_step._kept.values() for each in starts)
    del kept
    gc.collect()
    before = tracemalloc.get_traced_memory()[0]
    one_step._kept.clear()
    gc.collect()
    freed = before - tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert claimed <= freed < 1.5 * claimed


def test_single_steps_are_counted_and_leave_their_starts_alone(monkeypatch):
    algorithm, costs, take = FragmentStep("adaptive_impact+proximity", start_steps=4), [], Step.take
    starts = algorithm.starting_solutions(PROBLEM, HARD)

    def watched(self, free, incumbent, limit):
        before = incumbent.cost
        take(self, free, incumbent, limit)
        costs.append((before, incumbent.cost))

    monkeypatch.setattr(Step, "take", watched)
    monitor = run(algorithm, HARD, 30)
    gains, last = [before - after for before, after in costs], {name: s[-1][2] for name, s in monitor.series.items()}
    assert sorted(before for before, _ in costs) == sorted([start.candidate.cost for start in starts] * 6)
    assert 0 < last["improvements"] == sum(gain > 0 for gain in gains) < 30
    assert (last["mean_improvement"], last["optimal_starts"], monitor.work) == (sum(gains) / 30, 0, 30)
    run(algorithm, HARD, 30, seed=2), run(algorithm, HARD, 30)
    assert costs[:30] == costs[60:] != costs[30:60]


def test_an_infeasible_instance_has_no_start():
    monitor = run(FragmentStep(), CarInstance(((1, 2),), (2,), ((1,),)), 5)
    assert (monitor.objective, monitor.proved_optimal) == (None, True)
