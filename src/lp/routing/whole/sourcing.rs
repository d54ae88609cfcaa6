//! One site for each bundle: a generalised assignment problem, at the prices of a solved block.
//!
//! ```text
//! minimise Σ value(bundle, its site)   with  least ≤ Σ volume ≤ most  at each site
//! ```
//!
//! Values hold the prices of every other row, so they see what a site's goods cost to get. The
//! result is an estimate until the choice is routed. It is searched by simulated annealing with
//! shifts, swaps and chains of two. A load out of range is allowed at a penalty, which grows for
//! as long as it lasts and fades once none is (after Yagiura, Ibaraki and Glover, 2004).

use rand::{Rng, RngCore};

use super::choices::{NO_NODE, Source, sources};
use crate::formulation::{NOWHERE, Relation};
use crate::lp::routing::flows::Totals;
use crate::lp::routing::{Halt, Simplex};
use crate::meter::{Meter, Work};
use crate::model::Point;
use crate::random::Random;

const MOST_CHOICES: usize = 10;
/// So many bundles may move for each open site, and so many in any case.
const MOVABLE_PER_SITE: usize = 15;
const FEWEST_MOVABLE: usize = 100;
const MOVES_PER_BUNDLE: usize = 4;
const SWEEPS_BETWEEN_HALT_CHECKS: usize = 32;
/// The first and the last temperature, as shares of a typical loss on a second choice.
const TEMPERATURES: [f64; 2] = [0.3, 0.03];
/// A penalty changes by these factors after each sweep.
const PENALTY_GROWTH: f64 = 1.15;
const PENALTY_DECAY: f64 = 0.9;

#[derive(Clone, Copy)]
struct Choice {
    site: u32,
    volume: f64,
    value: f64,
    total_impact: f64,
    worst_delay: f64,
}

struct Site {
    node: usize,
    /// The range of the bundles' volume.
    least: f64,
    most: f64,
    load: f64,
    /// What the divisible optimum would pay for a unit more, and for a unit less.
    rents: [f64; 2],
    /// Added to the price of capacity, for each unit out of range.
    penalty: f64,
    /// The price of leaving a unit of volume unserved; infinite if none may be.
    spill: f64,
    /// The movable bundles that it serves.
    members: Vec<u32>,
}

pub struct Sourcing {
    sites: Vec<Site>,
    /// By bundle, best first. Some may have none.
    choices: Vec<Vec<Choice>>,
    movable: Vec<u32>,
    /// By bundle: the place of its choice, and its own among that site's members.
    chosen: Vec<u8>,
    places: Vec<u32>,
    /// Of the chosen ones, and the number of sites whose load is out of range.
    value: f64,
    broken: usize,
    best: Option<(f64, Vec<u8>)>,
    /// The divisible optimum's value and impact, without those of its customers' lanes.
    rest: Point,
    weight: f64,
    typical_loss: f64,
    /// Whether the divisible optimum is known to be no better.
    is_optimal: bool,
    pub meter: Meter,
}

impl Site {
    fn of(solved: &Simplex<'_>, node: usize, own_load: f64) -> Self {
        let block = solved.block;
        let rows = block.nodes[node].rows.clone();
        let minimum =
            rows.clone().find(|&row| matches!(block.rows[row].relation, Relation::Minimum(_)));
        let tolerance = block.rows[rows.start].lot.tolerance;
        Self {
            node,
            least: minimum
                .map_or(f64::NEG_INFINITY, |row| -solved.right_sides[row] - own_load - tolerance),
            most: solved.right_sides[rows.start] - own_load + tolerance,
            rents: [Some(rows.start), minimum]
                .map(|row| row.map_or(0.0, |row| -solved.prices.row[row])),
            ..Self::nowhere()
        }
    }

    fn nowhere() -> Self {
        Self {
            node: NO_NODE,
            least: f64::NEG_INFINITY,
            most: f64::INFINITY,
            load: 0.0,
            rents: [0.0; 2],
            penalty: 0.0,
            spill: f64::INFINITY,
            members: Vec::new(),
        }
    }

