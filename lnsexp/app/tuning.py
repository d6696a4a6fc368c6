"""From a plan with a space to a finished tuning."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from lnsexp.analysis.statistics.surrogate import Surrogate
from lnsexp.analysis.statistics.threads import one_thread
from lnsexp.analysis.tuning.judge import Judge
from lnsexp.app.scenario import Scenario
from lnsexp.design.options import Effort
from lnsexp.design.plan import Plan
from lnsexp.design.plan_checks import check_limits
from lnsexp.design.tuning.attempts import attempt_for
from lnsexp.design.tuning.design import Tuning
from lnsexp.design.tuning.race import Race
from lnsexp.design.tuning.steps import split
from lnsexp.design.tuning.tuner import Checks, Tuner
from lnsexp.errors import InputError
from lnsexp.execution.backlog import Tally
from lnsexp.execution.driver import run_missing
from lnsexp.execution.pool import Pool
from lnsexp.execution.ray_pool import on_ray
from lnsexp.execution.recording import open_study, record_ending
from lnsexp.phrases import count
from lnsexp.study.folder import read_folder
from lnsexp.study.identity import digest
from lnsexp.study.records import Block
from lnsexp.study.tuning import CHECK_SEEDS, TuningRecord
from lnsexp.text import warn

FEWEST_RUNS = 20
USUAL_RUNS = 500

_PROBES = 2000
_BUSY = 3  # runs under way that keep a worker busy


def tune(plan: Plan, command: str, scenario: Scenario | None = None, pool: Pool = on_ray) -> Tally:
    """The whole job, short of saying what came of it. The tally has no `ending` if the runs all failed."""
    if plan.options.effort == Effort():
        warn(f"No tuning budget was given, so the tuning makes {USUAL_RUNS} runs. Set effort.runs or effort.cpu_hours.")
        plan.options = dataclasses.replace(plan.options, effort=Effort(USUAL_RUNS))
    _check(plan)
    tuner, judge, record = _set_up(plan, scenario)
    design, space = Tuning(plan, tuner, judge.cap), tuner.race.space
    facts = {"design": "tuning", "space": space.as_data(), "adaptive": True, "tuning": vars(record)}
    with one_thread(), open_study(plan, plan.folder(), command, design.reads, facts) as (store, contents):
        tally = run_missing(plan, design, store, contents, pool)
        if design.exhausted and judge.response is not None:
            record = _ended(record, design, tuner)
            tally.ending = _ending(record, tuner.race, tally)
            analysis = plan.sweep.analysis | {"response": judge.response.name}
            facts |= {"tuning": vars(record), "ending": tally.ending, "analysis": analysis}
            record_ending(store, plan, command, **facts)
    return tally


def _set_up(plan: Plan, scenario: Scenario | None) -> tuple[Tuner, Judge, TuningRecord]:
    options, space, (block,) = plan.options, plan.space, plan.blocks
    assert space is not None
    rules, rng = options.race, np.random.default_rng(options.seed)
    given, starts, deterministic = plan.test_instances or None, [], rules.deterministic
    if scenario:
        given = given or (None if rules.hold_out is not None else scenario.test_instances)
        starts, deterministic = scenario.starts, scenario.deterministic if deterministic is None else deterministic
    training, testing = split(block.instances, given, rules.hold_out, rng)
    default = space.active({}) if plan.allows(space.active({})) else None
    # A default that lies outside the ranges starts from the nearest setting within them.
    first = default if default is None or space.contains(default) else space.decode(space.encode(default))
    starts = [each for each in (first, *starts) if each is not None and space.contains(each) and plan.allows(each)]

    judge = _judge(plan, scenario)
    model = Surrogate(space.categories, len(training))
    race = Race(space, training, model, rng, starts, plan.allows, rules.width, deterministic)
    measure = [plan.sweep.analysis.get(key) for key in ("response", "higher_is_better")]
    key = digest([space.as_data(), block.cell, training, testing, starts, measure, options.seed, rules])
    attempt = attempt_for(key, options.effort, read_folder(plan.folder(), ["seed", "cpu_seconds", "wall_seconds"]))
    checks = Checks(default, testing, attempt.number * CHECK_SEEDS + 1) if default is not None and testing else None
    tuner = Tuner(race, attempt.amount, checks, judge, plan.cells[block.cell].budget.seconds)

    values = {} if default is None else {plan.cell_of(default).id: default}
    record = TuningRecord(
        key=key,
        attempt=attempt.number,
        earlier=attempt.earlier,
        effort=[attempt.effort.runs, attempt.effort.cpu_hours],
        training=training,
        testing=testing,
        default=next(iter(values), None),
        guessed=[name for name in default or () if not space[name].has_default and space[name].size != 1],
        values=values,
    )
    _add_examples(plan, list(dict.fromkeys([*training, *testing])))
    return tuner, judge, record


def _judge(plan: Plan, scenario: Scenario | None) -> Judge:
    (cell,), analysis = plan.cells.values(), plan.sweep.analysis
    return Judge(
        analysis.get("response"),
        cell.budget,
        {key: each.record for key, each in plan.instances.items()},
        analysis.get("higher_is_better") or (),
        capping=plan.options.race.capping,
        printed=scenario.penalty if scenario and scenario.capping else None,
    )


def _check(plan: Plan) -> None:
    options = plan.options
    if (options.effort.runs or math.inf) < FEWEST_RUNS:
        raise InputError(f"effort.runs={options.effort.runs}: a tuning needs at least {FEWEST_RUNS} runs.")
    if plan.growing:
        raise InputError("seeds=auto: a tuning chooses its seeds itself, so leave this key out.")
    workers = options.workers or (0 if options.ray.address or options.workers == 0 else plan.workers_here())
    if _BUSY * workers > options.race.width:
        warn(
            f"The race starts with {options.race.width} runs in progress at a time, so some of the {workers} workers "
            f"will wait. race.width={_BUSY * workers} would keep them busy, but it also changes which settings "
            "are tried."
        )


def _add_examples(plan: Plan, instances: list[str]) -> None:
    """Workers get the code and the files of the cells that the plan starts with, so it needs a cell for each solver."""
    assert plan.space is not None
    untried = {(each.name, repr(level)) for each in plan.space.parameters for level in each.levels}
    solvers = {(cell.version.id, cell.settings["algorithm"]): cell for cell in plan.cells.values()}
    for point in np.random.default_rng(0).random((_PROBES, len(plan.space))):
        if not untried:
            break
        setting = plan.space.decode(point)
        if (levels := untried & {(name, repr(value)) for name, value in setting.items()}) and plan.allows(setting):
            untried -= levels
            cell = plan.cell_of(setting)
            solvers.setdefault((cell.version.id, cell.settings["algorithm"]), cell)
    plan.cells = {cell.id: cell for cell in solvers.values()}
    plan.blocks = [Block(cell, instances, 0) for cell in plan.cells]
    check_limits(plan)


def _ended(record: TuningRecord, design: Tuning, tuner: Tuner) -> TuningRecord:
    race = tuner.race

    def cells(candidates: Sequence[int]) -> list[str]:
        return list(dict.fromkeys(design.cell(each).id for each in candidates))

    return dataclasses.replace(
        record,
        raced=len(race.results),
        raced_seconds=tuner.raced_seconds,
        decided=tuner.decided,
        deterministic=race.deterministic,
        entrants=cells(list(dict.fromkeys(trial.candidate for trial in race.results))),
        elites=cells(race.elites),
        path=cells(tuner.path),
        values=record.values | {design.cell(each).id: race.candidates[each] for each in (*race.elites, *tuner.path)},
    )


def _ending(record: TuningRecord, race: Race, tally: Tally) -> str:
    instances = count(len({trial.step.instance for trial in race.results}), "instance")
    raced = f"{count(len(record.entrants), 'setting')} in {count(record.raced, 'run')} on {instances}"
    checked = tally.done + tally.failed - record.raced
    checks = f", and {checked:,} more runs checked its winner" * (checked > 0)
    onward = "To continue it, repeat the command with a higher effort.runs or effort.cpu_hours."
    if record.decided:
        onward = "It stopped early, since it had no new setting to try and no further run to make."
    return f"The race tried {raced}{checks}. {onward}"
