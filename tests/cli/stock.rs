//! Stock on networks small enough to solve on paper.
//!
//! Works makes at most 10 a month, at 2 each. Town takes 4, 6 and 17, by way of Hub at 1 and 1. So 7
//! must be made ahead: 4 in February and 3 in January, which is 10 units held for a month. Without
//! the holding that costs 27 × 4 = 108.

use crate::chains::{add_rows, assert_costs, assert_near, cheapest, with_tables};
use crate::sandbox::{Sandbox, number};

const AT_WORKS: (&str, &str) =
    ("stock", "site,stage,holding_cost,max_units,initial,final\nWorks,,0.5\n");
const SITES: &str = "site,role,status,capacity,unit_cost,storage,open_cost\n\
                     Works,plant,open,10,2\nHub,distribution,open\nTown,customer\n";

fn peak(tables: &[(&str, &str)]) -> Sandbox {
    let base = [
        ("sites", SITES),
        ("periods", "period\nJan\nFeb\nMar"),
        ("demand", "customer,period,quantity\nTown,Jan,4\nTown,Feb,6\nTown,Mar,17"),
        ("lanes", "from,to,unit_cost\nWorks,Hub,1\nHub,Town,1\n"),
    ];
    with_tables(&base, tables)
}

/// Nine come back in January, and Yard recovers at most 3 a month. Each new unit costs 5.
fn wave(tables: &[(&str, &str)]) -> Sandbox {
    let base = [
        (
            "sites",
            "site,role,capacity,unit_cost,resale_price\nWorks,plant,,5\nHub,distribution\nTown,customer\n\
             Bin,collection\nYard,recovery,3,1\n",
        ),
        ("periods", "period\nJan\nFeb\nMar"),
        ("demand", "customer,period,quantity,returns\nTown,Jan,4,9\nTown,Feb,4\nTown,Mar,4"),
        (
            "lanes",
            "from,to,unit_cost\nWorks,Hub,0\nHub,Town,0\nTown,Bin,0\nBin,Yard,0\nYard,Hub,0\n",
        ),
    ];
    with_tables(&base, tables)
}

/// The cheapest plan's, as site, period and units.
fn held(sandbox: &Sandbox) -> Vec<String> {
    let rows = sandbox.rows("run/stock.csv").into_iter().filter(|row| row["plan"] == "1");
    rows.map(|row| format!("{} {} {:.2}", row["site"], row["period"], number(&row, "quantity")))
        .collect()
}

#[test]
fn a_plant_builds_ahead_of_a_peak() {
    let sandbox = peak(&[AT_WORKS]);
    assert_costs(&sandbox, 108.0 + 10.0 * 0.5);
    assert_near(cheapest(&sandbox, "holding_cost"), 5.0);
    assert_eq!(held(&sandbox), ["Works Jan 3.00", "Works Feb 7.00"]);
}

#[test]
fn what_storage_or_max_units_leave_no_room_for_is_held_elsewhere() {
    let sandbox = peak(&[AT_WORKS]);
    add_rows(&sandbox, "stock", "Hub,,2\n");
    sandbox.replace("net/sites.csv", "10,2", "10,2,5");
    assert_costs(&sandbox, 108.0 + 8.0 * 0.5 + 2.0 * 2.0);
    sandbox.replace("net/stock.csv", "0.5", "0.5,2.5");
    assert_costs(&sandbox, 108.0 + 5.0 * 0.5 + 5.0 * 2.0);
    sandbox.write("net/settings.csv", "name,value\nwhole_units,yes");
    assert_costs(&sandbox, 108.0 + 4.0 * 0.5 + 6.0 * 2.0);
}

#[test]
fn an_initial_stock_is_free_and_a_final_one_is_made_and_held() {
    let sandbox = peak(&[AT_WORKS]);
    sandbox.replace("net/stock.csv", "0.5", "0.5,,5,1");
    // It makes 3, 10 and 10.
    assert_costs(&sandbox, 23.0 * 2.0 + 27.0 * 2.0 + (4.0 + 8.0 + 1.0) * 0.5);
    assert_eq!(held(&sandbox), ["Works Jan 4.00", "Works Feb 8.00", "Works Mar 1.00"]);
}

