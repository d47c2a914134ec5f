"""An evaluation as plain data, for `--json`."""

import math
from dataclasses import fields, is_dataclass
from typing import Any

from ..budget import Budget
from ..budget.approval import standing_approval
from ..budget.fingerprint import fingerprint
from ..evaluation.acceptance_zone import zone_at_any_level
from ..evaluation.coverage_check import compare
from ..evaluation.line_outcome import LineOutcome
from ..evaluation.outcomes import Evaluation, InputOutcome
from .range_table import range_dict

_OPTIONAL = (
    "decision",
    "bounded",
    "monte_carlo",
    "factor",
    "interval",
    "interval_level",
    "reporting_limit",
    "below_reporting_limit",
    "verification",
)


def _plain(thing: Any) -> Any:
    """Return records as dictionaries, tuples as lists, and numbers that JSON lacks as None."""
    if is_dataclass(thing):
        return {field.name: _plain(getattr(thing, field.name)) for field in fields(thing) if field.name[0] != "_"}
    if isinstance(thing, dict):
        return {key: _plain(value) for key, value in thing.items()}
    if isinstance(thing, tuple | list):
        return [_plain(value) for value in thing]
    if isinstance(thing, float):
        return float(thing) if math.isfinite(thing) else None
    return thing


def _result_dict(evaluation: Evaluation, name: str) -> dict[str, Any]:
    result: dict[str, Any] = _plain(evaluation.results[name])
    if result["monte_carlo"]:
        result["monte_carlo"]["trusted"] = compare(evaluation, name).trusted
    if decision := result["decision"]:
        if zone := zone_at_any_level(evaluation, name):
            decision["at_any_level"] = {"input": zone.input, "acceptance": _plain(zone.ends)}
        for key in ("rounded", "width_over_U"):
            if decision[key] is None:
                del decision[key]
        if not decision["on_logarithms"]:
            del decision["on_logarithms"]
        if result["interval_level"]:
            decision["interval"] = "plus_minus"
    for key in _OPTIONAL:
        if result[key] is None:
            del result[key]
    return result


def _input_dict(outcome: InputOutcome) -> dict[str, Any]:
    item: dict[str, Any] = _plain(outcome)
    for source in item["sources"].values():
        source.update(source.pop("statistics"))
    return item


def _line_dict(line: LineOutcome) -> dict[str, Any]:
    return {key: figure for key, figure in _plain(line).items() if getattr(line, key) is not None}


def control_dict(budget: Budget) -> dict[str, Any]:
    """Return a budget's fingerprint, and its approval if it has one that stands."""
    data: dict[str, Any] = {"fingerprint": fingerprint(budget)}
    if approval := standing_approval(budget):
        data["approval"] = _plain(approval)
    return data


def as_dict(evaluation: Evaluation) -> dict[str, Any]:
    """Return an evaluation as the plain data that `kragten evaluate --json` prints.

    Args:
        evaluation: What `kragten.evaluate` returned.

    Returns:
        A dictionary that `json.dumps` can write, with the keys `results`, `steps`, `inputs`, `lines`, `warnings`
        and `fingerprint`, and `working_range` and `approval` if the budget has them.
        Infinite and undefined numbers are None.

    Example:
        >>> import kragten
        >>> budget = kragten.Budget("y = a + b", [kragten.Input("a", 10, 0.3), kragten.Input("b", 5, 0.4)])
        >>> data = kragten.as_dict(kragten.evaluate(budget))
        >>> data["results"]["y"]["statement"]
        '15.0 ± 1.0'
        >>> data["results"]["y"]["dof"] is None
        True
    """
    return {
        "results": {name: _result_dict(evaluation, name) for name in evaluation.results},
        "steps": _plain(evaluation.steps),
        "inputs": {name: _input_dict(outcome) for name, outcome in evaluation.inputs.items()},
        "lines": {name: _line_dict(line) for name, line in evaluation.lines.items()},
        "warnings": [{"code": warning.code, "message": warning.message} for warning in evaluation.warnings],
        **range_dict(evaluation.budget),
        **control_dict(evaluation.budget),
    }
