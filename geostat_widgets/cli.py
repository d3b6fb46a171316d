"""The geostat-widgets command: serve, lab and copy."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from .compute.notices import InputError, counted
from .server import notebooks

DEFAULT_FOLDER = Path("geostat-course")


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        if options.command == "serve":
            from .server.course_app import serve

            serve(notebooks.folder(), options.host, options.port, not options.no_browser)
            return 0
        _copy(options.folder)
        if options.command == "lab":
            from .server.lab import open_lab

            open_lab(options.folder, options.port, not options.no_browser)
        return 0
    except InputError as error:
        print(f"geostat-widgets: {error}", file=sys.stderr)
        return 1


def _copy(folder: Path) -> None:
    copied, different = notebooks.copy(folder)
    print(f"Copied {counted(len(copied), 'file')} to {folder}.", flush=True)
    for name in different:
        print(f"Kept your {name}, which differs from the course's.", flush=True)


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="geostat-widgets", description="Learn reservoir geostatistics by dragging it."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    serve = commands.add_parser("serve", help="serve the course and the apps as web pages")
    serve.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on (default: %(default)s); there is no login",
    )
    copy = commands.add_parser("copy", help="copy the notebooks, keeping any that are there")
    copy.add_argument("folder", metavar="DIR", type=Path)
    lab = commands.add_parser("lab", help="copy the notebooks and open them in JupyterLab")
    lab.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        nargs="?",
        default=DEFAULT_FOLDER,
        help="(default: %(default)s)",
    )
    for command in (serve, lab):
        command.add_argument("--port", type=_port, help="(default: the first that is free)")
        command.add_argument("--no-browser", action="store_true", help="do not open a browser")
    return parser
