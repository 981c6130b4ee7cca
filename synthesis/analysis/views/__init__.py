"""The region in which an array's sidelobes count, and how its lobes are found there."""

from synthesis.analysis.views.base import View
from synthesis.analysis.views.curves import Circle, Line
from synthesis.analysis.views.surfaces import Disc, Sphere
from synthesis.arrays.base import InView

VIEWS: dict[InView, type[View]] = {
    "cut": Line,
    "hemisphere": Disc,
    "circle": Circle,
    "sphere": Sphere,
}
