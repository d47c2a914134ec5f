import datetime
import subprocess
import sys
from dataclasses import replace
from math import sqrt

import pytest
from one_balance import BALANCE, calibrate, weighing

from kragten import Budget, BudgetError, Input, Laboratory, Line, Source, compare, load, save
from kragten.budget import edits
from kragten.laboratory import copies
from kragten.laboratory.outdated import outdated
from support import budget, example, libreoffice, named, result, with_source


@pytest.fixture
def path(tmp_path):
    calibrate(tmp_path / "lab.toml", 0.2, "C-1")
    return tmp_path / "lab.toml"


def notices(record, path, **options):
    return [notice.message for notice in outdated(record, Laboratory(path).entries, **options)]


@pytest.mark.parametrize("suffix", [".toml", ".xlsx"])
def test_a_budget_stands_alone_and_is_not_outdated_by_being_saved(path, suffix):
    save(Laboratory(path).use(budget("y = m", m=(2, None, "g")), "m", "balance  b1"), path.with_name("b" + suffix))
    opened = load(path.with_name("b" + suffix))
    assert notices(opened, path) == []
    path.unlink()
    fields = opened.inputs[0].sources[0].fields
    assert (result(opened).u, fields["entry"], fields["certificate"]) == (pytest.approx(0.0001), BALANCE, "C-1")


def test_an_update_leaves_the_budgets_own_value_sources_and_way_of_use(path):
    own = Laboratory(path).use(budget("y = m", m=(50, 0.3, "mg")), "m", BALANCE)
    own = edits.with_source(own, 0, 1, own.inputs[0].sources[1].with_changes({"times": 2}))
    assert notices(own, path) == []
    calibrate(path, 0.4, "C-2")
    after = Laboratory(path).update(own)
    assert (result(after).value, result(after).u) == pytest.approx((50, sqrt(0.3**2 + 2 * 0.2**2)))
    assert (len(notices(own, path)), notices(after, path)) == (1, [])


def test_a_width_follows_the_name_and_value_of_the_input_that_takes_it(path):
    pipette = with_source("rectangular", 10, "mL", half_width="x * 4 * 2.1e-4")
    Laboratory(path).keep_input(edits.rename_input(pipette, 0, "V"), "V", "Pipette", with_value=True)
    used = Laboratory(path).use(budget("y = aliquot", aliquot=None), "aliquot", "Pipette")
    assert (result(used).value, result(used).u) == pytest.approx((10, 0.0084 / sqrt(3)))


def test_a_unit_that_does_not_fit_is_refused(path):
    with pytest.raises(BudgetError, match="V, Balance B1"):
        Laboratory(path).use(budget("y = V", V=(1, None, "mL")), "V", BALANCE)


def test_a_result_is_kept_with_its_u_and_degrees_of_freedom(path):
    stock = Budget("c = 2 * a", [Input("a", 5, 0.1, dof=4)], title="Stock")
    Laboratory(path).keep_result(stock, "c", "Stock 7", certificate="P-7")
    used = Laboratory(path).use(budget("y = c_0 / 10", c_0=None), "c_0", "Stock 7")
    assert (result(used).value, result(used).u, result(used).dof) == pytest.approx((1, 0.02, 4))
    Laboratory(path).keep_result(edits.with_input(stock, 0, value=6), "c", "Stock 7")
    assert result(Laboratory(path).update(used)).value == pytest.approx(1.2)


def test_a_calibration_line_travels_with_its_entry_and_spares_the_budgets_own(path):
    a5 = example("quam-a5-data")
    name = next(item.name for item in a5.inputs if any(source.kind == "line" for source in item.sources))
    Laboratory(path).keep_input(a5, name, "Leachate", with_value=False)
    own = Line(a5.lines[0].name, [1, 2, 3], [1.1, 1.9, 3.0])
    used = Laboratory(path).use(replace(budget("y = c", c=None), lines=[own]), "c", "Leachate")
    assert (result(used).value, result(used).u) == pytest.approx((0.26, 0.018), abs=0.0005)  # QUAM A5
    assert (used.lines[0], notices(used, path)) == (own, [])