    #[inline]
    fn charge(&self, load: f64) -> f64 {
        if load > self.most {
            (load - self.most) * (self.rents[0] + self.penalty).min(self.spill)
        } else if load < self.least {
            (self.least - load) * (self.rents[1] + self.penalty)
        } else {
            0.0
        }
    }

    #[inline]
    fn charge_for(&self, change: f64) -> f64 {
        self.charge(self.load + change) - self.charge(self.load)
    }

    #[inline]
    fn is_broken(&self) -> bool {
        self.load < self.least || (self.load > self.most && self.spill.is_infinite())
    }
}

impl Sourcing {
    /// `solved` must be optimal.
    pub fn new(solved: &Simplex<'_>) -> Self {
        let block = solved.block;
        let mut own_loads = solved.loads();
        solved.for_each_group_flow(|group, server, lots| {
            let port = &block.ports[block.layer_of(group).servers[server]];
            own_loads.get_mut(port.node).into_iter().for_each(|load| *load -= lots * port.volume);
        });
        let open = (0..block.nodes.len()).filter(|&node| solved.capacities[node].is_some());
        let sites =
            open.map(|node| Site::of(solved, node, own_loads[node])).chain([Site::nowhere()]);
        let totals = solved.totals();
        let weight = solved.pricing.weight;
        let mut own = Self {
            sites: sites.collect(),
            choices: Vec::new(),
            movable: Vec::new(),
            chosen: vec![0; block.bundles.len()],
            places: vec![0; block.bundles.len()],
            value: 0.0,
            broken: 0,
            best: None,
            rest: Point {
                cost: totals.cost + weight * totals.total_impact,
                impact: totals.total_impact,
            },
            weight,
            typical_loss: 0.0,
            is_optimal: false,
            meter: Meter::default(),
        };
        own.set_spill_prices(solved);
        let mut divisible_value = 0.0;
        solved.for_each_group_flow(|group, server, lots| {
            divisible_value += lots * own.lot_value(solved, group, server);
            own.rest.impact -= lots * block.terms_of(group)[server].impact;
        });
        own.rest.cost -= divisible_value;
        own.list_choices(solved);
        own.note_if_best();
        own.is_optimal = own
            .best
            .as_ref()
            .is_some_and(|best| best.0 <= divisible_value + 1e-9 * totals.cost.abs());
        own
    }

    fn site_of(&self, node: usize) -> usize {
        self.sites.partition_point(|site| site.node < node)
    }

    /// What a lot costs on a lane, with the prices of all rows but those on the site's load.
    fn lot_value(&self, solved: &Simplex<'_>, group: usize, server: usize) -> f64 {
        let port = solved.block.layer_of(group).servers[server];
        let data = &solved.block.ports[port];
        let [more, less] = self.sites[self.site_of(data.node)].rents;
        solved.lane_values(group).at(server)
            - solved.prices.port[port]
            - data.volume * (more - less)
    }

    fn set_spill_prices(&mut self, solved: &Simplex<'_>) {
        let block = solved.block;
        for group in (0..block.groups.len()).filter(|&group| block.shortage_of(group).is_some()) {
            let servers = &block.layer_of(group).servers;
            let key = solved.keys.server(group);
            if servers[key] != NOWHERE {
                let port = &block.ports[servers[key]];
                let loss = solved.lane_values(group).at(servers.len() - 1)
                    - self.lot_value(solved, group, key);
                let site = self.site_of(port.node);
                self.sites[site].spill = self.sites[site].spill.min(loss / port.volume);
            }
        }
    }

    fn choice(&self, solved: &Simplex<'_>, bundle: &[usize], source: &Source) -> Choice {
        let block = solved.block;
        let mut totals = Totals::default();
        let mut volume = 0.0;
        for (&group, &server) in bundle.iter().zip(&source.servers) {
            let layer = block.layer_of(group);
            let quantity = block.groups[group].quantity;
            let impact = block.terms_of(group)[server].impact;
            totals.add(
                quantity,
                Point { cost: self.lot_value(solved, group, server), impact },
                layer.lot.units,
            );
            volume += quantity * block.ports[layer.servers[server]].volume;
        }
        let Totals { cost: value, total_impact, worst_delay } = totals;
        Choice { site: self.site_of(source.node) as u32, volume, value, total_impact, worst_delay }
    }

