"""The statistics that an adaptive design is handed. The analysis is loaded only when one asks for it."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from lnsexp.analysis.spec import Options, canonical
from lnsexp.design.plan import Plan
from lnsexp.design.rounds import Question
from lnsexp.errors import InputError, suggest
from lnsexp.parameters import spell
from lnsexp.study import factors

if TYPE_CHECKING:
    from lnsexp.analysis.decisions.builds import Comparison
    from lnsexp.analysis.sources.source import Source


class Referee:
    """For `seeds=auto`: the questions are the sweep's claims, or else its best cell."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.findings: list[str] = []  # what the last look has shown, beyond what the report says

    def __call__(self, runs: Collection[str]) -> list[Question]:
        from lnsexp.analysis.decisions.questions import BestCell, open_claims

        groups = self.source(runs).groups
        if self.plan.sweep.claims:
            return [question for group in groups for question in open_claims(group)]
        best = [(group.data.label, BestCell(group.data, self.plan.options.margin)) for group in groups]
        self.findings = [f"[{label}] {text}" if label else text for label, each in best for text in each.statement()]
        return [question for _, each in best for question in each.questions()]

    def verdicts(self) -> list[str]:
        """What the command prints by itself, and the study keeps for its report."""
        return []

    def source(self, runs: Collection[str]) -> "Source":
        from lnsexp.analysis.sources.study_source import open_study

        return open_study(self.plan.folder(), Options(response=self.plan.sweep.analysis.get("response")), only=runs)


class BuildReferee(Referee):
    """For `lnsexp compare`: the questions are the cells against the baseline."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        keys = plan.factors()
        if len(plan.cells) < 2:
            raise InputError("`compare` needs two cells or more, such as algorithm.parameters.build=old,new.")
        for key in keys:
            if key.partition(".")[0] in ("problem", "budget"):
                raise InputError(f"{key}: `compare` needs the same problem and budget in every cell.")
        own = [key for key in keys if key != "algorithm"]
        self.names = {key: factors.describe(cell.shown, own) for key, cell in plan.cells.items()}
        if "algorithm" not in keys:
            self.names = {
                key: name.removeprefix(f"{plan.cells[key].shown['algorithm']} ") for key, name in self.names.items()
            }
        self.baseline = self._baseline(keys)
        self.comparison: Comparison | None = None

    def __call__(self, runs: Collection[str]) -> list[Question]:
        from lnsexp.analysis.decisions.builds import compare_builds

        margin, choose = self.plan.options.margin, "response" not in self.plan.sweep.analysis
        self.comparison = compare_builds(self.source(runs), self.names, self.baseline, margin, choose=choose)
        return self.comparison.questions(self.baseline)

    def verdicts(self) -> list[str]:
        from lnsexp.analysis.decisions import build_text

        return [line.strip() for line in build_text.lines(self.comparison)] if self.comparison else []

    def _baseline(self, keys: list[str]) -> str:
        """A cell goes by its name, by any of its levels, or by KEY=LEVEL."""
        spellings: dict[str, dict[str, None]] = {}
        for key, cell in self.plan.cells.items():
            levels = [(name, spell(cell.shown[name])) for name in keys if name in cell.shown]
            words = [
                each
                for name, level in levels
                for each in (level, f"{name}={level}", f"{factors.column_name(name)}={level}")
            ]
            for word in [*words, self.names[key]]:
                spellings.setdefault(word, {})[key] = None
        wanted, single = self.plan.options.baseline, [word for word, cells in spellings.items() if len(cells) == 1]
        choices = [word for word in single if "=" not in word] or list(self.names.values())
        if wanted is None:
            raise InputError(f"baseline: name the cell to compare the others with. {suggest('', choices)}")
        wanted = wanted if wanted in spellings else canonical(wanted)
        if wanted not in spellings:
            raise InputError(f"baseline={wanted}: no cell has this level or name. {suggest(wanted, choices)}")
        if wanted not in single:
            example = self.names[next(iter(spellings[wanted]))]
            raise InputError(
                f"baseline={wanted}: {len(spellings[wanted])} cells have this level. Give one of them a `name`, or "
                f"give all of its levels, as in 'baseline={example}'."
            )
        return next(iter(spellings[wanted]))
