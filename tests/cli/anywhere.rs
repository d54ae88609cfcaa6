//! Sites that the program places.
//!
//! On a plane, two squares with sides of 2 km lie 100 km apart, with a customer for 10 units at each
//! corner. A site in the middle of a square serves it for 40 √2, and one at a corner for 20 (2 + √2).

use std::f64::consts::SQRT_2;

use crate::chains::{assert_near, cheapest, with_tables};
use crate::sandbox::{Row, Sandbox, number};

const SQUARES: &str = "customer,quantity,x,y\nA,10,0,0\nB,10,2,0\nC,10,0,2\nD,10,2,2\n\
                       E,10,100,0\nF,10,102,0\nG,10,100,2\nH,10,102,2";
const DEPOT: &str = "site,role,anywhere,open_cost\nDepot,plant,3,50\n";
const CITIES: &str = "customer,quantity,country\nHamburg,10,DE\nBerlin,10,DE\nMunich,10,DE\n\
                      Cologne,10,DE\nPrague,10,CZ";

fn squares(tables: &[(&str, &str)]) -> Sandbox {
    let base = [
        ("sites", DEPOT),
        ("demand", SQUARES),
        ("rates", "from_role,to_role,cost_per_km\nplant,customer,1"),
    ];
    with_tables(&base, tables)
}

/// The run's own instance has ordinary sites, and the checker passes its plans.
#[track_caller]
fn assert_costs(sandbox: &Sandbox, wanted: f64) {
    sandbox.ok("explore net --out run");
    sandbox.ok("check run/instance run");
    assert!(!sandbox.read("run/instance/sites.csv").contains("anywhere"));
    let cost = cheapest(sandbox, "cost");
    assert!((wanted - 1e-6..1.0001 * wanted).contains(&cost), "{cost} should be {wanted}");
}

/// The rows of `sites` that the cheapest plan opens.
fn opened(sandbox: &Sandbox) -> Vec<Row> {
    let designs = sandbox.rows("run/designs.csv");
    let is_open =
        |site: &Row| designs.iter().any(|own| own["design"] == "1" && own["site"] == site["site"]);
    sandbox.rows("run/instance/sites.csv").into_iter().filter(is_open).collect()
}

#[test]
fn as_many_sites_as_pay_stand_where_transport_is_least_and_the_proof_is_qualified() {
    let sandbox = squares(&[]);
    assert_costs(&sandbox, 2.0 * (50.0 + 40.0 * SQRT_2));
    assert_eq!(sandbox.read("run/instance/site_counts.csv"), "group,max\nDepot,3\n");
    assert!(opened(&sandbox).iter().all(|site| site["site"].starts_with("Depot near ")));
    assert!(sandbox.read("run/report.html").contains("considered for new sites"));
    assert!(sandbox.ok("check net").contains("Depot is up to 3 new sites"));
    assert_costs(
        &squares(&[("settings", "name,value\nplace_at,customers")]),
        2.0 * (50.0 + 20.0 * (2.0 + SQRT_2)),
    );
}

#[test]
fn a_site_moves_towards_its_supplier_and_stays_within_max_km() {
    let sites = ("sites", "site,role,anywhere,x,y\nWorks,plant,,0,0\nDepot,distribution,1");
    let demand = ("demand", "customer,quantity,x,y\nTown,1,300,400");
    let rates =
        "from_role,to_role,cost_per_km,max_km\nplant,distribution,3\ndistribution,customer,1,";
    assert_costs(&squares(&[sites, demand, ("rates", rates)]), 500.0);
    let sandbox = squares(&[sites, demand, ("rates", &format!("{rates}200"))]);
    sandbox.ok("explore net --out run");
    assert!((1100.0 - 1e-6..1105.0).contains(&cheapest(&sandbox, "cost")));
}

#[test]
fn the_fast_end_has_a_site_that_reaches_both_towns_in_time() {
    let sites = ("sites", "site,role,anywhere\nDepot,plant,1");
    let demand = ("demand", "customer,quantity,delivery_target,x,y\nBig,9,6,0,0\nSmall,1,6,100,0");
    let rates = ("rates", "from_role,to_role,cost_per_km,speed\nplant,customer,1,10");
    let sandbox = squares(&[sites, demand, rates]);
    for flags in ["--delay total", "--delay worst"] {
        sandbox.ok(&format!("explore net --out run {flags}"));
        let front = sandbox.front("run");
        assert_near(front[0].0, 100.0);
        let (cost, delay) = front[front.len() - 1];
        assert!(delay < 0.01 && cost < 425.0, "{flags}: {front:?}");
    }
}

#[test]
fn other_tables_name_the_row_and_it_stands_beside_given_sites_and_has_sizes() {
    let handling = ("site_products", "site,product,unit_cost\nDepot,1,1\nplant,1,9");
    assert_costs(&squares(&[handling]), 2.0 * (90.0 + 40.0 * SQRT_2));
    let given = (
        "sites",
        "site,role,anywhere,open_cost,status,x,y\nDepot,plant,3,50\nOld,plant,,,open,1,1",
    );
    assert_costs(&squares(&[given]), 50.0 + 80.0 * SQRT_2);
    let sizes = (
        "sites",
        "site,role,anywhere,size,capacity,open_cost\nDepot,plant,2,small,30,1\nDepot,plant,,large,40,50",
    );
    assert_costs(&squares(&[sizes]), 2.0 * (50.0 + 40.0 * SQRT_2));
    let sandbox = squares(&[("site_counts", "group,min\nDepot,3")]);
    sandbox.ok("explore net --out run --scale demand=2");
    assert_eq!(opened(&sandbox).len(), 3);
}

