"""Build the double-click bundle in dist/, for the system that this runs on: python packaging/run.py --bundle"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from importlib import metadata
from pathlib import Path

from installs import ROOT, build_wheel, try_command

import kragten
from kragten.shipped import catalogue

DIST = ROOT / "dist"

_QT_NOTICE = """Qt and Qt for Python (PySide6, Shiboken6) are used under the GNU Lesser General Public License 3:
https://www.gnu.org/licenses/lgpl-3.0.txt, which builds on https://www.gnu.org/licenses/gpl-3.0.txt.
Their source is at https://download.qt.io/official_releases/. They are separate shared libraries in this
bundle, unmodified, and you may replace them.
"""


def dependencies(name: str, found: dict[str, metadata.Distribution]) -> dict[str, metadata.Distribution]:
    for requirement in metadata.requires(name) or ():
        try:
            needed = metadata.distribution(re.split(r"[^\w.-]", requirement)[0])
        except metadata.PackageNotFoundError:  # for another system or Python
            continue
        if "extra" not in requirement.partition(";")[2] and needed.name not in found:
            found[needed.name] = needed
            dependencies(needed.name, found)
    return found


def notices() -> str:
    parts = [(ROOT / "LICENSE").read_text(encoding="utf-8"), _QT_NOTICE]
    texts = [Path(sysconfig.get_path("stdlib")) / "LICENSE.txt", Path(sys.base_prefix) / "LICENSE.txt"]
    texts += [Path("/usr/share/common-licenses") / name for name in ("LGPL-3", "GPL-3")]
    parts += [path.read_text(encoding="utf-8") for path in texts if path.exists()]
    for name, package in sorted(dependencies("kragten", {}).items()):
        own = [file for file in package.files or () if re.match(r"(?i)licen[cs]e|copying|notice", file.name)]
        terms = "".join(package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or ())
        bodies = (
            Path(str(file.locate())).read_text(encoding="utf-8", errors="replace")
            for file in own
            if file.suffix != ".pyc"
        )
        parts.append("\n\n".join([f"{name} {package.version}", terms, *bodies]))
    return f"\n{'=' * 78}\n".join(parts)


def icon(path: Path) -> Path:
    """PyInstaller turns a PNG into the system's own kind."""
    from PySide6.QtCore import QSize
    from PySide6.QtGui import QImageReader

    reader = QImageReader(str(ROOT / "resources" / "icon.svg"))
    reader.setScaledSize(QSize(512, 512))
    if not reader.read().save(str(path)):
        sys.exit("The icon could not be drawn.")
    return path


def installer() -> None:
    """With Inno Setup 6, if it is there."""
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "Inno Setup 6")
    if compiler := shutil.which("iscc") or shutil.which("iscc", path=usual):
        subprocess.run([compiler, f"/DVersion={kragten.__version__}", ROOT / "packaging" / "kragten.iss"], check=True)
    else:
        print("There is no installer, because Inno Setup 6 was not found.")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        # PyInstaller cannot follow an editable install, so it is given the wheel's files.
        with zipfile.ZipFile(build_wheel(work)) as wheel:
            wheel.extractall(work / "site")
        (start := work / "site" / "start.py").write_text("from kragten_app.cli import main\nraise SystemExit(main())\n")
        options = [
            "--name",
            "kragten",
            "--noconfirm",
            "--windowed",
            "--log-level",
            "WARN",
            "--icon",
            icon(work / "kragten.png"),
        ]
        options += ["--distpath", DIST, "--workpath", work / "build", "--specpath", work]
        options += ["--add-data", f"{work / 'site' / 'kragten_resources'}{os.pathsep}kragten_resources"]
        options += ["--hidden-import", "kragten_resources", "--hidden-import", "matplotlib.backends.backend_svg"]
        for page in (ROOT / "app" / "window").glob("*/page.py"):  # the window imports each by its name
            options += ["--hidden-import", f"kragten_app.window.{page.parent.name}.page"]
        options += ["--collect-data", "periodictable"]
        options += ["--collect-all", "docx"]  # it finds its templates through the folders of its source
        for unwanted in (
            "tkinter",
            "IPython",
            "pandas",
            "sympy",
            "pytest",
            "mypy",
            "babel",
            "uncertainties",
            "setuptools",
        ):
            options += ["--exclude-module", unwanted]
        subprocess.run([sys.executable, "-m", "PyInstaller", *map(str, options), start], check=True, cwd=work)
        folder = DIST / "kragten"
        (folder / "LICENSES.txt").write_text(notices(), encoding="utf-8")
        kragten.save(catalogue.packaged("examples", "quam-a1"), work / "a1.xlsx")
        try_command(folder / "kragten", work)
        if sys.platform == "win32":
            installer()
        elif sys.platform == "darwin":
            shutil.copy(folder / "LICENSES.txt", DIST)
        elif sys.platform == "linux":
            for path in (
                work / "kragten.png",
                *(ROOT / "packaging" / x for x in ("kragten.desktop", "install-menu-entry.sh")),
            ):
                shutil.copy(path, folder)
    print(f"The bundle is in {DIST}.")


if __name__ == "__main__":
    main()