#[test]
fn a_site_opens_for_the_stock_that_it_holds() {
    let sandbox = peak(&[("stock", "site,holding_cost\nShed,0.25")]);
    add_rows(&sandbox, "sites", "Shed,distribution,,,,,6\n");
    add_rows(&sandbox, "lanes", "Works,Shed,1\nShed,Town,2\n");
    assert_costs(&sandbox, 108.0 + 6.0 + 7.0 + 10.0 * 0.25);
}

#[test]
fn a_unit_pays_for_its_handling_in_the_period_in_which_it_is_made() {
    let prices = ("site_products", "site,product,period,unit_cost\nWorks,1,Jan,0.5");
    // All 10 of January's now pay, and February makes 7.
    assert_costs(&peak(&[AT_WORKS, prices]), 108.0 - 10.0 * 1.5 + (6.0 + 7.0) * 0.5);
}

#[test]
fn a_recycler_spreads_a_wave_of_returns() {
    let sandbox = wave(&[("stock", "site,stage,holding_cost\nYard,before,0.1")]);
    assert_costs(&sandbox, 3.0 * 5.0 + 9.0 + (6.0 + 3.0) * 0.1);
    assert_eq!(held(&sandbox), ["Yard Jan 6.00", "Yard Feb 3.00"]);
}

#[test]
fn recovered_goods_wait_for_a_better_price() {
    let prices = ("site_products", "site,product,period,resale_price\nYard,1,Mar,8");
    let stock = ("stock", "site,stage,holding_cost\nYard,before,0.1\nYard,after,0.5");
    let sandbox = wave(&[stock, prices]);
    assert_costs(&sandbox, 12.0 * 5.0 + 9.0 - 9.0 * 8.0 + 9.0 * 0.1 + 9.0 * 0.5);
}

#[test]
fn a_recovery_site_feeds_a_process_from_its_own_stock() {
    let sandbox = wave(&[
        ("products", "product\nBike\nFrame"),
        ("demand", "customer,product,period,quantity,returns\nTown,Bike,Jan,0,3\nTown,Bike,Mar,3"),
        (
            "lanes",
            "from,to,product,unit_cost\nWorks,Hub,Bike,0\nHub,Town,Bike,0\nTown,Bin,Bike,0\nBin,Yard,Bike,0",
        ),
        (
            "processes",
            "site,process,product,takes,gives\nYard,strip,Bike,1\nYard,strip,Frame,,1\nYard,melt,Frame,1",
        ),
        ("stock", "site,product,holding_cost,initial\nYard,Frame,0.5,2"),
    ]);
    assert_costs(&sandbox, 3.0 * 5.0 + 3.0);
}

#[test]
fn stock_is_offered_for_a_peak_and_for_a_wave() {
    let offer = "Or, in place of that:\n  In stock, add a row for Works with the stage after. It holds up \
                 to 7 units, at the end of period Feb.";
    peak(&[]).fails("check net", 3, offer);
    wave(&[]).fails("check net", 3, "Bin with the stage before. It holds up to 6 units");
}

#[test]
fn a_final_stock_that_cannot_be_reached_is_named_with_one_that_can() {
    let sandbox = peak(&[AT_WORKS]);
    sandbox.replace("net/stock.csv", "0.5", "0.5,,,8");
    sandbox.fails("check net", 3, "the final stock at Works cannot be reached, by 5 units");
    sandbox.fails("explore net --out run", 3, "lower the final of Works, stage after, to 3.");
    sandbox.replace("net/sites.csv", "10,2", "20,2,7.5");
    sandbox.fails("explore net --out run", 3, "raise the storage of Works from 7.5 to 8.");
}

#[test]
fn headroom_counts_building_ahead() {
    let said = peak(&[AT_WORKS]).ok("explore net --out run");
    assert!(said.contains("room for 11.1% more demand, until Works is full"), "{said}");
}

