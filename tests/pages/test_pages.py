import base64
import copy

import numpy as np
import plotly.graph_objects as go
import pytest

from synthesis import solve
from synthesis.files.links import encode_link
from tests.designs import design, line
from tests.pages.app import PAGES, App


@pytest.mark.parametrize("page", PAGES)
def test_a_page_opens_on_a_solved_design(page):
    app = App(page)
    assert not app.errors
    assert len(app.charts) >= 2
    assert app.sliders


@pytest.mark.parametrize("page", PAGES)
def test_a_pages_link_gives_another_visitor_its_design(page):
    app = App(page)
    if page == "thinned":
        app.set("selectbox", "Preset", "80 of a line of 100")
    if page == "subarrays":
        app.set("selectbox", "Geometry", "linear")
    app.move("array.spacing", 0.43).test.session_state[f"{page}-share"] = True
    token = app.run().test.code[0].value.partition("?d=")[2]
    assert App(page, d=token).sliders["array.spacing"]["value"] == 0.43


@pytest.mark.parametrize("page", [page for page in PAGES if page != "compare"])
@pytest.mark.slow
def test_every_tab_shows_something_and_every_figure_is_valid_plotly(page):
    app = App(page)
    closed = app.text
    for title in app.tabs[1:]:
        for shown in app.open_tab(title).studies():
            assert shown.text != closed, title
            assert not shown.test.info, title
            for figure in shown.charts.values():
                assert go.Figure(figure).data


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page not in ("compare", "start", "review", "coupling")]
)
def test_every_preset_solves(page):
    app = App(page)
    for name in app.widget("selectbox", "Preset").options:
        assert not app.set("selectbox", "Preset", name).errors, name
        assert app.widget("selectbox", "Preset").value == name


def test_the_numbers_follow_a_slider():
    app = App("start").set("selectbox", "Taper", "uniform").move("array.n", 100)
    assert "20.00 dBi" in app.text


def test_a_refusal_uses_the_controls_words_and_keeps_the_last_design():
    app = App("start").move("array.n", 10**9)
    assert app.errors[0].startswith("Elements, L: must be from 1 to 8192")
    assert "−30.00 dB" in app.text


def test_a_setting_survives_a_change_of_method_and_of_page():
    app = App("start").move("method.sll_db", -42).set("selectbox", "Taper", "uniform")
    app.go("omla").go("start").set("selectbox", "Taper", "taylor")
    assert app.design["method"]["sll_db"] == -42


def test_omla_finds_alpha_and_the_count():
    app = App("omla").set("button_group", "Design from", "SLL and D")
    assert "L = 29" in app.text


def test_a_design_joins_the_comparison_and_can_be_renamed_and_removed():
    app = App("omla").click("Add to comparison").go("compare")
    assert "OMLA, 15 elements" in app.text
    app.set("text_input", "Name of design 1", "<b>mine</b>").go("start").go("compare")
    assert "&lt;b&gt;mine&lt;/b&gt;" in app.text
    assert app.charts["Patterns"]["data"][0]["name"] == "&lt;b&gt;mine&lt;/b&gt;"
    app.test.button(key="remove-0").click()
    assert "mine" not in app.run().text


def test_a_method_that_cannot_reach_the_level_says_so_and_the_others_still_show():
    app = App("compare").move("method.sll_db", -60)
    assert "OMLA cannot reach −60 dB" in app.text
    assert "Dolph-Chebyshev −60.00" in app.text


@pytest.mark.parametrize("page", [page for page in PAGES if page not in ("compare", "review")])
def test_any_pages_design_arrives_whole_on_the_review_page(page):
    app = App(page).move("array.spacing", 0.45)
    sent = solve(app.design)
    app.click("Send to review").go("review")
    assert solve(app.design).weights == pytest.approx(sent.weights)


@pytest.mark.slow
@pytest.mark.parametrize("edit", ["slider", "preset"])
def test_an_edit_survives_a_click_that_was_made_before_the_browser_saw_its_effect(edit):
    app = App("convex")
    example, presets = copy.deepcopy(app.design), app.widget("selectbox", "Preset")
    if edit == "preset":
        presets.set_value(next(name for name in presets.options if "12 × 12" in name))
    as_the_browser_has_them = app.test._tree.get_widget_states()
    edited = copy.deepcopy((app.run() if edit == "preset" else app.move("array.n", 40)).design)
    app.test._run(as_the_browser_has_them)
    assert app.design == edited != example


def test_a_proposal_can_be_taken_up():
    app = App("review").open_tab("Design it for me").click("Use Taylor")
    assert app.design["method"]["kind"] == "taylor"
    assert app.design["hardware"]["phase_bits"] == 7


def test_the_design_that_a_sent_one_replaced_can_be_brought_back():
    app = (
        App("review")
        .move("array.n", 40)
        .go("start")
        .set("selectbox", "Preset", "The page's example")
    )
    app.click("Send to review").go("review")
    assert app.design["array"]["n"] == 16
    assert app.click("Undo").design["array"]["n"] == 40


def test_a_design_that_cannot_be_solved_is_still_kept():
    app = App("omla").set("button_group", "Design from", "SLL").move("method.sll_db", -70)
    assert app.errors
    assert app.test.session_state["last-valid"]["omla"]["method"]["sll_db"] == -70


def test_a_planar_design_joins_the_comparison():
    app = (
        App("start")
        .set("selectbox", "Geometry", "rectangular")
        .click("Add to comparison")
        .go("compare")
    )
    assert "Dolph-Chebyshev, 64 elements −30.00" in app.text
    assert app.charts["Patterns"]["data"][0]["name"] == "Dolph-Chebyshev, 64 elements"


def test_every_page_opens_on_a_design_that_meets_its_limits_with_nothing_to_warn_of():
    app = App("start")
    for page in set(PAGES) - {"compare", "coupling", "subarrays"}:  # two are there to show a miss
        assert app.go(page).test.session_state[f"{page}-last-result"].met, page
        assert not app.test.warning, page
    assert "Compliant Least margin" in app.go("review").text


def test_a_grating_lobe_is_labelled_on_the_chart_and_spoken_of_once():
    app = App("start").move("array.spacing", 1.2)
    labelled = [
        trace for trace in app.charts["Pattern"]["data"] if trace.get("text") == ["Grating lobe"]
    ]
    angles = [np.frombuffer(base64.b64decode(trace["x"]["bdata"]), "<f4")[0] for trace in labelled]
    assert np.sin(np.radians(sorted(angles))) == pytest.approx([-1 / 1.2, 1 / 1.2], abs=1e-4)
    assert (app.text + " ".join(warning.value for warning in app.test.warning)).count(
        "grating lobe"
    ) == 1


def test_a_requirement_that_came_with_a_link_is_in_sight_on_any_page():
    own = design(line(16), "omla", alpha=1.3, sections={"require": {"sll_db": -20, "scan_deg": 30}})
    app = App("start", d=encode_link(own))
    assert any("Requirement" in box.label and "30°" in box.label for box in app.test.expander)
    assert "Compliance: the requirement holds" in app.text
