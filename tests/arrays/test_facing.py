"""Turning the whole antenna, with its elements and its steering, changes no number."""

import io

import numpy as np
import pytest
from scipy.io import loadmat
from scipy.spatial.transform import Rotation

from synthesis import solve
from synthesis.files.exports import FORMATS
from tests.designs import design, grid, line, solved
from tests.files.dipole_exports import ffs, loaded

X, Y, Z = np.eye(3)
TURNS = {
    "z to x": Rotation.from_euler("y", 90, degrees=True),
    "z to y": Rotation.from_euler("x", -90, degrees=True),
    "x to z": Rotation.from_euler("y", -90, degrees=True),
    "upside down": Rotation.from_euler("x", 180, degrees=True),
    "any": Rotation.from_euler("zyx", [37, 61, -23], degrees=True),
}
LOPSIDED = {
    "kind": "file",
    "theta_deg": [0, 30, 60, 90, 120],
    "phi_deg": [0, 90, 180, 270],
    "power": [[1] * 4, [0.9, 0.5, 0.7, 0.4], [0.5, 0.1, 0.3, 0.05], [0.1, 0.01, 0.05, 0], [0] * 4],
}
ELEMENTS = [{"kind": "isotropic"}, {"kind": "cosine"}, {"kind": "dipole"}, LOPSIDED]

ANGLES = np.tile([-0.6, -0.2, 0.2, 0.6], 2)
OUTWARD = np.column_stack([np.sin(ANGLES), 0 * ANGLES, np.cos(ANGLES)])
LAYOUTS = {
    "line": (np.outer(0.55 * np.arange(7), X), None),
    "panel": (np.mgrid[:3, :2, :1].reshape(3, -1).T * [0.5, 0.6, 0], None),
    "cube": (np.mgrid[:2, :2, :3].reshape(3, -1).T * 0.4, None),
    "cylinder": (1.3 * OUTWARD + np.outer(np.repeat([0, 0.6], 4), Y), OUTWARD),
}


def steer_to(direction):
    x, y, z = direction
    return {
        "theta_deg": np.degrees(np.arctan2(np.hypot(x, y), z)),
        "phi_deg": np.degrees(np.arctan2(y, x)),
    }


def assert_same_numbers(
    turned, upright, *, names=("sll_db", "directivity_dbi", "taper_efficiency")
):
    for name in names:
        assert turned.metrics.by_key[name] == pytest.approx(
            upright.metrics.by_key[name], abs=0.03
        ), name


