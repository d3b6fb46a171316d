import base64
import io
import json
import re
import zipfile

import nbformat
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell
from nbclient import NotebookClient
from PIL import Image

import geostat_widgets as gw
from geostat_widgets.workflows.mapping.exports import EXPORTS
from tests.widgets.using import inner, text
from tests.widgets.workbench.samples import NAMES, croatian_table, upload

COLUMN = '<i>"φ"</i> $\\x$'


def worked_on():
    content = croatian_table().decode("cp1250").replace("Šupljikavost", COLUMN).encode()
    bench = gw.Workbench(content, step="map", excluded=[7], spacing=80, target=(513000, 5072000))
    bench.outline = [(512000, 5071000), (515000, 5071000), (515000, 5073000), (512500, 5072900)]
    bench.faults = [(513400, 5070000), (513600, 5072200)]
    bench.model = gw.Nugget(0.1) + gw.Exponential(5, np.inf, minor_range=900, azimuth=20)
    bench.method = "ordinary kriging"
    return bench


@pytest.fixture(scope="module")
def bench():
    return worked_on()


@pytest.fixture(scope="module")
def project(bench, tmp_path_factory):
    bench.save(path := tmp_path_factory.mktemp("saved") / "field.geostat")
    return path.read_bytes()


def edited(project, change):
    with (
        zipfile.ZipFile(io.BytesIO(project)) as old,
        zipfile.ZipFile(new := io.BytesIO(), "w") as out,
    ):
        saved = json.loads(old.read("project.json"))
        change(saved)
        for name in old.namelist():
            out.writestr(name, json.dumps(saved) if name == "project.json" else old.read(name))
    return new.getvalue()


@pytest.mark.parametrize("suffix", [s for s in EXPORTS["estimate"].formats if s != ".png"])
def test_grids_hold_the_map(bench, tmp_path, suffix):
    bench.export(tmp_path / f"map{suffix}", "uncertainty")
    grid = gw.read_grid(tmp_path / f"map{suffix}")
    expected = (bench.result["variance"] ** 0.5).sel(x=grid["x"], y=grid["y"])
    assert grid.count() == bench.result["variance"].count()
    assert grid.values == pytest.approx(expected.values, rel=1e-5, nan_ok=True)


def test_tables_and_the_model(bench, tmp_path):
    for name, what in (("check.xlsx", "validation"), ("rank.csv", "ranking"), ("model.json", None)):
        bench.export(tmp_path / name, what)
    check = gw.read_table(tmp_path / "check.xlsx")
    assert list(check["well"]) == NAMES[:7] + NAMES[8:]
    assert np.sqrt((check["error"] ** 2).mean()) == pytest.approx(bench.validation.rmse)
    assert list(gw.read_table(tmp_path / "rank.csv")["method"]) == list(bench.ranking.index)
    assert gw.read_model(tmp_path / "model.json") == bench.model


def test_the_report_stands_alone_and_keeps_names_as_text(bench, tmp_path):
    bench.export(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert len(sources) == 4
    for source in sources:
        png = base64.b64decode(source.removeprefix("data:image/png;base64,"))
        assert Image.open(io.BytesIO(png)).width > 500
    assert not re.search("<b>|<i>|<script", page)
    for words in ("&lt;b&gt;x", f"{bench.validation.rmse:.4g}", "Left out by choice: 1 row (8)"):
        assert words in page


def test_the_notebook_gives_the_same_map(bench, tmp_path):
    bench.export(tmp_path / "again.ipynb")
    notebook = nbformat.read(tmp_path / "again.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    again = gw.read_grid(tmp_path / "estimate.asc")
    assert again.values == pytest.approx(bench.result["estimate"].values, nan_ok=True)
    printed = "".join(o.get("text", "") for cell in notebook.cells for o in cell.get("outputs", []))
    errors = dict(line.rsplit(maxsplit=1) for line in printed.splitlines())
    assert {k: float(v) for k, v in errors.items()} == pytest.approx(dict(bench.ranking["rmse"]))


def test_an_export_that_cannot_be_made_says_why_and_spares_the_file(tmp_path):
    bench, path = gw.Workbench(method="nearest neighbour"), tmp_path / "kept.asc"
    path.write_text("earlier")
    with pytest.raises(gw.InputError, match="no uncertainty"):
        bench.export(path, "uncertainty")
    with pytest.raises(gw.InputError, match=r"\.zmap"):
        bench.export(tmp_path / "map.tiff")
    with pytest.raises(gw.InputError, match="Cannot write"):
        bench.save(tmp_path / "no folder" / "field.geostat")
    assert path.read_text() == "earlier"


def test_a_project_reopens_as_it_was(bench, project):
    reopened = gw.Workbench()
    upload(reopened, project, "field.geostat")
    assert text(reopened) == text(bench)
    assert reopened.samples.frame.equals(bench.samples.frame)
    xr.testing.assert_identical(reopened.result, bench.result)
    for name in set(bench._study.snapshot()) - {"table"}:
        assert getattr(reopened._study, name) == getattr(bench._study, name), name
    assert reopened._study.table.content == bench._study.table.content


def test_a_project_keeps_the_fitters_settings_and_pins(tmp_path):
    bench = gw.Workbench(step="variogram")
    fitter = inner(bench, gw.VariogramFitter)
    fitter.pin()
    fitter.lag, fitter.trend, fitter.jackknife = 333, 2, True
    bench.save(tmp_path / "p")
    assert text(gw.Workbench(tmp_path / "p")) == text(bench)
    assert "A RMSE" in text(bench)


def test_a_newer_project_is_refused_by_name(project):
    with pytest.raises(gw.InputError, match="newer geostat-widgets, in version 9"):
        gw.Workbench(edited(project, lambda saved: saved.update(version=9)))


@pytest.mark.parametrize(
    "change",
    [
        lambda settings: settings.pop("table"),
        lambda settings: settings.update(power="high"),
        lambda settings: settings["table"].update(frame=7),
        lambda settings: settings["table"].update(units=[1]),
        lambda settings: settings["fits"][0].update(models=[]),
        lambda settings: settings["outline"][0].update(shape=[10**12, 2]),
        lambda settings: settings["outline"][0].update(type="O"),
    ],
)
def test_a_damaged_project_changes_nothing(project, change):
    bench = gw.Workbench()
    before = bench._study.snapshot()
    with pytest.raises(gw.InputError):
        bench.load(edited(project, lambda saved: change(saved["settings"])))
    assert bench._study.snapshot() == before


@given(st.floats(0.01, 0.999))
def test_a_project_cut_short_is_refused(project, share):
    with pytest.raises(gw.InputError):
        gw.Workbench(project[: int(share * len(project))])


def test_the_magic_takes_a_frame_an_expression_or_a_path(tmp_path):
    shell = InteractiveShell(user_ns={"frame": gw.datasets.sandrovac().frame})
    shell.run_line_magic("load_ext", "geostat_widgets")
    (path := tmp_path / "my wells.csv").write_bytes(croatian_table())
    for line, count in (("frame", 18), ("frame[:5]", 5), (str(path), 16), (repr(str(path)), 16)):
        assert len(shell.run_line_magic("geostat", line).samples) == count
    for line in ("missing.csv", "frame/missing", "frame['nope']", "2024/0"):
        with pytest.raises(UsageError, match="neither a file nor"):
            shell.run_line_magic("geostat", line)
