//! Cost, delay and CO2 at once, on a network small enough to solve on paper.
//!
//! Town takes 10 units. From Hub, a unit by truck has the figures (2, 1, 4), by rail (3, 3, 1) and by
//! air (6, 0, 10). Near costs 50 to open, and its van has (4, 0, 0).

use crate::chains::assert_near;
use crate::sandbox::{Sandbox, number};

/// With Near, within a delay of 10 and 25 of CO2: 65/11 go by truck and 15/11 by rail.
const MIXED_COST: f64 = 90.0 - 145.0 / 11.0;

fn explored(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let sites = "site,role,status,open_cost\nWorks,plant,open\nHub,distribution,open\n\
                 Near,distribution,,50\nTown,customer\n";
    let lanes = "from,to,mode,unit_cost,time,co2\nWorks,Hub,,0,0,0\nWorks,Near,,0,0,0\n\
                 Hub,Town,truck,2,2,4\nHub,Town,rail,3,4,1\nHub,Town,air,6,1,10\nNear,Town,van,4,1,0\n";
    sandbox.write("net/sites.csv", sites);
    sandbox.write("net/lanes.csv", lanes);
    sandbox.write("net/demand.csv", "customer,quantity,delivery_target\nTown,10,1\n");
    sandbox.write("net/settings.csv", "name,value\nco2_unit,kg\ncurrency,EUR\n");
    sandbox.ok(&format!("explore net --out run {flags}"));
    sandbox
}

fn surface() -> Sandbox {
    explored("--objective delay,co2")
}

fn figures(sandbox: &Sandbox, run: &str) -> Vec<[f64; 3]> {
    let rows = sandbox.rows(&format!("{run}/front.csv"));
    let rounded = |figure: f64| (figure * 1e3).round() / 1e3;
    rows.iter().map(|row| ["cost", "delay", "co2"].map(|name| rounded(number(row, name)))).collect()
}

fn picked(sandbox: &Sandbox, flags: &str) -> [f64; 3] {
    sandbox.ok(&format!("pick run --out choice {flags}"));
    figures(sandbox, "choice")[0]
}

#[test]
fn each_design_has_the_corners_of_its_surface_and_they_are_proven() {
    let sandbox = surface();
    let rows = figures(&sandbox, "run");
    for corner in [[20.0, 10.0, 40.0], [30.0, 30.0, 10.0], [60.0, 0.0, 100.0], [90.0, 0.0, 0.0]] {
        assert!(rows.contains(&corner), "{corner:?} is not in {rows:?}");
    }
    assert!(rows.is_sorted_by_key(|row| row[0]));
    assert_near(number(&sandbox.rows("run/front.csv")[0], "bound").round(), 20.0);
    assert!(sandbox.ok("check net run").contains("all are feasible"));
    let saved =
        ["front.csv", "slices.csv", "report.html"].map(|name| sandbox.read(&format!("run/{name}")));
    sandbox.ok("report run");
    sandbox.ok("explore net --objective delay,co2 --threads 1 --out alone");
    for (name, saved) in ["front.csv", "slices.csv", "report.html"].into_iter().zip(saved) {
        assert!(sandbox.read(&format!("alone/{name}")) == saved, "{name}");
        assert!(name == "report.html" || sandbox.read(&format!("run/{name}")) == saved, "{name}");
    }
}

#[test]
fn a_pick_blends_rows_to_meet_all_limits() {
    let sandbox = surface();
    assert_eq!(picked(&sandbox, "--max-delay 20 --max-co2 25"), [25.0, 20.0, 25.0]);
    assert_eq!(picked(&sandbox, "--max-delay 10 --max-co2 25"), [76.818, 10.0, 25.0]);
    assert!(sandbox.ok("check net choice").contains("feasible"));
    // The 8 by air emit 80, and the other 2 go by rail.
    assert_eq!(picked(&sandbox, "--on-time 80% --budget 60 --minimise co2"), [54.0, 6.0, 82.0]);
    assert_eq!(picked(&sandbox, "--budget 40"), [40.0, 5.0, 70.0]);
    assert_eq!(picked(&sandbox, "--delay-price 0.1 --co2-price 0.5"), [30.0, 30.0, 10.0]);
}

#[test]
fn limits_that_no_plan_meets_are_named_with_how_far_they_must_give() {
    let sandbox = surface();
    let (_, note) = sandbox.run("pick run --budget 40 --max-delay 19 --max-co2 25 --out choice", 0);
    assert!(note.contains("the limit on delay must rise by 1, to 20."), "{note}");
    assert!(note.contains("the limit on CO2 must rise by 1.5, to 26.5"), "{note}");
    assert_eq!(figures(&sandbox, "choice"), [[25.0, 20.0, 25.0]]);
}

