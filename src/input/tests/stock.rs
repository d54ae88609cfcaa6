//! The table of stock, and figures that are given for a year where periods are months.

use super::messages::assert_says;
use super::{assert_warns, cells, with};
use crate::input::{Column, TableKind};
use crate::model::{Id, ProductId, SiteId, StockStage};
use crate::testing::assert_near;

const MONTHS: (&str, &str) = ("periods", "period\nJan 2027\nFeb 2027");

#[test]
fn the_suites_inventory_policies_are_stock() {
    let instance = with(&[
        ("sites", "site,role,StorageCapacity\nWorks,plant,\nHub,distribution,40\nTown,customer,"),
        ("InventoryPolicies", "FacilityName,InitialInventory,UnitStorageCost\nHub,4,0.5"),
    ]);
    let columns = [Column::Site, Column::Initial, Column::HoldingCost];
    assert_eq!(columns.map(|own| cells(&instance, TableKind::Stock, own)), ["Hub", "4", "0.5"]);
    assert_eq!(instance.unwrap().network.sites[SiteId::new(1)].storage, 40.0);
}

#[test]
fn a_sites_own_row_wins_and_then_a_products() {
    let instance = with(&[
        ("products", "product\nA\nB\nC"),
        (
            "stock",
            "site,product,holding_cost\nWorks,A,1\nplant,B,2\nWorks,,3\ndistribution,B,4\ndistribution,,5",
        ),
    ]);
    let network = instance.unwrap().network;
    let costs = |site: usize| {
        let stock = &network.sites[SiteId::new(site)].stock;
        [0, 1, 2].map(|own| stock[&(StockStage::After, ProductId::new(own))].holding_cost)
    };
    assert_eq!([costs(0), costs(1)], [[1.0, 3.0, 3.0], [5.0, 4.0, 5.0]]);
}

#[test]
fn mistakes_get_their_place_cause_and_remedy() {
    let stock = |rows| ("stock", rows);
    assert_says(
        &[stock("site,stage\nHub,before")],
        &["stock.csv, row 2, column stage", "Hub is a distribution site", "Write after"],
    );
    assert_says(&[stock("site\nTown")], &["row 2, column site", "holds no stock"]);
    assert_says(&[stock("site,stage\nHub,after\nHub,")], &["row 3"]);
    assert_says(
        &[
            ("sites", "site,role,storage\nWorks,plant,\nHub,distribution,3\nTown,customer,"),
            stock("site,initial\nHub,4"),
        ],
        &["column initial", "a volume of 4, more than its storage of 3", "raise the storage"],
    );
    assert_says(&[("periods", "period,length\n1,5"), stock("site\nHub")], &["length is above 1"]);
    assert_says(
        &[("settings", "name,value\nwhole_units,yes"), stock("site,final\nHub,0.5")],
        &["column final", "whole number"],
    );
}

#[test]
fn figures_for_a_year_are_converted_to_months() {
    for rate in ["8% a year", "8% per year", "8% p.a.", "0.08 per annum"] {
        let instance = with(&[
            MONTHS,
            ("sites", "site,role,life\nWorks,plant,\nHub,distribution,10 years\nTown,customer,"),
            ("settings", &format!("name,value\ndiscount_rate,{rate}")),
            ("stock", "site,holding_cost per year\nHub,6"),
        ]);
        assert_eq!(cells(&instance, TableKind::Stock, Column::HoldingCost), "0.5");
        let network = instance.unwrap().network;
        assert_near(libm::pow(1.0 + network.settings.discount_rate, 12.0), 1.08);
        assert_eq!(network.sites[SiteId::new(1)].life, Some(120.0));
    }
}

#[test]
fn a_bare_rate_that_looks_yearly_is_doubted() {
    let instance = with(&[MONTHS, ("settings", "name,value\ndiscount_rate,0.08")]);
    assert_warns(&instance, "holds for each month, which is 152% a year");
}
