"""The spreadsheet functions that we can compute. `SMOOTH` ones also carry a trace."""

import itertools
import math
import operator
from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from functools import partial, reduce

from ..basics.float_noise import without_noise
from ..basics.quantiles import t_cdf, t_quantile, two_sided
from ..model.tree import Name
from .lookups import as_grid, chosen, index, lookup, match, transposed, vlookup
from .values import (
    CellError,
    Grid,
    Scalar,
    Traced,
    Unreadable,
    Value,
    arithmetic,
    call,
    elementwise,
    flat,
    negate,
    number,
    numbers,
    order,
    single,
    text,
    total,
    with_decimal_mark,
)

Function = Callable[..., Value]
PI = Traced(math.pi, Name("pi"))


def _on_numbers(function: Callable[..., Value]) -> Function:
    def checked(*values: Value) -> Value:
        result = function(*map(number, values))
        if isinstance(result, float) and not math.isfinite(result):
            raise CellError("#NUM!")
        return result

    return lambda *arguments: elementwise(checked, arguments)


def _on_list(function: Callable[[list[float]], Value], least: int = 0) -> Function:
    def listed(*arguments: Value) -> Value:
        if len(values := numbers(arguments)) < least:
            raise CellError("#DIV/0!")
        return function(values)

    return listed


def _binary(op: str, a: float, b: float) -> float:
    return arithmetic(a, op, b)


def _unary(function: str, x: float) -> float:
    return call(function, [x])


def _product(values: list[float]) -> float:
    return reduce(partial(_binary, "*"), values) if values else 0.0


def _centred(values: list[float]) -> list[float]:
    mean = call("average", values)
    return [arithmetic(x, "-", mean) for x in values]


def _squares(values: list[float]) -> float:
    return total([arithmetic(x, "^", 2.0) for x in values])


def _variance(lost: int, values: list[float]) -> float:
    return arithmetic(_squares(_centred(values)), "/", float(len(values) - lost))


def _stdev(lost: int, values: list[float]) -> float:
    return call("sqrt", [_variance(lost, values)])


