"""The sidebar's box for each channel's measured error."""

from functools import partial

import streamlit as st

from pages.ui.controls.form import PageForm
from pages.ui.controls.table_upload import table_upload
from synthesis.files.channel_tables import read_calibration
from synthesis.studies.wording import calibration_text


def calibration(form: PageForm) -> None:
    path, measured = "hardware.calibration", form.get("hardware.calibration")
    form.draft.labels |= dict.fromkeys(
        (path, f"{path}.gain_db", f"{path}.phase_deg"), "Calibration"
    )
    with form.fold("Calibration", calibration_text(measured), lazy=True) as is_open:
        if not is_open:
            return
        st.caption(
            f"The beam table undoes the errors of {calibration_text(measured)}."
            if measured
            else "Bring each channel's measured gain and phase, and the beam table undoes them."
        )
        label, key = (
            "A row for each channel, with gain (dB) and phase (deg)",
            form.draft.key("calibration"),
        )
        table_upload("Import the errors", label, key, read_calibration, partial(form.set, path))
        if measured:
            st.button("Remove the calibration", on_click=form.set, args=(path, None))
