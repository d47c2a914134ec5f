"""The laboratory's logo."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QImageWriter

from kragten.basics.disk import read_bytes
from kragten.basics.language import _
from kragten.basics.problems import BudgetError
from kragten.files.load_and_save import naming

from .paper import LOGO, Picture
from .pdf import start_qt

_MOST_BYTES = 20 * 10**6
_MOST_PIXELS = 900


def read_logo(path: Path) -> Picture:
    """Return a picture file as a PNG of modest size, with the measures that fit it into the page's header."""
    start_qt()
    original = QBuffer()
    png = QBuffer()
    with naming(path):
        original.setData(read_bytes(path, _MOST_BYTES))
        reader = QImageReader(original)
        reader.setAutoTransform(True)
        image: QImage = reader.read()
        if image.isNull():
            raise BudgetError(_("The logo cannot be read as a picture; save it as PNG or JPEG."))
    if (excess := max(image.width(), image.height()) / _MOST_PIXELS) > 1:
        size = (image.size() / excess).expandedTo(QSize(1, 1))
        image = image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation)
    QImageWriter(png, b"png").write(image)
    scale = min(LOGO[0] / image.width(), LOGO[1] / image.height())
    return Picture(bytes(png.data().data()), scale * image.width(), scale * image.height())
