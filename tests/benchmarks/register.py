"""The register of 40 workbooks of ten inputs, beside openpyxl loading them."""

import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
from measuring import medians, product_of

import kragten
from kragten import Source

COUNT = 40


def budget(number):
    """Every input has two sources, and its own figures, so that no two files share a parsed formula by chance."""
    plain = product_of(10)
    sources = [Source("Tolerance", "rectangular", half_width=0.002), Source("Certificate", "expanded", U="0.1%", k=2)]
    inputs = [replace(x, value=x.value + number / 100, u=None, unit="g", sources=sources) for x in plain.inputs]
    return replace(plain, title=f"Method {number}", inputs=inputs)


def touch(path):
    """As after a save by another program: Kragten can no longer tell that the formulas are its own."""
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("docProps/touched.txt", "")


def compare(words, folder, laboratory):
    contestants = {
        "openpyxl": lambda: [openpyxl.load_workbook(path) for path in folder.glob("*.xlsx")],
        "register": lambda: kragten.register(folder, laboratory),
    }
    theirs, ours = medians(contestants, 3).values()
    print(f"{words}: openpyxl {theirs:.1f} s, register {ours:.1f} s, {ours / theirs:.2f} times", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        laboratory = kragten.Laboratory(folder / "laboratory.toml", create=True)
        for number in range(COUNT):
            own = laboratory.keep_input(budget(number), "x0", "Balance", with_value=False, certificate=str(number))
            kragten.save(own, folder / f"{number}.xlsx")
        compare("As Kragten saved them, all but one outdated", folder, laboratory)
        for path in folder.glob("*.xlsx"):
            touch(path)
        compare("Each formula checked", folder, laboratory)
