"""What every kind of element provides."""

from typing import ClassVar

from synthesis.arrays import elements
from synthesis.arrays.base import Array
from synthesis.arrays.curved import Curved
from synthesis.arrays.identical import Identical
from synthesis.arrays.layout import Layout
from synthesis.arrays.mounting import mounted, on_line_in_space
from synthesis.keys.kinds import Kind
from synthesis.quantities import FloatArray


class ElementKind(Kind):
    section = "element"
    is_imported: ClassVar[bool] = False
    """Whether it can only come from a file, and so is offered by that file's name alone."""

    is_coupled: ClassVar[bool] = False
    """Whether its ports are modelled, with their gain and polarisation."""

    has_roll: ClassVar[bool] = False
    """Whether turning it about its normal changes its pattern."""

    @property
    def port_names(self) -> list[str]:
        """The names that a solver's export gave its ports."""
        return []

    @property
    def idle_port_names(self) -> list[str]:
        """The ports of a solver's model that are not driven, and stay terminated."""
        return []

    @property
    def missing_scattering_text(self) -> str:
        """Why an array of these elements has no S matrix."""
        return "The export has no Touchstone file. Import it too."

    @property
    def packed_fields(self) -> str:
        """An export's embedded patterns as one string, which can be very long."""
        return ""

    def build(self) -> elements.Element:
        raise NotImplementedError

    def on(self, layout: Layout, own_axes: FloatArray | None, wavelength_m: float | None) -> Array:
        """The array of these elements. Positions with three coordinates come with each one's axes."""
        if own_axes is not None and layout.is_in_space:
            return Identical(layout, on_line_in_space(self.build(), own_axes[0], layout))
        if own_axes is not None:
            return Curved(layout, self.build(), own_axes)
        return Identical(layout, mounted(self.build(), layout))

    def remarks(self, frequency_hz: float | None, bandwidth: float) -> list[str]:
        """What the result should say of the element, at the design's frequency and over its band."""
        return []
