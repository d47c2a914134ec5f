"""A result's block on the Conformity sheet, and the scale on which the result is compared with limits."""

from ...basics.language import _
from ...budget import INTERVALS, Decision, NaturalLimit, Result
from ...reporting import forms
from ...sources.fields import POSITIVE
from ..layout import labels
from ..layout.blocks import ENTRY, LabelledBlock
from ..layout.pages import Layout


class LimitsBlock(LabelledBlock):
    """The rows of one result. If it has an uncertainty factor, `y`, `u` and `U` are those of ln y."""

    def __init__(self, layout: Layout, result: Result, method: labels.Role, is_live: bool) -> None:
        """Write the form in which the result is reported. Only a block that `is_live` gets formulas."""
        name = result.name
        page = layout.pages.get(labels.CONFORMITY) or layout.page(labels.CONFORMITY, 38, 26, 30)
        super().__init__(page, _("Limits of {name}").format(name=name))
        self.name = name
        self.ref = layout.ref
        self.is_live = is_live
        self.is_logarithmic = forms.is_factor(result)
        self.value = layout.ref((labels.KRAGTEN, "y", name))
        self.y = self.value
        self.u = layout.ref((method, "u", name))
        self.U = layout.ref((method, "U", name))
        self.dof = layout.ref((method, "whole dof", name))
        self.put_fixed(self.next_row(_(labels.RESULT)), ENTRY, name)
        self._write_interval(result)
        is_below = self._write_reporting_limit(result)
        if self.is_logarithmic and is_live:
            self._take_logarithms(result, is_below)

    def _write_interval(self, result: Result) -> None:
        label = _(forms.LABELS["interval"])
        if result.interval not in INTERVALS:
            self.put_fixed(self.next_row(label), ENTRY, result.interval)
        elif result.interval != "plus_minus":
            self.put_fixed(self.next_row(label), ENTRY, _(INTERVALS[result.interval]))

    def _write_reporting_limit(self, result: Result) -> str:
        """Write the reporting limit, and return the condition that the result is below it."""
        if result.reporting_limit is None:
            return "FALSE"
        row = self.next_row(_(forms.LABELS["reporting_limit"]))
        limit = self.put_number(row, ENTRY, result.reporting_limit, POSITIVE, ("reporting limit", self.name))
        if not self.is_live:
            return "FALSE"
        return self.derive(_("Below the reporting limit"), f"{self.y}<{limit}*(1-1E-12)", key=("below", self.name))

    def _take_logarithms(self, result: Result, is_below: str) -> None:
        y = self.value
        exists = f"IF({y}>0,{self.U}/{y}<=LN({forms.LARGEST_FACTOR:.0f}),FALSE)"
        factor = f'IF({exists},EXP({self.U}/{y}),"—")'
        F = self.derive(_("Uncertainty factor F"), factor, "strong", key=("factor", self.name))
        if result.decision:
            self.require(f"ISNUMBER({F})")
        else:
            self.require(f"OR(ISNUMBER({F}),{is_below})")
        self.y = self.derive("ln y", f"IF(ISNUMBER({F}),LN({y}),{y})")
        self.u = self.derive("u(ln y) = u / y", f"IF(ISNUMBER({F}),{self.u}/{y},{self.u})")
        self.U = self.derive("U(ln y) = ln F", f"IF(ISNUMBER({F}),{self.U}/{y},{self.U})")

    def scale(self, label: str, cell: str) -> str:
        """Return the cell of a limit or a value on the scale of `y`. A logarithm gets a row of its own."""
        if not self.is_logarithmic:
            return cell
        ln = f"IF(ISNUMBER({self.ref(('factor', self.name))}),LN(MAX({cell},1E-300)),{cell})"
        return self.derive(f"ln ({label})", f'IF(ISNUMBER({cell}),{ln},"—")')

    def unscale(self, text: str) -> str:
        """Return a formula on the scale of `y` as one in the result's unit."""
        if not self.is_logarithmic:
            return text
        return f"IF(ISNUMBER({self.ref(('factor', self.name))}),EXP({text}),{text})"

    def write_limits(self, limits: Decision | NaturalLimit, field_labels: dict[str, str]) -> tuple[str, str]:
        """Write a lower and an upper limit, of which one may be empty, and return their cells."""
        lower = self.put_number(self.next_row(_(field_labels["lower"])), ENTRY, limits.lower, optional=True)
        upper = self.put_number(self.next_row(_(field_labels["upper"])), ENTRY, limits.upper, optional=True)
        self.require(f"IF(COUNT({lower},{upper})=2,{lower}<{upper},COUNT({lower},{upper})=1)")
        return lower, upper
