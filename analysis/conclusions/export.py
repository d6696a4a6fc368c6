"""The conclusions as plain data, for conclusions.json."""

import math
from typing import Any

from lnsexp.analysis.conclusions.comparison import Comparison, Side
from lnsexp.analysis.conclusions.conclude import Effect, Interaction, conclude
from lnsexp.analysis.conclusions.reservations import reservations
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Scope
from lnsexp.analysis.sources.dataset import Dataset


def as_data(data: Dataset) -> dict[str, Any]:
    found: dict[str, Any] = {"best": None, "orders": [], "best_is_significant": False, "contenders": []}
    found |= {"undecided": [], "interactions": [], "section": data.label, "response": data.response.name}
    found |= {"higher_is_better": data.response.higher_is_better, "alpha": data.alpha}
    try:
        conclusions = conclude(data)
    except NoAnswer:
        return found
    cells = conclusions.cells
    for effect in conclusions.questions:
        for each in effect.comparisons:
            found["orders" if each.scope else "undecided"].append(_comparison(each, effect))
    beaten = {each.worse.arm for each in cells.orders if each.better.arm is conclusions.leader}
    contenders = [arm for position in cells.contest.order if (arm := cells.contest.arms[position]) not in beaten]
    return found | {
        "best": dict(conclusions.best.levels) if conclusions.best else None,
        "best_is_significant": bool(conclusions.best) and len(contenders) == 1,
        "contenders": [dict(arm.levels) for arm in contenders],
        "interactions": [_interaction(each) for each in conclusions.interactions if each.these.holds],
    }


def _comparison(found: Comparison, effect: Effect) -> dict[str, Any]:
    """Only an order has a `better` and a `worse`."""
    sides = (found.better, found.worse)
    levels = [{**effect.context, **side.arm.levels} for side in sides]
    head = {"better": levels[0], "worse": levels[1], "scope": found.scope} if found.scope else {"between": levels}
    return head | {
        "measure": found.measure,
        "estimate": json_number(found.interval()[0]),
        "these": _test(found, "these"),
        "new": _test(found, "new"),
        "instances": found.tested_instances if effect.contest.paired else None,
        **found.tally._asdict(),
        "sides": [_side(side) for side in sides],
        "caveats": reservations([found], effect.contest),
    }


def _test(found: Comparison, scope: Scope) -> dict[str, Any] | None:
    p = getattr(found, scope).p
    if math.isnan(p) or (scope == "new" and not found.these.holds):
        return None
    limits = [json_number(each) for each in found.interval(scope)[1:]]
    evidence = getattr(found.lead, scope)
    widened = bool(evidence.below or evidence.above)
    return {"test": evidence.method, "p_adj": p, "interval": limits, "allows_for_heavy_tail": widened}


def _side(side: Side) -> dict[str, Any]:
    return {"mean": json_number(side.mean), "runs": side.runs, "failed": side.failed}


def _interaction(found: Interaction) -> dict[str, Any]:
    return {
        "factors": list(found.factors),
        "within": found.part,
        "scope": "new" if found.new.holds else "these",
        "size": found.test.size,
        "test": found.test.method,
        "p_adj": found.these.p,
        "instances": len(found.test.blocks),
    }


def json_number(value: float) -> float | None:
    """JSON has no NaN and no infinity."""
    return value if math.isfinite(value) else None
