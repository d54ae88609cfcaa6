//! HiGHS as a second opinion on a given design, today's network, regrets and sweeps.

use rayon::prelude::*;

use super::fronts::{confirmed, limited, optimum};
use crate::advice::sweep::Subject;
use crate::advice::today::todays_design;
use crate::advice::why::Decision;
use crate::export::highs::Highs;
use crate::front::Wish;
use crate::front::surface::LimitPair;
use crate::input::{WhatIf, sites_of_group};
use crate::method::{Options, Watch};
use crate::model::{Design, Measure, Network, SiteCount};
use crate::run::{Run, Values};
use crate::solve::exact::design_values;
use crate::solve::{Reach, evaluate};
use crate::testing::{MEASURES, Rule, Shape, TINY, random_instance, ties_sites};

/// HiGHS's least cost within a limit; infinite if it proves that there is no plan.
fn least(network: &Network, measure: Measure, limit: f64, design: Option<&Design>) -> f64 {
    let milp = limited(network, measure, limit.min(1e9));
    let mut highs = Highs::new(&milp, [1.0, 0.0], true);
    for (column, value) in design.iter().flat_map(|design| design_values(&milp, design)) {
        highs.fix(column, value);
    }
    optimum(&mut highs)
}

/// A limit that is looser by a share of its size. With credits it may be negative.
fn loosened(limit: f64, share: f64) -> f64 {
    limit + share * limit.abs()
}

#[derive(Default)]
struct Tally {
    /// By kind of answer: how many were held against HiGHS.
    counts: [usize; 4],
    /// Those that are more than 0.1% dearer, and say so by their bound.
    loose: usize,
    /// Whether its network [is hard](is_hard). A plan that is missed there counts as loose, unless
    /// the answer says that there is none.
    is_hard: bool,
}

/// Whole units or single sources, with a rule that ties the sites' flows together. A default run may
/// end there with a gap of several percent, even on a tiny network.
fn is_hard(network: &Network) -> bool {
    network.settings.is_discrete() && ties_sites(network)
}

impl Tally {
    /// `best` gives HiGHS's cost within the answer's limit, loosened by a share.
    #[track_caller]
    fn hold(
        &mut self,
        kind: usize,
        cost: f64,
        bound: Option<f64>,
        best: impl Fn(f64) -> f64,
        seed: u64,
    ) {
        let at_limit = best(0.0);
        let noise = 1e-3 + 2e-5 * cost.abs();
        let what = format!("kind {kind}, seed {seed}: {cost}, bound {bound:?}, HiGHS {at_limit}");
        // A limit that lies right at a step of the front is met by either side.
        assert!(cost >= at_limit - noise || cost >= best(2e-6) - noise, "{what}");
        assert!(bound.unwrap_or_else(|| panic!("{what}")) <= at_limit + noise, "{what}");
        self.counts[kind] += 1;
        if cost > at_limit + noise + 1e-3 * at_limit.abs() {
            println!("{what}");
            self.loose += 1;
        }
    }

    #[track_caller]
    fn hold_reach(
        &mut self,
        kind: usize,
        reach: Reach<(f64, Option<f64>)>,
        best: impl Fn(f64) -> f64,
        seed: u64,
    ) {
        match reach {
            Reach::Found((cost, bound)) => self.hold(kind, cost, bound, best, seed),
            Reach::TooSlow { is_proven: false } | Reach::NoPlan { is_proven: false }
                if self.is_hard =>
            {
                self.loose += usize::from(best(0.0).is_finite());
            }
            _ => assert_eq!(best(0.0), f64::INFINITY, "kind {kind}, seed {seed}: {reach:?}"),
        }
    }
}

fn hold_designs(run: &Run, options: &Options, tally: &mut Tally, seed: u64) {
    let network = &run.instance.network;
    let measure = run.front.measure;
    let design = &run.front.plans[run.front.knee()].plan.design;
    let front = evaluate(network, design, options, Watch::default()).unwrap().front;
    let [slowest, fastest] = [0, front.fastest()].map(|at| front.plans[at].impact());
    for limit in [1e9, 0.37 * slowest + 0.63 * fastest, fastest] {
        let cost = front.point_at(&front.find(network, Wish::MaxDelay(limit)).unwrap()).cost;
        let best = |share: f64| least(network, measure, loosened(limit, share), Some(design));
        tally.hold(0, cost, front.bound_within(LimitPair::on_delay(limit)), best, seed);
    }
    if fastest.abs() > 1e-3 {
        let faster = least(network, measure, loosened(fastest, -1e-3), Some(design));
        assert!(faster.is_infinite() || tally.is_hard, "seed {seed}: the fast end is missing");
        tally.loose += usize::from(faster.is_finite());
    }

    let Some(today) = run.advice.today.as_ref().filter(|today| !today.breaks_rules) else { return };
    let Some(cheapest) = today.curve.0.first() else { return };
    let design = todays_design(&run.instance).unwrap();
    let best = |_| least(network, measure, 1e9, Some(&design));
    tally.hold(1, cheapest.cost, today.bound, best, seed);
}

