//! A manager's questions, on networks that are small enough to check on paper.
//!
//! In `tiny`, North alone costs 225 with a delay of 60, South alone 355 with 20, and both 415 with
//! none. Of those costs 100, 150 and 250 are for opening, and 15 for the returns.

use calamine::{DataType, Reader};
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, number};

/// The answer on a topic, from a command's JSON.
fn answer(sandbox: &Sandbox, line: &str, topic: &str) -> (String, Value) {
    let summary = sandbox.ok_json(line);
    let mut answers =
        summary["answers"].as_array().into_iter().flatten().chain([&summary["answer"]]);
    let answer = answers.find(|own| own["topic"] == topic).unwrap();
    let rounded =
        |cell: &Value| cell.as_f64().map_or(cell.clone(), |own| json!((own * 1e3).round() / 1e3));
    let row = |row: &Value| row.as_array().unwrap().iter().map(rounded).collect::<Value>();
    let rows = answer["rows"].as_array().unwrap().iter().map(row).collect();
    (answer["answer"].as_str().unwrap().into(), rows)
}

#[track_caller]
fn assert_says(text: &str, words: &str) {
    assert!(text.contains(words), "{words:?} is not in: {text}");
}

/// North holds 36, and 12 more for each step of 7. The 30 units grow to 40 in the second period.
fn growing() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "net/sites.csv",
        "site,role,status,open_cost,operating_cost,capacity,expansion_size,expansion_cost,max_expansions\n\
         Works,plant,open,,,,,,\nNorth,distribution,,100,5,36,12,7,1\n\
         South,distribution,,150,5,100,,,\nTown,customer,,,,,,,",
    );
    sandbox.write("net/demand.csv", "customer,period,quantity\nTown,1,30\nTown,2,40");
    sandbox.write(
        "net/lanes.csv",
        "from,to,unit_cost\nWorks,North,1\nWorks,South,1\nNorth,Town,1\nSouth,Town,1",
    );
    sandbox
}

#[test]
fn todays_sites_are_paid_for_on_both_sides() {
    let sandbox = Sandbox::new();
    sandbox.replace("tiny/sites.csv", "North,distribution,,100", "North,distribution,,10");
    sandbox.write("today.csv", "site\nSouth");
    // Today costs 355 − 150. With North it is 175 at no delay, and 2 less for each 3 of delay.
    let (sentence, rows) = answer(&sandbox, "explore tiny --baseline today.csv --out run", "Today");
    assert_says(&sentence, "At equal service, the best plan saves 43.33 EUR (21.1%)");
    assert_eq!(rows, json!([["At least cost", 20.0, 0.667, 205.0, 161.667, 43.333, 0.211]]));
    assert!(sandbox.read("run/front.svg").contains("Today"));

    sandbox.replace("tiny/sites.csv", "South,distribution,,", "South,distribution,open,");
    assert_eq!(answer(&sandbox, "explore tiny --out run", "Today").1, rows);
    let (sentence, _) = answer(&sandbox, "explore tiny --close South --out run", "Today");
    assert_says(
        &sentence,
        "costs 205 EUR, with 66.7% of deliveries on time. No plan here is as fast.",
    );
}

#[test]
fn todays_network_runs_out_or_leaves_demand_unserved() {
    let sandbox = growing();
    let (sentence, _) = answer(&sandbox, "explore net --out run", "Today");
    assert_says(&sentence, "no saving to state. No DC is open.");
    sandbox.write("today.csv", "site\nNorth");
    let (sentence, _) = answer(&sandbox, "explore net --baseline today.csv --out run", "Today");
    assert_says(
        &sentence,
        "runs out in period 2: it can carry only 90% of the demand, until North is full",
    );

    // A step that is built is paid for: 10 to run North, and 2 for each of 70 units.
    sandbox.write("more.csv", "site,expansions\nNorth,1");
    assert_eq!(
        sandbox.ok_json("explore net --baseline more.csv --out run")["today"]["cost"],
        150.0
    );

    sandbox.write(
        "net/demand.csv",
        "customer,period,quantity,shortage_cost\nTown,1,30,9\nTown,2,40,9",
    );
    let (sentence, rows) = answer(&sandbox, "explore net --baseline today.csv --out run", "Today");
    assert_says(&sentence, "leaves 4 units unserved, the first in period 2");
    assert_eq!(rows[0][2], 10.0 + 2.0 * 66.0 + 9.0 * 4.0);
}

