"""Every control is driven to its ends, and in random combinations. ``App.run`` fails on any
traceback, and each state must show either a pattern or a sentence."""

import copy
import random

import pytest

from synthesis import limits
from tests.pages.app import PAGES, App

CHOICES = ("selectbox", "button_group", "checkbox", "toggle")


@pytest.fixture(autouse=True)
def _searches_cut_short(monkeypatch):
    """A search at its time limit must behave too, and the sweep stays quick."""
    monkeypatch.setattr(limits, "LAST_RESORT_SECONDS", 0.4)


def choices(app):
    """Each choice on the page as (kind, key, values)."""
    for kind in CHOICES:
        for widget in app.test.get(kind):
            if widget.key and widget.label != "Preset" and not widget.disabled:
                yield kind, widget.key, getattr(widget, "options", [True, False])


def choose(app, kind, key, value):
    widget = next(widget for widget in app.test.get(kind) if widget.key == key)
    widget.select_index(widget.options.index(value)) if kind == "selectbox" else widget.set_value(
        value
    )
    return app.run()


def answered(app):
    return app.errors or app.charts.keys() & {"Pattern", "Patterns", "Envelopes of the patterns"}


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.slow
def test_every_control_at_each_end(page):
    app, driven = App(page), set()

    def restore(design):
        app.test.session_state["drafts"][page] = copy.deepcopy(design)
        app.run()

    def explore():
        """Drive whatever is on show and new, and then what each choice brings on show."""
        here = copy.deepcopy(app.design)
        for path, slider in app.sliders.items():
            if (path, slider["label"]) not in driven and slider["page"] == page:
                driven.add((path, slider["label"]))
                assert answered(app.move(path, slider["low"]))
                assert answered(app.move(path, slider["high"]))
                restore(here)
        for kind, key, values in list(choices(app)):
            for value in values:
                if (key, value) not in driven and any(key == found[1] for found in choices(app)):
                    driven.add((key, value))
                    assert answered(choose(app, kind, key, value))
                    explore()
                    restore(here)

    explore()
    assert len(driven) >= 3


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.slow
def test_random_combinations_with_any_tab_open(page):
    app, draw = App(page), random.Random(page)
    for step in range(24):
        options = list(choices(app))
        sliders = [(path, slider) for path, slider in app.sliders.items() if slider["page"] == page]
        if options and draw.random() < 0.4:
            kind, key, values = draw.choice(options)
            choose(app, kind, key, draw.choice(values))
        else:
            path, slider = draw.choice(sliders)
            steps = round((slider["high"] - slider["low"]) / slider["step"])
            app.move(
                path, slider["low"] + slider["step"] * draw.choice([0, draw.randint(0, steps // 3)])
            )
        if app.test.tabs and step % 4 == 3:
            first, *others = (tab.label for tab in app.test.tabs)
            app.open_tab(draw.choice(others)).open_tab(first)
        assert answered(app)
