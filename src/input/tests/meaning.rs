//! What blanks, overrides and rates mean.

use super::with;
use crate::input::Instance;
use crate::model::Role;
use crate::testing::{SMALL, assert_near, random_instance};

#[test]
fn a_specific_row_replaces_a_general_one_whole() {
    let demand = "customer,product,period,quantity,return_rate\nTown,,,10,0.5\nTown,B,,20,\nTown,A,2028,30,0.1\nTown,B,2027,1,";
    let network = with(&[("demand", demand)]).unwrap().network;
    assert_eq!(*network.periods, ["2027", "2028"]);
    assert_eq!(network.products.iter().map(|p| p.name.as_str()).collect::<Vec<_>>(), ["B", "A"]);
    let of_town = network.demand.index_axis(ndarray::Axis(1), 2);
    let figures: Vec<_> = of_town.iter().map(|demand| (demand.quantity, demand.returns)).collect();
    assert_eq!(figures, [(1.0, 0.0), (10.0, 5.0), (20.0, 0.0), (30.0, 3.0)]);
}

#[test]
fn rates_make_lanes_and_listed_lanes_replace_them() {
    let rates = "from_role,to_role,cost_per_km,base_cost,speed,base_time,max_km\n\
        plant,distribution,2,5,50,1,\nplant,customer,1,,,,400\ndistribution,customer,1,,,,";
    let files = [
        ("rates", rates),
        ("lanes", "from,to,unit_cost\nHub,Town,7"),
        ("settings", "name,value\nroad_factor,1.5"),
    ];
    let lanes = with(&files).unwrap().network.lanes.to_vec();
    let km = 1.5 * 6371.0 * 1f64.to_radians();
    assert_eq!(lanes.len(), 2);
    assert_near(lanes[0].unit_cost, 5.0 + 2.0 * km);
    assert_near(lanes[0].time, 1.0 + km / 50.0);
    assert_eq!((lanes[1].unit_cost, lanes[1].time), (7.0, 0.0));
}

#[test]
fn a_retailer_with_demand_is_a_customer_and_whole_returns_round_up() {
    let network = with(&[
        ("sites", "site,role\nWorks,plant\nHub,distribution\nTown,retailer\nTip,recycling"),
        ("demand", "customer,quantity,return_rate\nTown,10,0.21"),
        ("settings", "name,value\nwhole_units,yes"),
    ]);
    let network = network.unwrap().network;
    assert_eq!(
        network.sites.iter().map(|site| site.role).skip(2).collect::<Vec<_>>(),
        [Role::Customer, Role::Disposal]
    );
    assert_eq!(network.demand[[0, 2, 0]].returns, 3.0);
}

#[test]
fn the_clean_copy_reads_back_as_the_same_network() {
    for seed in 0..30 {
        let instance = random_instance(seed, SMALL);
        let folder = tempfile::tempdir().unwrap();
        crate::report::write_instance(&instance, folder.path()).unwrap();
        assert_eq!(Instance::read(folder.path()).unwrap().network, instance.network);
    }
}
