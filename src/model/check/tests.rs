//! One valid plan that uses every role, broken in each possible way.

use super::*;
use crate::model::Id;
use crate::model::{BlockId, DelayMeasure, Flows, LaneId, ProductId, SiteCount, SiteId};
use crate::testing::{from_csv, point};

const SITES: &str = "\
site,role,status,capacity,open_cost,operating_cost,unit_cost,expansion_size,expansion_cost,max_expansions,scrap_rate,return_share
S,supplier,open,,,,1,,,,,
P,plant,open,,,,2,,,,,
D,distribution,,20,100,10,,10,7,1,,0.4
T,retailer,open,,,,,,,,,
C,customer,,,,,,,,,,
L,collection,,,50,,,,,,0.25,
R,recovery,open,,,,3,,,,,
X,disposal,open,,,,,,,,,
Shut,distribution,closed,,,,,,,,,";
const LANES: &str = "from,to,unit_cost,time\nS,P,1,\nP,D,1,\nD,T,1,\nT,C,1,5\nC,D,1,3\nD,L,1,\nL,R,1,\nL,X,1,\nR,P,1,";
const FLOWS: [(&str, f64); 9] = [
    ("SP", 10.0),
    ("PD", 16.0),
    ("DT", 16.0),
    ("TC", 16.0),
    ("CD", 8.0),
    ("DL", 8.0),
    ("LR", 6.0),
    ("LX", 2.0),
    ("RP", 6.0),
];

struct Case {
    network: Network,
    design: Design,
    flows: Vec<(LaneId, f64)>,
}

impl Case {
    fn valid() -> Self {
        let network = from_csv(&[
            ("sites", SITES),
            ("lanes", LANES),
            ("periods", "period\n1\n2"),
            ("demand", "customer,period,quantity,return_rate,delivery_target\nC,1,16,0.5,3"),
            ("hybrids", "distribution,collection,saving\nD,L,30"),
        ]);
        let network = network.unwrap().network;
        let mut case = Self { design: Design::all_closed(&network), network, flows: Vec::new() };
        for site in ["S", "P", "D", "T", "L", "R", "X"] {
            case.set(site, 0, Some(u32::from(site == "D")));
            case.set(site, 1, Some(0));
        }
        FLOWS.into_iter().for_each(|(lane, quantity)| case.ship(lane, quantity));
        case
    }

    fn id(&self, name: &str) -> SiteId {
        self.network.sites.ids().find(|&id| self.network.sites[id].name == name).unwrap()
    }

    fn site(&mut self, name: &str) -> &mut crate::model::Site {
        let id = self.id(name);
        &mut self.network.sites[id]
    }

    fn set(&mut self, site: &str, period: usize, steps: Option<u32>) {
        self.design.set(self.id(site), PeriodId::new(period), steps);
    }

    fn count(&mut self, [fewest, most]: [f64; 2]) {
        let sites = vec![self.id("D")];
        let periods = vec![PeriodId::new(1)];
        self.network.counts.push(SiteCount {
            group: "g".into(),
            sites,
            named_period: None,
            periods,
            fewest,
            most,
        });
    }

    fn ship(&mut self, lane: &str, more: f64) {
        let lane =
            self.network.lanes_between(self.id(&lane[..1]), self.id(&lane[1..]), Id::new(0)).next();
        self.flows.push((lane.unwrap(), more));
    }

    fn plan(&self) -> Plan {
        let first = Flows::collect(&self.network, BlockId::new(0), self.flows.clone());
        Plan::new(self.design.clone(), [first, Flows::default()].into_iter().collect())
    }
}

#[test]
fn a_valid_plan_costs_what_adding_up_by_hand_gives() {
    let case = Case::valid();
    let account = check(&case.network, &case.plan()).unwrap();
    assert_eq!(account.parts().signed()[..6], [150.0, 20.0, 7.0, -30.0, 88.0, 10.0 + 32.0 + 18.0]);
    assert_eq!(account.point(DelayMeasure::Total.into()), point(295.0, 16.0 * 2.0 + 8.0 * 3.0));
    assert_eq!(account.point(DelayMeasure::Worst.into()), point(295.0, 3.0));
    assert_eq!(
        (account.expected.on_time_share(), account.expected.delivery.mean_time()),
        (Some(0.0), Some(5.0))
    );
}

