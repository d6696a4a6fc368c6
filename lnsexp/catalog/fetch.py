"""Puts a public set into the data folder, whole and verified or not at all."""

import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lnsexp.catalog.download import download
from lnsexp.errors import InputError, InputWarning
from lnsexp.problems.protocol import Problem, PublicSet


def is_present(public: PublicSet, folder: Path) -> bool:
    return all((folder / name).is_file() for name in public.files)


def fetch(problem: Problem[Any], public: PublicSet, folder: Path, url: str) -> bool:
    """Whether anything was missing. A file that is there is checked, and never replaced."""
    try:
        kept = {name: _kept(problem, public, folder / name) for name in public.files if (folder / name).exists()}
        if len(kept) == len(public.files):
            return False
        files, instances = _downloaded(problem, public, folder, url)
        for name in kept:
            if kept[name] != instances[name]:
                raise _in_the_way(f"{folder / name}: this differs from the file at {url}.")
        _install({name: content for name, content in files.items() if name not in kept}, folder)
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Name another data folder with --data-dir.") from None
    return True


def _kept(problem: Problem[Any], public: PublicSet, path: Path) -> dict[str, Any]:
    try:
        return _verified(problem, public, path)
    except InputError as error:
        raise _in_the_way(str(error)) from None


def _in_the_way(cause: str) -> InputError:
    return InputError(f"{cause} It is left as it is: move it away to fetch the published file.")


def _downloaded(
    problem: Problem[Any], public: PublicSet, folder: Path, url: str
) -> tuple[dict[str, bytes], dict[str, dict[str, Any]]]:
    """Each file's content, and its instances."""
    with tempfile.TemporaryDirectory(prefix="lnsexp-fetch-") as scratch:
        try:
            files = download(public, url)
            for name, content in files.items():
                Path(scratch, name).write_bytes(content)
            return files, {name: _verified(problem, public, Path(scratch, name)) for name in files}
        except InputError as error:
            wanted = public.download + ", unpacked and with no inner folder," * bool(public.members)
            advice = f"Nothing was stored. Try again, name a --mirror, or put {wanted} in {folder} yourself."
            raise InputError(f"{url}: {str(error).replace(f'{scratch}/', '')} {advice}") from None


def _verified(problem: Problem[Any], public: PublicSet, path: Path) -> dict[str, Any]:
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # A run that uses the file gives these.
        instances = problem.read(path)
    if len(instances) != public.instances:
        raise InputError(
            f"{path}: the published file has {public.instances} instances, but this one has {len(instances)}."
        )
    if absent := [entry for entry in public.entries if entry not in instances]:
        raise InputError(f"{path}: the published file has an instance {absent[0]}, but this one does not.")
    if sum(problem.best_known(each) is not None for each in instances.values()) < public.recognised:
        raise InputError(f"{path}: its numbers are not those of the published file.")
    return instances


def _install(files: Mapping[str, bytes], folder: Path) -> None:
    """Files are written under a hidden name and then renamed, so no run ever sees part of one."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".fetch-", dir=folder) as draft:
        for name, content in files.items():
            Path(draft, name).write_bytes(content)
        try:
            for name in files:
                Path(draft, name).replace(folder / name)
        except BaseException:
            for name in files:
                if not Path(draft, name).exists():
                    (folder / name).unlink()
            raise
