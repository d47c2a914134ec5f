"""Build the wheel, install it outside the checkout, and do the main job with it.

python packaging/installs.py          the wheel, as CI does
python packaging/installs.py --git    the last commit, from a git URL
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

application = QApplication([])
program = Program("es")
program.start(None)
application.processEvents()
assert program.window.files.write(Path("a1.xlsx"))
assert "cadmio" in program.document.budget.title
program.wait()
"""


def build_wheel(folder: Path) -> Path:
    """From a copy, so that no build/ is left in the checkout to go stale."""
    source = folder / "source"
    for part in ("kragten", "app", "resources"):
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
    run("convert", "a1.xlsx", "a1.pdf")
    run("convert", "a1.xlsx", "a1.svg")
    run("check", "a1.xlsx")
    statement = json.loads(run("evaluate", "a1.xlsx", "--json"))["results"]["c_Cd"]["statement"]
    for wanted, got in (
        ("(1002.7 ± 1.7) mg/L", statement),
        ("(1002.7 ± 1.7) mg/L", run("batch", "a1.xlsx", "samples.csv")),
        ("1002.7 ± 1.7", run("import", "a1.xlsx", "again.toml", "--cell", "result_value")),
        ("Fallidas: 0", run("validate", "--language", "es")),
    ):
        if wanted not in got:
            sys.exit(f"Expected {wanted!r} in {got!r}")


def main(from_git: bool) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        os.environ |= {"QT_QPA_PLATFORM": "offscreen", "KRAGTEN_HOME": name}
        source = f"git+{ROOT.as_uri()}" if from_git else build_wheel(folder)
        subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
        subprocess.run([scripts / "python", "-m", "pip", "install", "--quiet", source], check=True)
        subprocess.run([scripts / "python", "-c", _WINDOW], cwd=folder, check=True)
        try_command(scripts / "kragten", folder)
    print("The installed copy does the main job.")


if __name__ == "__main__":
    main("--git" in sys.argv)
