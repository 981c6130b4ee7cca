"""The buttons beside a page's title: compare, review, share, download and open."""

import streamlit as st

from pages.ui.session import links
from pages.ui.session.drafts import Draft, comparison, last_valid
from pages.ui.session.messages import plain
from synthesis import DesignError, Result
from synthesis.figures.report import report_html
from synthesis.files.documents import MOST_DESIGNS, checked, document_text, read_json
from synthesis.files.exports import FORMATS, NEED_FREQUENCY, file_name
from synthesis.files.links import encode_link
from synthesis.files.source import Source
from synthesis.review.comparison import SHARED

_COMMON = ("csv", "design")


def buttons(draft: Draft, result: Result) -> None:
    st.button("Add to comparison", on_click=_add, args=(result,))
    if draft.page != "review" and st.button("Send to review"):
        links.open_document(result.design.to_dict(), draft.page, "review")
    share(draft)
    menu = st.popover("Download", key=draft.key("download"), on_change="rerun")
    if menu.open:
        with menu:
            _downloads(draft, result)


def _add(result: Result) -> None:
    designs = comparison().designs
    if len(designs) >= MOST_DESIGNS:
        st.toast(f"The comparison holds {MOST_DESIGNS} designs of yours. Remove one there first.")
        return
    name = stem = result.design.name or f"{result.title}, {len(result.positions)} elements"
    taken, copy = {design["name"] for design in designs}, 1
    while name in taken:
        name = f"{stem[:190]} ({(copy := copy + 1)})"
    designs.append(result.design.to_dict() | {"name": name})
    last_valid().setdefault("compare", SHARED)
    st.toast(f"Added. The Compare page now has {len(designs)} of your designs.")


def _downloads(draft: Draft, result: Result) -> None:
    """Each file is built on the click."""

    def offer(kind: str, label: str) -> None:
        chosen = FORMATS[kind]
        name = file_name(result.title, chosen.suffix)
        st.download_button(
            label, lambda: chosen.content(result), name, on_click="ignore", width="stretch"
        )

    for kind in _COMMON:
        offer(kind, FORMATS[kind].title)
    name = file_name(result.title, "report.html")
    st.download_button(
        "Report (HTML)",
        lambda: report_html(result),
        name,
        "text/html",
        on_click="ignore",
        width="stretch",
        help="Takes a few seconds.",
    )
    others = [kind for kind in FORMATS if kind not in _COMMON]
    kind = st.selectbox(
        "Other formats",
        others,
        format_func=lambda kind: FORMATS[kind].title,
        key=draft.key("format"),
    )
    if kind in NEED_FREQUENCY and not result.design.frequency_hz:
        st.caption("This format needs a frequency. Set one on the Review page.")
    else:
        offer(kind, "Save this format")


def share(draft: Draft) -> None:
    """The page's link, its file where the link would be too long, and a way to open such a file."""
    links.offer_undo(draft.page)
    menu = st.popover("Share or open", key=draft.key("share"), on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(width=380):
        document, what = (
            links.document_of(draft.page),
            "comparison" if draft.page == "compare" else "design",
        )
        if document:
            if token := encode_link(document):
                st.caption(f"This link holds the whole {what}. Nothing is stored on the server.")
                st.code(f"{st.context.url or ''}?d={token}", language=None)
            else:
                st.info(f"This {what} is too large for a link. Send its file instead.")
            name = file_name(document.get("name", "mainlobe"), f"{what}.json")
            st.download_button(
                f"Save the {what}", lambda: document_text(document), name, on_click="ignore"
            )
        turn = st.session_state.setdefault("opened-files", 0)
        if upload := st.file_uploader(
            "Open a saved design or comparison", key=draft.key(f"open-{turn}")
        ):
            try:
                opened = checked(read_json(Source("", upload.getvalue())))
            except DesignError as error:
                st.error(plain(f"It could not be opened, so your own design stays. {error}"))
            else:
                st.session_state["opened-files"] += 1
                links.open_document(opened, draft.page)
