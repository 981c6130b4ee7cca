"""A review's verdict in two sentences: whether the design passes, and where it comes closest not to."""

from html import escape
from typing import Literal, NamedTuple

from synthesis.design.places import point_text
from synthesis.design.result import Result
from synthesis.hardware.random_errors import yield_of
from synthesis.notation import percent, typeset
from synthesis.review.yields import trial_misses_db, yield_decides
from synthesis.spec.limits import Check
from synthesis.studies.summary import covered_text
from synthesis.studies.wording import in_lower_case

Outcome = Literal["pass", "fail", "open", "none"]
"""``open`` is for limits that hold, while the yield is not yet known. ``none`` has no limit to judge by."""


class Verdict(NamedTuple):
    outcome: Outcome
    title: str
    reason: str

    def __str__(self) -> str:
        return f"{self.title}. {self.reason}"

    @property
    def html(self) -> str:
        return (
            f'<p class="ml-verdict {self.outcome}" role="status"><b>{escape(self.title)}</b> '
            f"<span>{escape(self.reason)}</span></p>"
        )


def needs_trials(result: Result) -> bool:
    """Whether the verdict waits on a Monte Carlo run. A design that misses without errors needs none."""
    return result.compliant and yield_decides(result)


def verdict(result: Result, *, with_trials: bool = True) -> Verdict:
    """Without ``with_trials``, a verdict that rests on the yield is left open."""
    if not (checks := result.deciding_checks):
        return Verdict("none", "No verdict", "No limit is set.")
    against = "" if checks[0].is_required else " with its own limits"
    missed = [check for check in checks if not check.passed]
    least = min(missed or checks, key=lambda check: check.margin_db)
    margin = f"Least margin: {_margin_text(result, least)}."
    if missed:
        count = f"{len(missed)} of {len(checks)} limits are missed. " if len(missed) > 1 else ""
        return Verdict("fail", f"Not compliant{against}", count + margin)
    if not needs_trials(result):
        return Verdict("pass", f"Compliant{against}", margin)
    if not with_trials:
        return Verdict("open", "Checking the yield", f"Every limit holds without errors. {margin}")
    assert result.design.hardware
    share, wanted = yield_of(trial_misses_db(result)).share, result.design.hardware.wanted_yield
    if share >= wanted:
        yielded = f"Yield {percent(share)}, with {percent(wanted)} wanted."
        return Verdict("pass", f"Compliant{against}", f"{margin} {yielded}")
    shown = percent(share) if percent(share) != percent(wanted) else f"{100 * share:.2f}%"
    reason = f"{shown}, with {percent(wanted)} wanted. Without errors every limit holds. {margin}"
    return Verdict("fail", "Yield too low", reason)


def _margin_text(result: Result, check: Check) -> str:
    words = f"{check.margin_text} in {in_lower_case(check.quantity.label)}"
    if mask := check.limit.mask:
        words = f"{check.margin_text} to {mask.name}"
    elif check.margin is None:
        words = f"the beam has no {in_lower_case(check.quantity.label)}"
    if covered_text(result):
        owner = result if check.beam is None else result.beams[check.beam]
        beam = "" if check.beam is None else f"at stored beam {check.beam + 1}, "
        words += f", {beam}{point_text(result.design, owner.worst_case.antenna, check.point)}"
    return typeset(words)
