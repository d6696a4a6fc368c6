"""How each run ended, from the words of a status column or from flags such as `solved` and `timeout`."""

import re
import unicodedata
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.sources.tables import names

WORDS = "in place of a number"
"""The column for words such as `timeout` that stood among a measure's numbers."""


class Ending(IntEnum):
    """Of two columns' words on a run, the later one here counts."""

    SOLVED = 0
    UNSOLVED = 1  # It was stopped. A solution that it had by then is its result.
    FAILED = 2  # It has no result, whatever the table says.


class Endings(NamedTuple):
    of_run: pd.Series
    notes: list[str]
    warnings: list[str]


_FAILED = re.compile(
    r"crash|error|fail|memout|memory|memlimit|kill|segv|segfault|abort|invalid|wrong|incorrect|exception|unsupported|"
    r"notapplicable|^(oom|mo|other)$"
)
_UNSOLVED = re.compile(
    r"timeout|timedout|outoftime|limit|cutoff|unknown|unsolved|notsolved|indet|nosolution|interrupt|stopped|maxtime|"
    r"incomplete|unfinished|(sub|non|not)optimal|^(to|tl|tle|oot|dnf|unk)$"
)
_OPTIMAL = re.compile(r"[ks]?(integer)?opt(imal|imum)?(solution)?(found)?|prove[dn]")
_FEASIBLE = re.compile(r"s?sat(isfiable|isfied)?|feas(ible)?|solutionfound")
_SOLVED = re.compile(
    r"ok|solved|success(ful)?|succeeded|s?unsat(isfiable)?|k?infeasible|k?unbounded|completed?|done|finished|"
    r"converged|correct|valid|pass(ed)?"
)
_TRUTH = {"true": True, "yes": True, "1": True, "t": True, "y": True}
_TRUTH |= {"false": False, "no": False, "0": False, "f": False, "n": False}
# By heading: the flag of a run that is solved, and what the other flag means.
_FLAGS = {
    **dict.fromkeys(["solved", "is_solved", "success", "finished", "completed"], (True, Ending.UNSOLVED)),
    **dict.fromkeys(["timeout", "timed_out", "timedout", "censored"], (False, Ending.UNSOLVED)),
    **dict.fromkeys(["feasible", "is_feasible", "valid"], (True, Ending.FAILED)),
    **dict.fromkeys(["failed", "crashed"], (False, Ending.FAILED)),
}
_MEANINGS = {Ending.SOLVED: "solved", Ending.UNSOLVED: "unsolved", Ending.FAILED: "failed"}
_MOST_WORDS = 50


def ending(text: str) -> Ending | None:
    """What a status says, if it is a known one."""
    word = _plain(text)
    if _FAILED.search(word):
        return Ending.FAILED
    if _UNSOLVED.search(word):
        return Ending.UNSOLVED
    return Ending.SOLVED if any(each.fullmatch(word) for each in (_OPTIMAL, _FEASIBLE, _SOLVED)) else None


def lift_status(column: pd.Series) -> tuple[pd.Series, pd.Series]:
    """A measure without the words that stand for a miss, and those words. `>600` is 600 and a time-out."""
    texts = [cell for cell in column.dropna().astype(str).unique() if not cell[-1:].isdigit() or cell[0] == ">"]
    limits = {text: text[1:].strip() for text in texts if text.startswith(">")}
    misses = {text: text for text in texts if ending(text) not in (None, Ending.SOLVED)} | dict.fromkeys(
        limits, "timeout"
    )
    if not misses:
        return column, pd.Series(None, column.index, dtype=object)
    status = column.map(misses).astype(object)
    return column.astype(object).mask(status.notna(), column.map(limits)), status


def is_headed_as_status(column: pd.Series) -> bool:
    """Whether a column of levels has the heading of a status, and words or flags that are known."""
    name = str(column.name)
    return bool(_flags(column) or ((names.is_ending(name) or name == WORDS) and _known(column)))


