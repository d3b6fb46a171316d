"""Running a notebook for a page that is already on screen, a few cells at a time."""

import asyncio
import time
from collections import deque
from pathlib import Path
from typing import Any

import zmq
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode, v4
from voila.execute import VoilaExecutor

from .warm_up import warm_up

OPENING = 1.0  # seconds after which the first batch takes no further cell, figure or not
FAILURE = "The rest of the page was not run. The server's log has the reason."

Batch = dict[str, Any]


class _Executor(VoilaExecutor):
    def process_message(self, msg: dict[str, Any], cell: NotebookNode, cell_index: int) -> Any:
        """Look at the shell socket afterwards, or the page may wait for this cell for good.

        An Output widget is answered on that socket, and ZeroMQ's one signal that the cell's reply
        has come is lost if it falls during the sending.
        """
        try:
            return super().process_message(msg, cell, cell_index)
        finally:
            if (socket := self.kc.shell_channel.socket) is not None:
                socket.get(zmq.EVENTS)


class Execution:
    """One kernel's work: warming up, if it has the time, and then one notebook.

    The first batch of cells ends with the first figure. The page connects after that, and is sent
    all the widgets so far in one message. Each later batch is one cell.
    """

    def __init__(self, kernel: Any, patience: int) -> None:
        self._executor = _Executor(
            v4.new_notebook(),
            km=kernel,
            log=kernel.log,
            startup_timeout=patience,
            iopub_timeout=60,  # a cell's output is dropped if it comes later
            cell_error_instruction=FAILURE,
        )
        self._follow_outputs = self._executor.comm_open_handlers["jupyter.widget"]
        self._executor.comm_open_handlers["jupyter.widget"] = self._note_widget
        self._warming: asyncio.Task | None = None
        self._batches: list[asyncio.Task[Batch]] = []
        self._waiting: deque[int] = deque()
        self._entry = ""
        self._has_figure = False
        self.opened = asyncio.Event()  # the first batch has run
        self.is_drawn = False

    @property
    def is_wanted(self) -> bool:
        """Whether a page has asked for its cells, as a mere download of the page does not."""
        return bool(self._batches)

    @property
    def is_running(self) -> bool:
        return not all(task.done() for task in self._tasks)

    @property
    def _tasks(self) -> list[asyncio.Task]:
        return [*filter(None, [self._warming]), *self._batches]

    def warm_up(self) -> None:
        module = f"__import__('importlib').import_module({warm_up.__module__!r})"
        self._warming = asyncio.create_task(self._silently(f"{module}.warm_up()"))

    def assign(self, notebook: NotebookNode, folder: Path, environment: dict[str, str]) -> None:
        self._executor.nb = notebook
        self._waiting = deque(code_cells(notebook))
        if self._warming:  # a kernel that is started for its page has these already
            self._entry = (
                f"__import__('os').chdir({str(folder)!r});"
                f"__import__('os').environ.update({environment!r})"
            )

    async def batch(self, number: int) -> Batch:
        """Run it if it is the next. A page that was cut off may ask again.

        By asking for the one after the last, a page says that it is drawn.
        """
        if number == len(self._batches) and all(batch.done() for batch in self._batches):
            if not self._waiting:
                self.is_drawn = True
                return {}
            self._batches.append(asyncio.create_task(self._run(is_first=number == 0)))
        return await asyncio.shield(self._batches[number])

    def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        self.opened.set()
        self._disconnect()

    def _disconnect(self) -> None:
        if self._executor.kc is not None and self._executor.kc.channels_running:
            self._executor.kc.stop_channels()

    async def _silently(self, code: str) -> None:
        if self._executor.kc is None:
            client = self._executor.kc = self._executor.km.client()
            client.start_channels()
            client.allow_stdin = False
            await client.wait_for_ready(self._executor.startup_timeout)
        if code:
            await self._executor.kc.execute(code, silent=True, stop_on_error=False, reply=True)

    async def _run(self, is_first: bool) -> Batch:
        outputs = {}
        try:
            if is_first:
                await (self._warming or asyncio.sleep(0))
                await self._silently(self._entry)
            deadline = time.monotonic() + OPENING * is_first
            while self._waiting:
                index = self._waiting.popleft()
                outputs[index + 1] = await self._run_cell(index)
                if self._has_figure or time.monotonic() >= deadline:
                    break
        finally:
            self.opened.set()
        if not self._waiting:
            self._disconnect()
        return {"outputs": outputs, "is_last": not self._waiting}

    async def _run_cell(self, index: int) -> list[dict[str, Any]]:
        cell = self._executor.nb.cells[index]
        try:
            count = self._executor.code_cells_executed + 1
            await self._executor.async_execute_cell(cell, index, count)
        except DeadKernelError:  # as when the reader leaves
            self._waiting.clear()
        except Exception as error:  # the cell's own, or nbclient's on an output it cannot take
            title = self._executor.nb.metadata.get("title")
            self._executor.log.error("A cell of %r failed. %s", title, error)
            self._waiting.clear()
            if not any(output.output_type == "error" for output in cell.outputs):
                cell.outputs.append(v4.new_output("error", ename="", evalue="", traceback=[]))
        self._executor.strip_code_cell_errors(cell)  # a traceback would show the answers
        return [bundle for output in cell.outputs if (bundle := _as_bundle(output))]

    def _note_widget(self, message: dict[str, Any]) -> Any:
        state = message["content"]["data"]["state"]
        self._has_figure |= state.get("_model_name") == "FigureModel"
        return self._follow_outputs(message)


def code_cells(notebook: NotebookNode) -> list[int]:
    """The places of the cells that have anything to run."""
    cells = enumerate(notebook.cells)
    return [k for k, cell in cells if cell.cell_type == "code" and cell.source.strip()]


def _as_bundle(output: NotebookNode) -> dict[str, Any] | None:
    """As JupyterLab's renderers take it. Warnings are left out, as Voilà leaves them."""
    if output.output_type == "stream":
        is_shown = output.name == "stdout"
        return {"data": {"application/vnd.jupyter.stdout": output.text}} if is_shown else None
    if output.output_type == "error":
        return {"data": {"application/vnd.jupyter.stderr": "\n".join(output.traceback)}}
    return {"data": output.data, "metadata": output.metadata}
