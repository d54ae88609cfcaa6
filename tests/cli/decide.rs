//! The reports, `pick`, `evaluate`, `diff` and what-if.

use calamine::{DataType, Reader};

use crate::sandbox::{Sandbox, number};

fn explored() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("explore tiny --out run");
    sandbox
}

#[test]
fn the_tiny_front_is_the_one_found_on_paper() {
    let sandbox = explored();
    assert_eq!(sandbox.front("run"), [(225.0, 60.0), (355.0, 20.0), (401.667, 20.0), (415.0, 0.0)]);
    sandbox.ok("explore tiny --out worst --delay worst");
    sandbox.ok("check tiny worst");
    assert_eq!(sandbox.front("worst"), [(225.0, 3.0), (355.0, 2.0), (415.0, 0.0)]);
}

#[test]
fn pick_meets_a_limit_exactly_or_takes_the_nearest() {
    let sandbox = explored();
    let pick = |wish: &str| {
        let (_, note) = sandbox.run(&format!("pick run --out one {wish}"), 0);
        sandbox.ok("check tiny one");
        (sandbox.front("one"), note)
    };
    let wishes = [
        ("--max-delay 12", (407.0, 12.0)),
        ("--budget 411", (411.0, 6.0)),
        ("--budget 400", (355.0, 20.0)),
        ("--delay-price 1", (225.0, 60.0)),
        ("--plan 2", (355.0, 20.0)),
    ];
    wishes
        .into_iter()
        .for_each(|(wish, point)| assert_eq!(pick(wish), (vec![point], String::new())));
    let (front, note) = pick("--budget 100");
    assert!(
        front == [(225.0, 60.0)] && note.contains("nearest budget that can be met is 225"),
        "{note}"
    );
    assert!(sandbox.read("one/map.svg").contains("North"));
    sandbox.fails("pick run --out one --plan 9", 2, "from 1 to 4");
    sandbox.fails("pick run --out run", 2, "would replace its own input");
    sandbox.fails("pick run --out one --budget 1 --plan 1", 2, "cannot be used with");
}

#[test]
fn what_if_changes_the_copy_and_not_the_input() {
    let sandbox = explored();
    let cheapest = |flags: &str| {
        sandbox.ok(&format!("explore tiny --out changed {flags}"));
        sandbox.ok("check changed/instance changed");
        sandbox.front("changed")[0]
    };
    assert_eq!(cheapest("--close North"), (355.0, 20.0));
    assert_eq!(cheapest("--open South"), (355.0, 20.0));
    assert_eq!(cheapest("--scale demand=0.5").1, 30.0);
    assert!(cheapest("--scale transport=2").0 > 225.0 && cheapest("--scale returns=0").0 < 225.0);
    sandbox.ok("check tiny run");
    sandbox.write("tiny/site_products.csv", "site,product,max_units\nNorth,1,30\nSouth,1,30");
    assert!(cheapest("--scale capacity=0.6").0 > 355.0);
    assert_eq!(sandbox.json("changed/run.json")["what_if"][0], "capacity × 0.6");
    sandbox.fails("explore tiny --out x --open Nroth", 2, "Did you mean \"North\"?");
    sandbox.fails("explore tiny --out x --scale returns=9", 2, "more would come back");
    sandbox.fails("explore tiny --out x --scale demand=9", 3, "raise the max_units");
}

#[test]
fn diff_holds_a_given_design_against_the_front() {
    let sandbox = explored();
    sandbox.write("today.csv", "Site\nNorth\nSouth\n");
    sandbox.ok("evaluate tiny today.csv --out today");
    sandbox.ok("check tiny today");
    assert!(sandbox.rows("today/front.csv").iter().all(|row| row["design"] == "1"));
    assert!(sandbox.ok("diff today run --out diff").contains("-40%"));
    let rows = sandbox.rows("diff/diff.csv");
    assert_eq!(number(&rows[1], "change"), 225.0 - sandbox.front("today")[0].0);
    assert!(sandbox.read("diff/diff.svg").contains("today"));

    sandbox.ok("evaluate tiny run/designs.csv --design 1 --out first");
    assert_eq!(sandbox.front("first"), [(225.0, 60.0)]);
    sandbox.fails("evaluate tiny run/designs.csv --out x", 2, "Choose one with --design");
    sandbox.write("nothing.csv", "site\n");
    sandbox.fails("evaluate tiny nothing.csv --out x", 3, "this design cannot serve period 1");
    sandbox.write("today.csv", "site,expansions\nNorht,0\nSouth,4");
    sandbox.fails("evaluate tiny today.csv --out x", 2, "has 2 problems");
}

