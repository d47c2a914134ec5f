"""The parts of packaging/ that need no build. packaging/installer_trial.py tries the installer itself."""

import ast
import importlib

import pytest

from support import ROOT


@pytest.fixture
def script(monkeypatch):
    """Import a script of packaging/ by its name, as its neighbours do."""
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module


@pytest.mark.parametrize("output", ["A,(1002.7 ± 1.7) mg/L", "A;(1002,7 ± 1,7) mg/L"])
def test_a_bundle_passes_with_either_decimal_mark_and_only_with_the_right_number(script, output):
    expect_text = script("installs").expect_text
    expect_text("(1002.7 ± 1.7) mg/L", output)
    with pytest.raises(SystemExit, match="Expected"):
        expect_text("(1002.7 ± 1.8) mg/L", output)


def test_the_uninstallers_list_empties_a_folder_before_it_names_it(script, tmp_path):
    (tmp_path / "a" / "b").mkdir(parents=True)
    (tmp_path / "a" / "b" / "c.dll").touch()
    (tmp_path / "a.exe").touch()
    assert script("installer").list_files(tmp_path) == "a.exe\r\na\\b\\c.dll\r\na\\b\r\na\r\n"


@pytest.mark.parametrize(
    ("name", "is_unused"),
    [
        ("PySide6/translations/qtbase_es.qm", False),
        ("PySide6/translations/qtbase_de.qm", True),
        ("PySide6/plugins/platforms/qwindows.dll", False),
        ("PySide6/plugins/imageformats/qjpeg.dll", False),
        ("PySide6/opengl32sw.dll", True),
        ("matplotlib/mpl-data/fonts/ttf/DejaVuSans-Bold.ttf", False),
        ("kragten_resources/manual/images/window.png", False),
    ],
)
def test_the_bundle_keeps_the_files_that_are_loaded(script, name, is_unused):
    assert script("bundle_unused").is_unused(name, ["es"]) == is_unused


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.slow
def test_the_program_imports_nothing_that_the_bundle_leaves_out(script):
    left_out = tuple(f"{module}." for module in script("bundle_unused").MODULES)
    sources = [*ROOT.glob("kragten/**/*.py"), *ROOT.glob("app/**/*.py")]
    names = {name for path in sources for name in imported_names(path)}
    assert "scipy.special" in names
    assert [name for name in names if f"{name}.".startswith(left_out)] == []
