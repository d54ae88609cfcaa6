"""Runs, plans, questions and studies are those of the command."""

import pandas
import pytest

import loopfront


@pytest.mark.parametrize(
    "options",
    [
        {"generations": 3},
        {"generations": 3, "delay": "worst", "scale": "demand=0.9", "close": "Lyon DC"},
        {"algorithm": "spga", "generations": 5, "population": 40, "decoder": "independent"},
    ],
)
def test_the_same_seed_gives_the_commands_front(read_csv, root, tables, command, tmp_path, options):
    flags = [word for name, value in options.items() for word in (f"--{name}", value)]
    command("explore", root / "instances/europe", "--seed", 7, "--out", "cli", *flags)
    run = loopfront.explore(tables("europe"), seed=7, **options)
    run.save(tmp_path / "own")
    for name in ["front.csv", "designs.csv", "flows.csv", "tradeoffs.csv", "report.html"]:
        assert (tmp_path / "own" / name).read_bytes() == (tmp_path / "cli" / name).read_bytes()
    saved = read_csv(tmp_path / "cli/front.csv")
    pandas.testing.assert_frame_equal(run.front, saved, check_exact=True, check_dtype=False)
    assert loopfront.check(tmp_path / "own/instance", tmp_path / "own")["valid_plans"] == len(saved)


def test_a_plan_has_its_flows_and_design(tiny, tmp_path):
    run = loopfront.explore(tiny)
    plan = run.pick(on_time=0.95)
    assert (plan.name, plan.cost, plan.delay) == ("2 DCs, 412", 412, pytest.approx(4.5))
    assert plan.figures["deliveries_on_time_share"] == pytest.approx(0.95)
    assert plan.flows.set_index(["from", "to"])["quantity"]["North", "Port"] == pytest.approx(1.5)
    assert list(plan.design["site"]) == ["Works", "North", "South", "Depot"]
    wishes = [
        {"on_time": "95%"},
        {"budget": 360},
        {"delay_price": 4},
        {"max_delay": 99},
        {"plan": 2},
    ]
    assert [run.pick(**wish).cost for wish in wishes] == [412, 355, 415, 225, 355]
    with pytest.warns(loopfront.LoopfrontWarning, match="nearest budget"):
        assert run.pick(budget=1).cost == 225
    with pytest.raises(TypeError, match="not by both"):
        run.pick(budget=1, delay_price=1)
    plan.save(tmp_path / "choice")
    assert loopfront.load(tmp_path / "choice").front["cost"].tolist() == [412]


def test_what_ifs_and_what_is_built(tiny):
    def cheapest(**options):
        return loopfront.explore(tiny, **options).front["cost"][0]

    assert cheapest(close="North") == 355
    assert cheapest(open=["South"]) == 355
    assert cheapest(scale={"demand": 2}) == 350
    assert cheapest(fix=loopfront.explore(tiny).pick(plan=2), through=1) == 355
    assert cheapest(fix=loopfront.explore(tiny), fix_plan=2) == 355
    with pytest.warns(loopfront.LoopfrontWarning, match="every plan keeps South"):
        assert loopfront.explore(tiny, baseline=[{"site": "South"}]).summary["today"]["cost"] == 205


def test_a_plans_design_evaluates_to_that_plan_with_its_closings(tables):
    data = loopfront.read(tables("relocation"))
    run = loopfront.explore(data, generations=2)
    plan = run.pick(plan=1)
    for proposal, design in [(plan, None), (plan.design, None), (run.designs, 1), (run, 1)]:
        again = loopfront.evaluate(data, proposal, design=design)
        assert again.front["cost"][0] == pytest.approx(plan.cost, rel=1e-4)
        assert again.designs.equals(plan.design)


def test_a_listed_design_is_charged_for_with_a_warning(tiny):
    with pytest.warns(loopfront.LoopfrontWarning, match="charges 150 EUR"):
        assert loopfront.evaluate(tiny, {"site": ["South"]}).front["cost"].tolist() == [355]
    with pytest.raises(loopfront.InputError) as caught:
        loopfront.evaluate(tiny, {"site": ["Suoth"]})
    assert caught.value.problems[0].value == "Suoth"


