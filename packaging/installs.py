"""Build the wheel, install it outside the checkout, and do the main job with it.

python packaging/installs.py             the wheel, with the newest libraries
python packaging/installs.py --lowest    the wheel, with the oldest that pyproject.toml allows
python packaging/installs.py --git       the last commit, from a git URL
"""

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VERSION: str = runpy.run_path(str(ROOT / "kragten" / "version.py"))["VERSION"]

_WINDOW = """
from pathlib import Path
from PySide6.QtWidgets import QApplication
from kragten_app.desktop.launch import Program
from kragten_app.dialogs.manual.chapters import manual_folder, read_chapter

application = QApplication([])
program = Program("es")
program.start(None)
application.processEvents()
assert program.window.files.write(Path("window.xlsx"))
assert "cadmio" in program.document.budget.title
assert program.window.grab().save("window.png")
assert "incertidumbre" in read_chapter("inicio-rapido.md").html
assert (manual_folder() / "images" / "window.png").is_file()
program.wait()
"""
_LIBRARIES = """
import kragten
from kragten import Budget, Input, Source

inputs = [
    Input("m", 2, unit="g", sources=[Source("Balance", "standard", u="3 mg")]),
    Input("M", sources=[Source("Weights", "molar_mass", formula="NaCl")]),
]
laboratory = kragten.Laboratory("laboratory.toml", create=True)
budget = laboratory.keep_input(Budget("n = m / M", inputs), "m", "B1", with_value=False, valid_until="2999-01-01")
found = kragten.evaluate(budget, trials=10_000).inputs
assert abs(found["m"].u - 0.003) < 1e-12 and abs(found["M"].value - 58.44) < 0.01
"""


def build_wheel(folder: Path, python: str | Path = sys.executable) -> Path:
    """From a copy, so that no build/ is left in the checkout to go stale."""
    source = folder / "source"
    for part in ("kragten", "app", "resources", "docs"):
        shutil.copytree(ROOT / part, source / part, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run([python, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", folder, source], check=True)
    return next(folder.glob("kragten-*.whl"))


def expect_text(wanted: str, output: str) -> None:
    """Stop unless a command's output has this text. Its numbers may have either decimal mark, as the machine does."""
    if wanted not in re.sub(r"(?<=\d),(?=\d)", ".", output):
        sys.exit(f"Expected {wanted!r} in {output!r}")


def try_command(command: list[str | Path], folder: Path, environment: dict[str, str] | None = None) -> None:
    """Do the main job on QUAM A1 with an installed `kragten` command, in `folder`."""

    def run(*words: str) -> str:
        done = subprocess.run(
            [*command, *words], cwd=folder, env=environment, input="", capture_output=True, encoding="utf-8"
        )
        if done.returncode:
            sys.exit(f"{done.stdout}{done.stderr}\nThis failed: kragten {' '.join(words)}")
        return done.stdout

    shutil.copy(ROOT / "resources" / "examples" / "quam-a1.toml", folder)
    run("convert", "quam-a1.toml", "a1.xlsx")
    (folder / "samples.csv").write_text("Sample,m\nA,100.28\n")
    for suffix in ("pdf", "docx", "svg", "png"):
        run("convert", "a1.xlsx", f"a1.{suffix}")
    run("check", "a*.xlsx")
    statement = "(1002.7 ± 1.7) mg/L"
    expect_text(statement, json.loads(run("evaluate", "a1.xlsx", "--json"))["results"]["c_Cd"]["statement"])
    expect_text(statement, run("batch", "a1.xlsx", "samples.csv"))
    expect_text("1002.7 ± 1.7", run("import", "a1.xlsx", "again.toml", "--cell", "result_value"))
    expect_text(statement, run("register", "."))
    expect_text("Fallidas: 0", run("validate", "--language", "es"))


def main(from_git: bool, lowest: bool) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        os.environ |= {"QT_QPA_PLATFORM": "offscreen", "KRAGTEN_HOME": name}
        source = f"git+{ROOT.as_uri()}" if from_git else build_wheel(folder)
        subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
        pip = [str(scripts / "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        if lowest:
            subprocess.run([*pip, "uv"], check=True)
            oldest = ["--resolution", "lowest-direct", "--only-binary", ":all:", "-r", f"{ROOT}/pyproject.toml"]
            subprocess.run([scripts / "uv", "pip", "install", "--python", scripts / "python", *oldest], check=True)
        subprocess.run([*pip, *["--no-deps"] * lowest, source], check=True)
        for code in (_WINDOW, _LIBRARIES):
            subprocess.run([scripts / "python", "-c", code], cwd=folder, check=True)
        subprocess.run([scripts / "kragten-window", "--version"], check=True)
        try_command([scripts / "kragten"], folder)
    print("The installed copy does the main job.")


if __name__ == "__main__":
    main("--git" in sys.argv, "--lowest" in sys.argv)
