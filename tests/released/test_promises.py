"""What a release offered keeps working, and what it stored keeps opening.

Each folder was written by one release: ``format-1`` by commit 7d98099, and ``format-1-real-arrays``
by 425ab08. Their files are never made again, and a later release gets a folder of its own.
"""

import inspect
import json
import re
from pathlib import Path

import numpy as np
import pytest

import synthesis
from pages.ui.session.routes import page_for
from synthesis.cli import main
from synthesis.files.documents import checked
from synthesis.files.links import decode_link
from tests.pages.app import PAGES, App

FIRST, SECOND = (Path(__file__).parent / name for name in ("format-1", "format-1-real-arrays"))


def stored(name):
    (path,) = [p for release in (FIRST, SECOND) if (p := release / f"{name}.json").exists()]
    return json.loads(path.read_text("utf-8"))


def of_each_release(name):
    return [json.loads((r / f"{name}.json").read_text("utf-8")) for r in (FIRST, SECOND)]


RESULTS, LINKS = (first | second for first, second in map(of_each_release, ("results", "links")))
INTERFACES = of_each_release("interface")

LEVELS = {"sll_db", "region_level_db", "lower_bound_db"}
GAINS = {"directivity", "directivity_dbi", "realised_gain_dbi"}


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


def assert_same_outcome(now, then, near):
    assert np.array(now["weights"]) == pytest.approx(np.array(then["weights"]), abs=near)
    for part in ("metrics", "details"):
        for key, value in then[part].items():
            if not isinstance(value, float):
                assert now[part][key] == value, key
                continue
            closely = 2e-3 if key in ("half_width_deg", "region_level_db") else near
            assert now[part][key] == pytest.approx(value, rel=min(closely, near), abs=1e-6), key
            if key in LEVELS:
                assert now[part][key] == pytest.approx(value, abs=0.03), key
            if key in GAINS:
                assert now[part][key] >= value * (1 - 1e-3), key
    for key in then.keys() & {"met", "compliant", "clusters"}:
        assert now[key] == then[key], key


@pytest.mark.parametrize("name", RESULTS)
def test_a_stored_design_opens_whole_and_gives_the_same_result(name):
    (path,) = Path(__file__).parent.glob(f"*/designs/{name}.json")
    design = synthesis.load(path)
    assert_holds(checked(design), design)
    now, then = synthesis.solve(design).to_dict(), RESULTS[name]
    assert then.keys() <= now.keys()
    assert np.array(now["positions"]) == pytest.approx(np.array(then["positions"]), abs=1e-6)
    for pair in [(now, then), *zip(now.get("beams", []), then.get("beams", []), strict=True)]:
        assert_same_outcome(*pair, tolerance(name))


@pytest.mark.parametrize("name", LINKS)
def test_a_stored_link_holds_its_document(name):
    assert_holds(
        decode_link(LINKS[name]), stored(name if name == "comparison" else f"designs/{name}")
    )


@pytest.mark.parametrize("name", [name for name in RESULTS if name in LINKS])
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


@pytest.mark.parametrize(
    ("name", "then"), [pair for each in INTERFACES for pair in each["parameters"].items()]
)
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


@pytest.mark.parametrize(
    ("name", "suffix"), (INTERFACES[0]["formats"] | INTERFACES[1]["formats"]).items()
)
def test_an_export_is_written_under_the_same_name(name, suffix, tmp_path):
    is_first = name in INTERFACES[0]["formats"]
    design = stored("designs/chebyshev-rounded" if is_first else "designs/wires-repaired")
    more = {} if is_first else {"beams": [{"theta_deg": 5}]}
    (tmp_path / "d.json").write_text(json.dumps(design | more | {"frequency_hz": 1e10}))
    assert main(["export", str(tmp_path / "d.json"), "--format", name]) == 0
    assert (tmp_path / f"d-{suffix}").stat().st_size > 100


@pytest.mark.parametrize(("command", "flags"), INTERFACES[1]["flags"].items())
def test_a_command_takes_the_flags_that_it_took(command, flags, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert set(flags) <= set(re.findall(r"--?[a-z][a-z-]*", capsys.readouterr().out))


def test_the_routes_are_still_there():
    assert set(INTERFACES[1]["routes"]) <= set(PAGES)
