"""Driving the app through Streamlit's AppTest, its own sliders included."""

import itertools
import json
import re
from pathlib import Path

from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.elements.widgets import number_input, selectbox, text_widgets
from streamlit.runtime.state import get_session_state
from streamlit.testing.v1 import AppTest, local_script_runner

PAGES_FOLDER = Path(__file__).parents[2] / "pages"
PAGES = sorted(path.stem for path in PAGES_FOLDER.glob("[a-z]*.py"))

_moves = itertools.count()

# AppTest would poll the page's thread each millisecond, which slows the page by an eighth.
local_script_runner.require_widgets_deltas = lambda runner, timeout: runner.join()
# It would also search every installed package for components. The app registers its own.
BidiComponentManager.discover_and_register_components = lambda self, **_: None


class _UncopiedState:
    """Each of these widgets would copy the session's whole state to look up its own key, which is
    a seventh of a page's run."""

    def __getattr__(self, name):
        state = get_session_state()
        return state if name == "filtered_state" else getattr(state, name)


for widget in (number_input, selectbox, text_widgets):
    widget.get_session_state = _UncopiedState


class App:
    def __init__(self, page, **query):
        self.test = AppTest.from_file(str(PAGES_FOLDER / "_shell.py"))
        self.test.query_params.update(query)
        self.test.run()
        self.go(page, **query)

    def go(self, page, **query):
        self.page = page
        self.test.switch_page(f"{page}.py")
        self.test.query_params.update(query)
        return self.run()

    def run(self):
        self.test.run()
        assert not self.test.exception, (
            self.test.exception[0].message,
            self.test.exception[0].stack_trace,
            self.design,
        )
        return self

    @property
    def design(self):
        return self.test.session_state["drafts"].get(self.page)

    def components(self, name):
        """The data of each of the app's own components, by key."""
        protos = (element.proto for element in self.test.get("bidi_component"))
        return {
            p.id.split("-", 2)[2]: json.loads(p.json) for p in protos if p.component_name == name
        }

    @property
    def sliders(self):
        return {key.partition("-")[2]: data for key, data in self.components("slider").items()}

    @property
    def charts(self):
        return {
            data["title"]: json.loads(data["figure"]) for data in self.components("chart").values()
        }

    @property
    def text(self):
        html = " ".join(
            e.proto.body for e in self.test.get("html") if "<style>" not in e.proto.body
        )
        html += " ".join(data["html"] for data in self.components("panel").values())
        return re.sub(r"\s+", " ", re.sub(r"<[^>]+>", " ", html))

    @property
    def errors(self):
        return [error.value.replace("\\", "") for error in self.test.error]

    def move(self, path, value):
        self.test.session_state[f"{self.page}-{path}"] = {
            "moved": {"value": value, "id": next(_moves)}
        }
        return self.run()

    def widget(self, kind, label):
        return next(widget for widget in self.test.get(kind) if widget.label == label)

    def set(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        return self.run()

    def click(self, label):
        self.widget("button", label).click()
        return self.run()

    @property
    def tabs(self):
        """The titles of the main ones."""
        return [tab.label for tab in self.test.main.tabs]

    def open_tab(self, title):
        self.test.session_state[f"{self.page}-tab"] = title
        return self.run()

    def studies(self):
        """Open each of a paper's studies in turn, or leave any other tab as it is."""
        pills = [widget for widget in self.test.get("button_group") if widget.label == "Study"]
        tab = self.test.session_state[f"{self.page}-tab"]
        yield self
        for title in pills[0].options[1:] if pills else []:
            self.widget("button_group", "Study").set_value(title)
            yield self.open_tab(tab)
