"""What an engine cannot take, so that planning can refuse it. Importing this module loads no solver."""

import collections
import contextlib
import math
from collections.abc import Callable
from typing import Any

import psutil

from lnsexp.errors import InputError
from lnsexp.problems.jobshop.instance import MAX_HORIZON, JobShopInstance
from lnsexp.problems.protocol import Problem

ASSUMED_MEMORY = 16 * 2**30
"""A run may go to a larger machine than the one that plans it, which is taken to have at least this much."""

_LANES = 32
_NODE_COPIES = 5  # the node and two snapshots at the least, with room to spare
_CHOICE_BYTES = 20


def engine_checks(name: str, problem: Problem[Any], *, impacts: bool = False) -> list[Callable[[Any, Any], None]]:
    """The `instance_checks` of an algorithm that uses this engine, and perhaps the engine's dynamic impacts."""
    if name == "native":
        return [_check_native] if problem.name == "jobshop" else []
    if problem.name in ("carseq", "rostering"):  # Their models are slow to build, and always fit.
        return []
    if impacts:
        return [_check_impacts]
    return [] if problem.name in ("jobshop", "smtwtp") else [_check_weights]


def check_job_shop(instance: JobShopInstance) -> None:
    """Refuses an instance that the native engine cannot hold."""
    if instance.horizon > MAX_HORIZON:
        raise InputError(
            f"The durations add up to {instance.horizon:,}, and the native engine takes at most {MAX_HORIZON:,}. "
            "Use a coarser unit of time, or algorithm=cpsat."
        )
    needed = job_shop_bytes(instance)
    if needed > ASSUMED_MEMORY and needed > (memory := max(ASSUMED_MEMORY, psutil.virtual_memory().total)):
        raise InputError(
            f"The native engine would need {needed / 2**30:,.0f} GiB of memory, and the limit here is "
            f"{memory / 2**30:,.0f} GiB. Its memory grows with the square of the operations on the machine that "
            "has most. Use algorithm=hybrid or dispatch."
        )


def job_shop_bytes(instance: JobShopInstance) -> int:
    """Of the native engine's arrays that grow with the square of a machine's operations."""
    sizes = collections.Counter(machine for route in instance.jobs for machine, _ in route).values()
    blocks = math.ceil(max(sizes) / _LANES)
    node = 4 * (5 + 2 * blocks) * len(sizes) * blocks * _LANES
    return _NODE_COPIES * node + _CHOICE_BYTES * sum(size * (size - 1) // 2 for size in sizes)


def _check_native(problem: Problem[Any], instance: JobShopInstance) -> None:
    check_job_shop(instance)


def _check_weights(problem: Problem[Any], instance: Any) -> None:
    _check_model(problem, instance, impacts=False)


def _check_impacts(problem: Problem[Any], instance: Any) -> None:
    _check_model(problem, instance, impacts=True)


def _check_model(problem: Problem[Any], instance: Any, *, impacts: bool) -> None:
    from lnsexp.engines.cpsat import check_model

    model = None
    with contextlib.suppress(Exception):  # A fault in the user's own code is the run's to report, with its traceback.
        model = problem.model(instance)
    if model is not None:
        check_model(model, impacts=impacts)
