"""Build the wheel, install it outside the checkout, and do the main job with it.

python packaging/installs.py             the wheel, with the newest libraries
python packaging/installs.py --lowest    the wheel, with the oldest that pyproject.toml allows
python packaging/installs.py --git       the last commit, from a git URL
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

_WINDOW = """
from pathlib import Path
from PySide6.QtWidgets import QApplication
from kragten_app.desktop.launch import Program
from kragten_app.dialogs.manual.chapters import manual_folder, read_chapter

application = QApplication([])
program = Program("es")
program.start(None)
application.processEvents()
assert program.window.files.write(Path("a1.xlsx"))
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


def build_wheel(folder: Path) -> Path:
    """From a copy, so that no build/ is left in the checkout to go stale."""
    source = folder / "source"
    for part in ("kragten", "app", "resources", "docs"):
        shutil.copytree(ROOT / part, source / part, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run([sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", folder, source], check=True)
    return next(folder.glob("kragten-*.whl"))


def try_command(command: Path, folder: Path) -> None:
    """`folder` holds QUAM A1 as a1.xlsx."""

    def run(*words: str) -> str:
        return subprocess.run(
            [command, *words], cwd=folder, check=True, stdout=subprocess.PIPE, encoding="utf-8"
        ).stdout

    (folder / "samples.csv").write_text("Sample,m\nA,100.28\n")
    for suffix in ("pdf", "docx", "svg"):
        run("convert", "a1.xlsx", f"a1.{suffix}")
    run("check", "a*.xlsx")
    statement = json.loads(run("evaluate", "a1.xlsx", "--json"))["results"]["c_Cd"]["statement"]
    for wanted, got in (
        ("(1002.7 ± 1.7) mg/L", statement),
        ("(1002.7 ± 1.7) mg/L", run("batch", "a1.xlsx", "samples.csv")),
        ("1002.7 ± 1.7", run("import", "a1.xlsx", "again.toml", "--cell", "result_value")),
        ("(1002.7 ± 1.7) mg/L", run("register", ".")),
        ("Fallidas: 0", run("validate", "--language", "es")),
    ):
        if wanted not in got:
            sys.exit(f"Expected {wanted!r} in {got!r}")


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
        try_command(scripts / "kragten", folder)
    print("The installed copy does the main job.")


if __name__ == "__main__":
    main("--git" in sys.argv, "--lowest" in sys.argv)
