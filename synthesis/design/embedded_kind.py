"""The ``embedded`` element: a solver's whole export, as a design holds it."""

import base64
import binascii
import math
from collections.abc import Hashable
from contextlib import suppress
from typing import Annotated, Literal
from weakref import WeakValueDictionary

import numpy as np
from pydantic import Field, PlainValidator

from synthesis import limits
from synthesis.arrays.elements import Element
from synthesis.arrays.embedded import Embedded, Export
from synthesis.arrays.layout import Layout
from synthesis.arrays.port_patterns import PortPatterns
from synthesis.design.element_kind import ElementKind
from synthesis.errors import DesignError
from synthesis.keys.values import Notes, count, entries, number
from synthesis.quantities import SPEED_OF_LIGHT, ComplexArray, FloatArray, frequency_text

_SAME_PLACE = 0.01
"""In wavelengths. A layout that is further than this from the export's is another array."""
_SAME_FREQUENCY = 0.005


def packed(values: ComplexArray) -> str:
    """Single-precision complex numbers, little-endian, in Base64."""
    return base64.b64encode(np.ascontiguousarray(values, "<c8").data).decode()


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("must be text in Base64, as an import writes it.")
    return value


Packed = Annotated[str, PlainValidator(_text)]
PortName = Annotated[str, Field(max_length=200)]
Hertz = Annotated[float, number(*limits.FREQUENCY_HZ, " Hz")]
Place = Annotated[list[Annotated[float, number(-1e9, 1e9)]], entries(3, 3)]
Places = Annotated[list[Place], entries(1, limits.PORTS)]


class EmbeddedElement(ElementKind):
    """``fields`` has the shape ``(frequencies, ports, theta_count, phi_count, 2)``, about the
    ``centres_m`` of each frequency, and ``scattering`` a matrix for each of ``scattering_hz``."""

    kind: Literal["embedded"]
    title = "Embedded patterns"
    is_imported = is_coupled = True

    ports: Annotated[list[PortName], entries(1, limits.PORTS)]
    places_m: Places
    frequencies_hz: Annotated[list[Hertz], entries(1, 1000)]
    centres_m: Annotated[list[Places], entries(1, 1000)]
    theta_count: Annotated[int, count(2, 100_000)]
    phi_count: Annotated[int, count(4, 100_000)]
    last_theta_deg: Annotated[float, number(90, 180, "°")]
    fields: Packed
    scattering_hz: Annotated[
        list[Annotated[float, number(0, 1e16)]], entries(0, limits.S_FREQUENCIES)
    ] = []  # noqa: RUF012
    scattering: Packed = ""
    why_no_scattering: Annotated[str, Field(max_length=1000)] | None = None
    idle_ports: Annotated[list[PortName], entries(0, 4 * limits.PORTS)] | None = None
    notes: Notes = None

    @property
    def import_notes(self) -> list[str]:
        return self.notes or []

    @property
    def port_names(self) -> list[str]:
        return self.ports

    @property
    def idle_port_names(self) -> list[str]:
        return self.idle_ports or []

    @property
    def missing_scattering_text(self) -> str:
        return self.why_no_scattering or super().missing_scattering_text

    @property
    def packed_fields(self) -> str:
        return self.fields

    def build(self) -> Element:
        raise DesignError(
            "element.kind", "embedded patterns belong to the layout that they were solved on."
        )

    def on(
        self, layout: Layout, own_axes: FloatArray | None, wavelength_m: float | None
    ) -> Embedded:
        if wavelength_m is None:
            raise DesignError("frequency_hz", "is needed, because embedded patterns have one.")
        own = np.array(self.places_m) / wavelength_m
        given = layout.in_space if layout.axes is None else layout.in_space @ layout.axes
        is_turned = (
            not layout.is_in_space and layout.axes is not None and layout.axes[2, 2] < 1 - 1e-9
        )
        if (
            is_turned
            or own.shape != given.shape
            or np.ptp(own - given, axis=0).max() > 2 * _SAME_PLACE
        ):
            raise DesignError(
                "array",
                f"the embedded patterns were solved for {len(own)} ports in other places. Keep the "
                "export's layout and frequency, or choose another element.",
            )
        return Embedded(layout, self.export(), SPEED_OF_LIGHT / wavelength_m)

    def export(self) -> Export:
        shape = (len(self.frequencies_hz), len(self.ports), self.theta_count, self.phi_count, 2)
        if [len(centres) for centres in self.centres_m] != [shape[1]] * shape[0]:
            raise DesignError("element.centres_m", "needs a place for each frequency and port.")
        if len(self.places_m) != shape[1]:
            raise DesignError("element.places_m", "needs a place for each port.")
        hertz = np.array(self.frequencies_hz)
        centres = np.array(self.centres_m) * hertz[:, None, None] / SPEED_OF_LIGHT
        patterns = _patterns(self.fields, shape, centres, self.last_theta_deg)
        matrices = _unpacked(
            self.scattering, (len(self.scattering_hz), shape[1], shape[1]), "scattering"
        )
        return Export(hertz, patterns, np.array(self.scattering_hz), matrices)

    def remarks(self, frequency_hz: float | None, bandwidth: float) -> list[str]:
        used = (frequency_hz or 0) * np.array([1, 1 - bandwidth / 2, 1 + bandwidth / 2])
        remarks = []
        for what, known in (
            ("patterns are", self.frequencies_hz),
            ("S matrix is", self.scattering_hz),
        ):
            nearest = [min(known, key=lambda hertz: abs(hertz - f)) for f in used.tolist() if known]
            far = [
                (f, n)
                for f, n in zip(used, nearest, strict=False)
                if abs(n - f) > _SAME_FREQUENCY * f
            ]
            if far:
                pairs = dict.fromkeys(
                    f"{frequency_text(n)} for {frequency_text(f)}" for f, n in far
                )
                remarks.append(
                    f"The export's nearest {what} used, and the real array will differ: {', '.join(pairs)}."
                )
        return remarks


class _Patterns(list[PortPatterns]):
    """A list that can be referred to weakly."""


_in_use: WeakValueDictionary[Hashable, _Patterns] = WeakValueDictionary()


def _patterns(
    text: str, shape: tuple[int, ...], centres: FloatArray, last_theta_deg: float
) -> _Patterns:
    """Designs that hold one export share its patterns, for as long as any result of theirs lives."""
    key = (text, shape, centres.tobytes(), last_theta_deg)
    if (patterns := _in_use.get(key)) is None:
        ports = zip(_unpacked(text, shape, "fields"), centres, strict=True)
        patterns = _in_use[key] = _Patterns(
            PortPatterns(own, at, last_theta_deg) for own, at in ports
        )
    return patterns


def _unpacked(text: str, shape: tuple[int, ...], key: str) -> ComplexArray:
    size = math.prod(shape)
    if size > 2 * limits.PORT_SAMPLES:
        raise DesignError(f"element.{key}", f"is past the limit of {limits.PORT_SAMPLES} samples.")
    values = None
    if len(text) == 4 * -(-8 * size // 3):
        with suppress(ValueError):
            values = np.frombuffer(binascii.a2b_base64(text, strict_mode=True), "<c8").reshape(
                shape
            )
    if values is None or not np.abs(values.view("<f4")).max(initial=0) < 1e6:
        raise DesignError(
            f"element.{key}", f"must hold {size} finite complex numbers. Import the export again."
        )
    return values
