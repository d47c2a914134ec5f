"""Budgets that between them use every field of the record."""

from dataclasses import replace

from kragten import (
    Budget,
    Correlation,
    Coverage,
    Decision,
    Input,
    Line,
    MonteCarlo,
    NaturalLimit,
    Report,
    Result,
    Source,
    Verification,
    WorkingRange,
)
from kragten.budget.approval import approve


def _one(name, value, kind, unit="", **fields):
    return Input(name, value, unit=unit, sources=[Source(f"=of {name}", kind, **fields)])


_WEIGHTS = {"C": [12.0107, 0.0008], "O": [15.9994, 0.0003]}
_X, _Y = [1, 1, 2, 3, 4, 5], [2.1, 2.0, 3.9, 6.2, 7.8, 10.3]
_INPUTS = [
    Input("plain", 0.9999, 0.00058, description="=1+1", dof=7, cell="'Old sheet'!B2"),
    Input("exact", 3, unit="+g"),
    Input("part", 12, "0.7%", dof=9),
    Input(
        "V",
        100,
        unit="mL",
        sources=[
            Source("a", "triangular", half_width="100 µL"),
            Source("b", "standard", u=0.2, n=4),
            Source("c", "rectangular", half_width="V * 4 * 2.1e-4", times=2, reliability=0.25),
            Source("d", "expanded", U="0.1%", k=2),
            Source("e", "interval", half_width=0.1, p=0.95, dof=5.5),
            Source("f", "u_shaped", half_width=0.03),
            Source("g", "trapezoidal", half_width=0.05, beta=0.5),
            Source("h", "resolution", step=0.01),
        ],
    ),
    Input(
        "r1",
        sources=[
            Source("s", "readings", values=[5.1, 4.9, 5.3, 5.0], simultaneous="t"),
            Source("own", "standard", u=0.05, dof=6),
        ],
    ),
    _one("r2", None, "readings", values=[2.2, 2.1, 2.5, 2.1], simultaneous="t", n=2),
    _one("gaps", 1, "readings", values=[1.1, "", 0.9, 1.05]),
    _one("dup", 1, "duplicates", pairs=[[1.3, 1.2], [], [0.57, 0.53], [0.16, 0.19]]),
    _one("dup2", 1, "duplicates", pairs=[[1.3, 1.2], [0.57, 0.59]], relative=False),
    _one("days", None, "groups", values=[[5.1, 5.3, 5.2], [5.6, "", 5.8], [], [5.5]], replicates=2),
    _one("means", None, "groups", means=[1.7, 1.1, 1.3], sds=[0.2, 0.3, 0.1], size=5, of="mean"),
    _one("c1", None, "line", line="L", responses=[5.0, 5.2]),
    _one("c2", None, "line", line="L", at=2.5),
    _one("c3", None, "line", line="by rule", responses=[7.0]),
    _one("c4", None, "line", line="given", responses=[7.0], weight=0.3),
    _one("c5", None, "line", line="by rule", standard_addition=True),
    _one("rec", None, "recovery", mean=0.9, s=0.28, n=42, u_reference=0.01),
    _one("bias", 0, "comparison", method={"mean": 5.4, "s": 0.14, "n": 5}, reference={"mean": 5.3, "s": 0.27, "n": 6}),
    _one("pt", 4, "proficiency", biases=[0.02, -0.01], u_assigned=0.01),
    _one("pt2", 4, "proficiency", assigned=[10, 20], results=[10.2, 19.5], u_assigned=0.01),
    _one("lv", 3, "level", levels=[0.5, 2, 10], uncertainties=[0.1, 0.15, 0.5]),
    _one("lv2", 3, "level", s0=0.1, s1=0.02),
    _one("sub", 1, "subsampling", small=[0.2, 2.0, 0.5, 1.7], large=[1.0, 1.1, 0.9], factor=3),
    _one("CO", None, "molar_mass", formula="CO", atomic_weights=_WEIGHTS),
    _one("CO2", None, "molar_mass", formula="CO2", atomic_weights=_WEIGHTS),
]

