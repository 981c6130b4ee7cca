"""The entry point: ``streamlit run app.py``."""

import os
from importlib.resources import files

# One solve is too small to gain from threads, and visitors share the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route


async def plotly_script(_: Request) -> FileResponse:
    """Plotly's own copy of its script, so that nothing is loaded from the internet."""
    script = str(files("plotly") / "package_data" / "plotly.min.js")
    return FileResponse(script, headers={"Cache-Control": "max-age=86400"})


# Navigation lives in the shell. Were it here, a deep link on a fresh server would skip it.
app = st.App("pages/_shell.py", routes=[Route("/{base:path}mainlobe/plotly.min.js", plotly_script)])
