"""Text and tables as HTML, for Qt's page layout and for the clipboard."""

from html import escape

from .paper import FAINT_INK, HEADING_FILL, MARK_FILL, RULE, Signatures, Table, Text, runs_of


def text_html(text: Text, size: int = 0) -> str:
    """Subscripts are set as in type of `size`, if given."""
    sub = f'<sub style="font-size:{size}px">' if size else "<sub>"
    parts = (f"{sub}{escape(run.text)}</sub>" if run.lowered else escape(run.text) for run in runs_of(text))
    return "".join(parts).replace("\n", "<br>")


def _cell(table: Table, row: int, column: int, subscripts: int) -> str:
    is_heading = table.headed and not row
    look = (
        f"border-bottom:1px solid #{RULE}; font-size:{table.size}px; padding:2px {5 if table.loose is None else 3}px;"
    )
    # The loose column is never squeezed below its heading.
    look += "" if table.wraps(column) and not (is_heading and column == table.loose) else "white-space:pre;"
    look += "padding-left:14px;" if row in table.indented and not column else ""
    look += f"background-color:#{HEADING_FILL};" if is_heading else ""
    look += f"background-color:#{MARK_FILL}; font-weight:700;" if (row, column) in table.marked else ""
    tag, width = "th" if is_heading else "td", "" if table.headed or column else ' width="36%"'
    align = "left" if column in table.left else "right"
    return f'<{tag} align="{align}"{width} style="{look}">{text_html(table.rows[row][column], subscripts)}</{tag}>'


def _framed(body: str) -> str:
    return f'<table width="100%" style="border-collapse:collapse; margin:3px 0">{body}</table>'


def table_html(table: Table, subscripts: int = 0) -> str:
    first, *rest = (
        f"<tr>{''.join(_cell(table, row, column, subscripts) for column in range(len(cells)))}</tr>"
        for row, cells in enumerate(table.rows)
    )
    return _framed((f"<thead>{first}</thead>" if table.headed else first) + "".join(rest))


def signatures_html(block: Signatures) -> str:
    blank = '<td style="border-bottom:1px solid black; padding-top:26px"></td><td width="2%" style="border:none"></td>'
    under = "".join(
        f'<td width="25%" style="border:none; color:#{FAINT_INK}">{text_html(x)}</td><td style="border:none"></td>'
        for x in block.captions
    )
    return "".join(
        _framed(
            f'<tr><td valign="bottom" width="19%" style="border:none">{text_html(role)}</td>'
            f'{blank * len(block.captions)}</tr><tr><td style="border:none"></td>{under}</tr>'
        )
        for role in block.roles
    )
