"""What the server answers: pages, their outputs and their pictures."""

import asyncio
from http import HTTPStatus
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote

from jupyter_server.base.handlers import APIHandler, JupyterHandler
from nbformat import NotebookNode
from tornado.httputil import HTTPHeaders, split_host_and_port
from tornado.web import HTTPError, StaticFileHandler, authenticated
from voila import __version__ as voila_version
from voila.static_file_handler import MultiStaticFileHandler, TemplateStaticFileHandler
from voila.tornado.contentshandler import VoilaContentsHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from ..compute.notices import InputError
from . import shelf
from .execution import code_cells
from .kernels import FullError, Reading
from .notebooks import INDEX
from .notice import FRONT_PAGE, send_notice

PICTURES = (".avif", ".gif", ".jpeg", ".jpg", ".png", ".svg", ".webp")
RETRY = 30  # seconds
# A reader's last page gives up its kernel only once the next has come, so that one tries twice.
TRY_AGAIN = """<a href="">Try again</a>
<script>
if (!(Date.now() - history.state?.triedAt < 10000)) {
  history.replaceState({ ...history.state, triedAt: Date.now() }, "");
  setTimeout(() => location.reload(), 1000);
}
</script>"""


class FolderHandler(JupyterHandler):
    """Its errors are plain pages. Voilà's own fetch a style sheet from the internet."""

    @property
    def folder(self) -> Path:
        return Path(self.settings["voila"].root_dir)

    def write_error(self, status_code: int, **details: Any) -> None:
        text = "There is no page at this address." if status_code == 404 else ""
        send_notice(self, HTTPStatus(status_code).phrase.capitalize(), text)


class MissingHandler(FolderHandler):
    async def prepare(self) -> None:  # type: ignore[override]
        await super().prepare()
        raise HTTPError(404)


class IndexRedirect(FolderHandler):
    @authenticated
    def get(self, name: str | None = None) -> None:
        self.redirect(_page_address(self, f"{name or ''}/{INDEX}"))


class PageHandler(FolderHandler):
    @authenticated
    async def get(self, name: str) -> None:
        path = shelf.public(self.folder, name)
        if path and path.is_dir():
            return self.redirect(_page_address(self, f"{name}/{INDEX}"))
        if not shelf.is_notebook(name):
            return self.redirect(f"/voila/files/{quote(name)}")
        self.set_header("Cache-Control", "no-store")
        try:
            notebook = shelf.read(path) if path else self._made_index(name)
            kernel_id = ""
            if code_cells(notebook) and self.request.method == "GET":
                if not is_a_visit(self.request.headers):
                    raise HTTPError(403)
                kernel_id = await self._open(notebook, (self.folder / name).parent)
            return self.write(await self._render(notebook, kernel_id))
        except InputError as error:
            self.set_status(500)
            return send_notice(self, "This page cannot be shown", str(error))
        except FullError:
            return self._say_full()

    head = get

    async def _render(self, notebook: NotebookNode, kernel_id: str) -> str:
        theme = self.get_argument("theme", "") or notebook.metadata.get("voila", {}).get("theme")
        app = self.settings["voila"]
        renderer = app.renderers["dark" if "dark" in str(theme).lower() else "light"]
        return await renderer.page(notebook, app.page_config, kernel_id)

    def _made_index(self, name: str) -> NotebookNode:
        address = PurePosixPath("/", name)
        folder = shelf.public(self.folder, str(address.parent))
        if address.name == INDEX and folder and (index := shelf.index_of(self.folder, folder)):
            return index
        raise HTTPError(404)

    async def _open(self, notebook: NotebookNode, folder: Path) -> str:
        """A notebook finds the request in its environment, as it does under Voilà."""
        request = self.request
        host, port = split_host_and_port(request.host.lower())
        environment = {
            "SCRIPT_NAME": request.path,
            "PATH_INFO": "",
            "QUERY_STRING": request.query,
            "SERVER_NAME": host,
            "SERVER_PORT": str(port or ""),
            "SERVER_PROTOCOL": request.version,
            "SERVER_SOFTWARE": f"voila/{voila_version}",
            "VOILA_APP_PORT": str(port or ""),
            "VOILA_BASE_URL": "/",
            "VOILA_PREHEAT": "False",
            "VOILA_REQUEST_URL": request.full_url(),
            "VOILA_SERVER_URL": "/",
        }
        return await self.settings["kernel_manager"].open(notebook, folder, environment)

    def _say_full(self) -> None:
        self.set_status(503)
        self.set_header("Retry-After", RETRY)
        text = (
            "It has as many pages open as it has room for. Try again in a minute. "
            "If you have its other pages open, closing one makes room at once."
        )
        send_notice(self, "The server is full", text, TRY_AGAIN + FRONT_PAGE)


