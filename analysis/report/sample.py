"""What a sample shows, in sentences."""

import numpy as np

from lnsexp.analysis import words
from lnsexp.analysis.conclusions import wording
from lnsexp.analysis.conclusions.conclude import conclude
from lnsexp.analysis.conclusions.reservations import general_reservations
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.report import best
from lnsexp.analysis.report.finding import Finding
from lnsexp.analysis.sampling.explanation import Effect, Explanation, explain, subject
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.design.screening import confounding

_MOSTLY = 0.5


def results(data: Dataset) -> list[Finding]:
    return [_best_cell(data), *_solved(data), *about_parameters(data)]


def about_parameters(data: Dataset) -> list[Finding]:
    try:
        found = explain(data)
    except NoAnswer as reason:
        return [Finding(str(reason))]
    said = [_model(found, data)]
    if found.fraction and not found.fraction.is_complete:
        cells = f"{found.fraction.cells:,} of the {2 ** len(found.dimensions):,} combinations of two levels"
        said.append(
            Finding(
                f"The design covers {cells}. {confounding(found.fraction)}",
                "The table of confounding lists any confounded effects.",
            )
        )
    if not found.found:
        return said
    said += [_parameter(each, found) for each in found.parameters if each.shown]
    if rest := [each for each in found.parameters if not each.shown]:
        said.append(_not_shown(rest, found))
    said += [_interaction(each, found) for each in found.interactions if each.shown]
    if found.interactions and not any(each.shown for each in found.interactions):
        first = found.interactions[0]
        name = f"that of {words.listing([first.name, *first.aliases], 4)}" if first.aliases else first.name
        said.append(
            Finding(
                "No interaction was detected.",
                f"The largest estimate is {name}, with {_amount(first)} of the variance.",
            )
        )
    return said


def _best_cell(data: Dataset) -> Finding:
    found = conclude(data)
    finding, others = best.best_cell(found), len(found.cells.contest.order) - 1
    if not found.best:
        return finding
    beaten = sum(each.better.arm is found.leader for each in found.cells.orders)
    detail = f"It is significantly better than {beaten:,} of {words.count(others, 'other cell')}."
    detail = detail if beaten else "No other cell is shown to be worse."
    remarks = general_reservations(found.rivals, found.cells.contest)
    caution = (
        "It was selected for its good result, so new runs of it will tend to do worse. An untried setting may be "
        "better."
    )
    return Finding(finding.lead, detail, remarks=(*remarks, caution))


def _solved(data: Dataset) -> list[Finding]:
    if not data.response.effort or data.solved is None or not data.solved.any():
        return []
    return [Finding(f"Runs that solved their instance: {data.solved.sum():,} of {len(data.solved):,}.")]


def _model(found: Explanation, data: Dataset) -> Finding:
    tried, cells = found.held_out, f"{len(found.values):,} cells"
    score = (
        f"R² = {tried.r_squared:.2f}, {words.confidence(data.alpha)} interval {tried.lower:.2f} to {tried.upper:.2f}"
    )
    noise = (
        ""
        if np.isnan(found.noise)
        else f"Seeds account for about {words.share(found.noise)} of the variance among the cells."
    )
    if found.found:
        lead = f"A model of the {subject(found)}, fitted to {cells}, predicts held-out cells ({score})."
        about = "The shares below are of the variance among these cells"
        about += f"{', on these instances' if data.instance else ''}, and so depend on the parameters' ranges."
        return Finding(lead, f"{about} {noise}".strip(), remarks=tuple(found.notes))
    more = "More seeds" if found.noise > _MOSTLY else "More cells" if noise else "More cells, or more runs of each,"
    return Finding(
        f"No conclusion is drawn about any parameter: a model of the {subject(found)}, fitted to {cells}, is not shown "
        f"to predict held-out cells ({score}).",
        "That does not mean that no parameter matters.",
        remarks=(*filter(None, [noise]), f"{more} may reveal an effect.", *found.notes),
    )


def _parameter(effect: Effect, found: Explanation) -> Finding:
    dimension = found.dimensions[effect.term[0]]
    curve = found.curve(effect.term, dimension.places).mean(axis=0)
    low, high = (
        f"{found.scores.show(curve[end])} at {dimension.spell(dimension.places[end])}"
        for end in (curve.argmin(), curve.argmax())
    )
    label = wording.mean_label(found.scores.scale) if found.scores.scale else "mean rank"
    where = f"Where {dimension.condition or 'it is active'}, the" if not dimension.axis.active.all() else "The"
    lead = (
        f"The parameter {effect.name} accounts for {words.share(effect.share.estimate)} of the variance "
        f"({_test(effect)})."
    )
    if found.fraction:
        aliases = f"That may instead be the interaction {' or '.join(effect.aliases)}, with which it is confounded."
        return Finding(f"{lead} The {label} is {low}, against {high}.", remarks=(aliases,) if effect.aliases else ())
    alone = f"Without its interactions, its share is {_amount(effect._replace(share=effect.alone))}."
    if not effect.alone.lower:
        return Finding(f"{lead} It may act only through interactions.", alone)
    return Finding(f"{lead} {where} fitted {label} ranges from {low} to {high}.", alone if found.interactions else "")


def _not_shown(rest: list[Effect], found: Explanation) -> Finding:
    widest = max(rest, key=lambda each: each.share.upper)
    limit = f"{words.share(max(widest.share.upper, 0.01))} of the variance"
    return Finding(
        f"No effect was detected for {words.listing([each.name for each in rest], 12)}.",
        "The design compares only two levels, and so cannot see a peak or a dip between them."
        if found.fraction
        else "",
        remarks=(
            f"The largest share that cannot be ruled out is {limit}, for {widest.name}."
            if rest[1:]
            else f"A share of up to {limit} cannot be ruled out.",
        ),
    )


def _interaction(effect: Effect, found: Explanation) -> Finding:
    first, second = (found.dimensions[place].name for place in effect.term)
    amount = f"{words.share(effect.share.estimate)} of the variance ({_test(effect)})"
    if not effect.aliases:
        return Finding(f"The effect of {first} depends on {second}. That interaction accounts for {amount}.")
    return Finding(
        f"An interaction accounts for {amount}, but this design cannot tell which: "
        f"{words.listing([effect.name, *effect.aliases], 8)} are confounded.",
        f"Of these, {effect.name} is the one whose parameters have the largest main effects.",
    )


def _amount(effect: Effect) -> str:
    return f"{words.share(effect.share.estimate)} ({_interval(effect)})"


def _test(effect: Effect) -> str:
    return f"{_interval(effect)}, {wording.adjusted(effect.p_adj)}"


def _interval(effect: Effect) -> str:
    return f"interval {words.share(effect.share.lower)} to {words.share(effect.share.upper)}"
