"""`kragten batch` on QUAM A3, whole process, beside a GTC loop that formats each result."""

import random
import tempfile
from pathlib import Path

from measuring import medians, python

import kragten
from kragten.shipped import catalogue

WITH_GTC = """
import csv, sys
from GTC import ureal

with open(sys.argv[1], newline="") as given, open(sys.argv[2], "w", newline="", encoding="utf-8") as out:
    rows, writer = csv.reader(given), csv.writer(out)
    next(rows)
    rep, P, M, V = ureal(1, 0.001), ureal(1, 0.00029), ureal(204.2212, 0.0038), ureal(15, 0.011)
    for name, m, second, first in rows:
        c = rep * 1000 * ureal(float(m), 0.00012) * P * ureal(float(second), 0.014)
        c /= ureal(float(first), 0.015) * M * V
        writer.writerow([name, m, second, first, c.x, c.u, 2 * c.u, f"{c}"])
"""


def samples(path, count):
    draw = random.Random(1).uniform
    rows = (f"S{n},{draw(0.3, 0.5):.4f},{draw(13, 17):.2f},{draw(17, 20):.2f}\n" for n in range(count))
    path.write_text("Sample,m,V_T2,V_T1\n" + "".join(rows))
    return path


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        kragten.save(catalogue.packaged("examples", "quam-a3"), folder / "a3.toml")
        small, large = samples(folder / "small.csv", 10**5), samples(folder / "large.csv", 10**6)

        def ours(path):
            return lambda: python("-m", "kragten_app", "batch", folder / "a3.toml", path, "-o", folder / "out.csv")

        times = medians(
            {
                "Kragten": ours(small),
                "GTC": lambda: python("-c", WITH_GTC, small, folder / "gtc.csv"),
                "million": ours(large),
            },
            3,
        )
    own, peer = times["Kragten"], times["GTC"]
    print(f"100,000 rows: Kragten {own:.2f} s, GTC {peer:.2f} s, {peer / own:.1f} times")
    print(f"1,000,000 rows: Kragten {times['million']:.1f} s")
