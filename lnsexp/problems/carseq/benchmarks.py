"""What is known of the published instances in benchmarks.csv, which are recognised by their content."""

import itertools

from lnsexp.problems.carseq.instance import CarInstance
from lnsexp.problems.protocol import PublicSet
from lnsexp.problems.published import published, text_digest

_CSPLIB = "https://www.csplib.org/Problems/prob001/data"
PUBLIC_SETS = (
    PublicSet(
        "cars100to200", "data.txt@4/72, data.txt@60-01 and the like", f"{_CSPLIB}/data.txt", instances=79, recognised=74
    ),
    PublicSet(
        "cars200to400",
        "pb_200_01..pb_200_10, and likewise for 300 and 400 cars",
        f"{_CSPLIB}/ProblemDataSet200to400.zip",
        members=tuple(f"pb_{cars}_{number:02}.txt" for cars in (200, 300, 400) for number in range(1, 11)),
        folder="ProblemDataSet200to400",
    ),
)


def best_known(instance: CarInstance) -> int | None:
    """All the slots, if the instance is known to be satisfiable. Nobody has published how many the others can fill."""
    return instance.cars if satisfiable(instance) else None


def satisfiable(instance: CarInstance) -> bool | None:
    """None if the instance is not a published one."""
    row = published("carseq").get(digest(instance))
    return row["satisfiable"] == "yes" if row else None


def digest(instance: CarInstance) -> str:
    """Of the counts of options and classes, the ratios, the demands and the flags."""
    sizes = len(instance.ratios), len(instance.demands)
    numbers = itertools.chain(sizes, *instance.ratios, instance.demands, *instance.options)
    return text_digest(" ".join(map(str, numbers)))
