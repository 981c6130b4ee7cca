"""Freeing what visitors leave behind."""

import asyncio
import ctypes
import gc
from contextlib import suppress

from streamlit import runtime
from streamlit.runtime.app_session import AppSession

_PERIOD_SECONDS = 10


def _return_free_memory() -> None:
    """The GNU C library keeps what threads have freed, unless it is asked."""
    with suppress(OSError, AttributeError):
        ctypes.CDLL("libc.so.6").malloc_trim(0)


def _empty(session: AppSession) -> None:
    """Clearing the state leaves the widgets' callbacks and the dialogs, and both hold results."""
    session.shutdown()
    session.session_state.clear()
    with suppress(AttributeError):
        session.session_state._new_widget_state.widget_metadata.clear()
        session._fragment_storage.clear()


async def release_departed() -> None:
    """Streamlit keeps a session for a while after its browser goes, in case it comes back. It drops
    those that have expired only when asked for its sessions, which on a quiet server nobody does.
    Even then its loop holds on to the last, so each is emptied too."""
    known: dict[str, AppSession] = {}
    await asyncio.sleep(_PERIOD_SECONDS)
    while manager := getattr(runtime.get_instance(), "_session_mgr", None):
        present = {info.session.id: info.session for info in manager.list_sessions()}
        gone = known.keys() - present.keys()
        for name in gone:
            _empty(known[name])
        known = present
        if gone:
            gc.collect()
            _return_free_memory()
        await asyncio.sleep(_PERIOD_SECONDS)
