from collections import Counter

import pytest
from scipy.stats import chisquare

from lnsexp.errors import InputError
from lnsexp.problems.jobshop.benchmarks import digest
from lnsexp.problems.jobshop.problem import JobShop

generate = JobShop().generate


def test_instances_never_change():
    assert digest(generate("random", "20x20", 1)) == "3dacc30f59f0d46c"
    assert digest(generate("workflow", "20x20", 1)) == "5c09f3c66e1c3639"


@pytest.mark.parametrize("machines", [1, 5, 20])
def test_workflow_jobs_finish_the_first_half_of_the_machines_first(machines):
    for route in generate("workflow", f"7x{machines}", 3).jobs:
        order, half = [machine for machine, _ in route], machines // 2
        assert sorted(order[:half]) + sorted(order[half:]) == list(range(machines))


@pytest.mark.parametrize(("kind", "orders"), [("random", 24), ("workflow", 4)])
def test_routes_and_durations_are_uniform_across_seeds(kind, orders):
    routes = [generate(kind, "1x4", seed).jobs[0] for seed in range(3000)]
    routings = Counter(tuple(machine for machine, _ in route) for route in routes)
    durations = Counter(duration for route in routes for _, duration in route)
    assert len(routings) == orders and set(durations) == set(range(1, 100))
    assert min(chisquare(list(counts.values())).pvalue for counts in (routings, durations)) > 0.001


@pytest.mark.parametrize(
    ("kind", "size", "message"),
    [
        ("workflw", "2x2", "Did you mean workflow"),
        ("random", "20", "JOBSxMACHINES"),
        ("random", "0x5", "at least 1"),
        ("random", "1000000000x20", "limits"),
    ],
)
def test_bad_requests_are_refused(kind, size, message):
    with pytest.raises(InputError, match=message):
        generate(kind, size, 1)
