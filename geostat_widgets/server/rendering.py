"""A notebook as a page of prose, with room for the outputs that will follow."""

import ast
from collections.abc import AsyncIterator
from typing import Any

from nbconvert.filters.markdown_mistune import InvalidNotebook
from nbformat import NotebookNode, ValidationError
from voila.exporter import VoilaExporter

from ..compute.notices import InputError
from .execution import code_cells

TEMPLATE = "geostat"


class _NoFiles:
    """Given files, Voilà copies a picture into the page, and looks for it in the wrong folder."""

    def file_exists(self, name: str) -> bool:
        return False


class Renderer:
    """Voilà compiles its templates for every request. These are compiled once."""

    def __init__(self, template_paths: list[str], theme: str) -> None:
        self._theme = theme
        self._exporter = VoilaExporter(
            template_paths=template_paths,
            template_name=TEMPLATE,
            theme=theme,
            base_url="/",
            show_margins=False,
            contents_manager=_NoFiles(),
            filters={"strip_files_prefix": lambda html: html},  # a folder may be called "files"
            optimistic_validation=True,
            exclude_input=True,
            exclude_input_prompt=True,
            exclude_output_prompt=True,
        )

    async def page(self, notebook: NotebookNode, config: dict[str, Any], kernel_id: str) -> str:
        async def cells(notebook: NotebookNode, kernel_id: str) -> AsyncIterator[NotebookNode]:
            for cell in notebook.cells:
                yield cell

        config = config | {"jupyterLabTheme": self._theme}
        if not kernel_id:
            config["federated_extensions"] = []  # they are for widgets
        awaited = [k + 1 for k in code_cells(notebook) if _shows(notebook.cells[k].source)]
        resources = {
            "base_url": "/",
            "template": TEMPLATE,
            "metadata": {"name": notebook.metadata.title},
            "page_config": config,
            "served": {"kernel_id": kernel_id, "awaited": awaited},
        }
        context = {"frontend": "voila", "main_js": "voila.js", "cell_generator": cells}
        pieces = self._exporter.generate_from_notebook_node(notebook, resources, context, config)
        try:
            return "".join([piece async for piece, _ in pieces])
        except (InvalidNotebook, ValidationError) as error:
            reason = str(error).partition("\n")[0]
            raise InputError(f"Its notebook is damaged: {reason}.") from error


def _shows(source: str) -> bool:
    """Whether a cell ends in an expression, which is how it shows a widget."""
    try:
        statements = ast.parse(source).body
    except (SyntaxError, ValueError):
        return False
    return bool(statements) and isinstance(statements[-1], ast.Expr)