#[test]
fn a_price_of_delay_chooses_the_plan_and_an_absurd_site_does_not() {
    let sandbox = Sandbox::new();
    sandbox.write("tiny/settings.csv", "name,value\ndelay_price,4");
    let summary = sandbox.ok_json("explore tiny --out run");
    assert_eq!([&summary["knee"]["cost"], &summary["delay_price"]], [415.0, 4.0]);

    // Steps of 5, 10 and 40 over the cheapest leave a half, a tenth and a twentieth of the delay.
    let sites =
        "site,role,open_cost\nA,plant,100\nB,plant,105\nC,plant,110\nD,plant,140\nTown,customer,";
    let lanes = "from,to,unit_cost,time\nA,Town,0,20\nB,Town,0,10\nC,Town,0,2\nD,Town,0,1";
    sandbox.write("net/demand.csv", "customer,quantity\nTown,1");
    for (site, lane) in [("", ""), ("\nAbsurd,plant,10000", "\nAbsurd,Town,0,0")] {
        sandbox.write("net/sites.csv", &format!("{sites}{site}"));
        sandbox.write("net/lanes.csv", &format!("{lanes}{lane}"));
        let summary = sandbox.ok_json("explore net --out run");
        assert_eq!(summary["knee"]["name"], "1 plant, 105");
    }
}

#[test]
fn deliveries_on_time_stand_apart_and_can_be_picked_by() {
    let sandbox = Sandbox::new();
    sandbox.ok("explore tiny --out run");
    let cheapest = &sandbox.rows("run/front.csv")[0];
    let shares = ["on_time_share", "deliveries_on_time_share", "collections_on_time_share"];
    assert_eq!(shares.map(|column| number(cheapest, column)), [16.0 / 36.0, 10.0 / 30.0, 1.0]);
    // 1.5 of Port's units may come late, and each saves 2.
    for level in ["95%", "95", "0.95"] {
        sandbox.ok(&format!("pick run --on-time {level} --out one"));
        assert_eq!(sandbox.front("one"), [(412.0, 4.5)]);
    }
    sandbox.fails("pick run --on-time 101% --out one", 2, "from 0% to 100%");

    sandbox.replace("tiny/lanes.csv", "North,Hill,2,1", "North,Hill,2,3");
    sandbox.ok("explore tiny --out run");
    let (_, note) = sandbox.run("pick run --on-time 95% --out one", 0);
    assert_says(&note, "No lane serves Hill on time, which caps any plan at 66.7%");
    assert_eq!(sandbox.front("one"), [(355.0, 20.0)]);
}

#[test]
fn pick_says_when_counting_late_units_is_cheaper() {
    let sandbox = Sandbox::new();
    sandbox.write("net/sites.csv", "site,role,status\nP,plant,open\nA,customer,\nB,customer,");
    sandbox.write("net/demand.csv", "customer,quantity,delivery_target\nA,10,1\nB,10,1");
    sandbox.write(
        "net/lanes.csv",
        "from,to,mode,unit_cost,time\nP,A,ship,0,11\nP,A,rail,1,2\nP,A,air,10,1\nP,B,ship,0,2\nP,B,air,2,1",
    );
    sandbox.ok("explore net --out run");
    // For less delay, A goes by rail first. That costs 10, and makes nobody on time.
    let (sentence, _) = answer(&sandbox, "pick run --on-time 50% --out one", "On time");
    assert_says(&sentence, "on time costs 30");
    assert_says(&sentence, "reaches 50% for 20, 10 (33.3%) less than this");
    assert_says(
        &answer(&sandbox, "pick run --on-time 100% --out one", "On time").0,
        "did no better",
    );
}

#[test]
fn why_prices_the_opposite_of_each_decision() {
    let sandbox = Sandbox::new();
    sandbox.ok("explore tiny --out run");
    let (_, rows) = answer(&sandbox, "why run --plan 2", "Why");
    assert_eq!(rows[0], json!(["South", "Opens it", null, null, "No plan can be as fast"]));
    assert_eq!(
        rows[1],
        json!(["North", "Leaves it out", 46.667, 0.131, "Has the same sites otherwise"])
    );
    let (_, rows) = answer(&sandbox, "why run --plan 1 --site North", "Why");
    assert_eq!(rows, json!([["North", "Opens it", 130.0, 0.578, "Adds South"]]));
    assert_eq!(number(&sandbox.rows("run/why.csv")[0], "opposite_cost"), 355.0);
    sandbox.fails("why run --site Works", 2, "no choice about this site");

    // Keeping South costs 30 a period, and closing it 20.
    sandbox.write(
        "tiny/sites.csv",
        "site,role,status,operating_cost,close_cost,scrap_rate,scrap_cost\nWorks,plant,open,,,,\n\
         North,distribution,open,,7,,\nSouth,distribution,open,30,20,,\nDepot,collection,open,,,0.5,2\n\
         Hill,customer,,,,,\nPort,customer,,,,,",
    );
    sandbox.ok("explore tiny --out run");
    let (_, rows) = answer(&sandbox, "why run --plan 1", "Why");
    let regrets = [0, 1].map(|row| [0, 1, 2].map(|column| rows[row][column].clone()));
    assert_eq!(json!(regrets), json!([["North", "Keeps it", 97.0], ["South", "Closes it", 10.0]]));
}

