//! A lower bound on the routing of every design, from the prices of one (Benders, 1962).

use super::knapsack::{Knapsacks, Market};
use super::ladder::Level;
use super::space::Space;
use crate::solve::routing::{Prices, Pricing, Router, Simplex};

/// Under its pricing, no design routes for less than `base` minus the gains of its levels.
pub struct Cut {
    pub pricing: Pricing,
    pub base: f64,
    /// By slot.
    pub gains: Vec<f64>,
}

impl Cut {
    pub fn at(&self, space: &Space<'_>, levels: &[Level]) -> f64 {
        let gain = |(first, &level): (&usize, &Level)| self.gains[first + usize::from(level)];
        self.base - space.slots.iter().zip(levels).map(gain).sum::<f64>()
    }
}

/// Makes cuts, and keeps its working space between them.
#[derive(Default)]
pub struct Cutter {
    pub prices: Prices,
    pub rewards: Vec<f64>,
    pub tolls: Vec<f64>,
    knapsacks: Knapsacks,
    pub work: u64,
}

impl Cutter {
    /// The cut of the router's prices, however far it got with its solve.
    ///
    /// A customer's reward may be anything from its best price to its second best. At `reach` 0 the
    /// cut is sharpest about opening a site, and at 1 about closing one. `fine` is the price of
    /// leaving a customer with no open site.
    pub fn cut(&mut self, space: &Space<'_>, router: &Router<'_>, reach: f64, fine: f64) -> Cut {
        let mut cut = Cut {
            pricing: router.period(0).pricing,
            base: 0.0,
            gains: vec![0.0; space.slot_count()],
        };
        for period in 0..space.periods {
            let simplex = router.period(period);
            self.read(space, simplex, reach, fine);
            let Self { prices, rewards, tolls, .. } = self;
            let market =
                Market { program: simplex.program, pricing: cut.pricing, prices, rewards, tolls };
            self.work += self.knapsacks.fill(space, period, &market, &mut cut.gains);
            cut.base += simplex
                .program
                .groups
                .iter()
                .zip(rewards)
                .map(|(group, reward)| group.quantity * *reward)
                .sum::<f64>();
        }
        cut
    }

    /// Takes a period's prices, and extends them to the closed sites.
    pub fn read(&mut self, space: &Space<'_>, simplex: &Simplex<'_>, reach: f64, fine: f64) {
        let program = simplex.program;
        self.prices.copy_from(&simplex.prices);
        for &node in space.upstream_first.iter().filter(|&&node| simplex.capacities[node].is_none())
        {
            self.prices.admit(program, node, None);
        }
        self.tolls.clear();
        self.tolls.extend(program.ports.iter().enumerate().map(
            |(index, port)| match port.counted {
                Some(counted) if !port.links.is_empty() => {
                    let rent =
                        -counted.volume * self.prices.row[program.nodes[port.node].rows.start];
                    self.prices.port[index] + rent - self.prices.ceiling(program, index)
                }
                _ => 0.0,
            },
        ));
        self.rewards.clear();
        self.rewards
            .extend((0..program.groups.len()).map(|group| reward(simplex, group, reach, fine)));
        self.work += (4 * program.arcs.len()
            + if reach > 0.0 { program.terms.len() } else { 3 * program.groups.len() })
            as u64;
    }
}

fn reward(simplex: &Simplex<'_>, group: usize, reach: f64, fine: f64) -> f64 {
    let (program, member) = (simplex.program, simplex.members.groups[group]);
    let (data, terms) = (program.groups[group], program.terms_of(group));
    if member.value.is_infinite() {
        return fine / data.quantity;
    }
    let ports = &program.layers[data.layer].ports;
    let best = member.value - simplex.prices.port[ports[member.place as usize]];
    if reach == 0.0 {
        return best;
    }
    let others =
        simplex.members.open[data.layer].iter().filter(|&&place| place != member.place as usize);
    let prices =
        others.map(|&place| simplex.pricing.of(terms[place]) - simplex.prices.port[ports[place]]);
    let second =
        prices.fold(f64::INFINITY, |least, price| if price < least { price } else { least });
    if second.is_finite() { best + reach * (second - best) } else { best }
}
