"""Anybody's table: found, its headings, units and numbers read, and every cell accounted for.

Batch, import, paste and audit all get their tables here. The steps, in order:

1. `files` and `text` give a grid of cells (`grid`).
2. `search` finds the heading, and `layout` says what each of the other rows is.
3. `headings` and `cells` read single texts, with the words of `vocabulary`.
4. `surroundings` looks at all that was not used, for what could change a used number.
5. `reading` keeps the account and the open questions; `choices` holds the answers.

Data pasted into a grid go through `pasted_cells`, `pasted_units` and `pasted_blocks`.
"""
