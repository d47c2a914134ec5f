"""A save to a file that another program holds names the file, and says that it was not saved."""

import errno
import os
import sys
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest

from kragten import BudgetError, Laboratory, save
from kragten.basics import limits
from kragten_app import cli
from support import budget, example

GENERIC_READ = 0x80000000
OPEN_EXISTING = 3


@contextmanager
def held(path, may_read):
    """Hold a file as Excel does, which lets others read it, or as a program that shares nothing."""
    if sys.platform == "win32":
        import _winapi

        handle = _winapi.CreateFile(str(path), GENERIC_READ, int(may_read), 0, OPEN_EXISTING, 0, 0)
        try:
            yield
        finally:
            _winapi.CloseHandle(handle)
        return
    real_open = Path.open
    real_replace = os.replace

    def refuse_held(target):
        if Path(target).resolve() == path.resolve():
            raise PermissionError(errno.EACCES, "Permission denied")

    def open_unless_held(target, mode="r", *arguments, **options):
        if not (may_read and mode == "rb"):
            refuse_held(target)
        return real_open(target, mode, *arguments, **options)

    def replace_unless_held(source, target):
        refuse_held(target)
        real_replace(source, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "open", open_unless_held)
        patch.setattr(os, "replace", replace_unless_held)
        patch.setattr("time.sleep", lambda _seconds: None)
        yield


def refusal_of(name):
    return f"{name} was not saved: it is open in another program"


@pytest.mark.parametrize("may_read", [True, False])
@pytest.mark.parametrize(
    "command",
    [
        "convert in/b.toml out.xlsx",
        "convert in/b.toml out.toml",
        "convert in/b.toml out.svg",
        "convert in/b.toml out.docx",
        "batch in/b.toml samples.csv -o out.csv",
        "batch in/b.toml samples.csv -o out.xlsx",
        "import --model y=a inputs.csv out.xlsx",
        "register in -o out.csv",
        "register in -o out.xlsx",
    ],
)
def test_every_command_that_writes(command, may_read, qapp, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    save(budget("y = 2 * a", a=(1, 0.1)), "in/b.toml")
    Path("samples.csv").write_text("Sample,a\nFirst,5\n")
    Path("inputs.csv").write_text("Name,Value,u\na,1,0.3\n")
    words = command.split()
    target = Path(words[-1])
    assert cli.main(words) == 0
    before = target.read_bytes()
    with held(target, may_read):
        assert cli.main(words) == 2
    assert refusal_of(target.name) in capsys.readouterr().err
    assert target.read_bytes() == before


def test_a_refused_save_leaves_no_copy_behind(tmp_path):
    path = tmp_path / "other.xlsx"
    openpyxl.Workbook().save(path)
    with held(path, may_read=True), pytest.raises(BudgetError, match=refusal_of(path.name)):
        save(example("quam-a1"), path)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("may_read", [True, False])
def test_the_laboratorys_file(tmp_path, may_read):
    laboratory = Laboratory(tmp_path / "lab.toml", create=True)
    with held(laboratory.path, may_read), pytest.raises(BudgetError, match=refusal_of("lab.toml")):
        laboratory.keep_result(budget("y = a", a=(1, 0.1)), "y", "Stock")


def test_the_window_keeps_the_work_and_saves_once_the_file_is_free(app, tmp_path):
    app.example("quam-a1")
    app.next_file = tmp_path / "b.xlsx"
    save(example("quam-a2"), app.next_file)
    with held(app.next_file, may_read=False):
        app.will_answer("Close")
        app.press("Ctrl+S")
    assert refusal_of("b.xlsx") in app.asked[-1]
    assert app.window.document.path is None
    app.press("Ctrl+S")
    assert app.window.document.path == app.next_file


def test_a_target_too_large_to_look_into_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10**6)
    (tmp_path / "b.toml").write_bytes(b"#" * (10**6 + 1))
    with pytest.raises(BudgetError, match=r"b\.toml was not saved: .* larger than the limit of 1 MB"):
        save(example("quam-a1"), tmp_path / "b.toml")
