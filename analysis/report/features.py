"""What the findings say of the instances' features."""

from lnsexp.analysis import words
from lnsexp.analysis.exhibits.by_feature import interactions
from lnsexp.analysis.report.finding import Finding
from lnsexp.analysis.sources.dataset import Dataset

_MOST_NAMED = 3


def dependences(data: Dataset) -> list[Finding]:
    """Which effects change with the kind of instance."""
    tests = interactions(data)
    if tests.empty:
        return []
    shown = tests[tests["p_adj"] < data.alpha]
    if shown.empty:
        names = list(tests["feature"].unique())
        rest = f" or {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        return [
            Finding(
                f"No effect is shown to depend on a feature of the instances ({', '.join(names[:_MOST_NAMED])}{rest})."
            )
        ]
    said = [
        f"of {test.factor} depends on {test.feature} ({words.p_is(test.p_adj)})"
        for test in shown[:_MOST_NAMED].itertuples()
    ]
    more = (
        [f"The same holds for {words.count(len(shown) - len(said), 'more pair')} of a factor and a feature."]
        if len(shown) > len(said)
        else []
    )
    detail = "What is best over all instances need not be best on each kind: see the section Features."
    return [Finding(f"The effect {', and that '.join(said)}.", " ".join([*more, detail]))]
