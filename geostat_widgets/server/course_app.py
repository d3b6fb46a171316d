"""Voilà, set up to serve a folder of notebooks."""

import ipaddress
import shutil
import socket
import threading
import webbrowser
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jupyter_server import DEFAULT_STATIC_FILES_PATH
from nbformat import v4
from tornado.ioloop import IOLoop, PeriodicCallback
from traitlets import Unicode
from traitlets.config import Config
from voila.app import Voila
from voila.utils import get_page_config

from ..compute.notices import InputError, counted
from . import MAX_MESSAGE, contents, handlers, shelf, use_own_jupyter_files
from .capacity import kernels_that_fit
from .gate import gate
from .kernels import PATIENCE, ReaderKernels
from .rendering import TEMPLATE, Renderer

DEFAULT_PORT = 8866
CULL_AFTER = 60  # seconds that a kernel may sit idle once its page has gone
FRONT_END = f"/voila/static/{Voila.version}"
KERNEL = r"(?P<kernel_id>\w+-\w+-\w+-\w+-\w+)"


class CourseApp(Voila):
    secret = Unicode(help="The token. Jupyter's own leaves static files open.")

    @cached_property
    def renderers(self) -> dict[str, Renderer]:
        return {theme: Renderer(self.template_paths, theme) for theme in ("light", "dark")}

    @cached_property
    def page_config(self) -> dict[str, Any]:
        config = get_page_config("/", self.app.settings, self.log, self.voila_configuration)
        return dict(config, fullStaticUrl=FRONT_END)

    def init_handlers(self) -> list:
        """The first route that matches is taken, so these replace Voilà's."""
        listing = {"voila_configuration": self.voila_configuration}
        return [
            *([gate(self.secret)] if self.secret else []),
            (r"/", handlers.IndexRedirect),
            (r"/voila/tree(?:/(.*))?", handlers.IndexRedirect),
            (r"/voila/render/(.*)", handlers.PageHandler),
            (r"/voila/files/(.*)", handlers.PictureHandler, {"path": self.root_dir}),
            (f"{FRONT_END}/(.*)", handlers.FrontEndHandler, {"paths": self.static_paths}),
            (f"/voila/templates/({TEMPLATE}/static/.+)", handlers.TemplateFileHandler),
            (r"/voila/api/contents((?:/.*)?)", handlers.ListingHandler, listing),
            (rf"/voila/api/outputs/{KERNEL}/(?P<number>\d{{1,6}})", handlers.OutputsHandler),
            (rf"/voila/api/shutdown/{KERNEL}", handlers.LeavingHandler),
            (rf"/api/kernels/{KERNEL}/channels", handlers.ChannelsHandler),
            *contents.handlers(Path(self.root_dir)),
            *super().init_handlers(),
        ]

    def listen(self) -> None:
        self._refilling = PeriodicCallback(self.kernel_manager.keep_a_spare, 500)
        IOLoop.current().add_callback(self._get_ready)
        super().listen()

    async def _get_ready(self) -> None:
        await self.kernel_manager.keep_a_spare()
        self._refilling.start()
        for renderer in self.renderers.values():  # the first page compiles the templates
            await renderer.page(v4.new_notebook(metadata={"title": ""}), self.page_config, "")

    def stop(self) -> None:
        self._refilling.stop()
        self.ioloop.run_sync(self.kernel_manager.close)
        shutil.rmtree(self.connection_dir, ignore_errors=True)

    @property
    def display_url(self) -> str:
        return self._with_token(super().display_url)

    def launch_browser(self) -> None:
        """Voilà's own goes through a temporary file, which a sandboxed browser cannot read."""
        address = self._with_token(self.connection_url)
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    def _with_token(self, address: str) -> str:
        return f"{address}?token={quote(self.secret, safe='')}" if self.secret else address

    def _url(self, ip: str) -> str:
        host = {"0.0.0.0": "localhost", "::": "localhost"}.get(ip, f"[{ip}]" if ":" in ip else ip)
        return str(super()._url(host))


def serve(
    folder: Path | str,
    host: str,
    port: int | None,
    browser: bool,
    token: str | None = None,
    max_kernels: int | None = None,
) -> None:
    root = _check_folder(Path(folder))
    use_own_jupyter_files()
    loopback = _check_address(host, port or 0)
    if not (loopback or token):
        print(f"Anyone who can reach {host} can use this server. Add --token to keep them out.")
    cap = max_kernels or kernels_that_fit()
    reason = "" if max_kernels else " That follows the memory here, and --max-kernels changes it."
    print(
        f"There is room for {counted(cap, 'kernel')}, one for each open page.{reason}", flush=True
    )
    app = CourseApp(
        config=_config(cap),
        config_file_paths=[],  # a voila.json in the current folder is someone else's
        root_dir=str(root),
        secret=token or "",
        ip=host,
        port=port or DEFAULT_PORT,
        port_retries=0 if port else 50,
        open_browser=browser,
        # On loopback, answer only to local host names, and so not to another site's scripts.
        tornado_settings={
            "allow_remote_access": not loopback,
            "websocket_max_message_size": MAX_MESSAGE,
            "default_handler_class": handlers.MissingHandler,
            "static_path": DEFAULT_STATIC_FILES_PATH,  # or Jupyter's error pages fail to render
            "static_immutable_cache": ["/voila/labextensions/"],  # their names hold their hashes
        },
    )
    app.initialize([])
    app.start()


def _config(cap: int) -> Config:
    config = Config()
    config.VoilaConfiguration.template = TEMPLATE
    config.VoilaConfiguration.multi_kernel_manager_class = ReaderKernels
    config.ReaderKernels.cap = cap
    config.MappingKernelManager.cull_idle_timeout = CULL_AFTER
    config.MappingKernelManager.cull_interval = max(1, CULL_AFTER // 12)
    config.MappingKernelManager.cull_busy = True
    config.MappingKernelManager.kernel_info_timeout = PATIENCE
    config.KernelRestarter.restart_limit = 0  # a new kernel would lack the page's widgets
    config.ZMQChannelsWebsocketConnection.limit_rate = False  # a widget needs all its messages
    return config


def _check_folder(folder: Path) -> Path:
    root = folder.expanduser().resolve()
    if not root.is_dir():
        what = "is a file. Name the folder that holds it" if root.exists() else "does not exist"
        raise InputError(f"Cannot serve {folder}: it {what}.")
    if not any(shelf.notebooks_in(root, root)):
        raise InputError(
            f"Cannot serve {folder}: it has no notebooks. "
            "To start from the course's, run geostat-widgets copy on it."
        )
    return root


def _check_address(host: str, port: int) -> bool:
    """Whether the host is this machine's loopback. Raises if it cannot be listened on."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port), family=family) as trial:
            return ipaddress.ip_address(trial.getsockname()[0]).is_loopback
    except OSError as error:
        where = f"{host}, port {port}" if port else host
        reason = (error.strerror or "").split(" (")[0]
        raise InputError(f"Cannot listen on {where}: {reason}. Change --host or --port.") from error
