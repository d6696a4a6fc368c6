"""The results that two papers print by instance, judged by the claims of their sweeps."""

import re

import numpy as np
import pandas as pd
import pytest

from lnsexp.analysis import Analysis
from lnsexp.analysis.claims.verdict import combine, within
from lnsexp.analysis.papers.replay import Totals
from lnsexp.analysis.papers.strategies import measured
from lnsexp.design.sweep import load_sweep


def printed(sweep, name):
    (header, *rows), *_ = (table["published"] for table in sweep.analysis["tables"] if table["name"] == name)
    return pd.DataFrame(rows, columns=header)


@pytest.fixture(scope="module")
def fragments():
    """Each claim's outcome on Table 2 or 3. Table 4 has no instances."""
    sweep, tables = load_sweep("adaptive_fragments/one_step", "paper"), {}
    heuristics = {name: where["heuristic"] for name, where in sweep.analysis["tables"][0]["groups"].items()}
    for series, name in ((None, "table-2"), ("mean_improvement", "table-3")):
        frame = printed(sweep, name)[:-1].rename(columns=heuristics).melt("instance", var_name="heuristic")
        tables[series] = Analysis(frame, response="value", factors=["heuristic"], maximize=True)
    return {
        claim["title"]: tables[claim.get("series")].claim(**{key: claim[key] for key in claim if key != "series"})
        for claim in sweep.claims
        if claim.get("series") in tables
    }


def test_the_table_of_improvements_adds_up():
    table = printed(load_sweep("adaptive_fragments/one_step", "paper"), "table-2").set_index("instance")
    assert table[:-1].sum().equals(table.loc["sum"])


def test_the_paper_on_fragments_leaves_six_of_its_claims_undecided(fragments):
    failing = {title: each.verdict for title, each in fragments.items() if each.verdict != "reproduced"}
    undecided = [
        "MDIP improves significantly more often than all the others",
        "MDIP has the largest average improvement",
        "Var improves more often than random",
        "MDI is ahead of AI",
        "Proximity harms AI",
        "AIV gains less than 15% on random, the least that the paper counts as better",  # by the rule on heavy tails
    ]
    assert (len(fragments), failing) == (13, dict.fromkeys(undecided, "inconclusive"))
    assert all(re.search(r"undecided against mean_impact[. ]", fragments[title].evidence) for title in undecided[:2])


def progress(measure, at_least=None, at_most=None):
    """Table 1 has totals and no runs, so its values are taken as exact."""
    table, verdicts = printed(load_sweep("progress_control/strategies", "paper"), "table-1"), []
    for _, pair in table.groupby("instance"):
        counts, successes = pair[list(Totals._fields[:4])].to_numpy().T, pair["good_continued"].to_numpy()
        totals = Totals(*counts, *(successes * pair[["time", "decrease"]].to_numpy().T))
        value = measured(measure, totals)[1]
        verdicts.append(within(value, value, at_least or 0, at_most or np.inf))
    return combine(verdicts)


def test_the_paper_on_progress_control_supports_the_claims_that_its_table_covers():
    claims = load_sweep("progress_control/strategies", "paper").claims
    covered = [each for each in claims if each["measure"] not in ("improving", "over_fixed")][:6]
    assert {progress(each["measure"], each["at_least"], each.get("at_most")) for each in covered} == {"reproduced"}
    assert len({each["measure"] for each in covered}) == 5
    assert progress("tries", 3, 10) == "contradicted"  # which is what its text says
