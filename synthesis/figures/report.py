"""The design review as one HTML file, which opens offline and prints."""

import json
from collections.abc import Iterable
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from synthesis.design.distance import distance_from_optimum
from synthesis.design.result import Result
from synthesis.figures.pattern import pattern_figure, taper_figure
from synthesis.figures.plane import block_figure
from synthesis.figures.style import Figure
from synthesis.figures.tables import TABLE_CSS, table_html
from synthesis.files.documents import document_text
from synthesis.progress import CUT_SHORT, budget
from synthesis.review.alternatives import alternatives
from synthesis.review.comparison import Entry, comparison_table
from synthesis.review.compliance import compliance_table
from synthesis.review.rounding import rounding_blocks
from synthesis.review.scan_charts import coverage_charts
from synthesis.review.yields import yield_blocks
from synthesis.studies.blocks import Block, Plane, Table, text
from synthesis.studies.feed_costs import feeds_table
from synthesis.studies.summary import proof_text, setup_table, weights_table
from synthesis.studies.variants import draws_as_curve
from synthesis.version import __version__


def report_html(result: Result) -> str:
    with budget() as used:
        sections, figures = _sections(result)
    late = f'<p class="warning">{escape(CUT_SHORT)}</p>' * used.timed_out
    template = Template(Path(__file__).with_suffix(".html").read_text(encoding="utf-8"))
    return template.substitute(
        title=escape(result.title),
        version=__version__,
        table_css=TABLE_CSS,
        body=late
        + "".join(
            f"<h2>{title}</h2><section>{body}</section>" for title, body in sections.items() if body
        ),
        design=escape(document_text(result.design.to_dict())),
        figures=json.dumps(figures).replace("<", "\\u003c"),
        plotly=(files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8"),
    )


def _sections(result: Result) -> tuple[dict[str, str], list[Figure]]:
    """Each section's HTML by its title, and the figures in the order of their places there."""
    figures: list[Figure] = []

    def drawn(title: str, figure: Figure, note: str = "") -> str:
        figures.append(figure)
        return (
            f'<figure><figcaption>{escape(title)}</figcaption><div class="plot"></div><p '
            f'class="ml-note">{escape(note)}</p></figure>'
        )

    def shown(blocks: Iterable[Block]) -> str:
        return "".join(
            f"<h3>{escape(block.title)}</h3>{table_html(block)}"
            if isinstance(block, Table)
            else drawn(block.title, block_figure(block), block.note)
            for block in {block.title: block for block in blocks}.values()
        )

    plots = drawn("Pattern on the cut", pattern_figure(result))
    if result.antenna.view.dimensions == 2:
        plots += shown([Plane("Pattern", result, "u-v map")])
    if draws_as_curve(result):
        plots += drawn("Current taper", taper_figure(result))
    else:
        plots += shown([Plane("Amplitudes", result, "Amplitude"), Plane("Phases", result, "Phase")])
    warnings = "".join(f'<p class="warning">{escape(sentence)}</p>' for sentence in result.warnings)
    sections = {
        "Requirement and compliance": shown([compliance_table(result)])
        + warnings
        + shown([setup_table(result)]),
        "Pattern": plots
        + shown([comparison_table([Entry(result.title, result)], "At the design's own steering")]),
        "Scan range and band": shown(coverage_charts(result))
        if result.design.require.coverage
        else "",
        "Efficiency": shown([feeds_table(result)]),
        "Distance from the optimum": f"<p>{escape(_distance_text(result))}</p>",
        "Hardware and yield": shown(rounding_blocks(result)) + shown(yield_blocks(result)),
        "Alternatives": shown(alternatives(result)),
        "Weights": table_html(weights_table(result)),
    }
    return sections, figures


def _distance_text(result: Result) -> str:
    distance, sentences = distance_from_optimum(result), [proof_text(result)]
    if distance.directivity_loss_db is not None:
        sentences.append(
            f"The design gives up {text(distance.directivity_loss_db)} dB of directivity "
            f"against the best taper at its sidelobe level."
        )
    if distance.beam_broadening is not None:
        sentences.append(
            f"Its beam is {text(100 * distance.beam_broadening, 1)}% wider than Dolph's at that level."
        )
    return " ".join([*sentences, distance.note]).strip()
