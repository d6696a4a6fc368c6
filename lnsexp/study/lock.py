"""One writer for a study."""

import contextlib
import errno
import fcntl
import os
import platform
from collections.abc import Iterator
from pathlib import Path

from lnsexp.errors import InputError

_held: set[Path] = set()
"""POSIX locks do not keep a process from itself, and closing any handle of the file would let go of the lock."""


@contextlib.contextmanager
def writer_lock(folder: Path) -> Iterator[None]:
    """A POSIX lock, which holds across a network file system and ends with its process, however that dies."""
    path = (folder / ".lock").resolve()
    if path in _held:
        raise InputError(f"{folder}: this process is already running this study.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        file = path.open("a+b", buffering=0)
    except OSError as error:
        cause = "it is a file, not a folder" if folder.is_file() else error.strerror
        raise InputError(f"out={folder}: {cause}.") from None
    with file:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EAGAIN):
                raise InputError(
                    f"out={folder}: this file system does not support file locks, so a study is not safe on it."
                ) from None
            file.seek(0)
            owner = file.read().decode(errors="replace") or "another process"
            raise InputError(
                f"{folder}: {owner} is already running this study. Wait for it, or use another folder with out=DIR and "
                "later copy that folder into this one."
            ) from None
        with contextlib.suppress(OSError):  # A full disk is for the store to report.
            file.truncate(0)
            file.write(f"process {os.getpid()} on {platform.node()}".encode())
        _held.add(path)
        try:
            yield
        finally:
            _held.remove(path)
