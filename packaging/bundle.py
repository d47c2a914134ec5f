"""Build the double-click bundle in dist/, for the system that this runs on: python packaging/run.py --bundle"""

import argparse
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

PACKAGING = ROOT / "packaging"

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
    texts = [Path(sysconfig.get_path("stdlib")) / "LICENSE.txt", *Path(sys.base_prefix).glob("LICENSE*.txt")]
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


def add_desktop_files(bundle: Path, picture: Path) -> None:
    """Add what this system needs to show the program in its menus."""
    if sys.platform == "win32":
        from PIL import Image

        Image.open(picture).save(bundle / "kragten.ico")
    elif sys.platform == "darwin":
        shutil.copy(bundle / "LICENSES.txt", bundle.parent)
    else:
        for path in (picture, PACKAGING / "kragten.desktop", PACKAGING / "install-menu-entry.sh"):
            shutil.copy(path, bundle)


def build_bundle(wheel: Path, work: Path, dist: Path) -> None:
    """Build the bundle as the folder `kragten` in `dist`, and do the main job with it."""
    # PyInstaller cannot follow an editable install, so it is given the wheel's files.
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(work / "site")
    sys.path.insert(0, str(work / "site"))  # the notices follow the wheel's list of libraries
    picture = icon(work / "kragten.png")
    command: list[str | Path] = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"]
    command += ["--distpath", dist, "--workpath", work / "build", PACKAGING / "kragten.spec"]
    subprocess.run(command, check=True, cwd=work)
    bundle = dist / "kragten"
    (bundle / "LICENSES.txt").write_text(notices(), encoding="utf-8")
    add_desktop_files(bundle, picture)
    try:
        try_command([bundle / "kragten"], work, os.environ | {"KRAGTEN_HOME": str(work)})
    finally:
        for log in work.glob("kragten.log"):  # it is about to be deleted
            print(log.read_text(encoding="utf-8"), file=sys.stderr)


def main() -> None:
    """Build the bundle that the command line asks for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wheel", type=Path, help="Kragten's wheel, if it is built already")
    parser.add_argument("--into", type=Path, default=ROOT / "dist", help="the folder to build in")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        build_bundle(options.wheel or build_wheel(work), work, options.into.resolve())
    print(f"The bundle is in {options.into}.")


if __name__ == "__main__":
    main()
