//! Each rule on a network small enough to solve on paper.
//!
//! Hill takes 10 units and Port 20, within 2 days. North opens for 100 and delivers at 2 and 3 a
//! unit, Port 3 days late. South opens for 150 and delivers at 6 and 5, Hill 2 days late. So North
//! alone costs 180, South alone 310, and both with no delay 370.

use crate::sandbox::{Sandbox, number};

const TWO_PERIODS: (&str, &str) = ("periods", "period\n1\n2");
const DELIVERIES: &str = "North,Hill,2,1\nNorth,Port,3,5\nSouth,Hill,6,4\nSouth,Port,5,1";

/// The network above as `net`, with further columns and their cells for North and South.
fn network([columns, north, south]: [&str; 3], tables: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    let sites = format!(
        "site,role,open_cost,{columns}\nWorks,plant\nNorth,distribution,100,{north}\n\
         South,distribution,150,{south}\nHill,customer\nPort,customer\n"
    );
    let lanes = format!("from,to,unit_cost,time\n{DELIVERIES}\nWorks,North,0\nWorks,South,0\n");
    let demand = "customer,quantity,delivery_target\nHill,10,2\nPort,20,2";
    for (name, text) in
        [("sites", &*sites), ("lanes", &lanes), ("demand", demand)].iter().chain(tables)
    {
        sandbox.write(&format!("net/{name}.csv"), text);
    }
    sandbox
}

fn plain(tables: &[(&str, &str)]) -> Sandbox {
    network(["status", "", ""], tables)
}

fn add_rows(sandbox: &Sandbox, table: &str, rows: &str) {
    let file = format!("net/{table}.csv");
    sandbox.write(&file, &(sandbox.read(&file) + rows));
}

fn front(sandbox: &Sandbox, flags: &str) -> Vec<(f64, f64)> {
    sandbox.ok(&format!("explore net --out run --generations 6 {flags}"));
    sandbox.ok("check net run");
    for row in sandbox.rows("run/front.csv").iter().filter(|row| !row["bound"].is_empty()) {
        assert!(number(row, "bound") <= number(row, "cost") + 1e-9);
    }
    sandbox.front("run")
}

fn cheapest(sandbox: &Sandbox) -> f64 {
    front(sandbox, "")[0].0
}

fn part(sandbox: &Sandbox, column: &str) -> f64 {
    number(&sandbox.rows("run/front.csv")[0], column)
}

fn existing(close_cost: &str) -> Sandbox {
    let south = format!("open,100,{close_cost}");
    network(["status,operating_cost,close_cost", "open,100", &south], &[TWO_PERIODS])
}

#[test]
fn a_site_closes_once_and_may_be_sold() {
    for (close_cost, paid, cost) in [("", 0.0, 560.0), ("30", 30.0, 390.0), ("-70", -70.0, 290.0)] {
        let sandbox = existing(close_cost);
        assert_eq!((cheapest(&sandbox), part(&sandbox, "closing_cost")), (cost, paid));
    }
}

#[test]
fn a_closing_can_be_evaluated_or_forced() {
    let sandbox = existing("30");
    sandbox.write("late.csv", "site,closes\nWorks,\nSouth,2");
    sandbox.ok("evaluate net late.csv --out late");
    assert_eq!(sandbox.front("late")[0].0, 490.0);
    sandbox.ok("evaluate net late/designs.csv --out again");
    assert_eq!(sandbox.front("again"), sandbox.front("late"));
    sandbox.ok("explore net --close South --out closed");
    assert_eq!(sandbox.front("closed"), [(390.0, 120.0)]);
    sandbox.write("late.csv", "site,closes\nNorth,2");
    sandbox.fails("evaluate net late.csv --out late", 2, "only a site with a close_cost");
}

#[test]
fn counts_limit_a_role_or_a_group() {
    let sandbox = plain(&[("site_counts", "group,max\ndistribution,1")]);
    assert_eq!(front(&sandbox, ""), [(180.0, 60.0), (310.0, 20.0)]);
    let counts = ("site_counts", "group,min\ncoast,1");
    assert_eq!(cheapest(&network(["group", "", "own; coast"], &[counts])), 310.0);
}

#[test]
fn a_budget_puts_off_an_opening() {
    let sandbox = plain(&[("periods", "period,budget\n1,100\n2,150")]);
    assert_eq!(front(&sandbox, "").last(), Some(&(450.0, 60.0)));
    sandbox.write("net/periods.csv", "period,budget\n1,99\n2,150");
    sandbox.fails("explore net --out run", 3, "raise the budget of 1 from 99 to 100");
}

