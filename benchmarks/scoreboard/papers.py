"""A paper as its page sees it: its sweeps, their kept results, and the notes that were written about them."""

import collections
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lnsexp.analysis.spec import construct
from lnsexp.design.sweep import builtin_sweeps
from lnsexp.design.yaml_file import read_yaml
from lnsexp.parameters import Parameters

from . import results
from .results import Results, Study, Verdict, claims_at, rule_of, split_title

FOLDER = Path(__file__).parents[2] / "docs" / "reproduction"
PAPERS = ("sgmpcs", "lns_design", "adaptive_fragments", "ils", "progress_control")
VERDICTS = ("reproduced", "contradicted", "inconclusive")


@dataclass(frozen=True)
class SweepNotes(Parameters):
    """A claim goes by its whole title, its title without the variant, its variant, or its words before a colon."""

    note: str = ""
    causes: dict[str, str] = field(default_factory=dict)  # of contradictions
    deciding: dict[str, str] = field(default_factory=dict)  # what would decide a claim, beyond what the judge says
    after_results: dict[str, str] = field(default_factory=dict)  # what was chosen after seeing results
    estimates: dict[str, str] = field(default_factory=dict)  # of the CPU time of a scale that has not run


@dataclass(frozen=True)
class Notes(Parameters):
    """A file in notes/. Its texts are Markdown."""

    title: str = ""
    reference: str = ""
    summary: str = ""
    summary_is_for: str = ""  # the tally, so that new verdicts get a new summary
    sections: dict[str, str] = field(default_factory=dict)
    sweeps: dict[str, dict] = field(default_factory=dict)


@dataclass(frozen=True)
class PaperSweep:
    name: str
    results: Results
    notes: SweepNotes

    @property
    def study(self) -> Study:
        """At the best scale that was run."""
        return self.results.studies.get(self.results.best_scale or "", Study(0, ""))

    @property
    def scale_run(self) -> str:
        return (self.results.best_scale or "not run") + ", in part" * self.study.partial

    def unjudged(self) -> list[str]:
        """The titles of the claims of its best scale, run or not, that have no verdict on the page."""
        scale = "matched" if "matched" in self.results.plans else self.results.best_scale
        judged = {each.title for each in self.study.verdicts} - {each.title for each in self.outdated()}
        titles = dict.fromkeys(split_title(claim.title or "")[0] for claim in claims_at(self.name, scale))
        return [title for title in titles if title not in judged]

    def outdated(self) -> list[Verdict]:
        """The verdicts on claims that the sweep no longer has in that form."""
        claims = claims_at(self.name, self.results.best_scale)
        today = {(split_title(claim.title or "")[0], rule_of(claim)) for claim in claims}
        return [each for each in self.study.verdicts if (each.title, each.rule) not in today]

    def is_after_results(self, verdict: Verdict) -> bool:
        return verdict.late or bool(about(verdict, self.notes.after_results))

    def gaps(self) -> Iterator[str]:
        for verdict in self.study.verdicts:
            if verdict.verdict == "contradicted" and not about(verdict, self.notes.causes):
                yield f"causes lacks the contradiction of: {verdict.claim}"
        for key, wanted in (("causes", "contradicted"), ("deciding", "inconclusive")):
            names = {name for each in self.study.verdicts if each.verdict == wanted for name in _names(each.claim)}
            yield from (
                f"{key} names no claim that is {wanted}: {name}" for name in vars(self.notes)[key].keys() - names
            )
        titles = [claim.title or "" for scale in self.results.plans for claim in claims_at(self.name, scale)]
        names = {name for title in (*titles, *(each.claim for each in self.study.verdicts)) for name in _names(title)}
        yield from (f"after_results names no claim: {name}" for name in self.notes.after_results.keys() - names)


@dataclass(frozen=True)
class Paper:
    name: str
    notes: Notes
    sweeps: list[PaperSweep]

    @property
    def verdicts(self) -> list[Verdict]:
        return [verdict for sweep in self.sweeps for verdict in sweep.study.verdicts]

    def gaps(self) -> list[str]:
        """Where the notes have fallen behind the results."""
        found = [f"{sweep.name}: {gap}" for sweep in self.sweeps for gap in sweep.gaps()]
        found += [f"there is no sweep {name}" for name in self.notes.sweeps if name not in sweep_names(self.name)]
        if self.notes.summary_is_for != tally(self.verdicts):
            found.append(f"reread the summary, and set summary_is_for: {tally(self.verdicts)}")
        return [f"notes/{self.name}.yaml: {gap}" for gap in found]


def sweep_names(*papers: str) -> list[str]:
    return [name for name in builtin_sweeps() if name.partition("/")[0] in (papers or PAPERS)]


def read_papers(folder: Path) -> list[Paper]:
    return [_paper(folder, name) for name in PAPERS]


def _paper(folder: Path, name: str) -> Paper:
    """Its sweeps come in the order of its notes."""
    path = folder / "notes" / f"{name}.yaml"
    notes = construct(Notes, read_yaml(path), str(path))
    sweeps = [
        PaperSweep(
            each, results.read(folder, each), construct(SweepNotes, notes.sweeps.get(each, {}), f"{path}: {each}")
        )
        for each in dict.fromkeys([*notes.sweeps, *sweep_names(name)])
        if each in sweep_names(name)
    ]
    return Paper(name, notes, sweeps)


def about(verdict: Verdict, notes: dict[str, str]) -> str:
    """The most specific note on it."""
    return next((notes[name].strip() for name in _names(verdict.claim) if name in notes), "")


def _names(claim: str) -> tuple[str, ...]:
    return claim, *split_title(claim), claim.partition(":")[0]


def counts(verdicts: Iterable[Verdict]) -> list[int]:
    found = collections.Counter(each.verdict for each in verdicts)
    return [found[verdict] for verdict in VERDICTS]


def tally(verdicts: Iterable[Verdict]) -> str:
    return ", ".join(f"{count} {verdict}" for count, verdict in zip(counts(verdicts), VERDICTS, strict=True))
