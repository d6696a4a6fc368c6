"""What came of a tuning: its sentences, best.json and best.yaml."""

import json
import os
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from lnsexp.analysis.report import tuning as findings
from lnsexp.analysis.sources.study_source import open_study
from lnsexp.analysis.spec import Options
from lnsexp.analysis.tuning.export import conclusions
from lnsexp.analysis.tuning.outcome import outcome_of
from lnsexp.design.grid import dotted
from lnsexp.design.plan import Plan
from lnsexp.design.space import Setting
from lnsexp.system.files import replacing

_KEPT = (
    *("problem", "algorithm", "budget", "instances", "seeds"),
    *("limits", "tolerance", "best_known", "features", "data_dir"),
)
"""The sections of the config that best.yaml takes over."""


class Tuned(NamedTuple):
    best: dict[str, Any]  # as in best.json
    gain: float | None  # only if it is confirmed
    lines: list[str]


def conclude(plan: Plan) -> Tuned:
    """Reads the study of a tuning that has ended, and writes the two files."""
    assert plan.space is not None
    data = open_study(plan.folder(), Options()).groups[0].data
    outcome = outcome_of(data)
    setting = outcome.record.values[outcome.best or ""]
    best = {plan.space[name].label: value for name, value in setting.items()}
    sweep = yaml.safe_dump(_as_sweep(plan, setting, data.response.name), sort_keys=False, allow_unicode=True)
    for name, text in {"best.json": json.dumps(best, indent=1, ensure_ascii=False) + "\n", "best.yaml": sweep}.items():
        with replacing(plan.folder() / name) as draft:
            draft.write_text(text, "utf-8")
    lines = [finding.brief for finding in findings.results(data)]
    if outcome.verdict != "gain":
        kept = "the default" if outcome.best == outcome.record.default else "the winner, as the best guess"
        lines.append(f"best.json has {kept}.")
    return Tuned(best, conclusions(data)["tuning"]["gain"], lines)


def _as_sweep(plan: Plan, setting: Setting, response: str) -> dict[str, Any]:
    assert plan.template is not None
    point = plan.template.point(setting)
    given = point.choices | point.values
    sweep = {key: value for key, value in given.items() if dotted(key).partition(".")[0] in _KEPT}
    if plan.sweep.home and plan.sweep.home.parent.resolve() != Path.cwd():
        sweep["beside"] = os.path.relpath(plan.sweep.home.parent.resolve(), plan.folder().resolve())
    analysis = {key: value for key, value in plan.sweep.analysis.items() if key in ("higher_is_better", "unsolved")}
    return {"description": "The best setting of a tuning.", **sweep, "analysis": {"response": response, **analysis}}
