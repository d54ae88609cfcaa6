//! Rate cards, with each price worked out by hand.

use super::forms::assert_refused;
use super::{assert_warns, cells, warnings, with};
use crate::error::Result;
use crate::input::{Column, Instance, TableKind};
use crate::testing::from_csv;

/// A truck of 30 pallets and 24 t takes 3,000 pillows, and 1,200 anvils.
const PRODUCTS: &str = "product,weight,units_per_pallet,cube,shipment_size\nPillow,0.5,100,0.02,10\nAnvil,20,50,0.004,4";
const SITES: &str = "site,role,country,region,group,latitude,longitude\nWorks,plant,Poland,,,0,0\n\
                     Paris,customer,France,,key,0,1\nLyon,customer,FR,,,0,2\nAustin,customer,US,Texas,,0,3";

fn read(files: &[(&str, &str)]) -> Result<Instance> {
    let base = [
        ("products", PRODUCTS),
        ("sites", SITES),
        ("demand", "customer,quantity\nParis,1"),
        ("lanes", "from,to,unit_cost"),
    ];
    with(&[&base, files].concat())
}

/// Each lane's destination and mode, with its cost for each product.
#[track_caller]
fn prices(instance: &Result<Instance>) -> String {
    let network = &instance.as_ref().unwrap_or_else(|error| panic!("{error}")).network;
    let mut lanes: Vec<_> = network.lanes.iter().collect();
    lanes.sort_by_key(|lane| (lane.to, lane.mode, lane.product));
    let of_lane = |lanes: &[&crate::model::Lane]| {
        let costs: Vec<_> =
            lanes.iter().map(|lane| ((lane.unit_cost * 1e6).round() / 1e6).to_string()).collect();
        format!(
            "{}{} {}",
            network.sites[lanes[0].to].name,
            network.modes[lanes[0].mode],
            costs.join(" ")
        )
    };
    lanes
        .chunk_by(|a, b| (a.to, a.mode) == (b.to, b.mode))
        .map(of_lane)
        .collect::<Vec<_>>()
        .join(", ")
}

fn to_paris(headings: &str, rows: &str) -> Result<Instance> {
    let rows: String = rows.lines().map(|row| format!("\nWorks,Paris,{row}")).collect();
    read(&[("lanes", &format!("from,to,{headings}{rows}"))])
}

#[test]
fn a_cost_for_any_load_with_or_without_km() {
    for (headings, row, expected) in [
        ("Cost per kg", "2", "1 40"),
        ("Rate (€/t)", "100", "0.05 2"),
        ("Cost (€/m³)", "50", "1 0.2"),
        ("Cost per pallet", "60", "0.6 1.2"),
        ("Cost per shipment", "20", "2 5"),
        ("Cost per tonne-km,Distance (km)", "0.1,500", "0.025 1"),
        (
            "Cost per pallet km,base_cost (per pallet),Distance (miles)",
            "1,10,100",
            "1.709344 3.418688",
        ),
        ("Cost per truck,Pallets per truck", "1200,30", "0.4 0.8"),
        ("Cost per truck,Pallets per truck,Payload (t)", "1200,30,24", "0.4 1"),
        ("Cost per truck,Pallets per truck,Payload (t),truck_cube", "1200,30,24,40", "0.6 1"),
        ("€ per truck km,Payload (kg),km", "1.2,24000,1000", "0.025 1"),
    ] {
        let instance = to_paris(headings, row);
        assert_eq!(prices(&instance), format!("Paris {expected}"), "{headings}");
        assert_eq!(warnings(&instance), "", "{headings}");
    }
}