#[test]
fn an_outage_is_met_from_the_planned_stock_and_missed_later() {
    let sandbox = peak(&[AT_WORKS]);
    sandbox.ok("explore net --out run");
    sandbox.ok("down run");
    let rows = sandbox.rows("run/down.csv");
    let unmet = |period: &str| {
        let row = rows.iter().find(|row| row["site"] == "Works" && row["period"] == period);
        number(row.unwrap(), "unmet_demand")
    };
    assert_eq!(["Jan", "Feb", "Mar"].map(unmet), [7.0, 10.0, 10.0]);
}

#[test]
fn holding_can_be_scaled_and_swept() {
    let sandbox = peak(&[AT_WORKS]);
    sandbox.ok("explore net --scale holding=3 --out run");
    assert_near(cheapest(&sandbox, "cost"), 108.0 + 15.0);
    sandbox.ok("sweep net --scale holding=1..2 --points 2 --out swept");
    let holding: Vec<_> =
        sandbox.rows("swept/sweep.csv").iter().map(|row| number(row, "holding")).collect();
    assert_eq!(holding, [5.0, 5.0, 10.0, 10.0]);
    peak(&[]).fails("explore net --scale holding=2 --out run", 2, "no stock has a holding_cost");
}

#[test]
fn only_the_routed_decoder_takes_stock() {
    let sandbox = peak(&[AT_WORKS]);
    sandbox.fails("explore net -a spga --out run", 2, "stock (stock)");
    sandbox.ok("explore net -a spga --decoder routed --generations 2 --out run");
    assert_near(cheapest(&sandbox, "cost"), 113.0);
}

#[test]
fn an_opening_between_months_is_doubted_unless_may_build_is_given() {
    let sandbox = peak(&[]);
    sandbox.replace("net/sites.csv", "open_cost", "operating_cost");
    add_rows(&sandbox, "sites", "Extra,plant,,,2,,3\n");
    add_rows(&sandbox, "lanes", "Extra,Hub,1\n");
    let warns = || sandbox.run("explore net --out run", 0).1.contains("opens Extra in period Mar");
    assert!(warns());
    sandbox.write("net/periods.csv", "period,may_build\nJan,yes\nFeb,yes\nMar,yes");
    assert!(!warns());
}

#[test]
fn the_example_and_a_generated_network_hold_stock() {
    let sandbox = Sandbox::new();
    sandbox.ok("init --example crates");
    sandbox.ok("generate geographic --seasonal --customers 6 --sites 8 --products 2 --out drawn");
    for name in ["crates", "drawn"] {
        let said = sandbox.ok(&format!("explore {name} --generations 1 --out run"));
        assert!(said.contains("How does production follow demand?"), "{said}");
        assert!(cheapest(&sandbox, "holding_cost") > 0.0);
        sandbox.ok(&format!("check {name} run"));
    }
}

#[test]
fn a_store_before_handling_gives_no_goods_that_the_site_does_not() {
    let sandbox = wave(&[
        ("products", "product\nNew\nOld"),
        ("demand", "customer,product,period,quantity,returns\nTown,Old,Jan,4,3"),
        ("yields", "site,input,output,quantity\nYard,Old,New,1"),
        ("site_products", "site,product,resale_price\nYard,New,0"),
        ("stock", "site,stage\nYard,before"),
    ]);
    add_rows(&sandbox, "lanes", "Yard,Town,0\n");
    assert_costs(&sandbox, 4.0 * 5.0 + 3.0);
}

#[test]
fn a_scenario_in_which_nothing_moves_is_routed_too() {
    let sandbox = wave(&[
        ("products", "product,volume\nBike,0.3"),
        ("demand", "customer,period,quantity,returns\nTown,Jan,0,9"),
        ("site_products", "site,product,resale_price\nYard,Bike,5"),
        ("scenarios", "scenario,probability,return_factor\nSome,0.5,1\nNone,0.5,0"),
        ("stock", "site,stage\nBin,before\nBin,after\nYard,before\nYard,after"),
    ]);
    assert_costs(&sandbox, 0.5 * 9.0 * (1.0 - 5.0));
}
