//! The answers against every design of tiny networks, with all rules mixed.

use super::why::Decision;
use crate::error::Result;
use crate::front::Wish;
use crate::front::surface::LimitPair;
use crate::input::Instance;
use crate::method::{Options, Watch};
use crate::model::{DelayMeasure, Design, Id, Network, PeriodId};
use crate::run::Run;
use crate::solve::Reach;
use crate::testing::oracle::{confirmed, every_design, least_cost};
use crate::testing::{Rule, Shape, TINY, random_instance, unless_planless};

fn options(seed: u64) -> Options {
    let delay = [DelayMeasure::Total, DelayMeasure::Total, DelayMeasure::Worst][seed as usize % 3];
    let mut options = Options { delay, ..Options::default() };
    options.tuning.generations = Some(6);
    options
}

fn explore(instance: Instance, seed: u64) -> Result<Run> {
    Run::explore(instance, &options(seed), Watch::default())
}

/// Runs of divisible flows, each with its seed and all designs of its network.
fn cases() -> impl Iterator<Item = (u64, Run, Vec<Design>)> {
    (0..600).filter_map(|seed| {
        let rules = match seed {
            450.. => Rule::mixed_with_stock(),
            300.. => Rule::mixed_with_chains(),
            _ if seed % 2 == 0 => Rule::ALL,
            _ => &[],
        };
        let instance = random_instance(seed, Shape { rules, ..TINY });
        let designs = every_design(&instance.network, 100)
            .filter(|_| !instance.network.settings.is_discrete())?;
        let network = instance.network.clone();
        Some((seed, confirmed(&network, explore(instance, seed), seed)?, designs))
    })
}

fn least<'a>(run: &Run, designs: impl Iterator<Item = &'a Design>, limit: f64) -> f64 {
    let cost = |design| least_cost(&run.instance.network, design, run.front.measure, limit + 1e-7);
    designs.filter_map(cost).fold(f64::INFINITY, f64::min)
}

#[track_caller]
fn assert_close(found: f64, best: f64, seed: u64) {
    let is_close =
        found == best || (found - best).abs() <= 1e-3 + 1e-4 * best.abs().min(found.abs());
    assert!(is_close, "seed {seed}: {found} should be {best}");
}

#[test]
fn each_regret_is_that_of_the_best_opposite_design() {
    let mut priced = 0;
    for (seed, mut run, designs) in cases() {
        let plan = run.front.fastest() / 2;
        run.find_regrets(&[], Some(plan + 1), &Options::default(), Watch::default()).unwrap();
        let network = &run.instance.network;
        for regret in &run.advice.why.as_ref().unwrap().sites {
            let site =
                network.facilities().find(|&id| network.sites[id].name == regret.site).unwrap();
            let is_opposite = |design: &&Design| {
                let is_open = design.is_open(site, network.last_period());
                match regret.decision {
                    Decision::Open => design.opening(site).is_none(),
                    Decision::LeaveOut | Decision::Close => is_open,
                    Decision::Keep => !is_open,
                }
            };
            let best = least(
                &run,
                designs.iter().filter(is_opposite),
                run.front.plans[plan].impact() * (1.0 + 1e-6),
            );
            let found = regret.opposite.as_ref().and_then(Reach::found);
            priced += usize::from(found.is_some());
            assert_close(found.map_or(f64::INFINITY, |own| own.cost), best, seed);
        }
    }
    assert!(priced > 20, "{priced}");
}

#[test]
fn a_front_with_a_decided_period_is_the_best_of_the_designs_that_keep_it() {
    let first = PeriodId::new(0);
    let mut tried = 0;
    for (seed, run, designs) in cases().filter(|case| case.1.instance.network.periods.len() > 1) {
        let network = &run.instance.network;
        let built = &designs[seed as usize % designs.len()];
        let keeps_it = |design: &&Design| {
            network.facilities().all(|site| design.steps(site, first) == built.steps(site, first))
        };
        let decided = run.instance.clone().with_decided(built, first).unwrap();
        let Some(next) = unless_planless(explore(decided, seed), seed) else {
            assert_close(
                f64::INFINITY,
                least(&run, designs.iter().filter(keeps_it), f64::INFINITY),
                seed,
            );
            continue;
        };
        tried += 1;
        for limit in [f64::INFINITY, next.front.plans[next.front.fastest()].impact()] {
            let spot = next.front.find(network, Wish::MaxDelay(limit)).unwrap();
            let best = least(&run, designs.iter().filter(keeps_it), limit);
            assert_close(next.front.point_at(&spot).cost, best, seed);
            assert!(
                next.front.bound_within(LimitPair::on_delay(limit)).unwrap()
                    <= best + 1e-3 + 1e-6 * best.abs(),
                "seed {seed}"
            );
        }
    }
    assert!(tried > 5, "{tried}");
}

/// With stock, all periods grow.
fn grown(network: &Network, period: PeriodId, factor: f64) -> Network {
    let mut grown = network.clone();
    for block in
        network.blocks().filter(|&own| network.has_stock() || network.period_of(own) == period)
    {
        for row in grown.demand.index_axis_mut(ndarray::Axis(0), block.index()) {
            row.quantity *= factor;
            row.returns *= factor;
        }
    }
    grown
}

#[test]
fn a_design_works_just_within_its_headroom_and_fails_just_beyond() {
    let mut limited = 0;
    for (seed, run, _) in cases().filter(|case| !case.1.instance.network.allows_shortage()) {
        let network = &run.instance.network;
        let design = &run.front.plans[0].plan.design;
        let periods = run.advice.headroom_of(network, &run.front, 0).unwrap();
        for (period, headroom) in network.periods.ids().zip(periods) {
            let works = |factor: f64| {
                least_cost(
                    &grown(network, period, factor),
                    design,
                    run.front.measure,
                    f64::INFINITY,
                )
                .is_some()
            };
            assert!(
                works((0.999 * headroom.factor.unwrap_or(super::MOST_GROWTH)).max(1.0)),
                "seed {seed}"
            );
            assert!(headroom.factor.is_none_or(|factor| !works(1.001 * factor)), "seed {seed}");
            limited += usize::from(headroom.factor.is_some());
        }
    }
    assert!(limited > 10, "{limited}");
}
