"""A laboratory with five budgets, three of which weigh on one balance."""

from dataclasses import replace

from kragten import Budget, Input, Laboratory, Source, save
from support import budget

BALANCE = "Balance B1"


def weighing(U):
    calibration = Source("Calibration", "expanded", U=U, k=2)
    inputs = [Input("m", 100, unit="mg", sources=[calibration]), Input("V", 0.1, 0.0001, "L")]
    return Budget("c = m / V", inputs, title="Stock")


def calibrate(path, U, certificate, until="2999-12-31"):
    laboratory = Laboratory(path, create=True)
    return laboratory.keep_input(
        weighing(U), "m", BALANCE, with_value=False, certificate=certificate, valid_until=until
    )


def five_budgets(folder):
    """Gives the laboratory's file. The balance has u = 0.1 mg."""
    path = folder / "laboratory.toml"
    save(calibrate(path, 0.2, "C-1"), folder / "stock.xlsx")
    laboratory = Laboratory(path)
    ash = budget("w = 100 * m / m_s", m=(0.05, None, "g"), m_s=(2, 0.003, "g"))
    save(laboratory.use(replace(ash, title="Ash"), "m", BALANCE), folder / "ash.toml")
    solids = budget("s = gross - tare", gross=(5080, None, "mg"), tare=(5000, None, "mg"))
    (folder / "water").mkdir()
    save(laboratory.use(laboratory.use(solids, "gross", BALANCE), "tare", BALANCE), folder / "water" / "solids.xlsx")
    save(budget("pH = reading", reading=(7, 0.02)), folder / "ph.xlsx")
    save(weighing(0.2), folder / "other balance.toml")
    return path