#[test]
fn a_sweep_finds_the_best_count_and_where_the_decision_changes() {
    let sandbox = Sandbox::new();
    let (sentence, rows) =
        answer(&sandbox, "sweep tiny --count dc=1..3 --plan 2 --out run", "Sweep");
    assert_says(&sentence, "1 is the cheapest, at 225 EUR");
    assert_eq!(rows[0], json!([1.0, 225.0, 60.0, 0.333, 355.0, ""]));
    assert_eq!(rows[1], json!([2.0, 375.0, 60.0, 0.333, 401.667, "Adds South"]));
    assert_eq!(rows[2][5], "No plan is possible");
    sandbox.fails("sweep run --count dc --time-limit 1e-9", 1, "before its first value");
    sandbox.fails("sweep run --count dc=1.5", 2, "whole numbers");
    sandbox.fails("sweep run --count distributon", 2, "Did you mean");
    sandbox.fails("sweep run --scale returns=1,9", 2, "more would come back");

    // Now North alone costs 100 + 125 f, and both 250 + 65 f.
    sandbox.replace("tiny/lanes.csv", "South,Port,5", "South,Port,0");
    sandbox.ok("explore tiny --out run");
    let (sentence, rows) =
        answer(&sandbox, "sweep run --scale demand=1..3 --points 3 --plan 1", "Sweep");
    assert_says(&sentence, "changes between 2 and 3.");
    assert_eq!([&rows[0][4], &rows[1][4], &rows[2][4]], [225.0, 350.0, 445.0]);
    assert_eq!(sandbox.rows("run/sweep.csv").len(), 6);
    assert!(sandbox.ok("report run").contains("What if demand moves?"));
}

#[test]
fn headroom_is_the_growth_at_which_the_design_fails() {
    let sandbox = growing();
    let (sentence, rows) = answer(&sandbox, "explore net --out run", "Growth");
    assert_says(&sentence, "In period 1 it has room for 20% more demand, until North is full");
    assert_eq!(rows, json!([["1", 0.2, "North"], ["2", 0.2, "North"]]));
    sandbox.ok("evaluate net run/designs.csv --design 1 --scale demand=1.2 --out more");
    sandbox.run("evaluate net run/designs.csv --design 1 --scale demand=1.21 --out more", 3);
}

#[test]
fn what_is_built_stays_when_demand_rises() {
    let sandbox = growing();
    sandbox.ok("explore net --out run");
    // At 50 units, North needs a step in each period. Once the first has passed, South must open.
    let later = "--scale demand=1.25 --scale-from 2";
    sandbox.ok(&format!("explore net {later} --out free"));
    assert_eq!(sandbox.front("free"), [(100.0 + 10.0 + 14.0 + 160.0, 0.0)]);
    let said = sandbox.ok(&format!("explore net --fix run --through 1 {later} --out next"));
    assert_says(&said, "(what if: built as planned through 1; demand × 1.25 from 2)");
    assert_eq!(sandbox.front("next"), [(100.0 + 10.0 + 155.0 + 160.0, 0.0)]);
    sandbox.ok("check next/instance next");
    sandbox.fails(
        "explore net --fix run --scale demand=1.25 --out x",
        3,
        "what is decided cannot serve period 1",
    );
    sandbox.fails("explore net --fix run --through 3 --out x", 2, "--through must be one of: 1, 2");
    sandbox.fails("explore net --fix run -a spga --out x", 2, "decided periods");

    // A step that was built stays and is paid for, though nothing needs it.
    sandbox.ok("explore net --fix free --scale demand=0.5 --out less");
    assert_eq!(sandbox.front("less"), [(100.0 + 10.0 + 7.0 + 70.0, 0.0)]);
    assert_eq!(sandbox.rows("less/designs.csv")[2]["expansions"], "1");
}

