"""Editable tables bound to lists in a page's design."""

import math
from collections.abc import Mapping

import streamlit as st

from pages.ui.state import Draft
from synthesis.quantities import Json

Columns = Mapping[str, tuple[str, float]]
"""Each key's title, and the value that a new row starts with."""

NULLS: Columns = {
    "theta_deg": ("θ (°)", 30.0),
    "width_deg": ("Width (°)", 4.0),
    "depth_db": ("dB", -50.0),
}
MASK: Columns = {
    "from_deg": ("From (°)", 40.0),
    "to_deg": ("To (°)", 90.0),
    "level_db": ("dB", -40.0),
}


def editor(key: str, rows: list[Json], columns: Columns) -> list[Json]:
    """The rows as the visitor has edited them. An emptied cell takes its column's default.

    Streamlit holds edits as changes to the rows that it was first given. Those are kept until the
    rows change by another way, such as a preset, and the table then starts again.
    """
    import pandas as pd

    first, last, version = st.session_state.get(f"{key}-rows", (rows, rows, 0))
    if rows != last or f"{key}-{version}" not in st.session_state:
        first, version = rows, version + 1
    edited = st.data_editor(
        pd.DataFrame(first, columns=list(columns), dtype=float),
        key=f"{key}-{version}",
        num_rows="dynamic",
        hide_index=True,
        row_height=28,
        column_config={
            name: st.column_config.NumberColumn(title, default=default, width=64)
            for name, (title, default) in columns.items()
        },
    )
    last = [
        {
            name: default if math.isnan(row[name]) else row[name]
            for name, (_, default) in columns.items()
        }
        for row in edited.astype(float).to_dict("records")
    ]
    st.session_state[f"{key}-rows"] = (first, last, version)
    return last


def sectors(draft: Draft, *, mask: bool) -> None:
    """Nulls, and with ``mask`` the steps of a mask. The tables are built only while on show."""
    tables = {"method.nulls": ("Nulls", NULLS)} | (
        {"method.mask": ("Mask sectors", MASK)} if mask else {}
    )
    draft.labels |= {path: title for path, (title, _) in tables.items()}
    fold = st.expander(
        "Nulls and mask" if mask else "Nulls", key=draft.key("sectors"), on_change="rerun"
    )
    if fold.open:
        with fold:
            for path, (title, columns) in tables.items():
                st.caption(f"**{title}** on the cut. Click the empty row to add one.")
                draft.set(path, editor(draft.key(path), draft.get(path, []), columns))
