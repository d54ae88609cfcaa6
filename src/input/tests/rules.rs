//! The tables and columns of the further rules: what they mean, and how mistakes are named.

use super::messages::assert_says;
use super::with;
use crate::model::{Id, PeriodId, SingleSource, SiteId};

const TWO_PERIODS: (&str, &str) = ("periods", "period\n1\n2");
const SITES: (&str, &str) = (
    "sites",
    "site,role,group\nWorks,plant\nHub,distribution,own; west\nDepot,distribution,own\n\
     Shop,recovery\nTown,customer",
);

#[test]
fn the_usual_suites_names_are_understood() {
    let network = with(&[
        ("sites", "site,role,FixedClosingCost\nWorks,plant\nHub,distribution,-5\nTown,customer"),
        ("demand", "customer,quantity,PenaltyCost\nTown,10,7"),
        (
            "lanes",
            "from,to,unit_cost,ModeName,CO2EmissionRate\nWorks,Town,1,rail,2\nWorks,Town,2,road,3",
        ),
        ("settings", "name,value\nSingleSource,True"),
    ])
    .unwrap()
    .network;
    assert_eq!(network.sites[SiteId::new(1)].closing_cost, Some(-5.0));
    assert_eq!(network.demand[[0, 2, 0]].shortage_cost, 7.0);
    assert_eq!(network.lanes.iter().map(|lane| lane.co2).collect::<Vec<_>>(), [2.0, 3.0]);
    assert_eq!(network.settings.single_source, SingleSource::Customer);
}

#[test]
fn a_site_s_own_cells_win_over_its_group_s() {
    let rows = "site,period,open_cost,operating_cost\nHub,2,9\nown,2,5,6";
    let network = with(&[SITES, TWO_PERIODS, ("site_periods", rows)]).unwrap().network;
    let terms = [1, 2].map(|site| network.sites[SiteId::new(site)].in_period[PeriodId::new(1)]);
    assert_eq!(terms.map(|own| (own.opening_cost, own.operating_cost)), [(9.0, 6.0), (5.0, 6.0)]);
}

#[test]
fn a_count_for_a_period_replaces_the_general_one() {
    let counts = ("site_counts", "group,period,max\nown,,1\nown,2,2");
    let network = with(&[SITES, TWO_PERIODS, counts]).unwrap().network;
    let read = network.counts.iter().map(|own| (own.sites.len(), own.periods.clone(), own.most));
    let wanted = [(2, vec![PeriodId::new(0)], 1.0), (2, vec![PeriodId::new(1)], 2.0)];
    assert_eq!(read.collect::<Vec<_>>(), wanted);
}

#[test]
fn a_scenario_s_row_is_more_specific_and_is_scaled_too() {
    let demand =
        ("demand", "customer,scenario,quantity,return_rate\nTown,,10,0.5\nTown,High,20,0.1");
    let scenarios = "scenario,probability,demand_factor,return_factor\nLow,3\nHigh,1,2,3";
    let network = with(&[demand, ("scenarios", scenarios)]).unwrap().network;
    let figures = [0, 1].map(|block| network.demand[[block, 2, 0]]);
    assert_eq!(figures.map(|own| (own.quantity, own.returns)), [(10.0, 5.0), (40.0, 12.0)]);
    let odds: Vec<_> = network.scenarios.iter().map(|own| own.probability).collect();
    assert_eq!(odds, [0.75, 0.25]);
}

#[test]
fn a_scenario_with_no_table_is_noted() {
    let instance = with(&[("demand", "customer,scenario,quantity\nTown,Base,10")]).unwrap();
    assert!(instance.notes().iter().any(|note| note.contains("no scenarios table")));
}

#[test]
fn mistakes_in_counts_and_scenarios_are_named() {
    assert_says(&[SITES, ("site_counts", "group,max\nwets,1")], &["Did you mean \"west\"?"]);
    assert_says(&[SITES, ("site_counts", "group,min,max\nown,2,1")], &["above the row's max"]);
    assert_says(&[SITES, ("site_counts", "group,max\nown,1\nown,2")], &["repeats row 2"]);
    assert_says(&[("scenarios", "scenario,probability\nLow,0")], &["every probability is 0"]);
    let demand = ("demand", "customer,scenario,quantity\nTown,Lwo,1");
    assert_says(&[("scenarios", "scenario\nLow"), demand], &["Did you mean \"Low\"?"]);
}

#[test]
fn a_rule_in_the_wrong_place_is_an_error() {
    assert_says(&[("lanes", "from,to,unit_cost,max_units\nHub,Town,1,5")], &["column max_units"]);
    let sites = "site,role,resale_price\nWorks,plant\nHub,distribution,3\nTown,customer";
    assert_says(&[("sites", sites)], &["only recovery and collection sites sell"]);
}

#[test]
fn yields_make_nothing_out_of_nothing() {
    let says = |rows: &str, whole_units: &str, words: &str| {
        let yields = format!("site,input,output,quantity\n{rows}");
        let settings = format!("name,value\nwhole_units,{whole_units}");
        let products = ("products", "product\nA\nB");
        assert_says(&[SITES, products, ("yields", &yields), ("settings", &settings)], &[words]);
    };
    says("Shop,A,B,1\nShop,B,A,1", "no", "no cycle");
    says("Shop,A,A,1.5", "no", "cannot multiply itself");
    says("Shop,A,B,1", "yes", "do not go with whole_units");
    says("Hub,A,B,1", "no", "only recovery sites have yields");
}
