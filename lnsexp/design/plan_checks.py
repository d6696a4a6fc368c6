"""Checks of a plan's cells against its instances, which refuse it before anything runs."""

import itertools

from lnsexp.algorithms.protocol import InstanceCheck
from lnsexp.design.plan import Plan
from lnsexp.errors import InputError
from lnsexp.parameters import spell
from lnsexp.study.folder import read_folder


def check_limits(plan: Plan) -> None:
    """Refuses an instance that a cell's algorithm cannot take."""
    checked: set[tuple[InstanceCheck, str, str]] = set()
    for block in plan.blocks:
        cell = plan.cells[block.cell]
        problem = repr(cell.problem)
        for check, key in itertools.product(cell.algorithm.instance_checks(cell.problem), block.instances):
            instance = plan.instances[key]
            if instance.data is None or (check, problem, key) in checked:
                continue
            checked.add((check, problem, key))
            try:
                check(cell.problem, instance.data)
            except InputError as error:
                raise InputError(f"algorithm={cell.algorithm.name} on {instance.record.name}: {error}") from None


def check_targets(plan: Plan) -> None:
    """A run's identity says `best_known` and not its value, so that value must not change under stored runs."""
    blocks = [block for block in plan.blocks if plan.cells[block.cell].budget.target == "best_known"]
    records = {key: plan.instances[key].record for block in blocks for key in block.instances}
    for record in records.values():
        if record.best_known is None:
            raise InputError(
                f"budget.target=best_known: {record.name} has no published best value. Give one with best_known=FILE."
            )
    if not records:
        return
    before = read_folder(plan.folder(), prefix=None).best_known()
    if moved := {key for key, record in records.items() if before.get(key, record.best_known) != record.best_known}:
        stored, cells = read_folder(plan.folder(), ["instance"]), {block.cell for block in blocks}
        for run in stored.runs.values():
            if run.instance in moved and run.cell in cells:
                record = records[run.instance]
                raise InputError(
                    f"budget.target=best_known: the stored runs on {record.name} aimed at {spell(before[record.id])}, "
                    f"and its best known value is now {spell(record.best_known)}. Give the earlier value with "
                    "best_known=FILE, or use a new folder with out=DIR."
                )