    /// Gives each bundle its best choice, and lets those move that lose least on their second.
    fn list_choices(&mut self, solved: &Simplex<'_>) {
        let mut losses = Vec::new();
        for (index, bundle) in solved.block.bundles.iter().enumerate() {
            let mut sources = sources(solved, bundle, MOST_CHOICES);
            // Of equals, the one that the divisible optimum uses comes first.
            let key = solved.keys.server(bundle[0]);
            let ties = sources
                .iter()
                .take_while(|source| source.regret <= sources[0].regret + 1e-9)
                .count();
            sources[..ties].sort_by_key(|source| source.servers[0] != key);
            losses.extend(
                sources.get(1).map(|second| (second.regret - sources[0].regret, index as u32)),
            );
            let choices: Vec<_> =
                sources.iter().map(|source| self.choice(solved, bundle, source)).collect();
            match choices.first() {
                Some(first) => {
                    self.sites[first.site as usize].load += first.volume;
                    self.value += first.value;
                }
                None => self.broken += 1,
            }
            self.choices.push(choices);
            self.meter.charge(Work::AssignmentGroups, bundle.len());
            self.meter.charge(Work::AssignmentChoices, bundle.len() * self.sites.len());
        }
        self.broken += self.sites.iter().filter(|site| site.is_broken()).count();
        losses.sort_by(|a, b| a.0.total_cmp(&b.0));
        losses.truncate(FEWEST_MOVABLE.max(MOVABLE_PER_SITE * self.sites.len()));
        for &(_, bundle) in &losses {
            self.movable.push(bundle);
            self.join(bundle as usize);
        }
        losses.retain(|loss| loss.0 > 1e-9);
        let fallback = 1e-3 * self.value.abs() / self.choices.len().max(1) as f64 + 1e-9;
        self.typical_loss = losses.get(losses.len() / 2).map_or(fallback, |loss| loss.0);
    }

    #[inline]
    fn current(&self, bundle: usize) -> Choice {
        self.choices[bundle][usize::from(self.chosen[bundle])]
    }

    fn join(&mut self, bundle: usize) {
        let site = self.current(bundle).site as usize;
        self.places[bundle] = self.sites[site].members.len() as u32;
        self.sites[site].members.push(bundle as u32);
    }

    fn shift(&mut self, bundle: usize, place: usize) {
        let old = self.current(bundle);
        let new = self.choices[bundle][place];
        let members = &mut self.sites[old.site as usize].members;
        let at = self.places[bundle];
        members.swap_remove(at as usize);
        members.get(at as usize).into_iter().for_each(|&moved| self.places[moved as usize] = at);
        self.chosen[bundle] = place as u8;
        self.join(bundle);
        self.value += new.value - old.value;
        for (site, change) in [(old.site, -old.volume), (new.site, new.volume)] {
            let site = &mut self.sites[site as usize];
            self.broken -= usize::from(site.is_broken());
            site.load += change;
            self.broken += usize::from(site.is_broken());
        }
    }

    fn note_if_best(&mut self) {
        let is_better = |value: f64| self.best.as_ref().is_none_or(|best| value < best.0);
        if self.broken == 0 && is_better(self.value) {
            let overflowing = self.sites.iter().filter(|site| site.load > site.most);
            let value = self.value
                + overflowing.map(|site| (site.load - site.most) * site.spill).sum::<f64>();
            if is_better(value) {
                self.best = Some((value, self.chosen.clone()));
            }
        }
    }

