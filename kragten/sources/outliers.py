"""The tests of ISO 5725-2, 7.3, at 99 %. A suspect figure is named, and never dropped."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from ..basics.arrays import Array, ratio
from ..basics.language import _
from ..basics.numerals import show
from ..basics.quantiles import f_critical, t_quantile
from ..basics.row_warnings import Pick, RowWarning

_ALPHA = 0.01


def last_digit(values: Sequence[float]) -> float:
    """Return the step in which these figures were written, judged by the first fifty."""
    exponents = [int(Decimal(repr(value)).normalize().as_tuple().exponent) for value in values[:50]]
    return 10.0 ** min(min(exponents), 0)


def _is_rounding(readings: Array) -> bool:
    """Return whether readings differ only by the display's last digit. 10.0, 10.0, 10.0, 10.1 fails any test."""
    values = readings[np.isfinite(readings)].tolist()
    return bool(max(values) - min(values) < 1.5 * last_digit(values))


def grubbs(readings: Array) -> RowWarning:
    """Return the warning of Grubbs' two-sided test for one outlying reading.

    A batch has a row of readings for each sample, with NaN for a reading that it lacks.
    """
    rows = np.atleast_2d(readings)
    n = np.isfinite(rows).sum(axis=1)
    distances = np.nan_to_num(np.abs(rows - np.nanmean(rows, axis=1, keepdims=True)))
    worst = distances.argmax(axis=1)
    failed = n >= 4
    if failed.any():
        G = ratio(distances.max(axis=1), np.sqrt(ratio((distances**2).sum(axis=1), n - 1.0)))
        t = t_quantile(1 - _ALPHA / (2 * n), np.maximum(n - 2.0, 1))
        failed &= G > (n - 1) / np.sqrt(n) * t / np.sqrt(n - 2 + t * t)
        failed[failed] = [not _is_rounding(row) for row in rows[failed]]
    position = worst + 1.0
    value = rows[np.arange(len(rows)), worst]
    if readings.ndim == 1:
        failed = failed[0]
        position = position[0]
        value = value[0]

    def text(pick: Pick) -> str:
        message = _("Reading {position}, {value}, lies far from the others (Grubbs' test). It is used: check it.")
        return message.format(position=show(pick(position)), value=show(pick(value), 12))

    return RowWarning("outlier", text, failed)


def cochran(variances: Array, dof: Array, rows: Sequence[int], step: float = 0.0) -> tuple[RowWarning, ...]:
    """Return the warning of Cochran's test, if one group scatters far more than the others.

    The groups stand in `rows`, and may have any sizes. A scatter within `step`, the last digit, is only rounding.
    """
    tested = np.flatnonzero(dof > 0)
    if len(tested) < 2:
        return ()
    worst = int(tested[variances[tested].argmax()])
    dof_worst = float(dof[worst])
    dof_others = float(dof.sum() - dof[worst])
    pooled = float(np.delete(variances * dof, worst).sum()) / dof_others
    critical = f_critical(dof_worst, dof_others, 1 - _ALPHA / len(tested))
    if variances[worst] <= max(critical * pooled, 0.6 * step**2):
        return ()
    message = _("Row {row} scatters far more than the others (Cochran's test). It is used: check its figures.")
    return (RowWarning("outlier", message.format(row=rows[worst])),)
