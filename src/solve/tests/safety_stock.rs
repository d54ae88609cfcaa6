//! Safety stock against the exact root, and beside every other rule.

use rand::{Rng, SeedableRng};

use super::explore;
use crate::front::FrontPlan;
use crate::input::{Column, Instance, TableKind};
use crate::method::{Options, Watch};
use crate::model::{DelayMeasure, Id, Network, Role};
use crate::random::Random;
use crate::solve::trace;
use crate::testing::{Rule, Shape, TINY, from_csv, random_instance, ties_sites, unless_planless};

const DEPOTS: usize = 4;
const TOWNS: usize = 6;
/// 25% of a value of 73 for 20 of 365 days, which is 1, times the root of 400 units.
const FACTOR: f64 = 20.0;

/// Depots with no limits. The first exists, and may close for nothing.
struct Depots {
    opening: [f64; DEPOTS],
    operating: [f64; DEPOTS],
    lanes: [[f64; TOWNS]; DEPOTS],
    /// By period.
    demand: Vec<[f64; TOWNS]>,
}

impl Depots {
    fn drawn(seed: u64) -> Self {
        let random = &mut Random::seed_from_u64(seed);
        let mut whole = |most: u32| f64::from(random.random_range(1..=most));
        let sizes = [(); TOWNS].map(|()| whole(12) * whole(12));
        let mut depots = Self {
            opening: [(); DEPOTS].map(|()| whole(120)),
            operating: [(); DEPOTS].map(|()| whole(30)),
            lanes: [(); DEPOTS].map(|()| [(); TOWNS].map(|()| whole(12))),
            demand: (1..=1 + seed % 2)
                .map(|period| sizes.map(|size| period as f64 * size + whole(9)))
                .collect(),
        };
        depots.opening[0] = 0.0;
        depots
    }

    fn network(&self) -> Network {
        let mut sites = "site,role,status,open_cost,operating_cost,close_cost\n".to_string();
        let mut lanes = "from,to,unit_cost\n".to_string();
        let mut demand = "customer,period,quantity\n".to_string();
        for depot in 0..DEPOTS {
            let [status, closing] = if depot == 0 { ["open", "0"] } else { ["", ""] };
            sites += &format!(
                "D{depot},distribution,{status},{},{},{closing}\n",
                self.opening[depot], self.operating[depot]
            );
            (0..TOWNS).for_each(|town| {
                lanes += &format!("D{depot},T{town},{}\n", self.lanes[depot][town])
            });
        }
        for (period, units) in self.demand.iter().enumerate() {
            (0..TOWNS)
                .for_each(|town| demand += &format!("T{town},{},{}\n", 2027 + period, units[town]));
        }
        let stock = "site,days_of_cover,reference_throughput,unit_value,carrying_rate\ndistribution,20,400,73,0.25";
        from_csv(&[
            ("sites", &sites),
            ("lanes", &lanes),
            ("demand", &demand),
            ("safety_stock", stock),
        ])
        .unwrap()
        .network
    }

    /// A concave cost is least at a corner, where each town has one depot.
    fn least_running_cost(&self, period: usize, open: usize) -> f64 {
        let cost = |code: usize| {
            let mut sent = [0.0; DEPOTS];
            let mut cost = 0.0;
            for (town, units) in self.demand[period].into_iter().enumerate() {
                let depot = code / DEPOTS.pow(town as u32) % DEPOTS;
                sent[depot] += units;
                cost += if open >> depot & 1 == 1 {
                    units * self.lanes[depot][town]
                } else {
                    f64::INFINITY
                };
            }
            cost + sent.map(|units: f64| FACTOR * units.sqrt()).iter().sum::<f64>()
        };
        let operating =
            (0..DEPOTS).filter(|depot| open >> depot & 1 == 1).map(|depot| self.operating[depot]);
        operating.sum::<f64>()
            + (0..DEPOTS.pow(TOWNS as u32)).map(cost).fold(f64::INFINITY, f64::min)
    }

    /// From a period on, after one in which a set of depots was open.
    fn least_cost(&self, running: &[Vec<f64>], before: usize) -> f64 {
        let Some((now, later)) = running.split_first() else { return 0.0 };
        let may_follow = |open: &usize| (open | 1) & before == before && open & 1 <= before & 1;
        let cost = |open: usize| {
            let opened = (0..DEPOTS).filter(|depot| (open & !before) >> depot & 1 == 1);
            opened.map(|depot| self.opening[depot]).sum::<f64>()
                + now[open]
                + self.least_cost(later, open)
        };
        (0..1 << DEPOTS).filter(may_follow).map(cost).fold(f64::INFINITY, f64::min)
    }
}

