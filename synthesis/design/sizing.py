"""``"n": "auto"``: the fewest elements that meet the requirement."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from synthesis import limits
from synthesis.design.arrays import Array, Linear
from synthesis.design.checks import Check
from synthesis.design.evaluate import evaluate
from synthesis.design.result import Result
from synthesis.design.schema import Design
from synthesis.errors import DesignError
from synthesis.progress import checkpoint, out_of_time

_GROW_WITH_SIZE = ("require.directivity_dbi", "require.hpbw_deg")


def auto_line(design: Design, array: Linear) -> Result:
    optimised = design.method.most_elements
    aperture = limits.OPTIMISED_LINE_APERTURE if optimised else limits.LINE_APERTURE
    most = min(optimised or limits.LINE_ELEMENTS, int(aperture / array.spacing) + 1)
    return fewest_elements(design, lambda n: array.model_copy(update={"n": n}), most)


def fewest_elements(design: Design, array_for: Callable[[int], Array], most: int) -> Result:
    """Bisect on the limits that more elements always help, then walk up until the rest hold."""
    if not design.require.limits():
        raise DesignError(
            "array.n", '"auto" needs a limit to meet, such as require.directivity_dbi.'
        )
    sizes = _Sizes(design, array_for, most)
    start = _first(sizes.large_enough, sizes.most)
    # Odd and even counts can take turns, so the bisection may have passed a smaller one.
    for n in _upward(max(start - 3, 1), sizes.most):
        if sizes.meets(n):
            while n > start and sizes.meets(n - 1):
                n -= 1
            return replace(sizes.results[n], details={"n": n, **sizes.results[n].details})
        if out_of_time() or n > 4 * start + 128:
            break
    raise sizes.refusal()


class _Sizes:
    """The design solved at several element counts, each once."""

    def __init__(self, design: Design, array_for: Callable[[int], Array], most: int) -> None:
        self.design, self.array_for, self.most = design, array_for, most
        self.results: dict[int, Result] = {}
        self.refusals: dict[int, DesignError] = {}

    def missed(self, n: int) -> list[Check] | None:
        """The requirements that ``n`` elements miss, or None if the method refuses that many."""
        if n not in self.results and n not in self.refusals:
            checkpoint(f"Trying {n} elements")
            try:
                self.results[n] = evaluate(
                    self.design.model_copy(update={"array": self.array_for(n)})
                )
            except DesignError as refusal:
                self.refusals[n] = refusal
        if n in self.refusals:
            return None
        return [
            c for c in self.results[n].checks if c.field.startswith("require.") and not c.passed
        ]

    def meets(self, n: int) -> bool:
        return self.missed(n) == []

    def large_enough(self, n: int) -> bool:
        if out_of_time() or (
            n >= 64 and len(self.refusals) > 8 and not self.results.keys() - {1, 2, 3, 4}
        ):
            raise self.refusal()
        missed = self.missed(n)
        if missed is None and n < self.most:
            missed = self.missed(n + 1)
        return missed is not None and not any(c.field in _GROW_WITH_SIZE for c in missed)

    def refusal(self) -> DesignError:
        """Name the requirement that stands in the way, and the nearest that any count came."""
        if self.refusals and max(self.refusals) > max(self.results, default=0):
            return self.refusals[max(self.refusals)]
        misses = {n: self.missed(n) or [] for n in self.results}
        if not (misses := {n: missed for n, missed in misses.items() if missed}):
            return DesignError("array.n", "the search for a count ran out of time. Give a number.")

        def distance(n: int) -> tuple[bool, int, float]:
            too_small = any(check.field in _GROW_WITH_SIZE for check in misses[n])
            margin = misses[n][0].margin
            return too_small, len(misses[n]), 1e9 if margin is None else -margin

        nearest = min(misses, key=distance)
        check = misses[nearest][0]
        return DesignError(
            check.field,
            f"no count up to {max(misses)} gives {check.quantity.text(check.limit)} with this "
            f"method and spacing. The nearest is {check.quantity.text(check.value)}, "
            f"with {nearest} elements.",
        )


def _first(holds: Callable[[int], bool], most: int) -> int:
    """The smallest count from which ``holds`` is true, or ``most`` if it never is."""
    low, high = 0, 1
    while not holds(high):
        if high == most:
            return most
        low, high = high, min(2 * high, most)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _upward(start: int, most: int) -> Iterator[int]:
    """Counts from ``start``: one by one at first, then in growing strides."""
    n = start
    while n <= most:
        yield n
        n += 1 if n < start + 24 else (n - start) // 6
