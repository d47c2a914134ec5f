"""PyInstaller's recipe. bundle.py runs it in a folder that holds the icon, and the unpacked wheel as site/."""

import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

sys.path.insert(0, SPECPATH)
import bundle_unused
from installs import VERSION

SITE = Path("site").resolve()
ICON = str(Path("kragten.png").resolve())
RESOURCES = SITE / "kragten_resources"
LANGUAGES = [folder.name for folder in (RESOURCES / "locale").iterdir()]
# The window imports each page by its name, which PyInstaller cannot see.
PAGES = [f"kragten_app.window.{page.parent.name}.page" for page in SITE.glob("kragten_app/window/*/page.py")]


def describe_for_windows(name):
    """Return what Windows shows in a program's properties, and in its list under Open with."""
    from PyInstaller.utils.win32 import versioninfo

    numbers = (*map(int, VERSION.split(".")), 0)
    texts = {
        "FileDescription": "Kragten",
        "ProductName": "Kragten",
        "FileVersion": VERSION,
        "ProductVersion": VERSION,
        "OriginalFilename": f"{name}.exe",
    }
    table = versioninfo.StringTable("040904B0", [versioninfo.StringStruct(*pair) for pair in texts.items()])
    english_in_unicode = versioninfo.VarStruct("Translation", [0x0409, 0x04B0])
    parts = [versioninfo.StringFileInfo([table]), versioninfo.VarFileInfo([english_in_unicode])]
    return versioninfo.VSVersionInfo(versioninfo.FixedFileInfo(numbers, numbers), parts)


def make_program(name, **options):
    """Return a program that starts Kragten from the libraries beside it."""
    return EXE(modules, analysis.scripts, name=name, icon=ICON, exclude_binaries=True, upx=False, **options)


analysis = Analysis(
    [str(Path(SPECPATH, "bundle_start.py"))],
    pathex=[str(SITE)],
    datas=[
        (str(RESOURCES), "kragten_resources"),
        *collect_data_files("periodictable"),
        *collect_data_files("docx", include_py_files=True),  # it finds its templates through the folders of its source
    ],
    hiddenimports=["kragten_resources", *PAGES],
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG"]}},
    excludes=bundle_unused.MODULES,
)
modules = PYZ(analysis.pure)
files = [entry for entry in analysis.binaries + analysis.datas if not bundle_unused.is_unused(entry[0], LANGUAGES)]

if sys.platform == "win32":  # there a program either has a console or has none
    programs = [
        make_program("kragten", console=True, version=describe_for_windows("kragten")),
        make_program("kragten-window", console=False, version=describe_for_windows("kragten-window")),
    ]
else:
    programs = [make_program("kragten", console=False)]

folder = COLLECT(*programs, files, name="kragten", upx=False)
if sys.platform == "darwin":
    BUNDLE(folder, name="kragten.app", icon=ICON, version=VERSION)