fn exact_stock_cost(network: &Network, plan: &FrontPlan) -> f64 {
    let mut sent = vec![[0.0; DEPOTS]; network.periods.len()];
    for block in network.blocks() {
        for (lane, units) in plan.plan.flows_in(network, block) {
            if network.role(network.lanes[lane].to) == Role::Customer {
                sent[block.index()][network.lanes[lane].from.index()] += units;
            }
        }
    }
    sent.iter().flatten().map(|units: &f64| FACTOR * units.sqrt()).sum()
}

#[test]
fn the_plan_is_within_half_a_percent_of_the_best_under_the_exact_root() {
    for seed in 0..24 {
        let depots = Depots::drawn(seed);
        let network = depots.network();
        let in_period =
            |period| (0..1 << DEPOTS).map(|open| depots.least_running_cost(period, open)).collect();
        let running: Vec<Vec<f64>> = (0..depots.demand.len()).map(in_period).collect();
        let least = depots.least_cost(&running, 1);
        let plan = &explore(&network, DelayMeasure::Total).unwrap().plans[0];
        let [stated, exact] = [plan.account.parts().safety_stock, exact_stock_cost(&network, plan)];
        assert!(
            (exact - 1e-6..1.02 * exact).contains(&stated),
            "seed {seed}: {stated} for {exact}"
        );
        let cost = plan.cost() - stated + exact;
        assert!((least - 1e-6..1.005 * least).contains(&cost), "seed {seed}: {cost}, not {least}");
        assert!(plan.bound.unwrap() <= least + 0.02 * exact, "seed {seed}");
    }
}

fn with_safety_stock(instance: &Instance, unit_value: f64) -> Network {
    let mut tables = instance.tables.clone();
    tables[TableKind::SafetyStock].push([
        (Column::Site, "distribution".into()),
        (Column::DaysOfCover, 73.0.into()),
        (Column::ReferenceThroughput, 25.0.into()),
        (Column::UnitValue, unit_value.into()),
        (Column::CarryingRate, 1.0.into()),
    ]);
    Instance::from_tables(tables).unwrap().network
}

/// The checker holds each plan of the real network to its cost with outlets.
#[test]
fn tangents_neither_forbid_nor_allow_anything_under_any_rule() {
    let mut compared = 0;
    for rules in [Rule::ALL, Rule::mixed_with_chains(), Rule::mixed_with_stock()] {
        for seed in 0..100 {
            let instance = random_instance(seed, Shape { rules, ..TINY });
            let [nearly_free, dear] = [1e-6, 8.0].map(|value| with_safety_stock(&instance, value));
            let cheapest = |network| {
                unless_planless(explore(network, DelayMeasure::Total), seed)
                    .map(|front| front.plans[0].clone())
            };
            let uses_a_depot = |plan: &FrontPlan| {
                let loads = dear
                    .with_role(Role::Distribution)
                    .map(|site| plan.account.loads.row(site.index()).sum());
                loads.sum::<f64>() > 0.0
            };
            // Each of these takes a tree, and seconds.
            let is_slow = dear.settings.is_discrete() && ties_sites(&dear);
            let is_wanted = dear.has_safety_stock() && !is_slow;
            let Some(plain) =
                is_wanted.then(|| cheapest(&instance.network)).flatten().filter(uses_a_depot)
            else {
                continue;
            };
            let noise = 1e-3 + 2e-4 * plain.turnover();
            let nearly_free = cheapest(&nearly_free).unwrap();
            assert!((nearly_free.cost() - plain.cost()).abs() <= noise, "seed {seed} of {rules:?}");
            let best = cheapest(&dear).unwrap();
            assert!(best.cost() >= plain.cost() - noise, "seed {seed} of {rules:?}");
            let given =
                trace(&dear, &best.plan.design, 0.01, &Options::default(), Watch::default());
            assert!(
                given.unwrap().front.plans[0].cost() <= best.cost() + noise,
                "seed {seed} of {rules:?}"
            );
            compared += 1;
        }
    }
    assert!(compared >= 15, "{compared}");
}
