import json

import pytest
from playwright.sync_api import expect

from tests.browser.harness import downloaded, served, settle, type_value, visit
from tests.browser.steps import open_menu, share_link, show_a_line
from tests.pages.app import PAGES

FIRST_CURVE = "document.querySelector('.ml-chart .js-line').getAttribute('d')"


def wait_for_another_curve(page, before):
    page.wait_for_function(f"before => {FIRST_CURVE} !== before", arg=before)


def settle_after_a_slider(page):
    """The page runs only once the slider has rested."""
    page.wait_for_timeout(500)
    settle(page)


def assert_fits_a_laptop(page):
    for wanted in (
        page.get_by_test_id("stMain").get_by_role("tab").last,
        page.get_by_label("Frequency (GHz)"),
        page.locator(".ml-chart").first,
    ):
        expect(wanted).to_be_in_viewport(ratio=0.95)
    legend, plot = (
        page.locator(f".ml-chart {part}").first.bounding_box() for part in (".legend", ".nsewdrag")
    )
    assert legend["y"] + legend["height"] <= plot["y"] + 1
    assert legend["height"] < 36  # one line
    assert plot["height"] > 0.42 * 768
    menu = page.get_by_test_id("stTopNav")
    expect(menu.get_by_role("link", name="Review")).to_be_in_viewport(ratio=1)
    folded = menu.get_by_test_id("stTopNavSection").locator("p").first
    mark = folded.evaluate("p => getComputedStyle(p, '::after').content").strip('"')
    assert page.title().startswith(mark) or menu.locator("[aria-current=page]").count() == 1


@pytest.mark.parametrize("name", PAGES)
def test_a_deep_link_opens_fits_a_laptop_and_follows_a_slider(open_page, name):
    page = open_page("" if name == "start" else name)
    assert name.replace("_", " ") in page.title().lower()
    assert_fits_a_laptop(page)
    show_a_line(page, name)
    before = page.evaluate(FIRST_CURVE)
    page.get_by_role("slider", name="Spacing, d/λ").press("PageUp")
    wait_for_another_curve(page, before)
    type_value(page, "Spacing, d/λ", 0.43)
    settle_after_a_slider(page)
    expect(page.get_by_test_id("stException")).to_have_count(0)


def test_a_shared_link_opens_in_another_tab(open_page):
    page = open_page("omla")
    type_value(page, "Spacing, d/λ", 0.43)
    settle_after_a_slider(page)
    elsewhere = open_page(share_link(page))
    expect(elsewhere.get_by_label("Spacing, d/λ, exact value")).to_have_value("0.43")


def test_the_first_visit_to_a_fresh_server_may_be_a_deep_link(browser):
    with served() as (url, _):
        page = visit(browser, f"{url}/max_directivity")
        expect(page.get_by_role("link", name="Compare")).to_be_visible()
        expect(page.get_by_role("heading", name="Maximum directivity")).to_be_visible()


def test_the_pattern_follows_during_the_drag_and_the_last_position_wins(open_page):
    page = open_page("omla")
    box = page.get_by_role("slider", name="Elements, L").bounding_box()
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + 30, middle)
    page.mouse.down()
    for share in (0.3, 0.5):
        before = page.evaluate(FIRST_CURVE)
        page.mouse.move(box["x"] + share * box["width"], middle, steps=5)
        wait_for_another_curve(page, before)
    page.mouse.move(box["x"] + box["width"] + 20, middle, steps=40)
    page.mouse.up()
    page.wait_for_function(
        "document.querySelectorAll('.ml-chart')[1]._fullData[0].x.length === 128"
    )
    expect(page.get_by_label("Elements, L, exact value")).to_have_value("128")


def test_zoom_and_hidden_traces_survive_an_update(open_page):
    page = open_page()
    chart = page.locator(".ml-chart").first
    chart.locator(".legendtoggle").nth(1).click()
    page.wait_for_function("document.querySelector('.ml-chart').data[1].visible === 'legendonly'")
    box = chart.bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 120)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + 240, steps=5)
    page.mouse.up()
    page.wait_for_function("document.querySelector('.ml-chart').layout.xaxis.range[0] > -80")
    view = "plot => [plot.layout.xaxis.range, plot.layout.yaxis.range, plot.data[1].visible]"
    zoomed, before = chart.evaluate(view), page.evaluate(FIRST_CURVE)
    type_value(page, "Sidelobe level, SLL (dB)", -55)
    wait_for_another_curve(page, before)
    settle(page)
    assert chart.evaluate(view) == zoomed
    page.mouse.dblclick(box["x"] + 300, box["y"] + 200)
    page.wait_for_function("document.querySelector('.ml-chart').layout.xaxis.range[0] === -90")


def test_a_chart_fills_its_box_when_only_the_windows_height_changes(open_page):
    page = open_page()
    before = page.locator(".ml-chart").first.evaluate("plot => plot.layout.height")
    page.set_viewport_size(page.viewport_size | {"height": 1000})
    page.wait_for_function(
        """before => {
            const plot = document.querySelector('.ml-chart');
            return plot.layout.height > before && plot.layout.height === plot.clientHeight;
        }""",
        arg=before,
    )


def test_a_typed_value_may_pass_the_sliders_end_and_a_word_changes_nothing(open_page):
    page = open_page()
    type_value(page, "Elements, L", "many")
    expect(page.get_by_text("That is not a number")).to_be_visible()
    type_value(page, "Elements, L", 300)
    page.get_by_test_id("stPopoverButton").filter(has_text="Download").click()
    settle(page)
    assert json.loads(downloaded(page, "Design (JSON)").path().read_text())["array"]["n"] == 300
    assert len(downloaded(page, "Weights (CSV)").path().read_text().splitlines()) == 301