#[test]
fn a_card_asks_for_what_it_lacks() {
    assert_refused(to_paris("Cost per truck", "1200"), &["what a truck holds"]);
    let lanes =
        ("lanes", "from,to,Cost per truck,pallets_per_truck,truck_payload\nWorks,Paris,9,30,24000");
    assert_refused(
        read(&[lanes, ("products", "product,units_per_pallet\nBox,10")]),
        &["\"Box\" its weight"],
    );
    let lanes = ("lanes", "from,to,unit_cost,min_charge\nWorks,Paris,1,5");
    assert_refused(
        read(&[lanes, ("products", "product\nBox")]),
        &["row 2, column min_charge", "shipment_size"],
    );
    let unplaced = ("sites", "site,role\nWorks,plant\nParis,customer");
    assert_refused(
        read(&[("lanes", "from,to,cost_per_km\nWorks,Paris,1"), unplaced]),
        &["\"Works\" has no place"],
    );
    assert_refused(to_paris("Cost per kg,product", "1,Pilow"), &["Did you mean \"Pillow\"?"]);
    assert_warns(&to_paris("cost,pallets_per_truck", "1200,30"), "If that is for a truck");
    assert_warns(&to_paris("unit_cost,cost_per_km", "1,2"), "head that one base_cost");
}

#[test]
fn a_minimum_charge_is_spread_over_a_shipment() {
    // 5 kg cost 10, and 80 kg cost 160.
    assert_eq!(prices(&to_paris("Cost per kg,Minimum charge", "2,30")), "Paris 3 40");
    assert_eq!(
        prices(&to_paris("Cost per kg,Minimum charge,Shipment size (kg)", "2,30,10")),
        "Paris 1.5 60"
    );
}

#[test]
fn a_shipment_falls_in_its_weight_break() {
    for (headings, rows) in [
        ("Cost per kg,from_weight,to_weight", "3,0,5\n2,5,50\n1,50,"),
        ("Cost per kg,from_weight", "3,\n2,6\n1,80"),
        ("Cost per kg,Weight break", "3,0-5 kg\n2,6-79 kg\n1,81-500 kg"),
        ("up to 5 kg (€/kg),5-50 kg (€/kg),over 50 kg (€/kg)", "3,2,1"),
    ] {
        assert_eq!(prices(&to_paris(headings, rows)), "Paris 1.5 20", "{headings}");
    }
    assert_refused(to_paris("Cost per kg,to_weight", "3,50"), &["\"Anvil\", which weighs 80 kg"]);
    assert_refused(to_paris("Cost per kg,from_weight", "3,50"), &["\"Pillow\", which weighs 5 kg"]);
    assert_warns(&to_paris("up to 5 kg,up to 100 kg", "3,2"), "If the price is per kg");
}

#[test]
fn zones_take_their_cost_and_time_from_a_tariff() {
    let zones = ("zones", "From \\ To,FR,US,DE\nPL,1,2,1");
    for tariffs in [
        "Zone,up to 5 kg,up to 100 kg\nZone 1,10,40\nZone 2,20,100",
        "Weight (kg),Zone 1,Zone 2\n5,10,20\n100,40,100",
        "zone,to_weight,price\n1,5,10\n1,100,40\n2,5,20\n2,100,100",
    ] {
        let instance = read(&[zones, ("tariffs", tariffs)]);
        assert_eq!(prices(&instance), "Paris 1 10, Lyon 1 10, Austin 2 25", "{tariffs}");
        assert_eq!(warnings(&instance), "");
    }
    let tariffs = ("tariffs", "zone,mode,price,service\nA,-air,30,D+1\nA,-road,10,D+3");
    let instance = read(&[("lanes", "from,to,zone\nWorks,Paris,A"), tariffs]);
    assert_eq!(prices(&instance), "Paris-air 3 7.5, Paris-road 1 2.5");
    assert_eq!(cells(&instance, TableKind::Lanes, Column::Time), "1|1|3|3");
    assert_refused(
        read(&[("lanes", "from,to,zone\nWorks,Paris,B"), tariffs]),
        &["no price for the zone B"],
    );
    assert_warns(
        &read(&[("lanes", "from,to,unit_cost\nWorks,Paris,1"), tariffs]),
        "no lane has a zone",
    );
}

