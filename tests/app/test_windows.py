"""What Windows does differently, imitated."""

import codecs
import errno
import importlib.util
import io
import json
import os
import subprocess
import sys
import tomllib
from contextlib import redirect_stdout
from pathlib import Path

import pytest
from PySide6.QtCore import QStandardPaths

from kragten import load, save
from kragten_app import cli
from kragten_app.cli import commands, streams
from kragten_app.window import preferences
from kragten_app.window.sample_rows.saving import suggested_path
from kragten_app.window.widgets import questions
from support import ROOT, example, run_command


@pytest.fixture
def a1(tmp_path):
    (folder := tmp_path / "Análisis [2026]").mkdir()
    save(example("quam-a1"), folder / "a1.xlsx")
    return folder / "a1.xlsx"


@pytest.mark.slow
def test_check_expands_wildcards_and_leaves_out_lock_files(a1):
    save(example("quam-a2"), a1.with_name("a2.xlsx"))
    a1.with_name("~$a1.xlsx").write_bytes(b"lock")
    done = run_command("check", a1.with_name("*.xlsx"))
    assert (done.returncode, done.stderr.count("No finding")) == (0, 2)
    done = run_command("check", "*.ods", "a?.xlsx", cwd=a1.parent)
    assert (done.returncode, done.stderr.count("No finding"), "No file matches *.ods" in done.stderr) == (2, 2, True)


@pytest.mark.slow
def test_a_wildcard_for_one_file_never_makes_the_second_match_the_output(a1):
    assert "1002.7 ± 1.7" in run_command("evaluate", "*.xlsx", cwd=a1.parent).stdout
    save(example("quam-a2"), a1.with_name("a2.xlsx"))
    done = run_command("convert", "*.xlsx", "out.toml", cwd=a1.parent)
    assert (done.returncode, "a1.xlsx, a2.xlsx" in done.stderr) == (2, True)
    assert load(a1.with_name("a2.xlsx")) == example("quam-a2")


@pytest.mark.slow
def test_json_is_ascii(a1):
    text = run_command("evaluate", a1, "--json").stdout
    assert (text.isascii(), json.loads(text)["results"]["c_Cd"]["statement"]) == (True, "(1002.7 ± 1.7) mg/L")


@pytest.fixture(params=["batch", "register"])
def table_command(request, a1, monkeypatch):
    monkeypatch.setattr(streams, "_ON_WINDOWS", True)
    if request.param == "register":
        return ["register", str(a1.parent)]
    a1.with_name("samples.csv").write_text("Sample,m\nAñil,100.28\n", "utf-8")
    return ["batch", str(a1), str(a1.with_name("samples.csv"))]


def append_output(words, path):
    with path.open("a", encoding="cp1252") as stream, redirect_stdout(stream):
        assert cli.main(words) == 0
    return path.read_bytes()


def test_a_table_sent_to_a_file_is_marked_as_utf_8_once(table_command, tmp_path):
    first = append_output(table_command, tmp_path / "out.csv")
    assert first.startswith(codecs.BOM_UTF8)
    assert "1002.7 ± 1.7".encode() in first
    assert append_output(table_command, tmp_path / "out.csv") == first + first.removeprefix(codecs.BOM_UTF8)


def test_a_table_sent_down_a_pipe_has_no_mark(table_command):
    reading, writing = os.pipe()
    with open(writing, "w", encoding="cp1252") as stream, redirect_stdout(stream):
        assert cli.main(table_command) == 0
    with open(reading, "rb") as stream:
        data = stream.read()
    assert "1002.7 ± 1.7".encode() in data
    assert codecs.BOM_UTF8 not in data


def test_a_table_has_no_mark_on_other_systems(table_command, tmp_path, monkeypatch):
    monkeypatch.setattr(streams, "_ON_WINDOWS", False)
    assert codecs.BOM_UTF8 not in append_output(table_command, tmp_path / "out.csv")


