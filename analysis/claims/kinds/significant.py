"""The claim that terms of the ANOVA are significant."""

import dataclasses
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from scipy import special

from lnsexp.analysis import words
from lnsexp.analysis.claims.verdict import Judgement, Verdict, combine, discounted
from lnsexp.analysis.conclusions.needs import Need, all_of, for_term
from lnsexp.analysis.conclusions.pooled import model_doubts, p_across_instances
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.items import Mention, Scoped, as_list
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.design import part_with
from lnsexp.analysis.statistics.interaction import term_test, unit_variances
from lnsexp.parameters import ParameterError, parameter, spell


@dataclass(frozen=True)
class Significant(Scoped):
    term: str | list[str] = parameter("", "Terms such as elite_size:p, `interactions` or `all`.")
    negligible: float = parameter(0.001, "A partial eta squared that counts as no effect.", above=0, maximum=0.5)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.term or not all(isinstance(term, str) and term for term in as_list(self.term)):
            raise ParameterError("term", self.term, "must be a term such as elite_size:p, a list, interactions or all.")

    @property
    def terms(self) -> list[list[str]]:
        """The factors of each term. Empty for `all` and `interactions`."""
        named = [] if self.term in ("all", "interactions") else as_list(self.term)
        return [re.split(r"\s*:\s*", term.strip()) for term in named]

    def judge(self, data: Dataset) -> Judgement:
        """A term that is not significant contradicts the claim only if it is significantly smaller than negligible."""
        data = part_with(data, list(dict.fromkeys(name for term in self.terms for name in term)))
        model = data.model
        if model.obstacle:
            raise NoAnswer(f"No test is possible, since {model.obstacle}.")
        listed = [list(term) for term, _ in data.effects if len(term) > 1 or self.term != "interactions"]
        if not (self.terms or listed):
            raise NoAnswer("Not run: an interaction needs two factors.")
        rows = {frozenset(term): row for term, row in data.effects}
        noncentrality = len(model.fitted) * self.negligible / (1 - self.negligible)
        # Differences between instances that are left in the residual shrink every F, so a small one then shows nothing.
        inflated = data.instance not in (None, model.block, *model.factors)
        # With few runs, a negligible effect and none give the same F, and a very small F is mere luck under either.
        telling = not inflated and noncentrality >= 1

        found: dict[Verdict, list[str]] = {"reproduced": [], "contradicted": [], "inconclusive": []}
        lacking, level = [], data.level(len(model.fitted), model.df)
        for term in self.terms or listed:
            row = rows.get(frozenset(term))
            if row is None or not row.df:
                found["inconclusive"].append(f"{':'.join(term)} (this design cannot test it)")
                lacking.append(Need(obstacle="this design cannot test the term"))
                continue
            small = telling and row.p >= data.alpha and level > special.ncfdtr(row.df, model.df, noncentrality, row.F)
            p = row.p if self.scope == "these" else max(p_across_instances(data, term), row.p)
            if data.anytime:  # Its test has each cell's own variance.
                own = term_test(model, unit_variances(model), term).looked_at(len(model.fitted))
                p = own.p if self.scope == "these" else max(own.p_new, own.p)
            verdict: Verdict = "reproduced" if p < data.alpha else "contradicted" if small else "inconclusive"
            test = "no test across instances" if math.isnan(p) else words.p_is(p)
            found[verdict].append(f"{row.term} (F = {words.number(row.F)}, {test})")
            if verdict == "inconclusive":
                lacking.append(
                    for_term(row.F, row.df, model.df, level, 0 if inflated else noncentrality)
                    if self.scope == "these" and level > 0
                    else Need(scope=self.scope)
                )

        labels = (
            f"Significant at the level {data.alpha:g}",
            f"Shown to have a partial η² below {self.negligible:g}",
            "Undecided",
        )
        said = [
            f"{label}: {words.listing(texts, 4)}." for label, texts in zip(labels, found.values(), strict=True) if texts
        ]
        said += model_doubts(data) if self.scope == "these" else []
        every = [text for texts in found.values() for text in texts]
        ours = every[0] if len(every) == 1 else f"{len(found['reproduced'])} of {len(every)} terms significant"
        need = dataclasses.replace(all_of(lacking), rows=data.stored.index)
        verdict = combine(key for key, texts in found.items() if texts)
        return discounted(Judgement(verdict, ours, " ".join(said), need), data)

    def statement(self, data: Dataset) -> str:
        names = [":".join(term) for term in self.terms] or ["every term" if self.term == "all" else "every interaction"]
        return f"{words.listing(names, 15)} {'are' if len(names) > 1 else 'is'} significant{self.about()}"

    def show(self, value: float, data: Dataset) -> str:
        return spell(value)

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        yield from (Mention("term", name, []) for term in self.terms for name in term)
