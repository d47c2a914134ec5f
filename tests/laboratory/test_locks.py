"""Nobody waits for ever for the laboratory's file, whatever the drive and whoever crashed."""

import errno
import os
import subprocess
import sys

import filelock
import pytest

from kragten import BudgetError, Laboratory
from kragten.laboratory import shared_file
from support import budget

HOLDER = "import filelock, sys; lock = filelock.FileLock(sys.argv[1]); lock.acquire(); print(flush=True); input()"


@pytest.fixture
def laboratory(tmp_path, monkeypatch):
    (tmp_path / "lab.toml").write_text("format = 3\n")
    monkeypatch.setattr(shared_file, "_PATIENCE_SECONDS", 0.3)
    return Laboratory(tmp_path / "lab.toml")


def keep_stock(laboratory):
    laboratory.keep_result(budget("y = a", a=(1, 0.1)), "y", "Stock")
    return Laboratory(laboratory.path).names


def take_away_locks(monkeypatch, number):
    def fail(*_arguments):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(pytest.importorskip("fcntl", reason="only Unix has flock"), "flock", fail)


def test_a_holder_is_waited_for_a_while_and_its_crash_frees_the_file(laboratory, tmp_path):
    command = [sys.executable, "-c", HOLDER, tmp_path / ".lab.toml.lock"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        with pytest.raises(BudgetError, match=r"lab\.toml was not saved, because someone else is saving it"):
            keep_stock(laboratory)
        holder.kill()
    assert keep_stock(laboratory) == ["Stock"]


@pytest.mark.filterwarnings("error")
def test_a_lock_file_that_another_computer_left_is_named(laboratory, tmp_path, monkeypatch):
    take_away_locks(monkeypatch, errno.ENOSYS)
    lock = tmp_path / ".lab.toml.lock"
    lock.write_text("4321\nanother-computer\n")
    with pytest.raises(BudgetError) as caught:
        keep_stock(laboratory)
    assert f"{lock.resolve()} behind; delete it" in str(caught.value)
    lock.unlink()
    assert keep_stock(laboratory) == ["Stock"]


def test_a_drive_that_refuses_locks_is_said_to(laboratory, monkeypatch):
    take_away_locks(monkeypatch, errno.ENOLCK)
    with pytest.raises(BudgetError, match=r"lab\.toml was not saved: the drive has no file locks"):
        keep_stock(laboratory)


def test_so_it_is_with_a_filelock_that_has_no_fallback(laboratory, monkeypatch):
    def fail(*_arguments):
        raise NotImplementedError

    monkeypatch.setattr(filelock, "FileLock", fail)
    with pytest.raises(BudgetError, match=r"lab\.toml was not saved: the drive has no file locks"):
        keep_stock(laboratory)
