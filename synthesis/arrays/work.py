"""What the steps of evaluating a pattern cost, in the units of ``progress.spend``."""

from collections.abc import Iterator

from synthesis.progress import checkpoint

BLOCK = 1 << 19
"""Phasors held at once, which bounds the memory of every evaluation."""

CALL_WORK = 3e-5
PHASOR_WORK = 3e-8
SAMPLE_WORK = 1e-8
PRODUCT_WORK = 3e-10
"""A call with the code around it; an exponential; a value stored and searched; a multiply-add."""


def blocks(count: int, phasors_each: int, activity: str) -> Iterator[slice]:
    """Parts of a list that are each small enough to evaluate at once."""
    size = max(BLOCK // max(phasors_each, 1), 1)
    for start in range(0, max(count, 1), size):
        if count > size:
            checkpoint(activity)
        yield slice(start, start + size)
