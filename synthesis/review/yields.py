"""The yield under random errors, by Monte Carlo trials, and the design level that it needs."""

import math
from collections.abc import Iterator
from functools import partial
from statistics import NormalDist

import numpy as np

from synthesis.analysis.plot_samples import cut_db
from synthesis.design.evaluate import evaluate
from synthesis.design.result import Result
from synthesis.design.schema import parse
from synthesis.errors import DesignError
from synthesis.hardware.random_errors import Trials, expected_power, run_trials
from synthesis.hardware.section import Hardware
from synthesis.notation import percent, text
from synthesis.progress import budget, checkpoint, must_stop
from synthesis.quantities import powers_db
from synthesis.review.matching import antenna_of
from synthesis.review.trial_levels import TrialLevels
from synthesis.solvers.bisection import bisected
from synthesis.studies.blocks import ANGLE_AXIS, LEVEL_AXIS, SLL_AXIS, Block, Chart, Series, Table
from synthesis.studies.summary import covered_text
from synthesis.studies.variants import floor_db

LEVEL_SEARCH_WORK = 30.0
_LEVEL_STEP_DB = 0.25


def trials_of(result: Result, hardware: Hardware, limit_db: float | None = None) -> Trials:
    """With a limit, the trials serve only for the yield at it."""
    levels_of = partial(
        TrialLevels(result.worst_case, [beam.worst_case for beam in result.beams]).levels,
        limit_db=limit_db,
    )
    settings = (hardware.errors, hardware.trials, hardware.seed)
    return run_trials(
        result.measured.pattern, *settings, cuts=limit_db is None, levels_of=levels_of
    )


def level_for_yield(
    result: Result, hardware: Hardware, limit_db: float, own_share: float
) -> tuple[float, float] | None:
    """The mildest design level that reaches the wanted yield, and its yield; or failing that, the
    level with the best yield, which may be the design's own. None for a method that has no level."""
    own = result.design.to_dict()
    if "sll_db" not in own["method"]:
        return None
    require = {
        key: value
        for key, value in own.get("require", {}).items()
        if key in ("scan_deg", "scan", "bandwidth")
    }
    sized, shares = (
        own | antenna_of(result) | {"require": require},
        {own["method"]["sll_db"]: own_share},
    )

    def reaches(level_db: float) -> bool:
        if level_db not in shares:
            checkpoint(f"Trying a design level of {level_db:g} dB")
            try:
                deeper = evaluate(
                    parse(sized | {"method": own["method"] | {"sll_db": level_db}}),
                    checked="everywhere" if result.beams else "at its own steering",
                )
            except DesignError:
                return False
            shares[level_db] = trials_of(deeper, hardware, limit_db).yield_at(limit_db).share
        return shares[level_db] >= hardware.wanted_yield

    with budget(LEVEL_SEARCH_WORK):
        # The design's own yield is known, so the search starts there, and only at last goes milder.
        own_db = min(own["method"]["sll_db"], limit_db)
        ladder = [limit_db - extra for extra in (2, 4, 8, 16)]
        deeper = [own_db - extra for extra in (2, 4, 8, 16) if own_db - extra >= ladder[-1]]
        for level in [*[own_db] * (own_db < limit_db), *deeper, *(v for v in ladder if v > own_db)]:
            missed = min([limit_db, *(tried for tried in shares if tried > level)])
            if reaches(level):
                middle = partial(_next_level, shares=shares, hardware=hardware)
                level = bisected(reaches, missed, level, _LEVEL_STEP_DB + 1e-9, middle=middle)
                return level, shares[level]
            if must_stop():
                break
    return max(shares.items(), key=lambda found: found[1])


def _next_level(
    missed: float, reached: float, shares: dict[float, float], hardware: Hardware
) -> float:
    """A step of level between two. As a normal deviate, the yield is nearly linear in the level."""
    ends = [shares.get(reached, 1), hardware.wanted_yield, shares.get(missed, 0)]
    high, wanted, low = (NormalDist().inv_cdf(min(max(share, 1e-3), 1 - 1e-3)) for share in ends)
    part = (high - wanted) / (high - low) if ends[0] < 1 and high > low else 0.5
    steps = math.ceil((missed - reached) / _LEVEL_STEP_DB - 1e-9)
    return reached + _LEVEL_STEP_DB * min(max(round(part * steps), 1), steps - 1)


def yield_blocks(result: Result) -> Iterator[Block]:
    """Nothing for a design with no random errors."""
    hardware = result.design.hardware
    if not (hardware and hardware.errors):
        return
    trials, peak = trials_of(result, hardware), result.measured.lobes.peak_power
    limit = result.design.require.sll_db or result.design.asked_level_db
    theta = np.degrees(trials.theta)
    low, high = powers_db(np.percentile(trials.power, [5, 95], axis=0) / peak)
    band = [
        Series("Design", *cut_db(result.measured), result.design.method.kind),
        Series(
            "5% to 95% of trials", np.r_[theta, theta[::-1]], np.r_[high, low[::-1]], None, "band"
        ),
        Series(
            "Mean, in closed form",
            theta,
            powers_db(
                expected_power(result.measured.pattern, hardware.errors, trials.theta) / peak
            ),
            None,
            "limit",
        ),
    ]
    covered = covered_text(result)
    at_own = "At the design's own steering and centre frequency." * bool(covered)
    span = (floor_db([result]), 3)
    yield Chart("The spread of the pattern", ANGLE_AXIS, LEVEL_AXIS, band, at_own, y_range=span)
    counts, edges = np.histogram(trials.sll_db, 30)
    spread = [
        Series(
            "Trials",
            (edges[1:] + edges[:-1]) / 2,
            counts.astype(float),
            result.design.method.kind,
            "steps",
        )
    ]
    spread += (
        [Series("Limit", [limit, limit], [0, int(counts.max())], None, "limit")] if limit else []
    )
    at_worst = covered and f"Each trial at its worst over {covered}."
    yield Chart("The spread of the sidelobe level", SLL_AXIS, "Trials", spread, at_worst)

    rows = [
        (
            "Level, 5% / median / 95% of trials",
            " / ".join(text(v) for v in np.percentile(trials.sll_db, [5, 50, 95])) + " dB",
        )
    ]
    note = (
        f"{len(trials.sll_db)} trials from seed {hardware.seed}, "
        f"with errors of {hardware.amplitude_error_db:g} dB and {hardware.phase_error_deg:g}° rms "
        f"and {percent(hardware.failure_rate)} of elements dead."
    )
    if covered:
        note += f" A trial passes only if it holds the level all over {covered}."
    note += " The yield is that of the sidelobe level alone." * bool(
        result.antenna.beam or result.spec.sectors("null") or result.design.require.masks
    )
    if len(trials.sll_db) < hardware.trials:
        note += f" The array is too large for all {hardware.trials} trials."
    if limit:
        share, at_least, at_most = map(percent, trials.yield_at(limit))
        rows.insert(
            0, (f"Yield at {text(limit)} dB", f"{share} (95% confidence: {at_least} to {at_most})")
        )
    yield Table("Yield", ("Figure", "Value"), list(rows), note)
    if limit:
        advice = "This method has no level to lower."
        if found := level_for_yield(result, hardware, limit, trials.yield_at(limit).share):
            advice = f"{text(found[0])} dB, which yields {percent(found[1])}"
            advice = (
                advice
                if found[1] >= hardware.wanted_yield
                else f"None found. The best is {advice}."
            )
        rows.append((f"Design level for a yield of {percent(hardware.wanted_yield)}", advice))
        yield Table("Yield", ("Figure", "Value"), rows, note)
