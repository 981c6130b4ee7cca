"""Editable tables bound to lists in a page's design."""

import math
from collections.abc import Mapping

import streamlit as st

from synthesis.quantities import Json

Columns = Mapping[str, tuple[str, float]]
"""Each key's title, and the value that a new row starts with."""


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
