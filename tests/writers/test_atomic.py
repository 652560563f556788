import os

import pytest

from rqga_pl.errors import InputError
from rqga_pl.writers import atomic_path, check_writable, write_text


def test_the_draft_replaces_the_file_only_at_the_end(tmp_path):
    path = tmp_path / "plot.png"
    path.write_text("old")
    with atomic_path(path) as draft:
        draft.write_text("new")
        assert (draft.parent, draft.suffix, path.read_text()) == (tmp_path, ".png", "old")
    assert path.read_text() == "new"
    assert list(tmp_path.iterdir()) == [path]


def test_an_interruption_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(path):
        raise KeyboardInterrupt
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_permissions_are_those_of_any_new_file(tmp_path):
    (tmp_path / "ordinary").touch()
    write_text(tmp_path / "atomic", "")
    assert (tmp_path / "atomic").stat().st_mode == (tmp_path / "ordinary").stat().st_mode


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to("real")
    write_text(tmp_path / "link", "é\r\n")
    assert (tmp_path / "real").read_bytes() == "é\r\n".encode()


@pytest.mark.parametrize("attempt", [check_writable, lambda path: write_text(path, "")])
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("missing/out.csv", "does not exist"),
        (".", "is a directory"),
        ("pipe", "not a regular file"),
        ("x" * 300, "too long"),
    ],
    ids=["folder", "directory", "pipe", "long"],
)
def test_unwritable_paths_are_input_errors(tmp_path, attempt, name, cause):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match=cause):
        attempt(tmp_path / name)


def test_checking_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "out.csv")
    assert not list(tmp_path.iterdir())
