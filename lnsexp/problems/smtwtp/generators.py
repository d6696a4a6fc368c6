"""Random instances by the OR-Library's recipe (den Besten, Stützle and Dorigo, section 3.1).

The numbers come from a hash and all arithmetic is exact, so an instance depends on no library and no machine.
"""

import hashlib
import itertools
import math
import re
from fractions import Fraction

from lnsexp.errors import InputError, suggest
from lnsexp.problems.smtwtp.instance import MAX_JOBS, TardinessInstance

EXAMPLES = {"random": "100-tf0.6-rdd0.4", "suite": "100"}

_JOBS = r"([1-9][0-9]{0,17})"
_SHARE = r"(0(?:\.[0-9]{1,6})?|1(?:\.0{1,6})?)"
_LEVELS = [Fraction(fifths, 5) for fifths in range(1, 6)]
_CLASSES = [(tf, rdd) for rdd in _LEVELS for tf in _LEVELS for _ in range(5)]
"""The tardiness factor and the range of due dates of the 125 instances in an OR-Library file, in order."""


def generate(kind: str, arguments: str, seed: int) -> TardinessInstance:
    """The instance `random:JOBS-tfTF-rddRDD@SEED`, or `suite:JOBS@SEED`, whose seed also picks the class."""
    if kind not in EXAMPLES:
        raise InputError(f"smtwtp has no generator {kind}. {suggest(kind, EXAMPLES)}")
    match = re.fullmatch(_JOBS if kind == "suite" else f"{_JOBS}-tf{_SHARE}-rdd{_SHARE}", arguments)
    if not match:
        wanted = "the number of jobs" if kind == "suite" else "the number of jobs, then TF and RDD from 0 to 1"
        raise InputError(f"{kind}:{arguments}: give {wanted}, such as {kind}:{EXAMPLES[kind]}.")
    if int(match[1]) > MAX_JOBS:
        raise InputError(f"{kind}:{arguments}: the limit is {MAX_JOBS:,} jobs.")
    tf, rdd = _CLASSES[(seed - 1) % len(_CLASSES)] if kind == "suite" else (Fraction(match[2]), Fraction(match[3]))
    return _draw(int(match[1]), tf, rdd, seed)


def _draw(jobs: int, tf: Fraction, rdd: Fraction, seed: int) -> TardinessInstance:
    counter = itertools.count()

    def uniform(low: int, high: int) -> int:
        digest = hashlib.sha256(f"smtwtp {jobs} {tf} {rdd} {seed} {next(counter)}".encode()).digest()
        return low + int.from_bytes(digest, "big") % (high - low + 1)

    durations = tuple(uniform(1, 100) for _ in range(jobs))
    weights = tuple(uniform(1, 10) for _ in range(jobs))
    latest = math.floor((1 - tf + rdd / 2) * sum(durations))
    earliest = min(math.ceil((1 - tf - rdd / 2) * sum(durations)), latest)
    # As in the published files, a due date drawn below 0 becomes 0.
    return TardinessInstance(durations, weights, tuple(max(0, uniform(earliest, latest)) for _ in range(jobs)))
