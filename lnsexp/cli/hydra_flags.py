"""Hydra's own flags and overrides, in the commands that take the arguments of `lnsexp run`."""

import sys

from lnsexp.app.hydra_app import App
from lnsexp.design.configs import choice_overrides
from lnsexp.design.expansion import Expander, Point
from lnsexp.design.overrides import as_argument, for_hydra, parse_overrides
from lnsexp.design.points import expand
from lnsexp.errors import InputError


def inspected(app: App, *, tuning: bool = False) -> bool:
    """Answers Hydra's flags that only show something, and says whether there was one."""
    hydra, flags, name = app.hydra, app.flags, app.config_name
    if flags.shell_completion or flags.experimental_rerun:
        raise InputError("lnsexp supports neither --shell-completion nor --experimental-rerun.")
    if (flags.resolve and not (flags.cfg or flags.help)) or (flags.package and not flags.cfg):
        raise InputError("--resolve and --package need --cfg, as in --cfg job --resolve.")
    if not (flags.help or flags.hydra_help or flags.cfg or flags.info):
        return False
    overrides = parse_overrides(flags.overrides, hydra.config_loader)
    points = expand(Expander(hydra.config_loader, name), overrides, tuning=tuning).points
    flags.overrides = [*for_hydra(flags.overrides), *_as_overrides(points[0])]
    if flags.help:
        hydra.app_help(name, app.parser, flags)
    elif flags.hydra_help:
        hydra.hydra_help(name, app.parser, flags)
    elif flags.info:
        hydra.show_info(flags.info, name, flags.overrides)
    else:
        if len(points) > 1:
            print(f"# The first of {len(points):,} cells.", file=sys.stderr)
        hydra.show_cfg(name, flags.overrides, flags.cfg, flags.package, flags.resolve)
    return True


def refuse_other_sweeper(app: App, command: str) -> None:
    """For a command that chooses its runs as it goes."""
    if any(each.lstrip("+").startswith("hydra/sweeper=") for each in app.flags.overrides):
        raise InputError(f"hydra/sweeper: `{command}` chooses its runs as it goes, which Hydra's launchers cannot do.")


def _as_overrides(point: Point) -> list[str]:
    """The overrides from which Hydra composes a point's config."""
    return [*choice_overrides(point.choices), *(as_argument(f"++{key}", value) for key, value in point.values.items())]
