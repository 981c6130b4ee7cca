"""What can be done with a design: compare it and download it."""

import streamlit as st

from pages.ui.state import Draft, compared
from synthesis import Result
from synthesis.files.designs import design_text
from synthesis.files.weights_csv import weights_csv
from synthesis.studies.comparison import MOST_DESIGNS


def buttons(draft: Draft, result: Result) -> None:
    st.button("Add to comparison", icon=":material/add_chart:", on_click=_add, args=(result,))
    menu = st.popover(
        "Download", icon=":material/download:", key=draft.key("download"), on_change="rerun"
    )
    if menu.open:
        with menu:
            st.download_button(
                "Weights (CSV)",
                lambda: weights_csv(result),
                "weights.csv",
                on_click="ignore",
                width="stretch",
            )
            st.download_button(
                "Design (JSON)",
                lambda: design_text(result.design),
                "design.json",
                on_click="ignore",
                width="stretch",
            )


def _add(result: Result) -> None:
    designs = compared()
    if len(designs) >= MOST_DESIGNS:
        st.toast(f"The comparison holds {MOST_DESIGNS} designs of yours. Remove one there first.")
        return
    name = stem = result.design.name or f"{result.title}, {len(result.positions)} elements"
    taken, copy = {design["name"] for design in designs}, 1
    while name in taken:
        name = f"{stem[:190]} ({(copy := copy + 1)})"
    designs.append(result.design.to_dict() | {"name": name})
    st.toast(f"Added. The Compare page now has {len(designs)} of your designs.")
