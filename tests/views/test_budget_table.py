import pytest

from kragten import Budget, Input, Source
from kragten.evaluation.examine import examine
from kragten.views.budget_table import budget_table, relative_U
from support import example


def test_sources_share_out_their_input():
    # u(a)² = 3²/3 + 6²/6 = 9 and u(b)² = 16, so u = 5.
    sources = [Source("Flat", "rectangular", half_width=3), Source("Peaked", "triangular", half_width=6)]
    found = examine(Budget("y = a - b", [Input("a", 300, sources=sources), Input("b", 100, 4)]))
    rows = budget_table(found, "y")
    assert [[row.cells.get(key, "") for key in ("divisor", "u_y", "share")] for row in rows] == [
        ["", "3.00", "36.0 %"],
        ["√3", "1.73", "12.0 %"],
        ["√6", "2.45", "24.0 %"],
        ["1", "−4.00", "64.0 %"],
        ["", "5.00", "100.0 %"],
    ]
    assert [row.share for row in budget_table(found, "y", by_share=True)[:4]] == pytest.approx([0.64, 0.36, 0.24, 0.12])
    assert relative_U(found.outcome("y")) == "5.0 %"


def test_cross_terms_bring_the_shares_to_the_whole():
    rows = budget_table(examine(example("gum-h2")), "R")
    assert sum(row.share for row in rows if row.role in ("input", "cross")) == pytest.approx(1)


def test_zero_has_no_relative_uncertainty():
    assert relative_U(examine(Budget("y = a", [Input("a", 0, 1)])).outcome("y")) == ""
