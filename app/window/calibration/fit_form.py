"""The fields that say how a line is fitted."""

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.budget import Budget
from kragten.sources.calibration.detection import USUAL_ALPHA, has_limits
from kragten.sources.calibration.line import KNOWN
from kragten.sources.widths import fraction_entry, width_text

from ..widgets.forms import Choice, Form
from .shown_line import ShownLine
from .standards_grid import TO_BE_TYPED


class FitForm(Form):
    """Edits a line's name, its shape and its weights."""

    def __init__(self, shown: ShownLine) -> None:
        super().__init__(shown.document)
        self.shown = shown
        ways = {"none": _("none"), "1/x": "1/x", "1/x^2": "1/x²", "given": _("as typed")}
        ways |= {"u_y": _("known u(y)"), "u_x": _("known u(x), u(y)")}
        self.text("name", _("Name"), lambda: shown.line.name, lambda b, name: shown.change(b, name=name.strip()))
        self.choice(
            "degree",
            _("Fit"),
            lambda: {"1": _("straight line"), "2": _("quadratic curve")},
            lambda: width_text(shown.line.degree),
            lambda b, degree: shown.change(b, degree=degree),
        )
        self.choice("weights", _("Weights"), lambda: ways, self._weighting, self._weigh)
        self.fields["weights"].setProperty("sizeAdjustPolicy", Choice.SizeAdjustPolicy.AdjustToContents)
        self.flag(
            "through_origin",
            _("Through the origin"),
            lambda: shown.line.through_origin,
            lambda b, held: shown.change(b, through_origin=held),
        )
        self.number(
            "alpha",
            _("α of the limits"),
            lambda: shown.line.alpha,
            lambda b, alpha: shown.change(b, alpha=alpha),
            lambda: shown.problem_in("alpha"),
            show(USUAL_ALPHA),
            fraction_entry,
        )
        self.fields["alpha"].setToolTip(_("The risk of a false positive, for the limit of detection"))

    def _weighting(self) -> str:
        line = self.shown.line
        for key in KNOWN:
            if line.known(key):
                return key
        if isinstance(line.weights, str):
            return line.weights
        return "given" if line.weights else "none"

    def _weigh(self, budget: Budget, way: str) -> Budget:
        line = self.shown.line
        fit = self.shown.fit
        changes: dict[str, object] = {"weights": (), "u_y": (), "u_x": ()}
        if way == "given":
            changes["weights"] = fit.weights.tolist() if fit else [1.0] * len(line.x)
        elif way.startswith("1/"):
            changes["weights"] = way
        elif way in KNOWN:
            for key in ("u_y", way):
                changes[key] = line.known(key) or TO_BE_TYPED
        return self.shown.change(budget, **changes)

    def refresh(self) -> None:
        super().refresh()
        line = self.shown.line
        self.show_field("alpha", has_limits(line) or line.alpha is not None)
