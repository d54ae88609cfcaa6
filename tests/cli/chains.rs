//! Each rule of whole chains on a network small enough to solve on paper.
//!
//! Town takes 10 bikes. Works builds each for 4 from three tubes, which Mill sends at 1, and delivers
//! it for 2. That is 90. Where five come back, each costs 2 to bring to Yard. Stripping it there costs
//! 0.5, and its two tubes save 2 less 0.5 for the way, so each return costs 1 in all.

use crate::sandbox::{Sandbox, number};

const BUILD: &str = "site,process,product,takes,gives,unit_cost,co2\n\
                     Works,build,Tube,3,,4\nWorks,build,Bike,,1\n";
const STRIP: &str = "Yard,strip,Bike,1,,0.5\nYard,strip,Tube,,2\n";
const RETURNS: (&str, &str) =
    ("demand", "customer,product,quantity,return_rate\nTown,Bike,10,0.5\n");
const FREE_RETURNS: (&str, &str) =
    ("demand", "customer,product,quantity,return_rate,uncollected_cost\nTown,Bike,10,0.5,0");

pub fn with_tables(base: &[(&str, &str)], tables: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    base.iter()
        .chain(tables)
        .for_each(|(name, text)| sandbox.write(&format!("net/{name}.csv"), text));
    sandbox
}

fn bikes(tables: &[(&str, &str)]) -> Sandbox {
    let base = [
        ("sites", "site,role\nMill,supplier\nWorks,plant\nYard,recovery\nTown,customer\n"),
        ("products", "product\nBike\nTube\nUsed\n"),
        ("demand", "customer,product,quantity\nTown,Bike,10\n"),
        (
            "lanes",
            "from,to,product,unit_cost,mode,co2\nMill,Works,Tube,1\nWorks,Town,Bike,2,,3\n\
             Town,Yard,Bike,2\nYard,Works,Tube,0.25\n",
        ),
        ("processes", &format!("{BUILD}{STRIP}")),
    ];
    with_tables(&base, tables)
}

/// Town takes 10 in each of two periods: from Near at 1 a unit, or from Far at 3, which opens for 5.
fn two_plants(tables: &[(&str, &str)]) -> Sandbox {
    let base = [
        (
            "sites",
            "site,role,status,capacity,open_cost\nNear,plant,open,10\nFar,plant,,6,5\nTown,customer\n",
        ),
        ("periods", "period\n1\n2"),
        ("demand", "customer,quantity\nTown,10"),
        ("lanes", "from,to,unit_cost,period\nNear,Town,1\nFar,Town,3\n"),
    ];
    with_tables(&base, tables)
}

pub fn add_rows(sandbox: &Sandbox, table: &str, rows: &str) {
    let file = format!("net/{table}.csv");
    sandbox.write(&file, &(sandbox.read(&file) + rows));
}

#[track_caller]
pub fn assert_near(value: f64, wanted: f64) {
    assert!((value - wanted).abs() < 1e-6, "{value} should be {wanted}");
}

/// The default engine finds this cost, and proves it.
#[track_caller]
pub fn assert_costs(sandbox: &Sandbox, wanted: f64) {
    sandbox.ok("explore net --out run");
    sandbox.ok("check net run");
    assert_near(cheapest(sandbox, "cost"), wanted);
    let bound = cheapest(sandbox, "bound");
    assert!(bound <= wanted + 1e-9 && bound >= wanted - 1e-3 * wanted.abs(), "{bound}");
}

pub fn cheapest(sandbox: &Sandbox, column: &str) -> f64 {
    number(&sandbox.rows("run/front.csv")[0], column)
}

fn runs(sandbox: &Sandbox, process: &str) -> f64 {
    let rows = sandbox.rows("run/production.csv");
    rows.iter()
        .filter(|row| row["plan"] == "1" && row["process"] == process)
        .map(|row| number(row, "runs"))
        .sum()
}

#[test]
fn a_plant_assembles_from_parts() {
    let sandbox = bikes(&[]);
    assert_costs(&sandbox, 90.0);
    assert_near(cheapest(&sandbox, "processing_cost"), 40.0);
    assert_near(runs(&sandbox, "build"), 10.0);
}

#[test]
fn used_parts_go_into_new_goods_unless_shredding_is_cheaper() {
    let sandbox = bikes(&[RETURNS]);
    add_rows(&sandbox, "processes", "Yard,shred,Bike,1,,0.1\n");
    assert_costs(&sandbox, 95.0);
    assert_near(runs(&sandbox, "strip"), 5.0);
    sandbox.replace("net/processes.csv", "1,,0.5", "1,,3");
    assert_costs(&sandbox, 100.5);
    assert_near(runs(&sandbox, "shred"), 5.0);
}

