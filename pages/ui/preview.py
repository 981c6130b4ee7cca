"""The frame for a design, asked for by the browser while a slider is being dragged.

A run of the page costs several times as much as the solve and the drawing together, so it waits
until the slider rests. This route keeps no state, and gives up on anything slow.
"""

import json
import time

from pages.ui import frames, keeping
from pages.ui.cache import solved
from pages.ui.courtesy import serving
from synthesis import DesignError
from synthesis.design.schema import parse
from synthesis.files.documents import read_json
from synthesis.files.text import Source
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
        page, views = str(request["page"]), frames.Views(*request["views"])
        if (
            keeping.page_for(parse(request["design"]).to_dict(), page) != page
            or not abs(views.turned_deg) <= 360
        ):
            return None
        with serving(in_turn=False), observed(observer):
            result = solved(request["design"]).result
            if views.pattern not in frames.pattern_views(
                page, result
            ) or views.currents not in frames.current_views(result):
                return None
            return json.dumps(frames.figures(page, result, views) | frames.numbers(page, result))
    except (DesignError, TimeoutError, KeyError, TypeError):
        return None
