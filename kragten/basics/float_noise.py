"""The one rounding that takes the noise of binary arithmetic off a number."""

_SOUND_DIGITS = 14
"""A float has nearly 16 digits, and a few steps of arithmetic spoil the last two."""
_MOST_TYPED_DIGITS = 10


def without_noise(number: float, digits: int = _SOUND_DIGITS) -> float:
    """Return a number rounded to its sound significant digits: 0.3 for 0.30000000000000004."""
    return float(f"{number:.{digits}g}")


def looks_typed(number: float) -> bool:
    """Tell whether a number is short enough to have been typed, and not computed."""
    return number == without_noise(number, _MOST_TYPED_DIGITS)
