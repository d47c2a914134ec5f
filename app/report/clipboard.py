"""The budget table for pasting into Word or a spreadsheet."""

from PySide6.QtCore import QMimeData

from kragten.basics.numerals import decimal_mark, entry
from kragten.evaluation.outcomes import Examination
from kragten.views.budget_table import LEFT, budget_table, expanded_text, headings
from kragten.views.symbols import runs

from .markup import table_html, text_html
from .paper import Table, Text


def _pasted(text: str) -> str:
    """A spreadsheet reads only a hyphen as a minus, and would run words that start like a formula."""
    text = " ".join(text.split())
    if isinstance(entry(text.removesuffix(" %"), decimal_mark()), float):
        return text.replace("−", "-")
    return f"'{text}" if text.startswith(tuple('=+-@"')) and len(text) > 1 else text


def budget_for_pasting(found: Examination, result: str) -> QMimeData:
    outcome, body = found.outcome(result), budget_table(found, result)
    assert outcome
    heading, cells = headings(result), [list(map(_pasted, row.texts())) for row in body]
    rows: list[list[Text]] = [[runs(name, [name]), *rest] for name, *rest in cells]
    last = {(len(body), column) for column in range(len(heading))}
    table = table_html(Table([[runs(text, [result]) for text in heading], *rows], LEFT, last, size=11))
    data = QMimeData()
    data.setHtml(f'<meta charset="utf-8">{table}<p>{text_html(expanded_text(outcome))}</p>')
    data.setText("\n".join([*map("\t".join, [heading, *cells]), _pasted(expanded_text(outcome))]) + "\n")
    return data
