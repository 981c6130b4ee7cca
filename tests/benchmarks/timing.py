import time

import numpy as np


def typical_seconds(work, budget=2.0, most=25):
    """The median time of ``work(k)`` for k = 0, 1, ..., so that each call can differ a little."""
    stop, times = time.perf_counter() + budget, []
    for k in range(most):
        start = time.perf_counter()
        work(k)
        times.append(time.perf_counter() - start)
        if time.perf_counter() > stop:
            break
    return float(np.median(times))


def report(label, ours, theirs):
    print(
        f"  {label:<52}{1e3 * ours:9.1f} ms against {1e3 * theirs:9.1f} ms {theirs / ours:8.1f} ×",
        flush=True,
    )
