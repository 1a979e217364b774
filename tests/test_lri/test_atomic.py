"""What writing over a file keeps."""

import os
import stat
from pathlib import Path

import pytest

from lri.solver.files import atomic


def write(path):
    with atomic(path) as file:
        file.write(b"new")


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_link_and_the_mode_of_its_target_stay(mode):
    target = Path("elsewhere/old")
    target.parent.mkdir()
    target.write_text("old")
    target.chmod(mode)
    Path("link").symlink_to(target)
    write("link")
    assert Path("link").is_symlink() and target.read_text() == "new"
    assert stat.S_IMODE(target.stat().st_mode) == mode


def test_the_home_folder_and_a_long_name(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    write("~/" + "n" * 250)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]


def test_a_pipe_is_written_to_and_a_folder_is_refused():
    os.mkfifo("pipe")
    end = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    write("pipe")
    assert os.read(end, 9) == b"new"
    os.close(end)
    with pytest.raises(IsADirectoryError):
        write(".")
