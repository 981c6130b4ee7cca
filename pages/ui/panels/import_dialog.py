"""The dialog that reads a file, shows what was understood, and then puts it in the design."""

import streamlit as st

from pages.ui.panels import study_tabs
from pages.ui.session.drafts import Draft
from pages.ui.session.messages import in_own_words, plain
from synthesis import DesignError
from synthesis.design.schema import parse
from synthesis.files.imported import Imported
from synthesis.files.readers import IMPORTS, merged
from synthesis.files.source import Question, Source
from synthesis.quantities import WAVELENGTHS, Json
from synthesis.solvers.brief import Brief
from synthesis.studies.blocks import Table
from synthesis.studies.import_charts import preview_chart

KINDS = {
    "array": (
        "Positions",
        "CSV, TSV, text, xlsx, MATLAB's 3 × N as text, XML, or an HFSS or CST array file",
    ),
    "method": ("Weights", "CSV, text or xlsx, HFSS Edit Sources, or an HFSS or CST array file"),
    "element": (
        "Element pattern",
        "A table of angles and gains, HFSS .ffd or report, CST ASCII or .ffs, FEKO .ffe, "
        "GRASP .cut, NEC output, or MSI",
    ),
}


@st.dialog("Import a file", width="medium")
def import_dialog(draft: Draft) -> None:
    section = st.segmented_control(
        "What the file holds",
        list(KINDS),
        default="array",
        required=True,
        format_func=lambda s: KINDS[s][0],
    )
    if not (upload := st.file_uploader(KINDS[section][1], key=f"import-{section}")):
        return
    answers: Json = {"frequency_hz": draft.get("frequency_hz")}
    try:
        if not (
            imported := _read_with_questions(section, upload.getvalue(), answers, upload.file_id)
        ):
            return
        _preview(imported)
        design = _with_import(draft, section, imported, answers)
    except DesignError as error:
        st.error(
            plain(
                error.problem.capitalize()[:1] + error.problem[1:]
                if error.field.endswith(".file")
                else in_own_words(error, draft.labels)
            )
        )
        return
    if design and st.button("Use it", type="primary"):
        draft.replace(design)
        st.rerun()


def _read_with_questions(
    section: str, content: bytes, answers: Json, file_id: str
) -> Imported | None:
    """Read the file, putting each doubt to the visitor. None while one is unanswered."""
    while True:
        try:
            return IMPORTS[section].read(Source(section, content, answers))
        except Question as question:
            key, shown = (
                question.key,
                {value: plain(words) for value, words in question.choices.items()},
            )
            st.warning(plain(question.doubt))
            answers[key] = st.pills(
                "Choose",
                list(shown),
                format_func=shown.__getitem__,
                key=f"{file_id}-{key}",
                label_visibility="collapsed",
            )
            if answers[key] is None:
                return None


def _preview(imported: Imported) -> None:
    left, right = st.columns([2, 3])
    with left:
        study_tabs.table(Table("What was understood", (), list(imported.facts.items())))
    with right:
        study_tabs.chart(preview_chart(imported.section), "preview", height=240)
    for note in imported.section.get("notes", ()):
        st.caption(plain(note))


def _with_import(draft: Draft, section: str, imported: Imported, answers: Json) -> Json | None:
    """The design with the file in it, once it is known to hold together."""
    design = dict(draft.design)
    if section == "array" and imported.section["unit"] != WAVELENGTHS:
        known = imported.frequency_hz or design.get("frequency_hz")
        ghz = st.number_input(
            "Frequency (GHz)",
            value=known and known / 1e9,
            format="%.6g",
            placeholder="needed to turn lengths into wavelengths",
        )
        if ghz is None:
            return None
        design["frequency_hz"] = ghz * 1e9
    if section == "method" and draft.get("steer.theta_deg"):
        answers["steering_included"] = st.checkbox(
            "The file's phases already include the steering", value=True
        )
    if section == "method" and draft.get("array.kind") == "linear" and not imported.lattice_rows:
        count = len(imported.section["amplitudes"])
        if count != draft.get("array.n"):
            design["array"] = design["array"] | {"n": count}
            st.caption(f"The line's count becomes {count}, an element for each weight.")
    design = merged(design, section, imported, answers)
    for note in design[section].get("notes", [])[len(imported.section.get("notes", [])) :]:
        st.caption(plain(note))
    if section == "array":
        _fit_to_layout(design)
    elif section == "method":
        parsed = parse(design)
        parsed.method.synthesise(Brief.of(parsed.antenna()))
    else:
        parse(design | {"method": {"kind": "uniform"}})
    return design


def _fit_to_layout(design: Json) -> None:
    """Give way to the new layout where the steering or the method cannot apply to it, and say so."""
    unsteered = parse(design | {"steer": {}})
    antenna = unsteered.antenna()
    if antenna.view.dimensions == 1:
        design["steer"] = {"theta_deg": design.get("steer", {}).get("theta_deg", 0)}
    if not unsteered.method.carries_over(antenna.layout):
        design["method"] = {"kind": "uniform"}
        st.caption(
            "The method becomes Uniform. On a scattered layout, the two convex methods can then shape it."
        )
