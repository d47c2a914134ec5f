"""The budget table for pasting into Word or a spreadsheet."""

from PySide6.QtCore import QMimeData

from kragten.basics.numerals import decimal_mark, entry
from kragten.evaluation.outcomes import Examination
from kragten.views.budget_table import LEFT, budget_table, expanded_text, headings
from kragten.views.symbols import runs

from .markup import table_html, text_html
from .paper import Table, Text


def _text_for_pasting(text: str) -> str:
    """Return a cell's text in a form that a spreadsheet takes as it is meant.

    A spreadsheet reads only a hyphen as a minus, and would run words that start like a formula.
    """
    text = " ".join(text.split())
    if isinstance(entry(text.removesuffix(" %"), decimal_mark()), float):
        return text.replace("−", "-")
    return f"'{text}" if text.startswith(tuple('=+-@"')) and len(text) > 1 else text


def budget_for_pasting(examination: Examination, result: str) -> QMimeData:
    """Return the budget table of one result, as HTML and as text with tabs."""
    outcome = examination.outcome(result)
    body = budget_table(examination, result)
    assert outcome
    heading = headings(result)
    cells = [list(map(_text_for_pasting, row.texts())) for row in body]
    rows: list[list[Text]] = [[runs(name, [name]), *rest] for name, *rest in cells]
    last = {(len(body), column) for column in range(len(heading))}
    table = table_html(Table([[runs(text, [result]) for text in heading], *rows], LEFT, last, size=11))
    data = QMimeData()
    data.setHtml(f'<meta charset="utf-8">{table}<p>{text_html(expanded_text(outcome))}</p>')
    data.setText("\n".join([*map("\t".join, [heading, *cells]), _text_for_pasting(expanded_text(outcome))]) + "\n")
    return data
