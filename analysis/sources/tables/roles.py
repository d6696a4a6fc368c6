"""Which of a table's columns is the response, which the block, which are factors and which tell how runs ended."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.sources.source import require
from lnsexp.analysis.sources.tables import endings, names
from lnsexp.analysis.sources.tables.columns import is_mostly_numbers, levels
from lnsexp.analysis.sources.tables.factors import follows, guess_factors, is_balanced, recurs
from lnsexp.analysis.sources.tables.rows import ROW_NAME
from lnsexp.analysis.sources.tables.sampled import sampled_parameters
from lnsexp.analysis.spec import Options
from lnsexp.errors import InputError


@dataclass(frozen=True)
class Roles:
    block: str | None
    instance: str | None  # which stays known when there is no block
    apart: list[str]  # each combination of these is analysed on its own
    factors: list[str]
    statuses: list[str] = field(default_factory=list)
    results: list[str] = field(default_factory=list)  # beside the response
    outcomes: list[str] = field(default_factory=list)  # those of them that vary
    features: list[str] = field(default_factory=list)  # of the instances
    unused: list[str] = field(default_factory=list)

    def sentences(self, options: Options) -> list[str]:
        factors = words.listing(self.factors, 12)
        said = f"The factors are {factors}" if len(self.factors) > 1 else f"The factor is {factors}"
        said = said if self.factors else "No column is a factor"
        found = [f"{said}, and the block is {self.block}." if self.block else f"{said}."]
        if not self.block and not options.block:
            found.append("No column is called instance, so there is no block. If one names the instance, give --block.")
        if self.outcomes:
            found.append(f"Columns read as further results, and not as factors: {words.listing(self.outcomes)}.")
        if self.features:
            found.append(f"Columns read as features of the instances: {words.listing(self.features)}.")
        if self.unused:
            found.append(f"Columns not used as factors: {words.listing(self.unused)}.")
        if self.outcomes or self.features or self.unused:
            found[-1] += " To make one a factor, list the factors in --factors."
        return found


def column(table: pd.DataFrame, name: str, option: str, place: str) -> str:
    """The column that an option names, whatever its capitals."""
    alike = names.find(table, [names.key(name)])
    return alike[0] if name not in table and len(alike) == 1 else require(name, list(table), option, place)


def given_roles(table: pd.DataFrame, options: Options, response: str, place: str) -> Roles:
    """Those that the options and the headings fix. The factors are only those named."""
    block, instance = _block(table, options, response, place)
    named = [column(table, each, "name of a factor", place) for each in dict.fromkeys(options.factors or [])]
    if clash := [each for each in named if each in (response, block)]:
        raise InputError(f"{place}: {clash[0]} cannot be both a factor and the response or block.")
    if refused := [each for each in named if each.startswith("budget.")]:
        raise InputError(f"{place}: {refused[0]} cannot be a factor. Each budget is analysed on its own.")
    apart = [each for each in table if names.key(each) == "problem" or names.is_budget(each)]
    return Roles(block, instance, [each for each in apart if each not in (response, block, instance, *named)], named)


def with_levels(table: pd.DataFrame, roles: Roles, others: Sequence[str], place: str) -> pd.DataFrame:
    """Makes levels of the columns that have a role, and of these others."""
    columns = dict.fromkeys(filter(None, [*roles.factors, *roles.apart, *others, roles.block, roles.instance]))
    runs = table.assign(**{each: levels(table, each, place) for each in columns})
    for each in (roles.block, roles.instance):
        if each and runs[each].isna().any():
            raise InputError(f"{place}, {table.index.name} {runs[each].isna().idxmax()}: {each} is empty.")
    return runs


def guessed_roles(table: pd.DataFrame, given: Roles, response: str, place: str) -> tuple[pd.DataFrame, Roles]:
    """Gives the other columns their roles. Returns the table with levels in all but its results."""
    seeds = names.find(table, names.REPLICATES)
    taken = (response, given.block, given.instance, *given.apart, *given.factors, *seeds, ROW_NAME)
    free = [name for name in table if name not in taken]
    results = [name for name in free if names.is_outcome(name) and not names.is_parameter(name)]
    worded = [name for name in results if names.is_flag(name) or names.is_ending(name)]
    runs = with_levels(table, given, [name for name in free if name not in results or name in worded], place)
    repeats = [name for name in (given.instance, *seeds) if name and name not in (response, *given.factors)]
    repeats = [name for name in dict.fromkeys(repeats) if name == given.instance or recurs(runs[name].astype(str))]
    repeat = next(iter(repeats), None)

    statuses = [name for name in free if (name in worded or name not in results) and _is_status(runs, name, repeat)]
    candidates = [name for name in free if name not in (*results, *statuses)]
    guess = guess_factors(runs, candidates, [*given.factors, *given.apart], given.block, repeats)
    factors = given.factors or sampled_parameters(runs, candidates, guess, repeats) or guess.factors
    rest = [name for name in free if name not in (*factors, *statuses)]
    results = [name for name in rest if name in (*results, *guess.outcomes) and name != "best_known"]
    varying = [name for name in rest if runs[name].astype(str).nunique() > 1 and name != "best_known"]
    outcomes = [name for name in varying if name in results]
    unused = [name for name in varying if name not in results]
    features = [name for name in unused if given.instance and follows(runs, name, [given.instance])]
    unused = [name for name in unused if name not in features]
    unused += [] if factors else [name for name in repeats if names.key(name) == "id"]  # perhaps of a configuration
    return runs, Roles(given.block, given.instance, given.apart, factors, statuses, results, outcomes, features, unused)


def guess_response(table: pd.DataFrame, options: Options, place: str) -> str:
    taken = [*(options.factors or []), options.block or "", *names.REPLICATES, *names.INSTANCES]
    free = [name for name in table if names.key(name) not in map(names.key, taken) and not names.is_budget(name)]
    if any(map(names.is_parameter, free)):
        free = names.find(free, ["value", "mean_test_score"]) or [name for name in free if not names.is_parameter(name)]
    if (scenario := table.attrs.get("scenario")) and scenario.measures:
        return scenario.measures[0]
    has_status = any(names.is_ending(name) or names.is_flag(name) or name == endings.WORDS for name in free)
    for name in names.find(free, names.RESPONSES):
        if names.key(name) != "error" or not has_status or is_mostly_numbers(table[name]):  # or else it holds messages
            return name
    numeric = [name for name in free if _is_measurement(table[name])]
    timed = [name for name in numeric if names.is_time(name)]
    if has_status and len(timed) == 1 and not any(map(names.is_quality, numeric)):
        return timed[0]
    headed = [name for name in numeric if name in timed or names.is_quality(name)]
    varied = [name for name in numeric if table[name].nunique() > len(table) / 2]
    for found in (numeric, list({*headed, *varied})):
        if len(found) == 1:
            return found[0]
    if not numeric:
        raise InputError(f"{place}: say which column to analyse with --response. No column holds numbers.")
    raise InputError(
        f"{place}: say which column to analyse with --response. Choose from: {', '.join(numeric)}. If each holds "
        "another algorithm's results, name them all, with commas."
    )


def _is_measurement(column: pd.Series) -> bool:
    return is_mostly_numbers(endings.lift_status(column)[0] if names.is_time(str(column.name)) else column)


def _is_status(runs: pd.DataFrame, name: str, repeat: str | None) -> bool:
    if endings.is_headed_as_status(runs[name]):
        return True
    if names.is_algorithm(name) or names.is_parameter(name) or not endings.has_both_endings(runs[name]):
        return False
    return not repeat or not (follows(runs, name, [repeat]) or is_balanced(runs, name, repeat))


def _block(table: pd.DataFrame, options: Options, response: str, place: str) -> tuple[str | None, str | None]:
    factors = [names.key(name) for name in options.factors or []]
    found = [name for name in names.find(table, names.INSTANCES) if names.key(name) not in factors and name != response]
    instance = next((name for name in found if names.key(name) not in names.FILES or recurs(table[name])), None)
    if options.block in (None, "none"):
        return (None if options.block else instance), instance
    block = column(table, str(options.block), "block", place)
    if block == response:
        raise InputError(f"{place}: {block} cannot be both the response and the block.")
    return block, instance if instance and names.key(instance).startswith("instance") else block