#[test]
fn a_minimum_draws_flow_to_a_dearer_site() {
    let sandbox = network(["must_open,min_throughput", "yes", "yes,15"], &[]);
    assert_eq!(cheapest(&sandbox), 250.0 + 20.0 + 5.0 * 3.0 + 15.0 * 5.0);
    sandbox.replace("net/sites.csv", "yes,15", "yes,45");
    sandbox.fails("check net", 3, "lower the min_throughput of South from 45 to 30");
}

#[test]
fn later_money_is_discounted_and_delay_is_not() {
    let sandbox = plain(&[TWO_PERIODS, ("settings", "name,value\ndiscount_rate,25%")]);
    assert_eq!(front(&sandbox, "")[0], (180.0 + 80.0 / 1.25, 120.0));
}

#[test]
fn single_sourcing_holds_by_customer_or_by_product() {
    let demand = "customer,product,quantity\nHill,A,5\nHill,B,5\nPort,A,10\nPort,B,10";
    for (rule, cost) in [("no", 340.0), ("product", 350.0), ("customer", 370.0)] {
        let settings = format!("name,value\nsingle_source,{rule}");
        let tables = [("demand", demand), ("settings", &settings)];
        assert_eq!(cheapest(&network(["capacity", "25", "25"], &tables)), cost);
    }
    let settings = ("settings", "name,value\nsingle_source,customer");
    network(["capacity", "18", "18"], &[settings]).fails("explore net --out run", 3, "Port");
}

#[test]
fn a_shortage_saves_money_but_buys_no_speed() {
    let demand = "customer,quantity,delivery_target,shortage_cost\nHill,10,2\nPort,20,2,2.5";
    let sandbox = plain(&[("demand", demand)]);
    assert_eq!(front(&sandbox, "")[0], (170.0, 60.0));
    assert_eq!(part(&sandbox, "shortage_cost"), 50.0);
}

/// Half of Hill's units come back, by a lane that costs 1, to a yard that scraps them for 1.
fn with_yard(column: &str, cell: &str) -> Sandbox {
    let demand = format!("customer,quantity,return_rate,{column}\nHill,10,0.5,{cell}\nPort,20");
    let sandbox = network(["scrap_rate,scrap_cost", "", ""], &[TWO_PERIODS, ("demand", &demand)]);
    add_rows(&sandbox, "sites", "Yard,collection,0,1,1");
    add_rows(&sandbox, "lanes", "Hill,Yard,1\n");
    sandbox
}

#[test]
fn returns_may_lag_be_stated_or_be_left() {
    assert_eq!(cheapest(&with_yard("return_lag", "0")), 260.0 + 20.0);
    assert_eq!(cheapest(&with_yard("return_lag", "1")), 260.0 + 10.0);
    assert_eq!(cheapest(&with_yard("returns", "3")), 260.0 + 32.0);
    assert_eq!(cheapest(&with_yard("uncollected_cost", "0.5")), 260.0 + 5.0);
}

#[test]
fn collected_goods_are_reused_as_they_are() {
    let sandbox = with_yard("return_lag", "0");
    sandbox.replace("net/sites.csv", "Yard,collection,0,1,1", "Yard,collection,0,0");
    sandbox.replace("net/lanes.csv", "Works,North,0", "Works,North,4");
    add_rows(&sandbox, "lanes", "Yard,North,1");
    assert_eq!(cheapest(&sandbox), 260.0 + 2.0 * (25.0 * 4.0 + 5.0 + 5.0));
}

#[test]
fn a_full_mode_spills_over_to_the_next() {
    let lanes = format!(
        "from,to,unit_cost,time,mode,max_units\n{DELIVERIES}\n\
         Works,North,0,0,rail,10\nWorks,North,1,0,road"
    );
    let sandbox = plain(&[("lanes", &lanes)]);
    assert_eq!(cheapest(&sandbox), 200.0);
    let flows = sandbox.rows("run/flows.csv");
    let by = |mode| flows.iter().find(|row| row["mode"] == mode).map(|row| number(row, "quantity"));
    assert_eq!([by("rail"), by("road")], [Some(10.0), Some(20.0)]);
}

