import asyncio
import weakref
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from unittest import mock

import numpy as np
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.fragment import MemoryFragmentStorage
from streamlit.runtime.state import SessionState
from streamlit.runtime.state.common import WidgetMetadata
from streamlit.runtime.websocket_session_manager import WebsocketSessionManager

from pages.ui.session import departures


def test_only_a_session_that_streamlit_has_dropped_is_emptied(monkeypatch):
    stays, leaves = (mock.create_autospec(AppSession, instance=True, id=name) for name in "ab")
    held = []
    for session in (stays, leaves):
        session.session_state, session._fragment_storage = SessionState(), MemoryFragmentStorage()
        stored, in_callback = np.zeros(1), np.zeros(1)
        session.session_state["upload"] = stored
        button = WidgetMetadata("button", str, str, "trigger_value", callback_args=(in_callback,))
        session.session_state._set_widget_metadata(button)
        held += [weakref.ref(stored), weakref.ref(in_callback)]
    del stored, in_callback, button
    manager = mock.create_autospec(WebsocketSessionManager, instance=True)
    manager.list_sessions.side_effect = [
        [SimpleNamespace(session=session) for session in present]
        for present in ([stays, leaves], [stays])
    ]
    runtimes = [SimpleNamespace(_session_mgr=manager)] * 2 + [None]
    monkeypatch.setattr(departures.runtime, "get_instance", iter(runtimes).__next__)
    monkeypatch.setattr(departures, "_PERIOD_SECONDS", 0)
    # After a browser test, Playwright's event loop is running in this thread.
    with ThreadPoolExecutor() as thread:
        thread.submit(asyncio.run, departures.release_departed()).result()
    assert [value() is None for value in held] == [False, False, True, True]
    assert [s.shutdown.call_count for s in (stays, leaves)] == [0, 1]
