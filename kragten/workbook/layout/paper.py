"""The room on a sheet of A4, and the least scale at which we print on it."""

_POINTS_PER_PIXEL = 0.75
_POINTS_PER_INCH = 72

# The edges of the paper, in points.
_SHORT = 595.0
_LONG = 842.0

# The margins, in inches. The top and the bottom hold two lines of a header or a footer.
SIDE = 0.4
TOP = 0.7
BOTTOM = 0.7
EDGE = 0.3
"""From the edge of the paper to the header or the footer."""

LEAST_SCALE = 0.82
"""At this scale, our text of 11 points prints at 9."""
_STRETCH = 1.07
"""A column is this much wider on paper than on the screen, where each digit is rounded down to 7 pixels."""


def printable_size(landscape: bool) -> tuple[float, float]:
    """Return the width and height inside the margins, in points."""
    sides = 2 * _POINTS_PER_INCH * SIDE
    ends = _POINTS_PER_INCH * (TOP + BOTTOM)
    if landscape:
        return _LONG - sides, _SHORT - ends
    return _SHORT - sides, _LONG - ends


def widest_sheet(landscape: bool) -> float:
    """Return how many pixels of columns go across one page at the least scale."""
    return printable_size(landscape)[0] / (_POINTS_PER_PIXEL * _STRETCH * LEAST_SCALE)
