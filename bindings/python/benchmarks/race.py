"""Times several engines on the same work."""

import functools
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from statistics import median
from time import perf_counter

ROUNDS = 3
# Several times the last-level cache of most CPUs.
EVICTED_BYTES = 128 << 20


class Cache(Enum):
    """An engine's turn has a call for each of these that is wanted, in this order."""

    # Other data has just been read through the cache, so its input and its code are in main memory.
    COLD = "cold"
    # It has just made the same call.
    WARM = "warm"


def shorten() -> None:
    """For a run that only checks the answers."""
    global ROUNDS, EVICTED_BYTES
    ROUNDS, EVICTED_BYTES = 1, 0


@functools.cache
def other_data() -> bytes:
    return b"." * EVICTED_BYTES


def race(
    engines: Mapping[str, Callable[[], object]], caches: Sequence[Cache] = (Cache.COLD,)
) -> dict[Cache, dict[str, float]]:
    """Each engine's median seconds. They take turns, so that a slow spell falls on all alike."""
    seconds: dict[Cache, dict[str, list[float]]] = {
        cache: {name: [] for name in engines} for cache in caches
    }
    for _ in range(ROUNDS):
        for name, work in engines.items():
            for cache in caches:
                if cache is Cache.COLD:
                    other_data().find(b"!")
                start = perf_counter()
                work()
                seconds[cache][name].append(perf_counter() - start)
    return {
        cache: {name: median(times) for name, times in seconds[cache].items()} for cache in caches
    }
