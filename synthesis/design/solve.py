"""From a design to its result."""

from collections.abc import Mapping
from typing import Any

from synthesis.design.array_kinds import Linear
from synthesis.design.evaluate import evaluate
from synthesis.design.result import Result
from synthesis.design.schema import Design, parse
from synthesis.design.sizing import auto_line


def solve(design: Mapping[str, Any] | Design) -> Result:
    """Find the weights that a design asks for, and measure what they do.

    Raises :class:`DesignError` for a design that is malformed, too large or out of reach.

    >>> line = {"kind": "linear", "n": 21}
    >>> method = {"kind": "max_directivity", "sll_db": -20}
    >>> round(solve({"format": 1, "array": line, "method": method}).metrics.directivity, 2)
    20.33
    """
    parsed = parse(design)
    if isinstance(parsed.array, Linear) and parsed.array.is_sized_by_requirement:
        return auto_line(parsed, parsed.array)
    return evaluate(parsed)
