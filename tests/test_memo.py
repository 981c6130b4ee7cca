import gc
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from pages.ui.frames import slots
from synthesis.arrays import reuse
from synthesis.memo import Memo, footprint
from synthesis.progress import observed
from tests.designs import line, solved


def test_the_least_recently_used_gives_way_when_the_bytes_run_out():
    memo, made = Memo(2_500_000), []

    def get(key, megabytes=1):
        return memo.get(key, lambda: made.append(key) or np.zeros(125_000 * megabytes))

    for key in "abacab":
        get(key)
    assert made == list("abcb")
    assert get("huge", 9) is get("huge", 9)
    get("b")
    assert made[-2:] == ["huge", "b"]


def test_a_footprint_counts_what_is_shared_once_and_what_a_view_keeps_alive():
    block = np.zeros(1_000_000)
    assert footprint({"a": block, "b": [block[:3], block]}) == pytest.approx(8e6, rel=0.01)
    assert footprint(np.random.default_rng(0).random((500, 600)).tolist()) == pytest.approx(
        32 * 300_000, rel=0.05
    )


def test_what_is_drawn_of_a_result_does_not_keep_it_alive():
    result = solved(line(12), "chebyshev", sll_db=-25)
    assert slots.numbers(result, "efficiency") is slots.numbers(result, "efficiency")
    alive = weakref.ref(result)
    del result
    gc.collect()
    assert alive() is None


def test_what_is_prepared_lasts_for_one_computation_and_is_bounded():
    def prepare(key):
        return reuse.prepared(key, reuse.MOST_VALUES // 3, object)

    with reuse.reusing():
        first = prepare("a")
        with reuse.reusing():
            assert prepare("a") is first
        last = [prepare(key) for key in "bcd"][-1]
        assert prepare("d") is last
        assert prepare("a") is not first
    assert prepare("d") is not last


def test_passing_results_give_way_to_each_other_and_not_to_what_was_prepared():
    with reuse.reusing():
        kept = reuse.prepared("phasors", reuse.MOST_VALUES // 2, object)
        results = [reuse.recent(key, 5000, object) for key in range(2000)]
        assert reuse.recent(1998, 5000, object) is results[1998]
        assert reuse.recent(0, 5000, object) is not results[0]
        assert reuse.prepared("phasors", reuse.MOST_VALUES // 2, object) is kept


def test_a_solve_that_is_held_in_its_measurement_holds_up_no_other():
    array = {"kind": "custom", "positions": [[0, 0], [0.6, 0.1], [0.2, 0.7]]}
    is_held, other_is_done = threading.Event(), threading.Event()

    def hold(activity, _):
        if activity == "Measuring the directivity":
            is_held.set()
            assert other_is_done.wait(120)

    def held_solve():
        with observed(hold):
            return solved(array, "uniform")

    with ThreadPoolExecutor() as threads:
        held = threads.submit(held_solve)
        assert is_held.wait(120)
        assert solved(line(8), "uniform").metrics.directivity == pytest.approx(8)
        other_is_done.set()
        assert held.result().met