#[test]
fn cash_is_not_discounted_and_each_scenario_has_its_own_cost() {
    let sandbox = growing();
    sandbox.write("net/settings.csv", "name,value\ndiscount_rate,0.25");
    let (_, rows) = answer(&sandbox, "explore net --out run", "Cash");
    assert_eq!(rows[0], json!(["1", 100.0, 65.0, 165.0, 165.0]));
    assert_eq!(rows[1], json!(["2", 7.0, 85.0, 92.0, 73.6]));

    sandbox.write("tiny/scenarios.csv", "scenario,probability,demand_factor\nLow,3,1\nHigh,1,2");
    sandbox.ok("explore tiny --out run");
    let (sentence, rows) = answer(&sandbox, "show run --plan 1", "Scenarios");
    assert_says(&sentence, "from 225 EUR in Low to 350 EUR in High");
    assert_eq!(
        rows,
        json!([["Low", 0.75, 225.0, 60.0, 0.333], ["High", 0.25, 350.0, 120.0, 0.333]])
    );
}

#[test]
fn show_tells_who_serves_a_customer() {
    let sandbox = Sandbox::new();
    sandbox.ok("explore tiny --out run");
    let (sentence, rows) = answer(&sandbox, "show run port --plan 1", "Who serves whom");
    assert_says(
        &sentence,
        "Port gets goods from North, and sends returns to Depot. 100% of its deliveries are late, by up to 3 days.",
    );
    assert_eq!(rows[0], json!(["1", "North", "Port", 20.0, 5.0, 20.0, 3.0]));
    assert_says(&sandbox.ok("show run South --plan 1"), "South is not open");
    sandbox.fails("show run th", 2, "may mean North and South");
    sandbox.fails("show run Prot", 2, "Did you mean \"Port\"?");
}

#[test]
fn no_row_is_dearer_for_nothing_and_no_free_idle_site_is_to_be_built() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "net/sites.csv",
        "site,role,open_cost\nA,plant,10\nB,plant,30\nFree,plant,0\nX,customer,\nY,customer,",
    );
    sandbox.write("net/demand.csv", "customer,quantity,delivery_target\nX,4,1\nY,6,1");
    sandbox.write(
        "net/lanes.csv",
        "from,to,unit_cost,time\nA,X,1,1\nA,Y,2,5\nB,X,3,4\nB,Y,3,1\nFree,X,50,9",
    );
    sandbox.ok("explore net --out run");
    let rows = sandbox.rows("run/tradeoffs.csv");
    let cells: Vec<_> = rows.iter().map(|row| [&row["cost"], &row["what_changes"]]).collect();
    assert_eq!(cells, [["26", "Adds A."], ["62", "Adds B."]]);

    sandbox.write("all.csv", "site\nA\nB\nFree");
    let (_, note) = sandbox.run("evaluate net all.csv --out all", 0);
    assert_says(&note, "this charges 40 for opening sites");
    assert_eq!(
        sandbox.rows("all/tradeoffs.csv")[0]["what_to_build"],
        "In period 1, open A, B (idle)."
    );
}

#[test]
fn names_stay_text_in_every_answer() {
    let sandbox = Sandbox::new();
    let name = "=<b>&\u{7}";
    for table in ["sites", "lanes"] {
        sandbox.replace(&format!("tiny/{table}.csv"), "North", name);
    }
    sandbox.write("tiny/scenarios.csv", &format!("scenario\n{name}\nOther"));
    sandbox.ok(&format!("explore tiny --open {name} --out open"));
    assert!(sandbox.read("open/front.svg").contains("open =&lt;b&gt;&amp;␇"));
    sandbox.ok("explore tiny --out run");
    let said = ["why run", "sweep run --count dc", "show run", "show run Port"]
        .map(|line| sandbox.ok(line));
    assert!(said.iter().all(|text| !text.contains('\u{7}')) && said[0].contains("=<b>&␇"));
    assert_eq!(sandbox.rows("run/why.csv")[0]["site"], "'=<b>&␇");
    assert!(!sandbox.read("run/report.html").contains("<b>"));
    let mut book: calamine::Xlsx<_> =
        calamine::open_workbook(sandbox.path("run/report.xlsx")).unwrap();
    for sheet in book.sheet_names() {
        assert!(book.worksheet_formula(&sheet).unwrap().is_empty(), "{sheet}");
    }
    for sheet in ["Why", "Scenarios"] {
        assert_eq!(book.worksheet_range(sheet).unwrap()[(3, 0)].get_string(), Some("=<b>&␇"));
    }
}

#[test]
fn damaged_advice_is_refused_and_worked_out_again() {
    let sandbox = Sandbox::new();
    sandbox.ok("explore tiny --out run");
    let whole = sandbox.read("run/advice.json");
    sandbox.replace("run/advice.json", "\"headroom\":{\"0\"", "\"headroom\":{\"77\"");
    sandbox.fails("report run", 2, "Delete it");
    std::fs::remove_file(sandbox.path("run/advice.json")).unwrap();
    sandbox.ok("report run");
    assert_eq!(sandbox.read("run/advice.json"), whole);
}
