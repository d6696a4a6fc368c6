"""The best known values of the published instances in benchmarks.csv, which are recognised by their content."""

from lnsexp.problems.protocol import PublicSet
from lnsexp.problems.published import published, text_digest
from lnsexp.problems.smtwtp.instance import TardinessInstance

PUBLISHED_SIZES = (40, 50, 100)
OR_LIBRARY = tuple(
    PublicSet(
        f"wt{size}",
        f"wt{size}@1..125",
        f"https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files/wt{size}.txt",
        instances=125,
        recognised=125,
    )
    for size in PUBLISHED_SIZES
)


def best_known(instance: TardinessInstance) -> int | None:
    """The value of the benchmark with exactly these jobs, if there is one."""
    row = published("smtwtp").get(digest(instance))
    return int(row["best_known"]) if row else None


def digest(instance: TardinessInstance) -> str:
    """Of the durations, weights and due dates, written with single spaces."""
    text = " ".join(map(str, (*instance.durations, *instance.weights, *instance.due_dates)))
    return text_digest(text)
