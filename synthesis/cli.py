"""The ``mainlobe`` command."""

import argparse
import json
import sys
from collections.abc import Sequence

from synthesis.design.solve import solve
from synthesis.errors import DesignError
from synthesis.files.designs import load
from synthesis.server import serve
from synthesis.version import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The exit status is 2 for bad input."""
    options = _parser().parse_args(arguments)
    try:
        return int(options.run(options))
    except DesignError as error:
        print(error, file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mainlobe", description="Antenna array synthesis. With no command, serves the app."
    )
    parser.add_argument("--version", action="version", version=f"Mainlobe {__version__}")
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free from 8501")
    parser.add_argument("--host", metavar="ADDRESS", help="default: 127.0.0.1, this machine only")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(run=_serve)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, run, summary in (("solve", _solve, "print a design's result as JSON"),):
        command = commands.add_parser(name, help=summary, description=summary)
        command.add_argument("file", metavar="FILE", help="a design file")
        command.set_defaults(run=run)
    return parser


def _serve(options: argparse.Namespace) -> int:
    if options.port is not None and not 0 < options.port < 65536:
        raise DesignError("--port", f"must be from 1 to 65535, not {options.port}.")
    return serve(port=options.port, host=options.host, browser=not options.no_browser)


def _solve(options: argparse.Namespace) -> int:
    print(json.dumps(solve(load(options.file)).to_dict(), allow_nan=False))
    return 0