def is_a_visit(headers: HTTPHeaders) -> bool:
    """Whether someone is opening the page, and it is not a picture, a script or a prefetch."""
    if any(name in headers for name in ("Sec-Purpose", "Purpose", "X-Purpose", "X-Moz")):
        return False
    if destination := headers.get("Sec-Fetch-Dest"):
        is_own_frame = destination == "iframe" and headers.get("Sec-Fetch-Site") == "same-origin"
        return destination == "document" or is_own_frame
    # Over plain HTTP to another machine, a browser says only what it accepts.
    accepted = headers.get("Accept", "*/*")
    is_browser = headers.get("User-Agent", "").startswith("Mozilla/")
    return "text/html" in accepted or (accepted == "*/*" and not is_browser)


def _page_address(handler: JupyterHandler, name: str) -> str:
    query = handler.request.query
    return (
        f"/voila/render/{quote('/'.join(filter(None, name.split('/'))))}{'?' * bool(query)}{query}"
    )


class PictureHandler(FolderHandler, StaticFileHandler):
    """The only files of the folder that are sent as they are."""

    @property
    def content_security_policy(self) -> str:
        return f"{super().content_security_policy}; sandbox"  # an SVG may hold a script

    async def get(self, path: str, include_body: bool = True) -> None:
        if not (path.lower().endswith(PICTURES) and shelf.public(self.folder, path)):
            raise HTTPError(404)
        self.set_header("Cache-Control", "no-cache")  # its author may be at work
        await super().get(path, include_body)

    def compute_etag(self) -> None:
        """Tornado's would be that of the first version that it saw."""


class FrontEndHandler(MultiStaticFileHandler):
    """Voilà's scripts, at an address that holds its version, so that they are fetched once."""

    def get_cache_time(self, *request: Any) -> int:
        return int(self.CACHE_MAX_AGE)


class TemplateFileHandler(TemplateStaticFileHandler):
    def set_extra_headers(self, path: str) -> None:
        if path.endswith(".js") and "v" not in self.request.arguments:
            self.set_header("Cache-Control", "no-cache")  # or an old one outlives an upgrade

    compute_etag = PictureHandler.compute_etag


class ListingHandler(VoilaContentsHandler):
    """Voilà's list of a folder, cut down to what an index would show."""

    def _finish_model(self, model: dict[str, Any], location: bool = True) -> None:
        root = Path(self.settings["voila"].root_dir)

        def is_shown(entry: dict[str, Any]) -> bool:
            path = shelf.public(root, entry["path"])
            return path is not None and (path.is_file() or any(shelf.notebooks_in(root, path)))

        if not is_shown(model):
            raise HTTPError(404)
        if model["content"]:
            model["content"] = list(filter(is_shown, model["content"]))
        super()._finish_model(model, location)


def _reading(handler: JupyterHandler, kernel_id: str) -> Reading:
    reading: Reading | None = handler.settings["kernel_manager"].readings.get(kernel_id)
    if reading is None:
        raise HTTPError(404)
    return reading


class OutputsHandler(APIHandler):
    @authenticated
    async def get(self, kernel_id: str, number: str) -> None:
        self.set_header("Cache-Control", "no-store")
        try:
            self.finish(await _reading(self, kernel_id).execution.batch(int(number)))
        except (IndexError, asyncio.CancelledError):  # out of turn, or the kernel has ended
            raise HTTPError(404) from None


class ChannelsHandler(VoilaKernelWebsocketHandler):
    async def open(self, kernel_id: str) -> None:
        """A page that listened from the middle of a cell would get boxes without their contents."""
        await _reading(self, kernel_id).execution.opened.wait()
        if kernel_id in self.kernel_manager:
            await super().open(kernel_id)
        else:
            self.close()


class LeavingHandler(APIHandler):
    def check_xsrf_cookie(self) -> None:
        """Only its own page knows a kernel's id, and that page may have no cookies."""

    @authenticated
    async def post(self, kernel_id: str) -> None:
        _reading(self, kernel_id)
        await self.settings["kernel_manager"].shutdown_kernel(kernel_id)
        self.set_status(204)
