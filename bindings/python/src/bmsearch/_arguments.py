"""Copies of the needles that a constructor is given."""

from typing import Any


def copy_bytes(data: Any, name: str, wanted: str = "a bytes-like object") -> bytes:
    """Holds no export of the buffer afterwards, even in an exception."""
    if type(data) is bytes:
        return data
    try:
        view = memoryview(data)
    except TypeError:
        hint = "; encode it first" if isinstance(data, str) else ""
        raise TypeError(f"{name} must be {wanted}, not {type(data).__name__}{hint}") from None
    with view:
        return view.tobytes()


def copy_needle(needle: object, name: str) -> str | bytes:
    if isinstance(needle, str):
        return str.__str__(needle)
    return copy_bytes(needle, name, "str or a bytes-like object")
