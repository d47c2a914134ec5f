"""Formulas of Student's t, which is the normal distribution where the degrees of freedom are not a number."""


def t_beyond(tail: str, dof: str) -> str:
    """Return the formula of the quantile that leaves the probability `tail` above it."""
    t = f"IF({tail}<=0.5,TINV(2*({tail}),{dof}),-TINV(2*(1-({tail})),{dof}))"
    return f"IF(ISNUMBER({dof}),{t},-NORMSINV({tail}))"


def t_tail(x: str, dof: str) -> str:
    """Return the formula of the probability above `x`."""
    return f"IF(ISNUMBER({dof}),IF({x}>=0,TDIST({x},{dof},1),1-TDIST(-({x}),{dof},1)),NORMSDIST(-({x})))"