#[test]
fn a_second_grade_earns_its_price_and_what_is_left_of_it_is_not_late() {
    let demand = "customer,product,quantity,return_rate,price,optional\nTown,Bike,10,0.5\nTown,Used,8,,6,yes";
    let sandbox = bikes(&[("demand", demand)]);
    add_rows(&sandbox, "processes", "Yard,mend,Bike,1,,1\nYard,mend,Used,,1\n");
    add_rows(&sandbox, "lanes", "Yard,Town,Used,1\n");
    assert_costs(&sandbox, 90.0 + 5.0 * (2.0 + 1.0 + 1.0 - 6.0));
    assert_near(cheapest(&sandbox, "sales_revenue"), 30.0);
    assert_near(cheapest(&sandbox, "on_time_share"), 1.0);
}

#[test]
fn a_collection_quota_costs_what_the_returns_that_it_forces_do() {
    let quota = ("flow_limits", "from,min_share,share_of\ncustomer,0.3,demand");
    let sandbox = bikes(&[FREE_RETURNS, quota]);
    assert_costs(&sandbox, 93.0);
    sandbox.ok("rules run");
    assert_near(number(&sandbox.rows("run/rules.csv")[0], "rule_cost"), 3.0);
    sandbox.replace("net/flow_limits.csv", "0.3", "0.65");
    sandbox.fails(
        "check net",
        3,
        "lower the min_share of row 2 (all units from customer) from 0.65 to 0.5.",
    );
}

#[test]
fn a_recycled_share_is_of_all_that_reaches_the_plants() {
    let share = ("flow_limits", "from,to,product,min_share\nrecovery,plant,Tube,0.1");
    let sandbox = bikes(&[FREE_RETURNS, share]);
    assert_costs(&sandbox, 91.5);
    assert!(sandbox.read("run/loop.svg").contains("Recovery"));
}

#[test]
fn a_contract_sets_the_least_or_the_most_from_one_site() {
    assert_costs(&two_plants(&[("flow_limits", "from,min,period\nFar,4,2")]), 20.0 + 5.0 + 8.0);
    assert_costs(&two_plants(&[("flow_limits", "from,max_share\nNear,0.7")]), 20.0 + 5.0 + 12.0);
}

#[test]
fn a_cap_on_co2_moves_goods_to_rail() {
    let sandbox = bikes(&[("periods", "period,max_co2\n1,20")]);
    add_rows(&sandbox, "lanes", "Works,Town,Bike,5,rail,1\n");
    assert_costs(&sandbox, 90.0 + 5.0 * 3.0);
    sandbox.replace("net/periods.csv", "20", "4");
    sandbox.fails("check net", 3, "raise the max_co2 of 1 from 4 to 10.");
}

#[test]
fn a_credit_lowers_the_co2_and_earns_the_price_of_its_period() {
    let sandbox = bikes(&[RETURNS, ("periods", "period,co2_price\n1,0.5")]);
    sandbox.replace("net/processes.csv", "1,,0.5", "1,,0.5,-8");
    assert_costs(&sandbox, 95.0 + 0.5 * (30.0 - 40.0));
    sandbox.ok("explore net --objective co2 --out run");
    assert_near(cheapest(&sandbox, "co2"), -10.0);
    assert_near(cheapest(&sandbox, "cost"), 90.0);
}

#[test]
fn every_command_takes_co2_below_zero() {
    let sandbox = bikes(&[RETURNS]);
    sandbox.replace("net/processes.csv", "1,,0.5", "1,,0.5,-8");
    add_rows(&sandbox, "lanes", "Works,Town,Bike,5,rail,1\n");
    sandbox.ok("explore net --objective co2 --out run");
    let said = sandbox.ok("pick run --max-co2 -20 --out picked");
    assert!(said.contains("cuts CO2 from -10 to -20"), "{said}");
    assert_near(number(&sandbox.rows("picked/front.csv")[0], "cost"), 95.0 + 5.0 * 3.0);
    sandbox.ok("export net --objective co2 --max-co2 -20 --format lp --out model.lp");
    assert!(sandbox.read("model.lp").contains("<= -20"));
    sandbox.fails("export net --max-delay -20", 2, "from 0 up");
    sandbox.ok("sweep run --scale transport=1,2 --plan 2");
    let mut steps = sandbox.rows("run/sweep.csv").into_iter();
    let same_service = steps.rfind(|row| number(row, "value") == 1.0).unwrap();
    assert_near(number(&same_service, "cost"), 95.0 + 10.0 * 3.0);
    assert!((124.9..=125.0).contains(&number(&same_service, "bound")));
}

#[test]
fn another_site_makes_up_for_an_outage() {
    let sandbox = two_plants(&[("outages", "site,period,availability\nNear,2,0.5")]);
    assert_costs(&sandbox, 10.0 + 5.0 + 5.0 + 15.0);
    sandbox.replace("net/outages.csv", "0.5", "");
    sandbox.fails("check net", 3, "raise the availability of Near in period 2 from 0 to 0.4.");
}

