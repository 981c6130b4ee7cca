"""The entry point: ``streamlit run app.py``."""

import asyncio
import gc
import os
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.resources import files

# One solve is too small to gain from threads, and visitors share the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

# A collection pauses every visitor at once, so they are made rarer.
gc.set_threshold(20_000, 20, 20)
# NumPy lets go of the interpreter at nearly every call, and would wait 5 ms each time to get it back.
sys.setswitchinterval(0.001)


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    """Open the browser if the ``mainlobe`` command asks. Streamlit does not, for an ``st.App``."""
    from pages.ui.session.departures import release_departed

    if os.environ.get("MAINLOBE_OPEN_BROWSER"):
        host = st.get_option("server.address").replace("0.0.0.0", "127.0.0.1")
        path = st.get_option("server.baseUrlPath").strip("/")
        url = f"http://{host}:{st.get_option('server.port')}/{path}"
        opener = threading.Timer(0.5, webbrowser.open, [url])
        opener.daemon = True
        opener.start()
    releasing = asyncio.create_task(release_departed())
    yield
    releasing.cancel()


async def plotly_script(_: Request) -> FileResponse:
    """Plotly's own copy of its script, so that nothing is loaded from the internet."""
    script = str(files("plotly") / "package_data" / "plotly.min.js")
    return FileResponse(script, headers={"Cache-Control": "max-age=86400"})


async def preview_frame(request: Request) -> Response:
    from pages.ui.frames.preview import MOST_BYTES, preview
    from pages.ui.session.turns import admitted

    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > MOST_BYTES:
            return Response(status_code=413)
    # Only a page of this server can send JSON here: for another, the browser would ask first.
    is_json = request.headers.get("content-type") == "application/json"
    with admitted(request.client.host if request.client else "") as may_start:
        if not may_start:
            return Response(status_code=429)
        frame = await run_in_threadpool(preview, body) if is_json else None
    return Response(frame, media_type="application/json") if frame else Response(status_code=204)


# Navigation lives in the shell. Were it here, a deep link on a fresh server would skip it.
app = st.App(
    "pages/_shell.py",
    lifespan=lifespan,
    routes=[
        Route("/{base:path}mainlobe/plotly.min.js", plotly_script),
        Route("/{base:path}mainlobe/preview", preview_frame, methods=["POST"]),
    ],
)
