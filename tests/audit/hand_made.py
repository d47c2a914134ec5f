"""Kragten sheets as people lay them out, and the slips that they make in them."""

import math
from dataclasses import dataclass

import openpyxl
from hypothesis import strategies as st
from openpyxl.utils import get_column_letter

from kragten.spreadsheet.book import Book, Sheet


@dataclass
class Plan:
    values: tuple = (0.9999, 100.28, 100.0)
    us: tuple = (0.000058, 0.05, 0.07)
    signs: str = "**/"
    top: int = 0
    left: int = 0
    turned: bool = False
    inputs: str = "above"
    repeat: str = "base"
    step: bool = False
    total: str = "squares"
    labels: bool = True


class HandMade:
    """`cells` holds formulas and numbers by (row, column), before the sheet is moved or turned."""

    def __init__(self, plan):
        self.plan, self.cells, n = plan, {}, len(plan.values)
        self.n, self.base, self.first = n, 4, 5
        self.columns = list(range(5, 5 + n))
        self.step = self.first + n + 1 if plan.step else None
        self.result = self.first + n + 2
        self.difference, self.square = self.result + 1, self.result + 2
        self.x, self.u = {}, {}
        for i, (x, u) in enumerate(zip(plan.values, plan.us, strict=True)):
            self._input(i, x, u)
        for column in (self.base, *self.columns):
            if self.step:
                self.cells[self.step, column] = f"={self.ref(self.first, column)}*{self.ref(self.first + 1, column)}"
            self.cells[self.result, column] = self.model(column)
        for column in self.columns:
            self.cells[self.difference, column] = (
                f"={self.ref(self.result, column)}-{self.ref(self.result, self.base, '$')}"
            )
            if plan.total != "sumsq":
                self.cells[self.square, column] = f"={self.ref(self.difference, column)}^2"
        self.sum = self.square, self.base
        self.cells[self.sum] = self.summed(self.columns)
        if plan.total != "sumsq":
            self.cells[self.square + 2, self.base] = f"=SQRT({self.ref(*self.sum)})"
        if plan.labels:
            self.cells |= {(self.result, 1): "c", (self.difference, 1): "diferencia"}

    def _input(self, i, x, u):
        row, own = self.first + i, self.columns[i]
        self.x[i], self.u[i] = {
            "above": ((2, own), (3, own)),
            "beside": ((row, 2), (row, 3)),
            "base": ((row, self.base), (3, own)),
            "list": ((self.result + 8 + i, 2), (self.result + 8 + i, 3)),
        }[self.plan.inputs]
        self.cells[row, self.base] = f"={self.ref(*self.x[i])}"
        self.cells |= {self.x[i]: x, self.u[i]: u}
        source = self.ref(*((row, self.base) if self.plan.repeat == "base" else self.x[i]), "$")
        for column in self.columns:
            self.cells[row, column] = f"={source}+{self.ref(*self.u[i])}" if column == own else f"={source}"
        if self.plan.labels:
            self.cells[row, 1] = f"x{i}"

    def place(self, row, column):
        row, column = row + self.plan.top, column + self.plan.left
        return (column, row) if self.plan.turned else (row, column)

    def ref(self, row, column, lock=""):
        row, column = self.place(row, column)
        return f"{lock}{get_column_letter(column)}{lock}{row}"

    def model(self, column, factor=1000):
        terms = [self.ref(self.first + i, column) for i in range(self.n)]
        if self.step:
            terms[:2] = [self.ref(self.step, column)]
        return f"={factor}" + "".join(sign + term for sign, term in zip("*" + self.plan.signs[1:], terms, strict=False))

    def summed(self, columns):
        row = self.difference if self.plan.total == "sumsq" else self.square
        cells = [self.ref(row, column) for column in columns]
        whole = columns == list(range(columns[0], columns[-1] + 1))
        span = f"{cells[0]}:{cells[-1]}" if whole else ",".join(cells)
        return {"sumsq": f"=SQRT(SUMSQ({span}))", "squares": f"=SUM({span})", "plus": "=" + "+".join(cells)}[
            self.plan.total
        ]

    def y(self, values):
        """In plain Python, for the expected figures."""
        values = [values[0] * values[1], *values[2:]] if self.step else list(values)
        terms = [1000.0]
        for sign, x in zip("*" + self.plan.signs[1:], values, strict=False):
            terms[-1:] = {"*": [terms[-1] * x], "/": [terms[-1] / x], "+": [terms[-1], x]}[sign]
        return sum(terms)

    def right_u(self):
        xs, us = self.plan.values, self.plan.us
        return math.hypot(
            *(self.y([x + (i == j) * us[j] for j, x in enumerate(xs)]) - self.y(xs) for i in range(self.n))
        )

    def plant(self, kind, i, j):
        """Make a slip in the column of input i, with j another input. Gives the cell."""
        row, column, other = self.first + i, self.columns[i], self.columns[j]
        source = self.ref(row, self.base, "$")
        at, content = {
            "no shift": ((row, column), f"={source}"),
            "wrong u": ((row, column), f"={source}+{self.ref(*self.u[j])}"),
            "double u": ((row, column), f"={source}+2*{self.ref(*self.u[i])}"),
            "typed diagonal": ((row, column), self.plan.values[i] + self.plan.us[i]),
            "typed value": ((row, other), self.plan.values[i]),
            "old value": ((row, other), self.plan.values[i] * 1.02),
            "wrong row": ((row, other), f"={self.ref(self.first + j, self.base, '$')}"),
            "typed result": ((self.result, column), self.y(self.plan.values)),
            "other model": ((self.result, column), self.model(column, 100)),
            "neighbour's model": ((self.result, column), self.model(other)),
            "base model": ((self.result, self.base), self.model(self.base, 100)),
            "wrong difference": (
                (self.difference, column),
                f"={self.ref(self.result, column)}-{self.ref(self.result, other)}",
            ),
            "neighbour's difference": ((self.difference, column), self.cells[self.difference, other]),
            "typed difference": ((self.difference, column), 0.25),
            "short sum": (self.sum, self.summed([c for c in self.columns if c != column])),
            "typed sum": (self.sum, 0.75),
        }[kind]
        self.cells[at] = content
        return self.ref(*at)

    def book(self):
        sheet = Sheet("Hoja")
        for at, content in self.cells.items():
            (sheet.formulas if str(content).startswith("=") else sheet.values)[self.place(*at)] = content
        return Book({"Hoja": sheet})

    def save(self, path):
        workbook = openpyxl.Workbook()
        workbook.active.title = "Hoja"
        for at, content in self.cells.items():
            workbook.active.cell(*self.place(*at), content)
        workbook.save(path)
        return path


SLIPS = [
    *("no shift", "wrong u", "double u", "typed diagonal", "typed value", "old value", "wrong row", "typed result"),
    *("other model", "neighbour's model", "base model", "wrong difference", "neighbour's difference"),
    *("typed difference", "short sum", "typed sum"),
]


@st.composite
def plans(draw):
    n = draw(st.integers(2, 8))
    values = draw(st.lists(st.integers(10, 999), min_size=n, max_size=n, unique=True))
    return Plan(
        tuple(x / 100 for x in values),
        tuple(draw(st.integers(1, 60)) / 1000 for _x in values),
        "".join(draw(st.sampled_from("*/+")) for _x in values),
        *(draw(st.integers(0, 30)) for _axis in "rc"),
        draw(st.booleans()),
        draw(st.sampled_from(["above", "beside", "base", "list"])),
        draw(st.sampled_from(["base", "origin"])),
        n > 2 and draw(st.booleans()),
        draw(st.sampled_from(["squares", "sumsq", "plus"])),
        draw(st.booleans()),
    )
