"""`lnsexp run`, the Hydra application."""

from collections.abc import Sequence

from hydra._internal.callbacks import Callbacks
from hydra.core.plugins import Plugins
from hydra.experimental.callback import Callback
from hydra.types import HydraContext

from lnsexp.app import hydra_settings
from lnsexp.app.hydra_app import App, application
from lnsexp.cli import jobs
from lnsexp.cli.hydra_flags import inspected
from lnsexp.design.expansion import Expander
from lnsexp.design.overrides import parse_overrides
from lnsexp.text import warn

_JOB_EVENTS = ("on_job_start", "on_job_end")
_NO_HANDLERS = (None, Callback.on_job_start, Callback.on_job_end)


def main(arguments: Sequence[str]) -> int:
    with application("run", arguments) as app:
        return 0 if inspected(app) else _sweep(app)


def _sweep(app: App) -> int:
    """Hydra's multirun, with or without -m, but the sweeper alone reads the study's overrides."""
    loader, arguments = app.hydra.config_loader, app.flags.overrides
    expander = Expander(loader, app.config_name)
    choices = expander.own_choices(parse_overrides(arguments, loader))
    config = hydra_settings.compose(loader, app.config_name, arguments, choices[0] if len(choices) == 1 else {})
    if not hydra_settings.uses_own_sweeper(config):
        return jobs.launch(app)
    callbacks = Callbacks(config)
    for callback in callbacks.callbacks:
        if unheard := [event for event in _JOB_EVENTS if getattr(type(callback), event, None) not in _NO_HANDLERS]:
            name = f"{type(callback).__name__}.{unheard[0]}"
            warn(f"hydra.callbacks: {name} is not called, since there are no Hydra jobs without hydra/sweeper=basic.")
    callbacks.on_multirun_start(config=config, config_name=app.config_name)
    context = HydraContext(app.hydra.config_loader, callbacks)
    sweeper = Plugins.instance().instantiate_sweeper(config=config, hydra_context=context, task_function=jobs.run_job)
    code = sweeper.sweep(app.flags.overrides)
    callbacks.on_multirun_end(config=config, config_name=app.config_name)
    return code
