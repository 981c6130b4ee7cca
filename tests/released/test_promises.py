"""What a release offered keeps working, and what it stored keeps opening.

``format-1`` was written by commit 7d98099. Its files are never made again: a later format gets a
folder of its own.
"""

import inspect
import json
from pathlib import Path

import numpy as np
import pytest

import synthesis
from pages.ui.session.routes import page_for
from synthesis.cli import main
from synthesis.files.documents import checked
from synthesis.files.links import decode_link
from tests.pages.app import PAGES, App

STORED = Path(__file__).parent / "format-1"


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text("utf-8"))


RESULTS, LINKS, INTERFACE = stored("results"), stored("links"), stored("interface")


def assert_holds(now, then, path=""):
    """All that was there is there still. Keys may have been added."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_holds(now[key], value, f"{path}.{key}")
    elif isinstance(then, list) and any(isinstance(item, dict) for item in then):
        for index, pair in enumerate(zip(now, then, strict=True)):
            assert_holds(*pair, f"{path}[{index}]")
    else:
        assert now == then, path


def tolerance(name):
    """A convex optimum is proven to 0.01 dB, and weights that differ a little are all within that."""
    return 0.02 if "lower_bound_db" in RESULTS[name]["details"] else 1e-3


@pytest.mark.parametrize("name", RESULTS)
def test_a_stored_design_opens_whole_and_gives_the_same_result(name):
    design = synthesis.load(STORED / "designs" / f"{name}.json")
    assert_holds(checked(design), design)
    now, then = synthesis.solve(design).to_dict(), RESULTS[name]
    assert np.array(now["positions"]) == pytest.approx(np.array(then["positions"]), abs=1e-6)
    near = tolerance(name)
    assert np.array(now["weights"]) == pytest.approx(np.array(then["weights"]), abs=near)
    for key in then["details"].keys() & {"half_width_deg", "region_level_db"}:
        assert now["details"][key] == pytest.approx(then["details"][key], rel=2e-3)
    for part in ("metrics", "details"):
        for key, value in then[part].items():
            is_number = isinstance(value, float)
            assert now[part][key] == (pytest.approx(value, rel=near) if is_number else value), key
    assert (now["met"], now.get("clusters")) == (then["met"], then.get("clusters"))


@pytest.mark.parametrize("name", LINKS)
def test_a_stored_link_holds_its_document(name):
    assert_holds(
        decode_link(LINKS[name]), stored(name if name == "comparison" else f"designs/{name}")
    )


@pytest.mark.parametrize("name", RESULTS)
@pytest.mark.slow
def test_a_stored_link_opens_in_the_app_with_the_same_weights(name):
    page = page_for(stored(f"designs/{name}"), "start")
    shown = App(page, d=LINKS[name])
    assert not shown.errors
    weights = shown.test.session_state[f"{page}-last-result"].weights
    assert weights == pytest.approx(
        np.array(RESULTS[name]["weights"]) @ [1, 1j], abs=max(tolerance(name), 2e-3)
    )


def test_a_stored_comparison_opens_with_its_designs_and_its_overlay():
    assert_holds(checked(stored("comparison")), stored("comparison"))
    app = App("compare", d=LINKS["comparison"])
    assert f"Kaiser {RESULTS['window']['metrics']['sll_db']:.2f}".replace("-", "−") in app.text
    drawn = [trace["name"] for trace in app.charts["Patterns"]["data"]]
    assert drawn == ["Sector “A” &lt;1&gt;", "Taylor", "OMLA"]


@pytest.mark.parametrize(("name", "then"), INTERFACE["parameters"].items())
def test_a_public_name_takes_the_arguments_that_it_took(name, then):
    parameters = list(inspect.signature(getattr(synthesis, name)).parameters.values())
    now = [
        "**" * (p.kind == p.VAR_KEYWORD) + p.name + f"={p.default!r}" * (p.default is not p.empty)
        for p in parameters
    ]
    # An argument that had to be given may have gained a default.
    assert [
        new if "=" in old else new.split("=")[0] for new, old in zip(now, then, strict=False)
    ] == then
    assert all("=" in added for added in now[len(then) :])


@pytest.mark.parametrize(("name", "suffix"), INTERFACE["formats"].items())
def test_an_export_is_written_under_the_same_name(name, suffix, tmp_path):
    (tmp_path / "d.json").write_text(
        json.dumps(stored("designs/chebyshev-rounded") | {"frequency_hz": 1e10})
    )
    assert main(["export", str(tmp_path / "d.json"), "--format", name]) == 0
    assert (tmp_path / f"d-{suffix}").stat().st_size > 100


def test_the_routes_are_still_there():
    released = {
        "start",
        "omla",
        "max_directivity",
        "convex",
        "clustered",
        "efficiency",
        "compare",
        "review",
    }
    assert released <= set(PAGES)