    /// Cools once over so many sweeps, from wherever it stands.
    pub fn anneal(&mut self, sweeps: usize, random: &mut Random, halt: Halt<'_>) {
        if self.is_optimal || self.movable.is_empty() {
            return;
        }
        let volumes = self.movable.iter().map(|&bundle| self.current(bundle as usize).volume);
        let typical_volume = volumes.sum::<f64>() / self.movable.len() as f64;
        let first_penalty = self.typical_loss / typical_volume.max(1e-30);
        self.sites.iter_mut().for_each(|site| site.penalty = first_penalty);
        let exponentials: [f64; 64] =
            std::array::from_fn(|_| -libm::log(1.0 - random.random::<f64>()));
        let moves = MOVES_PER_BUNDLE * self.movable.len();
        for sweep in
            (0..sweeps).take_while(|sweep| sweep % SWEEPS_BETWEEN_HALT_CHECKS > 0 || !halt())
        {
            let share = TEMPERATURES[0]
                * libm::pow(TEMPERATURES[1] / TEMPERATURES[0], sweep as f64 / sweeps as f64);
            let temperature = share * self.typical_loss;
            let mut was_feasible = false;
            for _ in 0..moves {
                let bits = random.next_u64();
                self.try_move(bits, temperature * exponentials[(bits >> 58) as usize]);
                was_feasible |= self.broken == 0;
            }
            for site in &mut self.sites {
                let is_out = site.load > site.most || site.load < site.least;
                site.penalty *= if was_feasible {
                    PENALTY_DECAY
                } else if is_out {
                    PENALTY_GROWTH
                } else {
                    1.0
                };
                site.penalty = site.penalty.clamp(1e-3 * first_penalty, 1e9 * first_penalty);
            }
        }
        self.meter.charge(Work::AssignmentMoves, sweeps * moves);
    }

    /// Shifts a bundle, or else shifts it and one that was at its new site, if that adds at most
    /// `allowed`. The random bits decide which.
    #[inline]
    fn try_move(&mut self, bits: u64, allowed: f64) {
        let pick = |shift: u32, width: u32, count: usize| {
            (((bits >> shift) & ((1 << width) - 1)) as usize * count) >> width
        };
        // The product of two draws favours the best choices.
        let other_choice = |own: &Self, bundle: usize, shift: u32| {
            let place =
                (pick(shift, 5, 32) * pick(shift + 5, 5, 32) * (own.choices[bundle].len() - 1))
                    >> 10;
            place + usize::from(place >= usize::from(own.chosen[bundle]))
        };
        let bundle = self.movable[pick(0, 20, self.movable.len())] as usize;
        let place = other_choice(self, bundle, 20);
        let old = self.current(bundle);
        let new = self.choices[bundle][place];
        let from = &self.sites[old.site as usize];
        let to = &self.sites[new.site as usize];
        let change = new.value - old.value;
        if change + from.charge_for(-old.volume) + to.charge_for(new.volume) <= allowed {
            self.shift(bundle, place);
            return self.note_if_best();
        }

        let Some(&ejected) = to.members.get(pick(30, 16, to.members.len())) else { return };
        let ejected = ejected as usize;
        let swap = self.choices[ejected].iter().position(|choice| choice.site == old.site);
        let next_place =
            swap.filter(|_| pick(46, 2, 4) > 0).unwrap_or_else(|| other_choice(self, ejected, 48));
        let left = self.current(ejected);
        let next = self.choices[ejected][next_place];
        let charges = to.charge_for(new.volume - left.volume)
            + match next.site == old.site {
                true => from.charge_for(next.volume - old.volume),
                false => {
                    from.charge_for(-old.volume)
                        + self.sites[next.site as usize].charge_for(next.volume)
                }
            };
        if change + next.value - left.value + charges <= allowed {
            self.shift(bundle, place);
            self.shift(ejected, next_place);
            self.note_if_best();
        }
    }

    fn best_choices(&self) -> Option<impl Iterator<Item = &Choice>> {
        let (_, chosen) = self.best.as_ref()?;
        Some(self.choices.iter().zip(chosen).map(|(choices, &place)| &choices[usize::from(place)]))
    }

    /// By bundle: its node in the best assignment so far, if there is one.
    pub fn best_sources(&self) -> Option<Vec<usize>> {
        Some(self.best_choices()?.map(|choice| self.sites[choice.site as usize].node).collect())
    }

    /// What the block's flows would come to under that assignment.
    pub fn estimate(&self) -> Option<Totals> {
        let mut totals = Totals { total_impact: self.rest.impact, ..Totals::default() };
        for choice in self.best_choices()? {
            totals.total_impact += choice.total_impact;
            totals.worst_delay = totals.worst_delay.max(choice.worst_delay);
        }
        totals.cost = self.rest.cost + self.best.as_ref()?.0 - self.weight * totals.total_impact;
        Some(totals)
    }
}
