"""What a tuning shows, as plain data for conclusions.json."""

from typing import Any

from lnsexp.analysis.conclusions.export import json_number
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.tuning.outcome import Contrast, Outcome, outcome_of
from lnsexp.parameters import spell


def conclusions(data: Dataset) -> dict[str, Any]:
    outcome = outcome_of(data)
    record, whole, verdict = outcome.record, outcome.whole, outcome.verdict

    def levels(cell: str | None) -> dict[str, str] | None:
        values = record.values.get(cell or "")
        return values and {outcome.column(name): spell(value) for name, value in values.items()}

    orders = []
    if verdict in ("gain", "worse"):
        better, worse = (record.winner, record.default)[:: 1 if verdict == "gain" else -1]
        orders.append(
            {"better": levels(better), "worse": levels(worse), "scope": "new" if outcome.holds_for_new else "these"}
        )
    stated = whole if whole and verdict == "gain" and not any(whole.lacking) else None
    return {
        "best": levels(record.winner) if verdict == "gain" else None,
        "orders": orders,
        "response": data.response.name,
        "alpha": data.alpha,
        "tuning": {
            "verdict": verdict,
            "gain": json_number(stated.these.estimate) if stated else None,
            "winner": levels(record.winner),
            "default": levels(record.default),
            "held_out": "instances" if record.held_out else "seeds" if record.testing else None,
            "confirmation": whole and _as_data(whole, outcome),
            "ablation": [_as_data(step, outcome) for step in outcome.steps],
        },
    }


def _as_data(contrast: Contrast, outcome: Outcome) -> dict[str, Any]:
    gain = contrast.these
    return {
        "changes": {outcome.column(name): spell(value) for name, value in contrast.changes.items()},
        "estimate": json_number(gain.estimate),
        "interval": [json_number(gain.lower), json_number(gain.upper)],
        "test": gain.method,
        "p_adj": json_number(contrast.p),
        "instances": contrast.instances,
        "runs": contrast.runs,
        "without_result": list(contrast.lacking),
    }
