//! Several sizes of one site, on a network small enough to solve on paper.
//!
//! Town takes 12, by way of Hub at 1 and 1 or of Far at 1 and 9. Hub may be small, for 5 units at an
//! opening cost of 10, medium, for 8 at 15, or large, for 20 at 70. Far opens for 1.

use crate::chains::{assert_costs, with_tables};
use crate::sandbox::Sandbox;

const SITES: &str = "site,role,status,size,capacity,open_cost\nWorks,plant,open\n\
                     Hub,distribution,,small,5,10\nFar,distribution,,,,1\nHub,distribution,,medium,8,15\n\
                     Hub,distribution,,large,20,70\nTown,customer\n";
const LANES: &str = "from,to,unit_cost\nWorks,Hub,1\nHub,Town,1\nWorks,Far,1\nFar,Town,9\n";

fn hub(tables: &[(&str, &str)]) -> Sandbox {
    with_tables(
        &[("sites", SITES), ("lanes", LANES), ("demand", "customer,quantity\nTown,12")],
        tables,
    )
}

fn open_sites(sandbox: &Sandbox) -> Vec<String> {
    let rows = sandbox.rows("run/designs.csv").into_iter().filter(|row| row["design"] == "1");
    rows.map(|row| row["site"].clone()).collect()
}

#[test]
fn at_most_one_size_is_built_and_the_reports_name_it() {
    // Small and medium together would cost 49.
    let sandbox = hub(&[]);
    assert_costs(&sandbox, 15.0 + 8.0 * 2.0 + 1.0 + 4.0 * 10.0);
    assert_eq!(open_sites(&sandbox), ["Works", "Hub (medium)", "Far"]);
    assert!(sandbox.read("run/tradeoffs.csv").contains("Hub (medium)"));
    assert!(sandbox.ok("check run/instance run").contains("feasible"));
    sandbox.fails("explore net --close Hub --out other", 2, "\"Hub (small)\" or \"Hub (medium)\"");
}

#[test]
fn other_tables_name_the_site_or_one_size() {
    let cheaper = ("site_periods", "site,period,open_cost\nHub (large),1,20");
    assert_costs(&hub(&[cheaper]), 20.0 + 12.0 * 2.0);
    // The site's own row wins over its role's, as it does without sizes.
    let handling = ("site_products", "site,product,unit_cost\nHub,1,0\ndistribution,1,100");
    assert_costs(&hub(&[handling]), 70.0 + 12.0 * 2.0);
    let limit = ("flow_limits", "from,to,max\nHub,Town,5");
    assert_costs(&hub(&[limit]), 10.0 + 5.0 * 2.0 + 1.0 + 7.0 * 10.0);
    assert_costs(&hub(&[("site_counts", "group,max\nHub,0")]), 1.0 + 12.0 * 10.0);
    assert_costs(&hub(&[("site_counts", "group,min\nHub,1")]), 72.0);
}

#[test]
fn sizes_share_their_place_and_the_lanes_of_rates_and_cards() {
    let sites = "site,role,size,capacity,open_cost,group,city,country\nWorks,plant,,,,,Paris,France\n\
                 Hub,distribution,small,5,10,north\nHub,distribution,large,20,70,,Lille,France\n\
                 Town,customer,,,,,Lille,France\n";
    let lanes = ("lanes", "from,to,base_cost,cost_per_km\nWorks,Hub,1,0");
    let rates = ("rates", "from_role,to_role,cost_per_km,base_cost\nnorth,customer,5,2");
    let sandbox = hub(&[("sites", sites), lanes, rates]);
    assert_costs(&sandbox, 70.0 + 12.0 * 3.0);
    let rows = sandbox.rows("run/instance/sites.csv");
    assert_eq!(rows[1]["latitude"], rows[2]["latitude"]);
}

#[test]
fn an_existing_site_may_close_for_a_larger_one() {
    let sites = "site,role,status,size,capacity,open_cost,close_cost\nWorks,plant,open\n\
                 Hub,distribution,open,today,5,,3\nHub,distribution,,large,20,30\n\
                 Far,distribution,,,,1\nTown,customer\n";
    assert_costs(&hub(&[("sites", sites)]), 3.0 + 30.0 + 12.0 * 2.0);
}

#[test]
fn rows_that_cannot_be_sizes_of_one_site_are_refused() {
    for (old, new, words) in [
        (",medium,", ",,", "Name this one's too"),
        (",medium,", ",small,", "repeats row 3"),
        ("Hub,distribution,,", "Hub,distribution,open,", "open already"),
        ("Hub", "plant", "name of a group or a role"),
    ] {
        hub(&[("sites", &SITES.replace(old, new))]).fails("check net", 2, words);
    }
    let own_lane = format!("{LANES}Hub (large),Far,1\n");
    hub(&[("lanes", &own_lane)]).fails("check net", 2, "sizes share its lanes");
    let apart = "site,role,size,latitude,longitude\nHub,plant,small,50,8\nHub,plant,large,51,8\nTown,customer";
    hub(&[("sites", apart)]).fails("check net", 2, "puts this site elsewhere");
}

#[test]
fn a_size_that_may_be_meant_as_a_capacity_is_warned_of() {
    let sites =
        "site,role,size\nWorks,plant\nHub,distribution,5000\nFar,distribution,800\nTown,customer";
    let (_, notes) = hub(&[("sites", sites)]).run("check net", 0);
    assert!(notes.contains("put it under capacity"), "{notes}");
}
