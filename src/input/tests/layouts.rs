//! The layouts that people keep.

use super::forms::assert_refused;
use super::{assert_warns, cells, read, warnings, with};
use crate::input::Column::*;
use crate::input::TableKind::{Demand, Lanes, Periods, Products, Sites};
use crate::input::{BlankLabels, Reading};

const FACILITIES: (&str, &str) =
    ("sites", "site,role,lat,lon\nWorks,plant,0,0\nHub,distribution,0,1");

#[track_caller]
fn assert_is_base(files: &[(&str, &str)]) {
    let instance = read(files, Reading::default());
    assert_eq!(warnings(&instance), "");
    assert_eq!(instance.unwrap().network, with(&[]).unwrap().network);
}

#[test]
fn customers_on_their_own_sheet_or_only_in_demand() {
    assert_is_base(&[FACILITIES, ("Customers", "Customer,Latitude,Longitude\nTown,0,3")]);
    assert_is_base(&[FACILITIES, ("demand", "customer,quantity,lat,lon\nTown,10,0,3")]);
    assert_is_base(&[
        FACILITIES,
        ("demand", ""),
        ("Customers", "Name,Demand,lat,lon\nTown,10,0,3"),
    ]);
    assert_is_base(&[("Customers", "Customer,Contact\nTown,desk")]);
    let moved = "customer,period,quantity,lat,lon\nTown,1,10,0,3\nTown,2,10,5,3";
    assert_refused(
        with(&[
            FACILITIES,
            ("demand", moved),
            ("rates", "from_role,to_role,cost_per_km\nplant,DC,1"),
        ]),
        &["row 2 puts this customer elsewhere"],
    );
}

#[test]
fn a_sheet_for_each_role() {
    assert_is_base(&[
        ("sites", ""),
        ("Factories", "Factory,lat,lon\nWorks,0,0"),
        ("Warehouses", "Warehouse name,lat,lon\nHub,0,1\nTotal,,"),
        ("demand", "customer,quantity,lat,lon\nTown,10,0,3"),
    ]);
    assert_warns(&with(&[("Warehouses", "site\nAnnex")]), "has distribution sites already");
}

#[test]
fn one_name_for_a_warehouse_and_a_customer() {
    let instance = with(&[
        ("sites", "site,role\nWorks,plant\nUlm,distribution\nUlm,customer"),
        ("demand", "customer,quantity\nUlm,10"),
        ("lanes", "from,to,unit_cost\nWorks,Ulm,1\nUlm,Ulm,2\nWorks,Ulm (customer),9"),
    ]);
    assert_eq!(cells(&instance, Lanes, From), "Works|Ulm (distribution)|Works");
    assert_eq!(cells(&instance, Lanes, To), "Ulm (distribution)|Ulm|Ulm");
    assert_warns(&instance, "taken for the distribution site");
}

#[test]
fn warehouses_with_no_plant_are_supplied_for_free() {
    let instance = with(&[
        ("sites", "site,role,open_cost\nHub,warehouse,7\nSpoke,warehouse,5\nTown,customer"),
        ("lanes", "from,to,unit_cost\nHub,Spoke,1\nSpoke,Town,2"),
    ]);
    assert_warns(&instance, "no site is a plant");
    let run = crate::explore(&instance.unwrap(), &Default::default()).unwrap();
    assert_eq!(run.plans()[0].cost(), 42.0);
}

#[test]
fn an_id_beside_a_name_counts_if_the_other_tables_use_it() {
    let sites = |headings: &str| {
        format!(
            "{headings},role,lat,lon\nWorks,North,plant,0,0\nHub,Mid,DC,0,1\nTown,South,customer,0,3"
        )
    };
    assert_is_base(&[("sites", &sites("Facility_ID,Name"))]);
    assert_is_base(&[("sites", &sites("Name,Facility_ID"))]);
}

#[test]
fn names_match_but_for_case_and_what_cannot_be_seen() {
    assert_is_base(&[("lanes", "from,to,unit_cost\nWORKS,\u{200f}Hub,1\nhub,Town\u{200e},2")]);
    let products =
        |rows: &str| with(&[("demand", &format!("customer,product,period,quantity\n{rows}"))]);
    assert_eq!(
        cells(&products("Town,Big box,1,5\nTown,big\u{a0}box,2,5"), Products, Product),
        "Big box"
    );
    assert_warns(&products("Town,Washer,1,5\nTown,Washers,2,5"), "another product than \"Washer\"");
    assert_refused(
        products("Town,Washer,1,5\nTown,All,2,5"),
        &["Leave the cell blank to mean all"],
    );
}

