"""Text and tables as HTML, for Qt's page layout and for the clipboard."""

from html import escape

from .paper import FAINT_INK, HEADING_FILL, MARK_FILL, RULE, Signatures, Table, Text, runs_of


def text_html(text: Text, size: int = 0) -> str:
    """Return a text as HTML. With a `size`, its subscripts are set as in type of that size."""
    sub = f'<sub style="font-size:{size}px">' if size else "<sub>"
    parts = (f"{sub}{escape(run.text)}</sub>" if run.lowered else escape(run.text) for run in runs_of(text))
    return "".join(parts).replace("\n", "<br>")


def _cell_style(table: Table, row: int, column: int) -> str:
    is_heading = table.is_heading(row)
    padding = 5 if table.loose is None else 3
    style = f"border-bottom:1px solid #{RULE}; font-size:{table.size}px; padding:2px {padding}px;"
    # The loose column is never squeezed below its heading.
    if not table.wraps(column) or (is_heading and column == table.loose):
        style += "white-space:pre;"
    if row in table.indented and column == 0:
        style += "padding-left:14px;"
    if is_heading:
        style += f"background-color:#{HEADING_FILL};"
    if (row, column) in table.marked:
        style += f"background-color:#{MARK_FILL}; font-weight:700;"
    return style


def _cell_html(table: Table, row: int, column: int, subscripts: int) -> str:
    tag = "th" if table.is_heading(row) else "td"
    align = "left" if column in table.left else "right"
    attributes = f'align="{align}"'
    if not table.headed and column == 0:
        attributes += ' width="36%"'
    content = text_html(table.rows[row][column], subscripts)
    return f'<{tag} {attributes} style="{_cell_style(table, row, column)}">{content}</{tag}>'


def _wrap_in_table(body: str, fills_page: bool = True) -> str:
    width = 'width="100%" ' if fills_page else ""
    return f'<table {width}style="border-collapse:collapse; margin:3px 0">{body}</table>'


def table_html(table: Table, subscripts: int = 0) -> str:
    """Return a table as HTML. `subscripts` is the `size` of `text_html`."""
    first, *rest = (
        f"<tr>{''.join(_cell_html(table, row, column, subscripts) for column in range(len(cells)))}</tr>"
        for row, cells in enumerate(table.rows)
    )
    return _wrap_in_table((f"<thead>{first}</thead>" if table.headed else first) + "".join(rest), table.fills_page)


def signatures_html(block: Signatures) -> str:
    """Return the lines to sign on as HTML."""
    blank = '<td style="border-bottom:1px solid black; padding-top:26px"></td><td width="2%" style="border:none"></td>'
    under = "".join(
        f'<td width="25%" style="border:none; color:#{FAINT_INK}">{text_html(x)}</td><td style="border:none"></td>'
        for x in block.captions
    )
    return "".join(
        _wrap_in_table(
            f'<tr><td valign="bottom" width="19%" style="border:none">{text_html(role)}</td>'
            f'{blank * len(block.captions)}</tr><tr><td style="border:none"></td>{under}</tr>'
        )
        for role in block.roles
    )