def test_why_and_sweep_are_added_to_the_run(read_csv, tiny, tmp_path):
    for table, column in [("sites", "site"), ("lanes", "from"), ("lanes", "to")]:
        tiny[table][column] = tiny[table][column].replace("North", "=North")
    run = loopfront.explore(tiny)
    assert loopfront.why(run, plan=1).set_index("site")["regret"]["=North"] == 130
    counts = run.sweep(count={"dc": range(1, 3)}, plan=1).query("goal == 'cheapest'")
    assert counts["cost"].tolist() == [225, 375]
    factors = run.sweep(scale="demand=1..2", points=2, plan=1).query("goal == 'cheapest'")
    assert factors["cost"].tolist() == [225, 350]
    assert "Why this site" in str(run.summary)
    assert "gets goods from =North" in str(run.show("port", plan=1))
    run.save(tmp_path / "run")
    assert len(read_csv(tmp_path / "run/sweep.csv")) == 8
    assert len(loopfront.sweep(tmp_path / "run", count="dc=2")) == 2
    assert len(loopfront.sweep(tiny, scale={"transport": [1, 2]})) == 4


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"time_limt": 3}, TypeError, "Did you mean time_limit"),
        ({"algorithm": "sgpa"}, loopfront.InputError, "algorithm: unknown variant"),
        ({"seed": -1}, loopfront.InputError, "seed: "),
        ({"time_limit": float("nan")}, loopfront.InputError, "time_limit cannot be nan"),
        ({"population": 1}, loopfront.InputError, "‘population’ must be from 4"),
        ({"scale": {"fuel": 2}}, loopfront.InputError, "give demand, returns"),
        ({"scale": 2}, loopfront.InputError, "Write it as"),
        ({"close": "Nroth"}, loopfront.InputError, "Did you mean"),
        ({"add_up": "week"}, loopfront.InputError, "use one of: period, year"),
        ({"through": 1}, TypeError, "go with fix"),
    ],
)
def test_a_wrong_option_is_named(tiny, options, kind, words):
    with pytest.raises(kind, match=words):
        loopfront.explore(tiny, **options)


def test_a_run_of_version_1_opens(read_csv, root):
    folder = root / "tests/fixtures/format-1"
    run = loopfront.load(folder)
    assert run.front["cost"].tolist() == pytest.approx(
        read_csv(folder / "front.csv")["cost"].tolist()
    )
    assert run.flows["quantity"].tolist() == read_csv(folder / "flows.csv")["quantity"].tolist()


def test_a_study_is_the_commands(read_csv, root, command, tmp_path):
    path = root / "instances/starter"
    command("compare", path, "--runs", 3, "--generations", 4, "--out", "cli")
    study = loopfront.compare([path], algorithms=["spga", "ipga"], runs=3, generations=4)
    columns = ["instance", "algorithm", "runs", "hypervolume_median"]
    saved = read_csv(tmp_path / "cli/summary.csv")
    assert study.summary[columns].to_numpy().tolist() == saved[columns].to_numpy().tolist()
    assert len(study.runs) == 6 and study.verdicts and "<img" in study._repr_html_()
    study.save(tmp_path / "own")
    assert command("merge", "own").returncode == 0
    with pytest.raises(loopfront.InputError, match="already exists"):
        study.save(tmp_path / "cli")


def test_a_study_takes_frames_a_grid_and_another_front(tiny):
    front = {"by hand": [{"cost": 225, "delay": 60}]}
    vary = {"population": [20, 40]}
    study = loopfront.compare(
        tiny, algorithms=["nsga2"], runs=2, generations=2, vary=vary, front=front
    )
    assert study.summary["algorithm"].tolist() == ["nsga2", "nsga2", "by hand"]
    assert study.summary["setting"][1] == "population=40"


def test_a_pool_ends_with_its_final_stock(tables):
    stock = loopfront.explore(tables("crates"), generations=1).pick(plan=1).stock
    assert stock.query("period == 'Dec 2027'")["quantity"].sum() == pytest.approx(700_000)


def test_a_chain_gives_its_runs_its_outages_and_the_cost_of_its_rules(tables):
    run = loopfront.explore(tables("remanufacturing"), generations=2)
    production = run.pick(plan=1).production
    assembled = production.query("process == 'assemble' and period == '2027'")["runs"].sum()
    assert assembled == pytest.approx(74_000)
    assert run.down(plan=1)["unmet_demand"].is_monotonic_decreasing
    assert list(run.rules(plan=1)["rule_cost"] > 0).count(True) >= 2


def test_a_surface_is_picked_by_several_limits_and_the_price_of_co2_is_swept():
    modes = [("truck", 2, 2, 4), ("rail", 3, 4, 1), ("air", 6, 1, 10)]
    tables = {
        "sites": {"site": ["Works", "Town"], "role": ["plant", "customer"]},
        "demand": [{"customer": "Town", "quantity": 10, "delivery_target": 1}],
        "lanes": [
            {
                "from": "Works",
                "to": "Town",
                "mode": mode,
                "unit_cost": cost,
                "time": time,
                "co2": co2,
            }
            for mode, cost, time, co2 in modes
        ],
    }
    run = loopfront.explore(tables, objective="delay,co2")

    def figures(**wish):
        plan = run.pick(**wish)
        return pytest.approx((plan.cost, plan.delay, plan.co2))

    assert figures(max_delay=20, max_co2=25) == (25, 20, 25)
    assert figures(on_time="80%", minimise="co2") == (54, 6, 82)
    assert figures(delay_price=0.1, co2_price=0.5) == (30, 30, 10)
    with pytest.warns(loopfront.LoopfrontWarning, match="delay must rise by 1, to 20"):
        assert figures(max_delay=19, max_co2=25) == (25, 20, 25)
    with pytest.raises(loopfront.InputError, match="minimise"):
        run.pick(minimise="speed")
    assert set(run.sweep(co2_price=[0, 1])["value"]) == {0, 1}
    assert set(run.sweep(co2_price="0..2", points=3)["value"]) == {0, 1, 2}
