"""The C library. cffi releases the GIL during each call."""

from importlib import import_module
from typing import Any

from typing_extensions import Buffer

# The build generates this module, so it has no types.
_native = import_module("._native", __package__)
ffi: Any = _native.ffi
lib: Any = _native.lib

# From bmsearch.h.
NOT_FOUND = -1
INVALID_ARGUMENT = -3
OUT_OF_MEMORY = -5
IGNORE_ASCII_CASE = 0x1
NON_OVERLAPPING = 0x2


def _text(pointer: Any) -> str:
    return str(ffi.string(pointer), "ascii")


VERSION = _text(lib.bmsearch_version())


def backend() -> str:
    """The instruction set that searches run on, such as ``"avx2"``."""
    return _text(lib.bmsearch_backend_name(ffi.NULL))


def checked(result: int) -> int:
    """Raises for an error status, and returns any other result."""
    if result >= NOT_FOUND:
        return result
    error = MemoryError if result == OUT_OF_MEMORY else ValueError
    raise error(_text(lib.bmsearch_status_message(result)))


def borrow(data: Buffer, name: str) -> Any:
    """A C array over the buffer's own bytes, which stay in place while the array lives."""
    try:
        return ffi.from_buffer(data)
    except TypeError:
        hint = "; encode it first" if isinstance(data, str) else ""
        kind = type(data).__name__
        raise TypeError(f"{name} must be a bytes-like object, not {kind}{hint}") from None