def _median(values: list[float]) -> float:
    middle = sorted(values)[(len(values) - 1) // 2 : len(values) // 2 + 1]
    return middle[0] if len(middle) == 1 else call("average", middle)


def _sumproduct(*arguments: Value) -> float:
    columns = [flat(argument) for argument in arguments]
    if len(set(map(len, columns))) != 1:
        raise CellError("#VALUE!")
    rows = [numbers([[list(row)]]) for row in zip(*columns, strict=True)]
    return total([_product(row) for row in rows if len(row) == len(columns)])


def points(ys: Value, xs: Value) -> tuple[list[float], list[float]]:
    """Return the x and the y of a regression, from the rows in which both are numbers."""
    if len(flat(ys)) != len(flat(xs)):
        raise CellError("#N/A")
    pairs = [pair for row in zip(flat(xs), flat(ys), strict=True) if len(pair := numbers([[list(row)]])) == 2]
    if len(pairs) < 2:
        raise CellError("#DIV/0!")
    return [x for x, _y in pairs], [y for _x, y in pairs]


def _slope(ys: Value, xs: Value) -> float:
    dx, dy = map(_centred, points(ys, xs))
    return arithmetic(total([arithmetic(a, "*", b) for a, b in zip(dx, dy, strict=True)]), "/", _squares(dx))


def _intercept(ys: Value, xs: Value) -> float:
    x, y = points(ys, xs)
    return arithmetic(call("average", y), "-", arithmetic(_slope(ys, xs), "*", call("average", x)))


def _steyx(ys: Value, xs: Value) -> float:
    (dx, dy) = map(_centred, points(ys, xs))
    slope = _slope(ys, xs)
    residuals = [arithmetic(y, "-", arithmetic(slope, "*", x)) for x, y in zip(dx, dy, strict=True)]
    return call("sqrt", [arithmetic(_squares(residuals), "/", float(len(dx) - 2))])


def _correlation(ys: Value, xs: Value) -> float:
    x, y = points(ys, xs)
    return arithmetic(arithmetic(_slope(ys, xs), "*", _stdev(1, x)), "/", _stdev(1, y))


def _linest(ys: Value, xs: Value, with_intercept: Value = True, statistics: Value = False) -> Grid:
    """Compute LINEST for one x. With `statistics`, return the five rows that the spreadsheet gives."""
    if len(flat(ys)) != len(flat(xs)):
        raise Unreadable("LINEST")
    (x, y) = points(ys, xs)
    has_intercept = with_intercept is None or bool(number(with_intercept))
    dx, dy = (_centred(x), _centred(y)) if has_intercept else (x, y)
    slope = arithmetic(_sumproduct([list(dx)], [list(dy)]), "/", _squares(dx))
    first: list[Scalar] = [slope, _intercept(ys, xs) if has_intercept else 0.0]
    if not number(statistics):
        return [first]
    residual = _squares([arithmetic(b, "-", arithmetic(slope, "*", a)) for a, b in zip(dx, dy, strict=True)])
    parameters = 2 if has_intercept else 1
    dof = float(len(x) - parameters)
    explained = arithmetic(_squares(dy), "-", residual)
    variance = arithmetic(residual, "/", dof)
    u_slope = call("sqrt", [arithmetic(variance, "/", _squares(dx))])
    u_intercept = arithmetic(u_slope, "*", call("sqrt", [arithmetic(_squares(x), "/", float(len(x)))]))
    return [
        first,
        [u_slope, u_intercept if has_intercept else CellError("#N/A")],
        [arithmetic(explained, "/", _squares(dy)), call("sqrt", [variance])],
        [arithmetic(explained, "/", variance) if variance else CellError("#NUM!"), dof],
        [explained, residual],
    ]


def _covariance(lost: int, ys: Value, xs: Value) -> float:
    dx, dy = map(_centred, points(ys, xs))
    return arithmetic(_sumproduct([list(dx)], [list(dy)]), "/", float(len(dx) - lost))


def _not_available() -> Value:
    raise CellError("#N/A")


def _log(x: float, base: float | None = None) -> float:
    if base is None or (base == 10 and not isinstance(base, Traced)):
        return call("log", [x])
    return arithmetic(call("ln", [x]), "/", call("ln", [base]))


def _hyperbolic(sign: str, x: float) -> float:
    return arithmetic(arithmetic(call("exp", [x]), sign, call("exp", [negate(x)])), "/", 2.0)


def _atan2(x: float, y: float) -> float:
    angle = call("atan", [arithmetic(y, "/", x)])
    return angle if x > 0 else arithmetic(angle, "+" if y >= 0 else "-", PI)


def _decimal(mode: str, x: float, places: float) -> Decimal:
    quantum = Decimal(1).scaleb(-max(-300, min(int(places), 300)))
    return Decimal(f"{x:.14e}").quantize(quantum, mode, Context(prec=700))


def _round(mode: str, x: float, places: float = 0.0) -> float:
    return float(_decimal(mode, x, places)) + 0.0


def _fixed(x: float, places: float = 2.0, no_commas: float = 0.0) -> str:
    rounded = _decimal(ROUND_HALF_UP, x, places)
    return with_decimal_mark(format(rounded if rounded else abs(rounded), "f" if no_commas else ",f"))


def _special(name: str, *arguments: float) -> float:
    from scipy import special

    return float(getattr(special, name)(*arguments))


def _compare(holds: Callable[[object, object], bool], *arguments: Value) -> Value:
    return elementwise(lambda a, b: holds(order(a, b), order(b, a)), arguments)


def _parse_criterion(criterion: Value) -> tuple[str, Scalar]:
    """Return the comparison and the value of a criterion such as ">=5"."""
    wanted = single(criterion)
    if not isinstance(wanted, str):
        return "=", wanted
    sign = next((sign for sign in ("<>", "<=", ">=", "<", ">", "=") if wanted.startswith(sign)), "")
    rest = wanted.removeprefix(sign)
    if not rest or set(rest) & set("*?~") or sign == "<>":
        raise Unreadable(text(criterion))
    if rest[0] in "-0123456789":
        return sign or "=", number(rest)
    return sign or "=", rest


def _selected(among: Value, criterion: Value, values: Value = None) -> Grid:
    """Return the cells that SUMIF and its kin select."""
    sign, wanted = _parse_criterion(criterion)
    holds = COMPARISONS[sign]
    wanted_key = order(wanted, None)
    if values is None:
        values = among
    selected = []
    for cell, value in zip(flat(among), flat(values), strict=False):
        if cell is None:
            continue
        key = order(cell, None)
        if key[0] == wanted_key[0] and holds(key, wanted_key):
            selected.append(value)
    return [selected]


def _selected_by_all(values: Value, *tests: Value) -> Grid:
    """Return the cells that SUMIFS and its kin select."""
    cells = flat(values)
    positions: Grid = [[*map(float, range(len(cells)))]]
    passing = [set(_selected(among, test, positions)[0]) for among, test in zip(tests[::2], tests[1::2], strict=True)]
    return [[cell for position, cell in enumerate(cells) if all(position in passed for passed in passing)]]


def _series(x: Value, first: Value, step: Value, coefficients: Value) -> float:
    powers = (arithmetic(number(x), "^", float(number(first) + n * number(step))) for n in itertools.count())
    return total([arithmetic(a, "*", power) for a, power in zip(numbers([coefficients]), powers, strict=False)])


def _present_value(rate: Value, *cells: Value) -> float:
    return math.fsum(x / (1 + number(rate)) ** place for place, x in enumerate(numbers(cells), 1))


def _is(kind: Callable[[Scalar], bool]) -> Function:
    return lambda value: elementwise(kind, [value])


def _logical(arguments: tuple[Value, ...]) -> list[bool]:
    return [bool(number(x)) for argument in arguments for x in flat(argument) if not isinstance(x, str | None)]


_SUBTOTALS = {1: "AVERAGE", 4: "MAX", 5: "MIN", 6: "PRODUCT", 7: "STDEV", 8: "STDEVP", 9: "SUM", 10: "VAR", 11: "VARP"}
COMPARISONS: dict[str, Callable[..., bool]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
SMOOTH: dict[str, Function] = {
    **{op: _on_numbers(partial(_binary, op)) for op in "+-*/^"},
    **{
        name: _on_numbers(partial(_unary, name.lower()))
        for name in ("SQRT", "EXP", "LN", "LOG10", "ABS", "SIN", "COS", "TAN", "ASIN", "ACOS", "ATAN")
    },
    "neg": _on_numbers(negate),
    "%": _on_numbers(lambda x: arithmetic(x, "/", 100.0)),
    "LOG": _on_numbers(_log),
    "PI": lambda: PI,
    "RADIANS": _on_numbers(lambda x: arithmetic(arithmetic(x, "*", PI), "/", 180.0)),
    "DEGREES": _on_numbers(lambda x: arithmetic(arithmetic(x, "*", 180.0), "/", PI)),
    "SINH": _on_numbers(partial(_hyperbolic, "-")),
    "COSH": _on_numbers(partial(_hyperbolic, "+")),
    "TANH": _on_numbers(lambda x: arithmetic(_hyperbolic("-", x), "/", _hyperbolic("+", x))),
    "ATAN2": _on_numbers(_atan2),
    "SUM": _on_list(total),
    "SUMSQ": _on_list(_squares),
    "PRODUCT": _on_list(_product),
    "SUMPRODUCT": _sumproduct,
    "SUMXMY2": lambda a, b: _squares([arithmetic(x, "-", y) for x, y in zip(*points(b, a), strict=True)]),
    "AVERAGE": _on_list(partial(call, "average"), 1),
    "GEOMEAN": _on_list(lambda x: arithmetic(_product(x), "^", 1 / len(x)), 1),
    "MIN": _on_list(lambda x: call("min", x or [0.0])),
    "MAX": _on_list(lambda x: call("max", x or [0.0])),
    "DEVSQ": _on_list(lambda x: _squares(_centred(x)), 1),
    "VAR": _on_list(partial(_variance, 1), 2),
    "VARP": _on_list(partial(_variance, 0), 1),
    "STDEV": _on_list(partial(_stdev, 1), 2),
    "STDEVP": _on_list(partial(_stdev, 0), 1),
    "SLOPE": _slope,
    "INTERCEPT": _intercept,
    "FORECAST": lambda x, ys, xs: arithmetic(_intercept(ys, xs), "+", arithmetic(_slope(ys, xs), "*", number(x))),
    "SERIESSUM": _series,
    "HARMEAN": _on_list(lambda x: arithmetic(float(len(x)), "/", total([arithmetic(1.0, "/", v) for v in x])), 1),
    "TREND": lambda ys, xs, x: SMOOTH["FORECAST"](x, ys, xs),
    "LINEST": _linest,
    "COVAR": partial(_covariance, 0),
    "COVARIANCE.S": partial(_covariance, 1),
    "AVEDEV": _on_list(lambda x: call("average", [call("abs", [d]) for d in _centred(x)]), 1),
    "STEYX": _steyx,
    "CORREL": _correlation,
    "PEARSON": _correlation,
    "RSQ": lambda ys, xs: arithmetic(_correlation(ys, xs), "^", 2.0),
    "VALUE": number,
    "N": lambda x: sum(numbers([as_grid(x)]), 0.0) if not isinstance(single(x), float) else single(x),
    "TRANSPOSE": transposed,
    "row": lambda *cells: [[single(cell) for cell in cells]],
    "{}": lambda *rows: [flat(row) for row in rows],
}
CHOOSING: dict[str, Function] = {
    "MEDIAN": _on_list(_median, 1),
    "LARGE": lambda among, rank: sorted(numbers([among]))[-max(int(number(rank)), 1)],
    "SMALL": lambda among, rank: sorted(numbers([among]))[max(int(number(rank)), 1) - 1],
    "VLOOKUP": vlookup,
    "HLOOKUP": lambda wanted, table, *rest: vlookup(wanted, transposed(table), *rest),
    "LOOKUP": partial(lookup, 1.0),
    "XLOOKUP": partial(lookup, 0.0),
    "INDEX": index,
    "CHOOSE": lambda which, *options: options[chosen(which, len(options))],
    "SUMIF": lambda *arguments: SMOOTH["SUM"](_selected(*arguments)),
    "SUMIFS": lambda *arguments: SMOOTH["SUM"](_selected_by_all(*arguments)),
    "AVERAGEIFS": lambda *arguments: SMOOTH["AVERAGE"](_selected_by_all(*arguments)),
    "MOD": _on_numbers(lambda x, y: arithmetic(x, "-", arithmetic(y, "*", float(math.floor(x / y))))),
    # Hidden rows and nested subtotals would differ; the proof against the stored value catches those.
    "SUBTOTAL": lambda which, *cells: SMOOTH[_SUBTOTALS[int(number(which)) % 100]](*cells),
    "AVERAGEIF": lambda *arguments: SMOOTH["AVERAGE"](_selected(*arguments)),
}
"""These pick among their arguments by today's values."""
ROUNDING: dict[str, Function] = {
    "ROUND": _on_numbers(partial(_round, ROUND_HALF_UP)),
    "ROUNDUP": _on_numbers(partial(_round, ROUND_UP)),
    "ROUNDDOWN": _on_numbers(partial(_round, ROUND_DOWN)),
    "TRUNC": _on_numbers(partial(_round, ROUND_DOWN)),
    "CEILING": _on_numbers(lambda x, step: math.ceil(without_noise(x / step, 15)) * float(step)),
    "FLOOR": _on_numbers(lambda x, step: math.floor(without_noise(x / step, 15)) * float(step)),
    "MROUND": _on_numbers(lambda x, step: _round(ROUND_HALF_UP, arithmetic(x, "/", step)) * step),
}
TESTING: dict[str, Function] = {
    **{sign: partial(_compare, holds) for sign, holds in COMPARISONS.items()},
    "&": lambda a, b: text(a) + text(b),
    "AND": lambda *x: all(_logical(x)),
    "OR": lambda *x: any(_logical(x)),
    "NOT": _on_numbers(operator.not_),
    "ISNUMBER": _is(lambda x: isinstance(x, float)),
    "ISTEXT": _is(lambda x: isinstance(x, str)),
    "ISBLANK": _is(lambda x: x is None),
    "ISERROR": _is(lambda x: isinstance(x, CellError)),
    "ISNA": _is(lambda x: isinstance(x, CellError) and x.args == ("#N/A",)),
    "COUNT": lambda *x: float(sum(isinstance(cell, float) for argument in x for cell in flat(argument))),
    "COUNTA": lambda *x: float(sum(cell is not None for argument in x for cell in flat(argument))),
    "COUNTIF": lambda among, criterion: float(len(_selected(among, criterion)[0])),
    "COUNTIFS": lambda *tests: float(len(_selected_by_all(tests[0], *tests)[0])),
    "ROWS": lambda x: float(len(as_grid(x))),
    "EXACT": lambda a, b: text(a) == text(b),
    "LEN": lambda x: float(len(text(x))),
    "COUNTBLANK": lambda x: float(sum(cell in (None, "") for cell in flat(x))),
    "ISERR": _is(lambda x: isinstance(x, CellError) and x.args != ("#N/A",)),
    "NA": _not_available,
    "CONCATENATE": lambda *x: "".join(map(text, x)),
    "MATCH": match,
    "SIGN": _on_numbers(lambda x: float((x > 0) - (x < 0))),
}
"""These give a count, a position or a truth, which has no uncertainty."""
OTHERS: dict[str, Function] = {
    "INT": _on_numbers(lambda x: float(math.floor(without_noise(x, 15)))),
    "FIXED": _on_numbers(_fixed),
    "NPV": _present_value,
    "TINV": _on_numbers(lambda tails, dof: two_sided(1 - tails, math.floor(dof))),
    "TDIST": _on_numbers(lambda x, dof, tails: tails * float(t_cdf(-x, math.floor(dof)))),
    "NORMSINV": _on_numbers(lambda p: float(t_quantile(float(p), math.inf))),
    "NORMSDIST": _on_numbers(lambda x: float(t_cdf(x, math.inf))),
    "FINV": _on_numbers(lambda p, top, bottom: _special("fdtri", math.floor(top), math.floor(bottom), 1 - p)),
    "CHIINV": _on_numbers(lambda p, dof: _special("chdtri", math.floor(dof), p)),
    "BETAINV": _on_numbers(lambda p, a, b: _special("betaincinv", a, b, p)),
}
"""These have no form in the model language."""
FUNCTIONS = SMOOTH | CHOOSING | ROUNDING | TESTING | OTHERS
