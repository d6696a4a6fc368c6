"""Whether the effect of each factor depends on each feature of the instances."""

from collections.abc import Iterator
from dataclasses import dataclass

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.by_feature import feature_named, interactions, log_shift, usable
from lnsexp.analysis.exhibits.table import Table
from lnsexp.analysis.items import Shown, TableKind
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.features import levelled
from lnsexp.parameters import parameter

_LONG_TABLE = 12


@dataclass(frozen=True)
class FeatureTests(TableKind):
    feature: str | None = parameter(None, "Only this one.")

    section = "features"

    @classmethod
    def standard(cls, data: Dataset) -> Iterator[Shown]:
        if data.factors and usable(data):
            yield Shown(10, cls(), folded=len(interactions(data)) > _LONG_TABLE)

    def make(self, data: Dataset) -> Table:
        features = [feature_named(data, self.feature)] if self.feature or not data.features else []
        frame = interactions(data, features, self.factors)
        if frame.empty:
            raise NoAnswer(
                "No feature can be tested. A test needs a factor, and two levels of the feature that each have two "
                "instances with results at all of the factor's levels."
            )
        scale = "differences" if log_shift(data) is None else "ratios"
        notes = [
            f"A small p-value means that the {scale} between the factor's levels change with the feature, on new "
            "instances of these kinds too. Each instance is one observation. It is used if it has results at every "
            "level of the factor, and its group has at least two such instances. The p-values are adjusted by Holm's "
            "method over this table.",
            *(
                ["An instance is left out if all of its runs have a penalty in place of a measured value."]
                if data.censored.any()
                else []
            ),
            *(note for name in frame["feature"].unique()[:_LONG_TABLE] for note in levelled(data, name).notes),
        ]
        return Table(
            f"Interactions of features with factors, in {data.response.label}",
            frame.assign(depends=["yes" if p < data.alpha else "not shown" for p in frame["p_adj"]]),
            [*data.notes, *notes],
            dict.fromkeys(["p", "p_adj"], words.p_value),
            {"p": "p-value", "p_adj": "adjusted p-value", "depends": "effect depends on it"},
        )
