//! The determinant encoding of Wang and Hsu (2010), section 4.1.

use std::ops::Range;

use ndarray::Array2;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};

use crate::genetic::cost_only::pool::Decode;
use crate::genetic::cost_only::shipping::{Lanes, Ledger, Link, TOLERANCE, only};
use crate::model::Role::{self, *};
use crate::model::{Id, SiteId, Status};
use crate::random::Random;

/// In the order of decoding: returns are pushed, then goods pulled. Recovered goods go to plants
/// once it is known what those make, and suppliers fill the rest.
pub const STAGES: [(Role, Role); 6] = [
    (Customer, Distribution),
    (Distribution, Collection),
    (Distribution, Customer),
    (Plant, Distribution),
    (Collection, Plant),
    (Supplier, Plant),
];
const CHOSEN: [Role; 3] = [Plant, Distribution, Collection];

#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    /// Part I, one gene for each plant, distribution and collection site: 1 if it is open. Part II,
    /// for each stage: a depot for each source but the first, then a source for each depot.
    pub genes: Vec<u32>,
    /// Seeds the order in which the tree's edges are filled.
    pub stream: u64,
}

struct Stage<'a> {
    roles: (Role, Role),
    links: &'a Array2<Link>,
    /// The genes of its sources and of its depots.
    parts: [Range<usize>; 2],
}

pub struct Trees<'a> {
    lanes: &'a Lanes<'a>,
    stages: Vec<Stage<'a>>,
    /// By site: its gene in part I.
    switches: Vec<Option<usize>>,
    /// For each tier of part I: its genes, and the units that it must hold.
    tiers: Vec<(Role, Range<usize>, f64)>,
    length: usize,
}

#[derive(Default)]
pub struct Scratch {
    /// What each source has to give, and each depot to take.
    sides: [Vec<f64>; 2],
    order: Vec<usize>,
    /// By site: returns taken in, or at a plant recovered goods.
    returned: Vec<f64>,
}

impl<'a> Trees<'a> {
    pub fn new(lanes: &'a Lanes<'a>) -> Self {
        let (demand, returns) = lanes.network.total_demand(only().0, only().1);
        let mut trees = Self {
            lanes,
            stages: Vec::new(),
            switches: vec![None; lanes.network.sites.len()],
            tiers: Vec::new(),
            length: 0,
        };
        for (role, need) in CHOSEN.into_iter().zip([demand, demand + returns, returns]) {
            let genes = trees.take(lanes.tier(role).len());
            lanes
                .tier(role)
                .iter()
                .zip(genes.clone())
                .for_each(|(site, gene)| trees.switches[site.index()] = Some(gene));
            trees.tiers.push((role, genes, need));
        }
        for (roles, links) in
            STAGES.into_iter().filter_map(|(from, to)| Some(((from, to), lanes.between(from, to)?)))
        {
            let parts = [trees.take(links.nrows() - 1), trees.take(links.ncols())];
            trees.stages.push(Stage { roles, links, parts });
        }
        trees
    }

    fn take(&mut self, genes: usize) -> Range<usize> {
        self.length += genes;
        self.length - genes..self.length
    }

    /// For each substring, the stretches within which genes may be exchanged (Appendix A).
    pub fn substrings(&self) -> impl Iterator<Item = Vec<Range<usize>>> {
        let tiers = self.tiers.iter().map(|tier| vec![tier.1.clone()]);
        tiers.chain(self.stages.iter().map(|stage| stage.parts.to_vec()))
    }

    #[inline]
    fn is_open(&self, genes: &[u32], site: SiteId) -> bool {
        self.switches[site.index()].is_none_or(|gene| {
            genes[gene] == 1 || self.lanes.network.sites[site].status == Status::Open
        })
    }

