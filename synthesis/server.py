"""Starting the app, from a checkout or from the copy inside the installed package."""

import os
import subprocess
import sys
from pathlib import Path


def app_folder() -> Path:
    package = Path(__file__).resolve().parent
    return package / "_app" if (package / "_app").is_dir() else package.parent


def serve(*, port: int | None = None, host: str | None = None, browser: bool = True) -> int:
    """Become the Streamlit server. It reads the theme from beside ``app.py``."""
    # -P keeps the working folder off the path, where the user's own signal.py would be run.
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(app_folder() / "app.py")]
    command += ["--server.port", str(port)] if port else []
    command += ["--server.address", host] if host else []
    os.environ["MAINLOBE_OPEN_BROWSER"] = "1" if browser else ""
    if Path(__file__).resolve().parents[1] == Path.cwd():  # the package itself was found there
        paths = [str(Path.cwd()), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    if os.name == "posix":
        os.execv(sys.executable, command)
    return subprocess.call(command)
