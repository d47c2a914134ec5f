"""Simulated limits are values. These checks take the statement away once they are not those of the entries."""

from ..layout import labels
from ..layout.pages import Layout, address
from ..layout.saved_entries import spell_still_holds

_NOT_SIMULATED = (labels.CONFORMITY, labels.RANGE, labels.VERIFICATION)
"""The sheets whose entries have no part in a simulation."""


def require_simulated_entries(layout: Layout, method: labels.Role, names: list[str]) -> None:
    """Require that each yellow number and choice is as it was saved, and the y and u of these results too."""
    for role, page in layout.pages.items():
        if role in _NOT_SIMULATED:
            continue
        for position, cell in page.cells.items():
            if cell.style in ("typed", "chosen"):
                entry = page.mark((role, *position), address(*position))
                layout.unchanged.append(spell_still_holds(entry, cell.content))
    # Rows that are inserted among the data change no cell of the list above.
    for name in names:
        y = layout.ref((labels.KRAGTEN, "y", name))
        u = layout.ref((method, "u", name))
        margin = f"{u}*1E-6+ABS({y})*1E-12"
        layout.unchanged.append(f"ABS({y}-{layout.ref(('simulated y', name))})<={margin}")
        layout.unchanged.append(f"ABS({u}-{layout.ref(('simulated u', name))})<={margin}")
        layout.unchanged.append(
            f"COUNT({layout.ref(('simulated low', name))},{layout.ref(('simulated high', name))})=2"
        )
