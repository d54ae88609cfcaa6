//! Fronts and bounds against every design of tiny networks.

use super::ladder::{Ladder, Level};
use super::space::{Levels, Space};
use crate::error::Error;
use crate::front::Front;
use crate::model::{DelayMeasure, Network, Point};
use crate::solve::routing::{Pricing, Programs, Router, Verdict};
use crate::solve::{Options, Watch, solve};
use crate::testing::{SMALL, Shape, assert_near, from_csv, random_network, shipped};

const TINY: Shape = Shape { most_sites: 3, most_periods: 2, most_choices: 4, ..SMALL };

fn schedules(ladder: &Ladder) -> Vec<Vec<Level>> {
    let mut schedules = vec![Vec::new()];
    for (terms, &top) in ladder.terms.iter().zip(&ladder.tops) {
        let longer = |start: &Vec<Level>| {
            let before = start.last().copied().unwrap_or(0);
            let allowed = (before.max(ladder.bottom)..=top).filter(|&level| {
                ladder.steps_between(before, level) <= terms.max_expansions.into()
            });
            allowed.map(|level| [start.as_slice(), &[level]].concat()).collect::<Vec<_>>()
        };
        schedules = schedules.iter().flat_map(longer).collect();
    }
    schedules
}

/// `None` if there are too many to try.
fn every_design(space: &Space<'_>) -> Option<Vec<Levels>> {
    space.ladders.iter().map(schedules).try_fold(vec![Vec::new()], |designs: Vec<Levels>, own| {
        let longer = designs
            .iter()
            .flat_map(|design| own.iter().map(move |own| [design.as_slice(), own].concat()));
        (designs.len() * own.len() <= 1500).then(|| longer.collect())
    })
}

/// Each design's corners with divisible flows, slowest first.
fn curves(network: &Network, measure: DelayMeasure) -> Option<Vec<Vec<Point>>> {
    let programs = Programs::new(network);
    let (space, mut router) = (Space::new(&programs, None), Router::new(&programs));
    let curve = |levels: &Levels| {
        router.restart(&space.capacities(levels), Pricing::default(), None);
        let mut route = |pricing| {
            router.set(&space.capacities(levels), pricing);
            let point =
                (router.solve(f64::INFINITY) == Verdict::Optimal).then(|| router.point(measure))?;
            Some(Point { cost: point.cost + space.fixed_cost(levels), ..point })
        };
        if measure == DelayMeasure::Worst {
            return (0..7)
                .rev()
                .filter_map(|most| route(Pricing { weight: 0.0, ban_above: Some(most.into()) }))
                .collect();
        }
        let mut points: Vec<_> = [
            1e-6,
            if network.lanes.iter().any(|lane| lane.unit_cost > 100.0) { 1e14 } else { 1e6 },
        ]
        .into_iter()
        .filter_map(|weight| route(Pricing::weighted(weight)))
        .collect();
        let mut at = 1;
        while at < points.len() {
            let (slow, fast) = (points[at - 1], points[at]);
            let pricing = Pricing::weighted((fast.cost - slow.cost) / (slow.delay - fast.delay));
            match (slow.delay > fast.delay + 1e-7).then(|| route(pricing)).flatten() {
                Some(between)
                    if pricing.of(between) < pricing.of(slow) * (1.0 - 1e-12) - 1e-6
                        && between.delay < slow.delay
                        && between.delay > fast.delay =>
                {
                    points.insert(at, between)
                }
                _ => at += 1,
            }
        }
        points
    };
    Some(every_design(&space)?.iter().map(curve).collect())
}

fn least_cost(points: &[Point], blends: impl Fn(usize) -> bool, limit: f64) -> f64 {
    match points.iter().position(|point| point.delay <= limit + 1e-6) {
        None => f64::INFINITY,
        Some(at) if at == 0 || !blends(at - 1) => points[at].cost,
        Some(at) => {
            points[at - 1]
                .towards(
                    points[at],
                    ((points[at - 1].delay - limit) / (points[at - 1].delay - points[at].delay))
                        .min(1.0),
                )
                .cost
        }
    }
}

fn explore(network: &Network, delay: DelayMeasure) -> Result<Front, Error> {
    let mut options = Options { delay, ..Options::default() };
    options.tuning.generations = Some(10);
    solve(network, &options, Watch::default()).map(|outcome| outcome.front)
}

