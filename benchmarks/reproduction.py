"""Writes docs/reproduction.md from finished studies of the papers' sweeps, each with its report.

python benchmarks/reproduction.py STUDY... > docs/reproduction.md
"""

import csv
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path

from lnsexp.cli.hydra_app import application
from lnsexp.cli.study import plan_study
from lnsexp.execution.progress import duration
from lnsexp.study.folder import read_study
from lnsexp.study.sweep import SCALES

INTRODUCTION = """# Reproducing the papers

`benchmarks/reproduction.py` wrote this page from one study of each sweep, on the machine that
[performance.md](performance.md) names. The verdicts are as they came out, by [fixed rules](statistics.md#verdicts), and
speak only of the scale that was run. A quick study has a tiny share of a paper's time and instances, so it often cannot
decide, and an effect that needs long runs may even be reversed in it. Each study's report has the evidence in full.

A cost is the sum of the time budgets, so it is an upper bound. Sweeps that read published files need `data_dir` or
`LNSEXP_DATA`."""

_NOT_OF_THE_DESIGN = ("out=", "workers=", "report=", "data_dir=")


def cost(sweep: str, scale: str) -> str:
    with application("plan", [f"sweep={sweep}", f"scale={scale}"]) as app:
        plan = plan_study(app.hydra.config_loader, app.config_name, app.flags.overrides)
    budgets = [plan.cells[run.cell].budget.seconds for run in plan.runs()]
    return f"{scale} {len(budgets):,} runs" + (f" in {duration(sum(budgets))}" if all(budgets) else " on a work budget")


def section(folder: Path) -> Iterator[str]:
    sweep = read_study(folder).sweeps[-1]
    command = shlex.join(word for word in shlex.split(sweep.command) if not word.startswith(_NOT_OF_THE_DESIGN))
    items = [*sweep.analysis.get("tables", []), *sweep.analysis.get("figures", [])]
    numbered = [item["title"].partition(":")[0] for item in items if item.get("title", "").startswith(("Table", "Fig"))]
    yield f"\n## {sweep.name}\n\n{sweep.description}\n"
    if numbered:
        yield f"- Makes: {', '.join(dict.fromkeys(numbered))}"
    yield f"- CPU cost: {'; '.join(cost(sweep.name, scale) for scale in SCALES)}"
    yield f"- Run here: `{command}`"
    if sweep.claims:
        yield "\n| Claim | Verdict | Published | Ours |\n|---|---|---|---|"
        with (folder / "report" / "claims.csv").open(newline="") as file:
            for claim in csv.DictReader(file):
                cells = (claim[column].lstrip("'") for column in ("claim", "verdict", "published", "ours"))
                yield f"| {' | '.join(cell.replace('|', '/') for cell in cells)} |"


if __name__ == "__main__":
    print(INTRODUCTION, *(line for folder in sys.argv[1:] for line in section(Path(folder))), sep="\n")
