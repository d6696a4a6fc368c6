"""Ends an embedded Ray's processes and removes its folder, once the driver is done with it or has been killed.

Left to themselves, some of them notice only a minute later.
"""

import contextlib
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator

import psutil

_MARK = "LNSEXP_RAY_FOLDER"


@contextlib.contextmanager
def reaped() -> Iterator[tuple[str, dict[str, str]]]:
    """Yields a new folder, and the environment variables that mark a process for the reaper."""
    # Ray puts sockets some 70 characters below the folder, and a socket's path may have about 100.
    folder = tempfile.mkdtemp(prefix="ray", dir=None if len(tempfile.gettempdir()) <= 20 else "/tmp")
    with subprocess.Popen([sys.executable, "-P", "-m", __name__, folder], stdin=subprocess.PIPE, process_group=0):
        yield folder, {_MARK: folder, "SPT_NOENV": "1"}  # Ray's process titles would overwrite the environment.


def _reap(folder: str) -> None:
    sys.stdin.read()
    while marked := [
        each for each in psutil.process_iter(["environ"]) if (each.info["environ"] or {}).get(_MARK) == folder
    ]:
        for process in marked:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _reap(sys.argv[1])
