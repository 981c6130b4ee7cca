"""What the other methods would do in a design's place."""

from collections.abc import Iterator

from synthesis.design.evaluate import evaluate
from synthesis.design.result import Result
from synthesis.design.schema import parse
from synthesis.errors import DesignError
from synthesis.progress import checkpoint
from synthesis.review.comparison import Entry, comparison_table, every_method
from synthesis.studies.blocks import Block, text

ALTERNATIVE_WORK = 4.0


def alternatives(result: Result) -> Iterator[Block]:
    """Every other method on the same array, under the same requirement and hardware."""
    own = result.design.to_dict()
    if own["array"].get("n") == "auto":
        own["array"]["n"] = len(result.positions)
    if result.antenna.own_beam:  # the others are steered to where these weights point
        own["steer"]["theta_deg"] = result.antenna.theta_deg
        if result.antenna.view.dimensions == 2:
            own["steer"]["phi_deg"] = result.antenna.phi_deg
    level = (
        own["method"].get("sll_db")
        or result.design.asked_level_db
        or min(max(result.metrics.sll_db or -30, -80), -5)
    )
    shared = {key: own[key] for key in own.keys() - {"format", "name", "array", "method"}}
    designs = every_method(own["array"], round(level, 1), **shared)
    entries = [Entry("This design", result)]
    for done, (kind, rival) in enumerate(designs.items()):
        checkpoint(f"Trying {rival['name']}", done / len(designs))
        if "hardware" in rival and "sll_db" not in rival["method"]:
            rival["hardware"] = rival["hardware"] | {
                "rounding": "nearest"
            }  # or it would be another taper
        if kind == own["method"]["kind"]:
            continue
        try:
            entries.append(Entry(rival["name"], evaluate(parse(rival), ALTERNATIVE_WORK)))
        except DesignError as refusal:
            entries += [Entry(rival["name"], None, refusal.problem)] * (
                refusal.field != "method.kind"
            )
        yield comparison_table(entries, f"Alternatives, designed for {text(level, 1)} dB")
