"""An evaluation as plain data, for `--json`."""

import math
from dataclasses import fields, is_dataclass
from typing import Any

from ..evaluation.outcomes import Evaluation
from ..evaluation.simulation import compare
from .range_table import range_dict

_OPTIONAL = ("decision", "bounded", "monte_carlo", "factor", "interval", "reporting_limit", "below_reporting_limit")


def _plain(thing: Any) -> Any:
    if is_dataclass(thing):
        return {field.name: _plain(getattr(thing, field.name)) for field in fields(thing) if field.name[0] != "_"}
    if isinstance(thing, dict):
        return {key: _plain(value) for key, value in thing.items()}
    if isinstance(thing, tuple | list):
        return [_plain(value) for value in thing]
    if isinstance(thing, float):
        return float(thing) if math.isfinite(thing) else None
    return thing


def as_dict(evaluation: Evaluation) -> dict[str, Any]:
    """What `kragten evaluate --json` prints. Infinite and undefined numbers are None."""
    results = _plain(evaluation.results)
    for name, result in results.items():
        if result["monte_carlo"]:
            result["monte_carlo"]["trusted"] = compare(evaluation, name).trusted
        if (decision := result["decision"]) and decision["rounded"] is None:
            del decision["rounded"]
        if decision and not decision["on_logarithms"]:
            del decision["on_logarithms"]
        for key in _OPTIONAL:
            if result[key] is None:
                del result[key]
    inputs = _plain(evaluation.inputs)
    for item in inputs.values():
        for source in item["sources"].values():
            source.update(source.pop("statistics"))
    return {
        "results": results,
        "steps": _plain(evaluation.steps),
        "inputs": inputs,
        "lines": {
            name: {key: x for key, x in _plain(line).items() if getattr(line, key) is not None}
            for name, line in evaluation.lines.items()
        },
        "warnings": [{"code": notice.code, "message": notice.message} for notice in evaluation.warnings],
        **range_dict(evaluation.budget),
    }
