"""The ``method`` section. A method is added to the product by listing its entry here."""

from typing import get_args

from synthesis.design.methods.base import Method
from synthesis.design.methods.clustered import Clustered
from synthesis.design.methods.convex import MinBeamwidth, MinSidelobe
from synthesis.design.methods.optima import MaxDirectivity, MaxEfficiency, Superdirective
from synthesis.design.methods.tapers import (
    Binomial,
    Chebyshev,
    Omla,
    Riblet,
    Taylor,
    Uniform,
    Weights,
    Window,
)

AnyMethod = (
    Uniform
    | Chebyshev
    | Taylor
    | Omla
    | MaxDirectivity
    | Binomial
    | MaxEfficiency
    | Riblet
    | Window
    | Superdirective
    | MinSidelobe
    | MinBeamwidth
    | Clustered
    | Weights
)

METHODS: dict[str, type[Method]] = {
    get_args(entry.model_fields["kind"].annotation)[0]: entry for entry in get_args(AnyMethod)
}
