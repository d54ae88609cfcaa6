use super::edit::StockCell;
use super::restrictions::Restriction;
use super::stranded::add_lanes;
use super::*;
use crate::error::Error;
use crate::model::{Design, Lane, Stock};
use crate::testing::oracle::{every_design, least_cost};
use crate::testing::{ChainRule, Rule, SMALL, Shape, TINY, from_csv, random_network};

fn message(files: &[(&str, &str)]) -> String {
    let error = Error::from(ensure_feasible(&from_csv(files).unwrap().network).unwrap_err());
    assert_eq!(error.exit_code(), 3);
    error.to_string()
}

fn has_a_plan(network: &Network) -> bool {
    least_cost(network, &fully_built(network), Measure::default(), f64::INFINITY).is_some()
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

fn with_repairs(network: &Network, repairs: &[Edit]) -> Network {
    let mut network = network.clone();
    for repair in repairs {
        match *repair {
            Edit::Capacity(site, to) => network.sites[site].capacity = to,
            Edit::ReturnShare(site, to) => network.sites[site].return_share = to,
            Edit::MaxUnits(site, product, _, to) => {
                network.sites[site].for_product[product].max_units = to
            }
            Edit::Lane(from, to, product) => {
                add_lanes(&mut network, [Lane::free(from, to, product)])
            }
            Edit::LaneUnits(key, _, to) => {
                network.lanes.iter_mut().find(|lane| lane.key() == key).unwrap().max_units = to
            }
            Edit::Storage(site, to) => network.sites[site].storage = to,
            Edit::Stock(id, cell, to) => {
                let stock = network.sites[id.site].stock.get_mut(&(id.stage, id.product)).unwrap();
                match cell {
                    StockCell::MaxUnits => stock.max_units = to,
                    StockCell::Initial => stock.initial = to,
                    StockCell::Final => stock.closing = to,
                }
            }
            Edit::Hold(id, max_units, _) => {
                let stock = Stock { holding_cost: 0.0, max_units, initial: 0.0, closing: 0.0 };
                network.sites[id.site].stock.insert((id.stage, id.product), stock);
            }
            Edit::MaxKm(..) | Edit::Loosen(..) | Edit::Unclose(_) => unreachable!("{repair:?}"),
        }
    }
    network
}

#[test]
fn repairs_work_when_applied() {
    let mut repaired = 0;
    let mut hopeless = 0;
    for seed in 0..700 {
        let rules = &[Rule::LaneLimits, Rule::Modes, Rule::Shortage, Rule::Resale, Rule::Scenarios];
        let network =
            random_network(seed, Shape { rules: if seed < 600 { &[] } else { rules }, ..SMALL });
        let Some(obstacles) = diagnose(&network) else {
            assert!(has_a_plan(&network), "seed {seed}");
            continue;
        };
        assert!(!has_a_plan(&network), "seed {seed}: {obstacles:?}");
        if obstacles.causes.iter().any(|cause| cause.contains("closed")) {
            assert!(obstacles.repairs.is_empty(), "seed {seed}: {obstacles:?}");
            hopeless += 1;
            continue;
        }
        let network = with_repairs(&network, &obstacles.repairs);
        assert!(has_a_plan(&network), "seed {seed}: {obstacles:?}");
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

/// Three plants of 10, 8 and 6 for two customers of 9 and 7, with some more tables.
fn restricted(minimum: &str, more: &[(&str, &str)]) -> String {
    let sites = format!(
        "site,role,capacity,open_cost,status,min_throughput\nA,plant,10,100,,\nB,plant,8,70,,\n\
         C,plant,6,50,{minimum}\nX,customer,,,,\nY,customer,,,,"
    );
    let lanes = "from,to,unit_cost\nA,X,1\nA,Y,1\nB,X,1\nB,Y,1\nC,Y,1";
    message(
        &[&[("sites", &*sites), ("lanes", lanes), ("demand", "customer,quantity\nX,9\nY,7")], more]
            .concat(),
    )
}

#[test]
fn names_the_count_budget_or_minimum_and_a_value_that_works() {
    let count = |rows: &str| restricted(",", &[("site_counts", &format!("group,min,max\n{rows}"))]);
    assert_says(&count("plant,,1"), &["In site_counts, raise the max of plant from 1 to 2."]);
    assert_says(&count("plant,4,"), &["In site_counts, lower the min of plant from 4 to 3."]);
    assert_says(
        &restricted(",", &[("periods", "period,budget\n1,120")]),
        &["In periods, raise the budget of 1 from 120 to 150."],
    );
    assert_says(
        &restricted("open,6.5", &[]),
        &["In sites, lower the min_throughput of C from 6.5 to 6."],
    );
}

#[test]
fn repairs_of_stock_and_by_stock_work_when_applied() {
    let mut counts = [0; 2];
    for seed in 0..300 {
        let rules = &[Rule::Chain(ChainRule::LimitedStock)];
        let network = random_network(seed, Shape { rules, most_periods: 3, ..TINY });
        let Some(obstacles) = diagnose(&network) else { continue };
        if !obstacles.repairs.is_empty() && stock::contradictions(&network).is_none() {
            assert!(
                has_a_plan(&with_repairs(&network, &obstacles.repairs)),
                "seed {seed}: {obstacles:?}"
            );
            counts[0] += 1;
        }
        let rows = stock::rows_that_help(&network);
        if !rows.is_empty() {
            assert!(has_a_plan(&with_repairs(&network, &rows)), "seed {seed}: {rows:?}");
            counts[1] += 1;
        }
    }
    assert!(counts[0] > 20 && counts[1] > 0, "{counts:?}");
}

#[test]
fn names_single_sourcing_and_the_customer_that_is_too_big() {
    let verdict = |demand: &str| {
        message(&[
            (
                "sites",
                "site,role,capacity\nA,plant,10\nB,plant,10\nX,customer,\nY,customer,\nZ,customer,",
            ),
            ("lanes", "from,to,unit_cost\nA,X,1\nA,Y,1\nA,Z,1\nB,X,1\nB,Y,1\nB,Z,1"),
            ("demand", &format!("customer,quantity\n{demand}")),
            ("settings", "name,value\nsingle_source,customer"),
        ])
    };
    assert_says(&verdict("X,1\nY,11"), &["the customer Y is too big", "set single_source to no."]);
    assert_says(&verdict("X,6\nY,6\nZ,6"), &["no way of giving each customer one site"]);
}

#[test]
fn restrictions_are_blamed_only_if_no_design_works_and_their_repairs_work() {
    assert_repairs_work(&[
        Rule::Counts,
        Rule::Budgets,
        Rule::Minimums,
        Rule::Closing,
        Rule::SingleSource,
    ]);
}

#[test]
fn so_are_the_rules_of_chains() {
    use ChainRule::*;
    assert_repairs_work(&[
        Rule::Chain(Contracts),
        Rule::Chain(Co2Cap),
        Rule::Chain(Outages),
        Rule::Chain(Frozen),
    ]);
}

fn assert_repairs_work(rules: &'static [Rule]) {
    let mut repaired = 0;
    for seed in 0..200 {
        let mut network = random_network(seed, Shape { rules, ..TINY });
        let works = |network: &Network| {
            let has_plan = |design: &Design| {
                least_cost(network, design, Measure::default(), f64::INFINITY).is_some()
            };
            every_design(network, 100).map(|designs| designs.iter().any(has_plan))
        };
        let mut free = network.clone();
        Restriction::on_flows(&network).for_each(|own| own.lift(&mut free));
        if diagnose(&free).is_some() || ensure_feasible(&network).is_ok() {
            continue;
        }
        assert_ne!(works(&network), Some(true), "seed {seed}");
        for repair in restrictions::loosen(&network).repairs {
            let Edit::Loosen(restriction, value) = repair else { panic!("{repair:?}") };
            restriction.set(&mut network, value);
        }
        assert_ne!(works(&network), Some(false), "seed {seed}");
        repaired += 1;
    }
    assert!(repaired > 15, "{repaired}");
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

#[test]
fn many_products_fit_in_batches_only_if_they_fit_together() {
    let network = |capacity: u32, lanes_of_first: &str| {
        let rows = |row: fn(u32) -> String| (0..40).map(row).collect::<String>();
        let sites = format!("site,role,capacity\nA,plant,{capacity}\nB,plant,20\nC,customer");
        let demand = format!("customer,product,quantity{}", rows(|n| format!("\nC,P{n},1")));
        let lanes = format!("from,to,product,unit_cost\nA,C,,1\n{lanes_of_first}");
        crate::testing::from_csv(&[("sites", &sites), ("demand", &demand), ("lanes", &lanes)])
            .unwrap()
            .network
    };
    let verdicts = |network| {
        (super::batches::fit_one_by_one(&network), super::ensure_feasible(&network).is_ok())
    };
    assert_eq!(verdicts(network(21, "B,C,,1")), (true, true));
    assert_eq!(verdicts(network(19, "B,C,,1")), (false, false));
    // The later batches need more than their share of A.
    assert_eq!(verdicts(network(39, "B,C,P0,1")), (false, true));
}