#[test]
fn sites_that_are_down_are_ranked_by_unmet_demand_and_then_by_cost() {
    let sandbox = two_plants(&[("periods", "period\n1"), ("flow_limits", "from,max\nNear,8")]);
    assert_costs(&sandbox, 8.0 + 5.0 + 6.0);
    sandbox.ok("down run");
    let rows = sandbox.rows("run/down.csv");
    assert_eq!([&rows[0]["site"], &rows[1]["site"]], ["Near", "Far"]);
    for (row, [unmet, extra]) in rows.iter().zip([[4.0, 18.0 - 14.0], [2.0, 8.0 - 14.0]]) {
        assert_near(number(row, "unmet_demand"), unmet);
        assert_near(number(row, "extra_cost"), extra);
    }
}

#[test]
fn a_long_period_counts_each_of_its_years_and_a_life_only_what_is_used_up() {
    let sandbox = two_plants(&[
        ("sites", "site,role,open_cost,life\nNear,plant,100,10\nFar,plant,900\nTown,customer"),
        ("periods", "period,length\n1,2\n2,3"),
        ("settings", "name,value\ndiscount_rate,1"),
    ]);
    assert_costs(&sandbox, 50.0 + 10.0 * (1.0 + 0.5 + 0.25 + 0.125 + 0.0625));
}

#[test]
fn what_a_frozen_period_needs_is_built_before_it() {
    let sandbox = two_plants(&[
        ("sites", "site,role,capacity,operating_cost\nNear,plant,10\nFar,plant,,7\nTown,customer"),
        ("demand", "customer,period,quantity\nTown,1,10\nTown,2,12"),
    ]);
    assert_costs(&sandbox, 20.0 + 6.0 + 7.0);
    sandbox.write("net/periods.csv", "period,may_build\n1\n2,no");
    assert_costs(&sandbox, 20.0 + 6.0 + 14.0);
}

#[test]
fn a_dated_row_holds_in_its_period_alone() {
    let sandbox = two_plants(&[("site_products", "site,product,period,unit_cost\nNear,1,1,0.5")]);
    add_rows(&sandbox, "lanes", "Near,Town,2,2\n");
    assert_costs(&sandbox, 15.0 + 20.0);
    sandbox.ok("explore net --algorithm spga --generations 5 --out run");
    assert_near(cheapest(&sandbox, "cost"), 35.0);
}

#[test]
fn a_drop_off_point_passes_returns_on_and_only_the_last_site_sorts_them() {
    let sandbox = with_tables(
        &[],
        &[
            (
                "sites",
                "site,role,unit_cost,scrap_rate,scrap_cost,resale_price\nPoint,collection,1,0.9,50\n\
             Centre,collection,2,0.2,5,1\nTown,customer",
            ),
            ("demand", "customer,returns\nTown,10"),
            ("lanes", "from,to,unit_cost\nTown,Point,1\nPoint,Centre,1"),
        ],
    );
    assert_costs(&sandbox, 20.0 + 10.0 + 20.0 + 2.0 * 5.0 - 8.0);
}

#[test]
fn a_part_that_nobody_supplies_is_named() {
    let sandbox =
        bikes(&[("processes", BUILD), ("lanes", "from,to,product,unit_cost\nWorks,Town,Bike,2")]);
    sandbox.fails("check net", 3, "Nobody supplies Tube");
}

#[test]
fn a_network_that_earns_without_limit_is_bad_input() {
    let sandbox = bikes(&[("site_products", "site,product,resale_price\nYard,Used,9")]);
    add_rows(&sandbox, "lanes", "Mill,Yard,Used,1\n");
    sandbox.fails("explore net --out run", 2, "could earn without limit");
}

#[test]
fn the_papers_decoders_refuse_processes_by_name_and_the_routed_one_takes_them() {
    let sandbox = bikes(&[FREE_RETURNS, ("flow_limits", "from,min\nTown,3")]);
    sandbox.fails("explore net --algorithm spga --out run", 2, "processes (processes)");
    sandbox.ok("explore net --algorithm spga --decoder routed --generations 2 --out run");
    assert_near(cheapest(&sandbox, "cost"), 93.0);
}

#[test]
fn a_picked_plan_keeps_its_runs_and_a_clean_copy_its_rules() {
    let sandbox = bikes(&[FREE_RETURNS, ("flow_limits", "from,min\nTown,3")]);
    assert_costs(&sandbox, 93.0);
    sandbox.ok("pick run --out choice");
    assert_eq!(sandbox.rows("choice/production.csv"), sandbox.rows("run/production.csv"));
    sandbox.ok("convert net net.xlsx");
    sandbox.ok("check net.xlsx choice");
    sandbox.replace("choice/production.csv", "build,1,10", "build,1,9");
    assert!(!sandbox.command("check net choice").output().unwrap().status.success());
}