@pytest.mark.parametrize("turn", TURNS)
@pytest.mark.parametrize("element", ELEMENTS, ids=lambda element: element["kind"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_identical_elements_give_the_same_numbers_whichever_way_they_face(layout, element, turn):
    places, normals = LAYOUTS[layout]
    normals = np.tile(Z, (len(places), 1)) if normals is None else normals
    beam = np.array([np.sin(0.3), 0, np.cos(0.3)])

    def after(rotation):
        array = {"kind": "custom", "positions": rotation.apply(places), "up": rotation.apply(Y)}
        sections = {"element": element, "steer": steer_to(rotation.apply(beam))}
        return solved(array | {"normals": rotation.apply(normals)}, sections=sections)

    turned = after(TURNS[turn])
    assert_same_numbers(turned, after(Rotation.identity()))
    assert turned.positions == pytest.approx(
        TURNS[turn].apply(places - places.mean(axis=0)), abs=1e-9
    )


@pytest.mark.parametrize("kind", ["rectangular", "triangular", "rings", "random", "linear"])
@pytest.mark.parametrize("element", ["cosine", "dipole", "wire"])
def test_a_flat_array_gives_the_same_numbers_after_a_quarter_turn(kind, element):
    keys = {"rectangular": grid(4, 3, 0.6), "triangular": grid(4, 3, 0.6, kind), "linear": line(6)}
    keys |= {"rings": {"counts": [1, 6], "radii": [0, 0.7]}}
    keys |= {"random": {"n": 8, "width": 3, "height": 3, "min_spacing": 0.6}}
    axis = {} if element == "cosine" else {"axis": "y"}
    upright = solved(
        keys[kind] | {"kind": kind}, theta=20, sections={"element": {"kind": element, **axis}}
    )
    array = {"kind": "custom", "positions": upright.positions @ [[0, 1], [-1, 0]]}
    sections = {"element": {"kind": element, **(axis and {"axis": "x"})}}
    turned = solved(array, theta=20, phi=90, sections=sections)
    of_the_site = {"hpbw_az_deg": None, "hpbw_el_deg": None}  # which does not turn with the array
    assert turned.metrics.by_key | of_the_site == pytest.approx(
        upright.metrics.by_key | of_the_site, abs=1e-3
    )


def export(folder, places, moments, facing, steer, **sections):
    files = {
        f"p{k}.ffs": ffs(moment, place=place, facing=facing)
        for k, (place, moment) in enumerate(zip(places, moments, strict=True))
    }
    flat = np.ptp(np.array(places)[:, 2]) < 1e-9
    return solve(loaded(folder, files, np.array(places)[:, : 3 - flat], steer=steer, **sections))


@pytest.mark.parametrize("turn", TURNS)
@pytest.mark.parametrize("layout", ["line", "panel"])
@pytest.mark.slow
def test_an_export_gives_the_same_numbers_whichever_way_it_faces(layout, turn, tmp_path):
    places, beam = LAYOUTS[layout][0], np.array([np.sin(0.3), 0, np.cos(0.3)])
    method = {"kind": "chebyshev", "sll_db": -25} if layout == "line" else {"kind": "uniform"}

    def after(rotation):
        moments = [np.array([1, -1j, 0]) @ rotation.as_matrix().T] * len(places)
        steer = steer_to(rotation.apply(beam).round(12))
        turned = rotation.apply(places).round(12)
        return export(tmp_path, turned, moments, rotation.apply(Z), steer, method=method)

    turned, upright = after(TURNS[turn]), after(Rotation.identity())
    names = [
        "directivity_dbi",
        "realised_gain_dbi",
        "taper_efficiency",
        "cross_pol_db",
        "axial_ratio_db",
    ]
    # An upright panel has its back in view too, which a level one has not.
    has_same_view = turned.antenna.array.in_view == upright.antenna.array.in_view
    assert_same_numbers(turned, upright, names=names + ["sll_db"] * has_same_view)
    assert turned.details["polarisation"] == "rhcp"
    assert not any("radiates mostly" in words for words in turned.warnings)


@pytest.mark.parametrize(
    "places", [np.mgrid[:3, :3, :3], np.mgrid[:4, :1, :3]], ids=["cube", "curtain"]
)
def test_the_equal_lobe_opposite_the_beam_is_a_sidelobe(places):
    is_cube = places.shape[2] > 1
    array = {"kind": "custom", "positions": 0.5 * places.reshape(3, -1).T}
    sections = {"element": {"kind": "isotropic"} if is_cube else {"kind": "dipole", "axis": "z"}}
    result = solved(array, theta=0 if is_cube else 90, phi=90, sections=sections)
    assert result.metrics.sll_db == pytest.approx(0, abs=1e-6)


def test_a_ring_stands_its_elements_along_its_axis_unless_they_tilt():
    angles = np.arange(8) * np.pi / 4
    outward = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    ring = {"kind": "custom", "positions": 0.7 * outward, "normals": outward}
    plain, told, tilted = (
        solved(ring | keys, theta=90, sections={"element": LOPSIDED})
        for keys in ({}, {"up": Z}, {"normals": outward - 0.2 * Z})
    )
    assert plain.metrics == told.metrics
    assert ["array.up" in " ".join(r.warnings) for r in (plain, tilted)] == [False, True]


def test_an_export_that_faces_down_says_so(tmp_path):
    result = export(tmp_path, LAYOUTS["panel"][0], [Y] * 6, -Z, {"theta_deg": 40})
    assert any("radiates mostly toward θ = 180°" in words for words in result.warnings)


@pytest.mark.parametrize(
    ("moment", "facing", "steer", "name"),
    [
        (Z, None, (90, 45), "theta"),
        (X - Y, None, (90, 45), "phi"),
        (X + Y, Z, (0, 0), "+45"),
        (X - Y, Z, (0, 0), "-45"),
        (X + Y, -Z, (180, 30), "+45"),
        (X, -Z, (180, 45), "x"),
    ],
)
def test_a_linear_polarisation_is_named_and_has_no_cross_polar_part(
    moment, facing, steer, name, tmp_path
):
    places = 0.25 * np.mgrid[:2, :2, :1].reshape(3, -1).T
    angles = dict(zip(("theta_deg", "phi_deg"), steer, strict=True))
    result = export(tmp_path, places, [moment] * 4, facing, angles)
    assert (result.details["polarisation"], result.metrics.cross_pol_db < -40) == (name, True)


def test_sequential_rotation_is_fully_efficient_in_the_hand_that_it_forms(tmp_path):
    places = 0.3 * np.array([[1, 1, 0], [-1, 1, 0], [-1, -1, 0], [1, -1, 0]])
    method = {"kind": "weights", "amplitudes": [1] * 4, "phases_deg": [0, -90, -180, -270]}
    result = export(tmp_path, places, [X, Y, -X, -Y], Z, {}, method=method)
    assert (result.details["polarisation"], result.details["peak_theta_deg"]) == ("rhcp", 0)
    assert result.metrics.taper_efficiency == pytest.approx(1, abs=1e-3)


def test_a_cylinders_matlab_file_has_its_normals():
    result = solve(design({"kind": "cylinder", "n": 3, "radius": 1, "spacing": np.pi / 6}))
    saved = loadmat(io.BytesIO(FORMATS["mat"].content(result)))
    assert saved["normals"][0] == pytest.approx([-0.5, 0, 0.5])
    assert saved["matlab_element_normal"][1] == pytest.approx([60, 90, 60])
    assert "xy" not in saved["readme"][0]