def test_nothing_is_loaded_from_another_host(open_page, url):
    loaded = open_page("omla").evaluate("performance.getEntriesByType('resource').map(r => r.name)")
    assert any(name.endswith("plotly.min.js") for name in loaded)
    assert [name for name in loaded if not name.startswith((url, "blob:", "data:"))] == []


def test_a_planar_preset_shows_its_bound_and_every_view(open_page):
    page = open_page("convex")
    page.get_by_role("combobox", name="Preset").click()
    page.get_by_role("option", name="12 × 12").click()
    expect(page.get_by_text("no weights can do better", exact=True)).to_be_visible()
    for view, trace in (("3D", "surface"), ("Polar", "scatterpolar"), ("u-v map", "heatmap")):
        page.get_by_role("radio", name=view).click()
        page.wait_for_function(f"document.querySelector('.ml-chart').data[0].type === '{trace}'")


def test_a_null_typed_into_the_table_is_held(open_page):
    page = open_page("convex")
    page.get_by_test_id("stSidebar").get_by_text("Nulls and mask").click()
    table = page.get_by_test_id("stDataFrame").first
    settle(page)
    table.hover()
    table.get_by_role("button", name="Add row").click()
    expect(page.get_by_role("figure", name="Pattern")).to_contain_text("Mask")
    deepest = "({_fullData: [{x, y}]}) => Math.max(...y.filter((_, i) => Math.abs(x[i] - 30) < 2))"
    assert page.locator(".ml-chart").first.evaluate(deepest) < -49.9


def test_the_feed_diagram_follows_the_cluster_size(open_page):
    page = open_page("clustered")
    type_value(page, "Cluster size, Ns", 8)
    expect(page.get_by_role("figure", name="The feed").locator(".textpoint")).to_have_count(4)
    expect(page.get_by_text("dB short")).to_be_visible()


def test_the_attenuator_settings_download(open_page):
    page = open_page("efficiency")
    page.get_by_role("tab", name="Feed").click()
    settle(page)
    rows = downloaded(page, "Attenuator settings").path().read_text("utf-8-sig").splitlines()
    assert rows[8] == "8,1,0.00"
    assert len(rows) == 17


def test_on_a_phone_the_main_slider_moves_the_chart_beside_it(open_page):
    page = open_page("omla", viewport={"width": 390, "height": 844})
    slider = page.get_by_test_id("stMain").get_by_role("slider", name="Expansion factor")
    for wanted in (slider, page.locator(".ml-chart").first):
        expect(wanted).to_be_in_viewport(ratio=0.95)
    slider.press("End")
    page.wait_for_function(
        "document.querySelector('[data-testid=stSidebar] input[type=range]').value === '3'"
    )


@pytest.mark.parametrize("name", ["review", "compare"])
def test_numbers_that_follow_the_picture_are_marked_until_they_arrive(open_page, name):
    page = open_page(name)
    table = page.locator(".ml-table").first
    before, numbers = page.evaluate(FIRST_CURVE), table.inner_text()
    box = page.get_by_role("slider", name="Elements, L").bounding_box()
    # A run of the page is held back, so that the stale state can be seen at leisure.
    page.evaluate(
        "window.setTimeout = ((real) => (f, ms, ...a) => real(f, ms > 600 ? 1e6 : ms, ...a))(setTimeout)"
    )
    page.mouse.move(box["x"] + 0.4 * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    wait_for_another_curve(page, before)
    expect(page.locator("html.ml-stale")).to_have_count(1)
    assert table.inner_text() == numbers
    page.mouse.up()
    expect(page.locator("html.ml-stale")).to_have_count(0)
    expect(table).not_to_have_text(numbers, use_inner_text=True)


def test_the_report_shows_its_progress_and_then_downloads(open_page):
    page = open_page("review")
    open_menu(page, "Download")
    with page.expect_download(timeout=300_000) as download:
        page.get_by_role("button", name="Report").click()
        expect(page.get_by_role("dialog").get_by_role("progressbar")).to_be_visible()
    assert download.value.suggested_filename.endswith("report.html")


def test_a_file_waits_for_a_slow_browser_while_other_visitors_work(open_page):
    page, other = open_page("omla"), open_page("omla")
    open_menu(page, "Share")
    page.evaluate(
        "() => { HTMLAnchorElement.prototype.click = function () { window.held = this } }"
    )
    page.get_by_role("button", name="Save the design").click()
    page.wait_for_function("window.held")
    for count in (21, 22, 23):
        type_value(other, "Elements, L", count)
        settle(other)
    answer = page.request.get(page.evaluate("window.held.href"))
    assert answer.status == 200
    assert answer.json()["method"]["kind"] == "omla"


def test_a_draft_gives_way_to_the_searched_layout_even_where_a_drag_ends_as_it_began(open_page):
    page = open_page("thinned")
    show_a_line(page, "thinned")
    settle(page)
    searched = page.evaluate(FIRST_CURVE)
    slider = page.get_by_role("slider", name="Elements on")
    slider.dispatch_event("pointerdown")
    slider.press("ArrowRight")
    slider.press("ArrowLeft")
    page.wait_for_function("document.querySelector('.ml-chart').textContent.includes('Draft')")
    slider.dispatch_event("pointerup")
    expect(page.get_by_text("Draft: the search")).to_have_count(0)
    assert page.evaluate(FIRST_CURVE) == searched
