"""Build the Windows installer in dist/, on Windows or through Wine: python packaging/run.py --installer"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import wine
from installs import ROOT, VERSION, build_wheel

DIST = ROOT / "dist"
BUNDLE = DIST / "windows" / "kragten"
INSTALLER = DIST / f"kragten-{VERSION}-setup.exe"
_BUNDLE_SCRIPT = ROOT / "packaging" / "bundle.py"


def find_makensis() -> str:
    """Return the compiler of NSIS, which does not put itself on the PATH of Windows."""
    usual_folder = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    compiler = shutil.which("makensis") or shutil.which("makensis", path=usual_folder)
    if not compiler:
        sys.exit("Install NSIS 3 first. Its compiler, makensis, was not found.")
    return compiler


def list_files(bundle: Path) -> str:
    """Return the list by which an installed copy is removed. A folder comes after everything in it."""
    paths = sorted(bundle.rglob("*"), reverse=True)
    return "".join("\\".join(path.relative_to(bundle).parts) + "\r\n" for path in paths)


def compile_installer(bundle: Path, version: str, installer: Path) -> None:
    """Pack the folder `bundle` as the program `installer`."""
    with tempfile.TemporaryDirectory() as folder:
        file_list = Path(folder, "installed-files.txt")
        file_list.write_bytes(list_files(bundle).encode("utf-16-le"))
        definitions = {
            "VERSION": version,
            "BUNDLE_FILES": bundle / "*",
            "FILE_LIST": file_list,
            "ICON": BUNDLE / "kragten.ico",
            "KILOBYTES": _size_of(bundle) // 1024,
            "INSTALLER": installer,
        }
        command = [find_makensis(), "-V2", "-WX", "-INPUTCHARSET", "UTF8"]
        command += [f"-D{name}={value}" for name, value in definitions.items()]
        if sys.platform != "win32":
            command.append("-DFOR_64_BITS")
        subprocess.run([*command, ROOT / "packaging" / "windows" / "kragten.nsi"], check=True)


def _size_of(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def _bundle_through_wine() -> None:
    wine.require_programs("wine", wine.COMPILER, "makensis", "micromamba")
    python = wine.set_up_python()
    with tempfile.TemporaryDirectory() as name, wine.new_windows(Path(name, "windows")) as windows:
        wheel = build_wheel(Path(name), wine.TOOLS / "python")
        windows.environment["WINEPATH"] = wine.windows_path(wine.PYTHON_FOLDER / "Library" / "bin")
        print("Building the bundle in Wine. This takes a few minutes.", flush=True)
        script = wine.windows_path(_BUNDLE_SCRIPT)
        done = windows.run(
            python, script, "--wheel", wine.windows_path(wheel), "--into", wine.windows_path(BUNDLE.parent)
        )
        print(done.stderr, end="", file=sys.stderr)


def main() -> None:
    """Build the bundle, and then the installer."""
    if sys.platform == "win32":
        find_makensis()  # before the long part
        subprocess.run([sys.executable, _BUNDLE_SCRIPT, "--into", BUNDLE.parent], check=True)
    else:
        _bundle_through_wine()
    compile_installer(BUNDLE, VERSION, INSTALLER)
    print(f"{INSTALLER} is {INSTALLER.stat().st_size / 1e6:.0f} MB, and installs {_size_of(BUNDLE) / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()
