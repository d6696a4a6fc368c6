"""A claim needs evidence either way. Where the runs give none, the verdict is inconclusive."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from lnsexp.analysis import words
from lnsexp.analysis.conclusions.comparison import MOST_MISSING
from lnsexp.analysis.conclusions.needs import Need
from lnsexp.analysis.conclusions.scale import scale_of
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.model import Mask

Verdict = Literal["reproduced", "contradicted", "inconclusive"]


class Judgement(NamedTuple):
    verdict: Verdict
    ours: str
    evidence: str
    need: Need = Need()  # what would decide it, if it is inconclusive


def combine(verdicts: Iterable[Verdict]) -> Verdict:
    """One contradicted part contradicts the whole, and the whole is reproduced only if every part is."""
    found = set(verdicts)
    return "contradicted" if "contradicted" in found else "reproduced" if found == {"reproduced"} else "inconclusive"


def within(lower: float, upper: float, least: float, most: float) -> Verdict:
    """Where an interval lies against limits. With no interval (NaN), it is inconclusive."""
    if least <= lower and upper <= most:
        return "reproduced"
    return "contradicted" if upper < least or lower > most else "inconclusive"


def lead(rivals: Mapping[str, Verdict], alpha: float) -> tuple[Verdict, str]:
    """Whether something is ahead of all its rivals, from whether it is ahead of each, and the evidence."""
    ahead = sum(verdict == "reproduced" for verdict in rivals.values())
    said = [
        f"It is significantly better than {ahead or 'none'} of {words.count(len(rivals), 'rival')}, at the level "
        f"{alpha:g}."
    ]
    for label, wanted in (
        ("It is significantly worse than", "contradicted"),
        ("It is undecided against", "inconclusive"),
    ):
        names = [name for name, verdict in rivals.items() if verdict == wanted]
        said += [f"{label} {words.listing(names, most=5)}."] if names else []
    return combine(rivals.values()), " ".join(said)


def discounted(judgement: Judgement, data: Dataset, rows: Mask | slice = slice(None)) -> Judgement:
    """Runs with no result are seldom a random few, so a mean without many of them decides nothing."""
    scale = scale_of(data)
    lacking, cells = np.isnan(scale.losses)[rows], data.cell_codes[rows]
    if not lacking.any():
        return judgement
    evidence = f"{judgement.evidence} {'Unsolved runs' if scale.solving else 'Runs with no result'}: {lacking.sum():,}."
    if (np.bincount(cells, lacking) <= MOST_MISSING * np.bincount(cells)).all():
        return judgement._replace(evidence=evidence)
    evidence += f" That is over {MOST_MISSING:.0%} of some cell's runs, which is too many to judge by the others."
    # A few early failures may be bad luck, which more seeds would put right.
    lasting = (special.bdtrc(np.bincount(cells, lacking) - 1, np.bincount(cells), MOST_MISSING) < data.alpha).any()
    return Judgement(
        "inconclusive",
        judgement.ours,
        evidence,
        Need(obstacle="too many runs are unsolved or have no result" * bool(lasting)),
    )
