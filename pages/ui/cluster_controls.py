"""Sidebar controls for a clustered taper."""

import streamlit as st

from pages.ui import inputs
from pages.ui.inputs import Slider
from pages.ui.state import Draft

SIZE = Slider("method.size", "Cluster size, Ns", "How many share one attenuator.", 1, 10, 1, 2)
COUNT = Slider("method.count", "Clusters, M", "Their sizes are searched for.", 1, 16, 1, 8)
GENETIC = (
    Slider("method.seed", "Seed of the search", "One seed repeats one run.", 0, 99, 1, 0),
    Slider("method.iterations", "Iterations", "The paper takes 1,000.", 10, 3000, 10, 1000),
    Slider("method.population", "Population", "The paper takes 50.", 4, 200, 1, 50),
    Slider("method.mutation", "Mutation rate", "The paper takes 0.04.", 0, 0.5, 0.01, 0.04),
)
PARTITIONS = {
    "size": "Equal",
    "growing": "Growing to the centre",
    "shrinking": "Shrinking to the centre",
    "sizes": "Typed",
    "count": "Best for a count",
}


def partition(draft: Draft) -> None:
    if draft.get("array.kind") == "rectangular":
        _tiles(draft)
        return
    if isinstance(size := draft.get(SIZE.path), list):
        draft.set(SIZE.path, size[0])
    sizes = draft.get("method.sizes")
    current = sizes if isinstance(sizes, str) else "size" if sizes is None else "sizes"
    current = current if draft.get(COUNT.path) is None else "count"
    inputs.select(
        "Cluster sizes",
        draft.key("partition"),
        current,
        PARTITIONS,
        lambda new: _change(draft, new),
    )
    if current == "sizes":
        inputs.number_list(
            draft, "method.sizes", "Sizes", [], "From one end to the other, or from the first ring."
        )
    elif current in ("size", "count"):
        size = SIZE._replace(default=1) if draft.get("array.kind") == "rings" else SIZE
        inputs.slider(draft, size if current == "size" else COUNT)


def _change(draft: Draft, partition: str) -> None:
    for key in ("size", "sizes", "count"):
        draft.set(f"method.{key}", None)
    if partition == "count":
        draft.fill(COUNT.path, COUNT.default, COUNT.label)
    elif partition == "sizes":
        last = st.session_state.get(draft.key("last-result"))
        draft.set("method.sizes", list(last.details.get("sizes", [])) if last else [])
    elif partition != "size":
        draft.set("method.sizes", partition)


def _tiles(draft: Draft) -> None:
    """Two sliders for the one key ``size``, which is a pair on a rectangular array."""
    size = draft.get(SIZE.path, 2)
    pair = size if isinstance(size, list) else [size]
    sides = Draft(f"{draft.page}-tile", {})
    sides.replace({"x": pair[0], "y": pair[-1]})
    _change(draft, "size")
    chosen = [
        inputs.slider(sides, SIZE._replace(path=axis, label=f"Tile size along {axis}", high=8))
        for axis in "xy"
    ]
    draft.set(SIZE.path, chosen)
    draft.labels[SIZE.path] = "Tile size"


def solver_and_phase(draft: Draft) -> None:
    with st.expander("Solver and phase shifters"):
        shifters = {"element": "At each element", "cluster": "At each cluster"}
        inputs.choice(
            draft,
            "method.phase_at",
            "Steering phase",
            shifters,
            "One a cluster makes quantisation lobes.",
        )
        solvers = {"exact": "Exact", "genetic": "Genetic (the paper's)"}
        if inputs.choice(draft, "method.solver", "Solver", solvers) == "genetic":
            for spec in GENETIC:
                inputs.slider(draft, spec)
