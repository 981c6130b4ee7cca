"""The parts of the comparison page that hold the visitor's choices."""

from contextlib import suppress

import streamlit as st

from pages.ui.controls import widgets
from pages.ui.session.cache import solved
from pages.ui.session.drafts import Draft, comparison, last_valid
from pages.ui.session.messages import in_own_words, plain
from synthesis import DesignError, Result
from synthesis.design.schema import LONGEST_NAME, parse
from synthesis.files.documents import MOST_DESIGNS
from synthesis.progress import checkpoint
from synthesis.review.comparison import Entry, every_method, frontier_chart, frontier_designs
from synthesis.studies.blocks import Chart


def own_designs() -> None:
    """A row for each added design, to rename or remove it."""
    st.subheader("Your designs", anchor=False)
    designs = comparison().designs
    if not designs:
        st.caption("“Add to comparison” on any other page puts its design here.")

    def rename(index: int, name: str) -> None:
        if name.strip() and name.strip() not in (design["name"] for design in designs):
            designs[index]["name"] = name.strip()
        else:
            st.toast("Name: it must not be empty, or that of another design.")

    for index, design in enumerate(designs):
        with st.container(horizontal=True, gap="xsmall", wrap=False):
            widgets.bound(
                st.text_input,
                f"Name of design {index + 1}",
                f"name-{index}",
                design["name"],
                lambda name, index=index: rename(index, name),  # type: ignore[misc]
                max_chars=LONGEST_NAME,
                label_visibility="collapsed",
            )
            if st.button("", icon=":material/delete:", key=f"remove-{index}", help="Remove"):
                del designs[index]
                st.rerun()


def entries(draft: Draft) -> dict[str, Entry]:
    """The visitor's designs, then every method at the shared settings, each by a stable key."""
    designs = {f"own:{design['name']}": design for design in comparison().designs}
    try:
        shared = parse(draft.design).to_dict()
        designs |= every_method(shared["array"], shared["method"]["sll_db"])
        last_valid()[draft.page] = shared
    except DesignError as error:
        st.error(plain(in_own_words(error, draft.labels)), icon=":material/block:")
    found = {}
    for done, (key, design) in enumerate(designs.items()):
        checkpoint("Solving each design", done / len(designs))
        try:
            found[key] = Entry(design["name"], solved(parse(design)).result)
        except DesignError as error:
            found[key] = Entry(design["name"], None, in_own_words(error, draft.labels))
    return found


def choose_overlay(found: dict[str, Entry]) -> list[Result]:
    """Which of the designs to draw. The visitor's own come first, as soon as they are added."""
    own = [key for key in found if key.startswith("own:")]
    chosen = [key for key in own if found[key].name not in comparison().hidden]
    chosen = [*chosen, *(kind for kind in comparison().methods if kind in found)][:MOST_DESIGNS]

    def changed(keys: list[str]) -> None:
        comparison().methods[:] = [key for key in keys if key not in own]
        comparison().hidden = [found[key].name for key in own if key not in keys]

    widgets.bound(
        st.multiselect,
        f"Overlay (up to {MOST_DESIGNS})",
        "overlay",
        chosen,
        changed,
        options=list(found),
        format_func=lambda key: found[key].name + " (yours)" * (key in own),
        max_selections=MOST_DESIGNS,
    )
    return [result for key in chosen if (result := found[key].result)]


def frontier(draft: Draft, found: dict[str, Entry]) -> Chart:
    n, spacing = draft.get("array.n"), draft.get("array.spacing")
    results = [entry.result for entry in found.values() if entry.result]
    optima = []
    for design in frontier_designs(n, spacing, results):
        with suppress(DesignError):
            optima.append(solved(parse(design)).result)
    note = (
        f"The curve is the most directive symmetric taper for {n} isotropic elements at "
        f"d/λ = {spacing:g}. A design on another array can lie above it; one with no sidelobe has no point."
        if optima
        else "There is no curve: on this array, no optimum can be found at any level."
    )
    return frontier_chart(optima, results, note)
