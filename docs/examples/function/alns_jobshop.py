"""The `alns` package from PyPI on job shop. A state is a sequence of jobs, each entry standing for its next step."""

from alns import ALNS
from alns.accept import LateAcceptanceHillClimbing
from alns.select import RandomSelect


class State:
    def __init__(self, instance, sequence, removed=()):
        self.instance, self.sequence, self.removed = instance, sequence, removed

    def schedule(self):
        jobs = self.instance.jobs
        starts, ready, free = [[] for _ in jobs], [0] * len(jobs), [0] * self.instance.machines
        for job in self.sequence:
            machine, duration = jobs[job][len(starts[job])]
            starts[job].append(max(ready[job], free[machine]))
            ready[job] = free[machine] = starts[job][-1] + duration
        return starts, max(ready)

    def objective(self):
        return self.schedule()[1]


def solve(instance, rng, budget, report, removals=2, history=10):
    def destroy(state, rng):
        sequence = list(state.sequence)
        return State(instance, sequence, [sequence.pop(rng.integers(len(sequence))) for _ in range(removals)])

    def repair(state, rng):
        for job in state.removed:
            state.sequence.insert(rng.integers(len(state.sequence) + 1), job)
        return state

    first = State(instance, list(rng.permutation([job for job, route in enumerate(instance.jobs) for _ in route])))
    report(*first.schedule())
    search = ALNS(rng)
    search.add_destroy_operator(destroy)
    search.add_repair_operator(repair)
    search.on_best(lambda state, rng: report(*state.schedule()))
    search.iterate(first, RandomSelect(1, 1), LateAcceptanceHillClimbing(history), lambda *_: budget.done())
