"""The taper that loses least in attenuators.

A. Alieldin and Y. Huang, "Aperture efficiency of non-uniform antenna arrays with controlled
sidelobe level", hold that equal sidelobes are best. But the aperture efficiency is the squared
mean of amplitudes that lie between 0 and 1, so the best is a linear program, and it does better.
"""

from synthesis.analysis.antenna import Antenna
from synthesis.methods.line_optimum import best_symmetric_taper
from synthesis.quantities import FloatArray
from synthesis.solvers.objectives import MostEfficient


def max_efficiency_currents(antenna: Antenna, sll_db: float) -> FloatArray:
    """The amplitudes of highest aperture efficiency with no sidelobe over ``sll_db``."""
    return best_symmetric_taper(antenna, sll_db, MostEfficient)
