"""The share of builds with random errors that hold the level, and the design level that it needs."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from synthesis.analysis.plot_samples import cut_db
from synthesis.design.result import Result
from synthesis.design.solve import solve
from synthesis.errors import DesignError
from synthesis.hardware.random_errors import Trials, expected_power, run_trials
from synthesis.hardware.section import Hardware
from synthesis.notation import percent, text
from synthesis.progress import budget, must_stop
from synthesis.quantities import powers_db
from synthesis.review.builds import Builds
from synthesis.studies.blocks import ANGLE_AXIS, LEVEL_AXIS, SLL_AXIS, Block, Chart, Series, Table
from synthesis.studies.summary import covered_text
from synthesis.studies.variants import floor_db

LEVEL_SEARCH_WORK = 30.0


def trials_of(result: Result, hardware: Hardware, limit_db: float | None = None) -> Trials:
    """With a limit, the trials serve only for the yield at it."""
    levels_of = partial(
        Builds(result.operation, [beam.operation for beam in result.beams]).levels,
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
        if key in ("scan_deg", "bandwidth")
    }
    shares = {own["method"]["sll_db"]: own_share}

    def reaches(level_db: float) -> bool:
        try:
            deeper = solve(
                own | {"method": own["method"] | {"sll_db": level_db}, "require": require}
            )
        except DesignError:
            return False
        shares[level_db] = trials_of(deeper, hardware, limit_db).yield_at(limit_db).share
        return shares[level_db] >= hardware.wanted_yield

    with budget(LEVEL_SEARCH_WORK):
        missed = limit_db
        for level in (limit_db - extra for extra in (2, 4, 8, 16)):
            if reaches(level):
                while missed - level > 0.25 and not must_stop():
                    middle = (missed + level) / 2
                    missed, level = (missed, middle) if reaches(middle) else (middle, level)
                return level, shares[level]
            missed = level
            if must_stop():
                break
    return max(shares.items(), key=lambda found: found[1])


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
            "5% to 95% of builds", np.r_[theta, theta[::-1]], np.r_[high, low[::-1]], None, "band"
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
            "Builds",
            (edges[1:] + edges[:-1]) / 2,
            counts.astype(float),
            result.design.method.kind,
            "steps",
        )
    ]
    spread += (
        [Series("Limit", [limit, limit], [0, int(counts.max())], None, "limit")] if limit else []
    )
    at_worst = covered and f"Each build at its worst over {covered}."
    yield Chart("The spread of the sidelobe level", SLL_AXIS, "Builds", spread, at_worst)

    rows = [
        (
            "Level, 5% / median / 95% of builds",
            " / ".join(text(v) for v in np.percentile(trials.sll_db, [5, 50, 95])) + " dB",
        )
    ]
    note = (
        f"{len(trials.sll_db)} builds from seed {hardware.seed}, "
        f"with errors of {hardware.amplitude_error_db:g} dB and {hardware.phase_error_deg:g}° rms "
        f"and {percent(hardware.failure_rate)} of elements dead."
    )
    if covered:
        note += f" A build passes only if it holds the level all over {covered}."
    note += " The yield is that of the sidelobe level alone." * bool(
        result.antenna.beam or result.design.method.null_sectors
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
