"""A search ends by its work, so the answer does not depend on the machine's speed."""

import itertools
import time
from functools import partial

import pytest

from pages.ui.session import cache
from synthesis import DesignError, limits
from synthesis.design.evaluate import evaluate
from synthesis.design.schema import parse
from synthesis.notices import CUT_SHORT
from synthesis.progress import budget, must_stop
from synthesis.review.proposals import proposals
from synthesis.review.yields import level_for_yield
from tests.designs import design, grid, line, scattered, solved

HARDWARE = {"attenuator_step_db": 1, "amplitude_error_db": 0.3, "trials": 100}


def answers():
    stepped = solved(line(24), "chebyshev", sll_db=-35, sections={"hardware": HARDWARE})
    wanted = parse(design(line(2), sections={"require": {"sll_db": -20, "directivity_dbi": 15}}))
    return (
        stepped.to_dict(),
        level_for_yield(stepped, stepped.design.hardware, -25, own_share=0),
        solved(line(24), "clustered", count=6).to_dict(),
        [found.result.to_dict() for found in proposals(wanted, square=True)],
        evaluate(parse(design(scattered(30), "min_beamwidth", sll_db=-18)), work=0.02).to_dict(),
    )


@pytest.mark.slow
def test_a_machine_on_which_every_wait_takes_a_minute_gives_the_same_answers(monkeypatch):
    idle = answers()
    for clock in ("monotonic", "perf_counter"):
        monkeypatch.setattr(time, clock, itertools.count(0, 60).__next__)
    assert answers() == idle
    assert "limit of work" in idle[-1]["warnings"][-1]


def test_only_the_threads_own_time_counts_toward_the_last_resort(monkeypatch):
    clocks = {"monotonic": 0.0, "thread_time": 0.0}
    for name in clocks:
        monkeypatch.setattr(time, name, partial(clocks.get, name))

    def stops_after(waiting, working):
        clocks["monotonic"] += (waiting + working) * limits.LAST_RESORT_SECONDS
        clocks["thread_time"] += working * limits.LAST_RESORT_SECONDS
        return must_stop()

    with budget(1) as outer:
        assert not any([stops_after(5, 0), stops_after(5, 0.9)])
        with budget(1, shared=True):
            assert stops_after(0, 0.2)
    assert outer.timed_out


def test_what_the_clock_cuts_short_says_so_and_is_not_kept(monkeypatch):
    searched = parse(design(line(20), "chebyshev", sll_db=-33.3, sections={"hardware": HARDWARE}))
    with monkeypatch.context() as patch:
        patch.setattr(limits, "LAST_RESORT_SECONDS", 0)
        assert CUT_SHORT in cache.solved(searched).result.warnings
    whole = cache.solved(searched).result
    assert CUT_SHORT not in whole.warnings
    assert cache.solved(searched).result is whole


@pytest.mark.parametrize(
    ("limit", "words"), [("LAST_RESORT_SECONDS", "ran out of time"), ("SOLVE_WORK", "stopped")]
)
def test_a_search_for_a_count_that_was_stopped_does_not_claim_that_there_is_none(
    monkeypatch, limit, words
):
    monkeypatch.setattr(limits, limit, 1e-4)
    with pytest.raises(DesignError, match=words) as refusal:
        solved(line("auto"), sections={"require": {"directivity_dbi": 15}})
    assert "no count" not in str(refusal.value)


@pytest.mark.slow
def test_a_square_is_found_for_a_requirement_over_a_scan_range_and_band():
    require = {"sll_db": -22, "directivity_dbi": 19, "scan_deg": 40, "bandwidth": 0.06}
    wanted = parse(design(grid(2), sections={"require": require, "element": {"kind": "cosine"}}))
    found = {p.title: p.result for p in proposals(wanted, square=True)}
    assert found["Maximum directivity"].compliant
