"""Kragten sheets beyond the textbook's block: inline, typed, by a matrix, and central. One row for each input."""

import math
from dataclasses import dataclass

from audit.hand_made import HandMade, Plan, plans
from hypothesis import strategies as st

INLINE = ["inline", "inline typed", "helper", "typed helper"]
BLOCKS = ["block", "typed shift", "typed diagonal", "unit matrix", "matrix of u", "if"]
TYPED = ["inline typed", "typed helper", "typed shift", "typed diagonal", "matrix of u"]


@dataclass
class Layout:
    way: str = "inline"
    central: str = ""
    """Where the results at x - u stand: in a row of their own, or in that of x + u, `alternate` or `after`."""
    half: bool = False


class Laid(HandMade):
    """Before it is turned, each shifted result has a column, with its input's x in row 2 and u in row 3."""

    def __init__(self, plan: Plan, layout: Layout):
        self.plan, self.layout, self.cells, self.n = plan, layout, {}, len(plan.values)
        n, self.step, self.base, self.first = self.n, None, 4, 5
        self.columns = [5 + i * (2 if layout.central == "alternate" else 1) for i in range(n)]
        listed = plan.inputs == "list"
        self.x = [(70 + i, 2) if listed else (2, self.columns[i]) for i in range(n)]
        self.u = [(70 + i, 3) if listed else (3, self.columns[i]) for i in range(n)]
        self.cells |= dict(zip(self.x + self.u, plan.values + plan.us, strict=True))
        if plan.labels:
            self.cells |= {(70 + i, 1) if listed else (1, self.columns[i]): f"x{i}" for i in range(n)}
        self.shifted, self.results, self.switch = {}, {}, {}
        self.result = self._side("+", 5, self.columns)
        if layout.central == "below":
            self._side("-", self.result + 2, self.columns)
        elif layout.central:
            self._side("-", 5, [c + (1 if layout.central == "alternate" else n) for c in self.columns])
        self.difference = max(row for row, _column in self.results.values()) + 1
        self.square = self.difference + 1
        for i, column in enumerate(self.columns):
            self.cells[self.difference, column] = self.subtracted(i, not layout.half)
            if plan.total != "sumsq":
                self.cells[self.square, column] = f"={self.ref(self.difference, column)}^2"
        self.sum = self.square, self.base
        self.cells[self.sum] = self.summed(self.columns)
        if plan.total != "sumsq":
            self.cells[self.square + 2, self.base] = f"=SQRT({self.ref(*self.sum)})"

    def subtracted(self, i, halved):
        up = self.ref(*self.results["+", i])
        if not self.layout.central:
            return f"={up}-{self.ref(self.result, self.base, '$')}"
        text = f"{up}-{self.ref(*self.results['-', i])}"
        return f"=({text})/2" if halved else f"={text}"

    def formula(self, terms, factor=1000):
        return f"={factor}" + "".join(s + term for s, term in zip("*" + self.plan.signs[1:], terms, strict=True))

    def inline(self, i=None, text="", factor=1000):
        return self.formula([text if j == i else self.ref(*x, "$") for j, x in enumerate(self.x)], factor)

    def shift(self, sign, i, j):
        """What the cell that shifts input i holds, with the u of input j."""
        way, x, half = self.layout.way, self.ref(*self.x[i], "$"), "/2" * self.layout.half
        size = self.plan.us[j] / (1 + self.layout.half)
        typed = round(self.plan.values[i] + float(f"{sign}{size}"), 10)
        linked = f"{x}{sign}{self.ref(*self.u[j])}{half}"
        return {
            "inline": self.inline(i, f"({linked})"),
            "inline typed": self.inline(i, f"({x}{sign}{size})" if i % 2 else str(typed)),
            "typed helper": typed,
            "typed diagonal": typed,
            "typed shift": f"={x}{sign}{size}",
            "matrix of u": size,
        }.get(way, f"={linked}")

    def _side(self, sign, top, columns):
        way, n, half = self.layout.way, self.n, "/2" * self.layout.half
        result = top + (1 if way in INLINE else n + 1)
        if way in INLINE and sign == "+":
            self.cells[result, self.base] = self.inline()
        elif way in BLOCKS:
            self.cells |= {(top + i, self.base): f"={self.ref(*self.x[i])}" for i in range(n)}
            self.cells[result, self.base] = self.formula([self.ref(top + i, self.base) for i in range(n)])
        for i, column in enumerate(columns):
            self.results[sign, i] = result, column
            self.shifted[sign, i] = (result if way.startswith("inline") else top + i * (way in BLOCKS)), column
            if way in INLINE:
                self.cells[result, column] = self.inline(i, self.ref(top, column))
            else:
                self.cells[result, column] = self.formula([self.ref(top + j, column) for j in range(n)])
                for j in range(n):
                    x, u, switch = self.ref(top + j, self.base, "$"), self.ref(*self.u[j], "$"), (top + j + 40, column)
                    test = f"{self.ref(top + j, 3, '$')}={self.ref(top - 1, column)}"
                    self.cells[top + j, column] = {
                        "unit matrix": f"={x}{sign}{u}{half}*{self.ref(*switch)}",
                        "matrix of u": f"={x}{sign}{self.ref(*switch)}",
                        "if": f"={x}{sign}IF({test},{u}{half},0)",
                    }.get(way, f"={x}")
                    if way == "if":
                        self.cells |= {(top + j, 3): j + 1.0, (top - 1, column): i + 1.0}
                    elif "matrix" in way:
                        self.cells[switch], self.switch[sign, j, i] = float(i == j), switch
            if way == "matrix of u":
                self.shifted[sign, i] = self.switch[sign, i, i]
            if way not in ("unit matrix", "if"):
                self.cells[self.shifted[sign, i]] = self.shift(sign, i, i)
        return result

    def right_u(self):
        if not self.layout.central:
            return super().right_u()
        xs, us, reach = self.plan.values, self.plan.us, 2 if self.layout.half else 1

        def at(i, sign):
            return self.y([x + sign * (i == j) * us[j] / reach for j, x in enumerate(xs)])

        return math.hypot(*((at(i, 1) - at(i, -1)) * reach / 2 for i in range(self.n)))

    def plant(self, kind, i, j, sign="+"):
        """Make a slip for input i, with j another input. Gives the cell, or None if this layout has no such slip."""
        way, column, sign = self.layout.way, self.columns[i], sign if self.layout.central else "+"
        shifted, result = self.shifted[sign, i], self.results[sign, i]
        x = self.ref(*self.x[i], "$")
        changes = {
            "no shift": (shifted, self.inline() if "inline" in way else 0.0 if way == "matrix of u" else f"={x}"),
            "wrong u": (shifted, self.shift(sign, i, j)),
            "typed result": (result, self.y(self.plan.values) * 1.001),
            "other model": (result, self.cells[result].replace("=1000", "=100")),
            "wrong difference": ((self.difference, column), f"={self.ref(*result)}-{self.ref(*self.results['+', j])}"),
            "typed difference": ((self.difference, column), 0.25),
            "short sum": (self.sum, self.summed([c for c in self.columns if c != column])),
        }
        if self.plan.total != "sumsq":
            changes["wrong square"] = (self.square, column), f"={self.ref(self.difference, column)}*2"
        if "matrix" in way:
            changes["stray shift"] = self.switch[sign, i, j], 1.0
        if way == "unit matrix":
            changes["no shift"] = self.switch[sign, i, i], 0.0
        if way in TYPED and kind == "stale":
            self.cells[shifted] = Laid(self.older(i), self.layout).cells[shifted]
            return self.ref(*shifted)
        if self.layout.central and kind == "halving":
            for own, at in enumerate(self.columns):
                self.cells[self.difference, at] = self.subtracted(own, self.layout.half)
            return self.ref(self.difference, self.columns[0])
        if kind not in changes:
            return None
        at, self.cells[at] = changes[kind]
        return self.ref(*at)

    def older(self, i):
        us = tuple(round(u * 1.3, 8) if i == j else u for j, u in enumerate(self.plan.us))
        return Plan(**vars(self.plan) | {"us": us})


SLIPS = [
    *("no shift", "wrong u", "stale", "stray shift", "typed result", "other model"),
    *("wrong difference", "typed difference", "wrong square", "halving", "short sum"),
]


@st.composite
def sheets(draw, least=2):
    plan = draw(plans().filter(lambda plan: len(plan.values) >= least))
    n = len(plan.values)
    plan.values, plan.step = tuple(x + 1 for x in plan.values), False
    plan.us = tuple(u / 1000 for u in draw(st.lists(st.integers(1, 60), min_size=n, max_size=n, unique=True)))
    central = draw(st.sampled_from(["", "", "below", "alternate", "after"]))
    return Laid(plan, Layout(draw(st.sampled_from(INLINE + BLOCKS)), central, bool(central) and draw(st.booleans())))
