"""The records that the sentences, tables and figures about importance are all made from."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from lnsexp.analysis.conclusions.conclude import QUESTIONS_OF_A_SAMPLE
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.sampling.dimensions import Dimension, dimensions_of
from lnsexp.analysis.sampling.scores import Scores, scores_of
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics import anytime, contrasts
from lnsexp.analysis.statistics.explained import HeldOut, Importance, Share, Term
from lnsexp.analysis.statistics.model import Floats, Ints
from lnsexp.analysis.statistics.multiplicity import correct, holm
from lnsexp.analysis.statistics.threads import one_thread
from lnsexp.design.fractions import Fraction, fraction_of

_FEWEST_CELLS = 8
_MOST_CELLS = 1024
_LEAST_SHARE = 0.01  # What a model misses of a large effect can pass for a smaller one than this.
_TESTS = {
    "seeds": "t-test of the contrast, against the seeds",
    "instances": "t-test of the contrast, against its change among instances",
    "contrasts": "Lenth's test of the contrast, against the smaller ones",
}


class Effect(NamedTuple):
    """A parameter, or an interaction of two."""

    term: Term
    name: str
    share: Share  # A parameter's includes its interactions, except in a fraction.
    alone: Share
    p_adj: float
    shown: bool
    aliases: Sequence[str]  # the interactions that it may really be


@dataclass(frozen=True)
class Explanation:
    dimensions: list[Dimension]
    scores: Scores
    values: Floats  # the scores of the cells that the model was fitted to
    held_out: HeldOut
    noise: float  # the share of the variance that is due to seeds, or NaN
    fraction: Fraction | None
    notes: list[str]
    # The rest is empty unless the model predicts.
    found: Importance | None = None
    parameters: Sequence[Effect] = ()  # the largest first
    interactions: Sequence[Effect] = ()
    test: str = ""

    def unscaled(self, standardised: Floats) -> Floats:
        return self.values.mean() + self.values.std() * standardised

    def curve(self, term: Term, *places: Floats) -> Floats:
        """Draw x place, or x place x place: the mean score, over the other parameters, where these are active."""
        assert self.found
        axes, weights = [self.dimensions[each].axis for each in term], self.found.coefficients
        features = [axis.at(own) for axis, own in zip(axes, places, strict=True)]
        active = np.all([axis.active for axis in axes], axis=0)
        means = [axis.features[active].mean(axis=0) for axis in axes]
        features = [own - mean for own, mean in zip(features, means, strict=True)]
        effect, *other = (weights[each,] @ own.T for each, own in zip(term, features, strict=True))
        if other:
            effect = effect[:, :, None] + other[0][:, None, :] + features[0] @ weights[term] @ features[1].T
        return self.values[active].mean() + self.values.std() * effect


def explain(data: Dataset) -> Explanation:
    if "explanation" not in data.memo:
        with one_thread():
            data.memo["explanation"] = _explain(data)
    return data.memo["explanation"]


def trusted(data: Dataset) -> Explanation:
    """Raises NoAnswer if the model cannot predict."""
    if not (found := explain(data)).found:
        raise NoAnswer(
            "The model is not shown to predict held-out cells, so no conclusion is drawn about any parameter."
        )
    return found


def fraction_among(dimensions: Sequence[Dimension]) -> Fraction | None:
    """The regular two-level fraction that the cells are, if they are one."""
    if not dimensions or not all(len(each.levels) == 2 and each.axis.active.all() for each in dimensions):
        return None
    fraction = fraction_of(np.transpose([each.axis.places for each in dimensions]).astype(int).tolist())
    return fraction if fraction.is_regular else None


def _explain(data: Dataset) -> Explanation:
    from lnsexp.analysis.statistics.held_out import held_out  # These take a second to import.
    from lnsexp.analysis.statistics.importance import importance
    from lnsexp.analysis.statistics.surface import Noise, first_guess

    scores = scores_of(data)
    runs = np.bincount(scores.cell)
    cells = np.sort(np.lexsort([np.random.default_rng(0).random(len(runs)), -runs])[:_MOST_CELLS])
    if len(cells) < _FEWEST_CELLS:
        raise NoAnswer(
            f"Estimating importance needs at least {_FEWEST_CELLS} cells with results, but these runs have "
            f"{len(cells)}."
        )
    dimensions, notes = dimensions_of(data, scores.first_rows[cells])
    notes, values = [*scores.notes, *notes], scores.of_cell[cells]
    if scores._replace(of_cell=values).is_flat:
        raise NoAnswer("All cells did equally well, so no parameter is seen to matter.")
    if not dimensions:
        raise NoAnswer(" ".join(["No parameter is left to explain the cells' differences.", *notes]))
    if len(cells) < len(runs):
        notes.append(
            f"The model is fitted to {len(cells):,} of the {len(runs):,} cells: those with the most runs, with ties "
            "broken at random."
        )

    axes, standard = [each.axis for each in dimensions], (values - values.mean()) / values.std()
    noise, relative = _noise(scores, cells), runs[cells].min() / runs[cells]
    start = first_guess(axes, Noise(relative, float(np.nan_to_num(noise)) / relative.mean()))
    fraction = fraction_among(dimensions)
    if data.design == "screening" and not fraction:
        notes.append(
            "The cells with results are not the fraction that was planned, so effects may be partly confounded."
        )
    tried = held_out(start, standard, data.alpha)
    known = (dimensions, scores, values, tried, noise, fraction, notes)
    if not tried.predicts:
        return Explanation(*known)
    if fraction:
        error = contrasts.replicated_error(scores.of_run / values.std(), scores.cell, scores.instance)
        error = error or contrasts.lenth_error(axes, standard)
        found, test = contrasts.contrasts(axes, fraction.alias_sets, standard, error, data.alpha), _TESTS[error.source]
    else:
        found, test = importance(start, standard, data.alpha), "kernel score test"
    return Explanation(*known, found, *_effects(found, [each.name for each in dimensions], fraction, data), test)


def _effects(
    found: Importance, names: list[str], fraction: Fraction | None, data: Dataset
) -> tuple[list[Effect], list[Effect]]:
    def spelled(term: Term) -> str:
        return ":".join(names[place] for place in term)

    def shown(p: float, share: Share) -> bool:
        return p < data.alpha and (fraction is not None or share.estimate >= _LEAST_SHARE)

    def tested(shares: dict[Term, Share], among: int) -> list[Effect]:
        p = np.array(
            [anytime.p_value(each.p, len(data.stored)) if data.anytime else each.p for each in shares.values()]
        )
        adjusted = np.minimum(QUESTIONS_OF_A_SAMPLE * correct([holm(p, among)], data.alpha)[0].p, 1)
        effects = []
        for (term, share), own in zip(shares.items(), adjusted.tolist(), strict=True):
            aliases = list(map(spelled, _aliases(term, found, fraction))) if fraction else []
            alone = share if len(term) > 1 else found.alone[term[0]]
            effects.append(Effect(term, spelled(term), share, alone, own, shown(own, share), aliases))
        return sorted(effects, key=lambda each: -each.share.estimate)

    mains: dict[Term, Share] = {(place,): share for place, share in enumerate(found.total)}
    parameters, pairs = tested(mains, len(mains)), tested(found.pairs, found.pair_count)
    for position, each in enumerate([] if fraction else parameters):  # What interacts has an effect.
        p = min(other.p_adj for other in (each, *pairs) if each.term[0] in other.term)
        parameters[position] = each._replace(p_adj=p, shown=shown(p, each.share))
    return parameters, pairs


def _aliases(term: Term, found: Importance, fraction: Fraction) -> list[Term]:
    """Those of two parameters, and for a main effect also any of three whose own effects are all larger."""
    others = [each for terms in fraction.alias_sets if term in terms for each in terms if each != term]
    if len(term) > 1:
        return others
    larger = [place for place, share in enumerate(found.alone) if share.estimate > found.alone[term[0]].estimate]
    larger = [place for place in larger if found.alone[place].lower > 0]
    return [
        *others,
        *(each for each in itertools.combinations(larger, 3) if fraction.column(each) == fraction.column(term)),
    ]


def _noise(scores: Scores, cells: Ints) -> float:
    units = pd.Series(scores.of_run).groupby([scores.cell, scores.instance]).agg(["var", "count"]).loc[cells]
    if units["count"].min() < 2:
        return np.nan
    errors = (units["var"] / units["count"]).groupby(level=0)
    return min(float((errors.mean() / errors.size()).mean() / scores.of_cell[cells].var(ddof=1)), 1)


def subject(found: Explanation) -> str:
    """What is modelled, such as `mean relative error`."""
    if not (scale := found.scores.scale):
        return "mean rank"
    return f"{'mean log' if scale.ratio else 'mean'} {scale.response.quantity}".replace("mean share", "share")
