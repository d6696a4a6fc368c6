"""Starting the embedded Ray on loopback alone, or joining a cluster. Nothing else imports Ray first.

Left to its defaults, Ray listens on the machine's network address and asks cloud metadata services where it is,
even with usage statistics off. docs/clusters.md lists what stops each.
"""

import contextlib
import ipaddress
import logging
import os
import secrets
import socket
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lnsexp.errors import InputError
from lnsexp.execution.interruption import handlers_kept, uninterrupted
from lnsexp.execution.reaper import reaped

_ALWAYS = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",  # Under `uv run`, every worker would rebuild the environment.
    "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",
}
_LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
# The embedded Ray shares the cores with the runs, and nobody reads its metrics, events or logs.
_FRUGAL = {
    "RAY_worker_niceness": "0",  # Its workers would otherwise give way to every other process on the machine.
    "RAY_enable_metrics_collection": "0",
    "RAY_event_stats": "0",
    "RAY_task_events_report_interval_ms": "0",
    "RAY_raylet_report_resources_period_milliseconds": "1000",
    "RAY_LOG_MONITOR_MANY_FILES_THRESHOLD": "0",
    "LOG_NAME_UPDATE_INTERVAL_S": "60",
}
_QUIET: dict[str, Any] = {"logging_level": logging.ERROR, "log_to_driver": False}
_TOKEN = secrets.token_hex(32)  # One for the process, since Ray remembers the first that it reads.


@contextlib.contextmanager
def embedded(cpus: int) -> Iterator[Any]:
    """Yields the `ray` module, connected to a Ray of our own."""
    with _session(_ALWAYS | _LOOPBACK) as ray, reaped() as (folder, mark):
        variables = {"HOME": _private_home(Path(folder)), **_FRUGAL, **mark}
        try:
            with uninterrupted(), _environment(variables), handlers_kept():
                _start(ray, cpus, folder)
            yield ray
        finally:
            with uninterrupted():
                ray.shutdown()


@contextlib.contextmanager
def joined(address: str) -> Iterator[Any]:
    """Yields the `ray` module, connected to the cluster at HOST:PORT or `auto`."""
    local = address != "auto" and _reach(address).is_loopback
    with _session(_ALWAYS | (_LOOPBACK if local else {})) as ray:
        try:
            with handlers_kept():
                ray.init(address=address, **_QUIET)
        except (ConnectionError, RuntimeError, ValueError) as error:
            advice = " Install the same Python, Ray and lnsexp everywhere." if "mismatch" in str(error).lower() else ""
            raise InputError(f"ray.address={address}: {str(error).strip()}{advice}") from None
        try:
            yield ray
        finally:
            with uninterrupted():
                ray.shutdown()


@contextlib.contextmanager
def _session(variables: dict[str, str]) -> Iterator[Any]:
    with _environment(variables):
        import ray
        from ray._private import ray_constants

        if ray.is_initialized():
            raise InputError("This process is already connected to Ray. Call ray.shutdown() first, or set workers=0.")
        # Ray reads the variable once, on import, which the user's program or an earlier study may have done.
        before = ray_constants.ENABLE_RAY_CLUSTER
        ray_constants.ENABLE_RAY_CLUSTER = os.environ.get(ray_constants.ENABLE_RAY_CLUSTERS_ENV_VAR) != "0"
        try:
            yield ray
        finally:
            ray_constants.ENABLE_RAY_CLUSTER = before


def _start(ray: Any, cpus: int, folder: str) -> None:
    try:
        ray.init(
            address="local",
            num_cpus=cpus,
            num_gpus=0,
            resources={"TPU": 0},  # On a TPU host, detecting them asks the metadata service.
            include_dashboard=False,
            object_store_memory=256 * 2**20,
            _temp_dir=folder,
            **_QUIET,
        )
    except Exception as error:  # On an overloaded machine, Ray gives up with a bare Exception.
        raise InputError(f"Ray did not start: {error} Try again, or use workers=0, which needs no Ray.") from None


def _private_home(home: Path) -> str:
    """Ray skips the metadata query if its HOME has a bootstrap file. Its access token lives there too."""
    (home / "ray_bootstrap_config.yaml").write_text("{}\n")
    token = home / ".ray" / "auth_token"
    token.parent.mkdir(mode=0o700)
    token.touch(mode=0o600)
    token.write_text(_TOKEN)
    return str(home)


def _reach(address: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address:
    """The head's IP address. Ray itself would keep trying a dead one for minutes."""
    host, _, port = address.rpartition(":")
    if not host or "/" in host or not port.isdecimal() or int(port) > 65535:
        raise InputError(f"ray.address={address}: give the head's HOST:PORT, as `ray start --head` prints it, or auto.")
    try:
        with socket.create_connection((host.strip("[]"), int(port)), timeout=10) as connection:
            return ipaddress.ip_address(connection.getpeername()[0])
    except OSError as error:
        raise InputError(f"ray.address={address}: no cluster answers there ({error.strerror or error}).") from None


@contextlib.contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
