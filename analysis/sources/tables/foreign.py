"""Other people's tables, in which the headings and the values must tell what is what."""

import dataclasses
from collections.abc import Sequence

import pandas as pd

from lnsexp.analysis import words
from lnsexp.analysis.sources.response import Response, response_named
from lnsexp.analysis.sources.samples import is_sample
from lnsexp.analysis.sources.tables import names
from lnsexp.analysis.sources.tables.arff import Scenario
from lnsexp.analysis.sources.tables.columns import numbers
from lnsexp.analysis.sources.tables.endings import WORDS, Ending, endings, lift_status
from lnsexp.analysis.sources.tables.reading import (
    Measured,
    Reading,
    apparent_limit,
    direction,
    limit_note,
    refuse_cutoff,
    with_numbers,
)
from lnsexp.analysis.sources.tables.roles import Roles, column, given_roles, guess_response, guessed_roles
from lnsexp.analysis.sources.tables.rows import ROW_NAME
from lnsexp.analysis.sources.tables.wide import lengthened
from lnsexp.analysis.spec import Options
from lnsexp.errors import InputError

_DERIVED = ("solved", "time_to_solve", "par2", "par10")  # responses that a status and a time give
_ENDING = "how the run ended"


def read_foreign(table: pd.DataFrame, place: str, options: Options, maximize: bool | None) -> Reading:
    scenario = table.attrs.get("scenario") or Scenario([], {}, [], None)
    table, asked, notes = lengthened(_with_whole_names(table, options), options, place)
    derived = asked if asked in _DERIVED and not names.find(table, [asked]) else None
    named = asked and not derived
    measure = column(table, str(asked), "response", place) if named else guess_response(table, options, place)
    is_time = measure in scenario.times or (names.is_time(measure) and not maximize)
    runs, roles = _typed(table, options, measure, is_time, place)
    clock = measure if is_time else _clock(runs, roles, scenario)

    levelled = [] if is_sample(runs, roles.factors) else roles.factors
    warnings = _slips(runs, [*levelled, *filter(None, [roles.block])])
    if roles.statuses:
        found = endings(runs, roles.statuses, roles.instance)
        runs = runs.assign(**{_ENDING: found.of_run, measure: runs[measure].mask(found.of_run == Ending.FAILED)})
        runs, said = _without_empty_handed(runs, roles, measure, is_time)
        notes, warnings = [*notes, *found.notes], [*warnings, *found.warnings, *said]
    else:
        limited = options.cutoff or scenario.time_limit or any(map(names.is_time_limit, roles.apart))
        warnings += [*_unread(roles), *(_pile_up(runs[measure]) if is_time and not limited else [])]
    higher = scenario.maximize.get(measure) if maximize is None else maximize
    if higher is None and not derived and not is_time and names.is_higher_better(measure):
        higher = True
        warnings.append(
            f"Going by its name, higher values of {measure} are better. If lower values are better, give --minimize."
        )

    def measured(rows: pd.DataFrame) -> Measured:
        rows, limit, said = _with_solved(rows, roles, measure, clock, options.cutoff, scenario.time_limit)
        if derived and ("solved" if derived == "solved" else "time_to_solve") not in rows:
            raise InputError(f"{place}: {derived} needs a status column{'' if derived == 'solved' else ' and a time'}.")
        response = response_named(derived, rows) if derived else _response(rows, measure, is_time, higher)
        refuse_cutoff(options.cutoff, response, place)
        if options.cutoff and not clock:
            raise InputError(f"{place}: a cut-off needs a column of times.")
        assumed = higher is None and not response.higher_is_better and not names.is_lower_better(response.name)
        return Measured(
            rows,
            response,
            limit,
            [direction(response) + " If higher values are better, give --maximize." * assumed, *said],
        )

    return Reading(runs.drop(columns=WORDS, errors="ignore"), roles, measured, notes, warnings)


def _with_whole_names(table: pd.DataFrame, options: Options) -> pd.DataFrame:
    """Planning benchmarks name an instance by `domain` and `problem`, and use the problems' names in many domains."""
    both = names.find(table, ["domain", "problem"])
    if len(both) != 2 or options.block or len(names.find(table, names.INSTANCES)) > 1:
        return table
    if names.find(options.factors or [], ["domain", "problem"]):
        return table
    return table.assign(**{both[1]: table[both[0]].astype(str) + "/" + table[both[1]].astype(str)})


def _typed(
    table: pd.DataFrame, options: Options, measure: str, is_time: bool, place: str
) -> tuple[pd.DataFrame, Roles]:
    """The columns' roles, and the table with levels and numbers to suit them."""
    if is_time and (lifted := lift_status(table[measure]))[1].notna().any():
        table = table.assign(**{measure: lifted[0], WORDS: lifted[1]})
    runs, roles = guessed_roles(table, given_roles(table, options, measure, place), measure, place)
    runs = runs.assign(**{measure: numbers(table, measure, place)})
    references = [
        name for name in ("best_known", "maximize") if name in table and name not in (measure, *roles.factors)
    ]
    runs = with_numbers(runs, table, [*roles.results, *roles.features, *references], place)
    useless = [ROW_NAME, *(name for name in references if runs[name].dtype != float)]
    return runs.drop(columns=useless, errors="ignore"), roles


