"""Installed as hydra_plugins.lnsexp_sweeper, where Hydra looks for sweepers."""
