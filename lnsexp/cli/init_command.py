"""`lnsexp init`: a working study of a solver of one's own, to edit."""

import argparse
import shlex

from lnsexp.errors import InputError

_FILES = {
    "solver.py": '''\
def randomised_greedy(instance, rng, budget, report, noise=0.1, lookahead=0.5):
    """Builds job shop schedules until the budget is spent. The keyword arguments are the factors."""
    while not budget.done():
        starts = [[] for _ in instance.jobs]
        ready, free = [0] * len(starts), [0] * instance.machines
        left = [sum(duration for _, duration in route) * rng.normal(1, noise) for route in instance.jobs]
        while steps := {j: route[len(starts[j])] for j, route in enumerate(instance.jobs) if route[len(starts[j]) :]}:
            job = min(steps, key=lambda j: max(ready[j], free[steps[j][0]]) - lookahead * left[j])
            machine, duration = steps[job]
            starts[job].append(max(ready[job], free[machine]))
            ready[job] = free[machine] = starts[job][-1] + duration
            left[job] -= duration
        report(starts)
''',
    "study.yaml": """\
problem: jobshop
instances: ta01..ta04
seeds: 3
budget.seconds: 0.2
algorithm: solver.randomised_greedy
factors:
  algorithm.noise: [0.05, 0.2, 1]
  algorithm.lookahead: [0.01, 0.1, 1]
""",
}


def main(request: argparse.Namespace) -> int:
    folder = request.folder
    for name in _FILES:
        if (folder / name).exists():
            raise InputError(f"{folder / name} already exists, so nothing was written.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in _FILES.items():
            (folder / name).write_text(text)
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}.") from None
    print(f"Wrote {' and '.join(_FILES)}. Next:\n\n  cd {shlex.quote(str(folder))}\n  lnsexp run sweep=study.yaml")
    return 0
