"""Voilà, set up to serve the course."""

import ipaddress
import socket
import threading
import webbrowser
from pathlib import Path

from jupyter_server import DEFAULT_STATIC_FILES_PATH
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila

from ..compute.notices import InputError
from . import MAX_MESSAGE, notebooks, use_own_jupyter_files
from .kernels import PATIENCE, ReaderKernels

DEFAULT_PORT = 8866
CULL_AFTER = 60  # seconds that a kernel may sit idle once its page has gone


class CourseApp(Voila):
    def init_handlers(self) -> list:
        front_page = {"url": f"/voila/render/{notebooks.INDEX}", "permanent": False}
        return [(r"/(?:voila/tree/?)?", RedirectHandler, front_page), *super().init_handlers()]

    def launch_browser(self) -> None:
        """Voilà's own goes through a temporary file, which a sandboxed browser cannot read."""
        threading.Thread(target=webbrowser.open, args=[self.connection_url], daemon=True).start()

    def _url(self, ip: str) -> str:
        host = {"0.0.0.0": "localhost", "::": "localhost"}.get(ip, f"[{ip}]" if ":" in ip else ip)
        return str(super()._url(host))


def serve(folder: Path, host: str, port: int | None, browser: bool) -> None:
    use_own_jupyter_files()
    loopback = _check_address(host, port or 0)
    if not loopback:
        print(f"Anyone who can reach {host} can use this server: it has no login.", flush=True)
    app = CourseApp(
        config=_config(),
        config_file_paths=[],  # a voila.json in the current folder is someone else's
        root_dir=str(folder),
        ip=host,
        port=port or DEFAULT_PORT,
        port_retries=0 if port else 50,
        open_browser=browser,
        # On loopback, answer only to local host names, and so not to another site's scripts.
        tornado_settings={
            "allow_remote_access": not loopback,
            "websocket_max_message_size": MAX_MESSAGE,
            "static_path": DEFAULT_STATIC_FILES_PATH,  # or Jupyter's error pages fail to render
        },
    )
    app.initialize([])
    app.start()


def _config() -> Config:
    config = Config()
    config.VoilaConfiguration.template = "geostat"
    config.VoilaConfiguration.multi_kernel_manager_class = ReaderKernels
    config.MappingKernelManager.cull_idle_timeout = CULL_AFTER
    config.MappingKernelManager.cull_interval = CULL_AFTER // 4
    config.VoilaExecutor.startup_timeout = PATIENCE
    config.VoilaExecutor.iopub_timeout = 60  # a cell's output is dropped if it comes later
    return config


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
