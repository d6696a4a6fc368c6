"""What `lnsexp plan` says of a design that draws its cells from a space."""

from collections.abc import Iterator

from lnsexp.design import screening
from lnsexp.design.domains import described
from lnsexp.design.plan import Plan
from lnsexp.design.space import Space
from lnsexp.parameters import spell
from lnsexp.phrases import first_few
from lnsexp.study.factors import column_name

_MOST_SETS = 32
_MOST_IN_A_SET = 8


def design_rows(plan: Plan, space: Space) -> Iterator[tuple[str, str]]:
    yield "design", f"{plan.options.design}, with seed={plan.options.seed}"
    screened = {each.name: each for each in screening.varied(space)} if plan.options.design == "screening" else {}
    for each in space.parameters:
        values = f"{spell(each.value(0))}, {spell(each.value(1))}" if each.name in screened else described(each)
        yield "factor", f"{each.label} = {values}{f', if {each.condition.text}' if each.condition else ''}"
    yield from (("forbidden", rule.text) for rule in space.forbidden)
    if screened:
        set_by_cell = (point.given for point in plan.points)
        rows = dict.fromkeys(tuple(spell(values[name]) for name in screened) for values in set_by_cell)
        fraction = screening.fraction_in(list(rows))
        yield "confounds", screening.confounding(fraction)
        names = [each.alias or column_name(each.name) for each in screened.values()]
        sets = [screening.spell_terms(terms, names) for terms in fraction.alias_sets if len(terms) > 1]
        for terms in sets[:_MOST_SETS]:
            yield "", first_few(terms, _MOST_IN_A_SET, " = ")
        if len(sets) > _MOST_SETS:
            yield "", f"and {len(sets) - _MOST_SETS:,} more sets of confounded effects, which the report lists"
