//! The extended random-path direct encoding of Behmanesh and Pannek (2016), section 4.1.

use crate::genetic::cost_only::pool::Decode;
use crate::genetic::cost_only::shipping::{Lanes, Ledger, TOLERANCE, only};
use crate::model::Id;
use crate::model::Role::{self, *};

pub const LANE_KINDS: [(Role, Role); 10] = [
    (Supplier, Plant),
    (Plant, Distribution),
    (Plant, Retailer),
    (Plant, Customer),
    (Distribution, Retailer),
    (Distribution, Customer),
    (Retailer, Customer),
    (Customer, Collection),
    (Collection, Disposal),
    (Collection, Plant),
];

/// A customer's genes. Its returns go back to its own plant, so that gene stands once (Remark 2).
const GROUP: [Role; 6] = [Collection, Disposal, Plant, Retailer, Distribution, Supplier];

/// The paper's paths 1 to 4, from the customer upstream.
const ROUTES: [&[Role]; 4] =
    [&[Retailer, Distribution, Plant], &[Retailer, Plant], &[Distribution, Plant], &[Plant]];

pub struct Paths<'a> {
    lanes: &'a Lanes<'a>,
    /// By gene: how many values it has. After the customers' groups come each plant's and each
    /// distribution site's kind of delivery.
    pub ranges: Vec<u32>,
    /// The routes for which the network has lanes.
    routes: Vec<usize>,
}

#[derive(Default)]
pub struct Scratch {
    /// The plants that serve the customer in hand, with the units that each must still be sent.
    makers: Vec<(usize, f64)>,
    /// By tier: the units that it can still handle.
    spare: [f64; 8],
    /// Each gene whose site lacked room, with the site that took its place.
    repairs: Vec<(usize, u32)>,
}

/// One customer's turn.
struct Turn<'a, 'b> {
    lanes: &'a Lanes<'a>,
    group: &'a [u32],
    /// Where the group starts in the chromosome.
    first_gene: usize,
    /// By gene of the group: whether a site was booked for it yet.
    is_booked: [bool; GROUP.len()],
    scratch: &'a mut Scratch,
    ledger: &'a mut Ledger<'b>,
}

impl<'a> Paths<'a> {
    pub fn new(lanes: &'a Lanes<'a>) -> Self {
        let count = |role| lanes.tier(role).len();
        let groups = (0..count(Customer)).flat_map(|_| GROUP.map(|role| count(role).max(1) as u32));
        let ranges =
            groups.chain(vec![3; count(Plant)]).chain(vec![2; count(Distribution)]).collect();
        let is_joined = |&route: &usize| {
            ROUTES[route]
                .iter()
                .try_fold(Customer, |to, &from| lanes.between(from, to).map(|_| from))
                .is_some()
        };
        Self { lanes, ranges, routes: (0..ROUTES.len()).filter(is_joined).collect() }
    }

    fn route(&self, genes: &[u32], group: &[u32]) -> usize {
        let kinds = &genes[GROUP.len() * self.lanes.tier(Customer).len()..];
        let (plants, centres) = kinds.split_at(self.lanes.tier(Plant).len());
        match (plants.get(group[2] as usize), centres.get(group[4] as usize)) {
            (Some(0), Some(1)) => 2,
            (Some(1), _) => 1,
            (Some(2), _) => 3,
            _ => 0,
        }
    }
}

impl Decode for Paths<'_> {
    type Genes = Vec<u32>;
    type Scratch = Scratch;

    fn decode(&self, genes: &Vec<u32>, scratch: &mut Scratch, ledger: &mut Ledger<'_>) {
        let lanes = self.lanes;
        scratch.repairs.clear();
        scratch.spare =
            Role::ALL.map(|role| lanes.tier(role).iter().map(|&site| lanes.room(site)).sum());
        for (customer, (&site, group)) in
            lanes.tier(Customer).iter().zip(genes.chunks(GROUP.len())).enumerate()
        {
            let demand = lanes.network.demand(only().0, site, only().1);
            // A route that has no lanes, or a full tier on it, gives way to the next.
            let has_room = |route: &&usize| {
                ROUTES[**route].iter().all(|&role| scratch.spare[role as usize] >= demand.quantity)
            };
            let wished = self.routes.iter().find(|&&route| route == self.route(genes, group));
            let Some(&route) = wished.into_iter().chain(&self.routes).find(has_room) else {
                ledger.stuck += demand.quantity;
                continue;
            };
            scratch.makers.clear();
            let first_gene = customer * GROUP.len();
            let is_booked = [false; GROUP.len()];
            let mut turn = Turn { lanes, group, first_gene, is_booked, scratch, ledger };
            turn.pull(ROUTES[route], (Customer, customer), demand.quantity);
            turn.collect(customer, demand.returns);
            turn.supply();
        }
    }

    /// Section 4.1.2: a depot that does not fit is assigned to another source.
    fn write_back(&self, genes: &mut Vec<u32>, scratch: &Scratch) -> bool {
        scratch.repairs.iter().for_each(|&(gene, place)| genes[gene] = place);
        !scratch.repairs.is_empty()
    }
}

