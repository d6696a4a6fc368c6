"""Starting the embedded Ray on loopback alone, or joining a cluster. Nothing else imports Ray first.

Left to its defaults, Ray listens on the machine's network address and asks cloud metadata services where it is,
even with usage statistics off. docs/clusters.md lists what stops each.
"""

import atexit
import contextlib
import functools
import ipaddress
import logging
import os
import secrets
import shutil
import socket
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import psutil

from lnsexp.errors import InputError
from lnsexp.execution.interruption import handlers_kept, uninterrupted

_ALWAYS = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",  # Under `uv run`, every worker would rebuild the environment.
    "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",
}
_LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
_QUIET: dict[str, Any] = {"logging_level": logging.ERROR, "log_to_driver": False}


@contextlib.contextmanager
def embedded(cpus: int) -> Iterator[Any]:
    """Yields the `ray` module, connected to a Ray of our own."""
    home = _private_home()
    with (
        _session(_ALWAYS | _LOOPBACK) as ray,
        tempfile.TemporaryDirectory(prefix="ray", dir=_short_folder(), ignore_cleanup_errors=True) as temp,
    ):
        others = set(psutil.Process().children())
        try:
            # Interrupted half-way, Ray would not know all the processes it has to end.
            with uninterrupted(), _environment({"HOME": home}), handlers_kept():
                ray.init(
                    address="local",
                    num_cpus=cpus,
                    num_gpus=0,
                    resources={"TPU": 0},  # On a TPU host, detecting them asks the metadata service.
                    include_dashboard=False,
                    object_store_memory=256 * 2**20,
                    _temp_dir=temp,
                    **_QUIET,
                )
            yield ray
        finally:
            with uninterrupted():
                ours = set(psutil.Process().children()) - others
                family = [member for process in ours for member in _family(process)]
                ray.shutdown()
                _end(family)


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


@functools.cache
def _private_home() -> str:
    """Ray skips the metadata query if its HOME has a bootstrap file. Its access token lives there too."""
    home = tempfile.mkdtemp(prefix="lnsexp-home-")
    atexit.register(shutil.rmtree, home, ignore_errors=True)
    Path(home, "ray_bootstrap_config.yaml").write_text("{}\n")
    token = Path(home, ".ray", "auth_token")  # Ray would announce one that it had to make.
    token.parent.mkdir(mode=0o700)
    token.touch(mode=0o600)
    token.write_text(secrets.token_hex(32))
    return home


def _short_folder() -> str:
    """Ray puts sockets some 70 characters below this folder, and a socket's path may have about 100."""
    return folder if len(folder := tempfile.gettempdir()) <= 20 else "/tmp"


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


def _family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def _end(processes: list[psutil.Process]) -> None:
    """Some of Ray's processes notice only seconds later that it has shut down."""
    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.kill()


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
