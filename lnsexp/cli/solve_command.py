"""`lnsexp solve`: one run in this process, with a picture of the solution."""

import json
import re
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from lnsexp.app.hydra_app import application
from lnsexp.app.planning import plan_levels
from lnsexp.cli.study import SOME_FAILED
from lnsexp.design.grid import Levels
from lnsexp.design.overrides import parse_overrides
from lnsexp.design.plan import Plan
from lnsexp.design.sweep import load_sweep
from lnsexp.errors import InputError
from lnsexp.execution.runner import Runner
from lnsexp.parameters import spell
from lnsexp.study.records import FAILURES, RunRecord

_USAGE = """usage: lnsexp solve INSTANCE [OVERRIDE...]

Makes one run in this process, then writes its solution as JSON and as a picture, to outputs/solve or out=DIR.
It takes the overrides of `lnsexp run`, each with one value. The algorithm is that of the sweep, if one
is named, and otherwise by default the strongest that lnsexp has for the problem. Unless a sweep chooses or
configures the algorithm, `ans` has algorithm.escape=lagrangian by default.

  lnsexp solve ta21 budget.seconds=5"""

_STRONGEST = {"carseq": "fragment_lns", "jobshop": "hybrid", "rostering": "ans", "smtwtp": "ils"}
_STRONGEST_SETTINGS: dict[str, Levels] = {"ans": {"algorithm.escape": ["lagrangian"]}}


def main(arguments: Sequence[str]) -> int:
    with application("solve", arguments) as app:
        if app.flags.help:
            print(_USAGE)
            return 0
        given, loader = app.flags.overrides, app.hydra.config_loader
        if not given or re.match(r"[\w./+]+=", given[0]):
            raise InputError("Name an instance first, as in `lnsexp solve ta21 budget.seconds=5`.")
        defaults: Levels = {"instances": [given[0]], "seeds": [1], "out": ["outputs/solve"]}
        overrides = defaults | parse_overrides(given[1:], loader)
        plan = plan_levels(loader, app.config_name, _strongest(overrides) | overrides, given[1:], storing=False)
    run, *others = plan.runs()
    if others:
        raise InputError(
            f"This makes {len(others) + 1:,} runs, and `solve` makes one. Pick one instance (FILE@1 from a file of "
            "several) and one value for each key, or use `lnsexp run`."
        )
    record = Runner(plan.cells, plan.instances, environment="").run(run)
    if record.status in FAILURES:
        print(f"{record.status}: {record.error}", file=sys.stderr)
        return SOME_FAILED
    print(_summary(plan, record), flush=True)
    if record.solution is not None:
        print("Wrote", " and ".join(map(str, _save(plan, record, record.solution))))
    return 0


def _strongest(overrides: Levels) -> Levels:
    """The default algorithm and its settings, unless a sweep names an algorithm or has settings for one."""
    name, scale = (overrides.get(key, [None])[0] for key in ("sweep", "scale"))
    grids = load_sweep(None if name is None else str(name), scale).grids
    swept = {key: levels for grid in grids for key, levels in grid.levels.items()}
    if any(re.match(r"algorithm\b", key) for key in swept):
        return {}
    strongest = _STRONGEST.get(str((swept | overrides).get("problem", ["jobshop"])[0]), "cpsat")
    chosen = str(overrides.get("algorithm", [strongest])[0])
    return {"algorithm": [strongest]} | _STRONGEST_SETTINGS.get(chosen, {})


def _summary(plan: Plan, record: RunRecord) -> str:
    instance = plan.instances[record.instance].record
    result = (
        ("feasible" if record.status == "ok" else "no solution")
        if record.objective is None
        else f"objective {spell(record.objective)}"
    )
    result += f" ({record.error})" if record.error else ""
    result += ", proved optimal" * record.proved_optimal
    if instance.best_known is not None:
        result += f" (best known: {spell(instance.best_known)})"
    return (
        f"{instance.name}: {result} by {plan.cells[record.cell].shown['algorithm']} in {record.cpu_seconds:.2f} CPU s."
    )


def _save(plan: Plan, record: RunRecord, solution: str) -> list[Path]:
    from lnsexp.analysis.exhibits.fonts import add_fallback_fonts

    instance = plan.instances[record.instance]
    stem = plan.folder() / re.sub(r"[^\w@.-]+", "-", instance.record.name)
    paths = [Path(f"{stem}.solution.json")]
    try:
        plan.folder().mkdir(parents=True, exist_ok=True)
        paths[0].write_text(f"{solution}\n")
        if figure := plan.cells[record.cell].problem.draw(instance.data, json.loads(solution)):
            paths.append(Path(f"{stem}.png"))
            add_fallback_fonts(figure)
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing from")  # add_fallback_fonts has said so.
                figure.savefig(paths[-1], dpi=150)
    except OSError as error:
        raise InputError(f"{error.filename or plan.folder()}: {error.strerror}.") from None
    return paths
