"""The geostat-widgets command: serve, lab and copy."""

import argparse
import os
import secrets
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

            folder, browser = options.folder or notebooks.folder(), not options.no_browser
            serve(folder, options.host, options.port, browser, options.token, options.max_kernels)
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


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def _token(text: str) -> str:
    if not text.strip():  # as from a shell variable that is not set
        raise argparse.ArgumentTypeError("an empty token would protect nothing")
    if os.path.isdir(text):  # noqa: PTH112, as Path raises for a long name
        raise argparse.ArgumentTypeError(
            f"{text!r} is a folder. To serve it, put it before --token"
        )
    return text


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="geostat-widgets", description="Learn reservoir geostatistics by dragging it."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    serve = commands.add_parser("serve", help="serve the course and the apps as web pages")
    serve.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        nargs="?",
        help="a folder of your own notebooks (default: the course)",
    )
    serve.add_argument(
        "--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)"
    )
    serve.add_argument(
        "--token",
        type=_token,
        nargs="?",
        const=secrets.token_hex(12),
        help="let in only those who have this token, or a random one if none is given",
    )
    serve.add_argument(
        "--max-kernels",
        metavar="N",
        type=_count,
        help="how many pages may run at once (default: as many as fit in memory)",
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