    fn holds_load(&self, genes: &[u32], role: Role, need: f64) -> bool {
        let open =
            || self.lanes.tier(role).iter().copied().filter(|&site| self.is_open(genes, site));
        let returns = self.tiers[2].2;
        open().map(|site| self.lanes.room(site)).sum::<f64>() >= need
            && (role != Distribution
                || open().map(|site| self.lanes.return_room(site)).sum::<f64>() >= returns)
    }

    /// A heuristic tree joins each node to its cheapest open partner; any other, to a random one.
    pub fn draw(&self, is_heuristic: bool, random: &mut Random) -> Tree {
        let mut genes = vec![0; self.length];
        for (role, range, need) in &self.tiers {
            // The paper draws until the tier holds its load, which on a tight network is never.
            for _ in 0..20 {
                genes[range.clone()].fill_with(|| random.random_range(0..2));
                if self.holds_load(&genes, *role, *need) {
                    break;
                }
            }
        }
        self.open_enough(&mut genes, random);
        for stage in &self.stages {
            for (gene, node, is_source) in stage.positions() {
                let partners =
                    self.lanes.tier(if is_source { stage.roles.1 } else { stage.roles.0 });
                let cost = |partner: usize| match self.is_open(&genes, partners[partner]) {
                    true if is_heuristic => {
                        stage.links[if is_source { [node, partner] } else { [partner, node] }].cost
                    }
                    _ => f64::INFINITY,
                };
                let least = (0..partners.len()).map(cost).fold(f64::INFINITY, f64::min);
                let ties: Vec<_> =
                    (0..partners.len()).filter(|&partner| cost(partner) == least).collect();
                genes[gene] = ties.choose(random).map_or(0, |&partner| partner as u32);
            }
        }
        let mut tree = Tree { genes, stream: random.random() };
        self.repair(&mut tree, random);
        tree
    }

    fn open_enough(&self, genes: &mut [u32], random: &mut Random) {
        for (role, range, need) in &self.tiers {
            while !self.holds_load(genes, *role, *need) {
                let closed: Vec<_> = range.clone().filter(|&gene| genes[gene] == 0).collect();
                let Some(&gene) = closed.choose(random) else { break };
                genes[gene] = 1;
            }
        }
    }

    /// Feasibility test 1, and the repair of a "missing node 1".
    pub fn repair(&self, tree: &mut Tree, random: &mut Random) {
        self.open_enough(&mut tree.genes, random);
        for stage in &self.stages {
            let depots = &mut tree.genes[stage.parts[1].clone()];
            if !depots.contains(&0) {
                let cheapest = (0..depots.len())
                    .min_by(|&a, &b| stage.links[[0, a]].cost.total_cmp(&stage.links[[0, b]].cost));
                cheapest.into_iter().for_each(|depot| depots[depot] = 0);
            }
        }
    }

    /// What a site offers as a stage's source, or wants as its depot.
    fn amount(
        &self,
        roles: (Role, Role),
        is_source: bool,
        site: SiteId,
        returned: f64,
        ledger: &Ledger<'_>,
    ) -> f64 {
        let network = self.lanes.network;
        let handled = ledger.handled[site.index()];
        let demand = network.demand(only().0, site, only().1);
        let room = self.lanes.room(site) - handled;
        match (roles, is_source) {
            ((Customer, _), true) => demand.returns,
            ((Customer, _), false) => room.min(self.lanes.return_room(site)),
            ((Distribution, Collection), true) => returned,
            ((_, Customer), false) => demand.quantity,
            ((Plant, _), false) => handled - returned,
            ((Collection, _), true) => handled - ledger.scrap(site, handled),
            ((Collection, _), false) => handled,
            ((Supplier, _), false) if network.sites[site].is_supplied => handled - returned,
            ((Supplier, _), false) => 0.0,
            _ => room,
        }
    }

