"""One paper's page, block by block."""

from collections.abc import Iterable, Iterator

from lnsexp.analysis import words

from .markdown import bullets, table, text
from .papers import Paper, PaperSweep, about, tally
from .results import Verdict, sweep_at

_LATE = "\N{DAGGER}"


def anchor(sweep: str) -> str:
    return sweep.replace("/", "")


def paper_page(paper: Paper) -> Iterator[str]:
    yield f"# {paper.notes.title}"
    yield paper.notes.summary
    yield paper.notes.reference
    rows = [
        [
            f"[{sweep.name}](#{anchor(sweep.name)})",
            text("; ".join(_exhibits(sweep.name)) or "Not in the paper"),
            sweep.scale_run,
            tally(sweep.study.verdicts),
        ]
        for sweep in paper.sweeps
    ]
    yield table(["Sweep", "In the paper", "Best [scale](README.md#scales) run", "Verdicts"], rows)
    for sweep in paper.sweeps:
        yield from _sweep(sweep)
    for heading, words_written in paper.notes.sections.items():
        yield f"## {heading}"
        yield words_written


def _exhibits(name: str) -> list[str]:
    """The numbers of the paper's tables and figures that the sweep makes."""
    analysis = sweep_at(name, "paper").analysis
    titles = (
        item.get("title", "").partition(":")[0] for kind in ("tables", "figures") for item in analysis.get(kind, [])
    )
    return [title for title in dict.fromkeys(titles) if title.startswith(("Table", "Figure"))]


def _sweep(sweep: PaperSweep) -> Iterator[str]:
    study, scale = sweep.study, sweep.results.best_scale
    yield f"## {sweep.name}"
    yield sweep_at(sweep.name).description
    said = [f"The results are from `{study.command}`" if scale else "It has not run."]
    if scale:
        said[0] += f": {'; '.join(study.sizes)}." if study.sizes else "."
    if scale and study.design != sweep.results.plans[scale].design:
        said.append("The sweep's design at that scale has changed since.")
    if study.partial:
        said.append(
            "**That is only a part of the sweep.** [verdicts.csv](verdicts.csv) has any verdicts of other scales."
        )
    if scale != "matched" and "matched" in sweep.results.plans:
        said.append(f"**The matched study has not run:** `lnsexp run sweep={sweep.name} scale=matched`.")
    yield " ".join([*said, *map(text, study.warnings)])
    yield sweep.notes.note
    for first in range(0, len(study.figures), 2):
        pair = study.figures[first : first + 2]
        images = [f"![{text(each.title).replace('[', '(').replace(']', ')')}]({each.file})" for each in pair]
        yield table([text(each.title) for each in pair], [images, [f"<sub>{text(each.notes)}</sub>" for each in pair]])
    for each in study.tables:
        yield from (f"**{text(each.title)}**", "\n".join(each.rows), each.notes and f"<sub>{text(each.notes)}</sub>")
    if study.verdicts:
        yield "### Verdicts"
        yield from _verdicts(sweep)
        yield from _remarks(sweep)
    yield from _listed("Claims that have no verdict yet:", map(text, sweep.unjudged()))
    yield "### Cost"
    yield table(["Scale", "Runs", "Budget", "Measured"], _costs(sweep))


def _verdicts(sweep: PaperSweep) -> Iterator[str]:
    """Claims with the same variants share a table, which has a column for each variant."""

    def verdict(each: Verdict) -> str:
        return (
            f"**{each.verdict}**" if each.verdict == "contradicted" else each.verdict
        ) + _LATE * sweep.is_after_results(each)

    claims: dict[str, list[Verdict]] = {}
    for each in sweep.study.verdicts:
        claims.setdefault(each.title if each.variant else each.claim + f"#{len(claims)}", []).append(each)
    tables: dict[tuple[str, ...], list[list[Verdict]]] = {}
    for own in claims.values():
        tables.setdefault(tuple(each.variant for each in own), []).append(own)
    for variants, rows in tables.items():
        if variants == ("",):
            cells = [[text(each.claim), verdict(each), text(each.published), text(each.ours)] for (each,) in rows]
            yield table(["Claim", "Verdict", "Published", "Ours"], cells)
        else:
            cells = [
                [text(own[0].title), text(own[0].published), *(f"{verdict(each)}: {text(each.ours)}" for each in own)]
                for own in rows
            ]
            yield table(["Claim", "Published", *map(text, variants)], cells)


def _remarks(sweep: PaperSweep) -> Iterator[str]:
    study, notes = sweep.study, sweep.notes
    chosen = [about(each, notes.after_results) for each in study.verdicts]
    late = [each for each in study.verdicts if each.late]
    yield from _listed(
        f"{_LATE} Chosen after seeing results:",
        [
            *dict.fromkeys(filter(None, chosen)),
            *_grouped((each, "The claim was added or changed after this study had started.") for each in late),
        ],
    )
    contradicted = [each for each in study.verdicts if each.verdict == "contradicted"]
    yield from _listed(
        "The likely causes of the contradictions:", _grouped((each, about(each, notes.causes)) for each in contradicted)
    )
    undecided = [each for each in study.verdicts if each.verdict == "inconclusive"]
    needs = [(each, f"{text(each.deciding)} {about(each, notes.deciding)}".strip()) for each in undecided]
    yield from _listed("What would decide the inconclusive claims:", _grouped(needs))
    yield from _listed("The sweep has since reworded these claims:", (text(each.claim) for each in sweep.outdated()))


def _grouped(remarks: Iterable[tuple[Verdict, str]]) -> Iterator[str]:
    """The variants of a claim that have the same remark share a line."""
    variants: dict[tuple[str, str], list[str]] = {}
    for verdict, remark in remarks:
        variants.setdefault((verdict.title, remark), []).append(verdict.variant)
    for (title, remark), names in variants.items():
        which = f" ({words.listing(names, separator='; ')})" if any(names) else ""
        yield f"*{text(title)}*{text(which)}. {remark}"


def _listed(heading: str, lines: Iterable[str]) -> Iterator[str]:
    if listed := bullets(lines):
        yield from (heading, listed)


def _costs(sweep: PaperSweep) -> Iterator[list[str]]:
    for scale, plan in sweep.results.plans.items():
        study, estimate = sweep.results.studies.get(scale), sweep.notes.estimates.get(scale)
        measured = f"not run; estimated at {estimate}" if estimate else "not run"
        if study:
            measured = study.measured + f" for {study.runs:,} runs" * (f"{study.runs:,}" != plan.runs)
            measured += f", with release {study.release}" * bool(study.release)
            measured += f"; the whole is estimated at {estimate}" * bool(study.partial and estimate)
        yield [scale, plan.runs, plan.budget, measured]
