import io
import os

import pytest

import geostat_widgets as gw
from geostat_widgets import InputError
from geostat_widgets.io import files
from geostat_widgets.io.files import Ambiguous, File, load, save


def test_every_kind_of_source_gives_the_same_bytes(tmp_path):
    path = tmp_path / "wells.csv"
    path.write_bytes(b"x,y")
    with path.open("rb") as opened:
        for source in (path, str(path), opened, File(b"x,y", "wells.csv")):
            assert load(source) == File(b"x,y", "wells.csv")
    for source in (bytearray(b"x,y"), memoryview(b"x,y"), io.BytesIO(b"x,y"), io.StringIO("x,y")):
        assert load(source) == File(b"x,y", "")


@pytest.mark.parametrize(
    ("source", "message"),
    [(b"", "is empty"), (3, "not int"), ("absent.csv", "Cannot read absent.csv"), ("\0", "Cannot")],
)
def test_a_bad_source_is_explained(source, message):
    with pytest.raises(InputError, match=message):
        load(source)


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="Cannot read"):
        load(tmp_path)


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 2)
    (tmp_path / "big.csv").write_bytes(b"x,y")
    with pytest.raises(InputError, match="the limit is"):
        load(tmp_path / "big.csv")


def test_saving_replaces_a_file_and_keeps_its_permissions(tmp_path):
    path = tmp_path / "map.asc"
    path.write_bytes(b"old")
    path.chmod(0o640)
    mode = path.stat().st_mode
    save(path, b"new")
    assert (path.read_bytes(), path.stat().st_mode) == (b"new", mode)
    assert list(tmp_path.iterdir()) == [path]


def test_a_full_disk_leaves_the_earlier_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "map.asc"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        save(path, b"new")
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


def test_saving_into_a_missing_folder_is_explained(tmp_path):
    with pytest.raises(InputError, match="Cannot write"):
        save(tmp_path / "absent" / "map.asc", b"new")


def test_a_question_is_an_input_error_that_carries_its_choices():
    error = Ambiguous("Which?", "decimal", {"Point": "."})
    assert isinstance(error, InputError)
    assert (str(error), error.option, error.choices) == ("Which?", "decimal", {"Point": "."})


def test_a_name_may_start_with_a_tilde(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    gw.write_model(gw.Spherical(1, 200), "~model.json")
    assert gw.read_model("~model.json") == gw.Spherical(1, 200)
    with pytest.raises(gw.InputError, match="~Version"):
        gw.read_log("~Version")