#[test]
fn the_most_specific_row_prices_a_lane() {
    let lanes = |rows: &str| read(&[("lanes", &format!("from,to,product,unit_cost\n{rows}"))]);
    assert_eq!(prices(&lanes("Works,FRA,,1\nWorks,TX,,2")), "Paris 1 1, Lyon 1 1, Austin 2 2");
    assert_eq!(
        prices(&lanes("PL,customers,,9\nPL,France,,1\nPL,key,,2")),
        "Paris 2 2, Lyon 1 1, Austin 9 9"
    );
    assert_eq!(
        prices(&lanes("Works,FR,,1\nWorks,FR,Anvil,5\nWorks,Lyon,,3")),
        "Paris 1 5, Lyon 3 3"
    );
    assert_eq!(prices(&lanes("Works,FR,,1\nWorks,Lyon,Anvil,3")), "Paris 1 1, Lyon 1 3");
    assert_refused(lanes("Works,FR,,1\nPL,Paris,,2"), &["row 3", "row 2 prices the same lane"]);
    assert_refused(lanes("Works,Frnace,,1"), &["Frnace"]);
}

#[test]
fn an_area_that_may_be_misread_is_asked_or_warned_about() {
    let with_sites = |more: &str, to: &str| {
        read(&[
            ("sites", &format!("{SITES}\n{more}")),
            ("lanes", &format!("from,to,unit_cost\nWorks,{to},1")),
        ])
    };
    assert_refused(
        with_sites("LA,customer,US,CA\nToronto,customer,CA", "CA"),
        &["both a region and a country"],
    );
    assert_eq!(prices(&with_sites("Dover,customer,US,Delaware", "DE")), "Dover 1 1");
    assert_warns(&with_sites("Nice,customer", "FR"), "has no country");
    assert_warns(
        &with_sites("Lille,distribution,FR", "FR"),
        "plant to distribution, plant to customer",
    );
}

#[test]
fn rates_may_be_cards_too() {
    let km = crate::model::Location { latitude: 0.0, longitude: 0.0 }
        .great_circle_km(crate::model::Location { latitude: 0.0, longitude: 1.0 });
    let by_truck = read(&[(
        "rates",
        "from_role,to_role,Cost per truck km,pallets_per_truck,truck_payload\nplant,customer,1.2,30,24000",
    )]);
    assert_eq!(cells(&by_truck, TableKind::Rates, Column::CostPerKm), "0.0004|0.001");
    let rates = (
        "rates",
        "from_role,to_role,cost_per_km,min_charge,speed,max_km\nplant,customer,0.01,10,50,300",
    );
    let instance =
        read(&[rates, ("lanes", "from,to,product,unit_cost,time\nWorks,Lyon,Anvil,7,1")]);
    let [near, far] = [km, 2.0 * km].map(|km| (km * 1e4).round() / 1e6);
    assert_eq!(prices(&instance), format!("Paris {near} 2.5, Lyon {far} 7"));
    assert_eq!(instance.unwrap().network.lanes.iter().next().unwrap().time, km / 50.0);
}

#[test]
fn the_clean_copy_has_unit_costs_and_check_has_a_sample() {
    let instance = to_paris("Cost per truck,Pallets per truck,Payload (t)", "1200,30,24").unwrap();
    let files = instance.files().unwrap();
    let texts: Vec<_> = files
        .iter()
        .map(|(name, bytes)| (name.trim_end_matches(".csv"), str::from_utf8(bytes).unwrap()))
        .collect();
    assert!(
        texts.contains(&(
            "lanes",
            "from,to,product,unit_cost\nWorks,Paris,Pillow,0.4\nWorks,Paris,Anvil,1\n"
        )),
        "{texts:?}"
    );
    assert_eq!(from_csv(&texts).unwrap().network, instance.network);
    let steps = instance.provenance.samples[0].steps.join(" ");
    assert!(
        steps.contains("3000 units by its pallets_per_truck") && steps.ends_with("is 0.4."),
        "{steps}"
    );
}