impl Turn<'_, '_> {
    /// Ships units between a site and one of a role: the one in the genes if it has room for all,
    /// else the cheapest that has, else the cheapest with any. Gives that site and the units.
    fn book(
        &mut self,
        (own_role, own): (Role, usize),
        role: Role,
        is_upstream: bool,
        units: f64,
    ) -> Option<(usize, f64)> {
        let sites = self.lanes.tier(role);
        let links = if is_upstream {
            self.lanes.between(role, own_role)
        } else {
            self.lanes.between(own_role, role)
        }?;
        let link = |place: usize| links[if is_upstream { [place, own] } else { [own, place] }];
        let room = |place: usize| {
            self.lanes.room(sites[place]) - self.ledger.handled[sites[place].index()]
        };
        let fits = |place: usize, least: f64| room(place) >= least && link(place).cost.is_finite();
        let cheapest = |least: f64| {
            (0..sites.len())
                .filter(|&place| fits(place, least))
                .min_by(|&a, &b| link(a).cost.total_cmp(&link(b).cost))
        };
        let gene = GROUP.iter().position(|&known| known == role)?;
        let wished = self.group[gene] as usize;
        let place = Some(wished)
            .filter(|&place| fits(place, units))
            .or_else(|| cheapest(units))
            .or_else(|| cheapest(TOLERANCE))?;
        let units = units.min(room(place));
        // A gene names one site, so of a split delivery it keeps the first.
        if !std::mem::replace(&mut self.is_booked[gene], true) && place != wished {
            self.scratch.repairs.push((self.first_gene + gene, place as u32));
        }
        self.scratch.spare[role as usize] -= units;
        self.ledger.ship(link(place), units, Some(sites[place]));
        Some((place, units))
    }

    fn pull(&mut self, route: &[Role], depot: (Role, usize), mut units: f64) {
        let Some((&role, upstream)) = route.split_first() else {
            self.scratch.makers.push((depot.1, units));
            return;
        };
        while units > TOLERANCE {
            let Some((place, booked)) = self.book(depot, role, true, units) else { break };
            self.pull(upstream, (role, place), booked);
            units -= booked;
        }
        self.ledger.stuck += units;
    }

    fn collect(&mut self, customer: usize, mut returns: f64) {
        while returns > TOLERANCE {
            let Some((place, booked)) = self.book((Customer, customer), Collection, false, returns)
            else {
                break;
            };
            returns -= booked;
            // Scrap is rounded over the site's total, so this customer's is the increase.
            let site = self.lanes.tier(Collection)[place];
            let total = self.ledger.handled[site.index()];
            let mut scrap =
                self.ledger.scrap(site, total) - self.ledger.scrap(site, total - booked);
            self.recover(place, booked - scrap);
            while let Some((_, booked)) = (scrap > TOLERANCE)
                .then(|| self.book((Collection, place), Disposal, false, scrap))
                .flatten()
            {
                scrap -= booked;
            }
            self.ledger.dump(site, scrap);
        }
        self.ledger.stuck += returns;
    }

    fn recover(&mut self, place: usize, mut units: f64) {
        for (plant, lacking) in &mut self.scratch.makers {
            let link = self.lanes.between(Collection, Plant).map(|links| links[[place, *plant]]);
            let sent = units.min(*lacking);
            if let Some(link) = link.filter(|link| link.cost.is_finite() && sent > TOLERANCE) {
                self.ledger.ship(link, sent, None);
                (units, *lacking) = (units - sent, *lacking - sent);
            }
        }
        self.ledger.stuck += units;
    }

    fn supply(&mut self) {
        // Each supplier that is booked goes on the same list, after the plants.
        for index in 0..self.scratch.makers.len() {
            let (plant, lacking) = self.scratch.makers[index];
            if self.lanes.network.sites[self.lanes.tier(Plant)[plant]].is_supplied {
                self.pull(&[Supplier], (Plant, plant), lacking);
            }
        }
    }
}
