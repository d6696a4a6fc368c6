"""Files as bytes: as they are, or unpacked from gzip, xz, bzip2 or zip. The content tells which, not the name."""

import bz2
import contextlib
import gzip
import io
import itertools
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from lnsexp.errors import InputError

MAX_FILE_BYTES = 32 * 2**20
SUFFIXES = (".gz", ".xz", ".bz2", ".zip")

_STREAMS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"\xfd7zXZ\0": lzma.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.open,
}
_ZIP = (b"PK\3\4", b"PK\5\6")
_UNREAD = {
    rb"(?s).{257}ustar(  )?\0": "a tar archive",
    rb"7z\xbc\xaf": "a 7-Zip archive",
    rb"Rar!\x1a": "a RAR archive",
    rb"\x28\xb5\x2f\xfd": "packed with Zstandard",
    rb"\x1f\x9d": "packed with compress",
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError, ValueError)
_PIECE = 2**20


class Content(NamedTuple):
    """A file, unpacked. One from a zip archive goes by the path `ARCHIVE/NAME`."""

    path: Path
    data: bytes


def plain_name(path: Path) -> Path:
    """The name that the file would have unpacked: `ta01.txt` for `ta01.txt.gz`."""
    return path.with_suffix("") if path.suffix.lower() in SUFFIXES else path


def read_bytes(path: Path, *, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """The file as it is, packed or not."""
    with _open(path, max_bytes) as file:
        data = file.read(max_bytes + 1)
    if len(data) > max_bytes:  # A pipe or a device has no size to go by.
        raise _too_large(path, max_bytes)
    return data


def read_unpacked(path: Path, *, max_bytes: int = MAX_FILE_BYTES) -> Content:
    """The file, or the one file that is packed in it."""
    (content,) = _joined(pieces(path, max_bytes=max_bytes))
    return content


def read_all(path: Path, *, max_bytes: int = MAX_FILE_BYTES) -> list[Content]:
    """The file, or each file of a zip archive. The limit holds for them together."""
    return _joined(pieces(path, max_bytes=max_bytes, several=True))


def pieces(path: Path, *, max_bytes: int = MAX_FILE_BYTES, several: bool = False) -> Iterator[Content]:
    """The unpacked bytes, at least one piece of each file and a megabyte at a time. Unpacking stops at the limit."""
    left = max_bytes
    with _open(path, max_bytes) as file:
        try:
            for name, stream in _streams(file, path, several):
                data = stream.read(_PIECE)
                _refuse_other_packing(name, data)
                while (left := left - len(data)) >= 0:
                    yield Content(name, data)
                    if not (data := stream.read(_PIECE)):
                        break
                else:
                    raise _too_large(path, max_bytes, "unpacked, " * (stream is not file))
        except _DAMAGE as error:
            raise InputError(f"{path}: this file is damaged or cut short ({error}).") from None


def _joined(parts: Iterator[Content]) -> list[Content]:
    files = itertools.groupby(parts, key=lambda part: part.path)
    return [Content(name, b"".join(part.data for part in group)) for name, group in files]


@contextlib.contextmanager
def _open(path: Path, max_bytes: int) -> Iterator[io.BufferedReader]:
    try:
        with path.open("rb") as file:
            if path.stat().st_size > max_bytes:
                raise _too_large(path, max_bytes)
            yield file
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None


def _too_large(path: Path, max_bytes: int, when: str = "") -> InputError:
    return InputError(f"{path}: {when}the file is larger than the limit of {max_bytes:,} bytes.")


def _streams(file: io.BufferedReader, path: Path, several: bool) -> Iterator[tuple[Path, IO[bytes]]]:
    head = file.peek()
    if head.startswith(_ZIP):
        with zipfile.ZipFile(file) as archive:
            for name, member in _members(archive, path, several).items():
                with _member(archive, member, path) as stream:
                    yield name, stream
    elif unpack := next((unpack for mark, unpack in _STREAMS.items() if re.match(mark, head)), None):
        with unpack(file) as stream:
            yield path, stream
    else:
        yield path, file


def _members(archive: zipfile.ZipFile, path: Path, several: bool) -> dict[Path, zipfile.ZipInfo]:
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise InputError(f"{path}: this is a spreadsheet or another office document. Save it as CSV or as text first.")
    # Of two with one name, the later is the one that unpacking would leave.
    members = {path.joinpath(*_parts(member)): member for member in archive.infolist() if _is_content(member)}
    if not members:
        raise InputError(f"{path}: this archive holds no files.")
    if len(members) > 1 and not several:
        raise InputError(f"{path}: this archive holds {len(members):,} files. Unpack it, and name one of them.")
    return members


def _parts(member: zipfile.ZipInfo) -> list[str]:
    return [part for part in PurePosixPath(member.filename.replace("\\", "/")).parts if part.strip("/.")]


def _is_content(member: zipfile.ZipInfo) -> bool:
    """Folders, hidden files and what macOS adds to an archive are not."""
    parts = _parts(member)
    return bool(parts) and not member.is_dir() and not any(part.startswith((".", "__MACOSX")) for part in parts)


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: Path) -> IO[bytes]:
    if member.flag_bits & 1:
        raise InputError(f"{path}: {member.filename} is encrypted. Unpack the archive first.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # The others unpack without bound.
        raise InputError(f"{path}: {member.filename} is compressed by a method other than deflate. Unpack it first.")
    return archive.open(member)


def _refuse_other_packing(path: Path, data: bytes) -> None:
    if data.startswith(_ZIP) or any(re.match(mark, data) for mark in _STREAMS):
        raise InputError(f"{path}: this file is packed twice. Unpack it once first.")
    for mark, what in _UNREAD.items():
        if re.match(mark, data):
            raise InputError(f"{path}: this is {what}. Unpack it first: lnsexp reads .gz, .xz, .bz2 and .zip.")
