//! What is very likely a slip is asked about, and what is odd is warned of.

use super::forms::assert_refused;
use super::{assert_warns, read, warnings, with};
use crate::input::Reading;

#[test]
fn a_blank_cost_or_time_among_filled_ones() {
    let lanes =
        |rows: &str| with(&[("lanes", &format!("from,to,unit_cost,time\nWorks,Hub,1,\n{rows}"))]);
    assert_refused(lanes("Hub,Town,,3"), &["row 3, column unit_cost", "write 0 if it is free"]);
    assert_refused(lanes("Hub,Town,2,3\nWorks,Town,5,-"), &["row 4, column time", "instant"]);
    assert_eq!(warnings(&lanes("Hub,Town,0,3\nWorks,Town,5,0")), "");
    let rates =
        |row: &str| with(&[("rates", &format!("from_role,to_role,cost_per_km,speed\n{row}"))]);
    assert_refused(rates("plant,distribution,,"), &["rates.csv, row 2", "free"]);
    assert_refused(rates("plant,customer,1,60"), &["lanes.csv, row 3, column time"]);
    let matrix = ("lanes", ",Hub,Town\nWorks,1,5\nHub,,2");
    assert_refused(with(&[matrix, ("times", ",Hub,Town\nWorks,1,\nHub,,2")]), &["instant"]);
    assert_refused(with(&[("lanes", ",Hub,Town\nWorks,1,5\nHub,2")]), &["row 3", "has 2 cells"]);
}

#[test]
fn other_blanks_among_filled_cells_are_warned_of() {
    let demand = "customer,period,quantity,return_rate,delivery_target\nTown,1,5,0.1,3\nTown,2,5,,\nTown,3,,,";
    let sites = "site,role,open_cost\nWorks,plant,\nHub,DC,5\nAnnex,DC,\nTown,customer,";
    let instance = with(&[("demand", demand), ("sites", sites)]);
    for words in ["nothing comes back", "counts as late", "no demand", "row 4, column open_cost"] {
        assert_warns(&instance, words);
    }
    assert_eq!(warnings(&instance).lines().count(), 4);
    assert_warns(&with(&[("scrap", "")]), "scrap.csv: this is empty");
}

#[test]
fn code_and_a_runs_own_copy_mean_what_they_say() {
    let files = [
        ("lanes", "from,to,unit_cost\nWorks,Hub,1\nHub,Town,"),
        ("periods", "period\n2027\nSource: a guess"),
        (
            "demand",
            "customer,product,quantity\nTown,box,1\nTown,Box,2\nTown,Total,3\nTown,#CALC!,0",
        ),
    ];
    let instance = read(&files, Reading::verbatim());
    assert_warns(&instance, "free");
    let network = instance.unwrap().network;
    assert_eq!((network.periods.len(), network.products.len()), (2, 4));
}

#[test]
fn an_unknown_column_of_figures() {
    let sites = |heading: &str, cell: &str| {
        with(&[(
            "sites",
            &format!("site,role,{heading}\nWorks,plant,{cell}\nHub,DC,{cell}\nTown,customer,"),
        )])
    };
    assert_refused(
        sites("fixed_cost", "5"),
        &["may be open_cost or operating_cost", "--draft-mapping"],
    );
    assert_refused(sites("capacty", "5"), &["may be capacity"]);
    assert_refused(sites("statuss", "open"), &["may be status"]);
    assert_warns(&sites("Docks", "5"), "\"Docks\" is ignored");
    assert_eq!(
        [sites("Manager", "vacant"), sites("Zip code", "10115"), sites("x", "7")]
            .map(|own| warnings(&own)),
        [""; 3]
    );
    assert_refused(
        with(&[("demand", "customer,2027,2O28\nTown,1,2")]),
        &["\"2O28\"", "may be a period"],
    );
}

#[test]
fn a_header_of_unknown_names_is_not_taken_for_a_title() {
    let demand = ("demand", "Outlet,Sold\nTown,410");
    assert_refused(with(&[demand]), &["demand.csv, row 1", "\"Outlet\", \"Sold\""]);
}

#[test]
fn a_far_name_gets_no_hint() {
    let error = with(&[("demand", "customer,quantity\nTower Hill,1"), ("Plans", "a")]).unwrap_err();
    assert!(!error.to_string().contains("Did you mean"), "{error}");
}

#[test]
fn a_site_far_from_the_others() {
    let town_at = |place: &str| {
        let sites = format!(
            "site,role,lat,lon\nWorks,plant,51,12\nHub,DC,52,10\nPort,DC,53,9\nTown,customer,{place}"
        );
        with(&[("sites", &sites), ("rates", "from_role,to_role,cost_per_km\nDC,customer,1")])
    };
    assert_refused(town_at("0,0"), &["row 5", "not found"]);
    assert_warns(&town_at("13.4,52.5"), "swapped");
    assert_warns(&town_at("-52.5,13.4"), "wrong sign");
    assert_eq!(warnings(&town_at("31.2,121.5")), "");
}

#[test]
fn a_matrix_the_wrong_way_round() {
    assert_warns(&with(&[("lanes", ",Hub\nTown,2")]), "swap from and to");
}
