import dataclasses
import itertools
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from lnsexp.algorithms.monitor import Monitor
from lnsexp.algorithms.sgmpcs import Sgmpcs
from lnsexp.engines.protocol import Candidate, Outcome
from lnsexp.parameters import ParameterError
from lnsexp.problems.jobshop.problem import JobShop
from tests.support.jobshop import cpsat_optimum, odd_instance

PROBLEM = JobShop()


class ScriptedEngine:
    """Finds a solution of each given cost in turn, or none for None, and notes what it was asked."""

    def __init__(self, costs):
        self.costs, self.calls = iter(costs), []

    def search(self, monitor, **request):
        self.calls.append(request)
        monitor.spend(1)
        cost = next(self.costs)
        return Outcome(None if cost is None else Candidate(cost, None), exhausted=False, fails=0)

    def distance(self, a, b):
        return abs(a.cost - b.cost)


def script(costs, **settings):
    """The requests that follow the initial solutions, which cost 50, 30, 60 and 40."""
    engine, monitor = ScriptedEngine([50, 30, 60, 40, *costs]), Monitor(work=4 + len(costs))
    Sgmpcs(initial_solutions=4, elite_size=2, **settings).run(engine, monitor)
    assert engine.calls[:4] == [{"first_solution": True}] * 4
    return engine.calls[4:], monitor


def solve(instance, seed=1, work=None, **settings):
    monitor = Monitor(seed, work=work)
    Sgmpcs(**settings).prepare(PROBLEM, instance)(monitor)
    return monitor


def test_the_best_initial_solutions_guide_all_but_a_share_p_of_the_searches():
    calls, _ = script([None] * 2000, p=0.25)
    guides = [call["guide"] and call["guide"].cost for call in calls]
    shares = {guide: guides.count(guide) / len(guides) for guide in set(guides)}
    assert shares == pytest.approx({None: 0.25, 30: 0.375, 40: 0.375}, abs=0.03)


def test_the_global_bound_is_the_best_cost():
    calls, _ = script([None, 25, None, 20, None], bound="global")
    assert [call["better_than"] for call in calls] == [30, 30, 25, 25, 20]


def test_the_local_bound_is_the_cost_of_the_guide_or_else_of_the_worst_elite():
    calls, _ = script([None, 35, 20, None], bound="local", p=1)
    assert [call["better_than"] for call in calls] == [40, 40, 35, 30]
    calls, _ = script([None] * 20, bound="local", p=0)
    assert {(call["guide"].cost, call["better_than"]) for call in calls} == {(30, 30), (40, 40)}


def test_only_a_new_best_resets_the_poly_limit():
    calls, _ = script([None, 35, 20, None], fail_sequence="poly", bound="local", p=1, backtracking="lds")
    assert [call["fail_limit"] for call in calls] == [32, 64, 96, 32]
    assert {call["backtracking"] for call in calls} == {"lds"}


@pytest.mark.parametrize(("record", "expected"), [(True, [10, 5, 15]), (False, [])])
def test_diversity_is_recorded_whenever_the_elite_set_changes(record, expected):
    _, monitor = script([None, 25, None, 10], record_diversity=record)
    assert [value for *_, value in monitor.series.get("diversity", [])] == expected


CELLS = list(itertools.product(["luby", "poly"], ["chron", "lds"], ["low", "medium", "high"], ["global", "local"]))


@pytest.mark.parametrize("cell", range(len(CELLS)))
def test_every_setting_proves_the_optimum(cell):
    settings = dict(zip(["fail_sequence", "backtracking", "diversity", "bound"], CELLS[cell], strict=True))
    for instance in (odd_instance(cell), PROBLEM.generate("random", "7x7", cell)):
        monitor = solve(instance, initial_solutions=5, **settings)
        assert monitor.proved_optimal
        assert PROBLEM.check(instance, monitor.solution) == monitor.objective == cpsat_optimum(instance)


@pytest.mark.parametrize("work", [2_000, 60_001])
def test_a_work_budget_is_met_exactly_and_repeats(work):
    instance = PROBLEM.generate("workflow", "12x12", 1)
    first, again, other = (solve(instance, seed, work) for seed in (1, 1, 2))
    assert (first.work, first.proved_optimal) == (work, False)
    assert PROBLEM.check(instance, first.solution) == first.objective
    assert [point[1:] for point in first.trace] == [point[1:] for point in again.trace]
    assert first.solution == again.solution != other.solution


@pytest.mark.parametrize(("shape", "last_point"), [("12x12", (18315, 1163)), ("40x5", (49359, 2840))])
def test_a_work_budget_gives_the_same_run_on_every_machine(shape, last_point):
    """These numbers change only when the search does, and then so do users' published ones."""
    monitor = solve(PROBLEM.generate("workflow", shape, 1), work=50_000, initial_solutions=5)
    assert monitor.trace[-1][1:] == last_point


def test_a_budget_too_small_for_one_descent_leaves_no_solution():
    monitor = solve(PROBLEM.generate("random", "10x10", 1), work=5)
    assert (monitor.solution, monitor.work, monitor.proved_optimal) == (None, 5, False)


def test_the_elite_set_cannot_outnumber_the_initial_solutions():
    with pytest.raises(ParameterError, match="elite_size=51"):
        Sgmpcs(elite_size=51)


def test_the_config_file_gives_the_defaults():
    config = yaml.safe_load((Path(__file__).parents[2] / "conf" / "algorithm" / "sgmpcs.yaml").read_text())
    assert config == {"_target_": "lnsexp.algorithms.sgmpcs.Sgmpcs", **dataclasses.asdict(Sgmpcs())}


def test_planning_does_not_import_numba():
    code = "import sys, lnsexp.algorithms.sgmpcs; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
