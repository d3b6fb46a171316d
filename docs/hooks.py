"""For MkDocs: the manual shows the course's pictures too, without a second copy of them."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

PICTURES = Path(__file__).parents[1] / "notebooks" / "images"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for picture in PICTURES.glob("*.png"):
        files.append(File.generated(config, f"images/{picture.name}", abs_src_path=str(picture)))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    return markdown.replace("](../notebooks/images/", "](images/")
