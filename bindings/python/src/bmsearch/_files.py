"""Maps a file, and replaces one without ever changing it in place."""

from __future__ import annotations

import mmap
import os
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

# Otherwise each mapping keeps a file descriptor open.
_MAP_OPTIONS: dict[str, Any] = (
    {"trackfd": False} if sys.version_info >= (3, 13) and os.name == "posix" else {}
)


def map_file(path: str) -> memoryview:
    """Reads into memory what cannot be mapped: a pipe, or an empty file."""
    with open(path, "rb", buffering=0) as file:
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode) and status.st_size > 0:
            return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ, **_MAP_OPTIONS))
        return memoryview(file.read())


def replace_file(path: str, parts: Iterable[bytes], mode_if_new: int) -> None:
    """Writes a new file beside the old, and renames it. It follows a link."""
    target = os.path.realpath(path)
    try:
        old = os.stat(target)
    except FileNotFoundError:
        old = None
    if old is not None and not stat.S_ISREG(old.st_mode):
        raise OSError(f"{path!r} is not a regular file, so it cannot be replaced")

    temporary = os.path.join(os.path.dirname(target), f".bmsearch-{os.urandom(8).hex()}")
    # Until it has the old file's mode, it must be no easier to read than that may be.
    mode = mode_if_new if old is None else 0o600
    try:
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.writelines(parts)
            file.flush()
            # Otherwise a crash could leave the new name on data that never reached the disk.
            os.fsync(file.fileno())
        if old is not None:
            _copy_permissions(old, temporary)
        os.replace(temporary, target)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(temporary)
        if isinstance(error, OSError):
            error.filename = path
            del error.filename2
        raise


def _copy_permissions(old: os.stat_result, path: str) -> None:
    """Any user may keep a group that they are in, but only root can keep another owner."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(path, owner, group)
    os.chmod(path, stat.S_IMODE(old.st_mode))
