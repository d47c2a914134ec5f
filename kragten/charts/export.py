"""The bar chart as a file."""

from ..views.bars import Bars
from .canvas import Canvas
from .contributions import draw_contributions


def contributions_file(chart: Bars, suffix: str) -> bytes:
    """Return the bar chart as the bytes of a `.png` or `.svg` file."""
    canvas = Canvas(720, chart.height(roomy=True))
    draw_contributions(canvas, chart)
    return canvas.export(suffix.lower().lstrip("."))