#[test]
fn each_kind_of_broken_plan_is_caught() {
    type Damage = fn(&mut Case);
    let damages: [(&str, Damage); 24] = [
        ("D, period 2: an open site must stay open", |case| case.set("D", 1, None)),
        ("S, period 1: an open site must stay open", |case| case.set("S", 0, None)),
        ("must stay closed", |case| case.set("Shut", 1, Some(0))),
        ("expansion is 2", |case| case.set("D", 1, Some(2))),
        ("D, period 1: the load is 24, over the limit of 20", |case| case.set("D", 0, Some(0))),
        ("L, period 1: the load is 8, over the limit of 0", |case| case.set("L", 0, None)),
        ("the load of returns", |case| case.site("D").return_share = 0.3),
        ("the count handled", |case| {
            case.site("P").for_product[ProductId::new(0)].max_units = 15.0
        }),
        ("the quantity delivered", |case| case.ship("TC", -1.0)),
        ("the quantity collected", |case| case.ship("CD", -1.0)),
        ("P, 1, period 1: the outflow of goods", |case| case.ship("SP", -1.0)),
        ("D, 1, period 1: the outflow of returns", |case| case.ship("DL", -1.0)),
        ("the recoverable outflow", |case| case.ship("LR", 1.0)),
        ("the outflow of scrap", |case| case.ship("LX", -1.0)),
        ("is no quantity", |case| case.ship("LX", -5.0)),
        ("the intake of recovered goods", |case| {
            case.site("P").is_supplied = false;
            case.ship("RP", 1.0);
        }),
        ("under the min_throughput of 25", |case| case.site("D").min_throughput = 25.0),
        ("over the budget of 100", |case| {
            case.network.period_rules[PeriodId::new(0)].budget = 100.0
        }),
        ("is 1, over the max of 0", |case| case.count([0.0, 0.0])),
        ("is 1, under the min of 2", |case| case.count([2.0, 9.0])),
        ("the flow on a lane", |case| {
            case.network.lanes.iter_mut().for_each(|lane| lane.max_units = 3.0)
        }),
        ("S, period 2: the site must stay closed", |case| {
            case.site("S").closing_cost = Some(1.0);
            case.set("S", 0, None);
        }),
        ("R, 1, period 1: the outflow of goods", |case| {
            let product = ProductId::new(0);
            case.site("R").yields.push(crate::model::Yield {
                input: product,
                output: product,
                quantity: 0.5,
            });
        }),
        ("not in whole units", |case| {
            case.network.settings.whole_units = true;
            case.ship("SP", 0.5);
        }),
    ];
    for (wanted, damage) in damages {
        let mut case = Case::valid();
        damage(&mut case);
        let faults = check(&case.network, &case.plan()).unwrap_err();
        assert!(faults.iter().any(|fault| fault.contains(wanted)), "{wanted}: {faults:?}");
    }
}

#[test]
fn a_wrong_claim_is_caught() {
    let case = Case::valid();
    let faults =
        |claim| check_claim(&case.network, &case.plan(), claim, DelayMeasure::Total.into()).err();
    assert_eq!(faults(point(295.0, 56.0)), None);
    assert_eq!(faults(point(294.0, 56.0)).unwrap(), ["its cost is stated as 294 but is 295"]);
    assert_eq!(faults(point(295.0, 55.0)).unwrap(), ["its delay is stated as 55 but is 56"]);
}

#[test]
fn a_second_source_is_caught() {
    let network = from_csv(&[
        ("sites", "site,role,status\nA,plant,open\nB,plant,open\nC,customer,"),
        ("demand", "customer,quantity\nC,2"),
        ("lanes", "from,to,unit_cost\nA,C,1\nB,C,1"),
        ("settings", "name,value\nsingle_source,customer"),
    ]);
    let network = network.unwrap().network;
    let mut design = Design::all_closed(&network);
    network.facilities().for_each(|site| design.set(site, PeriodId::new(0), Some(0)));
    let flows =
        Flows::collect(&network, BlockId::new(0), network.lanes.ids().map(|lane| (lane, 1.0)));
    let faults = check(&network, &Plan::new(design, [flows].into_iter().collect())).unwrap_err();
    assert!(faults[0].contains("both A and B"), "{faults:?}");
}
