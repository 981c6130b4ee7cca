"""The sidebar's box of masks: each is a standard, a small table of angle and level, or a zone."""

from copy import deepcopy
from functools import partial

import streamlit as st

from pages.ui.controls.editors import editor
from pages.ui.controls.form import PageForm
from pages.ui.controls.table_upload import table_upload
from pages.ui.controls.widgets import angle_span, bound, select
from pages.ui.session.messages import plain
from synthesis import limits
from synthesis.design.mask_standards import STANDARDS
from synthesis.files.mask_points import read_mask_points
from synthesis.quantities import Json

_NEW: dict[str, Json] = {
    "off_axis": {"over": "off_axis", "points": [[10, -25], [30, -25], [30, -35], [180, -35]]},
    "cut": {"over": "cut", "points": [[40, -40], [50, -40]]},
    "zone": {"over": "zone", "az_deg": [-10, 10], "el_deg": [15, 30], "level": -16},
    **{name: {"standard": name} for name in STANDARDS},
}
_KINDS = {
    "off_axis": "By the angle off the beam",
    "cut": "By θ on the cut",
    "zone": "A zone of azimuth and elevation",
} | {name: name for name in STANDARDS}
_UNITS = {"dB": "dB under the peak", "dBi": "dBi", "dBm": "dBm of EIRP", "dBW": "dBW of EIRP"}
_COLUMNS = {"angle": ("Angle (°)", 180.0), "level": ("Level", -30.0)}


def masks(form: PageForm) -> None:
    entries = form.get("require.masks", [])
    form.draft.labels["require.masks"] = "Masks"

    def add() -> None:
        form.set("require.masks", [*entries, deepcopy(_NEW["off_axis"])])

    with form.fold("Masks", str(len(entries) or ""), lazy=True) as is_open:
        if not is_open:
            return
        for index in range(len(entries)):
            with st.container(border=True, gap="xsmall"):
                _Entry(form, index).show()
        st.button("Add a mask", on_click=add, disabled=len(entries) >= limits.MASKS)


class _Entry:
    def __init__(self, form: PageForm, index: int) -> None:
        self.form, self.index = form, index

    @property
    def mask(self) -> Json:
        return self.form.get("require.masks")[self.index]

    def key(self, name: str) -> str:
        return self.form.draft.key(f"mask-{self.index}-{name}")

    def set(self, name: str, value: object) -> None:
        if value in (None, "") or value is False:
            self.mask.pop(name, None)
        else:
            self.mask[name] = value

    def _change_kind(self, kind: str) -> None:
        name = self.mask.get("name")
        self.form.get("require.masks")[self.index] = deepcopy(_NEW[kind])
        self.set("name", name)

    def _remove(self) -> None:
        others = [m for i, m in enumerate(self.form.get("require.masks")) if i != self.index]
        self.form.set("require.masks", others or None)

    def _number(self, name: str, label: str, **options: object) -> None:
        value = None if (own := self.mask.get(name)) is None else float(own)
        bound(
            st.number_input,
            label,
            self.key(name),
            value,
            partial(self.set, name),
            format="%g",
            **options,
        )

    def show(self) -> None:
        kind = self.mask.get("standard") or self.mask["over"]
        select(f"Mask {self.index + 1}", self.key("kind"), kind, _KINDS, self._change_kind)
        if kind not in STANDARDS:
            unit = self.mask.get("unit", "dB")
            select("Levels in", self.key("unit"), unit, _UNITS, partial(self.set, "unit"))
            if unit in ("dBm", "dBW") or "per_hz" in self.mask:
                self._number("per_hz", "Within a width of (Hz)", placeholder="the whole carrier")
        if kind == "zone":
            self._zone()
        elif kind not in STANDARDS:
            self._points()
        if kind not in ("zone", "cut"):
            hint = "Only the planes within this angle of the beam's azimuth plane count."
            self._number("skew_deg", "Skew (± °)", placeholder="all round the beam", help=hint)
        name, named = self.mask.get("name", ""), partial(self.set, "name")
        bound(st.text_input, "Name of the mask", self.key("name"), name, named, max_chars=60)
        st.button("Remove this mask", key=self.key("remove"), on_click=self._remove)

    def _zone(self) -> None:
        for name, angle in (("az_deg", "Zone azimuth"), ("el_deg", "Zone elevation")):
            angle_span(angle, self.key(name), self.mask[name], partial(self.set, name))
        self._number("level", "Highest level in the zone")
        follows, changed = bool(self.mask.get("follows_beam")), partial(self.set, "follows_beam")
        bound(st.checkbox, "The angles are from the beam", self.key("follows"), follows, changed)

    def _points(self) -> None:
        self._import()
        rows = [
            dict(zip(_COLUMNS, map(float, point), strict=True)) for point in self.mask["points"]
        ]
        if (edited := editor(self.key("points"), rows, _COLUMNS)) != rows:
            self.mask["points"] = [list(row.values()) for row in edited]
        st.caption("The level runs straight between points. Repeat an angle for a step.")
        is_log = self.mask.get("scale") == "log"
        label = "Straight in the angle's logarithm"
        bound(
            st.checkbox,
            label,
            self.key("scale"),
            is_log,
            lambda on: self.set("scale", on and "log"),
        )

    def _import(self) -> None:
        def take(found: tuple[list[list[float]], str | None, list[str]]) -> None:
            self.mask.update({"points": found[0]} | ({"unit": found[1]} if found[1] else {}))

        label = "A table of angle and level"
        if found := table_upload(
            "Import its points", label, self.key("import"), read_mask_points, take
        ):
            st.caption(plain(" ".join([f"{len(found[0])} points were read.", *found[2]])))
