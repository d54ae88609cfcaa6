use super::stranded::{add_lanes, new_lane};
use super::*;
use crate::model::DelayMeasure;
use crate::testing::oracle::least_cost;
use crate::testing::{SMALL, from_csv, random_network};

fn message(files: &[(&str, &str)]) -> String {
    let error = ensure_feasible(&from_csv(files).unwrap().network).unwrap_err();
    assert_eq!(error.exit_code(), 3);
    error.to_string()
}

fn has_a_plan(network: &Network) -> bool {
    least_cost(network, &fully_built(network), DelayMeasure::Total, f64::INFINITY).is_some()
}

#[track_caller]
fn assert_says(message: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(message.contains(part), "no {part:?} in: {message}"));
}

#[test]
fn names_the_customer_out_of_range_and_the_max_km_that_reaches_it() {
    let files = |max_km: &str| {
        let sites =
            "site,role,latitude,longitude\nWorks,plant,50,0\nNear,customer,51,0\nFar,customer,55,0";
        let rates = format!("from_role,to_role,cost_per_km,max_km\nplant,customer,1,{max_km}");
        from_csv(&[
            ("sites", sites),
            ("demand", "customer,quantity\nNear,1\nFar,1"),
            ("rates", &rates),
        ])
        .unwrap()
        .network
    };
    let message = ensure_feasible(&files("300")).unwrap_err().to_string();
    assert_says(
        &message,
        &["to the customer Far.", "raise the max_km from plant to customer to 556"],
    );
    assert!(ensure_feasible(&files("555")).is_err() && ensure_feasible(&files("556")).is_ok());
}

#[test]
fn names_the_group_that_lacks_capacity_though_its_tier_has_enough() {
    let message = message(&[
        (
            "sites",
            "site,role,capacity,expansion_size,max_expansions\nA,plant,10,5,1\nB,plant,20,,\nIdle,plant,999,,\nC,customer,,,",
        ),
        ("demand", "customer,period,quantity\nC,2027,30\nC,2028,47"),
        ("lanes", "from,to,unit_cost\nA,C,1\nB,C,1"),
    ]);
    assert_says(
        &message,
        &[
            "In period 2028, the plant sites A and B together lack 7 of capacity, beyond the 40",
            "raise the capacity of",
        ],
    );
}

#[test]
fn finds_recovered_goods_with_nowhere_to_go() {
    let message = message(&[
        (
            "sites",
            "site,role\nP,plant\nD,distribution\nE,distribution\nL,collection\nR,recovery\nBig,customer\nSmall,customer",
        ),
        ("demand", "customer,quantity,return_rate\nBig,100,0.5\nSmall,10,0"),
        ("lanes", "from,to,unit_cost\nP,D,1\nP,E,1\nD,Big,1\nE,Small,1\nBig,L,1\nL,R,1\nR,E,1"),
    ]);
    assert_says(
        &message,
        &["40 recovered units at R have nowhere to go", "add a lane from R to D."],
    );
}

#[test]
fn says_so_when_a_role_is_missing() {
    let message = message(&[
        ("sites", "site,role\nP,plant\nC,customer"),
        ("demand", "customer,quantity,return_rate\nC,10,0.5"),
        ("lanes", "from,to,unit_cost\nP,C,1"),
    ]);
    assert_says(
        &message,
        &["takes the returns from the customer C", "There is no site that could"],
    );
}

#[test]
fn repairs_work_when_applied() {
    let (mut repaired, mut hopeless) = (0, 0);
    for seed in 0..600 {
        let mut network = random_network(seed, SMALL);
        let Some(diagnosis) = diagnose(&network) else {
            assert!(has_a_plan(&network), "seed {seed}");
            continue;
        };
        assert!(!has_a_plan(&network), "seed {seed}: {diagnosis:?}");
        if diagnosis.causes.iter().any(|cause| cause.contains("closed")) {
            assert!(diagnosis.repairs.is_empty(), "seed {seed}: {diagnosis:?}");
            hopeless += 1;
            continue;
        }
        for repair in &diagnosis.repairs {
            match *repair {
                Repair::Capacity(site, to) => network.sites[site].capacity = to,
                Repair::ReturnShare(site, to) => network.sites[site].return_share = to,
                Repair::MaxUnits(site, product, to) => {
                    network.sites[site].for_product[product].max_units = to
                }
                Repair::Lane(from, to, product) => {
                    add_lanes(&mut network, [new_lane(from, to, product)])
                }
                Repair::MaxKm(..) => unreachable!("these networks have no rates"),
            }
        }
        assert!(has_a_plan(&network), "seed {seed}: {diagnosis:?}");
        repaired += 1;
    }
    assert!(repaired > 100 && hopeless < repaired, "{repaired} repaired, {hopeless} hopeless");
}

#[test]
fn a_limit_that_means_unlimited_is_no_cause_and_a_hair_too_little_is() {
    let verdict = |capacity: &str| {
        let sites =
            format!("site,role,capacity\nP,plant,1e12\nD,distribution,{capacity}\nC,customer,");
        let instance = from_csv(&[
            ("sites", &sites),
            ("site_products", "site,product,max_units\nP,1,1e12\nD,1,999999999999"),
            ("demand", "customer,quantity\nC,0.7"),
            ("lanes", "from,to,unit_cost\nP,D,1\nD,C,99999999"),
        ]);
        ensure_feasible(&instance.unwrap().network).is_ok()
    };
    assert!(verdict("1e14") && verdict("0.7") && !verdict("0.69999"));
}

/// Every site that may open does so at once, and takes every step.
fn fully_built(network: &Network) -> Design {
    let mut design = Design::all_closed(network);
    for site in network
        .facilities()
        .filter(|&site| network.sites[site].status != crate::model::Status::Closed)
    {
        for (period, terms) in network.sites[site].in_period.entries() {
            design.set(site, period, Some(terms.max_expansions));
        }
    }
    design
}
