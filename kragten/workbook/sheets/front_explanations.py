"""Formulas that say in words what a statement means, and what limits a verdict rests on."""

from ...basics.language import _
from ...budget import Result
from ...reporting.forms import is_factor, is_simulated
from ..layout import labels
from ..layout.guards import VERDICT
from ..layout.pages import Layout, literal
from .working import ensure_working_page


def _spell_sentence(sentence: str, **cells: str) -> str:
    """Return the formula of a sentence that has a cell's value in the place of each {name}."""
    return literal(sentence).format(**{name: f'"&{cell}&"' for name, cell in cells.items()})


def _write_level(layout: Layout, name: str, method: labels.Role) -> str:
    """Work out the level of confidence as `Statement.sentence` gives it, and return its cell."""
    page = ensure_working_page(layout)
    k = layout.ref((method, "k", name))
    dof = layout.ref((method, "whole dof", name))
    p = layout.ref("p")
    page.section(_("Level of confidence of {name}").format(name=name))
    tails = f"IF(ISNUMBER({dof}),TDIST({k},{dof},2),2*NORMSDIST(-{k}))"
    level = page.derive(_("Covered by k, in %"), f"100*(1-{tails})")
    rounded = f"ROUND(MIN({level},99.99),IF({level}<99,0,IF({level}>99.9,2,1)))"
    stated = f"IF(ISNUMBER({p}),100*{p},IF(AND({level}>=94,{level}<96),95,{rounded}))"
    return page.derive(_("As it is stated"), f'IFERROR({stated},"—")')


def spell_meaning(layout: Layout, result: Result, method: labels.Role) -> str:
    """Return the formula of the sentence that explains the figures of a statement."""
    if is_simulated(result):
        return literal(
            _("The brackets hold the limits of the simulated interval, and u is the combined standard uncertainty.")
        )
    sentence = _(
        "The number after ± is the expanded uncertainty U = k × u. For a normal or t distribution, its level of "
        "confidence is about {level} %."
    )
    if is_factor(result):
        sentence = _(
            "The number after ×/ is the uncertainty factor exp(k × u / y). For a normal or t distribution of the "
            "logarithm, its level of confidence is about {level} %."
        )
    usual = _spell_sentence(sentence, level=_write_level(layout, result.name, method))
    if labels.METHODS not in layout.pages:
        return usual
    held = layout.ref(("share held", result.name))
    return f"IF(ISNUMBER({held}),{_spell_belied(result, held)},{usual})"


def _spell_belied(result: Result, held: str) -> str:
    """Return the formula of the sentence for an interval whose usual level of confidence the simulation belied."""
    sentence = _(
        "The number after ± is U = k × u. The usual level of confidence does not apply: when the file was saved, the "
        "interval held {share} % of the simulated results."
    )
    if is_factor(result):
        sentence = _(
            "The number after ×/ is exp(k × u / y). The usual level of confidence does not apply: when the file was "
            "saved, the interval held {share} % of the simulated results."
        )
    return _spell_sentence(sentence, share=f"FIXED(100*{held},1)")


def spell_limit(layout: Layout, name: str, side: str, method: labels.Role, places: int) -> str:
    """Return the formula of the "lower" or "upper" limit of a result, with its unit and its acceptance limit.

    `places` are the decimals with which it was typed. A limit that a reviewer types with more is not rounded.
    """
    limit = layout.ref(("limit", side, name))
    accepted = layout.ref(("acceptance limit", side, name))
    U = layout.ref((method, "U", name))
    unit = f'" "&{layout.ref(("unit", name))}'
    shown = f"IF(ROUND({limit},{places})={limit},FIXED({limit},{places},TRUE),{limit})" if places else limit
    # Three digits of U, unless the acceptance limit is the limit itself.
    rounded = f"IF({accepted}={limit},{shown},IF({U}=0,{accepted},ROUND({accepted},2-INT(LOG10({U})))))"
    acceptance = f"IF(ISNUMBER({accepted}),{rounded}&{unit},{literal(_('no result can be accepted'))})"
    label = literal(f"   ·   {_('Acceptance limit')}: ")
    beside = f'IF({layout.ref(VERDICT)}="",{label}&{acceptance},"")'
    return f'IF(ISNUMBER({limit}),{shown}&{unit}&{beside},"—")'
