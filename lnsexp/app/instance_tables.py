"""`best_known=FILE` and `features=FILE`: what the user knows about the instances."""

import collections
import dataclasses
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Any

from lnsexp.design.plan import Plan
from lnsexp.errors import InputError
from lnsexp.phrases import first_few
from lnsexp.text import warn

if TYPE_CHECKING:
    import pandas as pd

_NAMES_SHOWN = 5
_REFERENCES = ("best_known", "best known", "bks", "best", "optimum")


def add_instance_tables(plan: Plan) -> None:
    """Pandas is loaded only if there is a table."""
    if plan.options.best_known is not None:
        table = _Table(plan, "best_known", plan.options.best_known)
        plan.best_known = table.by_instance(table.reference_column(), numeric=True)
        for key, value in plan.best_known.items():
            loaded = plan.instances[key]
            plan.instances[key] = dataclasses.replace(loaded, record=loaded.record._replace(best_known=value))
    if plan.options.features is not None:
        table = _Table(plan, "features", plan.options.features)
        for column in table.columns:
            if column.lower().replace(" ", "_") != "best_known":
                for key, value in table.by_instance(column).items():
                    plan.features.setdefault(key, {})[column] = value


class _Table:
    """A table with a row for each instance, which goes by its name in the study or by its file's name or path."""

    def __init__(self, plan: Plan, key: str, name: str) -> None:
        from lnsexp.analysis.sources.tables.reader import read_table

        if not (path := plan.sweep.locate(name)).is_file():
            raise InputError(f"{key}={name}: there is no such file.")
        self._place, self._table = str(path), read_table(path)
        named = [column for column in self._table if column.lower() == "instance"]
        self.columns: list[str] = [column for column in self._table if column not in named]
        if not named or not self.columns:
            found = ", ".join(self._table.columns)
            raise InputError(
                f"{path}: the table for {key} needs a column `instance` and at least one other column, but has {found}."
            )
        self._rows = self._matched(plan, self._table[named[0]].dropna().astype(str).str.strip())

    def reference_column(self) -> str:
        named = [column for name in _REFERENCES for column in self.columns if column.lower() == name]
        if not named and len(self.columns) > 1:
            raise InputError(
                f"{self._place}: any of {', '.join(self.columns)} could hold the best known values. Name that column "
                "best_known."
            )
        return (named or self.columns)[0]

    def by_instance(self, column: str, *, numeric: bool = False) -> dict[str, Any]:
        """An empty cell gives no value."""
        from lnsexp.analysis.sources.tables.columns import is_mostly_numbers, levels, numbers

        read = numbers if numeric or is_mostly_numbers(self._table[column]) else levels
        values = read(self._table, column, self._place).dropna().to_dict()
        found: dict[str, Any] = {}
        for key, rows in self._rows.items():
            given = {values[row]: row for row in rows if row in values}
            if len(given) > 1:
                where = " and ".join(map(str, given.values()))
                raise InputError(
                    f"{self._place}, {self._table.index.name}s {where}: one instance has two values of {column}."
                )
            if given:
                (found[key],) = given
        return found

    def _matched(self, plan: Plan, names: "pd.Series") -> dict[str, list[Any]]:
        """The rows of each instance that has some. Its exact name counts before a path or a file's name."""
        exact, loose = collections.defaultdict(list), collections.defaultdict(list)
        for row, name in names.items():
            exact[name].append(row)
            for stem in _stems(name):
                loose[stem].append(row)
        records = [each.record for each in plan.instances.values()]
        rows = {
            each.id: exact.get(each.name) or loose.get(each.name) or exact.get(Path(each.name).stem) for each in records
        }
        missing = [each.name for each in records if not rows[each.id]]
        listed = first_few(missing, _NAMES_SHOWN)
        if len(missing) == len(records):
            raise InputError(
                f"{self._place}: none of its instances is in this study. The study's instances are {listed}."
            )
        if missing:
            warn(f"{self._place} has no row for {len(missing):,} of the {len(records):,} instances: {listed}.")
        return {key: found for key, found in rows.items() if found}


def _stems(name: str) -> Iterator[str]:
    """`sets/a.cnf.xz` gives `a.cnf.xz`, `a.cnf` and `a`. Only letters end a file's name, so `a.1` is not `a`."""
    path = PureWindowsPath(name)  # It splits at either slash.
    yield path.name
    while path.suffix[1:2].isalpha():
        path = path.with_suffix("")
        yield path.name