#[test]
fn sums_and_footnotes_are_no_rows() {
    assert_is_base(&[(
        "demand",
        "customer,quantity\nTown,10\nGrand Total,10\n\n* without samples",
    )]);
    let products = |rows: &str| with(&[("demand", &format!("customer,product,quantity\n{rows}"))]);
    assert_eq!(
        cells(&products("Town,A,5\nTown,B,2\nTown,Total,7\nTown Total,,7"), Demand, Quantity),
        "5|2"
    );
    assert_eq!(cells(&products("Town,Total,7"), Products, Product), "Total");
    assert_refused(products("Town,A,5\nTown,Total,7"), &["looks like a sum"]);
    let listed = with(&[
        ("demand", "customer,product,quantity\nTown,A,5\nTown,Total,7"),
        ("products", "product\nA\nTotal"),
    ]);
    assert_eq!(cells(&listed, Demand, Quantity), "5|7");
    assert_eq!(
        cells(&with(&[("periods", "period\n2027\nSource: the budget")]), Periods, Period),
        "2027"
    );
    let matrix = ",Hub,Town,Total\nWorks,1,,1\nHub,,2,2\nTotal,1,2,3";
    assert_is_base(&[("lanes", matrix)]);
}

#[test]
fn labels_once_for_each_group_are_asked_about() {
    let files = [
        ("sites", "site,role\nWorks,plant\nHub,distribution\nTown,customer\nPort,customer"),
        (
            "demand",
            "period,product,customer,quantity\n2027,A,Town,1\n,,Port,2\n,B,Port,3\n2028,A,Town,4",
        ),
    ];
    let as_meaning = |blank_labels| read(&files, Reading { blank_labels, ..Reading::default() });
    assert_refused(as_meaning(None), &["row 3, column period", "‘blank_labels’ above"]);
    let above = as_meaning(Some(BlankLabels::Above));
    assert_eq!(
        [Period, Product].map(|own| cells(&above, Demand, own)),
        ["2027|2027|2027|2028", "A|A|B|A"]
    );
    assert_eq!(cells(&as_meaning(Some(BlankLabels::All)), Demand, Period), "2027|||2028");
    let general = "customer,product,period,quantity\nTown,A,2027,1\nTown,A,2028,2\nTown,B,,3";
    assert_eq!(cells(&with(&[("demand", general)]), Demand, Period), "2027|2028|");
}

#[test]
fn a_header_of_two_rows() {
    for header in [
        ",Demand,,Returns,\ncustomer,2027,2028,2027,2028",
        "customer,Demand,,Returns,\n,2027,2028,2027,2028",
        "customer,Demand 2027,Demand 2028,2027 returns,2028 returns",
    ] {
        let instance = with(&[("demand", &format!("{header}\nTown,10,20,1,2"))]);
        assert_eq!(
            [Period, Quantity, Returns].map(|own| cells(&instance, Demand, own)),
            ["2027|2028", "10|20", "1|2"],
            "{header}"
        );
    }
    let units = "site,role,open_cost\n-,-,kEUR\nWorks,plant,2\nHub,DC,3\nTown,customer,";
    assert_eq!(cells(&with(&[("sites", units)]), Sites, OpenCost), "2000|3000|");
    // A first row of data stays one, whatever its names.
    let instance = with(&[
        ("sites", "site,role\nPlant,plant\ncustomer,customer"),
        ("demand", "customer,quantity\ncustomer,1000"),
        ("lanes", "from,to,unit_cost\nPlant,customer,1000"),
    ]);
    assert_eq!(cells(&instance, Demand, Quantity), "1000");
}

#[test]
fn demand_with_a_column_for_each_product() {
    let instance = with(&[
        ("products", "product\nWasher\nDryer"),
        ("demand", "customer,Dryer,Washer\nTown,1,2"),
    ]);
    assert_eq!(
        [Product, Quantity].map(|own| cells(&instance, Demand, own)),
        ["Dryer|Washer", "1|2"]
    );
}

#[test]
fn an_old_sheet_is_skipped_unless_all_are_named_so() {
    assert_is_base(&[("OLD - rates", "from_role,to_role,cost_per_km\nplant,customer,1")]);
    let files = super::BASE.map(|(name, text)| (format!("Copy of plan - {name}.csv"), text.into()));
    assert_eq!(
        super::forms::read_with(&files, Reading::default()).unwrap().network,
        with(&[]).unwrap().network
    );
    assert_warns(&with(&[("Lane costs", "a,b")]), "this is ignored");
}
