"""The frame for a design, asked for by the browser while a slider is being dragged.

A run of the page costs several times as much as the solve and the drawing together, so it waits
until the slider rests. This route keeps no state, and gives up on anything slow.
"""

import json
import time

from pages.ui.frames import slots
from pages.ui.session.cache import solved
from pages.ui.session.routes import shows
from pages.ui.session.turns import serving
from synthesis import DesignError
from synthesis.design.schema import parse
from synthesis.files.documents import read_json
from synthesis.files.source import Source
from synthesis.progress import observed

MOST_BYTES = 100_000
QUICK_SECONDS = 0.25


def preview(body: bytes) -> str | None:
    """The slots as JSON. None hands the request to the page, which shows progress and refusals."""
    stop = time.thread_time() + 2 * QUICK_SECONDS

    def observer(activity: str, fraction: float | None) -> None:
        if time.thread_time() > stop:
            raise TimeoutError

    try:
        request = read_json(Source("", body))
        page, views = str(request["page"]), slots.Views(*request["views"])
        design = parse(request["design"])
        if not (
            shows(page, design.method.kind, design.array.kind) and abs(views.turned_deg) <= 360
        ):
            return None
        with serving(in_turn=False), observed(observer):
            result = solved(design).result
            if views.pattern not in slots.pattern_views(
                page, result
            ) or views.currents not in slots.current_views(result):
                return None
            return json.dumps(slots.figures(page, result, views) | slots.numbers(page, result))
    except (DesignError, TimeoutError, KeyError, TypeError):
        return None
