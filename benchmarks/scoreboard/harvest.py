"""From a study to the results that are kept of it, and from a sweep to what each of its scales would run."""

import dataclasses
import io
import re
import shlex
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from PIL import Image

from lnsexp.analysis.claims.judge import judge, judged, scale
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.canvas import Picture, styled
from lnsexp.analysis.exhibits.making import make_figure, make_table
from lnsexp.analysis.exhibits.table import published_table
from lnsexp.analysis.sources.loading import load
from lnsexp.analysis.sources.source import Group, Source
from lnsexp.analysis.spec import Options, parse
from lnsexp.analysis.statistics.threads import one_thread
from lnsexp.app.hydra_app import application
from lnsexp.app.planning import plan_study
from lnsexp.design.plan import Plan
from lnsexp.design.sweep import Sweep
from lnsexp.errors import InputError
from lnsexp.execution.progress import duration
from lnsexp.study.folder import read_study
from lnsexp.study.records import SweepRecord
from lnsexp.study.store import Store

from . import markdown, results
from .papers import sweep_names
from .results import JUDGED, Figure, Study, Table, Verdict, design_of, rule_of, sweep_at

_NOT_OF_THE_DESIGN = ("out=", "workers=", "report=", "data_dir=", "ray.", "limits.", "retry_failed=")
_ELSEWHERE = "Not run: no run is on"
_DPI = 130
_COLOURS = 256


def update_plans(folder: Path) -> None:
    """Plans each scale whose design has changed since it was last planned."""
    for name in sweep_names():
        kept = results.read(folder, name)
        plans = {}
        for each in sweep_at(name).scales:
            design, known = design_of(sweep_at(name, each)), kept.plans.get(each)
            plans[each] = known if known and known.design == design else _counted(name, each, design)
        if plans != kept.plans:
            results.write(folder, name, dataclasses.replace(kept, plans=plans))


def add_study(source: Path, folder: Path) -> None:
    contents = read_study(source, ["cpu_seconds"])
    record = contents.sweeps[-1]
    if record.name not in sweep_names() or not record.scale:
        raise InputError(f"{source}: this is no study of a paper's sweep.")
    if contents.remaining() or (record.adaptive and not record.ending):
        raise InputError(f"{source}: this study is not finished.")
    command = [word for word in shlex.split(record.command) if not word.startswith(_NOT_OF_THE_DESIGN)]
    plan = _plan([*(word for word in command if "=" in word), f"out={source.resolve()}"])
    ran = {run.cell for run in contents.runs.values()}
    if ran != set(plan.cells) or any(run.id not in contents.runs for run in plan.runs()):
        raise InputError(f"{source}: its runs are not those that `{shlex.join(command)}` makes today.")

    sweep, kept = sweep_at(record.name, record.scale), results.read(folder, record.name)
    seconds = sum(run.cpu_seconds or 0 for run in contents.runs.values())
    study = Study(len(contents.runs), duration(seconds), shlex.join(command), design_of(sweep))
    if record.scale in JUDGED:
        stem = f"{record.name.replace('/', '-')}-{record.scale}"
        for stale in kept.studies.get(record.scale, study).figures:
            (folder / stale.file).unlink(missing_ok=True)
        first = next(each for each in contents.sweeps if each.name == record.name)
        planned = {rule_of(claim) for claim in parse({}, first.claims, record.name).claims}
        with one_thread():
            _analyse(study, _opened(source, record, sweep), planned, folder, stem)
    kept.studies[record.scale] = study
    for unseen in (each for name, each in kept.studies.items() if name != kept.best_scale):
        for figure in unseen.figures:  # A page shows only those of its best scale.
            (folder / figure.file).unlink(missing_ok=True)
        unseen.tables, unseen.figures = [], []
    results.write(folder, record.name, kept)


def _plan(arguments: Sequence[str], *, counting: bool = False) -> Plan:
    with application("plan", arguments) as app:
        return plan_study(app.hydra.config_loader, app.config_name, app.flags.overrides, counting=counting)


def _counted(name: str, scale: str, design: str) -> results.Plan:
    plan = _plan([f"sweep={name}", f"scale={scale}"], counting=True)
    seeds: dict[tuple[str, str], int] = {}
    for block in sorted(plan.blocks, key=lambda block: block.seeds):
        seeds |= {(block.cell, instance): block.seeds for instance in block.instances}
    budgets = [(plan.cells[cell].budget.seconds, count) for (cell, _), count in seeds.items()]
    timed = sum((seconds or 0) * count for seconds, count in budgets)
    budget = duration(timed) if all(seconds for seconds, _ in budgets) else "partly in work" if timed else "in work"
    least = "at least " * bool(plan.growing)
    return results.Plan(design, f"{least}{sum(seeds.values()):,}", f"{least * bool(timed)}{budget}")