EVERYTHING = Budget(
    "step = plain * exact * part / V  # kept as typed\n\n"
    "y = -step^2 + r1 * r2 + gaps + dup + dup2 + days + means + c1 - c2 + c3 + c4 + c5\n"
    "z = y * rec + bias + pt + pt2 + lv + lv2 + sub + 100 * CO / CO2",
    _INPUTS,
    [
        Result("y", "mg/L", "@first", Decision("probability", 10, 30, risk=0.05), NaturalLimit(0)),
        Result("z", decision=Decision("guard_band", upper=100, r=0.82)),
    ],
    title="=SUM(A1) <b>&</b> $x$",
    analyst="Análisis",
    date="2026-12-21",
    reference="007",
    notes="first\n\nthird",
    correlations=[Correlation(("V", "plain"), -0.3)],
    lines=[
        Line("L", _X, _Y),
        Line("by rule", _X, _Y, weights="1/x^2"),
        Line("given", _X, _Y, True, [1, 1, 0.5, 0.3, 0.25, 0.2]),
    ],
    coverage=Coverage(p=0.99),
    report=Report(1, "up"),
    monte_carlo=MonteCarlo(10_000, 42),
)

SINCE_FORMAT_2 = Budget(
    "y = warm * own * rep * rep_n * rep_s * rep_rsd * read * (gross - tare)",
    [
        _one("warm", 25, "temperature", degrees=4, liquid="ethanol"),
        _one("own", 10, "temperature", degrees=3, liquid="other", expansion=9e-4),
        _one("rep", 1, "repeatability", values=[98, 100, 102], reported="mean"),
        _one("rep_n", 1, "repeatability", values=[98, 100, 102], reported="mean", n=2),
        _one("rep_s", 1, "repeatability", s=0.5, mean=40, reported="single"),
        _one("rep_rsd", 1, "repeatability", rsd=1.5, reported="mean", n=4),
        _one("gross", 9, "rectangular", half_width=0.2, shared="=pan", entry="+B1", certificate="007"),
        _one("tare", 8, "rectangular", half_width=0.1, shared="=pan", valid_until="2999-03-31"),
        _one("read", None, "line", line="named", responses=[_Y[2]]),
    ],
    lines=[Line("named", _X, _Y, x_name="=Cd $x$", x_unit="mg/L", y_name="007", y_unit="mV")],
)
"""What the saved files of format 1, which hold `EVERYTHING`, cannot have."""

UNFINISHED = replace(
    EVERYTHING,
    model="y = (a *",
    inputs=[
        Input("a"),
        Input("b", "1O.2", "-3 * q"),
        _one("c", None, "readings", values=[1, "oops"]),
        _one("d", None, "expanded", U="0.1%"),
        _one("e", 2, "groups"),
    ],
    lines=[Line("L", [1, 2], [3])],
    coverage=Coverage(p=95),
)

_RUNS = [[[10.1, 10.3], [10.9, 10.8]], [[12.0, 11.7], [11.1, 11.2]], [[9.5, 9.9], [9.6, 9.4]]]
_CURVE = [2.1, 2.0, 4.3, 6.9, 9.9, 13.2]
_METHODS = [
    _one("between", None, "bounds", lower=1.4, upper=1.9),
    _one("expected", 3, "horwitz", "mg/kg"),
    _one("expected2", 30, "horwitz", mass_fraction=0.01),
    _one("crm", 1, "reference_material", certified=20, u_certified=0.4, k=2, values=[20.5, 21, 20.2]),
    _one("crm_s", 1, "reference_material", certified=20, u_certified=0.2, mean=19, s=0.5, n=6),
    _one("crm_rsd", 1, "reference_material", certified=20, u_certified=0.2, mean=19, rsd=3, n=6),
    _one("rounds", 1, "proficiency", assigned=[10, 20], results=[10.2, 19.5], u_assigned=[0.01, 0.03]),
    _one("pooled", 1, "duplicates", pairs=[[1.3, 1.2], [0.57, 0.53]], pooled=True),
    _one("linear", 3, "level", levels=[0.5, 2, 10], uncertainties=[0.1, 0.15, 0.5], form="linear"),
    _one("runs", None, "nested", values=_RUNS, of="total"),
    _one("staggered", 1, "nested", values=[[[1.0, 1.2, 1.1], [1.5]], [], [[2.0], [2.6, 2.4]]], relative=True),
    _one("logs", None, "nested", values=_RUNS, log=True),
    _one("robust", None, "nested", values=[*_RUNS, [], [[19.0, 14.0], [9.0, 9.1]]], robust=True),
    _one("robust_logs", None, "nested", values=_RUNS, robust=True, log=True),
    _one("curved", None, "line", line="curve", responses=[5.0, 5.2]),
    _one("on_curve", None, "line", line="curve", at=2.5),
    _one("added", None, "line", line="held curve", responses=[6.0]),
    _one("known", None, "line", line="u(y)", responses=[5.0], u_response=0.2),
    _one("both", None, "line", line="u(x), u(y)", responses=[5.0], u_response=0.2),
]
METHODS = Budget(
    "y = " + " + ".join(item.name for item in _METHODS),
    _METHODS,
    [Result("y", "g", decision=Decision(upper=500, decimals=1), reporting_limit=0.5, interval="factor")],
    lines=[
        Line("curve", _X, _CURVE, degree=2),
        Line("held curve", _X, _CURVE, True, "1/x", degree=2),
        Line("u(y)", _X, _Y, u_y=0.2),
        Line("u(x), u(y)", _X, _Y, u_y=[0.1, 0.1, 0.2, 0.2, 0.3, 0.3], u_x=0.05),
        Line("limits", _X, _Y, alpha=0.01),
    ],
    working_range=WorkingRange("expected", 1, 100, 3, "ratio"),
)
"""The methods that format 2 added."""