#[test]
fn the_reports_price_both_delay_and_co2() {
    let sandbox = surface();
    let text = sandbox.ok("report run");
    assert!(text.contains("and a tonne of CO2 at about"), "{text}");
    assert!(text.contains("What does each further tonne of CO2 cost?"), "{text}");
    let rows = sandbox.rows("run/tradeoffs.csv");
    assert!(rows.iter().any(|row| number(row, "price_per_co2_saved") > 0.0));
    for row in rows {
        let per_kg = number(&row, "price_per_co2_saved");
        assert!((number(&row, "price_per_tonne_co2_saved") - 1e3 * per_kg).abs() <= 5.0, "{row:?}");
    }
    assert!(sandbox.read("run/front.svg").contains("No cap"));
    assert!(sandbox.read("run/abatement.svg").contains("tonne"));
}

#[test]
fn why_evaluate_diff_and_export_keep_to_both_limits() {
    let sandbox = surface();
    picked(&sandbox, "--max-delay 20 --max-co2 25");
    sandbox.ok("why choice");
    // Near is then open, and 5 go by truck and 5 by rail as before.
    assert_near(number(&sandbox.rows("choice/why.csv")[0], "regret"), 50.0);

    sandbox.write("near.csv", "site\nNear\n");
    sandbox.ok("evaluate net near.csv --objective delay,co2 --out given");
    sandbox.ok("pick given --max-delay 10 --max-co2 25 --out mixed");
    assert_near(number(&sandbox.rows("mixed/front.csv")[0], "cost"), MIXED_COST);

    sandbox.ok("diff run given --out difference");
    assert!(sandbox.read("difference/diff.csv").lines().next().unwrap().contains("co2"));

    let line =
        "export net --objective delay,co2 --max-delay 10 --max-co2 25 --format lp --out net.lp";
    sandbox.ok(line);
    assert!(sandbox.read("net.lp").contains("total_co2"));
}

#[test]
fn a_run_against_delay_shows_co2_and_sweeps_its_price() {
    let sandbox = explored("");
    assert_eq!(sandbox.rows("run/tradeoffs.csv")[0]["co2"], "40");
    sandbox.fails("pick run --max-delay 5 --max-co2 50 --out choice", 2, "delay,co2");
    sandbox.ok("sweep run --co2-price 0,1,10");
    let rows = sandbox.rows("run/sweep.csv");
    let cheapest: Vec<_> = rows.iter().filter(|row| row["goal"] == "cheapest").collect();
    let figures: Vec<_> =
        cheapest.iter().map(|row| ["cost", "co2"].map(|own| number(row, own).round())).collect();
    assert_eq!(figures, [[20.0, 40.0], [40.0, 10.0], [90.0, 0.0]]);
}

#[test]
fn a_study_measures_in_three_dimensions() {
    let sandbox = surface();
    sandbox.write("ends.csv", "co2,cost,delay\n40,20,10\n0,90,0\n");
    let line =
        "compare net --objective delay,co2 --algorithms guided,spga,nsga2 --runs 2 --generations 2";
    sandbox.ok(&format!("{line} --front ends=ends.csv --out study"));
    let scale = &sandbox.rows("study/normalisation.csv")[0];
    assert_eq!(
        ["cost_at_1", "delay_at_1", "co2_at_1"].map(|name| number(scale, name).round()),
        [90.0, 30.0, 100.0]
    );
    let runs = sandbox.rows("study/runs.csv");
    let of = |name: &str, metric| {
        number(runs.iter().find(|row| row["algorithm"] == name).unwrap(), metric)
    };
    // Two boxes from (0, 1/3, 0.4) and (1, 0, 0), less what they share.
    let wanted = 1.1 * (1.1 - 1.0 / 3.0) * 0.7 + 0.1 * 1.1 * 1.1 - 0.1 * (1.1 - 1.0 / 3.0) * 0.7;
    assert_near(of("ends", "hypervolume"), wanted);
    assert!(of("guided", "hypervolume") > wanted + 0.1);
    assert_near(of("guided", "least_co2"), 0.0);
    assert!(sandbox.path("study/net-fronts-co2.svg").exists());

    sandbox.write("flat.csv", "cost,delay\n20,10\n");
    sandbox.fails(&format!("{line} --front flat=flat.csv --out other"), 2, "cost, delay and co2");
}

#[test]
fn a_study_against_co2_takes_that_column_of_another_front() {
    let sandbox = explored("--objective co2");
    let line = "compare net --objective co2 --algorithms guided --runs 1 --front own=run/front.csv";
    sandbox.ok(&format!("{line} --out study"));
    let scale = &sandbox.rows("study/normalisation.csv")[0];
    assert_near(number(scale, "delay_at_1"), 40.0);
    assert_near(number(&sandbox.rows("study/runs.csv")[1], "epsilon_additive").floor(), 0.0);
    assert_eq!(
        sandbox.rows("study/runs.csv")[1]["front_size"],
        sandbox.rows("run/front.csv").len().to_string()
    );
}

#[test]
fn each_kind_of_budget_ends_the_search() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("instances/batteries", "batteries");
    for (budget, reason) in
        [("--evaluations 2000", "evaluations"), ("--generations 1", "generations")]
    {
        sandbox.ok(&format!(
            "explore batteries --objective delay,co2 --max-plans 40 {budget} --out run"
        ));
        assert_eq!(sandbox.json("run/run.json")["stop_reason"], reason);
        assert!(sandbox.rows("run/front.csv").len() > 10);
    }
}
