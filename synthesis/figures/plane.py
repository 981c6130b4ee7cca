"""The views of a planar array: the u-v map, the 3D pattern and the layout."""

import numpy as np

from synthesis.analysis.plot_samples import map_db
from synthesis.arrays.directions import direction_of
from synthesis.design.result import Result
from synthesis.figures import style
from synthesis.figures.charts import chart_figure
from synthesis.figures.style import Figure
from synthesis.quantities import Json
from synthesis.studies.blocks import Chart, Plane, text
from synthesis.studies.variants import draws_as_curve, floor_db

_CYCLIC = [[0, "#6a3d9a"], [0.25, "#2b7de9"], [0.5, "#b9c2cf"], [0.75, "#e8710a"], [1, "#6a3d9a"]]


def block_figure(block: Chart | Plane) -> Figure:
    return (
        chart_figure(block) if isinstance(block, Chart) else plane_figure(block.result, block.view)
    )


def plane_figure(result: Result, view: str) -> Figure:
    if view == "u-v map":
        return _map(result)
    return _surface(result) if view == "3D" else _layout(result, by_phase=view == "Phase")


def _bar(title: str) -> Json:
    return {"title": {"text": title}, "thickness": 12, "outlinewidth": 0, "len": 0.9}


def _levels(result: Result, most: int) -> tuple[Json, float, float]:
    axis, level = map_db(result.measured, most)
    floor, top = floor_db([result]), max(result.metrics.sll_db or 0, 0)
    trace = {
        "x": style.packed(axis),
        "y": style.packed(axis),
        "z": style.packed(np.maximum(level, floor)),
    }
    hover = "u %{x:.3f}, v %{y:.3f}: %{z:.1f} dB<extra></extra>"
    return (
        trace | {"colorscale": "Viridis", "colorbar": _bar("dB"), "hovertemplate": hover},
        floor,
        top,
    )


def _map(result: Result) -> Figure:
    trace, floor, top = _levels(result, 321)
    traces = [trace | {"type": "heatmap", "zmin": floor, "zmax": top, "hoverongaps": False}]
    if result.metrics.sll_db is not None and direction_of(result.measured.lobes.highest)[2] >= 0:
        u, v = result.measured.lobes.highest[:2].tolist()
        marker = {
            "color": style.ALERT,
            "symbol": "diamond",
            "size": 9,
            "line": {"color": "white", "width": 1},
        }
        name = f"SLL {text(result.metrics.sll_db)} dB"
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "x": [u],
                "y": [v],
                "name": name,
                "marker": marker,
            }
        )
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


def _surface(result: Result) -> Figure:
    trace, floor, top = _levels(result, 161)
    axes = {
        f"{name}axis": {"title": {"text": title}, "gridcolor": style.FAINT}
        for name, title in zip("xyz", ("u", "v", "dB"), strict=True)
    }
    scene = axes | {
        "aspectratio": {"x": 1, "y": 1, "z": 0.65},
        "camera": {"eye": {"x": 1.1, "y": -1.4, "z": 0.65}, "center": {"z": -0.15}},
    }
    surface = trace | {"type": "surface", "cmin": floor, "cmax": top}
    return style.figure([surface], scene=scene, margin={"l": 0, "r": 0, "t": 0, "b": 0})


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
            "size": float(np.clip(190 / across, 2, 15)),
            "line": {"width": 0.5, "color": style.FAINT},
        },
        "hovertemplate": "%{x:.4~g}, %{y:.4~g}: %{marker.color:.3~f}<extra></extra>",
    }
    return style.figure(
        [trace],
        xaxis=style.axis(f"x ({unit})"),
        yaxis=style.axis(f"{'xyz'[upward]} ({unit})", scaleanchor="x"),
    )