def test_an_entry_that_is_gone_or_expired_is_named(path):
    own = calibrate(path, 0.2, "C-1", "2027-03-31")
    assert notices(own, path, today=datetime.date(2027, 3, 31)) == []
    assert notices(own, path, today=datetime.date(2027, 4, 1)) == ["m: “Balance B1” was valid until 2027-03-31."]
    Laboratory(path).remove(BALANCE)
    (gone,) = outdated(own, {}, datetime.date(2027, 1, 1))
    loose = gone.remedies[0].change(own)
    assert "no longer" in gone.message
    assert (result(loose).u, outdated(loose, {}, datetime.date(2027, 1, 1))) == (result(own).u, [])


@pytest.mark.parametrize("date", ["01/03/2027", "2027-02-30", "soon"])
def test_a_date_that_could_mean_two_days_or_none_is_refused(path, date):
    with pytest.raises(BudgetError, match="year-month-day"):
        calibrate(path, 0.2, "C-2", date)


def test_two_people_saving_at_once_lose_nothing(path):
    program = """
import sys, kragten
record = kragten.Budget("y = a", [kragten.Input("a", 1, 0.1)])
laboratory = kragten.Laboratory(sys.argv[1])
print(flush=True)
input()
for number in range(12):
    laboratory.keep_input(record, "a", f"{sys.argv[2]} {number}", with_value=True)
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    people = [subprocess.Popen([sys.executable, "-c", program, path, name], **pipes) for name in "AB"]
    for person in people:
        person.stdout.readline()
    for person in people:
        person.stdin.write(b"\n")
        person.stdin.flush()
    for person in people:
        person.communicate(timeout=120)
    assert set(Laboratory(path).names) == {BALANCE, *(f"{name} {n}" for name in "AB" for n in range(12))}


def test_the_second_of_two_changes_to_one_entry_is_refused(path):
    slow = Laboratory(path)
    calibrate(path, 0.4, "theirs")
    with pytest.raises(BudgetError, match="Someone else"):
        slow.keep_input(weighing(0.6), "m", BALANCE, with_value=False)
    assert Laboratory(path).entries[BALANCE.casefold()].certificate == "theirs"


_BY_HAND = """# Reviewed each March
[entries."Balanza analítica"]  # room 2
unit = "mg"
certificate = "C-1"
valid_until = 2999-03-31
sources = [{ name = "Calibration", kind = "expanded", U = 0.2, k = 2 }]
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_written_by_hand_is_read_and_keeps_its_comments(path, encoding):
    path.write_bytes(_BY_HAND.replace("\n", "\r\n").encode(encoding))
    assert result(Laboratory(path).use(budget("y = m", m=5), "m", "Balanza analítica")).u == pytest.approx(0.1)
    Laboratory(path).keep_input(weighing(0.4), "m", "BALANZA ANALÍTICA", with_value=False, certificate="C-2")
    text = path.read_text("utf-8")
    assert all(words in text for words in ("# Reviewed each March", "# room 2", "C-2"))
    assert len(Laboratory(path).names) == 1


def test_a_damaged_file_is_not_saved_over(path):
    laboratory = Laboratory(path)
    path.write_text(damaged := _BY_HAND.replace("certificate", "certificat"), "utf-8")
    with pytest.raises(BudgetError, match=r"lab\.toml.*Balanza analítica.*certificat"):
        laboratory.keep_result(weighing(0.2), "c", "Stock")
    assert path.read_text("utf-8") == damaged


def test_a_budget_and_a_laboratory_file_are_not_taken_for_each_other(path):
    save(weighing(0.2), path.with_name("b.toml"))
    with pytest.raises(BudgetError, match="This is a budget"):
        Laboratory(path.with_name("b.toml"))
    with pytest.raises(BudgetError, match="not a budget"):
        load(path)


