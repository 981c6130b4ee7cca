import asyncio
from types import SimpleNamespace
from unittest import mock

from streamlit.runtime.app_session import AppSession
from streamlit.runtime.websocket_session_manager import WebsocketSessionManager

from pages.ui.session import departures


def test_only_a_session_that_streamlit_has_dropped_is_emptied(monkeypatch):
    stays, leaves = (mock.create_autospec(AppSession, instance=True, id=name) for name in "ab")
    manager = mock.create_autospec(WebsocketSessionManager, instance=True)
    manager.list_sessions.side_effect = [
        [SimpleNamespace(session=session) for session in present]
        for present in ([stays, leaves], [stays])
    ]
    runtimes = [SimpleNamespace(_session_mgr=manager)] * 2 + [None]
    monkeypatch.setattr(departures.runtime, "get_instance", iter(runtimes).__next__)
    monkeypatch.setattr(departures, "_PERIOD_SECONDS", 0)
    asyncio.run(departures.release_departed())
    assert [s.session_state.clear.call_count for s in (stays, leaves)] == [0, 1]
    assert [s.shutdown.call_count for s in (stays, leaves)] == [0, 1]
