"""How a source's u is worked out, as a reader would write it down, and where a guide says so."""

from dataclasses import dataclass, replace

from ..basics.language import _
from ..basics.numerals import local


@dataclass(frozen=True)
class Derivation:
    """The formula of a source, for the options that are chosen in it.

    In all its texts an underscore starts a subscript, as in s_r.
    """

    u: str
    """The right side of u = …"""
    clause: str
    """Where a guide gives the formula."""
    legend: str
    """Sentences that say what its symbols stand for."""
    steps: tuple[str, ...] = ()
    """Whole equations for the symbols that are worked out from the data."""
    dof: str = ""
    """The right side of ν = …, or an empty text where ν is infinite or the legend gives it."""

    def equations(self) -> list[str]:
        """Return the equation of u, then those that it rests on, with the reader's decimal mark."""
        equations = [f"u = {self.u}", *self.steps]
        if self.dof:
            equations.append(f"ν = {self.dof}")
        return [local(equation) for equation in equations]

    def with_note(self, sentence: str) -> "Derivation":
        """Return a copy whose legend has one more sentence."""
        return replace(self, legend=f"{self.legend} {sentence}")

    def times_value(self) -> "Derivation":
        """Return a copy in which a relative u is multiplied by the input's value."""
        return replace(self, u=f"|x| × {self.u}").with_note(_("x is the input's value."))

    def relative_to_mean(self) -> "Derivation":
        """Return a copy in which the data lend the input only their relative spread."""
        note = _("x is the input's value, and x̄ the mean of the data.")
        return replace(self, u=f"|x/x̄| × {self.u}").with_note(note)