def _opened(source: Path, record: SweepRecord, sweep: Sweep) -> Source:
    """The study with today's tables, figures and claims, as if its command had been repeated on a copy."""
    today = dataclasses.replace(record, started=record.started + 1, analysis=sweep.analysis, claims=sweep.claims)
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(source, Path(scratch, "study"), ignore=shutil.ignore_patterns("report"))
        with Store.create(min(copy.rglob("*.sqlite"))) as store:
            store.add_sweep(today, {}, [])
        return load(copy, Options())


def _analyse(study: Study, source: Source, planned: set[str], folder: Path, stem: str) -> None:
    study.warnings = [*source.contradictions, *source.warnings, *source.notes]
    for group in sorted(source.groups, key=lambda group: _naturally(group.data.label)):
        others = [other.spec for other in source.groups if other is not group]
        repeated = [item for spec in others for item in (*spec.claims, *spec.tables, *spec.figures)]

        def named(title: str, item: object, group: Group = group, repeated: list = repeated) -> str:
            return results.with_variant(title, group.data.label) if item in repeated else title

        study.sizes.append(scale(group, group.data).partition(": ")[2])
        for claim in group.spec.claims:
            outcome, rule = judge(claim, group), rule_of(claim)
            if not outcome.ours and outcome.evidence.startswith(_ELSEWHERE):
                study.partial = True
                continue
            verdict = Verdict(named(outcome.claim, claim), *outcome[1:5], rule=rule, late=rule not in planned)
            if outcome.verdict == "inconclusive":
                judgement, data = judged(claim, group.data)
                reason = "" if judgement.ours else f"{judgement.evidence} "
                verdict.deciding = reason + judgement.need.sentence(data)
            study.verdicts.append(verdict)
        for item in group.spec.tables:
            study.tables += [Table(named(title, item), *rest) for title, *rest in _tables(item, group)]
        for item in group.spec.figures:
            try:
                picture = make_figure(item, group.data)
            except NoAnswer as reason:
                study.warnings += [] if str(reason).startswith(_ELSEWHERE) else [f"{item.title}: {reason}"]
                continue
            name = named(item.name or picture.title, item)
            file = f"figures/{stem}-{re.sub(r'[^a-z0-9]+', '-', name.lower()).strip('-')}.png"
            _save(picture, folder / file)
            study.figures.append(Figure(named(picture.title, item), file, _caption(picture.notes)))
    study.tables = list(_published_once(study.tables))


def _published_once(tables: Sequence[Table]) -> Iterator[Table]:
    """A published table follows the last of our variants of it."""
    for place, table in enumerate(tables):
        if not table.title.endswith(" (published)"):
            yield table
        elif not any(later.rows == table.rows for later in tables[place + 1 :]):
            repeated = any(earlier.rows == table.rows for earlier in tables[:place])
            yield dataclasses.replace(table, title=re.sub(r" \[.*\]", "", table.title)) if repeated else table


def _caption(notes: Sequence[str]) -> str:
    """The page has said how many instances ran, so a list of them that breaks off adds nothing."""
    return " ".join(note for note in notes if not re.fullmatch(r"On .* and \d+ more\.", note))


def _naturally(label: str) -> list[tuple[float, str]]:
    return [(float(number or 0), words) for number, words in re.findall(r"(\d+\.?\d*)|(\D+)", label)]


def _tables(item, group: Group) -> Iterator[tuple[str, list[str], str]]:
    try:
        ours = make_table(item, group.data)
    except NoAnswer as reason:
        if not str(reason).startswith(_ELSEWHERE):
            yield item.title or "", [], str(reason)
        return
    for table in [ours, *([published_table(ours, item.published)] if isinstance(item.published, list) else [])]:
        rows = [map(markdown.text, row) for row in table.rows()]
        yield table.title, markdown.table(map(markdown.text, table.header()), rows).splitlines(), _caption(table.notes)


def _save(picture: Picture, path: Path) -> None:
    """With a palette, a figure takes about 12 kB. Without k-means, a pale band can get another line's hue."""
    png = io.BytesIO()
    with styled():
        picture.figure.savefig(png, format="png", dpi=_DPI)
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.open(png).convert("RGB").quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=3).save(path, optimize=True)
