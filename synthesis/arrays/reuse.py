"""What one computation prepares for an array, and uses again for other weights.

It lasts only as long as the outermost solve, study or report. So no result holds on to it, and the
work that one of those counts does not depend on what was done before it.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from synthesis.memo import BoundedCache

T = TypeVar("T")

MOST_VALUES = 1 << 23
"""Double-precision complex numbers in all that is kept. The least recently used gives way."""

_RECENT_VALUES = 1 << 14

_kept: ContextVar[BoundedCache[Any] | None] = ContextVar("kept", default=None)


@contextmanager
def reusing() -> Iterator[None]:
    """Keep what is prepared inside. Within another such block, it is that one's."""
    token = _kept.set(_kept.get() or BoundedCache(MOST_VALUES))
    try:
        yield
    finally:
        _kept.reset(token)


def recent(key: Hashable, values: int, compute: Callable[[], T]) -> T:
    """What ``compute`` gives, for a result that is one of thousands and is only likely to be wanted
    again soon. Such results share a little room, so that they push out nothing that was prepared."""
    return _from(prepared(recent, _RECENT_VALUES, _room), key, values + 200, compute)


def _room() -> BoundedCache[Any]:
    return BoundedCache(_RECENT_VALUES)


def can_keep(values: int) -> bool:
    return _kept.get() is not None and values <= MOST_VALUES // 2


def prepared(key: Hashable, values: int, prepare: Callable[[], T]) -> T:
    """What ``prepare`` gives, which holds about so many ``values``."""
    if (kept := _kept.get()) is None or not can_keep(values):
        return prepare()
    return _from(kept, key, values + 1000, prepare)


def _from(kept: BoundedCache[T], key: Hashable, values: int, compute: Callable[[], T]) -> T:
    if entry := kept.find(key):
        return entry[0]
    kept.keep(key, value := compute(), values)
    return value
