"""Maps a file, and replaces one without ever changing it in place."""

from __future__ import annotations

import mmap
import os
import stat
from collections.abc import Iterable
from contextlib import suppress


def map_file(path: str) -> memoryview:
    """Reads into memory what cannot be mapped: a pipe, or an empty file."""
    with open(path, "rb", buffering=0) as file:
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode) and status.st_size > 0:
            return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        return memoryview(file.read())


def replace_file(path: str, parts: Iterable[bytes], mode_if_new: int) -> None:
    """Writes a new file beside the old, and renames it. It follows a link, and keeps the mode."""
    target = os.path.realpath(path)
    try:
        old_mode = os.stat(target).st_mode
    except FileNotFoundError:
        old_mode = None
    if old_mode is not None and not stat.S_ISREG(old_mode):
        raise OSError(f"{path!r} is not a regular file, so it cannot be replaced")

    temporary = os.path.join(os.path.dirname(target), f".bmsearch-{os.urandom(8).hex()}")
    # Until it has the old file's mode, it must be no easier to read than that may be.
    mode = mode_if_new if old_mode is None else 0o600
    try:
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.writelines(parts)
            file.flush()
            # Otherwise a crash could leave the new name on data that never reached the disk.
            os.fsync(file.fileno())
        if old_mode is not None:
            os.chmod(temporary, stat.S_IMODE(old_mode))
        os.replace(temporary, target)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(temporary)
        if isinstance(error, OSError):
            error.filename, error.filename2 = path, None
        raise
