//! Places by name.

use super::forms::assert_refused;
use super::{assert_warns, cells, with};
use crate::error::Result;
use crate::input::{Column, Instance, TableKind};

/// Each is a city, a region and a country.
fn at(places: &[&str], rates: &str) -> Result<Instance> {
    let rows: String =
        places.iter().zip(0..).map(|(place, n)| format!("\nC{n},customer,{place}")).collect();
    with(&[
        ("sites", &format!("site,role,city,state,country\nWorks,plant,Bulawayo,,ZW{rows}")),
        ("demand", "customer,quantity\nC0,1"),
        ("lanes", "from,to,unit_cost"),
        ("rates", &format!("from_role,to_role,cost_per_km\n{rates}")),
    ])
}

#[test]
fn towns_by_their_usual_names() {
    let places = [
        "Cologne,,Germany",
        "koeln,,DEU",
        "Lodz,,Polska",
        "Portland,Maine,USA",
        "Portland,OR,US",
        "Saint Louis,,US",
        "東京,,JP",
        "München,Bayern,DE",
    ];
    let instance = at(&places, "plant,customer,1");
    let latitudes = cells(&instance, TableKind::Sites, Column::Latitude);
    let latitudes: Vec<_> =
        latitudes.split('|').map(|own| own.parse::<f64>().unwrap().round()).collect();
    assert_eq!(latitudes, [-20.0, 51.0, 51.0, 52.0, 44.0, 46.0, 39.0, 36.0, 48.0]);
    assert_warns(&instance, "the region \"Bayern\" is unknown");
}

#[test]
fn a_name_that_is_not_one_town_stops_only_what_needs_it() {
    let places = ["Portland,,US", "Nowhere Much,,DE", "Lyon,,Atlantis", "Portland,Nevada,US"];
    let words =
        ["4 problems", "Portland, Oregon, US; Portland, Maine, US", "15,000", "unknown country"];
    assert_refused(at(&places, "plant,customer,1"), &words);
    assert!(at(&places, "").unwrap().notes()[0].contains("Only the map needs it"));
}

#[test]
fn a_region_or_country_after_a_comma_and_regions_by_their_codes() {
    let places = [
        "\"Paris, France\"",
        "\"Paris, TX\"",
        "\"Dallas, TX 75201, USA\"",
        "Richmond,BC,CA",
        "Burwood,VIC,AU",
        "London,ON,CA",
    ];
    let instance = at(&places, "plant,customer,1");
    let latitudes = cells(&instance, TableKind::Sites, Column::Latitude);
    let latitudes: Vec<_> =
        latitudes.split('|').map(|own| own.parse::<f64>().unwrap().round()).collect();
    assert_eq!(latitudes, [-20.0, 49.0, 34.0, 33.0, 49.0, -38.0, 43.0]);
    assert_eq!(super::warnings(&instance), "");
    assert_refused(
        at(&["\"Richmond, CA\""], "plant,customer,1"),
        &["British Columbia", "California"],
    );
    assert_refused(at(&["\"Paris, Spain\""], "plant,customer,1"), &["no town"]);
}

#[test]
fn a_town_that_only_once_had_the_name_is_a_warning() {
    assert_warns(&at(&["Bethel,,US"], ""), "taken for Baldwin");
    assert_eq!(super::warnings(&at(&["München,,DE", "New York,,US"], "plant,customer,1")), "");
}