_ROUNDS = {"assigned": [10, 20], "results": [10.2, 19.5], "laboratories": [16, 25]}
_DECADES = {"levels": [0.1, 1, 10, 100], "uncertainties": [0.012, 0.05, 0.55, 4.8]}
_STUDIES = [
    _one("series", 12, "pooled", sds=[0.2, 0.3], counts=[5, 9]),
    _one("series_rsd", -12, "pooled", sds=[0.2, 0.3], counts=[5, 9], means=[8, -15], replicates=2),
    _one("rugged", 5, "effect", change=-0.1, step=10, half_width=2),
    _one("by_s_R", 4, "proficiency", biases=[0.02, -0.01], s_R=["8%", 0.1], laboratories=[16, 25]),
    _one("by_robust", 4, "proficiency", **_ROUNDS, s_R=[0.08, 0.1], robust=True),
    _one("by_absolute", 4, "proficiency", **_ROUNDS, s_R_absolute=[0.8, 2], robust=False),
    _one("decades", 0.3, "level", **_DECADES, weighted=True),
    _one("decades_linear", 0.3, "level", **_DECADES, weighted=True, form="linear"),
    _one("two_ranges", 2, "level", s0=0.05, s1=0.04, form="two_range", weighted=True),
]
STUDIES = Budget("y = " + " + ".join(item.name for item in _STUDIES), _STUDIES)
"""The sources that format 3 added."""

_SHIFTED = Line("Shifted", [1, 2, 3, 4, 5], [2.1, 3.9, 9.0, 8.1, 9.9], excluded=[3], reason="Diluted twice")
_CERTIFICATE = Source("Certificate", "expanded", U=0.02, k=2, basis="C-17, page 2", evaluation="A")
_ROUNDS_TAKEN = Verification(assigned=[10, 20], u_assigned=[0.1, 0.2], results=[10.1, 19.8])
_JUDGED = Decision("guarded_acceptance", upper=30, outcomes=4, specification="Contract 4")
_UNAPPROVED = Budget(
    "y = c * f * g\nz = y / 3\nw = g^2",
    [
        Input("c", sources=[Source("Line", "line", line="Shifted", responses=[5.0, 5.2])]),
        Input("f", 4, sources=[_CERTIFICATE]),
        Input("g", 1, 0.01, basis="Control chart", evaluation="A"),
    ],
    [
        Result("y", decision=_JUDGED, verification=_ROUNDS_TAKEN),
        Result("z", decision=Decision("simple", upper=3.5, decimals=1, ties="even")),
        Result("w", interval="simulated", decision=Decision("guarded_rejection", lower=0.9)),
    ],
    lines=[_SHIFTED],
    procedure="SOP 12",
    matrix="Soil",
)
SINCE_FORMAT_3 = approve(_UNAPPROVED, "Quality manager", "2026-12-24")
