//! Road km, plane coordinates and the sea. Works delivers 10 units to Town, at 2 a unit and km.

use crate::chains::{assert_costs, with_tables};
use crate::sandbox::Sandbox;

const UNPLACED: (&str, &str) = ("sites", "site,role\nWorks,plant\nOther,plant\nTown,customer");
const CITIES: (&str, &str) = (
    "sites",
    "site,role,city,country\nWorks,plant,Rome,IT\nOther,plant,Hamburg,DE\nTown,customer,Barcelona,ES",
);
const PLANE: &str = "site,role,x,y\nWorks,plant,-100,0\nOther,plant,900,900\nTown,customer,200,400";

fn delivery(tables: &[(&str, &str)]) -> Sandbox {
    let base = [
        ("demand", "customer,quantity\nTown,10"),
        ("rates", "from_role,to_role,cost_per_km\nplant,customer,2"),
        ("settings", "name,value\nroad_factor,1.5"),
    ];
    with_tables(&base, tables)
}

fn notes(sandbox: &Sandbox, line: &str) -> String {
    sandbox.run(line, 0).1
}

#[test]
fn a_list_or_a_matrix_gives_the_km_in_either_direction_and_needs_no_coordinates() {
    for table in [
        "from,to,distance\nWorks,Town,70\nTown,Other,90",
        "Origin,Destination,km\nworks,TOWN,70\nTown,Works,5\nOther,Town,90",
        "km,Town,Works\nWorks,70,0\nOther,90,",
        "from,to,distance (m)\nWorks,Town,70000\nOther,Town,90000",
    ] {
        let sandbox = delivery(&[UNPLACED, ("distances", table)]);
        assert_costs(&sandbox, 10.0 * 2.0 * 70.0);
        sandbox.ok("check run/instance run");
    }
    let miles = ("distances", "miles,Town\nWorks,100\nOther,200");
    assert_costs(&delivery(&[UNPLACED, miles]), 10.0 * 2.0 * 160.9344);
}

#[test]
fn a_city_stands_for_its_sites_and_a_sites_own_figure_wins() {
    let by_city = ("distances", ",Barcelona\nRome,1360\nHamburg,1800");
    assert_costs(&delivery(&[CITIES, by_city]), 10.0 * 2.0 * 1360.0);
    let own = ("distances", "from,to,km\nRome,Barcelona,1360\nWorks,Town,1900\nHamburg,Town,1800");
    assert_costs(&delivery(&[CITIES, own]), 10.0 * 2.0 * 1800.0);
}

#[test]
fn road_km_decide_max_km_cards_and_all_sizes_of_a_site() {
    let distances = ("distances", "from,to,km\nWorks,Town,70\nOther,Town,90");
    let short = ("rates", "from_role,to_role,cost_per_km,max_km\nplant,customer,2,60");
    delivery(&[UNPLACED, distances, short]).fails("check net", 3, "max_km");
    let card = ("lanes", "from,to,cost_per_km\nOther,Town,1");
    assert_costs(&delivery(&[UNPLACED, distances, card]), 10.0 * 90.0);
    let sizes = "site,role,size,capacity\nWorks,plant,small,5\nWorks,plant,large,10\nOther,plant\nTown,customer";
    assert_costs(&delivery(&[("sites", sizes), distances]), 10.0 * 2.0 * 70.0);
}

#[test]
fn gaps_and_slips_in_the_distances_are_named() {
    let partial = ("distances", "from,to,km\nWorks,Town,70");
    delivery(&[UNPLACED, partial]).fails(
        "check net",
        2,
        "\"Other\" to \"Town\", which has no distance",
    );
    let twice = ("distances", "from,to,km\nWorks,Town,70\nOther,Town,9\nWorks,Town,71");
    delivery(&[UNPLACED, twice]).fails("check net", 2, "another distance");
    let slips = ("distances", "from,to,km\nRome,Barcelona,600\nHamburgh,Barcelona,1800");
    let notes = notes(&delivery(&[CITIES, slips]), "check net");
    for words in
        ["straight line of 862 km", "Did you mean \"Hamburg\"", "no distance from \"Other\""]
    {
        assert!(notes.contains(words), "{notes}");
    }
}

#[test]
fn a_lane_by_rate_over_the_sea_is_warned_of_until_it_has_road_km_or_a_ship() {
    let sandbox = delivery(&[CITIES]);
    assert!(sandbox.ok("check net").contains("Works to Town"));
    assert!(notes(&sandbox, "explore net --out run").contains("from Works to Town by a rate"));
    assert!(sandbox.read("run/run.json").contains("open sea"));
    for remedy in [
        ("distances", "from,to,km\nRome,Barcelona,1360"),
        ("rates", "from_role,to_role,cost_per_km,mode\nplant,customer,2,short sea"),
        ("lanes", "from,to,unit_cost\nWorks,Town,100"),
    ] {
        assert!(!notes(&delivery(&[CITIES, remedy]), "explore net --out run").contains("open sea"));
    }
}

#[test]
fn a_plane_has_straight_lines_and_a_map_without_a_coast() {
    let sandbox = delivery(&[("sites", PLANE)]);
    assert_costs(&sandbox, 10.0 * 2.0 * 1.5 * 500.0);
    assert_eq!(notes(&sandbox, "pick run --out one"), "");
    let map = sandbox.read("one/map.svg");
    assert!(map.contains("Works") && !map.contains("Natural Earth"));
    let in_metres = PLANE.replace("x,y", "x (m),y (m)");
    assert_costs(&delivery(&[("sites", &in_metres)]), 10.0 * 2.0 * 1.5 * 0.5);
}

#[test]
fn x_and_y_that_may_be_something_else_are_warned_of() {
    for (sites, words) in [
        ("site,role,x,y\nWorks,plant,12.5,41.9\nTown,customer,9.2,45.5", "If they are degrees"),
        ("site,role,x,y\nWorks,plant,412000,5e6\nTown,customer,512000,5e6", "If they are metres"),
        (
            "site,role,x,y,lat,lon\nWorks,plant,1,2,50,8\nTown,customer,3,4,51,8",
            "x and y are ignored",
        ),
    ] {
        assert!(notes(&delivery(&[("sites", sites)]), "check net").contains(words), "{sites}");
    }
    let half = ("sites", "site,role,x,y\nWorks,plant,1,\nTown,customer,3,4");
    delivery(&[half]).fails("check net", 2, "needs both x and y");
}
