//! The tables of whole chains: what they mean, and how mistakes are named.

use super::messages::assert_says;
use super::{assert_warns, cells, read, with};
use crate::input::{Column, Reading, TableKind};
use crate::model::{Id, SiteId};

const PRODUCTS: (&str, &str) = ("products", "product\nBike\nTube\nOffcut");
const DEMAND: (&str, &str) = ("demand", "customer,product,quantity\nTown,Bike,10");
const COLUMNS: [Column; 6] = [
    Column::Site,
    Column::Process,
    Column::Product,
    Column::Takes,
    Column::Gives,
    Column::UnitCost,
];

fn processes(files: &[(&str, &str)]) -> [String; 6] {
    let instance = with(&[&[PRODUCTS, DEMAND], files].concat());
    COLUMNS.map(|column| cells(&instance, TableKind::Processes, column))
}

#[test]
fn the_suites_bills_and_policies_become_processes() {
    let read = processes(&[
        (
            "BillsOfMaterials",
            "BOMName,ProductName,ProductType,Quantity\nB1,Tube,Component,3\nB1,Offcut,Byproduct,0.5",
        ),
        (
            "ProductionPolicies",
            "FacilityName,ProductName,BOMName,UnitCost,Status\nWorks,Bike,B1,4,Include\n\
             Works,Tube,,1,Include\nWorks,Offcut,,9,Exclude",
        ),
    ]);
    let names = "Bike by B1|Bike by B1|Bike by B1|Tube";
    assert_eq!(
        read,
        ["Works|Works|Works|Works", names, "Tube|Offcut|Bike|Tube", "3|||", "|0.5|1|1", "||4|1"]
    );
}

#[test]
fn a_list_of_parents_and_components_holds_at_every_plant() {
    let read = processes(&[("bom", "parent,component,quantity\nBike,Tube,3")]);
    assert_eq!(read, ["plant|plant", "Bike|Bike", "Tube|Bike", "3|", "|1", "|"]);
}

#[test]
fn a_bill_for_a_batch_is_priced_for_each_unit_of_it() {
    let read = processes(&[
        ("bom", "bom,product,product_type,quantity\nB,Tube,,30\nB,Bike,End Product,10"),
        ("production_policies", "site,product,bom,unit_cost\nWorks,Bike,B,4"),
    ]);
    assert_eq!(read[3..], ["30|", "|10", "|40"]);
}

#[test]
fn bills_and_policies_that_do_not_meet_are_named() {
    let bills = ("bom", "bom,product,quantity\nRacer,Tube,3");
    let policies = |bill: &str| format!("site,product,bom\nWorks,Bike,{bill}");
    assert_says(
        &[PRODUCTS, DEMAND, bills],
        &["bom.csv", "row 2", "Add a table production_policies"],
    );
    assert_says(
        &[PRODUCTS, DEMAND, bills, ("production_policies", &policies("Racr"))],
        &["production_policies.csv", "no such bill", "Racer"],
    );
    let unused = with(&[PRODUCTS, DEMAND, bills, ("production_policies", &policies(""))]);
    assert_warns(&unused, "no production policy uses it");
}

#[test]
fn a_site_s_own_process_replaces_its_group_s() {
    let rows = "site,process,product,takes,gives,unit_cost\nWorks,build,Bike,,2,1\n\
                plant,build,Tube,3,,4\nplant,build,Bike,,1,";
    let network = with(&[PRODUCTS, DEMAND, ("processes", rows)]).unwrap().network;
    let [process] = &network.sites[SiteId::new(0)].processes[..] else { panic!() };
    assert_eq!((process.takes.len(), process.gives[0].1, process.cost), (0, 2.0, 1.0));
}

#[test]
fn a_process_at_the_wrong_role_and_a_circle_that_gains_are_refused() {
    let refused = |rows: &str, words: &[&str]| {
        let table = format!("site,process,product,takes,gives\n{rows}");
        assert_says(&[PRODUCTS, DEMAND, ("processes", &table)], words);
    };
    refused("Hub,pack,Bike,1,1", &["row 2", "only plants and recovery sites"]);
    refused("Works,burn,Bike,1,", &["must give something"]);
    refused(
        "Works,cut,Tube,1,\nWorks,cut,Offcut,,3\nWorks,melt,Offcut,2,\nWorks,melt,Tube,,1",
        &["makes something from nothing"],
    );
}

#[test]
fn a_limit_that_matches_no_lane_and_a_share_above_one_are_refused() {
    assert_says(
        &[("flow_limits", "from,to,min\nWorks,Town,1")],
        &["flow_limits.csv", "row 2", "no lane"],
    );
    assert_says(&[("flow_limits", "from,min_share\nWorks,16")], &["row 2", "min_share", "16%"]);
    assert_says(&[("outages", "site\nTown")], &["only a facility can be down"]);
}

#[test]
fn rates_hold_by_site_before_role_and_within_their_band_and_period() {
    let rates = "from_role,to_role,base_cost,min_km,max_km,period\nplant,distribution,1\nWorks,distribution,2\n\
                 distribution,customer,3,,200\ndistribution,customer,4,200\ndistribution,customer,5,200,,2";
    let files = [("lanes", ""), ("rates", rates), ("periods", "period\n1\n2")];
    let network = read(&files, Reading::default()).unwrap().network;
    let costs = network.periods.ids().map(|period| {
        network
            .lanes
            .iter()
            .filter(|lane| lane.runs_in(period))
            .map(|lane| lane.unit_cost)
            .collect::<Vec<_>>()
    });
    assert_eq!(costs.collect::<Vec<_>>(), [[2.0, 4.0], [2.0, 5.0]]);
}