def has_both_endings(column: pd.Series) -> bool:
    """Whether a column of levels has words for solved runs and for others, whatever its heading."""
    known = _known(column)
    return Ending.SOLVED in known and len(known) > 1


def endings(runs: pd.DataFrame, columns: Sequence[str], instance: str | None) -> Endings:
    """A column of flags that says which runs are solved settles that, and leaves the others to name failures."""
    found, notes, warnings = [], [], []
    settled = any(_flags(runs[name]) and names.key(name) in ("solved", "is_solved") for name in columns)
    for name in columns:
        column = runs[name].astype(object).fillna("")
        meanings = _flags(runs[name]) or _meanings(column, runs[instance] if instance else None)
        rest = Ending.UNSOLVED if Ending.SOLVED in meanings.values() else Ending.SOLVED
        unknown = [level for level in column.unique() if level not in meanings]
        meanings |= dict.fromkeys(unknown, rest)
        own = column.map(meanings).astype(int)
        if settled and not _flags(runs[name]):
            found.append(own.where(own == Ending.FAILED, Ending.SOLVED))
            meanings = {level: each for level, each in meanings.items() if each == Ending.FAILED}
        else:
            found.append(own)
            if strange := [repr(level) for level in unknown if level]:
                warnings.append(
                    f"The column {name} holds {words.listing(strange)}, which lnsexp does not know and counts as "
                    f"{_MEANINGS[rest]}. If that is wrong, add a column called solved, of true and false."
                )
        notes += _account(name, meanings, own)
    return Endings(pd.concat(found, axis=1).max(axis=1), notes, warnings)


def _known(column: pd.Series) -> set[Ending | None]:
    levels = column.cat.categories
    return {ending(level) for level in levels} - {None} if len(levels) <= _MOST_WORDS else set()


def _flags(column: pd.Series) -> dict[str, Ending]:
    """The meaning of each level, if the column is one of true and false under a known heading."""
    levels = column.cat.categories
    if names.key(str(column.name)) not in _FLAGS or not all(level.lower() in _TRUTH for level in levels):
        return {}
    good, otherwise = _FLAGS[names.key(str(column.name))]
    return {level: Ending.SOLVED if _TRUTH[level.lower()] == good else otherwise for level in levels}


def _meanings(column: pd.Series, instance: pd.Series | None) -> dict[str, Ending]:
    meanings = {level: found for level in column.unique() if (found := ending(level)) is not None}
    feasible = [level for level in meanings if _FEASIBLE.fullmatch(_plain(level))]
    optimal = [level for level in meanings if _OPTIMAL.fullmatch(_plain(level))]
    if optimal:  # Beside proofs, a solution alone settles nothing.
        meanings |= dict.fromkeys(feasible, Ending.UNSOLVED)
    # Where another run has a solution, "infeasible" is said of the run's solution, and is no proof.
    infeasible = [level for level in meanings if _plain(level) == "infeasible"]
    if infeasible and instance is not None:
        others = [level for level in meanings if level not in infeasible and ending(level) == Ending.SOLVED]
        if instance[column.isin(infeasible)].isin(instance[column.isin(others)]).any():
            meanings |= dict.fromkeys(infeasible, Ending.FAILED)
    return meanings


def _account(name: str, meanings: dict[str, Ending], own: pd.Series) -> list[str]:
    said = []
    if name == WORDS:
        meanings = {level: each for level, each in meanings.items() if level}
    for kind, meaning in _MEANINGS.items():
        if levels := [level or "an empty cell" for level, each in meanings.items() if each == kind]:
            verb = "count" if len(levels) > 1 else "counts"
            said.append(f"{words.listing(levels)} {verb} as {meaning} ({words.count(int((own == kind).sum()), 'run')})")
    where = WORDS.capitalize() if name == WORDS else f"In the column {name}"
    return [f"{where}, {'; '.join(said)}."] if said else []


def _plain(text: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).lower())
