"""What is marked on a figure: a named lobe, a draft, and the elements that have failed."""

import numpy as np

from synthesis.design.result import Result
from synthesis.figures import style
from synthesis.figures.style import Figure
from synthesis.quantities import Json
from synthesis.studies.blocks import Values


def labelled_point(words: str, x: float) -> Json:
    """What makes a point's trace carry its name, on the side toward the chart's middle."""
    return {
        "mode": "markers+text",
        "text": [words],
        "textposition": "top left" if x > 0 else "top right",
        "textfont": {"color": style.ALERT, "weight": 600},
        "marker": {"color": style.ALERT, "symbol": "circle-open", "size": 13, "line": {"width": 2}},
        "showlegend": False,
    }


def mark_as_draft(figure: Figure) -> None:
    note = {"text": "Draft: the search is not over", "showarrow": False, "bgcolor": style.ALERT}
    place = {"xref": "paper", "yref": "paper", "x": 0.01, "y": 0.99, "borderpad": 3}
    others = figure["layout"].get("annotations", [])
    figure["layout"]["annotations"] = [*others, note | place | {"font": {"color": "white"}}]


def with_failures(figure: Figure, result: Result, x: Values, y: Values) -> Figure:
    """A figure whose traces have a point for each element, with a cross on the failed ones. Its
    points say which element they are, so that a click can switch one."""
    for trace in figure["data"]:
        trace["meta"] = "elements"
    if failed := list(result.antenna.layout.failed):
        figure["data"].append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": "Failed",
                "uid": "failed",
                "meta": "elements",
                "customdata": [index + 1 for index in failed],
                "x": style.packed(np.asarray(x)[failed]),
                "y": style.packed(np.asarray(y)[failed]),
                "marker": {"color": style.ALERT, "symbol": "x", "size": 13},
                "hoverinfo": "name",
                "cliponaxis": False,
            }
        )
    return figure