#[test]
fn two_sites_share_a_place_if_one_cannot_serve_its_customer() {
    let sites = ("sites", "site,role,anywhere,capacity,open_cost\nDepot,plant,3,4,1");
    assert_costs(&squares(&[sites, ("demand", "customer,quantity,x,y\nTown,10,5,5")]), 3.0);
}

#[test]
fn towns_give_the_names_and_countries_limit_the_places() {
    for place_at in ["towns", "customers", "anywhere"] {
        let sites = ("sites", "site,role,anywhere,countries\nDepot,plant,1,Czechia; PL");
        let settings = format!("name,value\nplace_at,{place_at}");
        let sandbox = squares(&[sites, ("demand", CITIES), ("settings", &settings)]);
        sandbox.ok("explore net --out run");
        let site = &opened(&sandbox)[0];
        let name = if place_at == "customers" {
            "Depot Prague".into()
        } else {
            format!("Depot {}", site["city"])
        };
        assert!(site["country"] == "CZ" && site["site"] == name, "{site:?}");
    }
}

#[test]
fn only_a_site_at_any_point_can_lie_at_sea_and_is_warned_of() {
    let demand = ("demand", "customer,quantity,country\nBergen,1,NO\nAberdeen,1,GB\nEsbjerg,1,DK");
    let sites = ("sites", "site,role,anywhere\nDepot,plant,1");
    let notes = |place_at: &str| {
        let settings = format!("name,value\nplace_at,{place_at}");
        squares(&[sites, demand, ("settings", &settings)]).run("explore net --out run", 0).1
    };
    assert!(notes("anywhere").contains("lies at sea"));
    assert!(!notes("towns").contains("lies at sea"));
}

#[test]
fn customers_and_a_rate_tell_how_many_sites_and_where() {
    let sandbox = Sandbox::new();
    sandbox.write("net/rates.csv", "from,to,cost_per_km\nDC,customer,1");
    for table in ["customers", "demand"] {
        sandbox.write(&format!("net/{table}.csv"), SQUARES);
        let (_, notes) = sandbox.run("explore net --out run", 0);
        assert!(notes.contains("places up to 8"), "{notes}");
        assert!(sandbox.ok("sweep run --count DC=1..2").contains("places that were considered"));
        let two = sandbox.rows("run/sweep.csv").into_iter().find(|row| number(row, "value") == 2.0);
        assert!((number(&two.unwrap(), "cost") - 80.0 * SQRT_2).abs() < 0.01);
        sandbox.write("net/our depots.csv", "name\nEast");
        sandbox.fails("check net", 2, "name it sites");
        for name in [table, "our depots"] {
            std::fs::remove_file(sandbox.path(format!("net/{name}.csv"))).unwrap();
        }
    }
}

#[test]
fn the_same_seed_gives_the_same_places_on_any_threads_and_a_clean_copy_keeps_the_row() {
    let sandbox = squares(&[("demand", CITIES)]);
    sandbox.ok("convert net clean");
    sandbox.ok("explore net --out one --threads 1");
    sandbox.ok("explore clean --out two --threads 3");
    for file in ["instance/sites.csv", "front.csv", "flows.csv"] {
        assert_eq!(sandbox.read(&format!("one/{file}")), sandbox.read(&format!("two/{file}")));
    }
}

#[test]
fn only_a_lack_of_capacity_is_a_proof_that_no_places_would_do() {
    let small = ("sites", "site,role,anywhere,capacity\nDepot,plant,2,30");
    squares(&[small]).fails("explore net --out run", 3, "");
    let one = ("sites", "site,role,anywhere\nDepot,plant,1");
    let reach = |km: u32| format!("from_role,to_role,cost_per_km,max_km\nplant,customer,1,{km}");
    squares(&[one, ("rates", &reach(40))]).fails("explore net --out run", 1, "other places");
    squares(&[one, ("rates", &reach(55))]).ok("explore net --out run");
}

#[test]
fn what_needs_a_place_is_refused() {
    for (table, text, words) in [
        ("sites", "site,role,anywhere,x,y\nDepot,plant,3,1,1", "finds the places"),
        ("sites", "site,role,anywhere,status\nDepot,plant,3,open", "min in site_counts"),
        ("sites", "site,role,anywhere\nplant,plant,3", "name of a group or a role"),
        ("sites", "site,role,anywhere,countries\nDepot,plant,3,Atlantis", "no known country"),
        ("sites", "site,role,anywhere\nDepot,plant,3\nYard,disposal,1", "no rate is for these"),
        (
            "rates",
            "from_role,to_role,cost_per_km,min_charge,shipment_size\nplant,customer,1,5,2",
            "with no min_charge",
        ),
        ("settings", "name,value\nplace_at,towns", "no towns"),
    ] {
        squares(&[(table, text)]).fails("check net", 2, words);
    }
    let sandbox = squares(&[]);
    sandbox.ok("explore net --out run");
    sandbox.write("design.csv", "site\nDepot");
    for line in [
        "check net run",
        "export net",
        "evaluate net design.csv --out given",
        "compare net --out study",
    ] {
        sandbox.fails(line, 2, "no places yet");
    }
    sandbox.fails("explore net --open Depot --out other", 2, "min in site_counts");
}