def _two_weighings(path, model):
    own = budget(model, a=(80, 0.05, "mg"), b=(20, None, "mg"))
    own = Laboratory(path).use(Laboratory(path).use(own, "a", BALANCE), "b", BALANCE)
    assert copies.could_share(own, 1, own.inputs[1].sources[0]) == ["a"]
    return copies.shared(own, own.inputs[1].sources[0])


@pytest.mark.parametrize(("model", "u"), [("y = a + b", sqrt(0.05**2 + 0.4**2)), ("y = a - b", 0.05)])
def test_a_shared_error_adds_up_or_cancels_and_follows_an_update(path, model, u):
    own = _two_weighings(path, model)
    assert (copies.could_share(own, 1, own.inputs[1].sources[0]), notices(own, path)) == ([], [])
    calibrate(path, 0.4, "C-2")
    found = result(Laboratory(path).update(own), trials=200_000, seed=1)
    assert (found.u, found.monte_carlo.u) == (pytest.approx(u), pytest.approx(u, rel=0.01))


def test_a_shared_error_is_live_in_the_workbook(path, tmp_path):
    own = _two_weighings(path, "y = a + b")
    save(own, tmp_path / "b.xlsx")
    (again,) = libreoffice([tmp_path / "b.xlsx"], tmp_path / "out")
    assert named(again, "result_u") == pytest.approx(sqrt(0.05**2 + 0.2**2))
    assert compare(own, load(again)).same


def test_one_rectangular_error_in_two_inputs_stays_rectangular():
    sources = [Source("s", "rectangular", half_width=1, shared="flask")]
    own = Budget("y = a + b", [Input(name, 0, sources=sources) for name in "ab"])
    assert result(own, trials=200_000, seed=1).monte_carlo.interval == pytest.approx((-1.9, 1.9), abs=0.02)


def test_one_budgets_shared_error_is_not_kept_in_the_entry(path):
    Laboratory(path).keep_input(_two_weighings(path, "y = a - b"), "b", BALANCE, with_value=False)
    other = budget("y = a - b", a=(3, None, "mg"), b=(2, None, "mg"))
    other = Laboratory(path).use(Laboratory(path).use(other, "a", BALANCE), "b", BALANCE)
    assert result(other).u == pytest.approx(0.1 * sqrt(2))


def test_another_kind_of_source_does_not_inherit_a_shared_error(path):
    own = _two_weighings(path, "y = a - b")
    Laboratory(path).keep_input(with_source("standard", 1, "mg", u=0.3), "x", BALANCE, with_value=False)
    assert result(Laboratory(path).update(own)).u == pytest.approx(sqrt(0.05**2 + 2 * 0.3**2))


def test_an_entry_with_no_unit_fits_an_input_with_one_only_if_it_is_relative(path):
    in_grams = budget("y = m", m=(2, None, "g"))
    for name, u in (("Absolute", 0.2), ("Relative", "1%")):
        Laboratory(path).keep_input(with_source("standard", 100, u=u), "x", name, with_value=False)
    assert result(Laboratory(path).use(in_grams, "m", "Relative")).u == pytest.approx(0.02)
    with pytest.raises(BudgetError, match="no unit"):
        Laboratory(path).use(in_grams, "m", "Absolute")


def test_a_change_of_an_entrys_line_alone_makes_its_copy_outdated(path):
    def reading(top):
        return with_source("line", lines=[Line("L", [1, 2, 3], [1.1, 1.9, top])], line="L", responses=[2.0])

    own = Laboratory(path).keep_input(reading(3.0), "x", "Curve", with_value=False)
    assert notices(own, path) == []
    Laboratory(path).keep_input(reading(3.2), "x", "Curve", with_value=False)
    assert notices(own, path) == ["x: Its copy of “Curve” differs from the laboratory's file."]
