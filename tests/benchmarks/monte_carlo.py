"""QUAM Table E3.3 by simulation, intervals included, beside MetroloPy and suncal."""

import math
import tracemalloc
from functools import partial

import metrolopy
import suncal
from measuring import medians, seconds

from kragten import Budget, Input, Source, evaluate

MODEL = "R * 1000 * (m1 - m2) * P / ((MC + MH + MO + MK) * V * (1 + 2.1e-4 * dT))"
NORMAL = {"R": (1.0, 0.0005), "dT": (0.0, 1.53)}
RECTANGULAR = {"m1": (60.545, 0.00015), "m2": (60.1562, 0.00015), "P": (1.0, 0.0005), "V": (18.64, 0.03)}
RECTANGULAR |= {"MC": (96.0856, 0.0037), "MH": (5.0397, 0.0002), "MO": (63.9976, 0.00068), "MK": (39.0983, 0.000058)}
INPUTS = [Input(name, *figures) for name, figures in NORMAL.items()]
INPUTS += [Input(name, x, sources=[Source("s", "rectangular", half_width=a)]) for name, (x, a) in RECTANGULAR.items()]
answers = {}


def ours(trials):
    run = evaluate(Budget(f"c = {MODEL}", INPUTS), trials=trials).results["c"].monte_carlo
    answers["Kragten"] = run.u, *run.interval


def with_metrolopy(trials):
    R, dT = (metrolopy.gummy(*figures) for figures in NORMAL.values())
    m1, m2, P, V, MC, MH, MO, MK = (
        metrolopy.gummy(metrolopy.UniformDist(center=x, half_width=a)) for x, a in RECTANGULAR.values()
    )
    c = R * 1000 * (m1 - m2) * P / ((MC + MH + MO + MK) * V * (1 + 2.1e-4 * dT))
    c.p, c.cimethod = 0.95, "symmetric"
    c.sim(trials)
    answers["MetroloPy"] = c.usim, *c.cisim


SUNCAL = suncal.Model(f"c = {MODEL}")
for name, (x, u) in NORMAL.items():
    SUNCAL.var(name).measure(x).typeb(std=u)
for name, (x, a) in RECTANGULAR.items():
    SUNCAL.var(name).measure(x).typeb(dist="uniform", a=a)


def with_suncal(trials):
    run = SUNCAL.monte_carlo(samples=trials)
    interval = run.expand(conf=0.95)
    answers["suncal"] = run.uncertainty["c"], interval.low, interval.high


if __name__ == "__main__":
    for trials in (10**6, 4 * 10**6):
        runs = {"Kragten": ours, "MetroloPy": with_metrolopy, "suncal": with_suncal}
        times = medians({name: partial(run, trials) for name, run in runs.items()}, 15)
        for name, time in times.items():
            print(f"{trials} trials, {name}: {1000 * time:.0f} ms, {time / times['Kragten']:.2f} times ours")
    assert all(
        math.isclose(a, b, rel_tol=0.005) for x in answers.values() for a, b in zip(x, answers["Kragten"], strict=True)
    )
    print(f"Kragten at 10 million trials: {1000 * seconds(lambda: ours(10**7)):.0f} ms")
    tracemalloc.start()
    ours(10**7)
    print(f"peak allocation there: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