fn hold_regrets(run: &mut Run, tally: &mut Tally, seed: u64) {
    let plan = run.front.fastest() / 2;
    let why = run
        .find_regrets(&[], Some(plan + 1), &Options::default(), Watch::default())
        .unwrap()
        .answer;
    let network = &run.instance.network;
    let limit = run.front.plans[plan].impact();
    for regret in why.sites {
        let site = network.facilities().find(|&id| network.sites[id].name == regret.site).unwrap();
        let mut opposite = network.clone();
        Decision::reverse_in(regret.decision, &mut opposite, site);
        let best = |share: f64| least(&opposite, run.front.measure, loosened(limit, share), None);
        tally.hold_reach(2, regret.opposite.unwrap().map(|own| (own.cost, own.bound)), best, seed);
    }
}

fn hold_sweeps(run: &mut Run, tally: &mut Tally, seed: u64) {
    let plan = run.front.fastest() / 2;
    let limit = run.front.plans[plan].impact();
    let (subject, values) = match sites_of_group(&run.instance, "distribution") {
        Ok(_) if seed.is_multiple_of(3) => (Subject::Count("distribution".into()), vec![1.0, 2.0]),
        _ if seed % 3 == 1 => (Subject::Scale("capacity".into()), vec![0.8, 1.0]),
        _ => (Subject::Scale("transport".into()), vec![1.0, 1.7]),
    };
    let values = Values::Listed(values);
    let sweep = run
        .find_sweep(&subject, &values, Some(plan + 1), &Options::default(), Watch::default())
        .unwrap();
    for step in sweep.answer.steps {
        let network = match &subject {
            Subject::Count(group) => {
                let sites = sites_of_group(&run.instance, group).unwrap();
                let mut network = run.instance.network.clone();
                let last = network.last_period();
                for count in network.counts.iter_mut().filter(|count| count.sites == sites) {
                    count.periods.retain(|&period| period != last);
                }
                network.counts.push(SiteCount::exactly(step.value, sites, last));
                network
            }
            Subject::Scale(name) => {
                let what_if =
                    WhatIf { scale: vec![(name.clone(), step.value)], ..WhatIf::default() };
                run.instance.clone().with_what_if(&what_if).unwrap().network
            }
            Subject::Co2Price => {
                let mut network = run.instance.network.clone();
                network.settings.co2_price = step.value;
                network.period_rules.iter_mut().for_each(|rules| rules.co2_price = None);
                network
            }
        };
        for (reach, limit) in [(step.cheapest, 1e9), (step.same_service, limit)] {
            let best =
                |share: f64| least(&network, run.front.measure, loosened(limit, share), None);
            tally.hold_reach(3, reach.map(|own| (own.cost, own.bound)), best, seed);
        }
    }
}

#[test]
fn answers_under_mixed_rules_are_optimal_and_their_bounds_valid() {
    hold_answers(Rule::ALL, 300);
}

#[test]
fn so_are_those_on_whole_chains() {
    hold_answers(Rule::mixed_with_chains(), 100);
}

#[test]
fn so_are_those_with_stock() {
    hold_answers(Rule::mixed_with_stock(), 60);
}

fn hold_answers(rules: &'static [Rule], networks: u64) {
    let hold_network = |seed: u64| {
        let instance =
            random_instance(seed, Shape { rules, whole_units: seed.is_multiple_of(5), ..TINY });
        let Measure { objective, delay } = MEASURES[seed as usize % MEASURES.len()];
        let mut options = Options { objective, delay, ..Options::default() };
        options.tuning.generations = Some(6);
        let network = instance.network.clone();
        let mut run =
            confirmed(&network, Run::explore(instance, &options, Watch::default()), seed)?;
        let mut tally = Tally { is_hard: is_hard(&network), ..Tally::default() };
        hold_designs(&run, &options, &mut tally, seed);
        hold_regrets(&mut run, &mut tally, seed);
        hold_sweeps(&mut run, &mut tally, seed);
        Some(tally)
    };
    let mut tallies: Vec<Tally> = Vec::new();
    let mut next = 0;
    while (tallies.len() as u64) < networks {
        let seeds = next..next + networks - tallies.len() as u64;
        next = seeds.end;
        tallies.par_extend(seeds.into_par_iter().filter_map(hold_network));
    }
    let counts = [0, 1, 2, 3].map(|kind| tallies.iter().map(|own| own.counts[kind]).sum::<usize>());
    println!("designs, todays, regrets, sweeps: {counts:?}");
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
    for (is_hard, most_percent) in [(false, 1), (true, 5)] {
        let own = || tallies.iter().filter(|own| own.is_hard == is_hard);
        let answers: usize = own().flat_map(|own| own.counts).sum();
        let loose: usize = own().map(|own| own.loose).sum();
        println!("hard: {is_hard}; {loose} of {answers} are over 0.1% dearer");
        assert!(100 * loose <= most_percent * answers, "{loose} of {answers}");
    }
}
