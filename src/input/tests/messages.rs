//! Each mistake is named with its place, cause and remedy.

use super::with;

#[track_caller]
pub fn assert_says(files: &[(&str, &str)], wanted: &[&str]) {
    let error = with(files).unwrap_err();
    assert_eq!(error.exit_code(), 2);
    for words in wanted {
        assert!(error.to_string().contains(words), "{words:?} is not in: {error}");
    }
}

#[test]
fn all_errors_come_at_once() {
    let files = [
        ("demand", "customer,quantity,return_rate\nTwon,-5,65"),
        ("lanes", "from,to,unit_cost\nWorks,Hub,cheap\nTown,Works,1"),
    ];
    let wanted = [
        "5 problems",
        "demand.csv, row 2, column customer, value \"Twon\": unknown site. Did you mean \"Town\"?",
        "demand.csv, row 2, column quantity, value \"-5\": this cannot be negative",
        "column return_rate, value \"65\": a share lies between 0 and 1. For 65%, write 0.65.",
        "lanes.csv, row 2, column unit_cost, value \"cheap\": this is not a number",
        "lanes.csv, row 3, column to, value \"Works\": a lane cannot go from customer to plant",
    ];
    assert_says(&files, &wanted);
}

#[test]
fn repeated_and_overlapping_rows() {
    assert_says(
        &[("lanes", "from,to,unit_cost\nHub,Town,1\nHub,Town,2")],
        &["row 3", "repeats row 2"],
    );
    assert_says(&[("demand", "customer,quantity\nTown,1\nTown,2")], &["row 3", "repeats row 2"]);
    assert_says(
        &[("sites", "site,role\nTown,customer\nTown,customer")],
        &["sites.csv, row 3", "repeats row 2"],
    );
    let demand = "customer,product,period,quantity\nTown,A,,1\nTown,,2027,2";
    assert_says(&[("demand", demand)], &["row 3", "overlaps row 2"]);
}

#[test]
fn cells_out_of_range() {
    let sites = "site,role,latitude,max_expansions,status\nWorks,plnat,95,1.5,opn\nHub,distribution\nTown,customer";
    let wanted =
        ["between -90 and 90", "whole number", "Did you mean \"plant\"?", "Did you mean \"open\"?"];
    assert_says(&[("sites", sites)], &wanted);
    assert_says(&[("products", "product,volume\nA,0")], &["must be above 0"]);
    assert_says(&[("demand", "customer,quantity\nTown,1e300")], &["Use larger units"]);
    assert_says(&[("settings", "name,value\nroad_factr,2")], &["Did you mean \"road_factor\"?"]);
    let whole =
        [("settings", "name,value\nwhole_units,yes"), ("demand", "customer,quantity\nTown,1.5")];
    assert_says(&whole, &["must be a whole number"]);
}

#[test]
fn missing_things() {
    assert_says(
        &[("demand", "customer,note\nTown,1")],
        &["demand.csv, row 1", "lacks the column quantity"],
    );
    assert_says(&[("demand", "customer,period,quantity\nTown,Spring,1")], &["Add a periods table"]);
    assert_says(&[("demand", "customer,quantity\nHub,1")], &["this site's role is distribution"]);
    let rates = ("rates", "from_role,to_role,cost_per_km\nplant,customer,1");
    let sites = ("sites", "site,role\nWorks,plant\nHub,distribution\nTown,customer");
    assert_says(&[rates, sites], &["sites.csv, row 2, column latitude", "needs a latitude"]);
    let nothing = crate::testing::from_csv(&[]).unwrap_err().to_string();
    assert!(nothing.contains("no sites table") && nothing.contains("no lanes or rates table"));
}
