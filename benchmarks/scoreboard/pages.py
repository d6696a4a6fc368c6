"""The text of every generated file."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from lnsexp.design.yaml_file import read_yaml

from .markdown import table
from .paper_page import anchor, paper_page
from .papers import VERDICTS, Paper, PaperSweep, counts, tally
from .results import JUDGED, Verdict

_README_LINE = "- The papers' claims: "


def files(papers: Sequence[Paper], folder: Path) -> dict[Path, str]:
    readme = folder.parents[1] / "README.md"
    line = re.compile(rf"^{_README_LINE}.*", re.MULTILINE)
    sweeps = [sweep for paper in papers for sweep in paper.sweeps]
    return {
        readme: line.sub(lambda _: _README_LINE + _headline(sweeps), readme.read_text("utf-8")),
        folder / "README.md": _joined(_index(papers, sweeps, read_yaml(folder / "notes" / "index.yaml"))),
        folder / "verdicts.csv": _csv(sweeps),
        **{folder / f"{paper.name}.md": _joined(paper_page(paper)) for paper in papers},
    }


def _joined(blocks: Iterator[str]) -> str:
    notice = "<!-- Written by benchmarks/reproduction.py. Edit notes/, and run it again. -->"
    return "\n\n".join([*(block.strip() for block in blocks if block), notice]) + "\n"


def _matched(sweeps: Sequence[PaperSweep]) -> list[PaperSweep]:
    return [sweep for sweep in sweeps if sweep.results.best_scale == "matched"]


def _verdicts(sweeps: Sequence[PaperSweep]) -> list[Verdict]:
    return [verdict for sweep in sweeps for verdict in sweep.study.verdicts]


def _progress(sweeps: Sequence[PaperSweep]) -> str:
    parts = sum(sweep.study.partial for sweep in _matched(sweeps))
    return f"{len(_matched(sweeps)) - parts} of {len(sweeps)}" + f", and {parts} in part" * bool(parts)


def _headline(sweeps: Sequence[PaperSweep]) -> str:
    waiting = sum(len(sweep.unjudged()) for sweep in sweeps)
    said = f"[{tally(_verdicts(sweeps))}](docs/reproduction/README.md)" + f", and {waiting} not yet judged" * bool(
        waiting
    )
    return f"{said}. Sweeps that have run with the effort that the paper's solver had: {_progress(sweeps)}."


def _index(papers: Sequence[Paper], sweeps: Sequence[PaperSweep], written: dict[str, str]) -> Iterator[str]:
    def numbers(own: Sequence[PaperSweep]) -> list[int]:
        late = sum(sweep.is_after_results(each) for sweep in own for each in sweep.study.verdicts)
        return [*counts(_verdicts(own)), late, sum(len(sweep.unjudged()) for sweep in own)]

    yield written["introduction"]
    yield "## Scoreboard"
    columns = [*(each.capitalize() for each in VERDICTS), "After seeing results", "Not yet judged"]
    groups = {f"[{paper.notes.title}]({paper.name}.md)": paper.sweeps for paper in papers}
    groups["**All**"] = list(sweeps)
    if len(_matched(sweeps)) < len(sweeps):
        groups["**The matched studies alone**"] = _matched(sweeps)
    rows = [[label, _progress(own), *numbers(own)] for label, own in groups.items() if own]
    yield table(["Paper", "Sweeps run at matched scale", *columns], rows)
    yield written["scoreboard"]
    rows = [
        [f"[{sweep.name}]({paper.name}.md#{anchor(sweep.name)})", sweep.scale_run, *numbers([sweep])]
        for paper in papers
        for sweep in paper.sweeps
    ]
    yield table(["Sweep", "Best scale run", *columns], rows)
    if waiting := [sweep for sweep in sweeps if "matched" in sweep.results.plans and sweep.scale_run != "matched"]:
        yield "## Matched studies that have yet to run in full"
        rows = [
            [
                f"`lnsexp run sweep={sweep.name} scale=matched`",
                sweep.results.plans["matched"].runs,
                sweep.notes.estimates.get("matched", ""),
            ]
            for sweep in waiting
        ]
        yield table(["Command", "Runs", "Estimated CPU time"], rows)
    yield written["end"]


def _csv(sweeps: Sequence[PaperSweep]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["sweep", "scale", "claim", "verdict", "published", "ours"])
    for sweep in sweeps:
        for scale in (each for each in JUDGED if each in sweep.results.studies):
            writer.writerows(
                [sweep.name, scale, each.claim, each.verdict, each.published, each.ours]
                for each in sweep.results.studies[scale].verdicts
            )
    return text.getvalue()
