//! The true optimum of a tiny network, found with none of the engine's code: every design is tried,
//! and its flows are a programme written straight from the tables and solved by microlp.

mod routing;

pub use routing::least_cost;

use super::confirmed_by;
use crate::error::Error;
use crate::model::{Design, Id, Measure, Network, PeriodId, Point, SiteId, Status};

/// `None` only if the search has no plan, and none exists.
#[track_caller]
pub fn confirmed<T>(
    network: &Network,
    result: Result<T, impl Into<Error>>,
    seed: u64,
) -> Option<T> {
    confirmed_by(|| has_plan(network), result, seed)
}

/// Without counts, budgets, minimums, caps and frozen periods, no design works unless the fully built one does.
fn has_plan(network: &Network) -> bool {
    let is_restricted = !network.counts.is_empty()
        || network.has_co2_cap()
        || network.period_rules.iter().any(|rules| rules.budget.is_finite() || !rules.may_build)
        || network.sites.iter().any(|site| site.min_throughput > 0.0);
    let designs = match is_restricted {
        true => every_design(network, usize::MAX).unwrap(),
        false => vec![fully_built(network)],
    };
    let works = |design| least_cost(network, design, Measure::default(), f64::INFINITY).is_some();
    designs.iter().any(works)
}

fn fully_built(network: &Network) -> Design {
    let mut design = Design::all_closed(network);
    for site in network.facilities().filter(|&site| network.sites[site].status != Status::Closed) {
        for (period, terms) in network.sites[site].in_period.entries() {
            design.set(site, period, Some(terms.max_expansions));
        }
    }
    design
}

/// Those that keep to the counts and budgets; `None` if there are more than `most` in all.
pub fn every_design(network: &Network, most: usize) -> Option<Vec<Design>> {
    let mut designs = vec![Design::all_closed(network)];
    for site in network.facilities() {
        let data = &network.sites[site];
        for (period, terms) in data.in_period.entries().filter(|_| data.status != Status::Closed) {
            let mut longer = Vec::new();
            for design in designs {
                let was_open = was_open(network, &design, site, period);
                let is_new = !data.is_existing && design.opening(site).is_none();
                for steps in (0..=terms.max_expansions).filter(|_| was_open || is_new) {
                    longer.push(design.clone());
                    longer.last_mut().unwrap().set(site, period, Some(steps));
                }
                let may_wait = data.status == Status::Candidate || !is_new;
                let may_be_closed = if was_open { data.closing_cost.is_some() } else { may_wait };
                longer.extend(may_be_closed.then_some(design));
            }
            designs = Some(longer).filter(|longer| longer.len() <= most)?;
        }
    }
    designs.retain(|design| keeps_limits(network, design));
    Some(designs)
}

fn was_open(network: &Network, design: &Design, site: SiteId, period: PeriodId) -> bool {
    match period.index() {
        0 => network.sites[site].is_existing,
        index => design.is_open(site, PeriodId::new(index - 1)),
    }
}

fn outlay(network: &Network, design: &Design, site: SiteId, period: PeriodId) -> f64 {
    let terms = network.sites[site].in_period[period];
    let opening = if was_open(network, design, site, period) { 0.0 } else { terms.opening_cost };
    design
        .steps(site, period)
        .map_or(0.0, |steps| opening + f64::from(steps) * terms.expansion_cost)
}

fn keeps_limits(network: &Network, design: &Design) -> bool {
    network.periods.ids().all(|period| {
        let spent: f64 =
            network.facilities().map(|site| outlay(network, design, site, period)).sum();
        let mut counts = network.counts.iter().filter(|count| count.periods.contains(&period));
        let rules = network.period_rules[period];
        let stays = |site| {
            design.steps(site, period) == was_open(network, design, site, period).then_some(0)
        };
        spent <= rules.budget
            && (rules.may_build || network.facilities().all(stays))
            && counts.all(|count| {
                let open = count.sites.iter().filter(|&&site| design.is_open(site, period)).count();
                (count.fewest..=count.most).contains(&(open as f64))
            })
    })
}

/// The years of a period, counted from the start of the first.
fn years(network: &Network, period: PeriodId) -> std::ops::Range<u32> {
    let first = network.period_rules.iter().take(period.index()).map(|rules| rules.length).sum();
    first..first + network.period_rules[period].length
}

fn worth_in_year(network: &Network, year: u32) -> f64 {
    (0..year).fold(1.0, |worth, _| worth / (1.0 + network.settings.discount_rate))
}

/// Of money at a period's start.
fn worth(network: &Network, period: PeriodId) -> f64 {
    worth_in_year(network, years(network, period).start)
}

/// Of money in each of a period's years.
fn running_worth(network: &Network, period: PeriodId) -> f64 {
    years(network, period).map(|year| worth_in_year(network, year)).sum()
}

/// A design's own cost and CO2.
fn design_figures(network: &Network, design: &Design) -> Point {
    let mut sum = Point::default();
    for (site, period) in
        network.facilities().flat_map(|site| network.periods.ids().map(move |t| (site, t)))
    {
        let data = &network.sites[site];
        let years_left = years(network, network.last_period()).end - years(network, period).start;
        let used_up = data.life.map_or(1.0, |life| (f64::from(years_left) / life).min(1.0));
        sum.cost += worth(network, period) * used_up * outlay(network, design, site, period);
        if design.is_open(site, period) {
            let charge = network.co2_price(period) * data.operating_co2;
            sum.cost +=
                running_worth(network, period) * (data.in_period[period].operating_cost + charge);
            sum.impact += network.length(period) * data.operating_co2;
        } else if was_open(network, design, site, period) {
            sum.cost += worth(network, period) * data.closing_cost.unwrap();
        }
    }
    for hybrid in &network.hybrids {
        let are_open = |&period: &PeriodId| {
            [hybrid.distribution, hybrid.collection]
                .iter()
                .all(|&site| design.is_open(site, period))
        };
        sum.cost -= network
            .periods
            .ids()
            .find(are_open)
            .map_or(0.0, |period| worth(network, period) * hybrid.saving[period]);
    }
    sum
}
