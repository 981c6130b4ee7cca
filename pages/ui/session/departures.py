"""Freeing what visitors leave behind."""

import asyncio
import gc

from streamlit import runtime

_PERIOD_SECONDS = 10


async def release_departed() -> None:
    """Streamlit keeps a session for a while after its browser goes, in case it comes back. It drops
    those that have expired only when asked for its sessions, which on a quiet server nobody does."""
    before = 0
    while True:
        await asyncio.sleep(_PERIOD_SECONDS)
        manager = getattr(runtime.get_instance(), "_session_mgr", None)
        if manager is None:
            return
        if (count := len(manager.list_sessions())) < before:
            gc.collect()  # a session refers to itself
        before = count
