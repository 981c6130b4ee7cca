"""Solved designs, in a bounded cache that all visitors share."""

import json
import time
from functools import lru_cache
from typing import NamedTuple

from synthesis import DesignError, Result, solve
from synthesis.quantities import Json


class Solved(NamedTuple):
    result: Result
    seconds: float


def solved(design: Json) -> Solved:
    # A browser writes 16.0 as 16, so all numbers become floats, and one design has one key.
    outcome = _outcome(json.dumps(json.loads(json.dumps(design), parse_int=float), sort_keys=True))
    if isinstance(outcome, Solved):
        return outcome
    raise DesignError(*outcome)


@lru_cache(maxsize=96)
def _outcome(design: str) -> Solved | tuple[str, str]:
    start = time.thread_time()
    try:
        return Solved(solve(json.loads(design)), time.thread_time() - start)
    except DesignError as error:
        return error.field, error.problem
