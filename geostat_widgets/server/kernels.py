"""The readers' kernels: one kept warm, none past the cap, and none for a reader who has gone."""

import asyncio
import os
import time
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from nbformat import NotebookNode
from traitlets import Int

from .execution import Execution

PYTHON = "python3"
GRACE = 30  # seconds for a page that has been sent to ask for its cells
PATIENCE = 600  # seconds that a kernel or a page may take to start, when a class arrives at once
PRIORITY = 10  # seconds for which a page that is opening keeps a new spare off the cores


class FullError(Exception):
    """Every kernel that the server allows is in use."""


@dataclass
class Reading:
    execution: Execution
    start: float = field(default_factory=time.monotonic)
    has_connected: bool = False

    @property
    def age(self) -> float:
        return time.monotonic() - self.start


class ReaderKernels(AsyncMappingKernelManager):
    """A kernel serves one page, and then ends. The spare has served none."""

    cap = Int(1, help="How many kernels there may be, with the spare.").tag(config=True)

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.readings: dict[str, Reading] = {}
        self._spare: tuple[str, Execution] | None = None
        self._starting = asyncio.Lock()

    async def open(self, notebook: NotebookNode, folder: Path, environment: dict[str, str]) -> str:
        """Give a page its kernel, and return the kernel's id."""
        name = notebook.metadata.get("kernelspec", {}).get("name", PYTHON)
        specs: Any = self.kernel_spec_manager
        if name != PYTHON and name not in specs.find_kernel_specs():
            name = PYTHON
        async with self._starting:
            if len(self.readings) >= self.cap:
                raise FullError
            if self._spare:
                spare: Any = self.get_kernel(self._spare[0])
                is_in_the_way = name != PYTHON and len(self.readings) + 1 == self.cap
                if is_in_the_way or not await spare.is_alive():
                    await self.shutdown_kernel(spare.kernel_id, now=True)
            if self._spare and name == PYTHON:
                (kernel_id, execution), self._spare = self._spare, None
            else:
                kernel_id, execution = await self._start(name, folder, environment)
            execution.assign(notebook, folder, environment | {"VOILA_KERNEL_ID": kernel_id})
            self.readings[kernel_id] = Reading(execution)
        return kernel_id

    async def keep_a_spare(self) -> None:
        """It warms up away from the notebooks, whose own modules could hide a library."""
        async with self._starting:
            readings = self.readings.values()
            is_busy = any(r.age < PRIORITY and not r.execution.is_drawn for r in readings)
            if not (self._spare or is_busy or len(readings) >= self.cap):
                self._spare = await self._start(PYTHON, Path(self.connection_dir), {})
                self._spare[1].warm_up()

    async def close(self) -> None:
        async with self._starting:
            self.cap = 0
        endings = map(self.shutdown_kernel, self.list_kernel_ids())
        await asyncio.gather(*endings, return_exceptions=True)  # some may be ending already

    async def _start(
        self, name: str, folder: Path, environment: dict[str, str]
    ) -> tuple[str, Execution]:
        kernel_id = self.new_kernel_id()
        await self.start_kernel(
            kernel_id=kernel_id,
            kernel_name=name,
            cwd=str(folder),
            env=os.environ | environment | {"VOILA_KERNEL_ID": kernel_id},
            # Or every reader's cells go into the history of the user who serves them.
            extra_arguments=["--HistoryManager.hist_file=:memory:"] * (name == PYTHON),
        )
        return kernel_id, Execution(self.get_kernel(kernel_id), PATIENCE)

    async def shutdown_kernel(  # type: ignore[override]
        self, kernel_id: str, now: bool = False, restart: bool = False
    ) -> None:
        """Its place is free at once, and so is its core, for the reader's next page."""
        was_running = self._release(kernel_id)
        await super().shutdown_kernel(kernel_id, now=now or was_running, restart=restart)

    def remove_kernel(self, kernel_id: str) -> Any:
        self._release(kernel_id)
        return super().remove_kernel(kernel_id)

    def _release(self, kernel_id: str) -> bool:
        """Returns whether it was in the middle of its cells, or of warming up."""
        if reading := self.readings.pop(kernel_id, None):
            execution = reading.execution
        elif self._spare and self._spare[0] == kernel_id:
            (_, execution), self._spare = self._spare, None
        else:
            return False
        was_running = execution.is_running
        execution.close()
        return was_running

    def start_buffering(self, kernel_id: str, session_key: str, channels: dict) -> None:
        """Jupyter would keep the sockets of a kernel that is ending for good."""
        if kernel_id in self.readings:
            super().start_buffering(kernel_id, session_key, channels)
        else:
            for channel in channels.values():
                channel.close()

    def notify_disconnect(self, kernel_id: str) -> None:
        """Count from now, so that a page that loses the network for a moment can come back."""
        super().notify_disconnect(kernel_id)
        if kernel_id in self.readings:
            kernel: Any = self.get_kernel(kernel_id)
            kernel.last_activity = datetime.now(UTC)
            self.readings[kernel_id].has_connected = True

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        """Jupyter culls any idle kernel with no connection, even if its page is on the way."""
        reading = self.readings.get(kernel_id)
        if reading is None:
            return
        if not reading.execution.is_wanted:
            if reading.age > GRACE:
                await self.shutdown_kernel(kernel_id, now=True)
        elif reading.has_connected or reading.age > PATIENCE:
            await super().cull_kernel_if_idle(kernel_id)