/// Tells how many networks had a front of several plans.
fn match_enumeration(shape: Shape, measure: DelayMeasure, seeds: std::ops::Range<u64>) -> usize {
    let mut rich = 0;
    for seed in seeds {
        let network = random_network(seed, shape);
        let Some(curves) = curves(&network, measure) else { continue };
        let best = |limit: f64| {
            curves
                .iter()
                .map(|curve| least_cost(curve, |_| measure == DelayMeasure::Total, limit))
                .fold(f64::INFINITY, f64::min)
        };
        let front = match explore(&network, measure) {
            Err(Error::Infeasible(_)) if best(f64::INFINITY).is_infinite() => continue,
            Err(Error::NoPlanFound(_)) if shape.whole_units => continue,
            result => result.unwrap_or_else(|error| panic!("seed {seed}: {error}")),
        };
        let points = front.points();
        for plan in &front.plans {
            let (bound, least) = (plan.bound.unwrap(), best(plan.delay()));
            assert!(
                bound <= least + 1e-4 + 1e-7 * least.abs() || shape.whole_units,
                "seed {seed}: the bound {bound} is above {least}"
            );
            assert!(
                plan.cost() >= least - 1e-3 - 1e-7 * least.abs(),
                "seed {seed}: enumeration missed a plan"
            );
        }
        let limits =
            curves.iter().flatten().map(|point| point.delay).step_by(curves.len() / 20 + 1);
        for limit in limits
            .chain(points.iter().map(|point| point.delay - 0.01))
            .chain([f64::INFINITY])
            .filter(|_| !shape.whole_units)
        {
            let (found, least) = (
                least_cost(&points, |at| front.blends_with_next(&network, at), limit),
                best(limit),
            );
            assert!(
                found <= least + 5e-5 * least.abs() + 1e-3,
                "seed {seed}: {found} within {limit}, but {least} is possible"
            );
        }
        rich += usize::from(points.len() > 2);
    }
    rich
}

#[test]
fn fronts_and_bounds_match_enumeration() {
    assert!(match_enumeration(TINY, DelayMeasure::Total, 0..40) > 6);
}

#[test]
fn staircases_and_bounds_match_enumeration() {
    assert!(match_enumeration(TINY, DelayMeasure::Worst, 0..40) > 0);
}

#[test]
fn wild_costs_match_enumeration() {
    assert!(match_enumeration(Shape { wild_costs: true, ..TINY }, DelayMeasure::Total, 0..20) > 3);
}

#[test]
fn whole_plans_pass_the_checker_and_stay_above_the_divisible_front() {
    assert!(match_enumeration(Shape { whole_units: true, ..TINY }, DelayMeasure::Total, 0..20) > 3);
}

#[test]
fn reaches_the_published_optimum_of_wang_and_hsu() {
    assert_near(
        explore(&shipped("wang-hsu").network, DelayMeasure::Total).unwrap().plans[0].cost(),
        29_848.0,
    );
}

#[test]
fn whole_units_give_every_step_between_two_corners() {
    let instance = from_csv(&[
        ("sites", "site,role,status\nSlow,plant,open\nFast,plant,open\nC,customer,"),
        ("demand", "customer,quantity\nC,5"),
        ("lanes", "from,to,unit_cost,time\nSlow,C,1,3\nFast,C,2,1"),
        ("settings", "name,value\nwhole_units,yes"),
    ]);
    let points = explore(&instance.unwrap().network, DelayMeasure::Total).unwrap().points();
    let wanted =
        (0..=5).map(f64::from).map(|fast| Point { cost: 5.0 + fast, delay: 15.0 - 2.0 * fast });
    assert_eq!(points, wanted.collect::<Vec<_>>());
}

#[test]
fn a_site_with_a_million_tiny_steps_is_sized_to_within_a_hundredth() {
    let instance = from_csv(&[
        (
            "sites",
            "site,role,capacity,expansion_size,expansion_cost,max_expansions\nA,plant,0,1,1,1000000\nB,plant,333333,,,\nC,customer,,,,",
        ),
        ("demand", "customer,quantity\nC,900000"),
        ("lanes", "from,to,unit_cost\nA,C,0\nB,C,0"),
    ]);
    let plan = &explore(&instance.unwrap().network, DelayMeasure::Total).unwrap().plans[0];
    assert!(
        plan.bound.unwrap() <= 566_667.0 && plan.cost() <= 566_667.0 + 9000.0,
        "{:?}",
        plan.point
    );
}
