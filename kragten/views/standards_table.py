"""A line's standards as a table of text, for the terminal, the window and the report."""

import math

from ..basics.language import _
from ..basics.numerals import local, show
from ..budget import Budget
from ..evaluation.line_outcome import only_predicts
from ..sources.calibration.fit import Fit
from ..sources.calibration.line import ERROR_PERCENT, KNOWN, READ_BACK
from ..sources.calibration.standards import Standard, read_back_standards
from ..sources.fields import numbers

_MOST_ROWS = 200
_NOTHING = "—"


def standard_rows(budget: Budget, fit: Fit) -> list[list[str]]:
    """Return a row of headings, and a numbered row for each standard."""
    standards = read_back_standards(fit)
    shown = standards[:_MOST_ROWS]
    columns = {_("No."): [str(place) for place in range(1, len(shown) + 1)]}
    columns |= _entry_columns(fit, shown)
    if not only_predicts(budget, fit.line.name):
        columns[_(READ_BACK)] = [_show_level(standard.read_back) for standard in shown]
        columns[_(ERROR_PERCENT)] = [_show_error(standard.error_percent) for standard in shown]
    if fit.line.excluded:
        columns[""] = [_("excluded") if standard.excluded else "" for standard in shown]
    rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    if len(standards) > len(shown):
        rows.append([f"… ({len(standards)})", *[""] * (len(columns) - 1)])
    return rows


def read_back_texts(budget: Budget, fit: Fit) -> list[tuple[str, str]]:
    """Return each standard's x read back and its error. A line that only predicts y has none."""
    if only_predicts(budget, fit.line.name):
        return []
    standards = read_back_standards(fit)
    return [(_show_level(standard.read_back), _show_error(standard.error_percent)) for standard in standards]


def _entry_columns(fit: Fit, shown: tuple[Standard, ...]) -> dict[str, list[str]]:
    columns = {"x": [standard.x for standard in shown], "y": [standard.y for standard in shown]}
    if fit.line.weights:
        weights = dict(zip(fit.used, fit.weights.tolist(), strict=True))
        columns[_("Weight")] = [weights.get(index, 0.0) for index in range(len(shown))]
    for key, heading in KNOWN.items():
        known = numbers(key, fit.line.known(key))
        if known:
            columns[heading] = [known[index % len(known)] for index in range(len(shown))]
    return {heading: [show(figure, 12) for figure in figures] for heading, figures in columns.items()}


def _show_level(x: float) -> str:
    return show(x, 4) if math.isfinite(x) else _NOTHING


def _show_error(error: float) -> str:
    if not math.isfinite(error):
        return _NOTHING
    if abs(error) >= 1000:
        return show(error, 3)
    return local(f"{round(error, 1) + 0.0:.1f}").replace("-", "−")