#[test]
fn dismantling_and_resale_turn_a_profit_with_no_plant() {
    let sandbox = plain(&[
        ("products", "product\nPack\nModule\nDust"),
        (
            "sites",
            "site,role\nHill,customer\nYard,collection\nShop,recovery\nMill,recovery\nTip,disposal",
        ),
        ("site_products", "site,product,resale_price\nMill,Module,4"),
        ("demand", "customer,product,returns\nHill,Pack,10"),
        ("yields", "site,input,output,quantity\nShop,Pack,Module,2\nShop,Pack,Dust,0.5"),
        (
            "lanes",
            "from,to,product,unit_cost\nHill,Yard,,1\nYard,Shop,,1\nShop,Mill,Module,1\nShop,Tip,,2",
        ),
    ]);
    assert_eq!(cheapest(&sandbox), 10.0 + 10.0 + 20.0 + 10.0 - 80.0);
    assert_eq!(part(&sandbox, "resale_revenue"), 80.0);
    sandbox.ok("pick run --budget -10 --out choice");
}

#[test]
fn late_counts_units_and_not_days() {
    let front = front(&plain(&[]), "--delay late");
    assert_eq!(front, [(180.0, 20.0), (310.0, 10.0), (350.0, 10.0), (370.0, 0.0)]);
}

#[test]
fn co2_is_traced_or_priced() {
    let sandbox = network(["co2,operating_co2", "3,10", "1,5"], &[]);
    front(&sandbox, "--objective co2");
    let rows = sandbox.rows("run/front.csv");
    let points: Vec<_> = rows.iter().map(|row| (number(row, "cost"), number(row, "co2"))).collect();
    assert_eq!(points, [(180.0, 100.0), (310.0, 35.0)]);
    sandbox.ok("pick run --max-co2 50 --out choice");
    assert_eq!(sandbox.front("choice")[0].0, 310.0);
    sandbox.ok("explore net --out delay");
    sandbox.fails("diff run delay", 2, "the same --delay and --objective");

    sandbox.write("net/settings.csv", "name,value\nco2_price,3");
    assert_eq!((cheapest(&sandbox), part(&sandbox, "co2_cost")), (415.0, 105.0));
}

const FUTURES: (&str, &str) = ("scenarios", "scenario,probability,demand_factor\nFlat,3\nBoom,1,2");

#[test]
fn one_design_serves_every_scenario() {
    let sandbox = network(["capacity", "40", ""], &[FUTURES]);
    assert_eq!(front(&sandbox, "")[0], (150.0 + 1.25 * 160.0, 1.25 * 20.0));
    let flows = sandbox.rows("run/flows.csv");
    let to_port = flows.iter().filter(|row| row["plan"] == "1" && row["to"] == "Port");
    let to_port: Vec<_> = to_port.map(|row| (&*row["scenario"], number(row, "quantity"))).collect();
    assert_eq!(to_port, [("Flat", 20.0), ("Boom", 40.0)]);
}

#[test]
fn the_papers_algorithms_take_prices_and_quantities_and_name_the_rest() {
    let sandbox = plain(&[FUTURES, TWO_PERIODS, ("settings", "name,value\ndiscount_rate,25%")]);
    for algorithm in ["spga", "ipga", "nsga2", "spga --decoder routed"] {
        let front = front(&sandbox, &format!("--delay late --algorithm {algorithm}"));
        assert_eq!(front[0], (100.0 + 1.25 * (80.0 + 64.0), 50.0));
    }
    sandbox.ok(
        "compare net --algorithms spga,guided --runs 2 --generations 2 --delay late --out study",
    );
    sandbox.write("net/site_counts.csv", "group,max\ndistribution,1");
    sandbox.fails("explore net --out run --algorithm spga", 2, "counts of sites (site_counts)");
    sandbox.fails("compare net --algorithms spga,ipga --out other", 2, "site_counts");
}

#[test]
fn the_examples_run_and_survive_a_workbook() {
    for (name, flags) in [("relocation", ""), ("batteries", "--objective co2")] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("init --example {name}"));
        sandbox.ok(&format!("convert {name} book.xlsx"));
        for (instance, run) in [(name, "first"), ("book.xlsx", "second")] {
            sandbox.ok(&format!("explore {instance} --out {run} --generations 1 {flags}"));
        }
        assert!(sandbox.front("first").len() > 1);
        assert_eq!(sandbox.read("first/front.csv"), sandbox.read("second/front.csv"));
        sandbox.ok(&format!("check {name} second"));
    }
}
