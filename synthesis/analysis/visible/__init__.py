"""The region in which an array's sidelobes count, and how its lobes are found there."""

from synthesis.analysis.visible.base import VisibleRegion
from synthesis.analysis.visible.curves import Circle, Line
from synthesis.analysis.visible.sphere import Sphere
from synthesis.analysis.visible.surfaces import Disc
from synthesis.arrays.base import InView

VISIBLE_REGIONS: dict[InView, type[VisibleRegion]] = {
    "cut": Line,
    "hemisphere": Disc,
    "circle": Circle,
    "sphere": Sphere,
}
