import json
import shutil
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import CancelledError
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import geostat_widgets as gw
from geostat_widgets.compute.simulation import store
from geostat_widgets.compute.spatial import stack
from tests.compute.cluster.pools import MASK, METHOD, SLOPE, WELLS, Traced
from tests.compute.simulation.simulating import GRID, MODEL

zarr = pytest.importorskip("zarr")
ROOT = Path(__file__).parents[3]
APART = gw.Samples(WELLS.frame[:14], units=WELLS.units)
KILLED_WHILE_WRITING = """
import os, sys, zarr.storage
from geostat_widgets.compute import job
from geostat_widgets.compute.simulation import store
from tests.compute.cluster.pools import GRID, MODEL, Traced

job.cores, store.TILE_CELLS, put = lambda: 1, 216, zarr.storage.LocalStore.set

async def dying(self, key, value):
    await put(self, key, value)
    if "/c/3/" in key:
        for chunk in sorted((self.root / key).parents[1].glob("*/0"))[1:]:
            chunk.unlink()
        (self.root / key).write_bytes(b"torn")
        os._exit(9)

zarr.storage.LocalStore.set = dying
Traced(MODEL, folder=sys.argv[1]).unconditional(GRID, 6, store=sys.argv[2])
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "fields.zarr"


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.mark.parametrize(
    ("method", "column"), [(METHOD, "v"), (gw.SequentialIndicator(MODEL), "rock")]
)
def test_a_store_holds_what_memory_would(method, column, path):
    def run(**options):
        with pytest.warns(gw.GeostatWarning, match="share a cell") as caught:
            fields = method.simulate(WELLS, column, GRID, 4, 1, start=7, mask=MASK, **options)
        assert len(caught) == 1
        return fields

    expected = run()
    for fields in (run(store=path), run(store=str(path))):
        assert fields.chunks
        xr.testing.assert_identical(fields, expected)
    for plain in (xr.open_dataarray(path), xr.open_zarr(path)[column]):
        assert plain["finished"].all()
        xr.testing.assert_identical(plain.drop_vars("finished"), expected)
    xr.testing.assert_identical(*map(gw.summarise_realisations, (fields, expected)))


@pytest.mark.parametrize("name", ["φ (%)", "../v", "finished", 7])
def test_any_column_keeps_its_name(name, path):
    wells = gw.Samples(APART.frame.rename(columns={"v": name}))
    assert METHOD.simulate(wells, name, GRID, store=path).name == name
    assert list(path.parent.iterdir()) == [path]


def test_a_url_is_passed_on(path):
    for url in (f"file://{path}", f"memory://{path}"):
        METHOD.unconditional(GRID, store=url)
        assert METHOD.unconditional(GRID, 2, store=url).identical(METHOD.unconditional(GRID, 2))


def test_only_what_is_lacking_is_made(path):
    method, whole = Traced(MODEL, folder=str(path.parent)), gw.SpectralGaussian(MODEL)
    for options, made in [
        ({"n": 3, "start": 2}, [2, 3, 4]),
        ({"n": 5, "start": 2}, [5, 6]),
        ({"n": 2, "start": 3}, []),
        ({"n": 1, "start": 9}, [9]),
        ({"n": 8, "start": 2}, [7, 8]),
    ]:
        fields = method.unconditional(GRID, store=path, **options)
        assert method.trace()[1] == made
        xr.testing.assert_identical(fields, whole.unconditional(GRID, **options))
    with pytest.raises(gw.InputError, match="room for realisations 2 to"):
        method.unconditional(GRID, store=path)


def test_a_run_killed_while_writing_resumes_and_is_not_read_meanwhile(path):
    command = [sys.executable, "-c", KILLED_WHILE_WRITING, str(path.parent), str(path)]
    assert subprocess.run(command, cwd=ROOT, check=False).returncode == 9
    plain = xr.open_dataarray(path)
    assert plain["finished"].values.tolist() == [True] * 3 + [False] * 3
    for read in [
        gw.summarise_realisations,
        gw.confidence_surfaces,
        gw.RealisationBrowser,
        lambda fields: gw.volumes(thickness=1, porosity=fields),
        lambda fields: gw.gross_rock_volume(fields[3], 9),
        lambda fields: gw.section(fields, [(0, 0), (90, 90)]),
        lambda fields: gw.check_variogram(fields, MODEL),
        lambda fields: gw.rank_realisations(fields[4:].mean(["x", "y"])),
        lambda fields: METHOD.replace(secondary=fields, correlation=0.5),
    ]:
        with pytest.raises(gw.InputError, match="interrupted"):
            read(plain)
    browser = gw.RealisationBrowser(path)
    assert len(browser.ranking.table) == 3
    assert "3 realisations that the store has not finished" in str(browser._notes)

    method = Traced(MODEL, folder=str(path.parent))
    method.trace()
    fields = method.unconditional(GRID, 6, store=path)
    assert method.trace()[1] == [3, 4, 5]
    xr.testing.assert_identical(fields, gw.SpectralGaussian(MODEL).unconditional(GRID, 6))


DAMAGE = {
    "missing": Path.unlink,
    "empty": lambda file: file.write_bytes(b""),
    "cut short": lambda file: file.write_bytes(file.read_bytes()[:-9]),
    "one bit": lambda file: file.write_bytes(flipped(file.read_bytes())),
}


def flipped(content):
    return content[:-6] + bytes([content[-6] ^ 1]) + content[-5:]


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_lost_chunk_is_never_read_and_is_made_again(damage, path, monkeypatch):
    monkeypatch.setattr(store, "TILE_CELLS", 360)  # the last tile runs over the grid's edge
    method = Traced(MODEL, folder=str(path.parent))
    earlier = method.unconditional(GRID, 4, start=5, store=path)
    expected, _ = earlier.compute(), method.trace()
    DAMAGE[damage](path / store.UNNAMED / "c/1/2/0")
    for read in [
        earlier.compute,
        lambda: earlier[1, -1, 0].compute(),
        lambda: gw.summarise_realisations(earlier),
        lambda: gw.volumes(thickness=1, porosity=0.2, net_to_gross=(earlier > 0) * 1.0),
        lambda: gw.RealisationBrowser(path),
    ]:
        with pytest.raises(gw.InputError, match=r"damaged chunk in .*realisation.*Repeat the call"):
            read()
    xr.testing.assert_identical(earlier[:, :20], expected[:, :20])

    with pytest.warns(gw.GeostatWarning, match="made again"):
        fields = method.unconditional(GRID, 4, start=5, store=path)
    assert method.trace()[1] == [6]
    xr.testing.assert_identical(fields, expected)
    before = contents(path)
    method.unconditional(GRID, 4, start=5, store=path)
    assert (method.trace()[1], contents(path)) == ([], before)


@pytest.mark.parametrize(
    ("part", "damage"),
    [
        *((f"{name}/c/0", how) for name in ("x", "realisation") for how in ("missing", "one bit")),
        ("finished/c/0", "cut short"),
        (store.UNNAMED, "gone"),
    ],
)
def test_lost_coordinates_and_arrays_are_made_again(part, damage, path):
    expected = METHOD.unconditional(GRID, 2, store=path).compute()
    DAMAGE.get(damage, shutil.rmtree)(path / part)
    with pytest.raises(gw.InputError, match="Repeat the call"):
        store.read_store(path)
    with pytest.raises(gw.InputError, match="other inputs"):
        METHOD.unconditional(GRID, 2, seed=1, store=path)
    with pytest.warns(gw.GeostatWarning, match="made again"):
        METHOD.unconditional(GRID, 2, store=path)
    xr.testing.assert_identical(store.read_store(path), expected)


@pytest.mark.parametrize("is_older", [False, True])
def test_a_blank_tile_is_not_a_lost_one(is_older, path, monkeypatch):
    monkeypatch.setattr(store, "TILE_CELLS", 360)
    method, mask = Traced(MODEL, folder=str(path.parent)), np.indices((24, 36))[0] >= 10
    expected, _ = method.unconditional(GRID, 3, mask=mask, store=path).compute(), method.trace()
    if is_older:  # which had no file for it
        root = zarr.open_group(path, use_consolidated=False)
        record = root.attrs[store.RECORD]
        root.attrs[store.RECORD] = {k: v for k, v in record.items() if k != store.EVERY_CHUNK}
        with pytest.warns(UserWarning, match="Consolidated"):
            zarr.consolidate_metadata(path)
        for file in path.glob(f"{store.UNNAMED}/c/*/0/0"):
            file.unlink()
    xr.testing.assert_identical(store.read_store(path), expected)
    (path / store.UNNAMED / "c/2/1/0").unlink()
    with pytest.raises(gw.InputError, match="realisation 2"):
        store.read_store(path).compute()
    with pytest.warns(gw.GeostatWarning, match="made again"):
        fields = method.unconditional(GRID, 3, mask=mask, store=path)
    assert method.trace()[1] == [2]
    xr.testing.assert_identical(fields, expected)


@pytest.mark.parametrize("damage", ["missing", "empty", "cut short"])
def test_a_store_of_format_1_is_repaired(damage, path):
    shutil.copytree(ROOT / "tests/fixtures/version_1/realisations.zarr", path)
    expected = store.read_store(path).compute()
    DAMAGE[damage](path / "rock/c/1/0/0")
    with pytest.raises(gw.InputError, match="Repeat the call"):
        store.read_store(path).compute()
    with pytest.warns(gw.GeostatWarning, match="made again"):
        xr.testing.assert_identical(first_format(n=2, store=path), expected)


def test_nothing_is_written_after_a_cancel(path):
    cancel, running = threading.Event(), set(threading.enumerate())
    with pytest.raises(CancelledError):
        METHOD.unconditional(
            GRID, 300, store=path, cancel=cancel, progress=lambda done: done > 0.1 and cancel.set()
        )
    assert not [t for t in set(threading.enumerate()) - running if "ThreadPool" in t.name]
    assert 0 < xr.open_dataarray(path)["finished"].sum() < 300


def test_an_enlargement_that_was_cut_short_is_mended(path):
    METHOD.unconditional(GRID, 2, store=path)
    zarr.open_array(path / store.UNNAMED).resize((5, 24, 36))
    assert len(gw.RealisationBrowser(path).ranking.table) == 2
    xr.testing.assert_identical(*(METHOD.unconditional(GRID, 3, store=s) for s in (path, None)))


def test_other_inputs_are_refused_by_name(path):
    guided = METHOD.replace(secondary=SLOPE, correlation=0.3)
    call = {"samples": APART, "column": "v", "grid": GRID, "n": 2, "store": path}
    guided.simulate(**call)
    before, frame = contents(path), APART.frame

    def wells(**columns):
        return {"samples": gw.Samples(frame.assign(**columns), units=APART.units)}

    for method, changes, named in [
        (guided, wells(v=frame["v"] + 1e-12 * (frame.index == 3)), "samples' values"),
        (guided, wells(x=frame["x"] + 0.001), "samples' coordinates"),
        (guided, {"grid": GRID.replace(counts=(36, 25))}, r"grid \(was .*24.*, is .*25.*\)"),
        (guided, {"seed": 3}, r"seed \(was 0, is 3\)"),
        (guided, {"mask": MASK}, "mask"),
        (guided, {"weights": "v"}, "weights"),
        (guided.replace(model=gw.Spherical(1, 99)), {}, r"model \(was .*120.*, is .*99\)\)"),
        (guided.replace(secondary=SLOPE + (SLOPE.x == 50)), {}, "secondary"),
        (guided.replace(neighbours=8), {}, r"neighbours \(was not given, is 8\)"),
        (gw.SpectralGaussian(MODEL, secondary=SLOPE, correlation=0.3), {}, r"method \(.*\)"),
    ]:
        with pytest.raises(gw.InputError, match=rf"These differ: {named}\. Give"):
            method.simulate(**call | changes)
    assert contents(path) == before

    same = guided.replace(secondary=SLOPE.T.rename("other").astype(">f8"))
    same.simulate(**call | wells(x=frame["x"].astype(int), unused=1.0))


def test_renamed_categories_are_other_inputs(path):
    method = gw.SequentialIndicator(MODEL)
    method.simulate(APART, "rock", GRID, store=path)
    renamed = gw.Samples(APART.frame.replace({"shale": "silt"}))
    with pytest.raises(gw.InputError, match="samples' values"):
        method.simulate(renamed, "rock", GRID, store=path)


def test_a_secondary_may_gain_realisations_but_not_change_them(path):
    others = METHOD.unconditional(GRID, 4, seed=8)

    def run(secondary, **options):
        method = METHOD.replace(secondary=secondary, correlation=0.5)
        return method.unconditional(GRID, len(secondary), **options)

    run(others[:2], store=path)
    xr.testing.assert_identical(run(others, store=path), run(others))
    with pytest.raises(gw.InputError, match=r"differ: realisation 3 of secondary\."):
        run(others + (others.realisation == 3) * SLOPE, store=path)


def test_a_refused_input_does_not_spoil_the_path(path):
    with pytest.raises(gw.InputError, match="same everywhere"):
        METHOD.replace(secondary=SLOPE * 0, correlation=0.5).simulate(APART, "v", GRID, store=path)
    with pytest.raises(gw.InputError, match="no finished realisation"):
        gw.RealisationBrowser(path)
    line = gw.Grid((0,), (10,), (9,))
    xr.testing.assert_identical(METHOD.unconditional(line, store=path), METHOD.unconditional(line))


def test_what_is_not_our_store_is_left_alone(tmp_path):
    for name in ("notes", "odd"):
        (tmp_path / name).mkdir()
    (tmp_path / "notes" / "wells.csv").write_text("x,y")
    (tmp_path / "odd" / "zarr.json").write_text("[not JSON")
    zarr.create_array(tmp_path / "array", shape=(2,), dtype=float)
    for version in (2, 3):
        SLOPE.to_dataset(name="slope").to_zarr(
            tmp_path / f"v{version}", zarr_format=version, consolidated=False
        )
    before = contents(tmp_path)
    for name in ("notes", "notes/wells.csv", "odd", "array", "v2", "v3"):
        with pytest.raises(gw.InputError, match="left alone"):
            METHOD.unconditional(GRID, store=tmp_path / name)
        with pytest.raises(gw.InputError, match="not a store"):
            gw.RealisationBrowser(tmp_path / name)
    with pytest.raises(gw.InputError, match="cannot be made"):
        METHOD.unconditional(GRID, store=tmp_path / "notes/wells.csv/inside")
    with pytest.raises(gw.InputError, match="not a store"):
        gw.RealisationBrowser(tmp_path / "absent")
    assert contents(tmp_path) == before
    assert not (tmp_path / "absent").exists()


def test_a_task_that_outlives_its_store_writes_nothing(path):
    METHOD.unconditional(GRID, store=path)
    before = contents(path)
    for place in (path, path.parent / "deleted"):
        with pytest.raises(gw.InputError, match="cannot find the store"):
            store.StoreWriter(str(place), store.UNNAMED, 0, {"seed": "5"}).write(
                0, np.zeros((24, 36))
            )
    assert contents(path.parent) == before


def test_bad_stores_and_a_missing_extra_are_explained(path, monkeypatch):
    for bad in (True, "", {}):
        with pytest.raises(gw.InputError, match="store must be a path"):
            METHOD.unconditional(GRID, store=bad)
    monkeypatch.setitem(sys.modules, "zarr", None)
    with pytest.raises(gw.InputError, match=r"needs zarr.*\[cluster\]"):
        METHOD.unconditional(GRID, store=path)


def first_format(**options):
    """The call that made the fixture."""
    wells = gw.Samples({"x": [0, 20, 30], "y": [0, 10, 20], "rock": ["sand", "shale", "sand"]})
    share = xr.DataArray([0.5, 0.75], {"x": [0, 30]})
    method = gw.SequentialIndicator(
        gw.Nugget(0.25) + gw.Spherical(0.75, 40, minor_range=20, azimuth=45),
        {"sand": share, "shale": 1 - share},
        neighbours=8,
    )
    grid, mask = gw.Grid((0, 0), (10, 10), (4, 3)), np.arange(12).reshape(3, 4) != 3
    return method.simulate(wells, "rock", grid, seed=1, weights=[1, 2, 4], mask=mask, **options)


def test_a_store_of_format_1_still_opens_and_resumes(path):
    shutil.copytree(ROOT / "tests/fixtures/version_1/realisations.zarr", path)
    kept = store.read_store(path).compute()
    assert kept.attrs["categories"] == ["sand", "shale"]
    assert kept.fillna(9).values.ravel().tolist() == [*map(int, "001901110000010901100110")]
    xr.testing.assert_identical(first_format(n=3, store=path)[:2], kept)

    root = json.loads((path / "zarr.json").read_text())
    root["attributes"]["geostat_widgets"]["format"] = 2
    (path / "zarr.json").write_text(json.dumps(root))
    with pytest.raises(gw.InputError, match=r"has format 2.*Upgrade"):
        first_format(n=3, store=path)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    path, grid = tmp_path_factory.mktemp("large") / "f.zarr", gw.Grid((0, 0), (2, 1), (180, 240))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(store, "TILE_CELLS", 10_800)
        return gw.SpectralGaussian(MODEL).simulate(APART, "v", grid, 60, store=path), path


@pytest.fixture
def little_room(monkeypatch):
    monkeypatch.setattr(stack, "SLAB_VALUES", 50_000)
    monkeypatch.setattr(stack, "BLOCK_VALUES", 700_000)


def peak_of(work):
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "work",
    [
        gw.summarise_realisations,
        lambda fields: gw.volumes(thickness=5, porosity=fields, percent="porosity"),
        lambda fields: gw.section(fields, [(0, 0), (350, 230)], step=20),
        lambda fields: gw.check_histogram(fields, APART, "v"),
    ],
)
def test_work_on_a_store_streams(work, large, little_room):
    fields = large[0]
    expected = work(fields.compute())
    found, peak = peak_of(lambda: work(fields))
    xr.testing.assert_identical(found, expected)
    assert peak < 0.6 * fields.nbytes


def test_changes_to_a_stores_array_are_not_bypassed(large, little_room):
    fields = large[0].copy()[:8]
    fields[0] = 0
    xr.testing.assert_identical(*map(gw.summarise_realisations, (fields, fields.compute())))
    renamed = large[0].rename(x="east").assign_coords(y=-large[0].y).assign_attrs(units="m")
    xr.testing.assert_identical(stack.unchunked(renamed), renamed)


def test_the_browser_leaves_a_large_store_on_disk(large, little_room, monkeypatch):
    sizes, read = [], xr.backends.zarr.ZarrArrayWrapper.__getitem__

    def noted(self, key):
        sizes.append((values := read(self, key)).size)
        return values

    monkeypatch.setattr(xr.backends.zarr.ZarrArrayWrapper, "__getitem__", noted)
    method = gw.SpectralGaussian(MODEL)
    browser = gw.RealisationBrowser(large[1], samples=APART, method=method, summary="P90")
    for browser.view in ("section", "checks", "walk", "ranking"):
        browser.index += 1
    assert 0 < max(sizes) <= stack.BLOCK_VALUES < large[0].size / 3
    names = {}
    exec(browser.python(), names)
    assert browser.ranking.table.to_numpy() == pytest.approx(names["ranking"].table.to_numpy())


def test_the_browser_recodes_a_stores_categories(path, monkeypatch):
    method = gw.SequentialIndicator(MODEL, {3: 0.3, 7: 0.7})
    fields = method.unconditional(GRID, 4, store=path)
    expected = gw.RealisationBrowser(fields, category=7).ranking.table
    monkeypatch.setattr(stack, "BLOCK_VALUES", 1000)
    browser = gw.RealisationBrowser(fields, category=7)
    assert browser._ensemble.fields.chunks
    assert browser.ranking.table.equals(expected)
