//! The most of each product that can enter and leave the sites that change products.
//!
//! Recovery is driven by what comes back, and the plants by what customers take. So a conversion
//! *draws* on its inputs at a recovery site and on its outputs at a plant, and *spreads* to the other
//! side. It can run no more often than the scarcest product that it draws on allows.

use std::collections::BTreeMap;

use super::circles::on_circles;
use super::gates::{Gate, Survey};
use super::rules::presets::{changes_goods, outputs_of};
use crate::model::{IdVec, Network, Process, ProductId, Role, SiteId, Stream};

type Units = IdVec<ProductId, f64>;
type Side = Vec<(ProductId, f64)>;

/// What the sites of one role can do, whatever the period.
pub struct Conversions {
    role: Role,
    all: Vec<Conversion>,
    /// By product: how often one unit can be drawn on, as what is left of it may come back.
    /// Infinite if that, or the product's supply, has no end.
    visits: Units,
    /// By product: whether some site lets it through as it is.
    passes: IdVec<ProductId, bool>,
}

struct Conversion {
    drawn: Side,
    spread: Side,
    is_yield: bool,
}

/// For all such sites of one role together, by product. Any may be infinite.
pub struct Totals {
    role: Role,
    /// Of the side that is drawn on, and of the side that is spread to.
    drawn: Units,
    spread: Units,
}

fn units_in(side: &Side, product: ProductId) -> Option<f64> {
    side.iter().find(|entry| entry.0 == product).map(|entry| entry.1)
}

impl Conversions {
    /// `role` is that of plants or of recovery sites.
    pub fn new(network: &Network, survey: &Survey, role: Role) -> Self {
        let of_role = || survey.sites.iter().copied().filter(|&site| network.role(site) == role);
        let changing: Vec<_> =
            of_role().filter(|&site| changes_goods(network, survey, site)).collect();
        let all: Vec<_> = changing.iter().flat_map(|&site| conversions_at(network, site)).collect();
        let arcs = all.iter().flat_map(|own| {
            let new = own.spread.iter().filter(|entry| units_in(&own.drawn, entry.0).is_none());
            new.flat_map(|to| own.drawn.iter().map(|from| (from.0, to.0)))
        });
        let circling = on_circles(arcs.collect());
        let endless =
            if role == Role::Plant { &survey.to_disposal } else { &survey.from_suppliers };
        let visits = |product: ProductId| {
            if circling.contains(&product) || of_role().any(|site| endless.has_any(site, product)) {
                return f64::INFINITY;
            }
            let may_return = of_role().any(|site| survey.to_own_role.has_any(site, product));
            most_visits(&all, product, may_return)
        };
        let passes = |product: ProductId| {
            changing.iter().any(|&site| {
                survey.with_lanes.contains(site, product, Gate::In(Stream::Goods))
                    && !network.sites[site].processes_take(product)
            })
        };
        Self {
            role,
            visits: network.products.ids().map(visits).collect(),
            passes: network.products.ids().map(passes).collect(),
            all,
        }
    }

    /// `given` is what customers return, for recovery sites, or take, for plants.
    pub fn totals(&self, given: &Units) -> Totals {
        let with_visits = |units: &Units| -> Units {
            let times = |(units, &visits): (&f64, &f64)| {
                if visits.is_finite() { units * visits } else { visits }
            };
            units.iter().zip(self.visits.iter()).map(times).collect()
        };
        let mut spread = with_visits(given);
        // The products that have an end form no circle, so this settles.
        loop {
            let mut more = given.clone();
            self.add_runs(&spread, &mut more, |own| {
                own.spread
                    .iter()
                    .copied()
                    .filter(|entry| units_in(&own.drawn, entry.0).is_none())
                    .collect()
            });
            let more = with_visits(&more);
            if more == spread {
                break;
            }
            spread = more;
        }
        let mut used = given.map(|_| 0.0);
        self.add_runs(&spread, &mut used, |own| own.drawn.clone());
        let drawn = spread
            .entries()
            .map(|(id, &all)| if self.passes[id] { all } else { all.min(used[id]) });
        Totals { role: self.role, drawn: drawn.collect(), spread }
    }

    /// Adds what the most runs would give of one side. Conversions with the same scarcest product
    /// share it, so of those only the one that gives most counts.
    fn add_runs(&self, available: &Units, sums: &mut Units, side: impl Fn(&Conversion) -> Side) {
        let mut most: BTreeMap<(ProductId, ProductId), f64> = BTreeMap::new();
        for conversion in &self.all {
            let Some((runs, scarcest)) = most_runs(&conversion.drawn, available) else { continue };
            for (product, units) in side(conversion) {
                let own = most.entry((product, scarcest)).or_insert(0.0);
                *own = own.max(runs * units);
            }
        }
        most.into_iter().for_each(|((product, _), units)| sums[product] += units);
    }
}

/// With the product that allows no more.
fn most_runs(drawn: &Side, available: &Units) -> Option<(f64, ProductId)> {
    let runs = drawn.iter().map(|&(product, units)| (available[product] / units, product));
    runs.min_by(|a, b| a.0.total_cmp(&b.0))
}

fn conversions_at(network: &Network, site: SiteId) -> Vec<Conversion> {
    let site = &network.sites[site];
    let of_process = |Process { takes, gives, .. }: &Process| {
        let [drawn, spread] =
            if site.role == Role::Plant { [gives, takes] } else { [takes, gives] };
        Conversion { drawn: drawn.clone(), spread: spread.clone(), is_yield: false }
    };
    let inputs = site.yields.chunk_by(|a, b| a.input == b.input).map(|rows| rows[0].input);
    let of_yields = inputs.map(|input| {
        let mut spread = outputs_of(site, input);
        spread.retain(|entry| entry.1 > 0.0);
        Conversion { drawn: vec![(input, 1.0)], spread, is_yield: true }
    });
    site.processes.iter().map(of_process).chain(of_yields).collect()
}

/// Between two visits that take a share of a unit, it passes each yield that keeps it whole at most
/// once, as reading has seen to. A process that does so could be visited without end.
fn most_visits(conversions: &[Conversion], product: ProductId, may_return: bool) -> f64 {
    let mut most_kept: f64 = 0.0;
    let mut most_gain: f64 = 1.0;
    let mut lossless = 0.0;
    for own in conversions {
        let Some((drawn, spread)) =
            units_in(&own.drawn, product).zip(units_in(&own.spread, product))
        else {
            continue;
        };
        let kept = spread / drawn;
        most_gain = most_gain.max(kept);
        match kept {
            _ if kept < 1.0 => most_kept = most_kept.max(kept),
            1.0 if own.drawn.len() + own.spread.len() == 2 => {}
            _ if own.is_yield => lossless += 1.0,
            _ => lossless = f64::INFINITY,
        }
    }
    if may_return { (1.0 + lossless) / (1.0 - most_kept) } else { most_gain }
}

impl Totals {
    pub fn at_gate(&self, product: ProductId, gate: Gate) -> f64 {
        let is_drawn_on = matches!(gate, Gate::Out(_)) == (self.role == Role::Plant);
        if is_drawn_on { self.drawn[product] } else { self.spread[product] }
    }

    /// No less than at either gate.
    pub fn most_units(&self, product: ProductId) -> f64 {
        self.spread[product]
    }

    pub fn most_runs(&self, process: &Process) -> f64 {
        let drawn = if self.role == Role::Plant { &process.gives } else { &process.takes };
        most_runs(drawn, &self.spread).map_or(f64::INFINITY, |(runs, _)| runs)
    }
}
