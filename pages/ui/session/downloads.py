"""Files that are built on the click."""

import mimetypes
import secrets
import threading
from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import add_script_run_ctx, get_script_run_ctx


def download_button(
    label: str, build: Callable[[], str | bytes], name: str, key: str | None = None, **options: Any
) -> None:
    """Two habits of Streamlit's are worked around.

    It tells a large file by its length and three samples, so one visitor could be sent another's.
    The media type is part of that identity, so each button gets a random parameter in its own.

    It also gives such a file no owner, and deletes it once any two page runs have ended. On a
    busy server that is before the browser has fetched it. So it is also filed under the visitor.
    """
    visitor, kind = (
        get_script_run_ctx(),
        mimetypes.guess_type(name)[0] or "application/octet-stream",
    )
    mime = f"{kind}; download={secrets.token_hex(16)}"

    def built() -> bytes:
        content = build()
        data = content.encode() if isinstance(content, str) else content
        # The owner is read from the thread, and this one is shared with other visitors.
        filing = threading.Thread(
            target=runtime.get_instance().media_file_mgr.add,
            args=(data, mime, "last-download", name, True),
        )
        add_script_run_ctx(filing, visitor).start()
        filing.join()
        return data

    key = (
        key or f"download-{label}-{name}"
    )  # with a key, the button stays the same one from run to run
    st.download_button(label, built, name, mime, key=key, on_click="ignore", **options)
