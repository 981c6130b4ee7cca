"""The views of a planar array: the u-v map, the 3D pattern and the layout."""

import numpy as np

from synthesis.analysis.plot_samples import balloon_db, grating_lobes, map_db, strongest_lobe
from synthesis.arrays.directions import direction_of
from synthesis.design.result import Result
from synthesis.figures import style
from synthesis.figures.charts import chart_figure
from synthesis.figures.marks import GRATING_LOBE, labelled_point, with_failures
from synthesis.figures.style import Figure
from synthesis.notation import text
from synthesis.quantities import FloatArray, Json, power_db
from synthesis.studies.blocks import Chart, Plane
from synthesis.studies.variants import draws_as_curve, floor_db

_CYCLIC = [[0, "#6a3d9a"], [0.25, "#2b7de9"], [0.5, "#b9c2cf"], [0.75, "#e8710a"], [1, "#6a3d9a"]]


def block_figure(block: Chart | Plane) -> Figure:
    return (
        chart_figure(block) if isinstance(block, Chart) else plane_figure(block.result, block.view)
    )


def plane_figure(result: Result, view: str) -> Figure:
    if view == "u-v map":
        return _map(result)
    return _balloon(result) if view == "3D" else _layout(result, by_phase=view == "Phase")


def _bar(title: str) -> Json:
    return {"title": {"text": title}, "thickness": 12, "outlinewidth": 0, "len": 0.9}


def _map(result: Result) -> Figure:
    """Levels are against the main lobe's peak. Where only the rim was shaped, that peak may be far
    from the intended beam, so they are against the steering direction, as the method's own are."""
    measured = result.measured
    axis, level = map_db(measured, 321)
    floor, top = floor_db([result]), max(result.metrics.sll_db or 0, 0)
    marks = []
    if result.design.method.shapes_the_horizon:
        point, top = strongest_lobe(measured)
        level += power_db(measured.lobes.peak_power / max(measured.pattern.on_target, 1e-300))
        marks = [(f"Strongest lobe, {text(top)} dB over the beam", point)]
    elif result.metrics.sll_db is not None and direction_of(measured.lobes.highest)[2] >= 0:
        marks = [(f"SLL {text(result.metrics.sll_db)} dB", measured.lobes.highest)]
    heatmap = {
        "type": "heatmap",
        "x": style.packed(axis),
        "y": style.packed(axis),
        "hoverongaps": False,
    }
    heatmap |= {"z": style.packed(np.maximum(level, floor)), "zmin": floor, "zmax": top}
    heatmap |= {"colorscale": "Viridis", "colorbar": _bar("dB")}
    traces = [heatmap | {"hovertemplate": "u %{x:.3f}, v %{y:.3f}: %{z:.2f} dB<extra></extra>"}]
    marker = {
        "color": style.ALERT,
        "symbol": "diamond",
        "size": 9,
        "line": {"color": "white", "width": 1},
    }
    traces += [_point(point) | {"name": name, "marker": marker} for name, point in marks]
    for point, _ in grating_lobes(measured):
        label = labelled_point(GRATING_LOBE, point[0])
        traces.append(_point(point) | label | {"textfont": {"color": "white", "shadow": "auto"}})
    horizon = {
        "type": "circle",
        "x0": -1,
        "y0": -1,
        "x1": 1,
        "y1": 1,
        "line": {"color": style.GREY, "width": 2.5},
    }
    across = {"range": [-1.04, 1.04], "constrain": "domain", "showgrid": False}
    return style.figure(
        traces,
        xaxis=style.axis("u = sin θ cos φ", **across),
        yaxis=style.axis("v = sin θ sin φ", scaleanchor="x", **across),
        shapes=[horizon],
        showlegend=True,
    )


def _point(point: FloatArray) -> Json:
    return {"type": "scatter", "mode": "markers", "x": [float(point[0])], "y": [float(point[1])]}


def _balloon(result: Result) -> Figure:
    """The distance from the centre, and the colour, is the level over the floor."""
    directions, level = balloon_db(result.measured)
    floor, top = floor_db([result]) + 10, max(result.metrics.sll_db or 0, 0)
    level = np.maximum(level, floor)
    points = directions * ((level - floor) / (top - floor))[..., None]
    surface = {name: style.packed(points[..., i]) for i, name in enumerate("xyz")}
    surface |= {"surfacecolor": style.packed(level), "colorbar": _bar("dB")}
    looks = {
        "type": "surface",
        "colorscale": "Viridis",
        "cmin": floor,
        "cmax": top,
        "hoverinfo": "skip",
    }
    looks["contours"] = {name: {"highlight": False} for name in "xyz"}
    reach = max(float(np.abs(points[..., :2]).max()), 0.5)
    axes = {
        "type": "scatter3d",
        "mode": "lines+text",
        "x": [0.5, 0, 0],
        "y": [0, 0, 0.5],
        "z": [0, 0, 0],
        "text": ["x", "", "y"],
        "line": {"color": style.GREY, "width": 3},
        "hoverinfo": "skip",
    }
    half, height = 1.15 * reach, max(float(points[..., 2].max()), 0.5)
    spans = {"x": [-half, half], "y": [-half, half], "z": [0, height]}
    size = max(height, 1.1 * reach)
    scene: Json = {f"{name}axis": {"visible": False, "range": span} for name, span in spans.items()}
    scene["aspectratio"] = {name: (high - low) / size for name, (low, high) in spans.items()}
    scene["camera"] = {"eye": {"x": 1.2, "y": 0.85, "z": 0.5}, "center": {"z": -0.06}}
    return style.figure(
        [surface | looks, axes],
        scene=scene,
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        showlegend=False,
    )


def _layout(result: Result, *, by_phase: bool) -> Figure:
    wavelength = result.design.wavelength_m
    scale, unit = (1000 * wavelength, "mm") if wavelength else (1, "λ")
    layout = result.antenna.layout
    upward = (
        2 if layout.spanned_axes == "xyz" and not layout.span[1] else 1
    )  # an arc is seen along y
    x, y = scale * layout.positions[:, [0, upward]].T
    colours: Json
    if by_phase:
        colours = {"color": style.packed(np.angle(result.weights, deg=True)), "colorscale": _CYCLIC}
        colours |= {"cmin": -180, "cmax": 180, "colorbar": _bar("°") | {"dtick": 90}}
    else:
        colours = {"color": style.packed(np.abs(result.weights)), "colorscale": "Viridis"}
        colours |= {"cmin": 0, "cmax": 1, "colorbar": _bar("")}
    across = len(x) if draws_as_curve(result) else len(x) ** 0.5
    trace = {
        "type": "scatter" if len(x) <= 4096 else "scattergl",
        "mode": "markers",
        "x": style.packed(x),
        "y": style.packed(y),
        "marker": colours
        | {
            "size": float(np.clip(190 / across, 2, 20)),
            "line": {"width": 0.5, "color": style.FAINT},
        },
        "customdata": style.packed(np.arange(1.0, len(x) + 1)),
        "hovertemplate": "Element %{customdata}: %{marker.color:.3~f}<extra></extra>",
    }
    figure = style.figure(
        [trace],
        xaxis=style.axis(f"x ({unit})"),
        yaxis=style.axis(f"{'xyz'[upward]} ({unit})", scaleanchor="x"),
        showlegend=False,
    )
    return with_failures(figure, result, x, y)
