"""The buttons beside a page's title: import, try another method, compare, review, share and download."""

import secrets
from typing import Any

import streamlit as st

from pages.ui.panels.import_dialog import import_dialog
from pages.ui.panels.report_dialog import report_dialog
from pages.ui.session import links
from pages.ui.session.downloads import download_button
from pages.ui.session.drafts import Draft, comparison, last_valid
from pages.ui.session.messages import plain
from pages.ui.session.routes import home_of
from synthesis import Result
from synthesis.files.documents import MOST_DESIGNS, document_text
from synthesis.files.exports import FORMATS, file_name, missing_for
from synthesis.files.links import encode_link
from synthesis.methods import METHODS
from synthesis.review.comparison import SHARED
from synthesis.review.example import BLANK, EXAMPLE, is_blank
from synthesis.review.matching import antenna_of, level_of, method_in_place_of


def buttons(draft: Draft, result: Result | None = None) -> None:
    links.offer_undo(draft.page)
    if draft.page == "review":
        label, design = ("Example", EXAMPLE) if is_blank(draft.design) else ("Start blank", BLANK)
        if st.button(label):
            links.open_document(design, draft.page)
    if st.button("Import"):
        import_dialog(draft, secrets.token_hex(4))
    if result:
        _try_with(draft, result)
        st.button("Add to comparison", on_click=_add, args=(result,))
        if draft.page != "review" and st.button("Send to review"):
            links.open_document(result.design.to_dict(), draft.page, "review")
    _share(draft)
    if (
        result
        and (menu := st.popover("Download", key=draft.key("download"), on_change="rerun")).open
    ):
        with menu:
            _downloads(draft, result)
    if st.session_state.pop("wants-report", False) and result:
        report_dialog(result)


def _try_with(draft: Draft, result: Result) -> None:
    """The same antenna, requirement and hardware under another method, on a page that has it."""
    level, antenna = level_of(result), result.antenna
    others = [
        name
        for name, kind in METHODS.items()
        if name != result.design.method.kind
        and kind.fits(antenna.layout)
        and kind.at_level(level, antenna) is not None
    ]
    if kind := st.menu_button(
        "Try with", others, format_func=lambda name: METHODS[name].title, key=draft.key("try")
    ):
        design = (
            result.design.to_dict()
            | antenna_of(result)
            | {"method": method_in_place_of(result, kind, level)}
        )
        links.open_document(design, draft.page, home_of(design, draft.page))


def _add(result: Result) -> None:
    if len(comparison().designs) >= MOST_DESIGNS:
        st.toast(f"The comparison holds {MOST_DESIGNS} designs of yours. Remove one there first.")
        return
    name = result.design.name or f"{result.title}, {len(result.positions)} elements"
    comparison().add(result.design.to_dict(), name)
    last_valid().setdefault("compare", SHARED)
    st.toast(f"Added. The Compare page now has {len(comparison().designs)} of your designs.")


def download(result: Result, kind: str, label: str = "", **options: Any) -> None:
    """A button whose file is built on the click."""
    chosen = FORMATS[kind]
    name = file_name(result.title, chosen.suffix)
    download_button(label or chosen.title, lambda: chosen.content(result), name, **options)


def _downloads(draft: Draft, result: Result) -> None:
    design = result.design
    has_settings = (
        result.beams or design.subarrays or (design.hardware and design.hardware.calibration)
    )
    common = [
        "csv",
        *["beam-table"] * bool(has_settings),
        *["partition"] * bool(design.subarrays),
        "design",
    ]
    for kind in common:
        download(result, kind, width="stretch")
    st.button("Report (HTML)", width="stretch", on_click=_ask_for_report, args=(draft,))
    others = [kind for kind in FORMATS if kind not in common]
    kind = st.selectbox(
        "Other formats",
        others,
        format_func=lambda kind: FORMATS[kind].title,
        key=draft.key("format"),
    )
    if missing := missing_for(kind, result):
        st.caption(f"This format needs {missing}. Set that in the sidebar.")
    else:
        download(result, kind, "Save this format", width="stretch")
        if remark := FORMATS[kind].remark(result):
            st.caption(plain(remark))


def _ask_for_report(draft: Draft) -> None:
    """The menu shuts, or it would lie over the dialog."""
    st.session_state.update({"wants-report": True, draft.key("download"): False})


def _share(draft: Draft) -> None:
    """The page's link, and its file."""
    menu = st.popover("Share", key=draft.key("share"), on_change="rerun")
    if not menu.open:
        return
    what = "comparison" if draft.page == "compare" else "design"
    with menu, st.container(width=380):
        if not (document := links.document_of(draft.page)):
            st.caption(f"There is no valid {what} to share yet.")
            return
        if token := encode_link(document):
            st.caption(f"This link holds the whole {what}. Nothing is stored on the server.")
            st.code(f"{st.context.url or ''}?d={token}", language=None)
        else:
            st.info(f"This {what} is too large for a link. Send its file instead.")
        name = file_name(document.get("name", "mainlobe"), f"{what}.json")
        download_button(f"Save the {what}", lambda: document_text(document), name)
        st.caption("**Import** opens such a file again.")
