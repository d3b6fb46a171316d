"""Running a page's cells."""

import asyncio

from jupyter_client import AsyncKernelManager
from nbformat import v4

from geostat_widgets.server import use_own_jupyter_files
from geostat_widgets.server.execution import Execution

CELL = "import ipywidgets\nbox = ipywidgets.Output()\nwith box:\n    print(1)\nbox"


def test_no_cell_with_an_output_widget_is_waited_on_for_good(tmp_path, monkeypatch):
    """Whether one is depends on a race, so there are many."""
    monkeypatch.setenv("JUPYTER_PATH", "")
    use_own_jupyter_files()
    notebook, outputs = v4.new_notebook(cells=[v4.new_code_cell(CELL) for _ in range(100)]), {}

    async def run():
        kernel = AsyncKernelManager()
        await kernel.start_kernel()
        execution = Execution(kernel, patience=90)
        execution.assign(notebook, tmp_path, {})
        try:
            for number in range(100):
                batch = await asyncio.wait_for(execution.batch(number), 90)
                outputs.update(batch["outputs"])
                if batch["is_last"]:
                    break
        finally:
            execution.close()
            await kernel.shutdown_kernel(now=True)

    asyncio.run(run())
    assert [len(each) for each in outputs.values()] == [1] * 100