#[test]
fn report_writes_the_same_files_again() {
    let sandbox = explored();
    let files = || {
        ["report.xlsx", "report.html", "front.csv", "flows.csv", "front.svg"]
            .map(|name| std::fs::read(sandbox.path("run").join(name)).unwrap())
    };
    let before = files();
    std::fs::remove_file(sandbox.path("run/report.html")).unwrap();
    sandbox.ok("report run");
    assert!(files() == before);
    sandbox.replace("run/instance/demand.csv", "Port", "Hill");
    sandbox.run("report run", 2);
}

#[test]
fn the_workbooks_totals_are_those_of_the_front() {
    let sandbox = explored();
    let mut book: calamine::Xlsx<_> =
        calamine::open_workbook(sandbox.path("run/report.xlsx")).unwrap();
    let mut column = |sheet: &str, at: usize| {
        book.worksheet_range(sheet)
            .unwrap()
            .rows()
            .filter_map(|row| row[at].get_float())
            .collect::<Vec<_>>()
    };
    let costs: Vec<_> =
        sandbox.rows("run/front.csv").iter().map(|row| number(row, "cost")).collect();
    assert_eq!(column("All plans", 2), costs);
    assert_eq!([column("Summary", 1)[1], column("Summary", 3)[1]], [costs[0], costs[3]]);
    assert_eq!(column("Costs", 9).last(), costs.last());
}

#[test]
fn odd_names_stay_text() {
    for name in
        ["=1+1", "@depot", "R&D <North>", "</script>", "Łódź", "東京", "bell\u{7}ring", "_x0041_"]
    {
        let sandbox = Sandbox::new();
        for table in ["sites", "lanes"] {
            sandbox.replace(&format!("tiny/{table}.csv"), "North", name);
        }
        sandbox.write("tiny/settings.csv", &format!("name,value\ncurrency,{name}\n"));
        sandbox.ok("convert tiny tiny.xlsx");
        sandbox.ok("explore tiny.xlsx --out run --generations 2");
        sandbox.ok("pick run --plan 1 --out one");
        assert!(
            sandbox.rows("one/designs.csv").iter().any(|row| row["site"] == name)
                && sandbox.rows("one/flows.csv").iter().any(|row| row["from"] == name),
            "{name}"
        );

        let shown = name.replace('\u{7}', "␇");
        let escaped = shown.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        assert!(
            ["one/map.svg", "run/front.svg"]
                .iter()
                .all(|file| sandbox.read(file).contains(&escaped)),
            "{name}"
        );
        assert_eq!(sandbox.read("run/report.html").matches("</script>").count(), 2);
        assert!(
            sandbox.read("run/tradeoffs.csv").starts_with('\u{feff}')
                && sandbox.rows("run/tradeoffs.csv")[0]["what_to_build"]
                    .starts_with(&format!("In period 1, open {shown}"))
        );
        let mut book: calamine::Xlsx<_> =
            calamine::open_workbook(sandbox.path("one/report.xlsx")).unwrap();
        assert_eq!(
            book.worksheet_range("Timeline").unwrap()[(1, 2)].get_string(),
            Some(shown.as_str())
        );
        assert!(book.worksheet_formula("Timeline").unwrap().is_empty());
    }
}

#[test]
fn a_small_network_ends_with_a_proof_and_a_bound_for_every_limit() {
    let sandbox = Sandbox::new();
    assert!(sandbox.ok("explore tiny --out run").contains("Every plan is proven optimal"));
    assert_eq!(sandbox.json("run/run.json")["stop_reason"], "optimal");
    // Between two plans, where any convex bound is under 300.
    let said = sandbox.ok("pick run --max-delay 45 --out one");
    assert!(said.contains("No plan within that limit costs less than 354.9"), "{said}");
    sandbox.ok("diff run one --out both");
    for row in sandbox.rows("both/diff.csv").iter().filter(|row| row["run"] == "run") {
        assert!((0.9999..=1.0).contains(&(number(row, "bound") / number(row, "cost"))), "{row:?}");
    }
}

#[test]
fn a_run_stops_at_the_gap_that_is_asked_for() {
    let sandbox = Sandbox::new();
    sandbox.ok("init net");
    let summary: serde_json::Value =
        serde_json::from_str(&sandbox.ok("explore net --gap 3% --out run --json")).unwrap();
    assert_eq!(summary["stop_reason"], "gap");
    assert!((1e-3..=0.03).contains(&summary["largest_gap"].as_f64().unwrap()), "{summary}");
    sandbox.fails("explore net --gap 100 --out run", 2, "--gap must be");
}
