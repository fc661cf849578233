"""Searching input that arrives in chunks."""

import threading
from typing import Any

from typing_extensions import Buffer

from ._library import borrow, checked, ffi, lib


class Stream:
    """A search of chunks, from ``Searcher.stream``. However the input is cut, the matches are
    those of the whole."""

    def __init__(self, searcher: Any) -> None:
        out = ffi.new(ffi.typeof(lib.bmsearch_stream_new).args[1])
        checked(lib.bmsearch_stream_new(searcher, out))
        self._handle = ffi.gc(out[0], lib.bmsearch_stream_free)
        self._searcher = searcher  # It must outlive the stream.
        self._lock = threading.Lock()

        # Locals, so that the callback holds no reference to `self`.
        offsets: list[int] = []
        errors: list[BaseException] = []
        self._offsets, self._errors = offsets, errors

        def on_match(_context: object, offset: int) -> int:
            offsets.append(offset)
            return 0

        def on_error(_kind: object, error: BaseException, _traceback: object) -> None:
            errors.append(error)

        self._on_match = ffi.callback("int(void *, uint64_t)", on_match, error=1, onerror=on_error)

    def feed(self, chunk: Buffer) -> list[int]:
        """The matches that end in ``chunk``, as offsets from the stream's start."""
        data = borrow(chunk, "chunk")
        with self._lock:
            self._offsets.clear()
            status = lib.bmsearch_stream_feed(
                self._handle, data, len(data), self._on_match, ffi.NULL
            )
            # An exception such as KeyboardInterrupt cannot pass through C, so it stops the stream.
            if self._errors:
                raise self._errors.pop()
            if checked(status) != 0:
                raise RuntimeError("an earlier feed was interrupted; call reset()")
            return self._offsets.copy()

    def reset(self) -> None:
        """Forgets all input, and starts again at offset 0."""
        with self._lock:
            lib.bmsearch_stream_reset(self._handle)
