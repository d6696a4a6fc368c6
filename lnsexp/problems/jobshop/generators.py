"""Random instances by the recipe of Taillard, "Benchmarks for basic scheduling problems" (EJOR 64, 1993).

All arithmetic is on Python integers, so an instance depends on no library and no machine.
"""

import hashlib
import re

from lnsexp.errors import InputError, suggest
from lnsexp.problems.jobshop.instance import MAX_MACHINES, MAX_OPERATIONS, JobShopInstance

STAGES = {"random": 1, "workflow": 2}
"""How many groups each kind splits the machines into. A job finishes one group before it enters the next."""

_MODULUS = 2**31 - 1


class _Stream:
    """Taillard's linear congruential generator."""

    def __init__(self, seed: int) -> None:
        self._state = seed

    def uniform(self, low: int, high: int) -> int:
        self._state = 16807 * self._state % _MODULUS
        return low + self._state * (high - low + 1) // _MODULUS

    def shuffled(self, machines: range) -> list[int]:
        order = list(machines)
        for position in range(len(order)):
            other = self.uniform(position, len(order) - 1)
            order[position], order[other] = order[other], order[position]
        return order


def from_seeds(jobs: int, machines: int, time_seed: int, machine_seed: int, stages: int = 1) -> JobShopInstance:
    """Durations are uniform from 1 to 99. With one stage, this is Taillard's generator."""
    times, routing = _Stream(time_seed), _Stream(machine_seed)
    groups = [range(machines * stage // stages, machines * (stage + 1) // stages) for stage in range(stages)]
    return JobShopInstance(
        tuple(
            tuple((machine, times.uniform(1, 99)) for group in groups for machine in routing.shuffled(group))
            for _ in range(jobs)
        )
    )


def generate(kind: str, size: str, seed: int) -> JobShopInstance:
    """The instance `KIND:SIZE@SEED`, such as `workflow:20x20@1`."""
    if kind not in STAGES:
        raise InputError(f"jobshop has no generator {kind}. {suggest(kind, STAGES)}")
    match = re.fullmatch(r"([1-9][0-9]{0,17})[xX]([1-9][0-9]{0,17})", size)
    if not match:
        raise InputError(f"{kind}:{size}: give the size as JOBSxMACHINES, each at least 1, such as {kind}:20x20.")
    jobs, machines = int(match[1]), int(match[2])
    if jobs * machines > MAX_OPERATIONS or machines > MAX_MACHINES:
        raise InputError(f"{kind}:{size}: the limits are {MAX_OPERATIONS:,} operations and {MAX_MACHINES:,} machines.")
    # Neighbouring seeds give a congruential generator related streams, so its seeds come from a hash.
    digest = hashlib.sha256(f"{kind}:{jobs}x{machines}@{seed}".encode()).digest()
    time_seed, machine_seed = (1 + int.from_bytes(half, "big") % (_MODULUS - 1) for half in (digest[:16], digest[16:]))
    return from_seeds(jobs, machines, time_seed, machine_seed, STAGES[kind])
