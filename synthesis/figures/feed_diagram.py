"""A clustered feed as a diagram."""

import numpy as np

from synthesis.design.result import Result
from synthesis.figures import style
from synthesis.figures.style import Figure
from synthesis.hardware.feeds import cluster_amplitudes
from synthesis.notation import text
from synthesis.quantities import FloatArray, IntArray, Json, powers_db
from synthesis.studies.variants import draws_as_curve

MOST_LABELS = 16


def feed_figure(result: Result, clusters: IntArray) -> Figure:
    """A line's input, attenuators and elements as a tree; a plane's clusters by their colours."""
    members = np.bincount(clusters)
    loss = -powers_db(cluster_amplitudes(result.weights, clusters) ** 2, -99)
    labels = [text(value, 2, " dB") if value < 99 else "off" for value in loss]
    colours = [style.PALETTE[k % 7] for k in clusters.tolist()]
    x, y = result.antenna.layout.positions.T
    elements: Json = {
        "type": "scatter",
        "mode": "markers",
        "x": style.packed(x),
        "hoverinfo": "text",
    }
    elements["hovertext"] = [f"Cluster {k + 1}: {labels[k]}" for k in clusters.tolist()]
    if not draws_as_curve(result):
        marker = {
            "color": colours,
            "symbol": "square",
            "size": float(np.clip(200 / len(x) ** 0.5, 3, 12)),
        }
        axes = {"xaxis": style.axis("x (λ)"), "yaxis": style.axis("y (λ)", scaleanchor="x")}
        return style.figure([elements | {"y": style.packed(y), "marker": marker}], **axes)

    centres, size = np.bincount(clusters, x) / members, float(np.clip(700 / len(x), 3, 14))
    elements |= {
        "y": [3] * len(x),
        "marker": {"color": colours, "symbol": "triangle-down", "size": size},
    }
    attenuators = {
        "type": "scatter",
        "x": style.packed(centres),
        "y": [1.5] * len(centres),
        "text": labels,
    }
    attenuators |= {
        "mode": "markers+text" if len(centres) <= MOST_LABELS else "markers",
        "hoverinfo": "text",
    }
    attenuators |= {"textposition": "bottom right", "textfont": {"size": 12}}
    attenuators["marker"] = {"color": style.GREY, "symbol": "square", "size": size}
    wires = _wires(
        (x, 3, centres[clusters], 2.2),
        (centres, 2.2, np.zeros(len(centres)), 0.5),
        (np.zeros(1), 0.5, np.zeros(1), 0),
    )
    rows = {
        "tickvals": [0, 1.5, 3],
        "ticktext": ["Input", "Attenuators", "Elements"],
        "showgrid": False,
    }
    return style.figure(
        [wires, attenuators, elements],
        xaxis={"visible": False},
        yaxis=style.axis("", range=[-0.2, 3.3], fixedrange=True, **rows),
        margin={"l": 96, "r": 12, "t": 4, "b": 4},
        showlegend=False,
    )


def _wires(*tiers: tuple[FloatArray, float, FloatArray, float]) -> Json:
    """For each tier, wires that drop from ``(x, top)`` and then run across to ``(joint, bottom)``."""
    xs = [np.column_stack([x, x, joint, np.nan * x]).ravel() for x, _, joint, _ in tiers]
    ys = [np.tile([top, bottom, bottom, np.nan], len(x)) for x, top, _, bottom in tiers]
    return {
        "type": "scatter",
        "mode": "lines",
        "hoverinfo": "skip",
        "line": {"color": style.GREY, "width": 1},
    } | {"x": style.packed(np.concatenate(xs)), "y": style.packed(np.concatenate(ys))}
