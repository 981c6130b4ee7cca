"""A plane's pattern in the site's azimuth and elevation: a map, and a cut in each angle."""

import math

import numpy as np

from synthesis.analysis.plot_samples import outline
from synthesis.arrays.directions import direction_of
from synthesis.arrays.site import site_angles_deg, site_direction
from synthesis.design.result import Result
from synthesis.figures import style
from synthesis.figures.charts import chart_figure, traces
from synthesis.figures.style import Figure
from synthesis.notation import text
from synthesis.quantities import FloatArray, power_db, powers_db
from synthesis.spec.mask_shapes import Zone
from synthesis.spec.masks import MaskedPattern
from synthesis.studies.blocks import LEVEL_AXIS, Chart, Series
from synthesis.studies.variants import floor_db

SITE_VIEWS = ("Az-el map", "Az cut", "El cut")
_AXES = ("Azimuth (°)", "Elevation (°)")
_CELLS, _MOST_POOLED = 181, 4


def site_figure(result: Result, view: str) -> Figure:
    return _map(result) if view == "Az-el map" else _cut(result, along=int(view == "El cut"))


def _masked(result: Result) -> list[MaskedPattern]:
    """The masks that cover an area, at the design's own steering."""
    state, masks = (
        result.worst_case.state(result.worst_case.own),
        (n.mask for n in result.spec.limits),
    )
    return [MaskedPattern(mask, state) for mask in masks if mask and mask.shape.covers_area]


def _levels(result: Result, directions: FloatArray) -> FloatArray:
    """The power against the peak, and 0 where nothing is in view."""
    power = result.measured.pattern.radiation.toward(directions) / result.measured.lobes.peak_power
    return np.asarray(power * ((directions[..., 2] >= 0) | (result.antenna.visible.cut_deg > 90)))


def _angles_deg(result: Result, direction: FloatArray) -> list[float]:
    return [float(angle) for angle in site_angles_deg(result.antenna.site_axes @ direction)]


def _cut(result: Result, along: int) -> Figure:
    """Through the main peak, with the other angle held."""
    antenna, peak = result.antenna, _angles_deg(result, result.measured.beam_peak.direction)
    reach = 90.0 if along else antenna.visible.cut_deg

    def toward(angles: FloatArray) -> FloatArray:
        pair = (peak[0], angles) if along else (angles, peak[1])
        return np.asarray(site_direction(*pair) @ antenna.site_axes)

    lobes = math.radians(2 * reach) * antenna.layout.extent
    angles, power = outline(lambda a: _levels(result, toward(a)), -reach, reach, lobes, peak[along])
    floor, method = floor_db([result]), result.design.method
    name = f"At {'az' if along else 'el'} = {text(peak[1 - along], 1)}°"
    series = [Series(name, angles, powers_db(power, floor - 1), method.kind)]
    for masked in _masked(result):
        fine = np.linspace(-reach, reach, 1801)
        limits = (
            masked.limits(toward(fine))
            - masked.offset_db
            - power_db(result.measured.lobes.peak_power)
        )
        if np.isfinite(limits).any():
            levels = np.where(np.isfinite(limits), limits, np.nan)
            series.append(Series(masked.mask.title, fine, levels, None, "required"))
    span = (floor, max(result.metrics.sll_db or 0, 0) + 3)
    figure = chart_figure(
        Chart("", _AXES[along], LEVEL_AXIS, series, y_range=span, x_range=(-reach, reach))
    )
    figure["layout"]["showlegend"] = True
    return figure


def _map(result: Result) -> Figure:
    """Where the lobes are finer than the cells, each cell shows the highest of its samples."""
    antenna, floor = result.antenna, floor_db([result])
    reach, pool = antenna.visible.cut_deg, min(math.ceil(antenna.layout.extent / 16), _MOST_POOLED)
    az, el = (np.linspace(-end, end, _CELLS * pool) for end in (reach, 90))
    power = _levels(result, site_direction(az, el[:, None]) @ antenna.site_axes)
    pooled = power.reshape(_CELLS, pool, _CELLS, pool).max(axis=(1, 3))
    cells = {
        "type": "heatmap",
        "x": style.packed(az.reshape(_CELLS, pool).mean(axis=1)),
        "y": style.packed(el.reshape(_CELLS, pool).mean(axis=1)),
        "z": style.packed(np.where(pooled > 0, powers_db(pooled, floor), np.nan)),
        "zmin": floor,
        "zmax": max(result.metrics.sll_db or 0, 0),
        "hoverongaps": False,
        "colorscale": "Viridis",
        "colorbar": style.colour_bar("dB"),
        "hovertemplate": "az %{x:.1f}°, el %{y:.1f}°: %{z:.2f} dB<extra></extra>",
    }
    marks = []
    for masked in _masked(result):
        if isinstance(zone := masked.mask.shape, Zone):
            (left, right), (low, high) = zone.box(antenna, masked.beam)
            corners = [left, right, right, left, left], [low, low, high, high, low]
            marks.append(Series(masked.mask.title, *corners, None, "required"))
    if (sll_db := result.metrics.sll_db) is not None:
        az_deg, el_deg = _angles_deg(result, direction_of(result.measured.lobes.highest))
        marks.append(Series(f"SLL {text(sll_db)} dB", [az_deg], [el_deg], None, "highest"))
    drawn = traces(marks)
    for trace in drawn:
        trace["line"] |= {"dash": "solid", "width": 2}
    return style.figure(
        [cells, *drawn],
        xaxis=style.axis(_AXES[0], range=[-reach, reach], dtick=30, showgrid=False),
        yaxis=style.axis(_AXES[1], range=[-90, 90], dtick=30, showgrid=False),
        showlegend=True,
    )
