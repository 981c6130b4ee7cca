"""The subarrays, drawn on the layout."""

import numpy as np

from synthesis.design.result import Result
from synthesis.figures import style
from synthesis.figures.marks import with_failures
from synthesis.figures.style import Figure
from synthesis.quantities import FloatArray, IntArray

_COLOURS = (3, 0, 1, 2, 5, 6)
"""Places in the palette."""


def tiling_figure(result: Result) -> Figure:
    """Each subarray's elements are joined in one colour, which its neighbours do not have."""
    wavelength, layout = result.design.wavelength_m, result.antenna.layout
    scale, unit = (1000 * wavelength, "mm") if wavelength else (1, "λ")
    places = scale * layout.positions[:, :2]
    channels = np.arange(len(layout)) if result.channels is None else result.channels
    pairs = _neighbours(places)
    is_joined = channels[pairs[:, 0]] == channels[pairs[:, 1]]
    shades = _shades(channels[pairs[~is_joined]], int(channels.max()) + 1)[channels]
    across = len(layout) if layout.spanned_axes == "x" else len(layout) ** 0.5
    width, joins, dots = float(np.clip(170 / across, 2, 16)), [], []
    for shade in np.unique(shades).tolist():
        colour, own = (
            style.PALETTE[_COLOURS[shade % len(_COLOURS)]],
            np.flatnonzero(shades == shade),
        )
        ends = places[pairs[is_joined & (shades[pairs[:, 0]] == shade)]]
        x, y = np.pad(ends, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2).T
        line = {"line": {"color": colour, "width": width}, "hoverinfo": "skip"}
        joins.append(
            {"type": "scatter", "mode": "lines", "x": style.packed(x), "y": style.packed(y)} | line
        )
        dots.append(
            {
                "type": "scatter",
                "mode": "markers",
                "x": style.packed(places[own, 0]),
                "y": style.packed(places[own, 1]),
                "marker": {"color": colour, "size": width},
                "customdata": style.packed(own + 1.0),
                "text": channels[own].tolist(),
                "hovertemplate": "Element %{customdata}: channel %{text}<extra></extra>",
            }
        )
    axes = {"xaxis": style.axis(f"x ({unit})"), "yaxis": style.axis(f"y ({unit})", scaleanchor="x")}
    figure = with_failures(
        style.figure(dots, **axes, showlegend=False), result, places[:, 0], places[:, 1]
    )
    figure["data"] = joins + figure["data"]
    return figure


def _neighbours(places: FloatArray) -> IntArray:
    """Pairs of elements that have no other between them."""
    from scipy.spatial import KDTree

    if len(places) < 2:
        return np.empty((0, 2), int)
    tree = KDTree(places)
    near = np.asarray(tree.query(places, list(range(2, min(len(places), 9) + 1)))[1])
    pairs = np.column_stack([np.arange(len(places)).repeat(near.shape[1]), near.ravel()])
    pairs = np.unique(np.sort(pairs, axis=1), axis=0)
    ends = places[pairs]
    radii = 1.001 * np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1) / 2
    return np.asarray(
        pairs[tree.query_ball_point(ends.mean(axis=1), radii, return_length=True) <= 2]
    )


def _shades(touching: IntArray, count: int) -> IntArray:
    """For each channel, the first shade that no earlier neighbour has."""
    earlier: list[list[int]] = [[] for _ in range(count)]
    for first, second in np.sort(touching, axis=1).tolist():
        earlier[second].append(first)
    shades: list[int] = []
    for others in earlier:
        shades.append(min(set(range(len(others) + 1)) - {shades[other] for other in others}))
    return np.array(shades)
