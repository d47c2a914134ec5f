"""A table with a row for each source of uncertainty, read by its numbers first and its words second.

1. `search` finds the stretch of a sheet under each heading (`titles`), and `lines` reads its cells.
2. `closing` tells the sources from the totals.
3. `columns` finds the column whose root sum of squares is the total, and those that explain it.
4. `rows` gives each source its name and figures, as the plain records of `data`.
5. `terms` explains each row as stated ÷ divisor × sensitivity.
6. `budget` makes the budget, or `model` the inputs for the user's own; `comparison` sets it beside the total.
"""
