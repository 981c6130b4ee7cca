import json

import pytest

from pages.ui.frames.preview import preview
from tests.designs import design, grid, line
from tests.pages.app import App


def test_a_preview_is_the_frame_that_the_page_then_shows():
    app = App("omla")
    request = json.loads(app.components("chart")["chart-omla-pattern"]["live"])
    request["design"]["method"]["alpha"] = 1.5
    frame = json.loads(preview(json.dumps(request).encode()))
    app.move("method.alpha", 1.5)
    assert json.loads(frame["pattern"]) == app.charts["Pattern"]
    assert frame["headline"] == app.components("panel")["panel-omla-headline"]["html"]


@pytest.mark.parametrize(
    "body",
    [
        [],
        {"page": "start"},
        {"page": "start", "views": ["Angle", "Taper", 0], "design": design(line(0))},
        {"page": "start", "views": ["Gain", "Taper", "x"], "design": design(line(4))},
        {"page": "omla", "views": ["Angle", "Taper", 0], "design": design(line(4))},
        {
            "page": "convex",
            "views": ["Cut", "Phase", 0],
            "design": design(grid(32), "min_sidelobe", half_width_deg=5, theta=20),
        },
    ],
)
def test_what_is_bad_or_slow_is_left_to_the_page(body):
    assert preview(json.dumps(body).encode()) is None