    fn fill(
        &self,
        stage: &Stage<'_>,
        genes: &[u32],
        stream: &mut Random,
        scratch: &mut Scratch,
        ledger: &mut Ledger<'_>,
    ) {
        let Scratch { sides, order, returned } = scratch;
        let tiers = [stage.roles.0, stage.roles.1].map(|role| self.lanes.tier(role));
        for (side, amounts) in sides.iter_mut().enumerate() {
            let amount = |&site: &SiteId| {
                if self.is_open(genes, site) {
                    self.amount(stage.roles, side == 0, site, returned[site.index()], ledger)
                } else {
                    0.0
                }
            };
            amounts.clear();
            amounts.extend(tiers[side].iter().map(amount));
        }
        let is_pushed = matches!(stage.roles, (Customer | Collection, _) | (_, Collection));
        let mut ship = |sides: &mut [Vec<f64>; 2], [source, depot]: [usize; 2]| {
            let link = stage.links[[source, depot]];
            let units = sides[0][source].min(sides[1][depot]);
            if units > TOLERANCE && link.cost.is_finite() {
                (sides[0][source], sides[1][depot]) =
                    (sides[0][source] - units, sides[1][depot] - units);
                let handler = if is_pushed { tiers[1][depot] } else { tiers[0][source] };
                ledger.ship(link, units, (stage.roles.0 != Collection).then_some(handler));
                returned[handler.index()] += if is_pushed { units } else { 0.0 };
            }
        };
        order.clear();
        order.extend(stage.parts[0].start..stage.parts[1].end);
        order.shuffle(stream);
        order.iter().for_each(|&gene| ship(sides, stage.edge(gene, genes[gene] as usize)));
        // Step 3: what the tree leaves over takes the cheapest edges that have room.
        let (own, other) = if is_pushed { (0, 1) } else { (1, 0) };
        for node in 0..sides[own].len() {
            let edge = |partner: usize| if is_pushed { [node, partner] } else { [partner, node] };
            while sides[own][node] > TOLERANCE {
                let partners = (0..sides[other].len()).filter(|&partner| {
                    sides[other][partner] > TOLERANCE && stage.links[edge(partner)].cost.is_finite()
                });
                let Some(partner) = partners.min_by(|&a, &b| {
                    stage.links[edge(a)].cost.total_cmp(&stage.links[edge(b)].cost)
                }) else {
                    break;
                };
                ship(sides, edge(partner));
            }
        }
        ledger.stuck += sides[own].iter().filter(|&&left| left > TOLERANCE).sum::<f64>();
    }
}

impl Stage<'_> {
    /// Each gene with its node, and whether that is a source.
    fn positions(&self) -> impl Iterator<Item = (usize, usize, bool)> + use<> {
        let [sources, depots] = self.parts.clone();
        sources
            .zip(1..)
            .map(|(gene, node)| (gene, node, true))
            .chain(depots.zip(0..).map(|(gene, node)| (gene, node, false)))
    }

    /// The source and the depot that a gene with this value joins.
    fn edge(&self, gene: usize, value: usize) -> [usize; 2] {
        let [sources, depots] = &self.parts;
        if gene < sources.end {
            [gene - sources.start + 1, value]
        } else {
            [value, gene - depots.start]
        }
    }
}

impl Decode for Trees<'_> {
    type Genes = Tree;
    type Scratch = Scratch;

    fn decode(&self, tree: &Tree, scratch: &mut Scratch, ledger: &mut Ledger<'_>) {
        scratch.returned.clear();
        scratch.returned.resize(ledger.handled.len(), 0.0);
        let mut stream = Random::seed_from_u64(tree.stream);
        self.stages
            .iter()
            .for_each(|stage| self.fill(stage, &tree.genes, &mut stream, scratch, ledger));
        for &site in self.lanes.tier(Collection) {
            let returns = ledger.handled[site.index()];
            let has_outlet = self.lanes.between(Collection, Plant).is_some();
            let scrap = ledger.scrap(site, returns);
            ledger.dump(site, scrap);
            ledger.stuck += if has_outlet { 0.0 } else { returns - scrap };
        }
    }
}
