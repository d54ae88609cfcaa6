"""Tables of every kind go in whole, and come out whole."""

import datetime
import decimal
import pickle
import random

import numpy
import pandas
import polars
import pytest

import loopfront


def records(frame):
    return [
        {name: cell for name, cell in row.items() if not pandas.isna(cell)}
        for row in frame.to_dict("records")
    ]


FORMS = {
    "pandas": lambda frame: frame,
    "nullable": lambda frame: frame.convert_dtypes(),
    "categories": lambda frame: frame.astype("category"),
    "objects": lambda frame: frame.astype(object).where(frame.notna(), None),
    "indexed": lambda frame: frame.set_index(frame.columns[0]),
    "index repeated": lambda frame: frame.set_index(frame.columns[0], drop=False),
    "renumbered": lambda frame: frame.set_axis(range(9, 9 + 2 * len(frame), 2)),
    "polars": lambda frame: polars.DataFrame(records(frame), infer_schema_length=None),
    "lazy": lambda frame: polars.LazyFrame(records(frame), infer_schema_length=None),
    "dicts": records,
    "dicts with NaN": lambda frame: frame.to_dict("records"),
    "arrays": lambda frame: {name: cells.to_numpy() for name, cells in frame.items()},
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["tiny", "relocation", "batteries", "remanufacturing"])
def test_every_form_reads_as_the_files_do(root, tables, name, form):
    given = loopfront.read({table: FORMS[form](frame) for table, frame in tables(name).items()})
    wanted = loopfront.read(root / "instances" / name).tables()
    assert given.tables().keys() == wanted.keys()
    for table, frame in given.tables().items():
        pandas.testing.assert_frame_equal(frame, wanted[table], check_exact=True)


def star(customers, **lane):
    return {
        "sites": [{"site": "Works", "role": "plant", "status": "open"}]
        + [{"site": name, "role": "customer"} for name in customers],
        "demand": [{"customer": name, "quantity": 1} for name in customers],
        "lanes": [{"from": "Works", "to": name, "unit_cost": 1, **lane} for name in customers],
    }


def test_numbers_keep_every_bit():
    draw = random.Random(1)
    costs = [1.234, 0.1 + 0.2, 1234.567, *(draw.uniform(1, 10) / 10**power for power in range(12))]
    data = star([f"Town {number}" for number in range(len(costs))])
    data["lanes"] = pandas.DataFrame(data["lanes"]).assign(unit_cost=costs)
    assert loopfront.read(data).tables()["lanes"]["unit_cost"].tolist() == costs


def test_names_stay_as_they_are():
    names = ["NA", "007", "nan", "=1+1", 'a,"b"', "東京", "1e5", 42, 2**60 + 1]
    flows = loopfront.explore(star(names)).pick().flows
    assert sorted(flows["to"]) == sorted(map(str, names))


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        (numpy.float32(0.1), float(numpy.float32(0.1))),
        (numpy.int8(3), 3),
        (decimal.Decimal("2.5"), 2.5),
        ("2 days", 48),
        (datetime.timedelta(minutes=90), 1.5),
        (pandas.Timedelta(days=2), 48),
        (numpy.timedelta64(30, "m"), 0.5),
        (pandas.NA, 0),
        (pandas.NaT, 0),
    ],
)
def test_cells_of_other_types(cell, hours):
    data = {**star(["Town"], time=cell), "settings": [{"name": "time_unit", "value": "hours"}]}
    assert loopfront.explore(data).pick().delay == hours


def test_truth_values_dates_and_infinity(tiny):
    tiny["sites"] = tiny["sites"].assign(
        must_open=tiny["sites"]["site"] == "South", capacity=numpy.inf
    )
    orders = pandas.concat([tiny["demand"]] * 2).assign(quantity=[4, 5, 6, 15])
    tiny["demand"] = orders.assign(date=pandas.to_datetime(["2027-01-05"] * 2 + ["2027-06-07"] * 2))
    plan = loopfront.explore(tiny, add_up="year").pick(plan=1)
    assert plan.cost == 355
    assert set(plan.design["period"]) == {"2027"}


def test_a_matrix_of_lanes_has_its_origins_in_the_index():
    matrix = pandas.DataFrame([[3, 4]], index=["Works"], columns=["Hill", "Port"])
    assert loopfront.explore({**star(["Hill", "Port"]), "lanes": matrix}).pick().cost == 7


def test_bad_input_has_the_commands_message_and_its_parts(tiny, tmp_path, command):
    tiny["lanes"].loc[3, "to"] = "Prot"
    tiny["demand"].loc[0, "quantity"] = -10
    with pytest.raises(loopfront.InputError) as caught:
        loopfront.explore(tiny)
    error = pickle.loads(pickle.dumps(caught.value))
    places = {(own.source, own.row, own.column, own.value) for own in error.problems}
    assert places == {("lanes", 5, "to", "Prot"), ("demand", 2, "quantity", "-10")}
    assert any('Did you mean "Port"?' in own.message for own in error.problems)
    for name, frame in tiny.items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    with_flags = str(error).replace("‘add_up’", "--add-up")
    assert command("check", ".").stderr.replace(".csv", "") == f"error: {with_flags}\n"


def test_infeasibility_has_causes_and_repairs(tiny):
    tiny["sites"].loc[0, "capacity"] = 20
    with pytest.raises(loopfront.InfeasibleError) as caught:
        loopfront.check(tiny)
    error = caught.value
    assert error.causes and len(error.repairs) == 1 and "Works" in error.repairs[0]
    assert all(part in str(error) for part in error.causes + error.repairs)


def test_what_is_odd_is_a_warning_at_the_callers_line(tiny):
    with pytest.warns(loopfront.LoopfrontWarning, match='Did you mean "hybrids"') as caught:
        loopfront.explore({**tiny, "hybridz": [{"saving": 1}]})
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("data", "kind", "words"),
    [
        ([1, 2], TypeError, "Give a path, or a dict of tables"),
        ({"sites": "sites.csv"}, TypeError, "sites is a str"),
        ({"sites": {"site": ["A"], "role": []}}, ValueError, "differ in length"),
        ({"sites": {"site": "A"}}, TypeError, "must be a list"),
        ({}, loopfront.InputError, "there is no sites table"),
        ("no such folder", loopfront.InputError, "no such folder or file"),
    ],
)
def test_what_is_no_table_is_refused(data, kind, words):
    with pytest.raises(kind, match=words):
        loopfront.check(data)


def test_a_drawn_network_is_the_commands(command, tmp_path):
    command("generate", "geographic", "--customers", 9, "--sites", 12, "--seed", 4, "--out", "cli")
    instance = loopfront.generate("geographic", customers=9, sites=12, seed=4)
    instance.save(tmp_path / "own")
    for file in (tmp_path / "cli").iterdir():
        assert file.read_bytes() == (tmp_path / "own" / file.name).read_bytes()
    assert loopfront.check(instance.tables())["customers"] == 9
    assert loopfront.check(loopfront.generate("mehrbod", scenario=1))["customers"] == 3
    with pytest.raises(TypeError, match="wang-hsu takes problem"):
        loopfront.generate("wang-hsu", scenario=1)
