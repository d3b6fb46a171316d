import socket

import pytest

from geostat_widgets.cli import main
from geostat_widgets.server import notebooks


def test_copy_gives_the_whole_course(tmp_path):
    assert main(["copy", str(tmp_path / "my" / "course")]) == 0
    for name in ("index.ipynb", "06-inside-kriging.ipynb", "images/variogram-fitter.png"):
        copied = tmp_path / "my" / "course" / name
        assert copied.read_bytes() == (notebooks.folder() / name).read_bytes()


def test_copy_keeps_edits_and_restores_what_is_missing(tmp_path, capsys):
    main(["copy", str(tmp_path)])
    (tmp_path / "index.ipynb").write_text("mine")
    (tmp_path / "06-inside-kriging.ipynb").unlink()
    capsys.readouterr()
    assert main(["copy", str(tmp_path)]) == 0
    assert (tmp_path / "index.ipynb").read_text() == "mine"
    assert (tmp_path / "06-inside-kriging.ipynb").exists()
    assert "Copied 1 file" in (said := capsys.readouterr().out)
    assert "Kept your index.ipynb" in said


def test_copy_onto_a_file_says_so(tmp_path, capsys):
    (tmp_path / "taken").write_text("mine")
    assert main(["copy", str(tmp_path / "taken")]) == 1
    assert "Choose another folder" in capsys.readouterr().err
    assert (tmp_path / "taken").read_text() == "mine"


def test_a_busy_port_is_named(capsys, monkeypatch):
    monkeypatch.setenv("JUPYTER_PATH", "")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["serve", "--no-browser", "--port", str(port)]) == 1
    assert f"port {port}" in capsys.readouterr().err


@pytest.mark.parametrize("port", ["0", "70000", "http"])
def test_a_bad_port_is_refused(port, capsys):
    with pytest.raises(SystemExit):
        main(["serve", "--port", port])
    assert "not a port" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["--max-kernels", "0"], "not a whole number from 1"),
        (["--token", ""], "would protect nothing"),
        (["--token", "."], "put it before --token"),
    ],
)
def test_a_bad_option_is_refused(arguments, reason, capsys):
    with pytest.raises(SystemExit):
        main(["serve", *arguments])
    assert reason in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "reason"), [("gone", "does not exist"), ("a.txt", "is a file"), (".", "no notebooks")]
)
def test_a_folder_that_cannot_be_served_is_named(tmp_path, name, reason, capsys):
    (tmp_path / "a.txt").touch()
    assert main(["serve", str(tmp_path / name), "--no-browser"]) == 1
    assert reason in capsys.readouterr().err