def test_json_sent_to_a_file_has_no_mark(a1, tmp_path, monkeypatch):
    monkeypatch.setattr(streams, "_ON_WINDOWS", True)
    assert append_output(["evaluate", str(a1), "--json"], tmp_path / "out.json").startswith(b"{")


def test_the_first_save_offers_documents_and_later_ones_the_last_folder(app, a1, tmp_path, monkeypatch):
    documents = tmp_path / "Documentos"
    offered = []

    def cancel(_parent, _title, suggestion, _filters):
        offered.append(Path(suggestion).parent)
        return "", ""

    monkeypatch.setattr(questions.QFileDialog, "getSaveFileName", cancel)
    places = {QStandardPaths.StandardLocation.DocumentsLocation: str(documents)}
    monkeypatch.setattr(QStandardPaths, "writableLocation", places.get)
    app.example("quam-a1")
    app.press("Ctrl+S")
    documents.mkdir()
    app.press("Ctrl+S")
    assert suggested_path(app.window.document, ".csv").parent == documents
    preferences.remember(a1)
    app.press("Ctrl+S")
    assert offered == [Path.home(), documents, a1.parent]


class Failing(io.StringIO):
    def __init__(self, number, at):
        super().__init__()

        def fail(*_text):
            raise OSError(number, os.strerror(number))

        setattr(self, at, fail)


@pytest.mark.parametrize("at", ["write", "flush"])
@pytest.mark.parametrize(
    ("number", "status", "said"),
    [(errno.EINVAL, 0, ""), (errno.EPIPE, 0, ""), (errno.ENOSPC, 2, "The output cannot be written: the disk is full.")],
)
def test_output_that_cannot_be_written_is_no_internal_error(a1, monkeypatch, capsys, at, number, status, said):
    monkeypatch.setattr(sys, "stdout", Failing(number, at))
    assert (cli.main(["evaluate", str(a1)]), capsys.readouterr().err.strip()) == (status, said)


@pytest.mark.slow
def test_a_real_pipe_that_is_closed_is_quiet(a1):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-m", "kragten_app", "evaluate", a1], **pipes) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_einval_from_anywhere_else_is_not_taken_for_a_closed_pipe(monkeypatch):
    monkeypatch.setitem(commands.BY_NAME, "validate", Failing(errno.EINVAL, "write").write)
    assert cli.main(["validate"]) == 3


def test_with_no_console_commands_work_and_a_refusal_is_shown_in_a_box(a1, monkeypatch):
    shown = []
    monkeypatch.setattr(streams, "_show_box", shown.append)
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, None)
    assert (cli.main(["evaluate", str(a1), "--trials", "1e5"]), cli.main(["register", str(a1.parent)]), shown) == (
        0,
        0,
        [],
    )
    assert (cli.main(["evaluate", "gone.xlsx"]), "gone.xlsx" in shown[0]) == (2, True)


@pytest.fixture
def run(monkeypatch):
    """packaging/run.py, as on Windows, with nothing left to set up."""
    spec = importlib.util.spec_from_file_location("run", ROOT / "packaging" / "run.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    module.ON_WINDOWS, module.install, module.system_packages = True, lambda _extra: None, lambda testing: None
    return module


def test_a_double_click_starts_the_windowed_entry_point_and_ends(run, a1, monkeypatch):
    started = []
    monkeypatch.setattr(os, "startfile", lambda path, arguments: started.append((path.stem, arguments)), raising=False)
    (name,) = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["gui-scripts"]
    assert (run.start([]), run.start([str(a1)]), started) == (0, 0, [(name, ""), (name, f'"{a1}"')])


def test_a_failed_set_up_waits_to_be_read(run, monkeypatch, capsys):
    asked = []
    run.install, run.input = lambda _extra: sys.exit("No network"), asked.append
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    assert (run.start([]), len(asked), capsys.readouterr().err.strip()) == (1, 1, "No network")


def test_the_workflow_fits_githubs_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.github-workflows"]
    done = subprocess.run([*command, ROOT / ".github" / "workflows" / "kragten.yml"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
