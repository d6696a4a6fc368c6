"""From overrides to a plan that fits its study, and whose report has been checked too."""

from collections.abc import Sequence

from hydra.core.config_loader import ConfigLoader

from lnsexp.analysis import spec
from lnsexp.app.hydra_settings import check_keys
from lnsexp.app.instance_tables import add_instance_tables
from lnsexp.design.components import refresh
from lnsexp.design.expansion import Expander
from lnsexp.design.grid import Levels
from lnsexp.design.overrides import parse_overrides
from lnsexp.design.plan import Plan, make_plan
from lnsexp.design.plan_checks import check_limits, check_targets
from lnsexp.design.space import Space
from lnsexp.design.succession import follow_study
from lnsexp.study.factors import column_name


def plan_study(
    loader: ConfigLoader, config_name: str, arguments: Sequence[str], *, counting: bool = False, tuning: bool = False
) -> Plan:
    overrides = parse_overrides(arguments, loader)
    return plan_levels(loader, config_name, overrides, arguments, counting=counting, tuning=tuning)


def plan_levels(
    loader: ConfigLoader,
    config_name: str,
    overrides: Levels,
    arguments: Sequence[str] = (),
    *,
    counting: bool = False,
    storing: bool = True,
    tuning: bool = False,
    space: Space | None = None,
) -> Plan:
    """`arguments` is the command line, if there is one, for its `hydra.*` keys."""
    refresh()
    plan = make_plan(Expander(loader, config_name), overrides, counting=counting, tuning=tuning, space=space)
    check_limits(plan)
    check_keys(loader, config_name, arguments, (point.choices for point in plan.points))
    levels = {column_name(key): values for key, values in plan.levels().items()}
    spec.check(plan.sweep.analysis, plan.sweep.claims, levels, str(plan.sweep.path))
    return joined(plan, storing=storing)


def joined(plan: Plan, *, storing: bool = True) -> Plan:
    """The plan with the user's tables of instances, and its cells matched to those of the study that it goes into."""
    add_instance_tables(plan)
    if storing:
        follow_study(plan)
    check_targets(plan)
    return plan
