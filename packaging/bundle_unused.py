"""What PyInstaller would put in the bundle, though Kragten never loads it."""

from fnmatch import fnmatchcase
from pathlib import PurePath

_OTHER_PROGRAMS = (
    "tkinter IPython pandas sympy pytest mypy babel uncertainties setuptools pygments yaml sqlite3 _sqlite3"
)
_NETWORK = "ssl _ssl _hashlib PySide6.QtNetwork"  # without OpenSSL, hashlib uses Python's own digests
_SCIPY = (  # all but scipy.special, which needs the OpenBLAS in scipy.libs to load
    "cluster constants datasets differentiate fft fftpack integrate interpolate io linalg ndimage odr optimize "
    "signal sparse spatial stats special.cython_special"
)
_PILLOW = "_avif _webp _imagingft _imagingcms _imagingtk ImageQt"  # Qt reads a logo; Pillow only writes a chart's PNG
_LXML = "html isoschematron objectify"

MODULES = [
    *_OTHER_PROGRAMS.split(),
    *_NETWORK.split(),
    *(f"scipy.{name}" for name in _SCIPY.split()),
    *(f"PIL.{name}" for name in _PILLOW.split()),
    *(f"lxml.{name}" for name in _LXML.split()),
]

_FILES = (
    # Windows 10 has these, and prefers its own.
    "api-ms-win-*.dll",
    "ucrtbase.dll",
    # The window is made of plain widgets.
    "PySide6/opengl32sw.dll",
    *(f"PySide6/Qt6{name}*.dll" for name in ("Network", "OpenGL", "Pdf", "Qml", "Quick", "VirtualKeyboard")),
    *(f"PySide6/plugins/{kind}/*" for kind in ("generic", "networkinformation", "platforminputcontexts", "tls")),
    *(f"PySide6/plugins/platforms/q{name}.dll" for name in ("direct2d", "minimal")),
    *(f"PySide6/plugins/imageformats/q{name}.dll" for name in ("icns", "pdf", "tga", "wbmp")),
    # The charts are set in DejaVu Sans, and are never written as PDF or PostScript by matplotlib.
    *(f"matplotlib/mpl-data/{folder}/*" for folder in ("images", "sample_data", "fonts/afm", "fonts/pdfcorefonts")),
    *(f"matplotlib/mpl-data/fonts/ttf/DejaVu{name}*" for name in ("Serif", "SansMono")),
)


def is_unused(name: str, languages: list[str]) -> bool:
    """Tell whether a file is left out, by its name within the bundle. Qt's texts are kept in our `languages`."""
    path = PurePath(name)
    if path.suffix == ".qm":
        return path.stem not in [f"qtbase_{language}" for language in languages]
    return any(fnmatchcase(path.as_posix(), pattern) for pattern in _FILES)
