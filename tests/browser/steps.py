"""What a visitor does on a page, in the words of the page."""

import csv
import json

from tests.browser.harness import downloaded, settle

_TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()
    settle(page)


def choose(page, label, option):
    box = page.get_by_role("combobox", name=label)
    box.scroll_into_view_if_needed()
    page.evaluate(_TWO_FRAMES)  # the scroll would shut the list
    box.click()
    page.get_by_role("option", name=option).first.click()
    settle(page)


def switch(page, option):
    page.get_by_role("radio", name=option, exact=True).click()
    settle(page)


def enter(page, label, value):
    box = page.get_by_label(label, exact=True)
    box.fill(str(value))
    box.press("Enter")
    settle(page)


def slide(page, label, value):
    enter(page, f"{label}, exact value", value)


def tick(page, label):
    page.get_by_text(label, exact=True).click()
    settle(page)


def side_tab(page, title):
    page.get_by_test_id("stSidebar").get_by_role("tab", name=title).click()


def unfold(page, title):
    """Open or shut a box of the sidebar, in whichever tab it is."""
    box = page.locator("summary", has_text=title)
    for tab in page.get_by_test_id("stSidebar").get_by_role("tab").all():
        if not box.is_visible():
            tab.click()
            page.wait_for_timeout(100)
    box.click()
    settle(page)


def go(page, name):
    """By either name in the menu."""
    link = page.get_by_role("link", name=name)
    if not link.is_visible():
        page.get_by_test_id("stTopNavSection").click()
        link = page.get_by_role("menuitem", name=name)
    link.click()
    settle(page)


def open_menu(page, label):
    page.get_by_test_id("stPopoverButton").filter(has_text=label).click()
    settle(page)
    return page.get_by_test_id("stPopoverBody")


def share_link(page):
    link = open_menu(page, "Share").locator("code").first.inner_text()
    page.keyboard.press("Escape")
    return link


def try_with(page, method):
    page.get_by_role("button", name="Try with").click()
    page.get_by_role("menuitem", name=method).click()
    settle(page)


def upload(page, name, content):
    """The import dialog, with the file in it."""
    press(page, "Import")
    dialog = page.get_by_role("dialog")
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    dialog.locator("input[type=file]").set_input_files(file)
    return dialog


def card(page, label):
    """The figure on a card of the headline."""
    return page.locator(".ml-headline div", has=page.get_by_text(label, exact=True)).locator("dd")


def click_element(page, number):
    point = (
        page.get_by_role("figure", name="Current taper").locator(".trace").first.locator(".point")
    )
    box = point.nth(number - 1).bounding_box()
    click_at(page, box)


def click_at(page, box):
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    page.wait_for_timeout(200)
    page.mouse.down()
    page.mouse.up()
    settle(page)


def show_a_line(page, name):
    """Every page but two opens on a line."""
    if name == "thinned":
        choose(page, "Preset", "80 of a line of 100")
    if name == "subarrays":
        choose(page, "Geometry", "Line")


def saved_design(page):
    open_menu(page, "Download")
    found = json.loads(downloaded(page, "Design (JSON)").path().read_text("utf-8"))
    page.keyboard.press("Escape")
    return found


def rows_of(download):
    return list(csv.DictReader(download.path().read_text("utf-8-sig").splitlines()))


def in_db(level):
    return f"{level:.2f} dB".replace("-", "−")