def _response(runs: pd.DataFrame, measure: str, is_time: bool, higher: bool | None) -> Response:
    if is_time:
        return Response(measure, effort="time", penalty=names.penalty(measure) or 1)
    response = response_named(measure, runs)
    if higher is None:
        return response
    return dataclasses.replace(response, higher_is_better=higher, effort=None if higher else response.effort)


def _without_empty_handed(
    runs: pd.DataFrame, roles: Roles, measure: str, is_time: bool
) -> tuple[pd.DataFrame, list[str]]:
    """A run that says it is solved needs a time, or a value where others have one. An infeasible instance has none."""
    empty = (runs[_ENDING] == Ending.SOLVED) & runs[measure].isna()
    if not is_time and roles.instance:
        empty &= runs[roles.instance].isin(runs.loc[runs[measure].notna(), roles.instance])
    if not empty.any():
        return runs, []
    first = f"{runs.index.name} {empty.idxmax()}"
    warning = (
        f"A run that is marked as solved but has no value of {measure} counts as unsolved. This applies to "
        f"{words.count(int(empty.sum()), 'run')}, first on {first}."
    )
    return runs.assign(**{_ENDING: runs[_ENDING].mask(empty, Ending.UNSOLVED.value)}), [warning]


def _unread(roles: Roles) -> list[str]:
    return [
        f"The values of {name} do not say which runs are solved, so all runs count as they stand. If some ran out of "
        "time or crashed, add a column called solved, of true and false."
        for name in roles.outcomes
        if "status" in names.key(name)
    ]


def _clock(runs: pd.DataFrame, roles: Roles, scenario: Scenario) -> str | None:
    """Beside a response that is no time, the one column that is."""
    times = [name for name in roles.results if name in scenario.times or names.is_time(name)]
    return times[0] if len(times) == 1 and runs[times[0]].dtype == float else None


def _with_solved(
    runs: pd.DataFrame, roles: Roles, measure: str, clock: str | None, cutoff: float | None, stated: float | None
) -> tuple[pd.DataFrame, float | None, list[str]]:
    """Adds `solved` and `time_to_solve` where a status or a limit tells them. Also gives the limit and notes."""
    ending = runs.get(_ENDING)
    runs = runs.drop(columns=_ENDING, errors="ignore")
    notes: list[str] = []
    limit = cutoff or stated or _budget(runs, roles)
    if ending is None and not (limit and clock == measure):
        return runs, None, notes
    solved = pd.Series(True, runs.index) if ending is None else ending == Ending.SOLVED
    columns = {}
    if clock:
        times = runs[clock]
        if limit and ending is None:
            solved &= times < limit
            notes.append(f"A run whose value of {clock} is {words.objective(limit)} or more counts as unsolved.")
        elif cutoff:
            solved &= times <= cutoff
        elif not limit and ending is not None:
            limit = apparent_limit(times[solved], times[ending == Ending.UNSOLVED] / (names.penalty(clock) or 1))
            notes += [limit_note(limit)] if limit else []
        columns["time_to_solve"] = times.where(solved)
    columns["solved"] = solved.astype(float)
    taken = (measure, roles.block, roles.instance, *roles.factors)
    return runs.assign(**{name: values for name, values in columns.items() if name not in taken}), limit, notes


def _budget(runs: pd.DataFrame, roles: Roles) -> float | None:
    """The section's own value of a column such as `time_limit`."""
    limits = pd.to_numeric(
        pd.Series([runs[name].iloc[0] for name in roles.apart if names.is_time_limit(name)]), "coerce"
    )
    return float(limits[0]) if len(limits) == 1 and limits[0] > 0 else None


def _pile_up(times: pd.Series) -> list[str]:
    """Time-outs that nothing marks show as many runs at the longest time."""
    longest = (times == times.max()).sum()
    if longest < 3 or longest <= times[times < times.max()].value_counts().max() or times.nunique() < 5:
        return []
    value = words.objective(times.max())
    return [
        f"{longest:,} runs share the highest value of {times.name}, {value}. If they ran out of time, give --cutoff "
        f"{value}."
    ]


def _slips(runs: pd.DataFrame, columns: Sequence[str]) -> list[str]:
    """What looks like a slip of the keyboard. It is analysed as it stands."""
    said = []
    for name in columns:
        seen: dict[str, str] = {}
        for level in runs[name].cat.categories:
            if (twin := seen.setdefault(level.casefold(), level)) != level:
                said.append(f"The column {name} has both {twin} and {level}, which count as different levels.")
        sizes = runs[name].value_counts(dropna=False)
        for level, size in sizes[(sizes > 0) & (sizes <= min(2, sizes.max() / 10))][:3].items():
            line = f"{runs.index.name} {(runs[name].isna() if pd.isna(level) else runs[name] == level).idxmax()}"
            value = "empty" if pd.isna(level) else repr(level)
            said.append(
                f"The column {name} is {value} in only {words.count(size, 'run')}, first on {line}. Is that a typing "
                "error?"
            )
    return said
