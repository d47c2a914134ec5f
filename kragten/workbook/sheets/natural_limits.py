"""`reporting.natural_limits` as live formulas on the Conformity sheet."""

from ...basics.language import _
from ...budget import NaturalLimit
from ...reporting.natural_limits import LABELS
from ..layout.blocks import ENTRY
from .quantiles import t_beyond, t_tail
from .result_limits import LimitsBlock


def write_natural_limit(block: LimitsBlock, limit: NaturalLimit) -> None:
    """Write the limits that the true value cannot pass, and the intervals that keep within them."""
    lower, upper = block.write_limits(limit, LABELS)
    if not block.is_live:
        return
    if block.is_logarithmic:
        block.require(f"IF(ISNUMBER({upper}),{upper}>0,TRUE)")
    lower = block.scale(_(LABELS["lower"]), lower)
    upper = block.scale(_(LABELS["upper"]), upper)
    y = block.y
    lower_is_nearer = f"IF(ISNUMBER({lower}),IF(ISNUMBER({upper}),{y}-{lower}<={upper}-{y},TRUE),FALSE)"
    side = block.derive(_("Side of the possible values"), f"IF({lower_is_nearer},1,-1)")
    edge = f"IF({side}=1,{lower},{upper})"
    x = block.derive(_("Distance inside the limit"), f"{side}*({y}-{edge})")
    near, far = _write_bayesian_distances(block, x)

    def write_values(label: str, *distances: str) -> None:
        block.add(label, None)
        for column, distance in enumerate(distances, ENTRY):
            value = block.unscale(f"{edge}+{side}*MAX({distance},0)")
            block.page.formula(block.row, column, value, "strong")

    write_values(_("Nearest possible value"), x)
    write_values(_("Truncated interval (QUAM F.5)"), f"{x}-{side}*{block.U}", f"{x}+{side}*{block.U}")
    write_values(_("Bayesian interval (QUAM F.6)"), f"IF({side}=1,{near},{far})", f"IF({side}=1,{far},{near})")


def _write_bayesian_distances(block: LimitsBlock, x: str) -> tuple[str, str]:
    """Return how far inside the limit the two ends of the Bayesian interval are, for a result `x` inside it."""
    u = block.u
    stated = block.ref("p")
    p = block.derive(_("Level of confidence p"), f"IF(ISNUMBER({stated}),{stated},0.95)")
    possible = block.derive("P", f"IF({u}=0,1,{t_tail(f'-{x}/{u}', block.dof)})")
    q = block.derive("q", t_beyond(f"(1-{p}*{possible})/2", block.dof))
    near = f"{x}-{u}*{q}"
    one_sided = t_beyond(f"(1-{p})*{possible}", block.dof)
    far = block.derive(_("Distance of the far end"), f"{x}+{u}*IF({near}>0,{q},{one_sided})")
    return near, far
