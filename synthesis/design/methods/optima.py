"""Schema entries for the tapers of highest directivity and efficiency."""

from typing import Literal

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.analysis.metrics import Measurement
from synthesis.design.checks import Check, Quantity, check
from synthesis.design.fields import Level
from synthesis.design.methods.base import LineTaper, Synthesis
from synthesis.methods.max_directivity import max_directivity_currents, superdirective_currents
from synthesis.methods.max_efficiency import max_efficiency_currents
from synthesis.quantities import FloatArray


class Superdirective(LineTaper):
    kind: Literal["superdirective"]
    title = "Superdirective"
    most_elements = limits.DIRECTIVITY_ELEMENTS

    def currents(self, line: Antenna) -> FloatArray:
        return superdirective_currents(line).real

    def synthesise(self, antenna: Antenna) -> Synthesis:
        if self.planar == "ring" and not antenna.layout.is_line:
            return super().synthesise(antenna)
        self.refuse_size(antenna)
        return Synthesis(superdirective_currents(antenna))


class MaxDirectivity(LineTaper):
    kind: Literal["max_directivity"]
    title = "Maximum directivity"
    optimises = True
    most_elements = limits.DIRECTIVITY_ELEMENTS
    sll_db: Level
    exact: bool = False

    def currents(self, line: Antenna) -> FloatArray:
        self.refuse_size(line)
        return max_directivity_currents(line, self.sll_db, exact=self.exact)

    def checks(self, measured: Measurement, synthesis: Synthesis) -> list[Check]:
        checks = super().checks(measured, synthesis)
        if self.exact:
            raised = Quantity("Raised sidelobe", "dB", at_least=True)
            checks.append(check("method.exact", raised, self.sll_db, checks[0].value, measured))
        return checks


class MaxEfficiency(LineTaper):
    kind: Literal["max_efficiency"]
    title = "Maximum efficiency"
    optimises = True
    most_elements = limits.EFFICIENCY_ELEMENTS
    sll_db: Level

    def currents(self, line: Antenna) -> FloatArray:
        self.refuse_size(line)
        return max_efficiency_currents(line, self.sll_db)
